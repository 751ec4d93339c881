/** A constant that the model reads, and what else happens to it as the files load. */
import { bystander, unrelated } from "./bystanders.js";
import { CHECK, type File, type Parts, type Project, RULE } from "./project.js";

/** In each text, `@` stands for the constant. */
interface Shape {
  readonly type: string;
  readonly values: readonly string[];
  /** Numbers that depend on all of its contents. They may read the state `s`. */
  readonly reads: readonly string[];
  readonly changes: readonly string[];
  /** Expressions that leave it as it is. */
  readonly looks: readonly string[];
}

const digest = (array: string): string => `${array}.reduce((a, b) => (3 * a + b) % 97, 1)`;

const SHAPES: readonly Shape[] = [
  {
    type: "number[]",
    values: [
      "[3, 1, 2]",
      "[3, 1, 2]",
      "Array.from({ length: 3 }, (_, i) => 3 - i)",
      "[1, 2, 1, 0].filter((n, i) => n !== i)",
      "[...range(1, 3).sorted()].reverse()",
      "((): number[] => { const all: number[] = []; for (let i = 0; i < 3; i++) all.unshift(i); return all; })()",
    ],
    reads: [digest("@"), "(@[s.x] ?? 9) + 10 * @.length"],
    changes: ["@.push(4)", "@.sort()", "@.reverse()", "@[0] = 5", "@.length = 1", "@.splice(1, 1)"],
    looks: ["@.length", "@.join()", "@.includes(1)", "[...@].sort()", "@.slice().push(4)"],
  },
  {
    type: "{ low: number; high: number; extra?: number }",
    values: ["{ low: 1, high: 4 }", "{ ...{ low: 0, high: 2, extra: 3 }, low: 2 }"],
    reads: ["@.low + 3 * @.high + (@.extra ?? s.x)"],
    changes: [
      "@.low++",
      "@.extra ??= 7",
      "delete @.extra",
      "Object.assign(@, { high: 9 })",
      'Reflect.set(@, "low", 5)',
      'Object.defineProperty(@, "low", { value: 6 })',
      "[@.low, @.high] = [@.high, @.low + 1]",
    ],
    looks: ["@.low", "JSON.stringify(@)", "Object.keys(@)", "Object.assign({ ...@ }, { low: 9 })"],
  },
  {
    type: "{ name: string; ids: number[] }[]",
    values: [
      '[{ name: "a", ids: [1] }, { name: "b", ids: [2, 3] }]',
      '["a", "b"].map((name, i) => ({ name, ids: [i] }))',
    ],
    reads: [digest("@.flatMap((one) => one.ids)")],
    changes: [
      "@[0].ids.push(4)",
      "[...@][1].ids.pop()",
      "@.slice()[0].ids = [7]",
      "@.forEach(({ ids }) => ids.push(1))",
      "@.find((one) => one.ids.length > 0)!.ids.fill(8)",
      "Object.values(@)[0].ids.unshift(2)",
    ],
    looks: ["@[0].name", "@.map((one) => one.name).sort()", "structuredClone(@)[0].ids.push(4)"],
  },
  {
    type: "Record<number, number>",
    values: ["{ 0: 4, 2: 1 }", "Object.fromEntries([0, 2].map((n) => [n, n + 3]))"],
    reads: ["@[s.x] ?? 9"],
    changes: ["@[1] = 5", "delete @[0]", "@[2] += 2"],
    looks: ["@[0]", "Object.values(@).pop()", "1 in @"],
  },
  {
    type: "Set<number>",
    values: ["new Set([0, 2])", "new Set<number>([0, 0, 2].map((n) => n))"],
    reads: ["Number(@.has(s.x)) + 2 * @.size"],
    changes: ["@.add(1)", "@.delete(0)", "@.clear()"],
    looks: ["@.has(1)", "@.size", "new Set(@).add(1)"],
  },
  {
    type: "Map<number, number>",
    values: ["new Map([[0, 4], [2, 1]])"],
    reads: ["(@.get(s.x) ?? 9) + 10 * @.size"],
    changes: ["@.set(1, 5)", "@.set(0, 5)", "@.delete(2)"],
    looks: ["@.get(0)", "[...@.keys()].pop()", "new Map(@).set(1, 5)"],
  },
];

const on = (text: string, target: string): string => text.replaceAll("@", target);

/** Declares `name` in `home`. It may be changed before it gets that name, or while it has two. */
function declare(project: Project, shape: Shape, name: string, home: File): void {
  const { random } = project;
  const [value, other] = [random.pick(shape.values), project.name("first")];
  const change = on(random.pick(shape.changes), "it");
  const head = `export const ${name}: ${shape.type}`;
  const forms = [
    `${head} = ${value};`,
    `${head} = ${value};`,
    `${head} = ${value};`,
    `const ${name}: ${shape.type} = ${value}; export { ${name} };`,
    `const ${other}: ${shape.type} = ${value}; ${head} = ${other};`,
    `function ${other}(): ${shape.type} { const it: ${shape.type} = ${value}; ${change}; return it; } ${head} = ${other}();`,
  ];
  const changing = `const ${other}: ${shape.type} = ${value};`;
  if (project.isTricky)
    forms.push(
      `${changing} ${head} = ${other}; ${on(random.pick(shape.changes), other)};`,
      `${changing} ${head} = ((it: ${shape.type}) => { ${change}; return it; })(${other});`,
      `export let ${name}: ${shape.type} = ${value}; ${name} = ${random.pick(shape.values)};`,
    );
  project.add(home, random.pick(forms));
}

export function constantInUse(project: Project): Parts {
  const { random } = project;
  const shape = random.pick(SHAPES);
  const name = project.name("TABLE");
  const home = random.pick<File>(["data", "data", "data", "model"]);
  declare(project, shape, name, home);

  // A number that is taken from it as the files load sees only the changes so far.
  const taken = project.name("TAKEN");
  const takes = random.chance(25);
  const read = random.pick(shape.reads);
  if (takes) project.add(home, `export const ${taken} = ${on(read, name).replace("s.x", "1")};`);

  random.times(project.isTricky ? 1 : 0, 1, () => {
    if (!project.isTricky && (home === "model" || random.chance(40))) return;
    const file = home === "model" ? home : random.pick<File>([home, home, "plugin", "model"]);
    const act = random.pick(project.isTricky && random.chance(85) ? shape.changes : shape.looks);
    const target = project.use(name, home, file);
    project.add(
      file,
      bystander(project, file, target, shape.type, (it) => on(act, it)),
    );
    if (file === "plugin") project.reach(file);
  });
  if (home !== "model" && random.chance(40)) project.add(home, unrelated(project));

  const reader = home === "model" ? home : random.pick<File>([home, "helpers", "model", "model"]);
  let number = on(read, project.use(name, home, reader));
  if (reader !== "model") {
    const helper = project.name("read");
    project.add(reader, `export const ${helper} = (s: State): number => ${number};`);
    number = `${project.use(helper, reader, "model")}(s)`;
  }
  if (takes) number = `(${number}) + ${project.use(taken, home, "model")}`;
  const role = random.chance(70) ? RULE : CHECK;
  return { [role.key]: [`${project.name("Read")}: ${role.showing(number)}`] };
}
