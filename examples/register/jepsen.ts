/**
 * Turns a line of a Jepsen history, such as `INFO jepsen.util - 3 :ok :cas [1 2]`, into a step:
 *
 *     stdform validate history.log model.ts --map jepsen.ts --hidden Linearize -p processes=100 -p values=5
 */
const EVENT = /(\d+)\s+:(invoke|ok|fail|info)\s+:(read|write|cas)\s+(.*\S)/;

interface Step {
  readonly rule: string;
  readonly choices: Record<string, unknown>;
}

export default function stepOf(line: string): Step | undefined {
  const event = EVENT.exec(line);
  if (!event) return undefined;
  const [, id, type, op, rest] = event;
  const process = Number(id);
  const [first = null, second] = Array.from(rest.match(/-?\d+/g) ?? [], Number);
  if (type === "invoke") {
    if (op === "read") return { rule: "Read", choices: { process } };
    if (op === "write") return { rule: "Write", choices: { process, to: first } };
    return { rule: "Cas", choices: { process, from: first, to: second } };
  }
  // A read that failed says as little as one that timed out.
  if (type === "info" || (type === "fail" && op === "read"))
    return { rule: "TimeOut", choices: { process } };
  const reply = op === "read" ? { op, value: first } : { op: "change", ok: type === "ok" };
  return { rule: "Return", choices: { process, reply } };
}
