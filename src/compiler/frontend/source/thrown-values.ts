/** What can be told from its syntax of the value that a `throw` throws. */
import { ts } from "ts-morph";
import { declarationOf } from "./checker.js";
import { isInModel } from "./program.js";
import { bare } from "./syntax.js";

/** The message that stands for the value in the IR. */
export function thrownText({ expression }: ts.ThrowStatement): string {
  const node = bare(expression);
  const text = ts.isNewExpression(node) || ts.isCallExpression(node) ? node.arguments?.[0] : node;
  if (text && ts.isStringLiteralLike(text)) return text.text;
  return text && ts.isTemplateExpression(text) ? `${text.head.text}...` : "an error is thrown";
}

const BUILT_IN_ERROR = /^(Eval|Range|Reference|Syntax|Type|URI)?Error$/;

/** Whether a class may change what `instanceof` says of `made`, a class that extends it or itself. */
function changesAncestry(declaration: ts.ClassDeclaration, made: ts.Node | undefined): boolean {
  const own = declaration === made ? [`${declaration.name?.text}.prototype`] : [];
  const text = ["new.target.prototype", ...own].reduce(
    (rest, harmless) => rest.replaceAll(harmless, ""),
    declaration.getText(),
  );
  const constructor = declaration.members.find(ts.isConstructorDeclaration)?.getText() ?? "";
  return /\.prototype|__proto__|hasInstance/.test(text) || /\breturn\b/.test(constructor);
}

/** A class and those that it extends: declarations, or the names of built-in ones. Null if unknown. */
function ancestry(
  name: ts.Expression,
  checker: ts.TypeChecker,
  made = declarationOf(checker, bare(name)),
): (ts.Node | string)[] | null {
  const declaration = declarationOf(checker, bare(name));
  if (declaration && !isInModel(declaration))
    return BUILT_IN_ERROR.test(name.getText()) ? [name.getText(), "Error"] : null;
  if (!declaration || !ts.isClassDeclaration(declaration) || changesAncestry(declaration, made))
    return null;
  const base = declaration.heritageClauses?.find(
    ({ token }) => token === ts.SyntaxKind.ExtendsKeyword,
  )?.types[0];
  const above = base ? ancestry(base.expression, checker, made) : [];
  return above && [declaration, ...above];
}

/** The value of `e instanceof type`, where `e` comes from this statement. Null if unknown. */
export function throwsInstanceOf(
  { expression }: ts.ThrowStatement,
  type: ts.Expression,
  checker: ts.TypeChecker,
): boolean | null {
  const thrown = bare(expression);
  const classes = ts.isNewExpression(thrown) ? ancestry(thrown.expression, checker) : null;
  const [wanted] = ancestry(type, checker) ?? [];
  return classes && wanted ? classes.includes(wanted) : null;
}
