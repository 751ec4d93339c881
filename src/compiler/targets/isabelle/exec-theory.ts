/** The executable successor function, and the proof that it agrees with `step`. */
import type { GeneratorDef, ModelIR } from "../../ir/model.js";
import { completeness, formulaAgreement, soundness } from "./agreement.js";
import { codeDeclarations } from "./code.js";
import type { TermPrinter } from "./expr.js";
import { commandFor, isLarge } from "./large.js";
import { render } from "../shared/layout.js";
import { labelOf } from "./rules.js";
import { TheorySourceMap, type Theory } from "./source-map.js";
import { NEXT_STATE, normalised, StepsPrinter } from "./steps.js";
import { apply, atom, conditional, infix, quoted } from "./term.js";
import { signature, typeText } from "./types.js";

export function execTheory(ir: ModelIR, printer: TermPrinter): Theory {
  const { names } = printer;
  const steps = new StepsPrinter(printer);
  const map = new TheorySourceMap();
  const state = names.of(ir.state);

  const generator = (
    name: string,
    set: string,
    lemma: string,
    definition: GeneratorDef,
  ): string => {
    const body = normalised(definition.body);
    const [variables, locals] = names.locals("s'").bindAll(definition.parameters);
    const args = variables.map(atom);
    const types = definition.parameters.map(({ type }) => typeText(type, names));
    const member = infix(NEXT_STATE, "∈", apply(set, ...args));
    const lines = [
      signature("definition", set, [...types, `${state} set`]),
      quoted(infix(apply(set, ...args), "=", steps.set(body, locals))),
      `\nlemma ${lemma}:`,
      quoted(infix(member, "⟷", apply(name, ...args, NEXT_STATE))),
      formulaAgreement(body, `${set}_def ${name}_def`, names),
    ];
    return map.mark(definition.span, lines.join("\n"));
  };

  const rules = ir.rules.map((rule, i) => {
    const label = names.rule(rule.name);
    const body = normalised(rule.body);
    const outer = names.locals("s'").bindAs(rule.state, "s");
    const each = rule.hasArgument && body.kind === "each" ? body : null;
    const [variables, locals] = outer.bindAll(each ? [each.variable] : []);
    const types = each ? [typeText(each.variable.type, names)] : [];
    const domain = each && printer.print(each.domain, outer, false);
    const set =
      each && domain
        ? conditional(
            infix(atom(variables[0]), "∈", domain),
            steps.set(each.body, locals),
            atom("{}"),
          )
        : steps.set(body, outer);
    const successors = apply(`${label}_successors`, atom("s"), ...variables.map(atom));
    const applied = labelOf(rule, names, variables[0]);
    const definition = [
      ...(domain
        ? [
            signature("definition", `${label}_arguments`, [
              "unit",
              typeText(each.domain.type, names),
            ]),
            `${quoted(infix(atom(`${label}_arguments _`), "=", domain))}\n`,
          ]
        : []),
      signature("definition", `${label}_successors`, [state, ...types, `${state} set`]),
      quoted(infix(successors, "=", set)),
      `\nlemma ${label}_sound:`,
      quoted(apply("all_of", successors, apply("step", atom("s"), applied))),
      soundness(rule, body, names),
    ];
    // Citing every equation for every rule would be quadratic.
    const equation = `successors.simps${isLarge(ir.rules.length) ? `(${i + 1})` : ""}`;
    return {
      label,
      equation: render(
        infix(apply("successors", atom("s"), applied), "=", successors).doc,
        Infinity,
      ),
      definition: map.mark(rule.span, definition.join("\n")),
      completeness: map.mark(rule.span, completeness(rule, equation, body, names)),
    };
  });

  return map.render("exec.thy", {
    theory: names.theory,
    state,
    primrec: commandFor("primrec", rules.length),
    generators: ir.generators.map((definition) => {
      const name = names.callee(definition.name);
      return generator(name, `${name}_set`, `${name}_agrees`, definition);
    }),
    init: generator("init", "initial_states", "initial_states_agree", {
      ...ir.init,
      parameters: [],
    }),
    rules,
    declarations: codeDeclarations(ir, printer),
  });
}
