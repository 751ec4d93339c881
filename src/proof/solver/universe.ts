/** The finite domain that a search gives to each access path of the state, in one instance. */
import { range, uniq } from "es-toolkit";
import { usesTextOps } from "../../compiler/analysis/text-use.js";
import { evaluate } from "../../compiler/interpreter/evaluate.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { SetOf } from "../../runtime/index.js";
import { getOrInsert } from "../../support/maps.js";
import { boundOf, type Relation, type TypeInvariant } from "../type-invariants/candidates.js";
import { constantsOf } from "../type-invariants/constants.js";
import { ObservedValues, type StatePath, rootOf } from "../type-invariants/access-paths.js";
import type { RunSample } from "../sampling/samples.js";

/** The most integers in a path's domain. Fewer in a collection, as sums are hard for a solver. */
const MAX_NUMBERS = { alone: 24, inCollection: 12 };
/** A set that a type invariant names is taken whole up to this size. */
const MAX_RANGE = 64;
const SAMPLED_NUMBERS = 6;

const byDistance = (a: number, b: number): number => Math.abs(a) - Math.abs(b) || b - a;

export class Universe {
  readonly root: StatePath;
  readonly instance: Instance;
  private readonly initial: ObservedValues;
  private readonly reached: ObservedValues;
  /** The model's integer constants. */
  private readonly landmarks: readonly number[];
  private readonly atoms = new Map<StatePath, readonly unknown[]>();

  constructor(
    readonly ir: ModelIR,
    readonly sample: RunSample,
    private readonly typeInvariants: readonly TypeInvariant[],
  ) {
    const { system, states } = sample;
    this.root = rootOf(ir);
    this.instance = system.instance;
    this.initial = new ObservedValues(this.root, system.initialStates());
    this.reached = new ObservedValues(this.root, states);
    const named = constantsOf(ir).integers.map((expr) =>
      evaluate(ir, this.instance.parameters, expr),
    );
    this.landmarks = [...new Set(named)].filter((value) => typeof value === "number");
  }

  /** The bound that a type invariant puts on the path, if one does. */
  bound<T>(path: StatePath, relation: Relation): T | undefined {
    const bound = boundOf(this.typeInvariants, path, relation);
    return bound && (evaluate(this.ir, this.instance.parameters, bound) as T | undefined);
  }

  /** The most elements that the path has in an initial state. */
  initialLength(path: StatePath): number {
    const values = this.initial.at(path) as Iterable<unknown>[];
    return values.reduce((most, value) => Math.max(most, [...value].length), 0);
  }

  sampled(path: StatePath): unknown[] {
    return this.reached.at(path);
  }

  /** The values of a boolean, an integer or a string, simplest first. Null for any other type. */
  atomsAt(path: StatePath): readonly unknown[] | null {
    const { type } = path;
    if (type.kind === "bool") return [false, true];
    if (type.kind === "enum") return type.members;
    if (type.kind !== "int" && type.kind !== "string") return null;
    return getOrInsert(this.atoms, path, () =>
      type.kind === "int" ? this.numbers(path) : this.strings(path),
    );
  }

  private strings(path: StatePath): unknown[] {
    const set = this.bound<SetOf<string>>(path, "within");
    if (set) return [...set];
    const { strings, builtStrings } = constantsOf(this.ir);
    const built = builtStrings.flatMap((one) => [
      ...((evaluate(this.ir, this.instance.parameters, one) as SetOf<string> | undefined) ?? []),
    ]);
    // These are the shortest and the least, and one above all that are likely.
    const extremes = usesTextOps(this.ir) ? ["", "~"] : [];
    return uniq([...this.reached.at(path), ...strings, ...built, "other", ...extremes]);
  }

  private numbers(path: StatePath): number[] {
    const set = this.bound<SetOf<number>>(path, "within");
    if (set && set.size <= MAX_RANGE)
      return [...set].filter((n) => n > 0 || !path.isCopies).sort(byDistance);
    const least = set?.min() ?? this.bound<number>(path, "atLeast") ?? -Infinity;
    const low = path.isCopies ? Math.max(least, 1) : least;
    const high = set?.max() ?? this.bound<number>(path, "atMost") ?? Infinity;
    const most = path.isRepeated ? MAX_NUMBERS.inCollection : MAX_NUMBERS.alone;
    if (!set && high - low < most) return range(low, high + 1).sort(byDistance);
    const { landmarks } = this;
    const some = (observed: ObservedValues): number[] =>
      (observed.at(path) as number[]).sort(byDistance).slice(0, SAMPLED_NUMBERS);
    const wanted = [
      ...some(this.initial),
      ...[0, 1, 2, 3, -1],
      // A step that crosses a threshold starts next to it, or one of the model's constants away.
      ...landmarks.flatMap((n) => [n, n - 1, n + 1]),
      ...some(this.reached),
      ...landmarks
        .toSorted(byDistance)
        .reverse()
        .flatMap((n) => landmarks.flatMap((by) => [n - by, n + by])),
      ...[low, high].filter(Number.isFinite),
      // Outside a collection, the rest of the domain is filled with the smallest naturals.
      ...(path.isRepeated ? [] : range(most)),
    ];
    const allowed = wanted.filter(
      (n) => n >= low && n <= high && Number.isSafeInteger(n) && (!set || set.has(n)),
    );
    return uniq(allowed).slice(0, most).sort(byDistance);
  }
}
