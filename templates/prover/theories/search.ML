(* Written by stdform. Searches the cells of a grid, and writes a line for each to a file. A fact is
   searched only once a proof assumes it, and a proof that assumes something unproved is tried again
   without. None of this is trusted: the theory of the cells is built and audited afterwards.

   "tried" counts the attempts that stopped searches began on a cell. The cells with the fewest go
   first, and each starts at the attempt after its last one. *)

signature STDFORM_SEARCH =
sig
  datatype effort = Replay | Quick | Thorough | Hammer
  datatype start = Keep of Stdform_Portfolio.proof | Try of Stdform_Portfolio.proof | Search | Skip
  type cell = {name: string, has_state: bool, premises: string list, conclusion: string, start: start, tried: int}
  type claim = {constant: string, is_fact: bool, wanted: bool, cells: cell list}
  val run: theory ->
    {locale: string, state: string, output: string, effort: effort, hypotheses: string list, claims: claim list} -> unit
end;

structure Stdform_Search: STDFORM_SEARCH =
struct

structure Portfolio = Stdform_Portfolio;

datatype effort = Replay | Quick | Thorough | Hammer;
datatype start = Keep of Portfolio.proof | Try of Portfolio.proof | Search | Skip;
type cell = {name: string, has_state: bool, premises: string list, conclusion: string, start: start, tried: int};
type claim = {constant: string, is_fact: bool, wanted: bool, cells: cell list};

val simplifying = "(unfold_model, auto split: if_splits)";

val classical =
  [simplifying, "(unfold_model, fastforce split: if_splits)", "(unfold_model, force)",
   "(unfold_model, (clarsimp split: if_splits)?, blast)", "(unfold_model, (clarsimp split: if_splits)?, metis)",
   "(unfold_model, (auto split: if_splits)?; presburger)"];

val many_facts = 32;

(*The model's definitions that a term needs, and the other constants in them.*)
fun constants_of ctxt t =
  let
    val definitions = map Thm.concl_of (Stdform_Normal.definitions ctxt [t]);
    val add = fold_aterms (fn Const (name, _) => insert (op =) name | _ => I);
    val defined = fold (add o head_of o #1 o Logic.dest_equals) definitions [];
  in (defined, subtract (op =) defined (fold add definitions [])) end;

(*The hypotheses that mention no field or variant beyond those that the cell does.*)
fun related ({ctxt, hypothesis, rest}: Portfolio.cell) =
  let
    val (defined, known) = constants_of ctxt rest;
    val theory_of = hd o space_explode ".";
    fun is_foreign name = member (op =) (map theory_of defined) (theory_of name) andalso not (member (op =) known name);
  in filter_out (exists is_foreign o #2 o constants_of ctxt o hypothesis) end;

(*"own" is the cell's invariant with the facts, which is often enough and has far fewer instances.
  "usual" lacks the facts that no proof has needed so far. Where those are many, they slow the search.*)
fun attempts effort goal {own, usual, all} =
  let
    val few =
      map (fn name => filter (fn other => other = name orelse member (op =) own other) all) (subtract (op =) own all);
    val widening = if length all - length usual < many_facts then [all] else [usual, all];
    fun first_order limit () = get_first (Portfolio.first_order limit goal) widening;
  in
    (case effort of
      Replay => []
    | Quick => [first_order 5.0, fn () => Portfolio.classical 1.0 [simplifying] goal [own]]
    | Thorough =>
        [fn () => get_first (Portfolio.first_order 3.0 goal)
           (distinct (op =) (own :: remove (op =) usual [related goal usual] @ take 7 few)),
         first_order 40.0,
         fn () => Portfolio.classical 3.0 classical goal (distinct (op =) [own, all])]
    | Hammer => [fn () => Portfolio.sledgehammer goal all])
  end;

fun rotate n (x :: xs) = if n > 0 then rotate (n - 1) (xs @ [x]) else x :: xs
  | rotate _ [] = [];

fun run thy {locale, state, output, effort, hypotheses, claims} =
  let
    val ctxt =
      Locale.init (Locale.intern thy locale) thy
      |> Context_Position.set_visible false
      |> Proof_Context.add_fixes_cmd (map (fn x => (Binding.name x, SOME state, NoSyn)) ["s", "s'"]) |> #2;
    val assumed = Symtab.make (map (fn name => (name, Syntax.read_prop ctxt (name ^ " s"))) hypotheses);
    fun goal_of ({premises, conclusion, ...}: cell) : Portfolio.cell =
      {ctxt = ctxt, hypothesis = the o Symtab.lookup assumed,
       rest = Logic.list_implies (map (Syntax.read_prop ctxt) premises, Syntax.read_prop ctxt conclusion)};
    val is_fact = member (op =) (map #constant (filter #is_fact claims));

    fun append line =
      let val stream = TextIO.openAppend output in TextIO.output (stream, line); TextIO.closeOut stream end;
    val results = Synchronized.var "Stdform_Search.results" Symtab.empty;
    fun result ({name, ...}: cell) = Symtab.lookup (Synchronized.value results) name;
    fun record ({name, ...}: cell) searched proof =
      Synchronized.change results (fn known =>
        let val fields = [name, Bool.toString searched] @ maps op :: (the_list proof) in
          append (space_implode "\t" fields ^ "\n");
          Symtab.update (name, proof) known
        end);
    fun announce ({name, ...}: cell) = Synchronized.change results (fn known => (append (name ^ "\tbegun\n"); known));
    fun uses cell = maps #2 (the_list (Option.join (result cell)));

    fun choices lost (claim: claim, cell: cell) =
      let
        fun is_available name = name = #constant claim orelse not (member (op =) lost name);
        val all = if #has_state cell then filter is_available hypotheses else [];
        val used = #constant claim :: maps (maps #2 o the_list o #2) (Symtab.dest (Synchronized.value results));
      in
        {all = all, usual = filter (not o is_fact orf member (op =) used) all,
         own = filter (fn name => name = #constant claim orelse is_fact name) all}
      end;
    fun search known lost (claim, cell) =
      let
        val goal = goal_of cell;
        val level = if #is_fact claim andalso effort <> Replay then Quick else effort;
        (*A method that now lacks a lemma may not return. The thorough search gives it more time.*)
        val limit = if level = Quick then 1.0 else 30.0;
        fun replay (method, old) () = Portfolio.check limit goal (method, filter (Symtab.defined assumed) old);
        val all = map (pair false o replay) known @ map (pair true) (attempts level goal (choices lost (claim, cell)));
        fun outcome (searched, attempt) = (announce cell; Option.map (pair searched) (attempt ()));
      in
        (case get_first outcome (rotate (#tried cell) all) of
          SOME (searched, proof) => record cell searched (SOME proof)
        | NONE => record cell (effort <> Replay) NONE)
      end;
    fun first lost (claim, cell: cell) =
      (case #start cell of
        Keep proof => record cell false (SOME proof)
      | Skip => record cell false NONE
      | Search => search [] lost (claim, cell)
      | Try proof => search [proof] lost (claim, cell));

    (*A proof that needs an unproved lemma stays, for the day when that is proved. False if it does.*)
    fun without lost (claim, cell) =
      if exists (fn name => is_fact name andalso member (op =) lost name) (uses cell)
      then (search [] lost (claim, cell); true)
      else
        (case if effort = Replay then NONE
            else Portfolio.first_order 1.5 (goal_of cell) (#all (choices lost (claim, cell))) of
          NONE => false
        | proof => (record cell true proof; true));

    fun needed found =
      let
        val names = maps (maps uses o #cells) found;
        val more = filter (fn claim => #wanted claim orelse member (op =) names (#constant claim)) claims;
      in if length more = length found then found else needed more end;
    fun is_written cell = (case result cell of SOME (SOME ("", _)) => true | _ => false);
    fun settle lost =
      let
        val cells = maps (fn claim => map (pair claim) (#cells claim)) (needed (filter #wanted claims));
        fun constants some = distinct (op =) (map (#constant o #1) some);
        val fresh = sort (int_ord o apply2 (fn (_, cell: cell) => #tried cell)) (filter (is_none o result o #2) cells);
        val failed = subtract (op =) lost (constants (filter (fn (_, cell) => result cell = SOME NONE) cells));
        fun is_tainted (claim: claim, cell) =
          not (is_written cell) andalso
          uses cell |> exists (fn name =>
            name <> #constant claim andalso member (op =) lost name andalso
            (is_fact name orelse not (member (op =) lost (#constant claim))));
      in
        if not (null fresh) then (ignore (Par_List.map (first lost) fresh); settle lost)
        else if not (null failed) then settle (failed @ lost)
        else
          (case filter is_tainted cells of
            [] => ()
          | tainted =>
              settle (constants (map #1 (filter_out #2 (tainted ~~ Par_List.map (without lost) tainted))) @ lost))
      end;
  in settle [] end;

end;
