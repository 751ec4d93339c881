/** Turns a state into the ids of its fields, and back. */
import { compileFunction } from "node:vm";
import type { State } from "../../graph/instance.js";
import { definedIdOf, idOf, ValueError, valueOf } from "../../runtime/intern.js";
import { showValue } from "../../runtime/show.js";
import type { Gaps } from "./load/type-analysis/model-types.js";
import { setTwin } from "./load/thawed.js";

type Builder = (ids: Int32Array, from: number) => Record<string, unknown>;

/** A literal is many times as fast as a loop over names. Only a plain word stands in its text. */
function builderOf(fields: readonly string[]): Builder {
  const parts = fields.map((name, i) => {
    const key = /^[a-z]\w*$/i.test(name) ? name : `[fields[${i}]]`;
    return `${key}: valueOf(ids[from + ${i}])`;
  });
  const make = compileFunction(`return (ids, from) => ({ ${parts.join(", ")} });`, [
    "fields",
    "valueOf",
  ]);
  return make(fields, valueOf) as Builder;
}

export class StateCodec {
  private readonly build: Builder;
  private readonly optional: readonly string[];
  /** The fields of the last source, and their ids. A step changes few of them. */
  private readonly values: unknown[];
  private readonly ids: Int32Array;

  constructor(
    readonly fields: readonly string[],
    private readonly gaps: Gaps | null,
  ) {
    this.build = builderOf(fields);
    this.optional = gaps?.fields ?? [];
    this.values = fields.map(() => null);
    this.ids = new Int32Array(fields.length).fill(idOf(null));
  }

  decode(ids: Int32Array, from: number): State {
    return Object.freeze(this.unfrozen(ids, from));
  }

  /** As `decode`, for a state whose steps are about to be taken. */
  decodeSource(ids: Int32Array, from: number): State {
    const state = this.decode(ids, from);
    setTwin(state, this.unfrozen(ids, from));
    for (let place = 0; place < this.values.length; place++)
      this.values[place] = valueOf((this.ids[place] = ids[from + place]));
    return state;
  }

  /** Throws a ValueError if `state` is not a record of the model's fields. */
  encode(state: State, ids: Int32Array): void {
    const { fields } = this;
    if (typeof state !== "object" || state === null || Array.isArray(state) || !fields.length)
      throw new ValueError(`it yields ${showValue(state)}, but a state is a record with fields`);
    let count = 0;
    for (const name in state) {
      const place = fields[count] === name ? count : fields.indexOf(name);
      if (place < 0)
        throw new ValueError(`a state has the field ${name}, which the first initial state lacks`);
      ids[place] = this.fieldId(place, state[name]);
      count++;
    }
    if (count === fields.length) return;
    const given = Object.keys(state);
    fields.forEach((name, place) => {
      if (given.includes(name)) return;
      if (!this.optional.includes(name)) throw new ValueError(`a state lacks the field ${name}`);
      ids[place] = idOf(undefined);
    });
  }

  private fieldId(place: number, value: unknown): number {
    if (Object.is(value, this.values[place])) return this.ids[place];
    const mayLack =
      this.gaps && (value !== undefined || this.optional.includes(this.fields[place]));
    return mayLack ? idOf(value) : definedIdOf(value);
  }

  private unfrozen(ids: Int32Array, from: number): Record<string, unknown> {
    const { optional } = this;
    const state = this.build(ids, from);
    for (let i = 0; i < optional.length; i++)
      if (state[optional[i]] === undefined) delete state[optional[i]];
    return state;
  }
}
