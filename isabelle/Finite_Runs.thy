section \<open>Termination\<close>

theory Finite_Runs
  imports Progress
begin

context Consensus
begin

text \<open>How many senders a collector has yet to hear, in all rounds and in Phase 2.\<close>

definition work1 :: "Collector1 \<Rightarrow> nat" where
  "work1 c = nat ((n - Collector1_round c) * n + (n + 1 - Collector1_next c))"

definition work2 :: "Collector2 \<Rightarrow> nat" where
  "work2 c = nat (n + 1 - Collector2_next c)"

definition work :: "State \<Rightarrow> nat" where
  "work s = sum work1 (in1 s) + sum work2 (in2 s) + nat (budget s) + nat (wb s) +
    (if wj s = 0 then 0 else nat (n + 2 - wj s))"

lemma sum_insert_le: "finite A \<Longrightarrow> sum f (insert x A) \<le> (f x :: nat) + sum f A"
  by (simp add: sum.insert_if)

lemma sum_replace_less:
  "\<lbrakk>finite A; x \<in> A; (f y :: nat) < f x\<rbrakk> \<Longrightarrow> sum f (insert y (A - {x})) < sum f A"
  using sum_insert_le [of "A - {x}" f y] sum.remove [of A x f] by simp

theorem move_lowers_work:
  assumes s: "reachable s" and "move s s'"
  shows "work s' < work s"
proof -
  have finite1: "finite (in1 s)" and finite2: "finite (in2 s)"
    using collectors_finite [OF s] by simp_all
  have rounds_left: "0 < (n - Collector1_round c) * n" if "c \<in> in1 s" for c
    using collector1_bounds(3) [OF s that] by simp
  from \<open>move s s'\<close> show ?thesis
  proof cases
    case (next1 c x rest)
    with rounds_left [of c] have "sum work1 (in1 s') < sum work1 (in1 s)"
      by (auto simp: work1_def intro!: sum_replace_less finite1)
    then show ?thesis by (simp add: work_def next1(1))
  next
    case (relay c x rest)
    have "(n - (Collector1_round c + 1)) * n = (n - Collector1_round c) * n - n"
      by (simp add: algebra_simps)
    with relay rounds_left [of c] collector1_bounds(4) [OF s relay(2)]
    have "sum work1 (in1 s') < sum work1 (in1 s)"
      by (auto simp: work1_def intro!: sum_replace_less finite1)
    then show ?thesis by (simp add: work_def relay(1))
  next
    case (finish c x rest)
    have "sum work1 (in1 s) = nat (n + 1) + sum work1 (in1 s')"
      using sum.remove [OF finite1 finish(2), of work1] collector1_bounds(4) [OF s finish(2)] finish
      by (simp add: work1_def [of c])
    moreover have "sum work2 (in2 s') \<le> nat n + sum work2 (in2 s)"
      using finite2 by (simp add: finish(1) sum.insert_if work2_def)
    ultimately show ?thesis
      using someAgent by (simp add: work_def finish(1))
  next
    case (next2 c x rest)
    then have "sum work2 (in2 s') < sum work2 (in2 s)"
      by (auto simp: work2_def intro!: sum_replace_less finite2)
    then show ?thesis by (simp add: work_def next2(1))
  next
    case (decide c x rest)
    then show ?thesis
      using sum.remove [OF finite2 decide(2), of work2] collector2_bounds(3) [OF s decide(2)]
      by (simp add: work_def work2_def [of c])
  next
    case (crash p)
    then have "sum work1 (in1 s') \<le> sum work1 (in1 s)" "sum work2 (in2 s') \<le> sum work2 (in2 s)"
      by (auto intro!: sum_mono2 finite1 finite2)
    with crash show ?thesis by (simp add: work_def)
  next
    case (read d)
    then have "wj s \<in> {1..n}"
      using OwnersLive_holds [OF s] live_agents [OF s] unfolding OwnersLive_def by fastforce
    with read show ?thesis by (simp add: work_def)
  qed (use someAgent in \<open>auto simp: work_def\<close>)
qed

theorem no_endless_run:
  assumes "reachable (run 0)" and steps: "\<forall>i. \<exists>r. step (run i) r (run (Suc i))"
  shows False
proof -
  have "reachable (run i) \<and> work (run i) + i \<le> work (run 0)" for i
  proof (induction i)
    case (Suc i)
    obtain r where "step (run i) r (run (Suc i))"
      using steps by blast
    with Suc show ?case
      using reachable_step move_lowers_work [OF _ step_is_move] by fastforce
  qed (simp add: assms)
  from this [of "Suc (work (run 0))"] show False by simp
qed

theorem Termination_holds: Termination
  using no_endless_run progress unfolding Termination_def can_proceed_def by blast

end

end
