/** The files of a search on disk, in the user's checkpoint folder or in a temporary folder. */
import { mkdirSync } from "node:fs";
import path from "node:path";
import {
  checkpointFolder,
  type CheckpointOptions,
  openFolder,
  requireFreshFolder,
} from "../../../support/checkpoints.js";
import { formatCount, type RunControl } from "../../../support/control.js";
import { UsageError } from "../../../support/errors.js";
import { removeIfEmpty, removeOwnFiles } from "../../../support/files.js";
import { closureDigest, importsOnly, rootsOf } from "../../../support/imports.js";
import { displayPath } from "../../../support/paths.js";
import { digestOf, type Sources } from "../../../support/source.js";
import { temporaryDirectory } from "../../../support/temporary.js";
import type { HeapTables } from "../heap.js";
import { type Fingerprint, fingerprint, weakFingerprint } from "./fingerprint.js";
import { LogFile, onDisk } from "./log-file.js";
import { DRAFT, type Manifest, MANIFEST, readManifest } from "./manifest.js";
import { type SavedSearch, syncFolder, MANIFEST_VERSION, writeManifest } from "./manifest.js";

export interface DiskOptions extends CheckpointOptions {
  /** On disk, identify states by 64-bit fingerprints. This saves space, but may miss a state. */
  readonly fingerprints?: boolean;
}

const STATES = "states";
/** Matches the names of the files that a search creates. Any other file is the user's. */
const OWN_FILE = /^(links|keys|values|degrees|edges|(queue|index)-(0|[1-9]\d*))$/;
const DEFAULT_SECONDS = 30;

export class Folder {
  readonly fingerprints: boolean;
  /** The checkpoint to resume, and the literals and record shapes that its values refer to. */
  readonly saved: SavedSearch | null = null;
  readonly vocabulary?: HeapTables;
  /** The user's checkpoint folder, if any. */
  private readonly kept?: string;
  private temporary?: ReturnType<typeof temporaryDirectory>;
  private readonly logs = new Set<LogFile>();
  /** The checkpoint format. A resumed search keeps its format and its fingerprint function. */
  private readonly version: 2 | typeof MANIFEST_VERSION = MANIFEST_VERSION;
  private readonly subject: string;
  private readonly sources?: string;
  private readonly unlock?: () => void;
  private readonly interval: number;
  private current?: HeapTables;
  private due = Infinity;

  /** A checkpoint is resumed only if it was made with the same model and the same `subject`. */
  constructor(
    private readonly model: Sources,
    subject: readonly unknown[],
    private readonly options: DiskOptions & RunControl,
  ) {
    const { resume, checkpointSeconds = DEFAULT_SECONDS } = options;
    this.fingerprints = options.fingerprints ?? false;
    this.subject = digestOf([[model.hash, ...subject], this.fingerprints]);
    this.interval = checkpointSeconds * 1000;
    const directory = (this.kept = checkpointFolder(options));
    if (directory === undefined) return;
    this.sources = closureDigest(model);
    const { manifest, unlock } = openFolder(directory, () => {
      if (resume !== undefined) return this.ownManifest(directory);
      requireFreshFolder(directory, MANIFEST, () => readManifest(directory).search !== null);
      return undefined;
    });
    this.unlock = unlock;
    this.saved = manifest?.search ?? null;
    this.vocabulary = manifest?.vocabulary;
    if (manifest?.search && manifest.version !== MANIFEST_VERSION) this.version = 2;
  }

  /** Whether the search saves checkpoints. */
  get isKept(): boolean {
    return this.kept !== undefined;
  }

  get fingerprint(): Fingerprint {
    return this.version === MANIFEST_VERSION ? fingerprint : weakFingerprint;
  }

  /** Whether states are told apart by a hash that collides more often than `chanceOfMiss` says. */
  get hasWeakFingerprints(): boolean {
    return this.fingerprints && this.version !== MANIFEST_VERSION;
  }

  get isDue(): boolean {
    return performance.now() >= this.due;
  }

  /** Call this before any file is used. */
  begin(tables: HeapTables): void {
    if (!this.kept) return;
    this.current = tables;
    this.due = performance.now() + this.interval;
    if (this.saved)
      return this.options.progress?.(`resumed with ${formatCount(this.saved.disk.size)} states`);
    this.writeManifest(null);
    this.removeStrays();
  }

  /** Opens a file that is part of each checkpoint. */
  log(name: string): LogFile {
    return this.open(name, this.isKept);
  }

  scratch(name: string): LogFile {
    return this.open(name, false);
  }

  discard(log: LogFile): void {
    this.logs.delete(log);
    log.remove();
  }

  /** Removes the files of an earlier run that its checkpoint does not refer to. */
  removeStrays(): void {
    const inUse = new Set(Array.from(this.logs, ({ file }) => path.basename(file)));
    const { states } = this;
    onDisk(states, () => removeOwnFiles(states, (name) => OWN_FILE.test(name) && !inUse.has(name)));
  }

  /** Commits a checkpoint by writing its manifest. The log files must already be synced. */
  save(search: SavedSearch): void {
    syncFolder(this.states);
    this.writeManifest(search);
    this.due = performance.now() + this.interval;
    this.options.progress?.(`checkpoint saved with ${formatCount(search.disk.size)} states`);
  }

  /** Closes the files. After a verdict, also deletes the checkpoint. */
  close(hasVerdict: boolean): void {
    for (const log of this.logs) log.close();
    this.temporary?.remove();
    if (this.kept && hasVerdict) {
      removeOwnFiles(this.kept, (name) => name === MANIFEST || name === DRAFT);
      removeOwnFiles(path.join(this.kept, STATES), (name) => OWN_FILE.test(name));
      removeIfEmpty(path.join(this.kept, STATES));
    }
    this.unlock?.();
  }

  private writeManifest(search: SavedSearch | null): void {
    const { kept, version, subject, sources, current: vocabulary } = this;
    if (kept && vocabulary) writeManifest(kept, { version, subject, sources, vocabulary, search });
  }

  private ownManifest(directory: string): Manifest {
    const manifest = readManifest(directory);
    const refuse = (cause: string): never => {
      throw new UsageError(`the checkpoint in ${displayPath(directory)} ${cause}`);
    };
    if (manifest.subject !== this.subject)
      refuse(
        "is of another model, instance, set of properties, or choice of --symmetry or --fingerprints",
      );
    if (manifest.sources === undefined && !importsOnly(rootsOf(this.model), this.model.files))
      refuse(
        "has format 1, which does not record the model's files of types or its tsconfig; " +
          "finish it with the stdform that made it, or start again in another folder",
      );
    if (manifest.sources !== undefined && manifest.sources !== this.sources)
      refuse(
        "is of another model: a file that it imports has changed, or which file an import names",
      );
    return manifest;
  }

  private get states(): string {
    const { kept } = this;
    if (!kept) return (this.temporary ??= temporaryDirectory()).directory;
    const states = path.join(kept, STATES);
    if (this.logs.size === 0) onDisk(states, () => mkdirSync(states, { recursive: true }));
    return states;
  }

  private open(name: string, isKept: boolean): LogFile {
    if (!OWN_FILE.test(name)) throw new Error(`a search would never remove its file ${name}`);
    const log = new LogFile(path.join(this.states, name), isKept);
    this.logs.add(log);
    return log;
  }
}
