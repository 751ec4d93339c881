/** Where TypeScript's type for a value is wrong, the compiled model has JavaScript's value or none. */
import { describe, expect, test } from "vitest";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { Interpreted } from "../../../src/search/translation/interpreted.js";
import { THROWS } from "../../../src/search/translation/translation.js";
import { compileModel } from "../../helpers/compile.js";
import { throwingModel } from "../../helpers/throwing-models.js";

/** Gives y after the rule, in the compiled model with this x. */
function compiled(rules: Record<string, string>) {
  const file = throwingModel(rules);
  const [model, ir] = [loadModel(file), compileModel(file)];
  return (rule: string, x: number) => {
    const system = new TransitionSystem(
      model,
      resolveInstance(model, { parameters: { x }, rules: [rule] }),
    );
    const [states] = new Interpreted(ir, system).successors(system.initialStates()[0]);
    return Array.isArray(states) ? (states[0] as { y: number }).y : states;
  };
}

// In each rule the types are right where x is 1, and y becomes 7. Where x is 2 they are wrong.
const LEVEL = "enum Level { Low, High } const k: Level = s.x; const r = { 0: 3, 1: 7 };";
const FOUND = "let v: number | null = null; [s.x].forEach((x) => { if (x > 1) v = x; });";
const KEY = 'let k: "a" | "b" = "a"; [s.x].forEach((x) => { if (x > 1) k = "b"; }); const j = k;';

describe.each<[string, Record<string, string>]>([
  [
    "a number that is no member of its enum",
    {
      spread: `${LEVEL} yield { ...s, y: { ...r, [k]: 7 }[1] };`,
      lastKey: `${LEVEL} yield { ...s, y: k === Level.Low ? 0 : r[k] };`,
      lastSpread: `${LEVEL} if (k !== Level.Low) yield { ...s, y: { ...r, [k]: 7 }[1] };`,
      unassigned: `${LEVEL} let y: number; switch (k) { case Level.Low: y = 3; break; case Level.High: y = 7; } yield { ...s, y };`,
    },
  ],
  [
    "a type that a change has outdated",
    {
      assigned: `${LEVEL} r[k] = 7; yield { ...s, y: r[1] };`,
      noResult: `${LEVEL} const f = (): number => { r[0]++; switch (k) { case Level.Low: return 3; case Level.High: return 7; } }; const y = f(); yield { ...s, y };`,
      onlyNull: `${FOUND} const o = { v, n: 0 }; o.n++; yield { ...s, y: o.v === null ? 7 : 0 };`,
      noElements: `${FOUND} const o = { all: [v].filter((x) => x !== null), n: 7 }; o.n += o.all.length; yield { ...s, y: o.n };`,
      oneKey: `${KEY} const r = { a: 0, b: 0 }; r[j] = 7; yield { ...s, y: r.a + r.b };`,
      oneCase: `${KEY} let y: number; switch (j) { case "a": y = 7; } yield { ...s, y };`,
    },
  ],
])("%s is partial", (_, rules) => {
  const after = compiled(rules);

  test.each(Object.keys(rules))("%s", (rule) => {
    expect([after(rule, 1), after(rule, 2)]).toEqual([7, THROWS]);
  });
});

describe("JavaScript's value is kept", () => {
  const counting = "let y = 0; const add = (k: number, copies = 5): void => { y += copies; };";
  const after = compiled({
    field:
      'let m: { kind: "a" } | { kind: "b"; z: number } = { kind: "a" }; [s.x].forEach((z) => { if (z > 1) m = { kind: "b", z }; }); yield { ...s, y: Number("z" in m) };',
    unmatched: `${LEVEL} let y = 1; switch (k) { case Level.Low: y = 3; break; case Level.High: y = 7; } yield { ...s, y };`,
    iterable:
      "const total = (pairs: Iterable<readonly [number, unknown]>): number => { let y = 0; for (const [k] of pairs) y += k; return y; }; yield { ...s, y: total(mapOf([s.x, [7, 7] as const])) };",
    setOf: `${counting} setOf(s.x).forEach(add); yield { ...s, y };`,
    native: `${counting} new Set([s.x]).forEach(add); yield { ...s, y };`,
  });

  test.each([
    ["by `in` on a union that was narrowed before a change", "field", 1],
    ["by a switch on whose cases nothing relies", "unmatched", 1],
    ["by a loop over a map that is known only as an Iterable", "iterable", 2],
    ["by a SetOf's forEach, which passes only the element", "setOf", 5],
    ["by a Set's forEach, which passes it twice", "native", 2],
  ])("%s", (_, rule, y) => {
    expect(after(rule, 2)).toBe(y);
  });
});
