// Node parses and compiles each file anew in every run, which for the TypeScript compiler takes as long as
// many a search. So the build stores the bytecode of the largest files. Without it a run is only slower.
const { createHash } = require("node:crypto");
const { existsSync, mkdirSync, readdirSync, readFileSync } = require("node:fs");
const { renameSync, writeFileSync } = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const { Script } = require("node:vm");

const FOLDER = path.join(__dirname, "..", "dist", "bytecode");
const LEAST_LENGTH = 500_000;

/** V8 itself would take the bytecode of any source of the same length. */
const nameOf = (source) =>
  `${source.length}-${createHash("sha1").update(process.versions.v8).update(source).digest("hex")}`;

/** `scriptOf` gives the script of a large CommonJS file, or nothing to leave that to Node. */
function intercept(scriptOf) {
  const compile = Module.prototype._compile;
  Module.prototype._compile = function (source, filename, ...more) {
    const make = (cachedData) => new Script(Module.wrap(source), { filename, cachedData });
    const script = source.length >= LEAST_LENGTH && scriptOf(source, make);
    if (!script) return compile.call(this, source, filename, ...more);
    const given = [this.exports, Module.createRequire(filename), this, filename, this.path];
    return script.runInThisContext().apply(this.exports, given);
  };
}

function useBytecode() {
  const stored = existsSync(FOLDER) ? readdirSync(FOLDER) : [];
  intercept((source, make) => {
    const name = stored.some((one) => one.startsWith(`${source.length}-`)) && nameOf(source);
    return stored.includes(name) && make(readFileSync(path.join(FOLDER, name)));
  });
}

/** At the end of this run, stores the bytecode of all that it has used. */
function recordBytecode() {
  const scripts = new Map();
  intercept((source, make) => scripts.set(nameOf(source), make()).get(nameOf(source)));
  process.on("exit", () => {
    mkdirSync(FOLDER, { recursive: true });
    for (const [name, script] of scripts) {
      writeFileSync(path.join(FOLDER, "draft"), script.createCachedData());
      renameSync(path.join(FOLDER, "draft"), path.join(FOLDER, name));
    }
  });
}

module.exports = { useBytecode, recordBytecode };
