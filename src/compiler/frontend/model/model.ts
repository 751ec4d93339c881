/** Compiles the argument of `defineModel`, except its defaults, instances and chart. */
import { ts } from "ts-morph";
import type { Variable } from "../../ir/expr.js";
import type {
  Assumption,
  InitDef,
  ModelIR,
  PropertyDef,
  RanksDef,
  RuleDef,
  StateExpr,
} from "../../ir/model.js";
import { NO_STEPS, type StepsExpr } from "../../ir/steps.js";
import type { Named } from "../../ir/types.js";
import { asCondition } from "../expressions/expressions.js";
import { evaluatorOf } from "../statements/partial-evaluation/evaluator.js";
import { storageFault, storageFaults } from "../types/storable.js";
import { newCompilation } from "./compilation.js";
import { checkConstants } from "./constant-checks.js";
import { type Callable, type Compilation, Scope } from "../scope/scope.js";
import type { ModelProgram } from "../source/program.js";
import { AlreadyRefused, type Refusals, refuse } from "../source/refusals.js";
import { docOf, spanIn, spanOf } from "../source/syntax.js";
import { Definitions } from "../statements/definitions.js";
import { expandSteps, expandValue } from "../statements/functions.js";
import {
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
import { type HistoryOutline, readHistory, readHistoryLemma, takesHistory } from "./history.js";
import { type RankReader, readProperty } from "./properties.js";
import { readInferredRanking } from "./ranks.js";
import type { OtherModels } from "./refinement.js";
import {
  appliedTo,
  predicateOf,
  quantifierOf,
  relationOf,
  stateExprOf,
  stateVariableOf,
} from "./state-functions.js";
import { defaultExport } from "../source/checker.js";

/** A model before `finalise` has collected and named its definitions and types. */
export type ModelOutline = Omit<
  ModelIR,
  "types" | "functions" | "generators" | "history" | "ranks"
> & {
  readonly history?: HistoryOutline;
  readonly rankings?: RanksDef["rankings"];
};

/** Compiles one entry of the model, and records at `slot` what the loaded model must match. */
type EntryReader<T> = (entry: ObjectEntry, slot: Slot) => T;

/** Names `init`, a constraint or `view` after its function, or else after its key. */
function ownName(entry: ObjectEntry): Named {
  const name = functionOf(entry).declaration?.name;
  return { ...namedFunction(entry), name: name && ts.isIdentifier(name) ? name.text : entry.name };
}

function stepsOf(callee: Callable, ...variables: Variable[]): StepsExpr {
  const yielding = { type: callee.scope.compilation.state, expand: false };
  return expandSteps(appliedTo(callee, ...variables), yielding);
}

function readAssumption(entry: ObjectEntry, slot: Slot): Assumption {
  const callee = slot.expectFunction(entry);
  const body = asCondition(expandValue(appliedTo(callee)), callee.node);
  return { ...namedFunction(entry), body };
}

function readInit(entry: ObjectEntry, slot: Slot): InitDef {
  const body = stepsOf(slot.expectFunction(entry));
  return { ...ownName(entry), body };
}

function readRule(entry: ObjectEntry, slot: Slot): RuleDef {
  const call = builtinCallIn(entry);
  if (call?.name === "eachOf" && call.args.length === 2) {
    const callee = slot.at("each", "rule").expectFunction(call.args[1]);
    const state = stateVariableOf(callee);
    const { variable, domain } = quantifierOf(call.args[0], callee, 1, slot.at("each", "domain"));
    const body = stepsOf(callee, state, variable);
    const named = namedEntry(entry, callee.declaration ?? call.declaration);
    return { ...named, state, body: { kind: "each", variable, domain, body }, hasArgument: true };
  }
  slot.at("each").expectValue(undefined, entry.member);
  const callee = slot.expectFunction(entry);
  const state = stateVariableOf(callee);
  const body = stepsOf(callee, state);
  return { ...namedFunction(entry), state, body };
}

function readLemma(entry: ObjectEntry, slot: Slot, properties: readonly string[]): PropertyDef {
  if (properties.includes(entry.name))
    refuse(
      entry.member,
      "model-shape",
      `${entry.name} is both a property and a lemma`,
      "List it once: a proof may rest on any invariant, in either list.",
    );
  const named = namedFunction(entry);
  return { ...named, form: "invariant", holds: predicateOf(entry, slot), lemma: true };
}

function readView(entry: ObjectEntry, slot: Slot): Named & StateExpr {
  const view = stateExprOf(entry, slot);
  const fault = storageFault(view.body.type, entry.member);
  if (fault) throw fault;
  return { ...ownName(entry), ...view };
}

/** The exported call of `defineModel`, with its scope and doc comment. */
function definitionIn({ files }: ModelProgram, scope: Scope): [ts.CallExpression, Scope, string?] {
  const file = files[files.length - 1];
  const { checker, refusals } = scope.compilation;
  const owner = defaultExport(checker, file)?.valueDeclaration;
  const value =
    owner &&
    (ts.isExportAssignment(owner)
      ? owner.expression
      : ts.isVariableDeclaration(owner) && owner.initializer);
  if (value) {
    const { node, scope: inner, declaration = owner } = evaluate({ node: value, scope });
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

function tableIn(
  file: ts.SourceFile | undefined,
  table: "lemmas" | "ranks",
): ts.Expression | undefined {
  return file?.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .find(({ name }) => name.getText() === table)?.initializer;
}

/** Reads the types of the state and the parameters into the compilation. */
function readTypes(call: ts.CallExpression, program: ModelProgram, compilation: Compilation): void {
  const { checker, reader, refusals } = compilation;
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
  reader.declareNamedTypes(program.files, parametersType);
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
}

export function readModel(
  program: ModelProgram,
  refusals: Refusals,
  compileOther: OtherModels,
  model: Slot,
): {
  outline: ModelOutline;
  definitions: Definitions;
  logs: ReadonlySet<ts.Node>;
  catches: boolean;
} {
  const definitions = new Definitions();
  const compilation = newCompilation(program, refusals, definitions);
  const [call, scope, doc] = definitionIn(program, new Scope(compilation));
  /** Compiles `entry` to a one-element list, or to an empty list if it is refused. */
  function readEntry<T>(entry: ObjectEntry, slot: Slot, read: EntryReader<T>): T[] {
    definitions.part = entry.name;
    return refusals.attempt(entry.member, () => [read(entry, slot)]) ?? [];
  }
  const ranked: [ObjectEntry, RankReader][] = [];
  function readParts(): ModelOutline {
    readTypes(call, program, compilation);
    const parts = partsOf(call.arguments[0] && { node: call.arguments[0], scope });
    const names: Record<string, string[]> = {};
    const single = <T>(name: string, read: EntryReader<T>): T | null => {
      const [entry, slot] = [parts.get(name), model.at(name)];
      if (!entry) slot.expectValue(undefined, call);
      return (entry && readEntry(entry, slot, read)[0]) ?? null;
    };
    const each = <T>(name: string, read: EntryReader<T>, more: ObjectEntry[] = []): T[] => {
      const [table, slot] = [parts.get(name), model.at(name)];
      const entries = [...(table ? readEntry(table, slot, entriesOf).flat() : []), ...more];
      names[name] = entries.map((entry) => entry.name);
      slot.expectNames(names[name], table?.member ?? call);
      return entries.flatMap((entry) => readEntry(entry, slot.at(entry.name), read));
    };
    const [span, lemmas] = [spanOf(call), tableIn(program.lemmaFile, "lemmas")];
    required(parts, "name");
    required(parts, "init");
    const ofHistory: [ObjectEntry, Slot][] = [];
    const lemmaOfState = (entry: ObjectEntry, slot: Slot): PropertyDef[] => {
      if (!parts.has("history") || !takesHistory(entry))
        return [readLemma(entry, slot, names.properties)];
      ofHistory.push([entry, slot]);
      return [];
    };
    const bare: ModelOutline = {
      name: single("name", (entry, slot) => slot.expectValue(stringOf(entry), entry.node)) ?? "",
      doc,
      span,
      state: compilation.state,
      parameters: compilation.parameters,
      assumptions: each("assumptions", readAssumption),
      init: single("init", readInit) ?? { name: "init", span, body: NO_STEPS },
      rules: each("rules", readRule),
      properties: [
        ...each("properties", (entry, slot) =>
          readProperty(entry, slot, names.rules, compileOther, (read) =>
            ranked.push([entry, read]),
          ),
        ),
        ...each("lemmas", lemmaOfState, lemmas && entriesOf({ node: lemmas, scope })).flat(),
      ],
      constraint: single("constraint", (entry, slot) => ({
        ...ownName(entry),
        ...predicateOf(entry, slot),
      })),
      ...single("stepConstraint", (entry, slot) => ({
        stepConstraint: { ...ownName(entry), ...relationOf(entry, slot) },
      })),
      view: single("view", readView),
    };
    // The history comes last, so that the rest compiles as it does without one.
    const history = single("history", (entry, slot) => readHistory(entry, slot, call, definitions));
    if (!history) return bare;
    const readers = ofHistory.flatMap(([entry, slot]) =>
      readEntry(entry, slot, () => readHistoryLemma(entry, slot, history, definitions)),
    );
    return { ...bare, history: { ...history, lemmas: readers } };
  }
  const outline = refusals.attempt(call, readParts);
  if (!outline) refusals.throwIfAny();
  const inferred = tableIn(program.lemmaFile, "ranks");
  for (const entry of inferred ? entriesOf({ node: inferred, scope }) : []) {
    const property = outline?.properties.find(({ name }) => name === entry.name);
    const variables = property?.over?.map(({ variable }) => variable) ?? [];
    if (property) ranked.push([entry, () => readInferredRanking(entry, variables, definitions)]);
  }
  const rankings = ranked.flatMap(([entry, read]) =>
    readEntry(entry, model, () => ({ ...read(definitions), property: entry.name })),
  );
  checkConstants(program, compilation, definitions, evaluatorOf(scope).followed);
  return {
    outline: { ...(outline as ModelOutline), rankings },
    definitions,
    logs: compilation.logs,
    catches: compilation.caught.size > 0,
  };
}
