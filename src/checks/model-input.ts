/** The input of a command: a model's file, and the folders that belong to it. */
import { existsSync } from "node:fs";
import path from "node:path";
import type { SpecialSource } from "../search/source.js";
import { isInside, PACKAGE_ROOT } from "../support/paths.js";

/** The folders that belong to a model. Neither need exist. */
export interface Project {
  readonly generated: string;
  readonly proofs: string;
  /** False for a model that ships inside an installed copy of stdform. */
  readonly writable: boolean;
}

export interface ModelInput {
  /** The absolute path of the model's file. */
  readonly file: string;
  /** Whether the user named no model. */
  readonly isDefault: boolean;
  readonly project: Project;
  /** Graph sources that apply only to particular models, such as the calculus. */
  readonly sources: readonly SpecialSource[];
}

/** tsconfig.build.json is not published, so only a source checkout has it. */
const isCheckout = (): boolean => existsSync(path.join(PACKAGE_ROOT, "tsconfig.build.json"));

export function projectIn(folder: string): Project {
  return {
    generated: path.join(folder, "generated"),
    proofs: path.join(folder, "isabelle"),
    writable: isCheckout() || !isInside(PACKAGE_ROOT, folder),
  };
}
