/** Finds Java and TLC's jar, and fetches the jar once if this machine has none. */
import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import { MissingToolError, UsageError } from "../../support/errors.js";
import { displayPath } from "../../support/paths.js";
import { cachedJar, fetchJar, JAR_SOURCES, type JarSources } from "./fetch.js";

export interface Tlc {
  /** The command that starts Java. */
  readonly java: string;
  readonly jar: string;
  /** As TLC gives it, such as "2.18 of 20 March 2023". */
  readonly version: string;
}

export interface FindOptions {
  /** The jar that the user named. */
  readonly jar?: string;
  readonly sources?: JarSources;
}

const GET_JAVA = "install Java 11 or later, and put java on the PATH or set JAVA_HOME";

async function findJava(control: RunControl): Promise<string> {
  const { JAVA_HOME } = process.env;
  for (const java of [...(JAVA_HOME ? [path.join(JAVA_HOME, "bin", "java")] : []), "java"]) {
    const { failed } = await execa(java, ["-version"], {
      reject: false,
      cancelSignal: control.signal,
    });
    throwIfStopped(control);
    if (!failed) return java;
  }
  throw new MissingToolError(`TLC needs Java, which was not found; ${GET_JAVA}`);
}

function namedJar(option: string | undefined): string | null {
  const named = option ?? process.env.TLA2TOOLS_JAR;
  if (!named) return null;
  if (existsSync(named) && statSync(named).isFile()) return path.resolve(named);
  if (option !== undefined) throw new UsageError(`--tlc-jar: there is no file ${named}`);
  throw new MissingToolError(`TLA2TOOLS_JAR names ${named}, which is no file; correct or unset it`);
}

async function versionOf(java: string, jar: string, control: RunControl): Promise<string> {
  const args = ["-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-cp", jar, "tlc2.TLC", "-h"];
  const { all } = await execa(java, args, {
    all: true,
    reject: false,
    cancelSignal: control.signal,
  });
  throwIfStopped(control);
  const version = /Version (\d[\w.]*(?: of \w+ \w+ \w+)?)/.exec(all)?.[1];
  if (version) return version;
  throw new MissingToolError(
    all.includes("UnsupportedClassVersionError")
      ? `${java} is too old for ${displayPath(jar)}; ${GET_JAVA}`
      : `${displayPath(jar)} does not start TLC; name a tla2tools.jar with --tlc-jar`,
  );
}

/** Takes the jar from `options`, then TLA2TOOLS_JAR, then the cache; otherwise fetches it. */
export async function findTlc(options: FindOptions = {}, control: RunControl = {}): Promise<Tlc> {
  const { sources = JAR_SOURCES } = options;
  const named = namedJar(options.jar);
  const java = await findJava(control);
  const jar = named ?? cachedJar(sources) ?? (await fetchJar(sources, control));
  return { java, jar, version: await versionOf(java, jar, control) };
}
