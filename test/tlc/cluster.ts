/**
 * Runs a server and its workers, and prints what became of each. distributed.slow.test.ts starts
 * this in a network namespace of its own, where loopback is the only network.
 */
import { compileModel } from "../../src/frontend/compile.js";
import { resolveInstance } from "../../src/load/instances.js";
import { loadModel } from "../../src/load/model.js";
import { runTlc } from "../../src/tools/tlc/run.js";
import { runTlcWorker } from "../../src/tools/tlc/worker.js";

const { tlc, file, choice, workers, killOne } = JSON.parse(process.argv[2]);
const instance = resolveInstance(loadModel(file), choice);
const ir = compileModel(file);

const stops = Array.from({ length: workers }, () => new AbortController());
const ends = stops.map(({ signal }) =>
  runTlcWorker("127.0.0.1", { tlc }, { signal, workers: 1 }).then(
    () => "released",
    (error) => error.message,
  ),
);

let killedAt = null;
function progress(text) {
  const states = Number(/([\d,]+) states.* 2 worker threads/.exec(text)?.[1].replaceAll(",", ""));
  if (!killOne || killedAt !== null || !(states > 1)) return;
  killedAt = states;
  stops[0].abort();
}

try {
  const result = await runTlc(ir, instance, { tlc, distributed: true }, { progress });
  console.log(JSON.stringify({ result, killedAt, ends: await Promise.all(ends) }));
} finally {
  for (const stop of stops) stop.abort();
}
