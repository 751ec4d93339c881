import { defineModel, refines, type Rule, setOf, type SetOf, type Steps } from "stdform";
import Consensus from "../../src/model/consensus.js";
import type { Params, State as Agents, Value } from "../../src/model/state.js";
import Choice from "./choice.js";

/** The algorithm forgets a decision once it is read, so no mapping could do without this history. */
interface State {
  readonly agents: Agents;
  /** All that was ever decided, also by agents that crashed later. */
  readonly decided: SetOf<Value>;
}

function* init(params: Params): Steps<State> {
  for (const agents of Consensus.init(params)) yield { agents, decided: setOf() };
}

function recording(rule: Rule<Agents, Params>): Rule<State, Params> {
  return function* (s, params) {
    for (const agents of rule(s.agents, params))
      yield { agents, decided: s.decided.union(agents.out3.map(({ value }) => value)) };
  };
}

/** The bundled consensus model is one choice of a proposed value. */
export default defineModel<State, Params>({
  name: "ConsensusAsChoice",
  parameters: Consensus.parameters,
  assumptions: Consensus.assumptions,
  init,
  rules: {
    SR1: recording(Consensus.rules.SR1),
    SR2: recording(Consensus.rules.SR2),
    SR3: recording(Consensus.rules.SR3),
    SR4: recording(Consensus.rules.SR4),
    SR5: recording(Consensus.rules.SR5),
    SR6: recording(Consensus.rules.SR6),
    SR7: recording(Consensus.rules.SR7),
    SR8: recording(Consensus.rules.SR8),
    SR9: recording(Consensus.rules.SR9),
    SR10: recording(Consensus.rules.SR10),
    SR11: recording(Consensus.rules.SR11),
    W1: recording(Consensus.rules.W1),
    W2: recording(Consensus.rules.W2),
    W3: recording(Consensus.rules.W3),
    OK: recording(Consensus.rules.OK),
  },
  properties: { IsChoice: refines(Choice, { state: (s) => ({ chosen: s.decided }) }) },
  instances: [{ parameters: { n: 1 } }, { parameters: { n: 2 } }],
});
