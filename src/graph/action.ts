import { showValue } from "../runtime/show.js";

/** What labels a step: a rule, and its argument if it is from `eachOf`. */
export interface Action {
  readonly rule: string;
  readonly argument?: unknown;
}

/** The argument of a step or an action, ready to be spread into another. */
export const argumentOf = <T>({ argument }: { readonly argument?: T }): { argument?: T } =>
  argument === undefined ? {} : { argument };

/** "Enter(2)", or just the name. */
export const showApplied = (name: string, values: readonly unknown[]): string =>
  values.length === 0 ? name : `${name}(${values.map(showValue).join(", ")})`;

export const showAction = ({ rule, argument }: Action): string =>
  showApplied(rule, argument === undefined ? [] : [argument]);

/** From a count for each action to one for each rule. */
export function countsByRule(
  rules: readonly string[],
  actions: readonly Action[],
  counts: ArrayLike<number>,
): Record<string, number> {
  const totals = new Map(rules.map((rule) => [rule, 0]));
  actions.forEach(({ rule }, i) => totals.set(rule, (totals.get(rule) ?? 0) + counts[i]));
  return Object.fromEntries(totals);
}
