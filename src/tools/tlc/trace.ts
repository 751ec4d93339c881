/** Parses a counterexample from TLC's messages. */
import type { TraceStep, Violation } from "../../graph/trace.js";
import { NoVerdictError } from "../../support/errors.js";
import { CODE, type Message } from "./messages.js";
import type { StateReader } from "./states.js";

export type TlcTrace = Pick<Violation, "trace" | "loop">;

/** Reads the messages in which TLC prints a behaviour. */
export function readTrace(messages: readonly Message[], reader: StateReader): TlcTrace {
  const trace: TraceStep[] = [];
  let loop: Violation["loop"] = null;
  for (const { code, text } of messages) {
    const [heading, ...lines] = text.split("\n");
    const rule = reader.rule(/<(.*)/.exec(heading)?.[1] ?? "");
    if (code === CODE.stuttering) loop = { to: trace.length - 1, rule: null };
    else if (code === CODE.backToState) loop = { to: parseInt(heading, 10) - 1, rule };
    else if (code === CODE.onlyState)
      trace.push({ rule: null, state: reader.state(text.replace(/^\d*:?\s*\n/, "")) });
    else
      trace.push({ rule: trace.length === 0 ? null : rule, state: reader.state(lines.join("\n")) });
  }
  if (trace.length === 0) throw new NoVerdictError("TLC found a fault, but printed no trace");
  return { trace, loop };
}
