/** The paper's correctness statement: the wrapped system is weakly bisimilar to `ok`. */
import type { StateGraph } from "../../graph/graph.js";
import type { Trace } from "../../graph/trace.js";
import { plural, type RunControl } from "../../support/control.js";
import { type Behaviour, type Distinction, distinguish } from "../bisimulation.js";
import { specification } from "../consensus/encoding.js";
import { OK_ACTION, OK_RULE } from "../consensus/rule-names.js";
import { CalculusGraph } from "../graph.js";
import { calculusTrace, type Claim, refuted, upheld, whereIn, type Worlds } from "./claim.js";

/** The model's graph with OK as its one visible action. */
export function behaviourOf(model: StateGraph): Behaviour {
  const ok = model.rules.indexOf(OK_RULE);
  return { ...model, edgeAction: (edge) => (model.edgeRule(edge) === ok ? OK_ACTION : null) };
}

function modelTrace(model: StateGraph, { start, edges }: Distinction): Trace {
  const steps = edges.map((edge) => ({
    rule: model.rules[model.edgeRule(edge)],
    state: model.state(model.edgeTarget(edge)),
  }));
  return [{ rule: null, state: model.state(start) }, ...steps];
}

function told(side: string, { kind, action }: Distinction, trace: Trace): Claim {
  const detail =
    kind === "refuses"
      ? `${whereIn(trace)}, ${side} can never do ${action}, and the process ok can`
      : `${whereIn(trace.slice(0, -1))}, ${side} does ${action}, and the process ok cannot`;
  return refuted("bisimilarity", detail, trace);
}

/** Decided on the calculus, and on the model too if it runs with all its rules. */
export async function bisimilarity(
  worlds: Worlds,
  allRules: boolean,
  { signal }: RunControl,
): Promise<Claim> {
  const { system, calculus, model } = worlds;
  const start = specification(system.parameters);
  const ok = await CalculusGraph.explore(system.interpreter, start, {}, { signal });
  const inCalculus = distinguish(calculus, ok);
  if (inCalculus) {
    // A run that ends before TI is shown by the first choice of it, which fares no better.
    const edges = inCalculus.edges.length > 0 ? inCalculus.edges : calculus.edgesTo(1);
    return told("the calculus", inCalculus, calculusTrace(worlds, edges));
  }
  const inModel = allRules ? distinguish(behaviourOf(model), ok) : null;
  if (inModel) return told("the model", inModel, modelTrace(model, inModel));
  const covered = plural(calculus.states - 1, "configuration");
  return upheld(
    "bisimilarity",
    allRules
      ? `the calculus and the model are weakly bisimilar to ok: ${covered}, ${plural(model.states, "state")}`
      : `the calculus is weakly bisimilar to ok: ${covered}; the model is not judged under some of its rules`,
  );
}
