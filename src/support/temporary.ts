import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const inUse = new Set<string>();

function remove(directory: string): void {
  rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  inUse.delete(directory);
}

process.on("exit", () => inUse.forEach(remove));

/** Runs `use` with a fresh folder, and removes the folder however that ends. */
export async function withTemporaryDirectory<T>(
  use: (directory: string) => Promise<T>,
): Promise<T> {
  const directory = mkdtempSync(path.join(tmpdir(), "stdform-"));
  inUse.add(directory);
  try {
    return await use(directory);
  } finally {
    remove(directory);
  }
}
