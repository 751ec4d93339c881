/** Shows progress on standard error: one updating line on a terminal, else an occasional line. */
import { printable } from "../support/printable.js";

const LIVE_MS = 100;
const LOG_MS = 15_000;
const ERASE_LINE = "\r\x1b[K";

const { stderr } = process;
const live = stderr.isTTY && process.env.TERM !== "dumb";
let latest: string | null = null;
let timer: NodeJS.Timeout | undefined;

function draw(): void {
  if (latest === null) return;
  const line = `[${Math.round(process.uptime())} s] ${printable(latest).replaceAll("##[", "## [")}`;
  stderr.write(live ? ERASE_LINE + line.slice(0, (stderr.columns || 80) - 1) : `${line}\n`);
}

export function showProgress(message: string): void {
  latest = message;
  timer ??= setInterval(draw, live ? LIVE_MS : LOG_MS).unref();
}

export function clearProgress(): void {
  if (live && latest !== null) stderr.write(ERASE_LINE);
  latest = null;
}
