/**
 * Lets a rule skip the iterations of its loops that cannot give a step with the wanted choices. The
 * rule gets a `Wanted` as its `this`. So a helper skips nothing, which is right, since its loops need
 * not be choices at all. instrumentation/independent-loops.ts finds the loops that may ask.
 */
import { types } from "node:util";
import type { Choices } from "../../../../graph/action.js";
import { areAlike, stampOf } from "../../../../runtime/intern.js";
import { isRecordOrArray } from "../runtime-checks/identity.js";
import { snapshot } from "./snapshot.js";

/** Variables and their values, outermost first. A name may repeat. */
export type Bindings = readonly (readonly [name: string, value: unknown])[];

const isAtom = (value: unknown): boolean =>
  typeof value === "string" || Number.isSafeInteger(value);

/** Whether a snapshot differs from a canonical value. Most do in a way that needs no interning. */
function differs(value: unknown, wanted: unknown): boolean {
  if (value === wanted) return false;
  if (typeof value !== "object" || value === null) return true;
  if (stampOf(value) >= 0) return !areAlike(value, wanted);
  if (!isRecordOrArray(wanted)) return true;
  for (const key in value) {
    const part: unknown = Reflect.get(value, key);
    if (isAtom(part) && part !== Reflect.get(wanted, key)) return true;
  }
  return !areAlike(value, wanted);
}

/** Whether the snapshots in `bindings` rule out the wanted choices. A name means its first binding. */
export function contradicts(wanted: Choices, bindings: Bindings): boolean {
  for (const name in wanted) {
    const first = bindings.find((binding) => binding[0] === name);
    if (first && differs(first[1], wanted[name])) return true;
  }
  return false;
}

const binds = (bindings: Bindings, name: string): boolean =>
  bindings.some((binding) => binding[0] === name);

export class Wanted {
  constructor(
    private readonly choices: Choices,
    /** What the argument of an `eachOf` binds. */
    private readonly argument: Bindings,
    /** The state and the parameters, which cannot be changed. */
    private readonly given: readonly unknown[],
  ) {}

  /** Whether to skip the iteration that binds `variables`, and whose body uses the values `used`. */
  skips(variables: Bindings, used: readonly unknown[], outer: Bindings): boolean {
    const { choices, argument, given } = this;
    for (const value of used) if (!given.includes(value) && !isImmutable(value)) return false;
    for (const [name, value] of variables) {
      if (!Object.hasOwn(choices, name) || !differs(snapshot(value), choices[name])) continue;
      if (!binds(argument, name) && !binds(outer, name)) return true;
    }
    return false;
  }
}

const known = new WeakMap<object, boolean>();

const isImmutable = (value: unknown): boolean =>
  Object(value) !== value || stampOf(value as object) >= 0 || isFrozenData(value as object);

/** Whether it is a record or an array that is frozen all the way down, as a model's constants are. */
function isFrozenData(value: object): boolean {
  let answer = known.get(value);
  if (answer !== undefined) return answer;
  if (!isRecordOrArray(value) || types.isProxy(value) || !Object.isFrozen(value)) return false;
  // For a value that contains itself.
  known.set(value, false);
  const fields = Object.values(Object.getOwnPropertyDescriptors(value));
  answer = fields.every((field) => "value" in field && isImmutable(field.value));
  known.set(value, answer);
  return answer;
}
