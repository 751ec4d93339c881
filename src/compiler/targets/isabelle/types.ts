/** HOL types, and the commands that declare a model's own. */
import type { DeclaredType, EnumType, RecordType, Type, UnionType } from "../../ir/types.js";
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

function unionDeclaration(type: UnionType, names: Naming): string {
  const variants = type.variants.map((variant, i) => {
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
  return [datatypeHead(names.of(type), variants.length), ...variants].join("\n");
}

export function typeDeclaration(type: DeclaredType, names: Naming): string {
  const text = textBlock(type.doc);
  if (type.kind === "enum") return text + enumDeclaration(type, names);
  if (type.kind === "record") return text + recordDeclaration(type, names);
  return text + unionDeclaration(type, names);
}
