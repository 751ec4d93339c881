import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { scratchFolder } from "../helpers/models.js";

export const filesOf = (release: string) =>
  path.join(PACKAGE_ROOT, "test", "fixtures", `release-${release}`);

/** A copy of the release's project, with today's build as its dependency. */
export function upgradedProject(release: string) {
  const cwd = scratchFolder();
  cpSync(filesOf(release), cwd, { recursive: true });
  writeFileSync(path.join(cwd, "package.json"), '{ "type": "module" }');
  mkdirSync(path.join(cwd, "node_modules"));
  symlinkSync(PACKAGE_ROOT, path.join(cwd, "node_modules", "stdform"));
  symlinkSync(
    path.join(PACKAGE_ROOT, "node_modules/@types"),
    path.join(cwd, "node_modules/@types"),
  );
  return cwd;
}
