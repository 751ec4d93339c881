/** Resolves access paths such as `x.a[i]`, reads them, and writes them by functional update. */
import { ts } from "ts-morph";
import { getOrInsert } from "../../../support/maps.js";
import { stripped } from "../../../support/typescript/nodes.js";
import {
  at,
  collection,
  type Definition,
  elementType,
  field,
  get,
  ifThen,
  integerOf,
  isNull,
  item,
  lengthOf,
  op,
  use,
} from "../../ir/build.js";
import { sizeOf } from "../../ir/compare.js";
import { ownerOf } from "../source/mutations.js";
import type { Expr, ExprOf, Variable } from "../../ir/expr.js";
import { BOOL, type Type } from "../../ir/types.js";
import {
  type AbstractLocation,
  locationOf,
  type MutablePath,
  type PathStep,
} from "../scope/aliases.js";
import type { Scope } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { bare, methodOf, spanOf } from "../source/syntax.js";
import { coerce, objectIn, requireDefined } from "../terms/coerce.js";
import { assigning, assigningAll, type Flow, NEXT } from "../terms/control-flow.js";
import { textLiteral } from "../terms/placeholders.js";
import { reads, readsMutable, temporary } from "../terms/variables.js";
import {
  fieldNamed,
  formOf,
  isArray,
  isBottom,
  isComparable,
  isStructure,
  type MapType,
  showType,
  withoutNull,
} from "../types/basic.js";
import { ifAmong, isKey, keyChoices, member, memberByKey } from "./access.js";
import { compileExpr, compileInteger } from "./expressions.js";
import { writtenKey } from "./object-keys.js";
import { recordFrom, withFieldsOf } from "./records.js";
import { isUnopenedChain } from "./nullish.js";

/** An expression of up to this many nodes is repeated instead of getting a temporary. */
const SHORT = 5;

/** Saves `value` in a temporary, so that later assignments do not affect it. */
export function snapshot(value: Expr, name: string, lets: Definition[]): Expr {
  if (!readsMutable(value) && sizeOf(value) <= SHORT) return value;
  const variable = temporary(name, value.type);
  lets.push({ variable, value });
  return use(variable);
}

/** A step that first unwraps its owner, if that is an option. */
function stepOf(name: string | null, read: PathStep["read"], write: PathStep["write"]): PathStep {
  return {
    name,
    read: (owner) => read(objectIn(owner)),
    write: (owner, value, isThere) => coerce(write(objectIn(owner), value, isThere), owner.type),
  };
}

/** `{ ...owner, name: value }` for each of `names`, at the type of `owner`. */
function withFields(
  owner: Expr,
  names: readonly string[],
  value: (name: string, type?: Type) => Expr,
  node: ts.Node,
  scope: Scope,
): Expr {
  const { type } = owner;
  if (type.kind !== "record")
    return withFieldsOf(owner, node, scope, (fields) => {
      const others = fields.filter(({ name }) => !names.includes(name));
      const changed = names.map((name) => ({ name, value: value(name) }));
      return recordFrom([...others, ...changed], node, scope);
    });
  const fields = names.map((name) => {
    const found =
      fieldNamed(type.fields, name) ??
      refuse(
        node,
        "mixed-types",
        `this ${showType(type)} was made without the field ${name}`,
        "Declare its type where it is made.",
      );
    return { name, value: coerce(value(name, found.type), found.type) };
  });
  return { kind: "update", base: owner, fields, type };
}

export const fieldStep = (name: string, node: ts.Node, scope: Scope): PathStep =>
  stepOf(
    name,
    (owner) => member(owner, name, node, scope),
    (owner, value) => withFields(owner, [name], () => value, node, scope),
  );

function keyStep(key: Expr, names: readonly string[], node: ts.Node, scope: Scope): PathStep {
  if (key.kind === "literal") return fieldStep(names[0], node, scope);
  return stepOf(
    null,
    (owner) => memberByKey(owner, key, names, node, scope),
    (owner, value) => {
      const chosen = (name: string): Expr => {
        const old = member(owner, name, node, scope);
        return ifThen(isKey(key, name), coerce(value, old.type), old);
      };
      return ifAmong(key, names, withFields(owner, names, chosen, node, scope), scope);
    },
  );
}

export const entryStep = (key: Expr): PathStep =>
  stepOf(
    null,
    (owner) => get(owner, key),
    (owner, value) => {
      const type = owner.type as MapType;
      const stored = type.form === "dictionary" ? requireDefined(value) : value;
      return op("put", type, owner, key, coerce(stored, type.value));
    },
  );

export const indexStep = (index: Expr): PathStep =>
  stepOf(
    null,
    (owner) =>
      owner.type.kind === "tuple" ? item(owner, integerOf(index) as number) : at(owner, index),
    (owner, given, isThere) => {
      const { type } = owner;
      if (type.kind === "tuple")
        return collection(
          type,
          type.items.map((part, i) =>
            i === integerOf(index) ? coerce(given, part) : item(owner, i),
          ),
        );
      const value = coerce(given, elementType(owner));
      const replaced = op("replace", type, owner, index, value);
      if (isThere) return replaced;
      const isAtEnd = op("eq", BOOL, index, lengthOf(owner));
      return ifThen(isAtEnd, op("append", type, owner, value), replaced);
    },
  );

export const within = (path: MutablePath, step: PathStep): MutablePath => ({
  ...path,
  steps: [...path.steps, step],
});

/** The value that the path leads to now. */
export function currentValue({ root, steps }: MutablePath): Expr {
  return steps.reduce((owner, step) => step.read(owner), { ...root.whole });
}

function stepTo(
  node: ts.Expression,
  owner: Expr,
  scope: Scope,
  lets: Definition[],
): PathStep | null {
  const { type } = owner;
  if (ts.isCallExpression(node)) {
    const method = methodOf(node);
    if (type.kind === "seq" && ["at", "find", "findLast"].includes(method)) {
      const index = scope.compilation.translators.indexBy(node, method, owner, scope);
      return indexStep(snapshot(index, "i", lets));
    }
    if (type.kind !== "map" || method !== "get") return null;
    const key = coerce(compileExpr(node.arguments[0], scope), type.key);
    return entryStep(snapshot(key, "key", lets));
  }
  const { expression } = node as ts.AccessExpression;
  const written = ts.isElementAccessExpression(node) ? node.argumentExpression : null;
  if (isArray(type)) {
    const index = written && compileInteger(written, scope);
    if (index && type.kind === "tuple" && !type.items[integerOf(index) ?? -1])
      refuse(
        written,
        "unsupported",
        "a tuple can be changed only at an index that is written as a number",
        "Make it an array.",
      );
    return index && indexStep(snapshot(index, "i", lets));
  }
  const name = ts.isPropertyAccessExpression(node) ? node.name.text : "";
  const key = written
    ? snapshot(compileExpr(written, scope), "key", lets)
    : textLiteral(scope.types, name, node);
  if (isBottom(key.type)) return null;
  if (formOf(type) === "dictionary") return entryStep(writtenKey(owner, key, scope));
  if (!isStructure(type)) return null;
  return keyStep(key, keyChoices(key, written ?? node, scope), expression, scope);
}

/**
 * The access path that `written` denotes, if it is rooted in a mutable variable. Temporaries for
 * its indices and keys are added to `lets`.
 */
export function accessPathOf(
  written: ts.Expression,
  scope: Scope,
  lets: Definition[],
): MutablePath | null {
  const node = stripped(written);
  // An operand that was evaluated before a side effect, or a side effect itself.
  const saved = scope.bound(bare(written)) ?? scope.bound(node);
  if (saved) return saved.kind === "path" ? saved : null;
  if (ts.isIdentifier(node)) {
    const resolved = scope.resolve(node);
    return resolved?.kind === "path" ? resolved : null;
  }
  const ownerNode = isUnopenedChain(node, scope) ? null : ownerOf(node);
  const owner = ownerNode && accessPathOf(ownerNode, scope, lets);
  const step = owner && stepTo(node, objectIn(currentValue(owner)), scope, lets);
  return owner && step && within(owner, step);
}

/** For an alias: a statement since its creation that may have replaced or moved its object. */
export function movedAt(path: MutablePath, scope: Scope): ts.Node | undefined {
  if (!path.alias) return undefined;
  const location = locationOf({ ...path, steps: path.steps.slice(0, path.alias.depth) });
  return scope.compilation.aliases.since(path.alias.since, location).moved;
}

export function refuseMoved(node: ts.Node, moved: ts.Node): never {
  return refuse(
    node,
    "mutation",
    `this names a part that is changed in place, and that line ${spanOf(moved).line} may have replaced or moved`,
    "Look the part up again after that line.",
  );
}

/** Maps each snapshot temporary to the locations that JavaScript would reference instead. */
const snapshots = new WeakMap<Variable, AbstractLocation[]>();

export const snapshotLocations = (expr: Expr): AbstractLocation[] =>
  [...reads(expr)].flatMap((variable) => snapshots.get(variable) ?? []);

/** Whether re-evaluating the source of `expr` after a mutation could give another value. */
export const mayChange = (expr: Expr): boolean =>
  readsMutable(expr) || snapshotLocations(expr).length > 0;

/** An alias for the object that is at `path` now. `value` is a snapshot of that object. */
export function aliasOf(path: MutablePath, scope: Scope, value?: Expr): MutablePath {
  for (const variable of value ? reads(value) : [])
    if (isMutableThrough(variable.type, path))
      getOrInsert(snapshots, variable, () => []).push(locationOf(path));
  return {
    ...path,
    alias: { depth: path.steps.length, since: scope.compilation.aliases.now(), value },
  };
}

/** Whether a value of this type can be mutated through an alias. */
export function isMutableThrough(type: Type, { root }: MutablePath): boolean {
  const inner = withoutNull(type);
  if (formOf(inner) === "unordered") return false;
  return !isComparable(inner) || (root.isDraft && (inner.kind === "set" || inner.kind === "map"));
}

/** An alias for the value of `node`, if that is an object inside a mutated variable. */
export function referenceTo(
  node: ts.Expression,
  name: string,
  scope: Scope,
  lets: Definition[],
): MutablePath | null {
  if (!scope.compilation.mutations.hasMutation) return null;
  const own: Definition[] = [];
  const path = accessPathOf(node, scope, own);
  if (!path?.root.isMutated || movedAt(path, scope)) return null;
  if (!isMutableThrough(currentValue(path).type, path)) return null;
  const value = compileExpr(node, scope);
  lets.push(...own);
  return aliasOf(path, scope, snapshot(value, name, lets));
}

/** An alias reads as its snapshot until the object is mutated, and through its path after that. */
export function readPath(path: MutablePath, node: ts.Node, scope: Scope): Expr {
  const held = path.alias?.value;
  if (!held) return currentValue(path);
  const { changed, moved } = scope.compilation.aliases.since(path.alias.since, locationOf(path));
  if (!changed) return { ...held };
  if (moved) refuseMoved(node, moved);
  const current = coerce(currentValue(path), held.type);
  return held.type.kind === "option" ? ifThen(isNull(held), held, current) : current;
}

function rewrittenAt(
  owner: Expr,
  [step, ...rest]: readonly PathStep[],
  value: Expr,
  isThere: boolean,
): Expr {
  if (!step) return coerce(value, owner.type);
  return rest.length === 0
    ? step.write(owner, value, isThere)
    : step.write(owner, rewrittenAt(step.read(owner), rest, value, isThere), true);
}

/** Assigns the path's root variable a copy with `value` at the path. */
export function writePath({ root, steps }: MutablePath, value: Expr, isThere: boolean): Flow {
  const next = rewrittenAt(root.whole, steps, value, isThere);
  if (root.variable) return assigning(root.variable, next);
  const cells = (root.whole as ExprOf<"update">).fields;
  const changed = cells.filter(
    ({ name }) => next.kind !== "update" || next.fields.some((one) => one.name === name),
  );
  const variables = changed.map((cell): Variable => (cell.value as ExprOf<"variable">).variable);
  const values = changed.map(({ name, value: cell }) => field(next, name, cell.type));
  return assigningAll(variables, values, NEXT);
}
