/** Text in theory files: Isabelle's symbols, and escapes for a model's strings and comments. */
import { fill, render } from "../shared/layout.js";

const SYMBOLS: Readonly<Record<string, string>> = {
  "⋀": "And",
  "∀": "forall",
  "∃": "exists",
  "∄": "nexists",
  "¬": "not",
  "∧": "and",
  "∨": "or",
  "≠": "noteq",
  "≤": "le",
  "≥": "ge",
  "∈": "in",
  "∉": "notin",
  "∪": "union",
  "∩": "inter",
  "⋃": "Union",
  "⊆": "subseteq",
  "∑": "Sum",
  "×": "times",
  λ: "lambda",
  "⇒": "Rightarrow",
  "⟹": "Longrightarrow",
  "⟶": "longrightarrow",
  "⟷": "longleftrightarrow",
  "⟦": "lbrakk",
  "⟧": "rbrakk",
  "⦇": "lparr",
  "⦈": "rparr",
  "―": "comment",
  "‹": "open",
  "›": "close",
};
const CHARACTERS = new Map(Object.entries(SYMBOLS).map(([character, name]) => [name, character]));

/** Converts Unicode notation to the symbols that `isabelle build` reads: `∈` becomes `\<in>`. */
export function symbols(notation: string): string {
  return notation.replace(/[^ -~\n]/g, (character) => `\\<${SYMBOLS[character]}>`);
}

/** The inverse of `symbols`. */
export function unicode(source: string): string {
  return source.replace(/\\<(\w+)>/g, (symbol, name: string) => CHARACTERS.get(name) ?? symbol);
}

const hex = (code: number): string => code.toString(16).toUpperCase().padStart(4, "0");

/** Isabelle's strings hold bytes, so an unsafe code unit is escaped as `%` and four hex digits. */
export function escapeString(text: string): string {
  return text.replace(/[^ -~]|["'%\\`]/g, (unit) => `%${hex(unit.charCodeAt(0))}`);
}

export function unescapeString(text: string): string {
  return text.replace(/%([0-9A-F]{4})/g, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

/** The characters to escape in prose. An editor reads some as cartouches or control symbols. */
const NOT_PLAIN = /[^ -~\n\p{L}\p{M}\p{N}⊥⊤−–—…‘’“”«»·×±≤≥≠∈∉∀∃¬∧∨∪∩⊆⊂∅←→↔↦⇒⇔§°]/gu;
const PROSE_WIDTH = 84;

/** The lines of a comment, made safe for a cartouche: no symbol or antiquotation is left. */
export function proseLines(text: string): string[] {
  const plain = text
    .replace(/\t/g, " ")
    .replace(NOT_PLAIN, (character) => `[U+${hex(character.codePointAt(0) ?? 0)}]`)
    .replace(/\\(?=<)|@(?=\{)/g, "$& ");
  return plain
    .trim()
    .split(/\n(?= *(?:[-*] |\d+\. |\n))|(?<=\n *)\n/)
    .flatMap((paragraph) =>
      render(fill("", paragraph.match(/\S+/g) ?? []), PROSE_WIDTH).split("\n"),
    );
}

function cartouche(command: string, doc: string | undefined, indent: string): string {
  if (!doc?.trim()) return "";
  const lines = proseLines(doc);
  const [open, close] = [symbols(`${command} ‹`), symbols("›")];
  if (lines.length === 1 && indent.length + open.length + lines[0].length + close.length <= 100)
    return `${indent}${open}${lines[0]}${close}\n`;
  const body = lines.map((line) => (line === "" ? "\n" : `${indent}  ${line}\n`)).join("");
  return `${indent}${open}\n${body}${indent}${close}\n`;
}

/** A doc comment as a `text` command that ends in a newline; "" if there is no comment. */
export function textBlock(doc: string | undefined): string {
  return cartouche("text", doc, "");
}

/** A doc comment for use inside a command, ending in a newline; "" if there is no comment. */
export function remark(doc: string | undefined, indent: string): string {
  return cartouche("―", doc, indent);
}
