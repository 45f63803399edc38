(** Messages to uniformly random nodes: Lemma 3.1. *)
From Hybrid Require Export Chernoff.
Local Open Scope R_scope.

Lemma balls_in_bins (n N : nat) L : (1 <= n)%nat -> 0 <= L ->
  likely (repeated N (uniform n)) (exp (- L)) (fun target =>
    (∀ i < N, (target i < n)%nat) /\
    ∀ v < n, #{ i < N | target i = v } <= 2 * (N / n) + 2 * (L + ln n)).
Proof.
  intros Hn HL. assert (HD : proper (repeated N (uniform n))) by auto with proper.
  eapply (likely_weaken HD);
    [apply (likely_and HD (N * 0) (exp (- L))) | lra | intros ? H; exact H].
  - apply (likely_all HD). intros i Hi.
    apply (likely_marginal _ _ i _ (fun v => (v < n)%nat)); auto using uniform_in_range with proper.
  - apply (likely_all_exp HD). intros v _.
    apply (few_happen _ (fun _ target => target = v)); [auto with proper | |].
    + apply sum_le_const. intros. now apply Pr_uniform_point.
    + pose proof (ln_nat_nonneg n). lra.
Qed.

Lemma receive_load (n σ T : nat) c : (1 <= n)%nat -> 0 <= c ->
  whp n c (repeated T (repeated (n * σ) (uniform n))) (fun target => ∀ t < T, ∀ v < n,
    #{ i < n * σ | target t i = v } <= 2 * (σ + (c + 1) * ln n + ln T)).
Proof.
  intros Hn Hc. pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg T).
  apply whp_likely. eapply likely_implies; [auto with proper | |].
  - apply likely_each; [auto with proper|]. intros t _. apply balls_in_bins; [assumption | nra].
  - intros target Hrounds t Ht v Hv. apply (Rle_trans _ _ _ (proj2 (Hrounds t Ht) v Hv)).
    apply INR_ge_1 in Hn. rewrite mult_INR. right. field. lra.
Qed.
