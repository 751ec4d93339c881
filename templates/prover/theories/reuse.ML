(* Written by stdform. Keeps refutations, so that a process which stays running finds each only once.

   With the model's definitions unfolded, a cell speaks only of its types. So it is refuted in a theory
   that has just those, the anchor, which an edit to a lemma or a rule leaves as it is. What is kept is
   a theorem: the kernel accepts it only for the same facts, in a theory that imports the anchor. *)

signature STDFORM_REUSE =
sig
  (*Makes this theory the anchor of those that import it. No stored theory has one.*)
  val anchor: theory -> theory
  (*Derives False from some facts by the given search, unless the anchor has that theorem already.*)
  val refute: (Proof.context -> thm list -> thm option) -> Proof.context -> thm list -> thm option
end;

structure Stdform_Reuse: STDFORM_REUSE =
struct

structure Data = Theory_Data
(
  type T = (theory * thm Termtab.table Synchronized.var) option;
  val empty = NONE;
  val merge = merge_options;
);

fun anchor thy = Data.put (SOME (thy, Synchronized.var "Stdform_Reuse.theorems" Termtab.empty)) thy;

(*Replaces each hypothesis by the fact that states it.*)
fun discharge facts absurd =
  let val used = Thm.hyps_of absurd |> map_filter (fn hyp => find_first (fn fact => Thm.prop_of fact aconv hyp) facts)
  in Drule.implies_elim_list (Drule.implies_intr_list (map Thm.cprop_of used) absurd) used end;

fun in_anchor search (thy, theorems) assumed =
  let
    val props = map Thm.prop_of assumed;
    val key = Logic.list_implies (props, \<^prop>\<open>False\<close>);
    fun keep absurd = Synchronized.change theorems (Termtab.update (key, absurd));
  in
    (case Termtab.lookup (Synchronized.value theorems) key of
      NONE => tap (Option.app keep) (search (fold Variable.declare_term props (Proof_Context.init_global thy)) assumed)
    | known => known)
  end;

fun refute search ctxt facts =
  (case Data.get (Proof_Context.theory_of ctxt) of
    NONE => search ctxt facts
  | SOME (anchor as (thy, _)) =>
      (*A fact may name a constant that the anchor lacks, such as a recursive function.*)
      (case try (map (Thm.assume o Thm.global_cterm_of thy o Thm.prop_of)) facts of
        NONE => search ctxt facts
      | SOME assumed =>
          in_anchor search anchor assumed
          |> Option.map (discharge facts o Thm.transfer (Proof_Context.theory_of ctxt))));

end;
