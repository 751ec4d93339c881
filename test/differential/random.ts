import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Names that TLA+, Isabelle, their libraries or JavaScript's objects have taken, or cannot spell. */
const AWKWARD =
  `next value end id o O max min more round Len Init Next Spec vars TypeOK WF_x SF_y $ $x
  a$b _ _x x_ __ é Δ 状態 ñ_1 IF THEN LET IN CHOOSE DOMAIN UNION SUBSET TRUE EXCEPT MODULE Nat Int Seq
  Head Tail Append Cardinality Range Min Max Null None Some Nil Cons True fst snd hd tl map set card
  dom ran the size length rev take drop insert filter fold sum abs div mod then of where fun lemma
  theory begin record step init state reachable params s t x x1 x2 X i k key tag kind constructor
  toString valueOf hasOwnProperty fields extend make truncate nat int list option bool upto choose`.split(
    /\s+/,
  );

const TEXTS = [
  "",
  "a",
  "A",
  "b c",
  "null",
  "TRUE",
  "None",
  "1",
  "in",
  "é",
  "⊥",
  '"',
  "\\",
  "*)",
  "‹",
  "a_b",
  "\n",
  "x'",
];

export class Random {
  private readonly generator;

  constructor(seed: number) {
    this.generator = xoroshiro128plus(seed);
    // Close seeds start alike.
    this.generator.jump();
  }

  int(least: number, greatest: number): number {
    return uniformInt(this.generator, least, greatest);
  }

  chance(percent: number): boolean {
    return this.int(1, 100) <= percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  times<T>(least: number, greatest: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.int(least, greatest) }, (_, i) => make(i));
  }

  /** A name that is not in `taken`. */
  name(taken: Iterable<string> = []): string {
    const used = new Set(taken);
    let name = this.pick(AWKWARD);
    while (used.has(name)) name = this.pick(AWKWARD) + (this.chance(50) ? this.int(1, 99) : "");
    return name;
  }

  names(least: number, greatest: number, taken: readonly string[] = []): string[] {
    const names: string[] = [];
    this.times(least, greatest, () => names.push(this.name([...taken, ...names])));
    return names;
  }

  text(): string {
    return this.pick(TEXTS);
  }

  texts(least: number, greatest: number): string[] {
    const texts = new Set<string>();
    for (const count = this.int(least, greatest); texts.size < count;) texts.add(this.text());
    return [...texts];
  }
}
