/** WebAssembly's instructions, as trees. All of their values are 32-bit integers. */

export class Local {
  /** Locals are numbered in order of creation, so those of an outer scope have lower numbers. */
  constructor(readonly serial = 0) {}
}

export class Numeral {
  constructor(readonly value: number) {}
}

/** `local.set`: pops the top of the stack into the local. */
export class LocalSet {
  constructor(readonly local: Local) {}
}

export class Routine {
  constructor(
    readonly results: number,
    public parameters: readonly Local[] = [],
    public body: Wasm = [],
    /** When a call is replaced by the body. */
    public inlining: "always" | "if small" | "never" = "if small",
  ) {}
}

/** A function that the engine supplies. */
export class Imported {
  constructor(
    readonly name: string,
    readonly arity: number,
    readonly results: number,
  ) {}
}

export class WasmCall {
  constructor(
    readonly callee: Routine | Imported,
    readonly args: readonly Operand[],
  ) {}
}

/** Makes a routine, and calls it with its own parameters. */
export function outlined(...definition: ConstructorParameters<typeof Routine>): Wasm {
  const routine = new Routine(...definition);
  return new WasmCall(routine, routine.parameters);
}

/** A tree of code. A number is one raw byte. */
export type Wasm = number | Local | Numeral | LocalSet | WasmCall | readonly Wasm[];

/** One id, which may be used any number of times. */
export type Operand = Local | Numeral;

const [LOOP, IF, ELSE, END, BREAK, BREAK_IF] = [0x03, 0x04, 0x05, 0x0b, 0x0c, 0x0d];
const [LOAD, STORE, WORD_ALIGNED] = [0x28, 0x36, 2];
const [NO_RESULT, INTEGER] = [0x40, 0x7f];

export const UNREACHABLE = 0x00;
/** The module's only global: the address of its thread's own memory. */
export const THREAD: Wasm = [0x23, 0];

/** Unsigned LEB128 encoding. */
export function unsigned(value: number): number[] {
  const bytes = [];
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

export const numeral = (value: number): Numeral => new Numeral(value);

/** Like `Wasm`, but a number is an integer constant and not a raw byte. */
type Input = Wasm;
const input = (value: Input): Wasm => (typeof value === "number" ? new Numeral(value) : value);

const binary =
  (code: number) =>
  (a: Input, b: Input): Wasm => [input(a), input(b), code];

export const same = binary(0x46);
export const differ = binary(0x47);
export const less = binary(0x48);
export const more = binary(0x4a);
export const atMost = binary(0x4c);
export const atLeast = binary(0x4e);
export const plus = binary(0x6a);
export const minus = binary(0x6b);
export const times = binary(0x6c);
export const and = binary(0x71);
export const or = binary(0x72);
export const xor = binary(0x73);
export const shiftedUp = binary(0x74);
export const shiftedDown = binary(0x75);
export const topBits = binary(0x76);

export const not = (condition: Wasm): Wasm => [condition, 0x45];

export const assign = (local: Local, value: Input): Wasm => [input(value), new LocalSet(local)];

/** The address of the word with this index. */
export const addressOf = (index: Wasm): Wasm => shiftedUp(index, 2);

/** The word that lies `words` after an address. */
export const load = (address: Wasm, words = 0): Wasm => [
  address,
  LOAD,
  WORD_ALIGNED,
  unsigned(4 * words),
];

export const store = (address: Wasm, words: number, value: Input): Wasm => [
  address,
  input(value),
  STORE,
  WORD_ALIGNED,
  unsigned(4 * words),
];

export const when = (condition: Wasm, then: Wasm, otherwise?: Wasm): Wasm => [
  condition,
  IF,
  NO_RESULT,
  then,
  otherwise ? [ELSE, otherwise, END] : END,
];

/** A conditional expression that evaluates only the branch that is taken. */
export const either = (condition: Wasm, then: Input, otherwise: Input): Wasm => [
  condition,
  IF,
  INTEGER,
  input(then),
  ELSE,
  input(otherwise),
  END,
];

/** A branch-free conditional expression, which evaluates both operands. */
export const select = (condition: Wasm, then: Input, otherwise: Input): Wasm => [
  input(then),
  input(otherwise),
  condition,
  0x1b,
];

export const repeatWhile = (condition: Wasm, body: Wasm): Wasm =>
  when(condition, [LOOP, NO_RESULT, body, condition, BREAK_IF, 0, END]);

/** Breaks out of the loop. Valid only in a `when` directly in the body of `repeatWhile`. */
export const LEAVE_LOOP: Wasm = [BREAK, 2];

export function localsIn(term: Wasm, found = new Set<Local>()): Set<Local> {
  if (term instanceof Local) found.add(term);
  else if (term instanceof WasmCall) localsIn(term.args, found);
  else if (Array.isArray(term))
    for (let i = 0; i < term.length; i++)
      if (typeof term[i] !== "number") localsIn(term[i] as Wasm, found);
  return found;
}
