/** Maps a step of the calculus, by its derivation, to the model's rule that should match it. */
import { type Configuration, partsOf, STAR } from "../syntax.js";
import { axiomsOf, showChannelAction, type Transition } from "../transitions.js";
import type { StandardForms } from "./standard-form.js";

export const OK_RULE = "OK";
export const OK_ACTION = "ok!";
/** Not a rule of the model: it has an initial state for each step by TI. */
export const START = "TI";

function wrapperHasStopped({ network }: Configuration): boolean {
  return partsOf(network.kind === "res" ? network.body : network).some(
    (part) => part.kind === "at" && part.location === STAR && part.process.kind === "call",
  );
}

/** A step that matches no rule gets the name of its action or axiom. `target` must be evaluated. */
export function expectedRule(
  forms: StandardForms,
  step: Transition,
  target: Configuration,
): string {
  if (step.action) {
    const action = showChannelAction(step.action);
    return action === OK_ACTION ? OK_RULE : action;
  }
  // In a communication the receiver comes last.
  const [{ rule, subject }] = axiomsOf(step.derivation).slice(-1);
  if (rule === "Stop") return "SR7";
  const part = typeof subject === "object" ? forms.partOf(subject) : null;
  const either = (receive: string, suspect: string): string =>
    rule === "Rcv" ? receive : rule === "Susp" ? suspect : rule;
  switch (part?.field) {
    case "in1":
      if (part.item.next < forms.n) return either("SR1", "SR4");
      return part.item.round < forms.n - 1 ? either("SR2", "SR5") : either("SR3", "SR6");
    case "in2":
      return part.item.next < forms.n ? either("SR8", "SR10") : either("SR9", "SR11");
    case "wrapper":
      if (rule === "PSusp") return "W1";
      return either(wrapperHasStopped(target) ? "W3" : "W2", rule);
    default:
      return rule;
  }
}
