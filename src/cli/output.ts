/** Writes a report to the terminal and to each file that the command line names. */
import { appendFileSync, statSync } from "node:fs";
import path from "node:path";
import { renderAnnotations } from "../report/annotations.js";
import { itfOf } from "../report/itf.js";
import { flatten, renderJson } from "../report/json.js";
import { renderMarkdown } from "../report/markdown.js";
import type { Report } from "../report/result.js";
import { renderTerminal } from "../report/terminal.js";
import { messageOf, StdformError, UsageError } from "../support/errors.js";
import { writeWhole } from "../support/files.js";
import { isSameFile } from "../support/links.js";
import { type InputFlags, overwrittenBy } from "./protect-inputs.js";
import { onGitHub, print, printError, useColour } from "./print.js";

/** The renderer of each output format. Null means that the report has nothing to write in it. */
const WRITERS = {
  report: (report) => renderJson(flatten(report)),
  junit: async (report) => (await import("../report/junit.js")).renderJunit(report),
  markdown: renderMarkdown,
  itf: (report) => {
    const trace = itfOf(report);
    return trace && renderJson(trace);
  },
  html: async (report) => (await import("../report/visualise.js")).htmlOf(report),
  dot: async (report) =>
    report.instances.length > 0 ? (await import("../report/visualise.js")).dotOf(report) : null,
} satisfies Record<string, (report: Report) => string | null | Promise<string | null>>;

type Format = keyof typeof WRITERS;

export type OutputFlags = { readonly json?: boolean } & { readonly [F in Format]?: string };

function wantedFiles(flags: OutputFlags): [Format, string][] {
  return (Object.keys(WRITERS) as Format[]).flatMap((format) => {
    const file = flags[format];
    return file === undefined ? [] : [[format, file]];
  });
}

/** Refuses a bad output path before the run starts, such as `--html model.ts`. */
export function requireUsableOutputs(model: string, flags: OutputFlags & InputFlags): void {
  const taken: string[] = [];
  for (const [format, file] of wantedFiles(flags)) {
    const refuse = (cause: string): never => {
      throw new UsageError(`--${format} ${file}: ${cause}`);
    };
    const loss = overwrittenBy(path.resolve(file), model, flags);
    if (loss !== null) refuse(loss);
    if (taken.some((other) => isSameFile(other, path.resolve(file))))
      refuse("another output goes there");
    taken.push(path.resolve(file));
    let folder = false;
    try {
      folder = statSync(path.resolve(file), { throwIfNoEntry: false })?.isDirectory() ?? false;
    } catch (error) {
      refuse(messageOf(error));
    }
    if (folder) refuse("that is a folder");
  }
}

function tellGitHub(report: Report, flags: OutputFlags): void {
  (flags.json ? process.stderr : process.stdout).write(renderAnnotations(report));
  const summary = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (summary) appendFileSync(summary, `${renderMarkdown(report)}\n`);
  } catch (error) {
    process.stderr.write(`warning: cannot write the job summary: ${messageOf(error)}\n`);
  }
}

/** The verdict is printed first, so that a file that cannot be written does not lose it. */
export async function deliver(report: Report, flags: OutputFlags): Promise<void> {
  print(flags, flatten(report), () => renderTerminal(report, useColour()));
  process.exitCode = report.exitCode;
  if (onGitHub()) tellGitHub(report, flags);
  for (const [format, file] of wantedFiles(flags)) {
    try {
      const text = await WRITERS[format](report);
      if (text !== null) writeWhole(file, text);
    } catch (error) {
      if (!(error instanceof StdformError)) throw error;
      printError(error, false);
      process.exitCode ||= error.exitCode;
    }
  }
}
