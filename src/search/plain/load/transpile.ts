import { SourceMap, type SourceMapPayload } from "node:module";
import type { ts as TypeScript } from "ts-morph";
import { readCached, writeCached } from "../../../support/cache.js";
import { diagnosticAt, refusal } from "../../../support/diagnostics.js";
import { ModelError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import type { FileReading } from "../../../support/reading.js";
import { readSource, type Span, splitLines } from "../../../support/source.js";
import { usedText } from "./tree-shaking/shake.js";
import type { Findings } from "./type-analysis/check-sites.js";
import { directForms } from "./direct-rewrite.js";
import { keptVariables } from "./instrumentation/captured-variables.js";
import { asModule } from "./instrumentation/module-hooks.js";
import { STRICT } from "./runtime-checks/hooks.js";
import { strictOperations } from "./instrumentation/partial-operations.js";
import { typeScript } from "../../../support/typescript/load.js";

/** One file of a model, as CommonJS. */
export interface Script {
  readonly file: string;
  readonly source: string;
  readonly code: string;
  readonly map: SourceMap;
  readonly findings: Findings;
}

/** The names that the emitted code uses for itself. */
const TAKEN_NAMES = ["exports", "require", STRICT];

function refuseTakenNames(file: string): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const ts = typeScript();
  return () => (parsed) => {
    const visit = (node: TypeScript.Node): void => {
      const binds =
        ts.isVariableDeclaration(node) ||
        ts.isParameter(node) ||
        ts.isBindingElement(node) ||
        ts.isFunctionDeclaration(node);
      const name = binds && node.name && ts.isIdentifier(node.name) ? node.name.text : "";
      if (TAKEN_NAMES.includes(name)) {
        const span = spanAt(file, parsed, node.getStart());
        const hint = "Choose another name; a field or a rule's key may still have this one.";
        throw refusal([diagnosticAt(span, "taken-name", `modules use the name ${name}`, hint)]);
      }
      ts.forEachChild(node, visit);
    };
    visit(parsed);
    return parsed;
  };
}

function spanAt(file: string, parsed: TypeScript.SourceFile, position: number): Span {
  const { line, character } = parsed.getLineAndCharacterOfPosition(position);
  return { file, line: line + 1, column: character + 1, endLine: line + 1 };
}

function emit(file: string, source: string, findings: Findings): TypeScript.TranspileOutput {
  const ts = typeScript();
  try {
    return ts.transpileModule(source, {
      // The real name could end in .mts, which would force ES modules.
      fileName: "model.ts",
      reportDiagnostics: true,
      transformers: {
        before: [refuseTakenNames(file), strictOperations(ts, findings), asModule(ts)],
        after: [keptVariables(ts), directForms(ts)],
      },
      compilerOptions: {
        module: ts.ModuleKind.CommonJS,
        target: ts.ScriptTarget.ES2023,
        newLine: ts.NewLineKind.LineFeed,
        alwaysStrict: true,
        sourceMap: true,
      },
    });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(file)} is nested too deeply; name some of its parts`);
  }
}

interface Emitted {
  readonly code: string;
  readonly map: SourceMapPayload;
}

function emitChecked(file: string, source: string, findings: Findings): Emitted {
  const { outputText, sourceMapText, diagnostics = [] } = emit(file, source, findings);
  const faults = diagnostics.flatMap(({ file: parsed, start = 0, messageText }) => {
    if (!parsed) return [];
    const span = spanAt(file, parsed, start);
    const message = typeScript().flattenDiagnosticMessageText(messageText, " ");
    return [diagnosticAt(span, "syntax", message, "This is not valid TypeScript.")];
  });
  if (faults.length > 0) throw refusal(faults);
  return { code: outputText, map: JSON.parse(sourceMapText as string) as SourceMapPayload };
}

export function transpile(file: string, { unused, ...findings }: FileReading & Findings): Script {
  const source = readSource(file);
  const used = usedText(file, unused);
  const key = ["script", used, JSON.stringify(findings)];
  let emitted = readCached(key) as Emitted | undefined;
  if (!emitted) writeCached(key, (emitted = emitChecked(file, used, findings)));
  return { file, source, findings, code: emitted.code, map: new SourceMap(emitted.map) };
}

/** The place in the source of a place in the code. Both count from 1. */
export function originalPlace(script: Script, line: number, column: number): Span | null {
  const entry = script.map.findEntry(line - 1, column - 1);
  if (!("originalLine" in entry)) return null;
  const first = entry.originalLine + 1;
  return { file: script.file, line: first, column: entry.originalColumn + 1, endLine: first };
}

/** The place in the source of the first stretch of code that reads `text`. */
export function originalSpan(script: Script, text: string): Span | null {
  const offset = script.code.indexOf(text);
  if (offset < 0) return null;
  const [start, end] = [offset, offset + text.length - 1].map((position) => {
    const before = splitLines(script.code.slice(0, position));
    return originalPlace(script, before.length, before[before.length - 1].length + 1);
  });
  return start && end && { ...start, endLine: Math.max(start.line, end.line) };
}
