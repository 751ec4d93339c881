section \<open>Nothing that is still awaited gets lost\<close>

theory Delivery
  imports Collectors
begin

context Consensus
begin

text \<open>\<open>p\<close> has entered round \<open>k\<close>, or left Phase 1; if it is live, it has then sent in round \<open>k\<close>.\<close>

definition entered :: "State \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where
  "entered s p k \<longleftrightarrow> (\<forall>c \<in> in1 s. Collector1_agent c = p \<longrightarrow> k \<le> Collector1_round c)"

text \<open>\<open>q\<close> has yet to pass \<open>p\<close> in round \<open>k\<close>, or in Phase 2.\<close>

definition expects1 :: "State \<Rightarrow> int \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where
  "expects1 s q p k \<longleftrightarrow> k < n \<and>
    (\<exists>c \<in> in1 s. Collector1_agent c = q \<and>
      (Collector1_round c < k \<or> Collector1_round c = k \<and> Collector1_next c \<le> p))"

definition expects2 :: "State \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where
  "expects2 s q p \<longleftrightarrow>
    q \<in> Collector1_agent ` in1 s \<or> (\<exists>c \<in> in2 s. Collector2_agent c = q \<and> Collector2_next c \<le> p)"

definition in_transit1 :: "State \<Rightarrow> int \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where
  "in_transit1 s p q k \<longleftrightarrow>
    (\<exists>m \<in> out1 s. Message1_from m = p \<and> Message1_to m = q \<and> Message1_round m = k)"

definition in_transit2 :: "State \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where
  "in_transit2 s p q \<longleftrightarrow> (\<exists>m \<in> out2 s. Message2_from m = p \<and> Message2_to m = q)"

lemma hears1_keeps:
  assumes "hears1 s c x rest" and "in_transit1 s p q k"
    and "(p, q, k) \<noteq> (Collector1_next c, Collector1_agent c, Collector1_round c)"
  shows "\<exists>m \<in> rest. Message1_from m = p \<and> Message1_to m = q \<and> Message1_round m = k"
  using assms unfolding hears1_def in_transit1_def awaits1_def by blast

lemma hears2_keeps:
  assumes "hears2 s c x rest" and "in_transit2 s p q"
    and "(p, q) \<noteq> (Collector2_next c, Collector2_agent c)"
  shows "\<exists>m \<in> rest. Message2_from m = p \<and> Message2_to m = q"
  using assms unfolding hears2_def in_transit2_def awaits2_def by blast

lemma broadcast1_reaches:
  "q \<in> {1..n} \<Longrightarrow>
    \<exists>m \<in> broadcast1 p k x. Message1_from m = p \<and> Message1_to m = q \<and> Message1_round m = k"
  by (auto simp: broadcast1_def agents_def)

lemma broadcast2_reaches:
  "q \<in> {1..n} \<Longrightarrow> \<exists>m \<in> broadcast2 p V. Message2_from m = p \<and> Message2_to m = q"
  by (auto simp: broadcast2_def agents_def)

theorem phase1_delivery:
  "\<lbrakk>reachable s; p \<in> live s; entered s p k; expects1 s q p k\<rbrakk> \<Longrightarrow> in_transit1 s p q k"
proof (induction rule: reachable_moves)
  case (init s)
  then obtain c where c: "c \<in> in1 s" "q = Collector1_agent c" "Collector1_round c \<le> k"
    by (auto simp: expects1_def)
  with init init_collector1 [OF init(1) c(1)] have "p \<in> {1..n}" "q \<in> {1..n}" "1 < n" "1 \<le> k"
    by (simp_all add: init_others)
  moreover from calculation obtain c' where "c' \<in> in1 s" "Collector1_agent c' = p"
    using init_others(4) [OF init(1)] by (metis imageE)
  ultimately have "k = 1" and "p \<in> {1..n}" and "q \<in> {1..n}" and "1 < n"
    using init(3) init_collector1 [OF init(1), of c'] unfolding entered_def by force+
  then have "broadcast1 p k (firstDelta p) \<subseteq> out1 s"
    unfolding init_messages [OF init(1)] by (simp only: if_True) (erule UN_upper)
  then show ?case
    using broadcast1_reaches [OF \<open>q \<in> {1..n}\<close>] unfolding in_transit1_def by blast
next
  case (move s s')
  note s = \<open>reachable s\<close>
  have q: "q \<in> {1..n}" if "expects1 s q p k"
    using that collector1_bounds(2) [OF s] unfolding expects1_def by blast
  from \<open>move s s'\<close> show ?case
  proof cases
    case (next1 c x rest)
    with move.prems same_collector1 [OF s next1(2)]
    have "p \<in> live s" "entered s p k" "expects1 s q p k"
      and "(p, q, k) \<noteq> (Collector1_next c, Collector1_agent c, Collector1_round c)"
      by (auto simp: entered_def expects1_def)
    with hears1_keeps [OF next1(3) move.IH] show ?thesis
      by (simp add: next1(1) in_transit1_def)
  next
    case (relay c x rest)
    with move.prems same_collector1 [OF s relay(2)]
    have before: "p \<in> live s" "expects1 s q p k"
      and other: "(p, q, k) \<noteq> (Collector1_next c, Collector1_agent c, Collector1_round c)"
      by (auto simp: expects1_def)
    from relay move.prems consider (old) "entered s p k"
      | (new) "p = Collector1_agent c" "k = Collector1_round c + 1"
      unfolding entered_def by fastforce
    then show ?thesis
    proof cases
      case old
      with before other hears1_keeps [OF relay(3) move.IH] show ?thesis
        by (simp add: relay(1) in_transit1_def bex_Un)
    next
      case new
      with broadcast1_reaches [OF q [OF before(2)]] show ?thesis
        by (simp add: relay(1) in_transit1_def bex_Un)
    qed
  next
    case (finish c x rest)
    with move.prems same_collector1 [OF s finish(2)]
    have "p \<in> live s" "entered s p k" "expects1 s q p k"
      and "(p, q, k) \<noteq> (Collector1_next c, Collector1_agent c, Collector1_round c)"
      by (auto simp: entered_def expects1_def)
    with hears1_keeps [OF finish(3) move.IH] show ?thesis
      by (simp add: finish(1) in_transit1_def)
  next
    case (crash p')
    with move.prems have "p \<in> live s" "entered s p k" "expects1 s q p k" and "p \<noteq> p'"
      by (auto simp: entered_def expects1_def)
    with move.IH show ?thesis
      by (auto simp: crash(1) in_transit1_def)
  qed (use move.IH move.prems in \<open>simp_all add: entered_def expects1_def in_transit1_def\<close>)
qed

theorem phase2_delivery:
  "\<lbrakk>reachable s; p \<in> live s; p \<notin> Collector1_agent ` in1 s; expects2 s q p\<rbrakk> \<Longrightarrow> in_transit2 s p q"
proof (induction rule: reachable_moves)
  case (init s)
  have "p \<in> {1..n}" and "\<not> 1 < n"
    using init(2,3) init_others(1,4) [OF init(1)] by metis+
  have "q \<in> {1..n}"
    using init(4) init_collector1 [OF init(1)] init_collector2 [OF init(1)]
    unfolding expects2_def by blast
  from \<open>p \<in> {1..n}\<close> \<open>\<not> 1 < n\<close> have "broadcast2 p (firstKnowledge p) \<subseteq> out2 s"
    unfolding init_messages [OF init(1)] by (simp only: if_False) (erule UN_upper)
  then show ?case
    using broadcast2_reaches [OF \<open>q \<in> {1..n}\<close>] unfolding in_transit2_def by blast
next
  case (move s s')
  note s = \<open>reachable s\<close>
  have q: "q \<in> {1..n}" if "expects2 s q p"
    using that collector1_bounds(2) [OF s] collector2_bounds(2) [OF s]
    unfolding expects2_def by blast
  from \<open>move s s'\<close> show ?case
  proof cases
    case (next1 c x rest)
    with move.prems have "p \<in> live s" "p \<notin> Collector1_agent ` in1 s" "expects2 s q p"
      by (auto simp: expects2_def)
    with move.IH show ?thesis
      by (simp add: next1(1) in_transit2_def)
  next
    case (relay c x rest)
    with move.prems have "p \<in> live s" "p \<notin> Collector1_agent ` in1 s" "expects2 s q p"
      by (auto simp: expects2_def)
    with move.IH show ?thesis
      by (simp add: relay(1) in_transit2_def)
  next
    case (finish c x rest)
    with move.prems have before: "p \<in> live s" "expects2 s q p"
      and "p \<notin> Collector1_agent ` in1 s \<or> p = Collector1_agent c"
      by (auto simp: expects2_def)
    with move.IH broadcast2_reaches [OF q [OF before(2)]] show ?thesis
      by (auto simp: finish(1) in_transit2_def bex_Un)
  next
    case (next2 c x rest)
    with move.prems same_collector2 [OF s next2(2)] one_phase [OF s _ next2(2)]
    have "p \<in> live s" "p \<notin> Collector1_agent ` in1 s" "expects2 s q p"
      and "(p, q) \<noteq> (Collector2_next c, Collector2_agent c)"
      by (auto simp: expects2_def)
    with hears2_keeps [OF next2(3) move.IH] show ?thesis
      by (simp add: next2(1) in_transit2_def)
  next
    case (decide c x rest)
    with move.prems same_collector2 [OF s decide(2)] one_phase [OF s _ decide(2)]
    have "p \<in> live s" "p \<notin> Collector1_agent ` in1 s" "expects2 s q p"
      and "(p, q) \<noteq> (Collector2_next c, Collector2_agent c)"
      by (auto simp: expects2_def)
    with hears2_keeps [OF decide(3) move.IH] show ?thesis
      by (simp add: decide(1) in_transit2_def)
  next
    case (crash p')
    with move.prems have "p \<in> live s" "p \<notin> Collector1_agent ` in1 s" "expects2 s q p" and "p \<noteq> p'"
      by (auto simp: expects2_def)
    with move.IH show ?thesis
      by (auto simp: crash(1) in_transit2_def)
  qed (use move.IH move.prems in \<open>simp_all add: expects2_def in_transit2_def\<close>)
qed

lemma wrapper_in_range: "reachable s \<Longrightarrow> wj s \<in> {0..n + 1}"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case using someAgent by (auto simp: init_def Let_def)
next
  case (move s s')
  have "\<forall>d \<in> out3 s. Decision_agent d \<in> {1..n}"
    using OwnersLive_holds live_agents \<open>reachable s\<close> unfolding OwnersLive_def by blast
  with \<open>move s s'\<close> show ?case
    by cases (use move.IH in auto)
qed

text \<open>A live agent that the wrapper has yet to pass is still collecting, or its decision waits.\<close>

theorem decision_delivery:
  "\<lbrakk>reachable s; p \<in> live s; wb s = 1; wj s \<in> {1..p}\<rbrakk> \<Longrightarrow>
    p \<in> Collector1_agent ` in1 s \<union> Collector2_agent ` in2 s \<union> Decision_agent ` out3 s"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case by (auto simp: init_def Let_def image_image)
next
  case (move s s')
  have positive: "\<forall>d \<in> out3 s. 1 \<le> Decision_agent d"
    using OwnersLive_holds live_agents \<open>reachable s\<close> unfolding OwnersLive_def by fastforce
  from \<open>move s s'\<close> show ?case
  proof cases
    case (read d)
    with positive move.prems have "p \<in> live s" "wb s = 1" "wj s \<in> {1..p}" "p \<noteq> Decision_agent d"
      by auto
    with move.IH show ?thesis
      by (auto simp: read(1))
  qed (use move.IH move.prems in auto)
qed

end

end
