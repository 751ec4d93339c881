/** The code generator's environment: the variables in scope, and the functions compiled so far. */
import type { Instance } from "../../../graph/instance.js";
import { parametersToIr } from "../../analysis/representation.js";
import { stepTestsOf } from "../../analysis/step-tests.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef, GeneratorDef, ModelIR } from "../../ir/model.js";
import type { RecordType, Type } from "../../ir/types.js";
import { CodeBuilder } from "./code.js";
import type { ConstantPool } from "./interface.js";
import { type Operand, type Numeral, numeral, type Routine } from "./wasm/instructions.js";

/** How a value is passed: as its id, or as the ids of its fields in the order of its type. */
export type Passed = Operand | readonly Operand[];

/** A compiled function or generator. It takes only those of its arguments' ids that it reads. */
export interface Callee {
  readonly routine: Routine;
  readonly takes: (position: number) => boolean;
}

/**
 * Under symmetry reduction one state represents its orbit, so the code must throw if it would in
 * any state of the orbit. Quantifiers do not stop early, and `replacements` never append.
 */
export interface SymmetryMode {
  readonly replacements: ReadonlySet<Expr>;
}

export class FastContext {
  readonly code = new CodeBuilder();
  readonly functions: Map<string, FunctionDef>;
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly callees = new Map<FunctionDef | GeneratorDef, Callee>();
  /** The offset of the state within a step. */
  stateAt = 0;
  private readonly variables = new Map<Variable, Passed>();

  constructor(
    readonly ir: ModelIR,
    instance: Instance,
    readonly constants: ConstantPool,
    readonly symmetry?: SymmetryMode,
  ) {
    this.functions = new Map(stepTestsOf(ir).functions.map((def) => [def.name, def]));
    this.parameters = parametersToIr(instance.parameters, ir.parameters);
  }

  /** There are too many states and views to intern, so they are passed field by field. */
  isSpread(type: Type): type is RecordType {
    return type.kind === "record" && (type === this.ir.state || type === this.ir.view?.body.type);
  }

  constant(value: unknown): Numeral {
    return numeral(this.constants.idOf(value));
  }

  /** The result of one of the engine's operations, in a new local. */
  operation(name: string, ...args: readonly Operand[]): Operand {
    return this.code.local(this.code.operation(name, ...args));
  }

  held(variable: Variable): Passed {
    const held = this.variables.get(variable);
    if (held === undefined) throw new Error(`the variable ${variable.name} is not bound`);
    return held;
  }

  binding<T>(bindings: readonly (readonly [Variable, Passed])[], use: () => T): T {
    const outer = bindings.map(([variable]) => [variable, this.variables.get(variable)] as const);
    for (const [variable, held] of bindings) this.variables.set(variable, held);
    const result = use();
    for (const [variable, held] of outer)
      if (held === undefined) this.variables.delete(variable);
      else this.variables.set(variable, held);
    return result;
  }
}
