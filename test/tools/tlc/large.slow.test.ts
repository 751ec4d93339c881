import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";

const CLI = path.join(PACKAGE_ROOT, "src", "cli", "main.ts");
const REPORT_PEAK =
  'data:text/javascript,process.on("exit", () => console.error("\\npeak", process.resourceUsage().maxRSS))';
const KILOBYTES_ALLOWED = 1.5e6;

test("TLC and the explorer have one graph at n = 3, within 1.5 GB for Node", async () => {
  const args = [
    "--import",
    "tsx",
    "--import",
    REPORT_PEAK,
    CLI,
    "crosscheck",
    "-p",
    "n=3",
    "--json",
  ];
  const { stdout, stderr } = await execa(process.execPath, args, { cwd: PACKAGE_ROOT });
  expect(JSON.parse(stdout)).toMatchObject({
    ok: true,
    states: 1_076_618,
    transitions: 4_207_599,
    differences: [],
  });
  expect(Number([...stderr.matchAll(/^peak (\d+)$/gm)].at(-1)[1])).toBeLessThan(KILOBYTES_ALLOWED);
});
