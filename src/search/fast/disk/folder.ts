/** The files of a search on disk: in a folder of the user's with checkpoints, or in a temporary one. */
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { formatCount, type RunControl } from "../../../support/control.js";
import { messageOf, UsageError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import { temporaryDirectory } from "../../../support/temporary.js";
import type { Vocabulary } from "../heap.js";
import { lock, LOCK } from "./lock.js";
import { LogFile, onDisk } from "./log-file.js";
import { digestOf, DRAFT, type Manifest, MANIFEST, readManifest } from "./manifest.js";
import { type SavedSearch, syncFolder, writeManifest } from "./manifest.js";

export interface DiskOptions {
  /** A new or empty folder in which to keep the search, with checkpoints. A verdict empties it. */
  readonly checkpoint?: string;
  /** The folder of an earlier run, to go on from its last checkpoint and keep further ones. */
  readonly resume?: string;
  /** The time between checkpoints; by default half a minute. */
  readonly checkpointSeconds?: number;
  /** On disk, tell states apart by 64 bits each. That takes less room, and may miss a state. */
  readonly fingerprints?: boolean;
}

const STATES = "states";
const DEFAULT_SECONDS = 30;

function requireFresh(directory: string): void {
  const shown = displayPath(directory);
  if (existsSync(directory) && !statSync(directory).isDirectory())
    throw new UsageError(`${shown} is a file; checkpoints need a folder of their own`);
  const names = existsSync(directory) ? readdirSync(directory) : [];
  if (names.includes(MANIFEST) && readManifest(directory).search)
    throw new UsageError(`${shown} already holds a checkpoint; resume it, or remove the folder`);
  if (!names.includes(MANIFEST) && names.some((name) => name !== LOCK && name !== DRAFT))
    throw new UsageError(`${shown} is not empty; checkpoints need a folder of their own`);
  try {
    mkdirSync(directory, { recursive: true });
  } catch (error) {
    throw new UsageError(`cannot make ${shown}: ${messageOf(error)}`);
  }
}

export class Folder {
  readonly fingerprints: boolean;
  /** The checkpoint to go on from, and the headers that its values have. */
  readonly saved: SavedSearch | null = null;
  readonly vocabulary?: Vocabulary;
  /** The user's folder. */
  private readonly kept?: string;
  private temporary?: ReturnType<typeof temporaryDirectory>;
  private readonly logs = new Set<LogFile>();
  private readonly subject: string;
  private readonly unlock?: () => void;
  private readonly interval: number;
  private current?: Vocabulary;
  private due = Infinity;

  /** `subject` is all that must be the same for a checkpoint to be resumed. */
  constructor(
    subject: unknown,
    private readonly options: DiskOptions & RunControl,
  ) {
    const { checkpoint, resume, checkpointSeconds = DEFAULT_SECONDS } = options;
    this.fingerprints = options.fingerprints ?? false;
    this.subject = digestOf([subject, this.fingerprints]);
    this.interval = checkpointSeconds * 1000;
    const named = resume ?? checkpoint;
    if (named === undefined) return;
    const directory = (this.kept = path.resolve(named));
    if (checkpoint !== undefined && path.resolve(checkpoint) !== directory)
      throw new UsageError("a resumed run keeps its checkpoints in the folder that it resumes");
    const open = (): Manifest | undefined =>
      resume === undefined ? void requireFresh(directory) : this.ownManifest(directory);
    // Once before the lock is put into a folder that may not be ours, and again now that nobody can change it.
    open();
    this.unlock = lock(directory);
    const manifest = open();
    this.saved = manifest?.search ?? null;
    this.vocabulary = manifest?.vocabulary;
  }

  /** Whether it has checkpoints. */
  get isKept(): boolean {
    return this.kept !== undefined;
  }

  get isDue(): boolean {
    return performance.now() >= this.due;
  }

  /** Call this before any file is used. */
  begin({ literals, shapes }: Vocabulary): void {
    if (!this.kept) return;
    this.current = { literals, shapes };
    this.due = performance.now() + this.interval;
    if (this.saved) return this.tell(`resumed with ${formatCount(this.saved.disk.size)} states`);
    writeManifest(this.kept, { subject: this.subject, vocabulary: this.current, search: null });
    this.removeStrays();
  }

  /** A file that is part of each checkpoint. */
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

  /** Removes what an earlier run wrote beside or after its checkpoint. */
  removeStrays(): void {
    const own = new Set(Array.from(this.logs, ({ file }) => file));
    const { states } = this;
    onDisk(states, () => {
      for (const name of readdirSync(states))
        if (!own.has(path.join(states, name))) rmSync(path.join(states, name), { recursive: true });
    });
  }

  /** The files must be saved by now. */
  save(search: SavedSearch): void {
    const { kept, subject, current: vocabulary } = this;
    if (!kept || !vocabulary) return;
    syncFolder(this.states);
    writeManifest(kept, { subject, vocabulary, search });
    this.due = performance.now() + this.interval;
    this.tell(`checkpoint saved with ${formatCount(search.disk.size)} states`);
  }

  /** With a verdict, the checkpoint has done its work. */
  close(hasVerdict: boolean): void {
    for (const log of this.logs) log.close();
    this.temporary?.remove();
    if (this.kept && hasVerdict)
      for (const name of [MANIFEST, DRAFT, STATES])
        rmSync(path.join(this.kept, name), { recursive: true, force: true });
    this.unlock?.();
  }

  private tell(text: string): void {
    this.options.progress?.(text);
  }

  private ownManifest(directory: string): Manifest {
    const manifest = readManifest(directory);
    if (manifest.subject === this.subject) return manifest;
    throw new UsageError(
      `the checkpoint in ${displayPath(directory)} is of another model, instance, set of ` +
        "properties, or choice of --symmetry or --fingerprints",
    );
  }

  private get states(): string {
    const { kept } = this;
    if (!kept) return (this.temporary ??= onDisk(tmpdir(), temporaryDirectory)).directory;
    const states = path.join(kept, STATES);
    if (this.logs.size === 0) onDisk(states, () => mkdirSync(states, { recursive: true }));
    return states;
  }

  private open(name: string, isKept: boolean): LogFile {
    const log = new LogFile(path.join(this.states, name), isKept);
    this.logs.add(log);
    return log;
  }
}
