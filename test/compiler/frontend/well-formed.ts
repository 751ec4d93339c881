/** A check of what the IR promises: exact types, bound variables, definition before use. */
import { quantifiersOf } from "../../../src/compiler/analysis/properties.js";
import { spelledOut } from "../../../src/compiler/analysis/casts.js";
import type { Expr, ExprOf, Variable } from "../../../src/compiler/ir/expr.js";
import type { ModelIR, StateExpr } from "../../../src/compiler/ir/model.js";
import { signatureOf } from "../../../src/compiler/ir/operations.js";
import { componentPatterns, type Pattern, patternAt } from "../../../src/compiler/ir/signatures.js";
import type { StepsExpr } from "../../../src/compiler/ir/steps.js";
import {
  BOOL,
  componentTypes,
  INT,
  isDeclared,
  sameType,
  type Type,
  typesWithin,
} from "../../../src/compiler/ir/types.js";
import { children } from "../../../src/compiler/ir/walk.js";
import { rankingOf } from "../../../src/properties/core.js";

const set = (of: Type): Type => ({ kind: "set", of });
const seq = (of: Type): Type => ({ kind: "seq", of });

/** Whether a node's children and result have the types of its signature. */
function fitsSignature(expr: ExprOf<"op" | "bind">): boolean {
  const signature = signatureOf(expr);
  const bound = new Map<Pattern, Type>();
  const fits = (pattern: Pattern, type: Type): boolean => {
    if (pattern.kind === "text") return type.kind === "string" || type.kind === "enum";
    if (pattern.kind === "any") {
      if (!bound.has(pattern)) bound.set(pattern, type);
      return sameType(bound.get(pattern)!, type);
    }
    if (pattern.kind !== type.kind) return false;
    const [parts, types] = [componentPatterns(pattern), componentTypes(type)];
    return (
      pattern.kind === "union" ||
      (parts.length === types.length && parts.every((part, i) => fits(part, types[i])))
    );
  };
  const args = children(expr);
  const spare = args.length - signature.takes.length;
  return (
    (signature.isVariadic ? spare >= 0 : spare === 0) &&
    args.every((arg, i) => fits(patternAt(signature, i), arg.type)) &&
    fits(signature.gives, expr.type)
  );
}

/** `tagOf` is total, so its type must have every tag. */
const hasEveryTag = ({ args: [{ type: union }], type }: ExprOf<"op">) =>
  type.kind !== "enum" || union.variants.every(({ tag }) => type.members.includes(tag));

const allSame = (actual: readonly Type[], wanted: readonly Type[] | null | undefined) =>
  actual.length === wanted?.length && actual.every((type, i) => sameType(type, wanted[i]));

/** The faults in `ir`; none if it is well formed. */
export function faultsOf(ir: ModelIR): string[] {
  const faults: string[] = [];
  const everBound = new Set<Variable>();
  const callable = new Set<string>();
  let owner = "";
  const must = (holds: unknown, what: string) => void (holds || faults.push(`${owner}: ${what}`));
  const checkType = (type: Type, listed: readonly Type[] = ir.types): void => {
    if (isDeclared(type)) return must(listed.includes(type), `${type.name} is not listed before`);
    must(type.kind !== "option" || type.of.kind !== "option", "an option of an option");
    must(type.kind !== "tuple" || type.items.length >= 2, "a short tuple");
    for (const part of componentTypes(type)) checkType(part, listed);
  };
  const binding = (scope: readonly Variable[], ...variables: Variable[]) => {
    for (const variable of variables) {
      must(!everBound.has(variable), `${variable.name} is bound twice`);
      everBound.add(variable);
      checkType(variable.type);
    }
    return [...scope, ...variables];
  };
  const typesOf = (parts: readonly { type: Type }[]) => parts.map((part) => part.type);

  function isTyped(e: Expr): boolean {
    const { type } = e;
    const fit = (declared: readonly { name: string; type: Type }[] | undefined, whole: boolean) =>
      "fields" in e &&
      declared !== undefined &&
      (!whole || e.fields.map((f) => f.name).join() === declared.map((f) => f.name).join()) &&
      e.fields.every(({ name, value }) =>
        declared.some((field) => field.name === name && sameType(field.type, value.type)),
      );
    switch (e.kind) {
      case "literal":
        if (typeof e.value === "string")
          return type.kind === "enum" ? type.members.includes(e.value) : type.kind === "string";
        return type.kind === (e.value === null ? "option" : e.value === !!e.value ? "bool" : "int");
      case "variable":
        return sameType(type, e.variable.type);
      case "parameter":
        return ir.parameters.some((p) => p.name === e.name && sameType(p.type, type));
      case "call": {
        const callee = ir.functions.find((f) => f.name === e.callee);
        const wanted = callee && [...typesOf(callee.parameters), callee.returns];
        return callable.has(e.callee) && allSame([...typesOf(e.args), type], wanted);
      }
      case "op":
        return fitsSignature(e) && (e.op !== "tagOf" || hasEveryTag(e));
      case "collection":
        if (type.kind === "tuple") return allSame(typesOf(e.items), type.items);
        if (type.kind === "map") return e.items.length === 0;
        return (
          (type.kind === "set" || type.kind === "seq") &&
          e.items.every((i) => sameType(i.type, type.of))
        );
      case "record":
        return type.kind === "record" && fit(type.fields, true);
      case "update":
        return (
          type.kind === "record" &&
          e.base.type === type &&
          e.fields.length > 0 &&
          fit(type.fields, false)
        );
      case "variant":
        return (
          type.kind === "union" && fit(type.variants.find((v) => v.tag === e.tag)?.fields, true)
        );
      case "isVariant":
        return e.base.type.kind === "union" && e.base.type.variants.some((v) => v.tag === e.tag);
      case "field": {
        const base = e.base.type;
        const parts = base.kind === "union" ? base.variants : base.kind === "record" ? [base] : [];
        return parts.some((part) =>
          part.fields.some((f) => f.name === e.name && sameType(f.type, type)),
        );
      }
      case "item":
        return e.base.type.kind === "tuple" && sameType(e.base.type.items[e.index], type);
      case "if":
        return allSame(typesOf([e.condition, e.then, e.else]), [BOOL, type, type]);
      case "let":
        return allSame(typesOf([e.value, e.body]), [e.variable.type, type]);
      case "fold":
        return allSame(typesOf([e.domain, e.accumulator, e.initial, e.body]), [
          seq(e.variable.type),
          type,
          type,
          type,
        ]);
      case "bind":
        return fitsSignature(e) && sameType(e.variable.type, componentTypes(e.domain.type)[0]);
      case "cast":
        return sameType(e.value.type, type);
      case "fail":
        return true;
    }
  }

  function expr(e: Expr, scope: readonly Variable[], wanted?: Type): void {
    const what = `${e.kind === "op" ? e.op : e.kind} at line ${e.span?.line}`;
    checkType(e.type);
    must(isTyped(e) && (!wanted || sameType(e.type, wanted)), `${what} is ill typed`);
    if (e.kind === "variable") return must(scope.includes(e.variable), `${what} is unbound`);
    if (e.kind === "cast") return expr(spelledOut(e), scope, e.type);
    const parts = children(e);
    const own = "variable" in e ? [e.variable, ...(e.kind === "fold" ? [e.accumulator] : [])] : [];
    const inner = binding(scope, ...own);
    parts.forEach((part, i) => expr(part, i === parts.length - 1 ? inner : scope));
  }

  function steps(s: StepsExpr, scope: readonly Variable[]): void {
    if (s.kind === "yield") expr(s.state, scope, ir.state);
    else if (s.kind === "choice") s.options.forEach((option) => steps(option, scope));
    else if (s.kind === "if") {
      expr(s.condition, scope, BOOL);
      [s.then, s.else].forEach((side) => steps(side, scope));
    } else if (s.kind === "each" || s.kind === "let") {
      if (s.kind === "each") expr(s.domain, scope, set(s.variable.type));
      else expr(s.value, scope, s.variable.type);
      steps(s.body, binding(scope, s.variable));
    } else if (s.kind === "call") {
      const callee = ir.generators.find((g) => g.name === s.callee);
      const fits = allSame(typesOf(s.args), callee && typesOf(callee.parameters));
      must(callable.has(s.callee) && fits, `the call of ${s.callee} is wrong`);
      s.args.forEach((arg) => expr(arg, scope));
    }
  }

  const each = <T extends { name: string }>(
    parts: readonly (T | null)[],
    check: (part: T) => void,
  ) => parts.forEach((part) => part && ((owner = part.name), check(part)));
  const stateExpr = ({ state, body }: StateExpr, wanted?: Type) =>
    expr(body, binding([], state), wanted);

  must(new Set(ir.types.map((type) => type.name)).size === ir.types.length, "a type name repeats");
  ir.types.forEach((type, i) =>
    componentTypes(type).forEach((p) =>
      checkType(
        p,
        ir.types.filter((other, j) => j < i || typesWithin(other).includes(type)),
      ),
    ),
  );
  [ir.state, ...typesOf(ir.parameters)].forEach((type) => checkType(type));
  each(ir.functions, (f) => {
    must(ir.functions.find(({ name }) => name === f.name) === f, "the name repeats");
    // Functions that call each other stand together.
    for (const next of f.recursive ? ir.functions.slice(ir.functions.indexOf(f)) : []) {
      if (!next.recursive) break;
      callable.add(next.name);
    }
    expr(f.body, binding([], ...f.parameters), f.returns);
    callable.add(f.name);
  });
  each(ir.generators, (g) => {
    must(!callable.has(g.name), "the name repeats");
    steps(g.body, binding([], ...g.parameters));
    callable.add(g.name);
  });
  each(ir.assumptions, ({ body }) => expr(body, [], BOOL));
  each([ir.init], ({ body }) => steps(body, []));
  each(ir.rules, ({ state, body }) => steps(body, binding([], state)));
  each(ir.properties, (property) => {
    let outer: Variable[] = [];
    for (const { variable, domain } of quantifiersOf(property)) {
      expr(domain, outer, set(variable.type));
      outer = binding(outer, variable);
    }
    if (property.form === "refinement") {
      faults.push(...faultsOf(property.model));
      for (const { value } of property.parameters) expr(value, []);
      return expr(property.mapping.body, binding(outer, property.mapping.state));
    }
    const { rank = [], pending } = rankingOf(property) ?? {};
    for (const { state, body } of rank) expr(body, binding(outer, state), INT);
    for (const part of [...Object.values(property), pending])
      if (part?.body)
        expr(part.body, binding(outer, part.state, ...(part.next ? [part.next] : [])), BOOL);
  });
  each([ir.constraint], (constraint) => stateExpr(constraint, BOOL));
  each([ir.view], (view) => stateExpr(view));
  return faults;
}
