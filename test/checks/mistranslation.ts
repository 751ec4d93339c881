import { vi } from "vitest";
import { irOf } from "../../src/compiler/compiled.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { counterModel } from "../helpers/models.js";

const countingTo = (last) =>
  counterModel({ Up: `x < ${last} ? [x + 1] : []` }, `properties: { P: (s) => s.x <= ${last} }`);

/**
 * A model that counts one step past its invariant, and a compiler that misses that step.
 * The caller has compiled.js under a spy.
 */
export async function mistranslatedCounter(last) {
  vi.mocked(irOf).mockReset();
  const ir = await irOf(loadModel(countingTo(last)), {});
  vi.mocked(irOf).mockResolvedValue(ir);
  return counterModel(
    { Up: `x <= ${last} ? [x + 1] : []` },
    `properties: { P: (s) => s.x <= ${last} }`,
  );
}
