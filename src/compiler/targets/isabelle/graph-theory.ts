/** A theory that has Isabelle enumerate some instances of a model, each into a file. */
import type { ModelIR } from "../../ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import type { TextFile } from "../../../support/files.js";
import { renderTemplate } from "../../../support/templates.js";
import { align, render } from "../shared/layout.js";
import { codeDeclarations } from "./code.js";
import { TermPrinter } from "./expr.js";
import { Naming } from "./naming.js";
import { apply, atom, enclosed, lambda, quoted, type Term } from "./term.js";
import { packed, packerDefinition, valueExpr } from "./values.js";
import { splitView } from "./view-part.js";

export interface Enumeration {
  readonly instance: Instance;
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
    ({ kind, name }) => kind === "invariant" && instance.properties.includes(name),
  );
}

const indented = (term: Term): string => render(["    (", align(term.doc), ")"]);

export function graphTheory(
  ir: ModelIR,
  enumerations: readonly Enumeration[],
  maxStates: number,
): TextFile & { readonly name: string } {
  const names = new Naming(ir);
  const printer = new TermPrinter(names);
  const s = atom("s");
  const list = (items: readonly Term[]): string => indented(enclosed("[", items, "]"));
  // Isabelle skips a second interpretation with the same parameters, so instances share one.
  const interpretations = new Map<string, { name: string; parameters: string[] }>();
  const interpret = (instance: Instance): string => {
    const parameters = ir.parameters.map(({ name, type }) =>
      quoted(printer.print(valueExpr(instance.parameters[name], type), names.locals(), false)),
    );
    const key = parameters.join("\n");
    const found = interpretations.get(key) ?? { name: `model'${interpretations.size}`, parameters };
    interpretations.set(key, found);
    return found.name;
  };
  const instances = enumerations.map(({ instance, output }, i) => {
    const prefix = `instance'${i}`;
    const locale = interpret(instance);
    const applied = (constant: string): Term => apply(`${locale}.${constant}`, s);
    const { constraint, view } = ir;
    return {
      prefix,
      output,
      locale,
      rules: list(instance.rules.map((rule) => atom(names.rule(rule)))),
      invariants: list(invariantsOf(ir, instance).map((p) => lambda("s", applied(names.of(p))))),
      constraint: indented(constraint ? applied(names.of(constraint)) : atom("True")),
      key: indented(
        instance.view && view
          ? packed(applied(names.of(view)), view.body.type, names)
          : packed(s, ir.state, names),
      ),
    };
  });
  const { core } = splitView(ir);
  const viewed = ir.view !== null && enumerations.some(({ instance }) => instance.view);
  const declared = new Set(codeDeclarations(core, printer));
  const name = `${names.theory}_Graph`;
  const text = renderTemplate("isabelle/graph.thy", {
    name,
    theory: names.theory,
    state: names.of(ir.state),
    viewed,
    viewDeclarations: viewed
      ? codeDeclarations(ir, printer).filter((line) => !declared.has(line))
      : [],
    packers: (viewed ? ir : core).types.map((type) => packerDefinition(type, names)),
    interpretations: [...interpretations.values()],
    instances,
    maxStates,
  });
  return { name, path: `${name}.thy`, text };
}
