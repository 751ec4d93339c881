/** The names of a grid's constants and lemmas. */
import { asciiName } from "../../shared/names.js";
import type { Locals } from "../locals.js";
import { addedCallee, Naming } from "../naming.js";

/** The model's own names, which stay as they are, and those that the grid adds after them. */
export class GridNaming extends Naming {
  private readonly added = new Set<string>();
  private readonly addedCallees: string[] = [];

  /** A name for a constant or a lemma that nothing else has. */
  fresh(wanted: string): string {
    const base = asciiName(wanted);
    const isFree = (name: string): boolean =>
      !this.added.has(name) && super.locals().fresh(name)[0] === name;
    let name = base;
    for (let n = 2; !isFree(name) || !isFree(`${name}_def`); n++) name = `${base}_${n}`;
    this.added.add(name);
    return name;
  }

  /** Gives the name in the IR of a new function. */
  freshCallee(wanted: string): string {
    const name = this.fresh(wanted);
    this.addedCallees.push(name);
    return addedCallee(name);
  }

  override locals(...taken: readonly string[]): Locals {
    return super.locals(...taken, ...this.addedCallees);
  }
}
