import type { State } from "../../graph/instance.js";
import type { Machine } from "./machine.js";

/**
 * Makes a test for the properties that a state breaks by being stuck. The test takes a state and
 * whether each of the instance's rules is enabled there, and gives the property or null.
 */
export function stuckTest(
  machine: Machine,
): (state: State, enabled: (rule: number) => boolean) => string | null {
  const { rules } = machine.instance;
  const demands = machine.properties.flatMap(([name, property]) => {
    if (typeof property === "function" || "goal" in property) return [];
    const terminates = property.kind === "terminates";
    const ignored = terminates ? (property.ignoring ?? []) : [];
    const ways = [...rules.keys()].filter((rule) => !ignored.includes(rules[rule]));
    return [{ name, ways, excuse: terminates ? property.until : property.unless }];
  });
  return (state, enabled) => {
    for (const { name, ways, excuse } of demands)
      if (!ways.some(enabled) && !(excuse && machine.holds(name, excuse, state))) return name;
    return null;
  };
}
