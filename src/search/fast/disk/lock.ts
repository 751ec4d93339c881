/** Keeps two runs out of one folder. A run that was killed must not keep out the next. */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { UsageError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import { onDisk } from "./log-file.js";

export const LOCK = "stdform-search.lock";

const held = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
  try {
    // One that has ended still answers until its parent has heard of that.
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return true;
  }
}

/** The process that has the lock, if there may be one. Of another machine's, nothing can be known. */
function holderOf(file: string): string | null {
  if (held.has(file)) return `process ${process.pid}`;
  try {
    const [, pid, host] = /^([1-9]\d*) (.*)/.exec(readFileSync(file, "utf8")) ?? [];
    if (pid === undefined) return null;
    if (host !== hostname()) return `process ${pid} on ${JSON.stringify(host)}`;
    return Number(pid) !== process.pid && isRunning(Number(pid)) ? `process ${pid}` : null;
  } catch {
    return null;
  }
}

/** Gives a function that unlocks the folder. */
export function lock(directory: string): () => void {
  const file = path.join(directory, LOCK);
  const holder = holderOf(file);
  if (holder !== null)
    throw new UsageError(
      `${holder} is using ${displayPath(directory)}; if it is not, remove ${displayPath(file)}`,
    );
  onDisk(file, () => {
    rmSync(file, { force: true });
    writeFileSync(file, `${process.pid} ${hostname()}\n`, { flag: "wx" });
  });
  held.add(file);
  return () => {
    held.delete(file);
    rmSync(file, { force: true });
  };
}
