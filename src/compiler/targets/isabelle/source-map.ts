/** Maps each line of a generated theory back to the model's source, for Isabelle's errors. */
import type { Span } from "../../../support/source.js";
import { renderTemplate } from "../../../support/templates.js";
import { withTextImport } from "./text-theory.js";

export interface Theory {
  readonly text: string;
  /** For each line, from 0, the part of the model that it came from. */
  readonly spans: readonly (Span | undefined)[];
}

/** Tracks pieces of text through a template. The marks are NULs, which no piece can contain. */
export class TheorySourceMap {
  private readonly marked: Span[] = [];

  /** Marks `text` as coming from `span`. It must fill whole lines of the theory. */
  mark(span: Span, text: string): string {
    return `\0${this.marked.push(span) - 1}\0${text}\0\0`;
  }

  /** The marked text of each item that has one. */
  blocks<T extends { readonly span: Span }>(
    items: readonly T[],
    print: (item: T, index: number) => string | null,
  ): string[] {
    return items.flatMap((item, i) => {
      const text = print(item, i);
      return text === null ? [] : [this.mark(item.span, text)];
    });
  }

  render(template: string, data: object): Theory {
    const spans: (Span | undefined)[] = [];
    let current: Span | undefined;
    const lines = renderTemplate(`isabelle/${template}`, data)
      .split("\n")
      .map((line) => {
        const [, index] = /\0(\d+)\0/.exec(line) ?? [];
        if (index !== undefined) current = this.marked[Number(index)];
        spans.push(current);
        if (line.endsWith("\0\0")) current = undefined;
        return line.replace(/\0\d*\0/g, "");
      });
    return { text: withTextImport(lines.join("\n")), spans };
  }
}
