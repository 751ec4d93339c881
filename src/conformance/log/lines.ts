/** Reads a file or a stream as lines of text, a chunk at a time. */
import { constants, createReadStream, openSync, statSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { formatCount } from "../../support/control.js";
import { messageOf, StdformError, UsageError } from "../../support/errors.js";
import { decoderFor } from "../../support/text.js";

/** In characters. */
export const MAX_LINE_LENGTH = 10_000_000;

export const TOO_LONG = `this line is longer than the limit of ${formatCount(MAX_LINE_LENGTH)} characters`;

function unreadable(name: string, error: unknown): UsageError {
  const causes: Record<string, string> = { ENOENT: "no such file", EISDIR: "it is a folder" };
  const cause = causes[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
  return new UsageError(`cannot read ${name}: ${cause}`);
}

export function openLog(file: string, name: string): Readable {
  try {
    if (!statSync(file).isFIFO()) return createReadStream(file, { fd: openSync(file, "r") });
    // A blocking read of a pipe cannot be cancelled, and would keep the process alive.
    const fd = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
    return new Socket({ fd, writable: false });
  } catch (error) {
    throw unreadable(name, error);
  }
}

/** Gives the lines that each chunk completes. It stops after the start of a line that is too long. */
export async function* linesOf(stream: Readable, name: string): AsyncGenerator<string[]> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  let rest = "";
  try {
    for await (const chunk of stream as AsyncIterable<Buffer | string>) {
      const isText = typeof chunk === "string";
      const text = isText ? chunk : (decoder ??= decoderFor(chunk)).decode(chunk, { stream: true });
      const lines = text.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() as string;
      // The 1 is for the first half of a CRLF.
      if (rest.length > MAX_LINE_LENGTH + 1) return yield [...lines, rest];
      if (lines.length > 0) yield lines;
    }
  } catch (error) {
    throw error instanceof StdformError ? error : unreadable(name, error);
  }
  rest += decoder?.decode() ?? "";
  if (rest !== "") yield [rest];
}
