/** Describes each failure in a report as a headline, traces and notes, for all output formats. */
import { changesOf, showChange } from "../graph/changes.js";
import { plural } from "../support/control.js";
import { valueFromJson } from "../support/json-values.js";
import { groupedBy } from "../support/maps.js";
import { clipped } from "../support/printable.js";
import { BRIEF_WIDTH } from "./brief.js";
import { gridRemarks } from "./grid.js";
import { openCellProblems } from "./open-cells.js";
import { rankProblems, rankRemarks } from "./ranks.js";
import { rankCellWords } from "./rank-cells.js";
import type { Check, GraphDifference, GridCell, Place, Report, Step } from "./result.js";
import { isOutdated, theoremsOf, violationsOf } from "./result.js";
import {
  applied,
  cutProblem,
  type ProblemText,
  stepLabel,
  type Problem,
  rulePlace,
  viewTrace,
  type StepView,
  violationProblem,
} from "./traces.js";
import { unexplainedProblems } from "./unexplained.js";
import { checkTitle, placeText, showVerdicts, toolName } from "./wording.js";

const BRIEF_STEPS = 5;

const statesOf = (run: readonly Pick<Step, "state">[]): string =>
  JSON.stringify(run.map(({ state }) => state));

const propertyPlace = ({ verdicts }: Report, name: string): Place | null =>
  verdicts.find((property) => property.name === name)?.place ?? null;

function cellProblems(report: Report, cell: GridCell): ProblemText[] {
  const { invariant, rule, counterexample } = cell;
  if (!counterexample) return [];
  const { instance, before, choices, after, throws } = counterexample;
  const run = viewTrace(report, [
    ...(before ? [{ rule: null, state: before }] : []),
    ...(cell.anyState ? [] : [{ rule, choices, state: after }]),
  ]);
  if (before) run[0] = { ...run[0], title: "a state that satisfies every invariant and lemma" };
  const where = instance === "default" ? "" : ` (${instance})`;
  const place = rulePlace(report, rule) ?? propertyPlace(report, invariant);
  if (cell.premise) {
    const words = rankCellWords(cell, counterexample, applied(invariant, counterexample.arguments));
    return [{ headline: words.headline + where, place, runs: [run], notes: words.notes }];
  }
  const notes = [
    throws === undefined ? `Now ${invariant} is false.` : `Now ${invariant} throws: ${throws}`,
    ...(before
      ? [
          "If no run reaches state 1, add a lemma that rules it out. If one does, this is a violation.",
        ]
      : []),
  ];
  return [
    {
      // Only a counterexample in an initial state shows that the property itself is false.
      ...(!before && { property: invariant }),
      headline: `${rule === null ? "an initial state breaks" : `${rule} does not keep`} ${invariant}${where}`,
      place,
      runs: [run],
      notes,
    },
  ];
}

function differenceHeadline(difference: GraphDifference, tool: string): string {
  const { kind, onlyIn, otherRule, fields } = difference;
  const rule = stepLabel(difference);
  const [has, lacks] = onlyIn === "explorer" ? ["the explorer", tool] : [tool, "the explorer"];
  if (otherRule !== null) return `a step that ${has} calls ${rule} is ${otherRule} in ${lacks}`;
  const thing =
    kind === "transition" ? `a step of ${rule}` : kind === "state" ? "a state" : "an initial state";
  return fields.length > 0
    ? `${thing} differs in ${fields.map(({ field }) => field).join(", ")}`
    : `${has} has ${thing} that ${lacks} lacks`;
}

function differenceProblem(
  report: Report,
  check: Check,
  all: readonly GraphDifference[],
): ProblemText {
  const [first] = all;
  const { kind, path, rule, argument, choices, state, fields } = first;
  const tool = toolName(check.tool).replace(/^[a-z]/, "the $&");
  const run =
    kind === "state" && path.length > 0 ? path : [...path, { rule, argument, choices, state }];
  const shown = viewTrace(report, run);
  const side = first.onlyIn === "explorer" ? "the explorer" : tool;
  const last = shown[shown.length - 1];
  const title = kind === "state" && path.length === 0 ? "state" : last.title;
  shown[shown.length - 1] = { ...last, title: `${title}, only in ${side}` };
  const changes = fields.flatMap(({ field, explorer, other }) =>
    changesOf(valueFromJson(explorer), valueFromJson(other), field),
  );
  const headline = differenceHeadline(first, tool);
  const others = new Set(all.map((difference) => differenceHeadline(difference, tool)));
  others.delete(headline);
  const size = (states = 0, transitions = 0): string =>
    `${plural(states, "state")} and ${plural(transitions, "transition")}`;
  const notes = [
    ...(changes.length > 0 ? [`From the explorer's state to that of ${tool}:`] : []),
    ...changes.map((change) => `  ${showChange(change)}`),
    ...[...others].map((other) => `Also, ${other}.`),
  ];
  if (check.otherStates !== undefined)
    notes.push(
      `The explorer has ${size(check.states, check.transitions)}; ` +
        `${tool} has ${size(check.otherStates, check.otherTransitions)}.`,
    );
  return { headline, place: rulePlace(report, rule), runs: [shown], notes };
}

function plain(headline: string, detail = "", place: Place | null = null): ProblemText {
  return { headline, place, runs: [], notes: detail === "" ? [] : detail.split("\n") };
}

function otherProblems(report: Report, check: Check): ProblemText[] {
  const { differences = [], claims = [], files = [] } = check;
  if (check.status === "no-verdict") {
    if (check.undecided) return check.undecided.map((cut) => cutProblem(report, cut));
    const [first, ...rest] = (check.reason ?? "").split("\n");
    return [plain(`no verdict: ${first}`, rest.join("\n"))];
  }
  // One broken lemma fails every theorem that rests on it; its error is shown once.
  const failed = theoremsOf(check).filter(({ status }) => status === "failed");
  const failures = groupedBy(failed, ({ detail }) => detail).map((group) => {
    const names = group.map(({ name }) => name);
    const place = propertyPlace(report, names[0]);
    return plain(`the proof fails for ${names.join(", ")}`, group[0].detail, place);
  });
  // A claim's witness is often the run to the first difference, which is shown already.
  const shown = differences.slice(0, 1).map(({ path, state }) => [...path, { state }]);
  const isShown = (trace: readonly Step[]): boolean =>
    shown.some((run) => statesOf(run) === statesOf(trace));
  return [
    ...violationsOf(check).map((violation) => violationProblem(report, violation)),
    ...(check.status === "failed" ? (check.undecided ?? []) : []).map((cut) =>
      cutProblem(report, cut),
    ),
    ...(check.disagreements ?? []).map(({ property, verdicts, detail }) => ({
      ...plain(
        `the tools disagree on ${property} (${showVerdicts(verdicts)})`,
        detail,
        propertyPlace(report, property),
      ),
      property,
    })),
    ...(differences.length > 0 ? [differenceProblem(report, check, differences)] : []),
    ...claims
      .filter(({ holds }) => !holds)
      .map(({ name, detail, witnesses }) => ({
        ...plain(`${name} fails`, detail),
        runs: witnesses.filter((trace) => !isShown(trace)).map((trace) => viewTrace(report, trace)),
      })),
    ...failures,
    ...files
      .filter(isOutdated)
      .map(({ path, status }) => plain(`${path} is ${status}; run stdform generate`)),
  ];
}

/** The problems of one check, or of them all. */
export function problemsOf(report: Report, checks = report.checks): Problem[] {
  return checks.flatMap((check) =>
    [
      ...(check.cells ?? []).flatMap((cell) => cellProblems(report, cell)),
      ...unexplainedProblems(report, check),
      ...otherProblems(report, check),
      ...rankProblems(report, check),
      ...openCellProblems(check.openCells ?? []),
    ].map((found) => ({ check, ...found })),
  );
}

/** Removes duplicate problems, which other tools and instances often report again. */
export function distinctProblems(report: Report): Problem[] {
  const key = ({ property, rankOf, check, headline, runs, notes }: Problem): string => {
    if (rankOf !== undefined) return `rank ${rankOf}`;
    if (runs.length === 0) return headline + notes;
    return property === undefined ? `${check.tool} ${headline}` : `${check.status} ${property}`;
  };
  return groupedBy(problemsOf(report), key).map(([first]) => first);
}

export function problemTitle({ check, headline }: Problem): string {
  return `${checkTitle(check)}: ${headline}`;
}

/** Renders a problem's runs and notes as lines. `style` formats text, step titles and places. */
export function problemLines(
  { lead = [], runs, isBrief, notes }: Problem,
  style = { text: (t: string) => t, title: (t: string) => t, place: (t: string) => t },
): string[] {
  const stepLines = ({ title, place, changes }: StepView, index: number): string[] => {
    const all = changes.map(showChange);
    const shown = isBrief && all.length > 0 ? [clipped(all.join("; "), BRIEF_WIDTH)] : all;
    return [
      `${String(index + 1).padStart(3)}. ${style.title(isBrief ? clipped(title) : title)}` +
        (place ? `  ${style.place(placeText(place))}` : ""),
      ...shown.map((change) => `       ${style.text(change)}`),
    ];
  };
  const runLines = (run: readonly StepView[]): string[] => {
    if (!isBrief) return run.flatMap(stepLines);
    const steps = run.slice(1).slice(-BRIEF_STEPS);
    return [...(run.length > 1 + steps.length ? ["     …"] : []), ...steps.flatMap(stepLines)];
  };
  return [
    ...lead.map((line) => line && `  ${style.text(line)}`),
    ...runs.flatMap((run, i) => [...(runs.length > 1 ? [`  Run ${i + 1}`] : []), ...runLines(run)]),
    ...notes.map((note) => `  ${style.text(note)}`),
  ];
}

function automaticRemarks({ automatic, stopped }: Check): string[] {
  if (!automatic?.closed) return [];
  const { closed, open, searched } = automatic;
  const counts = `${plural(closed, "cell")} closed${open > 0 ? `, ${open} open` : ""}`;
  const how = searched > 0 ? `${plural(searched, "cell")} searched` : "all replayed";
  return [`Automatic proofs: ${counts}${stopped ? " when the run was stopped" : `; ${how}`}.`];
}

/** Remarks other than failures, such as why a check did not run and which claims hold. */
export function remarksOf(report: Report): string[] {
  const { checks, notes, verdicts } = report;
  const isViolated = (name: string): boolean =>
    verdicts.some((one) => one.name === name && one.verdict === "violated");
  const remarks = checks.flatMap((check) => [
    ...(check.status === "not-run" ? [`${toolName(check.tool)} did not run: ${check.reason}`] : []),
    ...(check.claims ?? [])
      .filter(({ holds }) => holds && (check.status === "failed" || checks.length <= 2))
      .map(({ name, detail, sampled }) =>
        sampled
          ? `${checkTitle(check)}: no fault found in ${detail}; the other states were not tested`
          : `${checkTitle(check)}: ${name} holds: ${detail}`,
      ),
    ...(check.obstacle
      ? [`${checkTitle(check)} left the other properties without a verdict: ${check.obstacle}`]
      : []),
    ...automaticRemarks(check),
    ...theoremsOf(check)
      .filter(({ name, status, detail }) => status === "unproved" && detail && !isViolated(name))
      .map(({ name, detail }) => `${name} is unproved: ${detail}`),
  ]);
  return [...new Set(remarks), ...rankRemarks(report), ...gridRemarks(report), ...notes];
}
