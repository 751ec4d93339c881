/** The parts of a variable that can be changed in place: finding one, reading it and writing it. */
import { ts } from "ts-morph";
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
  literal,
  op,
  use,
} from "../../ir/build.js";
import { ownerOf } from "../source/mutations.js";
import type { Expr, ExprOf, Variable } from "../../ir/expr.js";
import { BOOL, type Type } from "../../ir/types.js";
import { type Part, partOf, type Place, type Step } from "../scope/aliases.js";
import type { Scope } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { spanOf } from "../source/syntax.js";
import { coerce, requireDefined } from "../terms/coerce.js";
import { assigning, assigningAll, type Flow, NEXT } from "../terms/control-flow.js";
import { sizeOf } from "../terms/simplify.js";
import { reads, readsChanging, temporary } from "../terms/variables.js";
import { fieldNamed, formOf, isVoid, type MapType, showType, withoutNull } from "../types/basic.js";
import { ifAmong, isKey, keyChoices, member, memberByKey } from "./access.js";
import { compileExpr, compileInteger } from "./expressions.js";
import { writtenKey } from "./object-keys.js";
import { recordFrom, withFieldsOf } from "./records.js";

const present = (value: Expr): Expr => coerce(value, withoutNull(value.type));

/** An index of up to this size is repeated, and not named. */
const SHORT = 5;

/** `value` as it is now, whatever is assigned later. */
export function frozen(value: Expr, name: string, lets: Definition[]): Expr {
  if (!readsChanging(value) && sizeOf(value) <= SHORT) return value;
  const variable = temporary(name, value.type);
  lets.push({ variable, value });
  return use(variable);
}

/** A step through an option goes to the value in it. */
function stepOf(name: string | null, read: Step["read"], write: Step["write"]): Step {
  return {
    name,
    read: (owner) => read(present(owner)),
    write: (owner, value, isThere) => coerce(write(present(owner), value, isThere), owner.type),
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
      return recordFrom(
        [...others, ...names.map((name) => ({ name, value: value(name) }))],
        node,
        scope,
      );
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

export const fieldStep = (name: string, node: ts.Node, scope: Scope): Step =>
  stepOf(
    name,
    (owner) => member(owner, name, node, scope),
    (owner, value) => withFields(owner, [name], () => value, node, scope),
  );

function keyStep(key: Expr, names: readonly string[], node: ts.Node, scope: Scope): Step {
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

export const entryStep = (key: Expr): Step =>
  stepOf(
    null,
    (owner) => get(owner, key),
    (owner, value) => {
      const type = owner.type as MapType;
      return op(
        "put",
        type,
        owner,
        key,
        coerce(type.form === "dictionary" ? requireDefined(value) : value, type.value),
      );
    },
  );

export const indexStep = (index: Expr): Step =>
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
      return isThere
        ? replaced
        : ifThen(
            op("eq", BOOL, index, lengthOf(owner)),
            op("append", type, owner, value),
            replaced,
          );
    },
  );

export const within = (place: Place, step: Step): Place => ({
  ...place,
  steps: [...place.steps, step],
});

/** What is at the place now, by the way to it. */
export function currentValue({ root, steps }: Place): Expr {
  return steps.reduce((owner, step) => step.read(owner), { ...root.whole });
}

function stepTo(node: ts.Expression, owner: Expr, scope: Scope, lets: Definition[]): Step | null {
  const { type } = owner;
  if (ts.isCallExpression(node)) {
    const { name } = node.expression as ts.PropertyAccessExpression;
    if (type.kind === "seq" && ["at", "find", "findLast"].includes(name.text))
      return indexStep(
        frozen(scope.compilation.syntax.indexBy(node, name.text, owner, scope), "i", lets),
      );
    if (type.kind !== "map" || name.text !== "get") return null;
    return entryStep(frozen(coerce(compileExpr(node.arguments[0], scope), type.key), "key", lets));
  }
  const { expression } = node as ts.AccessExpression;
  const written = ts.isElementAccessExpression(node) ? node.argumentExpression : null;
  if (type.kind === "seq" || type.kind === "tuple") {
    const index = written && compileInteger(written, scope);
    if (index && type.kind === "tuple" && !type.items[integerOf(index) ?? -1])
      refuse(
        written,
        "unsupported",
        "a tuple can be changed only at an index that is written as a number",
        "Make it an array.",
      );
    return index && indexStep(frozen(index, "i", lets));
  }
  const name = ts.isPropertyAccessExpression(node) ? node.name.text : "";
  const key = written
    ? frozen(compileExpr(written, scope), "key", lets)
    : literal(name, scope.types.enumOf([name], spanOf(node)));
  if (isVoid(key.type)) return null;
  if (formOf(type) === "dictionary") return entryStep(writtenKey(owner, key, scope));
  if (type.kind !== "record" && type.kind !== "union") return null;
  return keyStep(key, keyChoices(key, written ?? node, scope), expression, scope);
}

/** The place that `node` names, if it is a part of a variable that changes. Its keys go into `lets`. */
export function placeOf(written: ts.Expression, scope: Scope, lets: Definition[]): Place | null {
  const node = stripped(written);
  if (ts.isIdentifier(node)) {
    const meaning = scope.meaningOf(node);
    return meaning?.kind === "place" ? meaning : null;
  }
  const ownerNode = ts.isOptionalChain(node) ? null : ownerOf(node);
  const owner = ownerNode && placeOf(ownerNode, scope, lets);
  const step = owner && stepTo(node, present(currentValue(owner)), scope, lets);
  return owner && step && within(owner, step);
}

/** Where the object that the place was reached through may have been replaced or moved, if it may. */
export function movedAt(place: Place, scope: Scope): ts.Node | undefined {
  const { anchor, steps } = place;
  return (
    anchor &&
    scope.compilation.aliases.since(
      anchor.since,
      partOf({ ...place, steps: steps.slice(0, anchor.depth) }),
    ).moved
  );
}

export function refuseMoved(node: ts.Node, moved: ts.Node): never {
  return refuse(
    node,
    "mutation",
    `this names a part that is changed in place, and that line ${spanOf(moved).line} may have replaced or moved`,
    "Look the part up again after that line.",
  );
}

/** The parts that each variable is a snapshot of, which JavaScript's name for them is not. */
const snapshots = new WeakMap<Variable, Part[]>();

export const partsHeldIn = (expr: Expr): Part[] =>
  [...reads(expr)].flatMap((variable) => snapshots.get(variable) ?? []);

/** Whether the code that gave `expr` could give something else after a change. */
export const mayChange = (expr: Expr): boolean =>
  readsChanging(expr) || partsHeldIn(expr).length > 0;

/** The place, as a name for the object that is there now. `value` is that object. */
export function anchored(place: Place, scope: Scope, value?: Expr): Place {
  for (const variable of value ? reads(value) : [])
    if (isChangeable(variable.type, place))
      snapshots.set(variable, [...(snapshots.get(variable) ?? []), partOf(place)]);
  return {
    ...place,
    anchor: { depth: place.steps.length, since: scope.compilation.aliases.now(), value },
  };
}

/** Whether a value of this type can be changed through a name for it. */
export function isChangeable(type: Type, { root }: Place): boolean {
  const inner = withoutNull(type);
  if (inner.kind !== "set" && inner.kind !== "map")
    return ["record", "union", "tuple", "seq"].includes(inner.kind);
  return (
    inner.form === "native" ||
    inner.form === "dictionary" ||
    (root.isDraft && inner.form !== "listing")
  );
}

/** A name for what `node` gives, if that is an object within a variable that is changed in place. */
export function referenceTo(
  node: ts.Expression,
  name: string,
  scope: Scope,
  lets: Definition[],
): Place | null {
  if (!scope.compilation.changes.hasInPlace) return null;
  const own: Definition[] = [];
  const place = placeOf(node, scope, own);
  if (
    !place?.root.isChangedInPlace ||
    movedAt(place, scope) ||
    !isChangeable(currentValue(place).type, place)
  )
    return null;
  const value = compileExpr(node, scope);
  lets.push(...own);
  return anchored(place, scope, frozen(value, name, lets));
}

/** A name for a part keeps its first value until that object is changed, and then follows it. */
export function readPlace(place: Place, node: ts.Node, scope: Scope): Expr {
  const held = place.anchor?.value;
  if (!held) return currentValue(place);
  const { changed, moved } = scope.compilation.aliases.since(place.anchor.since, partOf(place));
  if (!changed) return { ...held };
  if (moved) refuseMoved(node, moved);
  const current = coerce(currentValue(place), held.type);
  return held.type.kind === "option" ? ifThen(isNull(held), held, current) : current;
}

function rewrittenAt(
  owner: Expr,
  [step, ...rest]: readonly Step[],
  value: Expr,
  isThere: boolean,
): Expr {
  if (!step) return coerce(value, owner.type);
  return rest.length === 0
    ? step.write(owner, value, isThere)
    : step.write(owner, rewrittenAt(step.read(owner), rest, value, isThere), true);
}

/** Gives the variable of the place a new value. */
export function writePlace({ root, steps }: Place, value: Expr, isThere: boolean): Flow {
  const next = rewrittenAt(root.whole, steps, value, isThere);
  if (root.variable) return assigning(root.variable, next);
  const cells = (root.whole as ExprOf<"update">).fields;
  const changed = cells.filter(
    ({ name }) => next.kind !== "update" || next.fields.some((one) => one.name === name),
  );
  const variables = changed.map((cell): Variable => (cell.value as ExprOf<"variable">).variable);
  return assigningAll(
    variables,
    changed.map(({ name, value: cell }) => field(next, name, cell.type)),
    NEXT,
  );
}
