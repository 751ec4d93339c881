import { checkView, type ViewCheck } from "../explore/view-check.js";
import type { Instance } from "../load/instance.js";
import { declaredInstances, resolveInstance } from "../load/instances.js";
import { showParameters } from "../load/parameters.js";
import { traceToJson } from "../report/findings.js";
import type { Claim } from "../report/result.js";
import { formatCount, type RunControl } from "../support/control.js";
import { NoVerdictError } from "../support/errors.js";
import type { Session } from "./session.js";

/** A larger instance is only looked at this far, unless no instance is smaller. */
const SMALL = 3_000;
const LARGEST = 300_000;
const NAME = "the soundness of the view";

/** The instance itself, and the same rules and properties at the model's own parameters. */
function candidatesFor({ model }: Session, instance: Instance): Instance[] {
  const all = [resolveInstance(model), ...declaredInstances(model), instance];
  const distinct = new Map(all.map((one) => [showParameters(one.parameters), one]));
  return [...distinct.values()].map(({ label, parameters }) => ({
    ...instance,
    label: label.split(", ")[0],
    parameters,
  }));
}

async function viewClaim(
  session: Session,
  instance: Instance,
  control: RunControl,
): Promise<Claim> {
  const { model } = session;
  const candidates = candidatesFor(session, instance);
  for (const limit of [SMALL, LARGEST]) {
    const covered: string[] = [];
    let complete = false;
    for (const candidate of candidates) {
      if (complete && limit === LARGEST) break;
      const found: ViewCheck = await checkView(model, candidate, limit, control);
      if (found.witness)
        return {
          name: NAME,
          holds: false,
          detail: `For ${candidate.label}, these runs end in one view, but ${found.witness.cause}.`,
          witnesses: found.witness.runs.map((run) => traceToJson(model, candidate, run)),
        };
      const extent = found.complete ? "all" : "the first";
      covered.push(`${extent} ${formatCount(found.states)} states of ${candidate.label}`);
      complete ||= found.complete;
    }
    if (complete) return { name: NAME, holds: true, detail: covered.join(", "), witnesses: [] };
  }
  throw new NoVerdictError(
    `the view cannot be checked, as every instance has over ${formatCount(LARGEST)} states ` +
      "without it; list a smaller one in the model's instances",
  );
}

/** Whether a result for this instance can be trusted: it has no view, or one that checks out. */
export async function viewIsTrusted(session: Session, instance: Instance): Promise<boolean> {
  if (!instance.view) return true;
  const task = { kind: "view", tool: "explorer", instance } as const;
  const check = await session.attempt(task, async (control) => ({
    claims: [await viewClaim(session, instance, control)],
  }));
  return check.status === "passed";
}
