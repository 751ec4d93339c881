import { existsSync } from "node:fs";
import path from "node:path";
import { BUNDLED_MODEL, isInside, PACKAGE_ROOT } from "../support/paths.js";

/** The folders that belong to a model. Neither need exist. */
export interface Project {
  readonly generated: string;
  readonly proofs: string;
  /** False for a model that ships inside an installed copy of stdform. */
  readonly writable: boolean;
}

/** The compiler's configuration is not published, so only a checkout has it. */
const isCheckout = (): boolean => existsSync(path.join(PACKAGE_ROOT, "tsconfig.build.json"));

export function projectOf(modelFile: string): Project {
  const file = path.resolve(modelFile);
  const root = file === BUNDLED_MODEL ? PACKAGE_ROOT : path.dirname(file);
  return {
    generated: path.join(root, "generated"),
    proofs: path.join(root, "isabelle"),
    writable: isCheckout() || !isInside(PACKAGE_ROOT, file),
  };
}
