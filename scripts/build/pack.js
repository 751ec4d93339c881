import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import ts from "typescript";

const FOLDER = "dist/packed";
/** Every start needs the first five. CommonJS cannot require the others. */
const PACKED = [
  "@jridgewell/sourcemap-codec",
  "commander",
  "fastest-levenshtein",
  "picocolors",
  "pure-rand",
  "execa",
  "string-width",
];

/** This library takes long to load, and is seldom used. Only what is required is loaded that late. */
const widthOnFirstUse = {
  name: "late",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^string-width$/ }, ({ path, namespace }) =>
      namespace === "late" ? null : { path, namespace: "late" },
    );
    onLoad({ filter: /./, namespace: "late" }, () => ({
      contents: 'export default (text) => require("string-width").default(text);',
      resolveDir: ".",
    }));
  },
};

function notices(inputs) {
  const folders = new Set(
    inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  return [...folders].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /^licen[cs]e/i.test(file))
      .map(
        (file) =>
          `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(path.join(folder, file), "utf8")}`,
      ),
  );
}

/** Node reads ASCII far faster than other text. esbuild has escaped all but the regular expressions. */
function inAscii(text) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const parts = [];
  let done = 0;
  const visit = (node) => {
    if (!ts.isRegularExpressionLiteral(node)) return ts.forEachChild(node, visit);
    parts.push(text.slice(done, node.end - node.text.length));
    parts.push(node.text.replace(/[\x80-\uffff]/g, escaped));
    done = node.end;
  };
  visit(ts.createSourceFile("packed.js", text, ts.ScriptTarget.Latest));
  return parts.join("") + text.slice(done);
}

/** What packed code needs to know of itself. */
function addHead(file) {
  const text = inAscii(readFileSync(file, "utf8"));
  const head = [
    '"use strict";',
    'const packedUrl = require("node:url").pathToFileURL(__filename).href;',
    `const PACKED_HASH = "${createHash("sha256").update(text).digest("hex")}";`,
  ];
  writeFileSync(file, [...head, text].join("\n"));
}

/** Puts the command line into one file, and a search's worker into another. Many files take long to load. */
export async function pack() {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const { metafile } = await build({
    entryPoints: { main: "dist/cli/main.js", worker: "dist/search/fast/rounds/worker.js" },
    external: Object.keys(dependencies).filter((name) => !PACKED.includes(name)),
    ...{ outdir: FOLDER, bundle: true, platform: "node", format: "cjs", metafile: true },
    // Stored bytecode cannot import.
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "packedUrl" },
    tsconfigRaw: {},
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [widthOnFirstUse],
  });
  Object.keys(metafile.outputs).forEach(addHead);
  writeFileSync(path.join(FOLDER, "package.json"), '{ "type": "commonjs" }\n');
  writeFileSync(path.join(FOLDER, "NOTICES"), notices(Object.keys(metafile.inputs)).join("\n\n"));
}
