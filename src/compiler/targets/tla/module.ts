/** The module that holds a model's whole specification. */
import { refinedModels, refinementsOf } from "../../analysis/properties.js";
import { simplifyModel } from "../../simplifier/simplify.js";
import { lookUp } from "../shared/names.js";
import { refinementNames } from "./refinement.js";
import type { TextFile } from "../../../support/files.js";
import { functionGroups } from "../../ir/cycles.js";
import type { Variable } from "../../ir/expr.js";
import { argumentIn, type FunctionDef, type ModelIR, type RuleDef } from "../../ir/model.js";
import type { Field } from "../../ir/types.js";
import { renderTemplate } from "../../../support/templates.js";
import { hardLine, join, nest, render } from "../shared/layout.js";
import { generatorName, printAction } from "./actions.js";
import { type Mode, type Style, type TlaContext, Translation } from "./context.js";
import { definition, definitionDoc } from "./definition.js";
import { printExpr } from "./expressions/expr.js";
import { HELPER_NAMES, HELPERS } from "./helpers.js";
import { type NameTable } from "./names.js";
import { checksOf, propertySection, roleName } from "./properties.js";
import { anyStepOf } from "./rules.js";
import { atom, bullets, filled, hang, junction, record, type TlaTerm } from "./syntax.js";
import { commented, commentLines } from "./text.js";
import { hasType, typeDefinitions, typeName, typeOk } from "./type-ok.js";
import { stripped } from "../../analysis/casts.js";
import { withoutChecks } from "../../ir/checks.js";

export interface TlaModule {
  readonly model: Translation;
  readonly text: string;
  /** Each rule's action, by the model's name for it. */
  readonly ruleText: Readonly<Record<string, string>>;
}

const RULE_WIDTH = 80;

export function moduleHeader(name: string): string {
  const dashes = "-".repeat(Math.max(4, (RULE_WIDTH - name.length - " MODULE  ".length) >> 1));
  return `${dashes} MODULE ${name} ${dashes}`;
}

function declarations(keyword: string, fields: readonly Field[], table: NameTable): string {
  const names = fields.map(({ name }) => lookUp(table, name));
  if (fields.every(({ doc }) => !doc)) return render(filled(`${keyword} `, names, "").doc);
  const items = fields.map(({ doc }, i) => commented(doc, names[i], 2));
  return render([keyword, nest(2, hardLine, join([",", hardLine], items))]);
}

function bindParameters(
  parameters: readonly Variable[],
  model: Translation,
): [string[], TlaContext] {
  const names: string[] = [];
  let context = model.top();
  for (const parameter of parameters.filter((variable) => !model.stateUse.isCurrent(variable))) {
    const [name, inner] = context.bind(parameter);
    names.push(name);
    context = inner;
  }
  return [names, context];
}

function functionDefinition(def: FunctionDef, model: Translation): string {
  const name = lookUp(model.names.operators, def.name);
  const [parameters, context] = bindParameters(def.parameters, model);
  const doc = definitionDoc(name, parameters, printExpr(def.body, context), def.doc);
  const isProperty = model.merged.has(def.name);
  const label = isProperty ? `property ${def.name}` : def.name;
  return model.sources.render(doc, { label, span: def.span, isCalled: !isProperty });
}

/** One function, or several that call one another. */
function groupDefinition(group: readonly FunctionDef[], model: Translation): string {
  const text = group.map((def) => functionDefinition(def, model)).join("\n\n");
  if (!group[0].recursive) return text;
  const heads = group.map(({ name, parameters }) => {
    const blanks = bindParameters(parameters, model)[0].map(() => "_");
    return (
      lookUp(model.names.operators, name) + (blanks.length > 0 ? `(${blanks.join(", ")})` : "")
    );
  });
  return `RECURSIVE ${heads.join(", ")}\n${text}`;
}

function generatorDefinitions(mode: Mode, model: Translation): string[] {
  const used = model.ir.generators.filter(({ name }) => model.generatorModes.get(name)?.has(mode));
  return used.map((def) => {
    const [parameters, context] = bindParameters(def.parameters, model);
    const body = printAction(def.body, mode, context);
    const doc = definitionDoc(generatorName(model, def.name, mode), parameters, body, def.doc);
    return model.sources.render(doc, { label: def.name, span: def.span, isCalled: true });
  });
}

function initDefinition(model: Translation): string {
  const { body, doc, span } = model.ir.init;
  const whole = definitionDoc("Init", [], printAction(body, "init", model.top()), doc);
  return model.sources.render(whole, { label: "init", span });
}

function ruleDefinition(rule: RuleDef, model: Translation): string {
  const { name, doc, span } = rule;
  const argument = argumentIn(rule);
  const [parameters, context] = bindParameters(argument ? [argument.variable] : [], model);
  const action = printAction(argument?.body ?? rule.body, "rule", context);
  const whole = definitionDoc(lookUp(model.names.rules, name), parameters, action, doc);
  return model.sources.render(whole, { label: `rule ${name}`, span });
}

function assumptions(model: Translation): string[] {
  const { ir, names } = model;
  const types = ir.parameters.map(({ name, type }) =>
    hasType(atom(lookUp(names.parameters, name)), type, model.top()),
  );
  const named = ir.assumptions.map(({ name, body, doc, span }) => {
    const head = `ASSUME ${names.derived(`assumption ${name}`, name)} ==`;
    const whole = commented(doc, hang(head, printExpr(body, model.top()).doc));
    return model.sources.render(whole, { label: `assumption ${name}`, span });
  });
  return types.length > 0 ? [render(hang("ASSUME", junction("/\\", types).doc)), ...named] : named;
}

/** Takes every name at the top of the module before any local name is chosen. */
function claimDerivedNames(model: Translation): void {
  const { ir, names } = model;
  roleName("constraint", model);
  roleName("view", model);
  for (const { name } of ir.assumptions) names.derived(`assumption ${name}`, name);
  for (const type of ir.types) if (type !== ir.state) typeName(type, model);
  for (const { name } of ir.generators) generatorName(model, name, "init");
  for (const property of ir.properties) checksOf(property, model);
  for (const { name } of refinementsOf(ir)) refinementNames(name, model);
}

export const NEVER = atom("FALSE /\\ UNCHANGED vars");

/** The disjunction of these actions. */
export function nextStateRelation(name: string, actions: readonly TlaTerm[]): string {
  return definition(name, [], bullets("\\/", actions.length > 0 ? actions : [NEVER]));
}

function build(source: ModelIR, style: Style): TlaModule {
  const unchecked = stripped(source, withoutChecks);
  const ir = style === "unsimplified" ? unchecked : simplifyModel(unchecked);
  const model = new Translation(ir, style);
  const { names } = model;
  claimDerivedNames(model);
  const ruleText = ir.rules.map((rule): [string, string] => [
    rule.name,
    ruleDefinition(rule, model),
  ]);
  const body = {
    types: typeDefinitions(model),
    typeOk: typeOk(model),
    functions: functionGroups(ir.functions).map((group) => groupDefinition(group, model)),
    assumptions: assumptions(model),
    initActions: generatorDefinitions("init", model),
    init: initDefinition(model),
    actions: [...generatorDefinitions("next", model), ...ruleText.map(([, text]) => text)],
    next: nextStateRelation(
      "Next",
      ir.rules.map(({ name }) => anyStepOf(name, model)),
    ),
    properties: propertySection(model, (other) => tlaModule(other).model),
  };
  // What the body turned out to need is known only now.
  const wholeState = record(
    ir.state.fields.map(({ name, type }) => [
      names.field(ir.state, name, type),
      atom(lookUp(names.variables, name)),
    ]),
  );
  const text = renderTemplate("tla/module.tla", {
    ...body,
    header: moduleHeader(names.module),
    doc: ir.doc ? commentLines(ir.doc) : [],
    helpers: HELPER_NAMES.filter((name) => model.helpers.has(name)).map((name) =>
      [...commentLines(HELPERS[name].doc), model.helperDefinition(name)].join("\n"),
    ),
    modules: ["Integers", "Sequences", "FiniteSets", "TLC"]
      .filter((name) => (model.modules as Set<string>).has(name))
      .join(", "),
    nullName: model.usesNull && names.null,
    constants:
      ir.parameters.length > 0 && declarations("CONSTANTS", ir.parameters, names.parameters),
    variables: declarations("VARIABLES", ir.state.fields, names.variables),
    vars: definition("vars", [], filled("<<", [...names.variables.values()], ">>")),
    wholeState: model.usesWholeState && definition(names.derived("CurrentState"), [], wholeState),
  });
  return { model, text, ruleText: Object.fromEntries(ruleText) };
}

const built = new WeakMap<ModelIR, TlaModule>();

export function tlaModule(ir: ModelIR): TlaModule {
  const module = built.get(ir) ?? build(ir, "readable");
  built.set(ir, module);
  return module;
}

/** A copy of `ir` whose module is written in another style, as are those of the models that it refines. */
export function restyled(ir: ModelIR, style: Style): ModelIR {
  const properties = ir.properties.map((one) =>
    one.form === "refinement" ? { ...one, model: restyled(one.model, style) } : one,
  );
  const copy = { ...ir, properties };
  built.set(copy, build(copy, style));
  return copy;
}

/** The modules that the model's own instantiates. */
export function refinedModules(ir: ModelIR): TextFile[] {
  return refinedModels(ir)
    .map(tlaModule)
    .map(({ model, text }) => ({ path: `${model.names.module}.tla`, text }));
}
