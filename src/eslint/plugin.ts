/** `stdform/eslint`: an ESLint plugin that shows the compiler's refusals in the editor. */
import type { ESLint, Linter } from "eslint";
import { VERSION } from "../support/version.js";
import { subset } from "./subset.js";

const plugin: ESLint.Plugin = {
  meta: { name: "stdform", version: VERSION },
  rules: { subset },
};

const recommended: Linter.Config = {
  name: "stdform/recommended",
  files: ["**/*.{ts,mts,cts}"],
  plugins: { stdform: plugin },
  rules: { "stdform/subset": "error" },
};

export default Object.assign(plugin, { configs: { recommended } });
