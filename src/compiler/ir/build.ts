/**
 * The builders of IR expressions. Most make just the node that they name. `not`, `and`, `or`,
 * `junction`, `ifThen`, `forAll`, `field`, `plus` and `isNull` are smart constructors, which fold
 * constants; `op`, `ite`, `bind` and `select` make the same nodes without folding.
 */
import {
  type Binder,
  type Expr,
  type FieldValue,
  type Op,
  OPPOSITES,
  type Variable,
} from "./expr.js";
import {
  BOOL,
  componentTypes,
  type Field,
  INT,
  seqType,
  setType,
  simplestVariant,
  type Type,
} from "./types.js";

export const literal = (value: boolean | number | string | null, type: Type): Expr => ({
  kind: "literal",
  value,
  type,
});
export const int = (value: number): Expr => literal(value === 0 ? 0 : value, INT);
export const bool = (value: boolean): Expr => literal(value, BOOL);
export const op = (name: Op, type: Type, ...args: Expr[]): Expr => ({
  kind: "op",
  op: name,
  args,
  type,
});
export const use = (variable: Variable): Expr => ({
  kind: "variable",
  variable,
  type: variable.type,
});
export const collection = (type: Type, items: readonly Expr[]): Expr => ({
  kind: "collection",
  items,
  type,
});
export const parameter = (name: string, type: Type): Expr => ({ kind: "parameter", name, type });
export const call = (callee: string, args: readonly Expr[], type: Type): Expr => ({
  kind: "call",
  callee,
  args,
  type,
});
export const fail = (message: string, type: Type): Expr => ({ kind: "fail", message, type });
export const select = (base: Expr, name: string, type: Type): Expr => ({
  kind: "field",
  base,
  name,
  type,
});

/** Like `select`, but looks through any updates of `base` for the field's value. */
export function field(base: Expr, name: string, type: Type): Expr {
  if (base.kind !== "update") return select(base, name, type);
  const given = base.fields.find((one) => one.name === name)?.value;
  return given ? { ...given } : field(base.base, name, type);
}

export function isOp(expr: Expr, name: Op): expr is Expr & { kind: "op" } {
  return expr.kind === "op" && expr.op === name;
}

export function isLiteral(expr: Expr, value: boolean | number | null): boolean {
  return expr.kind === "literal" && expr.value === value;
}

export const isTrue = (expr: Expr): boolean => isLiteral(expr, true);

export function integerOf(expr: Expr): number | null {
  return expr.kind === "literal" && typeof expr.value === "number" ? expr.value : null;
}

export function not(operand: Expr): Expr {
  if (operand.kind === "literal") return bool(!operand.value);
  if (operand.kind === "cast" && operand.allowed.kind === "values") {
    const values = operand.allowed.values.map((value) => (value === null ? null : !value));
    return { ...operand, value: not(operand.value), allowed: { kind: "values", values } };
  }
  if (operand.kind !== "op") return op("not", BOOL, operand);
  if (operand.op === "not") return operand.args[0];
  const opposite = OPPOSITES[operand.op];
  return opposite ? { ...operand, op: opposite } : op("not", BOOL, operand);
}

/** The operands of nested uses of a connective, as one list. */
export function operandsOf(name: "and" | "or", expr: Expr): Expr[] {
  return isOp(expr, name) ? expr.args.flatMap((arg) => operandsOf(name, arg)) : [expr];
}

function shortCircuit(name: "and" | "or", operands: readonly Expr[]): Expr {
  const neutral = name === "and";
  const args = operands
    .flatMap((operand) => (isOp(operand, name) ? operand.args : [operand]))
    .filter((operand) => !isLiteral(operand, neutral));
  if (args.length === 0) return bool(neutral);
  return args.length === 1 || isLiteral(args[0], !neutral) ? args[0] : op(name, BOOL, ...args);
}

/** As `&&` and `||`, flattened. Every operand that would be evaluated is kept. */
export const and = (...operands: Expr[]): Expr => shortCircuit("and", operands);
export const or = (...operands: Expr[]): Expr => shortCircuit("or", operands);

/**
 * A conjunction or disjunction that may drop operands, even ones that throw: a `false` conjunct or
 * a `true` disjunct replaces the whole. Nested connectives are not flattened.
 */
export function junction(name: "and" | "or", parts: readonly Expr[]): Expr {
  const neutral = name === "and";
  const args = parts.filter((part) => !isLiteral(part, neutral));
  if (args.some((part) => part.kind === "literal")) return bool(!neutral);
  return args.length > 1 ? op(name, BOOL, ...args) : (args[0] ?? bool(neutral));
}

/** If-then-else. The branches must have one type. */
export function ite(condition: Expr, then: Expr, otherwise: Expr): Expr {
  return { kind: "if", condition, then, else: otherwise, type: then.type };
}

export function implies(premise: Expr, conclusion: Expr): Expr {
  return {
    kind: "if",
    condition: premise,
    then: conclusion,
    else: bool(true),
    type: BOOL,
    isImplication: true,
  };
}

/** `ite`, or a connective where a branch is a constant. */
export function ifThen(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (condition.kind === "literal") return condition.value ? then : otherwise;
  if (isLiteral(then, true) && isLiteral(otherwise, true)) return then;
  if (isLiteral(then, false) && isLiteral(otherwise, false)) return then;
  if (isLiteral(then, true)) return or(condition, otherwise);
  if (isLiteral(then, false)) return and(not(condition), otherwise);
  if (isLiteral(otherwise, false)) return and(condition, then);
  if (isLiteral(otherwise, true)) return or(not(condition), then);
  return ite(condition, then, otherwise);
}

export function plus(a: Expr, amount: number): Expr {
  const known = integerOf(a);
  if (known !== null) return int(known + amount);
  return amount === 0 ? a : op(amount > 0 ? "add" : "sub", INT, a, int(Math.abs(amount)));
}

export function isNull(value: Expr): Expr {
  if (value.type.kind !== "option") return bool(false);
  return value.kind === "literal" ? bool(true) : op("isNull", BOOL, value);
}

export function isVariant(base: Expr, tag: string): Expr {
  return { kind: "isVariant", base, tag, type: BOOL };
}

/** The type of the elements of a set or sequence. */
export function elementType({ type }: Expr): Type {
  return type.kind === "set" || type.kind === "seq" ? type.of : type;
}

export function bind(binder: Binder, variable: Variable, domain: Expr, body: Expr): Expr {
  const types: Record<Binder, Type> = {
    all: BOOL,
    any: BOOL,
    sum: INT,
    filter: domain.type,
    flatMap: body.type,
    map: domain.type.kind === "set" ? setType(body.type) : seqType(body.type),
    toMap: { kind: "map", key: variable.type, value: body.type },
  };
  return { kind: "bind", binder, variable, domain, body, type: types[binder] };
}

export const forAll = (variable: Variable, domain: Expr, body: Expr): Expr =>
  isTrue(body) ? body : bind("all", variable, domain, body);

/** Builds a binder over `domain` with a fresh variable, which `body` receives. */
export function over(binder: Binder, name: string, domain: Expr, body: (x: Expr) => Expr): Expr {
  const variable = { name, type: elementType(domain) };
  return bind(binder, variable, domain, body(use(variable)));
}

/** Builds a left fold with fresh variables, which `next` receives. */
export function folded(domain: Expr, initial: Expr, next: (soFar: Expr, x: Expr) => Expr): Expr {
  const { type } = initial;
  const accumulator = { name: "result", type };
  const variable = { name: "x", type: elementType(domain) };
  const body = next(use(accumulator), use(variable));
  return { kind: "fold", accumulator, variable, domain, initial, body, type };
}

export function tupleOf(items: readonly Expr[]): Expr {
  return collection({ kind: "tuple", items: items.map((item) => item.type) }, items);
}

/** Item `index` of a tuple. */
export function item(base: Expr, index: number): Expr {
  return { kind: "item", base, index, type: componentTypes(base.type)[index] };
}

export const lengthOf = (items: Expr): Expr => op("length", INT, items);
export const at = (items: Expr, index: Expr): Expr => op("at", elementType(items), items, index);
export const keysOf = (map: Expr): Expr =>
  op("keys", setType(componentTypes(map.type)[0] ?? map.type), map);
export const get = (map: Expr, key: Expr): Expr =>
  op("get", componentTypes(map.type)[1] ?? map.type, map, key);
export const hasKey = (map: Expr, key: Expr): Expr => op("has", BOOL, keysOf(map), key);

/** The integers from 0 to below `count`, as a set. */
export const below = (count: Expr): Expr => op("range", setType(INT), int(0), plus(count, -1));

/** An arbitrary value of the type, to initialise a variable that has none yet. */
export function anyValue(type: Type): Expr {
  const filled = (fields: readonly Field[]): FieldValue[] =>
    fields.map(({ name, type: part }) => ({ name, value: anyValue(part) }));
  switch (type.kind) {
    case "record":
      return { kind: "record", fields: filled(type.fields), type };
    case "union": {
      const { tag, fields } = simplestVariant(type);
      return { kind: "variant", tag, fields: filled(fields), type };
    }
    case "tuple":
      return collection(type, type.items.map(anyValue));
    case "enum":
      return literal(type.members[0], type);
    case "set":
    case "seq":
    case "map":
      return collection(type, []);
    default:
      return literal({ bool: false, int: 0, string: "", option: null }[type.kind], type);
  }
}

/** One binding of a `let`, from a `const` in the source. */
export interface Definition {
  readonly variable: Variable;
  readonly value: Expr;
}

export function withLet(variable: Variable, value: Expr, body: Expr): Expr {
  return { kind: "let", variable, value, body, type: body.type };
}

export function withLets(lets: readonly Definition[], body: Expr): Expr {
  return lets.reduceRight((inner, { variable, value }) => withLet(variable, value, inner), body);
}

/** `expr` without its outer casts, which must not affect how the rest is translated. */
export function unchecked(expr: Expr): Expr {
  return expr.kind === "cast" ? unchecked(expr.value) : expr;
}

/** Whether repeating `expr` costs nothing. */
export function isSimple(expr: Expr): boolean {
  if (expr.kind === "cast") return isSimple(expr.value);
  if (expr.kind === "field" || expr.kind === "item") return isSimple(expr.base);
  if (expr.kind === "op") return ["unwrap", "tagOf"].includes(expr.op) && isSimple(expr.args[0]);
  if (expr.kind === "call") return expr.args.length === 0;
  return ["variable", "literal", "parameter", "fail"].includes(expr.kind);
}

/** Returns `value` if it is simple, or else a new variable for it, which is added to `lets`. */
export function shared(value: Expr, name: string, lets: Definition[]): Expr {
  if (isSimple(value)) return value;
  const variable = { name, type: value.type };
  lets.push({ variable, value });
  return use(variable);
}

/** Lets `body` use `value` more than once. */
export function share(value: Expr, name: string, body: (value: Expr) => Expr): Expr {
  const lets: Definition[] = [];
  return withLets(lets, body(shared(value, name, lets)));
}
