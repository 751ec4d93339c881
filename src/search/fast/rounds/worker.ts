/** A worker thread: it takes part in each round that it comes in time for. */
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { Heap, type SharedHeap } from "../heap.js";
import { type Generated, Linked } from "../link.js";
import { Scout } from "./scout.js";
import { type Setting, type Sheet, SIGNAL } from "./sheet.js";

/** A worker's first message. Each of the others is a setting. */
export interface Assignment {
  readonly generated: Generated;
  readonly heap: SharedHeap;
  readonly sheet: Sheet;
  readonly setting: Setting;
}

const port = parentPort as MessagePort;

function serve({ generated, heap, sheet, setting: first }: Assignment): never {
  const { signals } = sheet;
  const linked = new Linked(generated, new Heap(heap));
  const scout = new Scout(linked, sheet, heap.thread, first);
  let { sweeps } = first;

  function catchUp(): void {
    for (let post; (post = receiveMessageOnPort(port));) {
      const setting = post.message as Setting;
      if (setting.sweeps !== sweeps) linked.forget();
      ({ sweeps } = setting);
      scout.adopt(setting);
    }
  }

  for (let phase = 0; ;) {
    Atomics.wait(signals, SIGNAL.phase, phase);
    Atomics.add(signals, SIGNAL.busy, 1);
    try {
      // Read once this thread counts as busy, since no round ends while one is.
      const last = phase;
      phase = Atomics.load(signals, SIGNAL.phase);
      // The call to a round may come after this thread has done its part. A second would overwrite that.
      if (phase % 2 === 0 || phase === last) continue;
      catchUp();
      scout.work();
    } finally {
      Atomics.sub(signals, SIGNAL.busy, 1);
      Atomics.notify(signals, SIGNAL.busy);
    }
  }
}

port.once("message", serve);
