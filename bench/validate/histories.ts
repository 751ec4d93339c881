/** Makes histories of a register in Jepsen's format, by simulating clients of a correct one. */
import { type Choose, seededChoice } from "../../src/support/random.js";

export const VALUES = 5;

export interface Workload {
  readonly clients: number;
  readonly calls: number;
  /** The share of writes and compare-and-sets that time out, in per cent. */
  readonly timeouts: number;
}

interface Call {
  readonly op: "read" | "write" | "cas";
  readonly from: number;
  readonly to: number;
  /** The end of its last line, once it has taken effect. */
  reply?: string;
}

const argumentOf = ({ op, from, to }: Call): string =>
  ({ read: "nil", write: `${to}`, cas: `[${from} ${to}]` })[op];

function linearizable({ clients, calls, timeouts }: Workload, choose: Choose): string[] {
  const lines: string[] = [];
  const processes = Array.from({ length: clients }, (_, client) => client);
  const open = new Map<number, Call>();
  const late: Call[] = [];
  let value: number | null = null;
  const apply = (call: Call): string => {
    if (call.op === "read") return `:ok :read ${value ?? "nil"}`;
    const succeeds = call.op === "write" || call.from === value;
    if (succeeds) value = call.to;
    return `${succeeds ? ":ok" : ":fail"} :${call.op} ${argumentOf(call)}`;
  };
  for (let left = calls; left > 0 || open.size > 0;) {
    if (late.length > 0 && choose(30) === 0) apply(late.splice(choose(late.length), 1)[0]);
    const client = choose(clients);
    const process = processes[client];
    const call = open.get(client);
    if (!call) {
      if (left === 0) continue;
      left--;
      const op = (["read", "write", "cas"] as const)[choose(3)];
      const made = { op, from: choose(VALUES), to: choose(VALUES) };
      open.set(client, made);
      lines.push(`${process} :invoke :${op} ${argumentOf(made)}`);
    } else if (call.reply) {
      open.delete(client);
      lines.push(`${process} ${call.reply}`);
    } else if (call.op !== "read" && choose(100) < timeouts) {
      open.delete(client);
      late.push(call);
      // As in Jepsen, the client goes on as a new process.
      processes[client] += clients;
      lines.push(`${process} :info :${call.op} :timed-out`);
    } else call.reply = apply(call);
  }
  return lines;
}

/** If `isAltered`, some reads give a random value, so that the history is most likely wrong. */
export function history(workload: Workload, seed: number, isAltered: boolean): string {
  const choose = seededChoice(seed);
  const lines = linearizable(workload, choose);
  const reads = [...lines.keys()].filter((i) => lines[i].includes(":ok :read"));
  for (let i = 0; isAltered && i < 5; i++) {
    const at = reads[choose(reads.length)];
    lines[at] = lines[at].replace(/\S+$/, String(choose(VALUES)));
  }
  return `${lines.join("\n")}\n`;
}
