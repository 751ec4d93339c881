/**
 * The `Set`, `Map`, `WeakSet` and `WeakMap` that a model gets. They throw on a key that equals a
 * stored one by contents but not by identity, and on a write after they are frozen.
 */
import { hasIdentity, requireFindable } from "./identity.js";
import { stampOf } from "../../../../runtime/intern.js";
import { adopt } from "../../../../runtime/native.js";
import { CheckError } from "./errors.js";

function requireUnfrozen(collection: object): void {
  if (Object.isFrozen(collection))
    throw new CheckError(
      "it changes a Set or Map that is no part of the state; make it a field of the state",
    );
}

export const CheckedSet = class Set<T> extends globalThis.Set<T> {
  static override [Symbol.hasInstance](value: unknown): boolean {
    return Function.prototype[Symbol.hasInstance].call(this === Set ? globalThis.Set : this, value);
  }
  override has(element: T): boolean {
    requireFindable(element, super.values());
    return super.has(element);
  }
  override add(element: T): this {
    requireUnfrozen(this);
    requireFindable(element, super.values());
    return super.add(element);
  }
  override delete(element: T): boolean {
    requireUnfrozen(this);
    requireFindable(element, super.values());
    return super.delete(element);
  }
  override clear(): void {
    requireUnfrozen(this);
    super.clear();
  }
};

export const CheckedMap = class Map<K, V> extends globalThis.Map<K, V> {
  static override [Symbol.hasInstance](value: unknown): boolean {
    return Function.prototype[Symbol.hasInstance].call(this === Map ? globalThis.Map : this, value);
  }
  override has(key: K): boolean {
    requireFindable(key, super.keys());
    return super.has(key);
  }
  override get(key: K): V | undefined {
    requireFindable(key, super.keys());
    return super.get(key);
  }
  override set(key: K, value: V): this {
    requireUnfrozen(this);
    requireFindable(key, super.keys());
    return super.set(key, value);
  }
  override delete(key: K): boolean {
    requireUnfrozen(this);
    requireFindable(key, super.keys());
    return super.delete(key);
  }
  override clear(): void {
    requireUnfrozen(this);
    super.clear();
  }
};

[CheckedSet, CheckedMap].forEach(adopt);

function requireUninterned(owner: object, key: unknown): void {
  requireUnfrozen(owner);
  if (hasIdentity(key) && stampOf(key) >= 0)
    throw new CheckError(
      "a part of a state has no identity to be a weak key by; use a SetOf or MapOf",
    );
}

export const CheckedWeakSet = class WeakSet<T extends object> extends globalThis.WeakSet<T> {
  override add(element: T): this {
    requireUninterned(this, element);
    return super.add(element);
  }
  override delete(element: T): boolean {
    requireUnfrozen(this);
    return super.delete(element);
  }
};

export const CheckedWeakMap = class WeakMap<K extends object, V> extends globalThis.WeakMap<K, V> {
  override set(key: K, value: V): this {
    requireUninterned(this, key);
    return super.set(key, value);
  }
  override delete(key: K): boolean {
    requireUnfrozen(this);
    return super.delete(key);
  }
};
