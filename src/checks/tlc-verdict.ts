/**
 * Confirms TLC's verdicts independently: replays each counterexample on the model run as
 * JavaScript, and compares passes with stdform's own search where one is affordable.
 */
import { argumentsOf, type Case, type Instance } from "../graph/instance.js";
import type { Sought } from "../graph/scoreboard.js";
import type { Trace, Violation, WitnessRun } from "../graph/trace.js";
import { hasTrigger, needsGraph, TRAITS } from "../properties/core.js";
import { outcomesToJson, searchToJson, violationToJson } from "../report/to-json.js";
import { type Check, type Findings, upheldBy, violationsOf } from "../report/result.js";
import { casesOf } from "../search/plain/load/grounding.js";
import { isConstrained, type LoadedModel } from "../search/plain/load/model.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import { retrace } from "../search/plain/retrace.js";
import { confirmViolation } from "../search/plain/counterexample.js";
import { formatCount, type RunControl } from "../support/control.js";
import { NoVerdictError } from "../support/errors.js";
import { searchFindings } from "./explore.js";
import type { Session } from "./session.js";
import type { SecondOpinion } from "./translation.js";

export interface TlcContext {
  readonly session: Session;
  readonly instance: Instance;
  /** Whether TLC ran on a module given by `--spec`, which need not agree with the model. */
  readonly edited: boolean;
  /** The explorer's search of the instance, if there was one. */
  readonly explored?: Check;
  readonly secondOpinion?: SecondOpinion;
}

/** Replays TLC's counterexample on the model. Returns the replayed run, or why it is invalid. */
function confirm(model: LoadedModel, instance: Instance, found: Violation): Violation | string {
  const system = new TransitionSystem(model, { ...instance, properties: [found.property] });
  // TLC may name no argument, or another rule that leads to the same state.
  const { run, divergence } = retrace(system, found, { anyAction: true });
  if (divergence) return `at step ${divergence.step}, ${divergence.cause}`;
  return confirmViolation(system, run) ?? `it is a run, but does not break ${found.property}`;
}

export function judgeTlcViolation(context: TlcContext, found: Violation): Findings {
  const { session, instance, explored } = context;
  const { model } = session;
  const { property } = found;
  const run = confirm(model, instance, found);
  const explorer = explored && upheldBy(explored).includes(property) ? "checked" : "not-run";
  const disagreeing = (detail: string): Findings => ({
    disagreements: [{ property, verdicts: { explorer, tlc: "violated" }, detail }],
  });
  if (typeof run !== "string")
    return {
      violation: violationToJson(model, instance, run),
      ...(explorer === "checked" &&
        disagreeing("The model confirms TLC's counterexample, which the explorer missed.")),
    };
  if (!context.edited)
    return {
      violation: null,
      ...disagreeing(`TLC's counterexample is none in the model: ${run}.`),
    };
  session.warnings.push(`the counterexample is none in the model: ${run}`);
  return { violation: violationToJson(model, instance, found) };
}

/** Has the explorer find what TLC omits: runs that the constraint cuts, and triggers never true. */
async function searchBehindPass(
  { session, instance }: TlcContext,
  passed: readonly string[],
  control: RunControl,
): Promise<Findings> {
  const { model } = session;
  const constraint = isConstrained(model);
  const isInDoubt = (one: Case): boolean =>
    constraint ? needsGraph(one) || TRAITS[one.form].stage === "goal" : hasTrigger(one);
  const properties = passed.filter((name) =>
    casesOf(model, { ...instance, properties: [name] }).some(isInDoubt),
  );
  if (properties.length === 0) return {};
  try {
    return await searchFindings(model, { ...instance, properties }, "auto", control);
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    const question = constraint ? "what the constraint cuts" : "whether each trigger is ever true";
    const cause = `TLC found no fault, but the explorer could not tell ${question}: ${error.message}`;
    if (constraint) throw new NoVerdictError(cause);
    session.warnings.push(cause);
    return {};
  }
}

/** The explorer's findings on the properties that TLC passed. `states` is TLC's state count. */
async function explorersFindings(
  context: TlcContext,
  passed: readonly string[],
  states: number,
  control: RunControl,
): Promise<Findings> {
  const { session, instance, explored, secondOpinion } = context;
  if (explored) return explored;
  const result = await secondOpinion?.(passed);
  if (!result) return searchBehindPass(context, passed, control);
  if (!result.violation && result.states !== states)
    throw new NoVerdictError(
      `TLC found ${formatCount(states)} states, and the explorer ${formatCount(result.states)}; ` +
        "stdform crosscheck shows where they differ",
    );
  return searchToJson(session.model, { ...instance, properties: passed }, result);
}

/** Confirms the properties for which TLC found no violation. */
export async function judgeTlcPass(
  context: TlcContext,
  passed: readonly string[],
  states: number,
  control: RunControl,
): Promise<Findings> {
  const constraint = isConstrained(context.session.model);
  const found = await explorersFindings(context, passed, states, control);
  const isPassed = (name: string): boolean => passed.includes(name);
  const violations = violationsOf(found).filter(({ property }) => isPassed(property));
  const disputed = context.edited ? [] : violations;
  const isUnknown =
    found.violation && (!found.exhausted || (context.edited && violations.length > 0));
  if (constraint && isUnknown && disputed.length === 0)
    throw new NoVerdictError(
      `the model itself violates ${found.violation.property}, so it cannot tell what the constraint cuts in the spec`,
    );
  const detail = "TLC found no fault, but the model has a counterexample.";
  return {
    undecided: found.undecided?.filter(({ property }) => isPassed(property)),
    cutShort: found.cutShort?.filter(isPassed),
    untriggered: found.untriggered?.filter(isPassed),
    // If the explorer has a check of its own, that check reports the violation.
    ...(!context.explored && { violations: disputed }),
    ...(disputed.length > 0 && {
      disagreements: disputed.map(({ property }) => ({
        property,
        verdicts: { explorer: "violated", tlc: "checked" },
        detail,
      })),
    }),
  };
}

/** Decides the cases of one `sometimes`. `seek` has TLC search for a witness of one case. */
export async function judgeTlcSearch(
  context: TlcContext,
  cases: readonly Sought[],
  seek: (one: Sought) => Promise<Trace | null>,
  control: RunControl,
): Promise<Findings> {
  const { session, instance, edited } = context;
  const { model } = session;
  const system = new TransitionSystem(model, { ...instance, properties: [] });
  const witnesses: WitnessRun[] = [];
  for (const one of cases) {
    const about = { property: one.name, ...argumentsOf(one) };
    const trace = await seek(one);
    if (!trace) return judgeUnreached(context, { ...about, trace: [], loop: null }, control);
    const found = { ...about, trace, loop: null };
    const { run, divergence } = retrace(system, found, { anyAction: true });
    const isReal = !divergence && system.holds(one.name, one.goal, trace[trace.length - 1].state);
    if (!isReal && !edited) {
      const detail = "TLC's run to it is none in the model.";
      return {
        disagreements: [
          { property: one.name, verdicts: { explorer: "not-run", tlc: "checked" }, detail },
        ],
      };
    }
    witnesses.push(run);
  }
  return outcomesToJson(model, instance, { violation: null, witnesses });
}

async function judgeUnreached(
  context: TlcContext,
  unreached: Violation,
  control: RunControl,
): Promise<Findings> {
  const { session, instance, explored, edited } = context;
  const { property } = unreached;
  const found = explored ?? (await searchBehindPass(context, [property], control));
  const undecided = found.undecided?.filter((one) => one.property === property) ?? [];
  if (undecided.length > 0) return { undecided };
  const isReached =
    found.witnesses?.some((one) => one.property === property) &&
    !violationsOf(found).some((one) => one.property === property);
  if (!isReached || edited)
    return { violation: violationToJson(session.model, instance, unreached) };
  const detail = "TLC found no state that satisfies it, but the model reaches one.";
  return {
    disagreements: [{ property, verdicts: { explorer: "checked", tlc: "violated" }, detail }],
  };
}
