/** Small random models whose verdicts turn on fairness, and on the other kinds of property. */
import { Random } from "./random.js";

const IMPORTS = `import { alwaysEventually, defineModel, eachOf, eventually, eventuallyAlways, everyStep, forAll,
  leadsTo, range, refines, setOf, sometimes, type Steps } from "stdform";`;

/** Each with the type of its values, and the way from one of them to a number. */
const DOMAINS = [
  { text: "({ n }: Params) => range(1, n)", type: "number", number: "p" },
  { text: "() => [0, 2]", type: "number", number: "p" },
  { text: '() => setOf("x", "y z")', type: "string", number: '(p === "x" ? 0 : 1)' },
  { text: "() => [{ at: 1 }, { at: 2 }]", type: "{ readonly at: number }", number: "p.at" },
];

class Writer {
  readonly rules: string[] = [];

  constructor(private readonly random: Random) {}

  private number(argument?: string): string {
    return argument && this.random.chance(60) ? argument : String(this.random.int(0, 2));
  }

  test(argument?: string, state = "s"): string {
    const { random } = this;
    const one = () =>
      `${state}.${random.pick(["a", "b"])} % 3 ${random.pick(["===", "!==", "!==", "<=", ">="])} ${this.number(argument)}`;
    return random.chance(70) ? one() : `(${one()} ${random.pick(["&&", "||"])} ${one()})`;
  }

  private step(argument?: string): string {
    const { random } = this;
    const [field, other] = random.pick([
      ["a", "b"],
      ["b", "a"],
    ]);
    const next = `(s.${field} + 1) % 3`;
    const value = random.pick([this.number(argument), next, next, `s.${other}`, `2 - s.${field}`]);
    const guard = random.chance(75) ? `if (${this.test(argument)}) ` : "";
    return `${guard}yield { ...s, ${field}: ${value} };`;
  }

  rule(name: string): string {
    const { random } = this;
    this.rules.push(name);
    const domain = random.chance(50) ? random.pick(DOMAINS) : null;
    const body = random
      .times(1, random.chance(70) ? 1 : 2, () => this.step(domain?.number))
      .join(" ");
    return domain
      ? `${name}: eachOf(${domain.text}, function* (s: State, p: ${domain.type}): Steps<State> { ${body} })`
      : `*${name}(s) { ${body} }`;
  }

  private fairness(): string {
    const kinds = this.rules.map(() => this.random.pick(["", "fair", "fair", "strong", "strong"]));
    const { random, rules } = this;
    const named = (kind: string) => {
      const own = rules.filter((_, i) => kinds[i] === kind);
      if (own.length === 0 || random.chance(60)) return JSON.stringify(own);
      // A group may share a rule with another unit.
      const size = random.int(1, own.length);
      const group = [...own.slice(0, size), ...random.times(0, 1, () => random.pick(rules))];
      return JSON.stringify([group, ...own.slice(size)]);
    };
    return `{ fair: ${named("fair")}, strong: ${named("strong")} }`;
  }

  private perhapsForAll(property: (argument?: string) => string): string {
    if (this.random.chance(70)) return property();
    const domain = this.random.pick(DOMAINS);
    return `forAll(${domain.text}, (p) => ${property(domain.number)})`;
  }

  temporal(): string {
    const kind = this.random.pick([
      "eventually",
      "leadsTo",
      "leadsTo",
      "alwaysEventually",
      "eventuallyAlways",
    ]);
    return this.perhapsForAll((argument) => {
      const tests = kind === "leadsTo" ? [0, 1] : [0];
      return `${kind}(${tests.map(() => `(s) => ${this.test(argument)}`).join(", ")}, ${this.fairness()})`;
    });
  }

  refinement(isFair: boolean): string {
    const { random } = this;
    return this.perhapsForAll((argument) => {
      // Every step of a bit is one of Other's, so then only fairness decides.
      const bit = `${this.test(argument)} ? 1 : 0`;
      const image = random.chance(isFair ? 85 : 33) ? bit : random.pick(["s.a", "s.b"]);
      const units = ["Up", "Reset", "Put", ["Put"], ["Up", "Reset"], "Toggle", ["Toggle"]];
      const some = (least: number) =>
        JSON.stringify(random.times(least, 1, () => random.pick(units)));
      const implies = random.pick([`fair: ${some(1)}`, `fair: ${some(0)}, strong: ${some(1)}`]);
      const more = isFair ? `, ${this.fairness().slice(2, -2)}, implies: { ${implies} }` : "";
      return `refines(Other, { state: (s: State) => ({ a: ${image} })${more} })`;
    });
  }

  other(): string {
    const { random } = this;
    if (random.chance(33)) return this.refinement(false);
    return this.perhapsForAll((p) =>
      random.chance(50)
        ? `sometimes((s) => ${this.test(p)} && ${this.test(p)})`
        : `everyStep((s, t) => ${this.test(p)} || ${this.test(p, "t")})`,
    );
  }
}

/** The model that some of them claim to refine, as other.ts beside them. */
export const REFINED = `${IMPORTS}
export default defineModel<{ readonly a: number }>({
  name: "Other",
  *init() { yield { a: 0 }; yield { a: 1 }; },
  rules: {
    *Up(s) { yield { a: s.a + 1 }; },
    *Reset() { yield { a: 0 }; },
    Put: eachOf(() => [0, 1], function* (_, a: number) { if (a < 2) yield { a }; }),
    Toggle: eachOf(() => [0, 1], function* (s, from: number) { if (s.a === from) yield { a: 1 - from }; }),
  },
});
`;

/** It has the property Live, which has fairness, and now and then one of another kind, Also. */
export function temporalModel(seed: number): string {
  const random = new Random(seed);
  const writer = new Writer(random);
  const rules = random.times(2, 4, (i) => writer.rule(`R${i}`));
  const starts = random.times(
    1,
    2,
    () => `yield { a: ${random.int(0, 2)}, b: ${random.int(0, 2)} };`,
  );
  const also = random.chance(20) ? `, Also: ${writer.other()}` : "";
  const live = random.chance(25) ? writer.refinement(true) : writer.temporal();
  return `${IMPORTS}
${(live + also).includes("refines") ? 'import Other from "./other.js";' : ""}
interface State { readonly a: number; readonly b: number }
interface Params { readonly n: number }
export default defineModel<State, Params>({
  name: "Temporal${seed}",
  parameters: { n: 2 },
  *init() { ${starts.join(" ")} },
  rules: {
    ${rules.join(",\n    ")},
  },
  properties: { Live: ${live}${also} },
});
`;
}
