/** Reads the objects and lists that a model's definition is written with, without running it. */
import { ts } from "ts-morph";
import type { Named } from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import type { Callable, Scope } from "../scope/scope.js";
import { docOf, keyText, spanOf, uncast } from "../source/syntax.js";

/** A property of such an object. */
export interface Entry {
  readonly name: string;
  readonly member: ts.Node;
  readonly value: ts.Expression | ts.MethodDeclaration;
}

/** What `node` is written as, through constants, and the last constant on the way. */
export function written(
  node: ts.Expression,
  scope: Scope,
): { node: ts.Expression; declaration?: ts.VariableDeclaration } {
  const seen = new Set<ts.VariableDeclaration>();
  let found: ReturnType<typeof written> = { node: uncast(node) };
  for (;;) {
    const meaning = scope.meaningOf(found.node);
    const declaration = meaning?.kind === "constant" ? meaning.declaration : null;
    if (!declaration || !ts.isVariableDeclaration(declaration) || seen.has(declaration))
      return found;
    seen.add(declaration);
    found = { node: uncast(declaration.initializer as ts.Expression), declaration };
  }
}

export function refuseShape(at: ts.Node, what: string, example: string): never {
  return refuse(
    at,
    "model-shape",
    `this must be ${what}, since it is read and not run`,
    `Write it as in ${example}.`,
  );
}

/** In the order in which JavaScript lists them. */
export function entriesOf(value: Entry["value"], scope: Scope, within: ts.Node[] = []): Entry[] {
  const node = ts.isMethodDeclaration(value) ? value : written(value, scope).node;
  if (!ts.isObjectLiteralExpression(node) || within.includes(node))
    refuseShape(value, "an object literal", "{ Send, Receive }");
  const entries: Record<string, Entry> = Object.create(null);
  for (const member of node.properties) {
    if (ts.isSpreadAssignment(member)) {
      for (const entry of entriesOf(member.expression, scope, [...within, node]))
        entries[entry.name] = entry;
      continue;
    }
    const name = keyText(member.name);
    if (name === null || name === "__proto__" || ts.isAccessor(member))
      refuseShape(member, "a plain property", "name: value");
    const given = ts.isPropertyAssignment(member)
      ? member.initializer
      : ts.isMethodDeclaration(member)
        ? member
        : member.name;
    entries[name] = { name, member, value: given };
  }
  return Object.values(entries);
}

export function textOf(value: Entry["value"], scope: Scope): string {
  const node = ts.isMethodDeclaration(value) ? value : written(value, scope).node;
  return ts.isStringLiteralLike(node)
    ? node.text
    : refuseShape(value, "a string literal", '"Name"');
}

/** The strings of an array, each with its place. */
export function textsOf(
  value: Entry["value"],
  scope: Scope,
  within: ts.Node[] = [],
): [string, ts.Node][] {
  const node = ts.isMethodDeclaration(value) ? value : written(value, scope).node;
  if (!ts.isArrayLiteralExpression(node) || within.includes(node))
    refuseShape(value, "an array of strings", '["Send", "Receive"]');
  return node.elements.flatMap((element): [string, ts.Node][] =>
    ts.isSpreadElement(element)
      ? textsOf(element.expression, scope, [...within, node])
      : [[textOf(element, scope), element]],
  );
}

export function functionOf(value: Entry["value"], scope: Scope): Callable {
  if (ts.isMethodDeclaration(value)) return { kind: "function", node: value, scope };
  const meaning = scope.meaningOf(uncast(value));
  if (meaning?.kind === "function") return meaning;
  return refuseShape(value, "a function or the name of one", "(s, params) => helper(s, 1, params)");
}

/** An entry under its key, at the place and with the comment of what it refers to. */
export function namedEntry({ name, member }: Entry, declaration: ts.Node = member): Named {
  return { name, doc: docOf(declaration) ?? docOf(member), span: spanOf(declaration) };
}
