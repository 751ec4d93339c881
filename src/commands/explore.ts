/** The command `explore`: explicit-state model checking of one instance, with no other tool. */
import { exploreInstance } from "../checks/explore.js";
import { sampleHistoryLemmas } from "../checks/history.js";
import { requireChoice, type RunOptions } from "../checks/options.js";
import type { Session } from "../checks/session.js";
import { type Storage, storageOf, type StorageOptions } from "../checks/storage-options.js";
import { checkTypesBeforePass } from "../checks/static-checks.js";
import { viewIsTrusted } from "../checks/view.js";
import type { Instance } from "../graph/instance.js";
import { type Engine, ENGINES } from "../search/choose.js";
import { resolveInstance, underSymmetry } from "../search/plain/load/instances.js";
import { ModelError, UsageError } from "../support/errors.js";

export interface ExploreOptions extends RunOptions, StorageOptions {
  /** The default, "auto", is the fast engine, except for a small graph or outside the subset. */
  readonly engine?: Engine;
  /** Count states that differ by a permutation of interchangeable values as one. */
  readonly symmetry?: boolean;
}

/**
 * Checks the given parameters against the IR's types. Booleans, numbers and lists of numbers do not
 * need this, since they are checked against their default values.
 */
async function requireTypedParameters(session: Session, instance: Instance): Promise<void> {
  const isPlain = (value: unknown): boolean =>
    typeof value === "boolean" ||
    [value].flat().every((item) => ["number", "bigint"].includes(typeof item));
  const given = Object.keys(session.options.parameters ?? {});
  if (given.every((name) => isPlain(instance.parameters[name]))) return;
  try {
    await session.ir(instance);
  } catch (error) {
    // A model outside the subset can still be explored.
    if (!(error instanceof ModelError)) throw error;
  }
}

function instanceOf({ model, warnings }: Session, options: ExploreOptions): Instance {
  const whole = resolveInstance(model, options);
  if (!options.symmetry) return whole;
  const instance = underSymmetry(model, whole);
  const lost = whole.properties.filter((name) => !instance.properties.includes(name)).join(", ");
  if (lost && (options.properties || instance.properties.length === 0))
    throw new UsageError(`${lost} cannot be checked under --symmetry`);
  if (lost) warnings.push(`--symmetry leaves ${lost} unchecked`);
  return instance;
}

function engineOf({ engine = "auto", symmetry }: ExploreOptions, storage: Storage): Engine {
  requireChoice("engine", engine, ENGINES);
  const [option] = symmetry ? ["symmetry"] : Object.keys(storage);
  if (option && engine === "plain") throw new UsageError(`--${option} needs the fast engine`);
  return option ? "fast" : engine;
}

export async function explore(session: Session, options: ExploreOptions): Promise<void> {
  const storage = storageOf(options);
  const engine = engineOf(options, storage);
  const instance = instanceOf(session, options);
  // Any option for storage lifts the default limit on states.
  const isLarge = Object.keys(storage).length > 0 && options.maxStates === undefined;
  const limits = { ...storage, ...(isLarge && { maxStates: Infinity }) };
  await requireTypedParameters(session, instance);
  if (await viewIsTrusted(session, instance))
    await exploreInstance(session, instance, { engine, limits });
  await sampleHistoryLemmas(session, instance);
  await checkTypesBeforePass(session);
}
