import { instance as graphviz } from "@viz-js/viz";
import { XMLParser } from "fast-xml-parser";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { inputOf } from "../../src/bundle.js";
import { runCommand } from "../../src/commands.js";
import { renderAnnotations } from "../../src/report/annotations.js";
import { renderJson } from "../../src/report/json.js";
import { renderJunit } from "../../src/report/junit.js";
import { renderMarkdown } from "../../src/report/markdown.js";
import { dotOf } from "../../src/report/visualise.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { printable } from "../../src/support/printable.js";
import { CONTROLS, hostileModel, junitCases, MARKUP } from "../helpers/reports.js";

const report = await runCommand("explore", inputOf(hostileModel()), {});
const shown = printable(MARKUP + CONTROLS);

test("a model's text stays text on the terminal", () => {
  const text = renderTerminal(report, false);
  expect(text).toContain(`${shown} is violated`);
  expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(text).not.toMatch(/^::/m);
});

test("in JSON", () => {
  expect(JSON.parse(renderJson(report))).toEqual(report);
  expect(renderJson(report)).not.toContain("##[");
});

test("in XML", () => {
  const [check, property] = junitCases(renderJunit(report));
  expect(property.name).toBe(shown);
  expect(check.failure.message).toBe(`${shown} is violated after ${shown} (2 states)`);
});

test("in Markdown", () => {
  const tokens = new MarkdownIt({ html: true, linkify: true }).parse(renderMarkdown(report), {});
  const inline = tokens.flatMap(({ children }) => children ?? []);
  const kinds = new Set(inline.map(({ type }) => type));
  expect([...kinds].sort()).toEqual(["strong_close", "strong_open", "text"]);
  expect(inline.filter(({ content }) => content === shown).length).toBe(2);
  expect(tokens.filter(({ type }) => /fence|html/.test(type))).toMatchObject([
    { type: "fence", content: expect.stringContaining(`2. ${shown}`) },
  ]);
});

test("in DOT", async () => {
  const svg = (await graphviz()).renderString(await dotOf(report), { format: "svg" });
  const parts = new XMLParser({ htmlEntities: true }).parse(svg.slice(svg.indexOf("<svg"))).svg.g.g;
  expect(parts.map(({ title }) => String(title)).sort()).toEqual(["0", "0->1", "1", "1->1"]);
  expect(parts.find(({ title }) => title === "0->1").text).toBe(shown);
});

test("in workflow commands", () => {
  const [command, rest] = renderAnnotations(report).split("\n");
  const [, title, message] = /^::error file=[^:,]+,line=8,title=([^:,]+)::(.*)$/.exec(command);
  expect(rest).toBe("");
  expect(decodeURIComponent(title)).toContain(MARKUP);
  expect(decodeURIComponent(message)).toContain(MARKUP);
});

test.each([
  ["failed", "failure"],
  ["unproved", "error"],
])("JUnit gives NeverThrows, %s, as %s", (status, mark) => {
  const neverThrows = { name: "NeverThrows", status, required: true, detail: "why" };
  const checks = [{ ...report.checks[0], neverThrows }];
  expect(junitCases(renderJunit({ ...report, checks })).at(-1)).toMatchObject({
    name: "NeverThrows (built in)",
    [mark]: { message: "why" },
  });
});
