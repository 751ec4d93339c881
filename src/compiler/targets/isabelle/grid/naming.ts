/** Chooses fresh Isabelle names for the constants and lemmas that state the proof obligations. */
import { notAmong } from "../../../ir/types.js";
import type { ViewPart } from "../view-part.js";
import { asciiName, NameScope } from "../../shared/names.js";
import { addedCallee, Naming } from "../naming.js";

/** The model's own names, unchanged, extended with those that the grid adds. */
export class GridNaming extends Naming {
  private readonly added = new Set<string>();
  private readonly addedCallees: string[] = [];

  /** The declarations that only the ranks need. The grid's theory has them. */
  readonly rankPart: ViewPart = this.nameRankPart();

  private nameRankPart(): ViewPart {
    const { ranks, history, schedules } = this.source;
    if (!ranks || !schedules?.length) return { types: [], functions: [] };
    const types = notAmong(ranks.types, history?.types ?? []);
    const functions = this.nameMore({
      types,
      functions: notAmong(ranks.functions, history?.functions ?? []),
    });
    this.nameMembers({ ...this.ir, types });
    return { types, functions };
  }

  /** A fresh name for a constant or a lemma. */
  fresh(wanted: string): string {
    const base = asciiName(wanted);
    const isFree = (name: string): boolean =>
      !this.added.has(name) && super.variableScope().isFree(name);
    let name = base;
    for (let n = 2; !isFree(name) || !isFree(`${name}_def`); n++) name = `${base}_${n}`;
    this.added.add(name);
    return name;
  }

  /** A fresh name for an added function, in the form that the IR uses. */
  freshCallee(wanted: string): string {
    const name = this.fresh(wanted);
    this.addedCallees.push(name);
    return addedCallee(name);
  }

  override variableScope(...taken: readonly string[]): NameScope {
    return super.variableScope(...taken, ...this.addedCallees);
  }
}
