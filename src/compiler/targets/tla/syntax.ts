/** TLA+'s concrete syntax: precedence, brackets and line breaks. */
import { align, type Doc, fill, group, hardLine, ifBroken, join } from "../shared/layout.js";
import { commas, line, nest, render, softLine } from "../shared/layout.js";
import { commented } from "./text.js";

/**
 * How tightly a form binds. TLA+ gives many operators overlapping ranges and then rejects a mix
 * of them, so these levels are coarser than its own and ask for more brackets.
 */
export const LEVEL = {
  /** IF, LET and quantifiers, which extend as far to the right as possible. */
  open: 0,
  junction: 1,
  not: 2,
  relation: 3,
  set: 4,
  range: 5,
  signed: 6,
  sum: 7,
  product: 8,
  atom: 9,
} as const;

export interface TlaTerm {
  readonly doc: Doc;
  readonly level: number;
  /** The outermost infix operator, if a further one of its kind may follow without brackets. */
  readonly chain?: string;
}

export const atom = (...doc: Doc[]): TlaTerm => ({ doc, level: LEVEL.atom });

/** `term`, in brackets unless it binds at least as tightly as `level`. */
export function operand(term: TlaTerm, level: number = LEVEL.atom): Doc {
  return term.level >= level ? term.doc : ["(", align(term.doc), ")"];
}

/** `head` and `body` on one line, or else the body indented below. */
export function hang(head: Doc, body: Doc): Doc {
  return group(align(head, nest(2, line, align(body))));
}

/** Items between brackets: on one line, or else one below the other. */
function bracketed(open: Doc, items: readonly Doc[], close: string): TlaTerm {
  const aligned = items.map((item) => align(item));
  return atom(open, group(align(commas(aligned))), close);
}

/** As `bracketed`, for short items: as many on each line as fit. */
export function filled(open: Doc, items: readonly Doc[], close: string): TlaTerm {
  return atom(open, align(fill(",", items)), close);
}

export function apply(name: string, args: readonly TlaTerm[]): TlaTerm {
  if (args.length === 0) return atom(name);
  const list = commas(args.map((arg) => align(arg.doc)));
  return atom(group(align(name, "(", nest(2, softLine, group(list)), ")")));
}

export const integer = (value: number | bigint): TlaTerm => ({
  doc: String(value),
  level: value < 0 ? LEVEL.signed : LEVEL.atom,
});

const isShort = (term: TlaTerm): boolean =>
  [term.doc].flat().every((doc) => typeof doc === "string");

function list(open: string, items: readonly TlaTerm[], close: string): TlaTerm {
  // `{x \in S}` would be read as the start of a filter.
  const docs = items.map((item) => operand(item, LEVEL.set));
  return (items.every(isShort) ? filled : bracketed)(open, docs, close);
}

export const tuple = (items: readonly TlaTerm[]): TlaTerm => list("<<", items, ">>");
export const set = (items: readonly TlaTerm[]): TlaTerm => list("{", items, "}");

export function record(fields: readonly (readonly [string, TlaTerm])[], arrow = "|->"): TlaTerm {
  const docs = fields.map(([name, value]) => hang(`${name} ${arrow}`, value.doc));
  return bracketed("[", docs, "]");
}

/** Each change is a path such as `.f` or `[k]`, and the new value there. */
export function except(base: TlaTerm, changes: readonly (readonly [Doc, TlaTerm])[]): TlaTerm {
  const docs = changes.map(([path, value]) => hang(["!", path, " ="], value.doc));
  return atom("[", hang([operand(base), " EXCEPT"], group(commas(docs))), "]");
}

export const subscript = (index: TlaTerm): Doc => ["[", align(index.doc), "]"];
export const select = (base: TlaTerm, path: Doc): TlaTerm => atom(operand(base), path);

const CHAINS: Readonly<Record<string, string>> = {
  "+": "+",
  "-": "+",
  "*": "*",
  "\\cup": "\\cup",
  "\\cap": "\\cap",
  "\\o": "\\o",
  "@@": "@@",
};

/** `tightest` is the level that the operands need, if it is not just above `level`. */
export function infix(
  left: TlaTerm,
  sign: string,
  right: TlaTerm,
  level: number,
  tightest?: number,
): TlaTerm {
  const chain: string | undefined = CHAINS[sign];
  const needed = tightest ?? level + 1;
  const first = chain && left.chain === chain ? left.doc : operand(left, needed);
  const second = operand(right, needed);
  const doc =
    level === LEVEL.relation
      ? hang([first, " ", sign], second)
      : group(align(first, line, sign, " ", align(second)));
  return { doc, level, chain };
}

export const relation = (left: TlaTerm, sign: string, right: TlaTerm): TlaTerm =>
  infix(left, sign, right, LEVEL.relation);

export const setInfix = (left: TlaTerm, sign: string, right: TlaTerm): TlaTerm =>
  infix(left, sign, right, LEVEL.set, LEVEL.atom);

export const interval = (low: TlaTerm, high: TlaTerm): TlaTerm => ({
  doc: [operand(low), "..", operand(high)],
  level: LEVEL.range,
});

export const prefix = (word: string, term: TlaTerm, level: number = LEVEL.set): TlaTerm => ({
  doc: [word, operand(term)],
  level,
});

export const not = (term: TlaTerm): TlaTerm => prefix("~", term, LEVEL.not);

/** A junction has brackets round it on one line, and none as a bulleted list. */
const bracketedIfFlat = (doc: Doc): Doc => [ifBroken("", "("), align(doc), ifBroken("", ")")];

/** `term` as an operand that needs no further brackets, if it is a junction. */
export const asOperand = (term: TlaTerm): TlaTerm =>
  term.level === LEVEL.junction ? atom(group(bracketedIfFlat(term.doc))) : term;

export const implies = (premise: TlaTerm, conclusion: TlaTerm): TlaTerm =>
  infix(premise, "=>", conclusion, LEVEL.open, LEVEL.not);

export type Bullet = "/\\" | "\\/";

/** A list with a bullet before each item, even if it has only one. */
export function bullets(bullet: Bullet, items: readonly TlaTerm[]): TlaTerm {
  const docs = items.map((item) => [bullet, " ", align(item.doc)]);
  return { doc: align(join(hardLine, docs)), level: LEVEL.junction };
}

/** Infix on one line if that fits, and otherwise a bulleted list. */
export function junction(bullet: Bullet, items: readonly TlaTerm[]): TlaTerm {
  if (items.length === 0) return atom(bullet === "/\\" ? "TRUE" : "FALSE");
  if (items.length === 1) return items[0];
  const docs = items.map(({ doc, level }) =>
    level > LEVEL.junction ? align(doc) : bracketedIfFlat(doc),
  );
  const doc = group(align(ifBroken(`${bullet} `), join([line, bullet, " "], docs)));
  return { doc, level: LEVEL.junction };
}

/** `x \in S`, as it stands in a quantifier or a constructor. */
export const bound = (name: string, domain: TlaTerm): Doc => [
  `${name} \\in `,
  align(operand(domain, LEVEL.set)),
];

export const quantified = (quantifier: "\\A" | "\\E", bounds: Doc, body: TlaTerm): TlaTerm => ({
  doc: hang([quantifier, " ", bounds, " :"], body.doc),
  level: LEVEL.open,
});

export const setFilter = (bounds: Doc, keep: TlaTerm): TlaTerm =>
  atom("{", hang([bounds, " :"], keep.doc), "}");

export const setImage = (image: TlaTerm, bounds: Doc): TlaTerm =>
  atom("{", hang([operand(image, LEVEL.set), " :"], bounds), "}");

export const functionOf = (bounds: Doc, image: TlaTerm): TlaTerm =>
  atom("[", hang([bounds, " |->"], image.doc), "]");

export const lambda = (names: readonly string[], body: TlaTerm): TlaTerm => ({
  doc: hang(`LAMBDA ${names.join(", ")} :`, body.doc),
  level: LEVEL.open,
});

/** IF … THEN … ELSE IF … THEN … ELSE …, with every ELSE in one column. */
export function conditional(
  arms: readonly (readonly [TlaTerm, TlaTerm])[],
  otherwise: TlaTerm,
): TlaTerm {
  const docs = arms.map(([condition, then], i) => {
    const parts = ["IF ", align(condition.doc), line, "THEN ", align(then.doc)];
    return [
      arms.length > 1 ? group(nest(i === 0 ? 0 : "ELSE ".length, parts)) : parts,
      line,
      "ELSE ",
    ];
  });
  return { doc: group(align(docs, align(otherwise.doc))), level: LEVEL.open };
}

export function letIn(
  definitions: readonly (readonly [string, TlaTerm])[],
  body: TlaTerm,
): TlaTerm {
  if (definitions.length === 0) return body;
  const docs = definitions.map(([name, value]) => hang(`${name} ==`, value.doc));
  const keyword = ifBroken("IN  ", "IN ");
  const doc = group(align("LET ", align(join(hardLine, docs)), line, keyword, align(body.doc)));
  return { doc, level: LEVEL.open };
}

/** `name(parameters) == body` below its comment. */
export function definitionDoc(
  name: string,
  parameters: readonly string[],
  body: TlaTerm,
  doc?: string,
): Doc {
  const head: Doc = parameters.length === 0 ? name : filled(`${name}(`, parameters, ")").doc;
  return commented(doc, hang([head, " =="], body.doc));
}

/** Renders a definition that contains no expression of the model, and so needs no source map. */
export const definition = (...parts: Parameters<typeof definitionDoc>): string =>
  render(definitionDoc(...parts));
