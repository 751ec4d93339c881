/** Random expressions with changes inside them, whose value depends on the order of evaluation. */
import type { Place } from "./expressions.js";
import { RISKY } from "./imperative.js";
import type { Random } from "./random.js";
import { arrayType, INT } from "./types.js";

/** Uses the variables that `withEffects` declares. */
class Effects {
  /** `isRisky` allows objects that two names may reach, which the compiler may refuse. */
  constructor(
    private readonly random: Random,
    private readonly isRisky: boolean,
  ) {}

  int(depth: number): string {
    const { random } = this;
    const name = random.pick(["i$", "j$"]);
    if (depth <= 0)
      return random.pick([
        name,
        `(${name})`,
        `${name}++`,
        `--${name}`,
        "xs$.length",
        "1",
        "0",
        "2",
      ]);
    const int = () => `(${this.int(depth - random.int(1, 2))})`;
    const slot = () => `Math.abs(${int()}) % 2`;
    const cell = () => random.pick([name, `pair$[${slot()}]`, `cells$[${slot()}].n`]);
    const few = () => random.pick(["[1, 0, 2]", "xs$.slice(0, 2)"]);
    const forms = [
      () => `${int()} ${random.pick(["+", "-", "&&", "||"])} ${int()}`,
      () => `${int()} ${random.pick(["+", "-", "&&", "||"])} ${int()}`,
      () => `${this.test(depth - 1)} ? ${int()} : ${int()}`,
      () => `${name} ${random.pick(["=", "+=", "-=", "||="])} ${int()}`,
      () => `pair$[${slot()}] ${random.pick(["=", "+="])} ${int()}`,
      () => `${cell()}${random.pick(["++", "--"])}`,
      cell,
      () => `${name}++, ${int()}`,
      () => `xs$.${random.pick(["push", "unshift"])}(${random.times(1, 2, int).join(", ")})`,
      () => `xs$.${random.pick(["pop", "shift"])}() ?? ${int()}`,
      () => `xs$[${slot()}] ?? ${int()}`,
      () => `xs$.concat(${int()}).length`,
      () => `digest([...xs$, ${int()}, ...pair$])`,
      () => `Math.max(${int()}, ${int()})`,
      () => `bump$(${int()}, ${int()})`,
      () => `(lists$[${slot()}] ??= []).push(${int()})`,
      () => `lists$[${random.int(0, 1)}]?.${random.pick(["pop()", `push(${name}++)`])} ?? ${int()}`,
      () => `{ a: ${int()}, b: ${int()} }.${random.pick(["a", "b"])}`,
      () => `digest(${few()}.map((x$, k$) => x$ + k$ + ${int()}))`,
      () => `digest(${few()}.filter((x$) => x$ < ${int()}))`,
      () => `${few()}.findIndex((x$) => x$ === ${int()})`,
      () => `${few()}.reduce((all$, x$) => all$ - x$ + ${int()}, 0)`,
      () => `Number(${few()}.${random.pick(["some", "every"])}((x$) => x$ > ${int()}))`,
    ];
    const object = () => random.pick(["xs$", "pair$", `(${this.test(0)} ? xs$ : pair$)`]);
    const risky = [
      () => `digest([${object()}, [${int()}], ${object()}].flat())`,
      () => `digest([{ a: ${object()} }, { a: [${int()}] }][0].a)`,
      () => `${object()}.concat(${int()}, ${object()}).length`,
      () => `[...cells$, { n: ${int()} }][${random.int(0, 1)}].n`,
      () => `digest((${this.test(0)} ? (${name}++, xs$) : pair$).concat(${int()}))`,
      () => `(lists$[${slot()}] ?? (${name}++, xs$)).concat(${int()}).length`,
      () => `cells$.reverse().length`,
      () => `(xs$ = [${int()}]).length`,
      () => `digest(${object()}.map((x$) => x$ + ${int()}))`,
      () => `cells$.find((x$) => x$.n > ${int()})?.n ?? ${int()}`,
    ];
    return random.pick(this.isRisky && random.chance(40) ? risky : forms)();
  }

  test(depth: number): string {
    const { random } = this;
    if (depth <= 0 || random.chance(50))
      return `(${this.int(depth)}) ${random.pick(["<", ">="])} (${this.int(depth - 1)})`;
    return `(${this.test(depth - 1)} ${random.pick(["&&", "||"])} ${this.test(depth - 1)})`;
  }
}

/** A number that depends on such an expression, and on all that it has changed. */
export function withEffects(place: Place): string {
  const { random } = place;
  const outer = place.at(0);
  const isRisky = random.chance(40);
  const effects = new Effects(random, isRisky);
  const statements = [
    `let i$: number = ${outer.small()}, j$: number = 1, xs$: number[] = [...${outer.typed(arrayType(INT))}];`,
    "const pair$: number[] = [3, 4], cells$ = [{ n: 0 }, { n: 5 }], lists$: Record<number, number[]> = { 0: [1] };",
    "const bump$ = (a: number, b: number): number => (j$ += a) - b;",
    `const n$ = (${effects.int(random.int(2, 3))});`,
    "return digest([n$, i$, j$, ...xs$, ...pair$, cells$[0].n, cells$[1].n, ...(lists$[0] ?? [])]);",
  ];
  return `((): number => { ${isRisky ? RISKY : ""} ${statements.join(" ")} })()`;
}
