import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { readPage } from "./follow.js";

const list = (folder: string) =>
  readdirSync(path.join(PACKAGE_ROOT, folder), { recursive: true, encoding: "utf8" });
const exists = (file: string) => existsSync(path.join(PACKAGE_ROOT, file));

const manual = list("docs").filter((name) => name.endsWith(".md"));
const pages = ["README.md", "CHANGELOG.md", ...manual.map((name) => `docs/${name}`)];

const blocksOf = (page: string) => new MarkdownIt({ html: true }).parse(readPage(page), {});
const inlinesOf = (page: string) => blocksOf(page).flatMap(({ children }) => children ?? []);

const linksOf = (page: string) =>
  inlinesOf(page)
    .flatMap((token) => token.attrGet("href") ?? token.attrGet("src") ?? [])
    .filter((link) => !/^https?:/.test(link));

/** As GitHub makes them from the headings. */
const anchorsOf = (page: string) =>
  blocksOf(page)
    .filter((_, i, all) => all[i - 1]?.type === "heading_open")
    .map(({ content }) => content.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, ""))
    .map((text) => text.replaceAll(" ", "-"));

test.each(pages)("the links of %s lead somewhere", (page) => {
  const broken = linksOf(page).filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? path.join(path.dirname(page), file) : page;
    return !exists(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README lists every page", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(pages.slice(1)));
});

/** A page may leave out these folders from its paths, and says so. */
const BASES = { "docs/architecture.md": "src", "docs/paper.md": "src/calculus" };
const FROM_ROOT =
  /^(src|test|docs|bench|examples|proofs|templates|schema|scripts|bin|\.ci)\/[\w./-]*$/;
const RELATIVE = /^[\w-][\w./-]*(\.ts|\/)$/;

test.each(pages)("the files and scripts that %s names exist", (page) => {
  const code = [...blocksOf(page), ...inlinesOf(page)]
    .filter(({ type }) => type === "fence" || type === "code_inline")
    .map(({ content }) => content)
    .join("\n");
  const base = BASES[page];
  const missing = code.split(/\s+/).filter((word) => {
    if (FROM_ROOT.test(word)) return !exists(word);
    return base && RELATIVE.test(word) && !exists(path.join(base, word)) && !exists(word);
  });
  const { scripts } = JSON.parse(readPage("package.json"));
  const named = [...code.matchAll(/npm run ([\w:-]+)/g)].map(([, name]) => name);
  expect([...missing, ...named.filter((name) => !(name in scripts))]).toEqual([]);
});
