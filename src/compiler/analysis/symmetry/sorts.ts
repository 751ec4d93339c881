/**
 * Finds the sorts of one instance, and what its rules and properties do with each. The initial states
 * are left out: without a view, it is enough that a state's steps and verdicts are those of its permutations.
 */
import type { Instance } from "../../../graph/instance.js";
import { type ModelIR, ruleNamed, type StateExpr } from "../../ir/model.js";
import type { Named } from "../../ir/types.js";
import { operandsOf, quantifiersOf } from "../properties.js";
import { stepTestsOf } from "../step-tests.js";
import { CAUSES } from "./operations.js";
import { type Constant, Reader, type Threshold } from "./reader.js";
import { ELEMENT, fieldPart, KEY, Shape, shapesWithin, VALUE } from "./shape.js";

export interface Sorts {
  readonly state: Shape;
  /** Those of the fields of what a state is told apart by. */
  readonly key: readonly Shape[];
  readonly constants: readonly Constant[];
  readonly thresholds: readonly Threshold[];
  readonly ends: Reader["ends"];
  readonly assignments: Reader["assignments"];
}

/** Where one variant of a union has a tuple and another an array, the values do not say which they are. */
function mergeTuples(shapes: readonly Shape[], reader: Reader): void {
  const merged = new Set<Shape>();
  const itemsOf = ({ parts }: Shape): Shape[] =>
    [...parts].filter(([name]) => name.startsWith("#")).map(([, part]) => part);
  const isMixed = (shape: Shape): boolean =>
    !merged.has(shape) &&
    itemsOf(shape).length > 0 &&
    [ELEMENT, KEY].some((name) => shape.parts.has(name));
  for (let shape; (shape = [...shapesWithin(shapes)].find(isMixed));) {
    shape.part(ELEMENT).join(...itemsOf(shape));
    shape.part(KEY).break({ cause: CAUSES.position, span: reader.span });
    merged.add(shape);
  }
}

export function sortsOf(ir: ModelIR, { rules, properties, view }: Instance): Sorts {
  const state = new Shape();
  const reader = new Reader(ir, state);
  const read = (
    { span }: Named,
    part: StateExpr & { readonly next?: StateExpr["state"] },
  ): Shape => {
    reader.span = span;
    return reader.expr(
      part.body,
      new Map([part.state, part.next ?? part.state].map((one) => [one, state])),
    );
  };
  for (const rule of rules.map((name) => ruleNamed(ir, name))) {
    reader.span = rule.span;
    reader.steps(rule.body, new Map([[rule.state, state]]));
  }
  for (const property of ir.properties.filter(({ name }) => properties.includes(name))) {
    // The instance has such a property only if it is a `forAll` over nothing.
    if (quantifiersOf(property).length > 0) continue;
    const step = stepTestsOf(ir).tests.get(property.name)?.step;
    for (const part of step ? [step] : operandsOf(property).ofStates) read(property, part);
  }
  if (ir.constraint) read(ir.constraint, ir.constraint);
  const [whole, type] =
    view && ir.view ? [read(ir.view, ir.view), ir.view.body.type] : [state, ir.state];
  const key =
    type.kind === "record" ? type.fields.map(({ name }) => whole.part(fieldPart(name))) : [whole];
  const { constants, thresholds, lengthTests, ends, assignments } = reader;
  mergeTuples([state, whole, ...constants.map(({ shape }) => shape)], reader);
  for (const { shape, positions, span } of lengthTests)
    if (shape.root !== positions.root) shape.break({ cause: CAUSES.count, span });
  return { state, key, constants, thresholds, ends, assignments };
}

/** For each shape within the state, where it stands first: `votes[…].from`, or `pc.keys()`. */
export function namesWithin(state: Shape): Map<Shape, string> {
  const names = new Map([[state.root, ""]]);
  for (const [shape, name] of names)
    for (const [step, { root }] of shape.parts) {
      const known = { [ELEMENT]: "[…]", [VALUE]: "[…]", [KEY]: ".keys()" }[step];
      const text = known ?? (step.startsWith("#") ? `[${step.slice(1)}]` : step);
      if (!names.has(root)) names.set(root, name === "" ? text.slice(1) : name + text);
    }
  return names;
}
