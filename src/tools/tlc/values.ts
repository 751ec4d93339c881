/**
 * A type-directed parser of the values that TLC prints. The type decides what a text means, since
 * TLC prints a function on 1..n as a tuple, one on strings as a record, and every empty one as
 * `<<>>`.
 */
import { toModel } from "../../compiler/analysis/representation.js";
import type { RecordType, Type, UnionType } from "../../compiler/ir/types.js";
import type { TlaNames } from "../../compiler/targets/tla/names.js";
import { unescapeText } from "../../compiler/targets/tla/text.js";
import { allMaps, mapFrom, range, setFrom, type SetOf } from "../../runtime/collections.js";
import { canonical } from "../../runtime/intern.js";
import { NoVerdictError } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { TextCache } from "./text-cache.js";

type MapType = Extract<Type, { kind: "map" }>;

const [SPACE, QUOTE, OPEN, BACKSLASH, CLOSE, LETTER_N] = [...' "[\\]n'].map((c) => c.charCodeAt(0));
const WORD = /\w+/y;
const INTEGER = /-?\d+/y;

/**
 * Also parses the text of a DOT label without unescaping it. No string that stdform emits holds a
 * backslash, so backslashes are skipped, and `\n` counts as white space.
 */
export class ValueReader {
  private text = "";
  private at = 0;
  /** Caches parsed records, since the same few occur in many sets. */
  private readonly records = new Map<Type, TextCache>();
  /** The texts that `#0`, `#1`, … stand for, and what they have been read as. */
  private readonly namedTexts: string[] = [];
  private readonly namedValues = new Map<Type, Map<number, unknown>>();

  constructor(private readonly names: Pick<TlaNames, "null" | "fields">) {}

  /** Returns an interned value. Throws a NoVerdictError unless all of `text` parses as `type`. */
  read(text: string, type: Type): unknown {
    return toModel(this.whole(text, type), type);
  }

  private whole(text: string, type: Type): unknown {
    this.text = text;
    this.at = 0;
    const value = this.value(type);
    this.skipSpace();
    if (this.at < text.length) throw this.expected("the end of the value");
    return canonical(value);
  }

  name(number: number, text: string): void {
    // A copy, as a slice would keep alive all the text that it was cut from.
    this.namedTexts[number] = Buffer.from(text).toString();
  }

  private named(type: Type): unknown {
    const number = this.integer();
    const known = getOrInsert(this.namedValues, type, () => new Map<number, unknown>());
    return getOrInsert(known, number, () => {
      const { text, at } = this;
      const value = this.whole(this.namedTexts[number] ?? "", type);
      [this.text, this.at] = [text, at];
      return value;
    });
  }

  private expected(what: string): NoVerdictError {
    const found = this.text.slice(this.at, this.at + 40).replace(/(\\n|\s)+/g, " ");
    return new NoVerdictError(
      `TLC gave a value that does not fit the model's types: expected ${what} at "${found}"`,
    );
  }

  private skipSpace(): void {
    const { text } = this;
    for (let code = text.charCodeAt(this.at); code <= SPACE || code === BACKSLASH;) {
      this.at += code === BACKSLASH && text.charCodeAt(this.at + 1) === LETTER_N ? 2 : 1;
      code = text.charCodeAt(this.at);
    }
  }

  private accept(token: string): boolean {
    this.skipSpace();
    if (!this.text.startsWith(token, this.at)) return false;
    this.at += token.length;
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) throw this.expected(token);
  }

  private match(pattern: RegExp, what: string): string {
    this.skipSpace();
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) throw this.expected(what);
    return this.text.slice(this.at, (this.at = pattern.lastIndex));
  }

  /** The items up to `close`. */
  private items<T>(separator: string, close: string, item: (index: number) => T): T[] {
    const items: T[] = [];
    if (this.accept(close)) return items;
    do items.push(item(items.length));
    while (this.accept(separator));
    this.expect(close);
    return items;
  }

  private value(type: Type): unknown {
    if (this.accept("#")) return this.named(type);
    switch (type.kind) {
      case "bool":
        if (this.accept("TRUE")) return true;
        return (this.expect("FALSE"), false);
      case "int":
        return this.integer();
      case "string":
      case "enum":
        return this.string();
      case "option":
        return this.accept(this.names.null) ? null : this.value(type.of);
      case "record":
      case "union":
        return this.rememberedRecord(type);
      case "tuple":
        this.expect("<<");
        return type.items.map((item, i) => {
          const value = this.value(item);
          this.expect(i === type.items.length - 1 ? ">>" : ",");
          return value;
        });
      case "seq":
        this.expect("<<");
        return this.items(",", ">>", () => this.value(type.of));
      case "set":
        return this.set(type.of);
      case "map":
        return mapFrom(this.entries(type));
    }
  }

  private integer(): number {
    return Number(this.match(INTEGER, "an integer"));
  }

  private string(): string {
    this.expect('"');
    const end = this.text.indexOf('"', this.at);
    if (end < 0) throw this.expected("the end of the string");
    const text = this.text.slice(
      this.at,
      this.text.charCodeAt(end - 1) === BACKSLASH ? end - 1 : end,
    );
    this.at = end + 1;
    return unescapeText(text);
  }

  /** TLC prints integer ranges and large power sets, products and function sets symbolically. */
  private set(of: Type): SetOf<unknown> {
    if (this.accept("{")) return setFrom(this.items(",", "}", () => this.value(of)));
    const element = of.kind === "option" ? of.of : of;
    if (element.kind === "set" && this.accept("SUBSET")) return this.set(element.of).subsets();
    if (element.kind === "tuple" && this.accept("(")) {
      const left = this.set(element.items[0]);
      this.expect("X");
      const pairs = left.product(this.set(element.items[1]));
      return (this.expect(")"), pairs);
    }
    if (element.kind === "map" && this.accept("[")) {
      const keys = this.set(element.key);
      this.expect("->");
      const maps = allMaps(keys, this.set(element.value));
      return (this.expect("]"), maps);
    }
    if (element.kind !== "int") throw this.expected("a set");
    const low = this.integer();
    this.expect("..");
    return range(low, this.integer());
  }

  private entries({ key, value }: MapType): [unknown, unknown][] {
    const keyKind = (key.kind === "option" ? key.of : key).kind;
    if (this.accept("<<")) {
      if (keyKind !== "int") return (this.expect(">>"), []);
      return this.items(",", ">>", (i) => [i + 1, this.value(value)]);
    }
    if ((keyKind === "string" || keyKind === "enum") && this.accept("["))
      return this.items(",", "]", () => [this.fieldName(), this.value(value)]);
    this.expect("(");
    return this.items("@@", ")", () => {
      const from = this.value(key);
      this.expect(":>");
      return [from, this.value(value)];
    });
  }

  private fieldName(): string {
    const name = this.match(WORD, "a field name");
    this.expect("|->");
    return name;
  }

  /** The index just past the bracket that closes the record at the current position. */
  private endOfRecord(): number {
    const { text } = this;
    for (let i = this.at, depth = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === OPEN) depth++;
      else if (code === CLOSE && --depth === 0) return i + 1;
      else if (code === QUOTE && (i = text.indexOf('"', i + 1)) < 0) break;
    }
    throw this.expected("a whole record");
  }

  private rememberedRecord(type: RecordType | UnionType): unknown {
    this.skipSpace();
    const cache = getOrInsert(this.records, type, () => new TextCache());
    const end = this.endOfRecord();
    const value = cache.get(this.text.slice(this.at, end), () => canonical(this.record(type)));
    this.at = end;
    return value;
  }

  private record(type: RecordType | UnionType): unknown {
    const known = this.names.fields(type);
    this.expect("[");
    const given = this.items(",", "]", () => {
      const name = this.fieldName();
      const field = known.find(({ tla }) => tla === name);
      if (!field) throw this.expected(`a field of ${type.name}, and not ${name},`);
      return [field.name, this.value(field.type)] as const;
    });
    const values = new Map(given);
    const names = fieldNames(type, values);
    if (!names || names.length !== given.length || !names.every((name) => values.has(name)))
      throw this.expected(`the fields of ${type.name}`);
    return Object.fromEntries(names.map((name) => [name, values.get(name)]));
  }
}

/** A record's or variant's field names in the model's order; null if no variant has the tag. */
function fieldNames(
  type: RecordType | UnionType,
  values: ReadonlyMap<string, unknown>,
): string[] | null {
  if (type.kind === "record") return type.fields.map(({ name }) => name);
  const variant = type.variants.find(({ tag }) => tag === values.get(type.discriminant));
  return variant ? [type.discriminant, ...variant.fields.map(({ name }) => name)] : null;
}
