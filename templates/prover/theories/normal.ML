(* Written by stdform. Flattens a goal to first-order facts over the fields of the state. *)

signature STDFORM_NORMAL =
sig
  (*Those of the model's definitions that some terms need.*)
  val definitions: Proof.context -> term list -> thm list
  val fold_idioms: Proof.context -> conv
  val unfold: Proof.context -> term list -> conv
  (*The same, but it inlines no binding, nor the state after a step.*)
  val unfold_definitions: Proof.context -> term list -> conv
  (*Flattening also uses the simprocs that these attributes add.*)
  val add_simprocs: Token.src list -> theory -> theory
  (*The rules for the types that occur in some terms.*)
  type T
  val make: Proof.context -> term list -> T
  (*For use in an inner context, and with further rules.*)
  val extend: Proof.context -> thm list -> T -> T
  val flatten: T -> conv
  (*Whether some rule rewrites the first constant where, at this position, it meets the second.*)
  val observes: T -> string * int -> string -> bool
  val is_constructor: T -> term -> bool
  (*Whether some rule takes such a term apart.*)
  val is_built: T -> term -> bool
  val is_record: T -> typ -> bool
  (*That the term is built by one of its type's constructors.*)
  val exhaustion: T -> term -> thm option
  (*What it takes for two constructed terms to be equal.*)
  val comparison: T -> term * term -> thm
  (*If the term is a record that is built from its fields: their selectors, in order.*)
  val selectors_of: T -> term -> term list
  (*The integer fields of a record or a union, by which its values may be counted.*)
  val keys_of: T -> typ -> term list
end;

structure Stdform_Normal: STDFORM_NORMAL =
struct

fun rewriter simpset ctxt rules = fold Simplifier.add_simp rules (Simplifier.put_simpset simpset ctxt);

(*No one function adds a simproc in every release, so the attribute does.*)
fun with_simprocs attributes ctxt =
  #2 (Thm.proof_attributes (map (Attrib.attribute ctxt) attributes) Drule.dummy_thm ctxt);

fun simpset_with attributes congruences =
  Simplifier.put_simpset HOL_basic_ss \<^context>
  |> with_simprocs attributes |> fold Simplifier.add_cong congruences |> Simplifier.simpset_of;

structure Simprocs = Theory_Data
(
  type T = Token.src list;
  val empty = [];
  fun merge (ours, theirs) = if null ours then theirs else ours;
);

val add_simprocs = Simprocs.map o append;

val recognising = simpset_with @{attributes [simproc add: over_positions]} [];

val flattening =
  simpset_with @{attributes [simproc add: defined_All defined_Ex at_one_place]}
    @{thms first_order_sum_cong simp_implies_cong};

fun sides thm =
  (case Thm.concl_of thm of
    \<^Const_>\<open>Trueprop for t\<close> => (HOLogic.dest_eq t handle TERM _ => (perhaps (try HOLogic.dest_not) t, t))
  | t => Logic.dest_equals t);

fun definitions ctxt terms =
  let
    fun defined thm = #1 (dest_Const (head_of (#1 (sides thm))));
    val all = Symtab.make_list (map (`defined) (Named_Theorems.get ctxt \<^named_theorems>\<open>model_definitions\<close>));
    fun add (Const (name, _)) found =
          if Symtab.defined found name then found
          else
            let val own = Symtab.lookup_list all name
            in fold (fold_aterms add o Thm.prop_of) own (Symtab.update (name, own) found) end
      | add _ found = found;
  in map (Local_Defs.abs_def_rule ctxt) (maps #2 (Symtab.dest (fold (fold_aterms add) terms Symtab.empty))) end;

fun fold_idioms ctxt =
  Simplifier.rewrite (rewriter recognising ctxt (Named_Theorems.get ctxt \<^named_theorems>\<open>first_order_forms\<close>));

(*That a rule is enabled becomes its guards, with each binding inlined. Else, to use that the rule is
  not enabled, the search would have to guess the values of the bindings.*)
fun guards ctxt ct =
  (case Thm.term_of ct of
    \<^Const_>\<open>Stdform_Laws.enabled _ for _\<close> => Simplifier.rewrite (rewriter HOL_basic_ss ctxt @{thms first_order_guards}) ct
  | _ => Conv.no_conv ct);

fun unfold ctxt terms =
  Simplifier.rewrite (rewriter HOL_basic_ss ctxt (definitions ctxt terms @ @{thms first_order_unfolding})) then_conv
  Conv.top_sweep_conv guards ctxt then_conv
  fold_idioms ctxt;

fun unfold_definitions ctxt terms =
  Simplifier.rewrite (rewriter HOL_basic_ss ctxt
    (definitions ctxt terms @ @{thms given_def enabled_eq after_binding after_simps(2-)}));


(* the model's own types *)

type data = {rules: thm list, constructors: string list, exhaust: (term -> thm) option, selectors: term list};

fun at_term ctxt thm (Var (x, _)) t = Drule.infer_instantiate ctxt [(x, Thm.cterm_of ctxt t)] thm
  | at_term _ thm _ _ = thm;

fun record_data ctxt T ({select_convs, update_convs, surjective, ext_inject, ...}: Record.info) : data =
  let
    val (variable, built) = sides surjective;
    val rebuilt = at_term ctxt surjective variable;
    val (Const (constructor, _), fields) = strip_comb (#2 (sides (rebuilt (Var (("r", 0), T)))));
    val no_more =
      mk_meta_eq (Drule.infer_instantiate' ctxt [SOME (Thm.cterm_of ctxt (List.last fields))] @{thm unit_eq});
    fun updating conv =
      Drule.infer_instantiate' ctxt [SOME (Thm.cterm_of ctxt (#1 (dest_comb (#1 (sides conv)))))]
        @{thm first_order_update} OF [conv, surjective];
    fun distributing field =
      Drule.infer_instantiate' ctxt [SOME (Thm.cterm_of ctxt (head_of field))] @{thm if_distrib};
    val with_unit = Conv.fconv_rule (funpow 3 Conv.arg_conv (Conv.rewr_conv no_more));
  in
    {rules = no_more :: ext_inject :: select_convs @ map updating update_convs @ map distributing fields,
     constructors = [constructor], exhaust = SOME (with_unit o rebuilt), selectors = map head_of fields}
  end;

(*The rule of a case distinction, as a formula about one term.*)
fun by_cases ctxt rule =
  let
    val absurd =
      at_term ctxt rule (HOLogic.dest_Trueprop (Thm.concl_of rule)) \<^term>\<open>False\<close>
      |> Conv.fconv_rule (Object_Logic.atomize ctxt);
    val cases = map (HOLogic.dest_eq o HOLogic.dest_Trueprop o hd o Logic.strip_assums_hyp) (Thm.prems_of rule);
  in (map (#1 o dest_Const o head_of o #2) cases, at_term ctxt absurd (#1 (hd cases))) end;

fun is_trivial rule =
  (case Thm.prop_of rule of \<^Const_>\<open>Trueprop for \<^Const_>\<open>HOL.eq _ for a b\<close>\<close> => a aconv b | _ => false);

fun datatype_data ctxt T name : data =
  let
    val sugar = Ctr_Sugar.ctr_sugar_of ctxt name;
    fun simps () = the_default [] (try (Proof_Context.get_thms ctxt) (Long_Name.append name "simps"));
    fun facts select = the_default [] (Option.map select sugar);
    val cases = get_first (try (by_cases ctxt)) (facts #exhaust_sels @ Induct.find_casesT ctxt T);
  in
    {rules =
      (case sugar of
        SOME {injects, distincts, case_thms, disc_thmss, sel_thmss, ...} =>
          (*The test for a pair is "p = p", which would rewrite for ever.*)
          injects @ distincts @ case_thms @ filter_out is_trivial (flat disc_thmss) @ flat sel_thmss
      | NONE => simps ()),
     constructors = the_default [] (Option.map #1 cases), exhaust = Option.map #2 cases,
     selectors = facts (fn {selss, ...} => map (Ctr_Sugar.mk_disc_or_sel (#2 (dest_Type T))) (flat selss))}
  end;

val built_in =
  [\<^type_name>\<open>bool\<close>, \<^type_name>\<open>int\<close>, \<^type_name>\<open>nat\<close>, \<^type_name>\<open>num\<close>, \<^type_name>\<open>char\<close>,
   \<^type_name>\<open>fun\<close>, \<^type_name>\<open>prop\<close>, \<^type_name>\<open>unit\<close>];

fun add_type ctxt (T as Type (name, arguments)) known =
      if Typtab.defined known T then known
      else if member (op =) built_in name orelse Stdform_Shape.is_container T
      then fold (add_type ctxt) arguments known
      else
        let
          val record = try (Record.the_info (Proof_Context.theory_of ctxt) o Long_Name.qualifier) name;
          val data = (case record of SOME info => record_data ctxt T info | NONE => datatype_data ctxt T name);
        in
          Typtab.update (T, data) known
          |> fold (add_type ctxt) (arguments @ map (range_type o fastype_of) (#selectors data))
        end
  | add_type _ _ known = known;


(* the rules for one goal *)

type T =
 {ctxt: Proof.context, types: data Typtab.table, bounded: Proof.context, unbounded: Proof.context,
  redexes: (int * string) list Symtab.table};

fun add_redexes rule =
  (case strip_comb (#1 (sides rule)) of
    (Const (observer, _), args) =>
      args |> fold_index (fn (i, arg) =>
        (case head_of arg of Const (name, _) => Symtab.insert_list (op =) (observer, (i, name)) | _ => I))
  | _ => I);

fun make ctxt terms : T =
  let
    val types = fold (fold_types (add_type ctxt)) terms Typtab.empty;
    val rules =
      Named_Theorems.get ctxt \<^named_theorems>\<open>first_order_rewrites\<close> @ maps (#rules o #2) (Typtab.dest types);
    val bounded =
      rewriter flattening ctxt (@{thms first_order_logic} @ rules)
      |> with_simprocs (Simprocs.get (Proof_Context.theory_of ctxt));
  in
    {ctxt = ctxt, types = types, bounded = bounded, redexes = fold add_redexes rules Symtab.empty,
     unbounded = fold Simplifier.add_simp @{thms Ball_def Bex_def} bounded}
  end;

fun extend ctxt rules ({types, bounded, unbounded, redexes, ...}: T) : T =
  let fun moved old = rewriter (Simplifier.simpset_of old) ctxt rules
  in {ctxt = ctxt, types = types, bounded = moved bounded, unbounded = moved unbounded, redexes = redexes} end;

(*A quantifier is moved inside the set that it ranges over before it loses its bound. Eta contraction
  makes one symbol of two sums that differ only in that.*)
fun flatten ({bounded, unbounded, ...}: T) =
  Simplifier.rewrite bounded then_conv Simplifier.rewrite unbounded then_conv Thm.eta_conversion;

fun observes ({redexes, ...}: T) (observer, position) name =
  member (op =) (Symtab.lookup_list redexes observer) (position, name);

fun is_constructor ({types, ...}: T) t =
  (case (Typtab.lookup types (fastype_of t), head_of t) of
    (SOME {constructors, ...}, Const (name, _)) => member (op =) constructors name
  | _ => can HOLogic.dest_string t);

fun is_built ({redexes, ...}: T) t =
  (case head_of t of
    Const (name, _) => fastype_of t <> \<^typ>\<open>int\<close> andalso Symtab.exists (exists (fn (_, c) => c = name) o #2) redexes
  | _ => false);

fun is_record ({types, ...}: T) T =
  (case Typtab.lookup types T of SOME {constructors = [_], ...} => true | _ => false);

fun exhaustion ({types, ...}: T) t =
  Option.map (fn exhaust => exhaust t) (Option.mapPartial #exhaust (Typtab.lookup types (fastype_of t)));

fun comparison (normal as {ctxt, ...}: T) sides =
  let
    val equation = Thm.cterm_of ctxt (HOLogic.mk_eq sides);
    val own = flatten normal equation;
  in if Thm.is_reflexive own then Simplifier.rewrite ctxt equation else own end;

fun selectors_of (normal as {types, ...}: T) t =
  (case Typtab.lookup types (fastype_of t) of
    SOME {constructors = [_], selectors, ...} =>
      if is_constructor normal t andalso length selectors = length (#2 (strip_comb t)) then selectors else []
  | _ => []);

fun keys_of ({types, ...}: T) T =
  the_default [] (Option.map #selectors (Typtab.lookup types T))
  |> filter (fn selector => range_type (fastype_of selector) = \<^typ>\<open>int\<close>)
  |> distinct (op aconv);

end;
