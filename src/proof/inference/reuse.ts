/** Reads back the lemmas and ranks that an earlier search wrote, so that they can be tried before a new one. */
import { existsSync } from "node:fs";
import type { ts as TS } from "ts-morph";
import type { ImportEmitter } from "../../compiler/import-emitter.js";
import { needsGraph } from "../../properties/core.js";
import { readText } from "../../support/text.js";
import { ts } from "../../support/typescript/load.js";
import { eachNode } from "../../support/typescript/nodes.js";
import { parsed } from "../../support/typescript/program.js";
import type { LemmaText, RankText } from "./text/source.js";

const sourceOf = (file: string): TS.SourceFile =>
  parsed(file, existsSync(file) ? readText(file).replaceAll("\r\n", "\n") : "");

const entriesOf = (object: TS.Node | undefined): TS.ObjectLiteralElementLike[] =>
  object && ts.isObjectLiteralExpression(object) ? [...object.properties] : [];

/** The entries of the constant with this name. */
const tableIn = (source: TS.SourceFile, table: string): TS.ObjectLiteralElementLike[] =>
  source.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => [...declarationList.declarations])
    .filter(({ name }) => name.getText(source) === table)
    .flatMap(({ initializer }) => entriesOf(initializer));

/**
 * The file's functions with these names, without its imports and copies: the model may have changed
 * since. One whose name the model has taken in the meantime is left out.
 */
function functionsIn(
  source: TS.SourceFile,
  listed: readonly string[],
  emitter: ImportEmitter,
): LemmaText[] {
  const { functions, properties } = emitter.ir;
  return source.statements.filter(ts.isFunctionDeclaration).flatMap((declaration) => {
    const name = declaration.name?.text ?? "";
    const isTaken = emitter.declares(name) || properties.some((one) => one.name === name);
    if (!listed.includes(name) || isTaken) return [];
    const used = new Set<string | undefined>();
    eachNode(declaration, (node) => ts.isIdentifier(node) && used.add(node.text));
    const callees = functions.map((one) => one.name);
    return {
      name,
      source: declaration.getFullText(source).replace(/^(\s|\/\/.*)*/, ""),
      callees: callees.filter((callee) => used.has(emitter.written(callee)?.name)),
    };
  });
}

/** The functions that the file lists as `lemmas`. */
export function storedLemmas(file: string, emitter: ImportEmitter): LemmaText[] {
  const source = sourceOf(file);
  return functionsIn(
    source,
    tableIn(source, "lemmas").map((entry) => entry.getText(source)),
    emitter,
  );
}

/** What the file lists as `ranks`, for the liveness properties that have no rank of their own. */
export function storedRanks(file: string, emitter: ImportEmitter): RankText[] {
  const source = sourceOf(file);
  const { properties, ranks } = emitter.ir;
  return tableIn(source, "ranks")
    .filter(ts.isPropertyAssignment)
    .flatMap(({ name, initializer }) => {
      const property = "text" in name ? name.text : "";
      const isWanted =
        properties.some((one) => one.name === property && needsGraph(one)) &&
        !ranks?.rankings.some((one) => one.property === property);
      const listed = entriesOf(initializer)
        .filter(ts.isPropertyAssignment)
        .map((entry) => entry.initializer.getText(source));
      const found = functionsIn(source, listed, emitter);
      return isWanted && found.length > 0 && found.length === listed.length
        ? { property, rank: found[0], pending: found.at(1) ?? null }
        : [];
    });
}
