/** The model's own theory: its types, its functions, the inductive `step` and `reachable`, and its properties. */
import { fairnessOf, hasStrongFairness } from "../../../properties/core.js";
import { functionGroups, typeGroups } from "../../ir/cycles.js";
import type { FunctionDef, GeneratorDef, ModelIR, RuleDef } from "../../ir/model.js";
import type { DeclaredType } from "../../ir/types.js";
import { align, type Doc, fill, group, join, line, nest, render } from "../shared/layout.js";
import type { TermPrinter } from "./expr.js";
import { functionCommands } from "./functions.js";
import { commandFor, hasLargeType, isLargeModel, LARGE_THEORY } from "./large.js";
import { type Naming, STRONGLY } from "./naming.js";
import { refinedTheoryName, refinementText } from "./refinement.js";
import { labelOf, ruleType } from "./rules.js";
import { propertyDefinition, stateFunction } from "./properties.js";
import { TheorySourceMap, type Theory } from "./source-map.js";
import { type Introduction, NEXT_STATE, normalised, StepsPrinter } from "./steps.js";
import { apply, atom, infix, quoted } from "./term.js";
import { remark, symbols, textBlock } from "./text.js";
import type { ViewPart } from "./view-part.js";
import { outerType, signature, typeDeclaration, typeText } from "./types.js";

/** The predicate of `reachable_induct`. */
const GOAL = "P";

export function introductionOf(rule: RuleDef, printer: TermPrinter): Introduction {
  const locals = printer.names.locals("s'", GOAL).bindAs(rule.state, "s");
  return new StepsPrinter(printer).introduction(normalised(rule.body), locals);
}

/** The rule as it stands in `inductive step`, after `prefix`. */
export function introductionText(
  prefix: string,
  definition: RuleDef,
  printer: TermPrinter,
): string {
  const rule = introductionOf(definition, printer);
  const label = printer.names.rule(definition.name);
  const premises = rule.premises.map((premise) => nest(2, premise.doc));
  const conclusion = apply(
    "step",
    atom("s"),
    labelOf(definition, printer.names, rule.variables[0]),
    rule.target,
  ).doc;
  const assumed: Doc =
    premises.length === 0
      ? []
      : [
          group(symbols("⟦"), nest(1, join([";", line], premises)), symbols("⟧")),
          line,
          symbols("⟹ "),
        ];
  const variables = rule.variables.length > 0 ? group(line, `for ${rule.variables.join(" ")}`) : [];
  const statement = ['"', align(group(assumed, conclusion)), '"'];
  return render(group(`${prefix}${label}:`, nest(4, line, statement, variables)));
}

/** The rule's case in the induction on `reachable`. */
function inductionCase(rule: Introduction): string {
  const known = [apply("reachable", atom("s")), apply(GOAL, atom("s")), ...rule.premises];
  const premises = nest(
    1,
    fill(
      ";",
      known.map((premise) => nest(2, premise.doc)),
    ),
  );
  const statement = group(
    symbols(`⋀${["s", ...rule.variables].join(" ")}.`),
    nest(2, line, symbols("⟦"), premises, symbols("⟧"), line, symbols("⟹ ")),
    nest(2, apply(GOAL, rule.target).doc),
  );
  return render(['    and "', nest(4, statement), '"']);
}

function generatorDefinition(
  name: string,
  { doc, parameters, body }: Omit<GeneratorDef, "name">,
  state: string,
  printer: TermPrinter,
): string {
  const [variables, locals] = printer.names.locals("s'").bindAll(parameters);
  const types = [...parameters.map(({ type }) => typeText(type, printer.names)), state, "bool"];
  const formula = new StepsPrinter(printer).formula(normalised(body), locals);
  const definition = infix(apply(name, ...variables.map(atom), NEXT_STATE), "⟷", formula);
  return `${textBlock(doc)}${signature("definition", name, types)}\n${quoted(definition)}`;
}

const keyword = (first: string, index: number): string => (index === 0 ? first : "  and");

function parameterLines(ir: ModelIR, names: Naming, map: TheorySourceMap): string[] {
  return ir.parameters.map(({ name, type, doc, span }, i) => {
    const fixed = `${keyword("fixes", i)} ${names.parameter(name)} :: ${outerType(type, names)}`;
    return map.mark(span, `${remark(doc, "  ")}  ${fixed}`);
  });
}

function assumptionLines(ir: ModelIR, printer: TermPrinter, map: TheorySourceMap): string[] {
  return ir.assumptions.map((assumption, i) => {
    const head = `  ${keyword("assumes", i)} ${printer.names.of(assumption)}:`;
    const { doc } = printer.print(assumption.body, printer.names.locals());
    const text = render(group(head, nest(6, line, '"', align(doc), '"')));
    return map.mark(assumption.span, remark(assumption.doc, "  ") + text);
  });
}

function typeBlocks(types: readonly DeclaredType[], names: Naming, map: TheorySourceMap): string[] {
  return typeGroups(names.ownTypes(types)).map((group) =>
    map.mark(group[0].span, typeDeclaration(group, names)),
  );
}

function functionBlocks(
  functions: readonly FunctionDef[],
  printer: TermPrinter,
  map: TheorySourceMap,
): string[] {
  return functionGroups(functions).map((group) =>
    map.mark(group[0].span, functionCommands(group, printer).text),
  );
}

export function modelTheory(ir: ModelIR, printer: TermPrinter): Theory {
  const { names } = printer;
  const map = new TheorySourceMap();
  const state = names.of(ir.state);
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
    state,
    types: typeBlocks(ir.types, names, map),
    ruleType: ruleType(ir, names),
    parameters: parameterLines(ir, names, map),
    functions: functionBlocks(ir.functions, printer, map),
    generators: map.blocks(ir.generators, (generator) =>
      generatorDefinition(names.callee(generator.name), generator, state, printer),
    ),
    init: map.mark(
      ir.init.span,
      generatorDefinition("init", { ...ir.init, parameters: [] }, state, printer),
    ),
    rules: map.blocks(ir.rules, (rule, i) => {
      return remark(rule.doc, "  ") + introductionText(i === 0 ? "  " : "| ", rule, printer);
    }),
    induction: {
      caseNames: render([
        "  [consumes 1, case_names ",
        nest(4, fill("", ["init", ...labels])),
        "]:",
      ]),
      cases: ir.rules.map((rule, i) => ({
        statement: map.mark(rule.span, inductionCase(introductionOf(rule, printer))),
        number: i + 3,
      })),
    },
    fairness: ir.properties.some(fairnessOf),
    stronglyFair: ir.properties.some(hasStrongFairness) && names.derived(STRONGLY, "fair"),
    properties: map.blocks(ir.properties, (property) =>
      property.form === "refinement"
        ? refinementText(property, printer)
        : propertyDefinition(property, printer),
    ),
    constraint: map.blocks(ir.constraint ? [ir.constraint] : [], (c) =>
      stateFunction(c, c, printer),
    ),
    assumptions: assumptionLines(ir, printer, map),
  });
}

export function viewTheory(
  view: NonNullable<ModelIR["view"]>,
  part: ViewPart,
  printer: TermPrinter,
): Theory {
  const map = new TheorySourceMap();
  return map.render("view.thy", {
    theory: printer.names.theory,
    large: hasLargeType(part.types),
    types: typeBlocks(part.types, printer.names, map),
    definitions: [
      ...functionBlocks(part.functions, printer, map),
      ...map.blocks([view], () => stateFunction(view, view, printer)),
    ],
  });
}
