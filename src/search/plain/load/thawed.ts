/** V8 takes eight times as long to spread an object that is frozen, and nearly every step spreads some. */
import { stampOf } from "../../../runtime/intern.js";

const source: { frozen: unknown; twin: unknown } = { frozen: null, twin: null };

const SLOTS = 1 << 12;
/** The canonical records that were last spread, each with its twin after it. */
const recent = new Array<unknown>(2 * SLOTS).fill(null);

/** For a state. `twin` has the same fields, and nothing else may refer to it. */
export function setTwin(frozen: object, twin: object): void {
  source.frozen = frozen;
  source.twin = twin;
}

function twinOf(value: object): object {
  const id = stampOf(value);
  if (id < 0) return value;
  const slot = id & (2 * SLOTS - 2);
  if (recent[slot] !== value) {
    recent[slot] = value;
    recent[slot + 1] = { ...value };
  }
  return recent[slot + 1] as object;
}

/** Only for what is about to be spread, so a model never holds a twin. */
export function thawed(value: unknown): unknown {
  if (value === source.frozen) return source.twin;
  return typeof value === "object" && value !== null ? twinOf(value) : value;
}
