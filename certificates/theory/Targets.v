(** Messages to uniformly random nodes: Lemmas 3.1, 3.2 and 3.3. *)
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

Lemma balanced_load (n k : nat) c : (1 <= n)%nat -> 0 <= c ->
  whp n c (repeated k (uniform n)) (fun target =>
    ∀ v < n, #{ t < k | target t = v } <= 2 * (k / n + (c + 1) * ln n)).
Proof.
  intros Hn Hc. pose proof (ln_nat_nonneg n).
  apply whp_likely. eapply likely_implies; [auto with proper | |].
  - apply balls_in_bins; [assumption | nra].
  - intros target [_ Hloads] v Hv. specialize (Hloads v Hv). lra.
Qed.

(** * Multiplication *)

Lemma phases_range n k : (1 <= n)%nat -> (1 <= k)%nat ->
  (φ n k < n /\ k * 2 ^ φ n k <= Nat.max n k /\ n <= 2 * k * 2 ^ φ n k)%nat.
Proof.
  intros Hn Hk. unfold φ.
  pose proof (Nat.div_mod n k ltac:(lia)). pose proof (Nat.mod_upper_bound n k ltac:(lia)).
  destruct (Nat.eq_dec (n / k) 0) as [Hzero | Hsome].
  { rewrite Hzero in *. change (Nat.log2 0) with O. simpl. lia. }
  pose proof (Nat.log2_spec (n / k) ltac:(lia)) as Hlog. rewrite Nat.pow_succ_r' in Hlog.
  pose proof (Nat.log2_lt_lin (n / k) ltac:(lia)).
  assert (k * 2 ^ Nat.log2 (n / k) <= n)%nat by nia. repeat split; [nia | lia | nia].
Qed.

(** If no node has more than B copies in all, the 2^φ copies of a token need 2^φ / B nodes. *)
Lemma many_holders n k place t B : (t < k)%nat ->
  (∀ i < k * 2 ^ φ n k, (place (φ n k) i < n)%nat) -> (∀ v < n, copies k place (φ n k) v <= B) ->
  (2 ^ φ n k)%nat <= B * #{ v < n | holder n k place t v }.
Proof.
  unfold holder, copies. set (N := (2 ^ φ n k)%nat). set (at_end := place (φ n k)).
  intros Ht Hrange Hloads.
  apply Rle_trans with (∑ j < N, #{ v < n | at_end (t * N + j)%nat = v }).
  - rewrite <- (Rmult_1_r N), <- sum_const. apply sum_mono. intros j Hj.
    apply count_some. eexists. split; [apply Hrange | reflexivity]. nia.
  - rewrite sum_swap, <- sum_scale. apply sum_mono. intros v Hv. indicators.
    + rewrite Rmult_1_r. eapply Rle_trans; [|apply (Hloads v Hv)]. rewrite sum_blocks.
      apply (sum_ge_term k (fun t => #{ j < N | at_end (t * N + j)%nat = v }));
        auto using count_nonneg.
    + rewrite count_none; [lra|]. intros j Hj Hat. eauto.
Qed.

Lemma placement_proper n k : (1 <= n)%nat -> proper (placement n k).
Proof. unfold placement. auto with proper. Qed.

Lemma multiplication (n k : nat) c z : (1 <= n)%nat -> (1 <= k)%nat -> 0 <= c ->
  2 + 2 * (c + 2) * ln n <= z ->
  whp n c (placement n k) (fun place =>
    (∀ p < S (φ n k), ∀ v < n, copies k place p v <= z * Rmax 1 (k / n)) /\
    ∀ t < k, n / (2 * k * z) <= #{ v < n | holder n k place t v }).
Proof.
  intros Hn Hk Hc Hz. destruct (phases_range n k Hn Hk) as (Hphases & Hfew & Hmany).
  pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg (S (φ n k))).
  assert (ln (S (φ n k)) <= ln n) by (apply ln_mono; [apply lt_0_INR | apply le_INR]; lia).
  pose proof (INR_ge_1 n Hn). pose proof (INR_ge_1 k Hk). assert (2 <= z) by nra.
  apply whp_likely. eapply (likely_implies (placement_proper n k Hn)).
  { apply likely_each; [auto with proper|]. intros p _. apply balls_in_bins; [assumption | nra]. }
  cbv beta. intros place Hgood. set (share := Rmax 1 (k / n)).
  assert (Hshare : 1 <= share /\ k / n <= share) by (split; [apply Rmax_l | apply Rmax_r]).
  assert (Hratio : k / n * n = k) by (field; lra).
  assert (Hloads : ∀ p < S (φ n k), ∀ v < n, copies k place p v <= z * share).
  { intros p Hp v Hv. apply (Rle_trans _ _ _ (proj2 (Hgood p Hp) v Hv)).
    enough ((k * 2 ^ p)%nat / n <= share) by nra.
    assert (2 ^ p <= 2 ^ φ n k)%nat by (apply Nat.pow_le_mono_r; lia).
    assert (Hcopies : (k * 2 ^ p <= n \/ k * 2 ^ p <= k)%nat) by nia.
    apply (Rmult_le_reg_r n); [lra|]. unfold Rdiv. rewrite Rmult_assoc, Rinv_l by lra.
    destruct Hcopies as [Hle%le_INR | Hle%le_INR]; nra. }
  split; [assumption|]. intros t Ht.
  pose proof (many_holders n k place t _ Ht (proj1 (Hgood _ (le_n _))) (Hloads _ (le_n _))) as Hq.
  set (q := #{ v < n | holder n k place t v }) in *.
  apply (Rmult_le_reg_l (2 * k * z)); [nra|].
  replace (2 * k * z * (n / (2 * k * z))) with (INR n) by (field; lra).
  destruct (Rle_lt_dec k n) as [Hsmall | Hlarge].
  - (* k ≤ n: the 2^φ ≥ n / 2k copies lie at most z to a node. *)
    replace share with 1 in Hq by (symmetry; apply Rmax_left; nra).
    apply le_INR in Hmany. rewrite !mult_INR in Hmany. simpl (INR 2) in Hmany. nra.
  - (* k > n: one holder is enough. *)
    assert (1 <= (2 ^ φ n k)%nat) by (apply INR_ge_1; nia).
    assert (0 < z * share) by nra.
    assert (1 <= q) by (apply count_some, count_positive; fold q; nra).
    assert (1 <= z * q) by nra. nra.
Qed.
