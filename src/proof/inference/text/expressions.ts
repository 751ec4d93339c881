/** Prints the IR as TypeScript within the subset. A formatter removes redundant brackets later. */
import { missingValue } from "../../../compiler/analysis/representation.js";
import { elementType, int, isOp, op as operation, use } from "../../../compiler/ir/build.js";
import type { Expr, ExprOf, FieldValue, Variable } from "../../../compiler/ir/expr.js";
import type { FunctionDef, ModelIR } from "../../../compiler/ir/model.js";
import { isBigint, type Type, typesWithin } from "../../../compiler/ir/types.js";
import { children, exprsWithin, freeVariables } from "../../../compiler/ir/walk.js";
import { HISTORY_FIELD } from "../../../runtime/model.js";
import { defaultedLookup } from "../language/idioms.js";
import { isScalar } from "../language/typed-sorts.js";
import { isUntagged, typeNameIn } from "../../../compiler/ir/untagged.js";
import { HeldTypes, nativeOperation } from "./native.js";
import { applied, BINDERS, infix, method, OPS } from "./operators.js";

/** Thrown for an expression that has no concise form in the subset. */
export class Unprintable extends Error {}

export const isIdentifier = (name: string): boolean =>
  /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
const member = (name: string): string =>
  isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`;

export interface Style {
  readonly ir: Pick<ModelIR, "functions" | "parameters">;
  /** How to call one of the model's functions; null if a lemma cannot. */
  readonly written: (callee: string) => FunctionDef["written"] | null;
  /** A name for a bound variable, given those that are in use around it. */
  readonly name: (variable: Variable, taken: readonly string[]) => string;
  /** In an augmented model: the type of its states, and the lemma's parameter for the history. */
  readonly history?: { readonly state: Type; readonly name: string };
}

export class Printer {
  /** The functions that the printed text calls, and whether it uses the parameters. */
  readonly callees = new Set<string>();
  usesParameters = false;
  usesHistory = false;
  private readonly names = new Map<Variable, string>();
  /** The expressions that TypeScript has narrowed to non-null at this point. */
  private present: readonly string[] = [];

  private readonly types: HeldTypes;

  constructor(private readonly style: Style) {
    this.types = new HeldTypes(style.ir);
  }

  /** A set is printed as a SetOf, also where the model holds it as a Set. */
  print(expr: Expr): string {
    const text = this.held(expr);
    return this.types.isNative(expr, "set") ? `setFrom(${text})` : text;
  }

  /** Prints `expr` in the form that `type` has in the model: as a Set, or as a SetOf. */
  private printAs(expr: Expr, type: Type): string {
    if (type.kind !== "set" || !type.form) return this.print(expr);
    return this.types.isNative(expr, "set") ? this.held(expr) : `new Set(${this.print(expr)})`;
  }

  /** Prints `expr` in the form in which the model holds it. */
  private held(expr: Expr): string {
    switch (expr.kind) {
      case "literal":
        if (expr.value === null) return String(missingValue(expr.type));
        if (typeof expr.value !== "number") return JSON.stringify(expr.value);
        return integerText(expr.value, expr.type);
      case "variable":
        return this.names.get(expr.variable) ?? expr.variable.name;
      case "parameter":
        return this.parameters() + member(expr.name);
      case "call":
        return this.call(expr);
      case "op":
        return this.operation(expr);
      case "collection": {
        const items = this.printAll(expr.items).join(", ");
        if (expr.items.length === 0) throw new Unprintable();
        return expr.type.kind === "set" ? `setOf(${items})` : `[${items}]`;
      }
      case "record":
        return `({ ${this.fields(expr.fields)} })`;
      case "variant":
        if (isUntagged(expr.type))
          return expr.fields.length > 0
            ? this.print(expr.fields[0].value)
            : JSON.stringify(expr.tag);
        return `({ ${fieldKey(discriminantOf(expr))}: ${JSON.stringify(expr.tag)}, ${this.fields(expr.fields)} })`;
      case "isVariant":
        return this.equation(expr, true) as string;
      case "field":
        if (isUntagged(expr.base.type)) return this.print(expr.base);
        return this.history(expr) ?? this.print(expr.base) + member(expr.name);
      case "item":
        return `${this.print(expr.base)}[${expr.index}]`;
      case "if":
        return (
          this.defaulted(expr) ??
          `(${this.printAll([expr.condition, expr.then]).join(" ? ")} : ${this.print(expr.else)})`
        );
      case "let": {
        const [value, body] = [
          this.printAs(expr.value, expr.variable.type),
          this.arrow(expr.variable, expr.body),
        ];
        return expr.type.kind === "bool" ? `[${value}].some(${body})` : `(${body})(${value})`;
      }
      case "bind":
        return this.bound(expr);
      case "fold":
        return this.reduction(this.print(expr.domain), expr, expr.variable, expr.body);
      case "update":
      case "cast":
      case "fail":
        throw new Unprintable();
    }
  }

  /** The statements that return a test's value. A `const` lets TypeScript narrow a union. */
  statements(test: Expr): string {
    if (test.kind === "let") {
      const value = this.printAs(test.value, test.variable.type);
      return this.binding(
        test.variable,
        (name) => `const ${name} = ${value};\n${this.statements(test.body)}`,
      );
    }
    if (!hasStatements(test) || test.kind !== "op") return `return ${this.print(test)};`;
    const before = { ...test, args: test.args.slice(0, -1) };
    const exit =
      test.op === "or"
        ? `if (${this.print(before)}) return true;`
        : `if (!${this.print(before)}) return false;`;
    return `${exit}\n${this.statements(test.args[test.args.length - 1])}`;
  }

  private printAll(exprs: readonly Expr[]): string[] {
    return exprs.map((expr) => this.print(expr));
  }

  private history({ base, name }: ExprOf<"field">): string | null {
    const { history } = this.style;
    if (base.type !== history?.state || name !== HISTORY_FIELD) return null;
    this.usesHistory = true;
    return history.name;
  }

  /** Prints `map[key] ?? fallback`; null for any other `if`. */
  private defaulted(expr: Expr): string | null {
    const lookup = defaultedLookup(expr);
    if (!lookup || expr.type.kind === "option") return null;
    const [map, key, fallback] = this.printAll([lookup.map, lookup.key, lookup.fallback]);
    if (this.types.isNative((expr as ExprOf<"if">).then, "set")) return null;
    if (this.types.isNative(lookup.map, "map")) return `(${map}.get(${key}) ?? ${fallback})`;
    if (isDictionary(lookup.map)) return `(${map}[${key}] ?? ${fallback})`;
    if (!isBag(lookup.map)) return method("getOr")(map, key, fallback);
    return fallback === "0" ? method("copies")(map, key) : null;
  }

  /** A set as an array with the same members, each once; null if it has no such form. */
  private listed(set: Expr): string | null {
    if (set.kind === "bind" && set.binder === "filter") {
      const all = set.domain.type.kind === "set" && this.listed(set.domain);
      return all ? `${all}.filter(${this.arrow(set.variable, set.body)})` : null;
    }
    if (this.types.isNative(set, "set")) return `[...${this.held(set)}]`;
    if (isOp(set, "keys") && this.types.isNative(set.args[0], "map"))
      return `[...${this.held(set.args[0])}.keys()]`;
    const isOwn = isOp(set, "keys") && isDictionary(set.args[0]);
    return isOwn && elementType(set).kind === "string"
      ? `Object.keys(${this.print(set.args[0])})`
      : null;
  }

  private bound({ binder, variable, domain, body }: ExprOf<"bind">): string {
    const isTest = binder === "all" || binder === "any";
    const [own, sought] = binder === "any" && isOp(body, "eq") ? body.args : [];
    const isSearch =
      own?.kind === "variable" && own.variable === variable && !freeVariables(sought).has(variable);
    if (isSearch && domain.type.kind === "seq" && ["int", "string"].includes(own.type.kind))
      return method("includes")(this.print(domain), this.print(sought));
    const array = isTest && isOp(domain, "elements") ? this.print(domain.args[0]) : null;
    const listed = array ?? (isTest || binder === "sum" ? this.listed(domain) : null);
    if (listed === null || isTest)
      return `${listed ?? this.print(domain)}.${BINDERS[binder]}(${this.arrow(variable, body)})`;
    const accumulator = { name: "sum", type: body.type };
    const added = operation("add", body.type, use(accumulator), body);
    return this.reduction(listed, { accumulator, initial: int(0) }, variable, added);
  }

  private reduction(
    array: string,
    { accumulator, initial }: Pick<ExprOf<"fold">, "accumulator" | "initial">,
    variable: Variable,
    body: Expr,
  ): string {
    if (initial.type.kind !== "int") throw new Unprintable();
    const step = this.binding(accumulator, (name) => this.arrow(variable, body, [name]));
    return `${array}.reduce(${step}, ${this.print(initial)})`;
  }

  /** Whether the expression is `xs[i]` or `map[key]`, to which TypeScript may add `undefined`. */
  private indexed(expr: Expr): string | null {
    const isIndexed = isOp(expr, "at") || (isOp(expr, "get") && isDictionary(expr.args[0]));
    return isIndexed ? `${this.print(expr.args[0])}[${this.print(expr.args[1])}]` : null;
  }

  private parameters(): string {
    this.usesParameters = true;
    return "params";
  }

  private call(call: ExprOf<"call">): string {
    const { callee, args } = call;
    const written = this.style.written(callee);
    if (!written) throw new Unprintable();
    this.callees.add(callee);
    const values = args.map((arg, i) =>
      this.printAs(arg, (this.types.callee(call)?.parameters[i] ?? arg).type),
    );
    const given = written.takes?.map((kind) =>
      kind === "value" ? values.shift() : this.parameters(),
    );
    return given ? `${written.name}(${given.join(", ")})` : written.name;
  }

  private fields(fields: readonly FieldValue[]): string {
    return fields
      .map(({ name, value }) => [name, this.printAs(value, value.type)])
      .map(([name, text]) =>
        name === text && isIdentifier(name) ? name : `${fieldKey(name)}: ${text}`,
      )
      .join(", ");
  }

  private binding(variable: Variable, print: (name: string) => string): string {
    const name = this.style.name(variable, [...this.names.values()]);
    this.names.set(variable, name);
    const text = print(name);
    this.names.delete(variable);
    return text;
  }

  protected arrow(variable: Variable, body: Expr, before: readonly string[] = []): string {
    const outer = this.present;
    this.present = [];
    const text = this.binding(variable, (name) => {
      const head = `(${[...before, ...(freeVariables(body).has(variable) ? [name] : [])].join(", ")})`;
      return `${head} => ${hasStatements(body) ? `{\n${this.statements(body)}\n}` : this.print(body)}`;
    });
    this.present = outer;
    return text;
  }

  /** Prints the test, negated unless `holds`, with `===`, `!==` or `equal`; null if it cannot. */
  private equation(test: Expr, holds: boolean): string | null {
    const sign = infix(holds ? "===" : "!==");
    if (test.kind === "isVariant" && isUntagged(test.base.type)) {
      const variant = test.base.type.variants.find(({ tag }) => tag === test.tag);
      return variant?.fields.length
        ? sign(`typeof ${this.print(test.base)}`, JSON.stringify(typeNameIn(variant)))
        : sign(this.print(test.base), JSON.stringify(test.tag));
    }
    if (test.kind === "isVariant")
      return sign(
        this.print(test.base) + member(discriminantOf(test.base)),
        JSON.stringify(test.tag),
      );
    if (test.kind !== "op") return null;
    if (test.op === "isNull") {
      const [value] = test.args;
      const [entry, missing] = [this.indexed(value), String(missingValue(value.type))];
      // The compiler cannot tell null from a missing entry if the key itself may throw.
      const isLoose =
        entry !== null &&
        missing === "null" &&
        exprsWithin(children(value)[1]).some((part) => isOp(part, "unwrap"));
      return (isLoose ? infix(holds ? "==" : "!=") : sign)(entry ?? this.print(value), missing);
    }
    if (test.op === "ne") return this.equation({ ...test, op: "eq" }, !holds);
    if (test.op !== "eq") return null;
    const areNative = test.args.every((side) => this.types.isNative(side, "set"));
    const sides = test.args.map((side) => (areNative ? this.held(side) : this.print(side)));
    const [{ type }] = test.args;
    const { kind } = type.kind === "option" ? type.of : type;
    const byContents =
      ["record", "union", "tuple", "seq"].includes(kind) ||
      typesWithin(type).some((part) => "form" in part && !isBigint(part));
    return byContents ? `(${holds ? "" : "!"}equal(${sides.join(", ")}))` : sign(...sides);
  }

  private junction({ op, args }: ExprOf<"op">): string {
    const outer = this.present;
    const parts = args.map((arg) => {
      const text = this.print(arg);
      const test = op === "or" ? arg : isOp(arg, "not") ? arg.args[0] : null;
      const subject = test && isOp(test, "isNull") ? this.print(test.args[0]) : "(";
      if (!/[([]/.test(subject)) this.present = [...this.present, subject];
      return text;
    });
    this.present = outer;
    return infix(op === "or" ? "||" : "&&")(...parts);
  }

  /** A string as it stands between the backquotes of a template. */
  private inTemplate(text: Expr): string {
    if (isOp(text, "joinText")) return text.args.map((part) => this.inTemplate(part)).join("");
    if (text.kind === "literal") return this.print(text).slice(1, -1).replace(/[`$]/g, "\\$&");
    return `\${${this.print(isOp(text, "decimal") ? text.args[0] : text)}}`;
  }

  private operation(expr: ExprOf<"op">): string {
    const { op, args } = expr;
    const [first] = args;
    if (op === "eq" || op === "ne" || op === "isNull") return this.equation(expr, true) as string;
    const inequation = op === "not" ? this.equation(first, false) : null;
    if (inequation !== null) return inequation;
    if (op === "and" || op === "or") return this.junction(expr);
    if (op === "joinText") return `\`${this.inTemplate(expr)}\``;
    if (op === "not" && isOp(first, "textLess")) return infix(">=")(...this.printAll(first.args));
    if (op === "length" && isOp(first, "codeUnits")) return `${this.print(first.args[0])}.length`;
    const entry = this.indexed(expr);
    // A `!` would also deny that the entry is null.
    if (entry !== null && expr.type.kind !== "option") return `${entry}!`;
    if (entry !== null) return missingValue(expr.type) === null ? `(${entry} ?? null)` : entry;
    if (op === "unwrap" && this.indexed(first) !== null) return `${this.indexed(first)}!`;
    if (op === "some" && expr.type.kind === "option") return this.printAs(first, expr.type.of);
    const native = nativeOperation(expr, this.types, (part) => this.held(part));
    if (native !== null) return native;
    if (this.types.isNative(first, "map")) throw new Unprintable();
    const listed = op === "size" || op === "isEmpty" ? this.listed(first) : null;
    if (listed !== null) return op === "size" ? `${listed}.length` : `(${listed}.length === 0)`;
    if (op === "size" && isOp(first, "elements") && isScalar(elementType(first)))
      return `new Set(${this.print(first.args[0])}).size`;
    if (op === "has" && isOp(first, "keys") && isDictionary(first.args[0]))
      return infix("in")(this.print(args[1]), this.print(first.args[0]));
    if (op === "size" && first.kind === "bind" && first.binder === "filter")
      return `${this.print(first.domain)}.count(${this.arrow(first.variable, first.body)})`;
    if (isDictionary(first) || isBag(first)) return otherMap(expr, this.printAll(args));
    const [owner] = children(first);
    const isAboutKeys =
      ["has", "size", "isEmpty"].includes(op) && isOp(first, "keys") && !isDictionary(owner);
    const isAboutArray =
      op === "has" && isOp(first, "elements") && ["int", "string"].includes(args[1].type.kind);
    const [subject] = isAboutKeys || isAboutArray ? children(first) : args;
    const [a, ...rest] = this.printAll([subject, ...args.slice(1)]);
    if (isAboutArray) return method("includes")(a, ...rest);
    if (op === "convertInteger") return applied(isBigint(expr.type) ? "BigInt" : "Number")(a);
    if (op === "not") return `(!${a})`;
    if (op === "unwrap") return this.present.includes(a) ? a : `${a}!`;
    if (op === "tagOf" && isUntagged(first.type)) throw new Unprintable();
    if (op === "tagOf") return a + member(discriminantOf(first));
    const write = op === "at" ? null : OPS[op];
    if (!write) throw new Unprintable();
    return write(a, ...rest);
  }
}

function integerText(value: number, type: Type): string {
  const text = isBigint(type) ? `${value}n` : String(value);
  return value < 0 ? `(${text})` : text;
}

const isDictionary = ({ type }: Expr): boolean => type.kind === "map" && type.form === "dictionary";

const isBag = ({ type }: Expr): boolean => type.kind === "map" && type.form === "bag";

/** An operation on a bag, or on an object with an index signature. */
function otherMap({ op, args: [map], type }: ExprOf<"op">, [owner, key]: string[]): string {
  if (op === "get") return `${owner}.copies(${key})`;
  if (op === "keys" && !isDictionary(map)) return `${owner}.distinct()`;
  if (op === "values" && isDictionary(map)) return `setFrom(Object.values(${owner}))`;
  if (op !== "keys" || type.kind !== "set") throw new Unprintable();
  return `setFrom(Object.keys(${owner})${type.of.kind === "int" ? ".map(Number)" : ""})`;
}

export const fieldKey = (name: string): string =>
  isIdentifier(name) ? name : JSON.stringify(name);
const discriminantOf = ({ type }: Expr): string => (type.kind === "union" ? type.discriminant : "");

function hasStatements(test: Expr): boolean {
  const isJunction = test.kind === "op" && (test.op === "and" || test.op === "or");
  return isJunction ? hasStatements(test.args[test.args.length - 1]) : test.kind === "let";
}
