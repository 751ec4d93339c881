(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Sum_Laws
  imports Stdform_Distinct_Laws
begin

text \<open>Sums of integers, over sets and over lists. A count over a list is a sum of ones.\<close>

section \<open>Over sets\<close>

lemma sum_at_one_place:
  fixes F :: "bool \<Rightarrow> 'a \<Rightarrow> int"
  shows "(\<Sum>x \<in> A. F (x = k) x) = sum (F False) A + (if finite A \<and> k \<in> A then F True k - F False k else 0)"
proof -
  have "(\<Sum>x \<in> A. F (x = k) x) = (\<Sum>x \<in> A. if x = k then F True k else F False x)"
    by (rule sum.cong) auto
  also have "\<dots> = sum (F False) A + (if finite A \<and> k \<in> A then F True k - F False k else 0)"
    by (cases "finite A") (auto simp: sum.delta_remove sum_diff1)
  finally show ?thesis .
qed

lemma sum_simps [first_order_rewrites]:
  fixes f :: "'a \<Rightarrow> int"
  shows "sum f {} = 0" "sum (\<lambda>x. c) A = set_size A * c"
    "sum f (insert x A) = (if finite A \<and> x \<notin> A then f x + sum f A else sum f A)"
    "sum f (A - {x}) = (if finite A \<and> x \<in> A then sum f A - f x else sum f A)"
  by (auto simp: insert_absorb sum_diff1 set_size_def)

lemma sum_of_ones [first_order_rewrites]:
  "(\<Sum>x \<in> A. if P x then 1 else 0) = (if finite A then set_size (select A P) else 0)"
  using sum.inter_filter [of A "\<lambda>x. 1 :: int" P] by (auto simp: set_size_def select_def)

lemma sum_of_selection [first_order_rewrites]:
  fixes f :: "'a \<Rightarrow> int"
  shows "sum f (select (insert x A) P) =
      (if finite (select A P) \<and> x \<notin> A \<and> P x then f x + sum f (select A P) else sum f (select A P))"
    "sum f (select (A - {x}) P) =
      (if finite (select A P) \<and> x \<in> A \<and> P x then sum f (select A P) - f x else sum f (select A P))"
proof -
  have "select (insert x A) P = (if P x then insert x (select A P) else select A P)"
    and "select (A - {x}) P = select A P - {x}"
    by (auto simp: select_def)
  note parts = this
  show "sum f (select (insert x A) P) =
      (if finite (select A P) \<and> x \<notin> A \<and> P x then f x + sum f (select A P) else sum f (select A P))"
    and "sum f (select (A - {x}) P) =
      (if finite (select A P) \<and> x \<in> A \<and> P x then sum f (select A P) - f x else sum f (select A P))"
    by (simp_all add: parts sum_simps(3, 4) membership(6))
qed

text \<open>Within a sum, the variable is known to be in the set.\<close>
lemma first_order_sum_cong:
  fixes f :: "'a \<Rightarrow> int"
  shows "\<lbrakk>A = B; \<And>x. x \<in> B =simp=> f x = g x\<rbrakk> \<Longrightarrow> (\<Sum>x \<in> A. f x) = (\<Sum>x \<in> B. g x)"
  by (rule sum.cong) (simp_all add: simp_implies_def)

lemma sum_laws [first_order_laws]:
  fixes f g :: "'a \<Rightarrow> int"
  shows "\<lbrakk>seen (sum f A); effort 2\<rbrakk> \<Longrightarrow> 0 \<le> sum f A \<or> (\<exists>x \<in> A. f x < 0)"
    "\<lbrakk>seen (sum f A); effort 3\<rbrakk> \<Longrightarrow> sum f A \<le> 0 \<or> (\<exists>x \<in> A. 0 < f x)"
    "\<lbrakk>seen (sum f A); effort 3\<rbrakk> \<Longrightarrow> \<not> finite A \<or> (\<forall>x \<in> A. f x \<le> sum f A) \<or> (\<exists>x \<in> A. f x < 0)"
    "\<lbrakk>seen (sum f A); seen (sum g B); only_if (sum g B < sum f A); effort 2\<rbrakk>
      \<Longrightarrow> sum f A \<le> sum g B \<or> A \<noteq> B \<or> (\<exists>x \<in> A. g x < f x)"
  using sum_nonneg [of A f] sum_nonpos [of A f] member_le_sum [of _ A f] sum_mono [of A f g]
  by (fastforce simp: not_le [symmetric])+

lemma sum_of_two [first_order_laws]:
  fixes f :: "'a \<Rightarrow> int"
  shows "\<lbrakk>seen (sum f A); effort 4\<rbrakk>
    \<Longrightarrow> \<not> finite A \<or> (\<forall>x \<in> A. \<forall>y \<in> A. x = y \<or> f x + f y \<le> sum f A) \<or> (\<exists>x \<in> A. f x < 0)"
proof -
  have "f x + f y \<le> sum f A" if "finite A" "x \<in> A" "y \<in> A" "x \<noteq> y" "\<forall>z \<in> A. 0 \<le> f z" for x y
    using sum_mono2 [of A "{x, y}" f] that by simp
  then show "\<not> finite A \<or> (\<forall>x \<in> A. \<forall>y \<in> A. x = y \<or> f x + f y \<le> sum f A) \<or> (\<exists>x \<in> A. f x < 0)"
    by (meson not_le)
qed

text \<open>If no term has grown, a sum has fallen by as much as any of its terms, however many of them differ.\<close>
lemma sum_falls [first_order_laws]:
  fixes f g :: "'a \<Rightarrow> int" and A B :: "'a set"
  defines "d \<equiv> \<lambda>x. (if x \<in> A then f x else 0) - (if x \<in> B then g x else 0)"
  shows "\<lbrakk>seen (sum f A); seen (sum g B); only_if (sum f A \<le> sum g B); effort 5\<rbrakk>
    \<Longrightarrow> finite A \<and> finite B \<and> (\<forall>x. 0 \<le> d x) \<longrightarrow> sum g B \<le> sum f A \<and> (\<forall>x \<in> A. d x \<le> sum f A - sum g B)"
proof
  assume given: "finite A \<and> finite B \<and> (\<forall>x. 0 \<le> d x)"
  have "(A \<union> B) \<inter> A = A" "(A \<union> B) \<inter> B = B" by blast+
  with given [THEN conjunct1] given [THEN conjunct2, THEN conjunct1] have total: "sum f A - sum g B = sum d (A \<union> B)"
    by (simp add: d_def sum_subtractf sum.inter_restrict [symmetric])
  have "0 \<le> sum d (A \<union> B)" "\<forall>x \<in> A. d x \<le> sum d (A \<union> B)"
    using given by (auto intro: sum_nonneg member_le_sum)
  then show "sum g B \<le> sum f A \<and> (\<forall>x \<in> A. d x \<le> sum f A - sum g B)" unfolding total [symmetric] by simp
qed

section \<open>Two sums that differ in few terms\<close>

text \<open>
  Either \<open>d\<close> is 0 everywhere, or at all but one or two places, and \<open>n\<close> is its sum; or else there
  are three places where it is not 0. The search finds the places, so it does not matter how a change is spelt.
\<close>
definition few_terms :: "int \<Rightarrow> ('a \<Rightarrow> int) \<Rightarrow> bool" where
  [first_order_rewrites]: "few_terms n d \<longleftrightarrow> n = 0 \<and> (\<forall>x. d x = 0) \<or>
    (\<exists>x. d x \<noteq> 0 \<and> (n = d x \<and> (\<forall>y. y \<noteq> x \<longrightarrow> d y = 0) \<or>
      (\<exists>y. y \<noteq> x \<and> d y \<noteq> 0 \<and> (n = d x + d y \<and> (\<forall>z. z \<noteq> x \<and> z \<noteq> y \<longrightarrow> d z = 0) \<or>
        (\<exists>z. z \<noteq> x \<and> z \<noteq> y \<and> d z \<noteq> 0)))))"

lemma few_terms_of_sum:
  assumes "finite S" and "\<And>x. x \<notin> S \<Longrightarrow> d x = 0"
  shows "few_terms (sum d S) d"
proof -
  have support: "sum d S = sum d T" if "finite T" "\<forall>x. x \<notin> T \<longrightarrow> d x = 0" for T
    by (rule sum.mono_neutral_cong) (use assms that in auto)
  have "(\<forall>x. d x = 0) \<Longrightarrow> sum d S = 0" by simp
  moreover have "(\<forall>y. y \<noteq> x \<longrightarrow> d y = 0) \<Longrightarrow> sum d S = d x" for x
    using support [of "{x}"] by simp
  moreover have "\<lbrakk>y \<noteq> x; \<forall>z. z \<noteq> x \<and> z \<noteq> y \<longrightarrow> d z = 0\<rbrakk> \<Longrightarrow> sum d S = d x + d y" for x y
    using support [of "{x, y}"] by simp
  ultimately show ?thesis unfolding few_terms_def by blast
qed

lemma difference_of_sums:
  assumes "finite A" "finite B"
  shows "few_terms (sum f A - sum g B) (\<lambda>x. (if x \<in> A then f x else 0) - (if x \<in> B then g x else 0))"
    (is "few_terms _ ?d")
proof -
  have "(A \<union> B) \<inter> A = A" "(A \<union> B) \<inter> B = B" by blast+
  with assms have total: "sum f A - sum g B = sum ?d (A \<union> B)"
    by (simp add: sum_subtractf sum.inter_restrict [symmetric])
  show ?thesis unfolding total by (rule few_terms_of_sum) (use assms in auto)
qed

lemma sum_differences [first_order_laws]:
  "\<lbrakk>seen (sum f A); seen (sum g B); unordered; effort 2\<rbrakk> \<Longrightarrow> finite A \<and> finite B \<longrightarrow>
    few_terms (sum f A - sum g B) (\<lambda>x. (if x \<in> A then f x else 0) - (if x \<in> B then g x else 0))"
  by (simp add: difference_of_sums)

section \<open>Over lists\<close>

definition seq_sum :: "('a \<Rightarrow> int) \<Rightarrow> 'a list \<Rightarrow> int" where "seq_sum f xs = sum_list (map f xs)"

lemma seq_sum_simps [first_order_rewrites]:
  "seq_sum f [] = 0"
  "seq_sum f (x # xs) = f x + seq_sum f xs"
  "seq_sum f (xs @ ys) = seq_sum f xs + seq_sum f ys"
  "seq_sum f (rev xs) = seq_sum f xs"
  "seq_sum f (map g zs) = seq_sum (\<lambda>z. f (g z)) zs"
  "seq_sum f (filter P xs) = seq_sum (\<lambda>x. if P x then f x else 0) xs"
  "seq_sum (\<lambda>x. c) xs = seq_size xs * c"
  by (simp_all add: seq_sum_def seq_size_def comp_def rev_map [symmetric] sum_list_triv sum_list_map_filter')

lemma seq_sum_of_parts [first_order_rewrites]:
  "seq_sum f (concat xss) = seq_sum (seq_sum f) xss"
  "seq_size (concat xss) = seq_sum seq_size xss"
  by (induction xss) (simp_all add: seq_sum_simps queue_sizes)

lemma seq_sum_of_slices [first_order_rewrites]:
  "seq_sum f (seq_take (xs @ ys) k) = seq_sum f (seq_take xs k) + seq_sum f (seq_take ys (k - seq_size xs))"
  "seq_sum f (seq_drop (xs @ ys) k) = seq_sum f (seq_drop xs k) + seq_sum f (seq_drop ys (k - seq_size xs))"
proof -
  have "nat (k - seq_size xs) = nat k - length xs" by (simp add: seq_size_def)
  then show "seq_sum f (seq_take (xs @ ys) k) = seq_sum f (seq_take xs k) + seq_sum f (seq_take ys (k - seq_size xs))"
    and "seq_sum f (seq_drop (xs @ ys) k) = seq_sum f (seq_drop xs k) + seq_sum f (seq_drop ys (k - seq_size xs))"
    by (simp_all add: seq_sum_simps)
qed

lemma conditional_sums [first_order_rewrites]:
  fixes f :: "'a \<Rightarrow> int"
  shows "seq_sum f (if C then xs else ys) = (if C then seq_sum f xs else seq_sum f ys)"
    "sum f (if C then A else B) = (if C then sum f A else sum f B)"
  by simp_all

lemma seq_sum_of_range [first_order_rewrites]: "seq_sum f [a..b] = sum f {a..b}"
  by (simp add: seq_sum_def sum_list_distinct_conv_sum_set)

lemma seq_sum_after_replacing [first_order_rewrites]:
  fixes xs :: "'a list"
  shows "seq_sum f (seq_replace xs i x) =
    (if 0 \<le> i \<and> i < seq_size xs then seq_sum f xs + f x - f (seq_at xs i) else seq_sum f undefined)"
proof -
  have "j < length xs \<Longrightarrow> seq_sum f (xs[j := x]) = seq_sum f xs + f x - f (xs ! j)" for j
    by (induction xs arbitrary: j) (auto simp: seq_sum_simps split: nat.split)
  from this [of "nat i"] show ?thesis by (auto simp: seq_replace_def seq_size_def nat_less_iff)
qed

lemma sum_over_positions: "(\<Sum>i \<in> {0..seq_size xs - 1}. f (seq_at xs i)) = seq_sum f xs"
proof -
  have "(\<Sum>i = 0..<length xs. f (xs ! i)) = (\<Sum>i \<in> {0..seq_size xs - 1}. f (seq_at xs i))"
    by (rule sum.reindex_bij_witness [where i = nat and j = int]) (auto simp: seq_size_def)
  then show ?thesis by (simp add: seq_sum_def sum_list_sum_nth)
qed

lemma count_as_sum: "seq_size (filter P xs) = seq_sum (\<lambda>x. if P x then 1 else 0) xs"
  by (induction xs) (simp_all add: seq_sum_simps queue_sizes)

text \<open>The term of a sum at a position, which is 0 outside the list.\<close>
abbreviation (input) term_at :: "('a \<Rightarrow> int) \<Rightarrow> 'a list \<Rightarrow> int \<Rightarrow> int" where
  "term_at f xs i \<equiv> if i \<in> {0..seq_size xs - 1} then f (seq_at xs i) else 0"

lemma difference_of_seq_sums:
  "few_terms (seq_sum f xs - seq_sum g ys) (\<lambda>i. term_at f xs i - term_at g ys i)"
  unfolding sum_over_positions [symmetric] by (rule difference_of_sums) simp_all

lemma seq_sum_differences [first_order_laws]:
  fixes xs ys :: "'a list"
  shows "\<lbrakk>seen (seq_sum f xs); seen (seq_sum g ys); unordered; effort 2\<rbrakk>
      \<Longrightarrow> few_terms (seq_sum f xs - seq_sum g ys) (\<lambda>i. term_at f xs i - term_at g ys i)"
    "\<lbrakk>seen (seq_size (filter P xs)); effort 1\<rbrakk> \<Longrightarrow> seq_size (filter P xs) = seq_sum (\<lambda>x. if P x then 1 else 0) xs"
    "\<lbrakk>seen (seq_size (filter P xs)); effort 3\<rbrakk>
      \<Longrightarrow> few_terms (seq_size (filter P xs)) (\<lambda>i. term_at (\<lambda>x. if P x then 1 else 0) xs i)"
    "\<lbrakk>seen (seq_size (filter P xs)); effort 3\<rbrakk>
      \<Longrightarrow> few_terms (seq_size xs - seq_size (filter P xs)) (\<lambda>i. term_at (\<lambda>x. if P x then 0 else 1) xs i)"
proof -
  have alone: "few_terms (seq_sum h xs) (\<lambda>i. term_at h xs i)" for h
    using difference_of_seq_sums [of h xs "\<lambda>x. 0" xs] by (simp only: seq_sum_simps if_cancel mult_zero_right diff_zero)
  have rest: "seq_size xs - seq_size (filter P xs) = seq_sum (\<lambda>x. if P x then 0 else 1) xs"
    by (induction xs) (simp_all add: seq_sum_simps queue_sizes)
  show "few_terms (seq_sum f xs - seq_sum g ys) (\<lambda>i. term_at f xs i - term_at g ys i)"
    by (rule difference_of_seq_sums)
  show "seq_size (filter P xs) = seq_sum (\<lambda>x. if P x then 1 else 0) xs" by (rule count_as_sum)
  show "few_terms (seq_size (filter P xs)) (\<lambda>i. term_at (\<lambda>x. if P x then 1 else 0) xs i)"
    unfolding count_as_sum by (rule alone)
  show "few_terms (seq_size xs - seq_size (filter P xs)) (\<lambda>i. term_at (\<lambda>x. if P x then 0 else 1) xs i)"
    unfolding rest by (rule alone)
qed

lemma seq_sum_mono: "\<forall>x \<in> set xs. f x \<le> g x \<Longrightarrow> seq_sum f xs \<le> seq_sum g xs"
  by (simp add: seq_sum_def sum_list_mono)

lemma seq_sum_member: "\<forall>x \<in> set xs. 0 \<le> f x \<Longrightarrow> 0 \<le> seq_sum f xs \<and> (\<forall>x \<in> set xs. f x \<le> seq_sum f xs)"
  by (induction xs) (auto simp: seq_sum_simps)

lemma seq_sum_bounds [first_order_laws]:
  "\<lbrakk>seen (seq_sum f xs); effort 1\<rbrakk>
    \<Longrightarrow> 0 \<le> seq_sum f xs \<and> (\<forall>x \<in> set xs. f x \<le> seq_sum f xs) \<or> (\<exists>x \<in> set xs. f x < 0)"
  "\<lbrakk>seen (seq_sum f xs); effort 2\<rbrakk> \<Longrightarrow> seq_sum f xs \<le> 0 \<or> (\<exists>x \<in> set xs. 0 < f x)"
  "\<lbrakk>seen (seq_sum f xs); seen (seq_sum g ys); only_if (seq_sum g ys < seq_sum f xs); effort 2\<rbrakk>
    \<Longrightarrow> seq_sum f xs \<le> seq_sum g ys \<or> xs \<noteq> ys \<or> (\<exists>x \<in> set xs. g x < f x)"
  subgoal using seq_sum_member [of xs f] by (meson not_le)
  subgoal using seq_sum_mono [of xs f "\<lambda>x. 0"] by (force simp: seq_sum_simps)
  subgoal using seq_sum_mono [of xs f g] by (meson not_le)
  done

lemma seq_sum_step:
  "0 \<le> k \<and> k < seq_size xs \<Longrightarrow> seq_sum f (seq_take xs (k + 1)) = seq_sum f (seq_take xs k) + f (seq_at xs k)"
  by (simp add: seq_size_def nat_add_distrib take_Suc_conv_app_nth nat_less_iff seq_sum_simps)

lemma seq_sums_of_slices [first_order_laws]:
  "seen (seq_sum f (seq_drop xs k)) \<Longrightarrow> seq_sum f (seq_take xs k) + seq_sum f (seq_drop xs k) = seq_sum f xs"
  "seen (seq_sum f (seq_take xs k)) \<Longrightarrow> (k \<le> 0 \<longrightarrow> seq_sum f (seq_take xs k) = 0) \<and>
    (seq_size xs \<le> k \<longrightarrow> seq_sum f (seq_take xs k) = seq_sum f xs) \<and>
    (k = 1 \<and> 0 < seq_size xs \<longrightarrow> seq_sum f (seq_take xs k) = f (seq_at xs 0)) \<and>
    (0 \<le> k \<and> k + 1 = seq_size xs \<longrightarrow> seq_sum f (seq_take xs k) + f (seq_at xs k) = seq_sum f xs)"
  "\<lbrakk>seen (seq_sum f (seq_take xs j)); seen (seq_sum f (seq_take xs k))\<rbrakk> \<Longrightarrow> 0 \<le> j \<and> j < seq_size xs \<and> k = j + 1
    \<longrightarrow> seq_sum f (seq_take xs k) = seq_sum f (seq_take xs j) + f (seq_at xs j)"
proof -
  have ends: "i \<le> 0 \<Longrightarrow> seq_take xs i = []" "seq_size xs \<le> i \<Longrightarrow> seq_take xs i = xs" for i
    by (simp_all add: seq_size_def)
  show "seq_sum f (seq_take xs k) + seq_sum f (seq_drop xs k) = seq_sum f xs"
    by (simp add: seq_sum_simps(3) [symmetric])
  note [simp del] = seq_take_def seq_at_eq
  show "(k \<le> 0 \<longrightarrow> seq_sum f (seq_take xs k) = 0) \<and>
    (seq_size xs \<le> k \<longrightarrow> seq_sum f (seq_take xs k) = seq_sum f xs) \<and>
    (k = 1 \<and> 0 < seq_size xs \<longrightarrow> seq_sum f (seq_take xs k) = f (seq_at xs 0)) \<and>
    (0 \<le> k \<and> k + 1 = seq_size xs \<longrightarrow> seq_sum f (seq_take xs k) + f (seq_at xs k) = seq_sum f xs)"
    using seq_sum_step [of 0 xs f] seq_sum_step [of k xs f] by (auto simp: ends seq_sum_simps)
  show "0 \<le> j \<and> j < seq_size xs \<and> k = j + 1 \<longrightarrow> seq_sum f (seq_take xs k) = seq_sum f (seq_take xs j) + f (seq_at xs j)"
    by (simp add: seq_sum_step)
qed

text \<open>A sum over a map whose keys come from a list.\<close>
lemma sum_over_keys [first_order_laws]:
  "\<lbrakk>seen (sum f A); seen (unique (\<lambda>x. True) key xs); only_if (unique (\<lambda>x. True) key xs); effort 3\<rbrakk>
    \<Longrightarrow> unique (\<lambda>x. True) key xs \<and> A = key ` set xs \<longrightarrow> sum f A = seq_sum (\<lambda>x. f (key x)) xs"
  using sum_list_distinct_conv_sum_set [of "map key xs" f] by (auto simp: unique_def seq_sum_def comp_def)

text \<open>The length of \<open>Object.values(lists).flat()\<close>, which is a sum over the members of how often each occurs.\<close>
lemma size_of_flattened [first_order_forms]:
  "(\<Sum>x \<in> (\<Union>k \<in> K. set (part k)). \<Sum>k \<in> K. 1 * seq_sum (\<lambda>y. if y = x then 1 else 0) (part k :: 'a list)) =
    (\<Sum>k \<in> K. seq_size (part k))"
proof (cases "finite K")
  case True
  have "(\<Sum>x \<in> A. seq_sum (\<lambda>y. if y = x then 1 else 0) ys) = seq_size ys" if "finite A" "set ys \<subseteq> A" for A and ys :: "'a list"
    using that by (induction ys) (simp_all add: seq_sum_simps queue_sizes sum.distrib)
  note each = this
  show ?thesis by (subst sum.swap, rule sum.cong [OF refl], simp only: mult_1, rule each) (use True in auto)
qed simp

lemma distinct_when_flattened:
  "finite K \<Longrightarrow> set_size (\<Union>k \<in> K. set (part k)) \<le> (\<Sum>k \<in> K. seq_size (part k)) \<and>
    (set_size (\<Union>k \<in> K. set (part k)) = (\<Sum>k \<in> K. seq_size (part k)) \<longleftrightarrow>
      (\<forall>k \<in> K. unique (\<lambda>x. True) (\<lambda>x. x) (part k)) \<and> (\<forall>k \<in> K. \<forall>j \<in> K. k \<noteq> j \<longrightarrow> set (part k) \<inter> set (part j) = {}))"
proof (induction K rule: finite_induct)
  case (insert k K)
  let ?A = "set (part k)" and ?B = "\<Union>k \<in> K. set (part k)"
  have "set_size (?A \<union> ?B) + set_size (?A \<inter> ?B) = set_size ?A + set_size ?B"
    using card_Un_Int [of ?A ?B] insert(1) by (simp add: set_size_def del: Int_UN_distrib)
  moreover have "0 \<le> set_size (?A \<inter> ?B)" by (rule set_size_nonnegative)
  moreover have "set_size ?A \<le> seq_size (part k)" using size_of_keys(1) [of "\<lambda>x. x"] by simp
  ultimately have "set_size (?A \<union> ?B) \<le> seq_size (part k) + (\<Sum>k \<in> K. seq_size (part k)) \<and>
    (set_size (?A \<union> ?B) = seq_size (part k) + (\<Sum>k \<in> K. seq_size (part k)) \<longleftrightarrow>
      set_size ?A = seq_size (part k) \<and> set_size (?A \<inter> ?B) = 0 \<and> set_size ?B = (\<Sum>k \<in> K. seq_size (part k)))"
    using insert(3) [THEN conjunct1] by linarith
  moreover have "set_size (?A \<inter> ?B) = 0 \<longleftrightarrow> ?A \<inter> ?B = {}" by (simp add: set_size_def)
  moreover have "(\<forall>i \<in> insert k K. \<forall>j \<in> insert k K. i \<noteq> j \<longrightarrow> set (part i) \<inter> set (part j) = {}) \<longleftrightarrow>
      ?A \<inter> ?B = {} \<and> (\<forall>i \<in> K. \<forall>j \<in> K. i \<noteq> j \<longrightarrow> set (part i) \<inter> set (part j) = {})"
  proof -
    have pairs: "(\<forall>i \<in> insert k K. \<forall>j \<in> insert k K. i \<noteq> j \<longrightarrow> R i j) \<longleftrightarrow>
        (\<forall>j \<in> K. R k j) \<and> (\<forall>i \<in> K. \<forall>j \<in> K. i \<noteq> j \<longrightarrow> R i j)" if "\<And>i j. R i j \<Longrightarrow> R j i" for R
    proof -
      have "(\<forall>i \<in> K. i \<noteq> k \<longrightarrow> R i k) \<longleftrightarrow> (\<forall>j \<in> K. R k j)" "(\<forall>j \<in> K. k \<noteq> j \<longrightarrow> R k j) \<longleftrightarrow> (\<forall>j \<in> K. R k j)"
        using that insert(2) by auto
      then show ?thesis by (simp only: ball_simps ball_conj_distrib simp_thms)
    qed
    have parts: "?A \<inter> ?B = {} \<longleftrightarrow> (\<forall>j \<in> K. ?A \<inter> set (part j) = {})" by blast
    show ?thesis unfolding parts by (rule pairs) blast
  qed
  moreover have "(\<forall>i \<in> insert k K. unique (\<lambda>x. True) (\<lambda>x. x) (part i)) \<longleftrightarrow>
      set_size ?A = seq_size (part k) \<and> (\<forall>i \<in> K. unique (\<lambda>x. True) (\<lambda>x. x) (part i))"
    using size_of_keys(2) [of "\<lambda>x. x" "part k"] by simp
  ultimately show ?case
    using insert(3) [THEN conjunct2] unfolding UN_insert sum.insert [OF insert(1, 2)] by argo
qed (simp add: set_size_def)

lemma flattened_forms [first_order_forms]:
  "set_size (\<Union>k \<in> keys m. set (part k)) = (\<Sum>k \<in> keys m. seq_size (part k)) \<longleftrightarrow>
    (if finite (keys m)
      then (\<forall>k \<in> keys m. unique (\<lambda>x. True) (\<lambda>x. x) (part k)) \<and>
        (\<forall>k \<in> keys m. \<forall>j \<in> keys m. k \<noteq> j \<longrightarrow> set (part k) \<inter> set (part j) = {})
      else set_size (\<Union>k \<in> keys m. set (part k)) \<le> 0)"
  using distinct_when_flattened [of "keys m" part] set_size_nonnegative [of "\<Union>k \<in> keys m. set (part k)"]
  by (cases "finite (keys m)") (simp_all only: if_True if_False, auto)

end
