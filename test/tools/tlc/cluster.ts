/**
 * Runs a server and its workers, and prints what became of each. distributed.slow.test.ts starts
 * this in a network namespace of its own, where loopback is the only network.
 */
import { compileModel } from "../../helpers/compile.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { runTlc } from "../../../src/tools/tlc/run.js";
import { runTlcWorker } from "../../../src/tools/tlc/worker.js";

/** The server goes on finding states, which its checkpoint must not count as searched. */
const AFTER_CHECKPOINT_MS = 1000;

const { tlc, file, choice, workers, killOne, checkpoint } = JSON.parse(process.argv[2]);
const instance = resolveInstance(loadModel(file), choice);
const ir = compileModel(file);

async function run(options, stopsAt = () => false) {
  const stops = Array.from({ length: workers }, () => new AbortController());
  const ends = stops.map(({ signal }) =>
    runTlcWorker("127.0.0.1", { tlc }, { signal, workers: 1 }).then(
      () => "released",
      (error) => error.message,
    ),
  );
  const server = new AbortController();
  const seen = { killedAt: null, resumed: false };
  function progress(text) {
    if (stopsAt(text)) setTimeout(() => server.abort(), AFTER_CHECKPOINT_MS).unref();
    seen.resumed ||= text.includes("resumed with");
    const states = Number(/([\d,]+) states.* 2 worker threads/.exec(text)?.[1].replaceAll(",", ""));
    if (!killOne || seen.killedAt !== null || !(states > 1)) return;
    seen.killedAt = states;
    stops[0].abort();
  }
  try {
    const control = { progress, signal: server.signal };
    const result = await runTlc(ir, instance, { tlc, distributed: true, ...options }, control);
    return { result, ...seen, ends: await Promise.all(ends) };
  } catch (error) {
    return { error: error.message };
  } finally {
    for (const stop of stops) stop.abort();
    await Promise.all(ends);
  }
}

if (checkpoint) {
  let working = false;
  await run({ checkpoint, checkpointSeconds: 1 }, (text) => {
    working ||= /\d,\d+ states/.test(text);
    return working && text.includes("checkpoint saved");
  });
}
console.log(JSON.stringify(await run({ resume: checkpoint })));
