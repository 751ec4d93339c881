import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { identical, normalForm } from "../../src/calculus/congruence.js";
import { fold } from "../../src/calculus/fold.js";
import { parseEquations, parseNetwork } from "../../src/calculus/parse.js";
import { showNetwork } from "../../src/calculus/print.js";
import { seededChoice } from "../../src/support/random.js";
import { randomCongruent } from "../../src/calculus/random-congruent.js";
import type { Located } from "../../src/calculus/syntax.js";
import { evaluatorFor, term } from "./terms.js";

const congruent = (evaluator, a, b) =>
  identical(normalForm(evaluator, a), normalForm(evaluator, b));

const EQUATIONS = `
  Count(k) = if k == 0 then done! else (tick!(k) | Count(k - 1))
  Cell(x, (y, z)) = get!(x + y + z)
  Idle(k) = if k then Idle(k) else Idle(k + 1)
  Up(k) = Up(k + 1)
  Spawn() = a! | Spawn()
  Buffer(held, size) = if size < 2 then put?(x).Buffer(held + x, size + 1) else full!(held)
  Shadow(x) = a?(x).b!(x) + c!(x)`;
const evaluator = evaluatorFor(EQUATIONS);
const evaluated = (text: string) => showNetwork(evaluator.evaluate(term(text)).network);

const { network: networks } = fc.letrec<{ process: string; network: string }>((tie) => {
  const two = (of: fc.Arbitrary<string>, join: (a: string, b: string) => string) =>
    fc.tuple(of, of).map(([a, b]) => join(a, b));
  const [process, network] = [tie("process"), tie("network")];
  return {
    process: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("0", "a!(1 + 2)", "b[1,2]?((x, y))", "Count(2)", "Idle(0)", "c!({(1,)})"),
      process.map((p) => `tau.${p}`),
      two(process, (a, b) => `(${a} | ${b})`),
      two(process, (a, b) => `(susp(2).${a} + psusp(3).${b})`),
      two(process, (a, b) => `if 1 - (2 - 1) then ${a} else ${b}`),
      two(process, (a, b) => `if 1 < 2 then ${a} else ${b}`),
    ),
    network: fc.oneof(
      { maxDepth: 4 },
      fc.tuple(fc.constantFrom("1", "2", "9", "⋆"), process).map(([l, p]) => `${l}[${p}]`),
      fc.constant("0"),
      two(network, (a, b) => `(${a} | ${b})`),
      two(network, (a, b) => `(${a} | ${b} | ${a})`),
      network.map((n) => `${n} \\ {a}`),
    ),
  };
});

describe("notation", () => {
  test("a printed term reads back as itself", () => {
    fc.assert(
      fc.property(networks, (text) => identical(term(showNetwork(parseNetwork(text))), term(text))),
    );
  });

  test("an input with @ is the paper's sum of an input and a suspicion", () => {
    expect(parseNetwork("1[a?(x)@2.b!(x)]")).toBe(parseNetwork("1[a?(x).b!(x) + susp(2).b!(⊥)]"));
  });

  test("a fault is named with its place", () => {
    expect(() => parseNetwork("1[a!] |\n 2[a]")).toThrow(
      /line 2, column 5.*"!" or "\?", found "]"/,
    );
    expect(() => parseNetwork("1[a!")).toThrow(/expected "]", found the end/);
    expect(() => parseNetwork("1[0] 2[0]")).toThrow(/expected the end/);
    expect(() => parseEquations("K() = 0 K() = 0")).toThrow(/column 9.*no equation yet/);
  });
});

describe("evaluation", () => {
  test.each([
    ["1[a! | b!]", ["E1"], "1[a!(⊥)] | 1[b!(⊥)]"],
    ["1[0]", ["E2"], "0"],
    ["9[Up(0)]", ["E3"], "0"],
    ["0 | ⋆[tau]", ["E4"], "⋆[tau]"],
    ["(1[tau] | 0) \\ {a}", ["E5"], "1[tau] \\ {a}"],
    ["1[a!(double(2) + 1).b!(1 + 1)]", ["Message"], "1[a!(5).b!(1 + 1)]"],
    ["1[Cell(1 + 1, (3, 4))]", ["Unfold", "Message"], "1[get!(9)]"],
    ["1[if 7 then tau else a!]", ["Then"], "1[tau]"],
    ["1[if ⊥ == 0 then a! else tau]", ["Else"], "1[tau]"],
    ["1[if ⊥ then a! else tau]", [], "1[if ⊥ then a!(⊥) else tau]"],
    ["1[tau.Count(1)]", [], "1[tau.Count(1)]"],
    ["1[Shadow(5)]", ["Unfold"], "1[a?(x).b!(x) + c!(5)]"],
    ["1[a!({2} + 1 + 2)]", ["Message"], "1[a!({1, 2})]"],
  ])("%s by %j", (from, rules, to) => {
    const stepwise = evaluator.evaluateInOrder(term(from), () => 0);
    expect([stepwise.rules, showNetwork(stepwise.result.network)]).toEqual([rules, to]);
    expect(evaluated(from)).toBe(to);
  });

  test("a constant that unfolds to itself stays folded", () => {
    expect(evaluated("1[Idle(0)]")).toBe("1[Idle(1)]");
  });

  test.each([
    ["1[Up(0)]", /does not end/],
    ["1[Spawn()]", /does not end/],
    ["1[Missing()]", /Missing has no equation/],
    ["1[Cell(1, 2)]", /2 does not fit the pattern \(y, z\)/],
    ["1[a!(x)]", /x is not bound/],
    ["1[a!(f(1))]", /no function f/],
    ["1[a!(⊥ + 1)]", /⊥ is not a number/],
  ])("%s is an error", (text, message) => {
    expect(() => evaluated(text)).toThrow(message);
  });

  test("every order gives the same term", () => {
    fc.assert(
      fc.property(networks, fc.nat(), (text, seed) => {
        const { result } = evaluator.evaluateInOrder(term(text), seededChoice(seed));
        return identical(result, evaluator.evaluate(term(text)));
      }),
    );
  });

  test("folding finds the call that a waiting process came from", () => {
    const waiting = evaluator.evaluate(term("2[Buffer({4}, 1)]")).network as Located;
    expect(JSON.stringify(fold(evaluator, waiting, "Buffer"))).toBe('[{"#set":[4]},1]');
    expect(fold(evaluator, waiting, "Shadow")).toBeNull();
    for (const other of ["Buffer({4} + x, 2 + 1)", "Buffer({4} + x, 1 + 2)"])
      expect(fold(evaluator, parseNetwork(`2[put?(x).${other}]`) as Located, "Buffer")).toBeNull();
  });
});

describe("structural congruence", () => {
  test.each([
    ["1[a!] | 2[b!]", "2[b!] | 1[a!]", true],
    ["(1[a!] | 2[b!]) | 3[c!]", "1[a!] | (2[b!] | 0 | 3[c!])", true],
    ["(1[a!] | 2[b!]) \\ {a} | 3[c!]", "3[c!] | (2[b!] | 1[a!]) \\ {a}", true],
    ["1[Count(1)]", "1[done!] | 9[a!] | 1[tick!(1)]", true],
    ["1[a!] | 1[a!]", "1[a!]", false],
    ["1[a!]", "2[a!]", false],
    ["1[a!] \\ {a}", "1[a!] \\ {b}", false],
    ["1[a!] \\ {a} | 2[a?]", "(1[a!] | 2[a?]) \\ {a}", false],
    ["1[tau.(a! | b!)]", "1[tau.(b! | a!)]", false],
  ])("%s and %s: %s", (a, b, expected) => {
    expect(congruent(evaluator, term(a), term(b))).toBe(expected);
  });

  test("the environment counts", () => {
    for (const change of [{ ti: 2 }, { budget: 1 }, { live: term("0").live.without(3) }])
      expect(congruent(evaluator, term("1[a!]"), term("1[a!]", change))).toBe(false);
  });

  test("a scrambled term is written otherwise, and is congruent", () => {
    fc.assert(
      fc.property(networks, fc.nat(), (text, seed) => {
        const evaluatedTerm = evaluator.evaluate(term(text));
        const other = randomCongruent(evaluatedTerm, seededChoice(seed));
        return !identical(other, evaluatedTerm) && congruent(evaluator, other, term(text));
      }),
    );
  });
});
