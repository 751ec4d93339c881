/** The benchmark's cases: for each instance, the programs that search it and their targets. */
import { spin, stateright } from "./peers.js";
import { cold, type Runner, stdform, type Subject, warmed } from "./runners.js";
import { tlcOnBaseline, tlcOnEmitted } from "./runners.js";

/** The least speed-up in wall time over the row with some label, or the most memory. */
export type Target =
  { readonly speedUp: number; readonly over: string } | { readonly megabytes: number };

export interface Row {
  readonly label: string;
  readonly run: Runner;
  readonly targets?: readonly Target[];
  /** Whether --headline runs it. */
  readonly isHeadline?: boolean;
}

const CONSENSUS: Subject = { model: "src/model/consensus.ts", parameters: { n: 3 } };
const PAXOS: Subject = { model: "examples/paxos/model.ts", parameters: { ballots: 3, values: 4 } };
const twoPhase = (n: number): Subject => ({
  model: "examples/two-phase/model.ts",
  parameters: { n },
});

const [BASELINE, EMITTED] = ["TLC, Baseline.tla", "TLC, emitted spec"];
const [WARM, ALONE] = ["explore, warm", "explore --workers 1, warm"];

function explore(subject: Subject, ...options: string[]): Runner {
  return warmed(subject, stdform("explore", subject, "--max-states", "100000000", ...options));
}

const explorerRows = (subject: Subject, warm: Pick<Row, "targets" | "isHeadline">): Row[] => [
  { label: WARM, run: explore(subject), ...warm },
  { label: ALONE, run: explore(subject, "--workers", "1") },
  { label: "explore, cold", run: cold(stdform("explore", subject)) },
  { label: "explore --engine plain, warm", run: explore(subject, "--engine", "plain") },
];

const againstEmitted = (subject: Subject): Row[] => [
  { label: EMITTED, run: tlcOnEmitted(subject) },
  ...explorerRows(subject, { targets: [{ speedUp: 4, over: EMITTED }] }),
];

const PEERS: Row[] = [
  { label: "Spin", run: spin(9), isHeadline: true },
  { label: "Stateright, breadth-first", run: stateright(9, "bfs"), isHeadline: true },
  { label: "Stateright, depth-first", run: stateright(9, "dfs"), isHeadline: true },
];

/** A table gives each row's speed-up over its first. */
export const CASES: Readonly<Record<string, readonly Row[]>> = {
  consensus: [
    { label: BASELINE, run: tlcOnBaseline, isHeadline: true },
    // The baseline has these two properties. The explorer checks all of the model's.
    {
      label: EMITTED,
      run: tlcOnEmitted(CONSENSUS, ["Validity", "Agreement"]),
      targets: [{ speedUp: 1 / 1.1, over: BASELINE }],
    },
    ...explorerRows(CONSENSUS, {
      targets: [{ speedUp: 20, over: BASELINE }, { megabytes: 300 }],
      isHeadline: true,
    }),
    {
      label: "check, with no other tool, warm",
      run: warmed(CONSENSUS, stdform("check", CONSENSUS, "--skip", "tlc,isabelle,calculus")),
      targets: [{ speedUp: 1 / 1.5, over: WARM }],
    },
    {
      label: "crosscheck, cold",
      run: cold(stdform("crosscheck", CONSENSUS)),
      targets: [{ speedUp: 1 / 3, over: BASELINE }, { megabytes: 1500 }],
    },
  ],
  "two-phase": againstEmitted(twoPhase(7)),
  paxos: againstEmitted(PAXOS),
  peers: [
    ...PEERS,
    {
      label: WARM,
      run: explore(twoPhase(9)),
      targets: [
        ...PEERS.map(({ label }) => ({ speedUp: 1, over: label })),
        { speedUp: 1.6, over: ALONE },
      ],
      isHeadline: true,
    },
    { label: ALONE, run: explore(twoPhase(9), "--workers", "1") },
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
