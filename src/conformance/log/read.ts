/** Reads a log from any source as batches of steps, for the search. */
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { types } from "node:util";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { plural, type RunControl } from "../../support/control.js";
import { isCutOff } from "../../support/json-values.js";
import { caught, messageOf, UsageError } from "../../support/errors.js";
import { displayPath } from "../../support/paths.js";
import { inSlices } from "../../support/slices.js";
import type { LogStep } from "../validate/types.js";
import { asyncBatchesOf, batchesOf } from "./batches.js";
import { linesOf, MAX_LINE_LENGTH, openLog, TOO_LONG } from "./lines.js";
import type { LoadedMap } from "./map.js";
import { jsonOf, type LoggedStep, StepChecker } from "./steps.js";

/** A path or a file URL, a stream of bytes, or the lines or steps themselves. */
export type LogSource =
  string | URL | Iterable<string | LoggedStep> | AsyncIterable<string | LoggedStep>;

const pathOf = (source: string | URL): string =>
  source instanceof URL ? fileURLToPath(source) : source;

const isFile = (source: LogSource): source is string | URL =>
  typeof source === "string" || source instanceof URL;

function parseLine(text: string): unknown {
  if (text.includes("\ufffd"))
    throw new UsageError("this is not valid UTF-8; save the log as UTF-8");
  try {
    return JSON.parse(text);
  } catch (error) {
    const isObject = text.trimStart().startsWith("{");
    const fault =
      isObject && isCutOff(text, error) ? "is cut off" : `is not valid JSON (${messageOf(error)})`;
    const advice = isObject ? "" : "; for a log in another format, give --map";
    throw new UsageError(`this line ${fault}; each line must hold one whole step${advice}`);
  }
}

export class LogReader {
  /** The file as messages show it; null if the log is not from one. */
  readonly file: string | null;
  /** How many lines have been read. */
  lines = 0;
  /** Whether some step has had a rule, a choice or a field. */
  saysAnything = false;
  /** The rules that the steps have named. */
  readonly named = new Set<string>();
  private steps = 0;
  private stream?: Readable;
  private readonly checker: StepChecker;

  constructor(
    system: TransitionSystem,
    private readonly source: LogSource,
    private readonly map?: LoadedMap,
  ) {
    this.checker = new StepChecker(system);
    this.file = isFile(source) ? displayPath(pathOf(source)) : null;
  }

  private get name(): string {
    return this.file ?? "the log";
  }

  /**
   * A wrong line is thrown only once the steps before it have been taken, so the first fault in the
   * log decides, however the log is cut into chunks.
   */
  async *batches(control: RunControl): AsyncGenerator<LogStep[]> {
    for await (const items of this.open()) {
      const batch: LogStep[] = [];
      const fault = await this.convert(items, batch, control);
      this.steps += batch.length;
      if (batch.length > 0) yield batch;
      if (fault) throw new UsageError(`line ${this.lines} of ${this.name}: ${fault.message}`);
    }
    if (this.steps > 0) return;
    const mapped =
      this.map &&
      this.lines > 0 &&
      `: ${this.map.name} gives none for its ${plural(this.lines, "line")}`;
    throw new UsageError(
      `${this.name} has no step${mapped || ", so there is nothing to validate"}`,
    );
  }

  /** Ends a read that is still waiting. */
  close(): void {
    this.stream?.destroy();
  }

  private open(): AsyncIterable<unknown[]> | Iterable<unknown[]> {
    const { source, name } = this;
    if (isFile(source)) this.stream = openLog(pathOf(source), name);
    else if (source instanceof Readable && !source.readableObjectMode) this.stream = source;
    if (this.stream) return asyncBatchesOf(linesOf(this.stream, name), (lines) => lines);
    if (Symbol.iterator in Object(source)) return batchesOf(source as Iterable<unknown>);
    if (Symbol.asyncIterator in Object(source))
      return asyncBatchesOf(source as AsyncIterable<unknown>, (item) => [item]);
    throw new UsageError("the log must be a path, a file URL, or an iterable of lines or steps");
  }

  /** Adds the steps of the items to `batch`, up to the first wrong one. Gives its error. */
  private async convert(
    items: readonly unknown[],
    batch: LogStep[],
    control: RunControl,
  ): Promise<UsageError | undefined> {
    let [index, fault] = [0, undefined as UsageError | undefined];
    const next = (): boolean => {
      if (index === items.length) return false;
      this.lines++;
      const steps = caught(() => this.stepsOf(items[index++]), UsageError);
      if (steps instanceof UsageError) fault = steps;
      else for (const step of steps) batch.push(step);
      return !fault;
    };
    if (!this.map) while (next());
    else {
      // Only a slice can be stopped within an endless loop of the map's.
      const whereabouts = (): string => `${this.map?.name}, on line ${this.lines} of ${this.name}`;
      const status = (): { states: number; line: string } => ({ states: 0, line: "" });
      await inSlices({ whereabouts }, next, status, { ...control, progress: undefined });
    }
    return fault;
  }

  private stepsOf(item: unknown): LogStep[] {
    if (typeof item !== "string") return [this.checked(jsonOf(item, ""))];
    const start = item.startsWith("\ufeff") ? 1 : 0;
    const end = item.endsWith("\r\n") ? 2 : item.endsWith("\r") || item.endsWith("\n") ? 1 : 0;
    const text = item.slice(start, item.length - end);
    if (text.length > MAX_LINE_LENGTH) throw new UsageError(TOO_LONG);
    if (text.trim() === "") return [];
    return this.map ? this.mapped(this.map, text) : [this.checked(parseLine(text), text)];
  }

  private mapped(map: LoadedMap, text: string): LogStep[] {
    let result: unknown;
    try {
      result = map.convert(text);
    } catch (error) {
      throw new UsageError(`${map.placeOf(error)} threw: ${messageOf(error)}`);
    }
    try {
      if (types.isPromise(result)) {
        result.catch(() => {});
        throw new UsageError("it is a promise, but a map must not be async");
      }
      const steps = Array.isArray(result)
        ? result
        : result === undefined || result === null
          ? []
          : [result];
      return steps.map((step) => this.checked(step === undefined ? step : jsonOf(step, ""), text));
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      throw new UsageError(`in what ${map.name} gives: ${error.message}`);
    }
  }

  private checked(json: unknown, text?: string): LogStep {
    const step = this.checker.check(json, this.lines, text);
    if (step.rule) this.named.add(step.rule);
    this.saysAnything ||= !!step.rule || Object.keys({ ...step.choices, ...step.state }).length > 0;
    return step;
  }
}
