/** The visited set of the calculus's search. It interns configurations as integer vectors. */
import type { SetOf } from "../runtime/collections.js";
import { idOf, valueOf } from "../runtime/intern.js";
import { TupleTable, withRoom } from "../runtime/tuple-table.js";
import { type Configuration, type Network, parallel, restrict } from "./syntax.js";

/** The tag of a restriction. Term ids are ≥ 0, and a parallel composition of k parts has tag −k. */
const RESTRICTION = -1;

/** Two configurations are the same here only if they are syntactically equal. */
export class ConfigurationStore {
  private readonly table = new TupleTable();
  private key: Int32Array = new Int32Array(64);
  private length = 0;

  get size(): number {
    return this.table.size;
  }

  /** Returns the configuration's index. A new configuration gets the next free index. */
  add({ live, budget, ti, network }: Configuration): number {
    this.length = 0;
    for (const part of [live, budget, ti]) this.push(idOf(part));
    this.write(network);
    return this.table.add(this.key, 0, this.length);
  }

  get(index: number): Configuration {
    const { parts, starts } = this.table;
    let place = starts[index];
    const value = <T>(): T => valueOf(parts[place++]) as T;
    const read = (): Network => {
      if (parts[place] >= 0) return value();
      const mark = parts[place++];
      if (mark === RESTRICTION) return restrict(value<SetOf<string>>(), read());
      const inside: Network[] = [];
      while (inside.length < -mark) inside.push(read());
      return parallel(inside);
    };
    return { live: value(), budget: value(), ti: value(), network: read() };
  }

  private write(network: Network): void {
    if (network.kind === "par") {
      this.push(-network.parts.length);
      for (const part of network.parts) this.write(part);
    } else if (network.kind === "res") {
      this.push(RESTRICTION);
      this.push(idOf(network.names));
      this.write(network.body);
    } else this.push(idOf(network));
  }

  private push(id: number): void {
    this.key = withRoom(this.key, this.length + 1);
    this.key[this.length++] = id;
  }
}
