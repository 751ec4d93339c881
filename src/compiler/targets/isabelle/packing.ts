/**
 * Serialises the states that Isabelle enumerates, by hash-consing: a value is a list of integers,
 * and each distinct list gets the next number. Prints the HOL encoders, and has the decoder.
 */
import { canonical } from "../../../runtime/intern.js";
import { getOrInsert } from "../../../support/maps.js";
import {
  missingValue,
  modelInteger,
  modelMap,
  modelSet,
  untagged,
} from "../../analysis/representation.js";
import { componentTypes, type DeclaredType, type Field, isRecursive } from "../../ir/types.js";
import { type RecordType, type Type, typesWithin, type UnionType } from "../../ir/types.js";
import { type Naming, variantsOf } from "./naming.js";
import { apply, atom, caseOf, enclosed, type HolTerm, infix, quoted } from "./term.js";
import { unescapeString } from "./text.js";
import { definition, signature } from "./types.js";

/** No name from a model has a prime inside it, so these cannot clash with one. */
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

const listOf = (items: readonly HolTerm[]): HolTerm => apply("the'pack", enclosed("[", items, "]"));
const fieldVariable = (_: Field, index: number): string => `field'${index}`;

/** Replaces each value of a type in `group` by its number, in the form that `primrec` needs. */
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

/** The number of one constructor's value, given its fields. A union's list starts with `index`. */
function packedFields(
  group: readonly Type[],
  fields: readonly Field[],
  index: number | null,
  names: Naming,
): HolTerm {
  const items = fields.map((field, j) => {
    const [{ type }, value] = [field, atom(fieldVariable(field, j))];
    return typesWithin(type).some((one) => group.includes(one))
      ? apply("id", packer(type, names, group), numbering(type, group, names, value))
      : packed(value, type, names);
  });
  return listOf(index === null ? items : [atom(String(index)), ...items]);
}

function recursivePackers(group: readonly (RecordType | UnionType)[], names: Naming): string {
  const equations = group.flatMap((type) => {
    const equation = (maker: string, fields: readonly Field[], index: number | null): string => {
      const pattern = apply(maker, ...fields.map(fieldVariable).map(atom));
      const number = packedFields(group, fields, index, names);
      return quoted(infix(apply(packerName(type, names), PACK, pattern), "=", number));
    };
    return type.kind === "record"
      ? equation(names.maker(type), type.fields, null)
      : type.variants.map(({ tag, fields }, i) => equation(names.member(type, tag), fields, i));
  });
  const heads = group.map((type, i) => {
    const types = ["packer", names.of(type), "integer"];
    return signature(i === 0 ? "primrec" : "and", packerName(type, names), types);
  });
  return `${heads.join("\n").replace(/ where\n/g, "\n")}\n${equations.join(" |\n")}`;
}

function packedDeclared(type: DeclaredType, names: Naming): HolTerm {
  if (type.kind === "record") {
    const select = ({ name }: Field): HolTerm => apply(names.member(type, name), VALUE);
    return listOf(type.fields.map((field) => packed(select(field), field.type, names)));
  }
  const branches = variantsOf(type).map(({ tag, fields }, i): [string, HolTerm] => [
    [names.member(type, tag), ...fields.map(fieldVariable)].join(" "),
    type.kind === "enum" ? atom(String(i)) : packedFields([], fields, i, names),
  ]);
  return caseOf(VALUE, branches);
}

/** Defines the encoder of one type, or those of a group of mutually recursive types. */
export function packerDefinition(group: readonly DeclaredType[], names: Naming): string {
  const [type] = group;
  if (isRecursive(type)) return recursivePackers(group.filter(isRecursive), names);
  const types = ["packer", names.of(type), "integer"];
  const body = packedDeclared(type, names);
  return definition(packerName(type, names), ["the'pack", "the'value"], types, body);
}

/** The inverse of `packer`. It takes the numbered lists in order, from 0. */
export class Unpacker {
  private readonly lists: (readonly number[])[] = [];
  private readonly values = new Map<Type, Map<number, unknown>>();

  add(list: readonly number[]): void {
    this.lists.push(list);
  }

  /** Decodes a value. Only its parts are cached, since each state is decoded once. */
  value(number: number, type: Type): unknown {
    switch (type.kind) {
      case "bool":
        return number === 1;
      case "int":
        return modelInteger(number, type);
      case "enum":
        return type.members[number];
      default:
        return canonical(this.compound(this.lists[number], type));
    }
  }

  private part(number: number, type: Type): unknown {
    if (type.kind === "int") return modelInteger(number, type);
    const known = getOrInsert(this.values, type, () => new Map());
    return getOrInsert(known, number, () => this.value(number, type));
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
        return modelSet(
          list.map((item) => this.part(item, type.of)),
          type,
        );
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
        const entries = [[type.discriminant, tag], ...this.entries(list.slice(1), fields)];
        return untagged(Object.fromEntries(entries), type);
      }
      default:
        return unescapeString(list.map((code) => String.fromCharCode(code)).join(""));
    }
  }
}

export const packerName = (type: DeclaredType, names: Naming): string =>
  `pack'${names.of(type).replace(".", "'")}`;
