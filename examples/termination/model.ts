import {
  allMaps,
  defineModel,
  eachOf,
  everyStep,
  leadsTo,
  type MapOf,
  range,
  setOf,
  type SetOf,
  sometimes,
  type Steps,
} from "stdform";

interface Params {
  /** The number of nodes on the ring. Node 0 is the one that detects. */
  readonly n: number;
}

type Node = number;
type Colour = "white" | "black";

interface State {
  readonly active: MapOf<Node, boolean>;
  /** A node is black if it may have woken one that the token has passed. */
  readonly colour: MapOf<Node, Colour>;
  /** Where the token is. It goes down the ring. */
  readonly holder: Node;
  readonly token: Colour;
}

function nodes({ n }: Params): SetOf<Node> {
  return range(0, n - 1);
}

function followers({ n }: Params): SetOf<Node> {
  return range(1, n - 1);
}

/** Anything may be so at first, since a black token concludes nothing. */
function* init(params: Params): Steps<State> {
  for (const active of allMaps(nodes(params), setOf(false, true)))
    for (const colour of allMaps(nodes(params), setOf<Colour>("white", "black")))
      for (const holder of nodes(params)) yield { active, colour, holder, token: "black" };
}

/** After a round that concluded nothing, node 0 sends a white token round. */
function* Probe(s: State, { n }: Params): Steps<State> {
  if (s.holder === 0 && (s.token === "black" || s.colour.get(0) === "black"))
    yield { ...s, holder: n - 1, token: "white", colour: s.colour.with(0, "white") };
}

/** A node passes the token on when it is idle, or when the round is lost anyway. */
function* Pass(s: State, node: Node): Steps<State> {
  const token = s.colour.get(node) === "black" ? "black" : s.token;
  if (s.holder === node && (!s.active.get(node) || token === "black"))
    yield { ...s, holder: node - 1, token, colour: s.colour.with(node, "white") };
}

/** An active node wakes another. */
function* Wake(s: State, node: Node, params: Params): Steps<State> {
  if (s.active.get(node))
    for (const other of nodes(params).without(node))
      yield {
        ...s,
        active: s.active.with(other, true),
        colour: other > node ? s.colour.with(node, "black") : s.colour,
      };
}

/** An active node runs out of work. */
function* Rest(s: State, node: Node): Steps<State> {
  if (s.active.get(node)) yield { ...s, active: s.active.with(node, false) };
}

function isOver(s: State): boolean {
  return s.active.every((isActive) => !isActive);
}

function isDetected(s: State): boolean {
  return s.holder === 0 && s.token === "white" && s.colour.get(0) === "white" && !s.active.get(0);
}

/** Termination is detected only once all nodes are idle. */
function NeverEarly(s: State): boolean {
  return !isDetected(s) || isOver(s);
}

/** Dijkstra, Feijen and van Gasteren's detection of termination on a ring, known as EWD840. */
export default defineModel<State, Params>({
  name: "Termination",
  parameters: { n: 3 },
  assumptions: { someNode: ({ n }) => n >= 1 },
  init,
  rules: {
    Probe,
    Pass: eachOf(followers, Pass),
    Wake: eachOf(nodes, Wake),
    Rest: eachOf(nodes, Rest),
  },
  properties: {
    NeverEarly,
    StaysOver: everyStep((before, after) => !isOver(before) || isOver(after)),
    CanDetect: sometimes(isDetected),
    Detects: leadsTo(isOver, isDetected, { fair: ["Probe", "Pass"] }),
  },
});
