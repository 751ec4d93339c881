/** The version of stdform, from package.json. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "./paths.js";

const manifest = readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8");

export const VERSION = (JSON.parse(manifest) as { version: string }).version;
