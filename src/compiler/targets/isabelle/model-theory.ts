/** The model's theory: its types, functions, inductive `step` and `reachable`, and properties. */
import { fairnessOf, hasStrongFairness, isGroup } from "../../../properties/core.js";
import { functionGroups, typeGroups } from "../../ir/cycles.js";
import type { Assumption, GeneratorDef, ModelIR, PropertyDef, RuleDef } from "../../ir/model.js";
import type { Field } from "../../ir/types.js";
import { align, fill, group, join, line, nest, render } from "../shared/layout.js";
import { printExpr } from "./expr.js";
import { functionCommands } from "./functions.js";
import { commandFor, hasLargeType, isLargeModel, LARGE_THEORY } from "./large.js";
import { localsOf } from "./locals.js";
import { type Naming, STRONGLY } from "./naming.js";
import { propertyDefinition, stateFunction, stepConstraintText } from "./properties.js";
import { refinedTheoryName, refinementText } from "./refinement.js";
import { labelOf, ruleType, STRONG_FAIRNESS } from "./rules.js";
import { type Theory, TheorySourceMap } from "./source-map.js";
import { AS_FORMULA, type Introduction, introductionOf, normalised, printSteps } from "./steps.js";
import { apply, STATE } from "./term.js";
import { remark, symbols, textBlock } from "./text.js";
import { definition, outerType, typeDeclaration, typeTexts } from "./types.js";
import type { ViewPart } from "./view-part.js";

/** The rule's introduction rule in `inductive step`, preceded by `prefix`. */
export function introductionText(prefix: string, source: RuleDef, names: Naming): string {
  const rule = introductionOf(source, names);
  const premises = rule.premises.map((premise) => nest(2, premise.doc));
  const conclusion = apply("step", STATE, labelOf(source, names, rule.variables[0]), rule.target);
  const list = group(symbols("⟦"), nest(1, join([";", line], premises)), symbols("⟧"));
  const assumed = premises.length === 0 ? [] : [list, line, symbols("⟹ ")];
  const variables = rule.variables.length > 0 ? group(line, `for ${rule.variables.join(" ")}`) : [];
  const statement = ['"', align(group(assumed, conclusion.doc)), '"'];
  return render(group(`${prefix}${names.rule(source.name)}:`, nest(4, line, statement, variables)));
}

/** The rule's case in the induction on `reachable`. */
function inductionCase(rule: Introduction): string {
  const known = [apply("reachable", STATE), apply("P", STATE), ...rule.premises];
  const docs = known.map((premise) => nest(2, premise.doc));
  const premises = nest(1, fill(";", docs));
  const statement = group(
    symbols(`⋀${["s", ...rule.variables].join(" ")}.`),
    nest(2, line, symbols("⟦"), premises, symbols("⟧"), line, symbols("⟹ ")),
    nest(2, apply("P", rule.target).doc),
  );
  return render(['    and "', nest(4, statement), '"']);
}

function generatorDefinition(
  name: string,
  generator: Omit<GeneratorDef, "name">,
  names: Naming,
): string {
  const [variables, locals] = localsOf(names, "s'").bindAll(generator.parameters);
  const types = [...typeTexts(generator.parameters, names), names.state, "bool"];
  const formula = printSteps(normalised(generator.body), AS_FORMULA, locals);
  return textBlock(generator.doc) + definition(name, [...variables, "s'"], types, formula);
}

const keyword = (first: string, index: number): string => (index === 0 ? first : "  and");

function parameterLine({ name, type, doc }: Field, index: number, names: Naming): string {
  const fixed = `${keyword("fixes", index)} ${names.parameter(name)} :: ${outerType(type, names)}`;
  return `${remark(doc, "  ")}  ${fixed}`;
}

function assumptionLine(assumption: Assumption, index: number, names: Naming): string {
  const head = `  ${keyword("assumes", index)} ${names.of(assumption)}:`;
  const { doc } = printExpr(assumption.body, localsOf(names));
  return remark(assumption.doc, "  ") + render(group(head, nest(6, line, '"', align(doc), '"')));
}

/** The commands for the types and the functions, each before its use. */
export function declarations(
  part: ViewPart,
  names: Naming,
  map: TheorySourceMap,
): Record<keyof ViewPart, string[]> {
  return {
    types: typeGroups(names.ownTypes(part.types)).map((group) =>
      map.mark(group[0].span, typeDeclaration(group, names)),
    ),
    functions: functionGroups(part.functions).map((group) =>
      map.mark(group[0].span, functionCommands(group, names).text),
    ),
  };
}

/** Whether the property speaks of strong fairness of something other than one of the model's rules. */
const needsStrongFairness = (property: PropertyDef): boolean =>
  (fairnessOf(property)?.strong.some(isGroup) ?? false) ||
  (property.form === "refinement" && (property.liveness?.implies.strong.length ?? 0) > 0);

export function modelTheory(names: Naming): Theory {
  const ir = names.core;
  const map = new TheorySourceMap();
  const labels = ir.rules.map((rule) => names.rule(rule.name));
  return map.render("model.thy", {
    mark: names.edition.mark,
    theory: names.theory,
    support: [
      isLargeModel(ir) ? LARGE_THEORY : "Stdform",
      ...names.imports.map(refinedTheoryName),
    ].join(" "),
    inductive: commandFor("inductive", labels.length),
    doc: textBlock(ir.doc),
    state: names.state,
    ...declarations(ir, names, map),
    ruleType: ruleType(ir, names),
    parameters: map.blocks(ir.parameters, (one, i) => parameterLine(one, i, names)),
    generators: map.blocks(ir.generators, (generator) =>
      generatorDefinition(names.callee(generator.name), generator, names),
    ),
    init: map.mark(
      ir.init.span,
      generatorDefinition("init", { ...ir.init, parameters: [] }, names),
    ),
    rules: map.blocks(
      ir.rules,
      (rule, i) => remark(rule.doc, "  ") + introductionText(i === 0 ? "  " : "| ", rule, names),
    ),
    induction: {
      caseNames: render([
        "  [consumes 1, case_names ",
        nest(4, fill("", ["init", ...labels])),
        "]:",
      ]),
      cases: ir.rules.map((rule, i) => ({
        statement: map.mark(rule.span, inductionCase(introductionOf(rule, names))),
        number: i + 3,
      })),
    },
    fairness: ir.properties.some(fairnessOf),
    stronglyFair: ir.properties.some(hasStrongFairness) && names.derived(STRONGLY, "fair"),
    strongFairness: ir.properties.some(needsStrongFairness) && STRONG_FAIRNESS,
    properties: map.blocks(ir.properties, (property) =>
      property.form === "refinement"
        ? refinementText(property, names)
        : propertyDefinition(property, names),
    ),
    constraint: [
      ...map.blocks(ir.constraint ? [ir.constraint] : [], (c) => stateFunction(c, c, names)),
      ...map.blocks(ir.stepConstraint ? [ir.stepConstraint] : [], (c) =>
        stepConstraintText(c, names),
      ),
    ],
    assumptions: map.blocks(ir.assumptions, (one, i) => assumptionLine(one, i, names)),
  });
}

export function viewTheory(view: NonNullable<ModelIR["view"]>, names: Naming): Theory {
  const map = new TheorySourceMap();
  const { types, functions } = declarations(names.viewPart, names, map);
  return map.render("view.thy", {
    theory: names.theory,
    large: hasLargeType(names.viewPart.types),
    types,
    definitions: [...functions, ...map.blocks([view], () => stateFunction(view, view, names))],
  });
}
