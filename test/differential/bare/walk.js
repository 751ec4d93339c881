/**
 * A naive search that writes down what a model does in each state. Node runs this file as it
 * stands, so it is JavaScript and imports nothing.
 */

/** The key under which a behaviour has the initial states. */
export const START = "start";

/** A value as text. Two values have the same text just if they have the same contents. */
export function keyOf(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${Array.from(value, keyOf)}]`;
  if (Symbol.iterator in value) {
    const kind = Object.keys(value.toJSON?.() ?? { "#native": 0 })[0];
    return `${kind}(${Array.from(value, keyOf).sort()})`;
  }
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${keyOf(field)}`).sort()}}`;
}

/** @param {{ rule: string, argument?: unknown }} action */
export const labelOf = ({ rule, argument }) =>
  argument === undefined ? rule : `${rule}(${keyOf(argument)})`;

/**
 * Gives a `Behaviour` (see ../behaviour.ts) of a `System`. A state in which anything throws is not
 * expanded. Past `limit` states, the rest are left out.
 */
export function walk(system, limit) {
  const behaviour = new Map();
  const states = new Map([[START, null]]);
  for (const [key, state] of states) {
    if (behaviour.size > limit) break;
    try {
      const broken = state ? system.broken(state).map((name) => `breaks ${name}`) : [];
      const steps = system.steps(state).map(([label, next]) => [label, next, keyOf(next)]);
      for (const [, next, to] of steps)
        for (const name of to === key ? [] : system.brokenByStep(state, next))
          broken.push(`the step to ${to} breaks ${name}`);
      behaviour.set(key, { steps: steps.map(([label, , to]) => `${label} -> ${to}`), broken });
      for (const [, next, to] of steps) if (!states.has(to)) states.set(to, next);
    } catch (error) {
      behaviour.set(key, system.failure(error));
    }
  }
  return behaviour;
}
