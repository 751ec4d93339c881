(* Written by stdform. Tries methods on one cell, each under a time limit. A method counts only if
   its text closes the very statement that will be stored. *)

signature STDFORM_PORTFOLIO =
sig
  (*A cell's statement, given the names of what it assumes.*)
  type cell = {ctxt: Proof.context, hypothesis: string -> term, rest: term}
  type proof = string * string list
  val check: real -> cell -> proof -> proof option
  val first_order: real -> cell -> string list -> proof option
  (*The lists say what to assume, in the order in which to try them.*)
  val classical: real -> string list -> cell -> string list list -> proof option
  val sledgehammer: cell -> string list -> proof option
end;

structure Stdform_Portfolio: STDFORM_PORTFOLIO =
struct

type cell = {ctxt: Proof.context, hypothesis: string -> term, rest: term};
type proof = string * string list;

fun statement ({hypothesis, rest, ...}: cell) uses = Logic.list_implies (map hypothesis uses, rest);

val within = Stdform_Deadline.within;

fun closes limit (cell as {ctxt, ...}: cell) uses tactic =
  within limit (fn () =>
    Goal.init (Thm.cterm_of ctxt (statement cell uses)) |> tactic |> Seq.filter Thm.no_prems |> Seq.pull)
  |> is_some;

fun method_tac ctxt text goal =
  let
    val tokens = filter Token.is_proper (Token.explode (Thy_Header.get_keywords' ctxt) Position.none text);
    val (method, _) = the (Scan.read Token.stopper Method.parse tokens);
  in Seq.map #2 (Seq.filter_results (Method.evaluate (Method.check_text ctxt method) ctxt [] (ctxt, goal))) end;

fun check limit (cell: cell) (proof as (method, uses)) =
  if closes limit cell uses (method_tac (#ctxt cell) method) then SOME proof else NONE;

(*In a long step, the limit is for each path, and the whole gets ten times as much.*)
fun first_order path_limit (cell as {ctxt, hypothesis, rest}: cell) available =
  let
    val limit = if Stdform_First_Order.is_long ctxt rest then 10.0 * path_limit else path_limit;
    val used = Unsynchronized.ref [];
    val tac = Stdform_First_Order.tac ctxt {each_path = within path_limit, tell = fn core => used := core};
  in
    if closes limit cell available (HEADGOAL tac) then
      let val uses = filter (member (op aconv) (! used) o hypothesis) available in
        if uses = available then SOME ("first_order", uses)
        else SOME (the_default ("first_order", available) (check limit cell ("first_order", uses)))
      end
    else NONE
  end;

fun minimal limit cell (proof as (method, uses)) =
  fold (fn name => fn best as (_, kept) => the_default best (check limit cell (method, remove (op =) name kept)))
    uses proof;

fun classical limit methods cell choices =
  choices |> get_first (fn uses => methods |> get_first (fn method => check limit cell (method, uses)))
  |> Option.map (minimal (limit / 2.0) cell);


(* Sledgehammer *)

val flatten = "unfold_model, (clarsimp split: if_splits)?";

(*One line of Isar, such as "using a by auto (3 ms)", as a method.*)
fun as_method line =
  let
    val words = filter_out (fn word => word = "") (space_explode " " line);
    val (facts, closing) = chop_prefix (fn word => word <> "by") words;
    val text = space_implode " " (drop 1 closing);
    fun balanced _ [] = []
      | balanced depth (c :: rest) =
          if depth = 0 andalso c = " " then []
          else c :: balanced (if c = "(" then depth + 1 else if c = ")" then depth - 1 else depth) rest;
    val method = implode (balanced 0 (raw_explode text));
  in
    if method = "" orelse String.isPrefix "(smt" method then NONE
    else
      (case facts of
        [] => SOME method
      | "using" :: names => SOME ("insert " ^ space_implode " " names ^ ", " ^ method)
      | "unfolding" :: names => SOME ("unfold " ^ space_implode " " names ^ ", " ^ method)
      | _ => NONE)
  end;

(*Only provers on this machine are asked, so that the model goes nowhere.*)
fun suggestion (cell as {ctxt, ...}: cell) uses =
  let
    val parameters = Sledgehammer_Commands.default_params (Proof_Context.theory_of ctxt);
    val provers = filter_out (String.isPrefix "remote_") (#provers (parameters []));
    val settings =
      [("provers", space_implode " " provers), ("timeout", "20"), ("learn", "false"), ("fact_filter", "mepo"),
       ("smt_proofs", "false"), ("isar_proofs", "false"), ("max_proofs", "1"), ("falsify", "false")];
    val flat = Seq.hd (method_tac ctxt ("(" ^ flatten ^ ")") (Goal.init (Thm.cterm_of ctxt (statement cell uses))));
    val state = Proof.theorem NONE (K I) [[(Logic.get_goal (Thm.prop_of flat) 1, [])]] ctxt;
    val (_, (_, message)) =
      Sledgehammer.run_sledgehammer (parameters settings) Sledgehammer_Prover.Normal (SOME ignore) 1
        Sledgehammer_Fact.no_fact_override state;
  in
    first_field "Try this: " (XML.content_of (YXML.parse_body message))
    |> Option.mapPartial (as_method o translate_string (fn "\n" => " " | c => c) o #2)
  end;

fun sledgehammer cell uses =
  within 60.0 (fn () => suggestion cell uses)
  |> Option.mapPartial (fn method => check 10.0 cell ("(" ^ flatten ^ ", " ^ method ^ ")", uses))
  |> Option.map (minimal 3.0 cell);

end;
