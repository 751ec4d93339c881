/** HOL types, and the commands that declare a model's own. */
import { type DeclaredType, type EnumType, type Field, isRecursive } from "../../ir/types.js";
import type { RecordType, Type, UnionType } from "../../ir/types.js";
import { fill, group, line, nest, render } from "../shared/layout.js";
import { commandFor, isLarge } from "./large.js";
import type { Naming } from "./naming.js";
import { remark, symbols, textBlock } from "./text.js";

export function typeText(type: Type, names: Naming): string {
  const operand = (part: Type): string =>
    part.kind === "tuple" ? `(${typeText(part, names)})` : typeText(part, names);
  switch (type.kind) {
    case "bool":
    case "int":
    case "string":
      return type.kind;
    case "tuple":
      return type.items.map(operand).join(symbols(" × "));
    case "option":
    case "set":
      return `${operand(type.of)} ${type.kind}`;
    case "seq":
      return `${operand(type.of)} list`;
    case "map":
      return `(${typeText(type.key, names)}, ${typeText(type.value, names)}) table`;
    default:
      return names.of(type);
  }
}

/** A type as outer syntax takes it: in quotes, unless it is one word. */
export function outerType(type: Type, names: Naming): string {
  const text = typeText(type, names);
  return /^\w+$/.test(text) ? text : `"${text}"`;
}

/** `command name :: "a ⇒ b" where`, over several lines if need be. */
export function signature(command: string, name: string, types: readonly string[]): string {
  const type = nest(2, '"', fill(symbols(" ⇒"), types), '" where');
  return render(group(`${command} ${name} ::`, nest(2, line, type)));
}

const MANY_CONSTRUCTORS = 20;

/** The time for a datatype is cubic in its constructors, and half of it goes on optional extras. */
function datatypeHead(name: string, constructors: number): string {
  const bare = constructors > MANY_CONSTRUCTORS && !isLarge(constructors);
  return `${commandFor("datatype", constructors)} ${bare ? "(plugins only: code) " : ""}${name} =`;
}

/** A datatype whose constructors have no selectors. */
export function enumeration(name: string, constructors: readonly string[]): string {
  return render(
    group(datatypeHead(name, constructors.length), nest(2, line, fill(" |", constructors))),
  );
}

function enumDeclaration(type: EnumType, names: Naming): string {
  const constructors = type.members.map((member) => names.member(type, member));
  return enumeration(names.of(type), constructors);
}

function recordDeclaration(type: RecordType, names: Naming): string {
  const fields = type.fields.map(
    (field) =>
      `${remark(field.doc, "  ")}  ${names.member(type, field.name)} :: ${outerType(field.type, names)}`,
  );
  return [`record ${names.of(type)} =`, ...fields].join("\n");
}

function variantLines(type: UnionType, names: Naming): string[] {
  return type.variants.map((variant, i) => {
    const name = names.member(type, variant.tag);
    const selectors = variant.fields.map((field) =>
      group(
        line,
        `(${names.selector(type, field.name, field.type)}: ${outerType(field.type, names)})`,
      ),
    );
    const notes = variant.fields.map(({ name, doc }) => remark(doc && `${name}: ${doc}`, "    "));
    const head = `${i === 0 ? " " : "|"} is_${name}: ${name}`;
    return remark(variant.doc, "  ") + notes.join("") + render([head, nest(4, selectors)]);
  });
}

/** Of a union, or of a record that contains itself: Isabelle's own records cannot. */
export function constructorsOf(
  type: RecordType | UnionType,
  names: Naming,
): { name: string; fields: readonly Field[] }[] {
  if (type.kind === "record") return [{ name: names.maker(type), fields: type.fields }];
  return type.variants.map(({ tag, fields }) => ({ name: names.member(type, tag), fields }));
}

function recursiveDeclaration(group: readonly (RecordType | UnionType)[], names: Naming): string {
  const lines = group.flatMap((type, i) => {
    const head = `${i === 0 ? "datatype" : "and"} ${names.of(type)} =`;
    if (type.kind === "union") return [head, ...variantLines(type, names)];
    const selectors = type.fields.map(
      ({ name, type: part, doc }) =>
        `${remark(doc, "    ")}    (${names.member(type, name)}: ${outerType(part, names)})`,
    );
    return [head, `  ${names.maker(type)}`, ...selectors];
  });
  return group.map(({ doc }) => textBlock(doc)).join("") + lines.join("\n");
}

/** For one type, or for several that contain one another. */
export function typeDeclaration(group: readonly DeclaredType[], names: Naming): string {
  const [type] = group;
  if (isRecursive(type)) return recursiveDeclaration(group.filter(isRecursive), names);
  const text = textBlock(type.doc);
  if (type.kind === "enum") return text + enumDeclaration(type, names);
  if (type.kind === "record") return text + recordDeclaration(type, names);
  const head = datatypeHead(names.of(type), type.variants.length);
  return text + [head, ...variantLines(type, names)].join("\n");
}
