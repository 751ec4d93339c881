/** Reads the objects, lists and functions that `defineModel` is given, by partial evaluation. */
import { ts } from "ts-morph";
import type { Named } from "../../ir/types.js";
import { declarationOf } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import type { Callable, Scope } from "../scope/scope.js";
import { docOf, isUndefined, spanOf, uncast } from "../source/syntax.js";
import { NotStatic, type StaticValue } from "../statements/partial-evaluation/values.js";
import { evaluatorOf } from "../statements/partial-evaluation/evaluator.js";

/** A property of one of those objects. */
export interface ObjectEntry {
  readonly name: string;
  readonly member: ts.Node;
  readonly value: ts.Expression | ts.MethodDeclaration;
  /** The scope of `value`. */
  readonly scope: Scope;
}

/** Partially evaluates `node`, through constants and helper functions. */
export const evaluate = (node: ObjectEntry["value"], scope: Scope): StaticValue =>
  evaluatorOf(scope).value({ node, scope }, true);

export function refuseShape(at: ts.Node, what: string, example: string): never {
  return refuse(
    at,
    "model-shape",
    `this must be ${what}, written out or computed from constants`,
    `Write it as in ${example}.`,
  );
}

/** In the order in which JavaScript lists them. */
export function entriesOf(value: ObjectEntry["value"], scope: Scope): ObjectEntry[] {
  try {
    const members = evaluatorOf(scope).membersOf(evaluate(value, scope));
    return Object.entries(members).map(([name, { at, source }]) => ({
      name,
      member: at,
      value: source.node,
      scope: source.scope,
    }));
  } catch (error) {
    if (error instanceof NotStatic) refuseShape(value, "an object", "{ Send, Receive }");
    throw error;
  }
}

function asString(text: StaticValue, at: ts.Node): string {
  return text.kind === "primitive" && typeof text.value === "string"
    ? text.value
    : refuseShape(at, "a string", '"Name"');
}

export const stringOf = (value: ObjectEntry["value"], scope: Scope): string =>
  asString(evaluate(value, scope), value);

/** The strings of an array, each with its node. */
export function stringsOf(value: ObjectEntry["value"], scope: Scope): [string, ts.Node][] {
  const list = evaluate(value, scope);
  if (list.kind !== "list") refuseShape(value, "an array of strings", '["Send", "Receive"]');
  return list.items.map((item) => [asString(item, item.node), item.node]);
}

export function functionOf(value: ObjectEntry["value"], scope: Scope): Callable {
  if (ts.isMethodDeclaration(value)) return { kind: "function", node: value, scope };
  const resolved = scope.resolve(uncast(value));
  if (resolved?.kind === "function") return resolved;
  const found = evaluate(value, scope);
  if (found.kind === "residual" && found.node !== uncast(value) && !ts.isCallExpression(found.node))
    return functionOf(found.node, found.scope);
  return refuseShape(value, "a function or the name of one", "(s, params) => helper(s, 1, params)");
}

/** An entry's key as its name, with the position and doc comment of `declaration`. */
export function namedEntry({ name, member }: ObjectEntry, declaration: ts.Node = member): Named {
  return { name, doc: docOf(declaration) ?? docOf(member), span: spanOf(declaration) };
}

/** As `namedEntry`, for an entry that is a function. */
export function namedFunction(entry: ObjectEntry): Named {
  const { value, scope } = entry;
  const constant = ts.isIdentifier(value) ? declarationOf(scope.checker, value) : undefined;
  return namedEntry(entry, functionOf(value, scope).declaration ?? constant);
}

export type Parts = ReadonlyMap<string, ObjectEntry>;

export function partsOf(node: ObjectEntry["value"] | undefined, scope: Scope): Parts {
  const isGiven = ({ value }: ObjectEntry): boolean =>
    ts.isMethodDeclaration(value) || !isUndefined(value);
  const entries = node ? entriesOf(node, scope).filter(isGiven) : [];
  return new Map(entries.map((entry) => [entry.name, entry]));
}

export function required(parts: Parts, name: string): ObjectEntry {
  return parts.get(name) ?? refuse(undefined, "model-shape", `${name} is missing`, "Add it.");
}

export interface BuiltinCall {
  /** Empty if what is called is not of "stdform". */
  readonly name: string;
  readonly args: readonly ts.Expression[];
  readonly node: ts.CallExpression;
  /** The scope of the arguments. */
  readonly scope: Scope;
  /** The constant that holds its result, if one does. */
  readonly declaration?: ts.VariableDeclaration;
}

/** The call that `value` evaluates to; null if it evaluates to a function or anything else. */
export function builtinCallIn(value: ObjectEntry["value"], outer: Scope): BuiltinCall | null {
  if (ts.isMethodDeclaration(value) || outer.resolve(uncast(value))?.kind === "function")
    return null;
  const { node, scope, declaration } = evaluate(value, outer);
  if (!ts.isCallExpression(node) || scope.resolve(node)) return null;
  const maker = scope.resolve(node.expression);
  return {
    name: maker?.kind === "builtin" ? maker.name : "",
    args: node.arguments,
    node,
    scope,
    declaration,
  };
}
