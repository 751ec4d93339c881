/** Converts front-end types to IR types: replaces provisional types, and names declared ones. */
import type { Span } from "../../../support/source.js";
import {
  type DeclaredType,
  BIGINT,
  INT,
  isDeclared,
  mapParts,
  type RecordType,
  STRING,
  type Type,
  type UnionType,
} from "../../ir/types.js";
import type { Refusals } from "../source/refusals.js";
import { capitalised, formOf } from "../types/basic.js";
import { storageFault } from "../types/storable.js";

export function distinctName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}${number}`;
  taken.add(name);
  return name;
}

/** A name for an anonymous type. It depends only on the type, so that proofs can rely on it. */
function nameByParts(type: RecordType | UnionType): string {
  const parts =
    type.kind === "union"
      ? type.variants.map(({ tag }) => tag)
      : type.fields.map(({ name }) => name);
  const words = parts.slice(0, 3).map(capitalised);
  return words.join(type.kind === "union" ? "Or" : "") || "Fields";
}

export class FinalTypes {
  /** Maps each original declared type to its final version. */
  readonly all = new Map<Type, DeclaredType>();
  private readonly started = new Map<Type, DeclaredType>();
  private readonly names = new Set<string>();

  constructor(
    private readonly refusals: Refusals,
    private readonly position: () => Span,
  ) {}

  of(type: Type): Type {
    if (type.kind === "int") return type.form ? BIGINT : INT;
    if (!isDeclared(type)) return this.unnamed(type);
    if (type.kind === "enum" && !type.name) return STRING;
    const known = this.started.get(type);
    if (known) return known;
    const name = distinctName(
      type.kind === "enum" || type.name ? type.name : nameByParts(type),
      this.names,
    );
    if (type.kind === "record" && type.fields.length === 0)
      this.refusals.add(
        type.span,
        "unsupported-type",
        "a record needs a field",
        "Declare its type, or use null for a value with no parts.",
      );
    const result: DeclaredType = { ...type, name };
    // Registered before its parts, so that a recursive type finds its own copy.
    this.started.set(type, result);
    const parts = mapParts(result, (part) => this.of(part));
    this.all.set(type, Object.assign(result, parts));
    return result;
  }

  /** The elements and keys of the runtime's collections must be storable. */
  private unnamed(type: Type): Type {
    const isLocal = formOf(type) === "unordered";
    const held =
      type.kind === "set" ? [type.of] : type.kind === "map" && !isLocal ? [type.key] : [];
    for (const { code, message, hint } of held.flatMap((part) => storageFault(part) ?? []))
      this.refusals.add(this.position(), code, message, hint);
    const result = mapParts(type, (part) => this.of(part));
    if (isLocal) delete (result as { form?: unknown }).form;
    return result;
  }
}
