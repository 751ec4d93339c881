/**
 * Lets a rule skip the iterations of its loops that cannot give a step with the wanted choices. The
 * rule gets a `Wanted` as its `this`. So a helper skips nothing, which is right, since its loops need
 * not be choices at all. instrumentation/independent-loops.ts finds the loops that may ask.
 */
import { types } from "node:util";
import type { Choices } from "../../../../graph/action.js";
import { equal, stampOf } from "../../../../runtime/intern.js";
import { isRecordOrArray } from "../runtime-checks/identity.js";
import { snapshot } from "./snapshot.js";

/** Variables and their values, outermost first. A name may repeat. */
export type Bindings = readonly (readonly [name: string, value: unknown])[];

/** Whether one of `variables` has another value than is wanted. A name in `outer` is not theirs. */
export function contradicts(wanted: Choices, variables: Bindings, outer: Bindings = []): boolean {
  return variables.some(([name, value]) => {
    if (!Object.hasOwn(wanted, name) || wanted[name] === value) return false;
    if (outer.some(([other]) => other === name)) return false;
    const isAtom = typeof value === "string" || Number.isSafeInteger(value);
    return isAtom || !equal(snapshot(value), wanted[name]);
  });
}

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
    return (
      used.every((value) => this.given.includes(value) || isImmutable(value)) &&
      contradicts(
        this.choices,
        variables,
        outer.length ? [...this.argument, ...outer] : this.argument,
      )
    );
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
