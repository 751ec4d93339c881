import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { withIsabelleGraphs } from "../../../src/tools/isabelle/graph.js";
import { proveTheories } from "../../../src/tools/isabelle/prove.js";

export const proveModel = async (ir, options, control?) =>
  proveTheories(compileIsabelle(ir), options, control);

/** Gives `sink` the whole graph of one instance, or throws. */
export const streamIsabelleGraph = (ir, instance, options, sink, control?) =>
  withIsabelleGraphs([{ ir, instance }], options, (read) => read(0, sink), control);
