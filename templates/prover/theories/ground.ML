(* Written by stdform. The propositional abstraction, by Tseitin encoding: a variable for each
   formula, a node for each term, and clauses that come with their proofs. *)

signature STDFORM_GROUND =
sig
  (*An instance at a node counts only while that node does.*)
  type quantifier =
   {universal: bool, predicate: term, binder: unit -> Stdform_Shape.binder,
    instances: (int option * int) list Unsynchronized.ref, witnessed: int option Unsynchronized.ref}
  datatype formula =
    Constant
  | Negation of int
  | Junction of bool * (bool * int) list  (*has this value just if all parts have theirs*)
  | Equivalence of int * int
  | Conditional of int * int * int
  | Quantifier of quantifier
  | Equal of int * int
  | At_Most of int * int
  | Atom of int
  datatype meaning =
    Applied
  | Number of int
  | Sum of (int * int) list
  | Choice of int * int * int  (*a condition, and equations with the two branches*)
  | Truth of int
  (*The age of a term counts the instances that it took to get there.*)
  type node = {term: term, typ: typ, symbol: int, args: int list, meaning: meaning, age: int}
  type T
  val make: Proof.context -> T
  val context: T -> Proof.context
  val sat: T -> Stdform_Kernel.proof Stdform_Sat.T
  val symbols: T -> Stdform_Shape.symbols
  val size: T -> int * int
  val node: T -> int -> node
  val variable: T -> int -> {term: term, formula: formula, age: int}
  val variable_for: T -> int -> term -> int
  val truth_node: bool -> int
  val equality: T -> int * int -> int
  (*A fact counts only while all of the nodes do.*)
  val assume: T -> int -> int list -> thm -> int
  val premises: T -> int list
  val facts_on: T -> int -> (int list * int) list
  (*Whether the instance, rewritten if a conversion is given, is new; and its variable.*)
  val instantiate: T -> conv option -> int -> int -> int option * term -> bool * int
  (*The variable of the instance at a fresh constant, unless the quantifier has one already.*)
  val witness: T -> int -> int -> int option
  val conclude: T -> Stdform_Kernel.proof Stdform_Sat.clause -> thm
end;

structure Stdform_Ground: STDFORM_GROUND =
struct

structure Slots = Stdform_Slots;
structure Sat = Stdform_Sat;
structure Shape = Stdform_Shape;
structure Kernel = Stdform_Kernel;

type quantifier =
 {universal: bool, predicate: term, binder: unit -> Shape.binder,
  instances: (int option * int) list Unsynchronized.ref, witnessed: int option Unsynchronized.ref};

datatype formula =
  Constant
| Negation of int
| Junction of bool * (bool * int) list
| Equivalence of int * int
| Conditional of int * int * int
| Quantifier of quantifier
| Equal of int * int
| At_Most of int * int
| Atom of int;

datatype meaning = Applied | Number of int | Sum of (int * int) list | Choice of int * int * int | Truth of int;

type node = {term: term, typ: typ, symbol: int, args: int list, meaning: meaning, age: int};

type T =
 {ctxt: Proof.context, sat: Kernel.proof Sat.T, symbols: Shape.symbols,
  variables: {term: term, formula: formula, age: int} option Slots.T,
  variable_numbers: int Termtab.table Unsynchronized.ref,
  nodes: node option Slots.T, node_numbers: int Termtab.table Unsynchronized.ref,
  premises: int list Unsynchronized.ref, facts: (int list * int) list Slots.T,
  witnesses: (term * term) list Unsynchronized.ref, instantiated: (int * int) list Slots.T};

val context: T -> Proof.context = #ctxt;
val sat: T -> Kernel.proof Sat.T = #sat;
val symbols: T -> Shape.symbols = #symbols;
fun size (ground: T) = (Termtab.size (! (#variable_numbers ground)), Termtab.size (! (#node_numbers ground)));
fun node (ground: T) = the o Slots.get (#nodes ground);
fun variable (ground: T) = the o Slots.get (#variables ground);
fun premises (ground: T) = rev (! (#premises ground));
fun facts_on (ground: T) = Slots.get (#facts ground);
fun truth_node value = if value then 1 else 0;

(*Forbids that all the variables have these values. The rule derives False from just that.*)
fun forbid_by (ground: T) rule values =
  let val literals = map (fn (value, v) => Sat.literal (not value) v) values
  in Sat.add (#sat ground) literals (fn denial => rule () OF map denial literals) end;

fun forbid ground rules = ListPair.appEq (fn (rule, values) => forbid_by ground (K rule) values) o pair rules;

fun new_variable (ground: T) age t =
  let
    val v = Sat.new_variable (#sat ground);
    fun define formula = Slots.set (#variables ground) v (SOME {term = t, formula = formula, age = age});
  in Unsynchronized.change (#variable_numbers ground) (Termtab.update (t, v)); (v, define) end;

fun new_node (ground: T) age t =
  let
    val n = Termtab.size (! (#node_numbers ground));
    fun define (symbol, args) meaning =
      Slots.set (#nodes ground) n
        (SOME {term = t, typ = fastype_of t, symbol = symbol, args = args, meaning = meaning, age = age});
  in Unsynchronized.change (#node_numbers ground) (Termtab.update (t, n)); (n, define) end;

val opaque = (~1, []);

fun variable_for (ground: T) age t =
  (case Termtab.lookup (! (#variable_numbers ground)) t of
    SOME v => v
  | NONE => define_variable ground age t)

and define_variable ground age t =
  let
    val part = variable_for ground age;
    val operand = node_for ground age;
    fun defined formula rules clauses =
      (*A conditional term brings its own equations, which may be this very formula.*)
      (case Termtab.lookup (! (#variable_numbers ground)) t of
        SOME v => v
      | NONE =>
          let val (v, define) = new_variable ground age t in define formula; forbid ground rules (clauses v); v end);
    fun plain formula = defined formula [] (K []);
    fun junction rules value parts =
      defined (Junction (value, parts)) rules (fn v =>
        ((not value, v) :: parts) :: map (fn (wanted, p) => [(value, v), (not wanted, p)]) parts);
    fun quantifier universal predicate =
      plain (Quantifier {universal = universal, predicate = predicate,
        binder = Stdform_Memo.make (fn () => Shape.binder (#symbols ground) [] universal predicate),
        instances = Unsynchronized.ref [], witnessed = Unsynchronized.ref NONE});
  in
    (case t of
      \<^Const_>\<open>True\<close> => defined Constant @{thms first_order_True} (fn v => [[(false, v)]])
    | \<^Const_>\<open>False\<close> => defined Constant @{thms first_order_False} (fn v => [[(true, v)]])
    | \<^Const_>\<open>Not for a\<close> =>
        let val p = part a in
          defined (Negation p) @{thms first_order_not} (fn v => [[(true, v), (true, p)], [(false, v), (false, p)]])
        end
    | \<^Const_>\<open>conj for a b\<close> => junction @{thms first_order_conj} true [(true, part a), (true, part b)]
    | \<^Const_>\<open>disj for a b\<close> => junction @{thms first_order_disj} false [(false, part a), (false, part b)]
    | \<^Const_>\<open>implies for a b\<close> => junction @{thms first_order_imp} false [(true, part a), (false, part b)]
    | \<^Const_>\<open>HOL.eq \<^Type>\<open>bool\<close> for a b\<close> =>
        let val (p, q) = (part a, part b) in
          defined (Equivalence (p, q)) @{thms first_order_iff} (fn v =>
            map_product (fn x => fn y => [(x <> y, v), (x, p), (y, q)]) [true, false] [true, false])
        end
    | \<^Const_>\<open>If _ for c a b\<close> =>
        let val (test, p, q) = (part c, part a, part b) in
          defined (Conditional (test, p, q)) @{thms first_order_if} (fn v =>
            map_product (fn x => fn y => [(not y, v), (x, test), (y, if x then p else q)]) [true, false] [true, false])
        end
    | \<^Const_>\<open>All _ for predicate\<close> => quantifier true predicate
    | \<^Const_>\<open>Ex _ for predicate\<close> => quantifier false predicate
    | (eq as \<^Const_>\<open>HOL.eq _\<close>) $ a $ b =>
        let val sides = (operand a, operand b) in
          (case Termtab.lookup (! (#variable_numbers ground)) (eq $ b $ a) of
            SOME w =>
              defined (Equal sides) @{thms first_order_sym first_order_sym}
                (fn v => [[(true, v), (false, w)], [(true, w), (false, v)]])
          | NONE => plain (Equal sides))
        end
    | \<^Const_>\<open>less_eq \<^Type>\<open>int\<close> for a b\<close> => plain (At_Most (operand a, operand b))
    | _ =>
        let
          val application = apsnd (map operand) (Shape.split (#symbols ground) [] t);
          val (n, define) = new_node ground age t;
        in tap (define application o Truth) (plain (Atom n)) end)
  end

and node_for (ground: T) age t =
  let
    fun known () = Termtab.lookup (! (#node_numbers ground)) t;
    fun defined application meaning =
      let val (n, define) = new_node ground age t in define application meaning; n end;
    fun choice c a b =
      let
        val test = variable_for ground age c;
        val (n, define) = new_node ground age t;
        val (yes, no) = apply2 (variable_for ground age o curry HOLogic.mk_eq t) (a, b);
      in
        define opaque (Choice (test, yes, no));
        forbid ground @{thms first_order_choice} [[(false, yes), (true, test)], [(false, no), (false, test)]];
        n
      end;
  in
    (case (known (), fastype_of t, t) of
      (SOME n, _, _) => n
    | (_, \<^Type>\<open>bool\<close>, _) =>
        let val v = variable_for ground age t
        in (case known () of SOME n => n | NONE => defined opaque (Truth v)) end
    | (_, _, \<^Const_>\<open>If _ for c a b\<close>) => choice c a b
    | _ =>
        (case (try HOLogic.dest_number t, Shape.summands t) of
          (SOME (\<^Type>\<open>int\<close>, k), _) => defined opaque (Number k)
        | (_, SOME terms) => defined opaque (Sum (map (apsnd (node_for ground age)) terms))
        | _ => defined (apsnd (map (node_for ground age)) (Shape.split (#symbols ground) [] t)) Applied))
  end;

fun make ctxt : T =
 {ctxt = ctxt, sat = Sat.make (), symbols = Shape.symbols (),
  variables = Slots.make NONE, variable_numbers = Unsynchronized.ref Termtab.empty,
  nodes = Slots.make NONE, node_numbers = Unsynchronized.ref Termtab.empty,
  premises = Unsynchronized.ref [], facts = Slots.make [], witnesses = Unsynchronized.ref [],
  instantiated = Slots.make []}
  |> tap (fn ground => map (node_for ground 0) [\<^term>\<open>False\<close>, \<^term>\<open>True\<close>]);

fun equality ground sides =
  let val (a, b) = apply2 (node ground) sides
  in variable_for ground (Int.max (#age a, #age b)) (HOLogic.mk_eq (#term a, #term b)) end;

fun assume (ground: T) age nodes thm =
  let val v = variable_for ground age (Envir.beta_norm (HOLogic.dest_Trueprop (Thm.prop_of thm))) in
    Sat.add (#sat ground) [Sat.literal true v] (fn denial =>
      @{thm first_order_absurd} OF [denial (Sat.literal true v), thm]);
    if null nodes then Unsynchronized.change (#premises ground) (cons v)
    else List.app (fn n => Slots.push (#facts ground) n (nodes, v)) nodes;
    v
  end;

fun quantifier_of ground v =
  (case #formula (variable ground v) of Quantifier q => q | _ => raise Fail "not a quantifier");

fun new_instance (ground as {ctxt, ...}: T) rewrite age v (at, t) =
  let
    val {universal, predicate, instances, ...} = quantifier_of ground v;
    val body = betapply (predicate, t);
    val equation = Option.map (fn conv => conv (Thm.cterm_of ctxt body)) rewrite;
    val w =
      variable_for ground age (the_default body (Option.map (Envir.beta_norm o Thm.term_of o Thm.rhs_of) equation));
    fun rule () =
      Kernel.instance ctxt (if universal then @{thm first_order_all} else @{thm first_order_ex}) [fastype_of t]
        [predicate, t]
        OF [the_default Drule.reflexive_thm equation];
  in
    if member (op =) (! instances) (at, w) then (false, w)
    else
     (Unsynchronized.change instances (cons (at, w));
      forbid_by ground rule [(universal, v), (not universal, w)];
      (true, w))
  end;

(*An instance at a node's own term is remembered, since rewriting it again in each round is slow.*)
fun instantiate (ground as {instantiated, ...}: T) rewrite age v (at, t) =
  (case Option.mapPartial (fn n => if #term (node ground n) aconv t then SOME n else NONE) at of
    NONE => new_instance ground rewrite age v (at, t)
  | SOME n =>
      (case AList.lookup (op =) (Slots.get instantiated v) n of
        SOME w => (false, w)
      | NONE => tap (fn (_, w) => Slots.push instantiated v (n, w)) (new_instance ground rewrite age v (at, t))));

fun witness (ground as {ctxt, witnesses, ...}: T) age v =
  let val {universal, predicate, witnessed, ...} = quantifier_of ground v in
    if is_some (! witnessed) then NONE
    else
      let
        val x = Free ("first_order_witness" ^ string_of_int v, domain_type (fastype_of predicate));
        val w = variable_for ground age (betapply (predicate, x));
        val signed = (universal ? HOLogic.mk_not) o #term o variable ground;
        val assumption = HOLogic.mk_Trueprop (HOLogic.mk_imp (signed v, signed w));
        val (given, wanted) = (Sat.literal universal v, Sat.literal (not universal) w);
        val rule = if universal then @{thm first_order_witness(1)} else @{thm first_order_witness(2)};
      in
        witnessed := SOME w;
        Unsynchronized.change witnesses (cons (x, assumption));
        Sat.add (#sat ground) [given, wanted] (fn denial =>
          rule OF [Thm.assume (Thm.cterm_of ctxt assumption), denial given, denial wanted]);
        SOME w
      end
  end;

fun conclude (ground as {ctxt, witnesses, ...}: T) refutation =
  Kernel.replay ctxt (#term o variable ground) refutation
  |> fold (Kernel.forget_witness ctxt) (! witnesses);

end;
