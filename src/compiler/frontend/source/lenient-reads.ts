/** Which lookups give undefined where they find nothing, and which throw, as the loader runs them. */
import path from "node:path";
import { ts } from "ts-morph";
import type { Read, Reading } from "../../../support/reading.js";
import { placeKey } from "../../../support/typescript/nodes.js";

export class LenientReads {
  constructor(private readonly needed: Reading["needed"]) {}

  /** Whether the lookup at `node` gives undefined where it finds nothing. */
  isLenient(node: ts.Node): boolean {
    const read = this.readAt(node);
    return read === "lenient" || read === "optionalEntry";
  }

  /** Whether a variable may hold the undefined of a lookup, although its type does not say so. */
  isHolder(declaration: ts.Declaration): boolean {
    const name = ts.getNameOfDeclaration(declaration);
    return !!name && this.readAt(name) === "holder";
  }

  /** Whether `node` is a use of a holder, and then whether undefined may stand there. */
  holderUse(node: ts.Node): "optional" | "held" | null {
    const read = this.readAt(node);
    return read === "optional" || read === "held" ? read : null;
  }

  private readAt(node: ts.Node): Read | undefined {
    return this.needed.get(path.normalize(node.getSourceFile().fileName))?.reads[placeKey(node)];
  }
}
