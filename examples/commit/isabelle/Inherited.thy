section \<open>What holds of transaction commit holds of two-phase commit\<close>

theory Inherited
  imports "auto/Commit_Cells" "auto/Transaction_Cells"
begin

context Commit
begin

theorem all_or_nothing:
  assumes "reachable s"
  shows "IsTransaction.AllOrNothing (IsTransaction_state s)"
proof (rule Transaction.AllOrNothing_holds)
  show "Transaction n"
    by unfold_locales (rule someManager)
  show "IsTransaction.reachable (IsTransaction_state s)"
    using IsTransaction_holds assms by (rule IsTransaction_simulation)
qed

end

end
