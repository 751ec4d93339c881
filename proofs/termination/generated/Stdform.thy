(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform
  imports Main
begin

text \<open>
  What a model's operations mean where Main has no match for them. Where the model would throw,
  the value is unspecified.
\<close>

text \<open>
  Stands round a premise on which the command \<open>inductive\<close> would fail, such as
  \<open>False\<close>.
\<close>
definition given :: "bool \<Rightarrow> bool" where
  [simp]: "given P \<longleftrightarrow> P"

section \<open>Integers\<close>

definition floor_div :: "int \<Rightarrow> int \<Rightarrow> int" where
  "floor_div a b = (if b = 0 then undefined else a div b)"

definition trunc_div :: "int \<Rightarrow> int \<Rightarrow> int" where
  "trunc_div a b = (if b = 0 then undefined else sgn a * sgn b * (\<bar>a\<bar> div \<bar>b\<bar>))"

text \<open>JavaScript's remainder, which has the sign of the dividend.\<close>
definition remainder :: "int \<Rightarrow> int \<Rightarrow> int" where
  "remainder a b = (if b = 0 then undefined else sgn a * (\<bar>a\<bar> mod \<bar>b\<bar>))"

definition int_power :: "int \<Rightarrow> int \<Rightarrow> int" where
  "int_power a b = (if b < 0 then undefined else a ^ nat b)"

lemma floor_div_eq [simp]: "b \<noteq> 0 \<Longrightarrow> floor_div a b = a div b"
  by (simp add: floor_div_def)

lemma trunc_div_eq [simp]:
  "\<lbrakk>0 \<le> a; 0 < b\<rbrakk> \<Longrightarrow> trunc_div a b = a div b"
  by (simp add: trunc_div_def sgn_if)

lemma remainder_eq [simp]:
  "\<lbrakk>0 \<le> a; 0 < b\<rbrakk> \<Longrightarrow> remainder a b = a mod b"
  by (simp add: remainder_def sgn_if)

lemma int_power_eq [simp]: "0 \<le> b \<Longrightarrow> int_power a b = a ^ nat b"
  by (simp add: int_power_def)

section \<open>Options\<close>

definition or_else :: "'a option \<Rightarrow> 'a \<Rightarrow> 'a" where
  "or_else x fallback = (case x of None \<Rightarrow> fallback | Some y \<Rightarrow> y)"

lemma or_else_simps [simp]: "or_else None z = z" "or_else (Some y) z = y"
  by (simp_all add: or_else_def)

section \<open>Sequences, counted from 0\<close>

definition seq_at :: "'a list \<Rightarrow> int \<Rightarrow> 'a" where
  "seq_at xs i = (if 0 \<le> i \<and> i < int (length xs) then xs ! nat i else undefined)"

definition seq_replace :: "'a list \<Rightarrow> int \<Rightarrow> 'a \<Rightarrow> 'a list" where
  "seq_replace xs i x =
    (if 0 \<le> i \<and> i < int (length xs) then xs[nat i := x] else undefined)"

definition seq_take :: "'a list \<Rightarrow> int \<Rightarrow> 'a list" where
  [simp]: "seq_take xs k = take (nat k) xs"

definition seq_drop :: "'a list \<Rightarrow> int \<Rightarrow> 'a list" where
  [simp]: "seq_drop xs k = drop (nat k) xs"

lemma seq_at_eq [simp]:
  "\<lbrakk>0 \<le> i; i < int (length xs)\<rbrakk> \<Longrightarrow> seq_at xs i = xs ! nat i"
  by (simp add: seq_at_def)

lemma seq_at_in_set:
  "\<lbrakk>0 \<le> i; i < int (length xs)\<rbrakk> \<Longrightarrow> seq_at xs i \<in> set xs"
  by (simp add: nat_less_iff)

lemma seq_replace_eq [simp]:
  "\<lbrakk>0 \<le> i; i < int (length xs)\<rbrakk> \<Longrightarrow>
    seq_replace xs i x = xs[nat i := x]"
  by (simp add: seq_replace_def)

section \<open>Maps\<close>

text \<open>A copy of the partial functions, so that equality can be computed.\<close>
typedef ('k, 'v) table = "UNIV :: ('k \<Rightarrow> 'v option) set"
  morphisms lookup Table ..

definition keys :: "('k, 'v) table \<Rightarrow> 'k set" where
  "keys m = dom (lookup m)"

definition get :: "('k, 'v) table \<Rightarrow> 'k \<Rightarrow> 'v" (infixl "$" 100) where
  "m $ k = the (lookup m k)"

definition empty_table :: "('k, 'v) table" where
  "empty_table = Table Map.empty"

definition tabulate ::
  "'k set \<Rightarrow> ('k \<Rightarrow> 'v) \<Rightarrow> ('k, 'v) table" where
  "tabulate K f = Table (\<lambda>k. if k \<in> K then Some (f k) else None)"

definition put ::
  "('k, 'v) table \<Rightarrow> 'k \<Rightarrow> 'v \<Rightarrow> ('k, 'v) table" where
  "put m k v = Table ((lookup m)(k := Some v))"

definition without_key :: "('k, 'v) table \<Rightarrow> 'k \<Rightarrow> ('k, 'v) table" where
  "without_key m k = Table ((lookup m)(k := None))"

definition table_values :: "('k, 'v) table \<Rightarrow> 'v set" where
  [simp]: "table_values m = (\<lambda>k. m $ k) ` keys m"

definition all_tables :: "'k set \<Rightarrow> 'v set \<Rightarrow> ('k, 'v) table set" where
  "all_tables K V = {m. keys m = K \<and> (\<forall>k \<in> K. m $ k \<in> V)}"

lemma lookup_Table [simp]: "lookup (Table f) = f"
  by (simp add: Table_inverse)

lemma keys_simps [simp]:
  "keys empty_table = {}"
  "keys (tabulate K f) = K"
  "keys (put m k v) = insert k (keys m)"
  "keys (without_key m k) = keys m - {k}"
  by (auto simp: keys_def empty_table_def tabulate_def put_def without_key_def split: if_splits)

lemma get_simps [simp]:
  "k \<in> K \<Longrightarrow> tabulate K f $ k = f k"
  "put m j v $ k = (if k = j then v else m $ k)"
  "k \<noteq> j \<Longrightarrow> without_key m j $ k = m $ k"
  by (simp_all add: get_def tabulate_def put_def without_key_def)

lemma in_all_tables [simp]:
  "m \<in> all_tables K V \<longleftrightarrow>
    keys m = K \<and> (\<forall>k \<in> K. m $ k \<in> V)"
  by (simp add: all_tables_def)

lemma lookup_eq: "lookup m k = (if k \<in> keys m then Some (m $ k) else None)"
  by (auto simp: keys_def get_def)

lemma table_eqI:
  assumes "keys a = keys b" and "\<And>k. k \<in> keys a \<Longrightarrow> a $ k = b $ k"
  shows "a = b"
proof -
  have "lookup a k = lookup b k" for k
    using assms by (simp add: lookup_eq)
  then show ?thesis by (simp add: lookup_inject [symmetric] fun_eq_iff)
qed

lemma table_eq_iff:
  "a = b \<longleftrightarrow> keys a = keys b \<and> (\<forall>k \<in> keys a. a $ k = b $ k)"
  by (auto intro: table_eqI)

lemma tabulate_cong:
  "\<lbrakk>K = L; \<And>k. k \<in> L \<Longrightarrow> f k = g k\<rbrakk> \<Longrightarrow>
    tabulate K f = tabulate L g"
  by (rule table_eqI) simp_all

section \<open>Loops in recursive functions, where None means that a call never returns\<close>

definition try_each ::
  "'k set \<Rightarrow> ('k \<Rightarrow> 'v option) \<Rightarrow> ('k, 'v) table option" where
  "try_each K f =
    (if \<forall>k \<in> K. f k \<noteq> None
      then Some (tabulate K (\<lambda>k. the (f k))) else None)"

primrec try_fold ::
  "('a \<Rightarrow> 'b \<Rightarrow> 'a option) \<Rightarrow> 'a \<Rightarrow>
    'b list \<Rightarrow> 'a option" where
  "try_fold f a [] = Some a"
| "try_fold f a (x # xs) = Option.bind (f a x) (\<lambda>b. try_fold f b xs)"

lemma try_each_mono [partial_function_mono]:
  fixes F :: "('a \<Rightarrow> 'b option) \<Rightarrow> 'k \<Rightarrow> 'v option"
  assumes "\<And>k. mono_option (\<lambda>f. F f k)"
  shows "mono_option (\<lambda>f. try_each K (\<lambda>k. F f k))"
proof (rule monotoneI)
  fix f g :: "'a \<Rightarrow> 'b option"
  assume "fun_ord option_ord f g"
  then have same: "F f k \<noteq> None \<Longrightarrow> F g k = F f k" for k
    using monotoneD [OF assms [of k], of f g] by (auto simp: flat_ord_def)
  show "option_ord (try_each K (F f)) (try_each K (F g))"
  proof (cases "\<forall>k \<in> K. F f k \<noteq> None")
    case True
    then have "k \<in> K \<Longrightarrow> F g k = F f k" for k using same by blast
    then have "try_each K (F g) = try_each K (F f)"
      by (simp add: try_each_def cong: tabulate_cong)
    then show ?thesis by (simp add: flat_ord_def)
  next
    case False
    then show ?thesis by (simp only: try_each_def flat_ord_def if_False simp_thms)
  qed
qed

lemma try_fold_mono [partial_function_mono]:
  assumes "\<And>a x. mono_option (\<lambda>f. F f a x)"
  shows "mono_option (\<lambda>f. try_fold (\<lambda>a x. F f a x) a xs)"
proof (induction xs arbitrary: a)
  case Nil
  show ?case by (simp add: monotone_def flat_ord_def)
next
  case (Cons x xs)
  show ?case unfolding try_fold.simps by (rule Partial_Function.bind_mono [OF assms Cons.IH])
qed

section \<open>Endless runs\<close>

definition stuttering_run ::
  "('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> 'r \<Rightarrow> 's \<Rightarrow>
    bool) \<Rightarrow> (nat \<Rightarrow> 's) \<Rightarrow> bool" where
  "stuttering_run init step run \<longleftrightarrow>
    init (run 0) \<and>
    (\<forall>i. run (Suc i) = run i \<or> (\<exists>r. step (run i) r (run (Suc i))))"

text \<open>As in TLA+: again and again the action cannot change the state, or it does.\<close>
definition weak_fairness ::
  "('s \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> (nat \<Rightarrow> 's) \<Rightarrow>
    bool" where
  "weak_fairness action run \<longleftrightarrow>
    (\<forall>i. \<exists>j \<ge> i.
      (\<nexists>t. action (run j) t \<and> t \<noteq> run j) \<or>
      (action (run j) (run (Suc j)) \<and> run (Suc j) \<noteq> run j))"

definition reaches ::
  "('s \<Rightarrow> bool) \<Rightarrow> (nat \<Rightarrow> 's) \<Rightarrow> bool" where
  "reaches goal run \<longleftrightarrow> (\<exists>i. goal (run i))"

definition leads_to ::
  "('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> (nat \<Rightarrow>
    's) \<Rightarrow> bool" where
  "leads_to trigger goal run \<longleftrightarrow>
    (\<forall>i. trigger (run i) \<longrightarrow> (\<exists>j \<ge> i. goal (run j)))"

lemma stuttering_run_invariant:
  assumes "stuttering_run init step run"
    and "\<And>s. init s \<Longrightarrow> I s"
    and "\<And>s r t. \<lbrakk>I s; step s r t\<rbrakk> \<Longrightarrow> I t"
  shows "I (run i)"
proof (induction i)
  case 0
  show ?case using assms(1, 2) by (simp add: stuttering_run_def)
next
  case (Suc i)
  have "run (Suc i) = run i \<or> (\<exists>r. step (run i) r (run (Suc i)))"
    using assms(1) by (simp add: stuttering_run_def)
  with Suc assms(3) show ?case by auto
qed

text \<open>
  The usual way to prove liveness. While the goal is awaited no step raises the rank, and some fair
  rule, the helper, is enabled and stays the helper until the rank falls, as it does by that rule.
\<close>
lemma leads_to_by_rank [consumes 3, case_names start enabled step]:
  fixes rank :: "'s \<Rightarrow> nat"
  assumes run: "stuttering_run init step run"
    and fair: "\<forall>r \<in> F. weak_fairness (\<lambda>s t. step s r t) run"
    and invariant: "\<And>i. I (run i)"
    and start: "\<And>s. \<lbrakk>I s; trigger s; \<not> goal s\<rbrakk>
      \<Longrightarrow> waiting s"
    and enabled: "\<And>s. \<lbrakk>I s; waiting s; \<not> goal s\<rbrakk> \<Longrightarrow>
      helper s \<in> F \<and> (\<exists>t. step s (helper s) t \<and> t \<noteq> s)"
    and step: "\<And>s r t. \<lbrakk>I s; waiting s; \<not> goal s; step s r t; t \<noteq> s;
      \<not> goal t\<rbrakk> \<Longrightarrow> waiting t \<and>
      (rank t < rank s \<or> rank t = rank s \<and> helper t = helper s \<and> r \<noteq> helper s)"
  shows "leads_to trigger goal run"
proof -
  have False if "waiting (run i)" and "\<forall>j \<ge> i. \<not> goal (run j)" for i
    using that
  proof (induction "rank (run i)" arbitrary: i rule: less_induct)
    case less
    let ?same =
      "\<lambda>s. waiting s \<and> rank s = rank (run i) \<and> helper s = helper (run i)"
    have stays: "?same (run (Suc j)) \<and> r \<noteq> helper (run i)"
      if "i \<le> j" "?same (run j)" "step (run j) r (run (Suc j))" "run (Suc j) \<noteq> run j"
      for j r
    proof -
      have "\<not> goal (run j)" and later: "\<forall>k \<ge> Suc j. \<not> goal (run k)"
        using less.prems(2) that(1) by auto
      then show ?thesis
        using step [OF invariant _ _ that(3, 4)] less.hyps [OF _ _ later] that(2) by auto
    qed
    have same: "?same (run j)" if "i \<le> j" for j
      using that
    proof (induction rule: dec_induct)
      case base
      show ?case using less.prems(1) by simp
    next
      case (step j)
      have "run (Suc j) = run j \<or> (\<exists>r. step (run j) r (run (Suc j)))"
        using run by (simp add: stuttering_run_def)
      then show ?case
        using step.IH stays [OF step.hyps(1) step.IH] by (cases "run (Suc j) = run j") auto
    qed
    have can: "helper (run i) \<in> F \<and>
        (\<exists>t. step (run j) (helper (run i)) t \<and> t \<noteq> run j)" if "i \<le> j" for j
      using enabled [OF invariant, of j] same [OF that] less.prems(2) that by auto
    then have "weak_fairness (\<lambda>s t. step s (helper (run i)) t) run"
      using fair by blast
    with can obtain j where j: "i \<le> j"
      and taken: "step (run j) (helper (run i)) (run (Suc j))" "run (Suc j) \<noteq> run j"
      unfolding weak_fairness_def by blast
    show False using stays [OF j same [OF j] taken] by simp
  qed
  then show ?thesis using start [OF invariant] unfolding leads_to_def by blast
qed

lemma reaches_if_leads_to:
  "leads_to (\<lambda>s. s = run 0) goal run \<Longrightarrow> reaches goal run"
  by (auto simp: leads_to_def reaches_def)

end
