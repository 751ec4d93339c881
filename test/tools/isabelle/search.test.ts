import { expect, test, vi } from "vitest";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { gridOf } from "../../../src/compiler/targets/isabelle/grid/grid.js";
import { searchCells } from "../../../src/tools/isabelle/search.js";
import { compileModel } from "../../helpers/compile.js";
import { counterModel } from "./prove/project.js";

vi.mock(import("../../../src/tools/isabelle/heap-image.js"), async (original) => {
  const actual = await original();
  return {
    ...actual,
    proverImage: async (isabelle, output, parent) => actual.imageOf(isabelle, output, parent),
  };
});

test("searches share a folder, and so its lock, only within one project", async () => {
  const ir = compileModel(counterModel(["Bounded"]));
  const output = compileIsabelle(ir);
  const grid = gridOf(ir, [], output.edition);
  const libraries = { parent: "HOL", sessions: [] };
  const job = { output, grid, libraries, rows: [], hypotheses: [], wanted: [] };
  const folders: string[] = [];
  const load = async (_, { directory }) => {
    folders.push(directory);
    return { ok: true, cached: false, errors: [] };
  };
  for (const project of ["one", "other", "one"])
    await searchCells(
      { tool: "isabelle", version: "Isabelle2024", kept: { load } },
      { ...job, project, effort: "quick", start: () => ({ kind: "search" }) },
      {},
    );
  expect(folders.map((folder) => folders.indexOf(folder))).toEqual([0, 1, 0]);
});
