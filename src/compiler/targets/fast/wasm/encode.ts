/** Encodes routines in WebAssembly's binary format, and inlines calls, since V8 does not. */
import { serialNumber } from "../../../../support/maps.js";
import { Imported, Local, LocalSet, unsigned, WasmCall } from "./instructions.js";
import type { Numeral, Operand, Routine, Wasm } from "./instructions.js";

/** A routine of up to this many terms is inlined. */
const INLINED_SIZE = 120;
/** WebAssembly's limit on the number of a function's parameters, and of its results. */
const MOST_PASSED = 1000;

const HEAD = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const [CALL, GET, SET, CONSTANT, END] = [0x10, 0x20, 0x21, 0x41, 0x0b];
const [INTEGER, SIGNATURE] = [0x7f, 0x60];
/** Import and export descriptors. The memory is shared, and may have all 65,536 pages. */
const KIND = { function: [0], memory: [2, 3, 1, ...unsigned(1 << 16)], global: [3, INTEGER, 0] };

type Bytes = readonly (number | Bytes)[];

const flat = (bytes: Bytes): number[] => (bytes as readonly unknown[]).flat(Infinity) as number[];
const list = (items: Bytes): Bytes => [unsigned(items.length), items];
const word = (name: string): Bytes => list([...Buffer.from(name)]);
const integers = (count: number): Bytes => list(new Array<number>(count).fill(INTEGER));

function signed(value: number, bytes: number[]): void {
  let rest = value;
  for (; rest >= 0x40 || rest < -0x40; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

/** What the locals of one body stand for: the number of a local of the function, or a constant. */
type Scope = Map<Local, number | Numeral>;

class Encoder {
  /** The index of each function that is called and not inlined. Encoding one may add more. */
  readonly callees = new Map<Routine | Imported, number>();
  private readonly sizes = new Map<Routine, number>();
  /** The routines being encoded. A recursive call of one of them is not inlined. */
  private readonly open = new Set<Routine>();
  private scope: Scope = new Map();
  /** The number of locals in use, and its maximum. The locals of an inlined body are reused. */
  private locals = { now: 0, most: 0 };
  private bytes: number[] = [];

  body(routine: Routine): Uint8Array {
    const { parameters } = routine;
    const bytes: number[] = (this.bytes = []);
    this.locals = { now: parameters.length, most: parameters.length };
    this.writeBody(routine, new Map(parameters.map((local, i) => [local, i])));
    bytes.push(END);
    const own = flat(list([[unsigned(this.locals.most - parameters.length), INTEGER]]));
    const head = [...unsigned(own.length + bytes.length), ...own];
    return Buffer.concat([Buffer.from(head), Buffer.from(bytes)]);
  }

  private writeBody(routine: Routine, scope: Scope): void {
    const outer = this.scope;
    this.scope = scope;
    this.open.add(routine);
    this.write(routine.body);
    this.open.delete(routine);
    this.scope = outer;
  }

  private write(term: Wasm): void {
    if (Array.isArray(term))
      for (let i = 0; i < term.length; i++) {
        const part = term[i] as Wasm;
        if (typeof part === "number") this.bytes.push(part);
        else this.write(part);
      }
    else if (term instanceof LocalSet) this.instruction(SET, this.assigned(term.local));
    else if (term instanceof WasmCall) this.writeCall(term);
    else {
      const meaning = this.meaningOf(term as Operand);
      if (typeof meaning === "number") return this.instruction(GET, meaning);
      this.bytes.push(CONSTANT);
      signed(meaning.value, this.bytes);
    }
  }

  private meaningOf(operand: Operand): number | Numeral {
    const meaning = operand instanceof Local ? this.scope.get(operand) : operand;
    if (meaning === undefined) throw new Error("a local is read before it has a value");
    return meaning;
  }

  private assigned(local: Local): number {
    const { scope, locals } = this;
    if (!scope.has(local)) scope.set(local, locals.now++);
    locals.most = Math.max(locals.most, locals.now);
    return scope.get(local) as number;
  }

  /** No routine assigns to its parameters, so inlining substitutes the arguments for them. */
  private writeCall({ callee, args }: WasmCall): void {
    if (!this.inlines(callee) || this.open.has(callee)) {
      this.write(args);
      return this.instruction(CALL, serialNumber(this.callees, callee));
    }
    const { now } = this.locals;
    const given = callee.parameters.map((local, i) => [local, this.meaningOf(args[i])] as const);
    this.writeBody(callee, new Map(given));
    this.locals.now = now;
  }

  private instruction(code: number, index: number): void {
    if (index < 0x80) this.bytes.push(code, index);
    else this.bytes.push(code, ...unsigned(index));
  }

  private inlines(callee: Routine | Imported): callee is Routine {
    if (callee instanceof Imported || callee.inlining === "never") return false;
    if (Math.max(callee.parameters.length, callee.results) > MOST_PASSED) return true;
    return callee.inlining === "always" || this.size(callee) <= INLINED_SIZE;
  }

  private size(routine: Routine): number {
    if (!this.sizes.has(routine))
      this.sizes.set(routine, Infinity).set(routine, this.sizeOf(routine.body));
    return this.sizes.get(routine) as number;
  }

  private sizeOf(term: Wasm): number {
    if (term instanceof WasmCall)
      return this.sizeOf(term.args) + (this.inlines(term.callee) ? this.size(term.callee) : 1);
    if (!Array.isArray(term)) return 1;
    let size = 0;
    for (let i = 0; i < term.length && size <= INLINED_SIZE; i++)
      size += this.sizeOf(term[i] as Wasm);
    return size;
  }
}

function section(id: number, entries: readonly (Bytes | Uint8Array)[]): Uint8Array {
  const parts = entries.map((one) => (one instanceof Uint8Array ? one : Buffer.from(flat(one))));
  const body = Buffer.concat([Buffer.from(unsigned(entries.length)), ...parts]);
  return Buffer.concat([Buffer.from([id, ...unsigned(body.length)]), body]);
}

/** All imports come from "engine". Each export is named by its index in `exported`. */
export function encodeModule(
  imported: readonly Imported[],
  exported: readonly Routine[],
): Uint8Array<ArrayBuffer> {
  const encoder = new Encoder();
  const { callees } = encoder;
  for (const callee of [...imported, ...exported]) serialNumber(callees, callee);
  const types = new Map<string, number>();
  const typeOf = (arity: number, results: number): Bytes =>
    unsigned(serialNumber(types, `${arity} ${results}`));
  const [functions, bodies]: [Bytes[], Uint8Array[]] = [[], []];
  for (const callee of callees.keys()) {
    if (callee instanceof Imported) continue;
    functions.push(typeOf(callee.parameters.length, callee.results));
    bodies.push(encoder.body(callee));
  }
  const imports = [
    [word("memory"), KIND.memory],
    [word("thread"), KIND.global],
    ...imported.map(({ name, arity, results }) => [
      word(name),
      KIND.function,
      typeOf(arity, results),
    ]),
  ].map((entry) => [word("engine"), entry]);
  const exports = exported.map((routine, i) => [
    word(String(i)),
    KIND.function,
    unsigned(serialNumber(callees, routine)),
  ]);
  const signatures = Array.from(types.keys(), (type) => [
    SIGNATURE,
    type.split(" ").map((count) => integers(Number(count))),
  ]);
  return Buffer.concat([
    Buffer.from(HEAD),
    section(SECTION.types, signatures),
    section(SECTION.imports, imports),
    section(SECTION.functions, functions),
    section(SECTION.exports, exports),
    section(SECTION.code, bodies),
  ]);
}
