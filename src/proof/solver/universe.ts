/** The values that a search gives to each place of one instance. */
import { evaluate } from "../../compiler/interpreter/evaluate.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { SetOf } from "../../runtime/index.js";
import type { TypeInvariant, Relation } from "../type-invariants/candidates.js";
import { constantsOf } from "../type-invariants/constants.js";
import { ObservedValues, type AccessPath, rootOf } from "../type-invariants/access-paths.js";
import type { RunSample } from "../sampling/samples.js";

/** How many integers a place takes. Sums over a collection are hard for a solver, so it gets fewer. */
const MAX_NUMBERS = { alone: 24, inCollection: 12 };
/** A set that a fact names is taken whole up to this size. */
const MAX_RANGE = 64;
const SAMPLED_NUMBERS = 6;

const byDistance = (a: number, b: number): number => Math.abs(a) - Math.abs(b) || b - a;

export class Universe {
  readonly root: AccessPath;
  readonly instance: Instance;
  private readonly initial: ObservedValues;
  private readonly reached: ObservedValues;
  /** The integers that the model names. */
  private readonly landmarks: readonly number[];
  private readonly atoms = new Map<AccessPath, readonly unknown[]>();

  constructor(
    readonly ir: ModelIR,
    readonly sample: RunSample,
    private readonly facts: readonly TypeInvariant[],
  ) {
    const { machine, states } = sample;
    this.root = rootOf(ir);
    this.instance = machine.instance;
    this.initial = new ObservedValues(this.root, machine.initialStates());
    this.reached = new ObservedValues(this.root, states);
    const named = constantsOf(ir).integers.map((expr) =>
      evaluate(ir, this.instance.parameters, expr),
    );
    this.landmarks = [...new Set(named)].filter((value) => typeof value === "number");
  }

  /** What a fact says of the place, if one does. */
  bound<T>({ id }: AccessPath, relation: Relation): T | undefined {
    const claim = this.facts.find(
      ({ claim }) => claim.place === id && claim.relation === relation,
    )?.claim;
    return claim && (evaluate(this.ir, this.instance.parameters, claim.bound) as T | undefined);
  }

  /** The most elements that the place has in an initial state, and in any sampled one. */
  lengths(place: AccessPath): { initial: number; reached: number } {
    const most = (census: ObservedValues): number =>
      census
        .at(place)
        .reduce((n: number, value) => Math.max(n, [...(value as unknown[])].length), 0);
    return { initial: most(this.initial), reached: most(this.reached) };
  }

  sampled(place: AccessPath): unknown[] {
    return this.reached.at(place);
  }

  /** The values of a boolean, an integer or a string, plainest first. Null for any other place. */
  atomsAt(place: AccessPath): readonly unknown[] | null {
    const { type } = place;
    if (type.kind === "bool") return [false, true];
    if (type.kind === "enum") return type.members;
    if (type.kind !== "int" && type.kind !== "string") return null;
    const atoms =
      this.atoms.get(place) ?? (type.kind === "int" ? this.numbers(place) : this.strings(place));
    this.atoms.set(place, atoms);
    return atoms;
  }

  private strings(place: AccessPath): unknown[] {
    const set = this.bound<SetOf<string>>(place, "within");
    return [
      ...(set ?? new Set([...this.reached.at(place), ...constantsOf(this.ir).strings, "other"])),
    ];
  }

  private numbers(place: AccessPath): number[] {
    const set = this.bound<SetOf<number>>(place, "within");
    if (set && set.size <= MAX_RANGE)
      return [...set].filter((n) => n > 0 || !place.isCopies).sort(byDistance);
    const least = set?.min() ?? this.bound<number>(place, "atLeast") ?? -Infinity;
    const low = place.isCopies ? Math.max(least, 1) : least;
    const high = set?.max() ?? this.bound<number>(place, "atMost") ?? Infinity;
    const most = place.isRepeated ? MAX_NUMBERS.inCollection : MAX_NUMBERS.alone;
    if (!set && high - low < most)
      return Array.from({ length: high - low + 1 }, (_, i) => low + i).sort(byDistance);
    const { landmarks } = this;
    const some = (census: ObservedValues): number[] =>
      (census.at(place) as number[]).sort(byDistance).slice(0, SAMPLED_NUMBERS);
    const wanted = [
      ...some(this.initial),
      ...[0, 1, 2, 3, -1],
      // A step across a threshold starts next to it, or one of the model's own strides away.
      ...landmarks.flatMap((n) => [n, n - 1, n + 1]),
      ...some(this.reached),
      ...landmarks
        .toSorted(byDistance)
        .reverse()
        .flatMap((n) => landmarks.flatMap((by) => [n - by, n + by])),
      ...[low, high].filter(Number.isFinite),
      // A counter's spare room closes the gaps between small numbers.
      ...(place.isRepeated ? [] : Array.from({ length: most }, (_, n) => n)),
    ];
    const allowed = wanted.filter(
      (n) => n >= low && n <= high && Number.isSafeInteger(n) && (!set || set.has(n)),
    );
    return [...new Set(allowed)].slice(0, most).sort(byDistance);
  }
}
