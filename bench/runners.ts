/** The programs that are set side by side. Each runs in a process of its own, start-up included. */
import { cpSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { compileModel } from "../src/compiler/frontend/compile.js";
import type { Report } from "../src/report/result.js";
import { resolveInstance } from "../src/search/plain/load/instances.js";
import { loadModel } from "../src/search/plain/load/model.js";
import { writeFiles } from "../src/support/files.js";
import { PACKAGE_ROOT } from "../src/support/paths.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { findTlc } from "../src/tools/tlc/find.js";
import { JVM_OPTIONS } from "../src/tools/tlc/java.js";
import { jobFiles } from "../src/tools/tlc/job.js";
import { measure, type Measurement } from "./measure.js";

export interface Subject {
  /** Relative to the package. */
  readonly model: string;
  readonly parameters: Readonly<Record<string, number>>;
}

export interface Setting {
  readonly workers: number;
  /** A cache of compiled models for this run of the benchmark alone. */
  readonly cache: string;
}

export type Runner = (setting: Setting) => Promise<Measurement>;

export const inBench = (name: string): string => path.join(PACKAGE_ROOT, "bench", name);

/** A stdform command. It finds the cache as the commands before it have left it. */
export function stdform(command: string, subject: Subject, ...options: string[]): Runner {
  const parameters = Object.entries(subject.parameters).flatMap(([k, v]) => ["-p", `${k}=${v}`]);
  return async ({ workers, cache }) =>
    measure({
      file: process.execPath,
      args: [
        ...["--import", pathToFileURL(inBench("own-peak.js")).href, "bin/stdform.js", command],
        ...[subject.model, ...parameters, "--json", "--workers", String(workers), ...options],
      ],
      cwd: PACKAGE_ROOT,
      env: {
        STDFORM_CACHE: cache,
        ...(command !== "crosscheck" ? {} : { TLA2TOOLS_JAR: (await findTlc({}, {})).jar }),
      },
      read: (stdout, stderr) => ({
        states: (JSON.parse(stdout) as Report).checks.find(({ states }) => states)?.states ?? NaN,
        kilobytes: Number(/^peak (\d+)$/m.exec(stderr)?.[1]),
      }),
    });
}

/** `runner` with an empty cache, as after an edit of every file of the model. */
export const cold =
  (runner: Runner): Runner =>
  (setting) =>
    withTemporaryDirectory((cache) => runner({ ...setting, cache }));

/** Fills the cache with a model, by a search of its default instance. */
export const warmed =
  (subject: Subject, runner: Runner): Runner =>
  async (setting) => {
    await stdform("explore", { ...subject, parameters: {} }, "--engine", "fast")(setting);
    return runner(setting);
  };

/** `prepare` fills a folder, and gives TLC's last arguments. */
function tlc(prepare: (directory: string) => string[] | Promise<string[]>): Runner {
  return ({ workers }) =>
    withTemporaryDirectory(async (directory) => {
      const { java, jar } = await findTlc({}, {});
      return measure({
        file: java,
        args: [
          ...[...JVM_OPTIONS, `-Djava.io.tmpdir=${directory}`, "-cp", jar, "tlc2.TLC", "-deadlock"],
          ...["-workers", String(workers), "-lncheck", "final", ...(await prepare(directory))],
        ],
        cwd: directory,
        read: (stdout) => ({
          states: Number(/(\d+) distinct states found, 0 states left/.exec(stdout)?.[1]),
        }),
      });
    });
}

export const tlcOnBaseline: Runner = tlc((directory) => {
  for (const name of ["Baseline.tla", "Baseline.cfg"])
    cpSync(inBench(name), path.join(directory, name));
  return ["Baseline.tla"];
});

async function emit(directory: string, subject: Subject, only?: string[]): Promise<string> {
  const model = loadModel(path.join(PACKAGE_ROOT, subject.model));
  const whole = resolveInstance(model, { parameters: subject.parameters });
  const instance = { ...whole, properties: only ?? whole.properties };
  const files = jobFiles({ ir: compileModel(model), instance, tlc: await findTlc({}, {}) });
  writeFiles(directory, files);
  return files[files.length - 1].path;
}

/** TLC alone: the time that stdform takes to write the spec is not counted. */
export const tlcOnEmitted = (subject: Subject, properties?: string[]): Runner =>
  tlc(async (directory) => [await emit(directory, subject, properties)]);
