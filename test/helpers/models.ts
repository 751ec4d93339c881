import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { BUNDLED_MODEL } from "../../src/bundle.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";

const folders: string[] = [];
afterAll(() => folders.splice(0).forEach((f) => rmSync(f, { recursive: true, force: true })));

/** A fresh folder that goes when the test file ends. */
export function scratchFolder() {
  folders.push(mkdtempSync(path.join(tmpdir(), "model-test-")));
  return folders[folders.length - 1];
}

/** Writes one file as model.ts, or several by name, and gives the path of the first. */
export function writeModel(source: string | Record<string, string | Buffer>) {
  const folder = scratchFolder();
  const files = Object.entries(typeof source === "string" ? { "model.ts": source } : source);
  for (const [name, text] of files) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
  return path.join(folder, files[0][0]);
}

/** Replaces the first match in a file, and fails if there is none. */
export function editFile(file: string, from: string | RegExp, to: string) {
  const text = readFileSync(file, "utf8");
  const edited = text.replace(from, to);
  if (edited === text) throw new Error(`${from} is not in ${file}`);
  writeFileSync(file, edited);
}

/** A copy of the consensus model with one edit in one of its files. */
export function editedModel(file: string, from: string | RegExp, to: string) {
  const folder = scratchFolder();
  cpSync(path.dirname(BUNDLED_MODEL), folder, { recursive: true });
  editFile(path.join(folder, file), from, to);
  return path.join(folder, "consensus.ts");
}

export const BROKEN_VARIANTS = {
  suspectImmortal: { n: 2, length: 9, edit: ["failures.ts", "p !== s.ti && p !== q", "p !== q"] },
  skipCorrect: {
    n: 2,
    length: 9,
    edit: ["knowledge.ts", /return V.mapValues\(\(fact, j\) =>\n[^;]*;/, "return V;"],
  },
  roundShort: { n: 3, length: 13, edit: ["phase1.ts", "return n - 1;", "return n - 2;"] },
} as const;

export function brokenVariant(name: keyof typeof BROKEN_VARIANTS) {
  const [file, from, to] = BROKEN_VARIANTS[name].edit;
  return editedModel(file, from, to);
}

export const example = (name: string) => path.join(PACKAGE_ROOT, "examples", name, "model.ts");

/** A model that is written as a new user would write it. */
export const naturalModel = (name: string) =>
  path.join(PACKAGE_ROOT, "test", "fixtures", "natural", `${name}.ts`);

/** A model on one integer `x`. Each rule maps x to the list of its next values. */
export function counterModel(rules: Record<string, string>, rest = "", start = "[0]") {
  const generators = Object.entries(rules).map(
    ([name, next]) =>
      `${JSON.stringify(name)}: function* ({ x }: State): Steps<State> { ` +
      `for (const y of setFrom<number>(${next})) yield { x: y }; },`,
  );
  return writeModel(
    `import { alwaysEventually, deadlockFree, defineModel, eventually, eventuallyAlways, everyStep, forAll, leadsTo, setFrom, sometimes, type Steps, terminates } from "stdform";
interface State { readonly x: number }
export default defineModel<State>({
  name: "Counter",
  *init() { for (const x of setFrom(${start})) yield { x }; },
  rules: {
    ${generators.join("\n    ")}
  },
  ${rest}
});
`,
  );
}
