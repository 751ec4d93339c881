/** The executable successor function, and the proof that it agrees with `step`. */
import type { GeneratorDef, ModelIR } from "../../ir/model.js";
import { completeness, formulaAgreement, soundness } from "./agreement.js";
import { codeDeclarations } from "./code.js";
import type { TermPrinter } from "./expr.js";
import { commandFor, isLarge } from "./large.js";
import { SourceMap, type Theory } from "./source-map.js";
import { NEXT_STATE, normalised, StepsPrinter } from "./steps.js";
import { apply, atom, infix, quoted } from "./term.js";
import { signature, typeText } from "./types.js";

export function execTheory(ir: ModelIR, printer: TermPrinter): Theory {
  const { names } = printer;
  const steps = new StepsPrinter(printer);
  const map = new SourceMap();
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
    const set = steps.set(body, names.locals("s'").bindAs(rule.state, "s"));
    const definition = [
      signature("definition", `${label}_successors`, [state, `${state} set`]),
      quoted(infix(apply(`${label}_successors`, atom("s")), "=", set)),
      `\nlemma ${label}_sound:`,
      `  "all_of (${label}_successors s) (step s ${label})"`,
      soundness(label, body, names),
    ];
    // Citing every equation for every rule would be quadratic.
    const equation = `successors.simps${isLarge(ir.rules.length) ? `(${i + 1})` : ""}`;
    return {
      label,
      definition: map.mark(rule.span, definition.join("\n")),
      completeness: map.mark(rule.span, completeness(label, equation, body, names)),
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
