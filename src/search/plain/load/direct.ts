/**
 * The direct form of a generator is a copy with a call for each `yield`, which V8 runs much faster.
 * Only the search of a whole graph takes it. A counterexample is replayed on the generator itself.
 */
import { ValueError } from "../../../runtime/intern.js";

export const MAX_YIELDS = 1 << 22;

export const tooManyYields = (): ValueError =>
  new ValueError(`it yields more than ${MAX_YIELDS} states at once`);

const directForms = new WeakMap<object, object>();
const outlet = { take: (_: never): void => undefined, room: 0 };

export function paired(generator: object, direct: object): object {
  directForms.set(generator, direct);
  return generator;
}

export function pairedMembers(
  owner: Record<string, object>,
  forms: Record<string, object>,
): object {
  for (const [name, direct] of Object.entries(forms)) paired(owner[name], direct);
  return owner;
}

/** It takes the same arguments, and gives nothing. */
export const directFormOf = <F extends object>(generator: F): F | undefined =>
  directForms.get(generator) as F | undefined;

/** Says where the steps of the next direct form go. */
export function directTo(take: (step: never) => void): void {
  outlet.take = take;
  outlet.room = MAX_YIELDS;
}

/** Stands for `yield`. */
export function handOver(step: never): void {
  if (outlet.room-- === 0) throw tooManyYields();
  outlet.take(step);
}

/** From this frame of a stack outwards, the model only waits for its step to be taken. */
export const isHandOver = (frame: string): boolean =>
  frame.split(" ")[0].split(".").at(-1) === handOver.name;
