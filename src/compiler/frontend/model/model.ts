/** Compiles what `defineModel` is given. Defaults, instances and the chart are left to be run. */
import { ts } from "ts-morph";
import type { Assumption, InitDef, ModelIR, PropertyDef, RuleDef } from "../../ir/model.js";
import { NO_STEPS } from "../../ir/steps.js";
import type { Named } from "../../ir/types.js";
import { asCondition } from "../expressions/expressions.js";
import { builtinCall } from "../library/builtins.js";
import { Call } from "../library/call.js";
import { methodCall } from "../library/methods.js";
import { GenericCasts } from "../scope/generic-casts.js";
import type { Syntax } from "../scope/scope.js";
import { type Binding, type Callable, type Compilation, Scope, valued } from "../scope/scope.js";
import type { ModelProgram } from "../source/project.js";
import { AlreadyRefused, type Refusals, refuse } from "../source/refusals.js";
import { docOf, spanIn, spanOf } from "../source/syntax.js";
import { Definitions } from "../statements/definitions.js";
import { madeFunction } from "../statements/factories.js";
import { expandSteps, expandValue, inspect } from "../statements/functions.js";
import { use } from "../terms/build.js";
import { TypeReader } from "../types/reader.js";
import { TypeTable } from "../types/table.js";
import {
  type BuiltinCall,
  builtinCallIn,
  entriesOf,
  type Entry,
  functionOf,
  namedEntry,
  namedFunction,
  partsOf,
  required,
  textOf,
  written,
} from "./model-parts.js";
import { readProperty } from "./properties.js";
import type { OtherModels } from "./refinement.js";
import {
  PARAMETERS,
  predicateOf,
  quantifierOf,
  stateExprOf,
  variableOf,
} from "./state-functions.js";

/** A model before its definitions and types are collected and named. */
export type Outline = Omit<ModelIR, "types" | "functions" | "generators">;

class ModelReader {
  private readonly ruleNames = new Set<string>();
  private readonly propertyNames = new Set<string>();

  constructor(
    private readonly scope: Scope,
    private readonly compileOther: OtherModels,
  ) {}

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
        ...predicateOf(entry.value, this.scope),
      })),
      view: one("view", (entry) => ({
        ...this.ownName(entry),
        ...stateExprOf(entry.value, this.scope),
      })),
    };
  }

  private named(entry: Entry): Named {
    return namedFunction(entry, this.scope);
  }

  /** For a part that has a fixed key: the name of its function, if that has one. */
  private ownName(entry: Entry): Named {
    const name = functionOf(entry.value, this.scope).declaration?.name;
    return { ...this.named(entry), name: name && ts.isIdentifier(name) ? name.text : entry.name };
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
    const call = builtinCallIn(entry.value, this.scope);
    if (call?.name === "eachOf" && call.args.length === 2) return this.ruleForEach(entry, call);
    const callee = functionOf(entry.value, this.scope);
    const state = variableOf(callee, 0, "s", this.scope.compilation.state);
    const body = this.steps(callee, [valued(use(state)), PARAMETERS]);
    return { ...this.named(entry), state, body };
  }

  private ruleForEach(entry: Entry, { args, declaration }: BuiltinCall): RuleDef {
    const { scope } = this;
    const callee = functionOf(args[1], scope);
    const state = variableOf(callee, 0, "s", scope.compilation.state);
    const { variable, domain } = quantifierOf(args[0], callee, 1, scope);
    const body = this.steps(callee, [valued(use(state)), valued(use(variable)), PARAMETERS]);
    const named = namedEntry(entry, callee.declaration ?? declaration);
    return { ...named, state, body: { kind: "each", variable, domain, body }, hasArgument: true };
  }

  private property(entry: Entry): PropertyDef {
    this.propertyNames.add(entry.name);
    return readProperty(entry, this.scope, {
      rules: this.ruleNames,
      compileOther: this.compileOther,
    });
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
      holds: predicateOf(entry.value, this.scope),
      lemma: true,
    };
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
  compileOther: OtherModels,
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
    return new ModelReader(new Scope({ ...blank, state, parameters }), compileOther).read(
      call,
      doc,
      lemmasIn(lemmaFile),
    );
  };
  const outline = refusals.attempt<Outline | null>(call, read, () => null);
  if (!outline) refusals.throwIfAny();
  return { outline: outline as Outline, definitions };
}
