import { describe, expect, test } from "vitest";
import { distinguish } from "../../src/calculus/bisimulation.js";
import { CalculusGraph } from "../../src/calculus/graph.js";
import { Semantics } from "../../src/calculus/transitions.js";
import { setOf } from "../../src/runtime/index.js";
import { NoVerdictError } from "../../src/support/errors.js";
import { evaluatorFor, stepsOf, term } from "./terms.js";

describe("transition rules", () => {
  test("TI comes before anything else", () => {
    expect(stepsOf(term("1[tau]", { live: setOf(1, 2), ti: null, budget: 1 }))).toEqual([
      "τ Red(TI) → ({1, 2}, 1) ▷1 1[tau]",
      "τ Red(TI) → ({1, 2}, 1) ▷2 1[tau]",
    ]);
  });

  test("Stop spares the trusted immortal, spends the budget, and takes the location's processes", () => {
    expect(stepsOf(term("2[a?]", { budget: 2 }))).toEqual([
      "τ Red(Stop) → ({1, 3}, 1) ▷1 0",
      "τ Red(Stop) → ({1, 2}, 1) ▷1 2[a?(_)]",
    ]);
  });

  test.each([
    ["2[tau.a!]", ["τ Red(Tau) → 2[a!(⊥)]"]],
    ["9[tau]", []],
    ["2[susp(3)]", ["τ Red(Susp) → 0"]],
    ["2[susp(9)]", ["τ Red(Susp) → 0"]],
    ["2[susp(1)]", []],
    ["2[susp(1 + 1)]", []],
    ["⋆[psusp(9)]", ["τ Red(PSusp) → 0"]],
    ["⋆[psusp(3)]", []],
    ["1[a[1 + 1]!(2 + 3)]", ["a[2]!(5) Red(Snd) → 0"]],
    ["1[a!.b?]", ["a! Red(Snd) → 1[b?(_)]"]],
    ["1[a!.c? + b!]", ["a! Red(SumL(Snd)) → 1[c?(_)]", "b! Red(SumR(Snd)) → 0"]],
    ["1[a! + a?] \\ {a}", []],
    ["1[tau] | 2[b?]", ["τ Red(Par(Tau)) → 2[b?(_)]"]],
    ["1[a! + b!] \\ {a}", ["b! Red(Res(SumR(Snd))) → 0 \\ {a}"]],
    ["(1[a[1]!] | 2[a[2]?]) \\ {a}", []],
    ["(9[a!] | 2[a?]) \\ {a}", []],
    ["1[a!] \\ {a} | 2[a?]", []],
    [
      "(2[a?((x, y)).b[x]?(z).c!(y)] | 1[a!((4, 5))]) \\ {a}",
      ["τ Red(Res(Com(Snd, Rcv))) → 2[b[4]?(z).c!(5)] \\ {a}"],
    ],
    [
      "(1[a!] \\ {b} | 2[a?] | 3[c?]) \\ {a}",
      ["τ Red(Res(Par(Com(Res(Snd), Rcv)))) → (0 \\ {b} | 3[c?(_)]) \\ {a}"],
    ],
  ])("%s", (text, expected) => {
    expect(stepsOf(term(text))).toEqual(expected);
  });

  test("an open input takes each value that is offered", () => {
    expect(stepsOf(term("1[a?(x).b!(x + 1)]"), [1, 2])).toEqual([
      "a?(1) Red(Rcv) → 1[b!(2)]",
      "a?(2) Red(Rcv) → 1[b!(3)]",
    ]);
  });
});

const semantics = new Semantics(
  evaluatorFor(`
    Spin() = tau.Spin() + ok!
    Diverge() = tau.Diverge()
    Clock() = tick!.tock!.Clock()
    Left() = tick!.pass!.back?.Left()
    Right() = pass?.tock!.back!.Right()
    Counter(k) = tau.Counter(k + 1)`),
);
const explore = (text: string, control = {}) =>
  CalculusGraph.explore(semantics, term(text), {}, control);

describe("exploration", () => {
  test("counts configurations up to congruence, and a repeated step once", async () => {
    const graph = await explore("1[tau] | 2[tau | tau] | 3[a! + a!]");
    expect([graph.states, graph.firstEdge(graph.states)]).toEqual([12, 20]);
    expect(graph.edgesTo(11).map((edge) => graph.edgeName(edge))).toEqual(["τ", "τ", "τ", "a!"]);
  });

  test("an endless system gets no verdict", async () => {
    await expect(explore("1[Counter(0)]", { maxStates: 50 })).rejects.toThrow(/limit of 50/);
    const signal = AbortSignal.abort();
    await expect(explore("1[Counter(0)]", { signal })).rejects.toThrow(NoVerdictError);
  });
});

describe("weak bisimilarity", () => {
  test.each([
    ["1[tau.tau.ok!.tau]", "⋆[ok!]", null],
    ["1[Spin()]", "⋆[ok!]", null],
    ["(1[a!] | 2[a?.ok!] | 3[a?.ok!]) \\ {a}", "⋆[ok!]", null],
    ["(1[Left()] | 2[Right()]) \\ {pass, back}", "1[Clock()]", null],
    ["0", "⋆[ok!]", "refuses ok! after "],
    ["1[ok! + tau]", "⋆[ok!]", "refuses ok! after τ"],
    ["1[tau.(ok! + tau.Diverge())]", "⋆[ok!]", "refuses ok! after τ τ"],
    ["1[ok!.tau.ok!]", "⋆[ok!]", "offers ok! after ok! τ ok!"],
    ["1[ok! + no!]", "⋆[ok!]", "offers no! after no!"],
    ["1[a!.b! + a!.c!]", "1[a!.(b! + c!)]", "refuses c! after a!"],
  ])("%s against %s", async (text, specification, expected) => {
    const system = await explore(text);
    const found = distinguish(system, await explore(specification));
    const run = found?.edges.map((edge) => system.edgeName(edge)).join(" ");
    expect(found && `${found.kind} ${found.action} after ${run}`).toBe(expected);
  });

  test.each(["1[tau.ok!]", "1[a!.b! + a!]"])("%s is refused as a specification", async (text) => {
    const graph = await explore(text);
    expect(() => distinguish(graph, graph)).toThrow(/deterministic/);
  });
});
