/** Looks for steps that a log may have left out, and that would explain the line at which it fails. */
import type { State } from "../graph/instance.js";
import type { TransitionSystem } from "../search/plain/transition-system.js";
import { plural } from "../support/control.js";
import { Moves } from "./validate/moves.js";
import { runTo } from "./validate/node.js";
import type { LogStep } from "./validate/types.js";
import { Window } from "./validate/window.js";

/** What one attempt may visit. */
const MOST_STATES = 1_000;

export interface LogRules {
  readonly hidden: readonly string[];
  /** The rules of the lines that have been read. */
  readonly named: ReadonlySet<string>;
}

/** The sets of rules to try hiding: each that is neither named nor hidden, and then all of those. */
export function rulesToTry(system: TransitionSystem, { hidden, named }: LogRules): string[][] {
  const unseen = system.instance.rules.filter((rule) => !named.has(rule) && !hidden.includes(rule));
  return [...unseen.map((rule) => [rule]), ...(unseen.length > 1 ? [unseen] : [])];
}

/** Advice to hide some of `more` too, if a short search then gets from `state` past `step`. */
export function adviceToHide(
  system: TransitionSystem,
  state: State,
  step: LogStep,
  hidden: readonly string[],
  more: readonly string[],
): string | null {
  const start = { state, parent: null, action: null, line: null, place: 0, hidden: 0, fault: null };
  const window = new Window(new Moves(system, [...hidden, ...more]), start);
  window.read(step);
  while (window.front === 0) if (window.made > MOST_STATES || !window.advance()) return null;
  const [end] = window.at(1).nodes;
  const before = runTo(end).trace.slice(0, -1);
  const taken = more.filter((rule) => before.some((one) => one.rule === rule));
  if (taken.length === 0) return null;
  return (
    `${plural(end.hidden, "unlogged step")} would explain this line. If the system does not log ` +
    `${taken.join(" or ")}, try --hidden ${[...hidden, ...taken].join()}`
  );
}
