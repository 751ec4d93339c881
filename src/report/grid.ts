/**
 * Shows where `stdform induct` found counterexamples to induction, as a table of rules by
 * invariants, with remarks on what the search covered.
 */
import { groupedBy } from "../support/maps.js";
import type { GridCell, Report } from "./result.js";
import type { TableCell, TextTable } from "./wording.js";

const WORDS: Record<GridCell["status"], TableCell> = {
  broken: { text: "broken", status: "failed" },
  "none-found": { text: "none found" },
  unfinished: { text: "unfinished", status: "no-verdict" },
};

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** The cells of the `induct` check. Other checks may hold only a part of the grid. */
const gridOf = ({ checks }: Report): GridCell[] =>
  checks.flatMap(({ kind, cells = [] }) => (kind === "induction" ? cells : []));

export function cellName({ invariant, rule, premise, helper, anyState }: GridCell): string {
  const where = anyState
    ? "in any state"
    : rule === null
      ? "in the initial states"
      : `under ${rule}`;
  return `${invariant} ${where}${premise ? ` (${premise}${helper ? `: ${helper}` : ""})` : ""}`;
}

/** A rule, or one of two symbols, which no rule's name can equal. */
const INITIALLY = Symbol("initial states");
const ANY_STATE = Symbol("any state");
const rowOf = ({ rule, anyState }: GridCell): string | symbol =>
  rule ?? (anyState ? ANY_STATE : INITIALLY);

/** A rank has several cells in one place of the table, which shows the worst. */
const WORST_FIRST = ["broken", "unfinished", "none-found"] as const;

/** The widest that a table may be, in characters; a wider grid is split by its columns. */
const MAX_WIDTH = 100;

/** The grid as tables, with a row for each rule and a column for each invariant. */
export function gridTables(report: Report): TextTable[] {
  const cells = gridOf(report);
  const place = (row: string | symbol): number =>
    Number(row === ANY_STATE) - Number(row === INITIALLY);
  const rules = distinct(cells.map(rowOf)).sort((a, b) => place(a) - place(b));
  const titles = rules.map((row) => (typeof row === "string" ? row : (row.description as string)));
  const margin = titles.reduce((most, title) => Math.max(most, title.length + 2), 0);
  const groups: string[][] = [];
  let width = Infinity;
  for (const invariant of distinct(cells.map((cell) => cell.invariant))) {
    const needed = Math.max(invariant.length, 12) + 3;
    if (width + needed > MAX_WIDTH) width = (groups.push([]), margin);
    width += needed;
    groups[groups.length - 1].push(invariant);
  }
  const columns = new Map(
    groupedBy(cells, ({ invariant }) => invariant).map((own) => [own[0].invariant, own]),
  );
  const wordsAt = (invariant: string, row: string | symbol): TableCell => {
    const here = (columns.get(invariant) ?? []).filter((cell) => rowOf(cell) === row);
    const worst = WORST_FIRST.find((status) => here.some((cell) => cell.status === status));
    return worst ? WORDS[worst] : { text: "" };
  };
  return groups.map((invariants) => ({
    head: ["step", ...invariants],
    rows: rules.map((rule, i) => [
      { text: titles[i] },
      ...invariants.map((invariant) => wordsAt(invariant, rule)),
    ]),
  }));
}

export function gridRemarks(report: Report): string[] {
  const blank = gridOf(report).filter(({ status }) => status === "none-found");
  if (blank.length === 0) return [];
  const searched = distinct(blank.flatMap(({ instances }) => instances));
  const varied = blank.flatMap(({ rule, invariant, varied = [] }) =>
    varied.map((one) => ({ rule: rule ?? invariant, ...one })),
  );
  return [
    `"None found" is no proof. It speaks of small states of these instances: ${searched.join("; ")}.`,
    ...groupedBy(varied, ({ reason }) => reason).map((some) => {
      const rules = distinct(some.map(({ rule }) => rule)).join(", ");
      const instances = distinct(some.map(({ instance }) => instance)).join("; ");
      return (
        `The solver cannot take cells of ${rules} for ${instances}, as ${some[0].reason}. ` +
        "There, reachable states were only varied at random, which misses more."
      );
    }),
  ];
}
