/** V8 takes eight times as long to spread an object that is frozen, and nearly every step spreads its state. */

const source: { frozen: unknown; twin: unknown } = { frozen: null, twin: null };

/** `twin` has the same fields, and nothing else may refer to it. */
export function setTwin(frozen: object, twin: object): void {
  source.frozen = frozen;
  source.twin = twin;
}

/** Only for what is about to be spread, so a model never holds the twin. */
export const thawed = (value: unknown): unknown => (value === source.frozen ? source.twin : value);
