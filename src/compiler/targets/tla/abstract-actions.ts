/**
 * Adds two operators for each abstract action whose fairness a refinement implies: that it is
 * enabled, and that a step takes it. TLC substitutes the mapping before it evaluates ENABLED, which
 * is not what an INSTANCE means, so the module cannot use the abstract module's WF and SF.
 */
import { uniqBy } from "es-toolkit";
import { distinctUnits, type FairUnit, isGroup, rulesIn } from "../../../properties/core.js";
import { quantifiersOf } from "../../analysis/properties.js";
import { abstractAction, stepTestsOf } from "../../analysis/step-tests.js";
import type { ModelIR, PropertyDef, StateExpr } from "../../ir/model.js";

/** It is listed as a property so that the passes see it, but its quantifiers are its parameters. */
type Operator = PropertyDef & { readonly isOperator: true; readonly holds: StateExpr };

export const isOperator = (property: PropertyDef): property is Operator => "isOperator" in property;

export function actionNames(
  { name }: PropertyDef,
  unit: FairUnit,
): Record<"enabled" | "taken", string> {
  const action = (isGroup(unit) ? ["any", ...unit.toSorted()] : [unit]).join(" ");
  return { enabled: `${name} enables ${action}`, taken: `${name} takes ${action}` };
}

function operatorsOf(property: PropertyDef): Operator[] {
  if (property.form !== "refinement" || !property.liveness) return [];
  const { weak, strong } = property.liveness.implies;
  return distinctUnits([...weak, ...strong]).flatMap((unit): Operator[] => {
    const { over, enabled, taken } = abstractAction(property, unit);
    const names = actionNames(property, unit);
    const action = `${rulesIn(unit).join(" or ")} of ${property.model.name}`;
    const shared = {
      span: property.span,
      over: [...quantifiersOf(property), ...over],
      isOperator: true,
    } as const;
    const [can, does] = [`${action} can change the mapped state.`, `${action} changes it.`];
    return [
      { ...shared, name: names.enabled, doc: can, form: "invariant", holds: enabled },
      { ...shared, name: names.taken, doc: does, form: "step", holds: taken },
    ];
  });
}

export function withAbstractActions(ir: ModelIR): ModelIR {
  const properties = ir.properties.flatMap((property) => [...operatorsOf(property), property]);
  if (properties.length === ir.properties.length) return ir;
  // A model with throw tests has the abstract model's functions already.
  const functions = uniqBy(stepTestsOf(ir).functions, ({ name }) => name);
  return { ...ir, functions, properties };
}
