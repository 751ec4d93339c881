// Node parses and compiles each file anew in every run, which for the TypeScript compiler takes as long as
// many a search. So the build stores the bytecode of the largest files. Without it a run is only slower.
const { Buffer, isAscii } = require("node:buffer");
const { createHash } = require("node:crypto");
const { existsSync, mkdirSync, readdirSync, readFileSync } = require("node:fs");
const { renameSync, statSync, writeFileSync } = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const { Script } = require("node:vm");

const FOLDER = path.join(__dirname, "..", "dist", "bytecode");
const LEAST_BYTES = 500_000;

/** V8 itself would take the bytecode of any source of the same length. */
const nameOf = (bytes) =>
  `${bytes.length}-${createHash("sha1").update(process.versions.v8).update(bytes).digest("hex")}`;

/** Decoding UTF-8, and then joining strings of this length, would take as long as reading the bytecode. */
function scriptIn(filename, bytes, cachedData) {
  const [head, tail] = Module.wrapper.map((text) => Buffer.from(text));
  const wrapped = Buffer.concat([head, bytes, tail]);
  return new Script(wrapped.toString(isAscii(bytes) ? "latin1" : "utf8"), { filename, cachedData });
}

/** `scriptOf` gives the script of a CommonJS file of this size, or nothing to leave that to Node. */
function intercept(scriptOf) {
  const load = Module._extensions[".js"];
  Module._extensions[".js"] = (loaded, filename) => {
    const script = scriptOf(filename, statSync(filename).size);
    if (!script) return load(loaded, filename);
    const given = [loaded.exports, Module.createRequire(filename), loaded, filename, loaded.path];
    script.runInThisContext().apply(loaded.exports, given);
  };
}

function useBytecode() {
  const stored = existsSync(FOLDER) ? readdirSync(FOLDER) : [];
  intercept((filename, size) => {
    if (!stored.some((name) => name.startsWith(`${size}-`))) return null;
    const bytes = readFileSync(filename);
    const name = nameOf(bytes);
    return (
      stored.includes(name) && scriptIn(filename, bytes, readFileSync(path.join(FOLDER, name)))
    );
  });
}

/** At the end of this run, stores the bytecode of all that it has used. */
function recordBytecode() {
  const scripts = new Map();
  intercept((filename, size) => {
    if (size < LEAST_BYTES) return null;
    const bytes = readFileSync(filename);
    const script = scriptIn(filename, bytes);
    scripts.set(nameOf(bytes), script);
    return script;
  });
  process.on("exit", () => {
    mkdirSync(FOLDER, { recursive: true });
    for (const [name, script] of scripts) {
      writeFileSync(path.join(FOLDER, "draft"), script.createCachedData());
      renameSync(path.join(FOLDER, "draft"), path.join(FOLDER, name));
    }
  });
}

module.exports = { useBytecode, recordBytecode };
