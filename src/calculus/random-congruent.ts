/** Makes a random structurally congruent term from the laws, without using the normal form. */
import type { Choose } from "../support/random.js";
import { at, isLive, literal, NIL, parallel, partsOf, restrict } from "./syntax.js";
import type { Configuration, Located, Network, Process } from "./syntax.js";

/** Filler for dead code. It can step at once, so evaluating dead code gives a visible error. */
const NOISE: Process = { kind: "tau", next: NIL };

/** Rules E1, E2, Then and Else, each read backwards. */
const DISGUISES: readonly ((process: Process) => Process)[] = [
  (process) => ({ kind: "fork", parts: [NIL, process] }),
  (process) => ({ kind: "if", test: literal(1), yes: process, no: NOISE }),
  (process) => ({ kind: "if", test: literal(0), yes: NOISE, no: process }),
];

function bracket(parts: readonly Network[], choose: Choose): Network {
  if (parts.length <= 2 || choose(2) === 0) return parallel(parts);
  const cut = 1 + choose(parts.length - 1);
  return parallel([bracket(parts.slice(0, cut), choose), bracket(parts.slice(cut), choose)]);
}

function disguise({ location, process }: Located, choose: Choose): Located {
  return at(location, DISGUISES[choose(DISGUISES.length)](process));
}

function shuffleNetwork(network: Network, environment: Configuration, choose: Choose): Network {
  const parts = partsOf(network).map((part) =>
    part.kind === "res"
      ? restrict(part.names, shuffleNetwork(part.body, environment, choose))
      : part,
  );
  const place = choose(parts.length + 1);
  const chosen = parts.at(place);
  if (chosen?.kind === "at") parts[place] = disguise(chosen, choose);
  const location = choose(environment.live.size + 2);
  parts.push(NIL, at(location, isLive(location, environment) ? NIL : NOISE));
  for (let i = parts.length - 1; i > 0; i--) {
    const j = choose(i + 1);
    [parts[i], parts[j]] = [parts[j], parts[i]];
  }
  return bracket(parts, choose);
}

export function randomCongruent(configuration: Configuration, choose: Choose): Configuration {
  const network = shuffleNetwork(configuration.network, configuration, choose);
  return { ...configuration, network };
}
