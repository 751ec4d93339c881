import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const MINUTE = 60_000;
const isabelle = "test/**/*.isabelle.test.ts";
const slow = "test/**/*.slow.test.ts";

// The limits only end a hung test; speed is the benchmark's business.
const project = (name: string, include: string, exclude: string[], minutes: number) => ({
  extends: true as const,
  test: {
    name,
    include: [include],
    exclude,
    testTimeout: minutes * MINUTE,
    hookTimeout: minutes * MINUTE,
  },
});

export default defineConfig({
  resolve: { alias: { stdform: fileURLToPath(new URL("src/index.ts", import.meta.url)) } },
  test: {
    projects: [
      project("quick", "test/**/*.test.ts", [isabelle, slow], 5),
      project("isabelle", isabelle, [], 20),
      project("slow", slow, [], 40),
    ],
  },
});
