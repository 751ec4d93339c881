// Installs and builds a checkout as far as it is out of date. It may use only Node's own modules.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const changedAt = (file) =>
  statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(args) {
  // Standard output is kept for the results of the command that follows.
  const { status } = spawnSync(`npm ${args}`, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  console.error(`error: npm ${args} failed`);
  process.exit(3);
}

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json"))
  npm("ci --include=dev --ignore-scripts --no-audit --no-fund");

const built = changedAt("dist/built");
const sources = readdirSync(path.join(root, "src"), { recursive: true }).map(
  (file) => `src/${file}`,
);
if ([...sources, "scripts/build.js", "package-lock.json"].some((file) => changedAt(file) > built))
  npm("run --silent build");
