import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { PROTOCOLS } from "../../../bench/faults.js";
import { stdformJson } from "../../helpers/cli.js";
import { protocol } from "./models.js";

test("every protocol of the benchmark has a fault", () => {
  const files = readdirSync(new URL("../../../bench/protocols", import.meta.url));
  expect(PROTOCOLS.map((name) => `${name}.ts`).sort()).toEqual(files.sort());
});

test.each(PROTOCOLS)("%s gets its lemmas, and with its fault a trace", async (name) => {
  const [sound, broken] = await Promise.all(
    [false, true].map((isBroken) => stdformJson(["infer", protocol(name, isBroken)])),
  );
  expect(sound.exitCode).toBe(0);
  expect(broken).toMatchObject({ exitCode: 1, json: { violation: { trace: expect.any(Array) } } });
});
