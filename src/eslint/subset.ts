/** The rule `stdform/subset`: finds the models that a file belongs to, and places their refusals. */
import { existsSync } from "node:fs";
import path from "node:path";
import { uniqBy } from "es-toolkit";
import type { AST, Rule, SourceCode } from "eslint";
import { type Diagnostic, type ModelError, unlessThrows } from "../support/errors.js";
import { importClosure, resolveImport } from "../support/imports.js";
import { withUnsaved } from "../support/source.js";
import { refusalOf } from "./refusals.js";

type Statement = AST.Program["body"][number];
type Place = AST.SourceLocation;

const FILE_START: Place = { start: { line: 1, column: 0 }, end: { line: 1, column: 0 } };

const importedBy = (statement: Statement): string | null =>
  "source" in statement && typeof statement.source?.value === "string"
    ? statement.source.value
    : null;

const defaultExportOf = ({ ast }: SourceCode): Statement | undefined =>
  ast.body.find(({ type }) => type === "ExportDefaultDeclaration");

function isModel(code: SourceCode): boolean {
  return (
    defaultExportOf(code) !== undefined &&
    code.ast.body.some((statement) => importedBy(statement) === "stdform") &&
    code.ast.tokens.some(({ value }) => value === "defineModel")
  );
}

/** The token at which a diagnostic points. */
function placeOf({ line, column }: Diagnostic, code: SourceCode): Place {
  const start = { line, column: column - 1 };
  const index = code.getIndexFromLoc(start);
  return code.getTokenByRangeStart(index, { includeComments: true })?.loc ?? { start, end: start };
}

/** The import through which the model reaches `target`. */
function importOf(target: string, { filename, sourceCode }: Rule.RuleContext): Place {
  const leadsThere = (statement: Statement): boolean => {
    const specifier = importedBy(statement);
    const file = specifier && unlessThrows(() => resolveImport(filename, specifier));
    return !!file && importClosure(file).includes(target);
  };
  return sourceCode.ast.body.find(leadsThere)?.loc ?? FILE_START;
}

const textOf = ({ message, code, hint }: Diagnostic): string => `${message} [${code}]. ${hint}`;

/** In a model's own file, each refusal shows: one in another file at the import that leads there. */
function inModel(
  { diagnostics, message }: ModelError,
  context: Rule.RuleContext,
): [Place, string][] {
  const { filename, sourceCode, cwd } = context;
  if (diagnostics.length === 0) {
    const exported = defaultExportOf(sourceCode);
    return [[(exported && sourceCode.getFirstToken(exported)?.loc) ?? FILE_START, message]];
  }
  return diagnostics.map((one) =>
    one.file === filename
      ? [placeOf(one, sourceCode), textOf(one)]
      : [
          importOf(one.file, context),
          `${path.relative(cwd, one.file)}:${one.line}:${one.column}: ${textOf(one)}`,
        ],
  );
}

/** `listed` has the models that the options name. Other files are checked only as parts of these. */
function problemsIn(context: Rule.RuleContext, listed: readonly string[]): [Place, string][] {
  const { filename, sourceCode } = context;
  if (isModel(sourceCode) || listed.includes(filename)) {
    const refusal = refusalOf(filename);
    return refusal ? inModel(refusal, context) : [];
  }
  return listed
    .filter((model) => importClosure(model).includes(filename))
    .flatMap((model) => refusalOf(model)?.diagnostics ?? [])
    .filter(({ file }) => file === filename)
    .map((one) => [placeOf(one, sourceCode), textOf(one)]);
}

export const subset: Rule.RuleModule = {
  meta: {
    type: "problem",
    docs: { description: "Report what stdform's compiler refuses in a model" },
    messages: { refused: "{{ text }}" },
    schema: [
      {
        type: "object",
        properties: { models: { type: "array", items: { type: "string" } } },
        additionalProperties: false,
      },
    ],
  },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const [{ models = [] } = {}] = context.options as [{ models?: string[] }?];
      const listed = models.map((model) => path.resolve(cwd, model));
      const problems = withUnsaved(filename, sourceCode.text, () => problemsIn(context, listed));
      for (const model of listed.filter((file) => !existsSync(file)))
        problems.push([FILE_START, `the option models lists ${model}, which does not exist`]);
      // Two models that share a helper refuse the same things in it.
      for (const [loc, text] of uniqBy(problems, (problem) => JSON.stringify(problem)))
        context.report({ loc, messageId: "refused", data: { text } });
    },
  }),
};
