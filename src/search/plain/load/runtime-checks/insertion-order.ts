/**
 * Detects a dependence on the order of a `Set` or `Map`, whose keys a state keeps sorted. The
 * compiler shows that a model in the subset cannot observe the order. Any other model runs as in
 * Node if no order was lost, or if its code enumerated no such collection. Local ones count too,
 * since a copy inherits the order of its source.
 */
import { insertionOrder, isPlainNative, unwatched } from "../../../../runtime/native.js";

/** Enough to reach the model's code from within the library or a built-in function. */
const FRAMES = 20;

function currentStack(): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES;
  const error = new Error();
  Error.stackTraceLimit = limit;
  return error;
}

/** Calls `note` of each monitor until it gives true, without keeping the monitor's model alive. */
function subscribe(monitor: WeakRef<InsertionOrder>): void {
  const listener = (): void => {
    if (monitor.deref()?.note() ?? true) insertionOrder.listeners.delete(listener);
  };
  insertionOrder.listeners.add(listener);
}

export class InsertionOrder {
  private readonly lossesBefore = insertionOrder.losses;
  private enumeration: Error | null = null;
  private isOwn: (stack: Error) => boolean = () => true;

  /** Starts to watch. `isOwn` tells whether the model's code is on a stack. */
  watch(isOwn: (stack: Error) => boolean): void {
    this.isOwn = isOwn;
    subscribe(new WeakRef(this));
  }

  /** Records the enumeration that is under way, if it is the model's. */
  note(): boolean {
    const stack = currentStack();
    if (this.isOwn(stack)) this.enumeration = stack;
    return this.enumeration !== null;
  }

  /** The first enumeration, if its order or that of a later one may differ from Node's. */
  conflict(): Error | null {
    return insertionOrder.losses > this.lossesBefore ? this.enumeration : null;
  }
}

/** The hook for an operand whose order does not matter. */
export const inAnyOrder = (value: unknown): unknown =>
  isPlainNative(value) ? unwatched(value) : value;
