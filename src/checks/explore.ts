/**
 * Model-checks one instance with stdform's own search, run as JavaScript or as WebAssembly, and
 * records the result for the report.
 */
import type { Instance } from "../graph/instance.js";
import { searchToJson } from "../report/to-json.js";
import type { Check, Findings } from "../report/result.js";
import { type Engine, type EngineControl, searchWithEngine } from "../search/choose.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { watchingGrowth } from "./growth.js";
import { type Session } from "./session.js";

export async function searchFindings(
  model: LoadedModel,
  instance: Instance,
  engine: Engine,
  control: EngineControl,
): Promise<Findings> {
  return searchToJson(model, instance, await searchWithEngine(model, instance, engine, control));
}

interface SearchOptions {
  readonly engine?: Engine;
  /** Whether to keep the state graph in the session, if the plain run does the search. */
  readonly keepGraph?: boolean;
  readonly limits?: EngineControl;
}

export function exploreInstance(
  session: Session,
  instance: Instance,
  { engine = "auto", keepGraph = false, limits }: SearchOptions = {},
): Promise<Check> {
  const { notes } = session;
  const note = (text: string): void => void (notes.includes(text) || notes.push(text));
  const onGraph = keepGraph ? session.keepGraph.bind(session, instance) : undefined;
  return session.attempt({ kind: "search", tool: "explorer", instance }, (control) =>
    watchingGrowth(session, instance, control, () =>
      searchFindings(session.model, instance, engine, {
        ...control,
        checksRanks: true,
        ...limits,
        note,
        onGraph,
      }),
    ),
  );
}
