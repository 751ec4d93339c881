/** A model's functions and generators, each compiled when it is first called. */
import type { Expr, ExprOf } from "../../../ir/expr.js";
import type { FunctionDef, GeneratorDef } from "../../../ir/model.js";
import { visitExpr } from "../../../ir/walk.js";
import { type Atom, localsIn } from "../code.js";
import type { Callee, Context, Held } from "../context.js";
import { hold, isWorthKeeping, spread, value } from "./expr.js";

type Definition = FunctionDef | GeneratorDef;

function compile(cx: Context, def: Definition, writeBody: () => void): Callee {
  const { code } = cx;
  const name = code.functionName();
  const bindings = def.parameters.map((variable) => {
    const { type } = variable;
    const held: Held = cx.isSpread(type) ? type.fields.map(() => code.fresh()) : code.fresh();
    return [variable, held] as const;
  });
  const atoms = bindings.flatMap(([, held]) => held);
  // A function that calls itself does so before it is known what it reads.
  cx.callees.set(def, { name, takes: () => true });
  const { text } = code.apart(() => cx.binding(bindings, writeBody));
  const read = "recursive" in def && def.recursive ? new Set(atoms) : localsIn(text);
  const callee = { name, takes: (position: number): boolean => read.has(atoms[position]) };
  code.define(
    name,
    atoms.filter((atom) => read.has(atom)),
    text,
  );
  cx.callees.set(def, callee);
  return callee;
}

/** The text of a call, after the lines that compute its arguments. */
export function callText(
  cx: Context,
  def: Definition | undefined,
  args: readonly Expr[],
  writeBody: () => void,
): string {
  if (!def) throw new Error("a call names no definition");
  const atoms = args.flatMap((arg) => hold(cx, arg));
  const { name, takes } = cx.callees.get(def) ?? compile(cx, def, writeBody);
  return `${name}(${atoms.filter((_, position) => takes(position)).join(", ")})`;
}

/** The parts of a function of the state are kept one by one, each by the few fields it reads. */
function keepsResults(cx: Context, def: FunctionDef): boolean {
  if (def.parameters.some(({ type }) => cx.isSpread(type))) return false;
  let costly = def.recursive;
  visitExpr(def.body, (node) => void (costly ||= isWorthKeeping(cx, node)));
  return costly;
}

function writeFunction(cx: Context, def: FunctionDef): void {
  const { code } = cx;
  if (cx.isSpread(def.returns))
    return spread(cx, def.body).forEach((atom, i) => code.line(`returned[${i}] = ${atom};`));
  const result = (): Atom => value(cx, def.body);
  code.line(`return ${keepsResults(cx, def) ? code.remembered(result) : result()};`);
}

export function callFunction(cx: Context, { callee, args, type }: ExprOf<"call">): Held {
  const def = cx.functions.get(callee);
  const call = callText(cx, def, args, () => def && writeFunction(cx, def));
  if (!cx.isSpread(type)) return cx.code.constant(call);
  cx.code.line(`${call};`);
  return type.fields.map((_, i) => cx.code.constant(`returned[${i}]`));
}
