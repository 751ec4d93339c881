/**
 * Tree shaking. A model may import a few functions from a file that is also part of a server. Only
 * those, what they need and what may change them are run and compiled.
 */
import {
  closureKey,
  importClosure,
  isRelative,
  resolveImport,
} from "../../../../support/imports.js";
import type { TextRange } from "../../../../support/loaded-code.js";
import { getOrInsert } from "../../../../support/maps.js";
import { readSource } from "../../../../support/source.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { cachedPass } from "../cached.js";
import { statementsToRun } from "./side-effects.js";
import { ALL, type ModuleItems, type Item, itemsOf } from "./module-items.js";
import { References } from "./references.js";

/** For each file that the model needs, the ranges of text that it does not need. */
type Unused = ReadonlyMap<string, readonly TextRange[]>;

/** The information needed to run the files in Node's order. */
export interface LoadOrder {
  /** For each file that Node would load, those that it imports. */
  readonly imports: ReadonlyMap<string, readonly string[]>;
  /** The files with a statement that is run because it may change what the model uses. */
  readonly withEffects: readonly string[];
}

type FileItem = { readonly file: string; readonly item: Item };
type Shaken = LoadOrder & { readonly unused: Unused };

/** Marks the items reachable from the roots, and then those with side effects on marked items. */
class Marker {
  private readonly imports = new Map<string, string[]>();
  private readonly withEffects = new Set<string>();
  private readonly modules = new Map<string, ModuleItems>();
  private readonly wanted = new Map<string, Set<string>>();
  private readonly kept = new Set<Item>();

  constructor(roots: readonly string[]) {
    for (const root of roots) {
      this.want(root, ALL);
      for (const item of this.module(root).items) this.keep(root, item);
    }
    const loaded = new Set(roots);
    for (const file of loaded) {
      const items = this.module(file).items.filter(({ statement }) => !isTypeOnly(statement));
      const targets = items.flatMap((item) => this.targetOf(file, item) ?? []);
      this.imports.set(file, [...new Set(targets)]);
      for (const target of targets) loaded.add(target);
    }
    this.keepEffects(roots);
  }

  result(): Shaken {
    const ofFile = (file: string): TextRange[] => {
      const { items } = this.module(file);
      const needed = new Set(
        items.filter((item) => this.kept.has(item)).map(({ statement }) => statement),
      );
      const dropped = items.filter((item) => !this.kept.has(item));
      return dropped.map(({ statement, range }) =>
        needed.has(statement) ? range : [statement.pos, statement.end],
      );
    };
    const unused = new Map(Array.from(this.wanted.keys(), (file) => [file, ofFile(file)]));
    return { unused, imports: this.imports, withEffects: [...this.withEffects] };
  }

  /** Iterates to a fixed point, since a newly kept statement may be affected by another. */
  private keepEffects(roots: readonly string[]): void {
    const all = [...this.imports.keys()].flatMap((file) =>
      this.module(file).items.map((item) => ({ file, item })),
    );
    const mayHaveEffects = ({ file, item }: FileItem): boolean =>
      !this.kept.has(item) &&
      (item.from === undefined ? item.runs : isRelative(item.from) && !this.targetOf(file, item));
    if (!all.some(mayHaveEffects)) return;
    const references = new References([
      ...new Set([...this.imports.keys(), ...roots.flatMap(importClosure)]),
    ]);
    const statementOf = ({ file, item: { statement } }: FileItem): TypeScript.Statement =>
      references.statementAt(file, statement.getSourceFile().statements.indexOf(statement));
    for (;;) {
      const kept = new Set(all.filter(({ item }) => this.kept.has(item)).map(statementOf));
      const others = all.filter(mayHaveEffects);
      const more = new Set(statementsToRun(references, kept, others.map(statementOf)));
      if (more.size === 0) return;
      for (const { file, item } of others.filter((one) => more.has(statementOf(one)))) {
        this.withEffects.add(file);
        this.want(file);
        this.keep(file, item);
      }
    }
  }

  private module(file: string): ModuleItems {
    return getOrInsert(this.modules, file, () => itemsOf(file, readSource(file)));
  }

  private targetOf(file: string, { from }: Item): string | null {
    return from === undefined || from === "stdform" ? null : resolveImport(file, from);
  }

  private offers(file: string, name: string, seen = new Set<string>()): boolean {
    if (seen.size === seen.add(file).size) return false;
    return this.module(file).items.some((item) => {
      const target = item.exports.includes(ALL) && this.targetOf(file, item);
      return target ? this.offers(target, name, seen) : item.exports.includes(name);
    });
  }

  /** Marks the export `name` of a file, or ALL of them; without a name, only its bare imports. */
  private want(file: string, name?: string): void {
    const names = this.wanted.get(file) ?? new Set<string>();
    const { items } = this.module(file);
    if (!this.wanted.has(file)) {
      this.wanted.set(file, names);
      for (const item of items)
        if (item.from !== undefined && item.runs && this.targetOf(file, item))
          this.keep(file, item);
    }
    if (name === undefined || names.has(name)) return;
    names.add(name);
    for (const item of items) {
      const target = item.exports.includes(ALL) && this.targetOf(file, item);
      if (target && (name === ALL || this.offers(target, name))) {
        this.kept.add(item);
        this.want(target, name);
      } else if (name === ALL ? item.exports.length > 0 : item.exports.includes(name))
        this.keep(file, item);
    }
  }

  private keep(file: string, item: Item): void {
    if (this.kept.has(item)) return;
    this.kept.add(item);
    const module = this.module(file);
    const target = this.targetOf(file, item);
    const isNamespace = item.imports === ALL && item.declares.length > 0;
    if (target) this.want(target, isNamespace ? undefined : item.imports);
    for (const use of module.usesIn(item))
      for (const other of module.declaring(use.text)) {
        this.keep(file, other);
        const whole = other.imports === ALL && this.targetOf(file, other);
        if (whole) this.want(whole, memberAt(use) ?? ALL);
      }
    for (const specifier of module.typeImportsIn(item)) {
      const typed = resolveImport(file, specifier);
      if (typed) this.want(typed, ALL);
    }
  }
}

function isTypeOnly(statement: TypeScript.Statement): boolean {
  return ts.isImportDeclaration(statement)
    ? !!statement.importClause?.isTypeOnly
    : ts.isExportDeclaration(statement) && statement.isTypeOnly;
}

/** `b` in `a.b`, for the name `a`. */
function memberAt({ parent }: TypeScript.Identifier): string | undefined {
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text;
  return ts.isQualifiedName(parent) ? parent.right.text : undefined;
}

/** Everything in the `roots` is kept. */
export function shake(roots: readonly string[]): Shaken {
  if (roots.every((root) => importClosure(root).length === 1))
    return {
      unused: new Map(roots.map((root) => [root, []])),
      imports: new Map(),
      withEffects: [],
    };
  const key = ["unused", ...roots, ...closureKey(roots)];
  return cachedPass(key, roots[0], () => new Marker(roots).result());
}

/** The file's text with spaces for what is unused, so that no position in it moves. */
export function shakenText(file: string, unused: readonly TextRange[] = []): string {
  return unused.reduce(
    (text, [start, end]) =>
      text.slice(0, start) +
      text.slice(start, end).replace(/[^\n\u2028\u2029]/g, " ") +
      text.slice(end),
    readSource(file),
  );
}
