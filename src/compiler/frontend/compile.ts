import type { CompiledModel, Expectation } from "../ir/expectations.js";
import { ModelError } from "../../support/errors.js";
import { displayPath } from "../../support/paths.js";
import type { Reading } from "../../support/reading.js";
import { finalise, finaliseValues } from "./model/finalise.js";
import { readModel } from "./model/model.js";
import { ExpectationCollector, Slot } from "./model/expectations.js";
import { checkRefinements } from "./model/refinement-checks.js";
import { checkFunctionCasts } from "./scope/function-casts.js";
import { checkInheritedKeys } from "./source/inherited-keys.js";
import { readProgram } from "./source/program.js";
import { isStackOverflow, Refusals } from "./source/refusals.js";
import { unsafeClones } from "./lint/clones/clones.js";
import { Names } from "./lint/names.js";

/** The typed IR of a model. Throws a ModelError that lists all of the model's faults. */
export function compileModel(reading: Reading): CompiledModel {
  return compileWithin([], reading);
}

/** `refining` are the files of the models that wait for this one. */
function compileWithin(refining: readonly string[], reading: Reading): CompiledModel {
  const { file, needed } = reading;
  if (refining.includes(file)) throw new ModelError("the models refine each other");
  const others = new Map<string, CompiledModel>();
  const compileOther = (other: string): CompiledModel => {
    const ir = others.get(other) ?? compileWithin([...refining, file], { file: other, needed });
    others.set(other, ir);
    return ir;
  };
  const refusals = new Refusals();
  try {
    const program = readProgram(reading, refusals);
    const collector = new ExpectationCollector();
    const parts: Expectation[] = [];
    const { outline, definitions } = readModel(
      program,
      refusals,
      compileOther,
      new Slot(collector, parts),
    );
    checkFunctionCasts(program, refusals);
    checkInheritedKeys(program, refusals);
    for (const [node, mistake] of unsafeClones(program.statements, () => new Names(program)))
      refusals.add(node, ...mistake);
    refusals.throwIfAny();
    const files = program.files.map((source) => source.fileName);
    const ir = finalise(outline, definitions, files, refusals);
    checkRefinements(ir, refusals);
    refusals.throwIfAny();
    const expectations = collector.collect(parts, (values, parameters) =>
      finaliseValues(values, { ...outline, parameters }, definitions),
    );
    return { ...ir, expectations };
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new ModelError(
      `${displayPath(file)} is nested too deeply to compile; split its longest functions`,
    );
  }
}
