(* Written by stdform. A rule that takes the greatest or least member of a set is enabled because a
   finite set has one, which no number of instances would show. So this looks for a test that no
   member beats a given one, and gives the law that some member passes it. *)

signature STDFORM_EXTREMES =
sig
  val laws: Proof.context -> term list -> thm list
end;

structure Stdform_Extremes: STDFORM_EXTREMES =
struct

(*That a formula has a value, as a disjunction of parts with their values.*)
fun disjuncts value t =
  (case (value, t) of
    (_, \<^Const_>\<open>Not for a\<close>) => disjuncts (not value) a
  | (true, \<^Const_>\<open>disj for a b\<close>) => disjuncts true a @ disjuncts true b
  | (true, \<^Const_>\<open>implies for a b\<close>) => disjuncts false a @ disjuncts true b
  | (false, \<^Const_>\<open>conj for a b\<close>) => disjuncts false a @ disjuncts false b
  | _ => [(value, t)]);

(*In what follows, the member is the innermost bound variable, and its rival is one further out.*)
fun is_of_member t = forall (fn i => i = 0) (loose_bnos t);

fun is_same_key own other =
  (case (loose_bnos own, loose_bnos other) of
    ([0], [i]) => i > 0 andalso incr_boundvars i own aconv other
  | _ => false);

(*The law for a comparison of the two, and the key by which it compares.*)
fun order (value, t) =
  let
    fun law is_below = if is_below then @{thm first_order_greatest} else @{thm first_order_least};
    fun between a b =
      if is_same_key a b then SOME (law value, a) else if is_same_key b a then SOME (law (not value), b) else NONE;
  in
    (case t of
      \<^Const_>\<open>less_eq \<^Type>\<open>int\<close> for a b\<close> => between a b
    | \<^Const_>\<open>less \<^Type>\<open>int\<close> for a b\<close> => between a b
    | _ => NONE)
  end;

fun is_rival_itself (true, \<^Const_>\<open>HOL.eq _ for \<open>Bound _\<close> \<open>Bound _\<close>\<close>) = true
  | is_rival_itself _ = false;

fun law_for ctxt set T parts =
  let
    val (excuses, tests) = List.partition (is_of_member o #2) parts;
    val competes =
      fold (fn (value, t) => curry HOLogic.mk_conj (if value then HOLogic.mk_not t else t)) excuses \<^term>\<open>True\<close>;
    fun instance (law, key) =
      law |> Drule.infer_instantiate ctxt
        (map (fn (name, t) => ((name, 0), Thm.cterm_of ctxt t))
          [("A", set), ("P", Abs ("x", T, competes)), ("key", Abs ("x", T, key))]);
  in
    (case filter_out is_rival_itself tests of
      [test] => if Term.is_open set then [] else map instance (the_list (order test))
    | _ => [])
  end;

fun laws ctxt terms =
  let
    fun within (f $ a) = at f @ at a
      | within (Abs (_, _, body)) = at body
      | within _ = []
    and at t =
      (case t of
        \<^Const_>\<open>Ball T for set \<open>Abs (_, _, body)\<close>\<close> => law_for ctxt set T (disjuncts true body)
      | \<^Const_>\<open>Bex T for set \<open>Abs (_, _, body)\<close>\<close> => law_for ctxt set T (disjuncts false body)
      | _ => []) @ within t;
  in distinct (op aconv o apply2 Thm.prop_of) (maps at terms) end;

end;
