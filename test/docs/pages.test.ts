import { expect, test } from "vitest";
import { follow, PAGES, readPage } from "./follow.js";

test.each(PAGES)("the quick steps of %s do what it says", (page) =>
  follow(readPage(page), "quick"),
);

const block = (code: string) => `\n\n\`\`\`sh\n${code}\n\`\`\`\n\n`;

test.each([
  ["a block with no directive", block("true"), "no directive"],
  ["an inline command with none", "Run `stdform doctor`.", "no directive"],
  ["a directive with no code", "<!-- test: run -->", "run takes 1"],
  ["an unknown directive", `<!-- test: rnu -->${block("true")}`, "unknown directive"],
  ["an unknown tier", `<!-- test: run in=never -->${block("true")}`, "unknown tier"],
  ["another exit code", `<!-- test: run -->${block("false\ntrue")}`, "line 1: false"],
  ["other output", `<!-- test: run "echo a" --><!-- test: output -->${block("b")}`, "to match"],
  [
    "an edit of text that is not there",
    '<!-- test: write f "a" --><!-- test: replace f "b" "c" -->',
    "to match",
  ],
])("a page fails on %s", async (_, markdown, message) => {
  await expect(follow(markdown, "quick")).rejects.toThrow(message);
});
