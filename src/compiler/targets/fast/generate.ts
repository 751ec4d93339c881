/**
 * The third target: one instance of a model as JavaScript over integer ids, for src/search/fast to run.
 * None of the model's text is in it. Names are numbered, and strings and parameters are ids.
 */
import type { Expr, Variable } from "../../ir/expr.js";
import {
  argumentIn,
  type ModelIR,
  type PropertyDef,
  type Quantifier,
  type RuleDef,
  type StateExpr,
} from "../../ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import { localsIn } from "./code.js";
import { partsOf, quantifiersOf } from "../../analysis/properties.js";
import { parametersToIr } from "../../analysis/representation.js";
import { stepTestsOf } from "../../analysis/step-tests.js";
import { forEach } from "./expressions/binders.js";
import { type Caution, Context } from "./context.js";
import { hold, test, value } from "./expressions/expr.js";
import type { Constants } from "./layout.js";
import { inModelOrder } from "./source-order.js";
import { storeAll, writeSteps } from "./steps.js";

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

/** A function of some states, each given as an array and a place in it, and then of `more`. */
function ofStates(
  cx: Context,
  states: readonly Variable[],
  writeBody: () => void,
  more: readonly string[] = [],
): string {
  const { code } = cx;
  const name = code.functionName();
  const fields = states.map(() => cx.ir.state.fields.map(() => code.fresh()));
  const { text } = code.apart(() =>
    cx.binding(
      states.map((state, k) => [state, fields[k]]),
      writeBody,
    ),
  );
  const read = localsIn(text);
  const loads = fields.flatMap((own, k) =>
    own.flatMap((f, i) => (read.has(f) ? [`const ${f} = from${k}[at${k} + ${i}];`] : [])),
  );
  const places = states.flatMap((_, k) => [`from${k}`, `at${k}`]);
  code.define(name, [...places, ...more], [...loads, text].join("\n"));
  return name;
}

const returning = (cx: Context, body: Expr) => (): void =>
  cx.code.line(`return ${test(cx, body)};`);

function predicate(
  cx: Context,
  { state, body }: StateExpr,
  over: readonly Quantifier[] = [],
): string {
  const ids = over.map(() => cx.code.fresh());
  const bound = over.map(({ variable }, i) => [variable, ids[i]] as const);
  return ofStates(cx, [state], () => cx.binding(bound, returning(cx, body)), ids);
}

/** A function that lists the ids of the quantifiers' values, for each choice of them. */
function choices(cx: Context, over: readonly Quantifier[]): string {
  const within = (depth: number, ids: readonly string[]): void => {
    if (depth === over.length) return cx.code.line(`found.push([${ids}]);`);
    const { variable, domain } = over[depth];
    forEach(cx, variable, value(cx, domain), (id) => within(depth + 1, [...ids, id]));
  };
  return `() => {\nconst found = [];\n${cx.code.apart(() => within(0, [])).text}\nreturn found;\n}`;
}

function writeRule(cx: Context, rule: RuleDef): void {
  const argument = argumentIn(rule);
  const action = (): void => {
    cx.code.line("out.begin();");
    writeSteps(cx, argument?.body ?? rule.body);
  };
  if (!argument) return action();
  forEach(cx, argument.variable, value(cx, inModelOrder(argument.domain)), action);
}

function propertyMembers(cx: Context, property: PropertyDef): string {
  const over = quantifiersOf(property);
  const { initially, step } = stepTestsOf(cx.ir).tests.get(property.name) ?? {};
  const parts = step ? [] : partsOf(property);
  const members = [
    `predicates: [${parts.map((part) => predicate(cx, part, over))}]`,
    `choices: ${choices(cx, over)}`,
    `initially: ${initially ? predicate(cx, initially) : null}`,
    `step: ${step ? ofStates(cx, [step.state, step.next], returning(cx, step.body)) : null}`,
  ];
  return `{ ${members.join(", ")} }`;
}

function viewMembers(cx: Context, { view }: Instance): string {
  if (!view || !cx.ir.view) return `view: null, keyWidth: ${cx.ir.state.fields.length}`;
  const { state, body } = cx.ir.view;
  const store = (): void => cx.code.line(storeAll([hold(cx, body)].flat()));
  const width = cx.isSpread(body.type) ? body.type.fields.length : 1;
  return `view: ${ofStates(cx, [state], store, ["words", "to"])}, keyWidth: ${width}`;
}

/** The body of a function whose parameters and result are as interface.ts gives them. */
export function generateFast(
  ir: ModelIR,
  instance: Instance,
  constants: Constants,
  caution?: Caution,
): string {
  const cx = new Context(
    ir,
    parametersToIr(instance.parameters, ir.parameters),
    constants,
    caution,
  );
  const { code } = cx;
  const init = code.apart(() => writeSteps(cx, ir.init.body)).text;
  const rules = named(ir.rules, instance.rules);
  const calls = rules.map(
    (rule) => `${ofStates(cx, [rule.state], () => writeRule(cx, rule))}(from, at);`,
  );
  const members = [
    `init() {\nout.restart(); out.begin();\n${init}\n}`,
    `expand(from, at) {\nout.restart();\n${calls.join("\n")}\n}`,
    `arguments: [${rules.map((rule) => choices(cx, [argumentIn(rule) ?? []].flat()))}]`,
    `properties: [${propertiesOf(ir, instance).map((one) => propertyMembers(cx, one))}]`,
    `inConstraint: ${ir.constraint && predicate(cx, ir.constraint)}`,
    viewMembers(cx, instance),
  ];
  return programText(cx, members);
}

/** As `generateFast`, for a program whose `values` work out these expressions of no variable. */
export function generateValues(
  ir: ModelIR,
  instance: Instance,
  constants: Constants,
  expressions: readonly Expr[],
): string {
  const cx = new Context(ir, parametersToIr(instance.parameters, ir.parameters), constants);
  const bodies = expressions.map((expr) =>
    cx.code.apart(() => cx.code.line(`return ${value(cx, expr)};`)),
  );
  return programText(cx, [`values: [${bodies.map(({ text }) => `() => {\n${text}\n}`)}]`]);
}

function programText({ ir, code, operations }: Context, members: readonly string[]): string {
  const widths = [ir.state, ir.view?.body.type].map((t) => (t?.kind === "record" ? t.fields : []));
  return [
    '"use strict";',
    `const { ${[...operations].join(", ")} } = operations;`,
    `const returned = new Int32Array(${Math.max(...widths.map(({ length }) => length))});`,
    code.text(),
    `return {\n${[...members, `forget() { ${code.forgetting()} }`].join(",\n")}\n};`,
  ].join("\n");
}
