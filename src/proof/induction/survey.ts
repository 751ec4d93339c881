/** Takes questions through rising instances, and keeps what each search said. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { yieldToEventLoop, type RunControl } from "../../support/control.js";
import { isFailure, NoVerdictError } from "../../support/errors.js";
import { magnitude } from "../sampling/small-instances.js";
import { sampleOf } from "../sampling/samples.js";
import { sizesOf } from "../sampling/sizes.js";
import type { Goal, Hypothesis, Witness } from "./goals.js";
import { InstanceSearch } from "./search.js";

export type Question = Goal | { readonly kind: "initially"; readonly invariant: string };

export interface Finding {
  witness: Witness | null;
  /** The instances that were searched to the end without a witness. */
  readonly searched: Instance[];
  /** Those of them that the solver could not take, and why. */
  readonly varied: { readonly instance: Instance; readonly why: string }[];
  /** Why some search did not come to its end. */
  unfinished: string | null;
}

export interface Plan {
  readonly hypothesis: Hypothesis;
  /** By default, rising small ones. */
  readonly instances?: readonly Instance[];
  /** Whether to look for the smallest witness of each, or to end at the first instance with any. */
  readonly smallest: boolean;
}

/** How many instances below the one with a witness are tried for a smaller one. */
const MAX_LOWERED = 6;

const isBelow = (a: Instance, b: Instance): boolean =>
  Object.keys(a.parameters).every(
    (name) => magnitude(a.parameters[name]) <= magnitude(b.parameters[name]),
  );

/** One finding for each question. If the run is stopped, those that are open are unfinished. */
export async function survey(
  model: LoadedModel,
  ir: ModelIR,
  questions: readonly Question[],
  { hypothesis, instances, smallest }: Plan,
  control: RunControl,
): Promise<Finding[]> {
  const findings = new Map(
    questions.map((one): [Question, Finding] => [
      one,
      { witness: null, searched: [], varied: [], unfinished: null },
    ]),
  );
  const findingOf = (question: Question): Finding => findings.get(question) as Finding;

  async function search(instance: Instance, asked: readonly Question[]): Promise<void> {
    if (asked.length === 0) return;
    await yieldToEventLoop(control);
    const sample = await sampleOf(model, instance, control);
    if (isFailure(sample)) return;
    const searcher = new InstanceSearch(ir, sample, hypothesis);
    for (const question of asked.filter((one) => one.kind === "initially")) {
      const witness = searcher.judge.firstBreaking(
        question.invariant,
        null,
        sample.machine.initialStates(),
      );
      if (witness) findingOf(question).witness = witness;
      else findingOf(question).searched.push(instance);
    }
    const goals = asked.filter((one) => one.kind !== "initially");
    await searcher.run(
      goals,
      smallest,
      (goal, result) => {
        const finding = findingOf(goal);
        if (result.kind === "found") finding.witness = result.witness;
        else if (result.kind === "unfinished")
          finding.unfinished ??= `${result.why} (${instance.label})`;
        else finding.searched.push(instance);
        if (result.kind === "varied") finding.varied.push({ instance, why: result.why });
      },
      control,
    );
  }

  /** Tries the instances that were skipped on the way to `top`, largest first, as most fail. */
  async function lower(
    top: Instance,
    skipped: readonly Instance[],
    asked: readonly Question[],
  ): Promise<void> {
    let tried = 0;
    for (const instance of skipped.filter((one) => isBelow(one, top)).reverse()) {
      const hopeful = asked.filter((question) => {
        const { witness, searched } = findingOf(question);
        return (
          witness &&
          isBelow(instance, witness.instance) &&
          !searched.some((one) => isBelow(instance, one))
        );
      });
      if (hopeful.length > 0 && ++tried > MAX_LOWERED) return;
      await search(instance, hopeful);
    }
  }

  const open = (): Question[] => questions.filter((question) => !findingOf(question).witness);
  try {
    const { all, rising } = instances ? { all: [], rising: instances } : await sizesOf(model, ir);
    const skipped = all.filter((one) => !rising.includes(one));
    for (const instance of rising) {
      const asked = open();
      await search(instance, asked);
      if (smallest) await lower(instance, skipped, asked);
      else if (open().length < asked.length) break;
    }
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    for (const question of open()) findingOf(question).unfinished = error.message;
  }
  for (const finding of open().map(findingOf))
    if (finding.searched.length === 0)
      finding.unfinished ??=
        "no small instance meets the assumptions and has an initial state; choose one with -p";
  return questions.map(findingOf);
}
