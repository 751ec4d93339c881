/** Reads a log once, and can go back to a mark: what comes after one is copied to a temporary file. */
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import { messageOf, NoVerdictError } from "../../support/errors.js";
import { temporaryDirectory } from "../../support/temporary.js";
import type { Log, LogStep } from "./types.js";

type Batch = readonly LogStep[];

/** In the file, each batch is JSON after its length in this many bytes. */
const HEADER = 6;

class Spool {
  size = 0;
  private readonly folder = temporaryDirectory();
  private readonly file = openSync(path.join(this.folder.directory, "log"), "a+", 0o600);

  constructor() {
    // It holds the user's data. A file with no name goes with the process, however that ends.
    if (process.platform !== "win32") this.folder.remove();
  }

  append(batch: Batch): void {
    const bytes = Buffer.from(" ".repeat(HEADER) + JSON.stringify(batch));
    bytes.writeUIntLE(bytes.length - HEADER, 0, HEADER);
    try {
      writeFileSync(this.file, bytes);
    } catch (error) {
      throw new NoVerdictError(
        `cannot keep a copy of the log in ${path.dirname(this.folder.directory)}: ${messageOf(error)}; ` +
          "set TMPDIR to a folder with more room",
      );
    }
    this.size += bytes.length;
  }

  /** The batch at `offset`, and the offset of the next. */
  read(offset: number): [Batch, number] {
    const bytesAt = (position: number, length: number): Buffer => {
      const bytes = Buffer.alloc(length);
      readSync(this.file, bytes, 0, length, position);
      return bytes;
    };
    const length = bytesAt(offset, HEADER).readUIntLE(0, HEADER);
    const batch = JSON.parse(bytesAt(offset + HEADER, length).toString()) as Batch;
    return [batch, offset + HEADER + length];
  }

  close(): void {
    closeSync(this.file);
    this.folder.remove();
  }
}

/** Waits for `promise`, unless the run is stopped first. */
async function unlessStopped<T>(promise: Promise<T>, control: RunControl): Promise<T> {
  let stop = (): void => {};
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  control.signal?.addEventListener("abort", stop);
  try {
    await Promise.race([promise, stopped]);
    throwIfStopped(control);
    return await promise;
  } finally {
    control.signal?.removeEventListener("abort", stop);
  }
}

export class Tape {
  /** Whether every step has been taken. */
  isAtEnd = false;
  private readonly source: AsyncGenerator<Batch>;
  /** Whether the source has been asked for a batch, and has not given it. */
  private isWaiting = false;
  private batch: Batch = [];
  private index = 0;
  private spool: Spool | null = null;
  /** Where the next batch is in the spool. At the spool's end, it comes from the source. */
  private offset = 0;
  private mark: { readonly batch: Batch; readonly offset: number } | null = null;

  constructor(log: Log) {
    this.source = (async function* () {
      yield* log;
    })();
  }

  /** The next step; undefined if `fill` must come first. */
  take(): LogStep | undefined {
    return this.index < this.batch.length ? this.batch[this.index++] : undefined;
  }

  /** Makes sure that there is a step to take, or that `isAtEnd`. */
  async fill(control: RunControl): Promise<void> {
    while (this.index === this.batch.length && !this.isAtEnd) {
      this.index = 0;
      if (this.spool && this.offset < this.spool.size) {
        [this.batch, this.offset] = this.spool.read(this.offset);
        continue;
      }
      throwIfStopped(control);
      this.isWaiting = true;
      const next = await unlessStopped(this.source.next(), control);
      this.isWaiting = false;
      this.isAtEnd = next.done === true;
      this.batch = next.done ? [] : next.value;
      if (!this.mark || next.done) continue;
      (this.spool ??= new Spool()).append(this.batch);
      this.offset = this.spool.size;
    }
  }

  /** Marks this place for `rewind`, and puts `steps` before it. */
  branch(steps: Batch): void {
    this.mark = { batch: this.batch.slice(this.index), offset: this.offset };
    [this.batch, this.index, this.isAtEnd] = [steps.concat(this.mark.batch), 0, false];
  }

  /** Goes back to the mark, and removes it. */
  rewind(): void {
    if (this.mark) ({ batch: this.batch, offset: this.offset } = this.mark);
    [this.mark, this.index, this.isAtEnd] = [null, 0, false];
  }

  async close(): Promise<void> {
    this.spool?.close();
    const closing = this.source.return(undefined);
    // A source that is waiting for input closes only when some comes.
    await Promise.race([closing, ...(this.isWaiting ? [setImmediate()] : [])]);
  }
}
