/** The globals that a model gets in place of Node's own. */
import { Console } from "node:console";
import { clone } from "./structured-clone.js";
import { NativeMap, NativeSet, NativeWeakMap, NativeWeakSet } from "./collections.js";

const CHECKED = {
  structuredClone: clone,
  Set: NativeSet,
  Map: NativeMap,
  WeakSet: NativeWeakSet,
  WeakMap: NativeWeakMap,
};

const MENTION = new RegExp(`\\b(console|${Object.keys(CHECKED).join("|")})\\b`);

/** None for code that needs none, which then runs faster. What a model logs must not mix with the results. */
export const globalsFor = (code: string): object[] =>
  MENTION.test(code) ? [{ ...CHECKED, console: new Console(process.stderr) }] : [];
