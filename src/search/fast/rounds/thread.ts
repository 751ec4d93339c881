/**
 * The entry point of a worker thread. It sleeps on the control block, and joins each round that is
 * still open.
 */
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { Heap, type SharedHeap } from "../heap.js";
import { type Generated, Linked } from "../link.js";
import { Worker } from "./worker.js";
import { type RoundInput, type ControlBlock, SIGNAL } from "./control-block.js";

/** A thread's first message. Each later one is a `RoundInput`. */
export interface ThreadSetup {
  readonly generated: Generated;
  readonly heap: SharedHeap;
  readonly control: ControlBlock;
  readonly input: RoundInput;
}

const port = parentPort as MessagePort;

function serve({ generated, heap, control, input }: ThreadSetup): never {
  const { signals } = control;
  const linked = new Linked(generated, new Heap(heap));
  const worker = new Worker(linked, control, heap.thread, input);

  for (let phase = 0; ;) {
    Atomics.wait(signals, SIGNAL.phase, phase);
    Atomics.add(signals, SIGNAL.busy, 1);
    try {
      // Read once this thread counts as busy, since no round ends while one is.
      const last = phase;
      phase = Atomics.load(signals, SIGNAL.phase);
      // A wake-up may come after this thread has done its part, whose buffers a second part would
      // overwrite.
      if (phase % 2 === 0 || phase === last) continue;
      for (let post; (post = receiveMessageOnPort(port));) worker.adopt(post.message as RoundInput);
      worker.work();
    } finally {
      Atomics.sub(signals, SIGNAL.busy, 1);
      Atomics.notify(signals, SIGNAL.busy);
    }
  }
}

port.once("message", serve);
