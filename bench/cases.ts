import { cold, type Runner, stdform, type Subject, warmed } from "./runners.js";
import { tlcOnBaseline, tlcOnEmitted, tlcWritingGraph } from "./runners.js";

export interface Row {
  readonly label: string;
  readonly run: Runner;
  /** The most time, as a share of the first row's, and the most memory that this row should take. */
  readonly target?: { readonly time: number; readonly megabytes?: number };
}

const CONSENSUS: Subject = { model: "src/model/consensus.ts", parameters: { n: 3 } };
const TWO_PHASE: Subject = { model: "examples/two-phase/model.ts", parameters: { n: 7 } };
const PAXOS: Subject = { model: "examples/paxos/model.ts", parameters: { ballots: 3, values: 4 } };

function explorerRows(subject: Subject, target: Row["target"]): Row[] {
  const explore = (...options: string[]): Runner => stdform("explore", subject, ...options);
  return [
    { label: "explore, cold", run: cold(explore()), target },
    { label: "explore, warm", run: warmed(subject, explore()), target },
    { label: "explore --workers 1, warm", run: warmed(subject, explore("--workers", "1")) },
    { label: "explore --engine plain, warm", run: warmed(subject, explore("--engine", "plain")) },
  ];
}

const againstEmitted = (subject: Subject): Row[] => [
  { label: "TLC, emitted spec", run: tlcOnEmitted(subject) },
  ...explorerRows(subject, { time: 1 / 4 }),
];

/** The first row of each case is its yardstick. */
export const CASES: Readonly<Record<string, readonly Row[]>> = {
  consensus: [
    { label: "TLC, Baseline.tla", run: tlcOnBaseline },
    // The baseline has these two properties. The explorer checks all of the model's.
    {
      label: "TLC, emitted spec",
      run: tlcOnEmitted(CONSENSUS, ["Validity", "Agreement"]),
      target: { time: 1.1 },
    },
    ...explorerRows(CONSENSUS, { time: 1 / 8, megabytes: 600 }),
  ],
  "two-phase": againstEmitted(TWO_PHASE),
  paxos: againstEmitted(PAXOS),
  crosscheck: [
    { label: "TLC, writing its graph", run: tlcWritingGraph(CONSENSUS) },
    {
      label: "crosscheck, cold",
      run: cold(stdform("crosscheck", CONSENSUS)),
      target: { time: 1.3, megabytes: 1500 },
    },
  ],
};
