/**
 * Interns a model's enum, record and union types, so that structurally equal TypeScript types
 * become one IR type with one name.
 */
import { getOrInsert, serialNumber } from "../../../support/maps.js";
import {
  componentTypes,
  type DeclaredType,
  type EnumType,
  type Field,
  isDeclared,
  mapParts,
  type Named,
  type RecordType,
  type Type,
  type UnionType,
  type Variant,
} from "../../ir/types.js";
import type { Span } from "../../../support/source.js";
import { mayBeUndefined, representationOf } from "./basic.js";
import { isSubtype } from "./subtyping.js";
import { TYPEOF } from "../../ir/untagged.js";

/** Keys for the index of named types. A type's first key is among the keys of its supertypes. */
function indexKeysOf(type: DeclaredType): string[] {
  if (type.kind === "enum") return type.members.map((member) => JSON.stringify(member));
  const names = (fields: readonly Field[], ...more: string[]): string =>
    JSON.stringify([...fields.map((field) => field.name), ...more].sort());
  if (type.kind === "record") return [names(type.fields)];
  return type.variants.map((variant) => names(variant.fields, type.discriminant));
}

/** The interned types. An anonymous type has the empty string as its name. */
export class TypeTable {
  private readonly byShape = new Map<string, DeclaredType>();
  private readonly guessed = new Set<DeclaredType>();
  private readonly ids = new Map<Type, number>();
  private readonly namedByKey = new Map<string, DeclaredType[]>();

  /** A key that is equal for two types iff they are identical. */
  keyOf(type: Type): string {
    const parts = isDeclared(type) ? [] : componentTypes(type);
    if (parts.length > 0)
      return `${type.kind}${representationOf(type)}(${parts.map((part) => this.keyOf(part)).join()})`;
    return String(serialNumber(this.ids, type));
  }

  enumOf(members: readonly string[], span: Span): EnumType {
    const distinct = [...new Set(members)];
    return this.intern(distinct.toSorted(), { kind: "enum", name: "", span, members: distinct });
  }

  recordOf(fields: readonly Field[], span: Span): RecordType {
    return this.intern(this.fieldKeys(fields), { kind: "record", name: "", span, fields });
  }

  unionOf(discriminant: string, variants: readonly Variant[], span: Span): UnionType {
    const shape = variants.map(({ tag, fields }) => JSON.stringify([tag, this.fieldKeys(fields)]));
    const type: UnionType = { kind: "union", name: "", span, discriminant, variants };
    return this.intern([discriminant, shape.sort()], type);
  }

  untaggedOf(variants: readonly Variant[], span: Span): UnionType {
    const shape = variants.map(({ tag, fields }) => [tag, this.fieldKeys(fields)]);
    const type: UnionType = { kind: "union", name: "", span, discriminant: TYPEOF, variants };
    return this.intern([null, shape], { ...type, untagged: true });
  }

  /** Makes `placeholder` the interned object for `type`, whose parts already refer to it. */
  fillPlaceholder(placeholder: DeclaredType, type: DeclaredType): void {
    Object.assign(placeholder, type);
    for (const [key, one] of this.byShape) if (one === type) this.byShape.set(key, placeholder);
  }

  /** Names `type`, unless it has a name already. A declared name replaces one that was guessed. */
  assignName(type: DeclaredType, named: Named, isGuess = false): void {
    const isNew = !type.name;
    if (isNew || (!isGuess && this.guessed.delete(type))) Object.assign(type, named);
    if (!isNew) return;
    if (isGuess) this.guessed.add(type);
    for (const key of new Set(indexKeysOf(type)))
      getOrInsert(this.namedByKey, key, () => []).push(type);
  }

  /** The named supertypes of `type`, those with the fewest optional fields first. */
  namedSupertypes(type: DeclaredType): DeclaredType[] {
    const candidates = this.namedByKey.get(indexKeysOf(type)[0]) ?? [];
    // A record whose fields are all optional describes a patch, so values are not widened to it.
    const gapsIn = (one: DeclaredType): number =>
      one.kind === "record"
        ? one.fields.filter((field) => mayBeUndefined(field.type)).length / one.fields.length
        : 0;
    return candidates
      .filter((candidate) => gapsIn(candidate) < 1 && isSubtype(type, candidate))
      .sort((a, b) => gapsIn(a) - gapsIn(b));
  }

  /** Widens `type` to the model's named types where they fit, which saves types and coercions. */
  toNamed(type: Type): Type {
    if (!isDeclared(type)) return mapParts(type, (part) => this.toNamed(part));
    if (type.name) return type;
    const candidates = this.namedSupertypes(type);
    return candidates.find((candidate) => candidate.kind === "union") ?? candidates[0] ?? type;
  }

  /** The type of a union's discriminant. */
  tagType(union: UnionType): Type {
    return this.enumOf(
      union.variants.map((variant) => variant.tag),
      union.span,
    );
  }

  private fieldKeys(fields: readonly Field[]): string[] {
    return fields.map(({ name, type }) => `${this.keyOf(type)}:${name}`).sort();
  }

  private intern<T extends DeclaredType>(shape: unknown, type: T): T {
    const key = type.kind + JSON.stringify(shape);
    return getOrInsert(this.byShape, key, () => type) as T;
  }
}
