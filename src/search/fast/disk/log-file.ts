/** Append-only files, with buffered reads. An append never changes what a checkpoint refers to. */
import { createHash, type Hash } from "node:crypto";
import { closeSync, constants, fstatSync, fsyncSync, ftruncateSync, openSync } from "node:fs";
import { readSync, rmSync, writeSync } from "node:fs";
import { messageOf, NoVerdictError, UsageError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import { WORD_BYTES } from "../../../support/shared-words.js";
import type { Work } from "../../../support/slices.js";

const BUFFER_BYTES = 1 << 18;
const WINDOW_BYTES = { least: 1 << 14, most: 1 << 20 };

/** The prefix of a file that belongs to a checkpoint. */
export interface Extent {
  readonly length: number;
  /** SHA-256. */
  readonly digest: string;
}

/** Turns an I/O error into a NoVerdictError. */
export function onDisk<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const isFull = ["ENOSPC", "EDQUOT"].includes((error as NodeJS.ErrnoException).code ?? "");
    const cause = isFull ? "the disk is full" : messageOf(error);
    throw new NoVerdictError(`cannot keep the search in ${displayPath(file)}: ${cause}`);
  }
}

/** A growable buffer. */
export class Bytes {
  bytes = new Uint8Array(0);
  view = new DataView(this.bytes.buffer);

  /** Grows the buffer to at least `length` bytes, and keeps its contents. */
  requireRoom(length: number): void {
    if (length <= this.bytes.length) return;
    const longer = new Uint8Array(Math.max(length, 2 * this.bytes.length));
    longer.set(this.bytes);
    this.bytes = longer;
    this.view = new DataView(longer.buffer);
  }
}

/** An append-only file, with `bytes` as its write buffer. A short file may never be flushed. */
export class LogFile extends Bytes {
  private written = 0;
  private pending = 0;
  private descriptor: number | null = null;
  private readonly hash: Hash | null;

  constructor(
    readonly file: string,
    isKept: boolean,
  ) {
    super();
    this.hash = isKept ? createHash("sha256") : null;
  }

  get length(): number {
    return this.written + this.pending;
  }

  /** Appends bytes to be filled, and gives their offset in `bytes` and `view`. */
  reserve(length: number): number {
    if (this.pending + length > BUFFER_BYTES) this.flush();
    this.requireRoom(this.pending + length);
    return (this.pending += length) - length;
  }

  /** Words are little-endian on every machine. */
  appendWord(word: number): void {
    const at = this.reserve(WORD_BYTES);
    this.view.setInt32(at, word, true);
  }

  append(from: Uint8Array, length: number): void {
    const at = this.reserve(length);
    for (let i = 0, { bytes } = this; i < length; i++) bytes[at + i] = from[i];
  }

  read(position: number, into: Uint8Array, length: number): void {
    const stored = Math.max(0, Math.min(length, this.written - position));
    for (let done = 0; done < stored;)
      done += this.use((fd) => {
        const count = readSync(fd, into, done, stored - done, position + done);
        if (count === 0) throw new Error("the file was cut short");
        return count;
      });
    const from = position + stored - this.written;
    if (stored < length) into.set(this.bytes.subarray(from, from + length - stored), stored);
  }

  /** Flushes and syncs the file. */
  save(): Extent {
    this.flush();
    this.use(fsyncSync);
    return { length: this.length, digest: this.hash?.copy().digest("hex") ?? "" };
  }

  /** Verifies the prefix that the checkpoint recorded, and truncates the file to that prefix. */
  *restore({ length, digest }: Extent): Work {
    const damaged = new UsageError(`${displayPath(this.file)} is not as its checkpoint left it`);
    if (this.use(fstatSync).size < length) throw damaged;
    this.written = length;
    const chunk = new Uint8Array(BUFFER_BYTES);
    for (let at = 0; at < length; at += chunk.length) {
      const count = Math.min(chunk.length, length - at);
      this.read(at, chunk, count);
      this.hash?.update(chunk.subarray(0, count));
      yield;
    }
    if (this.hash?.copy().digest("hex") !== digest) throw damaged;
    this.use((fd) => ftruncateSync(fd, length));
  }

  /** Releases the buffer and the file descriptor until the file is used again. */
  suspend(): void {
    this.flush();
    this.close();
    this.bytes = new Uint8Array(0);
  }

  close(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  remove(): void {
    const exists = this.descriptor !== null || this.written > 0;
    this.close();
    if (exists) onDisk(this.file, () => rmSync(this.file, { force: true }));
  }

  private flush(): void {
    const { bytes, pending, written } = this;
    for (let done = 0; done < pending;)
      done += this.use((fd) => writeSync(fd, bytes, done, pending - done, written + done));
    this.hash?.update(bytes.subarray(0, pending));
    this.written += pending;
    this.pending = 0;
  }

  private use<T>(work: (descriptor: number) => T): T {
    const flags = constants.O_RDWR | constants.O_CREAT;
    return onDisk(this.file, () => work((this.descriptor ??= openSync(this.file, flags))));
  }
}

/** A read buffer with adaptive read-ahead, in either direction. */
export class Window extends Bytes {
  private start = 0;
  private end = 0;
  private span = WINDOW_BYTES.least;

  constructor(readonly log: LogFile) {
    super();
  }

  /** Loads a range of the file, up to its end, and gives its offset in `bytes` and `view`. */
  at(position: number, length: number): number {
    if (position < this.start || position + length > this.end) this.move(position, length);
    return position - this.start;
  }

  wordAt(position: number): number {
    const at = this.at(position, WORD_BYTES);
    return this.view.getInt32(at, true);
  }

  private move(position: number, length: number): void {
    const { least, most } = WINDOW_BYTES;
    // Sequential access doubles the read-ahead, and a jump resets it.
    const isBack = position < this.start && position >= this.start - least;
    const isOn = position >= this.start && position < this.end + least;
    const span = (this.span = isBack || isOn ? Math.min(2 * this.span, most) : least);
    this.start = this.end = isBack ? Math.max(0, position - span) : position;
    const end = Math.min(position + Math.max(length, isBack ? 0 : span), this.log.length);
    this.requireRoom(end - this.start);
    this.log.read(this.start, this.bytes, end - this.start);
    this.end = end;
  }
}
