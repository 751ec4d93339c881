/** The printer's state: facts about the whole module, and the scope of the current expression. */
import type { Expr, Variable } from "../../ir/expr.js";
import type { ModelIR } from "../../ir/model.js";
import type { StepsExpr } from "../../ir/steps.js";
import type { NameScope } from "../shared/names.js";
import { Evaluation } from "./evaluation.js";
import { HELPER_NAMES, type HelperName, HELPERS, type StandardModule } from "./helpers.js";
import { TlaNames } from "./names.js";
import { ModuleSourceMap } from "./source-map.js";
import { StateUse } from "./state-use.js";
import { apply, atom, type TlaTerm } from "./syntax.js";
import { generatorsCalledBy } from "../../ir/cycles.js";
import { usesTextOps } from "../../analysis/text-use.js";
import { TEXT_HELPERS } from "./text-helpers.js";

/**
 * How a module is written: for people; so that TLC can locate every error; or without the
 * simplifier, to reproduce the text that checkpoints of format 1 were made with.
 */
export type Style = "readable" | "locatable" | "unsimplified";

/** Whether a yielded state is an initial state or a successor. */
export type Mode = "init" | "next";

/** The invariants that only call a function of the same name. Each pair is one definition. */
function mergedInvariants(ir: ModelIR, stateUse: StateUse): Set<string> {
  const merged = ir.properties.filter((property) => {
    const body = property.form === "invariant" ? property.holds.body : null;
    return (
      body?.kind === "call" &&
      body.callee === property.name &&
      stateUse.writtenArguments(body).length === 0 &&
      stateUse.readsState(body)
    );
  });
  return new Set(merged.map(({ name }) => name));
}

/** For each generator, whether `init` reaches it, a rule does, or both. */
function generatorModes(ir: ModelIR): Map<string, Set<Mode>> {
  const modes = new Map(ir.generators.map(({ name }) => [name, new Set<Mode>()]));
  const spread = (body: StepsExpr, mode: Mode): void =>
    generatorsCalledBy(body).forEach((name) => modes.get(name)?.add(mode));
  spread(ir.init.body, "init");
  for (const { body } of ir.rules) spread(body, "next");
  for (const { name, body } of ir.generators.toReversed())
    for (const mode of modes.get(name) ?? []) spread(body, mode);
  return modes;
}

/** The state of one model's translation. It records the declarations that the text needs. */
export class Translation {
  readonly names: TlaNames;
  readonly stateUse: StateUse;
  readonly evaluation: Evaluation;
  readonly merged: ReadonlySet<string>;
  readonly generatorModes: ReadonlyMap<string, ReadonlySet<Mode>>;
  readonly modules = new Set<StandardModule>(["Integers"]);
  readonly sources = new ModuleSourceMap();
  readonly helpers = new Set<HelperName>();
  /** Whether TLC will evaluate the rules under ENABLED. */
  readonly usesEnabled: boolean;
  readonly recursive: ReadonlySet<string>;
  usesNull = false;
  usesWholeState = false;
  /** Why TLC cannot read the module, if it has a numeral beyond 32 bits. */
  tooLarge: Error | null = null;

  constructor(
    readonly ir: ModelIR,
    readonly style: Style,
  ) {
    this.stateUse = new StateUse(ir);
    this.evaluation = new Evaluation(ir.functions);
    this.usesEnabled = ir.properties.some(({ form }) => form !== "invariant");
    this.recursive = new Set(ir.functions.filter((f) => f.recursive).map(({ name }) => name));
    this.merged = mergedInvariants(ir, this.stateUse);
    this.generatorModes = generatorModes(ir);
    this.names = new TlaNames(ir, this.merged);
    // These are claimed before any local name, so that no local name can clash with one.
    const unused = usesTextOps(ir) ? {} : TEXT_HELPERS;
    for (const name of [...HELPER_NAMES, "CurrentState"])
      if (!(name in unused)) this.names.derived(name);
  }

  null(): TlaTerm {
    this.usesNull = true;
    return atom(this.names.null);
  }

  wholeState(): TlaTerm {
    this.usesWholeState = true;
    return atom(this.names.derived("CurrentState"));
  }

  standard(module: StandardModule, name: string, ...args: TlaTerm[]): TlaTerm {
    this.modules.add(module);
    return apply(name, args);
  }

  helper(name: HelperName, ...args: TlaTerm[]): TlaTerm {
    if (!this.helpers.has(name)) this.helperDefinition(name);
    return apply(this.names.derived(name), args);
  }

  helperDefinition(name: HelperName): string {
    const { module, text: usual, locatable = usual } = HELPERS[name];
    const text = this.style === "locatable" ? locatable : usual;
    this.helpers.add(name);
    if (module) this.modules.add(module);
    const resolved = text.replace(/\$(\w+)/g, (_, other: HelperName | "Null") => {
      if (other === "Null") return (this.null(), this.names.null);
      return (this.helper(other), this.names.derived(other));
    });
    return this.names.derived(name) + resolved;
  }

  /** The context of a top-level definition. */
  top(): TlaContext {
    return new TlaContext(this, this.names.scope, new Map(), []);
  }
}

/** A key that a map is known to have. */
export interface KnownKey {
  readonly map: Expr;
  readonly key: Expr;
}

export class TlaContext {
  constructor(
    readonly model: Translation,
    private readonly scope: NameScope,
    private readonly bindings: ReadonlyMap<Variable, TlaTerm>,
    readonly knownKeys: readonly KnownKey[],
  ) {}

  /** Gives `variable` a name that shadows nothing, and the context in which it has that name. */
  bind(variable: Variable, ...fallbacks: string[]): [string, TlaContext] {
    const scope = this.scope.inner();
    const name = scope.claim(variable.name, ...fallbacks);
    const bindings = new Map(this.bindings).set(variable, atom(name));
    return [name, new TlaContext(this.model, scope, bindings, this.knownKeys)];
  }

  bindAll([first, ...rest]: readonly Variable[]): [string[], TlaContext] {
    if (!first) return [[], this];
    const [name, outer] = this.bind(first);
    const [others, inner] = outer.bindAll(rest);
    return [[name, ...others], inner];
  }

  /** The context in which `term` is written for each use of `variable`. */
  alias(variable: Variable, term: TlaTerm): TlaContext {
    const bindings = new Map(this.bindings).set(variable, term);
    return new TlaContext(this.model, this.scope, bindings, this.knownKeys);
  }

  knowing(keys: readonly KnownKey[]): TlaContext {
    return new TlaContext(this.model, this.scope, this.bindings, [...this.knownKeys, ...keys]);
  }

  termOf(variable: Variable): TlaTerm {
    const term = this.bindings.get(variable);
    if (term) return term;
    if (this.model.stateUse.isCurrent(variable)) return this.model.wholeState();
    if (this.model.stateUse.isNext(variable)) return atom(this.model.wholeState().doc, "'");
    throw new Error(`the variable ${variable.name} is not bound`);
  }
}
