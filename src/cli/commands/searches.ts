/** The commands that generate a model's specifications or search one instance of it. */
import { SIMULATION_DEFAULTS } from "../../commands/simulate.js";
import { type CommandSpec, reportAction } from "../command.js";
import { INSTANCE, LIMITS, OUTPUTS, seconds, wholeNumber } from "../options.js";

export const generate: CommandSpec = {
  name: "generate",
  summary: "write the TLA+ and Isabelle files",
  own: [
    ["--out <DIR>", "where to write them (default: generated/ beside the model)"],
    ["--target <TARGET>", "only tla, only isabelle, or only the types for your tests"],
    ["--check", "write nothing, and fail on a stale file"],
  ],
  shared: [...INSTANCE, "json"],
  hidden: LIMITS,
  examples: ["generate model.ts --check", "generate model.ts --target tla -p n=5 --out specs"],
  action: reportAction("generate"),
};

export const explore: CommandSpec = {
  name: "explore",
  summary: "search one instance, with no other tool",
  own: [
    ["--engine <NAME>", "auto, plain or fast (default: auto)"],
    ["--symmetry", "count states that differ by a permutation of interchangeable values as one"],
    ["--memory <SIZE>", "go on on disk beyond this, such as 2G (default: half the machine's)"],
    ["--fingerprints", "on disk, tell states apart by 64 bits, and state the chance of a miss"],
    ["--checkpoint <DIR>", "keep the search in this new folder, with checkpoints"],
    ["--checkpoint-seconds <N>", "the time between them (default: 30)", seconds],
    ["--resume <DIR>", "go on from the last checkpoint in this folder"],
  ],
  shared: [...INSTANCE, ...LIMITS, "failFast", ...OUTPUTS, "dot"],
  examples: [
    "explore -p n=3 --view",
    "explore model.ts --itf trace.json",
    "explore model.ts --memory 2G --checkpoint run1",
  ],
  action: reportAction("explore"),
};

export const tlc: CommandSpec = {
  name: "tlc",
  summary: "run TLC on one instance of the emitted spec",
  own: [
    ["--spec <FILE>", "use this TLA+ module in place of a fresh one"],
    ["--distributed", "serve the search to `stdform worker` processes; no authentication"],
    ["--port <N>", "the server's port (default: 10997)", wholeNumber],
    ["--address <HOST>", "how workers reach this machine (default: its first address)"],
    ["--checkpoint <DIR>", "keep TLC's checkpoints in this new folder"],
    ["--checkpoint-seconds <N>", "the time between them (default: 600)", wholeNumber],
    ["--resume <DIR>", "go on from the last checkpoint in this folder"],
  ],
  shared: [...INSTANCE, ...LIMITS, "failFast", "tlcJar", ...OUTPUTS],
  examples: ["tlc -p n=3 --view", "tlc model.ts --checkpoint run1", "tlc model.ts --resume run1"],
  action: reportAction("tlc"),
};

export const crosscheck: CommandSpec = {
  name: "crosscheck",
  summary: "compare a tool's graph with the explorer's",
  own: [
    ["--against <TOOL>", "tlc, isabelle, calculus or fast (default: tlc)"],
    ["--spec <FILE>", "use this TLA+ module or Isabelle theory in place of a fresh one"],
    ["--seed <N>", "for the calculus's random orders of evaluation", wholeNumber],
  ],
  shared: [...INSTANCE, ...LIMITS, "tlcJar", "isabelle", ...OUTPUTS],
  examples: ["crosscheck -p n=2 --against isabelle", "crosscheck model.ts --spec Edited.tla"],
  action: reportAction("crosscheck"),
};

const { runs, seed, maxSteps, samples } = SIMULATION_DEFAULTS;

export const simulate: CommandSpec = {
  name: "simulate",
  summary: "check the invariants on random runs",
  own: [
    ["--runs <N>", "how many runs", wholeNumber, runs],
    ["--seed <N>", "the same seed gives the same runs", wholeNumber, seed],
    ["--max-steps <N>", "the longest that a run may be", wholeNumber, maxSteps],
    ["--against <TOOL>", "tlc: have it confirm the successors of sampled states"],
    ["--samples <N>", "how many states TLC confirms at most", wholeNumber, samples],
  ],
  shared: ["param", "rules", "properties", "workers", "timeout", "failFast", "tlcJar", ...OUTPUTS],
  examples: ["simulate -p n=5 --runs 200 --against tlc"],
  action: reportAction("simulate"),
};
