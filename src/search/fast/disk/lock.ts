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

/** The process on this machine that has the lock, if there is one. */
function holderOf(file: string): number | null {
  if (held.has(file)) return process.pid;
  try {
    const [, pid, host] = /^([1-9]\d*) (.*)/.exec(readFileSync(file, "utf8")) ?? [];
    const isOther = host === hostname() && Number(pid) !== process.pid;
    return isOther && isRunning(Number(pid)) ? Number(pid) : null;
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
      `process ${holder} is using ${displayPath(directory)}; if it is not, remove ${displayPath(file)}`,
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
