/** The files of one random model as they are written, and the imports between them. */
import type { TextFile } from "../../../src/support/files.js";
import type { Random } from "../random.js";

/** Each imports only those before it. */
const FILES = ["spec", "data", "helpers", "plugin", "barrel", "model"] as const;
export type File = (typeof FILES)[number];

const HEADER = [
  'import { defineModel, eachOf, everyStep, forAll, mapOf, type Property, range, refines, setOf, type Steps } from "stdform";',
  'import type { Check, Params, Rule, State } from "./types.js";',
];

const TYPES = `import type { Steps } from "stdform";
export interface State { readonly x: number; readonly y: number }
export interface Params { readonly n: number }
export type Rule = (s: State, params: Params) => Steps<State>;
export type Check = (s: State, params: Params) => boolean;
`;

export class Project {
  private readonly imports = new Map(FILES.map((file) => [file, [] as string[]]));
  private readonly statements = new Map(FILES.map((file) => [file, [] as string[]]));
  private readonly withDefault = new Set<File>();
  private names = 0;

  /** Unless it `isTricky`, nothing changes a constant or a table behind the model's back. */
  constructor(
    readonly random: Random,
    readonly isTricky: boolean,
  ) {}

  /** A name that no file has yet. */
  name(stem: string): string {
    return `${stem}${++this.names}`;
  }

  add(file: File, ...statements: string[]): void {
    this.statements.get(file)?.push(...statements);
  }

  /** `specifiers` stand between `import` and `from`. Without them the file is only run. */
  import(user: File, home: File, specifiers?: string): void {
    const line = `import ${specifiers ? `${specifiers} from ` : ""}"./${home}.js";`;
    const lines = this.imports.get(user) as string[];
    lines.splice(this.random.int(0, lines.length), 0, line);
  }

  /** An expression in `user` for what `home` exports as `name`. */
  use(name: string, home: File, user: File): string {
    if (home === user) return name;
    const other = this.name("via");
    const imported = (specifiers: string, from: File, expression: string) => (): string => {
      this.import(user, from, specifiers);
      return expression;
    };
    const after = (file: File, statement: string, rest: () => string) => (): string => {
      this.add(file, statement);
      return rest();
    };
    const isNamed = this.imports.get(user)?.some((line) => line.includes(`{ ${name} }`));
    const named = (from: File) => (isNamed ? () => name : imported(`{ ${name} }`, from, name));
    const forms = [
      named(home),
      named(home),
      imported(`{ ${name} as ${other} }`, home, other),
      imported(`* as ${other}`, home, `${other}.${name}`),
    ];
    if (!this.withDefault.has(home))
      forms.push(() => {
        this.withDefault.add(home);
        const line = this.random.pick([`default ${name}`, `{ ${name} as default }`]);
        return after(home, `export ${line};`, imported(other, home, other))();
      });
    const passed = (what: string, rest: () => string) =>
      after("barrel", `export ${what} from "./${home}.js";`, rest);
    if (user === "model")
      forms.push(
        passed("*", named("barrel")),
        passed(`{ ${name} as ${other} }`, imported(`{ ${other} }`, "barrel", other)),
        passed(`* as ${other}`, imported(`{ ${other} }`, "barrel", `${other}.${name}`)),
      );
    return this.random.pick(forms)();
  }

  /** Has Node run `file` as it loads the model, though the model may use nothing of it. */
  reach(file: File): void {
    const mark = this.name("MARK");
    const marked = (): void => this.add(file, `export const ${mark} = 1;`);
    const throughBarrel = (): void => {
      marked();
      this.add("barrel", `export * from "./${file}.js";`, `export const ${mark}x = 1;`);
      this.add("model", `const ${mark}y = ${mark}x;`);
      this.import("model", "barrel", `{ ${mark}x }`);
    };
    if (this.isTricky && this.random.chance(40)) return throughBarrel();
    this.random.pick([
      () => this.import("model", file),
      () => this.import("model", file, "{}"),
      () => this.import("model", file, `* as ${mark}`),
      () => (marked(), this.import("model", file, `{ ${mark} }`)),
      throughBarrel,
    ])();
  }

  files(): TextFile[] {
    const written = FILES.filter((file) => this.statements.get(file)?.length).map((file) => {
      const lines = [HEADER, this.imports.get(file), this.statements.get(file), ""];
      return { path: `${file}.ts`, text: lines.flat().join("\n") };
    });
    return [...written, { path: "types.ts", text: TYPES }];
  }
}

/** What one part of the top level adds to `defineModel`: members of the two object literals. */
export interface Parts {
  readonly rules?: readonly string[];
  readonly properties?: readonly string[];
}

/** Rules or invariants. Each shows a number, which may depend on `s.x`, in the graph or in a verdict. */
export interface Role {
  readonly key: keyof Parts;
  readonly type: "Rule" | "Check";
  showing(number: string): string;
}

export const RULE: Role = {
  key: "rules",
  type: "Rule",
  showing: (number) =>
    `function* (s: State): Steps<State> { yield { x: (s.x + 1) % 3, y: ${number} }; }`,
};

export const CHECK: Role = {
  key: "properties",
  type: "Check",
  showing: (number) => `(s: State): boolean => (${number}) % 7 !== s.y % 7`,
};
