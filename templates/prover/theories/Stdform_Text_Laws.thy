(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Text_Laws
  imports Stdform_Prover "../../../generated/Stdform_Text"
begin

text \<open>Strings that are made at run time. Only a model that has some imports this theory.\<close>

context
begin

private abbreviation (input) "seen \<equiv> Stdform_Laws.seen"
private abbreviation (input) "only_if \<equiv> Stdform_Laws.only_if"
private abbreviation (input) "effort \<equiv> Stdform_Laws.effort"
private abbreviation (input) "unordered \<equiv> Stdform_Laws.unordered"
private abbreviation (input) "seq_size \<equiv> Stdform_Laws.seq_size"
private abbreviation (input) "units \<equiv> Stdform_Text.units"
private abbreviation (input) "join \<equiv> Stdform_Text.join"
private abbreviation (input) "decimal \<equiv> Stdform_Text.decimal"
private abbreviation (input) "digits \<equiv> Stdform_Text.digits"
private abbreviation (input) "below \<equiv> Stdform_Text.below"
private abbreviation (input) "ascending \<equiv> Stdform_Text.ascending"

section \<open>Digits\<close>

qualified definition digit :: "int \<Rightarrow> bool" where "digit u \<longleftrightarrow> 48 \<le> u \<and> u < 58"

qualified definition amount :: "int list \<Rightarrow> int" where
  "amount ds = foldl (\<lambda>n d. n * 10 + (d - 48)) 0 ds"

lemma digits_facts: "digits n \<noteq> [] \<and> (\<forall>d \<in> set (digits n). digit d) \<and> amount (digits n) = \<bar>n\<bar>"
proof (induction n rule: digits.induct)
  case (1 n)
  show ?case
  proof (cases "\<bar>n\<bar> < 10")
    case True
    then show ?thesis unfolding digits.simps [of n] by (simp add: digit_def amount_def)
  next
    case False
    have parts: "digits n = digits (\<bar>n\<bar> div 10) @ [\<bar>n\<bar> mod 10 + 48]"
      unfolding digits.simps [of n] by (rule if_not_P [OF False])
    have "amount (ds @ [d + 48]) = amount ds * 10 + d" "digit (m mod 10 + 48)" for ds d m
      by (simp_all add: amount_def digit_def)
    note last = this
    have size: "\<bar>\<bar>n\<bar> div 10\<bar> = \<bar>n\<bar> div 10" by (rule abs_of_nonneg) (simp add: pos_imp_zdiv_nonneg_iff)
    note earlier = "1.IH" [OF False, unfolded size]
    show ?thesis unfolding parts last(1) using earlier last(2) by simp
  qed
qed

lemma digits_eq: "digits n = ds \<longleftrightarrow> digits (amount ds) = ds \<and> \<bar>n\<bar> = amount ds"
proof -
  have "digits \<bar>n\<bar> = digits n" unfolding digits.simps [of n] digits.simps [of "\<bar>n\<bar>"] by simp
  then show ?thesis using digits_facts [of n] by metis
qed

section \<open>When two templates give the same string\<close>

text \<open>
  Each side becomes a list of known units, signs, numbers and unknown pieces. The lists are compared
  from the front, and what is left from the back. The flag says which way a part is read.
\<close>

qualified definition turned :: "bool \<Rightarrow> int list \<Rightarrow> int list" where
  "turned forwards us = (if forwards then us else rev us)"

qualified definition piece :: "bool \<Rightarrow> string \<Rightarrow> int list \<Rightarrow> int list" where
  "piece forwards s rest = turned forwards (units s) @ rest"

qualified definition number :: "bool \<Rightarrow> int \<Rightarrow> int list \<Rightarrow> int list" where
  "number forwards n rest = turned forwards (digits n) @ rest"

qualified definition sign :: "int \<Rightarrow> int list \<Rightarrow> int list" where
  "sign n rest = (if n < 0 then 45 # rest else rest)"

qualified definition stops :: "int list \<Rightarrow> bool" where "stops us \<longleftrightarrow> takeWhile digit us = []"
qualified definition alike :: "int list \<Rightarrow> int list \<Rightarrow> bool" where "alike us vs \<longleftrightarrow> us = vs"
qualified definition compared :: "string \<Rightarrow> string \<Rightarrow> bool" where "compared a b \<longleftrightarrow> a = b"

lemma text_pieces:
  "compared a b \<longleftrightarrow> alike (piece True a []) (piece True b [])"
  "piece True (join a b) us = piece True a (piece True b us)"
  "piece True (decimal n) us = sign n (number True n us)"
  "Stdform_Text.is_spelling (map of_char (c # cs)) \<Longrightarrow>
    piece True (c # cs) us = Stdform_Text.unescape (map of_char (c # cs)) @ us"
  "piece True [] us = us"
  "piece f a us @ vs = piece f a (us @ vs)"
  "number f n us @ vs = number f n (us @ vs)"
  "sign n us @ vs = sign n (us @ vs)"
  "rev (piece f a us) = rev us @ piece (\<not> f) a []"
  "rev (number f n us) = rev us @ number (\<not> f) n []"
  "rev (sign n us) = rev us @ sign n []"
  "stops []" "stops (u # us) \<longleftrightarrow> \<not> digit u" "stops us \<Longrightarrow> stops (sign n us)"
  by (simp_all add: compared_def alike_def piece_def number_def sign_def turned_def stops_def
    decimal_def digit_def units_inject units_of_spelling)

lemma alike_backwards: "alike us vs \<equiv> alike (rev us) (rev vs)"
  by (simp add: alike_def)

lemma alike_simps:
  "alike us us"
  "alike (u # us) (v # vs) \<longleftrightarrow> u = v \<and> alike us vs"
  "\<not> alike (u # us) []" "\<not> alike [] (u # us)"
  "alike (sign n us) vs \<longleftrightarrow> n < 0 \<and> alike (45 # us) vs \<or> 0 \<le> n \<and> alike us vs"
  "alike vs (sign n us) \<longleftrightarrow> n < 0 \<and> alike vs (45 # us) \<or> 0 \<le> n \<and> alike vs us"
  "alike (piece f a us) (piece f a vs) \<longleftrightarrow> alike us vs"
  "alike [] (piece f a us) \<longleftrightarrow> alike (piece f a us) []"
  "alike [] (number f n us) \<longleftrightarrow> alike (number f n us) []"
  "alike (v # vs) (piece f a us) \<longleftrightarrow> alike (piece f a us) (v # vs)"
  "alike (v # vs) (number f n us) \<longleftrightarrow> alike (number f n us) (v # vs)"
  by (auto simp: alike_def sign_def piece_def)

lemma turned_eq: "turned f us = vs \<longleftrightarrow> us = turned f vs" and turned_twice: "turned f (turned f us) = us"
  by (auto simp: turned_def)

lemma alike_pieces:
  "alike (piece f a []) (piece f b []) \<longleftrightarrow> a = b"
  "alike (piece f a us) [] \<longleftrightarrow> a = [] \<and> alike us []"
  "Stdform_Text.valid (turned f (v # vs)) \<Longrightarrow>
    alike (piece f a []) (v # vs) \<longleftrightarrow> a = Stdform_Text.spelling (turned f (v # vs))"
  subgoal by (simp add: alike_def piece_def turned_def units_inject)
  subgoal using units_inject [of a "[]"] by (simp add: alike_def piece_def turned_def)
  subgoal by (auto simp: alike_def piece_def turned_eq turned_twice string_of_valid [symmetric])
      (metis string_of_units)
  done

lemma parts_of_number:
  assumes "stops us"
  shows "takeWhile digit (number f n us) = turned f (digits n)" "dropWhile digit (number f n us) = us"
proof -
  have "\<And>d. d \<in> set (turned f (digits n)) \<Longrightarrow> digit d"
    using digits_facts [of n] by (simp add: turned_def split: if_splits)
  moreover have "dropWhile digit us = us"
    using assms takeWhile_dropWhile_id [of digit us] by (simp add: stops_def)
  ultimately show "takeWhile digit (number f n us) = turned f (digits n)"
    "dropWhile digit (number f n us) = us"
    using assms by (simp_all add: number_def stops_def takeWhile_append2 dropWhile_append2)
qed

lemma alike_number:
  assumes "stops us"
  shows "alike (number f n us) vs \<longleftrightarrow>
    digits n = turned f (takeWhile digit vs) \<and> alike us (dropWhile digit vs)"
proof -
  have "number f n us = vs \<longleftrightarrow> turned f (digits n) = takeWhile digit vs \<and> us = dropWhile digit vs"
  proof
    assume "number f n us = vs"
    from parts_of_number [OF assms, of f n, unfolded this]
    show "turned f (digits n) = takeWhile digit vs \<and> us = dropWhile digit vs" by simp
  qed (simp add: number_def)
  then show ?thesis by (simp only: alike_def turned_eq)
qed

text \<open>The last premise of the last rule always holds, but can be shown only if the digits are known.\<close>
lemma alike_numbers:
  "\<not> alike (number f n us) []"
  "\<not> digit v \<Longrightarrow> \<not> alike (number f n us) (v # vs)"
  "\<lbrakk>stops us; stops vs\<rbrakk> \<Longrightarrow> alike (number f n us) (number f m vs) \<longleftrightarrow> \<bar>n\<bar> = \<bar>m\<bar> \<and> alike us vs"
  "\<lbrakk>digit v; stops us; stops (dropWhile digit vs)\<rbrakk> \<Longrightarrow> alike (number f n us) (v # vs) \<longleftrightarrow>
    (let ds = turned f (takeWhile digit (v # vs)) in digits (amount ds) = ds \<and> \<bar>n\<bar> = amount ds) \<and>
    alike us (dropWhile digit vs)"
  subgoal using digits_facts [of n] by (simp add: alike_def number_def turned_def)
  subgoal
  proof -
    have "turned f (digits n) \<noteq> [] \<and> (\<forall>d \<in> set (turned f (digits n)). digit d)"
      using digits_facts [of n] by (simp add: turned_def)
    then show "\<not> digit v \<Longrightarrow> ?thesis"
      by (cases "turned f (digits n)") (auto simp: alike_def number_def)
  qed
  subgoal using digits_eq [of n "digits m"] digits_eq [of m "digits m"] digits_facts [of m]
    by (simp add: alike_number parts_of_number turned_twice)
  subgoal unfolding Let_def digits_eq [symmetric] by (simp add: alike_number)
  done

lemmas text_comparison =
  text_pieces alike_simps alike_pieces alike_numbers literal_units spelling_def char_of_def digit_def
  amount_def turned_def Let_def digits.simps [of 0] digits.simps [of 1] digits.simps [of "numeral k" for k]

lemma equal_texts [first_order_laws]:
  fixes c :: char
  shows "\<lbrakk>seen (join a b); seen (join x y); only_if (join a b = join x y); unordered\<rbrakk>
      \<Longrightarrow> join a b = join x y \<longrightarrow> compared (join a b) (join x y) \<and> (a = x \<longleftrightarrow> b = y)"
    "\<lbrakk>seen (decimal n); seen (decimal m); only_if (decimal n = decimal m); unordered\<rbrakk>
      \<Longrightarrow> decimal n = decimal m \<longrightarrow> n = m"
    "\<lbrakk>seen (join a b); seen (decimal n); only_if (join a b = decimal n)\<rbrakk>
      \<Longrightarrow> join a b = decimal n \<longrightarrow> compared (join a b) (decimal n)"
    "\<lbrakk>seen (join a b); seen (c # cs); only_if (join a b = c # cs)\<rbrakk>
      \<Longrightarrow> join a b = c # cs \<longrightarrow> compared (join a b) (c # cs)"
    "\<lbrakk>seen (join a b); seen (c # cs); effort 3\<rbrakk> \<Longrightarrow> join a b = c # cs \<longleftrightarrow> compared (join a b) (c # cs)"
    "\<lbrakk>seen (join a b); seen ([] :: string); effort 1\<rbrakk> \<Longrightarrow> join a b = [] \<longleftrightarrow> a = [] \<and> b = []"
    "\<lbrakk>seen (decimal n); seen (c # cs); effort 1\<rbrakk> \<Longrightarrow> decimal n = c # cs \<longleftrightarrow> compared (decimal n) (c # cs)"
    "\<lbrakk>seen (decimal n); seen ([] :: string)\<rbrakk> \<Longrightarrow> decimal n \<noteq> []"
  subgoal by (auto simp: compared_def units_inject [symmetric])
  subgoal using text_pieces(1) [of "decimal n" "decimal m"]
    by (auto simp: compared_def text_pieces(2-) alike_simps alike_numbers digit_def)
  subgoal by (simp add: compared_def)
  subgoal by (simp add: compared_def)
  subgoal by (simp add: compared_def)
  subgoal by (simp add: units_inject [symmetric])
  subgoal by (simp add: compared_def)
  subgoal using digits_facts [of n] by (simp add: units_inject [symmetric] decimal_def)
  done

section \<open>Code units\<close>

lemma units_literal: "units (c # cs) = piece True (c # cs) []"
  by (simp add: piece_def turned_def)

lemmas [first_order_rewrites] = units_literal units_Nil units_join units_from_units

lemma units_laws [first_order_laws]:
  "\<lbrakk>seen (units a); effort 2\<rbrakk> \<Longrightarrow> seq_size (units a) \<le> 0 \<longleftrightarrow> a = []"
  "\<lbrakk>seen (units a); seen (units b); only_if (units a = units b); unordered\<rbrakk> \<Longrightarrow> units a = units b \<longrightarrow> a = b"
  "seen (units (decimal n)) \<Longrightarrow> 0 < seq_size (units (decimal n)) \<and>
    (\<forall>u \<in> set (units (decimal n)). 48 \<le> u \<and> u < 58 \<or> u = 45 \<and> n < 0)"
  subgoal using units_inject [of a "[]"] by (simp add: seq_size_def)
  subgoal by (simp add: units_inject)
  subgoal using digits_facts [of n] by (auto simp: decimal_def seq_size_def digit_def)
  done

text \<open>The second list is a part of the first, from this position on.\<close>
qualified definition occurs :: "int list \<Rightarrow> int \<Rightarrow> int list \<Rightarrow> bool" where
  "occurs us k vs \<longleftrightarrow> (\<forall>i. 0 \<le> i \<and> i < seq_size vs \<longrightarrow> seq_at us (k + i) = seq_at vs i)"

lemma occurs_append: "occurs us k (vs @ ws) \<longleftrightarrow> occurs us k vs \<and> occurs us (k + seq_size vs) ws"
  unfolding occurs_def by first_order

lemma occurs_simps [first_order_rewrites]:
  "occurs us k []"
  "occurs us k (v # vs) \<longleftrightarrow> seq_at us k = v \<and> occurs us (k + 1) vs"
proof -
  show "occurs us k []" by (simp add: occurs_def seq_size_def)
  have "0 \<le> i \<and> i < 1 \<longleftrightarrow> i = 0" for i :: int by linarith
  then have "occurs us k [v] \<longleftrightarrow> seq_at us k = v" by (simp add: occurs_def seq_size_def)
  then show "occurs us k (v # vs) \<longleftrightarrow> seq_at us k = v \<and> occurs us (k + 1) vs"
    using occurs_append [of us k "[v]" vs] by (simp add: seq_size_def)
qed

declare occurs_append [first_order_rewrites]

lemma occurs_law [first_order_laws]:
  "\<lbrakk>seen (occurs us k vs); effort 1\<rbrakk>
    \<Longrightarrow> occurs us k vs \<longleftrightarrow> (\<forall>i. 0 \<le> i \<and> i < seq_size vs \<longrightarrow> seq_at us (k + i) = seq_at vs i)"
  by (rule occurs_def)

lemma affixes [first_order_rewrites]:
  "Stdform_Text.starts_with a b \<longleftrightarrow> seq_size (units b) \<le> seq_size (units a) \<and> occurs (units a) 0 (units b)"
  "Stdform_Text.ends_with a b \<longleftrightarrow> seq_size (units b) \<le> seq_size (units a) \<and>
    occurs (units a) (seq_size (units a) - seq_size (units b)) (units b)"
proof -
  have "seq_take us (seq_size vs) = vs \<longleftrightarrow> seq_size vs \<le> seq_size us \<and> occurs us 0 vs" for us vs
    unfolding occurs_def by first_order
  then show "Stdform_Text.starts_with a b \<longleftrightarrow>
      seq_size (units b) \<le> seq_size (units a) \<and> occurs (units a) 0 (units b)"
    by (simp add: starts_with_def seq_size_def)
  have "seq_drop us (seq_size us - seq_size vs) = vs \<longleftrightarrow>
      seq_size vs \<le> seq_size us \<and> occurs us (seq_size us - seq_size vs) vs" for us vs
    unfolding occurs_def by first_order
  moreover have "nat (int m - int n) = m - n" for m n by linarith
  ultimately show "Stdform_Text.ends_with a b \<longleftrightarrow> seq_size (units b) \<le> seq_size (units a) \<and>
      occurs (units a) (seq_size (units a) - seq_size (units b)) (units b)"
    by (simp add: ends_with_def seq_size_def)
qed

section \<open>The order\<close>

lemma below_simps [first_order_rewrites]:
  "\<not> below a a" "\<not> below a []" "below [] a \<longleftrightarrow> a \<noteq> []"
  "below (c # cs) (d # ds) \<longleftrightarrow> Stdform_Text.precedes (units (c # cs)) (units (d # ds))"
  using below_total [of a "[]"] below_irrefl [of a] by (auto simp: below_def)

declare precedes.simps [first_order_rewrites]

lemma below_laws [first_order_laws]:
  "seen (below a b) \<Longrightarrow> (if a = b then \<not> below a b else below a b \<longleftrightarrow> \<not> below b a)"
  "\<lbrakk>seen (below a b); seen (below x y); only_if (below a b \<and> below x y); effort 1\<rbrakk>
    \<Longrightarrow> b = x \<and> below a b \<and> below x y \<longrightarrow> below a y"
  subgoal using below_total [of a b] below_trans [of a b a] by auto
  subgoal using below_trans by blast
  done

lemma ascending_simps [first_order_rewrites]:
  "set (ascending A) = (if finite A then A else {})"
  "seq_size (ascending A) = Stdform_Laws.set_size A"
proof -
  show set: "set (ascending A) = (if finite A then A else {})"
    using ascending_finite [of A] by (cases "finite A") (simp, simp add: ascending_def)
  have "sorted_wrt below xs \<Longrightarrow> distinct xs" for xs by (induction xs) auto
  then show "seq_size (ascending A) = Stdform_Laws.set_size A"
    using ascending_finite [of A] distinct_card [of "ascending A"] set
    by (cases "finite A") (simp_all add: seq_size_def set_size_def)
qed

lemma ascending_laws [first_order_laws]:
  "\<lbrakk>seen (ascending A); effort 1\<rbrakk> \<Longrightarrow> \<forall>i j. 0 \<le> i \<and> i < j \<and> j < Stdform_Laws.set_size A \<longrightarrow>
    below (seq_at (ascending A) i) (seq_at (ascending A) j)"
  "\<lbrakk>seen (ascending A); effort 2\<rbrakk>
    \<Longrightarrow> finite A \<longrightarrow> (\<forall>x \<in> A. \<exists>i. 0 \<le> i \<and> i < Stdform_Laws.set_size A \<and> seq_at (ascending A) i = x)"
  subgoal
  proof -
    have "sorted_wrt below (ascending A)"
      using ascending_finite [of A] by (cases "finite A") (simp, simp add: ascending_def)
    from sorted_by_position [OF this] show ?thesis unfolding ascending_simps by blast
  qed
  subgoal using position_of [of _ "ascending A"] by (simp add: ascending_simps del: seq_at_eq)
  done

end

simproc_setup passive texts
  ("Stdform_Text_Laws.compared a b" | "Stdform_Text_Laws.piece True (c # cs) []") = \<open>
  let
    val rules = \<^context>
      |> fold Simplifier.del_simp @{thms seq_take_def seq_drop_def seq_at_eq table_values_def}
      |> fold Simplifier.add_simp @{thms text_comparison} |> Simplifier.simpset_of;
    fun solve ctxt = Simplifier.rewrite (Simplifier.put_simpset rules ctxt);
    val turn = Conv.top_sweep_conv (K (Conv.rewr_conv @{thm alike_backwards}));
    fun progress thm = if Thm.is_reflexive thm then NONE else SOME thm;
  in fn _ => fn ctxt => progress o (solve ctxt then_conv turn ctxt then_conv solve ctxt) end\<close>

setup \<open>Stdform_Normal.add_simprocs @{attributes [simproc add: texts]}\<close>

end
