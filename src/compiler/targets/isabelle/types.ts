/** HOL types, and the commands that declare a model's own. */
import { type DeclaredType, isRecursive } from "../../ir/types.js";
import type { RecordType, Type, UnionType } from "../../ir/types.js";
import { fill, group, line, nest, render } from "../shared/layout.js";
import { commandFor, isLarge } from "./large.js";
import type { Naming } from "./naming.js";
import { apply, atom, type HolTerm, infix, quoted } from "./term.js";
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

export const typeTexts = (typed: readonly { readonly type: Type }[], names: Naming): string[] =>
  typed.map(({ type }) => typeText(type, names));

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

/** Defines `name variables` as `body`. `types` has the variables' types and then the result's. */
export function definition(
  name: string,
  variables: readonly string[],
  types: readonly string[],
  body: HolTerm,
  command = "definition",
): string {
  const left = apply(name, ...variables.map(atom));
  const equation = infix(left, types.at(-1) === "bool" ? "⟷" : "=", body);
  return `${signature(command, name, types)}\n${quoted(equation)}`;
}

/** Defines a predicate on some states. */
export function predicate(name: string, states: string[], body: HolTerm, names: Naming): string {
  return definition(name, states, [...states.map(() => names.state), "bool"], body);
}

const MANY_CONSTRUCTORS = 20;

/** A datatype takes time cubic in its constructors, and optional plugins take half of that. */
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

/** Declares one type, or a group of mutually recursive types. */
export function typeDeclaration(group: readonly DeclaredType[], names: Naming): string {
  const [type] = group;
  if (isRecursive(type)) return recursiveDeclaration(group.filter(isRecursive), names);
  const text = textBlock(type.doc);
  if (type.kind === "enum") {
    const constructors = type.members.map((member) => names.member(type, member));
    return text + enumeration(names.of(type), constructors);
  }
  if (type.kind === "record") {
    const fields = type.fields.map(
      ({ name, type: part, doc }) =>
        `${remark(doc, "  ")}  ${names.member(type, name)} :: ${outerType(part, names)}`,
    );
    return text + [`record ${names.of(type)} =`, ...fields].join("\n");
  }
  const head = datatypeHead(names.of(type), type.variants.length);
  return text + [head, ...variantLines(type, names)].join("\n");
}
