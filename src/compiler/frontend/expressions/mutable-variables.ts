/** Declares a variable that is reassigned or mutated in place. It has one IR type throughout. */
import { ts } from "ts-morph";
import { type Definition, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import type { Root } from "../scope/aliases.js";
import type { Scope, Valued } from "../scope/scope.js";
import { usesOfLocal } from "../source/checker.js";
import { unlessRefused } from "../source/refusals.js";
import type { VariableNode } from "../source/syntax.js";
import { atNamedType, coerce } from "../terms/coerce.js";
import { mutableVariable } from "../terms/variables.js";
import { NEVER, orUndefined } from "../types/basic.js";
import { join } from "../types/join.js";

/** The variable's IR type. An evolving type, as of `let x = null`, is joined over all uses. */
export function declaredType(declaration: VariableNode, scope: Scope): Type | null {
  const { checker, compilation } = scope;
  const hasAny = (type: ts.Type): boolean =>
    /\b(any|unknown)\b/.test(
      checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation),
    );
  const types = [checker.getTypeAtLocation(declaration.name)];
  if (hasAny(types[0]))
    for (const name of usesOfLocal(checker, declaration))
      types.push(checker.getTypeAtLocation(name));
  const known = types
    .filter((type) => !hasAny(type))
    .map((type) => scope.readIfClosed(type, declaration.name));
  if (known.length === 0 || known.includes(null)) return null;
  const type = join(scope.types, known as Type[]);
  return compilation.lenientReads.isHolder(declaration) ? orUndefined(type) : type;
}

/** Coerces `value` to the declared type. Null if that fails, as when it has extra fields. */
function atDeclaredType(declaration: VariableNode, value: Expr, scope: Scope): Expr | null {
  const declared = declaredType(declaration, scope);
  if (!declared) return null;
  const startsMissing = value.type.kind === "option" && value.type.of === NEVER;
  const type = (): Type => (startsMissing ? join(scope.types, [declared, value.type]) : declared);
  return unlessRefused(() => coerce(value, scope.types.toNamed(type())));
}

export function declareRoot(
  declaration: VariableNode,
  { value: given, foreign = [[]] }: Valued,
  scope: Scope,
  lets: Definition[],
): void {
  const { aliases, mutations, frame } = scope.compilation;
  const typed = atDeclaredType(declaration, given, scope);
  const value = typed ?? atNamedType(scope.types, given);
  const name = declaration.name.getText();
  const variable = mutableVariable(name, value.type, declaration);
  const root: Root = {
    name,
    variable,
    frame,
    whole: use(variable),
    declaredAt: aliases.now(),
    isDraft: false,
    isMutated: mutations.isMutated(declaration),
    isTypeInferred: !typed,
  };
  lets.push({ variable, value });
  aliases.replace({ root, selectors: [] }, foreign, declaration);
  scope.bind(declaration, { kind: "path", root, steps: [] });
}
