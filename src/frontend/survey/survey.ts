/**
 * Looks over a model without translating it, so that it sees all of one that the compiler refuses
 * for other reasons.
 */
import path from "node:path";
import { ts } from "ts-morph";
import type { Named } from "../../ir/types.js";
import { diagnosticAt } from "../../support/diagnostics.js";
import type { Diagnostic } from "../../support/errors.js";
import { uncheckedProgram } from "../project.js";
import { byPlace } from "../refusals.js";
import { spanOf } from "../syntax.js";
import { lostResults } from "./lost-results.js";
import { Names } from "./names.js";
import { chanceAndClocks, changingVariables } from "./outside-state.js";
import { Reach } from "./reach.js";
import { unusedGenerators } from "./unused.js";

export interface Survey {
  /** What is surely a mistake, or leaves a search without meaning. */
  readonly mistakes: readonly Diagnostic[];
  /** The generators of states that nothing uses. */
  readonly unused: readonly Named[];
}

export function surveyModel(file: string): Survey {
  const program = uncheckedProgram(path.resolve(file));
  const { checker, files } = program;
  const entry = files[files.length - 1];
  const module = checker.getSymbolAtLocation(entry);
  const exported = module && checker.tryGetMemberInModuleExports("default", module);
  const isAlias = exported && exported.flags & ts.SymbolFlags.Alias;
  const model = isAlias ? checker.getAliasedSymbol(exported) : exported;
  const names = new Names(program);
  const reach = new Reach(names, files, model?.valueDeclaration ?? entry);
  const found = [chanceAndClocks, changingVariables, lostResults]
    .flatMap((find) => find(names, reach))
    .map(([node, mistake]) => diagnosticAt(spanOf(node), ...mistake));
  const places = new Map(found.toReversed().map((d) => [`${d.file}:${d.line}:${d.column}`, d]));
  return {
    mistakes: [...places.values()].sort(byPlace),
    unused: model ? unusedGenerators(names, reach, files, checker.getTypeOfSymbol(model)) : [],
  };
}
