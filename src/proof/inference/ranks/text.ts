/** Prints a rank and its `pending` as TypeScript functions for the file of lemmas. */
import { quantifiersOf } from "../../../compiler/analysis/properties.js";
import { missingValue } from "../../../compiler/analysis/representation.js";
import type { ImportEmitter } from "../../../compiler/import-emitter.js";
import { and, isLiteral, isOp, tupleOf, use } from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import type { Field, Type } from "../../../compiler/ir/types.js";
import { children, exprsWithin, freeVariables, mapChildren } from "../../../compiler/ir/walk.js";
import { fieldKey, Printer, Unprintable } from "../text/expressions.js";
import { freshName } from "../text/names.js";
import { narrowed } from "../text/narrowing.js";
import { formatted, isReservedIn, type LemmaText, quoted, type RankText } from "../text/source.js";
import { styleOf } from "../text/source.js";
import { capitalised } from "../text/statements.js";
import { withConversions } from "../text/bigints.js";
import { searchIn } from "./measures.js";
import type { FoundRank } from "./search.js";
import { isUntagged, memberType } from "../../../compiler/ir/untagged.js";

/** The type of a variable of a `forAll`. */
function typeText(type: Type): string {
  const record = (fields: readonly Field[], ...first: string[]): string =>
    `{ ${[...first, ...fields.map((one) => `${fieldKey(one.name)}: ${typeText(one.type)}`)].join("; ")} }`;
  if ("recursive" in type && type.recursive) throw new Unprintable();
  switch (type.kind) {
    case "bool":
      return "boolean";
    case "int":
      return type.form ?? "number";
    case "string":
      return "string";
    case "enum":
      return type.members.map((member) => JSON.stringify(member)).join(" | ");
    case "option":
      return `${typeText(type.of)} | ${String(missingValue(type))}`;
    case "tuple":
      return `readonly [${type.items.map(typeText).join(", ")}]`;
    case "seq":
      return `readonly (${typeText(type.of)})[]`;
    case "record":
      return record(type.fields);
    case "union":
      if (isUntagged(type))
        return type.variants.map((one) => typeText(memberType(one, type))).join(" | ");
      return type.variants
        .map(({ tag, fields }) =>
          record(fields, `${fieldKey(type.discriminant)}: ${JSON.stringify(tag)}`),
        )
        .join(" | ");
    case "set":
    case "map":
      throw new Unprintable();
  }
}

/** Also prints positions in a queue. */
class RankPrinter extends Printer {
  override print(expr: Expr): string {
    const search = searchIn(expr);
    if (!search) return super.print(expr);
    const [own, sought] = children(search.body);
    const entry = exprsWithin(own).find(
      (one) => isOp(one, "at") && freeVariables(one).has(search.variable),
    ) as Expr;
    const array = this.print(children(entry)[0]);
    if (own === entry) return `${array}.indexOf(${this.print(sought)})`;
    const item = { name: "item", type: entry.type };
    const test = mapChildren(search.body, (side) =>
      side === own ? mapChildren(own, () => use(item)) : side,
    );
    return `${array}.findIndex(${this.arrow(item, test)})`;
  }
}

/** Joins the tests of `a ? (b ? n : 0) : 0`. */
const flattened = (expr: Expr): Expr =>
  expr.kind === "if" &&
  expr.then.kind === "if" &&
  isLiteral(expr.else, 0) &&
  isLiteral(expr.then.else, 0)
    ? { ...expr.then, condition: and(expr.condition, expr.then.condition) }
    : expr;

export async function writtenRank(found: FoundRank, emitter: ImportEmitter): Promise<RankText> {
  const { property, rank, pending, prefix, vocabulary } = found;
  const { functions, properties } = emitter.ir;
  const isReserved = isReservedIn(emitter);
  const variables: Variable[] = [];
  for (const { variable } of quantifiersOf(property)) {
    const isTaken = (one: string): boolean =>
      isReserved(one) || variables.some(({ name }) => name === one);
    variables.push({ ...variable, name: freshName(variable.name, isTaken) });
  }
  const renamed = (expr: Expr): Expr => {
    const position = prefix.findIndex(
      ({ variable }) => expr.kind === "variable" && expr.variable === variable,
    );
    return position < 0 ? mapChildren(expr, renamed) : use(variables[position]);
  };
  const isUsed = (one: string): boolean =>
    isReserved(one) || variables.some(({ name }) => name === one);
  const write = async (
    role: string,
    doc: string,
    returns: string,
    parts: readonly Expr[],
  ): Promise<LemmaText> => {
    const bodies = parts.map((part) => narrowed(renamed(flattened(part))));
    const printer = new RankPrinter(styleOf(tupleOf(bodies), prefix, vocabulary, emitter, isUsed));
    const statements =
      returns === "boolean"
        ? printer.statements(withConversions(bodies[0]))
        : `return ${bodies.length > 1 ? `[\n${bodies.map((one) => printer.print(withConversions(one))).join(",\n")}]` : printer.print(withConversions(bodies[0]))};`;
    const name = freshName(
      `${role}Of${capitalised(property.name)}`,
      (one) => isReserved(one) || [...functions, ...properties].some((other) => other.name === one),
    );
    const read = freeVariables(tupleOf(bodies));
    const parameters = [
      `${read.has(vocabulary.inlined.state) ? "" : "_"}s: ${emitter.state}`,
      ...variables.map((one) => `${read.has(one) ? "" : "_"}${one.name}: ${typeText(one.type)}`),
      ...(printer.usesParameters ? [`params: ${emitter.parameters}`] : []),
    ];
    const text = `/** ${doc} */\nexport function ${name}(${parameters.join(", ")}): ${returns} {\n${statements}\n}`;
    return { name, source: (await formatted(text)).trimEnd(), callees: [...printer.callees] };
  };
  const title = quoted(property.name);
  const order = rank.length > 1 ? " The first entry that differs decides." : "";
  const meaning =
    property.form === "progress"
      ? `Every step lowers it, which proves ${title}.`
      : `How far ${title} is from its goal.`;
  return {
    property: property.name,
    rank: await write("rank", meaning + order, rank.length > 1 ? "number[]" : "number", rank),
    pending:
      pending &&
      (await write("pending", `What stays true until ${title} meets its goal.`, "boolean", [
        pending,
      ])),
  };
}
