import path from "node:path";
import type { ModelIR } from "../../ir/model.js";
import type { RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { displayPath, isInside } from "../../support/paths.js";
import type { Span } from "../../support/source.js";
import { compileIsabelle, type IsabelleOutput } from "../../targets/isabelle/generate.js";
import { unicode } from "../../targets/isabelle/text.js";
import type { Isabelle } from "./find.js";
import { type Goal, goalsOf } from "./goals.js";
import type { IsabelleError } from "./messages.js";
import { buildSession } from "./run.js";
import { auditTheoryOf, type Stage, STAGED_GENERATED, STAGED_PROOFS, withStage } from "./stage.js";
import { writeStarters } from "./starters.js";
import { readVerdicts, type Verdict, type Verdicts } from "./verdicts.js";
import { mentions, readWritten, theoriesOf, type WrittenTheory } from "./written.js";

export interface ProveOptions {
  readonly isabelle: Isabelle;
  /** The folder of written proofs, and that of the generated theories which they import. */
  readonly proofs: string;
  readonly generated: string;
  /** Whether starting theories may be written into those folders. */
  readonly writable: boolean;
  /** By default, all. */
  readonly properties?: readonly string[];
}

export interface TheoremResult {
  /** The property's name. */
  readonly name: string;
  readonly status: "proved" | "failed" | "unproved";
  /** Why it is not proved. */
  readonly detail?: string;
}

export interface ProofError extends IsabelleError {
  /** For an error in a generated theory, the place in the model that the line came from. */
  readonly source?: Span;
}

export interface ProveResult {
  readonly theorems: readonly TheoremResult[];
  /** What Isabelle rejected. A run with an error has failed, even if no property rests on it. */
  readonly errors: readonly ProofError[];
  /** The files that this run added to the project. */
  readonly written: readonly string[];
  /** Whether nothing had changed since Isabelle last built the session. */
  readonly cached: boolean;
  readonly version: string;
}

interface Audit {
  readonly theory: WrittenTheory;
  readonly verdicts: Verdicts | null;
}

/** Turns places in the staged copy into places in the project and in the model. */
function relocate(
  error: IsabelleError,
  stage: Stage,
  output: IsabelleOutput,
  options: ProveOptions,
): ProofError {
  const inProject = (file: string): string => {
    const [folder, ...rest] = path.relative(stage.directory, file).split(path.sep);
    if (folder === STAGED_PROOFS) return path.resolve(options.proofs, ...rest);
    return folder === STAGED_GENERATED ? path.resolve(options.generated, ...rest) : file;
  };
  const message = error.message
    .replaceAll(`${stage.session}.`, "")
    .replace(/"~?\/[^"\n]*"/g, (quoted) => {
      const rest = quoted.slice(0, -1).split(`/${path.basename(stage.directory)}/`)[1];
      return rest ? `"${displayPath(inProject(path.join(stage.directory, rest)))}"` : quoted;
    });
  if (error.file === undefined || error.line === undefined) return { message };
  const generated = path.join(stage.directory, STAGED_GENERATED);
  const source = isInside(generated, error.file)
    ? output.spanAt(path.relative(generated, error.file), error.line)
    : undefined;
  return { message, file: inProject(error.file), line: error.line, ...(source && { source }) };
}

/** An error on one line, starting with the place to look at. */
export function summarizeError({ message, file, line, source }: ProofError): string {
  const text = message.split("\n")[0].replace(/ \(line \d+ of "[^"]*"\)|:$/g, "");
  if (file === undefined) return text;
  const place = `${displayPath(file)}:${line}`;
  return source
    ? `${displayPath(source.file)}:${source.line}: in its translation, ${place}: ${text}`
    : `${place}: ${text}`;
}

function objection({ kind, names }: Verdict, goal: Goal): string {
  if (kind === "statement") return `does not state "${unicode(goal.statement)}"`;
  if (kind === "axiom") return `stands in a theory with an added axiom: ${names.join(", ")}`;
  if (names.includes("Pure.skip_proof")) return "rests on a skipped proof (sorry)";
  return `rests on an oracle: ${names.join(", ")}`;
}

function judge(
  goal: Goal,
  audits: readonly Audit[],
  errors: readonly ProofError[],
  proofs: string,
): TheoremResult {
  const { name, theorem } = goal;
  const relevant = audits.filter(({ theory }) => mentions(theory, theorem));
  const fileOf = ({ theory }: Audit): string => path.resolve(proofs, theory.path);
  if (relevant.some(({ verdicts }) => verdicts?.get(theorem)?.kind === "proved"))
    return { name, status: "proved" };
  for (const audit of relevant) {
    const verdict = audit.verdicts?.get(theorem);
    if (verdict?.kind === "absent") continue;
    const cause = errors.find((error) => error.file === fileOf(audit)) ?? errors[0];
    const detail = verdict
      ? `${displayPath(fileOf(audit))}: ${theorem} ${objection(verdict, goal)}`
      : summarizeError(cause);
    return { name, status: "failed", detail };
  }
  const detail = relevant.length
    ? `finish ${theorem} in ${displayPath(fileOf(relevant[0]))}`
    : `no theory in ${displayPath(proofs)} has a theorem ${theorem}`;
  return { name, status: "unproved", detail };
}

/** Builds the written proofs against the model's fresh theories, and has Isabelle audit them. */
export async function proveModel(
  ir: ModelIR,
  options: ProveOptions,
  control: RunControl = {},
): Promise<ProveResult> {
  return proveTheories(compileIsabelle(ir), options, control);
}

/** As `proveModel`, for theories that are already generated. */
export async function proveTheories(
  output: IsabelleOutput,
  options: ProveOptions,
  control: RunControl = {},
): Promise<ProveResult> {
  const { isabelle, proofs } = options;
  const goals = goalsOf(output, options.properties);
  const added = options.writable ? writeStarters(output, goals, options) : [];
  const written = readWritten(proofs);
  const theories = theoriesOf(written);
  const audited = theories.filter((t) => goals.some((goal) => mentions(t, goal.theorem)));
  const built = goals.length < output.properties.length ? audited : theories;
  const key = JSON.stringify([path.resolve(proofs), output.theory, goals.map((goal) => goal.name)]);

  const build = async (stage: Stage): Promise<ProveResult> => {
    const result = await buildSession(isabelle, stage, control);
    const verdicts = await readVerdicts(isabelle, stage, audited.map(auditTheoryOf), control);
    if (result.ok && verdicts.includes(null))
      throw new NoVerdictError("Isabelle built the session, but its audit could not be read");
    const errors = result.errors.map((error) => relocate(error, stage, output, options));
    const audits = audited.map((theory, i) => ({ theory, verdicts: verdicts[i] }));
    return {
      theorems: goals.map((goal) => judge(goal, audits, errors, proofs)),
      errors,
      written: added,
      cached: result.cached,
      version: isabelle.version,
    };
  };
  return withStage(key, { output, written, built, audited }, build, control);
}
