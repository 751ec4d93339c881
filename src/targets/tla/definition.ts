import { type Doc, render } from "../shared/layout.js";
import { filled, hang, type Term } from "./syntax.js";
import { commented } from "./text.js";

/** `name(parameters) == body` below its comment. */
export function definition(
  name: string,
  parameters: readonly string[],
  body: Term,
  doc?: string,
): string {
  const head: Doc = parameters.length === 0 ? name : filled(`${name}(`, parameters, ")").doc;
  return render(commented(doc, hang([head, " =="], body.doc)));
}
