/** Prints values as TLA+ with common subterms shared: each distinct part is defined once. */
import type { Type } from "../../compiler/ir/types.js";
import { idOf } from "../../runtime/intern.js";
import { render } from "../../compiler/targets/shared/layout.js";
import type { NameScope } from "../../compiler/targets/shared/names.js";
import type { Translation } from "../../compiler/targets/tla/context.js";
import { atom } from "../../compiler/targets/tla/syntax.js";
import { printValue } from "../../compiler/targets/tla/values.js";
import { getOrInsert } from "../../support/maps.js";

/** Texts up to this length are repeated, since a definition costs TLC's parser more. */
const INLINE_LENGTH = 24;

export class SharedValues {
  /** The definitions of the shared values, each before its uses. */
  readonly definitions: string[] = [];
  private readonly texts = new Map<Type, Map<number, string>>();

  constructor(
    private readonly model: Translation,
    private readonly scope: NameScope,
  ) {}

  text(value: unknown, type: Type): string {
    const known = getOrInsert(this.texts, type, () => new Map<number, string>());
    return getOrInsert(known, idOf(value), () => this.define(value, type));
  }

  private define(value: unknown, type: Type): string {
    const term = printValue(value, type, this.model, (part, partType) =>
      atom(this.text(part, partType)),
    );
    const text = render(term.doc, Infinity);
    if (text.length <= INLINE_LENGTH) return text.includes(":>") ? `(${text})` : text;
    const name = this.scope.claim("v");
    this.definitions.push(`${name} == ${text}`);
    return name;
  }
}
