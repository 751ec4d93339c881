import { spin, stateright } from "./peers.js";
import { cold, type Runner, stdform, type Subject, warmed } from "./runners.js";
import { tlcOnBaseline, tlcOnEmitted } from "./runners.js";

export interface Target {
  /** The most time, as a share of the row's that has this label, or else of the first row's. */
  readonly time?: number;
  readonly of?: string;
  readonly megabytes?: number;
}

export interface Row {
  readonly label: string;
  readonly run: Runner;
  readonly targets?: readonly Target[];
}

const CONSENSUS: Subject = { model: "src/model/consensus.ts", parameters: { n: 3 } };
const PAXOS: Subject = { model: "examples/paxos/model.ts", parameters: { ballots: 3, values: 4 } };
const twoPhase = (n: number): Subject => ({
  model: "examples/two-phase/model.ts",
  parameters: { n },
});

const [WARM, ALONE] = ["explore, warm", "explore --workers 1, warm"];

const TWO_THREADS: Target = { time: 1 / 1.6, of: ALONE };

function explore(subject: Subject, ...options: string[]): Runner {
  return warmed(subject, stdform("explore", subject, "--max-states", "100000000", ...options));
}

function explorerRows(subject: Subject, targets: Record<string, readonly Target[]>): Row[] {
  return [
    { label: "explore, cold", run: cold(stdform("explore", subject)), targets: targets.cold },
    { label: ALONE, run: explore(subject, "--workers", "1") },
    { label: WARM, run: explore(subject), targets: targets.warm },
    {
      label: "explore --engine plain, warm",
      run: explore(subject, "--engine", "plain"),
      targets: targets.plain,
    },
  ];
}

const againstEmitted = (subject: Subject): Row[] => [
  { label: "TLC, emitted spec", run: tlcOnEmitted(subject) },
  ...explorerRows(subject, { cold: [{ time: 1 / 4 }], warm: [{ time: 1 / 4 }] }),
];

const PEERS: Row[] = [
  { label: "Spin", run: spin(9) },
  { label: "Stateright, breadth-first", run: stateright(9, "bfs") },
  { label: "Stateright, depth-first", run: stateright(9, "dfs") },
];

/** The first row of each case is its yardstick. */
export const CASES: Readonly<Record<string, readonly Row[]>> = {
  consensus: [
    { label: "TLC, Baseline.tla", run: tlcOnBaseline },
    // The baseline has these two properties. The explorer checks all of the model's.
    {
      label: "TLC, emitted spec",
      run: tlcOnEmitted(CONSENSUS, ["Validity", "Agreement"]),
      targets: [{ time: 1.1 }],
    },
    ...explorerRows(CONSENSUS, {
      cold: [{ time: 1 / 10 }, { megabytes: 300 }],
      warm: [{ time: 1 / 15 }, { megabytes: 300 }, TWO_THREADS],
      plain: [{ time: 1 / 2.5 }],
    }),
    {
      label: "check, with no other tool, warm",
      run: warmed(CONSENSUS, stdform("check", CONSENSUS, "--skip", "tlc,isabelle,calculus")),
      targets: [{ time: 1.5, of: WARM }],
    },
    {
      label: "crosscheck, cold",
      run: cold(stdform("crosscheck", CONSENSUS)),
      targets: [{ time: 3 }, { megabytes: 1500 }],
    },
  ],
  "two-phase": againstEmitted(twoPhase(7)),
  paxos: againstEmitted(PAXOS),
  peers: [
    ...PEERS,
    { label: ALONE, run: explore(twoPhase(9), "--workers", "1") },
    {
      label: WARM,
      run: explore(twoPhase(9)),
      targets: [...PEERS.map(({ label }) => ({ time: 1, of: label })), TWO_THREADS],
    },
  ],
  disk: [
    { label: "explore --memory 8G", run: explore(twoPhase(10), "--memory", "8G") },
    {
      label: "explore --memory 1G",
      run: explore(twoPhase(10), "--memory", "1G"),
      targets: [{ megabytes: 1024 }],
    },
  ],
};
