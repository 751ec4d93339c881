/** The judge: a fresh Node, with no loader, on a model's files with only their types stripped. */
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync, transformSync } from "esbuild";
import { execa } from "execa";
import { type TextFile, writeFiles } from "../../../src/support/files.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { withTemporaryDirectory } from "../../../src/support/temporary.js";
import type { Behaviour } from "../behaviour.js";

const MAIN = fileURLToPath(new URL("main.js", import.meta.url));
const TIME_LIMIT_MS = 300_000;

/** The package's entry point, without the commands. */
const ENTRY = `export * from "./runtime/index.ts";
import { makeValuesCloneable } from "./support/structured-clone.ts";
makeValuesCloneable();`;

let runtime: string | undefined;

/** The public library, as a package that the models can import. */
function library(): TextFile[] {
  runtime ??= buildSync({
    stdin: { contents: ENTRY, resolveDir: path.join(PACKAGE_ROOT, "src") },
    bundle: true,
    platform: "node",
    format: "esm",
    write: false,
  }).outputFiles[0].text;
  return [
    { path: "package.json", text: '{ "type": "module" }' },
    { path: "node_modules/stdform/package.json", text: '{ "type": "module", "main": "index.js" }' },
    { path: "node_modules/stdform/index.js", text: runtime },
  ];
}

/** As under Node's own type stripping, an import stays even if nothing uses it. */
const stripped = (file: string): string =>
  transformSync(readFileSync(file, "utf8"), {
    loader: "ts",
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  }).code;

/** What each model does. It may import the files of its own folder, and those below. */
export function behavioursInNode(models: readonly string[]): Promise<Behaviour[]> {
  const folders = [...new Set(models.map((file) => path.dirname(file)))];
  const copyOf = (folder: string, name: string): string =>
    path.join(String(folders.indexOf(folder)), name.replace(/\.ts$/, ".js"));
  const scripts = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => ({ path: copyOf(folder, name), text: stripped(path.join(folder, name)) })),
  );
  return withTemporaryDirectory(async (cwd) => {
    writeFiles(cwd, [...library(), ...scripts]);
    const entries = models.map((file) => copyOf(path.dirname(file), path.basename(file)));
    const { stdout } = await execa(process.execPath, [MAIN, ...entries], {
      cwd,
      env: { NODE_OPTIONS: "" },
      timeout: TIME_LIMIT_MS,
      maxBuffer: 2 ** 29,
    });
    return stdout.split("\n").map((line): Behaviour => new Map(JSON.parse(line)));
  });
}
