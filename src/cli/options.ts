/** The options that several commands share, and their conversion to `RunOptions`. */
import { InvalidArgumentError, Option } from "commander";
import { ParameterText } from "../search/plain/load/parameter-text.js";
import { DEFAULT_MAX_STATES, type RunOptions } from "../checks/options.js";
import { formatCount } from "../support/control.js";
import { interruption } from "./interrupt.js";
import { showNotice, showProgress } from "./progress.js";

export function wholeNumber(text: string): number {
  if (!/^\d[\d_]*$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text.replaceAll("_", ""));
}

export function seconds(text: string): number {
  if (!/^\d*\.?\d+$/.test(text)) throw new InvalidArgumentError("It must be a number of seconds.");
  return Number(text);
}

/** A list may be given with commas, or by repeating its option. */
export function names(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())].filter((name) => name !== "");
}

function parameter(text: string, earlier: Record<string, ParameterText> = {}): object {
  const [, name, value] = /^\s*([^=]+?)\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("It must have the form NAME=VALUE.");
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is given twice.`);
  return { ...earlier, [name]: new ParameterText(value.trim()) };
}

export type OptionSpec = readonly [
  flags: string,
  help: string,
  parse?: (text: string, earlier: never) => unknown,
  fallback?: unknown,
];

const SHARED = {
  param: ["-p, --param <NAME=VALUE>", "a parameter; repeatable; a list is values=7,7", parameter],
  rules: ["--rules <A,B>", "run only these rules, and so check only invariants", names],
  properties: ["--properties <A,B>", "check only these properties", names],
  view: ["--view", "count states with equal views as one, after checking the view"],
  workers: ["--workers <N>", "threads to use (default: one for each core)", wholeNumber],
  maxStates: [
    "--max-states <N>",
    `give up beyond this many states (default: ${formatCount(DEFAULT_MAX_STATES)})`,
    wholeNumber,
  ],
  failFast: ["--fail-fast", "stop at the first property that fails"],
  timeout: ["--timeout <SECONDS>", "give up after this long", seconds],
  lemmaFile: ["--out <FILE>", "write the lemmas here (default: MODEL.lemmas.ts)"],
  lemmaSeed: ["--seed <N>", "the seed of the search for lemmas (default: 1)", wholeNumber],
  tlcJar: ["--tlc-jar <FILE>", "tla2tools.jar (default: TLA2TOOLS_JAR, or a cached copy)"],
  isabelle: ["--isabelle <FILE>", "the isabelle executable (default: ISABELLE_TOOL, or on PATH)"],
  json: ["--json", "print one JSON object and nothing else"],
  report: ["--report <FILE>", "also write that JSON to a file"],
  junit: ["--junit <FILE>", "write JUnit XML"],
  markdown: ["--markdown <FILE>", "write a summary in Markdown"],
  html: ["--html <FILE>", "write a self-contained page"],
  itf: ["--itf <FILE>", "write the counterexample, if there is one, as an ITF trace"],
  dot: ["--dot <FILE>", "write the graph of a small instance for Graphviz"],
} satisfies Record<string, OptionSpec>;

export type SharedOption = keyof typeof SHARED;

export const INSTANCE: SharedOption[] = ["param", "rules", "properties", "view"];
export const LIMITS: SharedOption[] = ["workers", "maxStates", "timeout"];
export const REPORTS: SharedOption[] = ["json", "report", "junit", "markdown", "html"];
export const OUTPUTS: SharedOption[] = [...REPORTS, "itf"];

export function optionOf([flags, help, parse, fallback]: OptionSpec): Option {
  const option = new Option(flags, help).default(fallback);
  return parse ? option.argParser(parse as (text: string) => unknown) : option;
}

export function sharedOption(name: SharedOption): Option {
  const option = optionOf(SHARED[name]);
  return [...OUTPUTS, "dot"].includes(name) ? option.helpGroup("Output:") : option;
}

/** The options as commander parses them. A command's own flags are named as in `Options`. */
export type Flags<Options = RunOptions> = Options & {
  readonly param?: RunOptions["parameters"];
  readonly json?: boolean;
};

export function runOptions<Options extends RunOptions>(
  flags: Flags<Options>,
): Options & { signal: AbortSignal } {
  return {
    ...flags,
    parameters: flags.param,
    signal: interruption,
    progress: showProgress,
    notice: showNotice,
  };
}
