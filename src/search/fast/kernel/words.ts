/** Linear memory as an array of 32-bit words. Every offset in a kernel counts words. */
const WORD_BITS: usize = 2;

export function addressOf(at: i32): usize {
  return (at as usize) << WORD_BITS;
}

export function word(at: i32): i32 {
  return load<i32>(addressOf(at));
}

export function setWord(at: i32, value: i32): void {
  store<i32>(addressOf(at), value);
}

/** An atomic load. The writer's earlier stores are visible after it. */
export function sharedWord(at: i32): i32 {
  return atomic.load<i32>(addressOf(at));
}

/** Compare-and-swap from 0. Gives the former value. */
export function claimWord(at: i32, value: i32): i32 {
  return atomic.cmpxchg<i32>(addressOf(at), 0, value);
}

export function sameWords(a: i32, b: i32, count: i32): bool {
  let from = addressOf(a);
  let other = addressOf(b);
  for (let left = count; left > 1; left -= 2, from += 8, other += 8)
    if (load<u64>(from) !== load<u64>(other)) return false;
  return (count & 1) === 0 || load<i32>(from) === load<i32>(other);
}

/** Faster than `memory.copy` for short rows. The two ranges must not overlap. */
export function copyWords(from: i32, to: i32, count: i32): void {
  let source = addressOf(from);
  let target = addressOf(to);
  for (let left = count; left > 1; left -= 2, source += 8, target += 8)
    store<u64>(target, load<u64>(source));
  if (count & 1) store<i32>(target, load<i32>(source));
}

export function clearWords(at: i32, count: i32): void {
  memory.fill(addressOf(at), 0, addressOf(count));
}
