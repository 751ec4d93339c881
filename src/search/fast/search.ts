/**
 * The fast engine: explicit-state model checking by parallel breadth-first search, on WebAssembly
 * that is compiled from the model's IR. It gives exactly the plain run's result.
 *
 * - heap.ts hash-conses values, so a state is a row of 32-bit ids, one for each field.
 * - state-table.ts is the visited set in memory, and disk/ takes over when that is full.
 * - traversal.ts is the main loop. rounds/ expands states on all threads, and stepper.ts on one.
 * - symmetry/ maps each state to the canonical representative of its orbit.
 * - replay.ts and spot-check.ts have the plain run confirm counterexamples and a sample of states.
 * - kernel/ has the inner loops, in AssemblyScript.
 */
import type { ModelIR } from "../../compiler/ir/model.js";
import { countsByRule } from "../../graph/action.js";
import type { Instance } from "../../graph/instance.js";
import { needsEdges } from "../../graph/liveness/temporal.js";
import type { SearchResult } from "../../graph/trace.js";
import { checkedOn, rankingOf } from "../../properties/core.js";
import { showValue } from "../../runtime/show.js";
import { collectSharedGarbage } from "../../support/memory.js";
import {
  checkRanks,
  type LoadedModel,
  type RankControl,
  TransitionSystem,
} from "../plain/reference.js";
import { EngineMismatch, explained } from "./errors.js";
import { chanceOfMiss } from "./disk/fingerprint.js";
import { type DiskOptions, Folder } from "./disk/folder.js";
import { graphLoader, livenessChecker } from "./liveness.js";
import { heapFor, Program } from "./program.js";
import { Threads } from "./rounds/threads.js";
import { SpotCheck } from "./spot-check.js";
import { Traversal } from "./traversal.js";

export interface FastControl extends RankControl, DiskOptions {
  /** Set if the graph is likely to be large. The threads then start during code generation. */
  readonly isLarge?: boolean;
  /** Receives a note for the report. */
  readonly note?: (text: string) => void;
}

const WEAK_FINGERPRINTS =
  "This checkpoint has the weak fingerprints of format 1 or 2, so a state is far more likely to " +
  "be missed than the chance that is stated. Start the search again before you rely on a pass.";

function resultOf(
  run: Traversal,
  instance: Instance,
  folder: Folder,
  control: RankControl,
): SearchResult {
  const { store, board, replay } = run;
  const load = graphLoader(run);
  const outcomes = board.outcomes(livenessChecker(run, load));
  if (outcomes.obstacle instanceof EngineMismatch) throw outcomes.obstacle;
  const { known, counts, disk } = store;
  return {
    states: known.size,
    transitions: counts.reduce((sum, count) => sum + count, 0),
    depth: known.depth,
    rules: countsByRule(instance.rules, replay.system.actions, counts),
    constrained: board.constrained,
    ...(folder.fingerprints && { chanceOfMiss: disk ? chanceOfMiss(known.size) : 0 }),
    ...outcomes,
    ...checkRanks(
      replay.system,
      { ...outcomes, states: known.size },
      () => load("a rank"),
      control,
    ),
  };
}

/** As the plain `search`, on code compiled from the model's IR. */
export async function searchFast(
  model: LoadedModel,
  ir: ModelIR,
  instance: Instance,
  control: FastControl = {},
): Promise<SearchResult> {
  await collectSharedGarbage();
  const { parameters, rules, properties, view, symmetry = false } = instance;
  const system = new TransitionSystem(model, instance);
  const shown = Object.keys(parameters)
    .toSorted()
    .map((name) => [name, showValue(parameters[name])]);
  const folder = new Folder(model, [shown, rules, properties, view, symmetry], control);
  const threads = new Threads(control.workers);
  let result: SearchResult | undefined;
  try {
    if (control.isLarge) threads.start();
    const heap = heapFor(ir, folder.vocabulary);
    const found = symmetry
      ? (await import("./symmetry/find.js")).findSymmetry(ir, system, heap)
      : undefined;
    const program = new Program(ir, instance, heap, found?.permuting);
    const hasRanks = control.checksRanks === true && !view && system.cases.some(rankingOf);
    const states = hasRanks || checkedOn("graph", program.properties).length > 0;
    const retention = { edges: needsEdges(system), states, folder };
    const run = new Traversal(program, system, retention, control, threads);
    folder.begin(heap.tables);
    if (folder.hasWeakFingerprints) control.note?.(WEAK_FINGERPRINTS);
    await run.run(new SpotCheck(run.store, system, ir, control.isLarge ?? false));
    return (result = {
      ...resultOf(run, instance, folder, control),
      ...(found && { symmetry: found.summary }),
    });
  } catch (error) {
    throw explained(error, ir);
  } finally {
    folder.close(result !== undefined && !result.obstacle);
    // The traversal closes the threads, but an error may have come before it ran.
    await threads.close();
  }
}
