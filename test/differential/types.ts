/** Random types, as TypeScript text with their structure. They share nothing with the IR's. */
import type { Random } from "./random.js";

export type Fields = readonly (readonly [string, Type])[];

export type Type = { readonly text: string } & (
  | { readonly kind: "bool" }
  | { readonly kind: "int" }
  | { readonly kind: "string" }
  | { readonly kind: "enum"; readonly members: readonly string[] }
  | { readonly kind: "record"; readonly fields: Fields }
  | {
      readonly kind: "union";
      readonly by: string;
      readonly variants: readonly (readonly [string, Fields])[];
    }
  | { readonly kind: "tuple"; readonly items: readonly Type[] }
  | { readonly kind: "option"; readonly of: Type }
  | { readonly kind: "set"; readonly of: Type }
  | { readonly kind: "array"; readonly of: Type }
  | { readonly kind: "map"; readonly key: Type; readonly of: Type }
  | { readonly kind: "bag"; readonly of: Type }
  | { readonly kind: "dictionary"; readonly key: Type; readonly of: Type }
  /** One of those that every model declares; see idioms.ts. */
  | { readonly kind: "fixed"; readonly text: "Level" | "Shade" | "Loose" | "Term" }
);

export const BOOL: Type = { kind: "bool", text: "boolean" };
export const INT: Type = { kind: "int", text: "number" };
export const STRING: Type = { kind: "string", text: "string" };

export const LEVEL: Type = { kind: "fixed", text: "Level" };
export const SHADE: Type = { kind: "fixed", text: "Shade" };
export const LOOSE: Type = { kind: "fixed", text: "Loose" };
export const TERM: Type = { kind: "fixed", text: "Term" };

export const bagType = (of: Type): Type => ({ kind: "bag", of, text: `BagOf<${of.text}>` });
export const dictionaryType = (key: Type, of: Type): Type => ({
  kind: "dictionary",
  key,
  of,
  text: `Record<${key.text}, ${of.text}>`,
});
export const setType = (of: Type): Type => ({ kind: "set", of, text: `SetOf<${of.text}>` });
export const arrayType = (of: Type): Type => ({
  kind: "array",
  of,
  text: `ReadonlyArray<${of.text}>`,
});
export const mapType = (key: Type, of: Type): Type => ({
  kind: "map",
  key,
  of,
  text: `MapOf<${key.text}, ${of.text}>`,
});
export const optionType = (of: Type): Type =>
  of.kind === "option" ? of : { kind: "option", of, text: `${of.text} | null` };
export const tupleType = (...items: Type[]): Type => ({
  kind: "tuple",
  items,
  text: `readonly [${items.map((item) => item.text).join(", ")}]`,
});

export const quoted = (text: string) => JSON.stringify(text);

export const fieldsText = (fields: Fields) =>
  fields.map(([name, type]) => `readonly ${name}: ${type.text};`).join(" ");

/** Whether `===` compares its values by contents. */
export function isComparable(type: Type): boolean {
  if (type.kind === "option") return isComparable(type.of);
  return ["bool", "int", "string", "enum", "set", "map", "bag"].includes(type.kind);
}

export function needsAnnotation(type: Type): boolean {
  const inFields = (fields: Fields) => fields.some(([, part]) => needsAnnotation(part));
  if (type.kind === "record") return inFields(type.fields);
  if (type.kind === "union") return type.variants.some(([, fields]) => inFields(fields));
  return (
    type.kind === "tuple" ||
    type.kind === "dictionary" ||
    ("of" in type && needsAnnotation(type.of)) ||
    ("key" in type && needsAnnotation(type.key))
  );
}

/** The types of one model. */
export class Types {
  readonly declarations: string[] = [];
  readonly declared: Type[] = [];
  /** A few types that are used again and again, so that values of them meet. */
  readonly common: Type[] = [];

  constructor(
    private readonly random: Random,
    /** Off for the tests of circuits, which strings that are built can outgrow. */
    readonly buildsStrings = false,
  ) {
    const kinds = ["enum", "record", "enum", "union", "record", "union"] as const;
    random
      .names(6, 6, ["_"])
      .forEach((name, i) => this.declared.push(this.declare(kinds[i], name)));
    this.common.push(...this.declared, STRING, setType(INT), arrayType(INT), optionType(INT));
    this.common.push(LEVEL, SHADE, LOOSE, TERM, bagType(INT), dictionaryType(INT, INT));
    this.common.push(...random.times(8, 8, () => this.fresh(2)));
  }

  any(): Type {
    const { random } = this;
    return random.chance(35) ? random.pick([INT, INT, BOOL]) : random.pick(this.common);
  }

  fields(least: number, greatest: number, taken: string[] = []): Fields {
    return this.random
      .names(least, greatest, taken)
      .map((name) => [name, this.fresh(this.random.int(0, 1))]);
  }

  private fresh(depth: number): Type {
    const { random } = this;
    if (depth === 0) return random.pick([INT, INT, BOOL, STRING, ...this.declared]);
    const part = () => this.fresh(random.int(0, depth - 1));
    return random.pick([
      () => setType(part()),
      () => arrayType(part()),
      () => optionType(part()),
      () => mapType(part(), part()),
      () =>
        random.chance(50) ? bagType(part()) : dictionaryType(random.pick([INT, STRING]), part()),
      () => tupleType(...random.times(2, 3, part)),
    ])();
  }

  private declare(kind: "enum" | "record" | "union", text: string): Type {
    const { random, declarations } = this;
    if (kind === "enum") {
      const members = random.texts(2, 4);
      declarations.push(`type ${text} = ${members.map(quoted).join(" | ")};`);
      return { kind, text, members };
    }
    if (kind === "record") {
      const fields = this.fields(1, 3);
      declarations.push(`interface ${text} { ${fieldsText(fields)} }`);
      return { kind, text, fields };
    }
    const by = random.name();
    const shared = random.name([by]);
    const variants = random.texts(2, 3).map((tag): [string, Fields] => {
      const own = this.fields(0, 1, [by, shared]);
      return [tag, random.chance(60) ? [[shared, this.fresh(random.int(0, 1))], ...own] : own];
    });
    const records = variants.map(
      ([tag, fields]) => `{ readonly ${by}: ${quoted(tag)}; ${fieldsText(fields)} }`,
    );
    declarations.push(`type ${text} = ${records.join(" | ")};`);
    return { kind, text, by, variants };
  }
}
