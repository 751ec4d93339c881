/** A user's text as a TLA+ string or comment, and back. */
import { type Doc, fill, hardLine, join, PAGE_WIDTH, render } from "../shared/layout.js";

/**
 * TLC fingerprints and stores only the low byte of each character, so it could confuse two strings.
 * All but plain ASCII is therefore spelled `{U+00E9}`; so are the quote and the backslash, which
 * TLC does not always escape when it prints them, and the backtick, which its parser may reject.
 */
export function escapeText(text: string): string {
  return text.replace(/[^ -~]|["\\`]|\{(?=U\+)/gu, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
    return `{U+${code.padStart(4, "0")}}`;
  });
}

export function unescapeText(text: string): string {
  return text.replace(/\{U\+((?:10|[1-9A-F])?[0-9A-F]{4})\}/g, (_, code: string) =>
    String.fromCodePoint(parseInt(code, 16)),
  );
}

export const quote = (text: string): string => `"${escapeText(text)}"`;

/** Line comments: nothing in them can open or close a comment, or end the module. */
export function commentLines(text: string, indent = 0): string[] {
  const width = PAGE_WIDTH - indent - "\\* ".length;
  const lines = text
    .replace(/[^\P{Cc}\n]|[\p{Cs}\u2028\u2029]/gu, " ")
    // TLA+ tools disagree on what `(*` and `*)` mean inside a line comment.
    .replace(/\((?=\*)|\*(?=\))/g, "$& ")
    .split("\n");
  const refilled = lines.some((line) => line.length > width)
    ? lines
        .join("\n")
        .replace(/(?<=\S) *\n(?=[^\s*-])/g, " ")
        .split("\n")
    : lines;
  return refilled
    .flatMap((line) => render(fill("", line.split(" ")), width).split("\n"))
    .map((line) => `\\* ${line}`.trimEnd());
}

/** `body` below the comment `text`, if there is one. */
export function commented(text: string | undefined, body: Doc, indent = 0): Doc {
  return text ? join(hardLine, [...commentLines(text, indent), body]) : body;
}
