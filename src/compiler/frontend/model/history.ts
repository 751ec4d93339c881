/** Compiles a model's history variable (ghost state for proofs), and the lemmas that read it. */
import { ts } from "ts-morph";
import { HISTORY_FIELD } from "../../../runtime/model.js";
import { use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { HistoryDef } from "../../ir/model.js";
import type { Named, Type } from "../../ir/types.js";
import { asCondition } from "../expressions/expressions.js";
import { type Callable, valued } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import type { Definitions } from "../statements/definitions.js";
import { expandValue } from "../statements/functions.js";
import { coerce } from "../terms/coerce.js";
import { fieldNamed, mayBeUndefined } from "../types/basic.js";
import { storageFault } from "../types/storable.js";
import {
  functionOf,
  namedEntry,
  namedFunction,
  type ObjectEntry,
  partsOf,
  required,
} from "./entries.js";
import type { Slot } from "./expectations.js";
import { appliedTo, stateVariableOf, variableOf } from "./state-functions.js";

/** A history before `finalise`. It gives each function by its id among the definitions. */
export type HistoryOutline = Omit<HistoryDef, "types" | "functions">;

/** Whether a lemma reads the history. As for the loader, parameters count up to a default. */
export function takesHistory(lemma: ObjectEntry): boolean {
  const { parameters } = functionOf(lemma).node;
  return parameters.length > 2 && !parameters.slice(0, 3).some((one) => one.initializer);
}

/** The third type argument of `defineModel`. */
function historyType({ scope, member }: ObjectEntry, call: ts.CallExpression): Type {
  const { checker, reader, state } = scope.compilation;
  const written = checker.getTypeArguments(checker.getTypeAtLocation(call) as ts.TypeReference)[2];
  const at = call.typeArguments?.[2] ?? member;
  if (written.flags & ts.TypeFlags.Never)
    refuse(at, "model-shape", "the history has no type", "Write defineModel<State, Params, Past>.");
  if (fieldNamed(state.fields, HISTORY_FIELD))
    refuse(
      member,
      "model-shape",
      `the state has a field ${HISTORY_FIELD}, which is where traces show the model's history`,
      "Rename that field.",
    );
  const type = scope.types.toNamed(reader.read(written, at));
  if (mayBeUndefined(type)) refuse(at, "undefined", "a history cannot be undefined", "Use null.");
  const fault = storageFault(type, at);
  if (fault) throw fault;
  return type;
}

function define(
  definitions: Definitions,
  named: Named,
  parameters: readonly Variable[],
  body: Expr,
): string {
  const id = `history ${definitions.functions.size}`;
  const returns = body.type;
  definitions.functions.set(id, { ...named, parameters, returns, body, recursive: false });
  return id;
}

export function readHistory(
  entry: ObjectEntry,
  slot: Slot,
  call: ts.CallExpression,
  definitions: Definitions,
): HistoryOutline {
  const [type, parts] = [historyType(entry, call), partsOf(entry)];
  const read = (key: string, variablesOf: (callee: Callable) => Variable[]): string => {
    const part = required(parts, key);
    const callee = slot.at(key).expectFunction(part);
    const variables = variablesOf(callee);
    const body = coerce(expandValue(appliedTo(callee, ...variables)), type);
    return define(definitions, { ...namedFunction(part), name: `history_${key}` }, variables, body);
  };
  return {
    ...namedEntry(entry),
    type,
    lemmas: [],
    init: read("init", (callee) => [stateVariableOf(callee)]),
    next: read("next", (callee) => [
      variableOf(callee, 0, "h", type),
      stateVariableOf(callee, 1, "before"),
      stateVariableOf(callee, 2, "after"),
    ]),
  };
}

export function readHistoryLemma(
  entry: ObjectEntry,
  slot: Slot,
  { type }: HistoryOutline,
  definitions: Definitions,
): HistoryDef["lemmas"][number] {
  const [named, callee] = [namedFunction(entry), slot.expectFunction(entry)];
  const [state, history] = [stateVariableOf(callee), variableOf(callee, 2, "h", type)];
  const application = appliedTo(callee, state);
  const args = [...application.args, valued(use(history))];
  const body = asCondition(expandValue({ ...application, args }), entry.node);
  return { ...named, callee: define(definitions, named, [history, state], body) };
}
