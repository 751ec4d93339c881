/** Makes the claims of a grid, and gathers the definitions that they speak of. */
import { uncast, withoutCasts } from "../../../analysis/casts.js";
import { Definedness } from "../../../analysis/definedness.js";
import { digestOf, Footprints } from "../../../analysis/footprint.js";
import { beforeAnyStep, stateExprsOf } from "../../../analysis/properties.js";
import { isTrue, junction, use } from "../../../ir/build.js";
import { functionGroups } from "../../../ir/cycles.js";
import type { Expr, Variable } from "../../../ir/expr.js";
import type { ModelIR, PropertyDef, Refinement, StateExpr } from "../../../ir/model.js";
import { substitute } from "../../../ir/walk.js";
import { TermPrinter } from "../expr.js";
import { functionCommands } from "../functions.js";
import type { Locals } from "../locals.js";
import { apply, atom, chain, infix, lambda, quantified, quoted, type Term } from "../term.js";
import { stepFormula } from "../properties.js";
import { symbols, textBlock } from "../text.js";
import { signature } from "../types.js";
import { splitView } from "../view-part.js";
import type { Cell, Claim, GridFact, Part } from "./claims.js";
import { finiteness } from "./finite.js";
import { GridNaming } from "./naming.js";
import { imageOf, otherOf, prefixOf } from "../refinement.js";
import { refinedThrows } from "../refined-throws.js";
import { ruleRelation, type RuleRelation } from "../relations.js";

export const NEVER_THROWS = "NeverThrows";
const S = atom("s");

const isOfState = ({ rule, property, constraint }: Part): boolean =>
  (rule ?? property ?? constraint) !== undefined;

export class GridBuilder {
  readonly names: GridNaming;
  readonly definitions: string[] = [];
  readonly unfoldings: string[];
  readonly relations: RuleRelation[];
  readonly state: string;
  /** As its theory has it, without casts and the view. */
  readonly ir: ModelIR;
  readonly printer: TermPrinter;
  private readonly definedness: Definedness;
  readonly footprints: Footprints;
  private readonly variable: Variable;
  private readonly locals: Locals;

  constructor(readonly source: ModelIR) {
    const whole = withoutCasts(source);
    const ir = (this.ir = splitView(whole, source).core);
    const names = (this.names = new GridNaming(whole));
    this.printer = new TermPrinter(names);
    this.state = names.of(ir.state);
    const kept = new Set(ir.functions.map(({ name }) => name));
    const functions = source.functions.filter(({ name }) => kept.has(name));
    this.definedness = new Definedness({ ...source, functions }, (callee) =>
      names.claimCallee(`${callee}_defined`),
    );
    this.footprints = new Footprints(source, this.definedness.functions);
    this.variable = { name: "s", type: ir.state };
    this.locals = names.locals().bindAs(this.variable, "s");
    this.relations = ir.rules.map((rule) =>
      ruleRelation(rule, names.claim(`${rule.name}_step`), this.state, this.printer),
    );
    const conditions = withoutCasts({ ...ir, functions: this.definedness.functions }).functions;
    this.definitions.push(
      ...functionGroups(conditions).map((group) => functionCommands(group, this.printer).text),
    );
    this.unfoldings = [
      ...[...ir.functions, ...conditions]
        .filter((one) => !one.recursive)
        .map(({ name }) => names.callee(name)),
      ...ir.generators.map(({ name }) => names.callee(name)),
      ...["init", ...this.relations.map(({ name }) => name)],
    ];
  }

  private onState({ state, body }: StateExpr): Expr {
    return substitute(body, state, use(this.variable));
  }

  private print(expr: Expr): Term {
    return this.printer.print(uncast(expr), this.locals);
  }

  /** Defines a predicate on some states; on none, it is a plain statement. */
  define(wanted: string, body: Term, doc?: string, states = ["s"]): string {
    const name = this.names.claim(wanted);
    const head = signature("definition", name, [...states.map(() => this.state), "bool"]);
    const equation = infix(apply(name, ...states.map(atom)), "⟷", body);
    this.definitions.push(`${textBlock(doc)}${head}\n${quoted(equation)}`);
    this.unfoldings.push(name);
    return name;
  }

  private inductive(claim: Omit<Claim, "cells">): Claim {
    const cell = (suffix: string, part: Part, premise: string, digest: string): Cell => ({
      name: this.names.claim(`${claim.constant}_${suffix}`),
      ...{ part, hasState: part.rule !== undefined, premise, conclusion: `${claim.constant} s'` },
      digest: digestOf(this.footprints.shared, claim.digest, digest),
    });
    const cells = [
      cell("initially", {}, "init s'", this.footprints.of(this.source.init.body)),
      ...this.source.rules.map(({ name, body }, i) =>
        cell(
          `after_${name}`,
          { rule: name },
          `${this.relations[i].name} s s'`,
          this.footprints.of(body),
        ),
      ),
    ];
    return { ...claim, cells };
  }

  invariant(property: PropertyDef & { form: "invariant" }): Claim {
    const constant = this.names.of(property);
    if (!this.names.isAlias(property)) this.unfoldings.push(constant);
    return this.inductive({
      ...{ name: property.name, kind: "invariant", constant },
      digest: this.footprints.of(property.holds.body),
      goal: {
        theorem: this.names.theorem(property),
        statement: symbols(`reachable s ⟹ ${constant} s`),
      },
    });
  }

  fact({ name, doc, holds }: GridFact): Claim {
    const constant = this.define(name, this.print(this.onState(holds)), doc);
    return this.inductive({
      name,
      kind: "fact",
      constant,
      digest: this.footprints.of(holds.body),
      goal: null,
    });
  }

  finiteFacts(): Claim[] {
    return this.ir.state.fields.flatMap(({ name: field, type }) => {
      const value: Expr = { kind: "field", base: use(this.variable), name: field, type };
      const parts = finiteness(value, this.printer, this.locals);
      if (parts.length === 0) return [];
      const constant = this.define(`${field}_finite`, chain("∧", parts));
      return this.inductive({ name: constant, kind: "fact", constant, digest: field, goal: null });
    });
  }

  finiteParameters(): string | null {
    const parts = this.ir.parameters.flatMap(({ name, type }) =>
      finiteness({ kind: "parameter", name, type }, this.printer, this.locals),
    );
    return parts.length > 0 ? quoted(chain("∧", parts), 4) : null;
  }

  consequence(name: string, part: Part, conclusion: string, digest: string): Cell {
    return {
      ...{ name: this.names.claim(name), part, premise: null, conclusion },
      hasState: isOfState(part),
      digest: digestOf(this.footprints.shared, digest),
    };
  }

  /** `canStep` is the predicate that some rule is enabled. */
  deadlockFree(
    property: PropertyDef & { form: "progress" },
    canStep: string,
  ): Claim & { here: string } {
    const { name, unless } = property;
    const constant = this.names.of(property);
    const excuse = unless ? [this.print(this.onState(unless))] : [atom("False")];
    const here = this.define(`${name}_here`, chain("∨", [...excuse, apply(canStep, S)]));
    const bodies = [...this.source.rules, ...(unless ? [unless] : [])].map(({ body }) => body);
    const digest = digestOf(...bodies.map((body) => this.footprints.of(body)));
    return {
      ...{ name, kind: "consequence", constant, digest, here },
      cells: [this.consequence(`${name}_everywhere`, { property: name }, `${here} s`, digest)],
      goal: { theorem: this.names.theorem(property), statement: constant },
      reduction: this.names.claim(`${name}_if`),
    };
  }

  canStep(): string {
    const enabled = this.relations.map(({ name }) => apply("Stdform_Laws.enabled", apply(name, S)));
    return this.define("can_step", chain("∨", enabled));
  }

  /** That `claim`, which speaks of `s'`, holds after each step of the rule from `s`. */
  after({ name }: RuleRelation, claim: Term): Term {
    return apply("Stdform_Laws.after", apply(name, S), lambda("s'", claim));
  }

  private safeSteps({ name, holds }: PropertyDef & { form: "step" }): Cell[] {
    const condition = this.definedness.of(holds.body);
    if (isTrue(condition)) return [];
    const formula = stepFormula({ ...holds, body: uncast(condition) }, this.printer);
    const safe = this.define(
      `${name}_safe`,
      chain(
        "∧",
        this.relations.map((one) => this.after(one, formula)),
      ),
    );
    const digest = digestOf(
      ...[condition, ...this.source.rules.map(({ body }) => body)].map((one) =>
        this.footprints.of(one),
      ),
    );
    return [this.consequence(`${name}_never_throws`, { property: name }, `${safe} s`, digest)];
  }

  /** To check a refinement is to run the other model, in the image of each state. */
  private safeOther(property: PropertyDef & Refinement): Cell[] {
    const { names } = this;
    const { name, model, mapping, parameters } = property;
    const { atStart, inState, unfoldings } = refinedThrows(model, otherOf(property, names));
    if (atStart === null && inState === null) return [];
    this.unfoldings.push(...unfoldings);
    const own = this.ir.properties.find((one) => one.name === name) as PropertyDef & Refinement;
    const prefix = prefixOf(own, this.printer);
    const conditions = [
      ...(atStart ? [atom(`${prefix}.${atStart}`)] : []),
      ...(inState ? [apply(`${prefix}.${inState}`, imageOf(own, names, "s"))] : []),
    ];
    const safe = this.define(`${name}_other_safe`, chain("∧", conditions));
    const theirs = new Footprints(model);
    const digest = digestOf(
      theirs.shared,
      ...[model.init, ...model.rules].map(({ body }) => theirs.of(body)),
      ...[mapping.body, ...parameters.map(({ value }) => value)].map((one) =>
        this.footprints.of(one),
      ),
    );
    return [
      this.consequence(`${name}_other_never_throws`, { property: name }, `${safe} s`, digest),
    ];
  }

  neverThrows(): Claim {
    const { source, definedness } = this;
    const ofProperty = (property: PropertyDef): Expr =>
      junction("and", [
        ...stateExprsOf(property).map((test) => definedness.of(this.onState(test))),
        ...(property.form === "refinement"
          ? property.parameters.map(({ value }) => definedness.of(value))
          : []),
        ...(property.form === "step" ? [definedness.of(beforeAnyStep(property.holds))] : []),
      ]);
    const parts: [name: string, part: Part, condition: Expr][] = [
      ["init", {}, definedness.ofSteps(source.init.body)],
      ...source.rules.map(({ name, state, body }): [string, Part, Expr] => [
        name,
        { rule: name },
        this.onState({ state, body: definedness.ofSteps(body) }),
      ]),
      ...source.properties.map((one): [string, Part, Expr] => [
        one.name,
        { property: one.name },
        ofProperty(one),
      ]),
    ];
    if (source.constraint)
      parts.push([
        "constraint",
        { constraint: true },
        definedness.of(this.onState(source.constraint)),
      ]);
    const cells = parts
      .filter(([, , condition]) => !isTrue(condition))
      .map(([name, part, condition]) => {
        const hasState = isOfState(part);
        const safe = this.define(
          `${name}_safe`,
          this.print(condition),
          undefined,
          hasState ? ["s"] : [],
        );
        const conclusion = hasState ? `${safe} s` : safe;
        return this.consequence(
          `${name}_never_throws`,
          part,
          conclusion,
          this.footprints.of(condition),
        );
      });
    cells.push(
      ...source.properties.flatMap((one) => (one.form === "step" ? this.safeSteps(one) : [])),
      ...source.properties.flatMap((one) => (one.form === "refinement" ? this.safeOther(one) : [])),
    );
    const stated = (hasState: boolean): Term =>
      chain(
        "∧",
        cells
          .filter((cell) => cell.hasState === hasState)
          .map(({ conclusion }) => atom(conclusion)),
      );
    const everywhere = quantified("∀", "s", infix(apply("reachable", S), "⟶", stated(true)));
    const doc = "Neither init throws, nor any rule or property in a reachable state.";
    const constant = this.define(NEVER_THROWS, chain("∧", [stated(false), everywhere]), doc, []);
    this.unfoldings.pop();
    return {
      ...{ name: NEVER_THROWS, kind: "consequence", constant, digest: "", cells },
      goal: { theorem: this.names.claim(`${constant}_holds`), statement: constant },
      reduction: `${constant}_def [THEN iffD2]`,
    };
  }
}
