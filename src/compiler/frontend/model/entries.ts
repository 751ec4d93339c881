/** Reads the objects, lists and functions that `defineModel` is given, by partial evaluation. */
import { ts } from "ts-morph";
import type { Named } from "../../ir/types.js";
import { declarationOf } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import type { Callable, Scope } from "../scope/scope.js";
import { docOf, isUndefined, spanOf, uncast } from "../source/syntax.js";
import {
  NotStatic,
  type ScopedNode,
  type StaticValue,
} from "../statements/partial-evaluation/values.js";
import { evaluatorOf } from "../statements/partial-evaluation/evaluator.js";

/** A property of an object in the model's definition. */
export interface ObjectEntry extends ScopedNode {
  readonly name: string;
  readonly member: ts.Node;
}

/** Partially evaluates `node`, through constants and helper functions. */
export const evaluate = ({ node, scope }: ScopedNode): StaticValue =>
  evaluatorOf(scope).value({ node, scope }, true);

export function refuseShape(at: ts.Node, what: string, example: string): never {
  return refuse(
    at,
    "model-shape",
    `this must be ${what}, written out or computed from constants`,
    `Write it as in ${example}.`,
  );
}

/** The object's properties, in JavaScript's enumeration order. */
export function entriesOf(table: ScopedNode): ObjectEntry[] {
  try {
    const members = evaluatorOf(table.scope).membersOf(evaluate(table));
    return Object.entries(members).map(([name, { at, source }]) => ({
      ...source,
      name,
      member: at,
    }));
  } catch (error) {
    if (error instanceof NotStatic) refuseShape(table.node, "an object", "{ Send, Receive }");
    throw error;
  }
}

function asString(text: StaticValue, at: ts.Node): string {
  return text.kind === "primitive" && typeof text.value === "string"
    ? text.value
    : refuseShape(at, "a string", '"Name"');
}

export const stringOf = (text: ScopedNode): string => asString(evaluate(text), text.node);

/** The strings of an array, each with its node. */
export function stringsOf(array: ScopedNode): [string, ts.Node][] {
  const list = evaluate(array);
  if (list.kind !== "list") refuseShape(array.node, "an array of strings", '["Send", "Receive"]');
  return list.items.map((item) => [asString(item, item.node), item.node]);
}

/** The items of an array, each of which is a string or a non-empty array of strings. */
export function stringsOrListsOf(
  array: ScopedNode,
): { readonly texts: [string, ts.Node][]; readonly isList: boolean }[] {
  const list = evaluate(array);
  if (list.kind !== "list") refuseShape(array.node, "an array of strings", '["Send", "Receive"]');
  return list.items.map((item) => {
    const members = item.kind === "list" ? item.items : [item];
    if (members.length === 0) refuseShape(item.node, "a group of rules", '["Send", "Resend"]');
    return {
      texts: members.map((one) => [asString(one, one.node), one.node]),
      isList: item.kind === "list",
    };
  });
}

const uncastNode = ({ node }: ScopedNode): ScopedNode["node"] =>
  ts.isMethodDeclaration(node) ? node : uncast(node);

export function functionOf(source: ScopedNode): Callable {
  const node = uncastNode(source);
  const resolved = source.scope.resolve(node);
  if (resolved?.kind === "function") return resolved;
  const found = evaluate(source);
  if (found.kind === "residual" && found.node !== node && !ts.isCallExpression(found.node))
    return functionOf(found);
  return refuseShape(
    source.node,
    "a function or the name of one",
    "(s, params) => helper(s, 1, params)",
  );
}

/** An entry's key as its name, with the position and doc comment of `declaration`. */
export function namedEntry({ name, member }: ObjectEntry, declaration: ts.Node = member): Named {
  return { name, doc: docOf(declaration) ?? docOf(member), span: spanOf(declaration) };
}

/** As `namedEntry`, for an entry that is a function. */
export function namedFunction(entry: ObjectEntry): Named {
  const { node, scope } = entry;
  const constant = ts.isIdentifier(node) ? declarationOf(scope.checker, node) : undefined;
  return namedEntry(entry, functionOf(entry).declaration ?? constant);
}

export type Parts = ReadonlyMap<string, ObjectEntry>;

/** The entries of an object of options, without those that are undefined. */
export function partsOf(options: ScopedNode | undefined): Parts {
  const isGiven = ({ node }: ObjectEntry): boolean =>
    ts.isMethodDeclaration(node) || !isUndefined(node);
  const entries = options ? entriesOf(options).filter(isGiven) : [];
  return new Map(entries.map((entry) => [entry.name, entry]));
}

export function required(parts: Parts, name: string): ObjectEntry {
  return parts.get(name) ?? refuse(undefined, "model-shape", `${name} is missing`, "Add it.");
}

export interface BuiltinCall {
  /** The callee's name. Empty unless the callee is a built-in, such as an export of "stdform". */
  readonly name: string;
  readonly args: readonly ScopedNode<ts.Expression>[];
  readonly node: ts.CallExpression;
  readonly scope: Scope;
  /** The constant that holds the call's result, if any. */
  readonly declaration?: ts.VariableDeclaration;
}

/** The call that `source` evaluates to; null if it evaluates to a function or anything else. */
export function builtinCallIn(source: ScopedNode): BuiltinCall | null {
  if (source.scope.resolve(uncastNode(source))?.kind === "function") return null;
  const { node, scope, declaration } = evaluate(source);
  if (!ts.isCallExpression(node) || scope.resolve(node)) return null;
  const maker = scope.resolve(node.expression);
  const args = node.arguments.map((argument) => ({ node: argument, scope }));
  return { name: maker?.kind === "builtin" ? maker.name : "", args, node, scope, declaration };
}
