import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { attempt, Closures } from "../../../src/compiler/interpreter/closures.js";
import { bind, bool, collection, fail, implies, int, ite } from "../../../src/compiler/ir/build.js";
import { op, use, withLet } from "../../../src/compiler/ir/build.js";
import { same, sizeOf } from "../../../src/compiler/ir/compare.js";
import type { Expr, Op } from "../../../src/compiler/ir/expr.js";
import type { ModelIR } from "../../../src/compiler/ir/model.js";
import { NO_STEPS, type StepsExpr } from "../../../src/compiler/ir/steps.js";
import { BOOL, INT, setType } from "../../../src/compiler/ir/types.js";
import { mapChildren } from "../../../src/compiler/ir/walk.js";
import {
  simplifyExpr,
  simplifyFormula,
  simplifySteps,
} from "../../../src/compiler/simplifier/simplify.js";

const SET = setType(INT);
const [X, Y] = ["x", "y"].map((name) => ({ name, type: INT }));
const [x, y] = [X, Y].map(use);
const predicate =
  (name: Op) =>
  (...args: Expr[]) =>
    op(name, BOOL, ...args);
const [not, and, or, eq, ne, lt, ge, has] = (
  ["not", "and", "or", "eq", "ne", "lt", "ge", "has"] as const
).map(predicate);
/** Throws if the divisor is 0. */
const inverse = (divisor: Expr) => op("floorDiv", INT, int(1), divisor);
const upTo = (last: Expr) => op("range", SET, int(0), last);
const thrown = fail("thrown", BOOL);

/** Few leaves, so that tests recur; and only two variables, so that binders shadow them. */
const variable = fc.constantFrom(X, Y);
const number = fc.constantFrom(x, x, y, int(0), inverse(y));
const domain = fc.constantFrom(upTo(x), upTo(y), upTo(inverse(x)), collection(SET, []));
const atom = fc.oneof(
  fc.constantFrom(
    bool(true),
    bool(false),
    thrown,
    has(upTo(y), x),
    has(upTo(x), x),
    has(upTo(x), y),
  ),
  fc
    .tuple(fc.constantFrom(eq, ne, lt, ge), fc.constantFrom(x, y, inverse(y)))
    .map(([make, left]) => make(left, int(0))),
  fc.tuple(fc.constantFrom(eq, ne, lt, ge), number, number).map(([make, a, b]) => make(a, b)),
);
const { formula, steps } = fc.letrec<{ formula: Expr; steps: StepsExpr }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    atom,
    tie("formula").map((one) => not(one)),
    fc
      .tuple(fc.constantFrom(and, or), fc.array(tie("formula"), { minLength: 2, maxLength: 3 }))
      .map(([make, args]) => make(...args)),
    fc
      .tuple(fc.constantFrom(and, or), atom, tie("formula"))
      .map(([make, ...args]) => make(...args)),
    fc.tuple(tie("formula"), tie("formula"), tie("formula")).map((parts) => ite(...parts)),
    fc.tuple(variable, number, tie("formula")).map((parts) => withLet(...parts)),
    fc
      .tuple(fc.constantFrom("all", "any"), variable, domain, tie("formula"))
      .map((parts) => bind(...parts)),
  ),
  steps: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    fc.oneof(
      fc.constant(NO_STEPS),
      number.map((state): StepsExpr => ({ kind: "yield", state })),
    ),
    fc.record({
      kind: fc.constant("if"),
      condition: fc.oneof(atom, tie("formula")),
      then: tie("steps"),
      else: tie("steps"),
    }),
    fc.record({ kind: fc.constant("each"), variable, domain, body: tie("steps") }),
    fc.record({ kind: fc.constant("let"), variable, value: number, body: tie("steps") }),
    fc.record({ kind: fc.constant("choice"), options: fc.tuple(tie("steps"), tie("steps")) }),
  ),
}));

/** What `run` gives for each value of the variables; undefined where it throws. */
function outcomes(run: (closures: Closures) => unknown) {
  return [-1, 0, 1].flatMap((first) =>
    [-1, 0, 1].map((second) => {
      const closures = new Closures({} as ModelIR);
      closures.cell(X).value = first;
      closures.cell(Y).value = second;
      return attempt(() => run(closures));
    }),
  );
}
const valuesOf = (expr: Expr) => outcomes((closures) => closures.of(expr)());
const statesOf = (body: StepsExpr) =>
  outcomes((closures) => {
    const states: unknown[] = [];
    closures.ofSteps(body)((state) => states.push(state));
    return states;
  });

describe("on random input", () => {
  test("an expression keeps its value, and throws in the same cases", () => {
    let shrunk = 0;
    fc.assert(
      fc.property(formula, (expr) => {
        const result = simplifyExpr(expr);
        shrunk += Number(sizeOf(result) < sizeOf(expr));
        expect(valuesOf(result)).toEqual(valuesOf(expr));
      }),
      { numRuns: 500 },
    );
    expect(shrunk).toBeGreaterThan(100);
  });

  test("steps yield the same states, and throw in the same cases", () => {
    fc.assert(
      fc.property(
        steps,
        (body) => void expect(statesOf(simplifySteps(body))).toEqual(statesOf(body)),
      ),
      { numRuns: 200 },
    );
  });

  test("a formula keeps its value, whatever value its partial operations have", () => {
    fc.assert(
      fc.property(
        formula,
        fc.boolean(),
        fc.integer({ min: -1, max: 1 }),
        (expr, truth, quotient) => {
          const completed = (node: Expr): Expr => {
            if (node.kind === "fail") return bool(truth);
            if (node.kind !== "op" || node.op !== "floorDiv") return mapChildren(node, completed);
            return ite(eq(node.args[1], int(0)), int(quotient), node);
          };
          expect(valuesOf(completed(simplifyFormula(expr)))).toEqual(valuesOf(completed(expr)));
        },
      ),
      { numRuns: 200 },
    );
  });
});

describe("the result", () => {
  const [p, q, r] = [eq(x, int(0)), eq(y, int(0)), has(upTo(x), y)];
  const partial = eq(inverse(x), y);
  const isImplication = (expr: Expr) => expr.kind === "if" && expr.isImplication === true;

  test.each<[string, Expr, Expr]>([
    ["a denied premise", or(ne(x, int(0)), q), implies(p, q)],
    ["several", or(not(r), lt(x, y), q), implies(and(r, ge(x, y)), q)],
    ["nested conditionals", ite(p, ite(q, r, bool(true)), bool(true)), implies(and(p, q), r)],
    ["a plain disjunction", or(p, not(r)), or(p, not(r))],
    ["a disjunction of bounds", or(lt(x, y), q), or(lt(x, y), q)],
    ["excluded middle", or(not(not(r)), not(r)), bool(true)],
    ["a repeated test", or(r, and(not(r), q)), or(r, q)],
    ["a member of the domain", bind("all", Y, upTo(x), r), bool(true)],
    ["a test that may throw", or(partial, bool(true)), or(partial, bool(true))],
    ["a premise that may throw", or(not(partial), partial), implies(partial, bool(true))],
    ["a test of a shadowed variable", and(p, withLet(X, y, p)), and(p, withLet(X, y, p))],
  ])("for %s", (_, given, wanted) => {
    const result = simplifyExpr(given);
    expect(same(result, wanted)).toBe(true);
    expect(isImplication(result)).toBe(isImplication(wanted));
  });

  test("for the condition of a lookup is not taken from the lookup itself", () => {
    const condition = or(ne(inverse(x), y), ne(x, int(0)));
    expect(same(simplifyFormula(condition), implies(partial, ne(x, int(0))))).toBe(true);
  });
});
