/** The positive examples: the states in which every lemma must hold. */
import { uniqBy } from "es-toolkit";
import { toIr } from "../../../compiler/analysis/representation.js";
import { junction } from "../../../compiler/ir/build.js";
import type { Instance, State } from "../../../graph/instance.js";
import { idOf } from "../../../runtime/intern.js";
import { attempt, type Closures, type Thunk } from "../../../compiler/interpreter/closures.js";
import { getOrInsert } from "../../../support/maps.js";
import type { Clause } from "../language/clause.js";
import type { Prefix } from "../language/terms.js";
import type { Variable } from "../../../compiler/ir/expr.js";

export interface Example {
  readonly instance: Instance;
  readonly state: State;
}

const MAX_REFUTERS = 40;
const FIRST_TRIED = 100;

export class Evidence {
  private readonly views = new Map<string, Example[]>();
  /** The examples that recently refuted a clause. They are tried first. */
  private readonly refuters: Example[] = [];
  private readonly conceded: Example[] = [];
  /** The keys of the clauses that are true of all reachable examples. */
  private readonly upheld = new Set<string>();
  private readonly tests = new WeakMap<Prefix, { before: Thunk; after: Thunk }[]>();

  constructor(
    readonly closures: Closures,
    private readonly state: Variable,
    /** The sampled reachable states, in random order. */
    readonly reachable: readonly Example[],
  ) {}

  /** Sets the parameters and the state that thunks read. */
  enter({ instance, state }: Example): void {
    this.closures.parameters = instance.parameters;
    this.closures.cell(this.state).value = toIr(state, this.state.type);
  }

  holds({ holds }: Clause, example: Example): boolean {
    this.enter(example);
    return attempt(this.closures.of(holds.body)) === true;
  }

  /** Adds states that no clause of the language can exclude, although they may be unreachable. */
  concede(examples: readonly Example[]): void {
    this.conceded.push(...examples);
  }

  refuterOf(clause: Clause): Example | undefined {
    const { refuters, upheld } = this;
    const refutes = (example: Example): boolean => !this.holds(clause, example);
    const quick = refuters.findLast(refutes);
    if (quick) return quick;
    const found =
      this.conceded.findLast(refutes) ??
      (upheld.has(clause.key)
        ? undefined
        : (this.reachable.slice(0, FIRST_TRIED).find(refutes) ??
          this.viewOf(clause.fields).find(refutes)));
    if (!found) upheld.add(clause.key);
    else if (refuters.push(found) > MAX_REFUTERS) refuters.shift();
    return found;
  }

  /**
   * Binds the prefix's variables to each assignment in turn, until `visit` returns true. With
   * `sorted`, assignments that only swap the values of interchangeable quantifiers count once.
   */
  someRow(prefix: Prefix, example: Example, visit: () => boolean, sorted = false): boolean {
    const { closures } = this;
    const tests = getOrInsert(this.tests, prefix, () =>
      prefix.map(({ guards, only }) => ({
        before: closures.of(junction("and", guards)),
        after: closures.of(junction("and", only ? [only] : [])),
      })),
    );
    const from = (depth: number, start: number): boolean => {
      if (depth === prefix.length) return visit();
      const { variable, domain, key } = prefix[depth];
      if (attempt(tests[depth].before) !== true) return false;
      const values = [...((attempt(closures.of(domain)) as Iterable<unknown> | undefined) ?? [])];
      const isTwinned = sorted && prefix[depth + 1]?.key === key;
      return values.some((value, i) => {
        closures.cell(variable).value = value;
        return (
          i >= start && attempt(tests[depth].after) === true && from(depth + 1, isTwinned ? i : 0)
        );
      });
    };
    this.enter(example);
    return from(0, 0);
  }

  /** One example for each distinct projection on the fields. */
  private viewOf(fields: readonly string[] | null): readonly Example[] {
    if (!fields) return this.reachable;
    const projection = ({ instance, state }: Example): string =>
      `${instance.label} ${fields.map((name) => idOf(state[name]))}`;
    return getOrInsert(this.views, fields.join(), () => uniqBy(this.reachable, projection));
  }
}
