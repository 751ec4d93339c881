/** Temporary folders, which are removed at the latest when the process exits. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { messageOf, NoVerdictError } from "./errors.js";

const inUse = new Set<string>();

function remove(directory: string): void {
  rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  inUse.delete(directory);
}

process.on("exit", () => inUse.forEach(remove));

function makeDirectory(): string {
  const parent = path.resolve(tmpdir());
  try {
    return mkdtempSync(path.join(parent, "stdform-"));
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new NoVerdictError(
      `cannot make a temporary folder in ${parent}: ${isMissing ? "there is no such folder" : messageOf(error)}; ` +
        "set TMPDIR to a folder that you can write to",
    );
  }
}

/** Creates a temporary folder, which is removed when the process exits, if not before. */
export function temporaryDirectory(): { readonly directory: string; remove(): void } {
  const directory = makeDirectory();
  inUse.add(directory);
  return { directory, remove: () => remove(directory) };
}

/** Runs `use` with a fresh folder, and removes the folder however that ends. */
export async function withTemporaryDirectory<T>(
  use: (directory: string) => Promise<T>,
): Promise<T> {
  const temporary = temporaryDirectory();
  try {
    return await use(temporary.directory);
  } finally {
    temporary.remove();
  }
}
