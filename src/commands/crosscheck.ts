import { compareGraphs } from "../graph/compare/compare.js";
import { buildGraph } from "../search/plain/explore.js";
import type { Instance } from "../graph/instance.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import { comparisonToJson, traceToJson } from "../report/findings.js";
import type { Findings, Report } from "../report/result.js";
import type { RunControl } from "../support/control.js";
import { UsageError } from "../support/errors.js";
import { crosscheckInIsabelle } from "./crosscheck-isabelle.js";
import { type ModelFile, requireChoice, requireCount, type RunOptions } from "../checks/options.js";
import { runSession, type Session } from "../checks/session.js";
import { viewIsTrusted } from "../checks/view.js";

export const RIVALS = ["tlc", "isabelle", "calculus", "fast"] as const;

export interface CrosscheckOptions extends RunOptions {
  /** By default, TLC. */
  readonly against?: (typeof RIVALS)[number];
  /** A TLA+ module or an Isabelle theory to use in place of a fresh one. */
  readonly spec?: string;
  /** For the random orders in which the calculus is evaluated. */
  readonly seed?: number;
}

async function againstTlc(
  session: Session,
  instance: Instance,
  { spec }: CrosscheckOptions,
  control: RunControl,
): Promise<Findings> {
  const ir = await session.ir(instance);
  const { streamTlcGraph } = await import("../tools/tlc/graph.js");
  const tlc = await session.tlc();
  const graph = await buildGraph(session.model, instance, control);
  const comparison = await compareGraphs(
    graph,
    (sink) => streamTlcGraph(ir, instance, { tlc, spec }, sink, control),
    control,
  );
  return comparisonToJson(session.model, instance, "tlc", comparison);
}

async function againstFast(
  session: Session,
  instance: Instance,
  { spec }: CrosscheckOptions,
  control: RunControl,
): Promise<Findings> {
  if (spec !== undefined) throw new UsageError("the fast engine takes no --spec");
  const { model } = session;
  const ir = await session.ir(instance);
  const { streamFastGraph } = await import("../search/fast/graph.js");
  const comparison = await compareGraphs(
    await buildGraph(model, instance, control),
    (sink) => streamFastGraph(ir, instance, { model }, sink, control),
    control,
  );
  return comparisonToJson(model, instance, "fast", comparison);
}

async function againstCalculus(
  { model }: Session,
  instance: Instance,
  { spec, seed }: CrosscheckOptions,
  control: RunControl,
): Promise<Findings> {
  const { calculusApplies, crosscheckCalculus } = await import("../calculus/crosscheck.js");
  const obstacle = spec === undefined ? calculusApplies(model, instance) : "it takes no --spec";
  if (obstacle !== null) throw new UsageError(`cannot check against the calculus: ${obstacle}`);
  const { comparison, claims } = await crosscheckCalculus(model, instance, { seed }, control);
  return {
    ...comparisonToJson(model, instance, "calculus", comparison),
    claims: claims.map(({ name, holds, detail, trace }) => ({
      name,
      holds,
      detail,
      witnesses: trace ? [traceToJson(model, instance, trace)] : [],
    })),
  };
}

export async function crosscheckInstance(
  session: Session,
  instance: Instance,
  options: CrosscheckOptions,
): Promise<void> {
  const tool = options.against ?? "tlc";
  if (tool === "isabelle") return crosscheckInIsabelle(session, [instance], options.spec);
  const compare = { tlc: againstTlc, calculus: againstCalculus, fast: againstFast }[tool];
  await session.attempt({ kind: "crosscheck", tool, instance }, (control) =>
    compare(session, instance, options, control),
  );
}

export function runCrosscheck(file: ModelFile, options: CrosscheckOptions): Promise<Report> {
  return runSession("crosscheck", file, options, async (session) => {
    requireChoice("tool", options.against ?? "tlc", RIVALS);
    requireCount("the seed", options.seed, 0);
    const instance = resolveInstance(session.model, options);
    if (await viewIsTrusted(session, instance))
      await crosscheckInstance(session, instance, options);
  });
}
