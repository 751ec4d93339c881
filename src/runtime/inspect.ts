/** Tells `console.log` and the test runners what kind of value a set, a map or a bag is. */

type Native = new () => object;

/** What chai and vitest give to a value that prints itself in their messages. */
interface ChaiOptions {
  inspect(value: unknown, options: ChaiOptions): string;
}

/**
 * Names a collection's class, so that no matcher takes it for a record or for another kind of
 * collection, and prints it as the native collection that `toNative` gives: `SetOf(2) { 1, 2 }`.
 */
export function makeInspectable<Collection extends object>(
  prototype: Collection,
  name: string,
  toNative: (collection: Collection) => object,
): void {
  function forNode(this: Collection): object {
    const native = toNative(this);
    const Named = class extends (native.constructor as Native) {};
    Object.defineProperty(Named, "name", { value: name });
    Object.defineProperty(Named.prototype, Symbol.toStringTag, { value: name });
    return Object.setPrototypeOf(native, Named.prototype) as object;
  }
  function forChai(this: Collection, options: ChaiOptions): string {
    return name + options.inspect(toNative(this), options).replace(/^(Set|Map) ?/, "");
  }
  Object.defineProperties(prototype, {
    [Symbol.toStringTag]: { value: name, configurable: true },
    [Symbol.for("nodejs.util.inspect.custom")]: { value: forNode, configurable: true },
    [Symbol.for("chai/inspect")]: { value: forChai, configurable: true },
  });
}
