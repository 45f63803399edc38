(** Fully independent random delays, and the floods that they keep within λ. *)
From Hybrid Require Export Marking LocalSearch.
Local Open Scope R_scope.

(** Each of an algorithm's own rounds falls on round t for at most one delay. *)
Lemma Pr_delayed_use (Δ T t : nat) (uses : nat -> Prop) :
  (1 <= Δ)%nat -> (forall j, uses j -> (j < T)%nat) ->
  Pr (uniform Δ) (fun delay => exists j, uses j /\ t = (delay + j)%nat)
  <= / Δ * #{ j < T | uses j }.
Proof.
  intros HΔ%INR_ge_1 Hshort. rewrite Rmult_comm.
  apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra|].
  apply (count_injection _ _ _ _ (fun delay j => t = (delay + j)%nat)); [|lia].
  intros delay _ (j & Hj & Ht). eauto.
Qed.

Lemma random_delays (n k m T Δ : nat) (uses : nat -> nat -> nat -> Prop) α C λ c :
  (forall e i j, uses e i j -> (j < T)%nat) -> (∀ e < m, ∑ i < k, #{ j < T | uses e i j } <= C) ->
  1 <= α -> (1 <= Δ)%nat -> α * C <= λ * Δ -> c * ln n + ln m + ln (Δ + T)%nat <= (ln α - 1) * λ ->
  whp n c (repeated k (uniform Δ)) (fun delay =>
    ∀ e < m, ∀ t < Δ + T, load k (uses e) delay t <= λ).
Proof.
  intros Hshort Hcongestion Hα HΔ Hwindow Hλ. apply whp_likely.
  assert (HD : proper (repeated k (uniform Δ))) by auto with proper.
  apply (likely_all_exp HD). intros e He. apply (likely_all_exp HD). intros t _.
  apply (likely_exp_weaken HD _ ((ln α - 1) * λ)); [|assumption].
  apply (far_fewer_happen _ (fun i delay => exists j, uses e i j /\ t = (delay + j)%nat));
    [auto with proper | assumption |].
  pose proof (INR_ge_1 Δ HΔ). apply Rle_trans with (α * (/ Δ * C)).
  - apply Rmult_le_compat_l; [lra|].
    eapply Rle_trans; [apply sum_mono; intros i _; apply (Pr_delayed_use Δ T t _ HΔ), Hshort|].
    rewrite sum_scale. apply Rmult_le_compat_l; [apply Rlt_le, Rinv_0_lt_compat; lra | auto].
  - apply (Rmult_le_reg_r Δ); [lra|]. now replace (α * (/ Δ * C) * Δ) with (α * C) by (field; lra).
Qed.

Lemma ln_8 : 2 <= ln 8.
Proof.
  rewrite <- (ln_exp 2) at 1. apply ln_mono; [apply exp_pos|].
  replace 2 with (2 / 3 + 2 / 3 + 2 / 3) at 1 by lra. rewrite !exp_plus.
  pose proof exp_two_thirds. pose proof (exp_pos (2 / 3)).
  assert (exp (2 / 3) * exp (2 / 3) <= 4); nra.
Qed.

(** A node sends each token once, so its congestion is k; take α = 8, as the code does. *)
Lemma delayed_floods G c (k : nat) holders (r Δ : nat) λ :
  (1 <= Δ)%nat -> 16 * k <= λ * Δ -> 2 * ((c + 1) * ln (size G) + ln (Δ + r)%nat) <= λ ->
  floods_fit G c k holders r Δ λ.
Proof.
  intros HΔ Hwindow Hλ.
  apply (random_delays _ _ _ _ _ (fun u i j => (j < r)%nat /\ sends G (holders i) j u) 8 k);
    [tauto | | lra | assumption | lra |].
  - intros u _. rewrite <- (Rmult_1_r k). apply sum_le_const. intros i _.
    apply count_unique. intros j j' [_ Hj] [_ Hj']. exact (sends_once _ _ _ Hj Hj').
  - pose proof ln_8. pose proof (INR_ge_1 Δ HΔ). pose proof (pos_INR k).
    assert (0 <= λ) by nra. nra.
Qed.
