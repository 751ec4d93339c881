/**
 * Creates the state that the front end's passes share while they compile one model, including the
 * callbacks by which a lower layer calls a higher one without an import cycle.
 */
import { indexBy } from "../library/arrays.js";
import { builtinCall } from "../library/builtins.js";
import { LibraryCall } from "../library/call.js";
import { methodCall } from "../library/methods.js";
import { mutatorEffect } from "../library/mutators.js";
import { construction } from "../library/native-collections.js";
import { AliasAnalysis } from "../scope/aliases.js";
import { GenericCasts } from "../scope/generic-casts.js";
import type { Compilation, Translators } from "../scope/scope.js";
import { LenientReads } from "../source/lenient-reads.js";
import { MutationAnalysis } from "../source/mutation-analysis.js";
import type { ModelProgram } from "../source/program.js";
import type { Refusals } from "../source/refusals.js";
import { spanIn } from "../source/syntax.js";
import { undefinedFields } from "../source/undefined-fields.js";
import type { Definitions } from "../statements/definitions.js";
import { compileUpdate } from "../statements/drafts.js";
import { functionFromFactory } from "../statements/factories.js";
import { expandValue, inspect } from "../statements/functions.js";
import { suspended, yieldedBy } from "../statements/generators.js";
import { TypeReader } from "../types/reader.js";
import { TypeTable } from "../types/table.js";
import { looksUpStrings } from "../source/inherited-keys.js";
import { once } from "es-toolkit";

const TRANSLATORS: Translators = {
  functionFromFactory,
  expandValue,
  inspect,
  builtinCall: (node, name, scope) => builtinCall(new LibraryCall(node, name, scope)),
  methodCall,
  construction,
  mutatorEffect: (node, name, owner, scope) =>
    mutatorEffect(owner, new LibraryCall(node, name, scope)),
  indexBy: (node, name, owner, scope) => indexBy(owner, new LibraryCall(node, name, scope)),
  update: compileUpdate,
  suspended,
  yieldedBy,
};

/** `state` and `parameters` are empty until the model's types have been read. */
export function newCompilation(
  program: ModelProgram,
  refusals: Refusals,
  definitions: Definitions,
): Compilation {
  const { checker, files, statements, derived } = program;
  const types = new TypeTable();
  const lenientReads = new LenientReads(program.needed);
  return {
    checker,
    refusals,
    types,
    definitions,
    lenientReads,
    reader: new TypeReader(checker, types, refusals),
    generics: new GenericCasts(program),
    logs: new Set(),
    mutations: new MutationAnalysis(checker, [...statements, derived]),
    undefinedAt: undefinedFields(checker, lenientReads, statements),
    mentionsPrototype: statements.some((one) => one.getText().includes("__proto__")),
    mentionsBigint: statements.some((one) => /\bbigint\b|\dn\b/i.test(one.getText())),
    looksUpStrings: once(() => looksUpStrings(program)),
    keepsInsertionOrder: program.keepsInsertionOrder ?? false,
    aliases: new AliasAnalysis(),
    translators: TRANSLATORS,
    frame: {},
    identityTests: [],
    throws: [],
    caught: new Map(),
    expanding: [],
    endless: new Set(),
    expressions: 0,
    state: { kind: "record", name: "", span: spanIn(files[files.length - 1], 0, 0), fields: [] },
    parameters: [],
  };
}
