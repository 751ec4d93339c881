/** Takes a page's steps in a scratch folder. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, vi } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { BIN } from "../helpers/cli.js";
import { scratchFolder } from "../helpers/models.js";
import { type Step, stepsOf, type Tier } from "./steps.js";

export const PAGES = ["README.md", "docs/tutorial.md", "docs/service-tutorial.md"];

export const readPage = (page: string) => readFileSync(path.join(PACKAGE_ROOT, page), "utf8");

/** `stdform` is this checkout's, until an `npm link` puts another into the scratch prefix. */
function environment(tier: Tier) {
  const prefix = scratchFolder();
  const script = `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`;
  writeFileSync(path.join(prefix, "stdform"), script, { mode: 0o755 });
  mkdirSync(path.join(prefix, "lib"));
  return {
    PATH: [path.join(prefix, "bin"), prefix, process.env.PATH].join(path.delimiter),
    npm_config_prefix: prefix,
    REPOSITORY: PACKAGE_ROOT,
    CLONE: path.join(scratchFolder(), "stdform"),
    ISABELLE_TOOL: tier === "isabelle" ? process.env.ISABELLE_TOOL : undefined,
    NO_COLOR: "1",
    GITHUB_ACTIONS: "",
    GITHUB_STEP_SUMMARY: "",
  };
}

/** In shown text, "…" stands for anything. */
function patternOf(shown: string) {
  const parts = shown.split("…").map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(parts.join(".*?"), "s");
}

class Reader {
  private cwd = scratchFolder();
  private output = "";
  private running?: ReturnType<Reader["spawn"]>;
  private readonly saved = new Map<string, string>();

  constructor(private readonly env: ReturnType<typeof environment>) {}

  private spawn(command: string) {
    return execa("sh", ["-c", command], {
      cwd: this.cwd,
      env: this.env,
      reject: false,
      all: true,
      stdin: "ignore",
    });
  }

  private read(file: string) {
    return readFileSync(path.resolve(this.cwd, file), "utf8");
  }

  async run({ args, exit, with: extra }: Step) {
    const commands = args[0].replaceAll("\\\n", "").split("\n").filter(Boolean);
    this.output = "";
    for (const [i, command] of commands.entries()) {
      const moves = command.startsWith("cd ");
      const result = await this.spawn(moves ? `set -e; ${command}\npwd` : `${command} ${extra}`);
      const expected = i === commands.length - 1 ? exit : 0;
      expect(result.exitCode, `${command}\n${result.all}\n`).toBe(expected);
      if (moves) this.cwd = result.stdout;
      else this.output += `${result.all}\n`;
    }
  }

  async stop() {
    this.running?.kill("SIGINT");
    await this.running;
    this.running = undefined;
  }

  private write(file: string, text: string) {
    const target = path.resolve(this.cwd, file);
    if (!existsSync(target)) mkdirSync(path.dirname(target), { recursive: true });
    // What a watching command said before an edit is no answer to it.
    this.output = "";
    writeFileSync(target, text);
  }

  private replace(file: string, old: string, by: (found: string) => string) {
    expect(this.read(file)).toMatch(patternOf(old));
    this.write(file, this.read(file).replace(new RegExp(patternOf(old), "gs"), by));
  }

  async take(step: Step) {
    const [first, second, third] = step.args;
    switch (step.verb) {
      case "run":
        return this.run(step);
      case "start":
        await this.stop();
        this.output = "";
        this.running = this.spawn(`exec ${first}`);
        return void this.running.all.on("data", (chunk) => (this.output += chunk));
      case "stop":
        return this.stop();
      case "output": {
        const check = () => expect(this.output).toMatch(patternOf(first));
        return this.running ? vi.waitFor(check, { timeout: 120_000 }) : check();
      }
      case "shows":
        return expect(this.read(first)).toMatch(patternOf(second));
      case "write":
        return this.write(first, `${second}\n`);
      case "replace":
        return this.replace(first, second, () => third);
      case "insert":
        return this.replace(first, second, (found) => `${found}\n${third}\n`);
      case "save":
        return void this.saved.set(first, this.read(first));
      case "restore":
        return this.write(first, this.saved.get(first));
      case "skip":
        return;
    }
  }
}

export async function follow(markdown: string, tier: Tier) {
  const steps = stepsOf(markdown).filter(({ tiers }) =>
    tiers.some((one) => one === tier || one === "quick"),
  );
  const reader = new Reader(environment(tier));
  try {
    for (const step of steps)
      await reader.take(step).catch((error) => {
        error.message = `line ${step.line}: ${error.message}`;
        throw error;
      });
  } finally {
    await reader.stop();
  }
}

/** The pages that have a step of that tier's own. */
export const pagesIn = (tier: Tier) =>
  PAGES.filter((page) => stepsOf(readPage(page)).some(({ tiers }) => tiers.includes(tier)));
