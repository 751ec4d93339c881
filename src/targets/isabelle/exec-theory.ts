/** The executable successor function, and the proof that it agrees with `step`. */
import type { Expr, Op } from "../../ir/expr.js";
import type { GeneratorDef, ModelIR } from "../../ir/model.js";
import type { Steps } from "../../ir/steps.js";
import { visitExpr, visitSteps } from "../../ir/walk.js";
import { completeness, formulaAgreement, soundness } from "./agreement.js";
import type { TermPrinter } from "./expr.js";
import { functionCommands } from "./functions.js";
import { SourceMap, type Theory } from "./source-map.js";
import { NEXT_STATE, normalised, StepsPrinter } from "./steps.js";
import { apply, atom, infix, quoted } from "./term.js";
import { signature, typeText } from "./types.js";

const PARTIAL_OPS: ReadonlySet<Op> = new Set<Op>([
  ...(["floorDiv", "truncDiv", "rem", "pow", "unwrap", "convert", "min", "max"] as const),
  ...(["only", "get", "at", "replace"] as const),
]);

/**
 * The facts to evaluate by. ML computes a constant when its code is loaded, needed or not, so one
 * that may fail is inlined instead.
 */
function codeEquations(ir: ModelIR, printer: TermPrinter): { plain: string[]; inlined: string[] } {
  const { names } = printer;
  const plain: string[] = [];
  const inlined: string[] = [];
  const fallible = new Set<string>();
  const mayFail = (node: Expr | Steps): boolean =>
    node.kind === "fail" ||
    (node.kind === "op" && PARTIAL_OPS.has(node.op)) ||
    (node.kind === "field" && node.base.type.kind === "union") ||
    (node.kind === "call" && fallible.has(node.callee));
  const noting = (name: string) => (node: Expr | Steps) => mayFail(node) && fallible.add(name);
  const listFor = (name: string, arity: number): string[] =>
    arity === 0 && fallible.has(name) ? inlined : plain;

  for (const definition of ir.functions) {
    const { name, body, parameters } = definition;
    if (definition.recursive) fallible.add(name);
    visitExpr(body, noting(name));
    listFor(name, parameters.length).push(...functionCommands(definition, printer).equations);
  }
  for (const { name, body, parameters } of ir.generators) {
    visitSteps(body, noting(name), noting(name));
    listFor(name, parameters.length).push(`${names.callee(name)}_set_def`);
  }
  const invariants = ir.properties.filter(({ kind }) => kind === "invariant");
  for (const named of [...invariants, ir.constraint, ir.view])
    if (named && !names.isAlias(named)) plain.push(`${names.of(named)}_def`);
  plain.push(...ir.rules.map((rule) => `${names.rule(rule.name)}_successors_def`));
  return { plain: [...plain, "initial_states_def", "successors.simps"], inlined };
}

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

  const rules = ir.rules.map((rule) => {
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
    return {
      label,
      definition: map.mark(rule.span, definition.join("\n")),
      completeness: map.mark(rule.span, completeness(label, body, names)),
    };
  });

  return map.render("exec.thy", {
    theory: names.theory,
    state,
    generators: ir.generators.map((definition) => {
      const name = names.callee(definition.name);
      return generator(name, `${name}_set`, `${name}_agrees`, definition);
    }),
    init: generator("init", "initial_states", "initial_states_agree", {
      ...ir.init,
      parameters: [],
    }),
    rules,
    ...codeEquations(ir, printer),
  });
}
