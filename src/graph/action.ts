/** The labels of transitions and steps, and how they are written. */
import { showValue } from "../runtime/show.js";

/** A transition's label: a rule, and its argument if the rule is from `eachOf`. */
export interface Action {
  readonly rule: string;
  readonly argument?: unknown;
}

/** The variables of the loops around a step's `yield`, by name. The graph does not store them. */
export type Choices = Readonly<Record<string, unknown>>;

/** The argument of a step or an action, ready to be spread into another. */
export const argumentOf = <T>({ argument }: { readonly argument?: T }): { argument?: T } =>
  argument === undefined ? {} : { argument };

/** "Enter(2)", or just the name. */
export const showApplied = (name: string, values: readonly unknown[]): string =>
  values.length === 0 ? name : `${name}(${values.map(showValue).join(", ")})`;

export const showAction = ({ rule, argument }: Action): string =>
  showApplied(rule, argument === undefined ? [] : [argument]);

const SHOWN_CHOICES = 12;
const SHOWN_VALUE_LENGTH = 60;

function showChoice([name, value]: [string, unknown]): string {
  const text = showValue(value);
  if (text.length <= SHOWN_VALUE_LENGTH) return `${name}: ${text}`;
  // The cut must not split a surrogate pair.
  return `${name}: ${text.slice(0, SHOWN_VALUE_LENGTH - 1).replace(/\p{Cs}$/u, "")}…`;
}

/** `Commit(worker: "pod-a", held: 2)`, cut short if it is long. With no choices, the action. */
export function showStep(step: Action & { readonly choices?: Choices }): string {
  const choices = Object.entries(step.choices ?? {});
  if (choices.length === 0) return showAction(step);
  const shown = choices.slice(0, SHOWN_CHOICES).map(showChoice);
  return `${step.rule}(${shown.join(", ")}${choices.length > SHOWN_CHOICES ? ", …" : ""})`;
}

/** Sums the counts of the actions by rule. */
export function countsByRule(
  rules: readonly string[],
  actions: readonly Action[],
  counts: ArrayLike<number>,
): Record<string, number> {
  const totals = new Map(rules.map((rule) => [rule, 0]));
  actions.forEach(({ rule }, i) => totals.set(rule, (totals.get(rule) ?? 0) + counts[i]));
  return Object.fromEntries(totals);
}
