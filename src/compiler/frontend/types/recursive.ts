/** Reads recursive types by tying the knot: a back reference gets a placeholder, filled later. */
import type { ts } from "ts-morph";
import { declaredIn, typeGroups } from "../../ir/cycles.js";
import {
  componentTypes,
  type DeclaredType,
  type Field,
  isDeclared,
  leastDepth,
  type Type,
  typesWithin,
} from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import { spanOf } from "../source/syntax.js";
import {
  fieldNamed,
  haveSameParts,
  isStructure,
  REFUSED,
  representationOf,
  sameNames,
} from "./basic.js";
import type { TypeTable } from "./table.js";

/** Whether two types unfold to the same infinite tree, decided coinductively. */
function bisimilar(a: Type, b: Type, assumed: [Type, Type][] = []): boolean {
  if (a === b || assumed.some(([x, y]) => x === a && y === b)) return true;
  if (a.kind !== b.kind || representationOf(a) !== representationOf(b)) return false;
  if (isStructure(a)) assumed.push([a, b]);
  const fields = (left: readonly Field[], right: readonly Field[] | undefined): boolean =>
    !!right &&
    sameNames(left, right) &&
    left.every(({ name, type }) =>
      bisimilar(type, (fieldNamed(right, name) as Field).type, assumed),
    );
  if (a.kind === "record" && b.kind === "record") return fields(a.fields, b.fields);
  if (a.kind === "union" && b.kind === "union")
    return (
      a.discriminant === b.discriminant &&
      a.variants.length === b.variants.length &&
      a.variants.every((one) =>
        fields(one.fields, b.variants.find(({ tag }) => tag === one.tag)?.fields),
      )
    );
  return haveSameParts(a, b, (x, y) => bisimilar(x, y, assumed));
}

function requireDatatypes(group: readonly DeclaredType[], at: ts.Node): void {
  const isUnordered = (type: Type): boolean =>
    !isDeclared(type) &&
    (type.kind === "set" || type.kind === "map"
      ? declaredIn(type).some((part) => group.includes(part))
      : componentTypes(type).some(isUnordered));
  if (group.flatMap(componentTypes).some(isUnordered))
    refuse(
      at,
      "recursive-type",
      "this type contains itself within a set, a bag or a map, which Isabelle's types cannot",
      "Keep those parts in an array, or in an array of [key, value] pairs.",
    );
  if (group.some((type) => leastDepth(type) === Infinity))
    refuse(
      at,
      "recursive-type",
      "every value of this type would be endless",
      "Let some field be null, or add a variant with no such field.",
    );
}

export class RecursiveTypes {
  /** The types being read, each with its placeholder once it has referred to itself. */
  private readonly open = new Map<string, DeclaredType | null>();
  private readonly tied = new Map<string, Type>();
  /** The keys in `tied` whose types hold a placeholder. `waiting` runs once all are filled. */
  private tentative: string[] = [];
  private waiting: (() => void)[] = [];
  private readonly recursive: DeclaredType[] = [];

  constructor(private readonly table: TypeTable) {}

  isUnfinished(type: Type): boolean {
    const placeholders = [...this.open.values()].filter((placeholder) => placeholder !== null);
    return (
      placeholders.length > 0 &&
      typesWithin(type).some((part) => placeholders.includes(part as DeclaredType))
    );
  }

  /** Runs `work` once `type` is complete, unless it turns out to duplicate another type. */
  whenFinished(type: Type, work: () => void): void {
    if (this.isUnfinished(type)) this.waiting.push(work);
    else work();
  }

  /** The record or union that `build` reads. `key` identifies it, to detect a back reference. */
  read(key: string, at: ts.Node, build: () => Type): Type {
    const known = this.tied.get(key) ?? this.open.get(key);
    if (known) return known;
    if (this.open.has(key)) {
      const empty = { kind: "record", name: "", span: spanOf(at), fields: [] } as const;
      const placeholder: DeclaredType = { ...empty, recursive: true };
      this.open.set(key, placeholder);
      return placeholder;
    }
    this.open.set(key, null);
    try {
      const type = build();
      const placeholder = this.open.get(key);
      this.open.delete(key);
      return placeholder ? this.tie(key, placeholder, type, at) : type;
    } finally {
      this.open.delete(key);
      if (![...this.open.values()].some(Boolean)) this.forgetTentative();
    }
  }

  private tie(key: string, placeholder: DeclaredType, type: Type, at: ts.Node): Type {
    if (type === REFUSED) return type;
    if (!isStructure(type))
      refuse(
        at,
        "recursive-type",
        "a type can contain itself only as a record, or as a union of records",
        "Wrap it, as in interface Tree { children: Tree[] }.",
      );
    this.table.fillPlaceholder(placeholder, type);
    this.tied.set(key, placeholder);
    this.tentative.push(key);
    if ([...this.open.values()].some(Boolean)) return placeholder;
    const twin = this.recursive.find((other) => bisimilar(placeholder, other));
    if (twin) {
      this.forgetTentative();
      this.tied.set(key, twin);
      return twin;
    }
    for (const group of typeGroups(typesWithin(placeholder).filter(isDeclared))) {
      const isCycle = group.length > 1 || declaredIn(group[0]).includes(group[0]);
      if (!isCycle || this.recursive.includes(group[0])) continue;
      requireDatatypes(group, at);
      this.recursive.push(
        ...group.map((member) => Object.assign(member, { recursive: true as const })),
      );
    }
    this.tentative = [];
    for (const work of this.waiting.splice(0)) work();
    return placeholder;
  }

  private forgetTentative(): void {
    for (const key of this.tentative.splice(0)) this.tied.delete(key);
    this.waiting = [];
  }
}
