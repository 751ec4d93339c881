/** Translates the types of TypeScript's checker to IR types. */
import { ts } from "ts-morph";
import { serialNumber } from "../../../support/maps.js";
import {
  BIGINT,
  BOOL,
  type Field,
  INT,
  isDeclared,
  type Named,
  type RecordType,
  seqType,
  setType,
  STRING,
  type Type,
} from "../../ir/types.js";
import { isCallable, someMember, typeNameAt } from "../source/checker.js";
import { MAX_TYPE_DEPTH } from "../source/limits.js";
import { STORED_FUNCTION } from "../source/mistakes.js";
import { isInModel, isRuntimeFile } from "../source/program.js";
import { AlreadyRefused, type Refusals, refuse, Refused } from "../source/refusals.js";
import { rewriteOfClass } from "../source/rewrites.js";
import { findAll, namedAt, spanOf } from "../source/syntax.js";
import {
  capitalised,
  isComparable,
  isStructure,
  mapType,
  mayBeUndefined,
  NEVER,
  optionType,
  orUndefined,
  REFUSED,
  withoutNull,
} from "./basic.js";
import { join, joinMixed, unite } from "./join.js";
import { RecursiveTypes } from "./recursive.js";
import type { TypeTable } from "./table.js";
import { unlessThrows } from "../../../support/errors.js";

/** The type argument for each type parameter, in one instantiation of a generic function. */
export type TypeArguments = ReadonlyMap<ts.Type, Type>;

export const NO_TYPE_ARGUMENTS: TypeArguments = new Map();

/** Thrown when a type depends on a type parameter whose argument is unknown. */
export class OpenType extends Refused {}

interface Site {
  /** Where the type is written or used. */
  readonly at: ts.Node;
  readonly typeArguments: TypeArguments;
  /** A name for the type, should it be anonymous. */
  readonly hint?: Named;
  /** Whether the type is being read as a member of a union. */
  readonly inUnion?: boolean;
}

const VALUE_TYPES =
  "Use booleans, integers, strings, records, tuples, arrays, sets, maps, bags, or unions of these.";

const isNamedType = (node: ts.Node): node is ts.InterfaceDeclaration =>
  ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node);

/** JavaScript's own `Set` or `Map`, by its type arguments. */
export function nativeType([key, value]: readonly Type[], at: ts.Node): Type {
  if (!isComparable(key))
    refuse(
      at,
      "record-identity",
      `a ${value ? "Map" : "Set"} tells records and arrays apart by identity, and not by contents`,
      value ? "Use MapOf, and make one with mapOf()." : "Use SetOf, and make one with setFrom(xs).",
    );
  return value ? mapType(key, value, "native") : { kind: "set", of: key, form: "native" };
}

function refusingAt(written: ts.Node, read: () => Type): Type {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    throw new Refused(error.code, error.message, error.hint, written);
  }
}

export class TypeReader {
  private readonly known = new Map<ts.Type, Type>();
  private readonly numbers = new Map<ts.Type, number>();
  private readonly recursiveTypes: RecursiveTypes;
  private depth = 0;
  /** While set, a refusal is thrown instead of reported, since the type may never be used. */
  private isDeclaring = false;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly table: TypeTable,
    private readonly refusals: Refusals,
  ) {
    this.recursiveTypes = new RecursiveTypes(table);
  }

  /** Registers the model's named types; unions first, so that their variants are recognised. */
  declareNamedTypes(files: readonly ts.SourceFile[], except: ts.Type): void {
    const declared = files
      .flatMap((file) => [...file.statements])
      .filter(isNamedType)
      .filter((node) => !node.typeParameters)
      .map((at) => ({ at, type: this.checker.getTypeAtLocation(at.name) }))
      .filter(({ type }) => type !== except);
    const rank = ({ type }: { type: ts.Type }): number =>
      !type.isUnion() ? 2 : type.types.some((part) => part.isStringLiteral()) ? 0 : 1;
    this.isDeclaring = true;
    for (const { at, type } of declared.sort((a, b) => rank(a) - rank(b))) {
      const read = unlessThrows(() => withoutNull(this.read(type, at)), Refused, AlreadyRefused);
      if (read && isDeclared(read)) this.table.assignName(read, namedAt(at.name.text, at));
    }
    this.isDeclaring = false;
  }

  read(type: ts.Type, at: ts.Node, typeArguments = NO_TYPE_ARGUMENTS): Type {
    return this.readAt(type, { at, typeArguments });
  }

  /** The state's type, under its own name and comments even if another type has its shape. */
  readState(type: ts.Type, at: ts.Node): RecordType {
    const site = { at, typeArguments: NO_TYPE_ARGUMENTS };
    const fields = this.fieldsOf(type, site);
    const state = this.table.recordOf(fields, spanOf(at));
    const named = this.nameOf(type) ?? { name: "State", span: spanOf(at) };
    this.table.assignName(state, named);
    this.known.set(type, state);
    return Object.assign(state, named, { fields });
  }

  readFields(type: ts.Type, at: ts.Node): Field[] {
    return this.fieldsOf(type, { at, typeArguments: NO_TYPE_ARGUMENTS });
  }

  private readAt(type: ts.Type, site: Site): Type {
    const reusable = site.typeArguments.size === 0 && !site.inUnion;
    const result = (reusable && this.known.get(type)) || this.readNew(type, site);
    const [inner, { hint }] = [withoutNull(result), site];
    this.recursiveTypes.whenFinished(result, () => {
      if (reusable) this.known.set(type, result);
      if (hint && !site.inUnion && isDeclared(inner)) this.table.assignName(inner, hint, true);
    });
    return result;
  }

  private readNew(type: ts.Type, site: Site): Type {
    if (this.depth > MAX_TYPE_DEPTH)
      refuse(
        site.at,
        "recursive-type",
        `${this.show(type)} is nested more than ${MAX_TYPE_DEPTH} levels deep, or without end`,
        "Let it contain itself only as a record, as in interface Tree { children: Tree[] }.",
      );
    this.depth++;
    try {
      const result = this.translate(type, site);
      const named = isDeclared(result) && !site.inUnion && this.nameOf(type);
      if (named)
        this.recursiveTypes.whenFinished(result, () => this.table.assignName(result, named));
      return result;
    } finally {
      this.depth--;
    }
  }

  private translate(type: ts.Type, site: Site): Type {
    const { flags } = type;
    if (flags & ts.TypeFlags.BooleanLike) return BOOL;
    if (flags & ts.TypeFlags.NumberLike) return INT;
    if (flags & ts.TypeFlags.BigIntLike) return BIGINT;
    if (type.isStringLiteral()) return this.table.enumOf([type.value], spanOf(site.at));
    if (flags & ts.TypeFlags.StringLike) return STRING;
    if (flags & ts.TypeFlags.Null) return optionType(NEVER);
    if (flags & ts.TypeFlags.Never) return NEVER;
    if (flags & ts.TypeFlags.Undefined) return orUndefined(NEVER);
    if (flags & ts.TypeFlags.Void)
      refuse(site.at, "undefined", "void is not a type of values", "Return a value, or undefined.");
    if (flags & ts.TypeFlags.Any && type !== this.checker.getAnyType() && this.refusals.any)
      throw new AlreadyRefused();
    if (flags & ts.TypeFlags.TypeParameter) return this.typeArgument(type, site);
    if (type.isUnion()) return this.union(type, site);
    if (type.isIntersection()) return this.intersection(type, site);
    if (flags & ts.TypeFlags.Object) return this.object(type, site);
    return this.unsupported(type, site);
  }

  private typeArgument(type: ts.Type, { at, typeArguments }: Site): Type {
    const argument = typeArguments.get(type);
    if (argument) return argument;
    const message = `it is not known what ${this.show(type)} stands for here`;
    const hint = "Call the function with its type arguments.";
    throw new OpenType("unsupported-type", message, hint, at);
  }

  private union(type: ts.UnionType, site: Site): Type {
    const { Null, Undefined } = ts.TypeFlags;
    const members = type.types.filter(({ flags }) => !(flags & (Null | Undefined)));
    const written = type.aliasSymbol?.declarations?.find(isInModel) ?? site.at;
    const present = members.length > 0 ? this.oneOf(members, written, site) : NEVER;
    const nullable = someMember(type, Null) ? optionType(present) : present;
    return someMember(type, Undefined) ? orUndefined(nullable) : nullable;
  }

  private keyOf(types: readonly ts.Type[], { typeArguments }: Site): string {
    const given = Array.from(typeArguments.values(), (type) => this.table.keyOf(type));
    return `${types.map((type) => serialNumber(this.numbers, type))}<${given}>`;
  }

  private oneOf(members: readonly ts.Type[], written: ts.Node, site: Site): Type {
    if (members.length === 1) return this.readAt(members[0], site);
    if (members.every((member) => member.isStringLiteral())) {
      // The checker orders a union's members by first occurrence anywhere; use the written order.
      const values = new Set(members.map((member) => member.value));
      const inOrder = findAll(written, ts.isStringLiteralLike)
        .map(({ text }) => text)
        .filter((text) => values.has(text));
      return this.table.enumOf([...inOrder, ...values], spanOf(written));
    }
    const primitives = members.filter((member) => typeNameAt(member) !== "object");
    if (primitives.some((member) => typeNameAt(member)))
      return this.mixed(members, primitives, written, site);
    const whole = this.recursiveTypes.read(this.keyOf(members, site), written, () =>
      this.united(members, written, site),
    );
    // A union without a discriminant becomes one record, which then stands for each member too.
    const isMerged =
      whole.kind === "record" && whole.fields.some(({ type }) => mayBeUndefined(type));
    if (isMerged && this.isDeclaring)
      this.recursiveTypes.whenFinished(whole, () => {
        for (const member of members) if (!this.known.has(member)) this.known.set(member, whole);
      });
    return whole;
  }

  /** A union with a member that is no object. Its objects are read as a union of their own. */
  private mixed(
    members: readonly ts.Type[],
    primitives: readonly ts.Type[],
    written: ts.Node,
    site: Site,
  ): Type {
    const objects = members.filter((member) => !primitives.includes(member));
    const parts = primitives.map((member) => this.readAt(member, { ...site, inUnion: true }));
    if (objects.length > 0) parts.push(this.oneOf(objects, written, { ...site, hint: undefined }));
    return refusingAt(written, () => joinMixed(this.table, parts, spanOf(written)));
  }

  private united(members: readonly ts.Type[], written: ts.Node, site: Site): Type {
    const parts = members.map((member) => this.readAt(member, { ...site, inUnion: true }));
    return refusingAt(
      written,
      () =>
        (parts.every(isStructure) && unite(this.table, parts)) ||
        joinMixed(this.table, parts, spanOf(written)),
    );
  }

  private intersection(type: ts.IntersectionType, site: Site): Type {
    const isObject = (part: ts.Type): boolean => (part.flags & ts.TypeFlags.Object) !== 0;
    if (type.types.every(isObject)) return this.record(type, site);
    // A branded number or string, or a narrowed type parameter such as `T & {}`.
    const core = type.types.find((part) => !isObject(part)) as ts.Type;
    const read = this.readAt(core, site);
    return type.types.some(isObject) ? withoutNull(read) : read;
  }

  private object(type: ts.Type, site: Site): Type {
    const { checker } = this;
    const parts = (): Type[] =>
      checker
        .getTypeArguments(type as ts.TypeReference)
        .map((part) => this.readAt(part, { ...site, inUnion: false }));
    if (checker.isArrayType(type)) return seqType(parts()[0]);
    if (checker.isTupleType(type)) {
      const { target } = type as ts.TupleTypeReference;
      const items = parts().slice(0, target.elementFlags.length);
      const fixed = !(target.combinedFlags & (ts.ElementFlags.Variable | ts.ElementFlags.Optional));
      return fixed && items.length >= 2
        ? { kind: "tuple", items }
        : seqType(join(this.table, items));
    }
    const declaration = type.getSymbol()?.declarations?.[0];
    if (declaration && isRuntimeFile(declaration.getSourceFile())) {
      if (type.symbol.name === "SetOf") return setType(parts()[0]);
      if (type.symbol.name === "MapOf") return mapType(parts()[0], parts()[1]);
      if (type.symbol.name === "BagOf") return mapType(parts()[0], INT, "bag");
    }
    if (declaration && !isInModel(declaration) && /^(Readonly)?(Set|Map)$/.test(type.symbol.name))
      return nativeType(parts(), site.at);
    const builtIn =
      declaration?.getSourceFile().isDeclarationFile && !ts.isMappedTypeNode(declaration);
    if (builtIn || type.isClass()) return this.unsupported(type, site);
    return this.record(type, site);
  }

  private record(type: ts.Type, site: Site): Type {
    if (isCallable(type)) refuse(site.at, ...STORED_FUNCTION);
    const indices = this.checker.getIndexInfosOfType(type);
    if (indices.length > 0) return this.dictionary(type, indices, site);
    if (site.inUnion) return this.fixedRecord(type, site);
    return this.recursiveTypes.read(this.keyOf([type], site), site.at, () =>
      this.fixedRecord(type, site),
    );
  }

  private dictionary(type: ts.Type, indices: readonly ts.IndexInfo[], site: Site): Type {
    const inner = { ...site, inUnion: false };
    const key = this.readAt(indices[0].keyType, inner);
    if (indices.length > 1 || type.getProperties().length > 0)
      refuse(
        site.at,
        "unsupported-type",
        `${this.show(type)} has both fields and other keys`,
        "Give the other keys a field of their own, of type Record<string, T>.",
      );
    // Undefined means that the key is absent.
    const value = this.readAt(indices[0].type, inner);
    if (value.kind !== "option" || !value.missing) return mapType(key, value, "dictionary");
    return mapType(key, value.missing === "either" ? optionType(value.of) : value.of, "dictionary");
  }

  private fixedRecord(type: ts.Type, site: Site): Type {
    const fields = this.fieldsOf(type, site);
    if (fields.length === 0) return this.unsupported(type, site);
    if (fields.some((field) => field.type === REFUSED) && site.inUnion) return REFUSED;
    const record = this.table.recordOf(fields, spanOf(site.at));
    if (site.inUnion) return Object.assign(record, { doc: record.doc ?? this.nameOf(type)?.doc });
    // A variant is represented by its whole union, so that narrowing needs no coercion.
    if (this.recursiveTypes.isUnfinished(record)) return record;
    const whole = this.table.namedSupertypes(record).find(({ kind }) => kind === "union");
    return whole ?? record;
  }

  private fieldsOf(type: ts.Type, site: Site): Field[] {
    return this.checker.getPropertiesOfType(type).flatMap((symbol) => {
      const declared = symbol.declarations?.[0];
      const at = declared && !declared.getSourceFile().isDeclarationFile ? declared : site.at;
      const fieldType = this.checker.getTypeOfSymbol(symbol);
      // TypeScript gives each record of an inferred union the others' fields, as undefined.
      if (site.inUnion && fieldType.flags & ts.TypeFlags.Undefined) return [];
      const named = { ...namedAt(symbol.name, at), ...(at === site.at && { doc: undefined }) };
      const written = !ts.isObjectLiteralElement(at) && !fieldType.isStringLiteral();
      const hint = written ? { name: capitalised(symbol.name), span: named.span } : undefined;
      const read = (): Type =>
        this.readAt(fieldType, { at, typeArguments: site.typeArguments, hint });
      const result = this.isDeclaring ? read() : this.refusals.attempt(at, read, () => REFUSED);
      return [{ ...named, type: result }];
    });
  }

  private nameOf(type: ts.Type): Named | undefined {
    const written = [type.aliasSymbol, type.getSymbol()]
      .map((symbol) => symbol?.declarations?.[0])
      .filter((node) => node !== undefined)
      .filter(isInModel)
      .find(isNamedType);
    return written && namedAt(written.name.text, written);
  }

  private unsupported(type: ts.Type, { at }: Site): never {
    const message = `${this.show(type)} is not a type of model values`;
    const isInstance = type.isClassOrInterface() && type.symbol.valueDeclaration !== undefined;
    const hint = isInstance ? rewriteOfClass(type.symbol.name) : VALUE_TYPES;
    return refuse(at, "unsupported-type", message, hint);
  }

  private show(type: ts.Type): string {
    return this.checker.typeToString(type);
  }
}
