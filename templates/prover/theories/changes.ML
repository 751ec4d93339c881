(* Written by stdform. Rewrites that no rule can match, as what they look for may stand anywhere in a
   body. A count or a sum over a map that has changed at one key becomes the old one and a difference.
   A loop over positions that only reads the entries there becomes a loop over the list. *)

signature STDFORM_CHANGES =
sig
  val at_one_place: Proof.context -> cterm -> thm option
  val over_positions: Proof.context -> cterm -> thm option
end;

structure Stdform_Changes: STDFORM_CHANGES =
struct

fun conditions (\<^Const_>\<open>If _ for c a b\<close>) = c :: maps conditions [c, a, b]
  | conditions (f $ a) = conditions f @ conditions a
  | conditions (Abs (_, _, body)) = conditions body
  | conditions _ = [];

fun equations (t as \<^Const_>\<open>HOL.eq _ for a b\<close>) = t :: maps equations [a, b]
  | equations (f $ a) = equations f @ equations a
  | equations (Abs (_, _, body)) = equations body
  | equations _ = [];

(*Leaves out a test of a key that the body also compares with another term. It then reads the changed
  entry in several ways, so the count may change at every place, and is better compared as a whole.*)
fun lone_conditions body =
  let
    val all = filter_out Term.is_open (conditions body);
    fun shares_key \<^Const_>\<open>HOL.eq _ for a k\<close> \<^Const_>\<open>HOL.eq _ for b l\<close> = k aconv l andalso not (a aconv b)
      | shares_key _ _ = false;
  in filter_out (fn test => exists (shares_key test) (maps equations all)) all end;

fun instance ctxt thm values =
  Drule.infer_instantiate ctxt (map (fn (name, t) => ((name, 0), Thm.cterm_of ctxt t)) values) thm
  |> Conv.fconv_rule (Thm.beta_conversion true) |> mk_meta_eq;

(*"tests" gives the parts of the body among which the key is looked for.*)
fun rewritten ctxt whole rule tests set function =
  let
    val x = Free ("first_order_key", domain_type (fastype_of function));
    val outcome = Free ("first_order_test", \<^typ>\<open>bool\<close>);
    val body = betapply (function, x);
    val fixed = filter_out (Term.is_open orf exists_subterm (equal x)) (conditions body);
    fun is_key (\<^Const_>\<open>HOL.eq _ for a k\<close>) = a = x andalso not (exists_subterm (equal x) k)
      | is_key _ = false;
    fun over condition t = Abs ("c", \<^typ>\<open>bool\<close>, abstract_over (condition, t));
  in
    find_first is_key (filter_out Term.is_open (tests body)) |> Option.map (fn test =>
      (case fixed of
        (*Such as that an index is in range. It goes first, so that the old count is the one that is known.*)
        condition :: _ => instance ctxt @{thm split_on_condition} [("G", over condition whole), ("C", condition)]
      | [] =>
          instance ctxt rule
            [("A", set), ("k", #2 (HOLogic.dest_eq test)),
             ("F", lambda outcome (lambda x (subst_free [(test, outcome)] body)))]))
  end;

fun at_one_place ctxt ct =
  (case Thm.term_of ct of
    t as \<^Const_>\<open>Stdform_Laws.set_size _ for \<^Const_>\<open>Stdform_Laws.select _ for A P\<close>\<close> =>
      rewritten ctxt t @{thm count_at_one_place} lone_conditions A P
  | t as \<^Const_>\<open>sum _ \<^Type>\<open>int\<close> for f A\<close> => rewritten ctxt t @{thm sum_at_one_place} equations A f
  | _ => NONE);

(*The function of the entry of a list, if the given one uses a position only to read that entry.*)
fun of_entry xs function =
  let
    val i = Free ("first_order_position", \<^typ>\<open>int\<close>);
    val T = hd (#2 (dest_Type (fastype_of xs)));
    val result = Abs ("x", T, abstract_over (\<^Const>\<open>seq_at T for xs i\<close>, betapply (function, i)));
  in if exists_subterm (equal i) result then NONE else SOME result end;

fun over_positions ctxt ct =
  (case Thm.term_of ct of
    \<^Const_>\<open>sum _ _ for f \<open>_ $ _ $ (_ $ (_ $ xs) $ _)\<close>\<close> =>
      of_entry xs f |> Option.map (fn g => instance ctxt @{thm sum_over_positions} [("f", g), ("xs", xs)])
  | _ $ body $ z $ (_ $ _ $ (_ $ (_ $ xs) $ _)) =>
      let val a = Free ("first_order_accumulator", fastype_of z) in
        of_entry xs (betapply (body, a)) |> Option.map (fn g =>
          instance ctxt @{thm fold_over_positions} [("F", lambda a g), ("z", z), ("xs", xs)])
      end
  | _ => NONE);

end;
