(** Random delays (Lemma B.1), and the local capacities that follow. *)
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

Lemma capacity_for_tokens G c (k : nat) holders (r Δ : nat) λ :
  (1 <= Δ)%nat -> 16 * sqrt k <= Δ -> sqrt k <= λ ->
  2 * ((c + 1) * ln (size G) + ln (Δ + r)%nat) <= λ -> floods_fit G c k holders r Δ λ.
Proof.
  intros HΔ Hwindow Hroot. apply delayed_floods; [assumption|].
  pose proof (sqrt_pos k). pose proof (sqrt_sqrt k (pos_INR k)). nra.
Qed.

Lemma capacity_to_learn G c (edges : list (nat * nat)) (h : nat) λ :
  (1 <= h)%nat -> length edges / h <= λ ->
  2 * ((c + 1) * ln (size G) + ln (16 * h + h)%nat) <= λ ->
  let ends i z := let (x, y) := nth i edges (O, O) in z = x \/ z = y in
  floods_fit G c (length edges) ends h (16 * h) λ.
Proof.
  intros Hh Hshare Hλ. apply delayed_floods; [lia | | assumption].
  apply INR_ge_1 in Hh. rewrite mult_INR. replace (INR 16) with 16 by (simpl; lra).
  assert (length edges / h * h = length edges) by (field; lra). nra.
Qed.

Lemma equation_4_needs_only_marked G H h M s estimate v : size H = size G -> In s (marked G M) ->
  (forall w, In w (marked G M) -> d_h H h w v = d_h G h w v) ->
  equation_4 H h M s estimate v = equation_4 G h M s estimate v.
Proof.
  intros Hsize Ms Hsame. unfold equation_4.
  replace (marked H M) with (marked G M) by (unfold marked, nodes; now rewrite Hsize).
  f_equal; [auto|]. apply min_over_ext. intros w Mw. now rewrite Hsame.
Qed.

(** Both loads are at most |M| each way, and Fact 5.8 bounds |M|. *)
Lemma capacity_for_sssp G h s x c : let n := size G in (s < n)%nat -> 1 <= x -> 0 <= c ->
  let λ := 4 * (1 + n / x + c * ln n) in
  whp n c (marking G (fun v => if v =? s then 1 else 1 / x)) (fun M =>
    (forall H estimate v, size H = n ->
       (forall w, In w (marked G M) -> d_h H h w v = d_h G h w v) ->
       equation_4 H h M s estimate v = equation_4 G h M s estimate v) /\
    forall k holders t u, (k <= length (marked G M))%nat ->
      labels_sent G (marked G M) t u <= λ / 2 /\
      load k (fun i j => sends G (holders i) j u) (fun _ => O) t <= λ / 2).
Proof.
  intros n Hs Hx Hc λ. pose proof (inverse_range x Hx). subst n λ. eapply likely_implies.
  - apply marking_proper. intros v. destruct (v =? s); lra.
  - exact (skeleton_size_with_source G s x c Hs Hx Hc).
  - intros M [Ms Hfew]. split.
    + intros G' estimate v Hsize. apply equation_4_needs_only_marked; [assumption|].
      now apply in_marked.
    + intros k holders t u Hk%le_INR. split.
      * eapply Rle_trans; [apply le_INR, labels_le | lra].
      * eapply Rle_trans; [apply count_le | lra].
Qed.
