(* Written by stdform. Translates a HOL term to first-order logic with linear arithmetic and
   uninterpreted symbols. *)

signature STDFORM_SHAPE =
sig
  datatype shape =
    Variable of int
  | Number of int  (*also a truth value, 0 or 1*)
  | Apply of int * shape list
  | Sum of (int * shape) list
  | Choice of shape * shape * shape
  | Negation of shape
  | Both of shape * shape
  | Same of shape * shape
  | At_Most of shape * shape
  | Every of binder
  and binder = Binder of {typ: typ, body: shape, sources: source list}
  (*Where to look for the values of a bound variable. The shapes do not mention that variable.*)
  and source =
    Argument of {symbol: int, position: int, offset: shape, within: (int * shape) list}
  | Equal_To of term * shape
  | Bounded_By of term * shape
  type symbols
  val symbols: unit -> symbols
  (*A term as a symbol and its first-order arguments, the largest that mention no variable bound
    within it. So a comprehension is a function of the values that it reads.*)
  val split: symbols -> typ list -> term -> int * term list
  (*The closed function that a symbol stands for.*)
  val function_of: symbols -> int -> term
  val summands: term -> (int * term) list option
  val is_container: typ -> bool
  val compile: symbols -> typ list -> term -> shape
  val binder: symbols -> typ list -> bool -> term -> binder
end;

structure Stdform_Shape: STDFORM_SHAPE =
struct

datatype shape =
  Variable of int
| Number of int
| Apply of int * shape list
| Sum of (int * shape) list
| Choice of shape * shape * shape
| Negation of shape
| Both of shape * shape
| Same of shape * shape
| At_Most of shape * shape
| Every of binder
and binder = Binder of {typ: typ, body: shape, sources: source list}
and source =
  Argument of {symbol: int, position: int, offset: shape, within: (int * shape) list}
| Equal_To of term * shape
| Bounded_By of term * shape;


(* symbols *)

type symbols = {numbers: int Termtab.table Unsynchronized.ref, functions: term Stdform_Slots.T};

fun symbols () : symbols = {numbers = Unsynchronized.ref Termtab.empty, functions = Stdform_Slots.make Term.dummy};

fun function_of ({functions, ...}: symbols) = Stdform_Slots.get functions;

fun split ({numbers, functions}: symbols) outer t =
  let
    fun parts inner (f $ a) found = found |> parts inner f ||>> argument inner a |>> op $
      | parts inner (Abs (x, T, body)) found = argument (T :: inner) body found |>> (fn b => Abs (x, T, b))
      | parts _ atom found = (atom, found)
    and argument inner u found =
      let
        val depth = length inner;
        val T = fastype_of1 (inner @ outer, u);
      in
        if can dest_funT T orelse T = \<^typ>\<open>num\<close> orelse exists (fn i => i < depth) (loose_bnos u)
        then parts inner u found
        else
          let val hole = Var (("hole", length found), T)
          in (hole, (hole, incr_boundvars (~ depth) u) :: found) end
      end;
    val (pattern, found) =
      if can HOLogic.dest_number t orelse can HOLogic.dest_string t then (t, []) else parts [] t [];
    val symbol =
      (case Termtab.lookup (! numbers) pattern of
        SOME symbol => symbol
      | NONE =>
          Termtab.size (! numbers) |> tap (fn symbol =>
           (Unsynchronized.change numbers (Termtab.update (pattern, symbol));
            Stdform_Slots.set functions symbol (fold (lambda o #1) found pattern))));
  in (symbol, rev (map #2 found)) end;

fun summands t =
  (case t of
    \<^Const_>\<open>plus \<^Type>\<open>int\<close> for a b\<close> => SOME [(1, a), (1, b)]
  | \<^Const_>\<open>minus \<^Type>\<open>int\<close> for a b\<close> => SOME [(1, a), (~1, b)]
  | \<^Const_>\<open>uminus \<^Type>\<open>int\<close> for a\<close> => SOME [(~1, a)]
  | \<^Const_>\<open>times \<^Type>\<open>int\<close> for a b\<close> =>
      (case apply2 (try HOLogic.dest_number) (a, b) of
        (SOME (_, k), _) => SOME [(k, b)]
      | (_, SOME (_, k)) => SOME [(k, a)]
      | _ => NONE)
  | _ => NONE);

fun is_container (Type (name, _)) =
      member (op =) [\<^type_name>\<open>set\<close>, \<^type_name>\<open>list\<close>, \<^type_name>\<open>table\<close>] name
  | is_container _ = false;


(* compiling *)

fun either (a, b) = Negation (Both (Negation a, Negation b));

fun compile symbols Ts t =
  let val part = compile symbols Ts in
    (case t of
      Bound i => Variable i
    | \<^Const_>\<open>True\<close> => Number 1
    | \<^Const_>\<open>False\<close> => Number 0
    | \<^Const_>\<open>Not for a\<close> => Negation (part a)
    | \<^Const_>\<open>conj for a b\<close> => Both (part a, part b)
    | \<^Const_>\<open>disj for a b\<close> => either (part a, part b)
    | \<^Const_>\<open>implies for a b\<close> => Negation (Both (part a, Negation (part b)))
    | \<^Const_>\<open>HOL.eq _ for a b\<close> => Same (part a, part b)
    | \<^Const_>\<open>less_eq \<^Type>\<open>int\<close> for a b\<close> => At_Most (part a, part b)
    | \<^Const_>\<open>less \<^Type>\<open>int\<close> for a b\<close> => Negation (At_Most (part b, part a))
    | \<^Const_>\<open>If _ for c a b\<close> => Choice (part c, part a, part b)
    | \<^Const_>\<open>All _ for predicate\<close> => Every (binder symbols Ts true predicate)
    | \<^Const_>\<open>Ex _ for predicate\<close> => Negation (Every (binder symbols Ts false predicate))
    | _ =>
        (case (try HOLogic.dest_number t, summands t) of
          (SOME (\<^Type>\<open>int\<close>, k), _) => Number k
        | (_, SOME terms) => Sum (map (apsnd part) terms)
        | _ => Apply (apsnd (map part) (split symbols Ts t))))
  end

(*"Every value satisfies the predicate", or with positive = false, "every value fails it".*)
and binder symbols Ts positive predicate =
  let
    val T = domain_type (fastype_of1 (Ts, predicate));
    val body = betapply (incr_boundvars 1 predicate, Bound 0);
    val shape = compile symbols (T :: Ts) body;
  in
    Binder {typ = T, body = if positive then shape else Negation shape,
      sources = distinct (op =) (sources_in symbols Ts [T] body)}
  end

(*The variable is the last of those that are bound within.*)
and sources_in symbols Ts within t =
  let
    val depth = length within;
    val x = Bound (depth - 1);
    fun outside u =
      if exists (fn i => i < depth) (loose_bnos u) then NONE else SOME (incr_boundvars (~ depth) u);
    val shape_outside = Option.map (compile symbols Ts) o outside;
    fun offset_of u =
      if u = x then SOME (Number 0)
      else
        (case Option.map (List.partition (fn (_, v) => loose_bvar1 (v, depth - 1))) (summands u) of
          SOME ([(1, inner)], [(k, v)]) =>
            (case (offset_of inner, shape_outside v) of
              (SOME offset, SOME shape) => SOME (Sum [(1, offset), (k, shape)])
            | _ => NONE)
        | _ => NONE);
    fun compared make (a, b) =
      maps (fn (u, v) => if u = x then map make (the_list (outside v)) else []) [(a, b), (b, a)];
    val inside = maps (sources_in symbols Ts within);
    fun quantified predicate =
      sources_in symbols Ts (domain_type (fastype_of1 (within @ Ts, predicate)) :: within)
        (betapply (incr_boundvars 1 predicate, Bound 0));
    fun applied () =
      let
        val (symbol, args) = split symbols (within @ Ts) t;
        val indexed = map_index I args;
        val containers = indexed |> map_filter (fn (i, u) =>
          if is_container (fastype_of1 (within @ Ts, u)) then Option.map (pair i) (shape_outside u) else NONE);
        fun source (i, u) = offset_of u |> Option.map (fn offset =>
          Argument {symbol = symbol, position = i, offset = offset, within = containers});
      in map_filter source indexed @ inside args end;
  in
    if t = x orelse not (loose_bvar1 (t, depth - 1)) then []
    else
      (case t of
        \<^Const_>\<open>HOL.eq _ for a b\<close> => compared (fn u => Equal_To (u, compile symbols Ts u)) (a, b) @ inside [a, b]
      | \<^Const_>\<open>less_eq \<^Type>\<open>int\<close> for a b\<close> =>
          compared (fn u => Bounded_By (u, compile symbols Ts u)) (a, b) @ inside [a, b]
      | \<^Const_>\<open>All _ for predicate\<close> => quantified predicate
      | \<^Const_>\<open>Ex _ for predicate\<close> => quantified predicate
      | \<^Const_>\<open>Not for a\<close> => inside [a]
      | \<^Const_>\<open>conj for a b\<close> => inside [a, b]
      | \<^Const_>\<open>disj for a b\<close> => inside [a, b]
      | \<^Const_>\<open>implies for a b\<close> => inside [a, b]
      | \<^Const_>\<open>If _ for c a b\<close> => inside [c, a, b]
      | _ => (case summands t of SOME terms => inside (map #2 terms) | NONE => applied ()))
  end;

end;
