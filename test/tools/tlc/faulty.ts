import { readFileSync } from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";

export const FAULTY = path.join(PACKAGE_ROOT, "test", "fixtures", "tlc", "faulty.ts");

/** The line of that model that ends in the fault's name. */
export const lineOf = (fault: string): number =>
  readFileSync(FAULTY, "utf8")
    .split("\n")
    .findIndex((line) => line.endsWith(`// ${fault}`)) + 1;
