/** The search's queue on disk, in segment files. Each is deleted once its states are expanded. */
import type { Work } from "../../../support/slices.js";
import type { Folder } from "./folder.js";
import { type Bytes, type LogFile, Window } from "./log-file.js";
import type { SavedSegment } from "./manifest.js";

const SEGMENT_BYTES = 1 << 25;
/** A state's bytes follow their length: one byte, or else this marker and four bytes. */
const LONG = 0xff;

interface Segment {
  /** The number of its first state. */
  readonly first: number;
  readonly log: LogFile;
}

export class DiskQueue {
  /** Holds the bytes of the state that was read last. */
  window: Window | null = null;
  private readonly segments: Segment[] = [];
  /** The next state to read, and its position in the window's file. */
  private next = 0;
  private position = 0;

  constructor(private readonly folder: Folder) {}

  /** States must be appended in the order of their numbers. */
  append(index: number, { bytes }: Bytes, length: number): void {
    let log = this.segments.at(-1)?.log;
    if (!log || log.length > SEGMENT_BYTES) {
      log?.suspend();
      log = this.open(index);
    }
    const at = log.reserve(length < LONG ? 1 : 5);
    log.bytes[at] = Math.min(length, LONG);
    if (length >= LONG) log.view.setUint32(at + 1, length, true);
    log.append(bytes, length);
  }

  /** Loads a state's bytes, and gives their offset in `window`. */
  read(index: number): number {
    let { window } = this;
    if (!window || index !== this.next || this.position === window.log.length) {
      const { first, log } = this.segments.findLast(({ first }) => first <= index) as Segment;
      if (window?.log !== log || index < this.next) {
        window?.log.close();
        window = this.window = new Window(log);
        [this.next, this.position] = [first, 0];
      }
    }
    for (;;) {
      const head = window.at(this.position, 1);
      const isLong = window.bytes[head] === LONG;
      const lengthAt = isLong ? window.at(this.position, 5) + 1 : head;
      const length = isLong ? window.view.getUint32(lengthAt, true) : window.bytes[lengthAt];
      this.position += (isLong ? 5 : 1) + length;
      if (this.next++ === index) return window.at(this.position - length, length);
    }
  }

  /** Deletes the segments that hold only states before `index`. */
  release(index: number): void {
    const { segments } = this;
    while (segments.length > 1 && segments[1].first <= index)
      this.folder.discard((segments.shift() as Segment).log);
  }

  /** Syncs the segments that hold the states from `index` on. */
  save(index: number): SavedSegment[] {
    const wanted = this.segments.filter((_, i, all) => (all[i + 1]?.first ?? Infinity) > index);
    return wanted.map(({ first, log }) => {
      const extent = log.save();
      log.suspend();
      return { first, ...extent };
    });
  }

  *restore(saved: readonly SavedSegment[]): Work {
    for (const segment of saved) {
      const log = this.open(segment.first);
      yield* log.restore(segment);
      log.suspend();
    }
  }

  private open(first: number): LogFile {
    const log = this.folder.log(`queue-${first}`);
    this.segments.push({ first, log });
    return log;
  }
}
