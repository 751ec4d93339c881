/** Counterexamples to induction, for cells of the grid. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import type { TypeInvariant } from "../type-invariants/candidates.js";
import { invariantsOf } from "./goals.js";
import { type Finding, type Question, survey } from "./survey.js";

export interface Cell {
  /** An invariant, a lemma or one of the facts. */
  readonly invariant: string;
  /** Null for the initial states. */
  readonly rule: string | null;
}

export interface CellResult extends Cell, Readonly<Omit<Finding, "witness">> {
  /** Null if none was found, which proves nothing. */
  readonly counterexample: Finding["witness"];
}

export interface Assumed {
  readonly facts: readonly TypeInvariant[];
  /** The invariants and lemmas that hold before the step; by default all. A cell's own always does. */
  readonly assumed?: readonly string[];
  /** By default, rising small ones. */
  readonly instances?: readonly Instance[];
}

/** Row by row, each with the initial states first. */
export function gridOf(ir: ModelIR, invariants: readonly string[]): Cell[] {
  const rules = [null, ...ir.rules.map(({ name }) => name)];
  return invariants.flatMap((invariant) => rules.map((rule) => ({ invariant, rule })));
}

const questionOf = ({ invariant, rule }: Cell): Question =>
  rule === null ? { kind: "initially", invariant } : { kind: "breaks", invariant, rule };

/** One result for each cell. If the run is stopped, the cells that are open are `unfinished`. */
export async function findCounterexamples(
  model: LoadedModel,
  ir: ModelIR,
  { facts, cells, assumed, instances }: Assumed & { readonly cells: readonly Cell[] },
  control: RunControl,
): Promise<CellResult[]> {
  const all = [...invariantsOf(ir).keys()];
  const shared = all.filter((name) => assumed?.includes(name) ?? true);
  const extraOf = ({ invariant }: Cell): string | null =>
    all.includes(invariant) && !shared.includes(invariant) ? invariant : null;
  const results = new Map<Cell, CellResult>();
  for (const extra of new Set(cells.map(extraOf))) {
    const asked = cells.filter((cell) => extraOf(cell) === extra);
    const hypothesis = { facts, invariants: extra === null ? shared : [...shared, extra] };
    const findings = await survey(
      model,
      ir,
      asked.map(questionOf),
      { hypothesis, instances, smallest: true },
      control,
    );
    findings.forEach(({ witness, ...rest }, i) => {
      const { invariant, rule } = asked[i];
      results.set(asked[i], { invariant, rule, counterexample: witness, ...rest });
    });
  }
  return cells.map((cell) => results.get(cell) as CellResult);
}

/** Drops each fact that has a counterexample given the rest, and tries its weaker ones instead. */
export async function inductiveTypeInvariants(
  model: LoadedModel,
  ir: ModelIR,
  { facts: likely, assumed, instances }: Assumed,
  control: RunControl,
): Promise<readonly TypeInvariant[]> {
  const invariants = assumed ?? [...invariantsOf(ir).keys()];
  for (let facts = likely; ;) {
    const cells = gridOf(
      ir,
      facts.map(({ name }) => name),
    );
    const plan = { hypothesis: { facts, invariants }, instances, smallest: false };
    const findings = await survey(model, ir, cells.map(questionOf), plan, control);
    throwIfStopped(control);
    // A fact that could not be searched would hide counterexamples on trust.
    const broken = new Set(
      cells
        .filter((_, i) => findings[i].witness ?? findings[i].unfinished)
        .map((cell) => cell.invariant),
    );
    if (broken.size === 0) return facts;
    facts = facts.flatMap((fact) => (broken.has(fact.name) ? (fact.weaker ?? []) : [fact]));
  }
}
