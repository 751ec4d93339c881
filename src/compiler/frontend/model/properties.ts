/** Compiles the entries of `properties`. */
import { ts } from "ts-morph";
import { someNode } from "../../../support/typescript/nodes.js";
import { type Definition, forAll, use, withLets } from "../../ir/build.js";
import { afterChecks } from "../../ir/checks.js";
import type { Expr } from "../../ir/expr.js";
import type { Fairness, PropertyDef, Quantifier, StateExpr, StepExpr } from "../../ir/model.js";
import type { Named } from "../../ir/types.js";
import { asCondition, compileExpr } from "../expressions/expressions.js";
import { declare } from "../expressions/patterns.js";
import { type Scope, valued } from "../scope/scope.js";
import { isRuntimeFile } from "../source/program.js";
import { refuse } from "../source/refusals.js";
import { declarationOf, unionMembers } from "../source/syntax.js";
import { onlyResult } from "../statements/factories.js";
import { checkSignature, expandValue } from "../statements/functions.js";
import type { ScopedNode } from "../statements/partial-evaluation/values.js";
import { evaluatorOf } from "../statements/partial-evaluation/evaluator.js";
import { mayThrow } from "../terms/throws/may-throw.js";
import {
  type BuiltinCall,
  builtinCallIn,
  type Entry,
  functionOf,
  namedEntry,
  namedFunction,
  partsOf,
  refuseShape,
  required,
  textsOf,
} from "./entries.js";
import type { Slot } from "./expectations.js";
import { type OtherModels, readRefinement } from "./refinement.js";
import { PARAMETERS, predicateOf, quantifierOf, variableOf } from "./state-functions.js";

export interface Surroundings {
  readonly rules: ReadonlySet<string>;
  readonly compileOther: OtherModels;
}

const MAKERS =
  "deadlockFree, terminates, eventually, leadsTo, alwaysEventually, eventuallyAlways, everyStep, " +
  "sometimes, refines or forAll";

/**
 * What is evaluated as `forAll` makes the property for one value may throw, whether or not the
 * property goes on to use it. Functions, properties and templates are no values to check.
 */
function checkOf({ node, scope }: ScopedNode): Expr[] {
  const { checker } = scope;
  const isValue = (type: ts.Type): boolean => {
    const home = type.getSymbol()?.declarations?.[0];
    const isProperty = home && !ts.isClassDeclaration(home) && isRuntimeFile(home.getSourceFile());
    return !isProperty && !type.getCallSignatures().length;
  };
  const isLocal = (part: ts.Node): boolean =>
    ts.isIdentifier(part) && !!scope.bound(declarationOf(checker, part) ?? part);
  if (ts.isMethodDeclaration(node) || ts.isTemplateExpression(node)) return [];
  if (!someNode(node, isLocal)) return [];
  if (!unionMembers(checker.getTypeAtLocation(node)).every(isValue)) return [];
  return [compileExpr(node, scope)].filter(mayThrow);
}

class PropertyReader {
  constructor(
    private readonly named: Named,
    private readonly surroundings: Surroundings,
  ) {}

  read(value: Entry["value"], outer: Scope, slot: Slot): PropertyDef {
    const { named } = this;
    const call = builtinCallIn(value, outer);
    if (!call) return { ...named, kind: "invariant", holds: predicateOf(value, outer, slot) };
    const { name: kind, args, scope } = call;
    slot.at("kind").holds(kind, call.node);
    const test = (index: number, name = "goal"): StateExpr =>
      predicateOf(args[index], scope, slot.at(name));
    if (kind === "deadlockFree") {
      const unless = partsOf(args[0], scope).get("unless");
      if (!unless) slot.at("unless").holds(undefined, call.node);
      return {
        ...named,
        kind,
        unless: unless ? predicateOf(unless.value, unless.scope, slot.at("unless")) : null,
      };
    }
    if (kind === "terminates") {
      const options = partsOf(args[0], scope);
      const goal = required(options, "until");
      const until = predicateOf(goal.value, goal.scope, slot.at("until"));
      const ignoring = this.rulesIn(options.get("ignoring"), scope);
      slot.at("ignoring").holdsNames(ignoring, call.node);
      return { ...named, kind, until, ignoring };
    }
    const isOfOneGoal =
      kind === "eventually" || kind === "alwaysEventually" || kind === "eventuallyAlways";
    if (isOfOneGoal && args.length === 2)
      return { ...named, kind, goal: test(0), ...this.fairness(args[1], scope, slot) };
    if (kind === "leadsTo" && args.length === 3)
      return {
        ...named,
        kind,
        trigger: test(0, "trigger"),
        goal: test(1),
        ...this.fairness(args[2], scope, slot),
      };
    if (kind === "sometimes" && args.length === 1) return { ...named, kind, goal: test(0) };
    if (kind === "everyStep" && args.length === 1)
      return { ...named, kind, holds: stepOf(args[0], scope, slot.at("holds")) };
    if (kind === "forAll" && args.length === 2) return this.quantified(call, scope, slot);
    if (kind === "refines" && args.length === 2)
      return { ...named, ...readRefinement(call, scope, slot, this.surroundings.compileOther) };
    return refuseShape(value, `a function, or a call of ${MAKERS}`, "(s) => helper(s, 1)");
  }

  private quantified({ args, node }: BuiltinCall, scope: Scope, slot: Slot): PropertyDef {
    const callee = functionOf(args[1], scope);
    const result =
      onlyResult(callee.node) ??
      refuseShape(args[1], "a function that only returns a property", "(p) => eventually(…)");
    checkSignature(callee.node, scope.checker);
    const quantifier = quantifierOf(args[0], callee, 0, scope, slot.at("domain"));
    const { variable, domain } = quantifier;
    const inner = callee.scope.loading();
    const lets: Definition[] = [];
    for (const parameter of callee.node.parameters.slice(0, 1))
      declare(parameter, valued(use(variable)), inner, lets);
    const [property, evaluated] = evaluatorOf(scope).noting(() =>
      this.read(result, inner, slot.quantified(variable, lets, node)),
    );
    const checks = evaluated.flatMap(checkOf);
    const defined = (body: Expr): Expr => withLets(lets, afterChecks(checks, body));
    const within = <Part extends StateExpr>(part: Part): Part => ({
      ...part,
      body: defined(part.body),
    });
    const throughout = <Part extends StateExpr>(part: Part): Part => ({
      ...part,
      body: forAll(variable, domain, defined(part.body)),
    });
    if (property.kind === "invariant") return { ...property, holds: throughout(property.holds) };
    if (property.kind === "everyStep") return { ...property, holds: throughout(property.holds) };
    if (!("goal" in property))
      refuse(
        node,
        "model-shape",
        `${property.kind} speaks of the whole model, and cannot stand in forAll`,
        "Use every() inside its function instead.",
      );
    const deeper = (property.over ?? []).map((one): Quantifier => ({
      ...one,
      domain: defined(one.domain),
    }));
    const closed = { ...property, goal: within(property.goal), over: [quantifier, ...deeper] };
    return closed.kind === "leadsTo" ? { ...closed, trigger: within(closed.trigger) } : closed;
  }

  private fairness(node: ts.Expression, scope: Scope, slot: Slot): Fairness {
    const options = partsOf(node, scope);
    const strong = this.rulesIn(options.get("strong"), scope);
    const fair = this.rulesIn(
      options.has("strong") ? options.get("fair") : required(options, "fair"),
      scope,
    );
    slot.at("fair").holdsNames(fair, node);
    slot.at("strong").holdsNames(strong, node);
    return { fair, ...(strong.length > 0 && { strong }) };
  }

  private rulesIn(entry: Entry | undefined, scope: Scope): string[] {
    const { rules } = this.surroundings;
    const names = entry ? textsOf(entry.value, entry.scope) : [];
    for (const [name, at] of names)
      if (!rules.has(name))
        scope.compilation.refusals.add(
          at,
          "model-shape",
          `the model has no rule ${JSON.stringify(name)}`,
          `Name one of ${[...rules].join(", ")}.`,
        );
    return [...new Set(names.map(([name]) => name))];
  }
}

function stepOf(node: ts.Expression, scope: Scope, slot: Slot): StepExpr {
  const callee = slot.holdsFunction(functionOf(node, scope));
  const [state, next] = ["before", "after"].map((name, i) =>
    variableOf(callee, i, name, scope.compilation.state),
  );
  const args = [valued(use(state)), valued(use(next)), PARAMETERS];
  return { state, next, body: asCondition(expandValue(callee, args, callee.node), node) };
}

export function readProperty(entry: Entry, slot: Slot, surroundings: Surroundings): PropertyDef {
  const { scope } = entry;
  const call = builtinCallIn(entry.value, scope);
  const named = call ? namedEntry(entry, call.declaration) : namedFunction(entry);
  return new PropertyReader(named, surroundings).read(entry.value, scope, slot);
}
