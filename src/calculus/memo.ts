/** Memoises a function. Its arguments are interned, so identity is equality. */
export function memoised<K, V extends object | null>(work: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = work(key)));
    return value;
  };
}
