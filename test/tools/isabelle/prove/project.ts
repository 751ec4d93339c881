import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, vi } from "vitest";
import { inputOf } from "../../../../src/bundle.js";
import { compileModel } from "../../../helpers/compile.js";
import { scratchFolder, writeModel } from "../../../helpers/models.js";

/** A counter up to `limit`. Each of `invariants` says that it stays within that. */
export function counterModel(invariants: string[], otherProperties = "") {
  return writeModel(`
import { defineModel, eventually, type Steps, terminates } from "stdform";

interface State { readonly ticks: number }
interface Params { readonly limit: number }

function* start(): Steps<State> { yield { ticks: 0 }; }

function* Tick(s: State, { limit }: Params): Steps<State> {
  if (s.ticks < limit) yield { ...s, ticks: s.ticks + 1 };
}

function* Rest(s: State): Steps<State> {
  if (s.ticks < 0) yield { ...s, ticks: 0 };
}

export default defineModel<State, Params>({
  name: "Counter",
  parameters: { limit: 2 },
  assumptions: { someRoom: ({ limit }) => limit >= 0 },
  init: start,
  rules: { Tick, Rest },
  properties: {
    ${invariants.map((name) => `${name}: (s, { limit }) => s.ticks <= limit,`).join("\n    ")}
    ${otherProperties}
  },
});
`);
}

export const projectAt = (model: string) => ({
  ir: compileModel(model),
  ...inputOf(model).project,
});

export function writeProofFile(model: string, name: string, text: string) {
  const file = path.join(inputOf(model).project.proofs, name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
  return file;
}

/** Writes a theory with `before` at its top level, and `body` in the counter's locale. */
export function writeTheory(
  model: string,
  name: string,
  body: string,
  { before = "", imports = '"../generated/Counter"' } = {},
) {
  const text = `theory ${name} imports ${imports} begin\n${before}\ncontext Counter begin\n${body}\nend end\n`;
  return writeProofFile(model, `${name}.thy`, text);
}

export const theorem = (name: string, proof: string) =>
  `theorem ${name}_holds: "reachable s ==> ${name} s" ${proof}`;

export const byInduction = (name: string) =>
  `by (induction rule: reachable_induct) (use someRoom in \\<open>auto simp: init_def ${name}_def\\<close>)`;

/** Keeps what the tests of a file stage out of the user's cache. */
export function useScratchCache() {
  beforeAll(() => void vi.stubEnv("STDFORM_CACHE", scratchFolder()));
  afterAll(() => void vi.unstubAllEnvs());
}
