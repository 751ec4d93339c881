/**
 * Writes the checker's types as the text of another file. It imports the named types that the
 * model's files export, copies the other named ones, and writes the rest out.
 */
import { fileOf, membersOf } from "../../search/plain/load/syntax.js";
import type { Import } from "../../compiler/ir/declarations.js";
import { ts, type TypeScript } from "../../support/typescript/load.js";
import { isInRuntime, type ModelProgram } from "./program.js";

type Type = TypeScript.Type;

/** A type, with what its type parameters stand for. */
export interface Typed {
  readonly type: Type;
  readonly typeArguments: TypeArguments;
}

export type TypeArguments = ReadonlyMap<Type, Typed>;

const MAX_DEPTH = 30;
const LINE_LENGTH = 70;
const PLAIN_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

export const keyText = (name: string): string =>
  PLAIN_NAME.test(name) ? name : JSON.stringify(name);

/** An object type with these members, on one line if that is short. */
export function recordText(members: readonly string[], isShort = true): string {
  if (members.length === 0) return "Record<never, never>";
  const line = `{ ${members.join("; ")} }`;
  if (isShort && line.length <= LINE_LENGTH && !line.includes("\n")) return line;
  return `{\n${members.map((one) => `  ${one.replaceAll("\n", "\n  ")};\n`).join("")}}`;
}

export function unionText(members: readonly string[]): string {
  if (members.includes("unknown")) return "unknown";
  const distinct = new Set(members);
  if (distinct.has("true") && distinct.has("false")) distinct.add("boolean");
  if (distinct.has("boolean")) for (const literal of ["true", "false"]) distinct.delete(literal);
  const isNull = distinct.delete("null");
  const all = [...distinct, ...(isNull ? ["null"] : [])];
  const line = all.join(" | ") || "never";
  if (all.length < 2 || line.length <= LINE_LENGTH) return line;
  return all.map((one) => `\n  | ${one.replaceAll("\n", "\n    ")}`).join("");
}

const isFromLibrary = (symbol: TypeScript.Symbol | undefined): boolean =>
  !!symbol?.declarations?.[0]?.getSourceFile().isDeclarationFile;

export class TypePrinter {
  readonly imports: Import[] = [];
  /** The text of each named type that had to be copied. */
  readonly copies = new Map<string, string>();
  private readonly checker: TypeScript.TypeChecker;
  private readonly names = new Map<TypeScript.Symbol, string>();
  private readonly enclosing: Type[] = [];

  /** No import or copy takes a name in `taken`, unless `preferred` has it for that type. */
  constructor(
    private readonly program: ModelProgram,
    private readonly taken: Set<string>,
    private readonly preferred: ReadonlyMap<Type, string>,
  ) {
    this.checker = program.checker;
  }

  text(typed: Typed): string {
    return unionText(this.members(typed));
  }

  /** The members of a union as text; a named union stays whole if `keep` takes all its members. */
  members(typed: Typed, keep: (member: Type) => boolean = () => true): string[] {
    const { type, typeArguments } = this.substituted(typed);
    const all = membersOf(type);
    const kept = all.filter(keep);
    const name = kept.length === all.length && this.byName({ type, typeArguments });
    if (name) return [name];
    return kept.flatMap((member) => {
      const whole = this.checker.getBaseTypeOfLiteralType(member);
      const isWholeEnum =
        member.flags & ts.TypeFlags.EnumLike && membersOf(whole).every((one) => kept.includes(one));
      const wholeName = isWholeEnum && this.byName({ type: whole, typeArguments });
      if (wholeName) return wholeName;
      const part = { type: member, typeArguments };
      return member === type ? this.written(part) : this.members(part, keep);
    });
  }

  /** Whether the type has a member that fails `keep`, or is not known. */
  hasOther(typed: Typed, keep: (member: Type) => boolean): boolean {
    const { type, typeArguments } = this.substituted(typed);
    if (type.isUnion())
      return type.types.some((one) => this.hasOther({ type: one, typeArguments }, keep));
    return !keep(type) || !!(type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown));
  }

  /** False for a function, an instance of a class or the like, which a step's choices leave out. */
  isValue(type: Type, depth = 0): boolean {
    const { checker } = this;
    const { ESSymbolLike, BigIntLike, Object: ObjectType } = ts.TypeFlags;
    if (type.flags & (ESSymbolLike | BigIntLike)) return false;
    if (!(type.flags & ObjectType) || depth > MAX_DEPTH) return true;
    if (checker.isArrayType(type) || checker.isTupleType(type))
      return this.argumentsOf(type).every((item) =>
        membersOf(item).some((one) => this.isValue(one, depth + 1)),
      );
    if (type.getCallSignatures().length > 0) return false;
    const symbol = type.getSymbol();
    if (!symbol?.declarations?.[0] || isInRuntime(symbol.declarations[0])) return true;
    const isInterface = symbol.flags & ts.SymbolFlags.Interface;
    return !(symbol.flags & ts.SymbolFlags.Class || (isInterface && isFromLibrary(symbol)));
  }

  private substituted(typed: Typed): Typed {
    const { type, typeArguments } = typed;
    const given = typeArguments.get(type);
    if (given) return this.substituted(given);
    const { TypeVariable, Conditional, Index, Substitution } = ts.TypeFlags;
    if (!(type.flags & (TypeVariable | Conditional | Index | Substitution))) return typed;
    const bound = this.checker.getBaseConstraintOfType(type) ?? this.checker.getUnknownType();
    return { type: bound, typeArguments };
  }

  private argumentsOf(type: Type): readonly Type[] {
    const { target } = type as Partial<TypeScript.TypeReference>;
    const count = target?.typeParameters?.length ?? 0;
    return count === 0
      ? []
      : this.checker.getTypeArguments(type as TypeScript.TypeReference).slice(0, count);
  }

  /** A reference to the type by its name, if it has one that the file can use. */
  private byName({ type, typeArguments }: Typed, byAlias = true): string | undefined {
    const { Class, Interface, Enum, EnumMember, TypeAlias } = ts.SymbolFlags;
    const alias = byAlias ? type.aliasSymbol : undefined;
    if (this.checker.isArrayType(type) && !alias) return undefined;
    const symbol = alias ?? type.getSymbol();
    const node = symbol?.declarations?.[0];
    if (!node || !(symbol.flags & (Class | Interface | Enum | EnumMember | TypeAlias)))
      return undefined;
    if (ts.isEnumMember(node)) {
      const owner = this.program.symbolOf(node.parent.name);
      const name = PLAIN_NAME.test(symbol.name) && owner && this.imported(owner, type);
      return name ? `${name}.${symbol.name}` : undefined;
    }
    const given = (alias ? type.aliasTypeArguments : this.argumentsOf(type)) ?? [];
    const applied = (name: string): string =>
      given.length === 0
        ? name
        : `${name}<${given.map((one) => this.text({ type: one, typeArguments })).join(", ")}>`;
    if (isFromLibrary(symbol)) return alias ? undefined : applied(symbol.name);
    if (isInRuntime(node) && !(symbol.flags & Class)) return undefined;
    const hasMethods = !isInRuntime(node) && this.fieldsOf(type).some(({ isValue }) => !isValue);
    const name = !hasMethods && this.imported(symbol, given.length === 0 ? type : undefined);
    if (name) return applied(name);
    if (given.length > 0 || !ts.isSourceFile(node.parent)) return undefined;
    return this.names.get(symbol) ?? this.copied(symbol, type);
  }

  private newName(symbol: TypeScript.Symbol, type: Type | undefined): string {
    const base = symbol.name === "default" ? "Default" : symbol.name;
    let name = type && this.preferred.get(type);
    for (let count = 1; !name; count++) {
      const candidate = count === 1 ? base : `${base}_${count}`;
      if (!this.taken.has(candidate)) name = candidate;
    }
    this.taken.add(name);
    this.names.set(symbol, name);
    return name;
  }

  /** The local name of an exported type; undefined if its file does not export it. */
  private imported(symbol: TypeScript.Symbol, type: Type | undefined): string | undefined {
    const { checker, program } = this;
    const node = (symbol.declarations as TypeScript.Declaration[])[0];
    const module = checker.getSymbolAtLocation(node.getSourceFile());
    const exported =
      module && checker.getExportsOfModule(module).find((one) => program.resolved(one) === symbol);
    if (!exported) return undefined;
    if (!this.names.has(symbol)) {
      const from = isInRuntime(node) ? "stdform" : fileOf(node);
      const local = this.newName(symbol, type);
      this.imports.push({ from, name: exported.name, local, isType: true });
    }
    return this.names.get(symbol);
  }

  private copied(symbol: TypeScript.Symbol, type: Type): string {
    const name = this.newName(symbol, type);
    const typeArguments = new Map<Type, Typed>();
    this.copies.set(name, "");
    const text = type.isUnion()
      ? unionText(type.types.flatMap((one) => this.members({ type: one, typeArguments })))
      : this.written({ type, typeArguments });
    this.copies.set(name, text);
    return name;
  }

  private fieldsOf(type: Type): { field: TypeScript.Symbol; type: Type; isValue: boolean }[] {
    const { checker } = this;
    if (!(type.flags & ts.TypeFlags.Object) || checker.isArrayLikeType(type)) return [];
    return type.getProperties().map((field) => {
      const held = checker.getTypeOfSymbol(field);
      const isValue = checker.getNonNullableType(held).getCallSignatures().length === 0;
      return { field, type: held, isValue };
    });
  }

  /** The structure of a type that is no union. */
  private written({ type, typeArguments }: Typed): string {
    if (type.isStringLiteral() || type.isNumberLiteral()) return JSON.stringify(type.value);
    if (type.flags & ts.TypeFlags.Enum) return "number";
    if (type.flags & ts.TypeFlags.Any) return "unknown";
    if (type.flags & (ts.TypeFlags.TemplateLiteral | ts.TypeFlags.StringMapping)) {
      const { types = [] } = type as Partial<TypeScript.TemplateLiteralType>;
      const isPlain = ({ flags }: Type): boolean =>
        flags === ts.TypeFlags.String || flags === ts.TypeFlags.Number;
      if (types.length === 0 || !types.every(isPlain)) return "string";
    }
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return this.checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
    // A generic type that is not exported may unfold without end.
    if (
      this.enclosing.length > MAX_DEPTH ||
      this.enclosing.filter((one) => one === type).length > 1
    )
      return "unknown";
    this.enclosing.push(type);
    // An alias of `MapOf<K, V>` or the like is written as that.
    const aliased = type.aliasSymbol && this.byName({ type, typeArguments }, false);
    const text =
      aliased ?? this.compound(type, (part) => this.members({ type: part, typeArguments }));
    this.enclosing.pop();
    return text;
  }

  private compound(type: Type, membersOfPart: (part: Type) => string[]): string {
    const { checker } = this;
    const textOf = (part: Type): string => unionText(membersOfPart(part));
    const operand = (part: Type): string => {
      const text = textOf(part);
      return /^readonly | [|&] /.test(text) ? `(${text})` : text;
    };
    if (type.isIntersection()) return type.types.map(operand).join(" & ");
    if (checker.isArrayType(type)) {
      const modifier = type.getSymbol()?.name === "ReadonlyArray" ? "readonly " : "";
      return `${modifier}${operand(this.argumentsOf(type)[0])}[]`;
    }
    if (checker.isTupleType(type)) {
      const { elementFlags, readonly } = (type as TypeScript.TupleTypeReference).target;
      const items = this.argumentsOf(type).map((item, i) => {
        if (elementFlags[i] & ts.ElementFlags.Variadic) return "...unknown[]";
        if (elementFlags[i] & ts.ElementFlags.Rest) return `...${operand(item)}[]`;
        return elementFlags[i] & ts.ElementFlags.Optional ? `${operand(item)}?` : textOf(item);
      });
      return `${readonly ? "readonly " : ""}[${items.join(", ")}]`;
    }
    const fields = this.fieldsOf(type)
      .filter(({ field, isValue }) => isValue && !field.name.startsWith("__@"))
      .map(({ field, type: held }) => {
        const members = membersOfPart(held);
        const defined = members.filter((one) => one !== "undefined");
        const isOptional = field.flags & ts.SymbolFlags.Optional || defined.length < members.length;
        return `${keyText(field.name)}${isOptional ? "?" : ""}: ${unionText(defined)}`;
      });
    const entries = checker
      .getIndexInfosOfType(type)
      .map(({ keyType, type: held }) => `[key: ${textOf(keyType)}]: ${textOf(held)}`);
    return recordText([...fields, ...entries]);
  }
}
