/**
 * The third target: one instance of a model as JavaScript over integer ids, for src/search/fast to run.
 * None of the model's text is in it. Names are numbered, and strings and parameters are ids.
 */
import type { ModelIR, PropertyDef, StateExpr } from "../../ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import { localsIn } from "./code.js";
import { stateExprsOf } from "../../analysis/properties.js";
import { Context } from "./context.js";
import { hold, test } from "./expressions/expr.js";
import type { Constants } from "./layout.js";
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

function ofState(
  cx: Context,
  state: StateExpr["state"],
  writeBody: () => void,
  moreParameters: readonly string[] = [],
): string {
  const { code } = cx;
  const name = code.functionName();
  const fields = cx.ir.state.fields.map(() => code.fresh());
  const { text } = code.apart(() => cx.binding([[state, fields]], writeBody));
  const read = localsIn(text);
  const loads = fields.flatMap((f, i) => (read.has(f) ? [`const ${f} = from[at + ${i}];`] : []));
  code.define(name, ["from", "at", ...moreParameters], [...loads, text].join("\n"));
  return name;
}

const predicate = (cx: Context, { state, body }: StateExpr): string =>
  ofState(cx, state, () => cx.code.line(`return ${test(cx, body)};`));

function partsOf(property: PropertyDef): StateExpr[] {
  return property.kind === "invariant" ? [] : stateExprsOf(property);
}

function viewMembers(cx: Context, { view }: Instance): string {
  if (!view || !cx.ir.view) return `view: null, keyWidth: ${cx.ir.state.fields.length}`;
  const { state, body } = cx.ir.view;
  const store = (): void => cx.code.line(storeAll([hold(cx, body)].flat()));
  const width = cx.isSpread(body.type) ? body.type.fields.length : 1;
  return `view: ${ofState(cx, state, store, ["words", "to"])}, keyWidth: ${width}`;
}

/** The body of a function whose parameters and result are as interface.ts gives them. */
export function generateFast(ir: ModelIR, instance: Instance, constants: Constants): string {
  const cx = new Context(ir, instance.parameters, constants);
  const { code } = cx;
  const init = code.apart(() => writeSteps(cx, ir.init.body)).text;
  const rules = named(ir.rules, instance.rules).map(({ state, body }, index) => {
    const name = ofState(cx, state, () => writeSteps(cx, body));
    return `out.begin(${index}); ${name}(from, at);`;
  });
  const properties = propertiesOf(ir, instance);
  const invariants = properties.flatMap((property, index) =>
    property.kind === "invariant"
      ? [`if (!${predicate(cx, property.holds)}(from, at)) return ${index};`]
      : [],
  );
  const predicates = properties.map((p) => `[${partsOf(p).map((part) => predicate(cx, part))}]`);
  const members = [
    `init() {\n${init}\n}`,
    `expand(from, at) {\n${rules.join("\n")}\n}`,
    `brokenInvariant(from, at) {\n${[...invariants, "return -1;"].join("\n")}\n}`,
    `predicates: [${predicates}]`,
    `inConstraint: ${ir.constraint && predicate(cx, ir.constraint)}`,
    viewMembers(cx, instance),
  ];
  const widths = [ir.state, ir.view?.body.type].map((t) => (t?.kind === "record" ? t.fields : []));
  return [
    '"use strict";',
    `const { ${[...cx.operations].join(", ")} } = operations;`,
    `const returned = new Int32Array(${Math.max(...widths.map(({ length }) => length))});`,
    code.text(),
    `return {\n${members.join(",\n")}\n};`,
  ].join("\n");
}
