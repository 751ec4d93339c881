/** Compiles each entry of a model's `properties` to one of the forms in src/properties/core.ts. */
import { ts } from "ts-morph";
import { distinctUnits, type FairRules, TRAITS } from "../../../properties/core.js";
import {
  type ArgumentReader,
  CONSTRUCTORS,
  loweringOf,
  OPTIONS,
} from "../../../properties/lowering.js";
import { someNode } from "../../../support/typescript/nodes.js";
import { type Definition, forAll, use, withLets } from "../../ir/build.js";
import { mapProperty, mapRanking, quantifiersOf } from "../../analysis/properties.js";
import { afterChecks } from "../../ir/checks.js";
import type { Expr } from "../../ir/expr.js";
import type { PropertyDef, RankingDef, Refinement, StateExpr, StepExpr } from "../../ir/model.js";
import type { Named } from "../../ir/types.js";
import { freeVariables } from "../../ir/walk.js";
import { compileExpr } from "../expressions/expressions.js";
import { declare } from "../expressions/patterns.js";
import { valued } from "../scope/scope.js";
import { declarationOf, unionMembers } from "../source/checker.js";
import { isRuntimeFile } from "../source/program.js";
import { refuse } from "../source/refusals.js";
import type { Definitions } from "../statements/definitions.js";
import { onlyResult } from "../statements/factories.js";
import { checkSignature } from "../statements/functions.js";
import type { ScopedNode } from "../statements/partial-evaluation/values.js";
import { evaluatorOf } from "../statements/partial-evaluation/evaluator.js";
import { mayThrow } from "../terms/throws/may-throw.js";
import {
  type BuiltinCall,
  builtinCallIn,
  functionOf,
  namedEntry,
  namedFunction,
  type ObjectEntry,
  type Parts,
  partsOf,
  refuseShape,
  required,
  stringsOf,
  stringsOrListsOf,
} from "./entries.js";
import type { Slot } from "./expectations.js";
import { readRank } from "./ranks.js";
import { type OtherModels, readRefinement } from "./refinement.js";
import { predicateOf, quantifierOf, relationOf, writtenValue } from "./state-functions.js";

/** Compiles a property's rank and `pending`. */
export type RankReader = (definitions: Definitions) => RankingDef;

/** The context of a property, which is the same inside any nested `forAll`. */
interface Surroundings {
  readonly named: Named;
  readonly rules: readonly string[];
  readonly compileOther: OtherModels;
  /** Ranks are compiled last, so that the rest compiles as it does without them. */
  readonly defer: (read: RankReader) => void;
}

/**
 * An expression that `forAll` evaluates while building its property, if it may throw. It needs a
 * check even if the property never uses it. Functions, properties and templates are skipped.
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

class CallReader implements ArgumentReader<StateExpr, StepExpr, Refinement, RankingDef["rank"]> {
  private readonly optionsArgument: ScopedNode | undefined;
  private parts?: Parts;

  constructor(
    private readonly call: BuiltinCall,
    private readonly parameters: readonly (string | typeof OPTIONS)[],
    private readonly slot: Slot,
    private readonly surroundings: Surroundings,
  ) {
    this.optionsArgument = call.args[parameters.indexOf(OPTIONS)];
  }

  predicate(name: string): StateExpr {
    return predicateOf(this.argument(name), this.slot.at(name));
  }

  optionalPredicate(name: string): StateExpr | null {
    if (this.isGiven(name)) return this.predicate(name);
    this.slot.at(name).expectValue(undefined, this.call.node);
    return null;
  }

  relation(name: string): StepExpr {
    return relationOf(this.argument(name), this.slot.at(name));
  }

  rules(name: string): string[] {
    const texts = this.isGiven(name) ? stringsOf(this.argument(name)) : [];
    this.requireRules(texts, this.surroundings.rules);
    const names = [...new Set(texts.map(([rule]) => rule))];
    this.slot.at(name).expectNames(names, (this.optionsArgument ?? this.call).node);
    return names;
  }

  fairness(): FairRules {
    if (!this.isGiven("strong")) required(this.options, "fair");
    return this.fairRules(this.options, this.slot, this.surroundings.rules);
  }

  ranking(): { readonly ranking?: RankingDef } {
    if (this.isGiven("rank"))
      this.surroundings.defer((definitions) => ({
        rank: readRank(this.argument("rank"), this.slot.at("rank"), definitions),
        pending: this.optionalPredicate("pending"),
      }));
    else this.slot.at("rank").expectValue(undefined, this.call.node);
    return {};
  }

  refinement(): Refinement {
    const safety = readRefinement(this.call, this.slot, this.surroundings.compileOther);
    const slot = this.slot.at("implies");
    if (!this.isGiven("implies")) {
      slot.expectValue(undefined, this.call.node);
      return safety;
    }
    const theirs = safety.model.rules.map(({ name }) => name);
    const implies = this.fairRules(partsOf(this.argument("implies")), slot, theirs);
    return { ...safety, liveness: { fairness: this.fairness(), implies } };
  }

  private requireRules(texts: readonly [string, ts.Node][], rules: readonly string[]): void {
    for (const [rule, at] of texts)
      if (!rules.includes(rule))
        this.call.scope.compilation.refusals.add(
          at,
          "model-shape",
          `the model has no rule ${JSON.stringify(rule)}`,
          `Name one of ${rules.join(", ")}.`,
        );
  }

  private fairRules(options: Parts, slot: Slot, rules: readonly string[]): FairRules {
    const [strong, weak] = ["strong", "fair"].map((name) => {
      const items = options.has(name) ? stringsOrListsOf(required(options, name)) : [];
      this.requireRules(
        items.flatMap(({ texts }) => texts),
        rules,
      );
      const units = distinctUnits(
        items.map(({ texts, isList }) => (isList ? texts.map(([rule]) => rule) : texts[0][0])),
      );
      slot.at(name).expect({ kind: "units", units }, (this.optionsArgument ?? this.call).node);
      return units;
    });
    return { weak, strong };
  }

  private get options(): Parts {
    return (this.parts ??= partsOf(this.optionsArgument));
  }

  private isGiven(name: string): boolean {
    const index = this.parameters.indexOf(name);
    return index < 0 ? this.options.has(name) : index < this.call.args.length;
  }

  private argument(name: string): ScopedNode {
    const index = this.parameters.indexOf(name);
    return index < 0 ? required(this.options, name) : this.call.args[index];
  }
}

/** `around` is the enclosing `forAll` call, if any. */
function propertyOf(
  source: ScopedNode,
  slot: Slot,
  surroundings: Surroundings,
  around?: ts.Node,
): PropertyDef {
  const { named } = surroundings;
  const call = builtinCallIn(source);
  if (!call) return { ...named, form: "invariant", holds: predicateOf(source, slot) };
  const { name: kind, args } = call;
  slot.at("kind").expectValue(kind, call.node);
  if (kind === "forAll" && args.length === 2) return quantified(call, slot, surroundings);
  const lowering = loweringOf(kind);
  // Options may be left out where they are the only argument.
  if (
    !lowering ||
    (lowering.parameters[0] !== OPTIONS && args.length !== lowering.parameters.length)
  ) {
    const makers = `${CONSTRUCTORS.slice(0, -1).join(", ")} or ${CONSTRUCTORS.at(-1)}`;
    return refuseShape(source.node, `a function, or a call of ${makers}`, "(s) => helper(s, 1)");
  }
  const core = lowering.lower(new CallReader(call, lowering.parameters, slot, surroundings));
  if (around && !TRAITS[core.form].quantifiable)
    refuse(
      around,
      "model-shape",
      `${kind} speaks of the whole model, and cannot stand in forAll`,
      "Use every() inside its function instead.",
    );
  return { ...named, ...core };
}

function quantified(call: BuiltinCall, slot: Slot, surroundings: Surroundings): PropertyDef {
  const { args, node, scope } = call;
  const callee = functionOf(args[1]);
  const result =
    onlyResult(callee.node) ??
    refuseShape(args[1].node, "a function that only returns a property", "(p) => eventually(…)");
  checkSignature(callee.node, scope.checker);
  const quantifier = quantifierOf(args[0], callee, 0, slot.at("domain"));
  const { variable, domain } = quantifier;
  const inner = callee.scope.loading();
  const lets: Definition[] = [];
  for (const parameter of callee.node.parameters.slice(0, 1))
    declare(parameter, valued(use(variable)), inner, lets);
  const defer = (read: RankReader): void =>
    surroundings.defer((definitions) =>
      mapRanking(read(definitions), (part) => ({ ...part, body: defined(part.body) })),
    );
  const [property, evaluated] = evaluatorOf(scope).noting(() =>
    propertyOf(
      { node: result, scope: inner },
      slot.quantified(variable, lets, node),
      { ...surroundings, defer },
      node,
    ),
  );
  const checks = evaluated.flatMap(checkOf);
  const defined = (body: Expr): Expr => withLets(lets, afterChecks(checks, body));
  // ∀ commutes with □, so a quantified state or step invariant remains one formula.
  const isInside = property.form === "invariant" || property.form === "step";
  const closed = mapProperty(property, {
    part: (part) => ({
      ...part,
      body: isInside ? forAll(variable, domain, defined(part.body)) : defined(part.body),
    }),
    quantifier: (one) => ({ ...one, domain: defined(one.domain) }),
    // The abstract model is interpreted once, so its parameters are the same for all values.
    expr: (value) =>
      [{ variable }, ...lets].some((one) => freeVariables(value).has(one.variable))
        ? refuse(
            node,
            "model-shape",
            "the parameters of refines depend on the variable of forAll",
            "Let only `state` depend on it, or state one refines for each value.",
          )
        : value,
  });
  const written = writtenValue(callee.node.parameters.at(0), variable.type);
  const own = written === variable.name ? quantifier : { ...quantifier, written };
  return isInside ? closed : { ...closed, over: [own, ...quantifiersOf(closed)] };
}

export function readProperty(
  entry: ObjectEntry,
  slot: Slot,
  rules: readonly string[],
  compileOther: OtherModels,
  defer: Surroundings["defer"],
): PropertyDef {
  const call = builtinCallIn(entry);
  const named = call ? namedEntry(entry, call.declaration) : namedFunction(entry);
  return propertyOf(entry, slot, { named, rules, compileOther, defer });
}
