/** Turns a line of the queue's log, such as "done worker=2 job=7 token=1", into a step. */
export default function stepOf(line: string) {
  const [event, ...pairs] = line.split(" ");
  const { worker, job, token } = Object.fromEntries(
    pairs.map((pair) => pair.split("=")).map(([key, value]) => [key, Number(value)]),
  );
  switch (event) {
    case "enqueued":
      return { rule: "Enqueue", state: { lastJob: job } };
    case "claimed":
      return { rule: "Claim", choices: { worker, job } };
    case "done":
    case "retry":
    case "dead":
      return { rule: "Finish", choices: { worker, job, token, ok: event === "done" } };
    case "refused":
      return { rule: "Refuse", choices: { worker, job, token } };
    default:
      throw new Error(`unknown event "${event}"`);
  }
}
