(** Tails of the number of independent events that happen (Lemma A.1). *)
From Hybrid Require Export Probability.
Local Open Scope R_scope.

Section Tails.
  Context {A : Type} (D : nat -> distribution A) (E : nat -> A -> Prop).
  Hypothesis HD : forall i, proper (D i).

  Let happen k (ω : nat -> A) := #{ i < k | E i (ω i) }.
  Let mean k := ∑ i < k, Pr (D i) (E i).
  Let Hdraws k := independent_proper k D HD.

  Lemma mean_nonneg k : 0 <= mean k.
  Proof. apply sum_nonneg. intros i. apply (Pr_range (HD i)). Qed.

  (** s to the power of the number of events that happen, written so that s may be 0. *)
  Fixpoint power s k (ω : nat -> A) :=
    match k with O => 1 | S j => power s j ω * ((s - 1) * indicator (E j (ω j)) + 1) end.

  Lemma power_ext s k ω ω' : (∀ i < k, ω i = ω' i) -> power s k ω = power s k ω'.
  Proof. induction k as [|k IH]; intros Hsame; simpl; [|rewrite IH, Hsame]; auto. Qed.

  Lemma power_nonneg s k ω : 0 <= s -> 0 <= power s k ω.
  Proof. intros Hs. induction k; simpl; indicators; nra. Qed.

  Lemma power_exp t k ω : power (exp t) k ω = exp (t * happen k ω).
  Proof.
    unfold happen. induction k as [|k IH]; simpl; [now rewrite Rmult_0_r, exp_0|].
    rewrite (Rmult_plus_distr_l t), exp_plus, IH. f_equal.
    indicators; rewrite ?Rmult_1_r, ?Rmult_0_r, ?exp_0; lra.
  Qed.

  (** Independence: each draw contributes a factor 1 + (s - 1) p, at most exp ((s - 1) p). *)
  Lemma expect_power s k : 0 <= s -> independent k D (power s k) <= exp ((s - 1) * mean k).
  Proof.
    intros Hs. unfold mean. induction k as [|k IH].
    - simpl. rewrite (expect_one _ (HD O)), Rmult_0_r, exp_0. lra.
    - set (p := Pr (D k) (E k)). cbn [independent sum_below].
      rewrite (expect_ext (Hdraws k) _ (fun ω => ((s - 1) * p + 1) * power s k ω)).
      + rewrite (expect_scale (Hdraws k)), Rmult_plus_distr_l, exp_plus, Rmult_comm. fold p.
        apply Rmult_le_compat; [| | assumption |].
        * rewrite <- (expect_const (Hdraws k) 0). apply Hdraws. auto using power_nonneg.
        * pose proof (Pr_range (HD k) (E k)) as Hp. fold p in Hp. nra.
        * rewrite Rplus_comm. apply exp_ineq1_le.
      + intros ω.
        rewrite (expect_ext (HD k) _ (fun a => power s k ω * ((s - 1) * indicator (E k a) + 1))).
        * rewrite (expect_scale (HD k)), (expect_linear _ (HD k)), (expect_one _ (HD k)).
          apply Rmult_comm.
        * intros a. simpl. rewrite Nat.eqb_refl. f_equal. apply power_ext.
          intros i Hi. destruct (Nat.eqb_spec i k); [lia | reflexivity].
  Qed.

  (** Markov's inequality for exp (t X). With t > 0 it bounds the upper tail, else the lower. *)
  Lemma exponential_tail k t b (F : (nat -> A) -> Prop) :
    (forall ω, F ω -> t * b <= t * happen k ω) ->
    Pr (independent k D) F <= exp ((exp t - 1) * mean k - t * b).
  Proof.
    intros HF.
    apply Rle_trans with (independent k D (fun ω => exp (- (t * b)) * power (exp t) k ω)).
    - apply Hdraws. intros ω. rewrite power_exp, <- exp_plus.
      indicators; [|apply Rlt_le, exp_pos]. rewrite <- exp_0. apply exp_mono.
      specialize (HF ω Hcase). lra.
    - rewrite (expect_scale (Hdraws k)), Rmult_comm. unfold Rminus at 1. rewrite exp_plus.
      apply Rmult_le_compat_r; [|apply expect_power]; apply Rlt_le, exp_pos.
  Qed.

  Lemma upper_tail k μ b : mean k <= μ ->
    Pr (independent k D) (fun ω => happen k ω > b) <= exp (μ - 2 / 3 * b).
  Proof.
    intros Hmean. eapply Rle_trans; [apply (exponential_tail k (2 / 3) b); intros; lra|].
    apply exp_mono. pose proof exp_two_thirds. pose proof (mean_nonneg k). nra.
  Qed.

  Lemma chernoff k μ δ :
    (mean k <= μ -> 1 <= δ ->
     Pr (independent k D) (fun ω => happen k ω > (1 + δ) * μ) <= exp (- (δ * μ / 3))) /\
    (μ <= mean k -> 0 <= δ <= 1 ->
     Pr (independent k D) (fun ω => happen k ω < (1 - δ) * μ) <= exp (- (δ * δ * μ / 2))).
  Proof.
    pose proof (mean_nonneg k). split; intros Hmean Hδ.
    - eapply Rle_trans; [apply upper_tail, Hmean | apply exp_mono; nra].
    - eapply Rle_trans; [apply (exponential_tail k (- δ) ((1 - δ) * μ)); intros; nra|].
      apply exp_mono. pose proof (exp_opp_quadratic δ (proj1 Hδ)).
      assert ((exp (- δ) - 1) * mean k <= - (δ - δ * δ / 2) * mean k) by nra.
      assert (0 <= δ - δ * δ / 2) by nra. nra.
  Qed.

  (** * The forms in which the tails are used *)

  Lemma few_happen k μ L : mean k <= μ -> 0 <= L ->
    likely (independent k D) (exp (- L)) (fun ω => happen k ω <= 2 * μ + 2 * L).
  Proof.
    intros Hmean HL. apply (likely_unless (Hdraws k) _ _ (fun ω => happen k ω > 2 * μ + 2 * L)).
    - eapply Rle_trans; [apply upper_tail, Hmean|].
      apply exp_mono. pose proof (mean_nonneg k). lra.
    - intros; lra.
  Qed.

  (** If the mean is at most b / α, more than b happen with probability at most (e / α)^b. *)
  Lemma far_fewer_happen k α b : 1 <= α -> α * mean k <= b ->
    likely (independent k D) (exp (- ((ln α - 1) * b))) (fun ω => happen k ω <= b).
  Proof.
    intros Hα Hmean. apply (likely_unless (Hdraws k) _ _ (fun ω => happen k ω > b)).
    - pose proof (ln_nonneg α Hα). pose proof (mean_nonneg k).
      eapply Rle_trans; [apply (exponential_tail k (ln α) b); intros; nra|].
      rewrite exp_ln by lra. apply exp_mono. lra.
    - intros; lra.
  Qed.

  Lemma some_happens k L : L <= mean k ->
    likely (independent k D) (exp (- L)) (fun ω => ∃ i < k, E i (ω i)).
  Proof.
    intros Hmean. apply (likely_unless (Hdraws k) _ _ (fun ω => ~ ∃ i < k, E i (ω i))).
    - apply Rle_trans with (independent k D (power 0 k)).
      + apply Hdraws. intros ω. indicators; [|apply power_nonneg; lra].
        clear Hmean. induction k as [|k IH]; simpl; [lra|].
        rewrite indicator_false by (intros Hk; apply Hcase; eauto).
        enough (1 <= power 0 k ω) by lra. apply IH. intros (i & Hi & HE). apply Hcase. eauto.
      + eapply Rle_trans; [apply expect_power | apply exp_mono]; lra.
    - intros ω. apply NNPP.
  Qed.
End Tails.

(** Among distinct draws, each good with probability p or more, one is likely to be good. *)
Lemma sample_hits {A} k (D : nat -> distribution A) (E : nat -> A -> Prop) (Q : list nat) p L :
  (forall i, proper (D i)) -> NoDup Q -> L <= length Q * p ->
  (forall i, In i Q -> (i < k)%nat /\ p <= Pr (D i) (E i)) ->
  likely (independent k D) (exp (- L)) (fun ω => exists i, In i Q /\ E i (ω i)).
Proof.
  intros HD Hdistinct HL HQ. eapply likely_implies; [auto with proper | |].
  - apply (some_happens D (fun i a => In i Q /\ E i a) HD). apply (Rle_trans _ _ _ HL).
    apply sum_ge_list; [intros i; apply (Pr_range (HD i)) | assumption |].
    intros i Hi. destruct (HQ i Hi) as [Hk Hp]. split; [assumption|].
    apply (Rle_trans _ _ _ Hp), (Pr_mono (HD i)). auto.
  - intros ω (i & _ & Hi). eauto.
Qed.
