/** One instance for TLC: a small module that extends the specification, and its .cfg file. */
import type { CaseId, Instance } from "../../../graph/instance.js";
import { forbidsCycles } from "../../../properties/core.js";
import type { TextFile } from "../../../support/files.js";
import type { Span } from "../../../support/source.js";
import { renderTemplate } from "../../../support/templates.js";
import { quantifiersOf } from "../../analysis/properties.js";
import type { Field, Type } from "../../ir/types.js";
import { render } from "../shared/layout.js";
import { capitalized, lookUp, type NameScope } from "../shared/names.js";
import type { Translation } from "./context.js";
import type { Labels } from "./labels.js";
import { moduleHeader, NEVER, nextStateRelation } from "./module.js";
import { checksOf, roleName } from "./properties.js";
import { anyStepOf } from "./rules.js";
import { apply, atom, definition, not, type TlaTerm } from "./syntax.js";
import { commentLines } from "./text.js";
import { fitsTlc, printInteger, printValue, tooLarge } from "./values.js";

/** What TLC reports when a step leaves the state unchanged, in a model that must terminate. */
export const SELF_LOOP_MESSAGE = "A step can be repeated for ever.";

/** Replaces the initial states and the steps, and removes the constraints. */
export interface Overrides {
  readonly definitions: readonly string[];
  readonly init: string;
  readonly next: string;
}

export interface InstanceOptions {
  /** The name of the instance's module, and of both its files. */
  readonly name: string;
  /** The specification, if its name is not the model's. */
  readonly extending?: string;
  /** Whether the files go in generated/. TypeOK is then checked too. */
  readonly published?: boolean;
  /** Whether to leave out what needs TLC's liveness checker. */
  readonly safetyOnly?: boolean;
  /** Whether to look for a self-loop by an invariant, which is slower but gives a trace. */
  readonly locateSelfLoop?: boolean;
  /** Whether to evaluate the invariants as constraints, in which TLC can locate an error. */
  readonly invariantsAsConstraints?: boolean;
  /** Ends the search just past this many states; the caller must look at the count. */
  readonly maxStates?: number;
  /** Labelled actions to use in place of the rules. Their new names must come from `scope`. */
  readonly labels?: (scope: NameScope) => Labels;
  /** A case of a `sometimes`, whose negation is then the only invariant. */
  readonly sought?: CaseId;
  /** Builds the overrides. Their new names must come from `scope`. */
  readonly overrides?: (scope: NameScope) => Overrides;
}

/** The values that a .cfg file can express: naturals, booleans, plain strings, and their sets. */
const CFG_VALUE = /^(?:\w+|"\w*"|[{}]|, )+$/;

export const selfLoopName = ({ names }: Translation): string => names.derived("MCNoSelfLoop");

function selfLoopCheck(model: Translation, state: string, asInvariant: boolean): string {
  const name = selfLoopName(model);
  if (!asInvariant)
    return renderTemplate("tla/no-self-loop.tla", {
      name,
      state,
      message: SELF_LOOP_MESSAGE,
    }).trimEnd();
  const constraint = roleName("constraint", model);
  const inside = constraint ? `${constraint} = TRUE /\\ Next /\\ ${constraint}' = TRUE` : "Next";
  const step = roleName("stepConstraint", model);
  const kept = step ? ` /\\ ${step} = TRUE` : "";
  return `${name} == ~ENABLED (${inside} /\\ ${state}' = ${state}${kept})`;
}

function unreached(name: string, sought: CaseId, model: Translation): string {
  const over = model.ir.properties.filter((one) => one.name === sought.name).flatMap(quantifiersOf);
  const values = over.map(({ variable }, i) =>
    printValue(sought.arguments[i], variable.type, model),
  );
  return definition(name, [], not(apply(lookUp(model.names.properties, sought.name), values)));
}

export function instanceFiles(
  model: Translation,
  instance: Instance,
  options: InstanceOptions,
): TextFile[] {
  const { ir, names } = model;
  const { maxStates, sought } = options;
  const scope = names.scope.inner();
  const definitions: string[] = [];
  const define = (wanted: string, text: (name: string) => string): string => {
    const name = scope.claim(wanted);
    definitions.push(text(name));
    return name;
  };
  // Files for people may hold an integer that TLC cannot read.
  const parameterValue = (value: unknown, type: Type, span: Span): TlaTerm => {
    const isInteger = (type.kind === "option" ? type.of : type).kind === "int";
    if (!isInteger || (typeof value !== "number" && typeof value !== "bigint"))
      return printValue(value, type, model, (part, of) => parameterValue(part, of, span));
    if (!options.published && !fitsTlc(value)) throw tooLarge(value, span);
    return printInteger(value);
  };
  const assignment = ({ name, type, span }: Field): string => {
    const constant = lookUp(names.parameters, name);
    const value = parameterValue(instance.parameters[name], type, span);
    const text = render(value.doc);
    if (text.length < 60 && CFG_VALUE.test(text)) return `${constant} = ${text}`;
    return `${constant} <- ${define(`MC${capitalized(constant)}`, (own) => definition(own, [], value))}`;
  };
  const constants = ir.parameters.map(assignment);
  if (model.usesNull) constants.push(`${names.null} = ${names.null}`);

  const allRules = instance.rules.length === ir.rules.length;
  const labels = options.labels?.(scope);
  definitions.push(...(labels?.definitions ?? []));
  const steps = allRules ? [atom("Next")] : instance.rules.map((rule) => anyStepOf(rule, model));
  const actions = labels ? Array.from(labels.actions.keys(), (name) => atom(name)) : steps;
  // TLC gives up if it finds no action at all, as when each is an \E over an empty constant set.
  const padded = options.published ? actions : [...actions, NEVER];
  const next =
    allRules && options.published
      ? "Next"
      : define("MCNext", (own) => nextStateRelation(own, padded));

  const properties = ir.properties.filter(({ name }) => instance.properties.includes(name));
  const checks = properties.map((property) => checksOf(property, model));
  const view = instance.view ? roleName("view", model) : null;
  const invariants = [
    ...(options.published ? ["TypeOK"] : []),
    ...checks.flatMap((c) => c.invariant ?? []),
  ];
  if (sought) invariants.push(define("MCUnreached", (own) => unreached(own, sought, model)));
  let loopAssertion: string | null = null;
  if (properties.some(forbidsCycles)) {
    definitions.push(selfLoopCheck(model, view ?? "vars", options.locateSelfLoop ?? false));
    if (options.locateSelfLoop) invariants.push(selfLoopName(model));
    else loopAssertion = selfLoopName(model);
  }
  const limit =
    maxStates !== undefined &&
    define("MCWithinLimit", (name) => `${name} == TLCGet("distinct") <= ${maxStates}`);
  const overrides = options.overrides?.(scope);
  const constraint = !overrides && roleName("constraint", model);
  const asConstraints = options.invariantsAsConstraints ? invariants : [];
  const temporal = checks.flatMap((c) =>
    [c.ofSteps ?? [], options.safetyOnly ? [] : (c.temporal ?? [])].flat(),
  );
  const data = {
    header: moduleHeader(options.name),
    doc: commentLines(`An instance of ${names.module} for TLC: ${instance.label}.`),
    extending: options.extending ?? names.module,
    definitions: [...definitions, ...(overrides?.definitions ?? [])],
    constants,
    wholeSpec: next === "Next" && !overrides,
    init: overrides?.init ?? "Init",
    next: overrides?.next ?? next,
    constraints: [...asConstraints, constraint, limit].filter(Boolean),
    // TLC stops at the first that is false, so it asserts nothing of a step that is cut.
    actionConstraints: [!overrides && roleName("stepConstraint", model), loopAssertion].filter(
      Boolean,
    ),
    view,
    invariants: options.invariantsAsConstraints ? [] : invariants,
    temporal: [...new Set(temporal)],
  };
  return [
    { path: `${options.name}.tla`, text: renderTemplate("tla/instance.tla", data) },
    { path: `${options.name}.cfg`, text: renderTemplate("tla/instance.cfg", data) },
  ];
}
