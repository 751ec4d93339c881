import fc from "fast-check";
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { compileModel } from "../../helpers/compile.js";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import {
  escapeString,
  proseLines,
  unescapeString,
  unicode,
} from "../../../src/compiler/targets/isabelle/text.js";
import { asciiName, NameScope } from "../../../src/compiler/targets/shared/names.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";

const fixture = (name: string) =>
  compileIsabelle(compileModel(path.join(PACKAGE_ROOT, "test/fixtures/isabelle", `${name}.ts`)));
const anyText = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.constantFrom(..."\\<>@{}‹›'\"%_$a1 \n\0", "\ud800", "open") }),
);

describe("the theories of consensus", () => {
  const ir = compileModel(BUNDLED_MODEL);
  const output = compileIsabelle(ir);

  test("are the committed ones, byte for byte", () => {
    for (const { path: name, text } of output.files)
      expect(text).toBe(readFileSync(path.join(PACKAGE_ROOT, "generated", name), "utf8"));
  });

  test("stay within 100 columns, and assume nothing", () => {
    for (const { text } of output.files) {
      expect(text.split("\n").filter((line) => line.length > 100)).toEqual([]);
      expect(text).not.toMatch(/\b(sorry|oops|axiomatization|consts|smt)\b/);
    }
  });

  test("give each rule as people would write it", () => {
    expect(output.ruleText.OK.replace(/\s+/g, " ")).toBe(
      'OK: "⟦wb s = 1; wj s = n + 1⟧ ⟹ step s OK (s⦇wj := 0⦈)"',
    );
    expect(output.induction.cases.map(({ name }) => name)).toEqual([
      "init",
      ...ir.rules.map(({ name }) => name),
    ]);
  });

  test.each([
    ["Consensus.thy", "definition getfst", "knowledge.ts", "function getfst"],
    ["Consensus.thy", "| SR7:", "failures.ts", "function* SR7"],
    ["Consensus_Exec.thy", "(fact step.W2)", "wrapper.ts", "function* W2"],
  ])("trace %s at `%s` to its source", (theory, place, file, source) => {
    const lines = output.files.find((candidate) => candidate.path === theory)!.text.split("\n");
    const span = output.spanAt(theory, lines.findIndex((line) => line.includes(place)) + 1)!;
    expect(path.basename(span.file)).toBe(file);
    expect(readFileSync(span.file, "utf8").split("\n")[span.line - 1]).toContain(source);
    expect(output.spanAt(theory, 1)).toBeUndefined();
  });
});

test.each(["election", "paxos", "peterson", "two-phase"])(
  "the committed theories of %s are fresh",
  (name) => {
    const folder = path.join(PACKAGE_ROOT, "examples", name);
    for (const file of compileIsabelle(compileModel(path.join(folder, "model.ts"))).files)
      expect(file.text).toBe(readFileSync(path.join(folder, "generated", file.path), "utf8"));
  },
);

describe("properties", () => {
  const text = unicode(fixture("shapes").files[1].text).replace(/\s+/g, " ");

  test.each([
    "Moves ⟷ (∀s. reachable s ⟶ x s = 7 ∨ (∃r s'. step s r s'))",
    "(∄run. reachable (run 0) ∧ (∀i. ∃r. step (run i) r (run (Suc i)))) ∧ " +
      "(∀s. reachable s ⟶ ¬ (x s = 3) ⟶ (∃r s'. r ∉ {Stay} ∧ step s r s'))",
    "Grows ⟷ (∀run. behaviour run ∧ (∀r ∈ {Untyped}. weakly_fair r run) ⟶ " +
      "reaches (λs. 3 ∈ seen s) run)",
    "Returns ⟷ (∀run. behaviour run ⟶ leads_to (λs. x s = 1) (λs. x s = 0) run)",
  ])("are defined by their meaning: %s", (definition) => {
    expect(text).toContain(definition);
  });
});

describe("names", () => {
  test.each([
    ["größe", "grosse"],
    ["Δt", "Deltat"],
    ["_a$b_", "a_b"],
    ["1st", "x1st"],
    ["数", "u6570"],
    ["", "x"],
  ])("spell %j as %s", (name, spelled) => expect(asciiName(name)).toBe(spelled));

  test("are well formed, distinct and not reserved, whatever is asked for", () => {
    fc.assert(
      fc.property(fc.array(anyText), (wanted) => {
        const outer = new NameScope({ isReserved: (name) => name === "a" });
        const first = wanted.map((name) => outer.claim(name));
        const inner = outer.inner();
        const names = [...first, ...wanted.map((name) => inner.claim(name))];
        for (const name of names) expect(name).toMatch(/^[A-Za-z](_?[A-Za-z0-9])*$/);
        expect(new Set([...names, "a"]).size).toBe(names.length + 1);
      }),
    );
  });

  test("keep clear of those that a name brings with it", () => {
    const scope = new NameScope({ isReserved: () => false });
    const family = (name: string) => [name, `${name}_def`];
    const names = ["f_def", "f", "g", "g_def"].map((name) => scope.claimFamily(family, name));
    expect(names).toEqual(["f_def", "f_1", "g", "g_def_1"]);
  });

  test("leave free what Isabelle derives from the type of rules", () => {
    const ir = compileModel(BUNDLED_MODEL);
    const rules = ["size", "case", "rec_rule"].map((name) => ({ ...ir.rules[0], name }));
    const { cases } = compileIsabelle({ ...ir, rules, properties: [] }).induction;
    expect(cases.map(({ name }) => name)).toEqual(["init", "size_1", "case_1", "rec_rule_rule"]);
  });

  test("give way to Isabelle's own", () => {
    const { theory, properties, induction } = fixture("awkward");
    expect(theory).toBe("List_Spec");
    expect(induction.cases.map(({ name }) => name)).toContain("lemma_rule");
    expect(unicode(properties[0].statement)).toBe("reachable s ⟹ True' s");
  });
});

describe("a model's text", () => {
  test("comes back from a string as it went in, and cannot end the string", () => {
    fc.assert(
      fc.property(anyText, (text) => {
        expect(escapeString(text)).toMatch(/^[ !#-&(-[\]-_a-~]*$/);
        expect(unescapeString(escapeString(text))).toBe(text);
      }),
    );
  });

  test("leaves no symbol, cartouche or antiquotation in a comment", () => {
    fc.assert(
      fc.property(anyText, (text) => {
        expect(proseLines(text).join("\n")).not.toMatch(/\\<|@\{|[‹›\0]/);
      }),
    );
  });

  test("keeps its letters, paragraphs and lists in a comment", () => {
    const lines = proseLines("Größe Δ\nor ⊥.\n\nEither:\n- one\n- two");
    expect(lines).toEqual(["Größe Δ or ⊥.", "", "Either:", "- one", "- two"]);
  });
});
