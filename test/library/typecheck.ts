import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import type { StepWithChoices } from "../../src/graph/trace.js";
import { generateTypes } from "../../src/library/types/generate.js";
import { BagOf, MapOf, SetOf } from "../../src/runtime/index.js";
import type { LoadedModel } from "../../src/search/plain/load/model.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";

/** Writes the model's types into `folder` as types.ts, and `test` beside them. Gives both paths. */
export function writeTyped(model: LoadedModel, folder: string, test: string) {
  const files = ["types.ts", "test.ts"].map((name) => path.join(folder, name));
  mkdirSync(folder, { recursive: true });
  writeFileSync(files[0], generateTypes(model, files[0]).text);
  writeFileSync(files[1], test);
  return files;
}

/** The errors of the real compiler in these files, in strict mode, each with its line. */
export function typeErrors(files: string[], entry = "src/runtime/index.ts") {
  const program = ts.createProgram(files, {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    verbatimModuleSyntax: true,
    target: ts.ScriptTarget.ES2023,
    lib: ["lib.es2023.d.ts"],
    module: ts.ModuleKind.Preserve,
    types: ["node"],
    typeRoots: [path.join(PACKAGE_ROOT, "node_modules", "@types")],
    paths: { stdform: [path.join(PACKAGE_ROOT, entry)] },
  });
  return files.flatMap((name) => {
    const file = program.getSourceFile(name) as ts.SourceFile;
    const found = [program.getSyntacticDiagnostics(file), program.getSemanticDiagnostics(file)];
    return found.flat().map(({ start = 0, messageText }) => {
      const line = file.text.split("\n")[file.getLineAndCharacterOfPosition(start).line];
      return `${name}: ${line.slice(0, 200)}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
    });
  });
}

function literal(value: unknown): string {
  const items = (all: Iterable<unknown>) => Array.from(all, literal).join();
  if (value instanceof SetOf) return `setOf(${items(value)})`;
  if (value instanceof BagOf) return `bagOf(${items(value)})`;
  if (value instanceof MapOf) return `mapOf(${items(value)})`;
  if (Array.isArray(value)) return `[${items(value)}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "undefined";
  const fields = Object.entries(value).map(([name, one]) => `[${literal(name)}]: ${literal(one)}`);
  return `{ ${fields.join()} }`;
}

/**
 * Code that passes the type checker if each step's choices have their rule's type. With `exactly`,
 * the type must also name no choice that none of the steps has.
 */
export function claimsAbout(steps: StepWithChoices[], exactly: (rule: string) => boolean) {
  const lines = steps.flatMap(({ rule, choices }) => {
    const type = `Choices[${literal(rule)}]`;
    const seen = steps.flatMap((one) => (one.rule === rule ? Object.keys(one.choices) : []));
    const names = [...new Set(seen)].map(literal).join(" | ") || "never";
    return [
      `is<${type}>(${literal(choices)});`,
      `within<${names}, keyof ${type}>();`,
      ...(exactly(rule) ? [`within<keyof ${type}, ${names}>();`] : []),
    ];
  });
  return `import { bagOf, mapOf, setOf } from "stdform";
import type { Choices } from "./types.js";
declare function is<T>(value: T): void;
declare function within<Part extends Whole, Whole>(): void;
${[...new Set(lines)].join("\n")}`;
}
