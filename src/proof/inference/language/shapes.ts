/** A type whose integers, strings and literals are told apart by their sorts. */
import type { Type } from "../../../compiler/ir/types.js";
import { layoutOf } from "../../symbolic/layout.js";

/** Values that the model compares with each other, or puts in each other's place. */
export class Sort {
  private parent: Sort = this;

  get root(): Sort {
    while (this.parent.parent !== this.parent) this.parent = this.parent.parent;
    return this.parent;
  }

  join(other: Sort): void {
    other.root.parent = this.root;
  }
}

export interface Shape {
  readonly type: Type;
  readonly sort?: Sort;
  /** By `partKey` for what has a layout, and otherwise by the three keys below. */
  readonly parts: ReadonlyMap<string, Shape>;
}

/** An element of a set or an array; a key of a map or a position in an array; a map's value. */
export const [ELEMENT, KEY, VALUE] = ["element", "key", "value"];

export const partKey = (tag: string, name: string): string => JSON.stringify([tag, name]);
export const CONTENT = partKey("", "");

export const isScalar = ({ kind }: Type): boolean => ["int", "string", "enum"].includes(kind);

function componentsOf(type: Type): [string, Type][] {
  if (type.kind === "set") return [[ELEMENT, type.of]];
  if (type.kind === "seq")
    return [
      [ELEMENT, type.of],
      [KEY, { kind: "int" }],
    ];
  if (type.kind === "map")
    return [
      [KEY, type.key],
      [VALUE, type.value],
    ];
  return [...layoutOf(type)].flatMap(([tag, row]) =>
    row.map((part): [string, Type] => [partKey(tag, part.name), part.type]),
  );
}

export function freshShape(type: Type): Shape {
  const parts = new Map(componentsOf(type).map(([key, part]) => [key, freshShape(part)]));
  return { type, parts, sort: isScalar(type) ? new Sort() : undefined };
}

export const partOf = (shape: Shape, key: string): Shape => shape.parts.get(key) as Shape;

/** What a loop over a set, an array or a map's keys takes. */
export const memberOf = (shape: Shape): Shape =>
  partOf(shape, shape.type.kind === "map" ? KEY : ELEMENT);

export function unify(a: Shape | undefined, b: Shape | undefined): void {
  if (!a || !b || a === b) return;
  if (a.sort && b.sort) a.sort.join(b.sort);
  for (const [key, part] of a.parts) unify(part, b.parts.get(key));
}

/** Whether a value of one shape can stand where the other does. Positions in arrays do not count. */
export function fits(a: Shape, b: Shape): boolean {
  if (a.type.kind !== b.type.kind || ("name" in a.type && a.type !== b.type)) return false;
  if (a.sort?.root !== b.sort?.root || a.parts.size !== b.parts.size) return false;
  return [...a.parts].every(
    ([key, part]) => (a.type.kind === "seq" && key === KEY) || fits(part, partOf(b, key)),
  );
}

export function sortsIn({ sort, parts }: Shape): Sort[] {
  return sort ? [sort.root] : [...parts.values()].flatMap(sortsIn);
}
