/**
 * Compiles one instance of a model to WebAssembly, for src/search/fast to run. Values are
 * hash-consed 32-bit ids, and costly subexpressions are memoised. The code holds none of the
 * model's text: names are numbered, and strings and parameters are ids.
 */
import { predicatesOf } from "../../../properties/core.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { argumentIn, type ModelIR, type PropertyDef } from "../../ir/model.js";
import type { Quantifier, RuleDef, StateExpr, StepExpr } from "../../ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import { quantifiersOf } from "../../analysis/properties.js";
import { stepTestsOf } from "../../analysis/step-tests.js";
import { forEach } from "./expressions/binders.js";
import { type SymmetryMode, FastContext } from "./context.js";
import { hold, test, value } from "./expressions/expr.js";
import type { Binary, Enumerator, ConstantPool, EntryPoint } from "./interface.js";
import type { InstanceEntries, PropertyEntries } from "./interface.js";
import { NULL, StepWord } from "./layout.js";
import { inModelOrder } from "./source-order.js";
import { storeAll, writeAction } from "./steps.js";
import { addressOf, assign, load, localsIn, numeral, outlined } from "./wasm/instructions.js";
import type { Local, Operand, Wasm } from "./wasm/instructions.js";

function named<T extends { name: string }>(list: readonly T[], names: readonly string[]): T[] {
  const byName = new Map(list.map((item) => [item.name, item]));
  return names.map((name) => {
    const item = byName.get(name);
    if (!item) throw new Error(`the compiled model lacks ${name}`);
    return item;
  });
}

export const propertiesOf = (ir: ModelIR, instance: Instance): PropertyDef[] =>
  named(ir.properties, instance.properties);

/** The dummy result of an entry point that returns nothing. */
const NOTHING = numeral(0);

/** `body`, preceded by loads from `row` of those `ids` that it reads. */
function withLoads(row: Local, ids: readonly Local[], body: Wasm): Wasm {
  const read = localsIn(body);
  return [ids.map((id, i) => (read.has(id) ? assign(id, load(addressOf(row), i)) : [])), body];
}

/** The code that `write` emits, with `state` bound to the state in `row`. */
function ofState(cx: FastContext, row: Local, state: Variable, write: () => Wasm | void): Wasm {
  const ids = cx.ir.state.fields.map(() => cx.code.fresh());
  const body = cx.code.block(() => cx.binding([[state, ids]], write));
  return withLoads(row, ids, body);
}

function predicate(
  cx: FastContext,
  { state, body }: StateExpr,
  over: readonly Quantifier[] = [],
): EntryPoint {
  const { code } = cx;
  return code.entry((row, values) =>
    ofState(cx, row, state, () => {
      const bindings = over.map(({ variable }) => [variable, code.fresh()] as const);
      const ids = bindings.map(([, id]) => id);
      const holds = code.block(() => cx.binding(bindings, () => test(cx, body)));
      return withLoads(values, ids, holds);
    }),
  );
}

function relation(cx: FastContext, { state, next, body }: StepExpr): EntryPoint {
  return cx.code.entry((before, after) =>
    ofState(cx, before, state, () => ofState(cx, after, next, () => test(cx, body))),
  );
}

function choices(cx: FastContext, over: readonly Quantifier[]): Enumerator {
  const { code } = cx;
  const within = (depth: number, ids: readonly Operand[]): void => {
    if (depth === over.length) return code.line(ids.map((id) => code.command("push", id)));
    const { variable, domain } = over[depth];
    forEach(cx, variable, value(cx, domain), (id) => within(depth + 1, [...ids, id]));
  };
  return { entry: code.entry(() => (within(0, [numeral(NULL)]), NOTHING)), variables: over.length };
}

/** Each rule is a function, since V8 optimises many small ones sooner than one large one. */
function callOfRule(cx: FastContext, rule: RuleDef, row: Local): Wasm {
  const argument = argumentIn(rule);
  const action = (): void => writeAction(cx, argument?.body ?? rule.body);
  const body = ofState(cx, row, rule.state, () =>
    argument
      ? forEach(cx, argument.variable, value(cx, inModelOrder(argument.domain)), action)
      : action(),
  );
  return outlined(0, [row], body);
}

function propertyEntries(cx: FastContext, property: PropertyDef): PropertyEntries {
  const over = quantifiersOf(property);
  const { initially, step } = stepTestsOf(cx.ir).tests.get(property.name) ?? {};
  return {
    predicates: predicatesOf(property).map((part) => predicate(cx, part, over)),
    choices: choices(cx, over),
    initially: initially ? predicate(cx, initially) : null,
    step: step ? relation(cx, step) : null,
  };
}

function viewEntry(cx: FastContext, { state, body }: StateExpr): EntryPoint {
  return cx.code.entry((row, key) => [
    ofState(cx, row, state, () => storeAll(addressOf(key), 0, [hold(cx, body)].flat())),
    NOTHING,
  ]);
}

/** Under symmetry or a view, each step record has room for a key as well as the state. */
export function generateFast(
  ir: ModelIR,
  instance: Instance,
  constants: ConstantPool,
  symmetry?: SymmetryMode,
): Binary & { readonly entries: InstanceEntries } {
  const cx = new FastContext(ir, instance, constants, symmetry);
  const { code } = cx;
  const view = instance.view ? ir.view : null;
  const width = ir.state.fields.length;
  const keyType = view?.body.type ?? ir.state;
  const keyWidth = cx.isSpread(keyType) ? keyType.fields.length : 1;
  const isKeyed = Boolean(view || symmetry);
  const stateAt = (cx.stateAt = StepWord.key + (isKeyed ? keyWidth : 0));
  const rules = named(ir.rules, instance.rules);
  const entries = {
    init: code.entry(() => (writeAction(cx, ir.init.body), NOTHING)),
    expand: code.entry((row) => [rules.map((rule) => callOfRule(cx, rule, row)), NOTHING]),
    arguments: rules.map((rule) => choices(cx, [argumentIn(rule) ?? []].flat())),
    properties: propertiesOf(ir, instance).map((one) => propertyEntries(cx, one)),
    inConstraint: ir.constraint ? predicate(cx, ir.constraint) : null,
    inStepConstraint: ir.stepConstraint ? relation(cx, ir.stepConstraint) : null,
    view: view ? viewEntry(cx, view) : null,
    width,
    keyWidth,
    isKeyed,
    stateAt,
    stepWords: stateAt + width,
  };
  return { ...code.finish(), entries };
}

/** A program with one entry point for each closed expression, which gives its id. */
export function generateValues(
  ir: ModelIR,
  instance: Instance,
  constants: ConstantPool,
  expressions: readonly Expr[],
): Binary {
  const cx = new FastContext(ir, instance, constants);
  for (const expr of expressions) cx.code.entry(() => value(cx, expr));
  return cx.code.finish();
}
