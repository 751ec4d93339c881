/** Asks TLC for the successors of given states. */
import { fieldIn } from "../../compiler/analysis/representation.js";
import { INT, type Type } from "../../compiler/ir/types.js";
import { lookUp, type NameScope } from "../../compiler/targets/shared/names.js";
import type { Overrides } from "../../compiler/targets/tla/instance.js";
import { tlaModule } from "../../compiler/targets/tla/module.js";
import { roleName } from "../../compiler/targets/tla/properties.js";
import { argumentIn, ruleNamed } from "../../compiler/ir/model.js";
import { align, render } from "../../compiler/targets/shared/layout.js";
import { overArguments } from "../../compiler/targets/tla/rules.js";
import { apply, atom, integer, type TlaTerm, tuple } from "../../compiler/targets/tla/syntax.js";
import { argumentOf } from "../../graph/action.js";
import type { State } from "../../graph/instance.js";
import type { Successor } from "../../graph/trace.js";
import type { SetOf } from "../../runtime/index.js";
import type { RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { renderTemplate } from "../../support/templates.js";
import { failureOf } from "./error-location.js";
import { type Job, runJob } from "./job.js";
import { CODE, type Message } from "./messages.js";
import { SharedValues } from "./shared-values.js";
import { ValueReader } from "./values.js";

/** A field's change: <<>> if none, <<added, removed>> for a set, and otherwise <<new value>>. */
const changeType = (type: Type): Type => ({ kind: "seq", of: type });

function applyChange(before: unknown, change: readonly unknown[]): unknown {
  if (change.length < 2) return change.length === 0 ? before : change[0];
  const [gained, lost] = change as SetOf<unknown>[];
  return (before as SetOf<unknown>).difference(lost).union(gained);
}

function overridesFor(
  job: Job,
  states: readonly State[],
  condition: string,
  scope: NameScope,
): Overrides {
  const { model } = tlaModule(job.ir);
  const { fields } = job.ir.state;
  const shared = new SharedValues(model, scope);
  const rows = states.map((state) =>
    fields.map(({ name, type }) => shared.text(fieldIn(state, name), type)).join(", "),
  );
  const [given, index, init, show, next, rule, argument] = [
    "Given",
    "Index",
    "Init",
    "Show",
    "Steps",
    "Rule",
    "Argument",
  ].map((name) => scope.claim(`MC${name}`));
  const text = renderTemplate("tla/one-step.tla", {
    given,
    index,
    init,
    show,
    next,
    rule,
    argument,
    condition,
    rows,
    variables: fields.map(({ name, type }, i) => ({
      name: lookUp(model.names.variables, name),
      place: i + 1,
      isSet: type.kind === "set",
    })),
    count: states.length,
    actions: job.instance.rules.map((name, i) => {
      const shown = (action: TlaTerm, value: TlaTerm | null): TlaTerm =>
        atom(action.doc, " /\\ ", apply(show, [integer(i), tuple(value ? [value] : [])]).doc);
      return render(["  \\/ ", align(overArguments(name, "\\E", model, shown).doc)]);
    }),
  });
  return { definitions: [shared.definitions.join("\n"), text], init, next };
}

/**
 * For each state, the steps that TLC can take from it, perhaps with repeats. `condition` is an
 * action that the steps must also satisfy.
 */
export async function successorsInTlc(
  job: Job,
  states: readonly State[],
  control: RunControl,
  condition = "TRUE",
): Promise<Successor[][]> {
  const { fields } = job.ir.state;
  const reader = new ValueReader(tlaModule(job.ir).model.names);
  const stepTypes = job.instance.rules.map((name): Type => {
    const argument = argumentIn(ruleNamed(job.ir, name))?.variable.type ?? INT;
    return {
      kind: "tuple",
      items: [INT, INT, ...[argument, ...fields.map(({ type }) => type)].map(changeType)],
    };
  });
  const found = states.map((): Successor[] => []);
  const onMessage = ({ code, text }: Message): void => {
    if (code !== CODE.plain || !text.startsWith('"<<')) return;
    const stepType = stepTypes[Number(/, (\d+)/.exec(text)?.[1])];
    const [index, rule, [argument], ...changes] = reader.read(text.slice(1, -1), stepType) as [
      number,
      number,
      ...unknown[][],
    ];
    const state = fields.map(({ name }, i) => [
      name,
      applyChange(fieldIn(states[index], name), changes[i]),
    ]);
    found[index].push({
      rule: job.instance.rules[rule],
      ...argumentOf({ argument }),
      state: Object.fromEntries(state) as State,
    });
  };
  const asked: Job = {
    ...job,
    instance: { ...job.instance, properties: [], view: false },
    overrides: (scope) => overridesFor(job, states, condition, scope),
  };
  const report = await runJob(asked, { onMessage }, { ...control, maxStates: undefined });
  if (!report.passed) throw await failureOf(report, asked, control);
  if (report.states !== states.length)
    throw new NoVerdictError(`TLC took up ${report.states} of the ${states.length} given states`);
  return found;
}

/** Finds a rule with a self-loop at `state`. Under a view, only the view must stay the same. */
export async function loopingRule(job: Job, state: State, control: RunControl): Promise<string> {
  const { model } = tlaModule(job.ir);
  const kept = (job.instance.view && roleName("view", model)) || "vars";
  const condition = [`${kept}' = ${kept}`, roleName("stepConstraint", model) ?? []].flat();
  const [[step]] = await successorsInTlc(job, [state], control, condition.join(" /\\ "));
  if (!step)
    throw new NoVerdictError("TLC reported a step that changes nothing, but cannot repeat it");
  return step.rule;
}
