import { SourceMap } from "node:module";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../../src/bundle.js";
import { originAt, originsOf } from "../../../../src/search/plain/load/origins.js";
import { readSource } from "../../../../src/support/source.js";
import { example } from "../../../helpers/models.js";

test.each([BUNDLED_MODEL, example("raft")])("each place of %s is where Node finds it", (file) => {
  const { outputText, sourceMapText } = ts.transpileModule(readSource(file), {
    compilerOptions: { module: ts.ModuleKind.CommonJS, sourceMap: true },
  });
  const [nodes, origins] = [new SourceMap(JSON.parse(sourceMapText)), originsOf(sourceMapText)];
  const places = outputText
    .split("\n")
    .flatMap((text, line) => Array.from({ length: text.length + 1 }, (_, at) => [line, at]));
  const wanted = places
    .map(([line, column]) => nodes.findEntry(line, column))
    .map((entry) => ("originalLine" in entry ? [entry.originalLine, entry.originalColumn] : null));
  expect(wanted[0]).toBeNull();
  expect(wanted.at(-1)).not.toBeNull();
  expect(places.map(([line, column]) => originAt(origins, line, column))).toEqual(wanted);
});

test("a file with no code has no place", () => {
  expect(originAt(originsOf("{}"), 0, 0)).toBeNull();
});
