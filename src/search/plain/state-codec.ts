/** Converts between a state and the vector of its fields' ids. */
import type { State } from "../../graph/instance.js";
import { definedIdOf, idOf, ValueError, valueOf } from "../../runtime/intern.js";
import { showValue } from "../../runtime/show.js";
import type { Optionals } from "./load/type-analysis/model-types.js";

const ABSENT = -1;

export class StateCodec {
  /** The fields that a state may leave out. */
  private readonly optional: readonly string[];

  constructor(
    readonly fields: readonly string[],
    private readonly optionals: Optionals | null,
  ) {
    this.optional = optionals?.fields ?? [];
  }

  /** The state whose ids start at `from`. */
  decode(ids: ArrayLike<number>, from = 0): State {
    const { fields, optional } = this;
    // Copying a blank state would give each frozen copy its own hidden class in V8.
    let state: Record<string, unknown> = {};
    for (let i = 0; i < fields.length; i++) {
      const name = fields[i];
      const value = valueOf(ids[from + i]);
      if (value === undefined && optional.includes(name)) continue;
      // An assignment to this name would set the prototype.
      if (name === "__proto__") state = { ...state, [name]: value };
      else state[name] = value;
    }
    return Object.freeze(state);
  }

  /** Throws a ValueError if `state` is not a record of the model's fields. */
  encode(state: State): number[] {
    const { fields, optional } = this;
    if (typeof state !== "object" || state === null || Array.isArray(state) || !fields.length)
      throw new ValueError(`it yields ${showValue(state)}, but a state is a record with fields`);
    const ids = fields.map(() => ABSENT);
    let position = -1;
    for (const name in state) {
      // The fields mostly come in order.
      if (fields[++position] !== name) position = fields.indexOf(name);
      if (position < 0)
        throw new ValueError(`a state has the field ${name}, which the first initial state lacks`);
      ids[position] = this.fieldId(name, state[name]);
    }
    for (let i = 0; i < ids.length; i++) {
      if (ids[i] !== ABSENT) continue;
      if (!optional.includes(fields[i]))
        throw new ValueError(`a state lacks the field ${fields[i]}`);
      ids[i] = idOf(undefined);
    }
    return ids;
  }

  private fieldId(name: string, value: unknown): number {
    const allowsUndefined = this.optionals && (value !== undefined || this.optional.includes(name));
    return allowsUndefined ? idOf(value) : definedIdOf(value);
  }
}
