import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { scratchFolder } from "../helpers/models.js";

const SOURCES = {
  // In a clone, since packing builds, which would rewrite dist/ under the tests that run it.
  "npm pack": async (cwd) => {
    await execa("git", ["clone", "--quiet", PACKAGE_ROOT, "clone"], { cwd });
    const clone = { cwd: path.join(cwd, "clone") };
    await execa("npm", ["ci", "--ignore-scripts", "--no-audit"], clone);
    const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", cwd], clone);
    return path.join(cwd, stdout.trim());
  },
  "a git URL": async () => `git+${pathToFileURL(PACKAGE_ROOT)}`,
};

const stamps = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => [
    name,
    statSync(path.join(folder, name)).mtimeMs,
  ]);

test.each(Object.entries(SOURCES))(
  "installed from %s, it works and stays untouched",
  async (_, source) => {
    const cwd = scratchFolder();
    const run = execa({ cwd, preferLocal: true, localDir: cwd });
    writeFileSync(path.join(cwd, "package.json"), '{ "private": true }');
    await run("npm", ["install", "--no-audit", await source(scratchFolder())]);
    const installed = path.join(cwd, "node_modules/stdform");
    const before = stamps(installed);

    const tools = ["--require", "tlc", "--skip", "isabelle"];
    await run("stdform", ["init", "demo"]);
    const demo = await run("stdform", ["check", "demo/model.ts", ...tools, "--html", "demo.html"]);
    expect(demo.stdout).toMatch(/n=3 +✓ 20 states.*✓ 20 states; same graph/);
    expect(readFileSync(path.join(cwd, "demo.html"), "utf8")).toContain("Grant");
    const bundled = await run("stdform", ["check", "-p", "n=2", ...tools]);
    expect(bundled.stdout).toMatch(/✓ 248 states; same graph/);
    await run("stdform", ["generate", "--check"]);
    await expect(run("stdform", ["generate"])).rejects.toThrow("give --out DIR");

    writeFileSync(
      path.join(cwd, "use.mts"),
      `import { explore } from "stdform";
     const states: number = (await explore("demo/model.ts", { parameters: { n: 2 } })).states;
     console.log(states);`,
    );
    const tsc = path.join(PACKAGE_ROOT, "node_modules/.bin/tsc");
    await run(tsc, ["--strict", "--skipLibCheck", "--module", "nodenext", "use.mts"]);
    await run(tsc, ["-p", "demo"]);
    expect((await run("node", ["use.mjs"])).stdout).toBe("8");
    const plugin = 'console.log(Object.keys((await import("stdform/eslint")).default.rules))';
    expect((await run("node", ["--input-type=module", "-e", plugin])).stdout).toContain("subset");
    expect(stamps(installed)).toEqual(before);
  },
);
