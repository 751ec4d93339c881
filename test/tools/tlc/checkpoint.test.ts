import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { generate, tlc } from "../../../src/index.js";
import { counterModel, editFile, scratchFolder } from "../../helpers/models.js";
import { favourStartUp } from "../../helpers/tlc.js";

favourStartUp();

const counter = (): string =>
  counterModel(
    { Up: "x < 3 ? [x + 1] : []" },
    'properties: { P: eventually((s) => s.x === 3, { fair: ["Up"] }) }',
  );

/** Leaves a manifest, and no states. */
async function stoppedAtStart(model: string, options: object = {}): Promise<string> {
  const [checkpoint, stop] = [scratchFolder(), new AbortController()];
  const progress = (): void => void (readdirSync(checkpoint).length > 0 && stop.abort());
  const run = tlc(model, { ...options, checkpoint, progress, signal: stop.signal });
  await expect(run).rejects.toThrow("interrupted");
  return checkpoint;
}

test("a verdict removes TLC's files, and no others", async () => {
  const model = counter();
  const checkpoint = await stoppedAtStart(model);
  const mine = ["states/notes.txt", "states/25-01-02-03-04-05/MCCounter.txt"];
  mkdirSync(path.dirname(path.join(checkpoint, mine[1])), { recursive: true });
  for (const name of mine) writeFileSync(path.join(checkpoint, name), "mine");
  expect((await tlc(model, { checkpoint })).ok).toBe(true);
  expect(readdirSync(checkpoint, { recursive: true }).toSorted()).toEqual(
    [...mine, "states", path.dirname(mine[1])].toSorted(),
  );
});

test("a checkpoint is refused once a module beside the spec, or a file of types, has changed", async () => {
  const model = counter();
  const beside = (name: string): string => path.join(model, "..", name);
  writeFileSync(beside("types.ts"), "export type Count = number;");
  editFile(model, "interface", 'import type { Count } from "./types.js"; interface');
  await generate(model, { target: "tla" });
  const [spec, helper] = ["Counter", "Helper"].map((name) => beside(`generated/${name}.tla`));
  writeFileSync(helper, "---- MODULE Helper ----\nTop == 3\n====\n");
  editFile(spec, "EXTENDS ", "EXTENDS Helper, ");
  const resume = await stoppedAtStart(model, { spec });
  for (const [file, from, to] of [
    [helper, "3", "4"],
    [beside("types.ts"), "number", "0 | 1"],
  ]) {
    editFile(file, from, to);
    await expect(tlc(model, { spec, resume })).rejects.toThrow("has changed");
    editFile(file, to, from);
  }
  await expect(tlc(model, { spec, resume })).rejects.toThrow("without a whole checkpoint");
});
