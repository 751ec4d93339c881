// Makes dist/ anew: the library, the fast engine's kernels, and the bundled command line.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { build } from "esbuild";

function buildLibrary() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json", "--noCheck"], {
    stdio: "inherit",
  });
}

/** A kernel is AssemblyScript. It allocates nothing, and imports a shared memory of up to 4 GB. */
async function buildKernel(name, ...options) {
  const { error } = await asc.main(
    [
      ...[`src/search/fast/kernel/${name}/index.ts`, "--outFile", `dist/kernels/${name}.wasm`],
      ...["--optimizeLevel", "3", "--runtime", "stub", "--use", "abort="],
      ...["--enable", "threads", "--importMemory", "--sharedMemory", "--noExportMemory"],
      ...["--initialMemory", "1", "--maximumMemory", String(1 << 16), ...options],
      // This only keeps the functions' names, for a profile.
      "--debug",
    ],
    { stderr: process.stderr },
  );
  if (error) throw error;
}

/** Node takes longer to load the library's hundreds of modules than many a search takes. */
function bundleCommandLine() {
  return build({
    entryPoints: { main: "dist/cli/main.js", thread: "dist/search/fast/rounds/thread.js" },
    outdir: "dist/packed",
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    tsconfigRaw: {},
  });
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
buildLibrary();
await buildKernel("heap");
await buildKernel("batch", "--importTable");
await buildKernel("table");
await bundleCommandLine();
// Last, so that a build which was cut short is made again.
writeFileSync("dist/built", "");
