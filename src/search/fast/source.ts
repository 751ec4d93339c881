/** The fast engine as a `GraphSource`, for cross-checks. */
import { UsageError } from "../../support/errors.js";
import type { GraphSource } from "../source.js";
import { streamFastGraph } from "./graph.js";

export const source: GraphSource = {
  async open(host, instances, use) {
    if (host.options.spec !== undefined) throw new UsageError("the fast engine takes no --spec");
    for (const instance of instances) await host.ir(instance);
    const ir = await host.ir();
    await use(({ instance, sink }, control) => streamFastGraph(ir, instance, host, sink, control));
  },
};
