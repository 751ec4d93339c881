/** While a long search runs, looks for what grows without end, and says how to bound it. */
import type { Instance } from "../graph/instance.js";
import type { Findings } from "../report/result.js";
import type { Growth } from "../search/plain/growth/probe.js";
import { withoutLogs } from "../search/plain/load/runtime-checks/logs.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import type { RunControl } from "../support/control.js";
import { MissingToolError, NoVerdictError } from "../support/errors.js";
import { clearRealTimeout, realNow, setRealTimeout } from "../support/real-time.js";
import { inSlices, type Work } from "../support/slices.js";
import type { Session } from "./session.js";

/** The probe first runs after this long. Each later pause is twice as long. */
const FIRST_PAUSE_MS = 2_000;
/** The longest that the probe runs at a time: beside a search, and after one that was stopped. */
const TURN_MS = { beside: 300, after: 1_000 };

function hintFor(found: readonly Growth[], hasConstraint: boolean): string {
  const causes = found.map(
    ({ path, sign, rule }) => `${path.text} keeps ${sign > 0 ? "growing" : "falling"}, by ${rule}`,
  );
  const bound = found
    .map(({ path, sign, bound }) =>
      path.condition(`${sign > 0 ? "<=" : ">="} ${bound}${path.isBigInt ? "n" : ""}`),
    )
    .join(" && ");
  const remedy = hasConstraint
    ? `Add \`${bound}\` to the constraint`
    : `Add \`constraint: (s) => ${bound}\` to the model`;
  return (
    `the search may have no end: ${causes.join("; ")}. ${remedy}, or put a guard in the rule. ` +
    'For a clock, keep the time that is left instead: see "Time" in docs/models.md'
  );
}

class GrowthWatch {
  private readonly found: Growth[] = [];
  private probe?: { readonly system: TransitionSystem; readonly work: Work };
  private isDone = false;

  constructor(
    private readonly session: Session,
    private readonly instance: Instance,
  ) {}

  get hint(): string | null {
    const { constraint } = this.session.model.definition;
    return this.found.length > 0 ? hintFor(this.found, constraint !== undefined) : null;
  }

  /** Gives the probe one turn. Whatever goes wrong in it is for the search itself to find. */
  async takeTurn({ signal, deadline }: RunControl, milliseconds: number): Promise<void> {
    if (this.isDone) return;
    try {
      const { findGrowth } = await import("../search/plain/growth/probe.js");
      if (!this.probe) {
        const instance = { ...this.instance, properties: [] };
        const system = withoutLogs(() => new TransitionSystem(this.session.model, instance));
        this.probe = { system, work: findGrowth(system, this.found) };
      }
      const { system, work } = this.probe;
      let spent = 0;
      const step = (): boolean => {
        const began = realNow();
        this.isDone = withoutLogs(() => work.next().done ?? false);
        return !this.isDone && (spent += realNow() - began) < milliseconds;
      };
      await inSlices(system, step, () => ({ states: 0, line: "" }), { signal, deadline });
    } catch {
      this.isDone = true;
    }
  }
}

/** Runs a search. A hint is given as soon as there is one, and as a warning if the search is stopped. */
export async function watchingGrowth(
  session: Session,
  instance: Instance,
  control: RunControl,
  search: () => Promise<Findings>,
): Promise<Findings> {
  // A view may drop what grows.
  if (instance.view) return search();
  const watch = new GrowthWatch(session, instance);
  let [isOver, turn] = [false, Promise.resolve()];
  let timer: NodeJS.Timeout | undefined;
  const pause = (milliseconds: number): void => {
    timer = setRealTimeout(() => {
      turn = watch.takeTurn(control, TURN_MS.beside).then(() => {
        if (isOver) return;
        if (watch.hint) control.notice?.(`${watch.hint}.`);
        else pause(2 * milliseconds);
      });
    }, milliseconds);
  };
  pause(FIRST_PAUSE_MS);
  let isStopped = false;
  try {
    return await search();
  } catch (error) {
    isStopped = error instanceof NoVerdictError && !(error instanceof MissingToolError);
    throw error;
  } finally {
    isOver = true;
    clearRealTimeout(timer);
    await turn;
    // The search may have stopped at a rule that never returns, so this turn has a time limit.
    const deadline = Math.min(control.deadline ?? Infinity, performance.now() + TURN_MS.after);
    if (isStopped) await watch.takeTurn({ ...control, deadline }, TURN_MS.after);
    const { hint } = watch;
    if (isStopped && hint && !session.warnings.includes(hint)) session.warnings.push(hint);
  }
}
