/**
 * Works out from a rule's code which choices its steps can have. It may give too many names, where
 * it cannot tell which function a `yield*` runs, but never too few.
 */
import { unlessThrows } from "../../../../support/errors.js";
import { readSource } from "../../../../support/source.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { eachNode, stripped } from "../../../../support/typescript/nodes.js";
import { cachedPass } from "../cached.js";
import { loopsAround, ownNodes, variableNames } from "../instrumentation/choices.js";
import type { LoadedModel } from "../model.js";
import { HOOKS } from "../runtime-checks/hooks.js";
import { boundNames } from "../syntax.js";
import { parseFunction } from "./argument.js";

type Node = TypeScript.Node;

/** A way out of a function: a `yield`, a `yield*`, or the `return` of a generator. */
interface Exit {
  /** The variables of the loops around it. */
  readonly names: readonly string[];
  /** The function that it hands over to, as a variable and its fields; null if that is not known. */
  readonly callee?: readonly string[] | null;
}

interface Outline {
  readonly exits: readonly Exit[];
  /** The names that the argument has if the function is given to `eachOf`. */
  readonly argument: readonly string[];
}

export interface ChoiceNames {
  readonly names: readonly string[];
  has(name: string): boolean;
}

function pathOf(written: Node): string[] | null {
  const node = stripped(written);
  // A call of an import is emitted as `(0, module.name)(…)`.
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken)
    return pathOf(node.right);
  if (ts.isIdentifier(node)) return [node.text];
  if (!ts.isPropertyAccessExpression(node)) return null;
  const owner = pathOf(node.expression);
  return owner && [...owner, node.name.text];
}

function calleesOf(written: Node, locals: ReadonlySet<string>): Exit["callee"][] {
  const node = stripped(written);
  if (ts.isArrayLiteralExpression(node)) return [undefined];
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap((branch) => calleesOf(branch, locals));
  if (!ts.isCallExpression(node)) return [null];
  const path = pathOf(node.expression);
  if (path?.join() === `${HOOKS},delegated`) return calleesOf(node.arguments[0], locals);
  return [path && !locals.has(path[0]) ? path : null];
}

const namesAround = (node: Node): string[] => loopsAround(node).flatMap(variableNames);

function argumentNames({ parameters: [, second] }: TypeScript.SignatureDeclaration): string[] {
  const names = second ? boundNames(second.name).map(({ text }) => text) : [];
  const isPlain = second && ts.isIdentifier(second.name) && !second.dotDotDotToken;
  return isPlain ? names : [...names, "argument"];
}

/** `text` is the function as it runs, so it is instrumented JavaScript. */
function outlineOf(text: string): Outline {
  const fn = parseFunction(text) as TypeScript.FunctionLikeDeclaration | undefined;
  if (!fn?.body) return { exits: [{ names: [], callee: null }], argument: ["argument"] };
  const locals = new Set<string>();
  eachNode(fn, (node) => {
    if (ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isFunctionDeclaration(node))
      for (const { text: name } of node.name ? boundNames(node.name) : []) locals.add(name);
  });
  const handOver = (to: Node, names: string[] = []): Exit[] =>
    calleesOf(to, locals).map((callee) => ({ names, callee }));
  const exitsAt = (node: Node): Exit[] => {
    if (ts.isReturnStatement(node) && node.expression && !fn.asteriskToken)
      return handOver(node.expression);
    if (!ts.isYieldExpression(node)) return [];
    const names = namesAround(node);
    return node.asteriskToken && node.expression ? handOver(node.expression, names) : [{ names }];
  };
  const exits = ts.isBlock(fn.body) ? ownNodes(fn.body).flatMap(exitsAt) : handOver(fn.body);
  return { exits, argument: argumentNames(fn) };
}

/** Every name that a step could get from a file. */
function namesInFile(file: string): string[] {
  const text = readSource(file);
  return cachedPass(["choices in", text], file, () => {
    const names = new Set(["argument"]);
    eachNode(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true), (node) => {
      const isEachOf = /\beachOf\b/.test(text) && ts.isFunctionLike(node);
      const own = ts.isYieldExpression(node) ? namesAround(node) : [];
      for (const name of isEachOf ? argumentNames(node) : own) names.add(name);
    });
    return [...names];
  });
}

/** For each name, how often one step can have it at most. */
type Counts = ReadonlyMap<string, number>;

function countsOf(model: LoadedModel, rule: unknown, callers: readonly unknown[]): Counts {
  if (typeof rule !== "function")
    return new Map(model.files.flatMap(namesInFile).map((name) => [name, Infinity]));
  if (callers.includes(rule)) return countsOf(model, null, []);
  const each = (rule as { each?: { rule: object } }).each?.rule;
  const text = Function.prototype.toString.call(each ?? rule);
  const { exits, argument } = cachedPass(["outline", text], model.file, () => outlineOf(text));
  const resolve = ([root, ...fields]: readonly string[]): unknown =>
    unlessThrows(() =>
      fields.reduce(
        (owner, field) => (owner as Record<string, unknown>)[field],
        model.topLevel.closureOf(each ?? rule)?.captured.get(root),
      ),
    );
  const most = new Map<string, number>();
  for (const { names, callee } of exits.length > 0 ? exits : [{ names: [] }]) {
    const counts = new Map(
      callee === undefined ? [] : countsOf(model, callee && resolve(callee), [...callers, rule]),
    );
    for (const name of [...(each ? argument : []), ...names])
      counts.set(name, (counts.get(name) ?? 0) + 1);
    for (const [name, count] of counts) most.set(name, Math.max(count, most.get(name) ?? 0));
  }
  return most;
}

export function choiceNamesOf(model: LoadedModel, rule: string): ChoiceNames {
  const counts = countsOf(model, model.definition.rules[rule], []);
  const isRepeat = (name: string): boolean => {
    const [, base, number] = /^(.*)_([2-9]|[1-9]\d+)$/.exec(name) ?? [];
    const count = counts.get(base) ?? 0;
    // A repeated `x` skips the numbers that other variables have in their names.
    const skipped = [...counts.keys()].filter((other) => other.startsWith(`${base}_`)).length;
    return count > 1 && Number(number) <= count + skipped;
  };
  return { names: [...counts.keys()], has: (name) => counts.has(name) || isRepeat(name) };
}
