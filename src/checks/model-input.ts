/** What a command is run on: a model's file, and the folders that belong to it. */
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

/** What a command is run on. */
export interface ModelInput {
  /** Absolute. */
  readonly file: string;
  /** Whether the user named no model. */
  readonly isDefault: boolean;
  readonly project: Project;
  /** Sources of graphs beyond those that take any model. */
  readonly sources: readonly SpecialSource[];
}

/** The compiler's configuration is not published, so only a checkout has it. */
const isCheckout = (): boolean => existsSync(path.join(PACKAGE_ROOT, "tsconfig.build.json"));

export function projectIn(folder: string): Project {
  return {
    generated: path.join(folder, "generated"),
    proofs: path.join(folder, "isabelle"),
    writable: isCheckout() || !isInside(PACKAGE_ROOT, folder),
  };
}
