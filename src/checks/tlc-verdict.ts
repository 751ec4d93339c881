/** What TLC's word on an instance is worth, once it is held against the model itself. */
import type { Instance } from "../graph/instance.js";
import type { Violation } from "../graph/trace.js";
import { violationToJson } from "../report/findings.js";
import { type Check, type Findings, upheldBy } from "../report/result.js";
import { divergenceOf } from "../search/plain/divergence.js";
import { propertyKind } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { Machine } from "../search/plain/machine.js";
import { retrace } from "../search/plain/retrace.js";
import { violates } from "../search/plain/violates.js";
import type { RunControl } from "../support/control.js";
import { NoVerdictError } from "../support/errors.js";
import { searchFindings } from "./explore.js";
import type { Session } from "./session.js";

export interface TlcContext {
  readonly session: Session;
  readonly instance: Instance;
  /** Whether TLC had an edited module, which need not agree with the model. */
  readonly edited: boolean;
  /** The explorer's search of the instance, if there was one. */
  readonly explored?: Check;
}

/** The run in the model's own steps, or why it is no counterexample. */
function confirm(model: LoadedModel, instance: Instance, found: Violation): Violation | string {
  const machine = new Machine(model, { ...instance, properties: [found.property] });
  const run = retrace(machine, found);
  const divergence = divergenceOf(machine, run, instance.view);
  if (divergence) return `at step ${divergence.step}, ${divergence.cause}`;
  return violates(machine, run) ? run : `it is a run, but does not break ${found.property}`;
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

/** TLC passes a run that leaves the constraint, and a trigger that is never true, without a word. */
async function searchBehindPass(
  { session, instance }: TlcContext,
  control: RunControl,
): Promise<Findings> {
  const { model } = session;
  const { constraint, properties: defined = {} } = model.definition;
  const kinds = constraint ? ["leadsTo", "eventually", "terminates"] : ["leadsTo"];
  const properties = instance.properties.filter((p) => kinds.includes(propertyKind(defined[p])));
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

export async function judgeTlcPass(context: TlcContext, control: RunControl): Promise<Findings> {
  const { violation, undecided, cutShort, untriggered } =
    context.explored ?? (await searchBehindPass(context, control));
  if (!violation)
    return {
      ...(undecided && { undecided }),
      ...(cutShort && { cutShort }),
      ...(untriggered && { untriggered }),
    };
  const { property } = violation;
  if (context.edited) {
    if (!context.session.model.definition.constraint) return {};
    throw new NoVerdictError(
      `the model itself violates ${property}, so it cannot tell what the constraint cuts in the spec`,
    );
  }
  const detail = "TLC found no fault, but the model has a counterexample.";
  return {
    // Beside a search of the explorer's, that one shows it.
    ...(!context.explored && { violation }),
    disagreements: [{ property, verdicts: { explorer: "violated", tlc: "checked" }, detail }],
  };
}
