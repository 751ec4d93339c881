/**
 * Loads the model again for what the HTML and DOT outputs show beyond the report: its graph, and
 * its rules in each language.
 */
import { irOf } from "../compiler/compiled.js";
import type { ModelIR } from "../compiler/ir/model.js";
import type { Instance, Parameters } from "../graph/instance.js";
import { buildGraph } from "../search/plain/explore.js";
import { type LoadedModel, loadModel } from "../search/plain/load/model.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import { formatCount } from "../support/control.js";
import { ModelError, NoVerdictError, StdformError, UsageError } from "../support/errors.js";
import { valueFromJson } from "../support/json-values.js";
import { readSource, type Span, splitLines } from "../support/source.js";
import { MAX_DOT_STATES, renderDot } from "./dot.js";
import type { PageExtras } from "./html/page.js";
import type { InstanceResult, Report } from "./result.js";

const PICTURED_STATES = 300;
const PICTURED_TRANSITIONS = 1000;

function modelOf(report: Report): LoadedModel {
  const model = loadModel(report.model.file);
  if (model.hash !== report.model.hash)
    throw new UsageError(`${report.model.file} changed during the run; run it again`);
  return model;
}

const instanceOf = (shown: InstanceResult): Instance => ({
  ...shown,
  parameters: valueFromJson(shown.parameters) as Parameters,
  properties: [],
});

export async function dotOf(report: Report): Promise<string> {
  try {
    const [model, instance] = [modelOf(report), instanceOf(report.instances[0])];
    const graph = await buildGraph(model, instance, { maxStates: MAX_DOT_STATES });
    return renderDot(report.model.name, graph, new TransitionSystem(model, instance));
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    throw new UsageError(`--dot takes a graph of at most ${formatCount(MAX_DOT_STATES)} states`);
  }
}

async function largestSmallGraph(model: LoadedModel, report: Report): Promise<PageExtras["graph"]> {
  const limit = { maxStates: PICTURED_STATES };
  let best: PageExtras["graph"] = null;
  for (const instance of report.instances) {
    const graph = await buildGraph(model, instanceOf(instance), limit).catch((error: unknown) => {
      if (error instanceof StdformError) return null;
      throw error;
    });
    if (
      graph &&
      graph.transitions <= PICTURED_TRANSITIONS &&
      graph.states > (best?.graph.states ?? 0)
    )
      best = { label: instance.label, graph };
  }
  return best;
}

/** The lines of a span, with the doc comment above them. */
function sourceText({ file, line, endLine }: Span): string {
  const lines = splitLines(readSource(file));
  const documented = lines[line - 2]?.trimEnd().endsWith("*/");
  const opening = lines.slice(0, line - 1).findLastIndex((text) => /^\s*\/\*/.test(text));
  return lines.slice(documented && opening >= 0 ? opening : line - 1, endLine).join("\n");
}

async function ruleTexts(model: LoadedModel): Promise<PageExtras["rules"]> {
  const { tlaRuleText } = await import("../compiler/targets/tla/generate.js");
  const { compileIsabelle } = await import("../compiler/targets/isabelle/generate.js");
  let ir: ModelIR;
  try {
    ir = await irOf(model, {});
  } catch (error) {
    // The explorer also runs models that are outside the subset.
    if (error instanceof ModelError) return [];
    throw error;
  }
  const tla = tlaRuleText(ir);
  const isabelle = compileIsabelle(ir).ruleText;
  return ir.rules.map(({ name, span }) => ({
    name,
    typescript: sourceText(model.spanOf(model.definition.rules[name]) ?? span),
    tla: tla[name],
    isabelle: isabelle[name],
  }));
}

export async function htmlOf(report: Report): Promise<string> {
  const { renderHtml } = await import("./html/page.js");
  const model = modelOf(report);
  const extras = { rules: await ruleTexts(model), graph: await largestSmallGraph(model, report) };
  return renderHtml(report, extras);
}
