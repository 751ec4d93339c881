(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Set_Laws
  imports Stdform_Laws
begin

text \<open>Sets and maps: membership, finiteness, sizes, majorities and extremes.\<close>

section \<open>Rewriting\<close>

lemma membership [first_order_rewrites]:
  "\<And>x. x \<in> {} \<longleftrightarrow> False"
  "\<And>x y A. x \<in> insert y A \<longleftrightarrow> x = y \<or> x \<in> A"
  "\<And>x A B. x \<in> A \<union> B \<longleftrightarrow> x \<in> A \<or> x \<in> B"
  "\<And>x A B. x \<in> A \<inter> B \<longleftrightarrow> x \<in> A \<and> x \<in> B"
  "\<And>x A B. x \<in> A - B \<longleftrightarrow> x \<in> A \<and> x \<notin> B"
  "\<And>x A P. x \<in> select A P \<longleftrightarrow> x \<in> A \<and> P x"
  "\<And>x P. x \<in> Collect P \<longleftrightarrow> P x"
  "\<And>y f A. y \<in> f ` A \<longleftrightarrow> (\<exists>x \<in> A. y = f x)"
  "\<And>x A. x \<in> \<Union>A \<longleftrightarrow> (\<exists>B \<in> A. x \<in> B)"
  "\<And>(x :: int) a b. x \<in> {a..b} \<longleftrightarrow> a \<le> x \<and> x \<le> b"
  "\<And>x A B. x \<in> A \<times> B \<longleftrightarrow> fst x \<in> A \<and> snd x \<in> B"
  "\<And>A B. A \<in> Pow B \<longleftrightarrow> (\<forall>x \<in> A. x \<in> B) \<and> (finite B \<longrightarrow> finite A)"
  "\<And>x C A B. x \<in> (if C then A else B) \<longleftrightarrow> (if C then x \<in> A else x \<in> B)"
  by (auto simp: select_def mem_Times_iff intro: finite_subset)

declare image_ident [first_order_rewrites]

lemma finiteness [first_order_rewrites]:
  "finite {}"
  "\<And>x A. finite (insert x A) \<longleftrightarrow> finite A"
  "\<And>A B. finite (A \<union> B) \<longleftrightarrow> finite A \<and> finite B"
  "\<And>A x. finite (A - {x}) \<longleftrightarrow> finite A"
  "\<And>A. finite (Pow A) \<longleftrightarrow> finite A"
  "\<And>xs. finite (set xs)"
  "\<And>A. finite (\<Union>A) \<longleftrightarrow> finite A \<and> (\<forall>B \<in> A. finite B)"
  "\<And>C A B. finite (if C then A else B) \<longleftrightarrow> (if C then finite A else finite B)"
  by (auto dest: finite_UnionD intro: finite_subset)

lemma sizes [first_order_rewrites]:
  "set_size {} = 0"
  "\<And>x A. set_size (insert x A) = (if finite A \<and> x \<notin> A then set_size A + 1 else set_size A)"
  "\<And>x A. set_size (A - {x}) = (if finite A \<and> x \<in> A then set_size A - 1 else set_size A)"
  "\<And>a b :: int. set_size {a..b} = (if a \<le> b then b - a + 1 else 0)"
  "\<And>A. select A (\<lambda>x. False) = {}"
  "\<And>A. select A (\<lambda>x. True) = A"
  by (auto simp: set_size_def select_def insert_absorb card_insert_if of_nat_diff Suc_le_eq card_gt_0_iff card_Diff_singleton_if)
    (subst of_nat_diff; auto simp: Suc_le_eq card_gt_0_iff)?

lemma selections [first_order_rewrites]: "select {} P = {}" "select (select A P) Q = select A (\<lambda>x. P x \<and> Q x)"
  by (auto simp: select_def)

text \<open>A history collects what a step has added to a set, or taken from it.\<close>
lemma collected_changes [first_order_rewrites]:
  "\<And>x A B. B \<union> (insert x A - A) = (if x \<in> A then B else insert x B)"
  "\<And>x A B. B \<union> (A - (A - {x})) = (if x \<in> A then insert x B else B)"
  "\<And>x A B. B \<union> (A - insert x A) = B"
  "\<And>A B C. B \<union> (A - C - A) = B"
  "\<And>A B. B \<union> (A - A) = B"
  by auto

lemma counts [first_order_rewrites]:
  "set_size (select (insert x A) P) =
    (if finite (select A P) \<and> x \<notin> A \<and> P x then set_size (select A P) + 1 else set_size (select A P))"
  "set_size (select (A - {x}) P) =
    (if finite (select A P) \<and> x \<in> A \<and> P x then set_size (select A P) - 1 else set_size (select A P))"
proof -
  have "select (insert x A) P = (if P x then insert x (select A P) else select A P)"
    and "select (A - {x}) P = select A P - {x}"
    by (auto simp: select_def)
  then show "set_size (select (insert x A) P) =
    (if finite (select A P) \<and> x \<notin> A \<and> P x then set_size (select A P) + 1 else set_size (select A P))"
    and "set_size (select (A - {x}) P) =
    (if finite (select A P) \<and> x \<in> A \<and> P x then set_size (select A P) - 1 else set_size (select A P))"
    by (simp_all add: sizes membership(6))
qed

text \<open>A count or a sum over a map that has changed at one key. changes.ML finds the key.\<close>
lemma count_at_one_place:
  "set_size (select A (\<lambda>x. F (x = k) x)) = set_size (select A (F False)) +
    (if finite (select A (F False)) \<and> k \<in> A then (if F True k then 1 else 0) - (if F False k then 1 else 0) else 0)"
proof -
  let ?old = "select A (F False)"
  have "select A (\<lambda>x. F (x = k) x) = (if k \<in> A \<and> F True k then insert k ?old else ?old - {k})"
    by (rule set_eqI, case_tac "x = k") (auto simp: select_def)
  then show ?thesis by (simp add: sizes membership(6))
qed

lemma split_on_condition: "G C = (if C then G True else G False)"
  by (cases C) simp_all

lemma maps [first_order_rewrites]:
  "\<And>K f k. tabulate K f $ k = (if k \<in> K then f k else the None)"
  "\<And>m j k. without_key m j $ k = (if k = j then the None else m $ k)"
  "\<And>C a b k. (if C then a else b) $ k = (if C then a $ k else b $ k)"
  "\<And>C a b. keys (if C then a else b) = (if C then keys a else keys b)"
  "\<And>x y. or_else x y = (if x = None then y else the x)"
  by (auto simp: get_def tabulate_def without_key_def)

declare keys_simps [first_order_rewrites] get_simps(2) [first_order_rewrites]
  table_values_def [first_order_rewrites] in_all_tables [first_order_rewrites]

section \<open>Laws\<close>

subsection \<open>Finite sets\<close>

lemma finite_laws [first_order_laws]:
  "\<And>a b :: int. seen (finite {a..b}) \<Longrightarrow> finite {a..b}"
  "\<And>A P. seen (finite (select A P)) \<Longrightarrow> finite A \<longrightarrow> finite (select A P)"
  "\<And>f A. seen (finite (f ` A)) \<Longrightarrow> finite A \<longrightarrow> finite (f ` A)"
  "\<And>A B. seen (finite (A - B)) \<Longrightarrow> finite A \<longrightarrow> finite (A - B)"
  "\<And>A B. seen (finite (A \<inter> B)) \<Longrightarrow> finite A \<or> finite B \<longrightarrow> finite (A \<inter> B)"
  "\<And>A B. seen (finite (A \<times> B)) \<Longrightarrow> finite A \<and> finite B \<longrightarrow> finite (A \<times> B)"
  "\<And>A B. \<lbrakk>seen (finite A); seen (finite B); only_if (\<not> finite A \<and> finite B); effort 3\<rbrakk>
    \<Longrightarrow> finite B \<and> A \<subseteq> B \<longrightarrow> finite A"
  by (auto simp: select_def intro: finite_subset)

lemma finite_all_tables [first_order_laws]:
  "seen (finite (all_tables K V)) \<Longrightarrow> finite K \<and> finite V \<longrightarrow> finite (all_tables K V)"
proof
  assume "finite K \<and> finite V"
  then have "finite {m. dom m = K \<and> ran m \<subseteq> V}" by (simp add: finite_set_of_finite_maps)
  moreover have "lookup ` all_tables K V \<subseteq> {m. dom m = K \<and> ran m \<subseteq> V}"
    by (force simp: keys_def get_def ran_def)
  ultimately have "finite (lookup ` all_tables K V)" by (rule rev_finite_subset)
  then show "finite (all_tables K V)" by (rule finite_imageD) (simp add: inj_on_def lookup_inject)
qed

subsection \<open>Counting\<close>

lemma size_mono: "\<lbrakk>finite B; A \<subseteq> B\<rbrakk> \<Longrightarrow> set_size A \<le> set_size B"
  by (simp add: set_size_def card_mono)

lemma size_strict: "\<lbrakk>finite B; A \<subseteq> B; set_size B \<le> set_size A\<rbrakk> \<Longrightarrow> B \<subseteq> A"
  using card_seteq [of B A] by (simp add: set_size_def)

lemma size_one_more:
  assumes "finite B" and "\<forall>x \<in> A. \<forall>y \<in> A. x \<in> B \<or> y \<in> B \<or> x = y"
  shows "set_size A \<le> set_size B + 1"
proof -
  from assms(2) obtain x where "A \<subseteq> insert x B" by blast
  with assms(1) have "set_size A \<le> set_size (insert x B)" by (simp add: size_mono)
  then show ?thesis by (simp add: sizes split: if_splits)
qed

text \<open>Two sets that together outnumber their universe have a member in common.\<close>
lemma majorities_meet:
  assumes "finite U" "A \<subseteq> U" "B \<subseteq> U" "card U < card A + card B"
  shows "\<exists>x \<in> A. x \<in> B"
proof (rule ccontr)
  assume "\<not> ?thesis"
  with assms have "card A + card B = card (A \<union> B)"
    by (intro card_Un_disjoint [symmetric]) (auto intro: finite_subset)
  also have "\<dots> \<le> card U" using assms by (simp add: card_mono)
  finally show False using assms(4) by simp
qed

lemma size_of_intersection:
  assumes "finite U" "A \<subseteq> U" "B \<subseteq> U"
  shows "set_size A + set_size B \<le> universe U + set_size (A \<inter> B)"
proof -
  from assms have "card A + card B = card (A \<union> B) + card (A \<inter> B)"
    by (intro card_Un_Int) (auto intro: finite_subset)
  moreover have "card (A \<union> B) \<le> card U" using assms by (simp add: card_mono)
  ultimately show ?thesis by (simp add: set_size_def universe_def)
qed

lemma first_order_universe: "universe U = set_size U"
  by (simp add: universe_def set_size_def)

lemma first_order_finite: "finite {a :: int..b}"
  by simp

text \<open>The factor 1 keeps a comparison from being rewritten.\<close>
lemma size_laws [first_order_laws]:
  "seen (set_size A) \<Longrightarrow> 0 \<le> set_size A"
  "\<lbrakk>seen (set_size A); only_if (0 < set_size A); effort 3\<rbrakk> \<Longrightarrow> set_size A * 1 \<le> 0 \<longleftrightarrow> set_size A \<le> 0"
  "\<lbrakk>seen (set_size A); only_if (set_size A \<le> 0); effort 1\<rbrakk> \<Longrightarrow> set_size A * 1 \<le> 0 \<longleftrightarrow> set_size A \<le> 0"
  "\<lbrakk>seen (set_size A); only_if (1 < set_size A); effort 3\<rbrakk> \<Longrightarrow> set_size A * 1 \<le> 1 \<longleftrightarrow> set_size A \<le> 1"
  "\<lbrakk>seen (set_size A); only_if (set_size A \<le> 1); effort 1\<rbrakk> \<Longrightarrow> set_size A * 1 \<le> 1 \<longleftrightarrow> set_size A \<le> 1"
  "\<lbrakk>seen (set_size A); effort 6\<rbrakk> \<Longrightarrow> universe A = set_size A"
  "\<lbrakk>seen (set_size (select A P)); effort 4\<rbrakk> \<Longrightarrow> universe A = set_size A"
  by (simp_all add: set_size_nonnegative first_order_universe)

lemma size_of_operations [first_order_laws]:
  "\<lbrakk>seen (set_size (A \<union> B)); effort 1\<rbrakk>
    \<Longrightarrow> finite A \<and> finite B \<longrightarrow> set_size (A \<union> B) + set_size (A \<inter> B) = set_size A + set_size B"
  "\<lbrakk>seen (set_size (A - B)); effort 1\<rbrakk> \<Longrightarrow> finite A \<longrightarrow> set_size (A - B) + set_size (A \<inter> B) = set_size A"
  "\<lbrakk>seen (set_size (f ` A)); effort 1\<rbrakk> \<Longrightarrow> finite A \<longrightarrow> set_size (f ` A) \<le> set_size A"
  "\<lbrakk>seen (set_size (f ` A)); effort 2\<rbrakk>
    \<Longrightarrow> (\<forall>x \<in> A. \<forall>y \<in> A. f x = f y \<longrightarrow> x = y) \<longrightarrow> set_size (f ` A) = set_size A"
  using card_Un_Int [of A B] card_Int_Diff [of A B] card_image_le [of A f] card_image [of f A]
  by (auto simp: set_size_def inj_on_def)

text \<open>A broadcast leaves the count of other messages as it is.\<close>
lemma counts_in_unions [first_order_laws]:
  "\<lbrakk>seen (set_size (select (A \<union> B) P)); effort 1\<rbrakk>
    \<Longrightarrow> set_size (select (A \<union> B) P) = set_size (select A P) \<or> (\<exists>x \<in> B. P x)"
proof -
  have "\<forall>x \<in> B. \<not> P x \<Longrightarrow> select (A \<union> B) P = select A P" by (auto simp: select_def)
  then show "set_size (select (A \<union> B) P) = set_size (select A P) \<or> (\<exists>x \<in> B. P x)" by metis
qed

lemma comparison_laws [first_order_laws]:
  "\<lbrakk>seen (set_size A); seen (set_size B); only_if (set_size B < set_size A); effort 2\<rbrakk>
    \<Longrightarrow> set_size A \<le> set_size B \<or> \<not> finite B \<or> \<not> A \<subseteq> B"
  "\<lbrakk>seen (set_size A); seen (universe B); only_if (universe B < set_size A); effort 2\<rbrakk>
    \<Longrightarrow> set_size A \<le> universe B \<or> \<not> finite B \<or> \<not> A \<subseteq> B"
  "\<lbrakk>seen (set_size A); seen (universe B); only_if (set_size A < universe B); effort 4\<rbrakk>
    \<Longrightarrow> universe B \<le> set_size A \<or> \<not> finite A \<or> \<not> B \<subseteq> A"
  "\<lbrakk>seen (set_size A); seen (universe B); only_if (universe B \<le> set_size A); effort 3\<rbrakk>
    \<Longrightarrow> set_size A < universe B \<or> \<not> finite B \<or> B \<subseteq> A \<or> \<not> A \<subseteq> B"
  "\<lbrakk>seen (set_size A); seen (set_size B); only_if (set_size B \<le> set_size A); effort 4\<rbrakk>
    \<Longrightarrow> set_size A < set_size B \<or> \<not> finite B \<or> B \<subseteq> A \<or> \<not> A \<subseteq> B"
  "\<lbrakk>seen (set_size A); seen (set_size B); only_if (set_size B + 1 < set_size A); effort 4\<rbrakk>
    \<Longrightarrow> set_size A \<le> set_size B + 1 \<or> \<not> finite B \<or> (\<exists>x \<in> A. \<exists>y \<in> A. x \<notin> B \<and> y \<notin> B \<and> x \<noteq> y)"
  unfolding first_order_universe not_le [symmetric]
  using size_mono [of B A] size_mono [of A B] size_strict [of B A] size_one_more [of B A] by blast+

lemma equal_counts [first_order_laws]:
  "\<lbrakk>seen (set_size (select A P)); seen (set_size (select A Q)); unordered;
    only_if (set_size (select A P) \<noteq> set_size (select A Q)); effort 3\<rbrakk>
    \<Longrightarrow> set_size (select A P) = set_size (select A Q) \<or> (\<exists>x \<in> A. P x \<noteq> Q x)"
  unfolding select_def by (cases "\<forall>x \<in> A. P x = Q x") (simp_all cong: conj_cong)

lemma quorum_laws [first_order_laws]:
  "\<lbrakk>seen (set_size A); seen (set_size B); seen (universe U);
    only_if (universe U < set_size A + set_size B \<and> set_size A \<le> set_size B); effort 2\<rbrakk>
    \<Longrightarrow> set_size A + set_size B \<le> universe U \<or> \<not> finite U \<or> (\<exists>x \<in> A. x \<in> B) \<or> \<not> A \<subseteq> U \<or> \<not> B \<subseteq> U"
  "\<lbrakk>seen (set_size A); seen (set_size B); seen (universe U);
    only_if (universe U < set_size A + set_size B \<and> set_size A < set_size B); effort 7\<rbrakk>
    \<Longrightarrow> set_size A + set_size B \<le> universe U + set_size (A \<inter> B) \<or> \<not> finite U \<or> \<not> A \<subseteq> U \<or> \<not> B \<subseteq> U"
  using majorities_meet [of U A B] size_of_intersection [of U A B]
  by (force simp: set_size_def universe_def)+

text \<open>A set of messages is as large as the set of their senders, if each sent one.\<close>
lemma first_order_by_key:
  "\<lbrakk>seen (set_size A); effort 1\<rbrakk>
    \<Longrightarrow> set_size (key ` A) = set_size A \<or> (\<exists>x \<in> A. \<exists>y \<in> A. key x = key y \<and> x \<noteq> y)"
  using card_image [of key A] unfolding set_size_def inj_on_def of_nat_eq_iff by blast

subsection \<open>Extremes\<close>

lemma choice_laws [first_order_laws]:
  "\<And>A :: int set. seen (Max A) \<Longrightarrow> finite A \<and> A \<noteq> {} \<longrightarrow> Max A \<in> A \<and> (\<forall>x \<in> A. x \<le> Max A)"
  "\<And>A :: int set. seen (Min A) \<Longrightarrow> finite A \<and> A \<noteq> {} \<longrightarrow> Min A \<in> A \<and> (\<forall>x \<in> A. Min A \<le> x)"
  "\<And>A. seen (the_elem A) \<Longrightarrow> A \<noteq> {} \<and> (\<forall>x \<in> A. \<forall>y \<in> A. x = y) \<longrightarrow> the_elem A \<in> A"
  subgoal by simp
  subgoal by simp
  subgoal for A by (intro impI, subgoal_tac "\<exists>x. A = {x}") (force, blast)
  done

text \<open>extremes.ML says of which sets, and by which keys, these are of use.\<close>
lemma first_order_greatest:
  fixes key :: "'a \<Rightarrow> int"
  shows "effort 3 \<Longrightarrow> finite A \<and> (\<exists>x \<in> A. P x) \<longrightarrow> (\<exists>x \<in> A. P x \<and> (\<forall>y \<in> A. P y \<longrightarrow> key y \<le> key x))"
proof
  let ?keys = "key ` {x \<in> A. P x}"
  assume "finite A \<and> (\<exists>x \<in> A. P x)"
  then have "finite ?keys" "?keys \<noteq> {}" by auto
  from Max_in [OF this] obtain x where "x \<in> A" "P x" "Max ?keys = key x" by blast
  with Max_ge [OF \<open>finite ?keys\<close>] show "\<exists>x \<in> A. P x \<and> (\<forall>y \<in> A. P y \<longrightarrow> key y \<le> key x)" by (intro bexI [of _ x]) auto
qed

lemma first_order_least:
  fixes key :: "'a \<Rightarrow> int"
  shows "effort 3 \<Longrightarrow> finite A \<and> (\<exists>x \<in> A. P x) \<longrightarrow> (\<exists>x \<in> A. P x \<and> (\<forall>y \<in> A. P y \<longrightarrow> key x \<le> key y))"
  using first_order_greatest [of A P "\<lambda>x. - key x"] by simp

end
