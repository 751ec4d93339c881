/** The model's properties, constraint and view as TLA+ definitions. */
import type { Op } from "../../ir/expr.js";
import type { PropertyDef, StateExpr } from "../../ir/model.js";
import { align, fill } from "../shared/layout.js";
import type { Translation } from "./context.js";
import { definition, definitionDoc } from "./definition.js";
import { printExpr } from "./expressions/expr.js";
import { lookUp } from "./names.js";
import {
  atom,
  implies,
  infix,
  junction,
  LEVEL,
  prefix,
  relation,
  type Term,
  tuple,
} from "./syntax.js";

/** The names by which a .cfg file has TLC check a property. */
export interface Checks {
  readonly invariant?: string;
  readonly temporal?: string;
}

export function checksOf(property: PropertyDef, { names }: Translation): Checks {
  const name = lookUp(names.properties, property.name);
  switch (property.kind) {
    case "invariant":
    case "deadlockFree":
      return { invariant: name };
    case "terminates":
      return {
        invariant: names.derived(`progress ${name}`, `${name}Progress`),
        temporal: names.derived("RunsAreFinite"),
      };
    default:
      return { temporal: name };
  }
}

export function roleName(role: "constraint" | "view", { ir, names }: Translation): string | null {
  const defined = ir[role];
  return defined && names.derived(role, defined.name);
}

/** TLC refuses a constant where it expects a formula about the state. */
const ABOUT_STATE: Term = { doc: "vars = vars", level: LEVEL.relation };

function predicate({ body }: StateExpr, model: Translation): Term {
  const term = printExpr(body, model.top());
  return model.stateUse.readsState(body) ? term : junction("/\\", [term, ABOUT_STATE]);
}

const OPAQUE_OPS: readonly Op[] = [
  "eq",
  "ne",
  "lt",
  "le",
  "gt",
  "ge",
  "isNull",
  "has",
  "isEmpty",
  "isSubset",
  "get",
];

/**
 * A predicate inside a temporal formula. TLC takes its logic apart, evaluates each piece whatever
 * was meant to guard it, and misjudges a quantifier over an empty set; `= TRUE` keeps it whole.
 */
function temporalAtom(holds: StateExpr, model: Translation): Term {
  const { body } = holds;
  const term = predicate(holds, model);
  const opaque = body.kind === "field" || (body.kind === "op" && OPAQUE_OPS.includes(body.op));
  return opaque && model.stateUse.readsState(body) ? term : relation(term, "=", atom("TRUE"));
}

/** Operands of one operator, as many on a line as fit. */
function chain(sign: string, operands: readonly string[]): Term {
  const level = operands.length === 1 ? LEVEL.atom : LEVEL.junction;
  return { doc: align(fill(` ${sign}`, operands)), level };
}

/** `excuse` holds, or some rule outside `ignoring` can be taken. */
function canMove(excuse: StateExpr | null, ignoring: readonly string[], model: Translation): Term {
  const rules = [...model.names.rules].filter(([name]) => !ignoring.includes(name));
  const action =
    ignoring.length === 0
      ? atom("Next")
      : chain(
          "\\/",
          rules.map(([, name]) => name),
        );
  const moves = junction("\\/", [
    ...(excuse ? [predicate(excuse, model)] : []),
    rules.length > 0 ? prefix("ENABLED ", action, LEVEL.not) : atom("vars # vars"),
  ]);
  // TLC also evaluates invariants just outside the constraint, where the search has ended.
  const constraint = roleName("constraint", model);
  return constraint ? implies(atom(constraint), moves) : moves;
}

function underFairness(fair: readonly string[], claim: Term, { names }: Translation): Term {
  if (fair.length === 0) return claim;
  return implies(
    chain(
      "/\\",
      fair.map((rule) => `WF_vars(${lookUp(names.rules, rule)})`),
    ),
    claim,
  );
}

function propertyDefinitions(property: PropertyDef, model: Translation): string[] {
  const name = lookUp(model.names.properties, property.name);
  const owner = { label: `property ${property.name}`, span: property.span };
  const define = (body: Term, as: string = name, doc = property.doc): string =>
    model.sources.render(definitionDoc(as, [], body, doc), owner);
  switch (property.kind) {
    case "invariant":
      return model.merged.has(property.name) ? [] : [define(predicate(property.holds, model))];
    case "deadlockFree":
      return [define(canMove(property.unless, [], model))];
    case "terminates": {
      const { invariant = "", temporal } = checksOf(property, model);
      const progress = canMove(property.until, property.ignoring, model);
      const noLoop = atom("[]~ENABLED (Next /\\ UNCHANGED vars)");
      return [
        define(progress, invariant, "Until the goal is reached, there is a way forward."),
        define(junction("/\\", [atom(`[]${invariant}`), atom(temporal ?? ""), noLoop])),
      ];
    }
    case "eventually": {
      const claim = prefix("<>", temporalAtom(property.goal, model), LEVEL.not);
      return [define(underFairness(property.fair, claim, model))];
    }
    case "leadsTo": {
      const [trigger, goal] = [property.trigger, property.goal].map((p) => temporalAtom(p, model));
      const claim = infix(trigger, "~>", goal, LEVEL.open, LEVEL.atom);
      return [define(underFairness(property.fair, claim, model))];
    }
  }
}

export function propertySection(model: Translation): string[] {
  const { constraint, properties, view } = model.ir;
  const section: string[] = [];
  if (constraint) {
    const name = roleName("constraint", model) ?? "";
    const doc = definitionDoc(name, [], predicate(constraint, model), constraint.doc);
    section.push(model.sources.render(doc, { label: "the constraint", span: constraint.span }));
  }
  if (properties.some(({ kind }) => kind === "terminates")) {
    const name = model.names.derived("RunsAreFinite");
    section.push(
      definition(name, [], atom("<>[][FALSE]_vars"), "The state changes only finitely often."),
    );
  }
  section.push(...properties.flatMap((property) => propertyDefinitions(property, model)));
  if (view) {
    const term = printExpr(view.body, model.top());
    const body = model.stateUse.readsState(view.body) ? term : tuple([term, ABOUT_STATE]);
    const doc = definitionDoc(roleName("view", model) ?? "", [], body, view.doc);
    section.push(model.sources.render(doc, { label: "the view", span: view.span }));
  }
  return section;
}
