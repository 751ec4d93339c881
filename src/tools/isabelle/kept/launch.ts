/**
 * Finds out how Isabelle starts its ML process on a heap image. That differs between releases, and
 * Isabelle takes seconds of Java to work it out, so it is asked once and the answer is stored.
 */
import { existsSync, readFileSync, statSync } from "node:fs";
import { availableParallelism, homedir } from "node:os";
import path from "node:path";
import type { RunControl } from "../../../support/control.js";
import { unlessThrows } from "../../../support/errors.js";
import { writeFiles } from "../../../support/files.js";
import { PACKAGE_ROOT } from "../../../support/paths.js";
import { endingOf, type Isabelle, type Parent, runIsabelle } from "../run.js";
import { folderOf, withFolder } from "../stage.js";

export interface Launch {
  readonly tool: string;
  readonly command: readonly string[];
  /** What the command needs beyond Isabelle's settings. */
  readonly environment: Readonly<Record<string, string>>;
}

/** Isabelle did not tell how its ML process starts. `cause` is what it said instead. */
export interface NoLaunch {
  readonly cause: string;
}

const SCRIPT = "record-launch.sh";
const ASKED = "asked";
/** An Isabelle that gave no answer is asked again after this time. */
const RETRY_MS = 3_600_000;
/** As in templates/prove/build-root.hbs. */
const OPTIONS = ["document=false", "quick_and_dirty=false", "skip_proofs=false"];

const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Leaves out what is for a person at the console: prompts, and messages in ASCII. */
function forBatch(command: readonly string[]): string[] {
  return command
    .filter((word) => word !== "-i")
    .map((word) => (word.startsWith("Print_Mode.add_modes") ? "()" : word));
}

function keyOf({ tool, version }: Isabelle, { session }: Parent, control: RunControl): string[] {
  const { USER_HOME = homedir(), ISABELLE_IDENTIFIER = "" } = process.env;
  const threads = String(control.workers ?? `${availableParallelism()} cores`);
  return ["launch", tool, version, session, threads, USER_HOME, ISABELLE_IDENTIFIER];
}

/** The stored answer, or undefined if Isabelle has to be asked. */
export function storedLaunch(
  isabelle: Isabelle,
  parent: Parent,
  control: RunControl,
): Launch | NoLaunch | undefined {
  const { directory } = folderOf(keyOf(isabelle, parent, control));
  const [asked, record, options, session] = [ASKED, "command", "options", "session"].map((name) =>
    path.join(directory, name),
  );
  const askedAt = changedAt(asked);
  if (askedAt === 0) return undefined;
  const fields = unlessThrows(() => readFileSync(record, "utf8").split("\0").slice(0, -1));
  if (!fields)
    return Date.now() - askedAt < RETRY_MS ? { cause: readFileSync(asked, "utf8") } : undefined;
  const [home, userHome, ML_HOME, ML_PLATFORM, ...command] = fields;
  const settings = [home, userHome].flatMap((folder) =>
    ["settings", "preferences", "components"].map((name) => path.join(folder, "etc", name)),
  );
  if (![command[0], options, session].every(existsSync)) return undefined;
  if (settings.some((file) => changedAt(file) > askedAt)) return undefined;
  return {
    tool: isabelle.tool,
    command: forBatch(command),
    environment: {
      ML_HOME,
      ML_PLATFORM,
      ISABELLE_PROCESS_OPTIONS: options,
      ISABELLE_INIT_SESSION: session,
    },
  };
}

/** How to start the ML process on `parent`. */
export async function launchOf(
  isabelle: Isabelle,
  parent: Parent,
  control: RunControl,
): Promise<Launch | NoLaunch> {
  const stored = (): Launch | NoLaunch | undefined => storedLaunch(isabelle, parent, control);
  const known = stored();
  if (known !== undefined) return known;
  const script = readFileSync(path.join(PACKAGE_ROOT, "templates", "prove", SCRIPT), "utf8");
  const options = [...OPTIONS, `process_policy=sh ${SCRIPT}`];
  if (control.workers !== undefined) options.push(`threads=${control.workers}`);
  const args = [
    ...["console", "-n", "-l", parent.session],
    ...(parent.directory === undefined ? [] : ["-d", parent.directory]),
    ...options.flatMap((option) => ["-o", option]),
  ];
  return withFolder(
    keyOf(isabelle, parent, control),
    () => (stored() === undefined ? [{ path: SCRIPT, text: script.replaceAll("\r", "") }] : null),
    async ({ directory }) => {
      if (stored() === undefined) {
        control.progress?.("Isabelle: starting");
        const run = await runIsabelle(isabelle, args, { cwd: directory }, control);
        const text = `isabelle console ended with ${endingOf(run)}`;
        writeFiles(directory, [{ path: ASKED, text }]);
      }
      return stored() ?? { cause: "isabelle console named a program that does not exist" };
    },
    control,
  );
}
