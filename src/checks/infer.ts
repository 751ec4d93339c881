import path from "node:path";
import { specifierOf } from "../compiler/lender.js";
import { likelyFacts } from "../proof/facts/likely.js";
import {
  type CellResult,
  findCounterexamples,
  gridOf,
  inductiveFacts,
} from "../proof/induction/cells.js";
import { invariantsOf } from "../proof/induction/goals.js";
import { Inference, type Inferred } from "../proof/inference/infer.js";
import { lemmaFileFor } from "../proof/inference/text/file.js";
import { cellsToJson } from "../report/cells.js";
import { violationToJson } from "../report/findings.js";
import type { Check, Findings } from "../report/result.js";
import { plural, type RunControl } from "../support/control.js";
import { NoVerdictError, UsageError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { requireCount, type RunOptions } from "./options.js";
import type { Session } from "./session.js";

export interface InferOptions extends Omit<
  RunOptions,
  "parameters" | "properties" | "rules" | "view" | "maxStates"
> {
  /** The file to write the lemmas to; by default, MODEL.lemmas.ts beside the model. */
  readonly out?: string;
  readonly seed?: number;
}

const TASK = { kind: "inference", tool: "stdform", instance: null } as const;
/** How often lemmas are looked for again when `induct` finds a step that the search missed. */
const MAX_RETRIES = 2;

/** The grid as `induct` would give it for the model with its lemmas. */
async function gridWith({ model, ir }: Inferred, control: RunControl): Promise<CellResult[]> {
  const cells = gridOf(ir, [...invariantsOf(ir).keys()]);
  try {
    const facts = await inductiveFacts(
      model,
      ir,
      { facts: await likelyFacts(model, ir, control) },
      control,
    );
    return await findCounterexamples(model, ir, { facts, cells }, control);
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    return cells.map((cell) => ({
      ...cell,
      counterexample: null,
      searched: [],
      varied: [],
      unfinished: error.message,
    }));
  }
}

/** One command's search for lemmas. After each round, the session's model has them. */
export class LemmaFinder {
  /** Null before the first round, and once an invariant is false. */
  last: Inferred | null = null;
  private inference?: Inference;
  private readonly file: string;

  constructor(
    private readonly session: Session,
    private readonly options: InferOptions,
  ) {
    requireCount("the seed", options.seed, 0);
    if (options.out === undefined && !session.subject.project.writable)
      throw new UsageError("this model is part of the installed package; give --out FILE");
    this.file = lemmaFileFor(session.model, options.out);
  }

  /** With `confirming`, a pass needs the plain run and `induct`'s own search to agree. */
  async round(
    confirming: boolean,
    prepare?: (inference: Inference) => Promise<void>,
  ): Promise<Check> {
    const { session } = this;
    const ir = await session.ir();
    let stuck = null as string | null;
    const check = await session.attempt(TASK, async (control) => {
      const inference = (this.inference ??= await Inference.of(
        session.model,
        ir,
        this.file,
        this.options.seed ?? 1,
        control,
      ));
      await prepare?.(inference);
      for (let retries = 0; ; retries++) {
        this.last = null;
        const found = await inference.next();
        if ("violation" in found) {
          const { instance, violation } = found;
          session.record(
            { kind: "search", tool: "explorer", instance },
            {
              status: "failed",
              reason: null,
              violation: violationToJson(session.model, instance, violation),
            },
          );
          stuck = `${violation.property} is false, so no lemma can help`;
          return { lemmas: [] };
        }
        this.last = found;
        session.adopt(found.model, found.ir);
        const cells = confirming || found.stuck ? await gridWith(found, control) : [];
        const missed = cells.flatMap(({ counterexample }) => counterexample?.instance ?? []);
        stuck =
          found.stuck ??
          (missed.length > 0 ? "a step that the solver did not see breaks them" : null);
        if (found.stuck || missed.length === 0 || retries >= MAX_RETRIES)
          return this.findings(found, cells);
        await inference.enlarge(missed);
      }
    });
    if (stuck === null) return check;
    const status = this.last ? "no-verdict" : "not-run";
    session.amend({
      status,
      reason: this.last
        ? `gave up with ${plural(this.last.lemmas.length, "lemma")}: ${stuck}`
        : stuck,
    });
    return { ...check, status };
  }

  /** Tells the user how to keep what was found. */
  finish(): void {
    const { file, session, last } = this;
    if (!last || last.lemmas.length === 0) return;
    const line = `import { lemmas as inferred } from ${JSON.stringify(specifierOf(session.model.file, file))};`;
    session.notes.push(
      `Wrote ${displayPath(file)}. To keep these lemmas, give ${path.basename(session.model.file)} the line\n  ${line}\n` +
        "and list them in defineModel, as in lemmas: { ...inferred }.",
    );
  }

  private findings({ lemmas, instances }: Inferred, cells: readonly CellResult[]): Findings {
    const { session } = this;
    session.instances.push(
      ...instances.filter(({ label }) => !session.instances.some((one) => one.label === label)),
    );
    return {
      lemmas: lemmas.map(({ name, source }) => ({ name, source })),
      ...(lemmas.length > 0 && { lemmaFile: displayPath(this.file) }),
      ...(cells.length > 0 && { cells: cellsToJson(cells) }),
    };
  }
}
