/** Prints the definition of an operator. */
import { type Doc, render } from "../shared/layout.js";
import { filled, hang, type TlaTerm } from "./syntax.js";
import { commented } from "./text.js";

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

/** The text of a definition that holds none of the model's expressions. */
export const definition = (...parts: Parameters<typeof definitionDoc>): string =>
  render(definitionDoc(...parts));
