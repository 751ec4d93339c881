/** A function that makes rules or properties, and some calls of it. */
import { CHECK, type File, type Parts, type Project, RULE } from "./project.js";

/** A number that is worked out as the files load. */
export function amount(project: Project): string {
  const { random } = project;
  const digit = (): number => random.int(0, 5);
  const constant = (value: string): string => {
    const [name, home] = [project.name("K"), random.pick<File>(["data", "model"])];
    project.add(home, `export const ${name} = ${value};`);
    return project.use(name, home, "model");
  };
  if (random.chance(60)) return String(digit());
  return random.pick([
    () => constant(String(digit())),
    () => constant(`${digit()} * 2 - ${digit()} % 3`),
    () => `${constant(`{ size: ${digit()} }`)}.size`,
    () => `${constant(`[${digit()}, ${digit()}] as const`)}[1]`,
    () => `((${digit()} % 2) ${random.pick(["||", "&&"])} ${digit()})`,
    () => `([1, 2].includes(1${random.pick(["", "", ", 1"])}) ? 6 : 7)`,
    () => `[4, 5, 6].slice(${random.int(-2, 2)}).length`,
    () => `Math.max(${digit()}, ${digit()})`,
  ])();
}

/** A number, or one of the ways in which an argument comes to be undefined. */
function optional(project: Project): string {
  const { random } = project;
  const declared = (type: string, value: string, rest: string) => (): string => {
    const name = project.name("OPTIONS");
    project.add("model", `const ${name}: ${type} = ${value};`);
    return name + rest;
  };
  if (random.chance(40)) return amount(project);
  return random.pick([
    () => "undefined",
    declared("{ by?: number }", random.pick(["{}", "{}", "{ by: 0 }", "{ by: undefined }"]), ".by"),
    declared("number | undefined", "undefined", ""),
    declared("Record<string, number | undefined>", "{ a: 1 }", '["b"]'),
    declared("readonly number[]", "[1]", ".at(3)"),
    declared("readonly number[]", "[1]", ".find((n) => n > 1)"),
    () => `(${amount(project)} > 9 ? 1 : undefined)`,
  ])();
}

interface Signature {
  readonly parameters: string;
  /** A number that shows them all. */
  readonly shown: string;
  arguments(): string;
}

function signatures(project: Project): Signature[] {
  const { random } = project;
  const [one, maybe] = [() => amount(project), () => optional(project)];
  const some = (most: number, make: () => string): string => random.times(0, most, make).join(", ");
  const fields = (): string =>
    `{ ${["a", "b"].flatMap((name) => (random.chance(60) ? `${name}: ${maybe()}` : [])).join(", ")} }`;
  const pair = "a + 10 * b";
  return [
    { parameters: "a: number", shown: "a", arguments: one },
    { parameters: "a: number = 8", shown: "a", arguments: () => some(1, maybe) },
    { parameters: "a: number = 8", shown: "a", arguments: maybe },
    { parameters: "a?: number", shown: "(a ?? 9)", arguments: () => some(1, maybe) },
    {
      parameters: "a: number = 8, b: number = a + 1",
      shown: pair,
      arguments: () => some(2, maybe),
    },
    {
      parameters: "a: number | null = 8",
      shown: "(a ?? 9)",
      arguments: () => (random.chance(40) ? "null" : maybe()),
    },
    {
      parameters: "a: number, b: number",
      shown: pair,
      arguments: () => random.pick([`${one()}, 2`, `...([${one()}, 3] as const)`]),
    },
    {
      parameters: "a: number, ...rest: number[]",
      shown: "rest.reduce((all, n) => 2 * all + n, a)",
      arguments: () => `${one()}, ${random.chance(30) ? "...[1, 2]" : some(2, one)}`,
    },
    {
      parameters: "{ a = 8, b = a }: { a?: number; b?: number } = { b: 7 }",
      shown: pair,
      arguments: () => random.pick(["", "undefined", fields(), fields()]),
    },
    {
      parameters: "{ a: first = 8, ...rest }: { a?: number; b?: number }",
      shown: "first + 10 * (rest.b ?? 9)",
      arguments: fields,
    },
    {
      parameters: "[a = 8, b = 9]: readonly (number | undefined)[]",
      shown: pair,
      arguments: () => `[${some(3, maybe)}]`,
    },
    {
      parameters: "f: (n: number) => number = (n) => n + 8",
      shown: "f(2)",
      arguments: () => random.pick(["", "undefined", `(n) => n * ${one()}`]),
    },
  ];
}

export function factoryInUse(project: Project): Parts {
  const { random } = project;
  const role = random.chance(65) ? RULE : CHECK;
  const signature = random.pick(signatures(project));
  const { parameters, shown } = signature;
  const name = project.name("make");
  const [made, type] = [role.showing(`${shown} + s.x`), role.type];
  const later = role.showing("k + s.x");
  /** The declaration, and what stands between its name and the arguments. */
  const forms = [
    [`const ${name} = (${parameters}) => ${made};`, ""],
    [`const ${name} = (${parameters}): ${type} => ${made};`, ""],
    [`function ${name}(${parameters}): ${type} { return ${made}; }`, ""],
    [`function ${name}(${parameters}): ${type} { const k = ${shown}; return ${later}; }`, ""],
    [
      `function ${name}(${parameters}): ${type} { if (${shown} > 7) return ${role.showing("s.x")}; return ${made}; }`,
      "",
    ],
    [
      `const ${name} = (c = 2) => (${parameters}) => ${role.showing(`c * (${shown})`)};`,
      random.pick(["()", "(3)"]),
    ],
    [`const ${name} = { of(${parameters}): ${type} { return ${made}; } };`, ".of"],
  ];
  if (project.isTricky)
    forms.push(
      [
        `function ${name}(${parameters}): ${type} { let k = ${shown}; const made = ${later}; k += 1; return made; }`,
        "",
      ],
      [
        `function ${name}(${parameters}): ${type} { const all = [${shown}]; const made = ${role.showing("all.length + all[0]")}; all.push(1); return made; }`,
        "",
      ],
      [
        `const ${name} = (() => { let calls = 0; return (${parameters}): ${type} => { const k = ${shown} + calls++; return ${later}; }; })();`,
        "",
      ],
      [`class ${name} { static of(${parameters}): ${type} { return ${made}; } }`, ".of"],
      [
        `const ${name} = new (class { constructor(private c: number) {} of(${parameters}): ${type} { const k = this.c + ${shown}; return ${later}; } })(2);`,
        ".of",
      ],
    );
  const [declaration, access] = random.pick(forms);
  const home = random.pick<File>(["helpers", "model"]);
  project.add(home, `export ${declaration}`);
  const callee = project.use(name, home, "model") + access;
  const members = random.times(1, 2, () => {
    const [key, call] = [project.name("Made"), `${callee}(${signature.arguments()})`];
    if (random.chance(70)) return `${key}: ${call}`;
    project.add("model", `const ${key} = ${call};`);
    return key;
  });
  return { [role.key]: members };
}

/** Rules and properties over a domain, and properties of steps. */
export function quantified(project: Project): Parts {
  const { random } = project;
  const [name, bound] = [project.name("Each"), amount(project)];
  const domain = random.pick([
    `() => [1, ${bound}]`,
    `({ n }: Params) => range(${bound} - 1, n)`,
    `(params: Params) => setOf(params.n, ${bound})`,
  ]);
  const helper = project.name("make");
  const declared = (made: string): string => {
    project.add("model", `const ${helper} = (by: number = 2) => ${made};`);
    return `${name}: ${helper}(${random.pick([() => "", () => optional(project)])()})`;
  };
  const rule = `function* (s: State, k: number): Steps<State> { yield { x: s.x, y: k * by }; }`;
  return random.pick<() => Parts>([
    () => ({ rules: [declared(`eachOf(${domain}, ${rule})`)] }),
    () => ({
      properties: [
        declared(`forAll<State, Params, number>(${domain}, (k) => ${CHECK.showing("k * by")})`),
      ],
    }),
    () => ({
      properties: [declared("everyStep<State, Params>((s, t) => t.y % 7 !== (s.x + by) % 7)")],
    }),
  ])();
}
