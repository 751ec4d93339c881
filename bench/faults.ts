/** The benchmark's models, and for each an edit that makes it wrong. */
import { readFileSync } from "node:fs";

/** What to replace, give or take white space, and by what. */
type Faults = Record<string, readonly [string, string]>;

const PROTOCOL_FAULTS: Faults = {
  chord: ["if (!between(node, ORIGIN, next))", ""],
  "client-server-ae": ["if (request === ask.request)", "if (request >= ask.request)"],
  "client-server-db-ae": ["if (!s.clientOf.has(id))", ""],
  "consensus-epr": ["if (!s.voted.has(request.to))", ""],
  "consensus-forall": [
    "if (isMajority(quorum, params)) yield { ...s, quorum }",
    "yield { ...s, quorum }",
  ],
  "consensus-wo-decide": ["2 * group.size > n", "2 * group.size >= n"],
  consensus: ["if (s.chosen.isEmpty())", ""],
  firewall: ["if (s.allowed.has(from))", "if (!s.allowed.isEmpty())"],
  "hybrid-reliable-broadcast": [
    "if (senders.size > liars(s, params))",
    "if (senders.size >= liars(s, params))",
  ],
  "learning-switch-routing": [" || s.known.has({ target: source, node: to })", ""],
  "learning-switch": ["source !== to &&", ""],
  "lock-server": ["free: s.free.without(server)", "free: s.free"],
  "lockserv-automaton": ["held: true,", "held: false,"],
  lockserv: ["holders: s.holders.without(node),", ""],
  "majorityset-leader-election": ["> Math.floor(params.n / 2)", ">= Math.floor(params.n / 2)"],
  "naive-consensus": ["quorum.every(", "quorum.some("],
  "quorum-leader-election": ["if (s.votedFor.get(voter) === null)", ""],
  "sharded-kv-no-lost-keys": [
    "owners: s.owners.with({ node: entry.node, key: entry.key })",
    "owners: s.owners",
  ],
  "sharded-kv": [
    "owners: s.owners.without({ node: entry.node, key: entry.key })",
    "owners: s.owners",
  ],
  "simple-decentralized-lock": ["messages: s.messages.without(message)", "messages: s.messages"],
  "simple-election": [
    "pledge.acceptor !== acceptor",
    "pledge.acceptor !== acceptor || acceptor === 1",
  ],
  simple: ["x: s.x.with(i, 1)", "x: s.x.with(i, i === 0 ? 0 : 1)"],
  simpleregular: ["x: s.x.with(i, setOf(1))", "x: s.x"],
  tcommit: ['p === "prepared" || p === "committed"', 'p !== "working"'],
  "toy-consensus-epr": ["voted: s.voted.with(node),", ""],
  "toy-consensus-forall": ["2 * group.size > params.n", "2 * group.size >= params.n"],
  "toy-consensus": ["vote.node === node))", "vote.node === node && vote.value === 1))"],
  "two-phase-commit": ["nodes(params).isSubsetOf(s.yes)) yield", "s.no.isEmpty()) yield"],
  twophase: ["s.ready === managers(params)", "s.ready.size >= params.n - 1"],
};

const SERVICE_FAULTS: Faults = {
  "cache-aside": ["if (read.version >= (d.tombstones[read.key] ?? 0))", ""],
  "connection-pool": ["d.idle.pop()!", "d.idle[0]!"],
  "consumer-group": ["position: d.committed }", "position: d.topic.length }"],
  fencing: ["if (token >= s.highestSeen)", ""],
  inventory: ["s.onHand - s.reserved < order.quantity", "s.onHand < order.quantity"],
  ledger: ["d.pending.shift()!", "d.pending[0]!"],
  licences: ['if (session.state === "active") d.inUse', "d.inUse"],
  "log-shipping": ["m.index === s.logs[m.to]!.length", "s.logs[m.to]!.length < s.primary.length"],
  payments: ['!handler || handler.step === "charged"', "!handler"],
  "rate-limiter": ["- bucket.refilledAt), refilledAt: now", "- bucket.refilledAt), refilledAt: 0"],
  scheduler: ["d.queue.splice(at, 1);", "d.queue.splice(0, 1);"],
  "seat-booking": ["seat.soldTo === undefined &&", ""],
};

/** Each weakens the fairness. `terminates` has none, so there a rule no longer counts as a way forward. */
const LIVENESS_FAULTS: Faults = {
  "alternating-bit": ['"SendAck"], strong: ["Receive",', '"SendAck", "Receive"], strong: ['],
  batcher: ['fair: ["Tick",', "fair: ["],
  "chang-roberts": ['fair: ["Start",', "fair: ["],
  ewd840: ['fair: ["Probe",', "fair: ["],
  "fifo-server": ['"Accept", "Respond"]', '"Accept"]'],
  "job-queue": ['fair: ["Claim",', "fair: ["],
  peterson: ['"Enter", "Leave"]', '"Enter"]'],
  replicas: ['fair: ["Pull"]', 'fair: ["Write"]'],
  "ring-mutex": ['"Use", "Leave"]', '"Use"]'],
  saga: ["terminates({", 'terminates({ ignoring: ["Refund"],'],
  semaphore: ['["Leave"], strong: ["Enter"]', '["Leave", "Enter"]'],
  "ticket-lock": ['"Enter", "Leave"]', '"Enter"]'],
};

const EXAMPLE_FAULTS: Faults = {
  paxos: ["if (proposal.ballot >= s.joined.get(acceptor))", ""],
  raft: [" || (server.votedFor ?? from) !== from", ""],
};

/** What to cut from each example, to leave it one property and no lemma. */
const HINTS: Record<string, readonly RegExp[]> = {
  paxos: [
    /\/\*\* A ballot has at most one.*(?=\/\*\* Single-decree)/s,
    /^ {2}lemmas: \{.*?\},\n/ms,
  ],
  raft: [/(?<=^ {4}ElectionSafety,\n).*(?=^ {2}\},\n)/ms],
};

/** The models in each folder of bench/. */
export const PROTOCOLS = Object.keys(PROTOCOL_FAULTS);
export const SERVICES = Object.keys(SERVICE_FAULTS);
export const LIVENESS = Object.keys(LIVENESS_FAULTS);

/** The examples that the benchmark takes without their lemmas. */
export const EXAMPLES = Object.keys(EXAMPLE_FAULTS);

const read = (file: string): string => readFileSync(new URL(file, import.meta.url), "utf8");

const FAULTS = { ...PROTOCOL_FAULTS, ...SERVICE_FAULTS, ...LIVENESS_FAULTS, ...EXAMPLE_FAULTS };

function folderOf(name: string): string {
  if (name in LIVENESS_FAULTS) return "liveness";
  return name in SERVICE_FAULTS ? "services" : "protocols";
}

function soundText(name: string): string {
  if (!(name in HINTS)) return read(`${folderOf(name)}/${name}.ts`);
  return HINTS[name].reduce(
    (text, hint) => {
      if (!hint.test(text)) throw new Error(`${name} no longer has ${hint}`);
      return text.replace(hint, "");
    },
    read(`../examples/${name}/model.ts`),
  );
}

export function modelText(name: string, isBroken = false): string {
  const text = soundText(name);
  if (!isBroken) return text;
  const [from, to] = FAULTS[name];
  const pattern = from.replace(/[.*+?^${}()|[\]\\]/g, "\\$&").replaceAll(" ", "\\s*");
  const broken = text.replace(new RegExp(pattern), to);
  if (broken === text) throw new Error(`${name} no longer has ${from}`);
  return broken;
}

/** The other files that a model imports, by name. */
export const importsOf = (name: string): Record<string, string> =>
  name === "job-queue" ? { "queue.ts": read("liveness/queue.ts") } : {};
