/** TLA+'s forms of expression: where they need brackets, and how they break across lines. */
import { align, type Doc, fill, group, hardLine, ifBroken, join } from "../shared/layout.js";
import { line, nest, softLine } from "../shared/layout.js";

/**
 * How tightly a form binds. TLA+ gives many operators overlapping ranges and then rejects a mix
 * of them, so these levels are coarser than its own and ask for more brackets.
 */
export const LEVEL = {
  /** IF, LET and quantifiers, which swallow all that follows them. */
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

export interface Term {
  readonly doc: Doc;
  readonly level: number;
  /** The outermost infix operator, if a further one of its kind may follow without brackets. */
  readonly chain?: string;
}

export const atom = (...doc: Doc[]): Term => ({ doc, level: LEVEL.atom });

/** `term` where something binding at least as tightly as `level` must stand. */
export function operand(term: Term, level: number = LEVEL.atom): Doc {
  return term.level >= level ? term.doc : ["(", align(term.doc), ")"];
}

/** `head` and `body` on one line, or else the body indented below. */
export function hang(head: Doc, body: Doc): Doc {
  return group(align(head, nest(2, line, align(body))));
}

/** Items between brackets: on one line, or else one below the other. */
export function bracketed(open: Doc, items: readonly Doc[], close: string): Term {
  const aligned = items.map((item) => align(item));
  return atom(open, group(align(join([",", line], aligned))), close);
}

/** As `bracketed`, for short items: as many on each line as fit. */
export function filled(open: Doc, items: readonly Doc[], close: string): Term {
  return atom(open, align(fill(",", items)), close);
}

export function apply(name: string, args: readonly Term[]): Term {
  if (args.length === 0) return atom(name);
  const list = join(
    [",", line],
    args.map((arg) => align(arg.doc)),
  );
  return atom(group(align(name, "(", nest(2, softLine, group(list)), ")")));
}

export const integer = (value: number): Term => ({
  doc: String(value),
  level: value < 0 ? LEVEL.signed : LEVEL.atom,
});

const isShort = (term: Term): boolean => [term.doc].flat().every((doc) => typeof doc === "string");

function list(open: string, items: readonly Term[], close: string): Term {
  // `{x \in S}` would be read as the start of a filter.
  const docs = items.map((item) => operand(item, LEVEL.set));
  return (items.every(isShort) ? filled : bracketed)(open, docs, close);
}

export const tuple = (items: readonly Term[]): Term => list("<<", items, ">>");
export const set = (items: readonly Term[]): Term => list("{", items, "}");

export function record(fields: readonly (readonly [string, Term])[], arrow = "|->"): Term {
  const docs = fields.map(([name, value]) => hang(`${name} ${arrow}`, value.doc));
  return bracketed("[", docs, "]");
}

/** Each change is a path such as `.f` or `[k]`, and the new value there. */
export function except(base: Term, changes: readonly (readonly [Doc, Term])[]): Term {
  const docs = changes.map(([path, value]) => hang(["!", path, " ="], value.doc));
  return atom("[", hang([operand(base), " EXCEPT"], group(join([",", line], docs))), "]");
}

export const subscript = (index: Term): Doc => ["[", align(index.doc), "]"];
export const select = (base: Term, path: Doc): Term => atom(operand(base), path);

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
  left: Term,
  sign: string,
  right: Term,
  level: number,
  tightest?: number,
): Term {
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

export const relation = (left: Term, sign: string, right: Term): Term =>
  infix(left, sign, right, LEVEL.relation);

export const setInfix = (left: Term, sign: string, right: Term): Term =>
  infix(left, sign, right, LEVEL.set, LEVEL.atom);

export const interval = (low: Term, high: Term): Term => ({
  doc: [operand(low), "..", operand(high)],
  level: LEVEL.range,
});

export const prefix = (word: string, term: Term, level: number = LEVEL.set): Term => ({
  doc: [word, operand(term)],
  level,
});

export const not = (term: Term): Term => prefix("~", term, LEVEL.not);

/** A junction has brackets round it on one line, and none as a bulleted list. */
const bracketedIfFlat = (doc: Doc): Doc => [ifBroken("", "("), align(doc), ifBroken("", ")")];

export function implies(premise: Term, conclusion: Term): Term {
  const [left, right] = [premise, conclusion].map((side) =>
    side.level === LEVEL.junction ? atom(group(bracketedIfFlat(side.doc))) : side,
  );
  return infix(left, "=>", right, LEVEL.open, LEVEL.not);
}

export type Bullet = "/\\" | "\\/";

/** A list with a bullet before each item, even if it has only one. */
export function bullets(bullet: Bullet, items: readonly Term[]): Term {
  const docs = items.map((item) => [bullet, " ", align(item.doc)]);
  return { doc: align(join(hardLine, docs)), level: LEVEL.junction };
}

/** Infix on one line if that fits, and otherwise a bulleted list. */
export function junction(bullet: Bullet, items: readonly Term[]): Term {
  if (items.length === 0) return atom(bullet === "/\\" ? "TRUE" : "FALSE");
  if (items.length === 1) return items[0];
  const docs = items.map(({ doc, level }) =>
    level > LEVEL.junction ? align(doc) : bracketedIfFlat(doc),
  );
  const doc = group(align(ifBroken(`${bullet} `), join([line, bullet, " "], docs)));
  return { doc, level: LEVEL.junction };
}

/** `x \in S`, as it stands in a quantifier or a constructor. */
export const bound = (name: string, domain: Term): Doc => [
  `${name} \\in `,
  align(operand(domain, LEVEL.set)),
];

export const quantified = (quantifier: "\\A" | "\\E", bounds: Doc, body: Term): Term => ({
  doc: hang([quantifier, " ", bounds, " :"], body.doc),
  level: LEVEL.open,
});

export const setFilter = (bounds: Doc, keep: Term): Term =>
  atom("{", hang([bounds, " :"], keep.doc), "}");

export const setImage = (image: Term, bounds: Doc): Term =>
  atom("{", hang([operand(image, LEVEL.set), " :"], bounds), "}");

export const functionOf = (bounds: Doc, image: Term): Term =>
  atom("[", hang([bounds, " |->"], image.doc), "]");

export const lambda = (names: readonly string[], body: Term): Term => ({
  doc: hang(`LAMBDA ${names.join(", ")} :`, body.doc),
  level: LEVEL.open,
});

/** IF … THEN … ELSE IF … THEN … ELSE …, with every ELSE in one column. */
export function conditional(arms: readonly (readonly [Term, Term])[], otherwise: Term): Term {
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

export function letIn(definitions: readonly (readonly [string, Term])[], body: Term): Term {
  if (definitions.length === 0) return body;
  const docs = definitions.map(([name, value]) => hang(`${name} ==`, value.doc));
  const keyword = ifBroken("IN  ", "IN ");
  const doc = group(align("LET ", align(join(hardLine, docs)), line, keyword, align(body.doc)));
  return { doc, level: LEVEL.open };
}
