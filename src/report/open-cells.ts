/**
 * Explains each proof obligation that Isabelle left unproved (an open cell): which rule might break
 * which property, and what to try next.
 */
import type { OpenObligation } from "../proof/prover/prove.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { plural } from "../support/control.js";
import { groupedBy } from "../support/maps.js";
import { rankDoubt } from "./rank-cells.js";
import type { OpenCell } from "./result.js";
import { placeOf } from "./to-json.js";
import type { ProblemText } from "./traces.js";
import { placeText } from "./wording.js";

function propertyOf({ obligation, typeInvariant }: OpenObligation): string | null {
  const { conclusion, goal } = obligation;
  if (conclusion.kind === "holds") return typeInvariant === null ? goal : null;
  if (conclusion.kind === "total" || !("property" in conclusion.subject)) return null;
  return conclusion.subject.property.name;
}

/** `rule` and `property` are the words for the cell's own. */
function doubtOf({ obligation }: OpenObligation, rule: string | null, property: string): string {
  const { action, conclusion, role } = obligation;
  if (role) return rankDoubt(role.kind, property, rule ?? "", "name" in role ? role.name : "");
  if (conclusion.kind === "total") return `${rule ?? "init"} might throw`;
  if (conclusion.kind === "defined")
    return {
      constraint: "the constraint might throw",
      stepConstraint: "the step constraint might throw",
      property: `${property} might throw`,
      refinedModel: `the model that ${property} refines might throw`,
    }[conclusion.subject.kind];
  const culprit = {
    init: "an initial state",
    none: "the parameters",
    skip: "a state in which no rule is enabled",
    next: "a step",
    rule,
  }[action.kind];
  return `${culprit} might break ${property}`;
}

const ADVICE: Record<OpenCell["reason"], (file: string) => string> = {
  unfinished: () => "Run the same command again: the search goes on from here.",
  counterexample: () =>
    "If no run reaches the counterexample, add a lemma that rules it out; if one does, mend the model.",
  "not-found": (file) =>
    `Add a lemma that says why it cannot happen, or write the cell's proof: ${file} has its statement.`,
};

const RANK_ADVICE =
  "If no run reaches the counterexample, add a lemma that rules it out; if one does, mend the rank or the model.";

/** `file` is the theory that lists the cells. */
export function openCellToJson(model: LoadedModel, open: OpenObligation, file: string): OpenCell {
  const { rules, properties = {}, lemmas = {} } = model.definition;
  const { name, obligation, typeInvariant, reason } = open;
  const rule = obligation.action.kind === "rule" ? obligation.action.rules[0].name : null;
  const property = propertyOf(open);
  const words =
    property === null
      ? `the type invariant "${typeInvariant?.replace(/\.$/, "")}"`
      : `${Object.hasOwn(lemmas, property) ? "the lemma " : ""}${property}`;
  return {
    name,
    doubt: doubtOf(open, rule, words),
    rule: rule === null ? null : { name: rule, place: placeOf(model, rules[rule]) },
    property:
      property === null ? null : { name: property, place: placeOf(model, properties[property]) },
    reason,
    next: obligation.role && reason === "counterexample" ? RANK_ADVICE : ADVICE[reason](file),
  };
}

/** As in "Grant might break Safe (model.ts:12, model.ts:40)". */
export function openCellLine({ doubt, rule, property }: OpenCell): string {
  const places = [rule, property].flatMap((one) => (one?.place ? placeText(one.place) : []));
  return places.length > 0 ? `${doubt} (${places.join(", ")})` : doubt;
}

const WHY: Record<OpenCell["reason"], string> = {
  unfinished: "as the search did not finish",
  counterexample: "with a counterexample",
  "not-found": "as no proof was found",
};

/** One problem for the cells that are open for the same reason. */
export function openCellProblems(cells: readonly OpenCell[]): ProblemText[] {
  return groupedBy(cells, ({ reason }) => reason).map((group) => {
    const [{ reason, next, rule, property }] = group;
    const line = (cell: OpenCell): string =>
      openCellLine(cell) + (reason === "not-found" ? `: ${cell.name}` : "");
    return {
      headline: `${plural(group.length, "cell")} open, ${WHY[reason]}`,
      place: rule?.place ?? property?.place ?? null,
      runs: [],
      notes: [...group.map(line), next],
    };
  });
}
