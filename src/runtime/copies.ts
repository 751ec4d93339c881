/**
 * Lets several copies of the package in one process share their values, as when a test runner
 * transforms one copy and Node loads another. All use the first copy's tables and classes.
 */

/** Only copies of one version share, since the tables and methods of another may differ. */
export const SHARED_VERSION = "0.1.0";

const KEY = Symbol.for(`stdform ${SHARED_VERSION}`);
if (!(KEY in globalThis)) Object.defineProperty(globalThis, KEY, { value: new Map() });
const registry = Reflect.get(globalThis, KEY) as Map<string, unknown>;

/** What the first copy gave under this name. */
export function shared<T>(name: string, own: T): T {
  if (!registry.has(name)) registry.set(name, own);
  return registry.get(name) as T;
}

/** The first copy's class of this name. Its instances then also count as instances of `own`. */
export function sharedClass<Class extends object>(name: string, own: Class): Class {
  const first = shared(name, own);
  const isInstance = Function.prototype[Symbol.hasInstance];
  if (first !== own)
    Object.defineProperty(own, Symbol.hasInstance, {
      value(this: object, value: unknown): boolean {
        return isInstance.call(this, value) || (this === own && isInstance.call(first, value));
      },
    });
  return first;
}
