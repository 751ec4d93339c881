import { test } from "vitest";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { follow, pagesIn, readPage } from "./follow.js";

describeWithIsabelle("the steps that need Isabelle", () => {
  test.each(pagesIn("isabelle"))("do what %s says", (page) => follow(readPage(page), "isabelle"));
});
