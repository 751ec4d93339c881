/** Makes a random congruent term, by the laws themselves and with no use of the normal form. */
import type { Choose } from "./random.js";
import { at, isLive, literal, NIL, parallel, partsOf, restrict } from "./syntax.js";
import type { Configuration, Located, Network, Process } from "./syntax.js";

/** A process that would act at once if it were ever let through. */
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

function scrambleNetwork(network: Network, environment: Configuration, choose: Choose): Network {
  const parts = partsOf(network).map((part) =>
    part.kind === "res"
      ? restrict(part.names, scrambleNetwork(part.body, environment, choose))
      : part,
  );
  const place = choose(parts.length + 1);
  const victim = parts.at(place);
  if (victim?.kind === "at") parts[place] = disguise(victim, choose);
  const location = choose(environment.live.size + 2);
  parts.push(NIL, at(location, isLive(location, environment) ? NIL : NOISE));
  for (let i = parts.length - 1; i > 0; i--) {
    const j = choose(i + 1);
    [parts[i], parts[j]] = [parts[j], parts[i]];
  }
  return bracket(parts, choose);
}

export function scramble(configuration: Configuration, choose: Choose): Configuration {
  const network = scrambleNetwork(configuration.network, configuration, choose);
  return { ...configuration, network };
}
