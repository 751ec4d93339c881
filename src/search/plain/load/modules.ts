/** A CommonJS module loader, which runs each of a model's files once, in Node's order. */
import * as runtime from "../../../runtime/index.js";
import { ModelError } from "../../../support/errors.js";
import { isRelative, resolveImport } from "../../../support/imports.js";
import { getOrInsert } from "../../../support/maps.js";
import { displayPath } from "../../../support/paths.js";
import { compileInRealm } from "../../../support/realm.js";
import { recordingEachOf } from "./choices/recorder.js";
import { NO_SITES } from "./type-analysis/check-sites.js";
import { globalsFor } from "./runtime-checks/globals.js";
import { InsertionOrder } from "./runtime-checks/insertion-order.js";
import { KeyOrder } from "./runtime-checks/key-order.js";
import { DeepFreeze } from "./runtime-checks/deep-freeze.js";
import type { ModelAnalysis } from "./analyse.js";
import { type Monitors, hooksFor } from "./runtime-checks/hooks.js";
import { MODULE_PARAMETERS, type Script, transpile } from "./transpile.js";

type Exports = Record<string, unknown>;

export interface Module {
  readonly script: Script;
  /** The compiled function that runs the module. */
  readonly body: object;
  readonly exports: Exports;
  /** The module's top-level declarations, set once it has run. */
  bindings?: ReadonlyMap<string, unknown>;
}

function importedFile({ file, source }: Script, specifier: string): string {
  const target = resolveImport(file, specifier);
  if (target) return target;
  const line = source.split("\n").findIndex((text) => text.includes(specifier)) + 1;
  const cause = isRelative(specifier)
    ? "there is no such TypeScript file"
    : 'a model imports only "stdform" and the files of its own project';
  throw new ModelError(
    `${displayPath(file)}:${line}: cannot import ${JSON.stringify(specifier)}: ${cause}`,
  );
}

/** Emulates the temporal dead zone in a circular import: reading an uninitialised export throws. */
function forbidEarlyReads(exports: Exports): void {
  for (const name of new Set([...Object.keys(exports), "default"])) {
    const held = Object.getOwnPropertyDescriptor(exports, name);
    if (held?.get || held?.value !== undefined) continue;
    // `export *` copies this getter, which must go on working afterwards.
    const get = (): unknown => {
      if (Object.getOwnPropertyDescriptor(exports, name)?.get !== get) return exports[name];
      throw new ReferenceError(`Cannot access '${name}' before initialization`);
    };
    Object.defineProperty(exports, name, {
      configurable: true,
      get,
      set(value: unknown) {
        Object.defineProperty(exports, name, { value, writable: true, enumerable: true });
      },
    });
  }
}

export class Modules {
  /** The modules, in the order in which they started to run. */
  readonly all = new Map<string, Module>();
  readonly monitors: Monitors = {
    deepFreeze: new DeepFreeze(),
    keyOrder: new KeyOrder(),
    insertionOrder: new InsertionOrder(),
  };
  /** Each file that is to be run. */
  private readonly scripts = new Map<string, Script>();
  private readonly visited = new Set<string>();

  constructor(
    private readonly analysis: ModelAnalysis,
    private readonly recordsGuards = false,
  ) {
    const { file, lemmaFile = file, withEffects } = analysis;
    const files = new Set([file, lemmaFile, ...withEffects]);
    for (const one of files)
      for (const [, specifier] of this.scriptOf(one).code.matchAll(/\brequire\("(.*?)"\)/g)) {
        const target = resolveImport(one, specifier);
        if (target && analysis.needed.has(target)) files.add(target);
      }
  }

  run(file: string): Exports {
    const known = this.all.get(file);
    if (known && !known.bindings) forbidEarlyReads(known.exports);
    if (known) return known.exports;
    const script = this.scriptOf(file);
    const body = compileInRealm(script.code, MODULE_PARAMETERS, {
      filename: file,
      contextExtensions: globalsFor(script.code),
    });
    const module: Module = { script, body, exports: {} };
    this.all.set(file, module);
    this.visited.add(file);
    const require = (specifier: string): object => {
      if (specifier === "stdform") return { __esModule: true, ...runtime, eachOf: recordingEachOf };
      const target = importedFile(script, specifier);
      this.runSkippedImports(file, target);
      return this.run(target);
    };
    const hooks = hooksFor(script, this.monitors, {
      imported: () => this.runSkippedImports(file),
      declared(bindings) {
        const exported: unknown = Object.getOwnPropertyDescriptor(module.exports, "default")?.value;
        module.bindings = new Map(bindings).set("default", exported);
      },
    });
    body(module.exports, require, hooks);
    return module.exports;
  }

  /** Ends loading, and deep-freezes what the modules created. */
  seal(): void {
    const all = [...this.all.values()];
    const isOwnClass = (type: unknown): boolean =>
      typeof type === "function" && all.some(({ script }) => script.code.includes(String(type)));
    this.monitors.deepFreeze.seal(
      all.map(({ exports }) => exports),
      isOwnClass,
    );
    const files = [...this.all.keys()];
    // In another realm, a stack does not name a file with white space in its path.
    this.monitors.insertionOrder.watch(({ stack = "" }) =>
      files.some((file) => stack.includes(file) || (/\s/.test(file) && stack.includes("eval at"))),
    );
  }

  private scriptOf(file: string): Script {
    const analysed = this.analysis.needed.get(file) ?? { unused: [], ...NO_SITES };
    return getOrInsert(this.scripts, file, () => transpile(file, analysed, this.recordsGuards));
  }

  /** Runs the kept files that dropped imports lead to, at the point where Node would run them. */
  private runSkippedImports(file: string, until?: string): void {
    for (const target of this.analysis.imports.get(file) ?? []) {
      if (target === until) return;
      if (this.visited.has(target)) continue;
      this.visited.add(target);
      if (this.scripts.has(target)) this.run(target);
      else this.runSkippedImports(target);
    }
  }
}
