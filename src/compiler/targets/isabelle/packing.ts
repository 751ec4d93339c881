/**
 * Serialises the states that Isabelle enumerates, by hash-consing: each value is a list of integers,
 * and each distinct list gets the next number. This writes the encoders in HOL, and has the decoder.
 */
import { missingValue, modelMap } from "../../analysis/representation.js";
import { setFrom } from "../../../runtime/collections.js";
import { canonical } from "../../../runtime/intern.js";
import { componentTypes, type DeclaredType, type Field, isRecursive } from "../../ir/types.js";
import { type RecordType, type Type, typesWithin, type UnionType } from "../../ir/types.js";
import type { Naming } from "./naming.js";
import { apply, atom, caseOf, enclosed, infix, quoted, type HolTerm } from "./term.js";
import { unescapeString } from "./text.js";
import { constructorsOf, signature } from "./types.js";

/** No name from a model has a prime inside it, so these clash with none. */
const PACK = atom("the'pack");
const VALUE = atom("the'value");

/** The function that numbers the values of `type`, given `PACK`, which numbers lists. */
function packer(type: Type, names: Naming, numbered: readonly Type[] = []): HolTerm {
  const of = (part: Type): HolTerm => packer(part, names, numbered);
  if (numbered.includes(type)) return atom("id");
  switch (type.kind) {
    case "bool":
    case "int":
      return atom(`pack_${type.kind}`);
    case "string":
      return apply("pack_string", PACK);
    case "option":
    case "set":
      return apply(`pack_${type.kind}`, PACK, of(type.of));
    case "seq":
      return apply("pack_list", PACK, of(type.of));
    case "map":
      return apply("pack_table", PACK, of(type.key), of(type.value));
    case "tuple":
      return type.items.map(of).reduceRight((rest, item) => apply("pack_pair", PACK, item, rest));
    default:
      return apply(packerName(type, names), PACK);
  }
}

export function packed(value: HolTerm, type: Type, names: Naming): HolTerm {
  return apply("id", packer(type, names), value);
}

function packedDeclared(type: DeclaredType, names: Naming): HolTerm {
  const list = (items: readonly HolTerm[]): HolTerm => apply("the'pack", enclosed("[", items, "]"));
  if (type.kind === "enum")
    return caseOf(
      VALUE,
      type.members.map((member, i) => [names.member(type, member), atom(String(i))]),
    );
  if (type.kind === "record")
    return list(
      type.fields.map((field) =>
        packed(apply(names.member(type, field.name), VALUE), field.type, names),
      ),
    );
  return caseOf(
    VALUE,
    type.variants.map(({ tag, fields }, i) => [
      [names.member(type, tag), ...fields.map((_, j) => `field'${j}`)].join(" "),
      list([atom(String(i)), ...fields.map((f, j) => packed(atom(`field'${j}`), f.type, names))]),
    ]),
  );
}

/** Numbers the values of `group` within a value of `type`, in the form that `primrec` asks for. */
function numbering(type: Type, group: readonly Type[], names: Naming, ...args: HolTerm[]): HolTerm {
  const of = (part: Type): HolTerm => numbering(part, group, names);
  if (group.includes(type)) return apply(packerName(type as DeclaredType, names), PACK, ...args);
  if (!typesWithin(type).some((part) => group.includes(part))) return apply("id", ...args);
  if (type.kind !== "tuple")
    return apply(type.kind === "seq" ? "map" : "map_option", of(componentTypes(type)[0]), ...args);
  const [first, ...rest] = type.items.map(of);
  const second = rest.reduceRight((later, item) => apply("map_prod", item, later));
  return apply("map_prod", first, second, ...args);
}

function recursivePackers(group: readonly (RecordType | UnionType)[], names: Naming): string {
  const part = ({ type }: Field, j: number): HolTerm => {
    const value = atom(`field'${j}`);
    if (!typesWithin(type).some((one) => group.includes(one as RecordType)))
      return packed(value, type, names);
    return apply("id", packer(type, names, group), numbering(type, group, names, value));
  };
  const equations = group.flatMap((type) =>
    constructorsOf(type, names).map(({ name, fields }, i) => {
      const pattern = apply(name, ...fields.map((_, j) => atom(`field'${j}`)));
      const items = [...(type.kind === "union" ? [atom(String(i))] : []), ...fields.map(part)];
      const list = apply("the'pack", enclosed("[", items, "]"));
      return quoted(infix(apply(packerName(type, names), PACK, pattern), "=", list));
    }),
  );
  const heads = group.map((type, i) =>
    signature(i === 0 ? "primrec" : "and", packerName(type, names), [
      "packer",
      names.of(type),
      "integer",
    ]),
  );
  return `${heads.join("\n").replace(/ where\n/g, "\n")}\n${equations.join(" |\n")}`;
}

/** For one type, or for several that contain one another. */
export function packerDefinition(group: readonly DeclaredType[], names: Naming): string {
  const [type] = group;
  if (isRecursive(type)) return recursivePackers(group.filter(isRecursive), names);
  const name = packerName(type, names);
  const definition = infix(apply(name, PACK, VALUE), "=", packedDeclared(type, names));
  const head = signature("definition", name, ["packer", names.of(type), "integer"]);
  return `${head}\n${quoted(definition)}`;
}

/** The inverse of `packer`. It takes the numbered lists in order, from 0. */
export class Unpacker {
  private readonly lists: (readonly number[])[] = [];
  private readonly values = new Map<Type, Map<number, unknown>>();

  add(list: readonly number[]): void {
    this.lists.push(list);
  }

  /** A state is asked for once, so it is not remembered as its parts are. */
  value(number: number, type: Type): unknown {
    switch (type.kind) {
      case "bool":
        return number === 1;
      case "int":
        return number;
      case "enum":
        return type.members[number];
      default:
        return canonical(this.compound(this.lists[number], type));
    }
  }

  private part(number: number, type: Type): unknown {
    if (type.kind === "int") return number;
    let known = this.values.get(type);
    if (!known) this.values.set(type, (known = new Map()));
    if (!known.has(number)) known.set(number, this.value(number, type));
    return known.get(number);
  }

  private entries(list: readonly number[], fields: readonly Field[]): [string, unknown][] {
    return fields.map((field, i) => [field.name, this.part(list[i], field.type)]);
  }

  private tuple([first, rest]: readonly number[], items: readonly Type[]): unknown[] {
    const later =
      items.length === 2
        ? [this.part(rest, items[1])]
        : this.tuple(this.lists[rest], items.slice(1));
    return [this.part(first, items[0]), ...later];
  }

  private compound(list: readonly number[], type: Type): unknown {
    switch (type.kind) {
      case "option":
        return list.length === 0 ? missingValue(type) : this.part(list[0], type.of);
      case "seq":
        return list.map((item) => this.part(item, type.of));
      case "set":
        return setFrom(list.map((item) => this.part(item, type.of)));
      case "map":
        return modelMap(
          list.map(
            (entry) => this.tuple(this.lists[entry], [type.key, type.value]) as [unknown, unknown],
          ),
          type,
        );
      case "tuple":
        return this.tuple(list, type.items);
      case "record":
        return Object.fromEntries(this.entries(list, type.fields));
      case "union": {
        const { tag, fields } = type.variants[list[0]];
        return Object.fromEntries([
          [type.discriminant, tag],
          ...this.entries(list.slice(1), fields),
        ]);
      }
      default:
        return unescapeString(list.map((code) => String.fromCharCode(code)).join(""));
    }
  }
}

export const packerName = (type: DeclaredType, names: Naming): string =>
  `pack'${names.of(type).replace(".", "'")}`;
