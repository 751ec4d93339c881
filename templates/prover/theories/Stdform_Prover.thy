(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Prover
  imports Stdform_Sort_Laws Stdform_Path_Laws Stdform_Ranks Stdform_Bit_Laws
begin

text \<open>Only some releases have these as simp rules. A stored method must meet them on all.\<close>
declare of_nat_diff [simp] list_update_beyond [simp]

ML_file \<open>deadline.ML\<close>
ML_file \<open>slots.ML\<close>
ML_file \<open>sat.ML\<close>
ML_file \<open>linear.ML\<close>
ML_file \<open>kernel.ML\<close>
ML_file \<open>shape.ML\<close>
ML_file \<open>ground.ML\<close>
ML_file \<open>model.ML\<close>
ML_file \<open>changes.ML\<close>

simproc_setup passive at_one_place ("set_size (select A P)" | "sum f A :: int") =
  \<open>K Stdform_Changes.at_one_place\<close>

simproc_setup passive over_positions ("sum f {0..seq_size xs - 1} :: int" | "foldl F z [0..seq_size xs - 1]") =
  \<open>K Stdform_Changes.over_positions\<close>

ML_file \<open>normal.ML\<close>
ML_file \<open>reading.ML\<close>
ML_file \<open>refine.ML\<close>
ML_file \<open>extremes.ML\<close>
ML_file \<open>paths.ML\<close>
ML_file \<open>reuse.ML\<close>
ML_file \<open>first_order.ML\<close>

method_setup first_order =
  \<open>Scan.succeed (fn ctxt => SIMPLE_METHOD' (Stdform_First_Order.tac ctxt {each_path = fn f => f (), tell = K ()}))\<close>
  "instantiate the premises and the laws of sets until they refute the opposite of the goal"

method_setup unfold_model =
  \<open>Scan.succeed (SIMPLE_METHOD' o Stdform_First_Order.unfold_tac)\<close>
  "unfold the definitions of the model, and add its assumptions"

hide_const (open) set_size seq_size select universe after enabled seen only_if effort unordered
  unique few_terms seq_sum term_at gain kept_before first_of last_with sorted_by

end
