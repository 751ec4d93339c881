/** Prints a model's properties, constraints and view as TLA+ definitions for TLC to use. */
import { forbidsCycles, type Progress, type Temporal } from "../../../properties/core.js";
import { quantifiersOf } from "../../analysis/properties.js";
import type { ModelIR, PropertyDef, StateExpr } from "../../ir/model.js";
import { align, render } from "../shared/layout.js";
import { lookUp } from "../shared/names.js";
import { isOperator } from "./abstract-actions.js";
import type { TlaContext, Translation } from "./context.js";
import { OPAQUE_OPS } from "./evaluation.js";
import { printExpr } from "./expressions/expr.js";
import { bindAll, chain, forEach, underFairness } from "./formulas.js";
import { refinementChecks, refinementDefinitions } from "./refinement.js";
import { anyStepOf } from "./rules.js";
import {
  atom,
  definition,
  definitionDoc,
  implies,
  infix,
  junction,
  LEVEL,
  prefix,
  relation,
  type TlaTerm,
  tuple,
} from "./syntax.js";

/** The names by which a .cfg file has TLC check a property. */
export interface Checks {
  readonly invariant?: string;
  readonly temporal?: string;
  /** A property of the initial states and the steps, which needs no liveness checker. */
  readonly ofSteps?: string;
}

/** The name of the invariant that there is a way forward. */
function progressName(property: PropertyDef, { names }: Translation): string {
  const name = lookUp(names.properties, property.name);
  return forbidsCycles(property) ? names.derived(`progress ${name}`, `${name}Progress`) : name;
}

export function checksOf(property: PropertyDef, model: Translation): Checks {
  const { names } = model;
  const name = lookUp(names.properties, property.name);
  switch (property.form) {
    case "invariant":
      return { invariant: name };
    case "progress": {
      const invariant = progressName(property, model);
      return {
        ...(model.ir.stepConstraint
          ? { ofSteps: names.derived(`searched ${name}`, `${name}WhereSearched`) }
          : { invariant }),
        ...(property.acyclic && { temporal: names.derived("RunsAreFinite") }),
      };
    }
    case "step":
      return { ofSteps: name };
    case "refinement":
      return refinementChecks(property, model);
    case "reachability":
      return {};
    case "temporal":
      return { temporal: name };
  }
}

export function roleName(
  role: "constraint" | "stepConstraint" | "view",
  { ir, names }: Translation,
): string | null {
  const defined = ir[role];
  return defined ? names.derived(role, defined.name) : null;
}

/** A trivial conjunct, since TLC rejects a constant where it expects a state formula. */
const ABOUT_STATE: TlaTerm = { doc: "vars = vars", level: LEVEL.relation };

function predicate({ body }: StateExpr, model: Translation, context = model.top()): TlaTerm {
  const term = printExpr(body, context);
  return model.stateUse.readsState(body) ? term : junction("/\\", [term, ABOUT_STATE]);
}

/**
 * A predicate inside a temporal formula. TLC decomposes its connectives, evaluates each part
 * regardless of guards, and mishandles a quantifier over an empty set. `= TRUE` prevents that.
 */
function temporalAtom(holds: StateExpr, context: TlaContext): TlaTerm {
  const { body } = holds;
  const { model } = context;
  const term = predicate(holds, model, context);
  const opaque = body.kind === "field" || (body.kind === "op" && OPAQUE_OPS.has(body.op));
  return opaque && model.stateUse.readsState(body) ? term : relation(term, "=", atom("TRUE"));
}

/** `unless` holds, or some rule outside `ignoring` can be taken. */
function canMove({ unless, ignoring }: Progress<StateExpr>, model: Translation): TlaTerm {
  const rules = model.ir.rules.filter(({ name }) => !ignoring.includes(name));
  const steps = (): TlaTerm[] => rules.map(({ name }) => anyStepOf(name, model));
  const action = ignoring.length === 0 ? atom("Next") : chain("\\/", steps());
  const moves = junction("\\/", [
    ...(unless ? [predicate(unless, model)] : []),
    rules.length > 0 ? prefix("ENABLED ", action, LEVEL.not) : atom("vars # vars"),
  ]);
  // TLC also evaluates invariants just outside the constraint, where the search has ended.
  const constraint = roleName("constraint", model);
  return constraint ? implies(atom(constraint), moves) : moves;
}

function temporalFormula(
  { trigger, goal, stable }: Temporal<StateExpr>,
  context: TlaContext,
): TlaTerm {
  const always = stable ? "[]" : "";
  const owed = (operators: string): TlaTerm => {
    const term = temporalAtom(goal, context);
    return operators ? prefix(operators, term, LEVEL.not) : term;
  };
  switch (trigger) {
    case "start":
      return owed(`<>${always}`);
    case "anywhere":
      return owed(`[]<>${always}`);
    default:
      return infix(temporalAtom(trigger, context), "~>", owed(always), LEVEL.open, LEVEL.atom);
  }
}

const HOW_TO_REACH =
  "Some reachable state must satisfy this. Given its negation as an invariant, TLC shows one.";

const WHERE_SEARCHED =
  "TLC would also test an invariant after a step that is cut, where the search has ended.";

function propertyDefinitions(
  property: PropertyDef,
  model: Translation,
  translate: (other: ModelIR) => Translation,
): string[] {
  const name = lookUp(model.names.properties, property.name);
  const owner = { label: `property ${property.name}`, span: property.span };
  const define = (body: TlaTerm, as: string = name, doc = property.doc): string =>
    model.sources.render(definitionDoc(as, [], body, doc), owner);
  if (isOperator(property)) {
    const [parameters, , context] = bindAll(quantifiersOf(property), model);
    const body = predicate(property.holds, model, context);
    return [model.sources.render(definitionDoc(name, parameters, body, property.doc), owner)];
  }
  switch (property.form) {
    case "invariant":
      return model.merged.has(property.name) ? [] : [define(predicate(property.holds, model))];
    case "progress": {
      const progress = canMove(property, model);
      const invariant = progressName(property, model);
      const { ofSteps, temporal } = checksOf(property, model);
      const kept = roleName("stepConstraint", model) ?? "";
      const searched = atom(`${invariant} /\\ [][${kept} => ${invariant}']_vars`);
      const forTlc = ofSteps ? [define(searched, ofSteps, WHERE_SEARCHED)] : [];
      if (!property.acyclic) return [define(progress), ...forTlc];
      const noLoop = atom("[]~ENABLED (Next /\\ UNCHANGED vars)");
      return [
        define(progress, invariant, "Until the goal is reached, there is a way forward."),
        define(junction("/\\", [atom(`[]${invariant}`), atom(temporal ?? ""), noLoop])),
        ...forTlc,
      ];
    }
    case "step": {
      const action = printExpr(property.holds.body, model.top());
      // After `[`, TLA+ parses `x \in S` as the start of a function.
      const binds = /^(\w+|<<[\w, ]*>>)\s+\\in\b/.test(render(action.doc));
      return [define(atom("[][", align(binds ? ["(", action.doc, ")"] : action.doc), "]_vars"))];
    }
    case "reachability": {
      const [parameters, , context] = bindAll(quantifiersOf(property), model);
      const doc = [property.doc ?? [], HOW_TO_REACH].flat().join("\n");
      const whole = definitionDoc(name, parameters, predicate(property.goal, model, context), doc);
      return [model.sources.render(whole, owner)];
    }
    case "refinement":
      return refinementDefinitions(property, model, translate(property.model)).map((doc) =>
        model.sources.render(doc, owner),
      );
    case "temporal": {
      const [, bounds, context] = bindAll(quantifiersOf(property), model);
      const whole = forEach(bounds, temporalFormula(property, context));
      return [define(underFairness(property.fairness, whole, model))];
    }
  }
}

export function propertySection(
  model: Translation,
  translate: (other: ModelIR) => Translation,
): string[] {
  const { constraint, stepConstraint, properties, view } = model.ir;
  const section: string[] = [];
  if (constraint) {
    const name = roleName("constraint", model) ?? "";
    const doc = definitionDoc(name, [], predicate(constraint, model), constraint.doc);
    section.push(model.sources.render(doc, { label: "the constraint", span: constraint.span }));
  }
  if (stepConstraint) {
    const { body, doc, span } = stepConstraint;
    const term = junction("\\/", [atom("UNCHANGED vars"), printExpr(body, model.top())]);
    const whole = definitionDoc(roleName("stepConstraint", model) ?? "", [], term, doc);
    section.push(model.sources.render(whole, { label: "the step constraint", span }));
  }
  if (properties.some(forbidsCycles)) {
    const name = model.names.derived("RunsAreFinite");
    section.push(
      definition(name, [], atom("<>[][FALSE]_vars"), "The state changes only finitely often."),
    );
  }
  section.push(
    ...properties.flatMap((property) => propertyDefinitions(property, model, translate)),
  );
  if (view) {
    const term = printExpr(view.body, model.top());
    const body = model.stateUse.readsState(view.body) ? term : tuple([term, ABOUT_STATE]);
    const doc = definitionDoc(roleName("view", model) ?? "", [], body, view.doc);
    section.push(model.sources.render(doc, { label: "the view", span: view.span }));
  }
  return section;
}
