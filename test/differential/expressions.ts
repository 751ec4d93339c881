/** Random expressions of a wanted type. Some throw, and a few are ill typed. */
import { withAllArguments } from "./arguments.js";
import { cloning } from "./clones.js";
import { idiomsOf, idiomaticLiteral } from "./idioms.js";
import { computed, RISKY, updated } from "./imperative.js";
import { bitwise, byBigints } from "./integers.js";
import type { Random } from "./random.js";
import { builtStrings, sortedByText, stringMeasures, stringTests } from "./strings.js";
import { besideThrow } from "./throws.js";
import { arrayType, BOOL, type Fields, INT, isComparable, mapType, optionType } from "./types.js";
import {
  needsAnnotation,
  quoted,
  setType,
  STRING,
  tupleType,
  type Type,
  type Types,
} from "./types.js";

export interface Known {
  /** The variable that `text` starts with. */
  readonly root: string;
  readonly text: string;
  readonly type: Type;
}

export interface Helper {
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly returns: Type;
}

export type Forms = (() => string)[];

/** Generic, recursive and higher-order functions that every model may call. */
export const LIBRARY = [
  "function either<T>(first: boolean, a: T, b: T): T { return first ? a : b; }",
  "function orElse<T>(value: T | null, fallback: T): T { if (value !== null) return value; return fallback; }",
  "function backwards<T>(xs: readonly T[]): readonly T[] { return xs.length === 0 ? [] : [...backwards(xs.slice(1)), xs[0]]; }",
  "function triangle(n: number): number { return n <= 0 ? 0 : n + triangle(n - 1); }",
  "function through<A, B>(a: A, f: (a: A) => B): B { return f(a); }",
];

/** A throw whose value is unused, a call with arguments that are seldom given, or a clone. */
export function unusual(place: Place, type: Type): string {
  const forms = [
    besideThrow,
    besideThrow,
    besideThrow,
    withAllArguments,
    withAllArguments,
    cloning,
  ];
  return place.random.pick(forms)(place.at(Math.min(place.depth - 1, 1)), type);
}

/** The expressions that can be written at one place. */
export class Place {
  constructor(
    readonly random: Random,
    readonly types: Types,
    readonly helpers: readonly Helper[],
    readonly depth: number,
    readonly known: readonly Known[] = [],
  ) {}

  at(depth: number, known = this.known): Place {
    return new Place(this.random, this.types, this.helpers, depth, known);
  }

  /** With a new variable, which hides any other of its name. */
  with(root: string, type: Type): Place {
    const known = this.known.filter((other) => other.root !== root);
    return this.at(this.depth, known).knowing({ root, text: root, type });
  }

  /** With a value and its parts. */
  knowing(value: Known): Place {
    const parts = ({ root, text, type }: Known): Known[] => {
      const inner =
        type.kind === "record"
          ? type.fields.map(([name, part]) => ({ root, text: `${text}.${name}`, type: part }))
          : type.kind === "tuple"
            ? type.items.map((part, i) => ({ root, text: `${text}[${i}]`, type: part }))
            : [];
      return [{ root, text, type }, ...inner.flatMap(parts)];
    };
    return this.at(this.depth, [
      ...this.known.filter(({ text }) => text !== value.text),
      ...parts(value),
    ]);
  }

  /** Where `value`, of a union type, is known to have these fields. */
  narrowed({ root, text }: Known, fields: Fields): Place {
    const rest = this.at(
      this.depth,
      this.known.filter((other) => other.text !== text),
    );
    return fields.reduce(
      (place, [name, type]) => place.knowing({ root, text: `${text}.${name}`, type }),
      rest,
    );
  }

  /** A name for a new variable; it may hide another variable, but no function. */
  name(...taken: string[]): string {
    return this.random.name([...taken, ...this.helpers.map(({ name }) => name)]);
  }

  /** An expression that needs its context to say what its type is. */
  value(type: Type): string {
    const { random } = this;
    const known = this.known.filter((one) => one.type.text === type.text);
    if (this.depth <= 0 || random.chance(12))
      return known.length > 0 && random.chance(75)
        ? random.pick(random.chance(50) ? known.slice(-2) : known).text
        : this.at(this.depth - 1).literal(type);
    const inner = this.at(this.depth - 1);
    if (random.chance(1)) return unusual(this, type);
    if (random.chance(10)) return computed(inner, type);
    if (
      random.chance(15) &&
      ["record", "union", "array", "map", "dictionary", "tuple"].includes(type.kind)
    )
      return updated(inner, type);
    if (random.chance(25)) return random.pick(idiomsOf(inner, type))();
    return random.pick(random.chance(70) ? inner.ownForms(type) : inner.commonForms(type))();
  }

  /** An expression whose type TypeScript infers to be `type`, or nearly always. */
  typed(type: Type): string {
    const text = this.value(type);
    const isKnown = this.known.some((one) => one.text === text);
    const isPlain =
      /^(ReadonlyArray<|SetOf<)?(number|boolean)>?$/.test(type.text) &&
      !/^(-?\d+|true|false|\(-\d+\))$|\[\]|Of\(\)/.test(text);
    return isKnown || isPlain || this.infers(type, 4) ? text : `(${text} as ${type.text})`;
  }

  /** Whether to leave a type unsaid. A tuple would be taken for an array, a dictionary for a record. */
  private infers(type: Type, percent: number): boolean {
    return this.random.chance(percent) && !needsAnnotation(type);
  }

  literal(type: Type): string {
    const { random } = this;
    const few = (make: () => string) => random.times(0, this.depth < -2 ? 1 : 3, make).join(", ");
    const fields = (all: Fields) => all.map(([name, part]) => `${name}: ${this.value(part)}`);
    switch (type.kind) {
      case "bool":
        return String(random.chance(50));
      case "int":
        return random.chance(25) ? `(-${random.int(0, 4)})` : String(random.int(0, 5));
      case "string":
        return quoted(random.text());
      case "enum":
        return quoted(random.pick(type.members));
      case "record":
        return `({ ${(random.chance(50) ? fields(type.fields) : fields(type.fields).reverse()).join(", ")} })`;
      case "union": {
        const [tag, own] = random.pick(type.variants);
        return `({ ${[`${type.by}: ${quoted(tag)}`, ...fields(own)].join(", ")} })`;
      }
      case "tuple":
        return `[${type.items.map((item) => this.value(item)).join(", ")}]`;
      case "option":
        return random.chance(40) ? "null" : this.value(type.of);
      case "array":
        return `[${few(() => this.value(type.of))}]`;
      case "set":
        return `setOf${this.infers(type, 15) ? "" : `<${type.of.text}>`}(${few(() => this.value(type.of))})`;
      case "map":
        return `mapOf<${type.key.text}, ${type.of.text}>(${few(() => `[${this.value(type.key)}, ${this.value(type.of)}]`)})`;
      default:
        return idiomaticLiteral(this, type);
    }
  }

  lambda(parameters: readonly Type[], result: Type): string {
    const names: string[] = [];
    for (let i = 0; i < parameters.length; i++) names.push(this.name(...names));
    const inner = parameters.reduce<Place>((place, type, i) => place.with(names[i], type), this);
    const annotation = result === INT || result === BOOL ? "" : `: ${result.text}`;
    return `(${names.join(", ")})${annotation} => ${inner.value(result)}`;
  }

  /** `value` under a name, for a form that needs it twice. */
  named(type: Type, result: Type, body: (name: string, inner: Place) => string): string {
    const name = this.name();
    return `((${name}: ${type.text}): ${result.text} => ${body(name, this.with(name, type))})(${this.value(type)})`;
  }

  /** The types of the sets, arrays or maps in reach are the likeliest, as they have elements. */
  element(kind: "set" | "array"): Type {
    const near = this.known.flatMap(({ type }) => (type.kind === kind ? [type.of] : []));
    return near.length > 0 && this.random.chance(60) ? this.random.pick(near) : this.types.any();
  }

  small(): string {
    return `(${this.typed(INT)} % 4)`;
  }

  /** A number that passes through a cast to a literal type. A false one throws. */
  private cast(): string {
    const { random } = this;
    const bit = () => `Math.abs(${this.typed(INT)} % ${random.chance(90) ? 2 : 3})`;
    const order = () => `(${this.typed(INT)} < ${this.typed(INT)})`;
    return random.pick([
      () => `Math.abs(${bit()} as 0 | 1)`,
      () => `(0 + <-1 | 0 | 1>Math.sign(${this.value(INT)}))`,
      () =>
        `(0 + ((${this.typed(optionType(INT))} === null ? null : ${bit()}) as 0 | 1 | null ?? 2))`,
      () =>
        `(0 + ({ bit: ${bit()}, rest: ${this.typed(INT)} } as { bit: 0 | 1; rest: number }).bit)`,
      () => `(0 + ([${bit()}, ${this.typed(BOOL)}] as [0 | 1, boolean])[0])`,
      () => `(${this.typed(arrayType(INT))}.map((n) => n % 2) as (-1 | 0 | 1)[]).length`,
      () => `(${this.typed(setType(INT))}.map((n) => n % 2) as SetOf<-1 | 0 | 1>).sum((n) => n)`,
      () => `(range(0, ${bit()}).toMap((n) => 1 - n) as MapOf<0 | 1, 0 | 1>).sum((n) => n)`,
      () => `((${order()} || ${order()}) as true ? 1 : 0)`,
    ])();
  }

  private commonForms(type: Type): Forms {
    const { random, types } = this;
    const other = types.any();
    const helpers = this.helpers.filter(({ returns }) => returns.text === type.text);
    const owners = types.declared.flatMap((owner) =>
      owner.kind === "record"
        ? owner.fields
            .filter(([, part]) => part.text === type.text)
            .map(([name]) => ({ owner, name }))
        : [],
    );
    const forms: Forms = [
      () => `(${this.typed(BOOL)} ? ${this.value(type)} : ${this.value(type)})`,
      () => `(${this.typed(optionType(type))} ?? ${this.value(type)})`,
      () => `${this.typed(mapType(other, type))}.getOr(${this.value(other)}, ${this.value(type)})`,
      () => `(${this.typed(arrayType(type))}.at(${this.small()}) ?? ${this.value(type)})`,
      () =>
        `(${this.typed(arrayType(type))}.${random.pick(["find", "findLast"])}(${this.lambda([type], BOOL)}) ?? ${this.value(type)})`,
      () => `${this.typed(tupleType(other, type))}[1]`,
      () =>
        `either${this.infers(type, 30) ? "" : `<${type.text}>`}(${this.value(BOOL)}, ${this.value(type)}, ${this.value(type)})`,
      () => `orElse<${type.text}>(${this.value(optionType(type))}, ${this.value(type)})`,
      () => `through(${this.typed(other)}, ${this.lambda([other], type)})`,
      () =>
        this.named(
          arrayType(type),
          type,
          (xs, inner) => `${xs}.length > 1 ? ${xs}[1] : ${inner.value(type)}`,
        ),
      () =>
        this.named(
          setType(type),
          type,
          (set, inner) => `${set}.size !== 1 ? ${inner.value(type)} : ${set}.only()`,
        ),
      () =>
        this.named(
          mapType(INT, type),
          type,
          (map, inner) => `${map}.has(1) ? ${map}.get(1) : ${inner.value(type)}`,
        ),
      () =>
        this.named(optionType(other), type, (x, inner) =>
          other.kind === "option"
            ? inner.value(type)
            : `${x} === null ? ${inner.literal(type)} : ${inner.with(x, other).value(type)}`,
        ),
      () => {
        const union = random.pick(types.declared.filter((one) => one.kind === "union"));
        const [tag, fields] = random.pick(union.variants);
        return this.named(union, type, (x, inner) => {
          const matched = inner.narrowed({ root: x, text: x, type: union }, fields);
          return `${x}.${union.by} === ${quoted(tag)} ? ${matched.value(type)} : ${inner.value(type)}`;
        });
      },
      () => {
        const of = this.element("array");
        const method = random.pick(["reduce", "reduceRight"]);
        const step = this.at(Math.min(this.depth, 1)).lambda(
          random.chance(25) ? [type, of, INT] : [type, of],
          type,
        );
        return `${this.typed(arrayType(of))}.slice(0, 3).${method}<${type.text}>(${step}, ${this.value(type)})`;
      },
    ];
    for (const { owner, name } of owners) {
      forms.push(() => `${this.typed(owner)}.${name}`);
      forms.push(() => `(${this.typed(optionType(owner))}?.${name} ?? ${this.value(type)})`);
    }
    for (const { name, parameters } of [...helpers, ...helpers, ...helpers])
      forms.push(
        () => `${name}(${parameters.map((parameter) => this.value(parameter)).join(", ")})`,
      );
    return forms;
  }

  private ifStrings(forms: (place: Place) => Forms): Forms {
    return this.types.buildsStrings ? forms(this) : [];
  }

  private ownForms(type: Type): Forms {
    const literal = () => this.literal(type);
    switch (type.kind) {
      case "bool":
        return [...this.booleans(), ...this.ifStrings(stringTests)];
      case "int":
        return [...this.integers(), ...this.ifStrings(stringMeasures)];
      case "set":
        return [literal, ...this.sets(type, type.of)];
      case "array":
        return [
          literal,
          ...this.arrays(type, type.of),
          ...this.ifStrings((place) => sortedByText(place, type.of)),
        ];
      case "map":
        return [literal, ...this.maps(type, type.key, type.of)];
      case "string": {
        const source = this.random.pick(this.types.declared);
        const built = this.ifStrings(builtStrings);
        if (source.kind === "union") return [() => `${this.typed(source)}.${source.by}`, ...built];
        return [source.kind === "enum" ? () => this.typed(source) : literal, ...built];
      }
      case "record": {
        const [name, part] = this.random.pick(type.fields);
        const rest =
          type.fields.length > 1
            ? [() => `({ ...${this.typed(type)}, ${name}: ${this.value(part)} })`]
            : [];
        return [literal, ...rest];
      }
      case "union":
        return [literal, literal, () => `({ ...${this.typed(type)} })`];
      case "bag":
      case "dictionary":
      case "fixed":
        return [literal, ...idiomsOf(this, type)];
      default:
        return [literal, ...this.commonForms(type).slice(0, 1)];
    }
  }

  private booleans(): Forms {
    const { random } = this;
    const any = this.types.any();
    const [inSet, inArray] = [this.element("set"), this.element("array")];
    const [set, array, map] = [setType(inSet), arrayType(inArray), mapType(inSet, any)];
    const quantifier = random.pick(["some", "every"]);
    const junction = () => `(${this.typed(BOOL)} ${random.pick(["&&", "||"])} ${this.typed(BOOL)})`;
    const order = () =>
      `(${this.typed(INT)} ${random.pick(["<", "<=", ">", ">="])} ${this.value(INT)})`;
    // In a recipe of `update`, a set or map may be a draft, which `===` tells from its original.
    const risk = (type: Type): string =>
      type.kind === "option" ? risk(type.of) : /^(set|map|bag)$/.test(type.kind) ? RISKY : "";
    const equality = (type: Type) =>
      isComparable(type)
        ? `(${risk(type)}${this.typed(type)} ${random.pick(["===", "!=="])} ${this.typed(type)})`
        : `equal<${type.text}>(${this.value(type)}, ${this.value(type)})`;
    return [
      ...[
        junction,
        junction,
        order,
        order,
        () => equality(any),
        () => equality(any),
        () => equality(INT),
      ],
      () => `(!${this.typed(BOOL)})`,
      () => `(${this.typed(optionType(any))} ${random.pick(["===", "!==", "==", "!="])} null)`,
      () => `${this.typed(set)}.has(${this.value(inSet)})`,
      () => `${this.typed(random.pick([set, map]))}.isEmpty()`,
      () =>
        `${this.typed(set)}.${random.pick(["isSubsetOf", "isDisjointFrom"])}(${this.value(set)})`,
      () => `${this.typed(set)}.${quantifier}(${this.lambda([inSet], BOOL)})`,
      () =>
        `${this.typed(array)}.${quantifier}(${this.lambda(random.chance(30) ? [inArray, INT] : [inArray], BOOL)})`,
      () => `${this.typed(map)}.${quantifier}(${this.lambda([any, inSet], BOOL)})`,
      () => `${this.typed(map)}.has(${this.value(inSet)})`,
      () =>
        isComparable(inArray) ? `${this.typed(array)}.includes(${this.value(inArray)})` : order(),
      () => this.named(INT, BOOL, (n, inner) => `${n} !== 0 && 7 % ${n} < ${inner.value(INT)}`),
      () =>
        this.named(
          setType(INT),
          BOOL,
          (xs, inner) => `${xs}.isEmpty() || ${xs}.min() < ${inner.value(INT)}`,
        ),
    ];
  }

  private integers(): Forms {
    const { random } = this;
    const [inSet, inArray] = [this.element("set"), this.element("array")];
    const [set, array] = [setType(inSet), arrayType(inArray)];
    const int = () => this.value(INT);
    const order = () => random.pick(["<", "<=", ">", ">="]);
    const divisor = () =>
      random.chance(50) ? random.pick(["2", "3", "-2", "-3", "1"]) : `(2 * ${int()} + 1)`;
    return [
      () => `(${int()} + ${int()})`,
      () => `(${int()} - ${int()})`,
      () => `(${int()} - ${int()} ${random.pick(["+", "-", "*"])} ${this.small()})`,
      () => `(${int()} * ${int()} % 97)`,
      () => `(-${int()})`,
      () => `(${int()} % ${divisor()})`,
      () => `Math.${random.pick(["floor", "trunc", "ceil", "round"])}(${int()} / ${divisor()})`,
      () => `(${this.small()} ** Math.abs${this.small()})`,
      () => `(1 + ${random.pick(["6", "-6", "(2 * 9)"])} / ${random.pick(["2", "-3"])})`,
      () =>
        `${RISKY} ([...new Set([${int()}, ${int()}, ${int()}])].at(${random.pick([1, -1])}) ?? 0)`,
      () => `Math.pow(${this.small()}, ${this.small()})`,
      () => `Number(${int()} ${order()} ${int()} / ${random.pick([divisor(), "2", "3"])})`,
      () => `Number(${int()} / ${random.pick([divisor(), "2"])} ${order()} ${int()})`,
      () => `Number(Number.${random.pick(["isInteger", "isFinite", "isNaN"])}(${int()}))`,
      () => `Math.${random.pick(["abs", "sign"])}(${int()})`,
      () =>
        `Math.${random.pick(["min", "max"])}(${int()}, ${random.chance(25) ? `...${this.typed(arrayType(INT))}` : int()})`,
      () => this.cast(),
      () => this.cast(),
      () => bitwise(this),
      () => bitwise(this),
      () => byBigints(this),
      () => `triangle(${this.small()})`,
      () => `${this.typed(random.chance(70) ? set : mapType(inSet, INT))}.size`,
      () => `${this.typed(array)}.length`,
      () => `${this.typed(set)}.count(${this.lambda([inSet], BOOL)})`,
      () => `${this.typed(set)}.sum(${this.lambda([inSet], INT)})`,
      () => `${this.typed(setType(INT))}.with(${int()}).${random.pick(["min", "max"])}()`,
      () =>
        `${this.typed(array)}.${random.pick(["findIndex", "findLastIndex"])}(${this.lambda([inArray], BOOL)})`,
      () =>
        `${this.typed(arrayType(STRING))}.${random.pick(["indexOf", "lastIndexOf"])}(${this.value(STRING)})`,
    ];
  }

  private sets(type: Type, of: Type): Forms {
    const { random } = this;
    const other = this.element("set");
    const forms: Forms = [
      () => `${this.typed(type)}.${random.pick(["with", "without"])}(${this.value(of)})`,
      () =>
        `${this.typed(type)}.${random.pick(["union", "intersection", "difference"])}(${this.value(type)})`,
      () => `${this.typed(type)}.filter(${this.lambda([of], BOOL)})`,
      () => `${this.typed(setType(other))}.map(${this.lambda([other], of)})`,
      () => `${this.typed(setType(other))}.flatMap(${this.lambda([other], type)})`,
      () => `setFrom<${of.text}>(${this.value(arrayType(of))})`,
      () => `setOf<${of.text}>(...${this.typed(type)}, ${this.value(of)})`,
      () => `${this.typed(mapType(of, other))}.keys()`,
      () => `${this.typed(mapType(other, of))}.valueSet()`,
    ];
    const few = (element: Type) =>
      this.at(Math.min(this.depth, 1), [])
        .literal(setType(element))
        .replace(/^setOf\(/, `setOf<${element.text}>(`);
    const special = (form: () => string) => forms.push(form, form, form);
    if (of === INT) special(() => `range(${this.small()}, ${this.small()})`);
    if (of.kind !== "option")
      forms.push(() => `${this.typed(setType(optionType(of)))}.filter((v) => v !== null)`);
    if (of.kind === "set") special(() => `${few(of.of)}.subsets()`);
    if (of.kind === "map") special(() => `allMaps(${few(of.key)}, ${few(of.of)})`);
    if (of.kind === "tuple" && of.items.length === 2) {
      const [left, right] = of.items;
      special(() => `${this.typed(setType(left))}.product(${this.typed(setType(right))})`);
      special(() => `${this.typed(mapType(left, right))}.entries()`);
    }
    return forms;
  }

  private arrays(type: Type, of: Type): Forms {
    const { random } = this;
    const other = this.element("array");
    const indexed = (element: Type) => (random.chance(35) ? [element, INT] : [element]);
    const forms: Forms = [
      () => `[...${this.typed(type)}, ${this.value(of)}]`,
      () => `[${this.value(of)}, ...${this.typed(type)}, ...${this.typed(type)}]`,
      () => `${this.typed(type)}.concat(${this.typed(type)})`,
      () => `${this.typed(type)}.slice(${random.times(0, 2, () => this.small()).join(", ")})`,
      () =>
        `${this.typed(type)}.toSpliced(${this.small()}, ${this.small()}${random.chance(50) ? `, ${this.value(of)}` : ""})`,
      () => `${this.typed(type)}.toReversed()`,
      () => `backwards(${this.typed(type)})`,
      () => `${this.typed(type)}.filter(${this.lambda(indexed(of), BOOL)})`,
      () => `${this.typed(arrayType(other))}.map(${this.lambda(indexed(other), of)})`,
      () => `${this.typed(arrayType(other))}.flatMap(${this.lambda(indexed(other), type)})`,
      () =>
        this.named(
          type,
          type,
          (xs, inner) =>
            `${xs}.length < 2 ? ${xs} : ${xs}.with(${inner.value(INT)} % 2, ${inner.value(of)})`,
        ),
      () =>
        `Array.from({ length: ${this.small()} }, (unused, n): ${of.text} => ${this.with("n", INT).value(of)})`,
    ];
    if (of === INT) forms.push(() => `${this.typed(setType(INT))}.sorted()`);
    return forms;
  }

  private maps(type: Type, key: Type, of: Type): Forms {
    const other = this.types.any();
    return [
      () => `${this.typed(type)}.with(${this.value(key)}, ${this.value(of)})`,
      () => `${this.typed(type)}.without(${this.value(key)})`,
      () => `${this.typed(type)}.filter(${this.lambda([of, key], BOOL)})`,
      () => `${this.typed(setType(key))}.toMap(${this.lambda([key], of)})`,
      () => `${this.typed(mapType(key, other))}.mapValues(${this.lambda([other, key], of)})`,
    ];
  }
}
