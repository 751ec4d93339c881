/** Checks the progress properties, which forbid a deadlock, in the plain run. */
import type { State } from "../../graph/instance.js";
import { checkedOn } from "../../properties/core.js";
import type { TransitionSystem } from "./transition-system.js";

/**
 * Makes a test for the properties that a state breaks by being stuck. The test takes a state and
 * whether each of the instance's actions is enabled there, and gives the first of those `wanted`.
 */
export function stuckTest(
  system: TransitionSystem,
): (
  state: State,
  enabled: (action: number) => boolean,
  wanted?: (name: string) => boolean,
) => string | null {
  const { actions } = system;
  const demands = checkedOn("enabled", system.cases).map(({ name, unless, ignoring }) => ({
    name,
    unless,
    ways: [...actions.keys()].filter((action) => !ignoring.includes(actions[action].rule)),
  }));
  return (state, enabled, wanted) => {
    for (const { name, ways, unless } of demands)
      if (
        !ways.some(enabled) &&
        (wanted?.(name) ?? true) &&
        !(unless && system.holds(name, unless, state))
      )
        return name;
    return null;
  };
}

/** Whether a state breaks the progress property of this name. It runs the rules to find out. */
export function isStuck(system: TransitionSystem, name: string, state: State): boolean {
  const isEnabled = (action: number): boolean => system.reachedBy([action], state).length > 0;
  return stuckTest(system)(state, isEnabled, (other) => other === name) !== null;
}
