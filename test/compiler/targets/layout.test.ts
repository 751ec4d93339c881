import { expect, test } from "vitest";
import {
  align,
  fill,
  group,
  hardLine,
  ifBroken,
} from "../../../src/compiler/targets/shared/layout.js";
import { line, nest, render } from "../../../src/compiler/targets/shared/layout.js";

test("a group breaks only if it does not fit, counting what follows it", () => {
  const doc = [group("aaa", nest(2, line, "bbb")), ";"];
  expect(render(doc, 8)).toBe("aaa bbb;");
  expect(render(doc, 7)).toBe("aaa\n  bbb;");
});

test("align returns to the column where it starts", () => {
  const doc = ["x == ", group(align(ifBroken("& "), "a", line, "& b"))];
  expect(render(doc, 20)).toBe("x == a & b");
  expect(render(doc, 9)).toBe("x == & a\n     & b");
});

test("a hard line breaks the groups around it", () => {
  expect(render(group("a", line, group("b", hardLine, "c")))).toBe("a\nb\nc");
});

test("fill puts as many items on a line as fit", () => {
  expect(render(fill(",", ["aa", "bb", "cc", "dd", "ee"]), 8)).toBe("aa, bb,\ncc, dd,\nee");
});
