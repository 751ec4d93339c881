import { expect, test } from "vitest";
import { writeModel } from "../helpers/models.js";
import { judgeRanks } from "./ranks.js";
import { REFINED, temporalModel } from "./temporal-models.js";

test("an accepted rank implies its property, and weak fairness always has one", async () => {
  const counts = { accepted: 0, violated: 0, required: 0 };
  for (let seed = 1; seed <= 300; seed++) {
    const file = writeModel({ "model.ts": temporalModel(seed), "other.ts": REFINED });
    const judged = await judgeRanks(file, seed);
    if (!judged) continue;
    const { holds, isAccepted, isComputedAccepted, mustAccept } = judged;
    if (isAccepted) expect(holds, `seed ${seed}`).toBe(true);
    if (mustAccept) expect(isComputedAccepted, `seed ${seed}`).toBe(true);
    counts.accepted += Number(isAccepted);
    counts.violated += Number(!holds);
    counts.required += Number(mustAccept);
  }
  for (const count of Object.values(counts)) expect(count).toBeGreaterThan(10);
});
