import { test } from "vitest";
import { follow, pagesIn, readPage } from "./follow.js";

test.each(pagesIn("slow"))("the slow steps of %s do what it says", (page) =>
  follow(readPage(page), "slow"),
);
