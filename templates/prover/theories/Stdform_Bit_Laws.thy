(* Written by stdform, the same for every model. Do not edit. *)

theory Stdform_Bit_Laws
  imports Stdform_Laws
begin

text \<open>
  What \<open>first_order\<close> knows of the bit operators. It reads an integer in two ways: as the set of the
  positions of its bits, and as a number with bounds.
\<close>

definition has_bit :: "int \<Rightarrow> int \<Rightarrow> bool" where "has_bit a i \<longleftrightarrow> 0 \<le> i \<and> bit a (nat i)"
definition signed32 :: "int \<Rightarrow> int" where "signed32 a = signed_take_bit 31 a"
definition unsigned32 :: "int \<Rightarrow> int" where "unsigned32 a = take_bit 32 a"
definition shifted_up :: "int \<Rightarrow> int \<Rightarrow> int" where "shifted_up k a = push_bit (nat k) a"
definition shifted_down :: "int \<Rightarrow> int \<Rightarrow> int" where "shifted_down k a = drop_bit (nat k) a"
definition two_to :: "int \<Rightarrow> int" where "two_to k = 2 ^ nat k"

text \<open>An equation that is to be read in both ways.\<close>
definition same_bits :: "int \<Rightarrow> int \<Rightarrow> bool" where "same_bits a b \<longleftrightarrow> a = b"

text \<open>The bits of a numeral and of its negative, moved up by \<open>p\<close> places.\<close>
definition numeral_bit :: "num \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where "numeral_bit n p i \<longleftrightarrow> has_bit (numeral n) (i - p)"
definition negative_bit :: "num \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where "negative_bit n p i \<longleftrightarrow> has_bit (- numeral n) (i - p)"

definition power_of_two :: "int \<Rightarrow> bool" where "power_of_two a \<longleftrightarrow> (\<exists>n. a = 2 ^ n)"
definition all_ones :: "int \<Rightarrow> bool" where "all_ones a \<longleftrightarrow> power_of_two (a + 1)"

lemma bit_forms [first_order_forms]:
  "signed_take_bit 31 a = signed32 a" "take_bit 32 a = unsigned32 a"
  "push_bit (nat k) a = shifted_up k a" "push_bit (numeral n) a = shifted_up (numeral n) a"
  "push_bit 1 a = shifted_up 1 a" "push_bit 0 a = a"
  "drop_bit (nat k) a = shifted_down k a" "drop_bit (numeral n) a = shifted_down (numeral n) a"
  "drop_bit 1 a = shifted_down 1 a" "drop_bit 0 a = a"
  "shifted_up k 1 = two_to k"
  by (simp_all add: signed32_def unsigned32_def shifted_up_def shifted_down_def two_to_def push_bit_eq_mult)

section \<open>Single bits\<close>

lemma has_bit_simps [first_order_rewrites]:
  "has_bit (and a b) i \<longleftrightarrow> has_bit a i \<and> has_bit b i"
  "has_bit (or a b) i \<longleftrightarrow> has_bit a i \<or> has_bit b i"
  "has_bit (xor a b) i \<longleftrightarrow> has_bit a i \<noteq> has_bit b i"
  "has_bit (not a) i \<longleftrightarrow> 0 \<le> i \<and> \<not> has_bit a i"
  "has_bit (if C then a else b) i \<longleftrightarrow> (if C then has_bit a i else has_bit b i)"
  "has_bit 0 i \<longleftrightarrow> False"
  "has_bit 1 i \<longleftrightarrow> i = 0"
  "has_bit (- 1) i \<longleftrightarrow> 0 \<le> i"
  "has_bit (unsigned32 a) i \<longleftrightarrow> i \<le> 31 \<and> has_bit a i"
  "has_bit (numeral n) i \<longleftrightarrow> numeral_bit n 0 i"
  "has_bit (- numeral n) i \<longleftrightarrow> negative_bit n 0 i"
  by (auto simp: has_bit_def unsigned32_def numeral_bit_def negative_bit_def bit_and_iff bit_or_iff
      bit_xor_iff bit_not_iff bit_1_iff bit_take_bit_iff)

lemma has_bit_complement [first_order_rewrites]: "has_bit (- 1 - a) i \<longleftrightarrow> 0 \<le> i \<and> \<not> has_bit a i"
proof -
  have "- 1 - a = not a" by (simp add: not_eq_complement)
  then show ?thesis by (simp only: has_bit_simps)
qed

lemma has_bit_moved [first_order_rewrites]:
  "has_bit (signed32 a) i \<longleftrightarrow> (if i \<le> 31 then has_bit a i else has_bit a 31)"
  "has_bit (two_to k) i \<longleftrightarrow> (if 0 \<le> k then i = k else i = 0)"
  "has_bit (shifted_up k a) i \<longleftrightarrow> (if 0 \<le> k then has_bit a (i - k) else has_bit a i)"
  "has_bit (shifted_down k a) i \<longleftrightarrow> 0 \<le> i \<and> (if 0 \<le> k then has_bit a (i + k) else has_bit a i)"
  subgoal by (cases "i = 31") (auto simp: has_bit_def signed32_def bit_signed_take_bit_iff min_def)
  subgoal by (auto simp: has_bit_def two_to_def bit_exp_iff bit_1_iff)
  subgoal by (auto simp: has_bit_def shifted_up_def bit_push_bit_iff nat_diff_distrib)
  subgoal by (auto simp: has_bit_def shifted_down_def bit_drop_bit_eq nat_add_distrib add.commute)
  done

lemma has_bit_halved: "has_bit a i \<longleftrightarrow> (if i = 0 then odd a else has_bit (a div 2) (i - 1))"
proof (cases "0 < i")
  case True
  then have "nat i = Suc (nat (i - 1))" by simp
  with True show ?thesis by (simp add: has_bit_def bit_Suc)
qed (auto simp: has_bit_def bit_0)

lemma has_bit_doubled:
  "has_bit (a + a) i \<longleftrightarrow> has_bit a (i - 1)"
  "has_bit (a + a + 1) i \<longleftrightarrow> i = 0 \<or> has_bit a (i - 1)"
  using has_bit_halved [of "a + a" i] has_bit_halved [of "a + a + 1" i] has_bit_def [of a "- 1"] by auto

lemma numeral_bit_simps [first_order_rewrites]:
  "numeral_bit num.One p i \<longleftrightarrow> i = p"
  "numeral_bit (num.Bit0 n) p i \<longleftrightarrow> numeral_bit n (p + 1) i"
  "numeral_bit (num.Bit1 n) p i \<longleftrightarrow> i = p \<or> numeral_bit n (p + 1) i"
  unfolding numeral_bit_def numeral_One numeral_Bit0 [of n] numeral_Bit1 [of n] has_bit_doubled has_bit_simps(7)
  by (simp_all add: diff_diff_eq)

lemma negative_bit_simps [first_order_rewrites]:
  "negative_bit num.One p i \<longleftrightarrow> p \<le> i"
  "negative_bit (num.Bit0 n) p i \<longleftrightarrow> negative_bit n (p + 1) i"
  "negative_bit (num.Bit1 n) p i \<longleftrightarrow> p \<le> i \<and> \<not> numeral_bit n (p + 1) i"
proof -
  have negated: "- (a + a) = - a + - a" "- (a + a + 1) = - 1 - (a + a)" for a :: int by simp_all
  show "negative_bit num.One p i \<longleftrightarrow> p \<le> i"
    "negative_bit (num.Bit0 n) p i \<longleftrightarrow> negative_bit n (p + 1) i"
    "negative_bit (num.Bit1 n) p i \<longleftrightarrow> p \<le> i \<and> \<not> numeral_bit n (p + 1) i"
    unfolding negative_bit_def numeral_bit_def numeral_One numeral_Bit0 [of n] numeral_Bit1 [of n] negated
      has_bit_complement has_bit_doubled(1) has_bit_simps(8)
    by (simp_all add: diff_diff_eq)
qed

lemma bit_equations [first_order_rewrites]:
  "signed32 a = c \<longleftrightarrow> same_bits (signed32 a) c" "c = signed32 a \<longleftrightarrow> same_bits (signed32 a) c"
  "shifted_down k a = c \<longleftrightarrow> same_bits (shifted_down k a) c" "c = shifted_down k a \<longleftrightarrow> same_bits (shifted_down k a) c"
  "and a b = c \<longleftrightarrow> same_bits (and a b) c" "c = and a b \<longleftrightarrow> same_bits (and a b) c"
  "or a b = c \<longleftrightarrow> same_bits (or a b) c" "c = or a b \<longleftrightarrow> same_bits (or a b) c"
  "xor a b = c \<longleftrightarrow> same_bits (xor a b) c" "c = xor a b \<longleftrightarrow> same_bits (xor a b) c"
  by (auto simp: same_bits_def)

text \<open>So that the rules above leave it alone, a law writes an equation as two comparisons.\<close>
abbreviation (input) equals :: "int \<Rightarrow> int \<Rightarrow> bool" where "equals a b \<equiv> a \<le> b \<and> b \<le> a"

lemma same_bits_iff: "a = b \<longleftrightarrow> (\<forall>i. has_bit a i \<longleftrightarrow> has_bit b i)"
proof
  assume same: "\<forall>i. has_bit a i \<longleftrightarrow> has_bit b i"
  have "bit a n \<longleftrightarrow> bit b n" for n using spec [OF same, of "int n"] by (simp add: has_bit_def)
  then show "a = b" by (simp add: bit_eq_iff)
qed simp

lemma has_bit_laws [first_order_laws]:
  "seen (same_bits a b) \<Longrightarrow> same_bits a b \<longleftrightarrow> equals a b"
  "seen (same_bits a b) \<Longrightarrow> same_bits a b \<longleftrightarrow> (\<forall>i. has_bit a i \<longleftrightarrow> has_bit b i)"
  "seen (has_bit a i) \<Longrightarrow> (has_bit a i \<longrightarrow> 0 \<le> i \<and> \<not> equals a 0) \<and> (equals a 1 \<longrightarrow> (has_bit a i \<longleftrightarrow> i = 0))"
  "\<lbrakk>seen (has_bit a i); seen (numeral n :: int); effort 2\<rbrakk> \<Longrightarrow> equals a (numeral n) \<longrightarrow> (has_bit a i \<longleftrightarrow> has_bit (numeral n) i)"
  subgoal by (auto simp: same_bits_def)
  subgoal unfolding same_bits_def by (rule same_bits_iff)
  subgoal by (cases "a = 0"; cases "a = 1") (auto simp: has_bit_def bit_1_iff)
  subgoal by (cases "a = numeral n") auto
  done

section \<open>Powers of two\<close>

lemma two_to_simps [first_order_rewrites]:
  "two_to 0 = 1" "two_to 1 = 2" "two_to 2 = 4" "two_to 3 = 8" "two_to 4 = 16" "two_to 5 = 32" "two_to 6 = 64"
  "two_to 7 = 128" "two_to 8 = 256" "two_to 9 = 512" "two_to 10 = 1024" "two_to 11 = 2048" "two_to 12 = 4096"
  "two_to 13 = 8192" "two_to 14 = 16384" "two_to 15 = 32768" "two_to 16 = 65536" "two_to 17 = 131072"
  "two_to 18 = 262144" "two_to 19 = 524288" "two_to 20 = 1048576" "two_to 21 = 2097152" "two_to 22 = 4194304"
  "two_to 23 = 8388608" "two_to 24 = 16777216" "two_to 25 = 33554432" "two_to 26 = 67108864"
  "two_to 27 = 134217728" "two_to 28 = 268435456" "two_to 29 = 536870912" "two_to 30 = 1073741824"
  "two_to 31 = 2147483648"
  by (simp_all add: two_to_def)

lemma power_of_two_halved: "power_of_two a \<longleftrightarrow> a = 1 \<or> even a \<and> power_of_two (a div 2)"
proof -
  have "(\<exists>n. P n) \<longleftrightarrow> P 0 \<or> (\<exists>n. P (Suc n))" for P by (metis not0_implies_Suc)
  from this [of "\<lambda>n. a = 2 ^ n"] show ?thesis unfolding power_of_two_def by (simp only:) auto
qed

lemma double_not_one: "2 * a \<noteq> (1 :: int)" by presburger

lemma power_of_two_doubled:
  "power_of_two (a + a) \<longleftrightarrow> power_of_two a" "0 < a \<Longrightarrow> \<not> power_of_two (a + a + 1)" "power_of_two 1"
  subgoal by (subst power_of_two_halved) (simp add: double_not_one)
  subgoal by (subst power_of_two_halved) simp
  subgoal by (subst power_of_two_halved) simp
  done

lemma power_of_two_simps [first_order_rewrites]:
  "power_of_two (numeral num.One)" "all_ones (numeral num.One)"
  "power_of_two (numeral (num.Bit0 n)) \<longleftrightarrow> power_of_two (numeral n)" "\<not> power_of_two (numeral (num.Bit1 n))"
  "all_ones (numeral (num.Bit1 n)) \<longleftrightarrow> all_ones (numeral n)" "\<not> all_ones (numeral (num.Bit0 n))"
proof -
  have carried: "a + a + 1 + 1 = (a + 1) + (a + 1)" for a :: int by simp
  show "power_of_two (numeral num.One)" "all_ones (numeral num.One)"
    "power_of_two (numeral (num.Bit0 n)) \<longleftrightarrow> power_of_two (numeral n)" "\<not> power_of_two (numeral (num.Bit1 n))"
    "all_ones (numeral (num.Bit1 n)) \<longleftrightarrow> all_ones (numeral n)" "\<not> all_ones (numeral (num.Bit0 n))"
    unfolding all_ones_def numeral_One numeral_Bit0 [of n] numeral_Bit1 [of n] carried power_of_two_doubled(1)
    using power_of_two_doubled(2) [OF zero_less_numeral] power_of_two_doubled(3) by blast+
qed

lemma two_to_laws [first_order_laws]:
  "seen (two_to k) \<Longrightarrow> 1 \<le> two_to k \<and> (k \<le> 0 \<longrightarrow> two_to k \<le> 1) \<and> (k \<le> 30 \<longrightarrow> two_to k \<le> 1073741824)"
  "\<lbrakk>seen (two_to j); seen (two_to k); effort 2\<rbrakk> \<Longrightarrow> 0 \<le> j \<longrightarrow>
    (j < k \<longrightarrow> 2 * two_to j \<le> two_to k) \<and> (k = j + 1 \<longrightarrow> two_to k = 2 * two_to j)"
  "seen (k mod 32) \<Longrightarrow> 0 \<le> k mod 32 \<and> k mod 32 \<le> 31 \<and> (0 \<le> k \<and> k \<le> 31 \<longrightarrow> k mod 32 = k)"
  subgoal using power_increasing [of "nat k" 30 "2 :: int"] by (auto simp: two_to_def)
  subgoal using power_increasing [of "Suc (nat j)" "nat k" "2 :: int"] by (auto simp: two_to_def nat_add_distrib)
  subgoal by auto
  done

section \<open>Bounds\<close>

abbreviation (input) fits :: "int \<Rightarrow> bool" where "fits a \<equiv> - 2147483648 \<le> a \<and> a \<le> 2147483647"

lemma fits_iff: "fits a \<longleftrightarrow> signed32 a = a"
  using signed_take_bit_int_eq_self_iff [of 31 a] by (auto simp: signed32_def)

lemma fits_closed: "\<lbrakk>fits a; fits b\<rbrakk> \<Longrightarrow> fits (and a b) \<and> fits (or a b) \<and> fits (xor a b)"
proof -
  have "signed32 (and a b) = and (signed32 a) (signed32 b)" "signed32 (or a b) = or (signed32 a) (signed32 b)"
    "signed32 (xor a b) = xor (signed32 a) (signed32 b)"
    by (simp_all add: signed32_def bit_eq_iff bit_signed_take_bit_iff bit_and_iff bit_or_iff bit_xor_iff)
  then show "\<lbrakk>fits a; fits b\<rbrakk> \<Longrightarrow> ?thesis" unfolding fits_iff by simp
qed

lemma wrapping_laws [first_order_laws]:
  "seen (signed32 a) \<Longrightarrow> fits (signed32 a) \<and> (fits a \<longrightarrow> equals (signed32 a) a)"
  "seen (unsigned32 a) \<Longrightarrow> 0 \<le> unsigned32 a \<and> unsigned32 a \<le> 4294967295 \<and> (0 \<le> a \<and> a \<le> 4294967295 \<longrightarrow> unsigned32 a = a)"
  subgoal using fits_iff [of a] signed_take_bit_int_greater_eq_minus_exp [of 31 a] signed_take_bit_int_less_exp [of 31 a]
    unfolding signed32_def by (simp del: signed_take_bit_int_greater_eq_minus_exp signed_take_bit_int_less_exp)
  subgoal by (auto simp: unsigned32_def take_bit_eq_mod)
  done

lemma shift_laws [first_order_laws]:
  "seen (shifted_up k a) \<Longrightarrow> shifted_up k a = two_to k * a"
  "seen (shifted_down k a) \<Longrightarrow> equals (shifted_down k a) (a div two_to k)"
  "seen (shifted_down k a) \<Longrightarrow> 0 \<le> a \<longrightarrow> 0 \<le> shifted_down k a \<and> shifted_down k a \<le> a"
  subgoal by (simp add: shifted_up_def two_to_def push_bit_eq_mult)
  subgoal by (simp add: shifted_down_def two_to_def drop_bit_eq_div)
  subgoal using zdiv_mono2 [of a 1 "2 ^ nat k"] by (simp add: shifted_down_def drop_bit_eq_div pos_imp_zdiv_nonneg_iff)
  done

lemma bit_bounds [first_order_laws]:
  fixes a b :: int
  shows "seen (not a) \<Longrightarrow> not a = - 1 - a"
    "seen (and a b) \<Longrightarrow> (0 \<le> a \<longrightarrow> 0 \<le> and a b \<and> and a b \<le> a) \<and> (0 \<le> b \<longrightarrow> 0 \<le> and a b \<and> and a b \<le> b) \<and>
      (fits a \<and> fits b \<longrightarrow> fits (and a b))"
    "seen (or a b) \<Longrightarrow> (0 \<le> a \<and> 0 \<le> b \<longrightarrow> a \<le> or a b \<and> b \<le> or a b \<and> or a b \<le> a + b) \<and> (fits a \<and> fits b \<longrightarrow> fits (or a b))"
    "seen (xor a b) \<Longrightarrow> (0 \<le> a \<and> 0 \<le> b \<longrightarrow> 0 \<le> xor a b) \<and> (fits a \<and> fits b \<longrightarrow> fits (xor a b))"
  subgoal by (simp add: not_eq_complement)
  subgoal using fits_closed [of a b] AND_upper1 [of a b] AND_upper2 [of b a] and_nonnegative_int_iff [of a b] by blast
  subgoal using fits_closed [of a b] or_greater_eq [of b a] or_greater_eq [of a b] or.commute [of a b]
      plus_and_or [of a b] and_nonnegative_int_iff [of a b] by linarith
  subgoal using fits_closed [of a b] xor_nonnegative_int_iff [of a b] by blast
  done

lemma below_power: "power_of_two p \<Longrightarrow> 0 \<le> a \<and> a < p \<and> 0 \<le> b \<and> b < p \<longrightarrow> or a b < p \<and> xor a b < p"
  unfolding power_of_two_def using OR_upper [of a _ b] XOR_upper [of a _ b] by blast

abbreviation (input) keeps_width :: "int \<Rightarrow> int \<Rightarrow> int \<Rightarrow> int \<Rightarrow> bool" where
  "keeps_width c a b n \<equiv> 0 \<le> a \<and> 0 \<le> b \<longrightarrow>
    (power_of_two n \<and> a < n \<and> b < n \<longrightarrow> c < n) \<and> (all_ones n \<and> a \<le> n \<and> b \<le> n \<longrightarrow> c \<le> n)"

lemma width_kept: "keeps_width (or a b) a b n" "keeps_width (xor a b) a b n"
  using below_power [of n a b] below_power [of "n + 1" a b] by (auto simp: all_ones_def)

lemma width_laws [first_order_laws]:
  fixes a b :: int
  shows "\<lbrakk>seen (or a b); seen (numeral n :: int); effort 1\<rbrakk> \<Longrightarrow> keeps_width (or a b) a b (numeral n)"
    "\<lbrakk>seen (xor a b); seen (numeral n :: int); effort 1\<rbrakk> \<Longrightarrow> keeps_width (xor a b) a b (numeral n)"
    "\<lbrakk>seen (or a b); seen (two_to k); effort 1\<rbrakk> \<Longrightarrow> 0 \<le> a \<and> a < two_to k \<and> 0 \<le> b \<and> b < two_to k \<longrightarrow> or a b < two_to k"
    "\<lbrakk>seen (xor a b); seen (two_to k); effort 1\<rbrakk> \<Longrightarrow> 0 \<le> a \<and> a < two_to k \<and> 0 \<le> b \<and> b < two_to k \<longrightarrow> xor a b < two_to k"
    "seen (xor a 1) \<Longrightarrow> 0 \<le> a \<and> a \<le> 1 \<longrightarrow> equals (xor a 1) (1 - a)"
  subgoal by (rule width_kept)
  subgoal by (rule width_kept)
  subgoal using below_power [of "two_to k" a b] unfolding power_of_two_def two_to_def by blast
  subgoal using below_power [of "two_to k" a b] unfolding power_of_two_def two_to_def by blast
  subgoal by (cases "a = 0"; cases "a = 1") auto
  done

lemma and_all_ones: "all_ones m \<Longrightarrow> and a m = a - (m + 1) * (a div (m + 1))"
proof -
  assume "all_ones m"
  then obtain n where power: "m + 1 = 2 ^ n" by (auto simp: all_ones_def power_of_two_def)
  then have "m = mask n" by (simp add: mask_eq_exp_minus_1)
  then have "and a m = a mod (m + 1)" unfolding power by (simp only: take_bit_eq_mask [symmetric] take_bit_eq_mod)
  then show ?thesis by (simp add: minus_mult_div_eq_mod)
qed

lemma mask_laws [first_order_laws]:
  fixes a :: int
  shows "\<lbrakk>seen (and a 1); effort 1\<rbrakk> \<Longrightarrow> equals (and a 1) (a - 2 * (a div 2))"
    "\<lbrakk>seen (and a (numeral n)); effort 1\<rbrakk> \<Longrightarrow> all_ones (numeral n) \<longrightarrow>
      equals (and a (numeral n)) (a - (numeral n + 1) * (a div (numeral n + 1)))"
  subgoal by (simp add: and_one_eq minus_mult_div_eq_mod)
  subgoal using and_all_ones [of "numeral n" a] by linarith
  done

hide_const (open) has_bit signed32 unsigned32 shifted_up shifted_down two_to same_bits numeral_bit negative_bit
  power_of_two all_ones equals fits keeps_width
hide_fact (open) has_bit_def signed32_def unsigned32_def shifted_up_def shifted_down_def two_to_def same_bits_def
  numeral_bit_def negative_bit_def power_of_two_def all_ones_def

end
