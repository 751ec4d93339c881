/** Where the package and its cache are, and how messages show a path. */
import { homedir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of package.json; this file is two levels below it in both src/ and dist/. */
export const PACKAGE_ROOT = path.resolve(fileURLToPath(import.meta.url), "../../..");

/** Where downloads and build results are kept between runs. It may not exist yet. */
export function cacheDirectory(): string {
  const { STDFORM_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (STDFORM_CACHE) return path.resolve(STDFORM_CACHE);
  return path.join(XDG_CACHE_HOME || LOCALAPPDATA || path.join(homedir(), ".cache"), "stdform");
}

export function isInside(directory: string, file: string): boolean {
  const relative = path.relative(directory, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** A path as a message shows it: relative if it is below the working directory. */
export function displayPath(file: string): string {
  return isInside(process.cwd(), file) ? path.relative(process.cwd(), file) || "." : file;
}
