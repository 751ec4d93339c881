/**
 * Jest and vitest's vm pools load this package in a realm of its own, with its own `Object` and
 * `Array`. Node compiles code into the main realm, whose records would not count as plain here.
 */
import { compileFunction, runInThisContext } from "node:vm";

export const MAIN_GLOBAL = runInThisContext("globalThis") as typeof globalThis;

interface Options {
  /** The name that stack traces show. */
  readonly filename?: string;
  /** Objects whose fields hide the globals of the same name. */
  readonly contextExtensions?: object[];
}

/** As `vm.compileFunction`, but the function belongs to this package's realm. */
export function compileInRealm(
  code: string,
  parameters: readonly string[] = [],
  options: Options = {},
): (...args: unknown[]) => unknown {
  type Compiled = ReturnType<typeof compileInRealm>;
  if (MAIN_GLOBAL.Object === Object) return compileFunction(code, parameters, options) as Compiled;
  const { filename = "", contextExtensions = [] } = options;
  const globals = Object.assign({}, ...contextExtensions) as object;
  // The head stays on the first line, so that lines keep their numbers.
  const head = `(function (${Object.keys(globals).join()}) { return function (${parameters.join()}) {`;
  // V8 takes no name with white space in it.
  const name = /^\S+$/.test(filename) ? `//# sourceURL=${filename}` : "";
  const make = (0, eval)(`${head}${code}\n}; })\n${name}`) as (...values: unknown[]) => Compiled;
  return make(...(Object.values(globals) as unknown[]));
}
