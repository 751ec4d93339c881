(* Written by stdform. The method "first_order": a lazy SMT solver with model-based quantifier
   instantiation, whose refutations are replayed in the kernel. It flattens a goal, and then
   instantiates quantifiers and laws where a model of the ground facts breaks them, until there is no
   model. *)

signature STDFORM_FIRST_ORDER =
sig
  (*Whether a statement is about a long step, which is proved one path at a time.*)
  val is_long: Proof.context -> term -> bool
  (*Unfolds the model, and adds its assumptions.*)
  val unfold_tac: Proof.context -> int -> tactic
  (*Without a Stdform_Deadline, it may not return on a false goal. "each_path" runs the search on
    each path of a long step, and "tell" is told which of the premises the proof has used.*)
  val tac: Proof.context ->
    {each_path: (unit -> thm option) -> thm option, tell: term list -> unit} -> int -> tactic
end;

structure Stdform_First_Order: STDFORM_FIRST_ORDER =
struct

structure Ground = Stdform_Ground;
structure Normal = Stdform_Normal;

fun subterms keep t found =
  (case t of
    f $ a => subterms keep f (subterms keep a found)
  | Abs (_, _, body) => subterms keep body found
  | _ => found)
  |> (if not (Term.is_open t) andalso keep t then insert (op aconv) t else I);

(*Sets are counted against the ranges and parameters that the goal names, and by their members' keys.*)
fun counting ctxt normal terms =
  let
    fun counted (Const (\<^const_name>\<open>Stdform_Laws.set_size\<close>, T)) = insert (op =) (HOLogic.dest_setT (domain_type T))
      | counted _ = I;
    val elements = fold (fold_aterms counted) terms [];
    val keys = maps (Normal.keys_of normal) elements;
    fun is_universe \<^Const_>\<open>atLeastAtMost _ for _ _\<close> = true
      | is_universe \<^Const_>\<open>insert _ for x A\<close> = can HOLogic.dest_set A andalso (is_Const x orelse can HOLogic.dest_number x)
      | is_universe (Free (_, \<^Type>\<open>set _\<close>)) = true
      | is_universe _ = false;
    fun is_counted A = member (op =) (elements @ map (range_type o fastype_of) keys) (HOLogic.dest_setT (fastype_of A));
    val universes = fold (subterms is_universe) terms [];
    fun at rule t = Drule.infer_instantiate' ctxt [SOME (Thm.cterm_of ctxt t)] rule;
    fun finite \<^Const_>\<open>atLeastAtMost \<^Type>\<open>int\<close> for a b\<close> = SOME (Stdform_Kernel.instance ctxt @{thm first_order_finite} [] [a, b])
      | finite _ = NONE;
    val mentions_finite = exists (exists_Const (fn (name, _) => name = \<^const_name>\<open>finite\<close>)) terms;
  in
    (map (at @{thm first_order_universe}) (filter is_counted universes) @
      (if mentions_finite then map_filter finite universes else []),
     map (fn key => Drule.infer_instantiate ctxt [(("key", 0), Thm.cterm_of ctxt key)] @{thm first_order_by_key}) keys)
  end;

fun flattened normal = map (Conv.fconv_rule (HOLogic.Trueprop_conv (Normal.flatten normal)));

(*Refutes flat facts, as a Stdform_Paths.solver. The terms are those that the facts come from.*)
fun solver ctxt normal terms =
  let
    val (universes, own_laws) = counting ctxt normal terms;
    val laws = Named_Theorems.get ctxt \<^named_theorems>\<open>first_order_laws\<close> @ own_laws @ Stdform_Extremes.laws ctxt terms;
    val sizes = flattened normal universes;
  in
    fn ctxt => fn normal => fn rounds => fn facts =>
      let
        val ground = Ground.make ctxt;
        val refine = Stdform_Refine.make ground normal laws;
        fun search round =
          if SOME round = rounds then NONE
          else
            (case (Stdform_Deadline.check (); Stdform_Sat.refute (Ground.sat ground)) of
              SOME refutation => SOME (Ground.conclude ground refutation)
            | NONE =>
                (case Stdform_Model.check ground of
                  NONE => search (round + 1)
                | SOME model => if Stdform_Refine.step refine model then search (round + 1) else NONE));
      in List.app (ignore o Ground.assume ground 0 []) (facts @ sizes); search 0 end
  end;

fun unfolded ctxt facts = map (Conv.fconv_rule (Normal.unfold ctxt (map Thm.prop_of facts))) facts;

fun at_once ctxt plain =
  let
    val terms = map Thm.prop_of plain;
    val normal = Normal.make ctxt terms;
  in solver ctxt normal terms ctxt normal NONE (flattened normal plain) end;

val rounds_with_known_premises = 80;

fun by_paths ctxt each_path denial facts =
  let
    val opened = Conv.fconv_rule (Normal.unfold_definitions ctxt [Thm.prop_of denial]) denial;
    val plain = unfolded ctxt facts;
    val terms = map Thm.prop_of (Conv.fconv_rule (Normal.fold_idioms ctxt) opened :: plain);
    val normal = Normal.make ctxt terms;
    val premises = flattened normal plain;
    val solve = solver ctxt normal terms;
    (*Most paths need only the premises that earlier ones did.*)
    val used = Unsynchronized.ref [];
    fun solve_path inner rules rounds path =
      let
        val known = filter (forall (member (op aconv) (! used)) o Thm.hyps_of) premises;
        val result = each_path (fn () =>
          (case solve inner rules (SOME rounds_with_known_premises) (path @ known) of
            NONE => solve inner rules rounds (path @ premises)
          | found => found));
      in Option.app (Unsynchronized.change used o fold (insert (op aconv)) o Thm.hyps_of) result; result end;
  in
    (@{thm first_order_absurd} OF [opened])
    |> HEADGOAL (Stdform_Paths.tac ctxt normal solve_path) |> Seq.pull |> Option.map #1
  end;

fun is_long ctxt t = exists (Stdform_Paths.explodes o Thm.prop_of) (Normal.definitions ctxt [t]);

fun refute ctxt each_path (denial, facts) =
  if is_long ctxt (Thm.prop_of denial) then by_paths ctxt each_path denial facts
  else Stdform_Reuse.refute at_once ctxt (unfolded ctxt (denial :: facts));

(*A premise "R s'" and a denied goal "P s'" become one fact, in which s' can be replaced by its value.*)
fun with_denial ctxt goal denial prems =
  let
    fun mentions x = exists_subterm (fn y => y = x);
    fun joined claim x ([step], others) =
          (case HOLogic.dest_Trueprop (Thm.prop_of step) of
            relation $ y =>
              if x <> y orelse exists (mentions x) [relation, claim] then NONE
              else
                let val rule = Stdform_Kernel.instance ctxt @{thm first_order_step} [fastype_of x] [relation, x, claim]
                in SOME (Conv.fconv_rule (Thm.beta_conversion true) rule OF [step, denial], others) end
          | _ => NONE)
      | joined _ _ _ = NONE;
  in
    the_default (denial, prems)
      (case goal of
        claim $ (x as Free ("s'", _)) =>
          (*The history after a step mentions s' too.*)
          joined (if mentions x claim then lambda x goal else claim) x (List.partition (mentions x o Thm.prop_of) prems)
      | _ => NONE)
  end;

fun assumptions ctxt = Named_Theorems.get ctxt \<^named_theorems>\<open>model_assumptions\<close>;

fun tac ctxt {each_path, tell} =
  Subgoal.FOCUS (fn {context, prems, concl, ...} =>
    let
      val goal = HOLogic.dest_Trueprop (Thm.term_of concl);
      val denied = Thm.cterm_of context (HOLogic.mk_Trueprop (HOLogic.mk_not goal));
      val atomic = map (Conv.fconv_rule (Object_Logic.atomize context)) prems;
      val (denial, others) = with_denial context goal (Thm.assume denied) atomic;
    in
      (case refute context each_path (denial, others @ assumptions context) of
        NONE => no_tac
      | SOME absurd =>
         (tell (filter (member (op aconv) (Thm.hyps_of absurd)) (map Thm.prop_of prems));
          HEADGOAL (resolve_tac context [Thm.implies_intr denied absurd COMP @{thm ccontr}])))
    end) ctxt;

fun unfold_tac ctxt =
  SUBGOAL (fn (goal, i) =>
    Method.insert_tac ctxt (assumptions ctxt) i THEN
    Simplifier.rewrite_goal_tac ctxt
      (map safe_mk_meta_eq @{thms Let_def given_def Stdform_Laws.enabled_def} @
        Normal.definitions ctxt (goal :: map Thm.prop_of (assumptions ctxt))) i);

end;
