/** Another model, and a claim that this one refines it under a mapping of states and parameters. */
import { amount } from "./factories.js";
import type { Parts, Project } from "./project.js";

/** Which steps of `x` it allows depends on its parameter. */
const spec = (name: string): string =>
  `export default defineModel<State, Params>({ name: "${name}", parameters: { n: 1 },
  *init() { yield { x: 0, y: 0 }; },
  rules: { *Up(s, { n }) { if (s.x < n) yield { ...s, x: s.x + 1 }; }, *Back(s, { n }) { if (s.x === n) yield { ...s, x: 0 }; } } });`;

function parameterMapping(project: Project): string {
  const { random } = project;
  const k = (): string => amount(project);
  const named = (declaration: (name: string) => string, call = ""): string => {
    const name = project.name("mapping");
    project.add("model", declaration(name));
    return name + call;
  };
  return random.pick([
    () => "(params) => params",
    () => "({ n }) => ({ n })",
    () => `() => ({ n: ${k()} })`,
    () => `({ n }) => ({ n: n - ${random.int(0, 2)} })`,
    () => `(params) => ({ ...params, n: ${k()} })`,
    () => `() => { const n = ${k()}; return { n }; }`,
    () => "(params) => { const n = params.n - 1; return { n }; }",
    () => "({ n: given }) => { const n = given + 1; return { n }; }",
    () => "({ n }) => { if (n > 1) return { n: 1 }; return { n }; }",
    () => "({ n }) => { n -= 1; return { n }; }",
    () => "(params) => [{ n: 1 }].map((params) => params)[0]",
    () => named((name) => `function ${name}({ n }: Params): Params { return { n: n % 2 }; }`),
    () => `() => ${named((name) => `const ${name}: Params = { n: ${k()} };`)}`,
    () =>
      named(
        (name) => `const ${name} = (n = 1) => (): Params => ({ n });`,
        random.pick(["()", "(3)"]),
      ),
  ])();
}

const STATE_MAPPINGS = [
  "(s) => s",
  "(s) => ({ x: s.x, y: 0 })",
  "(s) => ({ ...s, y: 0 })",
  "({ x }) => ({ x, y: 0 })",
  "({ x: y, y: x }) => ({ x, y })",
  "(s) => { const x = s.x % 2; const y = 0; return { x, y }; }",
  "(given) => { const s = { x: 2 * given.x % 3, y: 0 }; return s; }",
  "(s, { n }) => ({ x: Math.min(s.x, n - 1), y: 0 })",
];

export function refinement(project: Project): Parts {
  const { random } = project;
  project.add("spec", spec(project.name("Spec")));
  const name = project.name("Other");
  project.import("model", "spec", name);
  const members = random.times(1, 2, () => {
    const mapping = [`state: ${random.pick(STATE_MAPPINGS)}`];
    if (random.chance(85)) mapping.push(`parameters: ${parameterMapping(project)}`);
    return `${project.name("Refines")}: refines(${name}, { ${mapping.join(", ")} })`;
  });
  return { properties: members };
}
