/** Turns one file of a model into instrumented CommonJS, and maps positions back to the source. */
import { SourceMap, type SourceMapPayload } from "node:module";
import { diagnosticAt, refusal } from "../../../support/diagnostics.js";
import type { LoadedFile } from "../../../support/loaded-code.js";
import { readSource, type Span, splitLines } from "../../../support/source.js";
import { ts, type TypeScript } from "../../../support/typescript/load.js";
import { eachNode } from "../../../support/typescript/nodes.js";
import { cachedPass } from "./cached.js";
import { registerCaptured } from "./instrumentation/captured-variables.js";
import { instrument } from "./instrumentation/instrument.js";
import { addModuleHooks } from "./instrumentation/module-hooks.js";
import { HOOKS } from "./runtime-checks/hooks.js";
import { spanAt } from "./syntax.js";
import { shakenText } from "./tree-shaking/shake.js";
import type { CheckSites } from "./type-analysis/check-sites.js";

export interface Script {
  readonly file: string;
  readonly source: string;
  readonly code: string;
  readonly map: SourceMap;
  readonly sites: CheckSites;
}

/** The parameters of the function that a script is run as. */
export const MODULE_PARAMETERS = ["exports", "require", HOOKS];

function refuseTakenNames(file: string): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  return () => (parsed) => {
    eachNode(parsed, (node) => {
      const binds =
        ts.isVariableDeclaration(node) ||
        ts.isParameter(node) ||
        ts.isBindingElement(node) ||
        ts.isFunctionDeclaration(node);
      const name = binds && node.name && ts.isIdentifier(node.name) ? node.name.text : "";
      if (!MODULE_PARAMETERS.includes(name)) return;
      const span = spanAt(file, parsed, node.getStart());
      const hint = "Choose another name; a field or a rule's key may still have this one.";
      throw refusal([diagnosticAt(span, "taken-name", `modules use the name ${name}`, hint)]);
    });
    return parsed;
  };
}

function emit(
  file: string,
  source: string,
  sites: CheckSites,
  recordsGuards: boolean,
): [string, SourceMapPayload] {
  const output = ts.transpileModule(source, {
    // The real name could end in .mts, which would force ES modules. No import leads to this one.
    fileName: "<module>.ts",
    reportDiagnostics: true,
    transformers: {
      before: [refuseTakenNames(file), instrument(sites, recordsGuards), addModuleHooks],
      after: [registerCaptured],
    },
    compilerOptions: {
      module: ts.ModuleKind.CommonJS,
      target: ts.ScriptTarget.ES2023,
      newLine: ts.NewLineKind.LineFeed,
      alwaysStrict: true,
      sourceMap: true,
    },
  });
  const errors = (output.diagnostics ?? []).flatMap(({ file: parsed, start = 0, messageText }) => {
    if (!parsed) return [];
    const span = spanAt(file, parsed, start);
    const message = ts.flattenDiagnosticMessageText(messageText, " ");
    return [diagnosticAt(span, "syntax", message, "This is not valid TypeScript.")];
  });
  if (errors.length > 0) throw refusal(errors);
  return [output.outputText, JSON.parse(output.sourceMapText as string) as SourceMapPayload];
}

export function transpile(
  file: string,
  { unused, ...sites }: LoadedFile & CheckSites,
  recordsGuards = false,
): Script {
  const used = shakenText(file, unused);
  const key = [recordsGuards ? "script with guards" : "script", used, JSON.stringify(sites)];
  const [code, map] = cachedPass(key, file, () => emit(file, used, sites, recordsGuards));
  return { file, source: readSource(file), sites, code, map: new SourceMap(map) };
}

/** Maps a position in the generated code to the source. Lines and columns count from 1. */
export function originalPlace(script: Script, line: number, column: number): Span | null {
  const entry = script.map.findEntry(line - 1, column - 1);
  if (!("originalLine" in entry)) return null;
  const first = entry.originalLine + 1;
  return { file: script.file, line: first, column: entry.originalColumn + 1, endLine: first };
}

/** The source span of the first occurrence of `text` in the generated code. */
export function originalSpan(script: Script, text: string): Span | null {
  const offset = script.code.indexOf(text);
  if (offset < 0) return null;
  const [start, end] = [offset, offset + text.length - 1].map((position) => {
    const before = splitLines(script.code.slice(0, position));
    return originalPlace(script, before.length, before[before.length - 1].length + 1);
  });
  return start && end && { ...start, endLine: Math.max(start.line, end.line) };
}
