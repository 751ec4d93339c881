/** Maps a position in the generated module back to the model's source, for TLC's errors. */
import type { Expr } from "../../ir/expr.js";
import type { Span } from "../../../support/source.js";
import { type Doc, type Position, render } from "../shared/layout.js";
import type { TlaTerm } from "./syntax.js";

/** The part of the model that a definition stands for. */
export interface Owner {
  /** A description, such as "rule Send". */
  readonly label: string;
  readonly span: Span;
  /** Whether it is evaluated only when another part calls it. */
  readonly isCalled?: boolean;
}

export interface Origin {
  readonly owner: Owner;
  /** The expressions that enclose the position, innermost first. */
  readonly exprs: readonly Expr[];
}

interface Region {
  readonly expr: Expr;
  readonly from: Position;
  readonly to: Position;
}

interface Definition {
  readonly owner: Owner;
  readonly text: string;
  readonly regions: readonly Region[];
}

const isInOrder = (a: Position, b: Position): boolean =>
  a.line < b.line || (a.line === b.line && a.column <= b.column);

export class ModuleSourceMap {
  /** Kept beside the docs and not in them, so that a mark cannot change the layout. */
  private readonly marks = new WeakMap<Doc & object, Expr>();
  private readonly definitions: Definition[] = [];

  /** Records that `term` came from `expr`, unless it is already marked with a subexpression. */
  mark(term: TlaTerm, expr: Expr): TlaTerm {
    if (typeof term.doc === "object" && !this.marks.has(term.doc)) this.marks.set(term.doc, expr);
    return term;
  }

  /** Renders a top-level definition, and records where its expressions lie. */
  render(doc: Doc, owner: Owner): string {
    const regions: Region[] = [];
    const text = render(doc, undefined, (part) => {
      const expr = typeof part === "object" && this.marks.get(part);
      return expr ? (from, to) => regions.push({ expr, from, to }) : null;
    });
    this.definitions.push({ owner, text, regions });
    return text;
  }

  /** Where the text of `module` between two positions comes from; null for a helper operator. */
  originOf(module: string, from: Position, to: Position): Origin | null {
    for (const { owner, text, regions } of this.definitions) {
      const offset = module.indexOf(`\n${text}\n`);
      if (offset < 0) continue;
      const top = module.slice(0, offset).split("\n").length;
      const [start, end] = [from, to].map(({ line, column }) => ({ line: line - top, column }));
      if (start.line < 0 || start.line >= text.split("\n").length) continue;
      const around = regions.filter((r) => isInOrder(r.from, start) && isInOrder(end, r.to));
      return { owner, exprs: around.map(({ expr }) => expr) };
    }
    return null;
  }
}
