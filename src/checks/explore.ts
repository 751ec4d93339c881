import type { Instance } from "../graph/instance.js";
import { outcomesToJson } from "../report/findings.js";
import type { Check, Findings } from "../report/result.js";
import { type Engine, type EngineControl, searchWithEngine } from "../search/choose.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { type Session } from "./session.js";

export async function searchFindings(
  model: LoadedModel,
  instance: Instance,
  engine: Engine,
  control: EngineControl,
): Promise<Findings> {
  const result = await searchWithEngine(model, instance, engine, control);
  const { states, transitions, depth, rules, constrained } = result;
  return {
    ...{ states, transitions, depth, rules, constrained, properties: instance.properties },
    ...outcomesToJson(model, instance, result),
  };
}

export function exploreInstance(
  session: Session,
  instance: Instance,
  { engine = "plain", keepGraph = false }: { engine?: Engine; keepGraph?: boolean } = {},
): Promise<Check> {
  const note = (text: string): void => void session.notes.push(text);
  const onGraph = keepGraph ? session.keepGraph.bind(session, instance) : undefined;
  return session.attempt({ kind: "search", tool: "explorer", instance }, (control) =>
    searchFindings(session.model, instance, engine, { ...control, note, onGraph }),
  );
}
