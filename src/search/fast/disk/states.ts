/**
 * The visited set on disk, with delayed duplicate detection. States collect in an in-memory hash
 * table and are merged in as a batch: looked up by fingerprint, compared in full (unless only
 * fingerprints are stored), and appended if they are new.
 */
import path from "node:path";
import { withRoom } from "../../../runtime/tuple-table.js";
import { formatCount } from "../../../support/control.js";
import { NoVerdictError } from "../../../support/errors.js";
import { WORD_BYTES } from "../../../support/shared-words.js";
import { isPause, type Work } from "../../../support/slices.js";
import type { Budget } from "../budget.js";
import type { Program } from "../program.js";
import type { Rows } from "../rows.js";
import type { StateTable } from "../state-table.js";
import { Codec, DEPTH } from "./codec.js";
import { DiskEdges } from "./edges.js";
import type { Folder } from "./folder.js";
import { FingerprintIndex } from "./fingerprint-index.js";
import { type LogFile, Window } from "./log-file.js";
import type { SavedDisk } from "./manifest.js";
import { Pairs } from "./pairs.js";
import { DiskQueue } from "./queue.js";

/** The memory that a merge takes for each state in the table. */
export const MERGE_BYTES = 40;
/**
 * A state's record in the file `links`: its parent, its fingerprint and its key's offset, if any.
 */
const LINK = { parent: 0, high: 4, low: 8, key: 12 };
const LOADED_STATES = 1 << 15;
const MAX_STATES = 2 ** 31 - 2;
const NEW = -1;

export class DiskStates {
  size = 0;
  depth = 1;
  /** The number of the first state of the deepest level so far. */
  private deepest = 0;
  readonly edges: DiskEdges | null;
  private readonly codec: Codec;
  private readonly index: FingerprintIndex;
  private readonly queue: DiskQueue;
  private readonly links: Window;
  private readonly linkBytes: number;
  /** Null if states are told apart by their fingerprints alone. */
  private readonly keys: Window | null;
  /** The dictionary as of the last checkpoint. Each entry is its length, and then its words. */
  private readonly values: LogFile;
  private savedValues = 0;
  private readonly batch = { order: new Pairs(), prints: new Int32Array(0) as Int32Array };
  private readonly matches = new Pairs();
  /** For each state in the table, its number on disk. */
  private numbers: Int32Array = new Int32Array(0);

  constructor(
    private readonly program: Program,
    private readonly folder: Folder,
    private readonly budget: Budget,
    private readonly retention: { readonly edges: boolean; readonly states: boolean },
  ) {
    this.codec = new Codec(program.heap, budget.dictionary);
    this.index = new FingerprintIndex(folder);
    this.queue = new DiskQueue(folder);
    this.edges = retention.edges ? new DiskEdges(folder) : null;
    this.links = new Window(folder.log("links"));
    this.keys = folder.fingerprints ? null : new Window(folder.log("keys"));
    this.linkBytes = LINK.key + (this.keys ? Float64Array.BYTES_PER_ELEMENT : 0);
    this.values = folder.log("values");
  }

  parentOf(index: number): number {
    return this.linkWord(index, LINK.parent);
  }

  hasKey(index: number, key: Int32Array): boolean {
    const { codec } = this;
    const { fingerprint } = this.folder;
    const print = new Int32Array(2);
    codec.write(key, 0, key.length, DEPTH.field);
    fingerprint(codec.bytes, codec.length, print, 0);
    const [high, low] = [LINK.high, LINK.low].map((half) => this.linkWord(index, half));
    return high === print[0] && low === print[1] && this.isWrittenKey(index);
  }

  /** Appends the table's new states, in order, and its edges. States before `head` are expanded. */
  *merge(table: StateTable, head: number): Work {
    const { codec, batch, matches } = this;
    const { fingerprint } = this.folder;
    const first = this.size;
    this.startBatch(table.size);
    for (let row = 0; row < table.size; row++) {
      this.writeKey(table, row);
      fingerprint(codec.bytes, codec.length, batch.prints, 2 * row);
      batch.order.add(batch.prints[2 * row], row);
      if (isPause(row)) yield;
    }
    batch.order.sort();
    yield* this.index.find(batch, matches);
    // In this order, the keys are read from the front of their file to the back.
    matches.sort();
    for (let i = 0; i < matches.size; i++) {
      if (this.keys) this.writeKey(table, matches.second(i));
      if (this.isWrittenKey(matches.first(i))) this.numbers[matches.second(i)] = matches.first(i);
      if (isPause(i)) yield;
    }
    for (let row = 0; row < table.size; row++) {
      if (this.numbers[row] === NEW) this.add(table, row, head);
      if (isPause(row)) yield;
    }
    yield* this.index.add(batch, this.numbers, first);
    if (table.edges && this.edges) yield* this.edges.append(table.edges, this.numbers);
  }

  /** Loads state `index` into `rows`, with some of the states that follow it. */
  load(index: number, rows: Rows): void {
    const { codec, queue } = this;
    const { heap } = this.program;
    const end = Math.min(index + LOADED_STATES, this.size);
    const most = heap.bytes + this.budget.heap / 4;
    rows.restartAt(index);
    do {
      const at = queue.read(rows.end);
      const to = rows.reserve();
      codec.read((queue.window as Window).bytes, at, rows.words, to, rows.width);
    } while (rows.end < end && heap.bytes < most);
  }

  /** Clears the cache of ids, after the heap was cleared. */
  forget(): void {
    this.codec.dictionary.forget();
  }

  /** Deletes the queued states before `head`, unless states are retained. */
  release(head: number): void {
    if (!this.retention.states) this.queue.release(head);
  }

  save(head: number): SavedDisk {
    const { size, depth, deepest, codec } = this;
    this.saveValues();
    return {
      size,
      depth,
      deepest,
      limits: codec.limits,
      files: Object.fromEntries(this.logs.map((log) => [path.basename(log.file), log.save()])),
      queue: this.queue.save(this.retention.states ? 0 : head),
    };
  }

  *restore({ size, depth, deepest, limits, files, queue }: SavedDisk): Work {
    for (const log of this.logs) yield* log.restore(files[path.basename(log.file)]);
    yield* this.queue.restore(queue);
    this.folder.removeStrays();
    yield* this.restoreValues();
    Object.assign(this.codec.limits, limits);
    [this.depth, this.deepest] = [depth, deepest];
    const most = Math.ceil(this.budget.table / MERGE_BYTES / 2);
    while (this.size < size) yield* this.reindex(Math.min(most, size - this.size));
  }

  private get logs(): LogFile[] {
    const { links, keys, values, edges } = this;
    return [links.log, ...(keys ? [keys.log] : []), values, ...(edges?.logs ?? [])];
  }

  private saveValues(): void {
    const { size, starts, parts } = this.codec.dictionary.entries;
    for (; this.savedValues < size; this.savedValues++) {
      const [from, to] = [starts[this.savedValues], starts[this.savedValues + 1]];
      this.values.appendWord(to - from);
      for (let at = from; at < to; at++) this.values.appendWord(parts[at]);
    }
  }

  private *restoreValues(): Work {
    const { entries } = this.codec.dictionary;
    const window = new Window(this.values);
    for (let at = 0, words: Int32Array = new Int32Array(0); at < this.values.length;) {
      const length = window.wordAt(at);
      words = withRoom(words, length);
      for (let i = 0; i < length; i++) words[i] = window.wordAt(at + (1 + i) * WORD_BYTES);
      at += (1 + length) * WORD_BYTES;
      if (isPause(entries.add(words, 0, length))) yield;
    }
    this.savedValues = entries.size;
  }

  private startBatch(count: number): void {
    const { batch } = this;
    batch.prints = withRoom(batch.prints, 2 * count);
    batch.order.size = this.matches.size = 0;
    this.numbers = withRoom(this.numbers, count).fill(NEW, 0, count);
  }

  /** Rebuilds the index from the links, since a checkpoint does not store it. */
  private *reindex(count: number): Work {
    const { batch } = this;
    this.startBatch(count);
    for (let row = 0; row < count; row++) {
      batch.order.add(this.linkWord(this.size, LINK.high), row);
      batch.prints[2 * row + 1] = this.linkWord(this.size, LINK.low);
      this.numbers[row] = this.size++;
      if (isPause(row)) yield;
    }
    batch.order.sort();
    yield* this.index.add(batch, this.numbers, 0);
  }

  private add(table: StateTable, row: number, head: number): void {
    const { codec, keys, batch, size } = this;
    const { states } = table;
    const { log } = this.links;
    if (size === MAX_STATES)
      throw new NoVerdictError(`a search can number only ${formatCount(MAX_STATES)} states`);
    const at = log.reserve(this.linkBytes);
    log.view.setInt32(at + LINK.parent, table.parentOf(row), true);
    log.view.setInt32(at + LINK.high, batch.prints[2 * row], true);
    log.view.setInt32(at + LINK.low, batch.prints[2 * row + 1], true);
    if (keys) log.view.setFloat64(at + LINK.key, keys.log.length, true);
    this.writeKey(table, row);
    keys?.log.append(codec.bytes, codec.length);
    if (size >= head || this.retention.states) {
      if (states !== table.keys)
        codec.write(states.words, states.start(row), states.width, DEPTH.passing);
      this.queue.append(size, codec, codec.length);
    }
    if (table.parentOf(row) >= this.deepest) [this.depth, this.deepest] = [this.depth + 1, size];
    this.numbers[row] = this.size++;
  }

  private writeKey({ keys }: StateTable, row: number): void {
    this.codec.write(keys.words, keys.start(row), keys.width, DEPTH.field);
  }

  /** Whether state `index`, whose fingerprint matches, has the key that the codec wrote last. */
  private isWrittenKey(index: number): boolean {
    const { keys, links, codec } = this;
    if (!keys) return true;
    const linkAt = links.at(index * this.linkBytes, this.linkBytes);
    const at = keys.at(links.view.getFloat64(linkAt + LINK.key, true), codec.length);
    return codec.isAt(keys.bytes, at);
  }

  private linkWord(index: number, offset: number): number {
    return this.links.wordAt(index * this.linkBytes + offset);
  }
}
