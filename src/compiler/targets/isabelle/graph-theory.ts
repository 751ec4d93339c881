/** Writes a theory that makes Isabelle dump the state graphs of some instances, to cross-check. */
import type { Action } from "../../../graph/action.js";
import type { Instance } from "../../../graph/instance.js";
import type { TextFile } from "../../../support/files.js";
import { getOrInsert } from "../../../support/maps.js";
import { renderTemplate } from "../../../support/templates.js";
import { typeGroups } from "../../ir/cycles.js";
import { argumentIn, type ModelIR, ruleNamed } from "../../ir/model.js";
import type { Type } from "../../ir/types.js";
import { align, render } from "../shared/layout.js";
import { codeDeclarations } from "./code.js";
import { LATEST_EDITION } from "./edition.js";
import { printExpr } from "./expr.js";
import { localsOf } from "./locals.js";
import { Naming } from "./naming.js";
import { packed, packerDefinition, packerName } from "./packing.js";
import {
  apply,
  atom,
  bounded,
  enclosed,
  type HolTerm,
  infix,
  lambda,
  NEXT_STATE,
  quoted,
  STATE,
} from "./term.js";
import { valueExpr } from "./values.js";

export interface Enumeration {
  readonly instance: Instance;
  /** The actions that the plain run found, if a rule has an argument. */
  readonly actions?: readonly Action[];
  /** A plain file name. The file is written beside the theory. */
  readonly output: string;
}

/** What every graph theory needs besides the model's own theories. */
export function searchFiles(): TextFile[] {
  return [{ path: "search.ML", text: renderTemplate("isabelle/search.ML", {}) }];
}

/** The invariants that an enumeration evaluates, in the order of their numbers in its output. */
export function invariantsOf(ir: ModelIR, instance: Instance): ModelIR["properties"] {
  return ir.properties.filter(
    ({ form, name }) => form === "invariant" && instance.properties.includes(name),
  );
}

/** The labels that the output numbers. A step with an unlisted argument gets just its rule. */
export function labelsOf(
  ir: ModelIR,
  { instance, actions = [] }: Omit<Enumeration, "output">,
): Action[] {
  return ir.rules
    .filter(({ name }) => instance.rules.includes(name))
    .flatMap(({ name, hasArgument }) => [
      ...(hasArgument ? actions.filter(({ rule }) => rule === name) : []),
      { rule: name },
    ]);
}

const indented = (term: HolTerm): string => render(["    (", align(term.doc), ")"]);

export function graphTheory(
  source: ModelIR,
  enumerations: readonly Enumeration[],
  maxStates: number,
): TextFile & { readonly name: string } {
  const names = new Naming(source, LATEST_EDITION);
  const { ir, core } = names;
  const printValue = (value: unknown, type: Type): HolTerm =>
    printExpr(valueExpr(value, type), localsOf(names), false);
  const list = (items: readonly HolTerm[]): string => indented(enclosed("[", items, "]"));
  // Isabelle skips a second interpretation with the same parameters, so instances share one.
  const interpretations = new Map<string, { name: string; parameters: string[] }>();
  const interpret = (instance: Instance): string => {
    const parameters = ir.parameters.map(({ name, type }) =>
      quoted(printValue(instance.parameters[name], type)),
    );
    const name = `model'${interpretations.size}`;
    return getOrInsert(interpretations, parameters.join("\n"), () => ({ name, parameters })).name;
  };
  const instances = enumerations.map((enumeration, i) => {
    const { instance, output } = enumeration;
    const prefix = `instance'${i}`;
    const locale = interpret(instance);
    const applied = (constant: string): HolTerm => apply(`${locale}.${constant}`, STATE);
    const { constraint, stepConstraint, view } = ir;
    const labels = labelsOf(ir, enumeration);
    const successors = ({ rule, argument }: Action): HolTerm => {
      const type = argumentIn(ruleNamed(ir, rule))?.variable.type;
      const by = (...values: HolTerm[]): HolTerm =>
        apply(`${locale}.successors`, STATE, apply(names.rule(rule), ...values));
      if (!type) return by();
      if (argument !== undefined) return by(printValue(argument, type));
      const known = labels
        .filter((one) => one.rule === rule && "argument" in one)
        .map((one) => printValue(one.argument, type));
      const others = infix(
        apply(`${locale}.${names.rule(rule)}_arguments`, atom("()")),
        "-",
        enclosed("{", known, "}"),
      );
      return bounded("⋃", "t", others, by(atom("t")));
    };
    return {
      prefix,
      output,
      locale,
      rules: list(labels.map(successors)),
      invariants: list(invariantsOf(ir, instance).map((p) => lambda("s", applied(names.of(p))))),
      constraint: indented(constraint ? applied(names.of(constraint)) : atom("True")),
      stepConstraint: indented(
        stepConstraint
          ? apply(`${locale}.${names.of(stepConstraint)}`, STATE, NEXT_STATE)
          : atom("True"),
      ),
      key: indented(
        instance.view && view
          ? packed(applied(names.of(view)), view.body.type, names)
          : packed(STATE, ir.state, names),
      ),
    };
  });
  const viewed = ir.view !== null && enumerations.some(({ instance }) => instance.view);
  const declared = new Set(codeDeclarations(core, names));
  const name = `${names.theory}_Graph`;
  const text = renderTemplate("isabelle/graph.thy", {
    name,
    theory: names.theory,
    state: names.state,
    packState: packerName(ir.state, names),
    viewed,
    viewDeclarations: viewed
      ? codeDeclarations(ir, names).filter((line) => !declared.has(line))
      : [],
    packers: typeGroups((viewed ? ir : core).types).map((group) => packerDefinition(group, names)),
    interpretations: [...interpretations.values()],
    instances,
    maxStates,
  });
  return { name, path: `${name}.thy`, text };
}
