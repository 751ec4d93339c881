/** Reads the objects and lists that a model's definition is written with, without running it. */
import { ts } from "ts-morph";
import type { Named } from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import { type Callable, declarationOf, type Scope } from "../scope/scope.js";
import { docOf, isUndefined, keyText, spanOf, uncast } from "../source/syntax.js";

/** A property of such an object. */
export interface Entry {
  readonly name: string;
  readonly member: ts.Node;
  readonly value: ts.Expression | ts.MethodDeclaration;
}

function memberIn(node: ts.Expression, { members }: Scope): ts.Expression | undefined {
  if (!ts.isPropertyAccessExpression(node) || !members.literalOf(node.expression)) return undefined;
  const member = members.writtenAs(node);
  return member && !ts.isMethodDeclaration(member) ? member : undefined;
}

/** What `node` is written as, through constants and their members, and the last constant on the way. */
export function written(
  node: ts.Expression,
  scope: Scope,
): { node: ts.Expression; declaration?: ts.VariableDeclaration } {
  const seen = new Set<ts.Node>();
  let found: ReturnType<typeof written> = { node: uncast(node) };
  for (;;) {
    const member = memberIn(found.node, scope);
    if (member && !seen.has(member)) {
      seen.add(member);
      found = { node: uncast(member) };
      continue;
    }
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
  const node = scope.members.literalOf(value);
  if (!node || within.includes(node)) refuseShape(value, "an object literal", "{ Send, Receive }");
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

/** As `namedEntry`, for an entry that is a function. */
export function namedFunction(entry: Entry, scope: Scope): Named {
  const { value } = entry;
  const constant = ts.isIdentifier(value) ? declarationOf(scope.checker, value) : undefined;
  return namedEntry(entry, functionOf(value, scope).declaration ?? constant);
}

export type Parts = ReadonlyMap<string, Entry>;

export function partsOf(node: Entry["value"] | undefined, scope: Scope): Parts {
  const isGiven = ({ value }: Entry): boolean =>
    ts.isMethodDeclaration(value) || !isUndefined(value);
  const entries = node ? entriesOf(node, scope).filter(isGiven) : [];
  return new Map(entries.map((entry) => [entry.name, entry]));
}

export function required(parts: Parts, name: string): Entry {
  return parts.get(name) ?? refuse(undefined, "model-shape", `${name} is missing`, "Add it.");
}

export interface BuiltinCall {
  /** Empty if what is called is not of "stdform". */
  readonly name: string;
  readonly args: readonly ts.Expression[];
  readonly node: ts.CallExpression;
  /** The constant that holds its result, if one does. */
  readonly declaration?: ts.VariableDeclaration;
}

/** The call that `value` is written as, unless that makes one of the model's own functions. */
export function builtinCallIn(value: Entry["value"], scope: Scope): BuiltinCall | null {
  if (ts.isMethodDeclaration(value)) return null;
  const { node, declaration } = written(value, scope);
  if (!ts.isCallExpression(node) || scope.meaningOf(node)) return null;
  const maker = scope.meaningOf(node.expression);
  return {
    name: maker?.kind === "builtin" ? maker.name : "",
    args: node.arguments,
    node,
    declaration,
  };
}
