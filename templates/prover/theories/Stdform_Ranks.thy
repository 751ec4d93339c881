(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Ranks
  imports Stdform_Laws
begin

text \<open>
  The proof rule for ranks. Suppose that a fair run waits for its goal for ever. Each lemma on
  \<open>lasts\<close> adds to what holds of all its steps from some point on: that a part of the rank stays the
  same, or that a helper is out of play. The proof ends when no step can be like that.
\<close>

section \<open>The lexicographic order\<close>

text \<open>A rank is a list of integer functions of the state. An entry falls only from 0 or above.\<close>

primrec same :: "('s \<Rightarrow> int) list \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool" where
  "same [] s t \<longleftrightarrow> True"
| "same (r # rs) s t \<longleftrightarrow> r t = r s \<and> same rs s t"

primrec lower :: "('s \<Rightarrow> int) list \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool" where
  "lower [] s t \<longleftrightarrow> False"
| "lower (r # rs) s t \<longleftrightarrow> (0 \<le> r s \<and> r t < r s) \<or> (r t = r s \<and> lower rs s t)"

lemma same_refl: "same rs s s"
  by (induction rs) simp_all

lemma lower_not_same: "lower rs s t \<Longrightarrow> \<not> same rs s t"
  by (induction rs) auto

section \<open>Logic, for the generated proofs\<close>

lemma vacuous: "\<not> P \<Longrightarrow> P \<longrightarrow> Q"
  by blast

lemma unless_else: "\<lbrakk>U \<or> E; E \<Longrightarrow> P\<rbrakk> \<Longrightarrow> \<not> U \<longrightarrow> P"
  by blast

lemma after_mono: "\<lbrakk>Stdform_Laws.after R P; \<And>t. P t \<Longrightarrow> Q t\<rbrakk> \<Longrightarrow> Stdform_Laws.after R Q"
  unfolding Stdform_Laws.after_def by blast

lemma afterD: "\<lbrakk>Stdform_Laws.after R P; R t\<rbrakk> \<Longrightarrow> P t"
  unfolding Stdform_Laws.after_def by blast

section \<open>What holds from some point on\<close>

definition lasts :: "(nat \<Rightarrow> 's) \<Rightarrow> ('s \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> bool" where
  "lasts run M \<longleftrightarrow> (\<exists>i. \<forall>j \<ge> i. M (run j) (run (Suc j)))"

lemma lastsI: "(\<And>j. i \<le> j \<Longrightarrow> M (run j) (run (Suc j))) \<Longrightarrow> lasts run M"
  unfolding lasts_def by blast

lemma lastsE:
  assumes "lasts run M"
  obtains i where "\<And>j. i \<le> j \<Longrightarrow> M (run j) (run (Suc j))"
  using assms unfolding lasts_def by blast

lemma lasts_mono: "\<lbrakk>lasts run M; \<And>s t. M s t \<Longrightarrow> N s t\<rbrakk> \<Longrightarrow> lasts run N"
  unfolding lasts_def by blast

lemma lasts_both:
  assumes "lasts run M" and "lasts run N"
  shows "lasts run (\<lambda>s t. M s t \<and> N s t)"
proof -
  obtain i where M: "\<And>j. i \<le> j \<Longrightarrow> M (run j) (run (Suc j))" using lastsE [OF assms(1)] by blast
  obtain k where N: "\<And>j. k \<le> j \<Longrightarrow> N (run j) (run (Suc j))" using lastsE [OF assms(2)] by blast
  show ?thesis by (rule lastsI [where i = "i + k"], intro conjI M N; linarith)
qed

lemma lasts_absurd: "\<lbrakk>lasts run M; \<And>s t. M s t \<Longrightarrow> False\<rbrakk> \<Longrightarrow> False"
  unfolding lasts_def using order_refl by blast

lemma from_then_on:
  assumes "i \<le> j" and "P i" and "\<And>k. \<lbrakk>i \<le> k; P k\<rbrakk> \<Longrightarrow> P (Suc k)"
  shows "P j"
  using assms(1) by (induction j rule: dec_induct) (rule assms(2), erule (1) assms(3))

text \<open>A condition that no step ends either comes to hold for ever, or comes never to hold.\<close>
lemma stable_cases:
  assumes "lasts run M" and stable: "\<And>x s t. \<lbrakk>M s t; t \<noteq> s; h x s\<rbrakk> \<Longrightarrow> h x t"
  shows "(\<exists>x. lasts run (\<lambda>s t. M s t \<and> h x s)) \<or> lasts run (\<lambda>s t. \<forall>x. \<not> h x s \<and> \<not> h x t)"
proof -
  obtain i where M: "\<And>j. i \<le> j \<Longrightarrow> M (run j) (run (Suc j))" using lastsE [OF assms(1)] by blast
  show ?thesis
  proof (cases "\<exists>x k. i \<le> k \<and> h x (run k)")
    case True
    then obtain x k where "i \<le> k" and first: "h x (run k)" by blast
    then have later: "M (run j) (run (Suc j))" if "k \<le> j" for j using that by (intro M) linarith
    have "h x (run j)" if "k \<le> j" for j
    proof (rule from_then_on [where P = "\<lambda>j. h x (run j)", OF that first])
      fix m assume "k \<le> m" and "h x (run m)"
      then show "h x (run (Suc m))"
        using stable [OF later, of m x] by (cases "run (Suc m) = run m") simp_all
    qed
    with later have "lasts run (\<lambda>s t. M s t \<and> h x s)" by (intro lastsI [where i = k] conjI)
    then show ?thesis by blast
  next
    case False
    then have "lasts run (\<lambda>s t. \<forall>x. \<not> h x s \<and> \<not> h x t)"
      by (intro lastsI [where i = i]) (blast intro: le_SucI)
    then show ?thesis ..
  qed
qed

section \<open>A rank that never rises comes to rest\<close>

lemma entry_rests:
  fixes r :: "'s \<Rightarrow> int"
  assumes "lasts run (\<lambda>s t. r t = r s \<or> (0 \<le> r s \<and> r t < r s))"
  shows "lasts run (\<lambda>s t. r t = r s)"
proof -
  define size where "size j = nat (r (run j) + 1)" for j
  obtain i where falls: "\<And>j. i \<le> j \<Longrightarrow>
      r (run (Suc j)) = r (run j) \<or> (0 \<le> r (run j) \<and> r (run (Suc j)) < r (run j))"
    using lastsE [OF assms] by blast
  obtain k where "i \<le> k" and least: "\<And>j. i \<le> j \<Longrightarrow> size k \<le> size j"
    using ex_has_least_nat [of "\<lambda>j. i \<le> j" i size] by blast
  have rests: "r (run (Suc j)) = r (run j)" if "k \<le> j" and "size j = size k" for j
  proof -
    have "i \<le> j" and "i \<le> Suc j" using \<open>i \<le> k\<close> that(1) by linarith+
    from falls [OF this(1)] least [OF this(2)] that(2) show ?thesis unfolding size_def by linarith
  qed
  have "size j = size k" if "k \<le> j" for j
  proof (rule from_then_on [where P = "\<lambda>j. size j = size k", OF that refl])
    fix m assume "k \<le> m" and "size m = size k"
    with rests [OF this] show "size (Suc m) = size k" unfolding size_def by (simp only:)
  qed
  then show ?thesis by (intro lastsI [where i = k] rests)
qed

theorem rank_rests:
  assumes "lasts run M" and "\<And>s t. \<lbrakk>M s t; t \<noteq> s\<rbrakk> \<Longrightarrow> lower rs s t \<or> same rs s t"
  shows "lasts run (\<lambda>s t. M s t \<and> same rs s t)"
proof (rule lasts_both [OF assms(1)])
  have "lasts run (\<lambda>s t. lower rs s t \<or> same rs s t)"
    by (rule lasts_mono [OF assms(1)]) (use assms(2) same_refl [of rs] in blast)
  then show "lasts run (same rs)"
  proof (induction rs)
    case Nil
    show ?case by (rule lastsI) simp
  next
    case (Cons r rs)
    have first: "lasts run (\<lambda>s t. r t = r s)"
      by (rule entry_rests, rule lasts_mono [OF Cons.prems]) auto
    have "lasts run (same rs)"
      by (rule Cons.IH, rule lasts_mono [OF lasts_both [OF first Cons.prems]]) auto
    from lasts_both [OF first this] show ?case by (rule lasts_mono) simp
  qed
qed

section \<open>Helpers\<close>

text \<open>
  A fair action \<open>A x\<close> is a relation on states, and \<open>h x\<close> is the condition under which it is the
  helpful one. For an action without an argument, both ignore \<open>x\<close>.
\<close>

definition can_move :: "('s \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> 's \<Rightarrow> bool" where
  "can_move A s \<longleftrightarrow> \<not> Stdform_Laws.after (A s) (\<lambda>t. t = s)"

definition strong_fairness :: "('s \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> (nat \<Rightarrow> 's) \<Rightarrow> bool" where
  "strong_fairness A run \<longleftrightarrow>
    (\<forall>i. \<exists>j \<ge> i. \<exists>t. A (run j) t \<and> t \<noteq> run j) \<longrightarrow>
    (\<forall>i. \<exists>j \<ge> i. A (run j) (run (Suc j)) \<and> run (Suc j) \<noteq> run j)"

lemma weak_if_strong: "strong_fairness A run \<Longrightarrow> weak_fairness A run"
  unfolding strong_fairness_def weak_fairness_def
proof (erule impCE)
  assume "\<not> (\<forall>i. \<exists>j \<ge> i. \<exists>t. A (run j) t \<and> t \<noteq> run j)"
  then obtain k where idle: "\<And>j. k \<le> j \<Longrightarrow> \<nexists>t. A (run j) t \<and> t \<noteq> run j" by blast
  show "\<forall>i. \<exists>j \<ge> i. (\<nexists>t. A (run j) t \<and> t \<noteq> run j) \<or> (A (run j) (run (Suc j)) \<and> run (Suc j) \<noteq> run j)"
    using idle le_add1 le_add2 by blast
qed blast

lemma weak_fairness_as: "\<lbrakk>weak_fairness B run; \<And>s t. B s t \<longleftrightarrow> A s t\<rbrakk> \<Longrightarrow> weak_fairness A run"
  unfolding weak_fairness_def by simp

lemma strong_fairness_as: "\<lbrakk>strong_fairness B run; \<And>s t. B s t \<longleftrightarrow> A s t\<rbrakk> \<Longrightarrow> strong_fairness A run"
  unfolding strong_fairness_def by simp

theorem weak_helper:
  assumes "lasts run M"
    and fair: "\<And>x s. h x s \<Longrightarrow> weak_fairness (A x) run"
    and enabled: "\<And>x s t. \<lbrakk>M s t; h x s\<rbrakk> \<Longrightarrow> can_move (A x) s"
    and stable: "\<And>x s t. \<lbrakk>M s t; t \<noteq> s; h x s\<rbrakk> \<Longrightarrow> h x t"
    and idle: "\<And>x s t. \<lbrakk>M s t; t \<noteq> s; h x s; A x s t\<rbrakk> \<Longrightarrow> False"
    and some: "\<And>s. active s \<longleftrightarrow> (\<exists>x. h x s)"
  shows "lasts run (\<lambda>s t. M s t \<and> \<not> active s \<and> \<not> active t)"
proof (rule lasts_both [OF assms(1)])
  have False if forever: "lasts run (\<lambda>s t. M s t \<and> h x s)" for x
  proof -
    obtain i where stays: "\<And>j. i \<le> j \<Longrightarrow> M (run j) (run (Suc j)) \<and> h x (run j)"
      using lastsE [OF forever] by blast
    have "weak_fairness (A x) run" using fair stays [OF order_refl] by blast
    then obtain j where "i \<le> j"
      and "\<not> can_move (A x) (run j) \<or> (A x (run j) (run (Suc j)) \<and> run (Suc j) \<noteq> run j)"
      unfolding weak_fairness_def can_move_def Stdform_Laws.after_def by blast
    then show False using stays [of j] enabled idle by blast
  qed
  then have "lasts run (\<lambda>s t. \<forall>x. \<not> h x s \<and> \<not> h x t)"
    using stable_cases [where h = h, OF assms(1)] stable by blast
  then show "lasts run (\<lambda>s t. \<not> active s \<and> \<not> active t)" unfolding some by (rule lasts_mono) blast
qed

text \<open>Another property, \<open>P x\<close> leads to \<open>Q x\<close>, serves as a weak helper does.\<close>
theorem property_helper:
  assumes "lasts run M"
    and proved: "\<And>x s. h x s \<Longrightarrow> leads_to (P x) (Q x) run"
    and waits: "\<And>x s t. \<lbrakk>M s t; h x s\<rbrakk> \<Longrightarrow> P x s \<and> \<not> Q x s"
    and stable: "\<And>x s t. \<lbrakk>M s t; t \<noteq> s; h x s\<rbrakk> \<Longrightarrow> h x t"
    and some: "\<And>s. active s \<longleftrightarrow> (\<exists>x. h x s)"
  shows "lasts run (\<lambda>s t. M s t \<and> \<not> active s \<and> \<not> active t)"
proof (rule lasts_both [OF assms(1)])
  have False if forever: "lasts run (\<lambda>s t. M s t \<and> h x s)" for x
  proof -
    obtain i where stays: "\<And>j. i \<le> j \<Longrightarrow> M (run j) (run (Suc j)) \<and> h x (run j)"
      using lastsE [OF forever] by blast
    have "leads_to (P x) (Q x) run" and "P x (run i)"
      using proved waits stays [OF order_refl] by blast+
    then obtain j where "i \<le> j" and "Q x (run j)" unfolding leads_to_def by blast
    then show False using stays [of j] waits by blast
  qed
  then have "lasts run (\<lambda>s t. \<forall>x. \<not> h x s \<and> \<not> h x t)"
    using stable_cases [where h = h, OF assms(1)] stable by blast
  then show "lasts run (\<lambda>s t. \<not> active s \<and> \<not> active t)" unfolding some by (rule lasts_mono) blast
qed

lemma lasts_all:
  assumes "finite D" and "\<And>x. x \<in> D \<Longrightarrow> lasts run (M x)"
  shows "lasts run (\<lambda>s t. \<forall>x \<in> D. M x s t)"
  using assms
proof (induction D rule: finite_induct)
  case empty
  show ?case by (rule lastsI) blast
next
  case (insert x D)
  then have "lasts run (M x)" and "lasts run (\<lambda>s t. \<forall>x \<in> D. M x s t)" by blast+
  from lasts_both [OF this] show ?case by (rule lasts_mono) blast
qed

theorem strong_helper:
  assumes "lasts run M"
    and "finite D" and within: "\<And>x s. h x s \<Longrightarrow> x \<in> D"
    and fair: "\<And>x s. h x s \<Longrightarrow> strong_fairness (A x) run"
    and stable: "\<And>x s t. \<lbrakk>M s t; t \<noteq> s; h x s\<rbrakk> \<Longrightarrow> h x t"
    and idle: "\<And>x s t. \<lbrakk>M s t; t \<noteq> s; h x s; A x s t\<rbrakk> \<Longrightarrow> False"
    and some: "\<And>s. excuses s \<longleftrightarrow> (\<exists>x. h x s \<and> can_move (A x) s)"
  shows "lasts run (\<lambda>s t. M s t \<and> \<not> excuses s)"
proof (rule lasts_both [OF assms(1)])
  have each: "lasts run (\<lambda>s t. \<not> (h x s \<and> can_move (A x) s))" for x
  proof (cases "lasts run (\<lambda>s t. M s t \<and> h x s)")
    case True
    then obtain i where stays: "\<And>j. i \<le> j \<Longrightarrow> M (run j) (run (Suc j)) \<and> h x (run j)"
      using lastsE [OF True] by blast
    have "strong_fairness (A x) run" using fair stays [OF order_refl] by blast
    moreover have "\<not> (\<exists>j \<ge> i. A x (run j) (run (Suc j)) \<and> run (Suc j) \<noteq> run j)"
      using stays idle by blast
    ultimately obtain k where "\<And>j. k \<le> j \<Longrightarrow> \<not> can_move (A x) (run j)"
      unfolding strong_fairness_def can_move_def Stdform_Laws.after_def by blast
    then show ?thesis by (intro lastsI [where i = k]) blast
  next
    case False
    then have "lasts run (\<lambda>s t. \<forall>_ :: unit. \<not> h x s \<and> \<not> h x t)"
      using stable_cases [where h = "\<lambda>_ :: unit. h x", OF assms(1)] stable by blast
    then show ?thesis by (rule lasts_mono) blast
  qed
  have "lasts run (\<lambda>s t. \<forall>x \<in> D. \<not> (h x s \<and> can_move (A x) s))"
    using \<open>finite D\<close> by (rule lasts_all) (rule each)
  then show "lasts run (\<lambda>s t. \<not> excuses s)" unfolding some by (rule lasts_mono) (blast dest: within)
qed

section \<open>The properties\<close>

lemma steps_last:
  assumes "stuttering_run init step run" and "\<And>i. I (run i)"
  shows "lasts run (\<lambda>s t. I s \<and> (t = s \<or> (\<exists>r. step s r t)))"
  using assms unfolding stuttering_run_def by (intro lastsI) blast

theorem leads_to_if:
  assumes run: "stuttering_run init step run" and invariant: "\<And>i. I (run i)"
    and start: "\<And>s. \<lbrakk>I s; trigger s; \<not> goal s\<rbrakk> \<Longrightarrow> waits s"
    and keeps: "\<And>s r t. \<lbrakk>I s; waits s; step s r t; t \<noteq> s; \<not> goal t\<rbrakk> \<Longrightarrow> waits t"
    and ends: "lasts run (\<lambda>s t. I s \<and> waits s \<and> \<not> goal t \<and> (t = s \<or> (\<exists>r. step s r t))) \<Longrightarrow> False"
  shows "leads_to trigger goal run"
  unfolding leads_to_def
proof (intro allI impI, rule ccontr)
  fix i assume "trigger (run i)" and "\<not> (\<exists>j \<ge> i. goal (run j))"
  then have first: "waits (run i)" and never: "\<And>j. i \<le> j \<Longrightarrow> \<not> goal (run (Suc j))"
    using start [OF invariant] le_SucI order_refl by blast+
  have steps: "run (Suc j) = run j \<or> (\<exists>r. step (run j) r (run (Suc j)))" for j
    using run unfolding stuttering_run_def by blast
  have "waits (run j)" if "i \<le> j" for j
  proof (rule from_then_on [where P = "\<lambda>j. waits (run j)", OF that first])
    fix k assume "i \<le> k" and "waits (run k)"
    then show "waits (run (Suc k))"
      using steps [of k] keeps [OF invariant, of k _ "run (Suc k)"] never [of k]
      by (cases "run (Suc k) = run k") auto
  qed
  then show False by (intro ends lastsI [where i = i] conjI invariant never steps)
qed

lemma reaches_if:
  "\<lbrakk>stuttering_run init step run; leads_to init goal run\<rbrakk> \<Longrightarrow> reaches goal run"
  unfolding stuttering_run_def leads_to_def reaches_def by blast

lemma recurs_if: "leads_to (\<lambda>_. True) goal run \<Longrightarrow> \<forall>i. \<exists>j. i \<le> j \<and> Let (run j) goal"
  unfolding leads_to_def Let_def by blast

lemma leads_to_if_recurs: "\<forall>i. \<exists>j. i \<le> j \<and> Let (run j) goal \<Longrightarrow> leads_to (\<lambda>_. True) goal run"
  unfolding leads_to_def Let_def by blast

lemma reaches_after: "\<lbrakk>leads_to trigger goal run; reaches trigger run\<rbrakk> \<Longrightarrow> reaches goal run"
  unfolding leads_to_def reaches_def by blast

lemma settles_from:
  assumes "goal (run i)" and "\<And>j. \<lbrakk>i \<le> j; goal (run j)\<rbrakk> \<Longrightarrow> goal (run (Suc j))"
  shows "\<exists>i. \<forall>j. i \<le> j \<longrightarrow> Let (run j) goal"
  unfolding Let_def using from_then_on [where P = "\<lambda>j. goal (run j)", OF _ assms] by blast

text \<open>A goal that no step leaves need only be reached.\<close>
theorem settles_if_closed:
  assumes run: "stuttering_run init step run" and invariant: "\<And>i. I (run i)"
    and "reaches goal run" and closed: "\<And>s r t. \<lbrakk>I s; goal s; step s r t; t \<noteq> s\<rbrakk> \<Longrightarrow> goal t"
  shows "\<exists>i. \<forall>j. i \<le> j \<longrightarrow> Let (run j) goal"
proof -
  obtain i where "goal (run i)" using assms(3) unfolding reaches_def by blast
  then show ?thesis
  proof (rule settles_from [where goal = goal])
    fix j assume "goal (run j)"
    moreover have "run (Suc j) = run j \<or> (\<exists>r. step (run j) r (run (Suc j)))"
      using run unfolding stuttering_run_def by blast
    ultimately show "goal (run (Suc j))"
      using closed [OF invariant, of j _ "run (Suc j)"] by (cases "run (Suc j) = run j") auto
  qed
qed

text \<open>Otherwise it must recur, and the steps that leave it must come to an end.\<close>
theorem settles_if_recurs:
  assumes "leads_to (\<lambda>_. True) goal run" and "lasts run M"
    and closed: "\<And>s t. \<lbrakk>M s t; t \<noteq> s; goal s\<rbrakk> \<Longrightarrow> goal t"
  shows "\<exists>i. \<forall>j. i \<le> j \<longrightarrow> Let (run j) goal"
proof -
  obtain k where M: "\<And>j. k \<le> j \<Longrightarrow> M (run j) (run (Suc j))" using lastsE [OF assms(2)] by blast
  obtain i where "k \<le> i" and "goal (run i)" using assms(1) unfolding leads_to_def by blast
  from this(2) show ?thesis
  proof (rule settles_from [where goal = goal])
    fix j assume "i \<le> j" and "goal (run j)"
    with \<open>k \<le> i\<close> show "goal (run (Suc j))"
      using closed [OF M, of j] by (cases "run (Suc j) = run j") simp_all
  qed
qed

theorem terminates_if:
  assumes invariant: "\<And>s r t. \<lbrakk>I s; step s r t\<rbrakk> \<Longrightarrow> I t"
    and lowers: "\<And>s r t. \<lbrakk>I s; step s r t\<rbrakk> \<Longrightarrow> lower rs s t"
  shows "\<nexists>run. I (run 0) \<and> (\<forall>i. \<exists>r. step (run i) r (run (Suc i)))"
proof (rule notI, elim exE conjE)
  fix run assume first: "I (run 0)" and steps: "\<forall>i. \<exists>r. step (run i) r (run (Suc i))"
  have "I (run i)" for i by (induction i) (rule first, use steps invariant in blast)
  then have "lasts run (lower rs)" using steps lowers by (intro lastsI) blast
  then have "lasts run (\<lambda>s t. lower rs s t \<and> same rs s t)" by (rule rank_rests) blast
  then show False by (rule lasts_absurd) (blast dest: lower_not_same)
qed

hide_const (open) same lower lasts can_move strong_fairness

end
