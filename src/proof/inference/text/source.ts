/** Names the inferred lemmas, and prints them as a TypeScript module. file.ts stores that. */
import { format } from "prettier/standalone";
import * as estree from "prettier/plugins/estree";
import * as typescript from "prettier/plugins/typescript";
import { type Assertion, assertionOf, subjectOf } from "../../../compiler/analysis/obligations.js";
import type { ImportEmitter } from "../../../compiler/import-emitter.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import type { Prefix } from "../language/terms.js";
import type { Vocabulary } from "../language/vocabulary.js";
import type { Lemma } from "../search/prune.js";
import { withConversions } from "./bigints.js";
import { fieldKey, isIdentifier, Printer, type Style } from "./expressions.js";
import { freshName, lemmaName } from "./names.js";
import { narrowed } from "./narrowing.js";
import { namerOf } from "./variables.js";

export interface LemmaText {
  readonly name: string;
  /** The lemma as a function, which can also be pasted into the model's own file. */
  readonly source: string;
  readonly callees: readonly string[];
}

/** The functions of (state, each variable of the `forAll`s, parameters) that were found for a property. */
export interface RankText {
  readonly property: string;
  readonly rank: LemmaText;
  readonly pending: LemmaText | null;
}

export const functionsOf = ({ rank, pending }: RankText): LemmaText[] =>
  pending ? [rank, pending] : [rank];

export type WrittenLemma = Lemma & LemmaText;

const RUNTIME = ["equal", "range", "setFrom", "setOf"];
const KEYWORDS = (
  "arguments await break case catch class const continue debugger default delete do else enum eval export exports " +
  "extends false finally for function if implements import in instanceof interface let new null package private " +
  "protected public require return static super switch this throw true try typeof var void while with yield"
).split(" ");
const TAKEN = new Set([
  ...RUNTIME,
  ...KEYWORDS,
  "s",
  "params",
  "lemmas",
  "ranks",
  "Math",
  "Array",
  "Object",
  "Set",
]);

export const isReservedIn =
  (emitter: ImportEmitter) =>
  (name: string): boolean =>
    TAKEN.has(name) || emitter.declares(name);

/** Calls the model's functions, and names the variables in `body` as the model would. */
export function styleOf(
  body: Expr,
  prefix: Prefix,
  vocabulary: Vocabulary,
  emitter: ImportEmitter,
  isReserved: (name: string) => boolean,
): Style {
  const nameOf = namerOf(body, prefix, vocabulary);
  return {
    ir: emitter.ir,
    written: (callee) => emitter.written(callee),
    name: (variable, around) => {
      const best = nameOf(variable).find((one) => !isReserved(one)) ?? "x";
      const isTaken = (one: string): boolean => around.includes(one) || isReserved(one);
      return freshName(around.includes(best) ? "other" : best, isTaken);
    },
  };
}

export const formatted = (text: string): Promise<string> =>
  format(text, { parser: "typescript", plugins: [typescript, estree], printWidth: 100 });

/** A name from the model, made safe to stand in a comment. */
export const quoted = (name: string): string =>
  isIdentifier(name) ? name : JSON.stringify(name).replaceAll("*/", "*\\/");

function docOf({ neededFor = [] }: Lemma, names: ReadonlyMap<Assertion | null, string>): string {
  if (neededFor.length === 0) return "";
  const [{ action, conclusion, role, goal }] = neededFor;
  if (role) return `/** The rank of ${quoted(goal)} relies on it. */\n`;
  const rule = quoted(action.rules.at(0)?.name ?? "");
  const nameOf = (one: Assertion | null): string | undefined =>
    one?.property?.name ?? names.get(one);
  const name = quoted(neededFor.map(assertionOf).map(nameOf).find(Boolean) ?? "a lemma");
  const subject = subjectOf(neededFor[0]);
  const thrower = subject ? quoted(subject.name) : rule;
  const what =
    conclusion.kind !== "holds"
      ? `${thrower} could throw`
      : action.kind === "rule"
        ? `${rule} could break ${name}`
        : `${name} would not follow`;
  return `/** Without it, ${what}. */\n`;
}

export async function writtenLemmas(
  lemmas: readonly Lemma[],
  vocabulary: Vocabulary,
  emitter: ImportEmitter,
): Promise<WrittenLemma[]> {
  const { ir } = emitter;
  const history = ir.bare && {
    state: ir.state,
    name: freshName("history", (name) => emitter.declares(name)),
  };
  const isReserved = (name: string): boolean =>
    isReservedIn(emitter)(name) || name === history?.name;
  const taken = new Set(
    [...ir.properties, ...ir.rules, ...ir.functions, ...ir.types].map(({ name }) => name),
  );
  const names = new Map<Assertion | null, string>();
  for (const { clause } of lemmas) {
    const nameOf = namerOf(clause.holds.body, clause.prefix, vocabulary);
    const wordFor = (variable: Variable): string =>
      variable === clause.holds.state ? "" : (nameOf(variable).find((one) => one.length > 1) ?? "");
    const name = lemmaName(clause, wordFor, (one) => taken.has(one) || isReserved(one));
    taken.add(name);
    names.set(clause, name);
  }
  const write = async (lemma: Lemma): Promise<WrittenLemma> => {
    const { clause } = lemma;
    const body = narrowed(clause.holds.body);
    const printer = new Printer({
      history,
      ...styleOf(body, clause.prefix, vocabulary, emitter, isReserved),
    });
    const statements = printer.statements(withConversions(body));
    const name = names.get(clause) as string;
    const { usesParameters, usesHistory } = printer;
    const third = usesHistory ? `, ${history?.name}: ${emitter.history}` : "";
    const second = `, ${usesParameters ? "" : "_"}params: ${emitter.parameters}`;
    const params = usesParameters || usesHistory ? second + third : "";
    const text = `${docOf(lemma, names)}function ${name}(s: ${emitter.state}${params}): boolean {\n${statements}\n}`;
    const source = (await formatted(text)).trimEnd();
    return { ...lemma, name, source, callees: [...printer.callees] };
  };
  return Promise.all(lemmas.map(write));
}

/** The text of the lemma file, without its header. */
export function lemmaModule(
  lemmas: readonly LemmaText[],
  emitter: ImportEmitter,
  file: string,
  ranks: readonly RankText[] = [],
): Promise<string> {
  const functions = [...lemmas, ...ranks.flatMap(functionsOf)];
  const sources = functions.map(({ source }) => source);
  const code = sources.join("\n").replace(/^\/\*\*.*\*\/$|"(?:[^"\\\n]|\\.)*"/gm, "");
  const runtime = RUNTIME.filter((name) =>
    new RegExp(`(?<![.\\p{ID_Continue}$])${name}\\(`, "u").test(code),
  );
  const needs = {
    runtime,
    callees: functions.flatMap(({ callees }) => callees),
    parameters: code.includes("params: "),
    history: !!emitter.ir.bare && code.includes(`: ${emitter.history}`),
  };
  const table = `export const lemmas = { ${lemmas.map(({ name }) => name).join(", ")} };`;
  const entries = ranks.map(
    ({ property, rank, pending }) =>
      `${fieldKey(property)}: { rank: ${rank.name}${pending ? `, pending: ${pending.name}` : ""} }`,
  );
  const tables =
    ranks.length > 0 ? [table, `export const ranks = { ${entries.join(", ")} };`] : [table];
  return formatted([emitter.prelude(file, needs), ...sources, ...tables].join("\n\n"));
}
