/**
 * The front end: compiles a model from TypeScript to the typed, first-order, pure IR, or refuses
 * it.
 *
 * 1. source/ parses and type-checks the files, and finds what is mutated (side-effect analysis).
 * 2. model/ reads the argument of `defineModel`, by partial evaluation of the code that builds it.
 * 3. statements/, expressions/ and library/ translate each function on demand, directed by its
 *    syntax. Generic functions are monomorphised and closures are inlined. types/ translates the
 *    types, and terms/coerce.ts makes subtyping explicit. On the way:
 *    - Assignments become `let`s (SSA construction: terms/control-flow.ts). A mutation in place
 *      becomes a functional update, if alias analysis allows it (scope/aliases.ts).
 *    - Loops become choices, folds or recursive functions. One that accumulates over a set must
 *      pass commutativity analysis (terms/commutativity/).
 *    - Throws that a rewrite drops are restored, by slicing with BDDs (terms/throws/).
 * 4. Whole-program checks cover casts of functions, inherited keys and clones.
 * 5. model/finalise.ts renames variables, removes dead code, and names and orders the definitions.
 * 6. model/expectations.ts records what was inferred in step 2, to be checked on the loaded model.
 *
 * lint/ is a separate entry, which needs no translation.
 */
import { getOrInsert } from "../../support/maps.js";
import type { CompiledModel, Expectation } from "../ir/expectations.js";
import { caught, isStackOverflow, ModelError } from "../../support/errors.js";
import { displayPath } from "../../support/paths.js";
import type { LoadedCode } from "../../support/loaded-code.js";
import { finalise, finaliseValues } from "./model/finalise.js";
import { readModel } from "./model/model.js";
import { ExpectationCollector, Slot } from "./model/expectations.js";
import { checkRefinements } from "./model/refinement-checks.js";
import { checkFunctionCasts } from "./scope/cast-checks.js";
import { checkInheritedKeys } from "./source/inherited-keys.js";
import { readProgram } from "./source/program.js";
import { Refusals } from "./source/refusals.js";
import { unsafeClones } from "./lint/clones/clones.js";
import { mistakesIn } from "./lint/lint.js";
import { changingLogs } from "./lint/logs.js";
import { Names } from "./lint/names.js";

/** The typed IR of a model. Throws a ModelError that lists every refusal. */
export function compileModel(loaded: LoadedCode): CompiledModel {
  return compileWithin([], loaded);
}

/** `refining` lists the models that refine this one, transitively, to detect a cycle. */
function compileWithin(refining: readonly string[], loaded: LoadedCode): CompiledModel {
  // A set is simpler for every tool than a list without repeats, so the order is kept only at need.
  const unordered = caught(() => translate(refining, loaded, false), ModelError);
  if (!(unordered instanceof ModelError)) return unordered;
  if (!unordered.diagnostics.some(({ code }) => code === "set-order")) throw unordered;
  return translate(refining, loaded, true);
}

function translate(
  refining: readonly string[],
  loaded: LoadedCode,
  keepsInsertionOrder: boolean,
): CompiledModel {
  const { file, needed } = loaded;
  if (refining.includes(file)) throw new ModelError("the models refine each other");
  const others = new Map<string, CompiledModel>();
  const compileOther = (other: string): CompiledModel =>
    getOrInsert(others, other, () => compileWithin([...refining, file], { file: other, needed }));
  const refusals = new Refusals();
  try {
    const program = { ...readProgram(loaded, refusals), keepsInsertionOrder };
    const collector = new ExpectationCollector();
    const parts: Expectation[] = [];
    const { outline, definitions, logs, catches } = readModel(
      program,
      refusals,
      compileOther,
      new Slot(collector, parts),
    );
    checkFunctionCasts(program, refusals);
    checkInheritedKeys(program, refusals);
    for (const [node, mistake] of unsafeClones(program.statements, () => new Names(program)))
      refusals.add(node, ...mistake);
    for (const [node, mistake] of changingLogs(logs, () => new Names(program)))
      refusals.add(node, ...mistake);
    // So that a command which compiles says the same of a mistake as one which only lints.
    if (refusals.any)
      for (const [node, mistake] of mistakesIn(program).toReversed())
        refusals.replace(node, ...mistake);
    refusals.throwIfAny();
    const files = program.files.map((source) => source.fileName);
    const ir = finalise(outline, definitions, files, refusals);
    checkRefinements(ir, refusals);
    refusals.throwIfAny();
    const expectations = collector.collect(parts, (values, parameters) =>
      finaliseValues(values, { ...outline, parameters }, definitions),
    );
    const hasCatch = catches || [...others.values()].some((other) => other.hasCatch);
    return {
      ...ir,
      ...(logs.size > 0 && { hasLogs: true }),
      ...(hasCatch && { hasCatch }),
      expectations,
    };
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new ModelError(
      `${displayPath(file)} is nested too deeply to compile; split its longest functions`,
    );
  }
}
