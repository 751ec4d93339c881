/** Puts goals to the solver, and has the plain run confirm what it proposes. */
import { progressGoals } from "../../compiler/analysis/progress.js";
import { stateExprsOf } from "../../compiler/analysis/properties.js";
import { stepTestsOf } from "../../compiler/analysis/step-tests.js";
import { type ModelIR, ruleNamed, type StateExpr } from "../../compiler/ir/model.js";
import type { RunControl } from "../../support/control.js";
import { Encoding } from "../solver/encoding.js";
import type { Universe } from "../solver/universe.js";
import { type Scope, SCOPES } from "../solver/unknown-state.js";
import { type Bit, TooLarge } from "../symbolic/circuit.js";
import { type Goal, type Hypothesis, invariantsOf, type Witness } from "./goals.js";
import type { Judge } from "./judge.js";

export type Result =
  | { readonly kind: "found"; readonly witness: Witness }
  | { readonly kind: "none" }
  /** The solver cannot take the goal, so only variation has looked. */
  | { readonly kind: "varied"; readonly why: string }
  | { readonly kind: "unfinished"; readonly why: string };

const MAX_UNCONFIRMED = 30;

export class GoalSolver {
  private readonly predicates: Map<string, StateExpr>;
  private readonly encodings = new Map<Scope, { encoding: Encoding; assumed: Bit[] } | TooLarge>();

  constructor(
    private readonly ir: ModelIR,
    private readonly judge: Judge,
    private readonly universe: Universe,
    private readonly hypothesis: Hypothesis,
  ) {
    this.predicates = new Map([...invariantsOf(ir), ...progressGoals(ir)]);
    for (const { name, holds } of hypothesis.facts) this.predicates.set(name, holds);
  }

  /** Goals are asked together, since mostly one answer rules out all of them. */
  async solve(
    goals: readonly Goal[],
    smallest: boolean,
    report: (goal: Goal, result: Result) => void,
    control: RunControl,
  ): Promise<void> {
    let left = goals.map((goal) => ({ goal, why: "" }));
    for (const scope of SCOPES) {
      if (left.length === 0) return;
      const base = await this.base(scope, control);
      const asked = new Map<Goal, Bit>();
      left = left.flatMap(({ goal }) => {
        const bit =
          base instanceof TooLarge ? base : orTooLarge(() => this.bitOf(base.encoding, goal));
        if (bit instanceof TooLarge) return [{ goal, why: bit.message }];
        asked.set(goal, bit);
        return [];
      });
      if (!(base instanceof TooLarge))
        await this.settle(base.encoding, base.assumed, asked, smallest, report, control);
    }
    for (const { goal, why } of left) report(goal, { kind: "varied", why });
  }

  async close(): Promise<void> {
    for (const base of this.encodings.values())
      if (!(base instanceof TooLarge)) await base.encoding.close();
  }

  private async base(
    scope: Scope,
    control: RunControl,
  ): Promise<{ encoding: Encoding; assumed: Bit[] } | TooLarge> {
    const { ir, judge, universe, hypothesis, encodings } = this;
    const cached = encodings.get(scope);
    if (cached) return cached;
    const names = [...hypothesis.invariants, ...hypothesis.facts.map(({ name }) => name)];
    const base = orTooLarge(() => {
      const encoding = new Encoding(ir, judge.machine.instance.parameters, universe, scope);
      return {
        encoding,
        assumed: names.map((name) => encoding.truth(this.predicates.get(name) as StateExpr).holds),
      };
    });
    encodings.set(scope, base);
    if (
      base instanceof TooLarge ||
      (await base.encoding.solve(base.assumed, control)) !== "impossible"
    )
      return base;
    // "None found" must not be for want of any state to start from.
    await base.encoding.close();
    const empty = new TooLarge("none of the states that it covers satisfies the invariants");
    encodings.set(scope, empty);
    return empty;
  }

  private bitOf(encoding: Encoding, goal: Goal): Bit {
    const { circuit } = encoding;
    if (goal.kind === "stuck") {
      const { holds, throws } = encoding.truth(this.predicates.get(goal.property) as StateExpr);
      return circuit.and(-holds, -throws);
    }
    if (goal.kind === "propertyThrows") {
      const parts = this.ir.properties
        .filter(({ name }) => name === goal.property)
        .flatMap(stateExprsOf);
      return circuit.any(parts.map((part) => encoding.truth(part).throws));
    }
    const rule = ruleNamed(this.ir, goal.rule);
    const test = goal.kind === "breaks" && stepTestsOf(this.ir).tests.get(goal.invariant);
    if (test) return encoding.strays(rule, test.step);
    const { taken, after, throws } = encoding.step(rule);
    if (goal.kind === "ruleThrows") return throws;
    const predicate = this.predicates.get(goal.invariant) as StateExpr;
    // If the rule leaves alone all that it reads, these two are one bit, and nothing is left to ask.
    const [was, is] = [encoding.truth(predicate).holds, encoding.truth(predicate, after).holds];
    return circuit.all([was, taken, -throws, -is]);
  }

  private async settle(
    encoding: Encoding,
    assumed: readonly Bit[],
    asked: Map<Goal, Bit>,
    smallest: boolean,
    report: (goal: Goal, result: Result) => void,
    control: RunControl,
  ): Promise<void> {
    const { circuit } = encoding;
    const refuted = new Map<Goal, number>();
    const finish = (goals: readonly Goal[], result: Result): void =>
      goals.forEach((goal) => (asked.delete(goal), report(goal, result)));
    while (asked.size > 0) {
      const answer = await encoding.solve([...assumed, circuit.any([...asked.values()])], control);
      if (answer === "impossible") return finish([...asked.keys()], { kind: "none" });
      if (answer === "unknown")
        return finish([...asked.keys()], { kind: "unfinished", why: "the solver gave up" });
      const [goal, bit] = [...asked].find(([, one]) => answer(one)) as [Goal, Bit];
      const state = encoding.stateUnder(
        smallest ? await encoding.smallest([...assumed, bit], answer, control) : answer,
      );
      const witness =
        this.judge.confirm(goal, state) ?? this.judge.confirm(goal, encoding.stateUnder(answer));
      // The solver follows one choice of a rule, and the plain run may throw on another.
      const misses = (refuted.get(goal) ?? 0) + 1;
      refuted.set(goal, misses);
      if (witness) finish([goal], { kind: "found", witness });
      else if (misses < MAX_UNCONFIRMED) asked.set(goal, circuit.and(bit, -encoding.is(state)));
      else
        finish([goal], {
          kind: "unfinished",
          why: "the plain run throws on, or does not confirm, the solver's states",
        });
    }
  }
}

function orTooLarge<T>(build: () => T): T | TooLarge {
  try {
    return build();
  } catch (error) {
    if (error instanceof TooLarge) return error;
    throw error;
  }
}
