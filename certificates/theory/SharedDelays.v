(** Lemma B.1 with delays from a shared hash, and the floods of Lemmas B.2 and 3.6. *)
From Hybrid Require Export Hashing Dissemination TokenCosts SsspRounds.

Lemma sharing_of_is_fast n w K : 1 <= n -> 2 <= w -> duration (sharing_of n w K) <= K + Nat.log2 n.
Proof.
  intros Hn Hw. enough (tree_height n w - 1 <= Nat.log2 n) by (simpl; lia).
  apply Nat.log2_le_pow2; [lia|]. etransitivity; [apply Nat.pow_le_mono_l, Hw|].
  apply height_is_logarithmic; lia.
Qed.

Lemma sharing_works n w K : 1 <= n -> 2 <= w ->
  keeps_to w (sharing_of n w K) /\ duration (sharing_of n w K) <= K + Nat.log2 n.
Proof. intros. split; [apply sharing_of_keeps | apply sharing_of_is_fast]; lia. Qed.

Local Open Scope R_scope.

Lemma shared_delays_proper K p Δ : is_prime p -> proper (shared_delays K p Δ).
Proof. intros Hp. split; intros; apply (random_polynomial_proper p Hp K); auto. Qed.

Lemma shared_delays_implies K p Δ q (E F : (nat -> nat) -> Prop) : is_prime p -> (1 <= Δ)%nat ->
  likely (shared_delays K p Δ) q E -> (forall delay, (forall i, delay i < Δ)%nat -> E delay ->
    F delay) ->
  likely (shared_delays K p Δ) q F.
Proof.
  intros Hp HΔ HE Himplies. apply (likely_implies (random_polynomial_proper p Hp K) _ _ _ HE).
  intros g. apply Himplies. intros i. apply Nat.mod_upper_bound. lia.
Qed.

(** One channel in one round, where the algorithms use it C times in their first T rounds. *)
Lemma channel_fits (k T Δ K p t : nat) uses α C λ : is_prime p -> (k <= p)%nat -> (1 <= Δ)%nat ->
  (t < T)%nat -> ∑ i < k, #{ j < T | uses i j } <= C -> 0 < α -> K < λ ->
  α * (1 + Δ / p) * C <= (λ - K) * Δ ->
  likely (shared_delays K p Δ) (exp (- (K * ln α))) (fun delay => load k uses delay t <= λ).
Proof.
  intros Hprime Hk HΔ Ht Hcongestion Hα Hλ Hwindow.
  assert (Hp : (1 <= p)%nat) by (destruct Hprime; lia).
  pose proof (Rinv_0_lt_compat α Hα) as Hρ.
  replace (exp _) with ((/ α) ^ K)
    by (rewrite <- Rpower_pow by assumption; unfold Rpower; rewrite ln_Rinv by assumption; f_equal;
      lra).
  set (E := fun i y => exists j, uses i j /\ t = (y mod Δ + j)%nat).
  apply (limited_tail _ (fun i g => E i (g i mod p)%nat) K k (fun i => Pr (uniform p) (E i)));
    [now apply random_polynomial_proper | intros;
      now apply Pr_range, uniform_proper | lra | lra | |].
  2: { intros i l Hi Hl. apply (next_value p Hprime K E); [lia|]. intros y ?%Hl. lia. }
  pose proof (INR_ge_1 Δ HΔ). pose proof (INR_ge_1 p Hp).
  assert (0 < / Δ /\ 0 < / p) as [? ?] by (split; apply Rinv_0_lt_compat; lra).
  assert (Hbias : 0 <= 1 + Δ / p) by nra.
  apply Rle_trans with (∑ i < k, (1 + Δ / p) * / Δ * #{ j < T | uses i j }).
  - apply sum_mono. intros i _.
    eapply Rle_trans; [now apply (Pr_reduced p Δ (fun y => exists j, uses i j /\
      t = (y + j)%nat))|].
    rewrite Rmult_assoc. apply Rmult_le_compat_l; [assumption|]. rewrite Rmult_comm.
    apply Rmult_le_compat_r; [lra|].
    apply (count_injection _ _ _ _ (fun y j => t = (y + j)%nat)); [|lia].
    intros y _ (j & Hj & Hsum). exists j. split; [lia | auto].
  - rewrite sum_scale. apply Rle_trans with ((1 + Δ / p) * / Δ * C); [apply Rmult_le_compat_l;
      nra|].
    apply (Rmult_le_reg_l (α * Δ)); [nra|].
    replace (α * Δ * (/ α * (λ - K))) with ((λ - K) * Δ) by (field; lra).
    now replace (α * Δ * _) with (α * (1 + Δ / p) * C) by (field; lra).
Qed.

Theorem hashed_delays (n k m T Δ K p : nat) (uses : nat -> nat -> nat -> Prop) α C λ c :
  (forall e i j, uses e i j -> (j < T)%nat) -> (∀ e < m, ∑ i < k, #{ j < T | uses e i j } <= C) ->
  is_prime p -> (k <= p)%nat -> (1 <= Δ)%nat -> 0 < α -> K < λ ->
  α * (1 + Δ / p) * C <= (λ - K) * Δ -> c * ln n + ln m + ln (Δ + T)%nat <= K * ln α ->
  whp n c (shared_delays K p Δ) (fun delay => ∀ e < m,
    (∀ t < Δ + T, load k (uses e) delay t <= λ) /\
    forall t, (Δ + T <= t)%nat -> load k (uses e) delay t = 0).
Proof.
  intros Hshort Hcongestion Hp Hk HΔ Hα Hλ Hwindow HK. apply whp_likely.
  pose proof (shared_delays_proper K p Δ Hp) as HD.
  apply (shared_delays_implies _ _ _ _
           (fun delay => ∀ e < m, ∀ t < Δ + T, load k (uses e) delay t <= λ) _ Hp HΔ).
  - apply (likely_all_exp HD). intros e He. apply (likely_all_exp HD). intros t Ht.
    apply (likely_exp_weaken HD _ (K * ln α)); [|assumption].
    apply (channel_fits k (T + Δ) Δ K p t _ α C); auto; [lia|].
    eapply Rle_trans; [apply sum_mono; intros i _ | apply (Hcongestion e He)].
    rewrite sum_split, (count_none Δ); [lra|]. intros j _ ?%Hshort. lia.
  - intros delay Hdelay Hfits e He. split; [now apply Hfits|]. intros t Ht. apply count_none.
    intros i _ (j & ?%Hshort & ->). specialize (Hdelay i). lia.
Qed.

(** A node sends each token once. The window 16k/λ is the code's, and gives α = 2. *)
Theorem hashed_floods G c (k r Δ K p : nat) holders λ :
  is_prime p -> (k <= p)%nat -> (1 <= Δ <= p)%nat -> 16 * k <= λ * Δ ->
  enough_coefficients (size G) K (Δ + r) c λ ->
  whp (size G) c (shared_delays K p Δ) (floods_succeed G k holders r Δ λ).
Proof.
  intros Hp Hk [HΔ Hbelow%le_INR] Hwindow (HK%INR_ge_1 & Hlog & Hλ). apply whp_likely.
  pose proof (shared_delays_proper K p Δ Hp) as HD. pose proof (INR_ge_1 Δ HΔ).
  apply (shared_delays_implies _ _ _ _ (fun delay => ∀ u < size G, ∀ t < Δ + r,
           load k (fun i j => sends G (holders i) j u) delay t <= λ / 2) _ Hp HΔ).
  - apply (likely_all_exp HD). intros u _. apply (likely_all_exp HD). intros t Ht.
    apply (likely_exp_weaken HD _ (K * ln 2)); [|lra].
    apply (channel_fits k (Δ + r) Δ K p t _ 2 k); auto; try lra.
    + rewrite <- (Rmult_1_r k). apply sum_le_const. intros i _. apply count_unique.
      intros j j'. apply sends_once.
    + assert (Δ / p <= 1) by (apply (Rmult_le_reg_l p); [|field_simplify]; lra).
      pose proof (pos_INR k). nra.
  - intros delay Hdelay Hfits u Hu. split; [|now apply Hfits].
    intros i _. apply knows_mono. specialize (Hdelay i). lia.
Qed.

Theorem learning_fits G c (h K p : nat) λ : let E := edge_list G in undirected G ->
  is_prime p -> (length E <= p)%nat -> (1 <= 16 * h <= p)%nat -> length E / h <= λ ->
  enough_coefficients (size G) K (16 * h + h) c λ ->
  let ends i z := let (x, y) := nth i E (O, O) in z = x \/ z = y in
  whp (size G) c (shared_delays K p (16 * h)) (fun delay =>
    floods_succeed G (length E) ends h (16 * h) λ delay /\
    ∀ u < size G, ∀ i < length E, forall z, ends i z -> d_h G h u z <> ∞ ->
      knows G (ends i) (16 * h + h - delay i) u).
Proof.
  intros E HG Hp Hk Hh Hshare HK ends. eapply likely_implies; [now apply shared_delays_proper | |].
  - apply (hashed_floods G c (length E) h (16 * h) K p ends λ); try assumption.
    assert (1 <= h) by (apply INR_ge_1; lia).
    rewrite mult_INR. replace (INR 16) with 16 by (simpl; lra).
    assert (length E / h * h = length E) by (field; lra). nra.
  - intros delay Hfloods. split; [assumption|]. intros u Hu i Hi z Hend Hnear.
    apply (Hfloods u Hu); [assumption|]. apply knows_iff; eauto.
Qed.

Theorem dissemination_fits G C (k ℓ K p : nat) owner c λ :
  let n := size G in let T := dissemination_cost n C k ℓ in
  let r := flooding_rounds n C k in let Δ := (16 * Nat.sqrt_up k)%nat in
  connected G -> suitable n C -> lambda C = ∞ -> placed n k ℓ owner ->
  is_prime p -> (k <= p)%nat -> (1 <= Δ <= p)%nat ->
  sqrt k <= λ -> enough_coefficients n K (Δ + r) c λ ->
  1 - (token_failure n C + T * overflow C + Rpower n (- c)) <=
  Pr (both (token_coins n C k) (shared_delays K p Δ)) (fun '(ω, delay) =>
    let start := seeded n C k (fst ω) (fst (snd ω)) in
    (∀ v < n, ∀ t < k, knows G (start t) r v) /\ floods_succeed G k start r Δ λ delay /\
    runs_within C (K + Nat.log2 n + T + Δ)
      (sharing_of n (pace C + 1) K ▷ token_run n C k owner ω ▷ local_rounds Δ)).
Proof.
  intros n T r Δ HG HC _ Howner Hp Hk HΔ Hλ HK. pose proof (shared_delays_proper K p Δ Hp) as HD.
  apply (likely_both _ _ _ _ _ _ (token_coins_proper n C k HC) HD (Rlt_le _ _ (exp_pos _))
           (dissemination_works G C k ℓ owner HG HC Howner)).
  intros [place [samples early]] [Hdelivers Hruns]. eapply (likely_implies HD).
  - apply (hashed_floods G c k r Δ K p (seeded n C k place samples) λ); try assumption.
    assert (Hroot : sqrt k <= Nat.sqrt_up k).
    { rewrite <- (sqrt_square (Nat.sqrt_up k)), <- mult_INR by apply pos_INR.
      apply sqrt_le_1_alt, le_INR, Nat.sqrt_sqrt_up_spec, Nat.le_0_l. }
    unfold Δ. rewrite mult_INR. replace (INR 16) with 16 by (simpl; lra).
    pose proof (sqrt_pos k). pose proof (sqrt_sqrt k (pos_INR k)). nra.
  - intros delay Hfloods. split; [|split; [exact Hfloods|]].
    + intros v Hv t Ht. apply (knows_mono (r - early t)); [lia | now apply Hdelivers].
    + rewrite <- (Nat.add_assoc _ T). apply (followed_by_within n C HC).
      * destruct HC as (? & ? & _). destruct (sharing_works n (pace C + 1) K) as [Hkeeps ?];
          try lia.
        split; [|assumption]. apply (keeps_to_mono (pace C + 1)); [lia | assumption].
      * apply (followed_by_within n C HC); [assumption|].
        split; [apply local_rounds_keep | reflexivity].
Qed.
