(* Written by stdform. Time limits for attempts at a proof. Isabelle's timeout is a single interrupt,
   which its futures and lazy values can swallow. So a loop that may not end also looks at the clock. *)

signature STDFORM_DEADLINE =
sig
  (*NONE if the attempt fails, raises an exception, or takes longer than this many seconds.*)
  val within: real -> (unit -> 'a option) -> 'a option
  (*Ends the current attempt if it has had twice its time. Outside any attempt, it does nothing.*)
  val check: unit -> unit
end;

structure Stdform_Deadline: STDFORM_DEADLINE =
struct

exception PASSED;

val deadlines = Thread_Data.var () : real list Thread_Data.var;

fun current () = the_default [] (Thread_Data.get deadlines);
fun now () = Time.toReal (Time.now ());

(*A timeout is an exception that "try" catches; an interrupt from outside is not.*)
fun within limit attempt =
  Thread_Data.setmp deadlines (SOME (now () + 2.0 * limit :: current ()))
    (Option.join o try (Timeout.apply (seconds limit) attempt)) ();

fun check () = if exists (fn deadline => now () > deadline) (current ()) then raise PASSED else ();

end;
