/** Syntax highlighting of TypeScript, TLA+ and Isabelle for the HTML report. */
import type { LanguageFn } from "highlight.js";
import hljs from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";

export type Language = "typescript" | "tla" | "isabelle";

const tla: LanguageFn = ({ COMMENT, QUOTE_STRING_MODE, NUMBER_MODE }) => ({
  keywords: {
    keyword: "LET IN IF THEN ELSE CASE OTHER EXCEPT UNCHANGED CHOOSE DOMAIN SUBSET UNION ENABLED",
    literal: "TRUE FALSE",
  },
  contains: [
    COMMENT(/\\\*/, /$/),
    COMMENT(/\(\*/, /\*\)/),
    QUOTE_STRING_MODE,
    NUMBER_MODE,
    { scope: "keyword", match: /\/\\|\\\/|\\[A-Za-z]+/ },
  ],
});

const isabelle: LanguageFn = ({ COMMENT, NUMBER_MODE }) => ({
  keywords: { keyword: "let in if then else case of", literal: "True False None Some" },
  contains: [COMMENT(/‹/, /›/), NUMBER_MODE, { scope: "keyword", match: /[⟦⟧⟹∀∃λ]/ }],
});

const highlighter = hljs.newInstance();
for (const [name, grammar] of Object.entries({ typescript, tla, isabelle }))
  highlighter.registerLanguage(name, grammar);

/** `code` as HTML in which all of its text is escaped. */
export function highlighted(code: string, language: Language): string {
  return highlighter.highlight(code, { language, ignoreIllegals: true }).value;
}
