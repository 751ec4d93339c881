/** Parses the state graph that templates/isabelle/search.ML.hbs writes. */
import { createReadStream, existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { Unpacker } from "../../compiler/targets/isabelle/packing.js";
import type { Action } from "../../graph/action.js";
import type { GraphSink } from "../../graph/compare/difference.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance, State } from "../../graph/instance.js";
import {
  formatCount,
  type RunControl,
  stateLimitError,
  throwIfStopped,
} from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { requireMemory } from "../../support/memory.js";
import { invariantsOf, labelsOf } from "../../compiler/targets/isabelle/graph-theory.js";

export interface GraphJob {
  readonly ir: ModelIR;
  readonly instance: Instance;
  /** The plain run's actions, which are needed if a rule has an argument. */
  readonly actions?: readonly Action[];
}

export interface IsabelleGraph {
  readonly states: number;
  /** The instance's invariants that Isabelle found false or undefined, each with one such state. */
  readonly broken: readonly { readonly property: string; readonly state: State }[];
}

const STATES_BETWEEN_CHECKS = 4096;

export async function readGraph(
  file: string,
  { ir, instance, actions }: GraphJob,
  sink: GraphSink,
  control: RunControl,
): Promise<IsabelleGraph> {
  if (!existsSync(file)) throw new NoVerdictError(`Isabelle wrote no graph for ${instance.label}`);
  const unpacker = new Unpacker();
  const invariants = invariantsOf(ir, instance);
  const labels = labelsOf(ir, { instance, actions });
  const stateOf = (number: number): State => unpacker.value(number, ir.state) as State;
  const broken: { property: string; state: State }[] = [];
  let states = 0;
  const input = createReadStream(file);
  try {
    for await (const line of createInterface({ input })) {
      const numbers = line.split(" ").slice(1).map(Number);
      if (!numbers.every(Number.isSafeInteger))
        throw new NoVerdictError(`Isabelle gave a number that JavaScript cannot hold: ${line}`);
      const [first, second, third] = numbers;
      if (line[0] === "v") unpacker.add(numbers);
      else if (line[0] === "e")
        sink.edge(first, labels[second].rule, third, labels[second].argument);
      else if (line[0] === "b")
        broken.push({ property: invariants[first].name, state: stateOf(second) });
      else if (line[0] === "l") throw stateLimitError(states);
      else if (line[0] === "z" && first === states) return { states, broken };
      else if ((line[0] === "i" || line[0] === "s") && numbers.length === 2) {
        sink.state(first, stateOf(second), line[0] === "i");
        if (++states % STATES_BETWEEN_CHECKS !== 0) continue;
        throwIfStopped(control);
        requireMemory(states);
        control.progress?.(`Isabelle: read ${formatCount(states)} states`);
      } else break;
    }
  } finally {
    input.destroy();
  }
  throw new NoVerdictError(`Isabelle's graph for ${instance.label} is incomplete`);
}
