/** Models as people first wrote them: with Immer's idioms, sorted entries, and `refines` under `forAll`. */
import path from "node:path";
import { test } from "vitest";
import { loadModel } from "../../src/search/plain/load/model.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { compileModel } from "../helpers/compile.js";
import { tlc } from "../helpers/tlc.js";
import { closedAfterAll, expectAgreement } from "./agreement.js";
import { byFastEngine } from "./judges/fast.js";
import { byTlc } from "./judges/tlc.js";
import { sampleTrial } from "./trials.js";

const FOLDER = path.join(PACKAGE_ROOT, "test", "fixtures", "real-code", "refused");
const JUDGES = { fast: byFastEngine, tlc: closedAfterAll(byTlc(tlc)) };

test.each(["nested-update.ts", "spread-in-draft.ts", "sort-map-entries.ts", "forall-refines/m.ts"])(
  "%s has the same graph in each tool",
  async (name) => {
    const file = path.join(FOLDER, name);
    const trial = sampleTrial({ file, ir: compileModel(file), model: loadModel(file) });
    await expectAgreement([trial], JUDGES);
  },
);
