/**
 * Loads the kernels: the search's inner loops, built from kernel/ to WebAssembly. Unlike
 * JavaScript, that is optimised once for all threads, and needs no warm-up.
 */
/// <reference lib="dom" />
import { readFileSync } from "node:fs";
import path from "node:path";
import { getOrInsert } from "../../support/maps.js";
import { addressLimit, availableMemory } from "../../support/memory.js";
import { PACKAGE_ROOT } from "../../support/paths.js";
import { WORD_BYTES } from "../../support/shared-words.js";
import { requireWasm } from "./errors.js";

const PAGE_WORDS = 1 << 14;
const ALIGNED_WORDS = 1 << 10;

let most: number | undefined;

/** The most words in one memory. WebAssembly addresses 4 GB, and a search has two memories. */
export const mostWords = (): number =>
  (most ??= Math.min(
    2 ** 30 - PAGE_WORDS,
    Math.floor(Math.min(availableMemory(), addressLimit() / 5) / WORD_BYTES),
  ));

/** A kernel and its memory. Any thread can make its own instance of them. */
export interface SharedKernel {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

const modules = new Map<string, WebAssembly.Module>();

export function kernelNamed(name: "heap" | "batch" | "table"): WebAssembly.Module {
  const file = path.join(PACKAGE_ROOT, "dist", "kernels", `${name}.wasm`);
  const compile = (): WebAssembly.Module => new WebAssembly.Module(readFileSync(file));
  return getOrInsert(modules, name, () => requireWasm(compile));
}

/** `host` is what the kernel's host.ts declares. */
export function instanceOf<Exports>(
  { module, memory }: SharedKernel,
  host: WebAssembly.ModuleImports,
  table?: WebAssembly.Table,
): Exports {
  return new WebAssembly.Instance(module, { env: { memory, ...(table && { table }) }, host })
    .exports as Exports;
}

/**
 * A bump allocator for the regions of a memory. Each gets its largest size at once, so that none
 * has to move: the system commits a page only when it is first touched.
 */
export class Planner {
  end = 0;

  /** Allocates a region, and gives its offset. */
  take(words: number): number {
    const start = this.end;
    this.end += Math.ceil(words / ALIGNED_WORDS) * ALIGNED_WORDS;
    return start;
  }

  memory(): WebAssembly.Memory {
    const pages = Math.ceil(this.end / PAGE_WORDS);
    return requireWasm(
      () => new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }),
    );
  }
}
