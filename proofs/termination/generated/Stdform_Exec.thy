(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Exec
  imports Stdform
begin

section \<open>The steps of an agreement proof\<close>

definition all_of :: "'a set \<Rightarrow> ('a \<Rightarrow> bool) \<Rightarrow> bool" where
  "all_of X Q \<longleftrightarrow> (\<forall>t \<in> X. Q t)"

text \<open>A set and a formula of the same shape have the same states.\<close>
locale agree
begin

lemma yield: "t \<in> {e} \<longleftrightarrow> t = e"
  and none: "t \<in> {} \<longleftrightarrow> False"
  and fail: "t \<in> undefined \<longleftrightarrow> t \<in> undefined"
  and choice:
    "\<lbrakk>t \<in> X \<longleftrightarrow> P; t \<in> Y \<longleftrightarrow>
      Q\<rbrakk> \<Longrightarrow> t \<in> X \<union> Y \<longleftrightarrow> P \<or> Q"
  and guard:
    "t \<in> X \<longleftrightarrow> P \<Longrightarrow>
      t \<in> (if c then X else {}) \<longleftrightarrow> c \<and> P"
  and branch:
    "\<lbrakk>t \<in> X \<longleftrightarrow> P; t \<in> Y \<longleftrightarrow>
      Q\<rbrakk> \<Longrightarrow>
    t \<in> (if c then X else Y) \<longleftrightarrow> (if c then P else Q)"
  and each: "(\<And>x. t \<in> F x \<longleftrightarrow> R x) \<Longrightarrow>
    t \<in> (\<Union>x \<in> A. F x) \<longleftrightarrow> (\<exists>x \<in> A. R x)"
  and "let":
    "(\<And>x. t \<in> F x \<longleftrightarrow> R x) \<Longrightarrow>
      t \<in> Let v F \<longleftrightarrow> Let v R"
  by auto

lemma from_both:
  "\<lbrakk>all_of X Q; Q t \<Longrightarrow> t \<in> X\<rbrakk> \<Longrightarrow>
    t \<in> X \<longleftrightarrow> Q t"
  by (auto simp: all_of_def)

end

text \<open>Each state of a set follows from the premises that its shape gives.\<close>
locale sound
begin

lemma yield: "Q e \<Longrightarrow> all_of {e} Q"
  and guard: "(c \<Longrightarrow> all_of X Q) \<Longrightarrow> all_of (if c then X else {}) Q"
  and each:
    "(\<And>x. x \<in> A \<Longrightarrow> all_of (F x) Q) \<Longrightarrow>
      all_of (\<Union>x \<in> A. F x) Q"
  and "let":
    "(\<And>x. x = v \<Longrightarrow> all_of (F x) Q) \<Longrightarrow> all_of (Let v F) Q"
  and given_guard:
    "(given c \<Longrightarrow> all_of X Q) \<Longrightarrow> all_of (if c then X else {}) Q"
  and given_let:
    "(\<And>x. given (x = v) \<Longrightarrow> all_of (F x) Q) \<Longrightarrow> all_of (Let v F) Q"
  and none: "(\<And>t. given False \<Longrightarrow> Q t) \<Longrightarrow> all_of {} Q"
  and rest:
    "\<lbrakk>\<And>t. t \<in> X \<longleftrightarrow> P t; \<And>t. P t \<Longrightarrow>
      Q t\<rbrakk> \<Longrightarrow> all_of X Q"
  by (auto simp: all_of_def)

end

text \<open>Those premises put a state into the set.\<close>
locale complete
begin

lemma yield: "e \<in> {e}"
  and guard: "\<lbrakk>c; t \<in> X\<rbrakk> \<Longrightarrow> t \<in> (if c then X else {})"
  and each:
    "\<lbrakk>x \<in> A; t \<in> F x\<rbrakk> \<Longrightarrow> t \<in> (\<Union>x \<in> A. F x)"
  and "let": "\<lbrakk>x = v; t \<in> F x\<rbrakk> \<Longrightarrow> t \<in> Let v F"
  and given_guard:
    "\<lbrakk>given c; t \<in> X\<rbrakk> \<Longrightarrow> t \<in> (if c then X else {})"
  and given_let: "\<lbrakk>given (x = v); t \<in> F x\<rbrakk> \<Longrightarrow> t \<in> Let v F"
  and none: "given False \<Longrightarrow> t \<in> {}"
  and rest: "\<lbrakk>P; t \<in> X \<longleftrightarrow> P\<rbrakk> \<Longrightarrow> t \<in> X"
  by auto

end

section \<open>Evaluation\<close>

text \<open>The notation for a subset cannot be evaluated, so it is folded into this.\<close>
definition filtered :: "('a \<Rightarrow> bool) \<Rightarrow> 'a set \<Rightarrow> 'a set" where
  "filtered P A = {x \<in> A. P x}"

lemma filtered_code [code]: "filtered P (set xs) = set (filter P xs)"
  by (simp add: filtered_def)

text \<open>The fallback must not be computed unless it is needed.\<close>
declare or_else_def [code_unfold]

text \<open>
  A natural number is unary in the generated code, so a huge count is cut down first.
\<close>
lemma seq_take_code [code]: "seq_take xs k = take (nat (min k (int (length xs)))) xs"
  by (simp add: min_def)

lemma seq_drop_code [code]: "seq_drop xs k = drop (nat (min k (int (length xs)))) xs"
  by (simp add: min_def)

text \<open>The list behind a set may repeat an element.\<close>
declare [[code drop: the_elem Product_Type.product]]

lemma the_elem_code [code]:
  "the_elem (set xs) =
    (case remdups xs of [x] \<Rightarrow> x | _ \<Rightarrow>
      Code.abort (STR ''only'') (\<lambda>_. the_elem (set xs)))"
proof -
  have "remdups xs = [x] \<Longrightarrow> set xs = {x}" for x
    using set_remdups [of xs] by simp
  then show ?thesis by (auto split: list.split)
qed

lemma product_code [code]:
  "Product_Type.product (set xs) (set ys) = set (List.product (remdups xs) (remdups ys))"
  by (simp add: Product_Type.product_def)

definition table_of_list :: "('k \<times> 'v) list \<Rightarrow> ('k, 'v) table" where
  "table_of_list entries = Table (map_of entries)"

code_datatype table_of_list

declare [[code drop: keys get empty_table tabulate put without_key all_tables try_each]]

lemma keys_code [code]: "keys (table_of_list es) = set (map fst es)"
  by (simp add: table_of_list_def keys_def dom_map_of_conv_image_fst)

lemma get_code [code]: "table_of_list es $ k = the (map_of es k)"
  by (simp add: table_of_list_def get_def)

lemma empty_table_code [code]: "empty_table = table_of_list []"
  by (simp add: table_of_list_def empty_table_def)

lemma tabulate_code [code]: "tabulate (set ks) f = table_of_list (map (\<lambda>k. (k, f k)) ks)"
  by (simp add: table_of_list_def tabulate_def map_of_map_restrict restrict_map_def o_def)

lemma map_of_without: "map_of (filter (\<lambda>e. fst e \<noteq> k) es) = (map_of es)(k := None)"
  by (induction es) (auto simp: fun_eq_iff)

lemma put_code [code]:
  "put (table_of_list es) k v = table_of_list ((k, v) # filter (\<lambda>e. fst e \<noteq> k) es)"
  by (simp add: table_of_list_def put_def map_of_without)

lemma without_key_code [code]:
  "without_key (table_of_list es) k = table_of_list (filter (\<lambda>e. fst e \<noteq> k) es)"
  by (simp add: table_of_list_def without_key_def map_of_without)

instantiation table :: (type, type) equal
begin

definition equal_table :: "('a, 'b) table \<Rightarrow> ('a, 'b) table \<Rightarrow> bool" where
  "equal_table a b \<longleftrightarrow> a = b"

instance by standard (simp add: equal_table_def)

end

lemma equal_table_code [code]:
  "HOL.equal a b \<longleftrightarrow>
    keys a = keys b \<and> (\<forall>k \<in> keys a. a $ k = b $ k)"
  unfolding equal_table_def by (rule table_eq_iff)

lemma all_tables_insert:
  "all_tables (insert k K) V = (\<Union>m \<in> all_tables K V. put m k ` V)"
proof (intro equalityI subsetI)
  fix m assume m: "m \<in> all_tables (insert k K) V"
  let ?rest = "tabulate K (\<lambda>j. m $ j)"
  have "m = put ?rest k (m $ k)" using m by (intro table_eqI) auto
  moreover have "?rest \<in> all_tables K V" and "m $ k \<in> V" using m by auto
  ultimately show "m \<in> (\<Union>m \<in> all_tables K V. put m k ` V)" by blast
qed auto

lemma all_tables_code [code]:
  "all_tables (set ks) V =
    foldr (\<lambda>k M. \<Union>m \<in> M. put m k ` V) ks {empty_table}"
  by (induction ks) (simp_all add: all_tables_insert, auto intro: table_eqI)

lemma try_each_code [code]:
  "try_each K f =
    (let results = tabulate K f in
     if \<forall>k \<in> K. results $ k \<noteq> None
     then Some (tabulate K (\<lambda>k. the (results $ k))) else None)"
  by (simp add: try_each_def cong: tabulate_cong)

section \<open>Numbering values\<close>

text \<open>
  A search needs a key for each state. Given a function that numbers lists of integers, these give
  two values of one type the same number exactly if they are equal.
\<close>

type_synonym packer = "integer list \<Rightarrow> integer"

definition pack_bool :: "bool \<Rightarrow> integer" where
  "pack_bool b = (if b then 1 else 0)"

definition pack_int :: "int \<Rightarrow> integer" where
  "pack_int = integer_of_int"

declare [[code drop: pack_int]]

lemma pack_int_code [code]:
  "pack_int 0 = 0"
  "pack_int (Int.Pos n) = integer_of_num n"
  "pack_int (Int.Neg n) = - integer_of_num n"
  by (simp_all add: pack_int_def integer_eq_iff)

definition pack_list ::
  "packer \<Rightarrow> ('a \<Rightarrow> integer) \<Rightarrow> 'a list \<Rightarrow>
    integer" where
  "pack_list pack item xs = pack (map item xs)"

definition pack_string :: "packer \<Rightarrow> string \<Rightarrow> integer" where
  "pack_string pack = pack_list pack integer_of_char"

definition pack_option ::
  "packer \<Rightarrow> ('a \<Rightarrow> integer) \<Rightarrow> 'a option \<Rightarrow>
    integer" where
  "pack_option pack item x = pack (case x of None \<Rightarrow> [] | Some y \<Rightarrow> [item y])"

definition pack_pair ::
  "packer \<Rightarrow> ('a \<Rightarrow> integer) \<Rightarrow> ('b \<Rightarrow>
    integer) \<Rightarrow> 'a \<times> 'b \<Rightarrow> integer" where
  "pack_pair pack left right p = pack [left (fst p), right (snd p)]"

definition pack_set ::
  "packer \<Rightarrow> ('a \<Rightarrow> integer) \<Rightarrow> 'a set \<Rightarrow> integer" where
  "pack_set pack item A = pack (sorted_list_of_set (item ` A))"

definition pack_table ::
  "packer \<Rightarrow> ('k \<Rightarrow> integer) \<Rightarrow> ('v \<Rightarrow>
    integer) \<Rightarrow> ('k, 'v) table \<Rightarrow> integer" where
  "pack_table pack key image' m = pack_set pack (\<lambda>k. pack [key k, image' (m $ k)]) (keys m)"

end
