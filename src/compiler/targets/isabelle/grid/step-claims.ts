/** `everyStep` and `refines` as rows of the grid, which follow from the invariants. */
import { digestOf, Footprints } from "../../../analysis/footprint.js";
import type { PropertyDef, Refinement } from "../../../ir/model.js";
import { stepFormula } from "../properties.js";
import { imageOf, otherOf, prefixOf, REFINED } from "../refinement.js";
import { apply, atom, chain, infix, lambda, type Term } from "../term.js";
import { splitView } from "../view-part.js";
import type { GridBuilder } from "./builder.js";
import type { Cell, Claim } from "./claims.js";

export interface StepClaim extends Claim {
  /** The predicate on `s` and `s'`, and for each rule the one that says that its steps satisfy that. */
  readonly allows: string;
  readonly byRules: readonly string[];
  /** For a refinement, the statements about the parameters and the initial states, and a rule. */
  readonly refines: {
    readonly assumed: string;
    readonly initially: string;
    readonly finish: string;
  } | null;
}

interface Row {
  readonly formula: Term;
  readonly digest: string;
  readonly cells: readonly Cell[];
  readonly refines: StepClaim["refines"];
}

function refinementRow(builder: GridBuilder, property: PropertyDef & Refinement): Row {
  const { names, printer, footprints } = builder;
  const { name, model, mapping, parameters } = property;
  const other = otherOf(property, names);
  const prefix = prefixOf(property, printer);
  const { functions, generators, rules } = splitView(other.ir, model).core;
  const defined = [
    ...[...functions.filter((one) => !one.recursive), ...generators].map((one) =>
      other.callee(one.name),
    ),
    ...rules.map((rule) => REFINED.relation(other.rule(rule.name))),
    ...["init", REFINED.moves, REFINED.assumptions],
  ];
  builder.unfoldings.push(
    names.derived(property, "state"),
    ...defined.map((one) => `${other.theory}_model.${one}`),
  );
  const theirs = new Footprints(model);
  const digest = digestOf(
    theirs.shared,
    ...[model.init, ...model.rules].map(({ body }) => theirs.of(body)),
    ...[mapping.body, ...parameters.map(({ value }) => value)].map((one) => footprints.of(one)),
  );
  const [image, next] = ["s", "s'"].map((state) => imageOf(property, names, state));
  const assumed = builder.define(
    `${name}_parameters`,
    atom(`${prefix}.${REFINED.assumptions}`),
    undefined,
    [],
  );
  const starts = apply(
    "Stdform_Laws.after",
    atom("init"),
    lambda("s", apply(`${prefix}.init`, image)),
  );
  const initially = builder.define(`${name}_starts`, starts, undefined, []);
  const ofInit = digestOf(digest, footprints.of(builder.source.init.body));
  return {
    formula: chain("∨", [
      infix(next, "=", image),
      apply(`${prefix}.${REFINED.moves}`, image, next),
    ]),
    digest,
    cells: [
      {
        ...builder.consequence(`${name}_assumptions`, { property: name }, assumed, digest),
        hasState: false,
      },
      builder.consequence(`${name}_initially`, {}, initially, ofInit),
    ],
    refines: { assumed, initially, finish: `${prefix}.${REFINED.movesOrStays}` },
  };
}

export function stepClaim(
  builder: GridBuilder,
  property: PropertyDef & { form: "step" | "refinement" },
): StepClaim {
  const { names, printer, footprints, source } = builder;
  const { name } = property;
  const { formula, digest, cells, refines }: Row =
    property.form === "refinement"
      ? refinementRow(builder, property)
      : {
          formula: stepFormula(property.holds, printer),
          digest: footprints.of(property.holds.body),
          cells: [],
          refines: null,
        };
  const allows = builder.define(`${name}_allows`, formula, undefined, ["s", "s'"]);
  const byRules = builder.relations.map((relation, i) =>
    builder.define(
      `${name}_by_${source.rules[i].name}`,
      builder.after(relation, apply(allows, atom("s"), atom("s'"))),
    ),
  );
  const steps = source.rules.map(({ name: rule, body }, i) =>
    builder.consequence(
      `${name}_after_${rule}`,
      { rule },
      `${byRules[i]} s`,
      digestOf(digest, footprints.of(body)),
    ),
  );
  const constant = names.of(property);
  return {
    ...{ name, kind: "consequence", isOfSteps: true, constant, digest, allows, byRules, refines },
    cells: [...cells, ...steps],
    goal: { theorem: names.theorem(property), statement: constant },
    reduction: names.claim(`${name}_if`),
  };
}
