/** Random statements that assign variables, and that change arrays, records and drafts in place. */
import type { Place } from "./expressions.js";
import { arrayType, bagType, BOOL, INT, mapType, quoted, setType, type Type } from "./types.js";

/**
 * Marks code that the compiler may refuse, as when it depends on an order or on aliasing. If it does
 * not, the code must mean what it does in JavaScript.
 */
export const RISKY = "/* risky */";

interface Variable {
  readonly name: string;
  readonly type: Type;
}

export const unusedName = (place: Place, ...more: string[]) =>
  place.name(...more, ...place.known.map(({ root }) => root));

/** A change of the part of a draft or of a new object that `path` names. */
function change(place: Place, path: string, type: Type, isAssignable: boolean): string {
  const { random } = place;
  const value = (of: Type) => `(${place.typed(of)} as Draft<${of.text}>)`;
  const name = unusedName(place);
  const within = (of: Type, at = name) =>
    change(place.knowing({ root: name, text: "0", type: INT }), at, of, at !== name);
  const forms = isAssignable ? [() => `${path} = ${value(type)};`] : [];
  const add = (...more: (() => string)[]) => forms.push(...more, ...more);
  const isObject = (of: Type) => ["record", "array", "tuple"].includes(of.kind);
  if (type === INT && isAssignable)
    add(
      () => `${path} ${random.pick(["+=", "-="])} ${place.value(INT)};`,
      () => `${path}++;`,
    );
  else if (type.kind === "record")
    add(
      ...type.fields.map(
        ([field, of]) =>
          () =>
            within(of, `${path}.${field}`),
      ),
    );
  else if (type.kind === "tuple")
    add(...type.items.map((of, i) => () => within(of, `${path}[${i}]`)));
  else if (type.kind === "option" && isObject(type.of))
    add(() => `if (${path}) { ${within(type.of, path)} }`);
  else if (type.kind === "union")
    for (const [tag, fields] of type.variants)
      add(
        ...fields.map(
          ([field, of]) =>
            () =>
              `if (${path}.${type.by} === ${quoted(tag)}) { ${within(of, `${path}.${field}`)} }`,
        ),
      );
  else if (type.kind === "set" || type.kind === "bag")
    add(() => `${path}.${random.pick(["add", "delete"])}(${place.value(type.of)});`);
  else if (type.kind === "array") {
    add(
      () => `${path}.${random.pick(["push", "unshift"])}(${value(type.of)});`,
      () => `${path}.${random.pick(["pop", "shift", "reverse"])}();`,
      () => `${path}.splice(${place.small()}, 1);`,
      () => `if (${path}.length > 1) { ${within(type.of, `${path}[1]`)} }`,
    );
    if (isObject(type.of)) add(() => `for (const ${name} of ${path}) { ${within(type.of)} }`);
  } else if (type.kind === "map")
    add(
      () => `${path}.set(${place.value(type.key)}, ${value(type.of)});`,
      () => `${path}.delete(${place.value(type.key)});`,
      ...(isObject(type.of)
        ? [() => `${RISKY} for (const [, ${name}] of ${path}) { ${within(type.of)} }`]
        : []),
    );
  else if (type.kind === "dictionary") {
    const entry = `${path}[${type.key === INT ? random.int(0, 2) : '"a"'}]`;
    add(
      () => `${entry} = ${value(type.of)};`,
      () => `delete ${entry};`,
    );
  }
  if (isObject(type) && isAssignable) add(() => `{ const ${name} = ${path}; ${within(type)} }`);
  return forms.length > 0 ? random.pick(forms)() : ";";
}

/** `update(value, (draft) => { … })`. */
export function updated(place: Place, type: Type): string {
  const { random } = place;
  const draft = unusedName(place);
  const isRisky = random.chance(50);
  const shallow = place.at(Math.min(place.depth, 1));
  const inner = isRisky
    ? shallow.with(draft, type)
    : shallow.knowing({ root: draft, text: "0", type: INT });
  const changes = random.times(1, isRisky ? 3 : 1, () => change(inner, draft, type, false));
  return `update<${type.text}>(${place.value(type)}, (${draft}) => { ${isRisky ? RISKY : ""} ${changes.join(" ")} })`;
}

/** What a pass over a set may do in any order. `place` knows nothing that changes. */
function commuting(place: Place, { name, type }: Variable): string {
  const { random } = place;
  const guard = random.chance(40) ? `if (${place.typed(BOOL)}) ` : "";
  if (type === BOOL)
    return (
      guard +
      random.pick([
        `${name} = true;`,
        `${name} ||= ${place.value(BOOL)};`,
        `${name} = ${name} && ${place.value(BOOL)};`,
      ])
    );
  if (type.kind === "set")
    return `${guard}${name} = ${name}.${random.pick(["with", "without"])}(${place.value(type.of)});`;
  const operand = place.value(INT);
  return (
    guard +
    random.pick([
      `${name} += ${operand};`,
      `${name}--;`,
      `${name} = Math.max(${name}, ${operand});`,
    ])
  );
}

class Statements {
  constructor(
    private readonly outer: Place,
    private readonly variables: readonly Variable[],
    /** A statement that gives a result in the middle. */
    private readonly result: (place: Place) => string,
  ) {}

  some(place: Place, depth: number, jumps: readonly string[] = []): string {
    return `{ ${place.random.times(1, 2, () => this.one(place, depth, jumps)).join(" ")} }`;
  }

  private assignment(place: Place): string {
    const { random } = place;
    const { name, type } = random.pick(this.variables);
    if (type === INT && random.chance(60))
      return random.pick([
        `${name}++;`,
        `${name} += ${place.small()};`,
        `${name} = ${name}-- * 2 % 7;`,
      ]);
    return `${name} = ${place.value(type)};`;
  }

  private one(place: Place, depth: number, jumps: readonly string[]): string {
    const { random } = place;
    if (depth <= 0) return this.assignment(place);
    const name = unusedName(place);
    const of = place.element("array");
    const inLoop = (type: Type) =>
      this.some(place.with(name, type), depth - 1, ["break;", "continue;"]);
    const inner = () => this.some(place, depth - 1, jumps);
    const few = () => `${place.typed(arrayType(of))}.slice(0, 3)`;
    const counting = (test: string) => place.with(name, INT).typed(BOOL) + ` && ${test}`;
    return random.pick([
      () => this.assignment(place),
      () => `if (${place.typed(BOOL)}) ${inner()}${random.chance(50) ? ` else ${inner()}` : ""}`,
      () =>
        `if (${place.typed(BOOL)}) { ${jumps.length > 0 ? random.pick(jumps) : this.result(place)} }`,
      () =>
        `if (${place.typed(BOOL)}) { ${jumps.includes("return;") ? "return;" : this.result(place)} }`,
      () => `for (const ${name} of ${few()}) ${inLoop(of)}`,
      () =>
        `for (let ${name} = ${place.small()}; ${name} > 0; ${name} -= ${random.int(1, 2)}) ${inLoop(INT)}`,
      () => `{ let ${name} = 0; while (${counting(`${name} < 2`)}) { ${name}++; ${inLoop(INT)} } }`,
      () =>
        `{ let ${name} = 0; do { ${name} += 1; ${inLoop(INT)} } while (${counting(`${name} < 2`)}); }`,
      () => {
        const quiet = new Statements(this.outer, this.variables, () => "return;");
        return `${few()}.forEach((${name}) => ${quiet.some(place.with(name, of), depth - 1, ["return;"])});`;
      },
      () =>
        `switch (${place.small()}) { case 0: ${inner()} case 1: ${inner()} break; default: ${inner()} }`,
      () => {
        const fit = this.variables.filter(
          ({ type }) => type === INT || type === BOOL || type.kind === "set",
        );
        const passes = fit.map((variable) => commuting(this.outer.with(name, of), variable));
        return `for (const ${name} of ${place.typed(random.pick([setType, bagType])(of))}) { ${passes.join(" ")} }`;
      },
      () => `${RISKY} for (const ${name} of ${place.typed(setType(INT))}) ${inLoop(INT)}`,
    ])();
  }
}

/** An array or record that is made here and changed in place, perhaps while another name has it. */
function inPlace(place: Place, result: (place: Place) => string): string {
  const { random } = place;
  const of = random.pick([INT, arrayType(INT), place.types.any()]);
  const [name, other] = random.names(2, 2, [
    ...place.known.map(({ root }) => root),
    ...place.helpers.map((one) => one.name),
  ]);
  const type = arrayType(of);
  const made = `const ${name}: Draft<${type.text}> = [${random.times(0, 2, () => place.at(0, []).literal(of)).join(", ")}];`;
  const known = place.with(name, type);
  const changes = (at: Place) => random.times(1, 2, () => change(at, name, type, false)).join(" ");
  if (of === INT && random.chance(50)) {
    const hidden = place.knowing({ root: name, text: `${name}.length`, type: INT });
    return `${made} ${changes(hidden)} ${result(known)}`;
  }
  const kept = random.pick([type, of, mapType(INT, type)]);
  const alias = `const ${other}: ${kept.text} = ${known.value(kept)};`;
  const both = known.with(other, kept);
  return `${RISKY} ${made} ${alias} ${changes(both)} ${result(both)}`;
}

/** Statements that declare variables and assign them, and then `result`. */
export function assigning(
  given: Place,
  result: (place: Place) => string,
  reserved: readonly string[] = [],
): string {
  const { random, types } = given;
  const outer = given.at(Math.min(given.depth, 1));
  if (random.chance(25)) return inPlace(outer, result);
  const variables: Variable[] = [];
  for (const type of [INT, ...random.times(0, 2, () => types.any())])
    variables.push({
      name: unusedName(outer, ...reserved, ...variables.map(({ name }) => name)),
      type,
    });
  const declared = variables.map(
    ({ name, type }) => `let ${name}: ${type.text} = ${outer.typed(type)};`,
  );
  const place = variables.reduce((at, { name, type }) => at.with(name, type), outer);
  return `${declared.join(" ")} ${new Statements(outer, variables, result).some(place, random.int(1, 2))} ${result(place)}`;
}

/** A function that assigns variables, called where it stands. */
export function computed(place: Place, type: Type): string {
  const result = (at: Place) => {
    const own = at.known.filter((one) => one.type.text === type.text && !place.known.includes(one));
    return `return ${own.length > 0 && at.random.chance(70) ? at.random.pick(own).text : at.value(type)};`;
  };
  return `((): ${type.text} => { ${assigning(place, result)} })()`;
}
