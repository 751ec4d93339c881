import { bagOf, type BagOf, defineModel, mapOf, type MapOf, type Steps } from "stdform";

interface Params {
  /** How many there are of each. Both are numbered from 0. */
  readonly processes: number;
  readonly values: number;
}

type Process = number;
/** The register starts as null. */
type Value = number | null;

type Call =
  | { readonly op: "read" }
  | { readonly op: "write"; readonly to: number }
  | { readonly op: "cas"; readonly from: number; readonly to: number };

/** What a read found, or whether a write or a compare-and-set has changed the register. */
type Reply =
  { readonly op: "read"; readonly value: Value } | { readonly op: "change"; readonly ok: boolean };

interface State {
  readonly value: Value;
  /** The calls that have not yet taken effect. */
  readonly calls: MapOf<Process, Call>;
  /** The replies to those that have. */
  readonly replies: MapOf<Process, Reply>;
  /** The calls that timed out before they took effect. Each still may. */
  readonly lost: BagOf<Call>;
}

function* init(): Steps<State> {
  yield { value: null, calls: mapOf(), replies: mapOf(), lost: bagOf() };
}

function isIdle(s: State, process: Process): boolean {
  return !s.calls.has(process) && !s.replies.has(process);
}

function* Read(s: State, { processes }: Params): Steps<State> {
  for (let process = 0; process < processes; process++)
    if (isIdle(s, process)) yield { ...s, calls: s.calls.with(process, { op: "read" }) };
}

function* Write(s: State, { processes, values }: Params): Steps<State> {
  for (let process = 0; process < processes; process++)
    if (isIdle(s, process))
      for (let to = 0; to < values; to++)
        yield { ...s, calls: s.calls.with(process, { op: "write", to }) };
}

function* Cas(s: State, { processes, values }: Params): Steps<State> {
  for (let process = 0; process < processes; process++)
    if (isIdle(s, process))
      for (let from = 0; from < values; from++)
        for (let to = 0; to < values; to++)
          yield { ...s, calls: s.calls.with(process, { op: "cas", from, to }) };
}

function valueAfter(call: Call, value: Value): Value {
  if (call.op === "read") return value;
  return call.op === "write" || call.from === value ? call.to : value;
}

function replyTo(call: Call, value: Value): Reply {
  if (call.op === "read") return { op: "read", value };
  return { op: "change", ok: call.op === "write" || call.from === value };
}

/** A call takes effect, all at once. No client sees this step, so a log has no line for it. */
function* Linearize(s: State): Steps<State> {
  for (const [process, call] of s.calls)
    yield {
      ...s,
      value: valueAfter(call, s.value),
      calls: s.calls.without(process),
      replies: s.replies.with(process, replyTo(call, s.value)),
    };
  // A lost call that would change nothing may as well wait.
  for (const call of s.lost.distinct())
    if (valueAfter(call, s.value) !== s.value)
      yield { ...s, value: valueAfter(call, s.value), lost: s.lost.without(call) };
}

/** A process gets its reply. The loop names it, so that a log can give it as a choice. */
function* Return(s: State): Steps<State> {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  for (const [process, reply] of s.replies) yield { ...s, replies: s.replies.without(process) };
}

/** A process gives up, and never learns whether its call took effect. */
function* TimeOut(s: State): Steps<State> {
  for (const process of s.replies.keys()) yield { ...s, replies: s.replies.without(process) };
  for (const [process, call] of s.calls)
    yield {
      ...s,
      calls: s.calls.without(process),
      lost: call.op === "read" ? s.lost : s.lost.with(call),
    };
}

/** A linearizable register. A history is linearizable if it is a run of this model. */
export default defineModel<State, Params>({
  name: "Register",
  parameters: { processes: 2, values: 2 },
  init,
  rules: { Read, Write, Cas, Linearize, Return, TimeOut },
  constraint: (s) => s.lost.size <= 1,
  properties: {
    OneCallEach: (s) => s.calls.keys().isDisjointFrom(s.replies.keys()),
  },
});
