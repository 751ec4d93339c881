/** A content-addressed disk cache of compiled models, so later runs need not load TypeScript. */
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
import { cacheDirectory, PACKAGE_ROOT } from "./paths.js";

const FORMAT = "compiled-1";
const MOST_ENTRIES = 500;
const DIGEST_BYTES = 32;

const sha256 = (data: string | Buffer): Buffer => createHash("sha256").update(data).digest();

let ownCode: string | undefined;

/** Hashes stdform's code and the runtime's source, since a cache entry may depend on either. */
function ownCodeHash(): string {
  const self = fileURLToPath(import.meta.url);
  const manifest = createRequire(self).resolve("ts-morph/package.json");
  const hash = createHash("sha256").update(process.versions.v8).update(readFileSync(manifest));
  const take = (folder: string, extension: string): void => {
    for (const file of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort())
      if (file.endsWith(extension)) hash.update(file).update(readFileSync(path.join(folder, file)));
  };
  take(path.join(PACKAGE_ROOT, "src", "runtime"), ".ts");
  // The bundled command line lies in one folder. In the library, this file is one folder down.
  const folder = path.dirname(self);
  take(path.basename(folder) === "support" ? path.dirname(folder) : folder, path.extname(self));
  return hash.digest("hex");
}

function entryFile(key: readonly string[]): string {
  const name = sha256(JSON.stringify([(ownCode ??= ownCodeHash()), ...key])).toString("hex");
  return path.join(cacheDirectory(), FORMAT, name);
}

/** What this build of stdform stored under `key`. A damaged entry counts as missing. */
export function readCached(key: readonly string[]): unknown {
  try {
    const bytes = readFileSync(entryFile(key));
    const body = bytes.subarray(DIGEST_BYTES);
    return sha256(body).equals(bytes.subarray(0, DIGEST_BYTES)) ? deserialize(body) : undefined;
  } catch {
    return undefined;
  }
}

function dropOldest(folder: string): void {
  const files = readdirSync(folder).map((name) => path.join(folder, name));
  if (files.length <= MOST_ENTRIES) return;
  const dated = files.map((file) => ({ file, time: statSync(file).mtimeMs }));
  for (const { file } of dated.sort((a, b) => b.time - a.time).slice(MOST_ENTRIES / 2))
    rmSync(file, { force: true });
}

export function writeCached(key: readonly string[], value: unknown): void {
  try {
    const file = entryFile(key);
    const body = serialize(value);
    mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(`${file}.${process.pid}`, Buffer.concat([sha256(body), body]));
    renameSync(`${file}.${process.pid}`, file);
    dropOldest(path.dirname(file));
  } catch {
    // Ignore the failure: without a cache, a run is only slower.
  }
}
