section \<open>Every reachable state has a ledger that explains it\<close>

theory History
  imports Ledger Vectors Collectors
begin

context Consensus
begin

text \<open>By the ledger, \<open>p\<close> has sent \<open>x\<close> in round \<open>k\<close>, or \<open>V\<close> in Phase 2.\<close>

definition said1 where
  "said1 L p k x \<longleftrightarrow> k \<le> reached L p \<and> carries x (news L p k)"

definition said2 where
  "said2 L p V \<longleftrightarrow> p \<in> {1..n} \<and> reached L p = n \<and> knows V (learned L p)"

definition genuine1 :: "ledger \<Rightarrow> Entry1 set \<Rightarrow> bool" where
  "genuine1 L H \<longleftrightarrow>
    (\<forall>e \<in> H. \<forall>x. Entry1_delta e = Some x \<longrightarrow> said1 L (Entry1_from e) (Entry1_round e) x)"

definition genuine2 :: "ledger \<Rightarrow> Entry2 set \<Rightarrow> bool" where
  "genuine2 L H \<longleftrightarrow> (\<forall>e \<in> H. \<forall>V. Entry2_V e = Some V \<longrightarrow> said2 L (Entry2_from e) V)"

text \<open>A collector is where the ledger says, and has not passed the immortal \<open>t\<close> unheard.\<close>

definition fits1 :: "int \<Rightarrow> ledger \<Rightarrow> Collector1 \<Rightarrow> bool" where
  "fits1 t L c \<longleftrightarrow>
    reached L (Collector1_agent c) = Collector1_round c \<and>
    knows (Collector1_V c) (learned L (Collector1_agent c)) \<and>
    genuine1 L (Collector1_M c) \<and>
    (t < Collector1_next c \<longrightarrow> t \<in> senders1 (Collector1_round c) (Collector1_M c))"

definition fits2 :: "int \<Rightarrow> ledger \<Rightarrow> Collector2 \<Rightarrow> bool" where
  "fits2 t L c \<longleftrightarrow>
    said2 L (Collector2_agent c) (Collector2_V c) \<and>
    genuine2 L (Collector2_M2 c) \<and>
    (t < Collector2_next c \<longrightarrow> t \<in> senders2 (Collector2_M2 c))"

text \<open>The one value that can be decided: the first that the immortal knows after Phase 1.\<close>

definition chosen :: "int \<Rightarrow> ledger \<Rightarrow> int option \<Rightarrow> bool" where
  "chosen t L v \<longleftrightarrow> reached L t = n \<and> v = Some (proposal (Min (learned L t)))"

definition explains :: "ledger \<Rightarrow> State \<Rightarrow> bool" where
  "explains L s \<longleftrightarrow>
    sound_ledger n (ti s) L \<and>
    (\<forall>m \<in> out1 s. said1 L (Message1_from m) (Message1_round m) (Message1_delta m)) \<and>
    (\<forall>m \<in> out2 s. said2 L (Message2_from m) (Message2_V m)) \<and>
    (\<forall>c \<in> in1 s. fits1 (ti s) L c) \<and>
    (\<forall>c \<in> in2 s. fits2 (ti s) L c) \<and>
    (\<forall>d \<in> out3 s. chosen (ti s) L (Decision_value d)) \<and>
    (ww s = None \<or> chosen (ti s) L (ww s)) \<and>
    wb s = 1"

lemma explains_init:
  assumes "init s"
  shows "explains (first_ledger n) s"
proof -
  let ?L = "first_ledger n"
  have first1: "said1 ?L p 1 (firstDelta p)" and first2: "\<not> 1 < n \<Longrightarrow> said2 ?L p (firstKnowledge p)"
    if "p \<in> {1..n}" for p
    using that by (auto simp: said1_def said2_def carries_firstDelta knows_firstKnowledge)
  then have "\<forall>m \<in> out1 s. said1 ?L (Message1_from m) (Message1_round m) (Message1_delta m)"
    and "\<forall>m \<in> out2 s. said2 ?L (Message2_from m) (Message2_V m)"
    by (simp_all add: init_messages [OF assms] broadcast1_def broadcast2_def)
  moreover have "(\<forall>c \<in> in1 s. fits1 (ti s) ?L c) \<and> (\<forall>c \<in> in2 s. fits2 (ti s) ?L c)"
  proof (intro conjI ballI)
    show "fits1 (ti s) ?L c" if "c \<in> in1 s" for c
      using init_collector1 [OF assms that] init_others(2) [OF assms]
      by (simp add: fits1_def genuine1_def knows_firstKnowledge)
    show "fits2 (ti s) ?L c" if "c \<in> in2 s" for c
      using init_collector2 [OF assms that] init_others(2) [OF assms]
        first2 [of "Collector2_agent c"]
      by (auto simp: fits2_def genuine2_def)
  qed
  ultimately show ?thesis
    by (simp add: explains_def sound_first_ledger init_others [OF assms])
qed

subsection \<open>Phase 1\<close>

lemma after_hearing1:
  assumes "explains L s" and "c \<in> in1 s" and "hears1 s c x rest"
  shows "genuine1 L (record1 c x)"
    and "ti s \<le> Collector1_next c \<Longrightarrow> ti s \<in> senders1 (Collector1_round c) (record1 c x)"
proof -
  have c: "fits1 (ti s) L c"
    and "\<forall>m \<in> out1 s. said1 L (Message1_from m) (Message1_round m) (Message1_delta m)"
    using assms by (simp_all add: explains_def)
  with assms(3) show "genuine1 L (record1 c x)"
    by (auto simp: fits1_def genuine1_def record1_def hears1_def awaits1_def)
  from c assms(3)
  show "ti s \<le> Collector1_next c \<Longrightarrow> ti s \<in> senders1 (Collector1_round c) (record1 c x)"
    by (auto simp: fits1_def hears1_def)
qed

text \<open>When an agent ends a round, all that the ledger said of the past and of others stays true.\<close>

context
  fixes t L q
  assumes sound: "sound_ledger n t L" and unfinished: "reached L q < n"
begin

lemma said1_advance: "said1 L p k x \<Longrightarrow> said1 (advance L q N) p k x"
  by (auto simp: said1_def)

lemma said2_advance: "said2 L p V \<Longrightarrow> said2 (advance L q N) p V"
  using unfinished by (auto simp: said2_def sound_ledger.learned_advance [OF sound])

lemma genuine1_advance: "genuine1 L H \<Longrightarrow> genuine1 (advance L q N) H"
  by (simp add: genuine1_def said1_advance)

lemma fits1_advance: "\<lbrakk>fits1 t L c; Collector1_agent c \<noteq> q\<rbrakk> \<Longrightarrow> fits1 t (advance L q N) c"
  by (simp add: fits1_def genuine1_advance sound_ledger.learned_advance [OF sound])

lemma fits2_advance: "fits2 t L c \<Longrightarrow> fits2 t (advance L q N) c"
  by (simp add: fits2_def genuine2_def said2_advance)

lemma chosen_advance: "chosen t L v \<Longrightarrow> chosen t (advance L q N) v"
  using unfinished by (auto simp: chosen_def sound_ledger.learned_advance [OF sound])

end

lemma end_of_round:
  assumes s: "reachable s" "explains L s"
    and c: "c \<in> in1 s" "hears1 s c x rest" "n \<le> Collector1_next c"
  defines "q \<equiv> Collector1_agent c" and "k \<equiv> Collector1_round c" and "H \<equiv> record1 c x"
  obtains L' where "explains L' (s\<lparr>out1 := rest, in1 := in1 s - {c}\<rparr>)"
    and "reached L' q = k + 1" and "genuine1 L' H"
    and "carries (updater k H (Collector1_V c)) (news L' q (k + 1))"
    and "knows (updatek k H (Collector1_V c)) (learned L' q)"
proof
  have sound: "sound_ledger n (ti s) L"
    and at: "reached L q = k" and V: "knows (Collector1_V c) (learned L q)"
    using s c by (simp_all add: explains_def fits1_def q_def k_def)
  have q: "q \<in> {1..n}" "1 \<le> k" and unfinished: "reached L q < n"
    using collector1_bounds [OF s(1) c(1)] at by (simp_all add: q_def k_def)
  have H: "genuine1 L H" and immortal: "ti s \<in> senders1 k H"
    using after_hearing1 [OF s(2) c(1,2)] immortal_agent [OF s(1)] c(3)
    by (simp_all add: H_def k_def del: senders1_record1)

  define T where "T = (\<Union>p \<in> senders1 k H. news L p k)"
  let ?L = "advance L q (T - learned L q)"
  have heard: "heard k H j = entry T j" if "j \<in> {1..n}" for j
    unfolding T_def using H that by (intro heard_eq) (auto simp: genuine1_def said1_def)
  have "k \<le> reached L (ti s)"
    using H immortal by (force simp: genuine1_def said1_def senders1_def)
  then have "sound_ledger n (ti s) ?L"
    using q at immortal by (intro sound_ledger.sound_advance [OF sound]) (auto simp: T_def)
  moreover have "\<forall>c' \<in> in1 s - {c}. Collector1_agent c' \<noteq> q"
    using same_collector1 [OF s(1) c(1)] by (simp add: q_def)
  moreover note stable =
    said1_advance said2_advance fits1_advance fits2_advance chosen_advance genuine1_advance
  ultimately show "explains ?L (s\<lparr>out1 := rest, in1 := in1 s - {c}\<rparr>)"
    using s(2) hears1_rest [OF c(2)]
    by (auto simp: explains_def intro!: stable [OF sound unfinished])

  show "reached ?L q = k + 1"
    using at by simp
  show "genuine1 ?L H"
    using sound unfinished H by (rule genuine1_advance)
  show "carries (updater k H (Collector1_V c)) (news ?L q (k + 1))"
    using carries_updater [OF V heard] at by simp
  show "knows (updatek k H (Collector1_V c)) (learned ?L q)"
    using knows_updatek [OF V heard] by (simp add: sound_ledger.learned_advance [OF sound])
qed

subsection \<open>Phase 2\<close>

lemma after_hearing2:
  assumes "explains L s" and "c \<in> in2 s" and "hears2 s c x rest"
  shows "genuine2 L (record2 c x)"
    and "ti s \<le> Collector2_next c \<Longrightarrow> ti s \<in> senders2 (record2 c x)"
proof -
  have c: "fits2 (ti s) L c" and "\<forall>m \<in> out2 s. said2 L (Message2_from m) (Message2_V m)"
    using assms by (simp_all add: explains_def)
  with assms(3) show "genuine2 L (record2 c x)"
    by (auto simp: fits2_def genuine2_def record2_def hears2_def awaits2_def)
  from c assms(3) show "ti s \<le> Collector2_next c \<Longrightarrow> ti s \<in> senders2 (record2 c x)"
    by (auto simp: fits2_def hears2_def)
qed

text \<open>Every Phase 2 vector contains the immortal's, so \<open>correct\<close> cuts each down to exactly that.\<close>

lemma decision_chosen:
  assumes sound: "sound_ledger n t L"
    and V: "said2 L q V" and H: "genuine2 L H" and immortal: "t \<in> senders2 H"
  shows "chosen t L (getfst (correct H V))"
proof -
  interpret sound_ledger n t L by (fact sound)
  have finished: "p \<in> {1..n} \<and> reached L p = n" if "p \<in> insert q (senders2 H)" for p
    using that V H by (auto simp: genuine2_def said2_def senders2_def)
  have "knows (correct H V) (learned L q \<inter> (\<Inter>p \<in> senders2 H. learned L p))"
    using V H by (intro knows_correct) (auto simp: genuine2_def said2_def)
  also have "learned L q \<inter> (\<Inter>p \<in> senders2 H. learned L p) = learned L t"
    using immortal finished immortal_knows_least by blast
  finally have "getfst (correct H V) = Some (proposal (Min (learned L t)))"
    using learned_agents own finished immortal by (intro getfst_eq) blast+
  then show ?thesis
    using finished immortal by (simp add: chosen_def)
qed

subsection \<open>The invariant\<close>

lemma explains_move:
  assumes s: "reachable s" "explains L s" and "move s s'"
  shows "\<exists>L'. explains L' s'"
  using \<open>move s s'\<close>
proof cases
  case (next1 c x rest)
  then have "explains L s'"
    using s(2) after_hearing1 [OF s(2) next1(2,3)] hears1_rest [OF next1(3)]
    by (auto simp: explains_def fits1_def simp del: senders1_record1)
  then show ?thesis ..
next
  case (relay c x rest)
  let ?q = "Collector1_agent c" and ?k = "Collector1_round c" and ?H = "record1 c x"
  obtain L' where others: "explains L' (s\<lparr>out1 := rest, in1 := in1 s - {c}\<rparr>)"
    and own: "reached L' ?q = ?k + 1" "genuine1 L' ?H"
      "knows (updatek ?k ?H (Collector1_V c)) (learned L' ?q)"
    and "carries (updater ?k ?H (Collector1_V c)) (news L' ?q (?k + 1))"
    by (rule end_of_round [OF s relay(2-4)])
  then have "said1 L' ?q (?k + 1) (updater ?k ?H (Collector1_V c))"
    by (simp add: said1_def)
  with others own immortal_agent [OF s(1)] have "explains L' s'"
    by (simp add: relay(1) explains_def fits1_def ball_Un broadcast1_def)
  then show ?thesis ..
next
  case (finish c x rest)
  let ?q = "Collector1_agent c"
  let ?V = "updatek (Collector1_round c) (record1 c x) (Collector1_V c)"
  obtain L' where others: "explains L' (s\<lparr>out1 := rest, in1 := in1 s - {c}\<rparr>)"
    and "reached L' ?q = Collector1_round c + 1" and "knows ?V (learned L' ?q)"
    by (rule end_of_round [OF s finish(2-4)])
  then have "said2 L' ?q ?V"
    using finish(5) collector1_bounds(2) [OF s(1) finish(2)] by (simp add: said2_def)
  with others immortal_agent [OF s(1)] have "explains L' s'"
    by (simp add: finish(1) explains_def fits2_def genuine2_def ball_Un broadcast2_def)
  then show ?thesis ..
next
  case (next2 c x rest)
  then have "explains L s'"
    using s(2) after_hearing2 [OF s(2) next2(2,3)] hears2_rest [OF next2(3)]
    by (auto simp: explains_def fits2_def simp del: senders2_record2)
  then show ?thesis ..
next
  case (decide c x rest)
  have "chosen (ti s) L (getfst (correct (record2 c x) (Collector2_V c)))"
    using s(2) decide(2,4) after_hearing2 [OF s(2) decide(2,3)] immortal_agent [OF s(1)]
    by (intro decision_chosen [where q = "Collector2_agent c"])
      (simp_all add: explains_def fits2_def del: senders2_record2)
  then have "explains L s'"
    using s(2) decide(1) hears2_rest [OF decide(3)] by (auto simp: explains_def)
  then show ?thesis ..
next
  case (stop d)
  with s(2) have False
    by (auto simp: explains_def chosen_def)
  then show ?thesis ..
qed (use s(2) in \<open>auto simp: explains_def carried_def intro!: exI [of _ L]\<close>)

theorem reachable_explained: "reachable s \<Longrightarrow> \<exists>L. explains L s"
  by (induction rule: reachable_moves) (blast intro: explains_init explains_move)+

end

end
