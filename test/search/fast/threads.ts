import type { WorkerOptions } from "node:worker_threads";

type Threads = typeof import("node:worker_threads");

/** `worker_threads`, but a worker runs the TypeScript source of the file that it is given. */
export function fromSource(real: Threads, started: { count: number } = { count: 0 }) {
  class Worker extends real.Worker {
    constructor(file: URL, options: WorkerOptions) {
      const source = JSON.stringify(file.href.replace(/\.js$/, ".ts"));
      const code = `import("tsx/esm/api").then((tsx) => (tsx.register(), import(${source})))`;
      super(code, { ...options, eval: true });
      started.count++;
    }
  }
  return { ...real, Worker };
}
