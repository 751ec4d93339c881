import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { inputOf } from "../../src/bundle.js";
import { runCommand } from "../../src/commands.js";
import { htmlOf } from "../../src/report/visualise.js";
import { lockModel } from "../helpers/logs.js";
import { brokenVariant, example, scratchFolder } from "../helpers/models.js";
import { hostileModel, MARKUP } from "../helpers/reports.js";

const executablePath = (process.env.PATH ?? "")
  .split(path.delimiter)
  .flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((n) => path.join(folder, n)),
  )
  .find((file) => existsSync(file));
const title = executablePath ? "in Chromium" : "in Chromium (skipped: none is on PATH)";

describe.skipIf(!executablePath)(title, () => {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
  afterAll(() => browser.close());

  /** Fails if the page asks for anything or logs an error. */
  async function open(model, options = {}, command = "explore") {
    const file = path.join(scratchFolder(), "report.html");
    writeFileSync(file, await htmlOf(await runCommand(command, inputOf(model), options)));
    const page = await browser.newPage({ offline: true });
    page.setDefaultTimeout(0);
    const events = [];
    page.on("request", (request) => events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    page.on("pageerror", (error) => events.push(error.message));
    await page.goto(pathToFileURL(file).href);
    expect(events).toEqual([pathToFileURL(file).href]);
    return page;
  }

  test("a counterexample can be stepped through, beside its chart", async () => {
    const page = await open(brokenVariant("skipCorrect"), { failFast: true });
    const text = (selector) => page.locator(selector).innerText();
    expect(await text("#conclusion")).toBe("✗ Failed: Agreement violated.");
    expect(await text(".run output")).toBe("state 9 of 9");
    expect(await text("li.current .added")).toMatch(/^out3 \+/);
    await page.getByText("Previous").click();
    await page.keyboard.press("ArrowLeft");
    expect(await text(".run output")).toBe("state 7 of 9");
    await page.locator('.chart [data-step="0"] rect').click({ position: { x: 2, y: 2 } });
    expect(await text("li.current b")).toBe("initial state");
    expect(await page.locator("li .detail:visible").count()).toBe(1);
    expect(await page.locator(".chart .current .send").count()).toBe(4);
    expect(await page.locator(".chart .suspect").count()).toBeGreaterThan(0);

    const [typescript, tla, isabelle] = await page
      .locator(".languages >> nth=6 >> pre")
      .allInnerTexts();
    expect(typescript).toMatch(/^\/\*\* An agent[^]*function\* SR7[^]*\}$/);
    expect(tla).toContain("SR7 ==");
    expect(isabelle).toMatch(/SR7:[^]*⟹/);
  });

  test("a small graph is drawn, and shows the state that is chosen", async () => {
    const page = await open(example("peterson"));
    expect(await page.locator("#graph .node").count()).toBe(20);
    expect(await page.locator("#graph .edge").count()).toBe(34);
    await page.locator("#state-19").click();
    expect(await page.locator("#graph pre:visible").innerText()).toContain("flag = (0 ↦ true");
    expect(await page.locator("#counts tbody tr").count()).toBe(4);
  });

  test("a line that no run explains is shown as text, with its guard and the state", async () => {
    const map = (line) => (line === MARKUP ? { rule: "Take" } : { choices: { who: line } });
    const page = await open(lockModel(), { log: ["a", MARKUP], map }, "validate");
    const text = await page.locator(".problem").innerText();
    expect(await page.locator("img").count()).toBe(0);
    for (const part of [`Line 2: ${MARKUP}`, "`s.owner === null` is false", 'owner = "a"'])
      expect(text).toContain(part);
  });

  test("a model's text stays text", async () => {
    const page = await open(hostileModel());
    expect([await page.locator("img").count(), await page.locator("script").count()]).toEqual([
      0, 1,
    ]);
    for (const part of [
      "h1",
      ".problem h2",
      ".chart",
      "#counts",
      "#graph svg",
      "#rules pre >> nth=0",
    ])
      expect(await page.locator(part).textContent()).toContain(MARKUP);
  });
});
