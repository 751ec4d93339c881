import { allMaps, defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
  /** The keys are 1 to `keys`. */
  readonly keys: number;
  /** The values are 1 to `values`. */
  readonly values: number;
}

interface Entry {
  readonly node: number;
  readonly key: number;
  readonly value: number;
}

interface Lease {
  readonly node: number;
  readonly key: number;
}

interface State {
  readonly table: SetOf<Entry>;
  readonly owners: SetOf<Lease>;
  readonly transfers: SetOf<Entry>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function allKeys(params: Params): SetOf<number> {
  return range(1, params.keys);
}

function* init(params: Params): Steps<State> {
  for (const home of allMaps(allKeys(params), nodes(params)))
    yield {
      table: setOf(),
      owners: allKeys(params).map((key) => ({ node: home.get(key), key })),
      transfers: setOf(),
    };
}

function* Reshard(s: State, params: Params): Steps<State> {
  for (const entry of s.table)
    for (const node of nodes(params))
      yield {
        table: s.table.without(entry),
        owners: s.owners.without({ node: entry.node, key: entry.key }),
        transfers: s.transfers.with({ ...entry, node }),
      };
}

function* Receive(s: State): Steps<State> {
  for (const entry of s.transfers)
    yield {
      table: s.table.with(entry),
      owners: s.owners.with({ node: entry.node, key: entry.key }),
      transfers: s.transfers.without(entry),
    };
}

function* Put(s: State, params: Params): Steps<State> {
  for (const { node, key } of s.owners)
    for (const value of range(1, params.values))
      yield {
        ...s,
        table: s.table
          .filter((old) => old.node !== node || old.key !== key)
          .with({ node, key, value }),
      };
}

function NoLostKeys(s: State, params: Params): boolean {
  return (
    !s.transfers.isEmpty() ||
    allKeys(params).every((key) => s.owners.some((lease) => lease.key === key))
  );
}

/** A store whose keys move between nodes, and are never lost. */
export default defineModel<State, Params>({
  name: "ShardedStore",
  parameters: { n: 2, keys: 2, values: 2 },
  assumptions: { sizes: ({ n, keys, values }) => n >= 1 && keys >= 1 && values >= 1 },
  init,
  rules: { Reshard, Receive, Put },
  properties: { NoLostKeys },
});
