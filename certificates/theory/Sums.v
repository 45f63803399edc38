(** Finite sums and counts, and the bounds on exp and ln that the tails need. *)
From Coq Require Export Classical_Prop.
From Hybrid Require Export DefinitionsReals Lengths.
Local Open Scope R_scope.

Lemma indicator_true (P : Prop) : P -> indicator P = 1.
Proof. unfold indicator. destruct ClassicalDedekindReals.sig_not_dec; tauto. Qed.

Lemma indicator_false (P : Prop) : ~ P -> indicator P = 0.
Proof. unfold indicator. destruct ClassicalDedekindReals.sig_not_dec; tauto. Qed.

(** Splits on every indicator in the goal. *)
Ltac indicators :=
  repeat match goal with
  | |- context [indicator ?P] =>
      let H := fresh "Hcase" in
      destruct (classic P) as [H | H];
      [rewrite (indicator_true P H) | rewrite (indicator_false P H)]
  end.

Lemma indicator_range P : 0 <= indicator P <= 1.
Proof. indicators; lra. Qed.

Lemma indicator_mono (P Q : Prop) : (P -> Q) -> indicator P <= indicator Q.
Proof. intros. indicators; lra || tauto. Qed.

(** * Sums *)

Lemma sum_mono k f g : (∀ i < k, f i <= g i) -> sum_below k f <= sum_below k g.
Proof. induction k; simpl; intros; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_ext k f g : (∀ i < k, f i = g i) -> sum_below k f = sum_below k g.
Proof. induction k; simpl; intros; f_equal; auto. Qed.

Lemma sum_const (k : nat) c : ∑ i < k, c = k * c.
Proof. induction k as [|k IH]; [simpl; lra|]. rewrite S_INR. simpl. lra. Qed.

Lemma sum_add k f g : ∑ i < k, (f i + g i) = sum_below k f + sum_below k g.
Proof. induction k; simpl; lra. Qed.

Lemma sum_scale k c f : ∑ i < k, c * f i = c * sum_below k f.
Proof. induction k as [|k IH]; simpl; rewrite ?IH; lra. Qed.

Lemma sum_le_const (k : nat) f c : (∀ i < k, f i <= c) -> sum_below k f <= k * c.
Proof. intros. rewrite <- sum_const. now apply sum_mono. Qed.

Lemma sum_nonneg k f : (forall i, 0 <= f i) -> 0 <= sum_below k f.
Proof. intros Hf. induction k as [|k IH]; simpl; [|specialize (Hf k)]; lra. Qed.

Lemma sum_swap k l (f : nat -> nat -> R) : ∑ i < k, ∑ j < l, f i j = ∑ j < l, ∑ i < k, f i j.
Proof.
  induction k as [|k IH]; simpl; [rewrite sum_const; lra|]. now rewrite sum_add, IH.
Qed.

Lemma sum_split k l f : sum_below (k + l) f = sum_below k f + ∑ j < l, f (k + j)%nat.
Proof.
  induction l as [|l IH]; [rewrite Nat.add_0_r | rewrite Nat.add_succ_r]; simpl; lra.
Qed.

Lemma sum_blocks k l f : sum_below (k * l) f = ∑ i < k, ∑ j < l, f (i * l + j)%nat.
Proof. induction k as [|k IH]; [reflexivity|]. now rewrite Nat.mul_succ_l, sum_split, IH. Qed.

(** A sum is at least what any distinct indices contribute. *)
Lemma sum_ge_list k f p (l : list nat) : (forall i, 0 <= f i) -> NoDup l ->
  (forall i, In i l -> (i < k)%nat /\ p <= f i) -> length l * p <= sum_below k f.
Proof.
  intros Hf. revert l. induction k as [|k IH]; intros l Hdistinct Hl.
  - destruct l as [|i l]; [simpl; lra|]. destruct (Hl i); [now left | lia].
  - assert (Hrest : forall l', NoDup l' -> incl l' l -> ~ In k l' ->
                    length l' * p <= sum_below k f).
    { intros l' Hl' Hincl Hk. apply (IH l' Hl'). intros i Hi. destruct (Hl i (Hincl i Hi)).
      assert (i <> k) by congruence. split; [lia | assumption]. }
    simpl. destruct (in_dec Nat.eq_dec k l) as [Hin | Hout].
    + destruct (Hl k Hin) as [_ Hk]. destruct (in_split _ _ Hin) as (l1 & l2 & ->).
      destruct (NoDup_remove _ _ _ Hdistinct) as [Hothers Honce].
      apply Hrest in Honce; auto with datatypes.
      rewrite length_app in *. simpl length. rewrite Nat.add_succ_r, S_INR. lra.
    + apply Hrest in Hout; auto with datatypes. specialize (Hf k). lra.
Qed.

Lemma sum_ge_term k f i : (forall j, 0 <= f j) -> (i < k)%nat -> f i <= sum_below k f.
Proof.
  intros Hf Hi. rewrite <- (Rmult_1_l (f i)). apply (sum_ge_list k f (f i) [i] Hf).
  - now repeat constructor.
  - intros j [<- | []]. split; [assumption | lra].
Qed.

(** * Counts *)

Lemma count_nonneg k P : 0 <= #{ i < k | P i }.
Proof. apply sum_nonneg. intros. apply indicator_range. Qed.

Lemma count_le (k : nat) P : #{ i < k | P i } <= k.
Proof. rewrite <- (Rmult_1_r k). apply sum_le_const. intros. apply indicator_range. Qed.

Lemma count_mono k (P Q : nat -> Prop) :
  (∀ i < k, P i -> Q i) -> #{ i < k | P i } <= #{ i < k | Q i }.
Proof. intros. apply sum_mono. auto using indicator_mono. Qed.

Lemma count_none k P : (∀ i < k, ~ P i) -> #{ i < k | P i } = 0.
Proof.
  intros. rewrite (sum_ext _ _ (fun _ => 0)), sum_const; [lra | auto using indicator_false].
Qed.

Lemma count_some k (P : nat -> Prop) : (∃ i < k, P i) -> 1 <= #{ i < k | P i }.
Proof.
  intros (i & Hi & HP). rewrite <- (indicator_true _ HP).
  apply (sum_ge_term k (fun i => indicator (P i))); [intros; apply indicator_range | assumption].
Qed.

Lemma count_positive k P : 0 < #{ i < k | P i } -> ∃ i < k, P i.
Proof.
  intros Hpos. apply NNPP. intros Hnone. rewrite count_none in Hpos; [lra|].
  intros i Hi HP. eauto.
Qed.

Lemma count_unique k (P : nat -> Prop) :
  (forall i j, P i -> P j -> i = j) -> #{ i < k | P i } <= 1.
Proof.
  intros Hunique. induction k as [|k IH]; simpl; [lra|].
  destruct (classic (P k)) as [Hk | Hk].
  - rewrite count_none, indicator_true; [lra | assumption |].
    intros i Hi HP. specialize (Hunique i k HP Hk). lia.
  - rewrite (indicator_false _ Hk). lra.
Qed.

Lemma count_injection k l (P Q : nat -> Prop) (paired : nat -> nat -> Prop) :
  (∀ i < k, P i -> ∃ j < l, Q j /\ paired i j) ->
  (forall i i' j, paired i j -> paired i' j -> i = i') ->
  #{ i < k | P i } <= #{ j < l | Q j }.
Proof.
  intros Hpartner Hinjective. apply Rle_trans with (∑ i < k, #{ j < l | Q j /\ paired i j }).
  - apply sum_mono. intros i Hi. indicators; auto using count_some, count_nonneg.
  - rewrite sum_swap. apply sum_mono. intros j _. indicators.
    + apply count_unique. intros i i' [_ ?] [_ ?]. eauto.
    + rewrite count_none; [lra | tauto].
Qed.

Lemma count_filter k (P : nat -> bool) :
  INR (length (filter P (seq 0 k))) = #{ i < k | P i = true }.
Proof.
  induction k as [|k IH]; [reflexivity|].
  rewrite seq_S, filter_app, length_app, plus_INR, IH. simpl. f_equal.
  destruct (P k); [now rewrite indicator_true | now rewrite indicator_false].
Qed.

(** * exp and ln *)

Lemma exp_mono a b : a <= b -> exp a <= exp b.
Proof. intros [Hlt | ->]; [now apply Rlt_le, exp_increasing | lra]. Qed.

Lemma ln_mono a b : 0 < a -> a <= b -> ln a <= ln b.
Proof. intros Ha [Hlt | ->]; [now apply Rlt_le, ln_increasing | lra]. Qed.

Lemma INR_ge_1 (n : nat) : (1 <= n)%nat -> 1 <= n.
Proof. exact (le_INR 1 n). Qed.

Lemma ln_nonneg a : 1 <= a -> 0 <= ln a.
Proof. intros. rewrite <- ln_1. apply ln_mono; lra. Qed.

(** The standard library sets ln 0 = 0. *)
Lemma ln_nat_nonneg (n : nat) : 0 <= ln n.
Proof.
  destruct n; [|apply ln_nonneg, INR_ge_1; lia].
  unfold ln. destruct (Rlt_dec 0 0%nat); [exfalso; simpl in *|]; lra.
Qed.

Lemma exp_opp_quadratic x : 0 <= x -> exp (- x) <= 1 - x + x * x / 2.
Proof.
  intros Hx.
  assert (Hseries : E1 x 2 <= exp x).
  { apply sum_incr; [apply E1_cvg|]. intros i.
    apply Rmult_le_pos; [apply Rlt_le, Rinv_0_lt_compat, INR_fact_lt_0 | now apply pow_le]. }
  assert (Hlower : 1 + x + x * x / 2 <= exp x) by (unfold E1 in Hseries; simpl in Hseries; lra).
  (* The two quadratics multiply to 1 + x^4 / 4. *)
  apply (Rmult_le_reg_l (exp x)); [apply exp_pos|]. rewrite <- exp_plus, Rplus_opp_r, exp_0.
  apply Rle_trans with ((1 + x + x * x / 2) * (1 - x + x * x / 2)).
  - pose proof (Rle_0_sqr (x * x)) as Hsquare. unfold Rsqr in Hsquare. lra.
  - apply Rmult_le_compat_r; nra.
Qed.

Lemma exp_two_thirds : exp (2 / 3) <= 2.
Proof.
  assert (Hhalf : / 2 <= exp (- (2 / 3))).
  { replace (- (2 / 3)) with (INR 16 * - (1 / 24)) by (simpl; lra).
    rewrite <- (ln_exp (- (1 / 24))). fold (Rpower (exp (- (1 / 24))) (INR 16)).
    rewrite Rpower_pow by apply exp_pos. apply Rle_trans with ((23 / 24) ^ 16); [lra|].
    apply pow_incr. pose proof (exp_ineq1_le (- (1 / 24))). lra. }
  assert (exp (2 / 3) * exp (- (2 / 3)) = 1) by now rewrite <- exp_plus, Rplus_opp_r, exp_0.
  pose proof (exp_pos (2 / 3)). nra.
Qed.
