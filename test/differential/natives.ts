/** Random models whose states hold JavaScript's own `Set` and `Map`. Some share, or depend on an order. */
import type { Random } from "./random.js";

const STATE =
  "interface State { clock: number; n: number; a: Set<number>; b: Set<number>; counts: Map<number, number>; " +
  "jobs: Map<number, { n: number }>; groups: Map<number, Set<number>> }";

/** Writes code that reads the state or draft named `s`. */
class Writer {
  constructor(
    private readonly random: Random,
    private readonly s: string,
  ) {}

  private one(...makers: (() => string)[]): string {
    return this.random.pick(makers)();
  }

  key(): string {
    return this.random.chance(75) ? String(this.random.int(0, 3)) : `${this.s}.n % 4`;
  }

  private held(): string {
    return `${this.s}.${this.random.pick(["a", "b"])}`;
  }

  private ordered(): string {
    const { s } = this;
    return this.one(
      () => `([...${this.held()}][0] ?? 0)`,
      () => `(${s}.counts.keys().next().value ?? 0)`,
      () => `([...${s}.counts.values()].at(-1) ?? 0)`,
      () => `[...${this.set()}].reduce((sum, x) => 2 * sum + x, 0)`,
      () => `([...${s}.counts].find(([, v]) => v >= 0)?.[0] ?? 0)`,
    );
  }

  int(): string {
    const { s } = this;
    if (this.random.chance(8)) return this.ordered();
    return this.one(
      () => this.key(),
      () => `${this.set()}.size`,
      () => `(${this.map()}.get(${this.key()}) ?? 0)`,
      () => `(${s}.jobs.get(${this.key()})?.n ?? 5)`,
      () => `(${s}.groups.get(${this.key()})?.size ?? 0)`,
      () => `Number(${this.held()}.has(${this.key()}))`,
      () => `Number(equal(${this.held()}, ${this.set()}))`,
      () => `Math.max(0, ...${s}.counts.values())`,
      () => `[...${s}.jobs.values()].filter((job) => job.n > 0).length`,
      () => `[...${s}.counts].reduce((sum, [k, v]) => sum + k * v, 0)`,
    );
  }

  /** A new Set. */
  set(): string {
    return this.one(
      () => `new Set(${this.held()})`,
      () => `new Set(${this.held()}).add(${this.key()})`,
      () => `new Set([${this.key()}, ...${this.held()}, ...${this.held()}])`,
      () => `new Set([...${this.held()}].filter((x) => x !== ${this.key()}))`,
      () => `new Set([...${this.held()}].map((x) => x % 2))`,
      () => `new Set(${this.s}.counts.${this.random.pick(["keys", "values"])}())`,
      () => `new Set(${this.s}.groups.get(${this.key()}) ?? [])`,
    );
  }

  /** A new Map of numbers. */
  map(): string {
    const old = `${this.s}.counts`;
    const pair = (): string => `[${this.key()}, ${this.key()}]`;
    return this.one(
      () => `new Map(${old}).set(${this.key()}, ${this.key()})`,
      () => `new Map([...${old}, ${pair()}])`,
      () => `new Map([${pair()}, ...${old}])`,
      () => `new Map([...${old}, ...new Map([${pair()}, ${pair()}])])`,
      () => `new Map([...${old}].filter(([k]) => k !== ${this.key()}))`,
      () => `new Map([...${old}.entries()].map(([k, v]) => [k, v + 1]))`,
      () => `new Map([...${this.held()}].map((k) => [k, ${this.key()}]))`,
    );
  }

  /** A statement that changes the clone or draft in place. */
  change(): string {
    const { s } = this;
    const k = this.key();
    if (this.random.chance(6))
      return this.one(
        () => `${s}.a = ${s}.b;`,
        () => `${s}.groups.set(${k}, ${s}.a);`,
        () => `${s}.jobs.set(${k}, ${s}.jobs.get(1)!);`,
        () => `for (const x of ${this.held()}) ${s}.n = x;`,
      );
    return this.one(
      () => `${this.held()}.${this.random.pick(["add", "delete"])}(${k});`,
      () => `${s}.${this.random.pick(["a", "counts", "groups"])}.clear();`,
      () => `${s}.n = ${this.int()};`,
      () => `${this.held()} = ${this.set()};`,
      () => `${s}.counts.set(${k}, ${this.int()});`,
      () => `if (${s}.counts.delete(${k})) ${s}.n++;`,
      () => `${s}.jobs.get(1)!.n++;`,
      () =>
        `{ const job = ${s}.jobs.get(${k}); if (job) job.n += 2; else ${s}.jobs.set(${k}, { n: 1 }); }`,
      () => `for (const job of ${s}.jobs.values()) job.n++;`,
      () => `for (const [k, v] of ${s}.counts) ${s}.n += k * v;`,
      () => `${s}.a.forEach((x) => ${s}.b.add(x));`,
      () =>
        `if (!${s}.groups.has(${k})) ${s}.groups.set(${k}, new Set()); ${s}.groups.get(${k})!.add(${this.key()});`,
    );
  }

  /** A field of an object literal. */
  field(): string {
    const { s } = this;
    return this.one(
      () => `n: ${this.int()}`,
      () => `${this.random.pick(["a", "b"])}: ${this.set()}`,
      () => `counts: ${this.map()}`,
      () => `jobs: new Map(${s}.jobs).set(${this.key()}, { n: ${this.int()} })`,
      () => `groups: new Map(${s}.groups).set(${this.key()}, ${this.set()})`,
    );
  }
}

export function nativeModel(random: Random): string {
  const [reader, changer] = [new Writer(random, "s"), new Writer(random, "d")];
  const changes = (): string => random.times(1, 2, () => changer.change()).join(" ");
  const body = (): string =>
    random.pick([
      () => `const d = structuredClone(s); d.clock++; ${changes()} yield d;`,
      () => `yield update(s, (d) => { d.clock++; ${changes()} });`,
      () => `yield { ...s, clock: s.clock + 1, ${reader.field()} };`,
      () => `for (const n of ${reader.set()}) yield { ...s, clock: s.clock + 1, n };`,
    ])();
  const rules = random.times(
    2,
    3,
    (i) => `  *Rule${i}(s) { if (s.clock >= 2) return; ${body()} },\n`,
  );
  return `import { defineModel, equal, update } from "stdform";
${STATE}
export default defineModel<State>({ name: "Natives",
  *init() { yield { clock: 0, n: 1, a: new Set([2, 1]), b: new Set(), counts: new Map([[3, 1], [0, 2]]),
    jobs: new Map([[2, { n: 0 }], [1, { n: 0 }]]), groups: new Map([[1, new Set([0])]]) }; }, rules: {
${rules.join("")}} });
`;
}
