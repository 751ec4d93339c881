(* Written by stdform. Finds the instances of quantifiers, of the axioms of datatypes and of the laws
   of sets that a ground model does not yet satisfy. Each such lemma has a cost, and the cheapest are
   added first. *)

signature STDFORM_REFINE =
sig
  type T
  val make: Stdform_Ground.T -> Stdform_Normal.T -> thm list -> T
  (*Adds the cheapest facts that the model does not honour. False if there are none.*)
  val step: T -> Stdform_Model.T -> bool
end;

structure Stdform_Refine: STDFORM_REFINE =
struct

structure Ground = Stdform_Ground;
structure Normal = Stdform_Normal;
structure Reading = Stdform_Reading;
structure Linear = Stdform_Linear;
structure Shape = Stdform_Shape;

(*A law applies to each choice of terms that match its patterns, where the model meets its guard.*)
type law = {patterns: term list, guard: Shape.shape, effort: int, is_unordered: bool, thm: thm};

structure Keys = Table(type key = int list val ord = list_ord int_ord);

type T =
 {ground: Ground.T, normal: Normal.T, laws: law list, asserted: unit Keys.table Unsynchronized.ref,
  fields: int list option Stdform_Slots.T};

type lemma = {cost: int, assert: unit -> bool};

fun unmarked premise =
  let
    val rules = map mk_meta_eq
      @{thms Stdform_Laws.seen_def Stdform_Laws.only_if_def Stdform_Laws.effort_def Stdform_Laws.unordered_def};
  in Thm.equal_elim (Thm.symmetric (HOLogic.Trueprop_conv (Conv.rewrs_conv rules) premise)) @{thm TrueI} end;

fun read_law ground thm : law =
  let
    val premises = map HOLogic.dest_Trueprop (Thm.prems_of thm);
    fun marked name = map_filter (fn Const (c, _) $ t => if c = name then SOME t else NONE | _ => NONE) premises;
    val patterns = marked \<^const_name>\<open>Stdform_Laws.seen\<close>;
    fun bound t =
      (case find_index (fn pattern => pattern aconv t) patterns of
        ~1 => (case t of f $ a => bound f $ bound a | _ => t)
      | i => Bound i);
    val guard = the_default \<^term>\<open>True\<close> (try hd (marked \<^const_name>\<open>Stdform_Laws.only_if\<close>));
  in
    {patterns = patterns, guard = Shape.compile (Ground.symbols ground) (map fastype_of patterns) (bound guard),
     effort = Integer.sum (map (#2 o HOLogic.dest_number) (marked \<^const_name>\<open>Stdform_Laws.effort\<close>)),
     is_unordered = member (op =) premises \<^Const>\<open>Stdform_Laws.unordered\<close>,
     thm = Drule.implies_elim_list thm (map unmarked (map (Thm.cprem_of thm) (1 upto Thm.nprems_of thm)))}
  end;

fun make ground normal laws : T =
  {ground = ground, normal = normal, laws = map (read_law ground) laws, asserted = Unsynchronized.ref Keys.empty,
   fields = Stdform_Slots.make NONE};

(*The first number of a key tells the kinds of lemma apart.*)
val (exhausted, rebuilt, compared, observed, extended, first_law) = (0, 1, 2, 3, 4, 5);

fun once ({asserted, ...}: T) key cost assert : lemma list =
  if Keys.defined (! asserted) key then []
  else
    [{cost = cost, assert = fn () =>
      not (Keys.defined (! asserted) key) andalso (Unsynchronized.change asserted (Keys.update (key, ())); assert (); true)}];

fun note ({asserted, ...}: T) key = Unsynchronized.change asserted (Keys.update (key, ()));

fun age_of ground nodes = fold (Integer.max o #age o Ground.node ground) nodes 0;


(* quantifiers *)

(*The quantifiers in a formula that has a value, if only some other parts of it decide against that.*)
fun quantifiers_in ground surely (value, v) =
  (case #formula (Ground.variable ground v) of
    Ground.Negation p => quantifiers_in ground surely (not value, p)
  | Ground.Junction (joint, parts) =>
      if value = joint then maps (quantifiers_in ground surely) parts
      else if surely then [] else maps (quantifiers_in ground surely o apfst not) parts
  | Ground.Quantifier q => [(value = #universal q, v, q)]
  | _ => []);

fun name_witnesses ground age (v, {universal, ...}: Ground.quantifier) =
  (case Ground.witness ground age v of
    NONE => false
  | SOME w =>
     (quantifiers_in ground true (not universal, w)
      |> List.app (fn (general, u, q) => if general then () else ignore (name_witnesses ground age (u, q)));
      true));

(*An instance that is false brings no new terms, so it is cheap. Inner quantifiers follow at once.*)
fun instances (refine as {ground, normal, ...}: T) reading wide
    (v, {universal, binder, ...}: Ground.quantifier) : lemma list =
  Reading.doubts reading wide (binder ()) |> map (fn (is_false, {term = t, age = term_age, node}) =>
    let
      val age = Int.max (#age (Ground.variable ground v), term_age + 1);
      val cost =
        if wide then (if is_false then 3 + age else 7 + age) else if is_false then age div 2 else age;
      fun follow w =
        quantifiers_in ground false (universal, w)
        |> maps (fn (general, u, q) => if general then instances refine reading wide (u, q) else [])
        |> filter (fn inner => #cost inner <= cost)
        |> map (fn inner => #assert inner ()) |> exists I;
      val rewrite = if Normal.is_built normal t then SOME (Normal.flatten normal) else NONE;
      fun assert () =
        let val (is_new, w) = Ground.instantiate ground rewrite age v (node, t) in follow w orelse is_new end;
    in {cost = cost, assert = assert} end);

fun quantifier_lemmas (refine as {ground, ...}: T) reading wide variables =
  variables |> maps (fn v =>
    (case Ground.variable ground v of
      {formula = Ground.Quantifier (q as {universal, witnessed, binder, ...}), age, ...} =>
        if Stdform_Sat.value (Ground.sat ground) v = universal then instances refine reading wide (v, q)
        else if wide orelse is_some (! witnessed) then []
        else
          let
            val met = Reading.evaluate reading false [] (Shape.Every (binder ())) = SOME 0;
            (*A witness that the model has no need of is always a later term. Else two laws could
              bring such witnesses for each other for ever, at one cost, and starve all dearer lemmas.*)
            val later = if age = 0 andalso not met then 0 else age + 1;
          in
            [{cost = age + (if met then 4 else 0), assert = fn () => name_witnesses ground later (v, q)}]
          end
    | _ => []));


(* datatypes and collections *)

fun equations_in ground v =
  (case #formula (Ground.variable ground v) of
    Ground.Equal sides => [sides]
  | Ground.Junction (_, parts) => maps (equations_in ground o #2) parts
  | _ => []);

fun assume_equation (refine as {ground, ...}: T) age nodes equation =
  if Thm.is_reflexive equation then ()
  else
    equations_in ground (Ground.assume ground age nodes (HOLogic.mk_obj_eq equation))
    |> List.app (fn (a, b) => note refine [extended, a, b]);

(*A record that is alone of its type, as the state is, seldom needs to be rebuilt from its fields.*)
fun construction (refine as {ground, normal, ...}: T) (model: Stdform_Model.T) classes =
  let
    val node = Ground.node ground;
    fun form n = #symbol (node n) :: map (#value model) (#args (node n));
    fun exhaust n =
      Normal.exhaustion normal (#term (node n)) |> Option.app (fn thm =>
        equations_in ground (Ground.assume ground (#age (node n)) [n] thm)
        |> List.app (fn (a, m) => note refine [rebuilt, a, m]));
    fun compare n m =
      assume_equation refine (age_of ground [n, m]) [n, m] (Normal.comparison normal (apply2 (#term o node) (n, m)));
    fun lemmas class =
      (case filter (Normal.is_constructor normal o #term o node) class of
        [] =>
          let val alone = length classes = 1 andalso Normal.is_record normal (#typ (node (hd class)))
          in once refine [exhausted, hd class] (if alone then 3 else 0) (fn () => exhaust (hd class)) end
      | n :: others =>
          filter (fn m => form m <> form n) others
          |> maps (fn m => once refine [compared, n, m] 0 (fn () => compare n m)));
  in maps lemmas classes end;

(*Rewriting up to equality: if A is insert y B, then x \<in> A is x \<in> insert y B.*)
fun observation (refine as {ground, normal, ...}: T) reading n =
  let
    val {term, symbol, args, ...} = Ground.node ground n;
    val (head, operands) = strip_comb term;
    fun is_own_part a m =
      Keys.defined (! (#asserted refine)) [rebuilt, a, m] andalso member (op =) (#args (Ground.node ground m)) n;
    fun through (name, i) a m =
      (case head_of (#term (Ground.node ground m)) of
        Const (inner, _) =>
          if not (Normal.observes normal (name, i) inner) orelse is_own_part a m then []
          else
            let
              val nodes = map (fn b => if b = a then m else b) args;
              val age = age_of ground (n :: nodes);
              val redex = list_comb (head, nth_map i (K (#term (Ground.node ground m))) operands);
              val deeper = if Normal.is_constructor normal (#term (Ground.node ground m)) then age else age + 1;
            in
              once refine (observed :: symbol :: nodes) (age div 2) (fn () =>
                let val equation = Normal.flatten normal (Thm.cterm_of (Ground.context ground) redex) in
                  (*A term that no rule rewrites is named all the same, for the laws that match it.*)
                  if Thm.is_reflexive equation then ignore (Ground.assume ground deeper nodes (HOLogic.mk_obj_eq equation))
                  else assume_equation refine deeper nodes equation
                end)
            end
      | _ => []);
    fun at name (i, operand) =
      (case find_first (fn a => #term (Ground.node ground a) aconv operand) args of
        SOME a =>
          if #typ (Ground.node ground a) = \<^typ>\<open>int\<close> then [] else maps (through (name, i) a) (Reading.class_of reading a)
      | NONE => []);
  in (case head of Const (name, _) => if null args then [] else flat (map_index (at name) operands) | _ => []) end;

fun extensionality (refine as {ground, normal, ...}: T) effort (a, b) =
  let
    val ctxt = Ground.context ground;
    val age = age_of ground [a, b];
    val (x, y) = apply2 (Ground.node ground) (a, b);
    val by_contents =
      Conv.rewrs_conv (map mk_meta_eq @{thms first_order_extensionality}) then_conv Normal.flatten normal;
  in
    if not (Shape.is_container (#typ x)) orelse #typ x = \<^typ>\<open>string\<close> orelse #symbol x < 0 then []
    else
      once refine [extended, a, b] (age + effort) (fn () =>
        assume_equation refine (age + effort) [a, b] (by_contents
          (Thm.cterm_of ctxt (HOLogic.mk_eq (#term x, #term y)))))
  end;

(*Collections that stand inside values or serve as keys differ only if their contents do.*)
fun nested_collections (refine as {ground, normal, ...}: T) reading ({nodes, ...}: Stdform_Model.T) =
  let
    fun inner n =
      (case Ground.node ground n of
        {term = \<^Const_>\<open>Set.member _ for _ _\<close>, symbol, args = [x, _], ...} => [([symbol], x)]
      | {term = \<^Const_>\<open>get _ _ for _ _\<close>, symbol, args = [_, k], ...} => [([symbol], k)]
      | {term, symbol, args, ...} =>
          if Normal.is_constructor normal term then map_index (fn (i, a) => ([symbol, i], a)) args else []);
    fun pairs found = maps (fn a => maps (fn b => if a < b then extensionality refine 3 (a, b) else []) found) found;
  in
    maps inner nodes |> filter (Shape.is_container o #typ o Ground.node ground o #2)
    |> Keys.make_list |> Keys.dest
    |> maps (pairs o sort_distinct int_ord o map (hd o Reading.class_of reading) o #2)
  end;


(* laws *)

(*The comparison that a guard starts with, as a sum over nodes that is to be at least 0.*)
fun guard_sum nodes guard =
  let
    fun sum (Shape.Variable i) = ([(nth nodes i, 1)], 0)
      | sum (Shape.Number k) = ([], k)
      | sum (Shape.Sum terms) = fold (fn (k, term) => Linear.plus (Linear.times k (sum term))) terms ([], 0)
      | sum _ = raise Fail "a guard is not linear in the patterns";
    fun gap a b c = SOME (sum (Shape.Sum [(1, b), (~1, a), (c, Shape.Number 1)]));
  in
    (case guard of
      Shape.Both (first, _) => guard_sum nodes first
    | Shape.At_Most (a, b) => gap a b 0
    | Shape.Negation (Shape.At_Most (b, a)) => gap a b ~1
    | _ => NONE)
  end;

val last_resort = 7;

(*A law of last resort brings terms that it matches again. They count as later ones, and so cost more:
  else its instances would never run out, and no dearer lemma would get its turn.*)
fun delay ({effort, ...}: law) = if effort >= last_resort then 2 else 0;

(*A guard that the model meets only by chance is a poor reason to apply a law.*)
fun law_lemmas (refine as {ground, normal, asserted, ...}: T) reading (model: Stdform_Model.T) by_head (index, law: law) =
  let
    val ctxt = Ground.context ground;
    val term = #term o Ground.node ground;
    fun match nodes patterns =
      try (fold (Pattern.first_order_match (Proof_Context.theory_of ctxt)) (patterns ~~ map term nodes))
        (Vartab.empty, Vartab.empty);
    val candidates = #patterns law |> map (fn pattern =>
      Symtab.lookup_list by_head (#1 (dest_Const (head_of pattern))) |> filter (fn n => is_some (match [n] [pattern])));
    val forces = Stdform_Memo.make (fn () => #forces model (flat candidates));
    fun instance (types, terms) =
      #thm law
      |> Thm.instantiate
         (TVars.make (map (fn (x, (S, T)) => ((x, S), Thm.ctyp_of ctxt T)) (Vartab.dest types)),
          Vars.make (map (fn (x, (T, t)) => ((x, Envir.subst_type types T), Thm.cterm_of ctxt t)) (Vartab.dest terms)))
      |> Conv.fconv_rule (Thm.beta_conversion true then_conv HOLogic.Trueprop_conv (Normal.flatten normal));
    fun is_open nodes =
      not (has_duplicates (op =) nodes) andalso
      (not (#is_unordered law) orelse sort int_ord nodes = nodes) andalso
      Reading.evaluate reading false (map (SOME o #value model) nodes) (#guard law) <> SOME 0 andalso
      not (Keys.defined (! asserted) (first_law + index :: nodes)) andalso
      (is_some (match nodes (#patterns law)) orelse (note refine (first_law + index :: nodes); false));
    fun is_forced nodes =
      the_default true (Option.map (fn sum => forces () sum) (guard_sum nodes (#guard law)));
    fun weight nodes = Integer.sum (map (#age o Ground.node ground) nodes);
    fun lemma cost nodes =
      once refine (first_law + index :: nodes) cost (fn () =>
        instance (the (match nodes (#patterns law)))
        |> Ground.assume ground (age_of ground nodes + delay law) nodes |> ignore);
    fun priced nodes = lemma (#effort law + weight nodes + (if is_forced nodes then 0 else 5)) nodes;
    val choices = sort (int_ord o apply2 weight) (filter is_open (fold_rev (map_product cons) candidates [[]]));
  in
    (case #effort law of
      0 => maps (fn nodes => lemma (weight nodes div 2) nodes) choices
    | 1 => maps priced choices
    (*One that brings new witnesses is followed up before the next is tried.*)
    | _ => maps priced (take 1 (the_list (find_first is_forced choices) @ choices)))
  end;


(* one round *)

(*With these, a formula about the fields of a built record can be evaluated without an instance.*)
fun selectors ({ground, normal, fields, ...}: T) n =
  (case Stdform_Slots.get fields n of
    SOME symbols => symbols
  | NONE =>
      let
        val t = #term (Ground.node ground n);
        val symbols = map (fn f => #1 (Shape.split (Ground.symbols ground) [] (f $ t))) (Normal.selectors_of normal t);
      in Stdform_Slots.set fields n (SOME symbols); symbols end);

fun step (refine as {ground, laws, ...}: T) (model as {variables, nodes, ...}: Stdform_Model.T) =
  let
    val reading = Reading.make ground (selectors refine) model;
    val by_head = Symtab.make_list (nodes |> map_filter (fn n =>
      (case (#meaning (Ground.node ground n), head_of (#term (Ground.node ground n))) of
        (Ground.Sum _, _) => NONE
      | (_, Const (name, _)) => SOME (name, n)
      | _ => NONE)));
    fun equation v =
      (case #formula (Ground.variable ground v) of Ground.Equal sides => extensionality refine 0 sides | _ => []);
    val datatypes = filter_out (fn T => T = \<^typ>\<open>int\<close> orelse T = \<^typ>\<open>bool\<close>) (Reading.types reading);

    (*Each source of lemmas is asked only if it could have the cheapest.*)
    val sources =
      [(~1, fn () => maps (construction refine model o Reading.classes reading) datatypes),
       (0, fn () => maps (observation refine reading) nodes @ maps equation variables),
       (0, fn () => quantifier_lemmas refine reading false variables)] @
      map_index (fn law => (#effort (#2 law), fn () => law_lemmas refine reading model by_head law)) laws @
      [(3, fn () => nested_collections refine reading model),
       (4, fn () => quantifier_lemmas refine reading true variables)]
      |> sort (int_ord o apply2 #1);
    fun settle [] [] = false
      | settle sources (lemmas: lemma list) =
          let val least = fold (Integer.min o #cost) lemmas 1000000 in
            (case sources of
              (floor, ask) :: rest => if floor <= least then settle rest (lemmas @ ask ()) else assert least sources lemmas
            | [] => assert least [] lemmas)
          end
    and assert least sources lemmas =
      let val (due, later) = List.partition (fn {cost, ...} => cost = least) lemmas
      in exists I (map (fn {assert, ...} => assert ()) due) orelse settle sources later end;
  in settle sources [] end;

end;
