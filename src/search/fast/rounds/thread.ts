/** A worker thread's entry point. It waits on the control block, and joins each open round. */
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
      // Read the phase only after incrementing `busy`, since no round ends while a thread is busy.
      const last = phase;
      phase = Atomics.load(signals, SIGNAL.phase);
      // Skip a round that this thread has already worked on, or it would overwrite its buffers.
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
