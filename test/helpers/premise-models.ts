import fc from "fast-check";

const NUMBERS = ["s.x", "s.y", "0", "1"];

/** A rule whose few names recur in its loops, constants and guards, so that they often clash. */
function rule(name: string, choices: readonly number[]) {
  let next = 0;
  const pick = <T>(options: readonly T[]) =>
    options[choices[next++ % choices.length] % options.length];
  const numbers = [...NUMBERS];
  const flags = ["true", "false", "s.on"];
  // The calls keep TypeScript from narrowing a repeated test away.
  const atom = (): string =>
    pick([
      () => `equal<number>(${pick(numbers)}, ${pick(numbers)})`,
      () => `equal<number>(${pick(numbers)}, ${pick(numbers)})`,
      () => `${pick(numbers)} ${pick(["<", ">"])} ${pick(numbers)}`,
      () => `s.all.has(${pick(numbers)})`,
      () => `equal<boolean>(${pick(flags)}, ${pick(flags)})`,
      () => pick(flags),
    ])();
  const said: string[] = [];
  const test = (): string => {
    const fresh = pick([atom, atom, atom, () => `${atom()} ${pick(["&&", "||"])} ${atom()}`])();
    const chosen = pick([fresh, fresh, pick([fresh, ...said])]);
    said.push(chosen);
    return pick([chosen, chosen, `!(${chosen})`]);
  };
  const lines = Array.from({ length: pick([1, 2, 3, 4, 5, 6]) }, (_, i) =>
    pick([
      () => `if (${test()}) {`,
      () => `if (${test()}) {`,
      () => `if (${test()}) {`,
      () => (numbers.push(`v${i}`), `for (const v${i} of s.all) {`),
      () => [`{ const v${i}: number = ${pick(numbers)};`, numbers.push(`v${i}`)][0],
      () => [`{ const v${i}: boolean = ${test()};`, flags.push(`v${i}`)][0],
    ])(),
  );
  const step = () => `yield { ...s, ${pick(["x", "y"])}: ${pick(numbers)}, on: ${pick(flags)} };`;
  const last = pick([step, step, step, () => `if (${test()}) ${step()} else ${step()}`])();
  return `function* ${name}(s: State): Steps<State> {\n${lines.join("\n")}\n${last}\n${"}".repeat(lines.length)}}`;
}

/** The source of a model with `count` random rules, whose premises repeat and contradict. */
export function premiseModel(seed: number, count: number) {
  const choices = fc.array(fc.noBias(fc.nat(5039)), { minLength: 200, maxLength: 200 });
  const rules = fc.sample(choices, { seed, numRuns: count }).map((c, i) => rule(`R${i}`, c));
  return `import { defineModel, equal, type SetOf, setOf, type Steps } from "stdform";
interface State { readonly x: number; readonly y: number; readonly on: boolean; readonly all: SetOf<number> }
function* init(): Steps<State> {
  for (const all of setOf(0, 1, 2).subsets()) yield { x: 0, y: 2, on: false, all };
}
${rules.join("\n")}
export default defineModel<State>({
  name: "Premises${seed}",
  init,
  rules: { ${rules.map((_, i) => `R${i}`).join(", ")} },
});
`;
}
