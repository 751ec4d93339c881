/**
 * A model may import a few functions from a file that is also part of a server. Only those, and
 * what they need or what may change them, are run and compiled.
 */
import type { ts as TypeScript } from "ts-morph";
import { readCached, writeCached } from "../../../../support/cache.js";
import { ModelError } from "../../../../support/errors.js";
import {
  closureKey,
  importClosure,
  isRelative,
  resolveImport,
} from "../../../../support/imports.js";
import { displayPath } from "../../../../support/paths.js";
import type { Stretch } from "../../../../support/reading.js";
import { readSource } from "../../../../support/source.js";
import { typeScript } from "../../../../support/typescript/load.js";
import { statementsToRun } from "./side-effects.js";
import { ALL, type ModuleParts, type Part, partsOf } from "./module-items.js";
import { Project } from "./references.js";

/** For each file that the model needs, the stretches of it that the model does not. */
export type Unused = ReadonlyMap<string, readonly Stretch[]>;

/** What it takes to run the files as Node would. */
export interface Order {
  /** For each file that Node would load, those that it imports. */
  readonly imports: ReadonlyMap<string, readonly string[]>;
  /** The files with a statement that is run because it may change what the model uses. */
  readonly withEffects: readonly string[];
}

type PartsInUse = Order & { readonly unused: Unused };

class Search {
  private readonly imports = new Map<string, string[]>();
  private readonly withEffects = new Set<string>();
  private readonly modules = new Map<string, ModuleParts>();
  private readonly wanted = new Map<string, Set<string>>();
  private readonly kept = new Set<Part>();

  constructor(roots: readonly string[]) {
    for (const root of roots) {
      this.want(root, ALL);
      for (const part of this.module(root).parts) this.keep(root, part);
    }
    const loaded = new Set(roots);
    for (const file of loaded) {
      const parts = this.module(file).parts.filter(({ statement }) => !isTypeOnly(statement));
      const targets = parts.flatMap((part) => this.targetOf(file, part) ?? []);
      this.imports.set(file, [...new Set(targets)]);
      for (const target of targets) loaded.add(target);
    }
    this.keepEffects(roots);
  }

  result(): PartsInUse {
    const ofFile = (file: string): Stretch[] => {
      const { parts } = this.module(file);
      const needed = new Set(
        parts.filter((part) => this.kept.has(part)).map(({ statement }) => statement),
      );
      const dropped = parts.filter((part) => !this.kept.has(part));
      return dropped.map(({ statement, stretch }) =>
        needed.has(statement) ? stretch : [statement.pos, statement.end],
      );
    };
    const unused = new Map(Array.from(this.wanted.keys(), (file) => [file, ofFile(file)]));
    return { unused, imports: this.imports, withEffects: [...this.withEffects] };
  }

  /** What is kept for its effects may in turn be changed by something else. */
  private keepEffects(roots: readonly string[]): void {
    const all = [...this.imports.keys()].flatMap((file) =>
      this.module(file).parts.map((part) => ({ file, part })),
    );
    const mayHaveEffects = ({ file, part }: (typeof all)[number]): boolean =>
      !this.kept.has(part) &&
      (part.from === undefined ? part.runs : isRelative(part.from) && !this.targetOf(file, part));
    if (!all.some(mayHaveEffects)) return;
    const project = new Project([
      ...new Set([...this.imports.keys(), ...roots.flatMap(importClosure)]),
    ]);
    const statementOf = ({
      file,
      part: { statement },
    }: (typeof all)[number]): TypeScript.Statement =>
      project.statementAt(file, statement.getSourceFile().statements.indexOf(statement));
    for (;;) {
      const kept = new Set(all.filter(({ part }) => this.kept.has(part)).map(statementOf));
      const others = all.filter(mayHaveEffects);
      const more = new Set(statementsToRun(project, kept, others.map(statementOf)));
      if (more.size === 0) return;
      for (const { file, part } of others.filter((one) => more.has(statementOf(one)))) {
        this.withEffects.add(file);
        this.want(file);
        this.keep(file, part);
      }
    }
  }

  private module(file: string): ModuleParts {
    const module = this.modules.get(file) ?? partsOf(file, readSource(file));
    this.modules.set(file, module);
    return module;
  }

  private targetOf(file: string, { from }: Part): string | null {
    return from === undefined || from === "stdform" ? null : resolveImport(file, from);
  }

  private offers(file: string, name: string, seen = new Set<string>()): boolean {
    if (seen.size === seen.add(file).size) return false;
    return this.module(file).parts.some((part) => {
      const target = part.exports.includes(ALL) && this.targetOf(file, part);
      return target ? this.offers(target, name, seen) : part.exports.includes(name);
    });
  }

  /** `name` is that of an export, or ALL; with none, the file is only run. */
  private want(file: string, name?: string): void {
    const names = this.wanted.get(file) ?? new Set<string>();
    const { parts } = this.module(file);
    if (!this.wanted.has(file)) {
      this.wanted.set(file, names);
      for (const part of parts)
        if (part.from !== undefined && part.runs && this.targetOf(file, part))
          this.keep(file, part);
    }
    if (name === undefined || names.has(name)) return;
    names.add(name);
    for (const part of parts) {
      const target = part.exports.includes(ALL) && this.targetOf(file, part);
      if (target && (name === ALL || this.offers(target, name))) {
        this.kept.add(part);
        this.want(target, name);
      } else if (name === ALL ? part.exports.length > 0 : part.exports.includes(name))
        this.keep(file, part);
    }
  }

  private keep(file: string, part: Part): void {
    if (this.kept.has(part)) return;
    this.kept.add(part);
    const module = this.module(file);
    const target = this.targetOf(file, part);
    const isNamespace = part.imports === ALL && part.declares.length > 0;
    if (target) this.want(target, isNamespace ? undefined : part.imports);
    for (const use of module.usesIn(part))
      for (const other of module.declaring(use.text)) {
        this.keep(file, other);
        const whole = other.imports === ALL && this.targetOf(file, other);
        if (whole) this.want(whole, memberAt(use) ?? ALL);
      }
    for (const specifier of module.typeImportsIn(part)) {
      const typed = resolveImport(file, specifier);
      if (typed) this.want(typed, ALL);
    }
  }
}

function isTypeOnly(statement: TypeScript.Statement): boolean {
  const ts = typeScript();
  return ts.isImportDeclaration(statement)
    ? !!statement.importClause?.isTypeOnly
    : ts.isExportDeclaration(statement) && statement.isTypeOnly;
}

/** `b` in `a.b`, for the name `a`. */
function memberAt({ parent }: TypeScript.Identifier): string | undefined {
  const ts = typeScript();
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text;
  return ts.isQualifiedName(parent) ? parent.right.text : undefined;
}

/** All of each of the `roots` counts as used. */
export function partsInUse(roots: readonly string[]): PartsInUse {
  if (roots.every((root) => importClosure(root).length === 1))
    return {
      unused: new Map(roots.map((root) => [root, []])),
      imports: new Map(),
      withEffects: [],
    };
  const key = ["unused", ...roots, ...closureKey(roots)];
  let found = readCached(key) as PartsInUse | undefined;
  try {
    if (!found) writeCached(key, (found = new Search(roots).result()));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(roots[0])} is nested too deeply; name some of its parts`);
  }
  return found;
}

/** The file's text with spaces for what is unused, so that every place in it stays. */
export function usedText(file: string, unused: readonly Stretch[] = []): string {
  return unused.reduce(
    (text, [start, end]) =>
      text.slice(0, start) +
      text.slice(start, end).replace(/[^\n\u2028\u2029]/g, " ") +
      text.slice(end),
    readSource(file),
  );
}
