/**
 * Writes the imports of a generated file of lemmas, so that it can use the model's types and
 * helpers. Values of the model's own file are copied, since that file will import the lemmas.
 */
import path from "node:path";
import type { TopLevelDeclaration, Declarations, Import } from "./ir/declarations.js";
import type { FunctionDef, ModelIR } from "./ir/model.js";

export interface Needs {
  /** The functions to import from "stdform". */
  readonly runtime: readonly string[];
  /** The model's functions that are called, by their names in the IR. */
  readonly callees: readonly string[];
  /** Whether the file mentions the type of the parameters. */
  readonly parameters: boolean;
  readonly history?: boolean;
}

const RUNTIME_TYPES = ["MapOf", "SetOf"];

/** The module specifier by which `importer` imports the file `target`. */
export function specifierOf(importer: string, target: string): string {
  const relative = path.relative(path.dirname(importer), target).split(path.sep).join("/");
  return (relative.startsWith("../") ? relative : `./${relative}`).replace(/ts$/, "js");
}

/** The import declarations of `file`, sorted. */
export function importLines(imports: readonly Import[], file: string): string[] {
  const sources = [...new Set(imports.map(({ from }) => from))].sort(
    (a, b) => Number(b === "stdform") - Number(a === "stdform"),
  );
  return sources.flatMap((from) => {
    const own = imports
      .filter((one) => one.from === from)
      .sort((a, b) => (a.local.toLowerCase() < b.local.toLowerCase() ? -1 : 1));
    const tail = `from ${JSON.stringify(from === "stdform" ? from : specifierOf(file, from))};`;
    const named = own.filter(({ name }) => name !== "*");
    const onlyTypes = named.every(({ isType }) => isType);
    const items = named.map(
      ({ name, local, isType }) =>
        `${isType && !onlyTypes ? "type " : ""}${name === local ? name : `${name} as ${local}`}`,
    );
    return [
      ...own.filter(({ name }) => name === "*").map(({ local }) => `import * as ${local} ${tail}`),
      ...(items.length > 0
        ? [`import ${onlyTypes ? "type " : ""}{ ${items.join(", ")} } ${tail}`]
        : []),
    ];
  });
}

export class ImportEmitter {
  readonly state: string;
  readonly parameters: string;
  readonly history: string;

  constructor(
    private readonly declarations: Declarations,
    readonly ir: ModelIR,
  ) {
    this.state = declarations.state;
    this.parameters = declarations.parameters;
    this.history = declarations.history;
  }

  declares(name: string): boolean {
    const { all, imports } = this.declarations;
    return (
      all.some(({ names }) => names.includes(name)) || imports.some(({ local }) => local === name)
    );
  }

  /** How a lemma calls a function; null if its name is unbound or means something else there. */
  written(callee: string): FunctionDef["written"] | null {
    const { written, span } = this.ir.functions.find(({ name }) => name === callee) ?? {};
    const source = written && this.sourceOf(written.name);
    if (!source || ["s", "params", "lemmas"].includes(written.name)) return null;
    const isThat =
      "from" in source
        ? source.from === span?.file && source.name === written.name
        : source.file === span?.file;
    return isThat ? written : null;
  }

  /** The imports and copies that `file` must start with. */
  prelude(file: string, { runtime, callees, parameters, history }: Needs): string {
    const types =
      `${this.state} ${parameters ? this.parameters : ""} ${history ? this.history : ""}`.replace(
        /"[^"]*"|[\p{ID_Continue}$]+(?=:)/gu,
        "",
      );
    const names = new Set([
      ...(types.match(/[\p{ID_Continue}$]+/gu) ?? []),
      ...callees.flatMap((callee) => this.written(callee)?.name ?? []),
    ]);
    const imports = new Map(
      runtime.map((name) => [name, { from: "stdform", name, local: name, isType: false }]),
    );
    const copies = new Set<TopLevelDeclaration>();
    for (const name of names) {
      const source = this.sourceOf(name);
      if (source && "from" in source) imports.set(name, source);
      else if (source)
        for (const one of this.own(name)) {
          copies.add(one);
          for (const needed of one.needs) names.add(needed);
        }
    }
    const copied = this.declarations.all.filter((one) => copies.has(one)).map(({ text }) => text);
    return [importLines([...imports.values()], file).join("\n"), ...copied].join("\n\n");
  }

  private own(name: string): TopLevelDeclaration[] {
    const { all, entry } = this.declarations;
    return all.filter(({ file, names }) => file === entry && names.includes(name));
  }

  private sourceOf(name: string): TopLevelDeclaration | Import | undefined {
    const { all, imports } = this.declarations;
    const imported = ({ file, isType }: TopLevelDeclaration): Import => ({
      from: file,
      name,
      local: name,
      isType,
    });
    const own = this.own(name);
    if (own.length > 0)
      return own.every(({ isType, isExported }) => isType && isExported)
        ? imported(own[0])
        : own[0];
    const elsewhere = all.find(({ names, isExported }) => isExported && names.includes(name));
    const builtIn = RUNTIME_TYPES.includes(name)
      ? { from: "stdform", name, local: name, isType: true }
      : undefined;
    return (
      imports.find(({ local }) => local === name) ?? (elsewhere ? imported(elsewhere) : builtIn)
    );
  }
}
