/**
 * Finds the names by which a trace shows the argument of a parameterised rule (`eachOf`), by
 * parsing the rule's second parameter.
 */
import { memoised } from "../../../../support/maps.js";
import { compileInRealm } from "../../../../support/realm.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { cachedPass } from "../cached.js";
import { boundNames } from "../syntax.js";
import { unlessThrows } from "../../../../support/errors.js";

type Variables = [name: string, value: unknown][];

/** Gives the variables that the argument binds, or undefined if the rule has no such parameter. */
type Destructure = (argument: unknown) => Variables | undefined;

/** Parses `text` as a function or as a method. */
export function parseFunction(text: string): TypeScript.SignatureDeclaration | undefined {
  const whole = (node: TypeScript.Node): TypeScript.SignatureDeclaration | undefined =>
    ts.isFunctionLike(node) && node.end - node.pos === text.length
      ? node
      : node.forEachChild(whole);
  const parsed = (source: string): TypeScript.Node =>
    ts.createSourceFile("rule.js", source, ts.ScriptTarget.Latest, true);
  return whole(parsed(`(${text})`)) ?? whole(parsed(`({${text}})`));
}

/** The body of a `Destructure` for the rule with this text. */
function destructuringCode(text: string): string {
  const parameter = parseFunction(text)?.parameters[1];
  if (!parameter || parameter.dotDotDotToken) return "return;";
  const pairs = boundNames(parameter.name).map(({ text: name }) => `["${name}", ${name}]`);
  return `const ${parameter.name.getText()} = arguments[0]; return [${pairs.join()}];`;
}

const destructuring = memoised((rule: object): Destructure => {
  const text = Function.prototype.toString.call(rule);
  const code = cachedPass(["argument", text], "a rule", () => destructuringCode(text));
  return compileInRealm(code) as Destructure;
});

/**
 * The variables that the rule's second parameter binds. Falls back to the name `argument` if the
 * function is bound or has no such parameter, or if its pattern has a free variable.
 */
export function destructureArgument(rule: object, argument: unknown): Variables {
  const destructure = destructuring(rule);
  return unlessThrows(() => destructure(argument)) ?? [["argument", argument]];
}
