/** Describes what the check of a rank found. A fault there is the rank's, and not the property's. */
import { commonPrefix, showRank } from "../graph/liveness/rank-order.js";
import { plural } from "../support/control.js";
import { groupedBy } from "../support/maps.js";
import type { Check, RankFault, RankResult, Report } from "./result.js";
import { applied, type ProblemText, stepLabel, viewTrace } from "./traces.js";

const MOST_UNITS = 8;

const LEAVES_GOAL = [
  "That step leaves the goal, so it must lower it.",
  "If it can recur until some fair step, no rank fits: add to the goal that the fair step has been taken.",
];

const EFFECTS = {
  lowers: "would lower it here, but other steps can keep the rank and put an end to that",
  keeps: "has a step that keeps the rank",
  disabled: "is not enabled",
} as const;

function fairNotes({ fair = [] }: RankFault): string[] {
  if (fair.length === 0) return ["  No rule is fair."];
  return groupedBy(fair, ({ effect }) => effect).map((group) => {
    const names = group.slice(0, MOST_UNITS).map(({ name }) => name);
    const more = group.length > MOST_UNITS ? ` and ${group.length - MOST_UNITS} more` : "";
    const subject = `${group.length > 1 ? "Each of " : ""}${names.join(", ")}${more}`;
    return `  ${subject} ${EFFECTS[group[0].effect]}.`;
  });
}

/** The headline, and then the notes. */
function wordsFor(subject: string, fault: RankFault, mustFall: boolean): [string, ...string[]] {
  const { kind, trace, before = [], after = [], reason = "" } = fault;
  const step = stepLabel(trace[trace.length - 1]);
  const where = step === null ? "in an initial state" : `after ${step}`;
  const change = `In the last step, the rank goes from ${showRank(before)} to ${showRank(after)}.`;
  const entry = before.length === 1 ? "it" : `entry ${commonPrefix(before, after) + 1}`;
  switch (kind) {
    case "higher":
      return [`the rank of ${subject} rises in a step of ${step}`, change];
    case "negative":
      return [
        `the rank of ${subject} falls further below 0 in a step of ${step}`,
        change,
        `That does not count as lower, since ${entry} was negative already and could fall for ever.`,
      ];
    case "same":
      return [
        `the rank of ${subject} does not fall in a step of ${step}`,
        `The rank is ${showRank(after)} before and after the last step.`,
        ...(mustFall ? ["Every step must lower it."] : LEAVES_GOAL),
      ];
    case "stalled":
      return [
        `nothing fair lowers the rank of ${subject} ${where}`,
        `The run waits here with the rank ${showRank(after)}.`,
        ...fairNotes(fault),
      ];
    case "pending":
      return [
        `pending is false for ${subject} ${where}`,
        "The run still waits for the goal here, so pending must be true.",
      ];
    case "invalid":
      return [`the rank of ${subject} cannot be evaluated ${where}`, reason];
  }
}

export function rankProblems(report: Report, { ranks = [] }: Check): ProblemText[] {
  return ranks.flatMap(({ property, fault }) => {
    if (!fault) return [];
    const { kind, place = null } = report.verdicts.find(({ name }) => name === property) ?? {};
    const [what, ...notes] = wordsFor(
      applied(property, fault.arguments),
      fault,
      kind === "terminates",
    );
    const length = plural(fault.trace.length, "state");
    return {
      rankOf: property,
      headline: `${what} (${length})`,
      place,
      runs: [viewTrace(report, fault.trace)],
      notes: [...notes, `This is a fault of the rank. It does not show that ${property} is false.`],
    };
  });
}

function remarkOn({ status, reason, buildsOn }: RankResult, { constrained }: Check): string {
  if (status === "unchecked") return `not checked, as ${reason}`;
  if (status === "sampled") return "kept by each step of these runs; explore checks the rest";
  const within = constrained ? " within the constraint" : "";
  return `right${within}${buildsOn ? `, given ${buildsOn.join(", ")}` : ""}`;
}

/** One line for the ranks that fared alike in the same instances. */
export function rankRemarks({ checks }: Report): string[] {
  const all = checks.flatMap((check) =>
    (check.ranks ?? [])
      .filter(({ fault }) => !fault)
      .map((rank) => ({ name: rank.property, text: remarkOn(rank, check), where: check.instance })),
  );
  const byRank = groupedBy(all, ({ name, text }) => JSON.stringify([name, text])).map((group) => ({
    name: group[0].name,
    text: `${group[0].text} (${group.map(({ where }) => where).join("; ")})`,
  }));
  return groupedBy(byRank, ({ text }) => text).map((group) => {
    const names = group.map(({ name }) => name).join(", ");
    const subject = group.length > 1 ? `ranks of ${names} are` : `rank of ${names} is`;
    return `The ${subject} ${group[0].text}.`;
  });
}
