section \<open>Vectors as sets of proposers\<close>

theory Vectors
  imports "../generated/Consensus"
begin

text \<open>
  An entry at \<open>j\<close> that is not \<open>\<bottom>\<close> is always \<open>j\<close>'s proposal, so a vector is determined by the set of
  agents at which it has one. On such vectors the paper's four functions are set operations.
\<close>

context Consensus
begin

definition proposal :: "int \<Rightarrow> int" where
  "proposal j = seq_at values_param (j - 1)"

lemma proposal_in_values: "j \<in> {1..n} \<Longrightarrow> proposal j \<in> set values_param"
  unfolding proposal_def using oneValueEach by (intro seq_at_in_set) auto

definition entry :: "int set \<Rightarrow> int \<Rightarrow> int option" where
  "entry S j = (if j \<in> S then Some (proposal j) else None)"

definition carries :: "(int, int option) table \<Rightarrow> int set \<Rightarrow> bool" where
  "carries x S \<longleftrightarrow> (\<forall>j \<in> {1..n}. x $ j = entry S j)"

definition knows :: "(int, Fact) table \<Rightarrow> int set \<Rightarrow> bool" where
  "knows V S \<longleftrightarrow> keys V = {1..n} \<and> (\<forall>j \<in> {1..n}. Fact_value (V $ j) = entry S j)"

lemma carries_firstDelta: "carries (firstDelta p) {p}"
  by (simp add: carries_def firstDelta_def entry_def proposal_def agents_def)

lemma knows_firstKnowledge: "knows (firstKnowledge p) {p}"
  by (simp add: knows_def firstKnowledge_def firstDelta_def Let_def entry_def proposal_def
      agents_def)

text \<open>The senders whose message of round \<open>k\<close> the history \<open>H\<close> holds.\<close>

definition senders1 :: "int \<Rightarrow> Entry1 set \<Rightarrow> int set" where
  "senders1 k H = Entry1_from ` {e \<in> H. Entry1_round e = k \<and> Entry1_delta e \<noteq> None}"

definition senders2 :: "Entry2 set \<Rightarrow> int set" where
  "senders2 H = Entry2_from ` {e \<in> H. Entry2_V e \<noteq> None}"

lemma senders1_record1 [simp]:
  "senders1 (Collector1_round c) (record1 c x) =
    (if x = None then {} else {Collector1_next c}) \<union> senders1 (Collector1_round c) (Collector1_M c)"
  by (force simp: senders1_def record1_def)

lemma senders2_record2 [simp]:
  "senders2 (record2 c x) =
    (if x = None then {} else {Collector2_next c}) \<union> senders2 (Collector2_M2 c)"
  by (force simp: senders2_def record2_def)

lemma heard_eq:
  assumes said: "\<And>e x. \<lbrakk>e \<in> H; Entry1_round e = k; Entry1_delta e = Some x\<rbrakk>
      \<Longrightarrow> carries x (S (Entry1_from e))"
    and j: "j \<in> {1..n}"
  shows "heard k H j = entry (\<Union>p \<in> senders1 k H. S p) j"
proof -
  let ?T = "\<Union>p \<in> senders1 k H. S p" and ?round = "{e \<in> H. Entry1_round e = k}"
  let ?at = "\<lambda>e. if Entry1_delta e = None then None else the (Entry1_delta e) $ j"
  have "?at e = (if Entry1_delta e = None then None else entry (S (Entry1_from e)) j)"
    if "e \<in> ?round" for e
    using that said j by (auto simp: carries_def)
  then have "{v \<in> ?at ` ?round. v \<noteq> None} = (if j \<in> ?T then {Some (proposal j)} else {})"
    by (subst image_cong [OF refl], assumption) (auto simp: senders1_def entry_def)
  then show ?thesis
    unfolding heard_def Let_def entry_def by (simp only:) simp
qed

lemma
  assumes "knows V K" and "\<And>j. j \<in> {1..n} \<Longrightarrow> heard k H j = entry T j"
  shows carries_updater: "carries (updater k H V) (T - K)"
    and knows_updatek: "knows (updatek k H V) (K \<union> T)"
  using assms by (auto simp: carries_def knows_def updater_def updatek_def entry_def Let_def)

lemma knows_correct:
  assumes V: "knows V K"
    and said: "\<And>e W. \<lbrakk>e \<in> H; Entry2_V e = Some W\<rbrakk> \<Longrightarrow> knows W (S (Entry2_from e))"
  shows "knows (correct H V) (K \<inter> (\<Inter>p \<in> senders2 H. S p))"
proof -
  have "(\<exists>e \<in> H. Entry2_V e \<noteq> None \<and> Fact_value (the (Entry2_V e) $ j) = None) \<longleftrightarrow>
      j \<notin> (\<Inter>p \<in> senders2 H. S p)" if "j \<in> {1..n}" for j
  proof -
    have "Fact_value (the (Entry2_V e) $ j) = None \<longleftrightarrow> j \<notin> S (Entry2_from e)"
      if "e \<in> H" "Entry2_V e \<noteq> None" for e
      using that said \<open>j \<in> {1..n}\<close> by (force simp: knows_def entry_def)
    then show ?thesis
      unfolding senders2_def by blast
  qed
  with V show ?thesis
    by (simp add: knows_def correct_def entry_def)
qed

lemma getfst_eq:
  assumes V: "knows V K" and K: "K \<subseteq> {1..n}" "K \<noteq> {}"
  shows "getfst V = Some (proposal (Min K))"
proof -
  have known: "{j \<in> keys V. Fact_value (V $ j) \<noteq> None} = K"
    using V K by (auto simp: knows_def entry_def split: if_splits)
  have "Min K \<in> K"
    using K finite_subset by (intro Min_in) blast+
  with V K show ?thesis
    unfolding getfst_def Let_def known by (auto simp: knows_def entry_def)
qed

end

end
