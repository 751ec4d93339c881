/**
 * Gathers the run-time checks into the table of hooks that a model's instrumented code calls. With
 * them a model may throw where Node would continue, but never computes a different value.
 */
import { CHOICE_HOOKS } from "../choices/recorder.js";
import { type GuardHooks, guardHooks } from "../guards/recorder.js";
import type { CheckSites } from "../type-analysis/check-sites.js";
import { checkedCast, requireType } from "./casts.js";
import type { DeepFreeze } from "./deep-freeze.js";
import { rethrowCheckError } from "./errors.js";
import { missingField, requireField } from "./fields.js";
import { IDENTITY_HOOKS } from "./identity.js";
import { inAnyOrder, type InsertionOrder } from "./insertion-order.js";
import type { KeyOrder } from "./key-order.js";
import { logged } from "./logs.js";
import { PARTIAL_OPERATION_HOOKS } from "./partial-operations.js";

/** The name under which a loaded file sees its hooks. */
export const HOOKS = "__stdform";

const SHARED_HOOKS = {
  ...PARTIAL_OPERATION_HOOKS,
  ...IDENTITY_HOOKS,
  ...CHOICE_HOOKS,
  logged,
  inAnyOrder,
  missingField,
  rethrowCheckError,
};

/** The stateful checks, which all files of one model share. */
export interface Monitors {
  readonly deepFreeze: DeepFreeze;
  readonly keyOrder: KeyOrder;
  readonly insertionOrder: InsertionOrder;
}

/** A `place` is a key of the file's `CheckSites`. */
interface FileHooks extends Pick<DeepFreeze, "capture"> {
  isLoading(): boolean;
  /** Gives `value`, whose keys are about to be enumerated. */
  enumerated(value: unknown, isDeep: boolean): unknown;
  /** Gives `base`, from which `key` is about to be read. */
  withField(base: unknown, key: unknown, place: string): unknown;
  field(base: Record<number, unknown>, key: number, place: string): unknown;
  cast(value: unknown, place: string): unknown;
  /** Gives `result`, which a type guard returns for `argument`. */
  typeGuard(result: unknown, argument: unknown, place: string): unknown;
}

interface ModuleHooks {
  /** Called after the file's imports have run, before its own statements. */
  imported(): void;
  /** Called after the file has run, with its top-level bindings. */
  declared(bindings: [name: string, value: unknown][]): void;
}

export type Hooks = typeof SHARED_HOOKS & FileHooks & GuardHooks & ModuleHooks;

export function hooksFor(
  { file, sites: { casts, fields } }: { readonly file: string; readonly sites: CheckSites },
  { deepFreeze, keyOrder }: Monitors,
  module: ModuleHooks,
): Hooks {
  return Object.freeze<Hooks>({
    ...SHARED_HOOKS,
    ...guardHooks(file),
    ...module,
    isLoading: () => deepFreeze.isLoading,
    capture: (read, isAssigned) => deepFreeze.capture(read, isAssigned),
    enumerated: (value, isDeep) => (keyOrder.note(value, isDeep), value),
    withField: (base, key, place) => (requireField(base, key, fields[place]), base),
    field: (base, key, place) => (requireField(base, key, fields[place]), base[key]),
    cast: (value, place) => checkedCast(value, casts[place]),
    typeGuard(result, argument, place) {
      if (result) requireType(argument, casts[place]);
      return result;
    },
  });
}
