// The layers of docs/architecture.md. Imports of types count like any others.

/** From the top. Parts that share a line know nothing of each other. */
const LAYERS = [
  ["cli/", "eslint/", "(api|index)\\.ts"],
  ["bundle\\.ts", "commands\\.ts"],
  ["commands/"],
  ["checks/"],
  ["report/", "library/"],
  ["proof/", "conformance/"],
  ["calculus/"],
  ["model/"],
  ["tools/tlc/", "tools/isabelle/"],
  ["search/choose\\.ts"],
  ["search/fast/"],
  ["search/translation/"],
  ["search/source\\.ts"],
  ["search/plain/"],
  ["compiler/compiled\\.ts", "compiler/diagnose\\.ts"],
  ["compiler/import-emitter\\.ts", "compiler/check-expectations\\.ts"],
  ["compiler/targets/tla/", "compiler/targets/isabelle/", "compiler/targets/fast/"],
  ["compiler/targets/shared/"],
  ["compiler/frontend/compile\\.ts", "compiler/frontend/declarations\\.ts"],
  ["compiler/frontend/lint/"],
  ["compiler/frontend/model/"],
  ["compiler/frontend/statements/", "compiler/frontend/library/"],
  ["compiler/frontend/expressions/"],
  ["compiler/frontend/scope/"],
  ["compiler/frontend/terms/"],
  ["compiler/frontend/types/"],
  ["compiler/frontend/source/"],
  ["compiler/interpreter/"],
  ["compiler/simplifier/"],
  ["compiler/analysis/"],
  ["compiler/ir/"],
  ["graph/"],
  ["properties/"],
  ["support/"],
  ["runtime/"],
];

/** Recursion over syntax may go round in one of these folders, and nowhere else. */
const RECURSIVE = [
  "compiler/frontend/expressions/",
  "compiler/frontend/statements/",
  "compiler/targets/tla/expressions/",
  "compiler/targets/fast/expressions/",
];

const anyOf = (parts) => `^src/(${parts.join("|")})`;
const rule = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    ...LAYERS.flatMap((layer, level) =>
      layer.map((part) => {
        const barred = LAYERS.slice(0, level + 1).flat();
        const others = barred.filter((other) => other !== part);
        return rule("only-downwards", { path: anyOf([part]) }, { path: anyOf(others) });
      }),
    ),
    rule("in-some-layer", { path: "^src/" }, { path: "^src/", pathNot: anyOf(LAYERS.flat()) }),
    rule("no-circle", { pathNot: anyOf(RECURSIVE) }, { circular: true }),
    rule(
      "plain-run-without-compiler",
      { path: "^src/(search/plain|conformance)/" },
      { path: "^src/compiler/", reachable: true },
    ),
    // The plain run and the compiler share what parses and walks a file, and no analysis of it.
    rule(
      "no-shared-analysis",
      { path: "^src/" },
      { path: "^src/support/typescript/", pathNot: "/(load|program|nodes)\\.ts$" },
    ),
    rule(
      "no-shared-analysis",
      { path: anyOf(["graph/", "support/", "runtime/"]), pathNot: "^src/support/typescript/" },
      { path: "^src/support/typescript/" },
    ),
    rule(
      "fast-engine-by-reference",
      { path: "^src/search/fast/" },
      { path: "^src/search/plain/", pathNot: "/reference\\.ts$" },
    ),
    rule(
      "commands-share-nothing",
      { path: "^src/commands/([^/.]+)" },
      { path: "^src/commands/", pathNot: "^src/commands/$1[/.]" },
    ),
    rule(
      "only-the-root-names-consensus",
      { pathNot: anyOf(["cli/", "bundle\\.ts", "calculus/", "model/"]) },
      { path: anyOf(["calculus/", "model/"]) },
    ),
    rule(
      "one-way-to-the-ir",
      { pathNot: anyOf(["compiler/(compiled|diagnose)\\.ts", "compiler/frontend/"]) },
      { path: "^src/compiler/frontend/" },
    ),
    rule("resolved", { path: "^src/" }, { couldNotResolve: true }),
  ],
  options: {
    includeOnly: "^(src/|\\.)",
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
