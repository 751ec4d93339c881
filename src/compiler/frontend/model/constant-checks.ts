/**
 * Refuses mutations of constants. A constant is compiled from its initialiser, so even code that is
 * not compiled must leave it unchanged.
 */
import { ts } from "ts-morph";
import { eachNode } from "../../../support/typescript/nodes.js";
import { declarationOf } from "../source/checker.js";
import { rootOf } from "../source/mutations.js";
import type { Compilation } from "../scope/scope.js";
import type { ModelProgram } from "../source/program.js";
import type { Definitions } from "../statements/definitions.js";

function isDeclaration(statement: ts.Statement): boolean {
  return (
    ts.isVariableStatement(statement) ||
    ts.isEmptyStatement(statement) ||
    ts.isDeclarationStatement(statement) ||
    (ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression))
  );
}

/** `followed` holds the partially evaluated tables of rules and the statements that fill them. */
export function checkConstants(
  { statements, files }: ModelProgram,
  { mutations, checker, refusals }: Compilation,
  definitions: Definitions,
  followed: ReadonlySet<ts.Node>,
): void {
  for (const statement of statements) {
    const fills = followed.has(statement);
    // Statements in imported files are allowed, provided that they mutate no model constant.
    if (!fills && !isDeclaration(statement) && statement.parent === files.at(-1)) {
      refusals.add(
        statement,
        "mutation",
        "a statement outside any function could change the model after it is compiled",
        "Keep to imports, types, functions and constants here.",
      );
      continue;
    }
    eachNode(statement, (node) => {
      for (const { target, at } of mutations.mutationsBy(node)) {
        const root = rootOf(target);
        const declaration = root && declarationOf(checker, root);
        if (declaration && (definitions.has(declaration) || (followed.has(declaration) && !fills)))
          refusals.add(
            at,
            "mutation",
            `this changes ${root.text}, which the model uses as a constant`,
            "Work on a copy, as in [...xs].",
          );
      }
    });
  }
}
