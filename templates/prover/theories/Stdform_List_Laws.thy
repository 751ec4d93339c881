(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_List_Laws
  imports Stdform_Set_Laws
begin

text \<open>Lists, with integers for positions.\<close>

section \<open>Rewriting\<close>

lemma queue_sizes [first_order_rewrites]:
  fixes xs ys :: "'a list"
  shows "seq_size ([] :: 'a list) = 0"
    "seq_size (x # xs) = seq_size xs + 1"
    "seq_size (xs @ ys) = seq_size xs + seq_size ys"
    "seq_size (map f xs) = seq_size xs"
    "seq_size (rev xs) = seq_size xs"
    "seq_size (seq_take xs k) = min (seq_size xs) (max 0 k)"
    "seq_size (seq_drop xs k) = max 0 (seq_size xs - max 0 k)"
    "seq_size [i..k] = max 0 (k - i + 1)"
    "seq_size (seq_replace xs i x) =
      (if 0 \<le> i \<and> i < seq_size xs then seq_size xs else seq_size (undefined :: 'a list))"
  by (auto simp: seq_size_def seq_replace_def)

lemma queue_counts [first_order_rewrites]:
  "seq_size (filter P []) = 0"
  "seq_size (filter P (x # xs)) = seq_size (filter P xs) + (if P x then 1 else 0)"
  "seq_size (filter P (xs @ ys)) = seq_size (filter P xs) + seq_size (filter P ys)"
  by (simp_all add: seq_size_def)

lemma count_without_head [first_order_laws]:
  "seen (seq_size (filter P (seq_drop xs 1))) \<Longrightarrow> 0 < seq_size xs \<longrightarrow>
    seq_size (filter P (seq_drop xs 1)) + (if P (seq_at xs 0) then 1 else 0) = seq_size (filter P xs)"
  by (cases xs) (simp_all add: seq_size_def)

lemma count_after_replacing [first_order_rewrites]:
  fixes xs :: "'a list"
  shows "seq_size (filter P (seq_replace xs i x)) =
    (if 0 \<le> i \<and> i < seq_size xs
      then seq_size (filter P xs) + (if P x then 1 else 0) - (if P (seq_at xs i) then 1 else 0)
      else seq_size (filter P undefined))"
proof -
  have "j < length xs \<Longrightarrow> seq_size (filter P (xs[j := x])) =
      seq_size (filter P xs) + (if P x then 1 else 0) - (if P (xs ! j) then 1 else 0)" for j
    using id_take_nth_drop [of j xs, THEN arg_cong [where f = "\<lambda>ys. seq_size (filter P ys)"]]
    by (simp only: upd_conv_take_nth_drop queue_counts)
  from this [of "nat i"] show ?thesis by (auto simp: seq_replace_def seq_size_def nat_less_iff)
qed

lemma queue_items [first_order_rewrites]:
  fixes xs ys :: "'a list"
  shows "seq_at ([] :: 'a list) i = undefined"
    "seq_at (x # xs) i = (if i = 0 then x else seq_at xs (i - 1))"
    "seq_at (xs @ ys) i = (if i < seq_size xs then seq_at xs i else seq_at ys (i - seq_size xs))"
    "seq_at (map f xs) i = (if 0 \<le> i \<and> i < seq_size xs then f (seq_at xs i) else undefined)"
    "seq_at (rev xs) i = seq_at xs (seq_size xs - 1 - i)"
    "seq_at (seq_take xs k) i = (if i < k then seq_at xs i else undefined)"
    "seq_at (seq_drop xs k) i = (if 0 \<le> i then seq_at xs (i + max 0 k) else undefined)"
    "seq_at [j..k] i = (if 0 \<le> i \<and> j + i \<le> k then j + i else undefined)"
    "seq_at (seq_replace xs j x) i =
      (if 0 \<le> j \<and> j < seq_size xs then if i = j then x else seq_at xs i else seq_at undefined i)"
  by (auto simp: seq_at_def seq_size_def seq_replace_def nth_append nth_Cons' rev_nth nat_diff_distrib
    nat_add_distrib add.commute max_def nth_list_update split: if_splits)

declare list.set [first_order_rewrites] set_append [first_order_rewrites] set_map [first_order_rewrites]
  set_rev [first_order_rewrites] set_upto [first_order_rewrites] set_concat [first_order_rewrites]

lemma set_of_filter [first_order_rewrites]: "set (filter P xs) = select (set xs) P"
  by (simp add: select_def)

lemma position_of:
  assumes "x \<in> set xs" shows "\<exists>i. 0 \<le> i \<and> i < seq_size xs \<and> seq_at xs i = x"
proof -
  from assms obtain i where "i < length xs" "xs ! i = x" by (auto simp: in_set_conv_nth)
  then show ?thesis by (intro exI [where x = "int i"]) (simp add: seq_size_def)
qed

lemma set_by_position: "set xs = seq_at xs ` {0..seq_size xs - 1}"
proof (intro set_eqI iffI)
  fix x assume "x \<in> set xs"
  then obtain i where "0 \<le> i" "i < seq_size xs" "seq_at xs i = x" by (blast dest: position_of)
  then show "x \<in> seq_at xs ` {0..seq_size xs - 1}" by (intro image_eqI [where x = i]) (simp_all del: seq_at_eq)
qed (auto simp: seq_size_def simp del: seq_at_eq intro!: seq_at_in_set)

text \<open>The members of a part of a list are those at some of its positions.\<close>
lemma sets_of_parts [first_order_rewrites]:
  "set (seq_take xs k) = seq_at xs ` select {0..seq_size xs - 1} (\<lambda>i. i < k)"
  "set (seq_drop xs k) = seq_at xs ` select {0..seq_size xs - 1} (\<lambda>i. k \<le> i)"
  "set (seq_replace xs k x) = seq_at (seq_replace xs k x) ` {0..seq_size (seq_replace xs k x) - 1}"
proof -
  note [simp del] = seq_take_def seq_drop_def seq_at_eq
  show "set (seq_take xs k) = seq_at xs ` select {0..seq_size xs - 1} (\<lambda>i. i < k)"
    unfolding set_by_position by (rule image_cong) (auto simp: select_def queue_sizes queue_items)
  have "select {0..seq_size xs - 1} (\<lambda>i. k \<le> i) = (\<lambda>i. i + max 0 k) ` {0..seq_size (seq_drop xs k) - 1}"
    by (auto simp: select_def queue_sizes)
  then show "set (seq_drop xs k) = seq_at xs ` select {0..seq_size xs - 1} (\<lambda>i. k \<le> i)"
    by (simp only: set_by_position image_image) (rule image_cong, simp_all add: queue_items)
qed (rule set_by_position)

text \<open>Extensionality does not look into a conditional.\<close>
lemma conditional_collections [first_order_rewrites]:
  "\<And>A B X :: 'a set. (if C then A else B) = X \<longleftrightarrow> (if C then A = X else B = X)"
  "\<And>a b x :: ('k, 'v) table. (if C then a else b) = x \<longleftrightarrow> (if C then a = x else b = x)"
  "\<And>xs ys zs :: 'a list. (if C then xs else ys) = zs \<longleftrightarrow> (if C then xs = zs else ys = zs)"
  by simp_all

lemma conditional_lists [first_order_rewrites]:
  "seq_size (if C then xs else ys) = (if C then seq_size xs else seq_size ys)"
  "filter P (if C then xs else ys) = (if C then filter P xs else filter P ys)"
  by simp_all

lemma first_order_extensionality:
  "\<And>A B. A = B \<longleftrightarrow> (\<forall>x \<in> A. x \<in> B) \<and> (\<forall>x \<in> B. x \<in> A)"
  "\<And>a b. a = b \<longleftrightarrow> keys a = keys b \<and> (\<forall>k \<in> keys a. a $ k = b $ k)"
  "\<And>xs ys. xs = ys \<longleftrightarrow> seq_size xs = seq_size ys \<and> (\<forall>i. 0 \<le> i \<and> i < seq_size xs \<longrightarrow> seq_at xs i = seq_at ys i)"
    apply blast
   apply (rule table_eq_iff)
  by (auto simp: seq_size_def intro!: nth_equalityI) (drule_tac x = "int i" in spec, simp)

section \<open>Laws\<close>

lemma queue_laws [first_order_laws]:
  "seen (seq_size xs) \<Longrightarrow> 0 \<le> seq_size xs"
  "seen (seq_size (filter P xs)) \<Longrightarrow> seq_size (filter P xs) \<le> seq_size xs"
  "seen (seq_at xs i) \<Longrightarrow> 0 \<le> i \<and> i < seq_size xs \<longrightarrow> seq_at xs i \<in> set xs"
  "\<lbrakk>seen (x \<in> set xs); only_if (x \<in> set xs); effort 1\<rbrakk>
    \<Longrightarrow> x \<in> set xs \<longrightarrow> (\<exists>i. 0 \<le> i \<and> i < seq_size xs \<and> seq_at xs i = x)"
  "\<lbrakk>seen (seq_size xs); effort 4\<rbrakk> \<Longrightarrow> seq_size xs \<le> 0 \<or> seq_at xs 0 \<in> set xs"
  "\<lbrakk>seen (seq_size (filter P xs)); effort 2\<rbrakk> \<Longrightarrow> seq_size (filter P xs) \<le> 0 \<longleftrightarrow> (\<forall>y \<in> set xs. \<not> P y)"
  using position_of [of x xs] seq_at_in_set [of i xs] seq_at_in_set [of 0 xs]
  by (auto simp: seq_size_def filter_empty_conv simp del: seq_at_eq)

lemma sorted_by_position:
  "\<lbrakk>sorted_wrt R xs; 0 \<le> i; i < j; j < seq_size xs\<rbrakk> \<Longrightarrow> R (seq_at xs i) (seq_at xs j)"
  by (simp add: seq_size_def sorted_wrt_iff_nth_less nat_less_iff)

lemma filter_keeps_order [first_order_laws]:
  "\<lbrakk>seen (seq_at (filter P xs) i); seen (seq_at (filter P xs) j); effort 2\<rbrakk>
    \<Longrightarrow> 0 \<le> i \<and> i < j \<and> j < seq_size (filter P xs) \<longrightarrow> (\<exists>a b. 0 \<le> a \<and> a < b \<and> b < seq_size xs \<and>
      seq_at xs a = seq_at (filter P xs) i \<and> seq_at xs b = seq_at (filter P xs) j)"
proof -
  let ?before = "\<lambda>x y. \<exists>a b. 0 \<le> a \<and> a < b \<and> b < seq_size xs \<and> seq_at xs a = x \<and> seq_at xs b = y"
  have "?before (xs ! a) (xs ! b)" if "a < b" "b < length xs" for a b
    using that by - (rule exI [of _ "int a"], rule exI [of _ "int b"], simp add: seq_size_def)
  then have "sorted_wrt ?before xs" unfolding sorted_wrt_iff_nth_less by blast
  then have "sorted_wrt ?before (filter P xs)" by (rule sorted_wrt_filter)
  from sorted_by_position [OF this, of i j]
  show "0 \<le> i \<and> i < j \<and> j < seq_size (filter P xs) \<longrightarrow> ?before (seq_at (filter P xs) i) (seq_at (filter P xs) j)" by blast
qed

text \<open>Where the entry at a position goes to, if it passes the filter.\<close>
definition kept_before :: "('a \<Rightarrow> bool) \<Rightarrow> 'a list \<Rightarrow> int \<Rightarrow> int" where
  "kept_before P xs i = set_size (select {0..i - 1} (\<lambda>k. P (seq_at xs k)))"

lemma kept_before_step: "0 \<le> i \<Longrightarrow> kept_before P xs (i + 1) = kept_before P xs i + (if P (seq_at xs i) then 1 else 0)"
proof -
  assume "0 \<le> i"
  then have "{0..i + 1 - 1} = insert i {0..i - 1}" by auto
  moreover have "finite (select {0..i - 1} Q)" for Q by (rule finite_subset [of _ "{0..i - 1}"]) (auto simp: select_def)
  ultimately show ?thesis by (simp only: kept_before_def counts) (simp del: seq_at_eq)
qed

lemma kept_before_start: "kept_before P xs 0 = 0"
  by (simp add: kept_before_def selections sizes)

lemma kept_between:
  assumes "0 \<le> i" "i \<le> j"
  shows "0 \<le> kept_before P xs j - kept_before P xs i \<and> kept_before P xs j - kept_before P xs i \<le> j - i \<and>
    (kept_before P xs j = kept_before P xs i \<longleftrightarrow> (\<forall>k \<in> {i..j - 1}. \<not> P (seq_at xs k))) \<and>
    (kept_before P xs j - kept_before P xs i = j - i \<longleftrightarrow> (\<forall>k \<in> {i..j - 1}. P (seq_at xs k)))"
  using assms(2)
proof (induction j rule: int_ge_induct)
  case (step j)
  then have range: "{i..j + 1 - 1} = insert j {i..j - 1}" and "0 \<le> j" using assms(1) by auto
  show ?case unfolding range listed_simps kept_before_step [OF \<open>0 \<le> j\<close>]
    using step(2) by (cases "P (seq_at xs j)") (simp_all only: if_True if_False, (auto simp del: seq_at_eq atLeastAtMost_iff))
qed simp

lemma kept_before_prefix: "n \<le> length xs \<Longrightarrow> kept_before P xs (int n) = seq_size (filter P (take n xs))"
proof (induction n)
  case (Suc n)
  then show ?case using kept_before_step [of "int n" P xs] by (simp add: take_Suc_conv_app_nth seq_size_def add.commute)
qed (simp add: kept_before_start seq_size_def)

lemma kept_entry:
  assumes "0 \<le> i" "i < seq_size xs" "P (seq_at xs i)"
  shows "kept_before P xs i < seq_size (filter P xs) \<and> seq_at (filter P xs) (kept_before P xs i) = seq_at xs i"
proof -
  from assms(1) obtain n where i: "i = int n" by (rule nonneg_int_cases)
  with assms have n: "n < length xs" "P (xs ! n)" by (simp_all add: seq_size_def)
  then have "filter P xs = filter P (take n xs) @ xs ! n # filter P (drop (Suc n) xs)"
    using id_take_nth_drop [OF n(1), THEN arg_cong [where f = "filter P"]] by simp
  with n show ?thesis by (simp add: i kept_before_prefix seq_size_def)
qed

lemma kept_from:
  assumes "0 \<le> j" "j < seq_size (filter P xs)"
  shows "\<exists>i. 0 \<le> i \<and> i < seq_size xs \<and> P (seq_at xs i) \<and> kept_before P xs i = j"
proof -
  have "0 \<le> n \<Longrightarrow> j < kept_before P xs n \<longrightarrow> (\<exists>i. 0 \<le> i \<and> i < n \<and> P (seq_at xs i) \<and> kept_before P xs i = j)" for n
  proof (induction n rule: int_ge_induct)
    case (step n)
    then show ?case by (cases "j < kept_before P xs n") (auto simp: kept_before_step simp del: seq_at_eq)
  qed (use assms(1) in \<open>simp add: kept_before_start\<close>)
  from this [of "seq_size xs"] assms(2) kept_before_prefix [of "length xs" xs P] show ?thesis
    by (simp add: seq_size_def del: seq_at_eq)
qed

lemma filter_positions [first_order_laws]:
  "\<lbrakk>seen (seq_at (filter P xs) j); effort 2\<rbrakk> \<Longrightarrow> \<forall>i. 0 \<le> i \<and> i < seq_size xs \<and> P (seq_at xs i) \<longrightarrow>
    kept_before P xs i < seq_size (filter P xs) \<and> seq_at (filter P xs) (kept_before P xs i) = seq_at xs i"
  "\<lbrakk>seen (seq_at (filter P xs) j); effort 3\<rbrakk> \<Longrightarrow> 0 \<le> j \<and> j < seq_size (filter P xs) \<longrightarrow>
    (\<exists>i. 0 \<le> i \<and> i < seq_size xs \<and> P (seq_at xs i) \<and> kept_before P xs i = j)"
  "seen (kept_before P xs i) \<Longrightarrow> 0 \<le> i \<longrightarrow> 0 \<le> kept_before P xs i \<and> kept_before P xs i \<le> i"
  "\<lbrakk>seen (kept_before P xs i); effort 1\<rbrakk> \<Longrightarrow> 0 \<le> i \<longrightarrow>
    (kept_before P xs i = 0 \<longleftrightarrow> (\<forall>k \<in> {0..i - 1}. \<not> P (seq_at xs k))) \<and>
    (kept_before P xs i = i \<longleftrightarrow> (\<forall>k \<in> {0..i - 1}. P (seq_at xs k)))"
  "\<lbrakk>seen (kept_before P xs i); seen (kept_before P xs j); only_if (kept_before P xs j \<le> kept_before P xs i)\<rbrakk>
    \<Longrightarrow> 0 \<le> i \<and> i < j \<and> P (seq_at xs i) \<longrightarrow> kept_before P xs i < kept_before P xs j"
  subgoal using kept_entry [of _ xs P] by blast
  subgoal using kept_from [of j P xs] by blast
  subgoal using kept_between [of 0 i P xs] unfolding kept_before_start diff_zero by blast
  subgoal using kept_between [of 0 i P xs] unfolding kept_before_start diff_zero by blast
  subgoal using kept_between [of "i + 1" j P xs, THEN conjunct1] kept_before_step [of i P xs] by (auto simp del: seq_at_eq)
  done

end
