/** Assembles the TLA+ module that holds a model's whole specification. */
import type { TextFile } from "../../../support/files.js";
import { getOrInsert } from "../../../support/maps.js";
import { renderTemplate } from "../../../support/templates.js";
import { stripped } from "../../analysis/casts.js";
import { withLiveFunctions } from "../../analysis/live-functions.js";
import { refinedModels, refinementsOf } from "../../analysis/properties.js";
import { withoutChecks } from "../../ir/checks.js";
import { functionGroups } from "../../ir/cycles.js";
import type { Variable } from "../../ir/expr.js";
import { argumentIn, type FunctionDef, type ModelIR, type RuleDef } from "../../ir/model.js";
import type { Field, Named } from "../../ir/types.js";
import { simplifyModel } from "../../simplifier/simplify.js";
import { hardLine, join, nest, render } from "../shared/layout.js";
import { lookUp } from "../shared/names.js";
import { withAbstractActions } from "./abstract-actions.js";
import { generatorName, printAction } from "./actions.js";
import { type Mode, type Style, type TlaContext, Translation } from "./context.js";
import { printExpr } from "./expressions/expr.js";
import { HELPER_NAMES, HELPERS, STANDARD_MODULES } from "./helpers.js";
import type { NameTable } from "./names.js";
import { checksOf, propertySection, roleName } from "./properties.js";
import { refinementNames } from "./refinement.js";
import { anyStepOf } from "./rules.js";
import type { Owner } from "./source-map.js";
import {
  atom,
  bullets,
  definition,
  definitionDoc,
  filled,
  hang,
  junction,
  record,
  type TlaTerm,
} from "./syntax.js";
import { commented, commentLines } from "./text.js";
import { hasType, typeDefinitions, typeName, typeOk } from "./type-ok.js";

export interface TlaModule {
  readonly model: Translation;
  readonly text: string;
  /** The text of each rule's action, by the rule's name in the model. */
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

/** Drops the parameters that hold the current state, which is global in TLA+. */
const writtenParameters = (parameters: readonly Variable[], model: Translation): Variable[] =>
  parameters.filter((variable) => !model.stateUse.isCurrent(variable));

/** Defines the operator `name` for a part of the model, whose body `print` gives. */
function operator(
  name: string,
  {
    parameters = [],
    doc,
    span,
  }: Omit<Named, "name"> & { readonly parameters?: readonly Variable[] },
  owner: Omit<Owner, "span">,
  model: Translation,
  print: (context: TlaContext) => TlaTerm,
): string {
  const [names, context] = model.top().bindAll(writtenParameters(parameters, model));
  return model.sources.render(definitionDoc(name, names, print(context), doc), { ...owner, span });
}

/** Defines one function, or a group of mutually recursive ones. */
function groupDefinition(group: readonly FunctionDef[], model: Translation): string {
  const nameOf = ({ name }: FunctionDef): string => lookUp(model.names.operators, name);
  const texts = group.map((def) => {
    const isCalled = !model.merged.has(def.name);
    const owner = { label: isCalled ? def.name : `property ${def.name}`, isCalled };
    return operator(nameOf(def), def, owner, model, (context) => printExpr(def.body, context));
  });
  const heads = group.map((def) => {
    const blanks = writtenParameters(def.parameters, model).map(() => "_");
    return nameOf(def) + (blanks.length > 0 ? `(${blanks.join(", ")})` : "");
  });
  return (group[0].recursive ? `RECURSIVE ${heads.join(", ")}\n` : "") + texts.join("\n\n");
}

function generatorDefinitions(mode: Mode, model: Translation): string[] {
  const used = model.ir.generators.filter(({ name }) => model.generatorModes.get(name)?.has(mode));
  return used.map((def) => {
    const name = generatorName(model, def.name, mode);
    const owner = { label: def.name, isCalled: true };
    return operator(name, def, owner, model, (context) => printAction(def.body, mode, context));
  });
}

function ruleDefinition(rule: RuleDef, model: Translation): string {
  const name = lookUp(model.names.rules, rule.name);
  const argument = argumentIn(rule);
  const head = { ...rule, parameters: argument ? [argument.variable] : [] };
  return operator(name, head, { label: `rule ${rule.name}` }, model, (context) =>
    printAction((argument ?? rule).body, "rule", context),
  );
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

/** Claims every top-level name of the module before any local name is chosen. */
function claimDerivedNames(model: Translation): void {
  const { ir, names } = model;
  roleName("constraint", model);
  roleName("stepConstraint", model);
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
  const unchecked = withLiveFunctions(stripped(withAbstractActions(source), withoutChecks));
  const ir = style === "unsimplified" ? unchecked : simplifyModel(unchecked);
  const model = new Translation(ir, style);
  const { names } = model;
  claimDerivedNames(model);
  const rules = ir.rules.map((rule) => ruleDefinition(rule, model));
  const body = {
    types: typeDefinitions(model),
    typeOk: typeOk(model),
    functions: functionGroups(ir.functions).map((group) => groupDefinition(group, model)),
    assumptions: assumptions(model),
    initActions: generatorDefinitions("init", model),
    init: operator("Init", ir.init, { label: "init" }, model, (top) =>
      printAction(ir.init.body, "init", top),
    ),
    actions: [...generatorDefinitions("next", model), ...rules],
    next: nextStateRelation(
      "Next",
      ir.rules.map(({ name }) => anyStepOf(name, model)),
    ),
    properties: propertySection(model, (other) => tlaModule(other).model),
  };
  // The helpers and declarations that the body needs are known only after it is printed.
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
    modules: STANDARD_MODULES.filter((name) => model.modules.has(name)).join(", "),
    nullName: model.usesNull && names.null,
    constants:
      ir.parameters.length > 0 && declarations("CONSTANTS", ir.parameters, names.parameters),
    variables: declarations("VARIABLES", ir.state.fields, names.variables),
    vars: definition("vars", [], filled("<<", [...names.variables.values()], ">>")),
    wholeState: model.usesWholeState && definition(names.derived("CurrentState"), [], wholeState),
  });
  const ruleText = Object.fromEntries(ir.rules.map(({ name }, i) => [name, rules[i]]));
  return { model, text, ruleText };
}

const built = new WeakMap<ModelIR, TlaModule>();

export const tlaModule = (ir: ModelIR): TlaModule =>
  getOrInsert(built, ir, () => build(ir, "readable"));

/** A copy of `ir` whose module, and those of the models that it refines, use another style. */
export function restyled(ir: ModelIR, style: Style): ModelIR {
  const properties = ir.properties.map((one) =>
    one.form === "refinement" ? { ...one, model: restyled(one.model, style) } : one,
  );
  const copy = { ...ir, properties };
  built.set(copy, build(copy, style));
  return copy;
}

/** The modules of the refined models, which the model's own module instantiates. */
export function refinedModules(ir: ModelIR): TextFile[] {
  return refinedModels(ir)
    .map(tlaModule)
    .map(({ model, text }) => ({ path: `${model.names.module}.tla`, text }));
}
