/** One command's work on one model. Tools and the compiler are loaded only when asked for. */
import { requireConforming } from "../compiler/analysis/conform.js";
import type { ModelIR } from "../compiler/ir/model.js";
import type { Instance } from "../graph/instance.js";
import { buildReport, statusOf } from "../report/build.js";
import type { Check, Findings, Report } from "../report/result.js";
import { checkTitle } from "../report/wording.js";
import { type LoadedModel, loadModel } from "../search/plain/load/model.js";
import { type RunControl, throwIfStopped } from "../support/control.js";
import { MissingToolError, NoVerdictError } from "../support/errors.js";
import { VERSION } from "../support/version.js";
import type { Isabelle } from "../tools/isabelle/run.js";
import type { Tlc } from "../tools/tlc/find.js";
import { controlOf, type ModelFile, pathOf, type RunOptions } from "./options.js";
import { vetModel } from "./vet.js";

export interface Task extends Pick<Check, "kind" | "tool"> {
  readonly instance: Instance | null;
}

export class Session {
  readonly tools: Record<string, string> = { stdform: VERSION, node: process.versions.node };
  readonly instances: Instance[] = [];
  readonly checks: Check[] = [];
  readonly warnings: string[] = [];
  readonly notes: string[] = [];
  /** The tools that may be absent without taking the verdict away. */
  readonly optional = new Set<string>();
  private compiled?: Promise<ModelIR>;
  private foundTlc?: Promise<Tlc>;
  private foundIsabelle?: Promise<Isabelle>;

  constructor(
    readonly model: LoadedModel,
    readonly options: RunOptions,
    private readonly control: RunControl,
  ) {}

  /** The IR, after making sure that the instance's parameters have its types. */
  async ir(instance?: Instance): Promise<ModelIR> {
    this.compiled ??= import("../compiler/frontend/compile.js").then(({ compileModel }) => {
      this.control.progress?.("compiling the model");
      return compileModel(this.model.file);
    });
    const ir = await this.compiled;
    if (instance) requireConforming(ir, instance);
    return ir;
  }

  async tlc(): Promise<Tlc> {
    const { findTlc } = await import("../tools/tlc/find.js");
    const tlc = await (this.foundTlc ??= findTlc({ jar: this.options.tlcJar }, this.control));
    this.tools.tlc = tlc.version;
    return tlc;
  }

  async isabelle(): Promise<Isabelle> {
    const { findIsabelle } = await import("../tools/isabelle/find.js");
    this.foundIsabelle ??= findIsabelle({ path: this.options.isabelle }, this.control);
    const isabelle = await this.foundIsabelle;
    this.tools.isabelle = isabelle.version;
    return isabelle;
  }

  controlFor(title: string): RunControl {
    const { control } = this;
    const progress = (message: string): void =>
      control.progress?.(`${title}: ${message.replace(/^(TLC|Isabelle|calculus): /, "")}`);
    return { ...control, progress };
  }

  record(task: Task, outcome: Omit<Check, keyof Task>): Check {
    const { instance } = task;
    if (instance && !this.instances.some(({ label }) => label === instance.label))
      this.instances.push(instance);
    const check = { ...task, instance: instance?.label ?? null, ...outcome };
    this.checks.push(check);
    return check;
  }

  /** Runs and records a check. A wrong model or option is no outcome of it, and is thrown. */
  async attempt(task: Task, work: (control: RunControl) => Promise<Findings>): Promise<Check> {
    const title = checkTitle({ ...task, instance: task.instance?.label ?? null });
    const control = this.controlFor(title);
    try {
      throwIfStopped(this.control);
      control.progress?.("starting");
      const findings = await work(control);
      return this.record(task, { ...statusOf(findings), ...findings });
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      const excused = error instanceof MissingToolError && this.optional.has(task.tool);
      const status = excused ? "not-run" : "no-verdict";
      return this.record(task, { status, reason: error.message });
    }
  }

  /** Replaces the last check by a stricter reading of it. */
  amend(changes: Pick<Check, "status" | "reason">): void {
    this.checks.push({ ...(this.checks.pop() as Check), ...changes });
  }
}

/** Loads a model, lets `work` make its checks, and reports on them. */
export async function runSession(
  command: string,
  file: ModelFile,
  options: RunOptions,
  work: (session: Session) => Promise<unknown>,
): Promise<Report> {
  const { control, finish } = controlOf(options);
  try {
    const model = loadModel(pathOf(file));
    const session = new Session(model, options, control);
    await vetModel(session, command);
    await work(session);
    return buildReport(command, model, session);
  } finally {
    finish();
  }
}
