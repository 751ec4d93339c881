/** The interface of a tool, such as TLC, whose state graph is cross-checked against the plain run's. */
import type { ModelIR } from "../compiler/ir/model.js";
import type { Comparison, GraphSink } from "../graph/compare/difference.js";
import type { StateGraph } from "../graph/graph.js";
import type { Instance } from "../graph/instance.js";
import type { Trace } from "../graph/trace.js";
import type { RunControl } from "../support/control.js";
import { NoVerdictError } from "../support/errors.js";
import type { LoadedModel } from "./plain/reference.js";

export interface SourceOptions {
  /** A TLA+ module or an Isabelle theory to use in place of a fresh one. */
  readonly spec?: string;
  /** For a source that samples. */
  readonly seed?: number;
  readonly tlcJar?: string;
  readonly isabelle?: string;
}

/** What a source may ask of the command that runs it. */
export interface SourceHost {
  readonly model: LoadedModel;
  readonly options: SourceOptions;
  ir(instance?: Instance): Promise<ModelIR>;
  /** Looks for a tool once in a command, and notes its version. */
  tool<T extends { readonly version: string }>(
    name: string,
    find: (control: RunControl) => Promise<T>,
  ): Promise<T>;
}

/** A further property that a source checks, besides the equality of the graphs. */
export interface SourceClaim {
  readonly name: string;
  readonly holds: boolean;
  readonly detail: string;
  /** If it fails, a run that shows that. */
  readonly trace: Trace | null;
}

/** Gives `sink` the whole graph of an instance, or throws. It may return a function that checks its claims. */
export type Feed = (
  job: { readonly instance: Instance; readonly reference: StateGraph; readonly sink: GraphSink },
  control: RunControl,
) => Promise<((comparison: Comparison) => Promise<readonly SourceClaim[]>) | void>;

export interface GraphSource {
  /** Does what the instances share, such as starting a tool, and lets `use` read their graphs. */
  open(
    host: SourceHost,
    instances: readonly Instance[],
    use: (feed: Feed) => Promise<void>,
    control: RunControl,
  ): Promise<void>;
}

/** The composition root adds the names of its special sources to these. */
export interface SourceNames {
  tlc: true;
  isabelle: true;
  fast: true;
}

/** A source under its name. It is loaded on first use, so that `explore` starts quickly. */
export interface NamedSource {
  readonly name: keyof SourceNames;
  load(): Promise<GraphSource>;
}

/** A source for some models only. `check` runs it wherever it applies, up to a size. */
export interface SpecialSource extends NamedSource {
  applies(model: LoadedModel, instance: Instance): Promise<boolean>;
  readonly mostStates: number;
}

/** A source found that it differs from the model before it could produce a graph. */
export class UnfaithfulError extends NoVerdictError {
  constructor(
    /** The name of the statement that fails. */
    readonly claim: string,
    message: string,
  ) {
    super(message);
  }
}
