/** Compiles the argument of `defineModel`. Defaults, instances and the chart are only ever run. */
import { ts } from "ts-morph";
import { use } from "../../ir/build.js";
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
import { evaluatorOf } from "../statements/partial-evaluation/evaluator.js";
import { storageFault, storageFaults } from "../types/storable.js";
import { newCompilation } from "./compilation.js";
import { checkConstants } from "./constant-checks.js";
import { type Binding, type Callable, Scope, valued } from "../scope/scope.js";
import type { ModelProgram } from "../source/program.js";
import { AlreadyRefused, type Refusals, refuse } from "../source/refusals.js";
import { docOf, spanIn, spanOf } from "../source/syntax.js";
import { Definitions } from "../statements/definitions.js";
import { expandSteps } from "../statements/functions.js";
import {
  type BuiltinCall,
  builtinCallIn,
  entriesOf,
  evaluate,
  functionOf,
  namedEntry,
  namedFunction,
  type ObjectEntry,
  partsOf,
  required,
  stringOf,
} from "./entries.js";
import type { Slot } from "./expectations.js";
import { readProperty } from "./properties.js";
import type { OtherModels } from "./refinement.js";
import {
  bodyOf,
  PARAMETERS,
  predicateOf,
  quantifierOf,
  stateExprOf,
  variableOf,
} from "./state-functions.js";
import { defaultExport } from "../source/checker.js";

/** A model before `finalise` has collected and named its definitions and types. */
export type ModelOutline = Omit<ModelIR, "types" | "functions" | "generators">;

class ModelReader {
  private readonly ruleNames = new Set<string>();
  private readonly propertyNames = new Set<string>();

  constructor(
    private readonly scope: Scope,
    private readonly definitions: Definitions,
    private readonly compileOther: OtherModels,
    private readonly model: Slot,
  ) {}

  read(call: ts.CallExpression, doc: string | undefined, moreLemmas?: ts.Expression): ModelOutline {
    const { state, parameters, refusals } = this.scope.compilation;
    const parts = partsOf(call.arguments[0], this.scope);
    const one = <T>(name: string, read: (entry: ObjectEntry) => T): T | null => {
      const entry = parts.get(name);
      return entry
        ? refusals.attempt<T | null>(
            entry.member,
            () => ((this.definitions.part = entry.name), read(entry)),
            () => null,
          )
        : null;
    };
    const single = <T>(name: string, read: (entry: ObjectEntry, slot: Slot) => T): T | null => {
      if (!parts.has(name)) this.model.at(name).expectValue(undefined, call);
      return one(name, (entry) => read(entry, this.model.at(name)));
    };
    const each = <T>(
      name: string,
      read: (entry: ObjectEntry, slot: Slot) => T,
      more: ObjectEntry[] = [],
    ): T[] => {
      const entries = [
        ...(one(name, ({ value, scope }) => entriesOf(value, scope)) ?? []),
        ...more,
      ];
      const table = this.model.at(name);
      table.expectNames(
        entries.map((entry) => entry.name),
        parts.get(name)?.member ?? call,
      );
      return entries.flatMap((entry) =>
        refusals.attempt(
          entry.member,
          () => ((this.definitions.part = entry.name), [read(entry, table.at(entry.name))]),
          () => [],
        ),
      );
    };
    const span = spanOf(call);
    required(parts, "name");
    required(parts, "init");
    return {
      name:
        single("name", ({ value, scope }, slot) =>
          slot.expectValue(stringOf(value, scope), value),
        ) ?? "",
      doc,
      span,
      state,
      parameters,
      assumptions: each("assumptions", (entry, slot) => this.assumption(entry, slot)),
      init: single("init", (entry, slot) => this.init(entry, slot)) ?? {
        name: "init",
        span,
        body: NO_STEPS,
      },
      rules: each("rules", (entry, slot) => this.rule(entry, slot)),
      properties: [
        ...each("properties", (entry, slot) => this.property(entry, slot)),
        ...each(
          "lemmas",
          (entry, slot) => this.lemma(entry, slot),
          moreLemmas && entriesOf(moreLemmas, this.scope),
        ),
      ],
      constraint: single("constraint", (entry, slot) => ({
        ...this.ownName(entry),
        ...predicateOf(entry.value, entry.scope, slot),
      })),
      view: single("view", (entry, slot) => this.view(entry, slot)),
    };
  }

  private view(entry: ObjectEntry, slot: Slot): Named & StateExpr {
    const view = stateExprOf(entry.value, entry.scope, slot);
    const fault = storageFault(view.body.type, entry.member);
    if (fault) throw fault;
    return { ...this.ownName(entry), ...view };
  }

  /** For `init`, `constraint` and `view`: named after the function, if that has a name. */
  private ownName(entry: ObjectEntry): Named {
    const name = functionOf(entry.value, entry.scope).declaration?.name;
    return {
      ...namedFunction(entry),
      name: name && ts.isIdentifier(name) ? name.text : entry.name,
    };
  }

  private steps(callee: Callable, args: readonly Binding[]): RuleDef["body"] {
    const yielding = { type: this.scope.compilation.state, expand: false };
    return expandSteps({ callee, args, at: callee.node }, yielding);
  }

  private assumption(entry: ObjectEntry, slot: Slot): Assumption {
    const callee = slot.expectFunction(functionOf(entry.value, entry.scope));
    const body = asCondition(bodyOf(callee, [PARAMETERS]), callee.node);
    return { ...namedFunction(entry), body };
  }

  private init(entry: ObjectEntry, slot: Slot): InitDef {
    const body = this.steps(slot.expectFunction(functionOf(entry.value, entry.scope)), [
      PARAMETERS,
    ]);
    return { ...this.ownName(entry), body };
  }

  private rule(entry: ObjectEntry, slot: Slot): RuleDef {
    this.ruleNames.add(entry.name);
    const call = builtinCallIn(entry.value, entry.scope);
    if (call?.name === "eachOf" && call.args.length === 2)
      return this.ruleForEach(entry, call, slot.at("each"));
    slot.at("each").expectValue(undefined, entry.member);
    const callee = slot.expectFunction(functionOf(entry.value, entry.scope));
    const state = variableOf(callee, 0, "s", this.scope.compilation.state);
    const body = this.steps(callee, [valued(use(state)), PARAMETERS]);
    return { ...namedFunction(entry), state, body };
  }

  private ruleForEach(
    entry: ObjectEntry,
    { args, declaration, scope }: BuiltinCall,
    slot: Slot,
  ): RuleDef {
    const callee = slot.at("rule").expectFunction(functionOf(args[1], scope));
    const state = variableOf(callee, 0, "s", scope.compilation.state);
    const { variable, domain } = quantifierOf(args[0], callee, 1, scope, slot.at("domain"));
    const body = this.steps(callee, [valued(use(state)), valued(use(variable)), PARAMETERS]);
    const named = namedEntry(entry, callee.declaration ?? declaration);
    return { ...named, state, body: { kind: "each", variable, domain, body }, hasArgument: true };
  }

  private property(entry: ObjectEntry, slot: Slot): PropertyDef {
    this.propertyNames.add(entry.name);
    return readProperty(entry, slot, {
      rules: this.ruleNames,
      compileOther: this.compileOther,
    });
  }

  private lemma(entry: ObjectEntry, slot: Slot): PropertyDef {
    if (this.propertyNames.has(entry.name))
      refuse(
        entry.member,
        "model-shape",
        `${entry.name} is both a property and a lemma`,
        "List it once: a proof may rest on any invariant, in either list.",
      );
    return {
      ...namedFunction(entry),
      form: "invariant",
      holds: predicateOf(entry.value, entry.scope, slot),
      lemma: true,
    };
  }
}

/** The call of `defineModel` that the file exports, and its comment. */
function definitionIn(
  file: ts.SourceFile,
  scope: Scope,
): [ts.CallExpression, Scope, string | undefined] {
  const { checker, refusals } = scope.compilation;
  const owner = defaultExport(checker, file)?.valueDeclaration;
  const value =
    owner &&
    (ts.isExportAssignment(owner)
      ? owner.expression
      : ts.isVariableDeclaration(owner) && owner.initializer);
  if (value) {
    const { node, scope: inner, declaration = owner } = evaluate(value, scope);
    const callee = ts.isCallExpression(node) ? inner.resolve(node.expression) : null;
    if (callee?.kind === "builtin" && callee.name === "defineModel")
      return [node as ts.CallExpression, inner, docOf(declaration)];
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

export function readModel(
  program: ModelProgram,
  refusals: Refusals,
  compileOther: OtherModels,
  slot: Slot,
): { outline: ModelOutline; definitions: Definitions } {
  const { checker, files, lemmaFile } = program;
  const definitions = new Definitions();
  const compilation = newCompilation(program, refusals, definitions);
  const { reader } = compilation;
  const entry = files[files.length - 1];
  const top = new Scope(compilation);
  const [call, scope, doc] = definitionIn(entry, top);
  const read = (): ModelOutline => {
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
    reader.declareNamedTypes(files, parametersType);
    const state = reader.readState(stateType, stateAt);
    const parameters = reader.readFields(parametersType, parametersAt);
    if (state.recursive)
      refuse(
        stateAt,
        "recursive-type",
        "the state cannot contain itself",
        "Give the part that does a type of its own.",
      );
    for (const { at, code, message, hint } of storageFaults([...state.fields, ...parameters]))
      refusals.add(at ?? call, code, message, hint);
    Object.assign(compilation, { state, parameters });
    return new ModelReader(scope, definitions, compileOther, slot).read(
      call,
      doc,
      lemmasIn(lemmaFile),
    );
  };
  const outline = refusals.attempt<ModelOutline | null>(call, read, () => null);
  if (!outline) refusals.throwIfAny();
  checkConstants(program, compilation, definitions, evaluatorOf(top).followed);
  return { outline: outline as ModelOutline, definitions };
}
