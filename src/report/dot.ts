/** Renders a state graph in Graphviz's DOT language. */
import { showAction, showStep } from "../graph/action.js";
import type { StateGraph } from "../graph/graph.js";
import { showValue } from "../runtime/show.js";
import type { TransitionSystem } from "../search/plain/transition-system.js";
import { printable } from "../support/printable.js";

/** Graphviz cannot lay out more than this in any useful time. */
export const MAX_DOT_STATES = 10_000;

const TOOLTIP_STEPS = 10;

/** Graphviz reads entities and backslash codes inside a string. */
const escaped = (text: string): string =>
  printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");

/** A state's fields, one per line. */
export function stateLines(graph: StateGraph, index: number): string[] {
  return Object.entries(graph.state(index)).map(([name, value]) => `${name} = ${showValue(value)}`);
}

/** For the edges out of a state, maps label and target to a tooltip listing the steps' choices. */
function tooltipsFrom(
  system: TransitionSystem,
  graph: StateGraph,
  index: number,
): (label: string, target: number) => string {
  const texts = new Map<string, Set<string>>();
  const before = graph.state(index);
  for (const step of system.steps(before)) {
    if (Object.keys(step.choices).length === 0 || !system.inConstraint(step.state, before))
      continue;
    const key = `${graph.find(step.state)} ${showAction(step)}`;
    const known = texts.get(key) ?? new Set();
    texts.set(key, known.add(known.size < TOOLTIP_STEPS ? showStep(step) : "…"));
  }
  // Graphviz expands backslash codes in a tooltip twice.
  const twice = (text: string): string => escaped(printable(text).replaceAll("\\", "\\\\"));
  return (label, target) => Array.from(texts.get(`${target} ${label}`) ?? [], twice).join("\\n");
}

/**
 * Initial states have a double border. With `system` a state shows its fields and an edge has a
 * tooltip; without, a state shows only its number.
 */
export function renderDot(name: string, graph: StateGraph, system?: TransitionSystem): string {
  const compact = !system;
  const lines = [
    `digraph "${escaped(name)}" {`,
    compact
      ? '  node [shape=circle, width=0.35, fixedsize=true, fontsize=9, fontname="Helvetica"];'
      : '  node [shape=box, fontsize=10, fontname="Courier"];',
    '  edge [fontsize=9, fontname="Helvetica", arrowsize=0.6];',
  ];
  if (compact) lines.push("  graph [nodesep=0.12, ranksep=0.3];");
  for (let index = 0; index < graph.states; index++) {
    const label = compact
      ? index
      : stateLines(graph, index)
          .map((line) => `${escaped(line)}\\l`)
          .join("");
    const border = index < graph.initialStates ? ", peripheries=2" : "";
    lines.push(`  ${index} [id="state-${index}", label="${label}"${border}];`);
    const tooltipOf = system && tooltipsFrom(system, graph, index);
    for (let edge = graph.firstEdge(index); edge < graph.firstEdge(index + 1); edge++) {
      const [action, target] = [showAction(graph.edgeLabel(edge)), graph.edgeTarget(edge)];
      const steps = tooltipOf?.(action, target);
      const tooltip = steps ? `, labeltooltip="${steps}"` : "";
      lines.push(`  ${index} -> ${target} [label="${escaped(action)}"${tooltip}];`);
    }
  }
  return `${lines.join("\n")}\n}\n`;
}
