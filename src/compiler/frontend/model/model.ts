/** Compiles what `defineModel` is given. Defaults, instances and the chart are left to be run. */
import { ts } from "ts-morph";
import type { Variable } from "../../ir/expr.js";
import type {
  Assumption,
  InitDef,
  ModelIR,
  PropertyDef,
  RuleDef,
  StateExpr,
} from "../../ir/model.js";
import { NO_STEPS } from "../../ir/steps.js";
import type { Named } from "../../ir/types.js";
import { asCondition } from "../expressions/expressions.js";
import { builtinCall } from "../library/builtins.js";
import { Call } from "../library/call.js";
import { methodCall } from "../library/methods.js";
import { GenericCasts } from "../scope/generic-casts.js";
import type { Syntax } from "../scope/scope.js";
import {
  type Binding,
  type Callable,
  type Compilation,
  declarationOf,
  Scope,
  valued,
} from "../scope/scope.js";
import type { ModelProgram } from "../source/project.js";
import { AlreadyRefused, type Refusals, refuse } from "../source/refusals.js";
import { docOf, isUndefined, spanIn, spanOf } from "../source/syntax.js";
import { Definitions } from "../statements/definitions.js";
import { madeFunction } from "../statements/factories.js";
import { expandSteps, expandValue, inspect } from "../statements/functions.js";
import { use } from "../terms/build.js";
import { settled } from "../terms/coerce.js";
import { TypeReader } from "../types/reader.js";
import { TypeTable } from "../types/table.js";
import {
  entriesOf,
  type Entry,
  functionOf,
  namedEntry,
  refuseShape,
  textOf,
  textsOf,
  written,
} from "./model-parts.js";

/** A model before its definitions and types are collected and named. */
export type Outline = Omit<ModelIR, "types" | "functions" | "generators">;

const PARAMETERS: Binding = { kind: "parameters" };

type Parts = ReadonlyMap<string, Entry>;

function partsOf(node: Entry["value"] | undefined, scope: Scope): Parts {
  const isGiven = ({ value }: Entry): boolean =>
    ts.isMethodDeclaration(value) || !isUndefined(value);
  const entries = node ? entriesOf(node, scope).filter(isGiven) : [];
  return new Map(entries.map((entry) => [entry.name, entry]));
}

function required(parts: Parts, name: string): Entry {
  return parts.get(name) ?? refuse(undefined, "model-shape", `${name} is missing`, "Add it.");
}

class ModelReader {
  private readonly ruleNames = new Set<string>();
  private readonly propertyNames = new Set<string>();

  constructor(private readonly scope: Scope) {}

  read(call: ts.CallExpression, doc: string | undefined, moreLemmas?: ts.Expression): Outline {
    const { state, parameters, refusals } = this.scope.compilation;
    const parts = partsOf(call.arguments[0], this.scope);
    const one = <T>(name: string, read: (entry: Entry) => T): T | null => {
      const entry = parts.get(name);
      return entry
        ? refusals.attempt<T | null>(
            entry.member,
            () => read(entry),
            () => null,
          )
        : null;
    };
    const each = <T>(name: string, read: (entry: Entry) => T): T[] =>
      (one(name, ({ value }) => entriesOf(value, this.scope)) ?? []).flatMap((entry) =>
        refusals.attempt(
          entry.member,
          () => [read(entry)],
          () => [],
        ),
      );
    const span = spanOf(call);
    required(parts, "name");
    required(parts, "init");
    return {
      name: one("name", ({ value }) => textOf(value, this.scope)) ?? "",
      doc,
      span,
      state,
      parameters,
      assumptions: each("assumptions", (entry) => this.assumption(entry)),
      init: one("init", (entry) => this.init(entry)) ?? { name: "init", span, body: NO_STEPS },
      rules: each("rules", (entry) => this.rule(entry)),
      properties: [
        ...each("properties", (entry) => this.property(entry)),
        ...each("lemmas", (entry) => this.lemma(entry)),
        ...(moreLemmas ? entriesOf(moreLemmas, this.scope) : []).map((entry) => this.lemma(entry)),
      ],
      constraint: one("constraint", (entry) => ({
        ...this.ownName(entry),
        ...this.predicate(entry.value),
      })),
      view: one("view", (entry) => ({ ...this.ownName(entry), ...this.view(entry.value) })),
    };
  }

  private named(entry: Entry): Named {
    const { value } = entry;
    const constant = ts.isIdentifier(value) ? declarationOf(this.scope.checker, value) : undefined;
    return namedEntry(entry, functionOf(value, this.scope).declaration ?? constant);
  }

  /** For a part that has a fixed key: the name of its function, if that has one. */
  private ownName(entry: Entry): Named {
    const name = functionOf(entry.value, this.scope).declaration?.name;
    return { ...this.named(entry), name: name && ts.isIdentifier(name) ? name.text : entry.name };
  }

  private stateVariable({ node }: Callable): Variable {
    const name = node.parameters[0]?.name;
    return {
      name: name && ts.isIdentifier(name) ? name.text : "s",
      type: this.scope.compilation.state,
    };
  }

  private steps(callee: Callable, args: readonly Binding[]): RuleDef["body"] {
    const yielding = { type: this.scope.compilation.state, expand: false };
    return expandSteps(callee, args, yielding, callee.node);
  }

  private assumption(entry: Entry): Assumption {
    const callee = functionOf(entry.value, this.scope);
    const body = asCondition(expandValue(callee, [PARAMETERS], callee.node), callee.node);
    return { ...this.named(entry), body };
  }

  private init(entry: Entry): InitDef {
    const body = this.steps(functionOf(entry.value, this.scope), [PARAMETERS]);
    return { ...this.ownName(entry), body };
  }

  private rule(entry: Entry): RuleDef {
    this.ruleNames.add(entry.name);
    const callee = functionOf(entry.value, this.scope);
    const state = this.stateVariable(callee);
    return {
      ...this.named(entry),
      state,
      body: this.steps(callee, [valued(use(state)), PARAMETERS]),
    };
  }

  private view(value: Entry["value"]): StateExpr {
    const callee = functionOf(value, this.scope);
    const state = this.stateVariable(callee);
    const body = expandValue(callee, [valued(use(state)), PARAMETERS], callee.node);
    return { state, body: settled(this.scope.types, body) };
  }

  private predicate(value: Entry["value"]): StateExpr {
    const { state, body } = this.view(value);
    return { state, body: asCondition(body, value) };
  }

  private rulesIn(entry: Entry | undefined): string[] {
    const names = entry ? textsOf(entry.value, this.scope) : [];
    for (const [name, at] of names)
      if (!this.ruleNames.has(name))
        this.scope.compilation.refusals.add(
          at,
          "model-shape",
          `the model has no rule ${JSON.stringify(name)}`,
          `Name one of ${[...this.ruleNames].join(", ")}.`,
        );
    return [...new Set(names.map(([name]) => name))];
  }

  private lemma(entry: Entry): PropertyDef {
    if (this.propertyNames.has(entry.name))
      refuse(
        entry.member,
        "model-shape",
        `${entry.name} is both a property and a lemma`,
        "List it once: a proof may rest on any invariant, in either list.",
      );
    return {
      ...this.named(entry),
      kind: "invariant",
      holds: this.predicate(entry.value),
      lemma: true,
    };
  }

  private property(entry: Entry): PropertyDef {
    const { scope } = this;
    this.propertyNames.add(entry.name);
    const found = ts.isMethodDeclaration(entry.value) ? null : written(entry.value, scope);
    if (!found || !ts.isCallExpression(found.node) || scope.meaningOf(found.node))
      return { ...this.named(entry), kind: "invariant", holds: this.predicate(entry.value) };
    const named = namedEntry(entry, found.declaration);
    const maker = scope.meaningOf(found.node.expression);
    const kind = maker?.kind === "builtin" ? maker.name : "";
    const args = found.node.arguments;
    const options = (index: number): Parts => partsOf(args[index], scope);
    const fair = (index: number): string[] => this.rulesIn(required(options(index), "fair"));
    if (kind === "deadlockFree") {
      const unless = options(0).get("unless");
      return { ...named, kind, unless: unless ? this.predicate(unless.value) : null };
    }
    if (kind === "terminates") {
      const until = this.predicate(required(options(0), "until").value);
      return { ...named, kind, until, ignoring: this.rulesIn(options(0).get("ignoring")) };
    }
    if (kind === "eventually" && args.length === 2)
      return { ...named, kind, goal: this.predicate(args[0]), fair: fair(1) };
    if (kind === "leadsTo" && args.length === 3) {
      const [trigger, goal] = [this.predicate(args[0]), this.predicate(args[1])];
      return { ...named, kind, trigger, goal, fair: fair(2) };
    }
    return refuseShape(
      entry.value,
      "a function, or a call of deadlockFree, terminates, eventually or leadsTo",
      "(s) => helper(s, 1)",
    );
  }
}

/** The call of `defineModel` that the file exports, and its comment. */
function definitionIn(file: ts.SourceFile, scope: Scope): [ts.CallExpression, string | undefined] {
  const { checker, refusals } = scope.compilation;
  const module = checker.getSymbolAtLocation(file);
  const exported = module && checker.tryGetMemberInModuleExports("default", module);
  const target =
    exported && exported.flags & ts.SymbolFlags.Alias
      ? checker.getAliasedSymbol(exported)
      : exported;
  const owner = target?.valueDeclaration;
  const value =
    owner &&
    (ts.isExportAssignment(owner)
      ? owner.expression
      : ts.isVariableDeclaration(owner) && owner.initializer);
  if (value) {
    const { node, declaration = owner } = written(value, scope);
    const callee = ts.isCallExpression(node) ? scope.meaningOf(node.expression) : null;
    if (callee?.kind === "builtin" && callee.name === "defineModel")
      return [node as ts.CallExpression, docOf(declaration)];
  }
  return refusals.stop(
    owner ?? spanIn(file, 0, 0),
    "model-shape",
    "the file's default export is not a call of defineModel",
    'End the file with export default defineModel<State>({ … }), importing it from "stdform".',
  );
}

function lemmasIn(file: ts.SourceFile | undefined): ts.Expression | undefined {
  return file?.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .find(({ name }) => name.getText() === "lemmas")?.initializer;
}

const SYNTAX: Syntax = {
  madeFunction,
  expandValue,
  inspect,
  builtinCall: (node, name, scope) => builtinCall(new Call(node, name, scope)),
  methodCall,
};

export function readModel(
  { checker, files, lemmaFile }: ModelProgram,
  refusals: Refusals,
): { outline: Outline; definitions: Definitions } {
  const types = new TypeTable();
  const reader = new TypeReader(checker, types, refusals);
  const definitions = new Definitions();
  const entry = files[files.length - 1];
  const blank: Compilation = {
    ...{ checker, refusals, types, reader, definitions, expanding: [], expressions: 0 },
    generics: new GenericCasts({ checker, files }),
    syntax: SYNTAX,
    endless: new Set(),
    state: { kind: "record", name: "", span: spanIn(entry, 0, 0), fields: [] },
    parameters: [],
  };
  const [call, doc] = definitionIn(entry, new Scope(blank));
  const read = (): Outline => {
    const model = checker.getTypeAtLocation(call) as ts.TypeReference;
    const [stateType, parametersType] = checker.getTypeArguments(model);
    if (!stateType) throw new AlreadyRefused();
    const [stateAt = call, parametersAt = call] = call.typeArguments ?? [];
    const isRecord = !stateType.isUnion() && !checker.isArrayLikeType(stateType);
    if (!isRecord || stateType.getProperties().length === 0 || stateType.isClass())
      refuse(
        stateAt,
        "model-shape",
        "the state must be a record with at least one field",
        "Declare interface State { … }, and write defineModel<State>({ … }).",
      );
    reader.survey(files, parametersType);
    const state = reader.readState(stateType, stateAt);
    const parameters = reader.readFields(parametersType, parametersAt);
    return new ModelReader(new Scope({ ...blank, state, parameters })).read(
      call,
      doc,
      lemmasIn(lemmaFile),
    );
  };
  const outline = refusals.attempt<Outline | null>(call, read, () => null);
  if (!outline) refusals.throwIfAny();
  return { outline: outline as Outline, definitions };
}
