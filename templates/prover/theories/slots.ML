(* Written by stdform. The tables of the solver: growable arrays, hash tables and memos. *)

structure Stdform_Slots =
struct

type 'a T = {blank: 'a, cells: 'a array Unsynchronized.ref};

fun make blank : 'a T = {blank = blank, cells = Unsynchronized.ref (Array.array (64, blank))};

fun get ({blank, cells}: 'a T) i = if i < Array.length (! cells) then Array.sub (! cells, i) else blank;

fun set ({blank, cells}: 'a T) i x =
  (if i < Array.length (! cells) then ()
   else
    let val larger = Array.array (2 * i, blank)
    in Array.copy {src = ! cells, dst = larger, di = 0}; cells := larger end;
   Array.update (! cells, i, x));

fun push slots i x = set slots i (x :: get slots i);

end;


(*A hash table whose keys are a symbol and its integer arguments.*)
structure Stdform_Hash =
struct

type 'a T = (int list * 'a) list array;

fun make size : 'a T = Array.array (2 * size + 1, []);

fun bucket (table: 'a T) key =
  List.foldl (fn (x, hash) => (hash * 131 + x) mod 1000003) 7 key mod Array.length table;

fun find (table: 'a T) (key: int list) =
  Option.map #2 (List.find (fn (other, _) => other = key) (Array.sub (table, bucket table key)));

fun add (table: 'a T) key x =
  let val i = bucket table key in Array.update (table, i, (key, x) :: Array.sub (table, i)) end;

end;


(*A value that is computed when it is first needed. Isabelle's Lazy would lose a timeout's interrupt
  if that came while it stored the value.*)
structure Stdform_Memo =
struct

fun make compute =
  let val known = Unsynchronized.ref NONE in
    fn () => (case ! known of SOME x => x | NONE => tap (fn x => known := SOME x) (compute ()))
  end;

end;
