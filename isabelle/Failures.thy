section \<open>Crashes\<close>

theory Failures
  imports Moves
begin

context Consensus
begin

theorem ImmortalLives_holds: "reachable s \<Longrightarrow> ImmortalLives s"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case by (auto simp: init_def Let_def ImmortalLives_def)
next
  case (move s s')
  from \<open>move s s'\<close> show ?case
    by cases (use move.IH in \<open>simp_all add: ImmortalLives_def\<close>)
qed

lemma live_agents: "reachable s \<Longrightarrow> live s \<subseteq> {1..n}"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case by (auto simp: init_def Let_def agents_def)
next
  case (move s s')
  from \<open>move s s'\<close> show ?case
    by cases (use move.IH in auto)
qed

lemma immortal_agent: "reachable s \<Longrightarrow> ti s \<in> {1..n}"
  using ImmortalLives_holds live_agents unfolding ImmortalLives_def by blast

text \<open>Each crash costs exactly one unit of the budget.\<close>

lemma budget_spent:
  "reachable s \<Longrightarrow> 0 \<le> budget s \<and> int (card ({1..n} - live s)) + budget s = budget_param"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case using someSurvivor by (auto simp: init_def Let_def agents_def)
next
  case (move s s')
  from \<open>move s s'\<close> show ?case
  proof cases
    case (crash p)
    then have "{1..n} - live s' = insert p ({1..n} - live s)"
      using live_agents [OF \<open>reachable s\<close>] by auto
    then show ?thesis using crash move.IH by simp
  qed (use move.IH in simp_all)
qed

theorem CrashesWithinBudget_holds: "reachable s \<Longrightarrow> CrashesWithinBudget s"
  using budget_spent by (fastforce simp: CrashesWithinBudget_def agents_def)

theorem OwnersLive_holds: "reachable s \<Longrightarrow> OwnersLive s"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case by (auto simp: init_def Let_def OwnersLive_def)
next
  case (move s s')
  from \<open>move s s'\<close> show ?case
    by cases (use move.IH in \<open>auto simp: OwnersLive_def dest!: hears1_rest hears2_rest\<close>)
qed

end

end
