/** States that satisfy the invariants, and in which the model throws or is stuck all the same. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import { ModelError } from "../../support/errors.js";
import { sampleOf } from "../sampling/samples.js";
import { sizesOf } from "../sampling/sizes.js";
import type { Assumed } from "./cells.js";
import { invariantsOf, type Witness } from "./goals.js";
import { firstLine } from "./judge.js";
import { type Question, survey } from "./survey.js";

export type Thrower =
  { readonly rule: string } | { readonly property: string } | { readonly init: true };

export interface Throw {
  readonly instance: Witness["instance"];
  /** Null for `init`. */
  readonly state: Witness["before"];
  readonly message: string;
}

async function search(
  model: LoadedModel,
  ir: ModelIR,
  questions: readonly Question[],
  { facts, assumed, instances }: Assumed,
  control: RunControl,
): Promise<(Throw | null)[]> {
  const hypothesis = { facts, invariants: assumed ?? [...invariantsOf(ir).keys()] };
  const findings = await survey(
    model,
    ir,
    questions,
    { hypothesis, instances, smallest: true },
    control,
  );
  return findings.map(
    ({ witness }) =>
      witness && {
        instance: witness.instance,
        state: witness.before,
        message: witness.throws ?? "",
      },
  );
}

/** For each of the model's rules, in one search. */
export function findRuleThrows(
  model: LoadedModel,
  ir: ModelIR,
  given: Assumed,
  control: RunControl,
): Promise<(Throw | null)[]> {
  return search(
    model,
    ir,
    ir.rules.map(({ name }) => ({ kind: "ruleThrows", rule: name })),
    given,
    control,
  );
}

/** A state that breaks a `deadlockFree`, or null if none is found. */
export async function findDeadlock(
  model: LoadedModel,
  ir: ModelIR,
  { property, ...given }: Assumed & { readonly property: string },
  control: RunControl,
): Promise<Throw | null> {
  const [found] = await search(model, ir, [{ kind: "stuck", property }], given, control);
  return found && { ...found, message: "no rule is enabled" };
}

/** Null if none is found. An invariant that is asked about is not among those assumed. */
export async function findThrow(
  model: LoadedModel,
  ir: ModelIR,
  given: Assumed & Thrower,
  control: RunControl,
): Promise<Throw | null> {
  if ("init" in given) {
    for (const instance of given.instances ?? (await sizesOf(model, ir)).varied) {
      const sample = await sampleOf(model, instance, control);
      // To yield nothing is no throw.
      if (sample instanceof ModelError && !sample.message.includes("it yields no state"))
        return { instance, state: null, message: firstLine(sample) };
    }
    return null;
  }
  const question: Question =
    "rule" in given
      ? { kind: "ruleThrows", rule: given.rule }
      : { kind: "propertyThrows", property: given.property };
  const assumed = (given.assumed ?? [...invariantsOf(ir).keys()]).filter(
    (name) => !("property" in given) || name !== given.property,
  );
  const [found] = await search(model, ir, [question], { ...given, assumed }, control);
  if (!found) throwIfStopped(control);
  return found;
}
