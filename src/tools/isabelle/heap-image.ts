/** Builds the prover's own theories once, as a heap image that all models share. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { TEXT_TEMPLATE, TEXT_THEORY } from "../../compiler/targets/isabelle/text-theory.js";
import type { IsabelleOutput } from "../../compiler/targets/isabelle/theories.js";
import type { RunControl } from "../../support/control.js";
import type { TextFile } from "../../support/files.js";
import { PACKAGE_ROOT } from "../../support/paths.js";
import { renderTemplate } from "../../support/templates.js";
import { OwnTheoryError } from "./release.js";
import { buildSession, type Isabelle, isabelleString } from "./run.js";
import {
  inFolder,
  folderOf,
  type Image,
  STAGED_GENERATED,
  STAGED_PROOFS,
  withFolder,
} from "./stage.js";

/** The folder, within that of the proofs, that stdform writes to. */
export const AUTOMATIC = "auto";
const TEXT_FILE = `${TEXT_THEORY}.thy`;
const SUPPORT = "Stdform.thy";
const OUR_MARK = /^\uFEFF?\(\* (Generated|Written) by stdform/;

/** Whether stdform wrote this file of the folder of proofs. */
export const isAutomatic = ({ path: file, text }: TextFile): boolean =>
  file.startsWith(`${AUTOMATIC}/`) && OUR_MARK.test(text);

/** The prover's theories, with paths relative to the folder of proofs. */
export function proverFiles(): TextFile[] {
  const folder = path.join(PACKAGE_ROOT, "templates", "prover", "theories");
  return readdirSync(folder)
    .sort()
    .map((name) => ({
      path: `${AUTOMATIC}/prover/${name}`,
      text: readFileSync(path.join(folder, name), "utf8").replaceAll("\r\n", "\n"),
    }));
}

function sourcesOf(
  isabelle: Isabelle,
  output: IsabelleOutput,
  parent: string,
): { files: TextFile[]; key: string[] } {
  const support = [
    ...output.files.filter((file) => file.path === SUPPORT),
    { path: TEXT_FILE, text: renderTemplate(`isabelle/${TEXT_TEMPLATE}`, {}) },
  ];
  const files = [...inFolder(STAGED_GENERATED, support), ...inFolder(STAGED_PROOFS, proverFiles())];
  const contents = files.flatMap((file) => [file.path, file.text]);
  return { files, key: ["image", isabelle.tool, isabelle.version, parent, ...contents] };
}

/** The prover's image, which may not be built yet. */
export function imageOf(isabelle: Isabelle, output: IsabelleOutput, parent: string): Image {
  const { files, key } = sourcesOf(isabelle, output, parent);
  return {
    ...folderOf(key),
    lacks: output.files.filter((file) => file.path !== SUPPORT && file.path !== TEXT_FILE),
    theories: files.flatMap((file) => /(\w+)\.thy$/.exec(file.path)?.[1] ?? []),
  };
}

export async function proverImage(
  isabelle: Isabelle,
  output: IsabelleOutput,
  parent: string,
  control: RunControl,
): Promise<Image> {
  const { files, key } = sourcesOf(isabelle, output, parent);
  const stage = imageOf(isabelle, output, parent);
  // Isabelle would build a missing image by itself, but two runs must not do that at once.
  const built = `${stage.directory}.built`;
  const isBuilt = (): boolean =>
    existsSync(built) && existsSync(path.join(stage.directory, "ROOT"));
  const root = renderTemplate("prover/image-root", {
    theories: stage.theories,
    session: stage.session,
    parent: isabelleString(parent),
  });
  const build = async (): Promise<void> => {
    const { ok, errors } = await buildSession(isabelle, { ...stage, asImage: true }, control);
    if (!ok) throw new OwnTheoryError(isabelle.version, "the prover", errors[0].message);
    writeFileSync(built, "");
  };
  const all = [...files, { path: "ROOT", text: root }];
  if (!isBuilt()) await withFolder(key, () => (isBuilt() ? null : all), build, control);
  return stage;
}
