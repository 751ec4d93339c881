/**
 * Raises and collects refusals: the compile errors for TypeScript that cannot be translated. After
 * one the front end carries on, to find the others.
 */
import { ts } from "ts-morph";
import { diagnosticAt, refusal } from "../../../support/diagnostics.js";
import type { Diagnostic } from "../../../support/errors.js";
import type { Span } from "../../../support/source.js";
import { spanIn, spanOf } from "./syntax.js";

export const CODES = [
  "syntax",
  "type-error",
  "unchecked",
  "import",
  "model-shape",
  "unsupported-type",
  "recursive-type",
  "mixed-types",
  "extra-fields",
  "undefined",
  "truthiness",
  "record-identity",
  "fraction",
  "integer-range",
  "string-operation",
  "set-order",
  "mutation",
  "loop",
  "recursion",
  "function-value",
  "unsupported",
  "limit",
] as const;

export type RefusalCode = (typeof CODES)[number];

export type Mistake = readonly [code: RefusalCode, message: string, hint: string];

/** Thrown to refuse a construct. If it has no position, the nearest `attempt` supplies one. */
export class Refused extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly hint: string,
    readonly at?: ts.Node | Span,
  ) {
    super(message);
  }
}

/** Thrown to unwind without a report, because the cause has been reported already. */
export class AlreadyRefused extends Error {}

export function refuse(at: ts.Node | undefined, ...mistake: Mistake): never {
  throw new Refused(...mistake, at);
}

type Position = Pick<Span, "file" | "line" | "column">;

export const byPosition = (a: Position, b: Position): number =>
  a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;

/** These refusals go by a compiled value, so a placeholder in it can be their only cause. */
const MAY_ECHO: readonly RefusalCode[] = ["unsupported", "mixed-types", "set-order", "loop"];

export class Refusals {
  private readonly found = new Map<string, Diagnostic>();
  private readonly illTypedLines = new Set<string>();
  /** How often something refused has been met, whether for the first time or by a use of it. */
  met = 0;

  get any(): boolean {
    return this.found.size > 0;
  }

  add(at: ts.Node | Span, code: RefusalCode, message: string, hint: string): void {
    const span = "kind" in at ? spanOf(at) : at;
    const line = `${span.file}:${span.line}`;
    if (code === "type-error") this.illTypedLines.add(line);
    else if (this.illTypedLines.has(line)) return;
    const key = `${line}:${span.column}:${code}`;
    if (!this.found.has(key)) this.found.set(key, diagnosticAt(span, code, message, hint));
  }

  /** Reports a mistake in place of the refusals within it, which are only its effects. */
  replace(node: ts.Node, ...mistake: Mistake): void {
    const source = node.getSourceFile();
    const [start, end] = [spanOf(node), spanIn(source, node.end, node.end)];
    for (const [key, one] of this.found)
      if (one.code !== "type-error" && byPosition(start, one) <= 0 && byPosition(one, end) < 0)
        this.found.delete(key);
    this.add(node, ...mistake);
  }

  /**
   * Runs `work`. If that refuses, reports it, by default at `node`, and runs any `recover`. A
   * refusal that may only echo one that `work` has met is not reported.
   */
  attempt<T>(node: ts.Node | Span, work: () => T): T | undefined;
  attempt<T>(node: ts.Node | Span, work: () => T, recover: () => T): T;
  attempt<T>(node: ts.Node | Span, work: () => T, recover?: () => T): T | undefined {
    const before = this.met;
    try {
      return work();
    } catch (error) {
      if (error instanceof Refused) {
        const isEcho = this.any && this.met > before && MAY_ECHO.includes(error.code);
        if (!isEcho) this.add(error.at ?? node, error.code, error.message, error.hint);
      } else if (!(error instanceof AlreadyRefused && this.any)) throw error;
      this.met++;
      return recover?.();
    }
  }

  /** Aborts the compilation with this refusal and those so far. */
  stop(at: ts.Node | Span, ...mistake: Mistake): never {
    this.add(at, ...mistake);
    throw this.error();
  }

  throwIfAny(): void {
    if (this.any) throw this.error();
  }

  private error(): Error {
    return refusal([...this.found.values()].sort(byPosition));
  }
}

/** The result of `work`, or null if it refuses (with `code`, if given). Reports nothing. */
export function unlessRefused<T>(work: () => T, code?: RefusalCode): T | null {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refused && (!code || error.code === code)) return null;
    throw error;
  }
}
