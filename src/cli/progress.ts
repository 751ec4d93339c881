/** Shows progress on standard error: one updating line on a terminal, else an occasional line. */
import { printable } from "../support/printable.js";

const LIVE_MS = 100;
const LOG_MS = 15_000;
const ERASE_LINE = "\r\x1b[K";

const { stderr } = process;
const live = stderr.isTTY && process.env.TERM !== "dumb";
let latest: string | null = null;
let timer: NodeJS.Timeout | undefined;

const oneLine = (text: string): string => printable(text).replaceAll("##[", "## [");

function draw(): void {
  if (latest === null) return;
  const line = `[${Math.round(process.uptime())} s] ${oneLine(latest)}`;
  stderr.write(live ? ERASE_LINE + line.slice(0, (stderr.columns || 80) - 1) : `${line}\n`);
}

export function showProgress(message: string): void {
  latest = message;
  timer ??= setInterval(draw, live ? LIVE_MS : LOG_MS).unref();
}

/** Writes a line that stays, above the progress. */
export function showNotice(message: string): void {
  stderr.write(`${live ? ERASE_LINE : ""}Note: ${oneLine(message)}\n`);
}

export function clearProgress(): void {
  if (live && latest !== null) stderr.write(ERASE_LINE);
  latest = null;
}
