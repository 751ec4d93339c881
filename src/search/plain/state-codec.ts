/** Converts between a state and the vector of its fields' ids. */
import type { State } from "../../graph/instance.js";
import { definedIdOf, idOf, ValueError, valueOf } from "../../runtime/intern.js";
import { showValue } from "../../runtime/show.js";
import type { Optionals } from "./load/type-analysis/model-types.js";

const ABSENT = -1;

export class StateCodec {
  /** Has each field as its own, so that even one named __proto__ can be assigned. */
  private readonly blank: State;
  /** The fields that a state may leave out. */
  private readonly optional: readonly string[];

  constructor(
    readonly fields: readonly string[],
    private readonly optionals: Optionals | null,
  ) {
    this.blank = Object.fromEntries(fields.map((name) => [name, null]));
    this.optional = optionals?.fields ?? [];
  }

  /** The state whose ids start at `from`. */
  decode(ids: ArrayLike<number>, from = 0): State {
    const { fields } = this;
    const state: Record<string, unknown> = { ...this.blank };
    for (let i = 0; i < fields.length; i++) state[fields[i]] = valueOf(ids[from + i]);
    for (const name of this.optional) if (state[name] === undefined) delete state[name];
    return Object.freeze(state);
  }

  /** Throws a ValueError if `state` is not a record of the model's fields. */
  encode(state: State): number[] {
    const { fields, optional } = this;
    if (typeof state !== "object" || state === null || Array.isArray(state) || !fields.length)
      throw new ValueError(`it yields ${showValue(state)}, but a state is a record with fields`);
    const ids = fields.map(() => ABSENT);
    for (const name in state) {
      const position = fields.indexOf(name);
      if (position < 0)
        throw new ValueError(`a state has the field ${name}, which the first initial state lacks`);
      ids[position] = this.fieldId(name, state[name]);
    }
    return ids.map((id, position) => {
      if (id !== ABSENT) return id;
      if (optional.includes(fields[position])) return idOf(undefined);
      throw new ValueError(`a state lacks the field ${fields[position]}`);
    });
  }

  private fieldId(name: string, value: unknown): number {
    const allowsUndefined = this.optionals && (value !== undefined || this.optional.includes(name));
    return allowsUndefined ? idOf(value) : definedIdOf(value);
  }
}
