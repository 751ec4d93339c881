import { defineModel, range } from "stdform";
import { chart } from "./chart.js";
import { SR7 } from "./failures.js";
import { init } from "./init.js";
import { SR1, SR2, SR3, SR4, SR5, SR6 } from "./phase1.js";
import { SR10, SR11, SR8, SR9 } from "./phase2.js";
import { Agreement, Termination, Validity } from "./properties.js";
import { CrashesWithinBudget, ImmortalLives, OwnersLive } from "./properties.js";
import type { Params, State } from "./state.js";
import { view } from "./view.js";
import { OK, W1, W2, W3 } from "./wrapper.js";

/**
 * Chandra and Toueg's consensus under a strong failure detector, in the standard-form semantics
 * of Wagner and Nestmann's "States in Process Calculi". SR1 to SR7 are the paper's rule schemes;
 * the other rules complete them from its encoding of the algorithm.
 */
export default defineModel<State, Params>({
  name: "Consensus",
  parameters: {
    n: 2,
    budget: ({ n }) => n - 1,
    values: ({ n }) => range(1, n).sorted(),
  },
  assumptions: {
    someAgent: ({ n }) => n >= 1,
    someSurvivor: ({ n, budget }) => 0 <= budget && budget < n,
    oneValueEach: ({ n, values }) => values.length === n,
    positiveValues: ({ values }) => values.every((v) => v > 0),
  },
  init,
  rules: { SR1, SR2, SR3, SR4, SR5, SR6, SR7, SR8, SR9, SR10, SR11, W1, W2, W3, OK },
  properties: { Validity, Agreement, Termination, ImmortalLives, CrashesWithinBudget, OwnersLive },
  view,
  chart,
  instances: [
    { parameters: { n: 1 } },
    { parameters: { n: 2 } },
    { parameters: { n: 3 }, rules: ["SR1", "SR2", "SR3", "SR4", "SR5", "SR6", "SR7"] },
  ],
});
