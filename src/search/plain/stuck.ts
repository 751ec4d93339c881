import type { State } from "../../graph/instance.js";
import type { TransitionSystem } from "./transition-system.js";

/**
 * Makes a test for the properties that a state breaks by being stuck. The test takes a state and
 * whether each of the instance's actions is enabled there, and gives the first of those `wanted`.
 */
export function stuckTest(
  machine: TransitionSystem,
): (
  state: State,
  enabled: (action: number) => boolean,
  wanted?: (name: string) => boolean,
) => string | null {
  const { actions } = machine;
  const demands = machine.cases.flatMap(({ name, property }) => {
    if (typeof property === "function") return [];
    const terminates = property.kind === "terminates";
    if (!terminates && property.kind !== "deadlockFree") return [];
    const ignored = terminates ? (property.ignoring ?? []) : [];
    const ways = [...actions.keys()].filter((action) => !ignored.includes(actions[action].rule));
    return [{ name, ways, excuse: terminates ? property.until : property.unless }];
  });
  return (state, enabled, wanted) => {
    for (const { name, ways, excuse } of demands)
      if (
        !ways.some(enabled) &&
        (wanted?.(name) ?? true) &&
        !(excuse && machine.holds(name, excuse, state))
      )
        return name;
    return null;
  };
}
