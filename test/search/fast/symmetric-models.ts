/**
 * Random models over the processes 101, 102, … or "job_8", "job_9", …, and the values 201 and 202,
 * which no other number is.
 */
import { Random } from "../../differential/random.js";

const FIELDS = {
  owner: ["Id | null", "null"],
  members: ["SetOf<Id>", "setOf()"],
  phase: ["MapOf<Id, number>", "everyone(params).toMap(() => 0)"],
  next: ["MapOf<Id, Id>", "everyone(params).toMap((p) => p)"],
  queue: ["readonly Id[]", "[]"],
  links: ["SetOf<readonly [Id, Id]>", "setOf()"],
  sent: ["SetOf<Message>", "setOf()"],
  chosen: ["number | undefined", "undefined"],
};

/** Each names process p, so that all fields are of its sort; or value v. */
const GUARDS = {
  owner: ["s.owner === p", "s.owner !== q", "s.owner === null"],
  members: ["s.members.has(p)", "!s.members.has(q)", "2 * s.members.size <= params.n"],
  phase: [
    "s.phase.get(p) === 0",
    "s.phase.get(p) < s.phase.get(q)",
    "s.phase.every((at, r) => r === p || at < 2)",
  ],
  next: ["s.next.get(p) !== q", "s.next.get(s.next.get(p)) === p"],
  queue: ["s.queue.includes(p)", "s.queue.length > 0 && s.queue[0] === q"],
  links: ["s.links.has([p, p])", "!s.links.has([q, p])", "s.links.every(([a]) => a !== p)"],
  sent: [
    's.sent.has({ kind: "ask", from: p, to: p })',
    's.sent.some((m) => m.kind === "tell" && m.value === v)',
    "s.sent.count((m) => m.from === q) < 1",
  ],
  chosen: ["s.chosen !== v", "s.chosen === undefined"],
};

const CHANGES = {
  owner: ["p", "null", "s.owner ?? q"],
  members: ["s.members.with(p)", "s.members.without(q)", "everyone(params).difference(s.members)"],
  phase: [
    "s.phase.with(p, (s.phase.get(p) + 1) % 3)",
    "s.phase.mapValues((at, r) => (r === q ? 0 : at))",
  ],
  next: ["s.next.with(p, q)", "s.next.with(p, s.next.get(q))"],
  queue: [
    "s.queue.length < 2 ? [...s.queue, p] : s.queue.slice(1)",
    "s.queue.filter((r) => r !== q)",
  ],
  links: [
    "s.links.size < 4 ? s.links.with([p, q]) : s.links",
    "s.links.map(([a, b]) => [b, a] as const)",
  ],
  sent: [
    's.sent.size < 2 ? s.sent.with({ kind: "ask", from: p, to: q }) : s.sent',
    'setOf<Message>({ kind: "tell", from: p, value: v })',
  ],
  chosen: ["v", "undefined"],
};

/** Guards that treat some processes otherwise than others. */
export const BREACHES = [
  "p < q",
  "p !== 101",
  "p + 1 !== q",
  "p <= 102",
  "p % 2 === 1",
  "setOf(p, q).min() === p",
];

/** The same for strings. `i` and `j` are the numbers in p and q, if the rule builds those. */
export const TEXT_BREACHES = [
  "p < q",
  'p !== "job_8"',
  "p.length < 6",
  'p.startsWith("job_1")',
  'q.endsWith("9")',
  'p + q !== "job_8job_9"',
  "[p, q].toSorted()[0] === p",
  "range(0, 1).some((k) => p === `job_1${k}`)",
  "range(7, 8).some((k) => p === `job_${k}`)",
  "range(8, 7 + params.n).count((k) => p === `job_${Math.min(k, 9)}`) === 1",
  "range(8, 7 + params.n).some((k) => k > 8 && p === `job_${k}`)",
];
export const LOOP_BREACHES = ["i < j", "i !== 8", "q !== `job_${i + 1}`", "`${i}`.length === 1"];

const NUMBERED = "range(8, 7 + params.n)";
const VALUES = "for (const v of range(201, 202))";
const OVER_EVERYONE = `for (const p of everyone(params)) for (const q of everyone(params)) ${VALUES} {`;

/** How a model names its processes, and how a rule comes by p and q. */
const NAMINGS = {
  numbers: { id: "number", all: "range(101, 100 + params.n)", loops: OVER_EVERYONE },
  listed: {
    id: "string",
    all: "setFrom(Array.from({ length: params.n }, (_, k) => `job_${k + 8}`))",
    loops: OVER_EVERYONE,
  },
  built: {
    id: "string",
    all: `${NUMBERED}.map((k) => "job_" + k)`,
    loops: `for (const i of ${NUMBERED}) for (const j of ${NUMBERED}) ${VALUES} { const p = \`job_\${i}\`, q = \`job_\${j}\`;`,
  },
};
export type Naming = keyof typeof NAMINGS;

export function symmetricModel(seed: number, breach = "true", naming: Naming = "numbers"): string {
  const { id, all, loops } = NAMINGS[naming];
  const random = new Random(seed);
  const fields = [...new Set(random.times(2, 3, () => random.pick(Object.keys(FIELDS))))];
  const rules = random.times(2, 4, (i) => {
    const guards = random.times(0, 2, () => random.pick(GUARDS[random.pick(fields)]));
    const changed = [...new Set([fields[i % fields.length], random.pick(fields)])];
    const changes = changed.map((field) => `${field}: ${random.pick(CHANGES[field])}`);
    const guard = [
      random.pick(["p !== q", "setOf(p, q).size > 0"]),
      ...guards,
      i === 0 ? breach : "true",
    ];
    return `*R${i}(s, params) { ${loops} if (${guard.map((one) => `(${one})`).join(" && ")}) yield { ...s, ${changes.join(", ")} }; } },`;
  });
  const ties = fields.flatMap((field) => GUARDS[field]).map((guard) => `Number(${guard})`);
  return `import { defineModel, type MapOf, range, setFrom, setOf, type SetOf } from "stdform";
type Id = ${id};
type Message = { readonly kind: "ask"; readonly from: Id; readonly to: Id } | { readonly kind: "tell"; readonly from: Id; readonly value: number };
interface State { ${fields.map((field) => `readonly ${field}: ${FIELDS[field][0]};`).join(" ")} }
interface Params { readonly n: number }
const everyone = (params: Params): SetOf<Id> => ${all};
export default defineModel<State, Params>({
  name: "Symmetric${seed}",
  parameters: { n: ${random.pick([3, 3, 4])} },
  *init(params) { yield { ${fields.map((field) => `${field}: ${FIELDS[field][1]}`).join(", ")} }; },
  rules: {
    ${rules.join("\n    ")}
  },
  properties: { Tied: (s, params) => everyone(params).every((p) => everyone(params).every((q) => range(201, 202).every((v) => Number(p === q) + ${ties.join(" + ")} >= 0))) },
});
`;
}
