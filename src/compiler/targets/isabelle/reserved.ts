/** The names that a model's constants must avoid: Isabelle's, and those of stdform's theories. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../../../support/paths.js";
import type { Edition } from "./edition.js";

/** What the generated theories declare or cite, and what Isabelle's packages derive. */
const OWN = `
  table Table lookup keys get tabulate empty_table put without_key table_values all_tables
  floor_div trunc_div remainder int_power seq_at seq_replace seq_take seq_drop or_else given
  try_each try_fold table_of_list all_of filtered packer
  pack_bool pack_int pack_option pack_set pack_string
  pack_table pack_list pack_pair rule init step reachable reachable_init reachable_step reachable_induct
  behaviour
  weakly_fair behaviour_reachable stuttering_run_invariant leads_to_by_rank
  stuttering_run weak_fairness reaches leads_to successors initial_states successors_sound successors_complete successors_agree
  initial_states_agree Stdform Stdform_Exec Stdform_Text Stdform_Text_Laws
  Stdform_Large stdform_datatype stdform_inductive stdform_primrec
  cases induct inducts intros simps elims case rec make fields extend truncate more ext this
  that assms thesis`;

const byEdition = new Map<Edition, ReadonlySet<string>>();

/** The edition's files have the keywords, constants, types and theories of Main. */
export function reservedWords(edition: Edition): ReadonlySet<string> {
  let words = byEdition.get(edition);
  if (!words) {
    const lists = edition.reserved.map((file) =>
      readFileSync(path.join(PACKAGE_ROOT, "templates/isabelle", file), "utf8"),
    );
    words = new Set([...lists, OWN].join(" ").split(/\s+/));
    byEdition.set(edition, words);
  }
  return words;
}

export function isReserved(name: string, edition: Edition): boolean {
  const words = reservedWords(edition);
  return words.has(name) || words.has(name.replace(/_def$/, ""));
}
