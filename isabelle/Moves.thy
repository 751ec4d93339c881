section \<open>The rules, grouped by their effect\<close>

theory Moves
  imports "../generated/Consensus"
begin

text \<open>
  Each rule that receives has a twin that suspects, and the two differ only in what the collector
  hears. A \<open>move\<close> merges the twins. Every step is a move, so invariants are proved over moves.
\<close>

context Consensus
begin

text \<open>The collector \<open>c\<close> hears \<open>x\<close> from its next sender, and leaves the messages \<open>rest\<close>.\<close>

definition hears1 where
  "hears1 s c x rest \<longleftrightarrow>
    x = None \<and> Collector1_next c \<noteq> ti s \<and> rest = out1 s \<or>
    (\<exists>m \<in> out1 s. awaits1 c m \<and> x = Some (Message1_delta m) \<and> rest = out1 s - {m})"

definition hears2 where
  "hears2 s c x rest \<longleftrightarrow>
    x = None \<and> Collector2_next c \<noteq> ti s \<and> rest = out2 s \<or>
    (\<exists>m \<in> out2 s. awaits2 c m \<and> x = Some (Message2_V m) \<and> rest = out2 s - {m})"

lemma hears1_rest: "hears1 s c x rest \<Longrightarrow> rest \<subseteq> out1 s"
  and hears2_rest: "hears2 s c' x' rest' \<Longrightarrow> rest' \<subseteq> out2 s"
  by (auto simp: hears1_def hears2_def)

inductive move :: "State \<Rightarrow> State \<Rightarrow> bool" for s where
  next1: "\<lbrakk>c \<in> in1 s; hears1 s c x rest; Collector1_next c < n\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>out1 := rest,
      in1 := insert (c\<lparr>Collector1_M := record1 c x, Collector1_next := Collector1_next c + 1\<rparr>)
        (in1 s - {c})\<rparr>)"
| relay: "\<lbrakk>c \<in> in1 s; hears1 s c x rest; n \<le> Collector1_next c; Collector1_round c < n - 1\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>
      out1 := rest \<union> broadcast1 (Collector1_agent c) (Collector1_round c + 1)
        (updater (Collector1_round c) (record1 c x) (Collector1_V c)),
      in1 := insert
        (c\<lparr>Collector1_round := Collector1_round c + 1,
           Collector1_V := updatek (Collector1_round c) (record1 c x) (Collector1_V c),
           Collector1_M := record1 c x, Collector1_next := 1\<rparr>)
        (in1 s - {c})\<rparr>)"
| finish: "\<lbrakk>c \<in> in1 s; hears1 s c x rest; n \<le> Collector1_next c; Collector1_round c = n - 1\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>out1 := rest,
      out2 := out2 s \<union> broadcast2 (Collector1_agent c)
        (updatek (Collector1_round c) (record1 c x) (Collector1_V c)),
      in1 := in1 s - {c},
      in2 := insert
        \<lparr>Collector2_agent = Collector1_agent c,
         Collector2_V = updatek (Collector1_round c) (record1 c x) (Collector1_V c),
         Collector2_M1 = record1 c x, Collector2_M2 = {}, Collector2_next = 1\<rparr>
        (in2 s)\<rparr>)"
| next2: "\<lbrakk>c \<in> in2 s; hears2 s c x rest; Collector2_next c < n\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>out2 := rest,
      in2 := insert (c\<lparr>Collector2_M2 := record2 c x, Collector2_next := Collector2_next c + 1\<rparr>)
        (in2 s - {c})\<rparr>)"
| decide: "\<lbrakk>c \<in> in2 s; hears2 s c x rest; n \<le> Collector2_next c\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>out2 := rest,
      out3 := insert
        \<lparr>Decision_agent = Collector2_agent c,
         Decision_value = getfst (correct (record2 c x) (Collector2_V c))\<rparr>
        (out3 s),
      in2 := in2 s - {c}\<rparr>)"
| crash: "\<lbrakk>0 < budget s; p \<in> live s; p \<noteq> ti s\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>live := live s - {p}, budget := budget s - 1,
      out1 := {m \<in> out1 s. Message1_from m \<noteq> p}, out2 := {m \<in> out2 s. Message2_from m \<noteq> p},
      out3 := {d \<in> out3 s. Decision_agent d \<noteq> p},
      in1 := {c \<in> in1 s. Collector1_agent c \<noteq> p}, in2 := {c \<in> in2 s. Collector2_agent c \<noteq> p}\<rparr>)"
| skip: "\<lbrakk>wj s \<in> {1..n}; wj s \<notin> live s\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>wj := wj s + 1, ww := carried (wj s) (ww s)\<rparr>)"
| read: "\<lbrakk>d \<in> out3 s; Decision_agent d = wj s\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>out3 := out3 s - {d}, wj := wj s + 1, ww := carried (wj s) (Decision_value d)\<rparr>)"
| stop: "\<lbrakk>d \<in> out3 s; wb s = 1; ww s \<noteq> None; ww s \<noteq> Decision_value d\<rbrakk>
    \<Longrightarrow> move s (s\<lparr>out3 := out3 s - {d}, wb := 0\<rparr>)"
| ok: "wj s = n + 1 \<Longrightarrow> move s (s\<lparr>wj := 0\<rparr>)"

lemma receives1: "\<lbrakk>m \<in> out1 s; awaits1 c m\<rbrakk> \<Longrightarrow> hears1 s c (Some (Message1_delta m)) (out1 s - {m})"
  unfolding hears1_def by blast

lemma receives2: "\<lbrakk>m \<in> out2 s; awaits2 c m\<rbrakk> \<Longrightarrow> hears2 s c (Some (Message2_V m)) (out2 s - {m})"
  unfolding hears2_def by blast

lemma suspects1: "maySuspect s q (Collector1_next c) \<Longrightarrow> hears1 s c None (out1 s)"
  by (simp add: hears1_def maySuspect_def)

lemma suspects2: "maySuspect s q (Collector2_next c) \<Longrightarrow> hears2 s c None (out2 s)"
  by (simp add: hears2_def maySuspect_def)

theorem step_is_move:
  assumes "step s r s'"
  shows "move s s'"
  using assms
proof cases
  case (SR1 c m)
  with move.next1 [OF _ receives1, of c s m] show ?thesis by simp
next
  case (SR2 c m)
  with move.relay [OF _ receives1, of c s m] show ?thesis by (simp add: lastRound_def)
next
  case (SR3 c m)
  with move.finish [OF _ receives1, of c s m] show ?thesis by (simp add: lastRound_def)
next
  case (SR4 c)
  with move.next1 [OF _ suspects1, of c s "Collector1_agent c"] show ?thesis by simp
next
  case (SR5 c)
  with move.relay [OF _ suspects1, of c s "Collector1_agent c"] show ?thesis
    by (simp add: lastRound_def)
next
  case (SR6 c)
  with move.finish [OF _ suspects1, of c s "Collector1_agent c"] show ?thesis
    by (simp add: lastRound_def)
next
  case (SR7 p)
  with move.crash [of s p] show ?thesis by simp
next
  case (SR8 c m)
  with move.next2 [OF _ receives2, of c s m] show ?thesis by simp
next
  case (SR9 c m)
  with move.decide [OF _ receives2, of c s m] show ?thesis by simp
next
  case (SR10 c)
  with move.next2 [OF _ suspects2, of c s "Collector2_agent c"] show ?thesis by simp
next
  case (SR11 c)
  with move.decide [OF _ suspects2, of c s "Collector2_agent c"] show ?thesis by simp
next
  case W1
  with move.skip [of s] show ?thesis by simp
next
  case (W2 d)
  with move.read [of d s] show ?thesis by simp
next
  case (W3 d)
  with move.stop [of d s] show ?thesis by simp
next
  case OK
  with move.ok [of s] show ?thesis by simp
qed

lemma reachable_moves [consumes 1, case_names init move]:
  assumes "reachable s"
    and "\<And>s. init s \<Longrightarrow> P s"
    and "\<And>s s'. \<lbrakk>reachable s; move s s'; P s\<rbrakk> \<Longrightarrow> P s'"
  shows "P s"
  using assms(1) by induction (blast intro: assms(2,3) step_is_move)+

lemma in_broadcast1 [simp]:
  "m \<in> broadcast1 q k x \<longleftrightarrow>
    Message1_from m = q \<and> Message1_to m \<in> {1..n} \<and> Message1_round m = k \<and> Message1_delta m = x"
  by (cases m) (auto simp: broadcast1_def agents_def)

lemma in_broadcast2 [simp]:
  "m \<in> broadcast2 q V \<longleftrightarrow> Message2_from m = q \<and> Message2_to m \<in> {1..n} \<and> Message2_V m = V"
  by (cases m) (auto simp: broadcast2_def agents_def)

lemma init_messages:
  assumes "init s"
  shows "out1 s = (if 1 < n then \<Union>p \<in> {1..n}. broadcast1 p 1 (firstDelta p) else {})"
    and "out2 s = (if 1 < n then {} else \<Union>p \<in> {1..n}. broadcast2 p (firstKnowledge p))"
  using assms unfolding init_def Let_def agents_def [symmetric] by (elim bexE; simp)+

lemma init_collector1:
  assumes "init s" and "c \<in> in1 s"
  shows "1 < n \<and> Collector1_agent c \<in> {1..n} \<and> Collector1_round c = 1 \<and> Collector1_next c = 1 \<and>
    Collector1_V c = firstKnowledge (Collector1_agent c) \<and> Collector1_M c = {}"
  using assms unfolding init_def Let_def agents_def [symmetric] by auto

lemma init_collector2:
  assumes "init s" and "c \<in> in2 s"
  shows "\<not> 1 < n \<and> Collector2_agent c \<in> {1..n} \<and> Collector2_next c = 1 \<and>
    Collector2_V c = firstKnowledge (Collector2_agent c) \<and> Collector2_M2 c = {}"
  using assms unfolding init_def Let_def agents_def [symmetric] by auto

lemma init_others:
  assumes "init s"
  shows "live s = {1..n}" "ti s \<in> {1..n}" "budget s = budget_param"
    and "Collector1_agent ` in1 s = (if 1 < n then {1..n} else {})"
    and "out3 s = {}" "wj s = 1" "ww s = None" "wb s = 1"
  using assms unfolding init_def Let_def agents_def [symmetric]
  by (elim bexE; simp add: image_image)+

lemma init_exists: "t \<in> {1..n} \<Longrightarrow> \<exists>s. init s \<and> ti s = t"
  unfolding init_def Let_def agents_def [symmetric] by (intro exI conjI bexI) (rule refl, simp_all)

end

end
