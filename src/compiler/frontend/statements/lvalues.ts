/** Assignment targets: resolves them to access paths, checks for aliases, and compiles stores. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import type { Definition } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import {
  accessPathOf,
  aliasOf,
  currentValue,
  movedAt,
  refuseMoved,
  writePath,
} from "../expressions/access-paths.js";
import { compileExpr } from "../expressions/expressions.js";
import { type MutablePath, inside, locationOf, type Selectors } from "../scope/aliases.js";
import type { Scope } from "../scope/scope.js";
import { declarationOf } from "../source/checker.js";
import { mutatesGlobal } from "../source/mistakes.js";
import { rootOf } from "../source/mutations.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { isTopLevel } from "../source/syntax.js";
import { objectIn } from "../terms/coerce.js";
import { checking, type Flow } from "../terms/control-flow.js";
import { REFUSED, showType } from "../types/basic.js";
import { isSubtype } from "../types/subtyping.js";

/** Whether `node` stands in the function that is given to `update`. */
function isInRecipe(node: ts.Node, scope: Scope): boolean {
  const call = ts.findAncestor(node, ts.isFunctionLike)?.parent;
  const callee = call && ts.isCallExpression(call) ? scope.resolve(call.expression) : null;
  return callee?.kind === "builtin" && callee.name === "update";
}

function refuseTarget(node: ts.Expression, at: ts.Node, scope: Scope): never {
  const root = rootOf(node);
  const declaration = root && declarationOf(scope.checker, root);
  if (compileExpr(node, scope).type === REFUSED) throw new AlreadyRefused();
  if (declaration && isTopLevel(declaration)) refuse(at, ...mutatesGlobal(root.text));
  return refuse(
    at,
    "mutation",
    "this changes a value in place that is not a plain part of a local variable or of a draft",
    "Change it through the draft of update(value, (draft) => { … }), and reach the part by fields, indices and get.",
  );
}

export function writablePath(
  node: ts.Expression,
  at: ts.Node,
  scope: Scope,
  lets: Definition[],
): MutablePath {
  const path = accessPathOf(node, scope, lets) ?? refuseTarget(node, at, scope);
  if (path.root.frame !== scope.compilation.frame)
    refuse(
      at,
      "mutation",
      `${path.root.name} belongs to an outer function, and is changed by one that gives a value`,
      isInRecipe(node, scope)
        ? "Change the draft in its place, or make this change outside update."
        : "Make the change in a for … of loop, in forEach, or in a call that is a statement of its own.",
    );
  const moved = movedAt(path, scope);
  return moved ? refuseMoved(node, moved) : path;
}

/** Checks and records a mutation of the object at `path`, which may move or resize its elements. */
export function noteChange(
  path: MutablePath,
  at: ts.Node,
  scope: Scope,
  { moves = false, resizes = false } = {},
): void {
  const { aliases } = scope.compilation;
  const [location, moved] = [locationOf(path), movedAt(path, scope)];
  if (moved) refuseMoved(at, moved);
  aliases.change(location, currentValue(path).type, at);
  if (moves) aliases.note("moved", inside(location, null), at);
  if (resizes || moves) aliases.note("resized", location, at);
}

export function checkedWrite(path: MutablePath, value: Expr, isThere: boolean, at: ts.Node): Flow {
  const { type } = currentValue(path);
  if (path.root.isTypeInferred && !isSubtype(value.type, type))
    refuse(
      at,
      "mixed-types",
      `${path.root.name} holds ${showType(type)} here, and is given ${showType(value.type)}`,
      "Declare its type.",
    );
  return writePath(path, value, isThere);
}

/** An assignment target: a variable, or a part of the object at `owner`. `at` assigns it. */
export interface LValue {
  readonly path: MutablePath;
  readonly owner: MutablePath | null;
  readonly at: ts.Node;
}

export function lvalueOf(
  node: ts.Expression,
  at: ts.Node,
  scope: Scope,
  lets: Definition[],
): LValue {
  const path = writablePath(node, at, scope, lets);
  if (!ts.isIdentifier(stripped(node)))
    return { path, at, owner: aliasOf({ ...path, steps: path.steps.slice(0, -1) }, scope) };
  if (path.root.isDraft)
    refuse(
      at,
      "mutation",
      "a draft cannot be replaced as a whole",
      "Assign its fields, or use Object.assign(draft, { … }).",
    );
  return { path, at, owner: null };
}

/** `foreign` lists the parts of `value` that are not fresh. If omitted, the target must exist. */
export function store(
  lvalue: LValue,
  value: Expr,
  scope: Scope,
  foreign?: readonly Selectors[],
): Flow {
  const { path, owner, at } = lvalue;
  const { aliases } = scope.compilation;
  const isThere = !foreign;
  if (owner) noteChange(owner, at, scope);
  if (owner && !isThere && path.steps.at(-1)?.name === null)
    aliases.note("grown", locationOf(owner), at);
  aliases.replace(locationOf(path), foreign ?? [], at);
  const owners = owner ? [objectIn(currentValue(owner))] : [];
  return checking(owners, checkedWrite(path, value, isThere, at));
}
