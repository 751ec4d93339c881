import type { PropertyDef, StateExpr } from "../ir/model.js";

/** A property's predicates; a goal comes before its trigger. */
export function stateExprsOf(property: PropertyDef): StateExpr[] {
  switch (property.kind) {
    case "invariant":
      return [property.holds];
    case "deadlockFree":
      return property.unless ? [property.unless] : [];
    case "terminates":
      return [property.until];
    case "eventually":
      return [property.goal];
    case "leadsTo":
      return [property.goal, property.trigger];
  }
}
