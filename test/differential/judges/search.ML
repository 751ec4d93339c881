(* Follows templates/isabelle/search.ML, and replaces its search by one that reports every breach
   of an invariant. The first invariant says that nothing throws, and where it fails the state is
   not expanded. *)

structure Stdform_Search =
struct

fun search {agreement = _, initial, successors, invariants, within, allows, key, number, limit,
      output = _}
    write =
  let
    val pack = Stdform_Search.numbering (write "v");

    fun check state (i, holds) =
      try holds state = SOME true orelse (write "b" [i, number pack state]; false);

    fun expand [] seen = write "z" [length (Inttab.keys seen)]
      | expand ((from, state) :: waiting) seen =
          let
            val tests = map_index I invariants;
            val steps =
              if check state (hd tests) andalso length (Inttab.keys seen) <= limit
              then (List.app (ignore o check state) (tl tests); these (try successors state))
              else [];
            fun take (rule, targets) =
              fold (fn next => tap (fn _ => write "e" [from, rule, key pack next]) o visit "s" next)
                (filter (within andf allows state) targets);
          in uncurry expand (fold_index take steps (waiting, seen)) end

    and visit letter state (waiting, seen) =
      let val k = key pack state in
        if Inttab.defined seen k then (waiting, seen)
        else (write letter [k, number pack state]; ((k, state) :: waiting, Inttab.update (k, ()) seen))
      end;
  in uncurry expand (fold (visit "i") (filter within (initial ())) ([], Inttab.empty)) end;

fun run (job as {output, ...}) =
  output |> File_Stream.open_output (fn stream =>
    search job (fn letter => fn numbers =>
      File_Stream.output stream
        (space_implode " " (letter :: map signed_string_of_int numbers) ^ "\n")));

end;
