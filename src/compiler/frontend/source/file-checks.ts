/** Checks on whole files: the depth of nesting, and comments that switch off type checking. */
import { ts } from "ts-morph";
import { MAX_SYNTAX_DEPTH } from "./limits.js";
import type { Refusals } from "./refusals.js";
import { spanIn } from "./syntax.js";

const SILENCER =
  /^\/[/*][\s/*]*@ts-(ignore|expect-error|nocheck)|\n[\s/*]*@ts-(ignore|expect-error)/;

/** The translation trusts the types, so nothing may switch their checking off. */
function checkComments(source: ts.SourceFile, node: ts.Node, refusals: Refusals): void {
  const { text } = source;
  const comments = [
    ...(ts.getLeadingCommentRanges(text, node.pos) ?? []),
    ...(ts.getTrailingCommentRanges(text, node.pos) ?? []),
  ];
  for (const { pos, end } of comments)
    if (SILENCER.test(text.slice(pos, end)))
      refusals.add(
        spanIn(source, pos, end),
        "unchecked",
        "this comment hides type errors, and the translation relies on the types",
        "Remove the comment and correct the error.",
      );
}

export function checkFile(
  source: ts.SourceFile,
  used: readonly ts.Statement[],
  refusals: Refusals,
): void {
  const maySilence = source.text.includes("@ts-");
  const visit = (node: ts.Node, depth: number): void => {
    if (depth > MAX_SYNTAX_DEPTH)
      refusals.stop(
        spanIn(source, node.end - 1, node.end),
        "limit",
        `this is nested more than ${MAX_SYNTAX_DEPTH} levels deep`,
        "Move some of it into functions of its own.",
      );
    if (maySilence) checkComments(source, node, refusals);
    ts.forEachChild(node, (child) => visit(child, depth + 1));
  };
  for (const statement of used) if (statement.parent === source) visit(statement, 1);
  // A comment at the top can switch off the checks of the whole file.
  if (source.text.includes("@ts-nocheck")) checkComments(source, source, refusals);
  if (used.includes(source.statements[source.statements.length - 1]))
    visit(source.endOfFileToken, 1);
}
