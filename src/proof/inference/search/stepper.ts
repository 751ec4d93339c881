/** Asks the solver, in one instance, for a state that meets some predicates and goes wrong. */
import type { ModelIR, RuleDef, StateExpr, StepExpr } from "../../../compiler/ir/model.js";
import type { Instance, State } from "../../../graph/instance.js";
import type { RunControl } from "../../../support/control.js";
import type { TypeInvariant } from "../../type-invariants/candidates.js";
import type { Sample } from "../../sampling/samples.js";
import { Encoding } from "../../solver/encoding.js";
import { Universe } from "../../solver/universe.js";
import { SCOPES } from "../../solver/unknown-state.js";
import { type Bit, TooLarge } from "../../symbolic/circuit.js";

/** What a state must not do. */
export type Fault =
  | { readonly kind: "breaks"; readonly rule: RuleDef; readonly targets: readonly StateExpr[] }
  | { readonly kind: "strays"; readonly rule: RuleDef; readonly target: StepExpr }
  | { readonly kind: "throws"; readonly rule: RuleDef }
  | { readonly kind: "lacks"; readonly target: StateExpr };

export interface Step {
  readonly instance: Instance;
  readonly before: State;
  /** Null unless it breaks something. */
  readonly after: State | null;
  readonly broken: readonly StateExpr[];
}

/** Dropped lemmas stay in a circuit and slow the solver, so it is built anew beyond this size. */
const STALE_GATES = 60_000;

export class Stepper {
  private readonly universe: Universe;
  private encoding?: Encoding;
  private scope = 0;
  private room = STALE_GATES;

  constructor(
    private readonly ir: ModelIR,
    readonly sample: Sample,
    private readonly facts: readonly TypeInvariant[],
  ) {
    this.universe = new Universe(ir, sample, facts);
  }

  get instance(): Instance {
    return this.sample.machine.instance;
  }

  /** Null if there is none. "unknown" if the question is too large or too hard. */
  async find(
    assumed: readonly StateExpr[],
    fault: Fault,
    smallest: boolean,
    control: RunControl,
  ): Promise<Step | null | "unknown"> {
    if (this.encoding && this.encoding.circuit.gates.length > this.room) {
      this.room = 1.5 * this.encoding.circuit.gates.length;
      await this.close();
    }
    while (this.scope < SCOPES.length) {
      const isFresh = !this.encoding;
      try {
        this.encoding ??= new Encoding(
          this.ir,
          this.instance.parameters,
          this.universe,
          SCOPES[this.scope],
        );
        return await this.ask(this.encoding, assumed, fault, smallest, control);
      } catch (error) {
        if (!(error instanceof TooLarge)) throw error;
        await this.close();
        if (isFresh && "target" in fault) break;
        if (isFresh) this.scope++;
      }
    }
    return "unknown";
  }

  async close(): Promise<void> {
    await this.encoding?.close();
    this.encoding = undefined;
  }

  private async ask(
    encoding: Encoding,
    assumed: readonly StateExpr[],
    fault: Fault,
    smallest: boolean,
    control: RunControl,
  ): Promise<Step | null | "unknown"> {
    const { circuit } = encoding;
    const given = [...this.facts.map(({ holds }) => holds), ...assumed].map(
      (one) => encoding.truth(one).holds,
    );
    const breaking = new Map<StateExpr, Bit>();
    if (fault.kind === "breaks") {
      const { taken, after, throws } = encoding.step(fault.rule);
      for (const target of fault.targets)
        breaking.set(
          target,
          circuit.all([encoding.truth(target).holds, -encoding.truth(target, after).holds]),
        );
      given.push(taken, -throws, circuit.any([...breaking.values()]));
    } else if (fault.kind === "strays") given.push(encoding.strays(fault.rule, fault.target));
    else
      given.push(
        fault.kind === "throws"
          ? encoding.step(fault.rule).throws
          : -encoding.truth(fault.target).holds,
      );
    const first = await encoding.solve(given, control);
    if (typeof first === "string") return first === "impossible" ? null : first;
    const answer = smallest ? await encoding.smallest(given, first, control) : first;
    return {
      instance: this.instance,
      before: encoding.stateUnder(answer),
      after:
        fault.kind === "breaks"
          ? encoding.stateUnder(answer, encoding.step(fault.rule).after)
          : null,
      broken: [...breaking].flatMap(([target, bit]) => (answer(bit) ? [target] : [])),
    };
  }
}
