/**
 * Ends a tool if this process dies first, even by SIGKILL. A shell waits on a pipe from this
 * process, which the system closes however it ends. Windows ends a process's children by itself.
 */
import { spawn } from "node:child_process";

/** Seconds between the first signal and SIGKILL. */
const GRACE = 10;

/** Reads the PID to watch. A second line cancels the watch, and end of file kills the tool. */
const SCRIPT = `
read -r target || exit
read -r dismissed && exit
kill -s "$1" -- "$target"
left=${GRACE}
while kill -s 0 -- "$target"; do
  [ "$left" = 0 ] && { kill -s KILL -- "$target"; exit; }
  left=$((left - 1))
  sleep 1
done`;

interface Tool {
  readonly pid?: number;
  once(event: "exit", listener: () => void): unknown;
}

/** Starts a tool under a watchdog. `group` ends its process group; the tool must be detached. */
export function watched<T extends Tool>(
  start: () => T,
  { signal, group = false }: { readonly signal: "INT" | "KILL"; readonly group?: boolean },
): T {
  if (process.platform === "win32") return start();
  // The watchdog is detached, so that a signal to this process's group does not end it.
  const watchdog = spawn("/bin/sh", ["-c", SCRIPT, "stdform-watchdog", signal], {
    cwd: "/",
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  // If no shell starts, the tool is still ended on every exit that this process can handle.
  watchdog.on("error", () => {});
  watchdog.stdin.on("error", () => {});
  watchdog.unref();
  let tool: T | undefined;
  try {
    return (tool = start());
  } finally {
    if (tool?.pid === undefined) watchdog.stdin.end();
    else {
      watchdog.stdin.write(`${group ? -tool.pid : tool.pid}\n`);
      tool.once("exit", () => watchdog.stdin.end("\n"));
    }
  }
}
