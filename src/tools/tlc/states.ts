/** Parses TLC's states and action names into the model's states and rule names. */
import type { Type } from "../../compiler/ir/types.js";
import { lookUp } from "../../compiler/targets/shared/names.js";
import type { State } from "../../graph/instance.js";
import { NoVerdictError } from "../../support/errors.js";
import type { Translation } from "../../compiler/targets/tla/context.js";
import { TextCache } from "./text-cache.js";
import { ValueReader } from "./values.js";

/** The prefix of each variable in a printed state: in a message, and in a DOT node's label. */
export const BULLET = { message: "/\\ ", label: "/\\\\ " } as const;

interface Slot {
  readonly field: string;
  readonly type: Type;
  readonly cache: TextCache;
}

export class StateReader {
  readonly values: ValueReader;
  private readonly slots = new Map<string, Slot>();
  private readonly rules: ReadonlyMap<string, string>;
  private readonly blank: State;

  constructor({ ir, names }: Translation) {
    this.values = new ValueReader(names);
    for (const { name, type } of ir.state.fields)
      this.slots.set(lookUp(names.variables, name), { field: name, type, cache: new TextCache() });
    this.rules = new Map([...names.rules].map(([own, tla]) => [tla, own]));
    this.blank = Object.fromEntries(ir.state.fields.map(({ name }) => [name, null]));
  }

  /** Parses a state: `/\ x = 1 /\ y = 2`, or `x = 1` if there is one variable. */
  state(text: string, bullet: string = BULLET.message): State {
    const state: Record<string, unknown> = { ...this.blank };
    const newLine = bullet === BULLET.label ? "\\n" : "\n";
    const parts = text.slice(text.startsWith(bullet) ? bullet.length : 0).split(newLine + bullet);
    for (const part of parts) {
      const equals = part.indexOf(" = ");
      const slot = this.slots.get(part.slice(0, equals));
      if (!slot || parts.length !== this.slots.size)
        throw new NoVerdictError(
          `TLC gave a state whose variables are not the model's (${[...this.slots.keys()].join(", ")})`,
        );
      const value = part.slice(equals + " = ".length);
      state[slot.field] = slot.cache.get(value, () => this.values.read(value, slot.type));
    }
    return Object.freeze(state);
  }

  /** The rule that an action's label names. The label may end with arguments or a position. */
  rule(label: string): string {
    const action = /^\w*/.exec(label)?.[0] ?? label;
    return this.rules.get(action) ?? action;
  }
}
