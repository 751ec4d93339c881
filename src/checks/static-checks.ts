/** The checks on a model's source that every command makes: the lint, and type errors. */
import { irOf, lintOf } from "../compiler/compiled.js";
import type { Allowed } from "../compiler/ir/expr.js";
import { BagOf, MapOf, SetOf } from "../runtime/index.js";
import { showValue } from "../runtime/show.js";
import { asOwnCollection } from "../runtime/native-forms.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import type { RunControl } from "../support/control.js";
import { refusal } from "../support/diagnostics.js";
import { ModelError, UsageError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { showPlace } from "../support/source.js";
import type { Session } from "./session.js";

const IMPLICIT_ANY = /implicitly has/;
/** Implicit-`any` errors that are real bugs: `s["brokn"]` and `map[key]` give undefined. */
const BAD_INDEX =
  /expression of type '".* index type '(?!\{\}')|index type '(Map|Set)Of<|Did you mean to call|index expression is not of type 'number'/;

/** Matches the refusal of code that needs an undefined field's key, which a state does not keep. */
const LOST_KEY = /only one of these has a key/;

/** The commands that also take a model outside the subset. */
const INTERPRETING = ["explore", "simulate", "validate", "conform", "traces", "transitionSystem"];

function admits(allowed: Allowed, given: unknown): boolean {
  const value = asOwnCollection(given);
  switch (allowed.kind) {
    case "any":
      return true;
    case "notNull":
      return value !== null && value !== undefined;
    case "values":
      return allowed.values.some((one) => one === (value ?? null));
    case "oneOf":
      return allowed.options.some((option) => admits(option, value));
    case "elements":
      return (
        (Array.isArray(value) || value instanceof SetOf || value instanceof BagOf) &&
        [...value].every((element) => admits(allowed.of, element))
      );
    case "items":
      return Array.isArray(value) && allowed.items.every((item, i) => admits(item, value[i]));
    case "entries":
      if (value instanceof MapOf)
        return value.every(
          (image, key) => admits(allowed.key, key) && admits(allowed.value, image),
        );
      return !!value && Object.values(value).every((image) => admits(allowed.value, image));
    case "fields":
      return (
        value !== null &&
        value !== undefined &&
        allowed.fields.every(([name, part]) =>
          admits(part, (value as Record<string, unknown>)[name]),
        )
      );
  }
}

/** Refuses lint errors and ill-typed parameters, and warns of generators that no rule uses. */
export async function lintBeforeChecks(session: Session, command: string): Promise<void> {
  const { mistakes, unused, bounded } = await lintOf(session.model);
  if (mistakes.length > 0) {
    // The compiler lists the model's other faults too.
    if (!INTERPRETING.includes(command)) await session.ir();
    throw refusal(mistakes);
  }
  for (const { name, allowed, text } of bounded) {
    if (!Object.hasOwn(session.options.parameters ?? {}, name)) continue;
    const value = resolveInstance(session.model, session.options).parameters[name];
    if (!admits(allowed, value))
      throw new UsageError(`wrong parameter ${name}: ${showValue(value)} is not of type ${text}`);
  }
  for (const { name, span } of unused)
    session.warnings.push(`${name} yields states, but no rule uses it (${showPlace(span)})`);
}

function requireKeyOrder(model: LoadedModel): void {
  const conflict = model.keyOrder.conflict();
  if (!conflict) return;
  const place = model.placeOf(conflict.enumeration);
  throw new ModelError(
    `${place ? showPlace(place) : displayPath(model.file)}: this may depend on the order of the keys ` +
      `${conflict.keys.join(", ")}, which the model writes in several orders and a state does not keep; ` +
      "list them with Object.keys(r).sort(), compare with equal(a, b), or use a MapOf",
  );
}

/** The first refusal and its rewrite, in one line that has no full stop yet. */
function firstRefusal({ message, diagnostics }: ModelError): string {
  const [first] = message.split("\n");
  if (diagnostics.length === 0) return first;
  const count = diagnostics.length > 1 ? `, the first of ${diagnostics.length} refusals` : "";
  return `${first}${count}. ${diagnostics[0].hint.replace(/\.$/, "")}`;
}

function requireInsertionOrder(model: LoadedModel, outside: string): void {
  const enumeration = model.insertionOrder.conflict();
  if (!enumeration) return;
  const place = model.placeOf(enumeration);
  throw new ModelError(
    `${place ? showPlace(place) : displayPath(model.file)}: this may depend on the order in which ` +
      "a Set or Map was filled, which a state does not keep; keep the order in an array, or " +
      `bring the model inside the subset, where the compiler can tell: ${outside}`,
  );
}

/**
 * Refuses a type error, since a search would pass an invariant that reads a misspelt field. Returns
 * a warning if the model is outside the subset, and otherwise null.
 */
export async function checkTypes(
  model: LoadedModel,
  control: RunControl = {},
): Promise<string | null> {
  if (!(await lintOf(model)).complete)
    throw new ModelError(
      `${displayPath(model.file)} is nested too deeply to look for mistakes in; ` +
        "split its longest functions",
    );
  try {
    await irOf(model, control);
    return null;
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const mistyped = error.diagnostics.filter(
      ({ code, message }) =>
        code === "type-error" && (!IMPLICIT_ANY.test(message) || BAD_INDEX.test(message)),
    );
    const unsafe = [
      ...mistyped,
      ...error.diagnostics.filter(({ message }) => LOST_KEY.test(message)),
    ];
    if (unsafe.length > 0) throw refusal(unsafe);
    requireKeyOrder(model);
    const outside = firstRefusal(error);
    requireInsertionOrder(model, outside);
    return `the model is outside the subset, so only the plain run can check it: ${outside}`;
  }
}

export async function checkTypesBeforePass(session: Session): Promise<void> {
  const hasFailed = session.checks.some(
    ({ status, undecided }) => status !== "passed" && !undecided,
  );
  // A violation that rests on the order of a Set or Map may not be one in Node.
  if (hasFailed && !session.model.insertionOrder.conflict()) return;
  const warning = await checkTypes(session.model, { progress: session.options.progress });
  if (warning !== null) session.warnings.push(warning);
}
