import { stepTestsOf } from "../../analysis/step-tests.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef, GeneratorDef, ModelIR } from "../../ir/model.js";
import type { RecordType, Type } from "../../ir/types.js";
import { Code } from "./code.js";
import type { Constants } from "./interface.js";
import { type Atom, type Numeral, numeral, type Routine } from "./wasm/instructions.js";

/** A value's id, or the ids of its fields in the order of its type. */
export type Held = Atom | readonly Atom[];

/** A compiled function or generator. It takes only those of its arguments' ids that it reads. */
export interface Callee {
  readonly routine: Routine;
  readonly takes: (position: number) => boolean;
}

/**
 * For code in which one state stands for its permutations, so that it must throw if any of them would.
 * Its quantifiers do not stop early, and these assignments to items do not append.
 */
export interface Caution {
  readonly replacements: ReadonlySet<Expr>;
}

/** What is known while one program is written. */
export class Context {
  readonly code = new Code();
  readonly functions: Map<string, FunctionDef>;
  readonly generators: ReadonlyMap<string, GeneratorDef>;
  readonly callees = new Map<FunctionDef | GeneratorDef, Callee>();
  /** Where a step has its state. */
  stateAt = 0;
  private readonly variables = new Map<Variable, Held>();

  constructor(
    readonly ir: ModelIR,
    readonly parameters: Readonly<Record<string, unknown>>,
    readonly constants: Constants,
    readonly caution?: Caution,
  ) {
    this.functions = new Map(stepTestsOf(ir).functions.map((def) => [def.name, def]));
    this.generators = new Map(ir.generators.map((def) => [def.name, def]));
  }

  /** States and views are too many to give each an id, so they are passed field by field. */
  isSpread(type: Type): type is RecordType {
    return type.kind === "record" && (type === this.ir.state || type === this.ir.view?.body.type);
  }

  constant(value: unknown): Numeral {
    return numeral(this.constants.idOf(value));
  }

  /** The result of one of the engine's operations, in a new local. */
  operation(name: string, ...args: readonly Atom[]): Atom {
    return this.code.local(this.code.operation(name, ...args));
  }

  held(variable: Variable): Held {
    const held = this.variables.get(variable);
    if (held === undefined) throw new Error(`the variable ${variable.name} is not bound`);
    return held;
  }

  binding<T>(bindings: readonly (readonly [Variable, Held])[], use: () => T): T {
    const outer = bindings.map(([variable]) => [variable, this.variables.get(variable)] as const);
    for (const [variable, held] of bindings) this.variables.set(variable, held);
    const result = use();
    for (const [variable, held] of outer)
      if (held === undefined) this.variables.delete(variable);
      else this.variables.set(variable, held);
    return result;
  }
}
