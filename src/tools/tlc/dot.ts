/** Parses the state graph that TLC dumps in the DOT language, line by line. */
import type { Action } from "../../graph/action.js";
import type { GraphSink } from "../../graph/compare/difference.js";
import { NoVerdictError } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { BULLET, type StateReader } from "./states.js";

const EDGE = /^(-?\d+) -> (-?\d+) \[label="(\w*)/;
const NODE = /^(-?\d+) \[label="/;
const NAMED = /^#(\d+) = /;
const ABOUT_A_STATE = /^-?\d/;

/** Each node and each edge has a line of its own, in TLC's output and in GraphWriter.java's. */
export class DotReader {
  states = 0;
  private openBraces = 0;
  private started = false;

  constructor(
    private readonly reader: StateReader,
    private readonly sink: GraphSink,
    /** Actions by TLA+ operator name, for operators that are not named after a rule. */
    private readonly actions = new Map<string, Action>(),
  ) {}

  /** Whether the graph's last brace has been read. */
  get complete(): boolean {
    return this.started && this.openBraces === 0;
  }

  take(line: string): void {
    const edge = EDGE.exec(line);
    if (edge) {
      const byName = (): Action => ({ rule: this.reader.rule(edge[3]) });
      const { rule, argument } = getOrInsert(this.actions, edge[3], byName);
      return this.sink.edge(BigInt(edge[1]), rule, BigInt(edge[2]), argument);
    }
    const node = NODE.exec(line);
    if (node) return this.node(BigInt(node[1]), line, node[0].length);
    const named = NAMED.exec(line);
    if (named) return this.reader.values.name(Number(named[1]), line.slice(named[0].length));
    if (ABOUT_A_STATE.test(line))
      throw new NoVerdictError(`cannot read this line of TLC's graph: ${line.slice(0, 200)}`);
    if (line.trimEnd().endsWith("{")) {
      this.started = true;
      this.openBraces++;
    } else if (line.startsWith("}")) this.openBraces--;
  }

  private node(key: bigint, line: string, from: number): void {
    // The label ends at the first quote that is not escaped; newer versions add a tooltip.
    let end = line.indexOf('"', from);
    while (end > 0 && line[end - 1] === "\\") end = line.indexOf('"', end + 1);
    if (end < 0) throw new NoVerdictError("a state in TLC's graph was cut short");
    const initial = /style = filled\];?\s*$/.test(line.slice(Math.max(end, line.length - 20)));
    this.states++;
    this.sink.state(key, this.reader.state(line.slice(from, end), BULLET.label), initial);
  }
}
