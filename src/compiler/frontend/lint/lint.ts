/**
 * Finds common mistakes in a model from its syntax and types alone. It does not compile the model,
 * so it also covers models that the compiler refuses, which can only be run as JavaScript.
 */
import { ts } from "ts-morph";
import type { Allowed } from "../../ir/expr.js";
import type { Named } from "../../ir/types.js";
import { diagnosticAt } from "../../../support/diagnostics.js";
import { type Diagnostic, isStackOverflow } from "../../../support/errors.js";
import type { LoadedCode } from "../../../support/loaded-code.js";
import { defaultExport } from "../source/checker.js";
import type { Found } from "../source/mistakes.js";
import { type ModelProgram, uncheckedProgram } from "../source/program.js";
import { byPosition } from "../source/refusals.js";
import { spanOf } from "../source/syntax.js";
import { allowedBy, ANY } from "../types/literal-types.js";
import { unsafeClones } from "./clones/clones.js";
import { constantConditions } from "./constant-conditions.js";
import { droppedResults } from "./dropped-results.js";
import { Names } from "./names.js";
import { mutatedGlobals, randomnessAndClocks } from "./nondeterminism.js";
import { Reachability } from "./reachability.js";
import { unusedGenerators } from "./unused-generators.js";

export interface Lint {
  /** False if a stack overflow aborted the lint. The lists are then empty. */
  readonly complete: boolean;
  /** Definite mistakes, including those that would invalidate a search. */
  readonly mistakes: readonly Diagnostic[];
  /** The generators of states that nothing uses. */
  readonly unused: readonly Named[];
  /** The parameters whose types hold literal numbers or booleans. */
  readonly bounded: readonly { name: string; allowed: Allowed; text: string }[];
}

/** The model's symbol, and the code that it can reach. */
interface Scope {
  readonly model: ts.Symbol | undefined;
  readonly names: Names;
  readonly reachable: Reachability;
}

function boundedParameters(model: ts.Type, checker: ts.TypeChecker): Lint["bounded"] {
  const isModel = model.getSymbol()?.name === "Model";
  const [, parameters] = isModel ? checker.getTypeArguments(model as ts.TypeReference) : [];
  return (parameters?.getProperties() ?? []).flatMap((field) => {
    const type = checker.getTypeOfSymbol(field);
    const allowed = allowedBy(type, { checker });
    return allowed === ANY ? [] : [{ name: field.name, allowed, text: checker.typeToString(type) }];
  });
}

function scopeOf(program: ModelProgram): Scope {
  const entry = program.files[program.files.length - 1];
  const model = defaultExport(program.checker, entry);
  const names = new Names(program);
  const reachable = new Reachability(names, program.statements, model?.valueDeclaration ?? entry);
  return { model, names, reachable };
}

export function mistakesIn(program: ModelProgram, { names, reachable } = scopeOf(program)): Found {
  return [randomnessAndClocks, mutatedGlobals, droppedResults, constantConditions]
    .flatMap((find) => find(names, reachable))
    .concat(unsafeClones(program.statements, () => names));
}

function lint(loaded: LoadedCode): Lint {
  const program = uncheckedProgram(loaded);
  const { checker, files } = program;
  const scope = scopeOf(program);
  const { model, names, reachable } = scope;
  const found = mistakesIn(program, scope).map(([node, mistake]) =>
    diagnosticAt(spanOf(node), ...mistake),
  );
  const distinct = new Map(found.toReversed().map((d) => [`${d.file}:${d.line}:${d.column}`, d]));
  return {
    complete: true,
    mistakes: [...distinct.values()].sort(byPosition),
    bounded: model ? boundedParameters(checker.getTypeOfSymbol(model), checker) : [],
    unused: model ? unusedGenerators(names, reachable, files, checker.getTypeOfSymbol(model)) : [],
  };
}

export function lintModel(loaded: LoadedCode): Lint {
  try {
    return lint(loaded);
  } catch (error) {
    // TypeScript's checker overflows the stack on some code, such as `for (;;);` in a call.
    if (!isStackOverflow(error)) throw error;
    return { complete: false, mistakes: [], unused: [], bounded: [] };
  }
}
