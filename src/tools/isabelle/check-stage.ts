/** Has Isabelle check and audit a staged session: in the kept process if it can, or by a build. */
import { readCached, writeCached } from "../../support/cache.js";
import type { RunControl } from "../../support/control.js";
import { exportAudits, takeAudits, type Verdicts } from "./audit.js";
import { isAutomatic } from "./heap-image.js";
import { type BuildResult, buildSession, type Isabelle, type Load } from "./run.js";
import {
  auditTheoryOf,
  type Stage,
  STAGED_GENERATED,
  STAGED_PROOFS,
  type StagePlan,
  STATEMENTS,
} from "./stage.js";
import { librariesOf, theoriesOf, type UserTheory, withImports } from "./user-proofs.js";

export interface CheckedStage extends BuildResult {
  readonly verdicts: Verdicts;
}

/** The theories that the stage's ROOT names, or null if they need the libraries that it names. */
function loadOf({ directory }: Stage, plan: StagePlan): Load | null {
  const { output, automatic, built, audited } = plan;
  const { parent, sessions } = librariesOf(plan.written);
  if (sessions.length > 0) return null;
  const all = theoriesOf(plan.written);
  const grid = all.filter(({ name }) => name === automatic?.theory);
  const depth = (theory: UserTheory): number => withImports(theory, all).length;
  const needed = [...new Set([...grid, ...built].flatMap((theory) => withImports(theory, all)))];
  const fileOf = (theory: UserTheory): string => `${STAGED_PROOFS}/${theory.path}`;
  const audits = audited.map((theory) => `${auditTheoryOf(theory)}.thy`);
  const model = `${STAGED_GENERATED}/${output.theory}.thy`;
  return {
    directory,
    parent: automatic?.image ?? { session: parent },
    files: [
      model,
      ...needed.sort((a, b) => depth(a) - depth(b)).map(fileOf),
      `${STATEMENTS}.thy`,
      ...audits,
    ],
    written: needed.filter((theory) => !isAutomatic(theory)).map(fileOf),
    again: audits,
    layered: grid.map((theory) => ({ model, grid: fileOf(theory) })).at(0),
  };
}

export async function checkStage(
  isabelle: Isabelle,
  stage: Stage,
  plan: StagePlan,
  control: RunControl,
): Promise<CheckedStage> {
  const audits = plan.audited.map(auditTheoryOf);
  const load = loadOf(stage, plan);
  if (isabelle.kept && load) {
    // stdform's own theories read nothing but the staged files and the image, which `run` covers.
    const key = load.written?.length ? null : ["audit", isabelle.tool, isabelle.version, stage.run];
    const earlier = key && (readCached(key) as Verdicts | undefined);
    if (earlier) return { ok: true, cached: true, errors: [], verdicts: earlier };
    const result = await isabelle.kept.load(isabelle, load, control);
    const verdicts = takeAudits(stage, audits);
    if (key && result?.ok && !verdicts.includes(null)) writeCached(key, verdicts);
    if (result) return { ...result, verdicts };
  }
  const result = await buildSession(isabelle, stage, control);
  const verdicts = result.cached
    ? await exportAudits(isabelle, stage, audits, control)
    : takeAudits(stage, audits);
  return { ...result, verdicts };
}
