/** Collects the messages of one TLC run, and decides whether its search finished and passed. */
import { formatCount, type RunControl, stateLimitError } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { CODE, countBefore, type Message } from "./messages.js";

const SHOWN_LINES = 25;
const KEPT_PLAIN_LINES = 200;
const OUT_OF_MEMORY: readonly number[] = [
  CODE.outOfMemory,
  CODE.outOfMemoryInInit,
  CODE.outOfMemoryInLiveness,
];
const TRACE_PARTS: readonly number[] = [
  CODE.onlyState,
  CODE.state,
  CODE.stuttering,
  CODE.backToState,
];
/** TLC classes these as errors, but they only introduce a trace. */
const HEADINGS: readonly number[] = [CODE.behaviour, CODE.counterexample];
const ROUTINE = /^(Parsing file|Semantic processing|Linting of|Picked up |\s*$)/;

export class TlcReport {
  states = 0;
  depth = 0;
  exitCode: number | null = null;
  readonly errors: Message[] = [];
  readonly trace: Message[] = [];
  private readonly plain: string[] = [];
  private readonly codes = new Set<number>();
  private waiting: number | null = null;

  constructor(private readonly control: RunControl) {}

  /** Throws once the search has passed the limit on states. */
  take(message: Message): void {
    const { code, text } = message;
    this.codes.add(code);
    if (TRACE_PARTS.includes(code)) this.trace.push(message);
    else if (message.isError && !HEADINGS.includes(code)) this.errors.push(message);
    else if (code === CODE.progress || code === CODE.statistics) this.takeCounts(message);
    else if (code === CODE.depth) this.depth = Number(/\d+/.exec(text)?.[0]);
    else if (code === CODE.checkingTemporal)
      this.control.progress?.("TLC: looking for endless runs");
    else if (code === CODE.plain && !ROUTINE.test(text) && this.plain.push(text) > KEPT_PLAIN_LINES)
      this.plain.shift();
  }

  private takeCounts({ code, text }: Message): void {
    const { maxStates = Infinity, progress } = this.control;
    this.states = countBefore("distinct states? found", text) ?? this.states;
    this.depth = Number(/^Progress\((\d+)\)/.exec(text)?.[1] ?? this.depth);
    if (code === CODE.statistics) this.waiting = countBefore("states? left on queue", text);
    if (this.states > maxStates && this.errors.length === 0 && this.trace.length === 0)
      throw stateLimitError(maxStates);
    progress?.(`TLC: ${formatCount(this.states)} states, depth ${this.depth}`);
  }

  /** Whether TLC has printed any message of its own. */
  get hasBegun(): boolean {
    return [...this.codes].some((code) => code !== CODE.plain);
  }

  /** Whether TLC ended normally, so that its output is complete. */
  get finished(): boolean {
    return this.codes.has(CODE.finished);
  }

  /** Whether TLC searched the whole graph and found nothing wrong. */
  get passed(): boolean {
    const foundNothing = this.errors.length === 0 && this.trace.length === 0;
    return (
      this.finished &&
      this.codes.has(CODE.success) &&
      this.waiting === 0 &&
      this.exitCode === 0 &&
      foundNothing
    );
  }

  private get errorText(): string {
    return [...this.plain, ...this.errors.map(({ text }) => text)].join("\n");
  }

  private get ranOutOfMemory(): boolean {
    return (
      OUT_OF_MEMORY.some((code) => this.codes.has(code)) ||
      /OutOfMemoryError|out of memory/.test(this.errorText)
    );
  }

  /** Whether a run without a verdict was ended by an error, and not by a lack of memory. */
  get couldNotEvaluate(): boolean {
    return this.errors.length > 0 && !this.ranOutOfMemory;
  }

  /** Why there is no verdict, in TLC's own words and lines. */
  failure(): NoVerdictError {
    const said = this.errorText;
    if (this.ranOutOfMemory)
      return new NoVerdictError(
        `TLC ran out of memory after ${formatCount(this.states)} states; take a smaller ` +
          "instance, or give Java more, as in JAVA_TOOL_OPTIONS=-Xmx8g",
      );
    const lines = said
      .split("\n")
      .filter(
        (line) =>
          line.trim() !== "" &&
          !/^(TLC threw an unexp|This was probably|See the User Out)/.test(line),
      );
    const cause = /^Overflow when computing/m.test(said)
      ? "TLC's integers have 32 bits, and the model left that range"
      : this.errors.length > 0
        ? "TLC could not evaluate the specification"
        : `TLC ended before it had finished (exit code ${this.exitCode})`;
    const shown = lines.slice(0, SHOWN_LINES).map((line) => `\n    ${line.slice(0, 300)}`);
    return new NoVerdictError(cause + (shown.length > 0 ? ":" : "") + shown.join(""));
  }
}
