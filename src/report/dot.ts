/** Renders a state graph in Graphviz's DOT language. */
import { showAction } from "../graph/action.js";
import type { StateGraph } from "../graph/graph.js";
import { showValue } from "../runtime/show.js";
import { printable } from "../support/printable.js";

/** Graphviz cannot lay out more than this in any useful time. */
export const MAX_DOT_STATES = 10_000;

/** Graphviz reads entities and backslash codes inside a string. */
const escaped = (text: string): string =>
  printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");

/** A state's fields, one a line. */
export function stateLines(graph: StateGraph, index: number): string[] {
  return Object.entries(graph.state(index)).map(([name, value]) => `${name} = ${showValue(value)}`);
}

/** With `compact`, a state shows only its number. Initial states have a double border. */
export function renderDot(name: string, graph: StateGraph, compact = false): string {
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
    for (let edge = graph.firstEdge(index); edge < graph.firstEdge(index + 1); edge++) {
      const rule = escaped(showAction(graph.edgeLabel(edge)));
      lines.push(`  ${index} -> ${graph.edgeTarget(edge)} [label="${rule}"];`);
    }
  }
  return `${lines.join("\n")}\n}\n`;
}
