(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Fold_Laws
  imports Stdform_Sum_Laws
begin

text \<open>
  A loop over an array, \<open>reduce\<close> and \<open>find\<close> are all folds. These rules recognise what a fold computes: a
  sum, an extreme, a position, a map or a list.
\<close>

lemma fold_simps [first_order_rewrites]:
  "foldl F z [] = z" "foldl F z (x # xs) = foldl F (F z x) xs"
  "foldl F z (xs @ ys) = foldl F (foldl F z xs) ys"
  "foldl F z (map g zs) = foldl (\<lambda>a x. F a (g x)) z zs"
  by (simp_all add: foldl_map)

lemma fold_over_positions: "foldl (\<lambda>a i. F a (seq_at xs i)) z [0..seq_size xs - 1] = foldl F z xs"
proof -
  have "map (seq_at xs) [0..seq_size xs - 1] = xs"
    by (rule nth_equalityI) (simp_all add: seq_size_def)
  then show ?thesis using foldl_map [of F z "seq_at xs" "[0..seq_size xs - 1]"] by simp
qed

section \<open>Loops with several variables\<close>

text \<open>In a premise with \<open>\<equiv>\<close>, the simplifier finds the right side. That fails if it would need another of the bound variables.\<close>
lemma fold_projections [first_order_rewrites]:
  "(\<And>a b x. fst (F (a, b) x) \<equiv> G a x) \<Longrightarrow> fst (foldl F z xs) = foldl G (fst z) xs"
  "(\<And>a b x. snd (F (a, b) x) \<equiv> H b x) \<Longrightarrow> snd (foldl F z xs) = foldl H (snd z) xs"
  subgoal premises step by (induction xs arbitrary: z) (auto simp: step)
  subgoal premises step by (induction xs arbitrary: z) (auto simp: step)
  done

lemma conditional_pairs [first_order_rewrites]:
  "fst (if C then p else q) = (if C then fst p else fst q)" "snd (if C then p else q) = (if C then snd p else snd q)"
  by simp_all

lemma flag_by_invariant:
  "\<lbrakk>snd z; I (fst z); \<forall>a. \<forall>x \<in> set xs. I a \<longrightarrow> snd (F (a, True) x) \<and> I (fst (F (a, True) x))\<rbrakk> \<Longrightarrow> snd (foldl F z xs)"
proof (induction xs arbitrary: z)
  case (Cons x xs)
  then obtain a where "z = (a, True)" "I a" by (cases z) auto
  with Cons.prems(3) Cons.IH [of "F (a, True) x"] show ?case by simp
qed simp

text \<open>\<open>NeverThrows\<close> pairs a fold with a flag, which falls when the body would throw. A map may keep its keys.\<close>
lemma fold_flags [first_order_laws]:
  "\<lbrakk>seen (snd (foldl F z xs)); only_if (\<not> snd (foldl F z xs))\<rbrakk>
    \<Longrightarrow> snd (foldl F z xs) \<or> \<not> snd z \<or> (\<exists>a. \<exists>x \<in> set xs. \<not> snd (F (a, True) x))"
  "\<lbrakk>seen (snd (foldl G m xs)); only_if (\<not> snd (foldl G m xs))\<rbrakk>
    \<Longrightarrow> snd (foldl G m xs) \<or> \<not> snd m \<or> (\<exists>a. \<exists>x \<in> set xs. keys (fst m) \<subseteq> keys a \<and>
      \<not> (snd (G (a, True) x) \<and> keys (fst m) \<subseteq> keys (fst (G (a, True) x))))"
  subgoal using flag_by_invariant [where I = "\<lambda>a. True" and F = F and z = z and xs = xs] by blast
  subgoal using flag_by_invariant [where I = "\<lambda>a. keys (fst m) \<subseteq> keys a" and F = G and z = m and xs = xs, OF _ order_refl]
    by meson
  done

section \<open>Sums\<close>

text \<open>What one step adds to the accumulator.\<close>
definition gain :: "int \<Rightarrow> int \<Rightarrow> int" where "gain a t = t - a"

lemma gain_simps [first_order_rewrites]:
  "gain a a = 0" "gain a (t + u) = gain a t + u" "gain a (t - u) = gain a t - u" "gain a t + a = t"
  "gain a (if C then t else u) = (if C then gain a t else gain a u)"
  by (simp_all add: gain_def)

lemma fold_as_sum [first_order_rewrites]:
  assumes "\<And>a x. gain a (F a x) \<equiv> f x"
  shows "foldl F z xs = z + seq_sum f xs"
proof -
  have "F a x = a + f x" for a x using assms [of a x, THEN meta_eq_to_obj_eq] by (simp add: gain_def)
  then show ?thesis by (induction xs arbitrary: z) (simp_all add: seq_sum_simps)
qed

section \<open>Extremes\<close>

lemma fold_extreme:
  assumes "\<forall>x \<in> set xs. \<forall>a. R z a \<longrightarrow> F a x = (if R a (f x) then f x else a)" and "R z b"
    and chain: "\<And>a b c. \<lbrakk>R a b; R b c\<rbrakk> \<Longrightarrow> R a c" and total: "\<And>a b. R a b \<or> R b a"
  shows "R b (foldl F b xs) \<and> (\<forall>x \<in> set xs. R (f x) (foldl F b xs)) \<and> (foldl F b xs = b \<or> (\<exists>x \<in> set xs. foldl F b xs = f x))"
  using assms(1, 2)
proof (induction xs arbitrary: b)
  case Nil
  show ?case using total [of b b] by simp
next
  case (Cons x xs)
  then have step: "F b x = (if R b (f x) then f x else b)" by simp
  then have "R b (F b x)" "R (f x) (F b x)" "F b x = b \<or> F b x = f x"
    using total [of b b] total [of "f x" "f x"] total [of b "f x"] by auto
  note facts = this
  have "R z (F b x)" using Cons.prems(2) facts(1) by (rule chain)
  with Cons.prems(1) have "R (F b x) (foldl F (F b x) xs) \<and> (\<forall>y \<in> set xs. R (f y) (foldl F (F b x) xs)) \<and>
      (foldl F (F b x) xs = F b x \<or> (\<exists>y \<in> set xs. foldl F (F b x) xs = f y))"
    by (intro Cons.IH) simp_all
  moreover define c r where "c = F b x" and "r = foldl F c xs"
  ultimately have rest: "R c r" "\<forall>y \<in> set xs. R (f y) r" "r = c \<or> (\<exists>y \<in> set xs. r = f y)" by blast+
  have "R b r" "R (f x) r" using facts(1, 2) rest(1) unfolding c_def [symmetric] by (blast intro: chain)+
  moreover have "r = b \<or> (\<exists>y \<in> set (x # xs). r = f y)" using facts(3) rest(3) unfolding c_def [symmetric] by auto
  moreover have "foldl F b (x # xs) = r" by (simp add: c_def r_def)
  ultimately show ?case using rest(2) by (simp del: foldl.simps)
qed

lemma fold_extremes [first_order_laws]:
  fixes z :: int
  shows "\<lbrakk>seen (foldl F z xs); effort 1\<rbrakk>
      \<Longrightarrow> (\<forall>x \<in> set xs. \<forall>a. z \<le> a \<longrightarrow> F a x = (if a \<le> F z x then F z x else a)) \<longrightarrow> z \<le> foldl F z xs \<and>
        (\<forall>x \<in> set xs. F z x \<le> foldl F z xs) \<and> (foldl F z xs = z \<or> (\<exists>x \<in> set xs. foldl F z xs = F z x))"
    "\<lbrakk>seen (foldl F z xs); effort 1\<rbrakk>
      \<Longrightarrow> (\<forall>x \<in> set xs. \<forall>a. a \<le> z \<longrightarrow> F a x = (if F z x \<le> a then F z x else a)) \<longrightarrow> foldl F z xs \<le> z \<and>
        (\<forall>x \<in> set xs. foldl F z xs \<le> F z x) \<and> (foldl F z xs = z \<or> (\<exists>x \<in> set xs. foldl F z xs = F z x))"
  subgoal by (rule impI, erule fold_extreme [where R = "\<lambda>a b. a \<le> b" and f = "F z"]) linarith+
  subgoal by (rule impI, erule fold_extreme [where R = "\<lambda>a b. b \<le> a" and f = "F z"]) linarith+
  done

section \<open>Searches\<close>

text \<open>The first of some positions that passes a test, or -1.\<close>
definition first_of :: "(int \<Rightarrow> bool) \<Rightarrow> int list \<Rightarrow> int" where
  "first_of P positions = foldl (\<lambda>found i. if 0 \<le> found then found else if P i then i else -1) (-1) positions"

declare first_of_def [symmetric, first_order_forms]

lemma first_of_sorted:
  "\<lbrakk>sorted_wrt R ns; \<forall>i \<in> set ns. 0 \<le> i\<rbrakk> \<Longrightarrow> first_of P ns = -1 \<and> (\<forall>i \<in> set ns. \<not> P i) \<or>
    first_of P ns \<in> set ns \<and> P (first_of P ns) \<and> (\<forall>i \<in> set ns. P i \<longrightarrow> i = first_of P ns \<or> R (first_of P ns) i)"
proof (induction ns)
  case (Cons n ns)
  have "0 \<le> n \<Longrightarrow> foldl (\<lambda>found i. if 0 \<le> found then found else if P i then i else -1) n ns = n"
    by (induction ns) simp_all
  with Cons.prems(2) have "first_of P (n # ns) = (if P n then n else first_of P ns)"
    by (simp add: first_of_def cong: if_weak_cong)
  with Cons show ?case by auto
qed (simp add: first_of_def)

lemma search_laws [first_order_laws]:
  "seen (first_of P [0..n]) \<Longrightarrow> -1 \<le> first_of P [0..n] \<and>
    (0 \<le> first_of P [0..n] \<longrightarrow> first_of P [0..n] \<le> n \<and> P (first_of P [0..n])) \<and>
    (\<forall>i. 0 \<le> i \<and> i \<le> n \<and> P i \<longrightarrow> 0 \<le> first_of P [0..n] \<and> first_of P [0..n] \<le> i)"
  "seen (first_of P (rev [0..n])) \<Longrightarrow> -1 \<le> first_of P (rev [0..n]) \<and>
    (0 \<le> first_of P (rev [0..n]) \<longrightarrow> first_of P (rev [0..n]) \<le> n \<and> P (first_of P (rev [0..n]))) \<and>
    (\<forall>i. 0 \<le> i \<and> i \<le> n \<and> P i \<longrightarrow> i \<le> first_of P (rev [0..n]))"
  subgoal using first_of_sorted [of "\<lambda>a b. a < b" "[0..n]" P] by (fastforce simp: sorted_wrt_upto)
  subgoal using first_of_sorted [of "\<lambda>a b. b < a" "rev [0..n]" P] by (fastforce simp: sorted_wrt_rev sorted_wrt_upto)
  done

section \<open>Maps, lists, sets and truth values that a loop builds\<close>

text \<open>The last entry with a key.\<close>
definition last_with :: "('a \<Rightarrow> 'k) \<Rightarrow> 'a list \<Rightarrow> 'k \<Rightarrow> 'a" where
  "last_with key xs k = last (filter (\<lambda>x. key x = k) xs)"

lemma last_with_law [first_order_laws]:
  "seen (last_with key xs k) \<Longrightarrow> k \<in> key ` set xs \<longrightarrow> last_with key xs k \<in> set xs \<and> key (last_with key xs k) = k"
  using last_in_set [of "filter (\<lambda>x. key x = k) xs"] by (auto simp: last_with_def filter_empty_conv)

lemma fold_as_map:
  "foldl (\<lambda>m x. put m (key x) (f x)) z xs =
    tabulate (keys z \<union> key ` set xs) (\<lambda>k. if k \<in> key ` set xs then f (last_with key xs k) else z $ k)"
  by (induction xs rule: rev_induct) (auto simp: last_with_def intro!: table_eqI)

lemma fold_as_totals:
  "foldl (\<lambda>m x. put m (key x) ((if key x \<in> keys m then m $ key x else 0) + f x)) z xs =
    tabulate (keys z \<union> key ` set xs)
      (\<lambda>k. (if k \<in> keys z then z $ k else 0) + seq_sum (\<lambda>x. if key x = k then f x else 0) xs)"
proof (induction xs rule: rev_induct)
  case (snoc x xs)
  have "key x \<notin> key ` set xs \<Longrightarrow> seq_sum (\<lambda>y. if key y = key x then f y else 0) xs = 0"
    by (induction xs) (auto simp: seq_sum_simps)
  then show ?case by (simp only: snoc foldl_append foldl.simps) (rule table_eqI; auto simp: seq_sum_simps)
qed (auto simp: seq_sum_simps intro!: table_eqI)

lemma fold_as_credits:
  "foldl (\<lambda>m x. put m (key x) (m $ key x + f x)) z xs =
    tabulate (keys z \<union> key ` set xs) (\<lambda>k. z $ k + seq_sum (\<lambda>x. if key x = k then f x else 0) xs)"
proof -
  let ?result = "foldl (\<lambda>m x. put m (key x) (m $ key x + f x)) z xs"
  have "keys ?result = keys z \<union> key ` set xs \<and> (\<forall>k. ?result $ k = z $ k + seq_sum (\<lambda>x. if key x = k then f x else 0) xs)"
    by (induction xs rule: rev_induct) (auto simp: seq_sum_simps)
  then show ?thesis by (intro table_eqI) (simp_all only: keys_simps get_simps)
qed

lemma fold_as_debits:
  "foldl (\<lambda>m x. put m (key x) (m $ key x - f x)) z xs =
    tabulate (keys z \<union> key ` set xs) (\<lambda>k. z $ k - seq_sum (\<lambda>x. if key x = k then f x else 0) xs)"
proof -
  have "seq_sum (\<lambda>x. if key x = k then - f x else 0) xs = - seq_sum (\<lambda>x. if key x = k then f x else 0) xs" for k
    by (induction xs) (simp_all add: seq_sum_simps)
  then show ?thesis using fold_as_credits [of key "\<lambda>x. - f x" z xs] by simp
qed

lemma fold_as_deletions [first_order_rewrites]:
  "foldl (\<lambda>m x. without_key m (key x)) z xs = tabulate (keys z - key ` set xs) (\<lambda>k. z $ k)"
  "foldl (\<lambda>m x. if P x then without_key m (key x) else m) z xs =
    tabulate (keys z - key ` set (filter P xs)) (\<lambda>k. z $ k)"
  by (induction xs rule: rev_induct) (auto intro!: table_eqI)

text \<open>A loop that returns at the first key that it has seen before.\<close>
lemma fold_as_uniqueness:
  fixes key :: "'a \<Rightarrow> 'k" and xs :: "'a list" and found other :: 'r
  defines "result \<equiv> foldl (\<lambda>p x. if \<not> fst (snd p)
      then if key x \<in> fst p then (fst p, True, found) else (insert (key x) (fst p), False, other) else p) ({}, False, other) xs"
  shows "snd result = (if unique (\<lambda>x. True) key xs then (False, other) else (True, found))"
proof -
  have "snd result = (if unique (\<lambda>x. True) key xs then (False, other) else (True, found)) \<and>
      (unique (\<lambda>x. True) key xs \<longrightarrow> fst result = key ` set xs)"
    unfolding result_def by (induction xs rule: rev_induct) (auto simp: unique_def)
  then show ?thesis ..
qed

declare fold_as_uniqueness [first_order_forms]

lemma built_by_folds [first_order_rewrites]:
  "foldl (\<lambda>m x. if P x then put m (key x) (f x) else m) z xs = foldl (\<lambda>m x. put m (key x) (f x)) z (filter P xs)"
  "foldl (\<lambda>ys x. ys @ [f x]) ys xs = ys @ map f xs"
  "foldl (\<lambda>ys x. if P x then ys @ [f x] else ys) ys xs = ys @ map f (filter P xs)"
  "foldl (\<lambda>ys x. if P x then ys else ys @ [f x]) ys xs = ys @ map f (filter (\<lambda>x. \<not> P x) xs)"
  "foldl (\<lambda>A x. insert (f x) A) A xs = A \<union> f ` set xs"
  "foldl (\<lambda>b x. b \<and> P x) b xs \<longleftrightarrow> b \<and> (\<forall>x \<in> set xs. P x)"
  "foldl (\<lambda>b x. b \<or> P x) b xs \<longleftrightarrow> b \<or> (\<exists>x \<in> set xs. P x)"
  "foldl (\<lambda>b x. if P x then False else b) b xs \<longleftrightarrow> b \<and> (\<forall>x \<in> set xs. \<not> P x)"
  "foldl (\<lambda>b x. if P x then True else b) b xs \<longleftrightarrow> b \<or> (\<exists>x \<in> set xs. P x)"
  by (induction xs rule: rev_induct) auto

lemmas [first_order_rewrites] = fold_as_map fold_as_totals fold_as_credits fold_as_debits

lemma tidy_collections [first_order_rewrites]: "{} \<union> A = A" "[] @ xs = xs"
  by simp_all

end
