/**
 * A model may import a few functions from a file that is also part of a server. Only those, and
 * what they need, are run and compiled; the rest of the file may contain and import anything.
 */
import type { ts as TypeScript } from "ts-morph";
import { readCached, writeCached } from "../../../../support/cache.js";
import { ModelError } from "../../../../support/errors.js";
import { closureKey, importClosure, resolveImport } from "../../../../support/imports.js";
import { displayPath } from "../../../../support/paths.js";
import type { Stretch } from "../../../../support/reading.js";
import { readSource } from "../../../../support/source.js";
import { typeScript } from "../../../../support/typescript/load.js";
import { briefly } from "../../../../support/typescript/briefly.js";
import { changersOf } from "./changers.js";
import { ALL, type ModuleParts, type Part, partsOf } from "./module-parts.js";

/** For each file that the model needs, the stretches of it that the model does not. */
export type Unused = ReadonlyMap<string, readonly Stretch[]>;

class Search {
  private readonly modules = new Map<string, ModuleParts>();
  private readonly wanted = new Map<string, Set<string>>();
  private readonly kept = new Set<Part>();

  constructor(roots: readonly string[]) {
    for (const root of roots) {
      this.want(root, ALL);
      for (const part of this.module(root).parts) this.keep(root, part);
    }
    for (let count = 0; count < this.kept.size;) {
      count = this.kept.size;
      const files = [...this.wanted.keys()].filter((file) => !roots.includes(file));
      const project = {
        files: [...roots, ...files],
        module: (file: string) => this.module(file),
        resolved: (file: string, name: string) => this.resolved(file, name),
      };
      const changesKept = changersOf(project, new Set(this.kept));
      for (const file of files)
        for (const part of this.module(file).parts)
          if (!this.kept.has(part) && part.runs && changesKept(file, part)) this.keep(file, part);
    }
  }

  unused(): Unused {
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
    return new Map(Array.from(this.wanted.keys(), (file) => [file, ofFile(file)]));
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

  /** The parts that declare a name, through imports, as far as those files are needed anyway. */
  private resolved(file: string, name: string): [string, Part][] {
    return this.module(file)
      .declaring(name)
      .flatMap((part) => this.origins(file, part, name, new Set()));
  }

  /** What `part`, by which `name` is known, passes on. */
  private origins(file: string, part: Part, name: string, seen: Set<Part>): [string, Part][] {
    if (seen.size === seen.add(part).size) return [];
    if (part.from === undefined)
      return part.node && typeScript().isIdentifier(part.node)
        ? this.resolved(file, part.node.text)
        : [[file, part]];
    const target = this.targetOf(file, part);
    if (!target || !this.wanted.has(target)) return [];
    const wanted = part.exports.includes(ALL) ? name : (part.imports ?? "");
    return this.module(target)
      .parts.filter(({ exports }) =>
        exports.some((one) => wanted === ALL || one === wanted || one === ALL),
      )
      .flatMap((one) => this.origins(target, one, wanted, seen));
  }
}

/** `b` in `a.b`, for the name `a`. */
function memberAt({ parent }: TypeScript.Identifier): string | undefined {
  const ts = typeScript();
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text;
  return ts.isQualifiedName(parent) ? parent.right.text : undefined;
}

/** All of each of the `roots` counts as used. */
export function unusedParts(roots: readonly string[]): Unused {
  if (roots.every((root) => importClosure(root).length === 1))
    return new Map(roots.map((root) => [root, []]));
  const key = ["unused", ...roots, ...closureKey(roots)];
  let found = readCached(key) as Unused | undefined;
  try {
    if (!found) writeCached(key, (found = briefly(() => new Search(roots).unused())));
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
