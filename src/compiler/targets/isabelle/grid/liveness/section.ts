/** All that a grid has for the properties with a rank. */
import type { ProofGoal } from "../../../../analysis/obligations.js";
import { functionGroups, typeGroups } from "../../../../ir/cycles.js";
import { functionCommands, unfoldable } from "../../functions.js";
import { typeDeclaration } from "../../types.js";
import type { GridBuilder } from "../builder.js";
import type { GridRow } from "../rows.js";
import { LabelledSteps } from "./labels.js";
import { livenessRow } from "./row.js";

export interface LivenessSection {
  readonly rows: readonly GridRow[];
  /** The commands for the types and functions that only the ranks need, and for the lemmas. */
  readonly types: readonly string[];
  readonly functions: readonly string[];
  readonly lemmas: readonly string[];
  /** Whether a rank may use a declaration that otherwise only the view does. */
  readonly needsView: boolean;
}

/** `stepCases` is the lemma that splits a step by its rule. */
export function livenessOf(
  builder: GridBuilder,
  goals: readonly Extract<ProofGoal, { kind: "liveness" }>[],
  stepCases: string,
): LivenessSection {
  const { names } = builder;
  const { rankPart, viewPart } = names;
  const labels = new LabelledSteps(builder);
  const made = goals.map((goal) => livenessRow(builder, labels, goal, stepCases));
  const ofView = goals.length > 0 ? viewPart : rankPart;
  builder.unfoldings.push(...unfoldable([...ofView.functions, ...rankPart.functions], names));
  return {
    rows: made.map(({ row }) => row),
    types: typeGroups(rankPart.types).map((group) => typeDeclaration(group, names)),
    functions: functionGroups(rankPart.functions).map((one) => functionCommands(one, names).text),
    lemmas: [...labels.texts, ...made.map(({ lemma }) => lemma)],
    needsView: ofView.functions.length + ofView.types.length > 0,
  };
}
