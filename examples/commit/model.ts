import { defineModel, refines } from "stdform";
import TwoPhase, { type Params, type State } from "../two-phase/model.js";
import Transaction from "./transaction.js";

/** Two-phase commit is a transaction commit, once its coordinator and messages are forgotten. */
export default defineModel<State, Params>({
  ...TwoPhase,
  name: "Commit",
  properties: {
    IsTransaction: refines(Transaction, { state: (s) => ({ stage: s.managers }) }),
  },
});
