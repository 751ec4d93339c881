/** Matches a call's arguments to parameters, and computes the key for monomorphisation. */
import { ts } from "ts-morph";
import { type Definition, use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { declare, nameFor } from "../expressions/patterns.js";
import { type Application, type Scope, valued } from "../scope/scope.js";
import { coerceKeepingFields } from "../terms/coerce.js";
import { ownKeysOf, withOwnKeys } from "../terms/own-keys.js";
import { refused } from "../terms/placeholders.js";
import { mayBeUndefined, orUndefined, REFUSED } from "../types/basic.js";
import { NO_TYPE_ARGUMENTS } from "../types/reader.js";
import { argumentFor, checkSignature } from "./functions.js";

/** A call's arguments, matched to the callee's parameters. */
export interface Specialisation {
  /** Two calls of a function share a definition if their keys are equal. */
  readonly key: string;
  readonly args: readonly Expr[];
  readonly parameters: readonly Variable[];
  /** The call as the body sees it: each argument is a variable, or the parameters object. */
  readonly inner: Application;
  /** The definitions that the default arguments refer to. */
  readonly lets: readonly Definition[];
}

export function specialise(application: Application): Specialisation {
  const { callee, args: given, typeArguments: types = NO_TYPE_ARGUMENTS, at } = application;
  const scope = callee.scope.child(types);
  const { node } = callee;
  checkSignature(node, scope.checker, given);
  const lets: Definition[] = [];
  const args: Expr[] = [];
  const parameters: Variable[] = [];
  const bindings = node.parameters.map((parameter, i) => {
    const binding = argumentFor(parameter, given[i], scope);
    if (node.parameters.slice(i + 1).some(({ initializer }) => initializer))
      declare(parameter, binding, scope, lets);
    if (binding.kind !== "value") return binding;
    const site = (ts.isCallExpression(at) && at.arguments[i]) || at;
    const fit = (): Expr => fitted(binding.value, parameter, scope);
    const arg = scope.compilation.refusals.attempt(site, fit, refused);
    const hasGaps =
      arg.type.kind === "record" && arg.type.fields.some(({ type }) => mayBeUndefined(type));
    const variable = withOwnKeys(
      { name: nameFor(parameter, arg.type), type: arg.type },
      hasGaps ? ownKeysOf(arg) : undefined,
    );
    args.push(arg);
    parameters.push(variable);
    return { ...valued(use(variable)), isRest: binding.isRest };
  });
  const keys = [
    ...bindings.map((one) =>
      one.kind === "value"
        ? scope.types.keyOf(one.value.type) + JSON.stringify(ownKeysOf(one.value) ?? "")
        : "",
    ),
    ...Array.from(types.values(), (type) => scope.types.keyOf(type)),
  ];
  return { key: keys.join(";"), args, parameters, inner: { ...application, args: bindings }, lets };
}

/** Coerces an argument to its parameter's type, unless it may have more or fewer fields. */
function fitted(value: Expr, parameter: ts.ParameterDeclaration, scope: Scope): Expr {
  const written = parameter.type
    ? scope.checker.getTypeFromTypeNode(parameter.type)
    : scope.typeOf(parameter);
  const isPartial = written.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Optional);
  const hasFields = value.type.kind === "record" && value.type.fields.length > 0;
  const isIterable = written.getSymbol()?.name === "Iterable";
  if (isIterable || (isPartial && (hasFields || value.type === REFUSED))) return value;
  const declared = scope.types.toNamed(scope.read(written, parameter.type ?? parameter));
  const type = parameter.questionToken ? orUndefined(declared) : declared;
  if (value.type === REFUSED) return { ...value, type };
  return coerceKeepingFields(scope.types, value, type);
}
