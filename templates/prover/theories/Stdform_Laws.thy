(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Laws
  imports "../../../generated/Stdform"
begin

text \<open>
  What the method \<open>first_order\<close> knows of logic and integers, and the marks with which the other theories
  state their laws. \<open>Stdform_Prover\<close> hides the constants, so that they take no name from a model.
\<close>

named_theorems model_definitions "the definitions that a cell may unfold"
named_theorems model_assumptions "the assumptions on the parameters"
named_theorems first_order_forms "equations that recognise an idiom, before its parts are rewritten"
named_theorems first_order_rewrites "equations that take an operation apart"
named_theorems first_order_laws "facts that are instantiated where their patterns are seen"

definition set_size :: "'a set \<Rightarrow> int" where "set_size A = int (card A)"
definition seq_size :: "'a list \<Rightarrow> int" where "seq_size xs = int (length xs)"
definition select :: "'a set \<Rightarrow> ('a \<Rightarrow> bool) \<Rightarrow> 'a set" where "select A P = {x \<in> A. P x}"

text \<open>The size of a set within which others are counted.\<close>
definition universe :: "'a set \<Rightarrow> int" where "universe A = int (card A)"

text \<open>Every state that a step allows has the property.\<close>
definition after :: "('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> bool" where "after R P \<longleftrightarrow> (\<forall>t. R t \<longrightarrow> P t)"

definition enabled :: "('s \<Rightarrow> bool) \<Rightarrow> bool" where "enabled R \<longleftrightarrow> (\<exists>t. R t)"

text \<open>
  Marks on a law: the terms that it is about, a test that a model must pass for the law to be of
  use, how late to try it, and that it says the same of its terms in any order.
\<close>
definition seen :: "'a \<Rightarrow> bool" where "seen x = True"
definition only_if :: "bool \<Rightarrow> bool" where "only_if P = True"
definition effort :: "int \<Rightarrow> bool" where "effort k = True"
definition unordered :: bool where "unordered = True"

section \<open>Unfolding\<close>

lemma after_simps:
  "\<And>e P. after (\<lambda>t. t = e) P \<longleftrightarrow> P e"
  "\<And>P. after (\<lambda>t. False) P \<longleftrightarrow> True"
  "\<And>A P. after (\<lambda>t. t \<in> A) P \<longleftrightarrow> (\<forall>t \<in> A. P t)"
  "\<And>C R P. after (\<lambda>t. C \<and> R t) P \<longleftrightarrow> (C \<longrightarrow> after R P)"
  "\<And>R Q P. after (\<lambda>t. R t \<or> Q t) P \<longleftrightarrow> after R P \<and> after Q P"
  "\<And>C R Q P. after (\<lambda>t. if C then R t else Q t) P \<longleftrightarrow> (if C then after R P else after Q P)"
  "\<And>A R P. after (\<lambda>t. \<exists>x \<in> A. R x t) P \<longleftrightarrow> (\<forall>x \<in> A. after (R x) P)"
  "\<And>R P. after (\<lambda>t. \<exists>x. R x t) P \<longleftrightarrow> (\<forall>x. after (R x) P)"
  by (auto simp: after_def)

lemma enabled_eq: "enabled R \<longleftrightarrow> \<not> after R (\<lambda>t. False)"
  by (simp add: enabled_def after_def)

lemma binding_simps:
  "\<And>C P. (\<forall>x. C \<longrightarrow> P x) \<longleftrightarrow> (C \<longrightarrow> (\<forall>x. P x))"
  "\<And>e P. (\<forall>x. x = e \<longrightarrow> P x) \<longleftrightarrow> P e"
  by blast+

lemmas first_order_unfolding = Let_def given_def after_simps
lemmas first_order_guards = enabled_eq after_simps binding_simps

lemma first_order_folding [first_order_forms]:
  "\<And>A. int (card A) = set_size A"
  "\<And>xs. int (length xs) = seq_size xs"
  "\<And>A P. {x \<in> A. P x} = select A P"
  by (simp_all add: set_size_def seq_size_def select_def)

section \<open>Rewriting\<close>

text \<open>The library has most of these only by their place in a list, which a release may change.\<close>
lemma logic_simps:
  "\<not> \<not> P \<longleftrightarrow> P" "(\<not> P) = (\<not> Q) \<longleftrightarrow> P = Q" "P \<noteq> Q \<longleftrightarrow> P = (\<not> Q)"
  "P \<or> \<not> P \<longleftrightarrow> True" "\<not> P \<or> P \<longleftrightarrow> True" "x = x \<longleftrightarrow> True"
  "\<not> True \<longleftrightarrow> False" "\<not> False \<longleftrightarrow> True" "(\<not> P) \<noteq> P" "P \<noteq> (\<not> P)"
  "True = P \<longleftrightarrow> P" "P = True \<longleftrightarrow> P" "False = P \<longleftrightarrow> \<not> P" "P = False \<longleftrightarrow> \<not> P"
  "(True \<longrightarrow> P) \<longleftrightarrow> P" "(False \<longrightarrow> P) \<longleftrightarrow> True" "(P \<longrightarrow> True) \<longleftrightarrow> True"
  "(P \<longrightarrow> P) \<longleftrightarrow> True" "(P \<longrightarrow> False) \<longleftrightarrow> \<not> P" "(P \<longrightarrow> \<not> P) \<longleftrightarrow> \<not> P"
  "P \<and> True \<longleftrightarrow> P" "True \<and> P \<longleftrightarrow> P" "P \<and> False \<longleftrightarrow> False" "False \<and> P \<longleftrightarrow> False"
  "P \<and> P \<longleftrightarrow> P" "P \<and> P \<and> Q \<longleftrightarrow> P \<and> Q" "P \<and> \<not> P \<longleftrightarrow> False" "\<not> P \<and> P \<longleftrightarrow> False"
  "P \<or> True \<longleftrightarrow> True" "True \<or> P \<longleftrightarrow> True" "P \<or> False \<longleftrightarrow> P" "False \<or> P \<longleftrightarrow> P"
  "P \<or> P \<longleftrightarrow> P" "P \<or> P \<or> Q \<longleftrightarrow> P \<or> Q" "(\<forall>x. P) \<longleftrightarrow> P"
  by blast+

lemma listed_simps:
  "\<And>P. (\<forall>x \<in> {}. P x) \<longleftrightarrow> True"
  "\<And>a B P. (\<forall>x \<in> insert a B. P x) \<longleftrightarrow> P a \<and> (\<forall>x \<in> B. P x)"
  "\<And>A P f. (\<forall>x \<in> f ` A. P x) \<longleftrightarrow> (\<forall>x \<in> A. P (f x))"
  "\<And>P. (\<exists>x \<in> {}. P x) \<longleftrightarrow> False"
  "\<And>a B P. (\<exists>x \<in> insert a B. P x) \<longleftrightarrow> P a \<or> (\<exists>x \<in> B. P x)"
  "\<And>A P f. (\<exists>x \<in> f ` A. P x) \<longleftrightarrow> (\<exists>x \<in> A. P (f x))"
  by blast+

lemma bounded_simps:
  "\<And>A Q P. (\<forall>x \<in> select A Q. P x) \<longleftrightarrow> (\<forall>x \<in> A. Q x \<longrightarrow> P x)"
  "\<And>A Q P. (\<exists>x \<in> select A Q. P x) \<longleftrightarrow> (\<exists>x \<in> A. Q x \<and> P x)"
  "\<And>C A B P. (\<forall>x \<in> (if C then A else B). P x) \<longleftrightarrow> (if C then \<forall>x \<in> A. P x else \<forall>x \<in> B. P x)"
  "\<And>C A B P. (\<exists>x \<in> (if C then A else B). P x) \<longleftrightarrow> (if C then \<exists>x \<in> A. P x else \<exists>x \<in> B. P x)"
  "\<And>A B P. (\<forall>x \<in> A \<times> B. P x) \<longleftrightarrow> (\<forall>a \<in> A. \<forall>b \<in> B. P (a, b))"
  "\<And>A B P. (\<exists>x \<in> A \<times> B. P x) \<longleftrightarrow> (\<exists>a \<in> A. \<exists>b \<in> B. P (a, b))"
  "\<And>A P. (\<forall>x \<in> \<Union>A. P x) \<longleftrightarrow> (\<forall>B \<in> A. \<forall>x \<in> B. P x)"
  "\<And>A P. (\<exists>x \<in> \<Union>A. P x) \<longleftrightarrow> (\<exists>B \<in> A. \<exists>x \<in> B. P x)"
  "\<And>A B. A \<subseteq> B \<longleftrightarrow> (\<forall>x \<in> A. x \<in> B)"
  "\<And>A. A = {} \<longleftrightarrow> (\<forall>x \<in> A. False)"
  "\<And>A. {} = A \<longleftrightarrow> (\<forall>x \<in> A. False)"
  by (auto simp: select_def)

lemma integer_simps:
  fixes a b :: int
  shows "a < b \<longleftrightarrow> \<not> b \<le> a" "a \<le> a \<longleftrightarrow> True" "(0 :: int) \<le> 1" "\<not> (1 :: int) \<le> 0" "(0 :: int) \<noteq> 1" "(1 :: int) \<noteq> 0"
    "a + 0 = a" "0 + a = a" "a - 0 = a"
    "min a b = (if a \<le> b then a else b)" "max a b = (if a \<le> b then b else a)"
    "\<bar>a\<bar> = (if 0 \<le> a then a else - a)"
  by auto

lemma at_most_one:
  "set_size A \<le> 1 \<longleftrightarrow> (finite A \<longrightarrow> (\<forall>x \<in> A. \<forall>y \<in> A. x = y))"
  using card_le_Suc0_iff_eq [of A] by (cases "finite A") (auto simp: set_size_def)

lemma none_at_all: "set_size A \<le> 0 \<longleftrightarrow> (finite A \<longrightarrow> (\<forall>x \<in> A. False))"
  by (auto simp: set_size_def card_eq_0_iff)

lemma set_size_nonnegative: "0 \<le> set_size A"
  by (simp add: set_size_def)

lemma small_sizes:
  "set_size A = 0 \<longleftrightarrow> set_size A \<le> 0"
  "1 \<le> set_size A \<longleftrightarrow> \<not> set_size A \<le> 0"
  "2 \<le> set_size A \<longleftrightarrow> \<not> set_size A \<le> 1"
  "set_size A = 1 \<longleftrightarrow> set_size A \<le> 1 \<and> \<not> set_size A \<le> 0"
  using set_size_nonnegative [of A] by linarith+

lemmas first_order_logic =
  logic_simps if_True if_False if_cancel listed_simps ball_Un bex_Un
  bounded_simps integer_simps at_most_one none_at_all small_sizes

section \<open>Products and division\<close>

lemma product_simps [first_order_rewrites]:
  fixes a b c :: int
  shows "(a + b) * c = a * c + b * c" "c * (a + b) = c * a + c * b"
    "(a - b) * c = a * c - b * c" "c * (a - b) = c * a - c * b"
  by (simp_all add: algebra_simps)

text \<open>These see only products of two unknowns.\<close>
lemma product_laws [first_order_laws]:
  fixes a b c d :: int
  shows "\<lbrakk>seen (a * b); effort 1\<rbrakk> \<Longrightarrow> a * b = b * a \<and> (a = 0 \<longrightarrow> a * b = 0) \<and> (a = 1 \<longrightarrow> a * b = b)"
    "\<lbrakk>seen (a * b); effort 1\<rbrakk> \<Longrightarrow> 0 < a \<longrightarrow> (0 \<le> b \<longrightarrow> b \<le> a * b) \<and> (b \<le> 0 \<longrightarrow> a * b \<le> b)"
    "\<lbrakk>seen (a * c); seen (b * d); effort 3\<rbrakk>
      \<Longrightarrow> c = d \<longrightarrow> (b = a + 1 \<longrightarrow> b * d = a * c + c) \<and> (a < b \<and> 0 \<le> c \<longrightarrow> a * c + c \<le> b * d)"
  subgoal by simp
  subgoal using mult_right_mono [of 1 a b] mult_right_mono_neg [of 1 a b] by auto
  subgoal using mult_right_mono [of "a + 1" b c] by (auto simp: algebra_simps)
  done

lemma division_laws [first_order_laws]:
  fixes a b :: int
  shows "seen (a div b) \<Longrightarrow> 0 < b \<longrightarrow> b * (a div b) \<le> a \<and> a < b * (a div b) + b"
    "seen (floor_div a b) \<Longrightarrow> b \<noteq> 0 \<longrightarrow> floor_div a b = a div b"
    "seen (trunc_div a b) \<Longrightarrow> 0 \<le> a \<and> 0 < b \<longrightarrow> trunc_div a b = a div b"
    "seen (remainder a b) \<Longrightarrow> 0 \<le> a \<and> 0 < b \<longrightarrow> 0 \<le> remainder a b \<and> remainder a b < b \<and>
      (a < b \<longrightarrow> remainder a b = a) \<and> (b \<le> a \<and> a < 2 * b \<longrightarrow> remainder a b = a - b)"
    "\<lbrakk>seen (remainder a b); effort 2\<rbrakk> \<Longrightarrow> 0 \<le> a \<and> 0 < b \<longrightarrow> b * (a div b) + remainder a b = a"
  subgoal using mult_div_mod_eq [of b a] pos_mod_bound [of b a] pos_mod_sign [of b a] by linarith
  subgoal by simp
  subgoal by simp
  subgoal using mod_pos_pos_trivial [of "a - b" b] by auto
  subgoal by simp
  done

section \<open>The steps of a refutation\<close>

lemma first_order_True: "\<not> True \<Longrightarrow> False" and first_order_False: "False \<Longrightarrow> False"
  and first_order_absurd: "\<lbrakk>\<not> A; A\<rbrakk> \<Longrightarrow> False"
  and first_order_not: "\<lbrakk>\<not> A; A\<rbrakk> \<Longrightarrow> False" "\<lbrakk>\<not> \<not> A; \<not> A\<rbrakk> \<Longrightarrow> False"
  and first_order_conj: "\<lbrakk>\<not> (A \<and> B); A; B\<rbrakk> \<Longrightarrow> False" "\<lbrakk>A \<and> B; \<not> A\<rbrakk> \<Longrightarrow> False" "\<lbrakk>A \<and> B; \<not> B\<rbrakk> \<Longrightarrow> False"
  and first_order_disj: "\<lbrakk>A \<or> B; \<not> A; \<not> B\<rbrakk> \<Longrightarrow> False" "\<lbrakk>\<not> (A \<or> B); A\<rbrakk> \<Longrightarrow> False" "\<lbrakk>\<not> (A \<or> B); B\<rbrakk> \<Longrightarrow> False"
  and first_order_imp: "\<lbrakk>A \<longrightarrow> B; A; \<not> B\<rbrakk> \<Longrightarrow> False" "\<lbrakk>\<not> (A \<longrightarrow> B); \<not> A\<rbrakk> \<Longrightarrow> False" "\<lbrakk>\<not> (A \<longrightarrow> B); B\<rbrakk> \<Longrightarrow> False"
  and first_order_iff: "\<lbrakk>A \<noteq> B; A; B\<rbrakk> \<Longrightarrow> False" "\<lbrakk>A = B; A; \<not> B\<rbrakk> \<Longrightarrow> False" "\<lbrakk>A = B; \<not> A; B\<rbrakk> \<Longrightarrow> False"
    "\<lbrakk>A \<noteq> B; \<not> A; \<not> B\<rbrakk> \<Longrightarrow> False"
  and first_order_if: "\<lbrakk>\<not> (if C then A else B); C; A\<rbrakk> \<Longrightarrow> False" "\<lbrakk>if C then A else B; C; \<not> A\<rbrakk> \<Longrightarrow> False"
    "\<lbrakk>\<not> (if C then A else B); \<not> C; B\<rbrakk> \<Longrightarrow> False" "\<lbrakk>if C then A else B; \<not> C; \<not> B\<rbrakk> \<Longrightarrow> False"
  and first_order_witness: "\<lbrakk>A \<longrightarrow> \<not> B; A; B\<rbrakk> \<Longrightarrow> False" "\<lbrakk>A \<longrightarrow> B; A; \<not> B\<rbrakk> \<Longrightarrow> False"
  and first_order_clash: "True \<equiv> False \<Longrightarrow> False"
  by (simp_all only: atomize_eq) auto

lemma first_order_sym: "\<lbrakk>a = b; b \<noteq> a\<rbrakk> \<Longrightarrow> False"
  and first_order_unequal: "\<lbrakk>a \<equiv> b; a \<noteq> b\<rbrakk> \<Longrightarrow> False"
  and first_order_choice: "\<lbrakk>(if C then a else b) \<noteq> a; C\<rbrakk> \<Longrightarrow> False" "\<lbrakk>(if C then a else b) \<noteq> b; \<not> C\<rbrakk> \<Longrightarrow> False"
  and first_order_update: "\<lbrakk>f b = c; a = b\<rbrakk> \<Longrightarrow> f a = c"
  and first_order_all: "\<lbrakk>P a \<equiv> B; All P; \<not> B\<rbrakk> \<Longrightarrow> False"
  and first_order_ex: "\<lbrakk>P a \<equiv> B; \<not> Ex P; B\<rbrakk> \<Longrightarrow> False"
  and first_order_step: "\<lbrakk>R a; \<not> P a\<rbrakk> \<Longrightarrow> \<not> after R P"
  unfolding atomize_eq after_def by auto

lemma first_order_example: "(\<And>x. Ex P \<longrightarrow> P x \<Longrightarrow> False) \<Longrightarrow> False"
  and first_order_counterexample: "(\<And>x. \<not> All P \<longrightarrow> \<not> P x \<Longrightarrow> False) \<Longrightarrow> False"
  by blast+

lemma first_order_order: "(i :: int) = j \<or> \<not> i \<le> j \<or> \<not> j \<le> i"
  by arith

end
