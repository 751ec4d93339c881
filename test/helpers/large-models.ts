export interface Sizes {
  readonly rules: number;
  readonly literals: number;
  readonly variants: number;
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

const FIELDS = [
  "",
  "; readonly value: number",
  "; readonly value: number; readonly urgent: boolean",
];
const VALUES = ["", ", value: n", ", value: n, urgent: n > 0"];

/** The shapes that a rule can have: with a loop, with a branch, with a constant, and bare. */
function ruleBody(i: number, { rules, literals, variants }: Sizes): string {
  const k = (i * 7) % variants;
  const next = `{ ...s, at: ${(i + 1) % rules}, place: "p${(i * 7) % literals}", note: { kind: "k${k}"${VALUES[k % 3]} } }`;
  if (i === 3) return `yield { ...s, at: 4 };`;
  if (i % 3 === 0) return `for (const n of BITS) if (s.at === ${i}) yield ${next};`;
  if (i % 3 === 1)
    return `const n = s.note.kind === "k1" ? s.note.value : 0;
  if (s.at === ${i} && s.place !== "p${(i * 7 + 2) % literals}") yield ${next};`;
  return `const n = 1;
  if (s.at === ${i}) {
    if (!setOf(FIRST).has(s.note)) yield ${next};
    else yield { ...s, at: ${(i + 1) % rules} };
  }`;
}

/** The source of a model with as many rules, string literals and variants as are asked for. */
export function largeModel(sizes: Sizes): string {
  const rules = upTo(sizes.rules);
  return `import { defineModel, eachOf, setOf, type Steps } from "stdform";

type Place = ${upTo(sizes.literals)
    .map((i) => `"p${i}"`)
    .join(" | ")};
type Note = ${upTo(sizes.variants)
    .map((i) => `{ readonly kind: "k${i}"${FIELDS[i % 3]} }`)
    .join(" | ")};

interface State {
  readonly at: number;
  readonly place: Place;
  readonly note: Note;
}

const BITS = setOf(0, 1);
const FIRST: Note = { kind: "k0" };

function* init(): Steps<State> {
  yield { at: 0, place: "p0", note: FIRST };
}

${rules.map((i) => `function* R${i}(s: State): Steps<State> {\n  ${ruleBody(i, sizes)}\n}\n`).join("\n")}
function* Stay(s: State, at: number): Steps<State> {
  if (s.at === at) yield s;
}

function InRange(s: State): boolean {
  return s.at >= 0;
}

export default defineModel<State>({
  name: "Large",
  init,
  rules: { ${rules.map((i) => `R${i}`).join(", ")}, Stay: eachOf(() => BITS, Stay) },
  properties: { InRange },
});
`;
}
