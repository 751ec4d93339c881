import asc from "assemblyscript/asc";

const MOST_PAGES = String(1 << 16);

/** Compiles the fast engine's kernels, which are AssemblyScript. They allocate nothing, and share their memories. */
export async function buildKernels() {
  for (const name of ["heap", "batch", "table"]) {
    const { error } = await asc.main(
      [
        ...[`src/search/fast/kernel/${name}/index.ts`, "--outFile", `dist/kernels/${name}.wasm`],
        ...["--optimizeLevel", "3", "--runtime", "stub", "--use", "abort="],
        ...["--enable", "threads", "--importMemory", "--sharedMemory", "--noExportMemory"],
        ...["--initialMemory", "1", "--maximumMemory", MOST_PAGES, "--importTable"],
        // This only keeps the functions' names, for a profile.
        "--debug",
      ].filter((option) => option !== "--importTable" || name === "batch"),
      { stderr: process.stderr },
    );
    if (error) throw error;
  }
}
