/**
 * Which lookups return undefined for a missing key ("lenient") and which throw. The model's loader
 * decides that, and the compiler must agree.
 */
import path from "node:path";
import { ts } from "ts-morph";
import type { Read, LoadedCode } from "../../../support/loaded-code.js";
import { placeKey } from "../../../support/typescript/nodes.js";

export class LenientReads {
  constructor(private readonly needed: LoadedCode["needed"]) {}

  /** Whether the lookup at `node` returns undefined for a missing key. */
  isLenient(node: ts.Node): boolean {
    const read = this.readAt(node);
    return read === "lenient" || read === "optionalEntry";
  }

  /** A "holder" is a variable that may hold a lookup's undefined, despite its declared type. */
  isHolder(declaration: ts.Declaration): boolean {
    const name = ts.getNameOfDeclaration(declaration);
    return !!name && this.readAt(name) === "holder";
  }

  /** For a use of a holder: "optional" if undefined is allowed there, and "held" if not. */
  holderUse(node: ts.Node): "optional" | "held" | null {
    const read = this.readAt(node);
    return read === "optional" || read === "held" ? read : null;
  }

  private readAt(node: ts.Node): Read | undefined {
    return this.needed.get(path.normalize(node.getSourceFile().fileName))?.reads[placeKey(node)];
  }
}
