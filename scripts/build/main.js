// Makes dist/ anew: the library, the fast engine's kernels, and the command line with its bytecode.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildKernels } from "./kernels.js";
import { pack } from "./pack.js";

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));

function node(args, env = {}) {
  execFileSync(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "ignore", 2],
  });
}

/** A search with an empty cache runs most of what any start needs: the compiler, and both engines. */
function storeBytecode() {
  const cache = mkdtempSync(path.join(tmpdir(), "stdform-build-"));
  try {
    const search = ["explore", "-p", "n=3", "--view"];
    node(["scripts/build/record.cjs", ...search], {
      STDFORM_CACHE: cache,
      GITHUB_ACTIONS: "",
      NODE_OPTIONS: "",
    });
  } finally {
    rmSync(cache, { recursive: true, force: true });
  }
}

rmSync("dist", { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json", "--noCheck"], {
  stdio: "inherit",
});
await buildKernels();
await pack();
storeBytecode();
// Last, so that a build which was cut short is made again.
writeFileSync(`dist/built-with-${process.version}`, "");
