/** What to write in place of a construct that the subset lacks. */
import { ts } from "ts-morph";

const FUNCTIONS_AT_TOP =
  "Move what the model needs to a function at the top of a file, which takes the data as arguments.";
export const NOT_ASYNC =
  "A step cannot wait. Move the logic between two awaits to a plain function, and call that from the service and from a rule.";
const WITH_A_LOOP = "Write it with a loop, in a function of your own.";
export const WITHOUT_A_PATTERN =
  "Use startsWith, endsWith, includes, indexOf, slice or split with a string.";

export const SORTED_COPY =
  "as in [...set].sort((a, b) => a - b) or Object.keys(r).sort().map((key) => r[key])";
export const SORTED_LOOP = `Or loop over a sorted copy, ${SORTED_COPY}.`;
export const IN_ORDER = `Keep it a set, or sort it, ${SORTED_COPY}.`;

/** By the name of a built-in function, such as "JSON.parse", or of a method. */
const BY_NAME: Readonly<Record<string, string>> = {
  "JSON.parse": "Keep the value itself, and not its JSON. Copy one with structuredClone(x).",
  "JSON.stringify":
    'Keep the value itself: compare with equal(a, b) from "stdform", and use a MapOf to have it as a key.',
  "Object.assign": "Write { ...a, ...b }, or make it a statement of its own with one source.",
  "Object.is": 'Write a === b, or equal(a, b) from "stdform".',
  "Array.isArray":
    'Write typeof x === "object" if the other values are no objects, or make the value always an array.',
  "Number.isSafeInteger":
    "Write Number.isInteger(n): a run stops by itself where a number is no longer safe.",
  "Array.of": "Write [a, b].",
  "Math.sqrt":
    "Square the other side, or search with a loop, as in while ((r + 1) ** 2 <= n) r++, which rounds down.",
  "Math.log2": "Search with a loop, as in while (2 ** (k + 1) <= n) k++, which rounds down.",
  "Math.log10": "Search with a loop, as in while (10 ** (k + 1) <= n) k++, which rounds down.",
  isNaN: "Write Number.isNaN(n).",
  isFinite: "Write Number.isFinite(n).",
  parseFloat: "Write Number(text), and keep to integers.",
  Symbol: "Use a string literal.",
};

const BY_KIND: Readonly<Partial<Record<ts.SyntaxKind, string>>> = {
  [ts.SyntaxKind.LabeledStatement]:
    "Move the inner loop to a function and return from it, or use some or every.",
  [ts.SyntaxKind.ThisKeyword]: FUNCTIONS_AT_TOP,
  [ts.SyntaxKind.ClassDeclaration]: FUNCTIONS_AT_TOP,
  [ts.SyntaxKind.ModuleDeclaration]: FUNCTIONS_AT_TOP,
  [ts.SyntaxKind.InstanceOfKeyword]:
    'Use records with a tag, and test that, as in x.kind === "timeout".',
  [ts.SyntaxKind.RegularExpressionLiteral]: WITHOUT_A_PATTERN,
  [ts.SyntaxKind.TaggedTemplateExpression]: "Use a plain template, or call the tag as a function.",
  [ts.SyntaxKind.VoidExpression]: "Write undefined, or leave the statement out.",
  [ts.SyntaxKind.AwaitExpression]: NOT_ASYNC,
  [ts.SyntaxKind.DebuggerStatement]: "Remove it.",
};

const BY_CLASS: Readonly<Record<string, string>> = {
  Date: "Keep a time as a number, such as milliseconds or ticks.",
  RegExp: WITHOUT_A_PATTERN,
  Promise: NOT_ASYNC,
  Error: "Throw it where it is made, or keep its message as a string.",
};

/** What to write in place of an instance of a class. */
export const rewriteOfClass = (name: string): string =>
  Object.hasOwn(BY_CLASS, name) ? BY_CLASS[name] : "Use a record, and functions that take it.";

export function rewriteOf(node: ts.Node): string {
  const name = (ts.isCallExpression(node) ? node.expression : node).getText();
  return Object.hasOwn(BY_NAME, name) ? BY_NAME[name] : (BY_KIND[node.kind] ?? WITH_A_LOOP);
}

/** The keyword that `node` starts with, such as `await`, if that tells a user more than `otherwise`. */
export function syntaxName(node: ts.Node, otherwise: string): string {
  if (ts.isLabeledStatement(node)) return "a label";
  if (ts.isRegularExpressionLiteral(node)) return "a regular expression";
  if (ts.isTaggedTemplateExpression(node)) return "a tagged template";
  return node.kind in BY_KIND ? `\`${(node.getFirstToken() ?? node).getText()}\`` : otherwise;
}
