import {
  defineModel,
  eachOf,
  eventuallyAlways,
  forAll,
  type MapOf,
  range,
  setOf,
  type SetOf,
  sometimes,
  type Steps,
} from "stdform";

interface Params {
  /** The number of nodes on the ring. */
  readonly n: number;
}

type Node = number;
type Role = "candidate" | "lost" | "won";

interface State {
  /** The nodes that stand for election. */
  readonly standing: SetOf<Node>;
  readonly awake: SetOf<Node>;
  readonly role: MapOf<Node, Role>;
  /** The names that wait at each node, in no order. */
  readonly inbox: MapOf<Node, SetOf<Node>>;
}

function nodes({ n }: Params): SetOf<Node> {
  return range(1, n);
}

function passOn(inbox: State["inbox"], from: Node, name: Node, { n }: Params): State["inbox"] {
  const to = from === n ? 1 : from + 1;
  return inbox.with(to, inbox.get(to).with(name));
}

function* init(params: Params): Steps<State> {
  for (const standing of nodes(params).subsets())
    yield {
      standing,
      awake: setOf(),
      role: nodes(params).toMap((node): Role => (standing.has(node) ? "candidate" : "lost")),
      inbox: nodes(params).toMap(() => setOf<Node>()),
    };
}

/** A node wakes, and sends its name round if it stands. */
function* Wake(s: State, node: Node, params: Params): Steps<State> {
  if (s.awake.has(node)) return;
  const inbox = s.standing.has(node) ? passOn(s.inbox, node, node, params) : s.inbox;
  yield { ...s, awake: s.awake.with(node), inbox };
}

/** A candidate gives way to a smaller name, drops a greater one, and wins on seeing its own. */
function* Receive(s: State, node: Node, params: Params): Steps<State> {
  if (!s.awake.has(node)) return;
  for (const name of s.inbox.get(node)) {
    const inbox = s.inbox.with(node, s.inbox.get(node).without(name));
    if (s.role.get(node) === "lost" || name < node)
      yield { ...s, role: s.role.with(node, "lost"), inbox: passOn(inbox, node, name, params) };
    else yield { ...s, role: name === node ? s.role.with(node, "won") : s.role, inbox };
  }
}

/** Only the least of those that stand can win, and by then all others have lost. */
function LeastWins(s: State): boolean {
  return s.role.every(
    (role, node) =>
      role !== "won" ||
      (s.standing.has(node) &&
        s.standing.every((other) => node <= other) &&
        s.role.count((other) => other !== "lost") === 1),
  );
}

function isSettled(s: State): boolean {
  return s.standing.isEmpty() || s.role.some((role) => role === "won");
}

/** Chang and Roberts' election of a leader on a one-way ring. */
export default defineModel<State, Params>({
  name: "RingElection",
  parameters: { n: 3 },
  assumptions: { someNode: ({ n }) => n >= 1 },
  init,
  rules: { Wake: eachOf(nodes, Wake), Receive: eachOf(nodes, Receive) },
  properties: {
    LeastWins,
    AnyCanWin: forAll(nodes, (node) => sometimes((s) => s.role.get(node) === "won")),
    Elects: eventuallyAlways(isSettled, { fair: ["Wake", "Receive"] }),
  },
});
