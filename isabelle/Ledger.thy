section \<open>Who learned what in which round\<close>

theory Ledger
  imports Main
begin

text \<open>
  A crash erases an agent's state, but the argument for Agreement counts the agents that a value
  has passed through, dead or alive. A ledger is the history that this needs. It speaks of
  proposals by their proposers, and knows nothing of messages.

  \<open>reached L p\<close> is the last round that \<open>p\<close> entered, where round \<open>n\<close> is Phase 2. \<open>news L p r\<close> is
  what \<open>p\<close> had just learned when it entered round \<open>r\<close>.
\<close>

record ledger =
  reached :: "int \<Rightarrow> int"
  news :: "int \<Rightarrow> int \<Rightarrow> int set"

definition learned :: "ledger \<Rightarrow> int \<Rightarrow> int set" where
  "learned L p = (\<Union>r. news L p r)"

definition holders :: "int \<Rightarrow> ledger \<Rightarrow> int \<Rightarrow> int set" where
  "holders n L j = {p \<in> {1..n}. j \<in> learned L p}"

definition first_ledger :: "int \<Rightarrow> ledger" where
  "first_ledger n = \<lparr>reached = \<lambda>_. 1, news = \<lambda>p r. if p \<in> {1..n} \<and> r = 1 then {p} else {}\<rparr>"

text \<open>Agent \<open>q\<close> ends its round, having learned \<open>N\<close>.\<close>

definition advance :: "ledger \<Rightarrow> int \<Rightarrow> int set \<Rightarrow> ledger" where
  "advance L q N =
    \<lparr>reached = (reached L)(q := reached L q + 1),
     news = (news L)(q := (news L q)(reached L q + 1 := N))\<rparr>"

lemma reached_first [simp]: "reached (first_ledger n) p = 1"
  and news_first [simp]: "news (first_ledger n) p r = (if p \<in> {1..n} \<and> r = 1 then {p} else {})"
  by (simp_all add: first_ledger_def)

lemma learned_first [simp]: "p \<in> {1..n} \<Longrightarrow> learned (first_ledger n) p = {p}"
  by (auto simp: learned_def split: if_splits)

lemma reached_advance [simp]:
  "reached (advance L q N) p = (if p = q then reached L q + 1 else reached L p)"
  by (simp add: advance_def)

lemma news_advance [simp]:
  "news (advance L q N) p r = (if p = q \<and> r = reached L q + 1 then N else news L p r)"
  by (simp add: advance_def)

lemma finite_holders [simp]: "finite (holders n L j)"
  by (rule finite_subset [of _ "{1..n}"]) (auto simp: holders_def)

text \<open>What is true of the ledger of every run with \<open>n\<close> agents and the trusted immortal \<open>t\<close>.\<close>

locale sound_ledger =
  fixes n t :: int and L :: ledger
  assumes own: "p \<in> {1..n} \<Longrightarrow> p \<in> learned L p"
    and dated: "j \<in> news L p r \<Longrightarrow> j \<in> {1..n} \<and> r \<in> {1..reached L p}"
    and spread: "j \<in> news L p r \<Longrightarrow> r \<le> int (card (holders n L j))"
    and heeded: "1 \<le> r \<Longrightarrow> r < reached L p \<Longrightarrow> r \<le> reached L t \<and> news L t r \<subseteq> learned L p"

lemma sound_first_ledger: "sound_ledger n t (first_ledger n)"
proof
  fix j p r
  assume "j \<in> news (first_ledger n) p r"
  then have "r = 1" and "j \<in> holders n (first_ledger n) j"
    by (auto simp: holders_def split: if_splits)
  then show "r \<le> int (card (holders n (first_ledger n) j))"
    using card_gt_0_iff [of "holders n (first_ledger n) j"] by auto
qed (auto split: if_splits)

context sound_ledger
begin

lemma learned_agents: "learned L p \<subseteq> {1..n}"
  using dated unfolding learned_def by blast

text \<open>
  The heart of Chandra and Toueg's argument. What the immortal learns before the last round, it
  tells everybody. What it learns in the last round has \<open>n\<close> holders by then.
\<close>

theorem immortal_knows_least:
  assumes "p \<in> {1..n}" and "reached L p = n"
  shows "learned L t \<subseteq> learned L p"
proof
  fix j
  assume "j \<in> learned L t"
  then obtain r where r: "j \<in> news L t r"
    by (auto simp: learned_def)
  show "j \<in> learned L p"
  proof (cases "r < n")
    case True
    then show ?thesis
      using r dated [OF r] heeded [of r p] assms by auto
  next
    case False
    then have "card {1..n} \<le> card (holders n L j)"
      using spread [OF r] by simp
    then have "holders n L j = {1..n}"
      by (intro card_seteq) (auto simp: holders_def)
    then show ?thesis
      using assms unfolding holders_def by blast
  qed
qed

lemma learned_advance [simp]:
  "learned (advance L q N) p = (if p = q then learned L q \<union> N else learned L p)"
proof -
  have "news L q (reached L q + 1) = {}"
    using dated by fastforce
  then show ?thesis
    by (auto simp: learned_def split: if_splits) (metis empty_iff)
qed

lemma sound_advance:
  assumes q: "q \<in> {1..n}" "reached L q = r" "1 \<le> r"
    and fresh: "N \<inter> learned L q = {}"
    and told: "N \<subseteq> (\<Union>p. news L p r)"
    and immortal: "r \<le> reached L t" "news L t r \<subseteq> learned L q \<union> N"
  shows "sound_ledger n t (advance L q N)"
proof
  let ?L = "advance L q N"
  fix j p k
  assume j: "j \<in> news ?L p k"
  then show "j \<in> {1..n} \<and> k \<in> {1..reached ?L p}"
    using told q by (fastforce dest: dated split: if_splits)
  have more: "holders n L j \<subseteq> holders n ?L j"
    by (auto simp: holders_def)
  from j consider (old) "j \<in> news L p k" | (new) "j \<in> N" "k = r + 1"
    using q by (auto split: if_splits)
  then show "k \<le> int (card (holders n ?L j))"
  proof cases
    case old
    then show ?thesis
      using spread [OF old] card_mono [OF finite_holders more] by linarith
  next
    case new
    have "q \<in> holders n ?L j - holders n L j"
      using new fresh q by (auto simp: holders_def)
    then have "card (holders n L j) < card (holders n ?L j)"
      using more by (intro psubset_card_mono) auto
    moreover have "r \<le> int (card (holders n L j))"
      using new told spread by blast
    ultimately show ?thesis
      using new by linarith
  qed
next
  fix p k
  assume k: "1 \<le> k" "k < reached (advance L q N) p"
  then consider "k < reached L p" | "p = q" "k = r"
    using q by (fastforce split: if_splits)
  then have "k \<le> reached L t \<and> news L t k \<subseteq> learned (advance L q N) p"
    by cases (use heeded [OF k(1), of p] immortal in auto)
  then show "k \<le> reached (advance L q N) t \<and> news (advance L q N) t k \<subseteq> learned (advance L q N) p"
    by (auto simp del: learned_advance)
qed (use own in auto)

end

end
