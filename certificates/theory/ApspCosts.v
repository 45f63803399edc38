(** The cost formulas of APSP in closed form, and the chance of failure in numbers. *)
From Hybrid Require Export DefinitionsApsp TokenCosts Delays.
Local Open Scope R_scope.

Section ClosedForms.
  Variables (n : nat) (C : constants) (x : R) (ball : nat).
  Hypotheses (HC : suitable n C) (Hλ : (2 * n)%nat ≼ lambda C) (Hball : (ball <= n)%nat).
  Let L := logs n C (n * n).
  Let Hn := INR_ge_1 n (some_node n C HC).
  Let Hlogs := logs_cover n C (n * n) L HC (Rle_refl _).

  Lemma powers_of_logs Y : 1 <= Y ->
    8 <= L <= L * Y /\ 8 * Y <= L * Y /\ 8 * (L * Y) <= L * L * Y /\ 8 * (L * L * Y) <= L ^ 3 * Y.
  Proof.
    intros HY. assert (HL : 8 <= L) by (pose proof Hlogs; lra). assert (8 <= L * Y) by nra.
    assert (8 * (L * Y) <= L * L * Y) by nra. repeat split; nra.
  Qed.

  (** With λ ≥ 2n, the delays add 8ℓ rounds at most. *)
  Lemma step_small (K ℓ : nat) root b : (K <= n * ℓ)%nat -> (ℓ <= n)%nat -> ℓ <= b ->
    1 <= root -> K <= root * root -> cost_up_to n C K ℓ <= L * L * (24 * root + 2 * b).
  Proof.
    intros HK Hℓ Hb Hroot Hsquare.
    eapply Rle_trans; [apply (cost_small n C ℓ L root); auto; apply logs_mono; nia|].
    assert (delay_window C K <= 8 * ℓ + 1)%nat as Hwindow%le_INR.
    { pose proof (some_node n C HC). unfold delay_window. destruct (lambda C) as [λ|]; [|lia].
      destruct (λ <? 2 * K); [|lia]. cbn [ext_le] in Hλ. pose proof (div_up_spec (16 * K) λ).
      apply (Nat.mul_le_mono_pos_l _ _ λ); [lia|]. pose proof (Nat.mul_le_mono_r _ _ ℓ Hλ). lia. }
    rewrite plus_INR, mult_INR in Hwindow. simpl in Hwindow. pose proof (pos_INR ℓ).
    destruct (powers_of_logs 1); [lra|]. assert (8 <= L * L) by nra. nra.
  Qed.

  Lemma closest_small : closest_cost n C <= 4 * (L ^ 3 * sqrt n).
  Proof.
    pose proof (sqrt_le_1_alt _ _ Hn) as Hroot. rewrite sqrt_1 in Hroot.
    pose proof (sqrt_sqrt n (pos_INR n)). pose proof (powers_of_logs _ Hroot).
    eapply Rle_trans; [apply (step_small n 1 (sqrt n) (sqrt n)); auto;
      [lia | now apply INR_le | lra]|].
    lra.
  Qed.

  Hypothesis Hx : 1 <= x.

  (** If n/x ≤ 2LY, there are at most 6LY marks. *)
  Lemma marks_small Y : 1 <= Y -> n / x <= 2 * (L * Y) ->
    forall N cases, (N <= n /\ cases <= n)%nat ->
    (most N (1 / x) cases (tail_risk C) <= n)%nat /\ most N (1 / x) cases (tail_risk C)
      <= 6 * (L * Y).
  Proof.
    intros HY Hshare N cases [HN Hcases%ln_nat_mono]. split; [apply most_is_least; now right|].
    pose proof (inverse_range x Hx). pose proof Hlogs. pose proof (powers_of_logs Y HY).
    eapply Rle_trans; [apply (most_closed_form _ _ _ _ L); try lra; apply HC|].
    apply le_INR, (Rmult_le_compat_r (1 / x)) in HN; lra.
  Qed.

  Lemma skeleton_small Y : 1 <= Y -> n / x <= 2 * (L * Y) -> skeleton_cost n C x ball
    <= 156 * (L ^ 3 * Y).
  Proof.
    intros HY Hshare. pose proof (some_node n C HC). pose proof (powers_of_logs Y HY).
    destruct (marks_small Y HY Hshare n 1%nat) as [Hmarks Hmarks']; [lia|].
    destruct (marks_small Y HY Hshare ball n) as [Hnear Hnear']; [lia|].
    unfold skeleton_cost, most_marks, most_near.
    set (marks := most n _ _ _) in *. set (near := most ball _ _ _) in *.
    assert (Hhalf : (marks * near / 2 <= marks * near)%nat)
      by (pose proof (div_spec (marks * near) 2); lia).
    eapply Rle_trans; [apply (step_small _ _ (6 * (L * Y)) (6 * (L * Y))); auto|]; try lra.
    - rewrite Hhalf. now apply Nat.mul_le_mono_r.
    - apply (Rle_trans _ _ _ (le_INR _ _ Hhalf)). rewrite mult_INR.
      apply Rmult_le_compat; auto using pos_INR.
  Qed.

  Lemma distances_small Y Z : 1 <= Y <= Z -> n / x <= 2 * (L * Y) -> n * Y <= Z * Z ->
    distances_cost n C x ball <= 36 * (L ^ 3 * Z).
  Proof.
    intros [HY HZ] Hshare Hsquare. pose proof (powers_of_logs Z ltac:(lra)) as ((HL & ?) & _).
    destruct (marks_small Y HY Hshare ball n) as [Hnear Hnear']; [lia|].
    unfold distances_cost, most_near. set (near := most ball _ _ _) in *.
    eapply Rle_trans; [apply (step_small _ _ (L * Z) (6 * (L * Z))); auto|]; try lra; [nra|].
    rewrite mult_INR. apply (Rmult_le_compat_l n) in Hnear'; [|apply pos_INR].
    apply (Rmult_le_compat_l L) in Hsquare; [|lra].
    assert (0 <= L * (Z * Z)) by (apply Rmult_le_pos; nra).
    pose proof (Rmult_le_compat_r (L * (Z * Z)) 8 L ltac:(lra) HL). lra.
  Qed.

  Lemma steps_closed_forms : x <= n ->
    skeleton_cost n C x ball <= 156 * (L ^ 3 * (n / x)) /\
    distances_cost n C x ball <= 36 * (L ^ 3 * (n / sqrt x)).
  Proof.
    intros Hmost. pose proof (sqrt_le_1_alt _ _ Hx) as Hroot. rewrite sqrt_1 in Hroot.
    pose proof (sqrt_sqrt x ltac:(lra)) as Hsquare. assert (n / x * x = n) by (field; lra).
    assert (HY : 1 <= n / x) by nra. pose proof (powers_of_logs _ HY).
    split; [apply skeleton_small | apply (distances_small (n / x))]; try lra.
    - split; [assumption|]. apply Rmult_le_compat_l, Rinv_le_contravar; nra.
    - rewrite <- Hsquare at 1. right. field. lra.
  Qed.

  (** * At the default h and x *)

  Lemma missing_needs_few_hops y (h : nat) : 1 <= y -> 0.9 * delta C < miss_bound n y h -> h
    <= y * L.
  Proof.
    intros Hy Hmiss. pose proof (inverse_range y Hy). pose proof HC as (_ & _ & _ & Hδ & _).
    pose proof Hlogs as (_ & _ & _ & Hlog & _ & ?).
    assert (Hbound : delta C / 1000 <= n * n * exp (- (1 / y * h))).
    { apply Rle_trans with (miss_bound n y h); [lra|]. pose proof (pos_INR (n - 1 - h)).
      pose proof (le_INR (n - 1 - h) n ltac:(lia)).
      apply Rmult_le_compat; [nra | apply pow_le; lra | nra | apply power_le_exp; lra]. }
    apply ln_mono in Hbound; [|lra]. rewrite !ln_mult, ln_exp in Hbound by (apply exp_pos || nra).
    replace (INR h) with (y * (1 / y * h)) by (field; lra). apply Rmult_le_compat_l; lra.
  Qed.

  (** P is at most n^(2/3), and Y at least n/P. *)
  Lemma tuned_small P Y h : tuned n C P x h -> 0 < P -> P ^ 3 <= n * n -> n <= P * Y ->
    h <= P + 3 * L /\ n / x <= 2 * (L * Y).
  Proof.
    intros (Hfrom & Hleast & Htwo & _ & Hlargest) HP Hcube HY.
    destruct (powers_of_logs 1) as ((HL & _) & _); [lra|].
    assert (Hh : h <= P + 3 * L).
    { destruct Hleast as [|Hmiss%missing_needs_few_hops]; [lra | | lra].
      pose proof (le_INR h (S (h - 1)) ltac:(lia)). rewrite S_INR in *. lra. }
    split; [assumption|]. enough (P <= 2 * L * x).
    { assert (0 < Y) by nra. apply (Rmult_le_reg_r x); [lra|]. field_simplify; nra. }
    destruct Hlargest as [Hwhole | Hmiss%missing_needs_few_hops]; [|nra | lra].
    pose proof (le_INR n (S h) ltac:(lia)) as Hsmall. rewrite S_INR in Hsmall.
    apply Rle_trans with (4 * L); [|nra]. apply Rnot_lt_le. intros Hlarge.
    assert (n * n <= 2 * P * (2 * P)) by (apply Rmult_le_compat; lra).
    assert (0 < P * P) by nra. assert (P * P * 32 <= P * P * P) by nra. lra.
  Qed.

  Lemma search_small m (b : R) : INR m <= b -> min m (n - 1) <= b.
  Proof. apply Rle_trans, le_INR, Nat.le_min_l. Qed.

  Lemma exact_apsp_small h : tuned n C (Rpower n (2 / 3)) x h ->
    exact_apsp_cost n C x ball h <= 200 * (L ^ 3 * Rpower n (2 / 3)).
  Proof.
    set (Y := Rpower n (1 / 3)).
    assert (HY : 1 <= Y) by (rewrite <- (Rpower_O n) at 1 by lra; apply Rle_Rpower; lra).
    assert (Hcube : Y * Y * Y = n).
    { unfold Y. rewrite <- !Rpower_plus. rewrite <- (Rpower_1 n) at 2 by lra. f_equal. lra. }
    replace (Rpower n (2 / 3)) with (Y * Y) by (unfold Y; rewrite <- Rpower_plus; f_equal; lra).
    assert (HYY : Y <= Y * Y) by nra. intros [Hh%search_small Hshare]%(tuned_small _ Y);
      [|lra | rewrite <- Hcube; lra..].
    pose proof (powers_of_logs (Y * Y) ltac:(lra)) as Hpowers.
    pose proof (skeleton_small (Y * Y) ltac:(lra) ltac:(nra)).
    pose proof (distances_small Y (Y * Y) ltac:(lra) Hshare ltac:(rewrite <- Hcube; lra)).
    unfold exact_apsp_cost. rewrite !plus_INR. lra.
  Qed.

  Lemma root_facts : 1 <= sqrt n /\ sqrt n * sqrt n = n /\ sqrt n ^ 3 <= n * n.
  Proof.
    pose proof (sqrt_le_1_alt _ _ Hn) as Hroot. rewrite sqrt_1 in Hroot.
    pose proof (sqrt_sqrt n (pos_INR n)) as Hsquare. repeat split; [assumption..|].
    replace (sqrt n ^ 3) with (n * sqrt n) by (rewrite <- Hsquare at 1; ring).
    apply Rmult_le_compat_l; nra.
  Qed.

  Lemma approx_apsp_small h : tuned n C (sqrt n) x h ->
    approx_apsp_cost n C x ball (max h (div_up n h)) <= 200 * (L ^ 3 * sqrt n).
  Proof.
    intros Htuned. destruct root_facts as (Hroot & Hsquare & Hcube). pose proof (proj1 Htuned).
    destruct (tuned_small _ (sqrt n) h Htuned) as [Hh Hshare]; [lra..|].
    pose proof (powers_of_logs _ Hroot). pose proof (skeleton_small _ Hroot Hshare).
    pose proof closest_small. unfold approx_apsp_cost. rewrite !plus_INR.
    enough (min (max h (div_up n h)) (n - 1) <= sqrt n + 3 * L) by lra.
    apply search_small, Nat.max_case; [assumption|].
    eapply Rle_trans; [apply div_up_real, INR_le; simpl; lra|].
    enough (n / h <= sqrt n) by lra. apply (Rmult_le_reg_r h); [lra|]. field_simplify; nra.
  Qed.

  Lemma near_exact_apsp_small h W ε : 0 < ε <= W -> tuned n C (sqrt (n * ε / (2 * W))) x h ->
    approx_apsp_cost n C x ball (search_for n h W ε) <= 400 * (L ^ 3 * sqrt (n * W / ε)).
  Proof.
    intros Hε Htuned. destruct root_facts as (Hroot & Hsquare & Hcube). set (a := W / ε).
    assert (a * ε = W) by (unfold a; field; lra). assert (Ha : 1 <= a) by nra.
    replace (n * W / ε) with (n * a) by (unfold a; field; lra).
    replace (n * ε / (2 * W)) with (n / (2 * a)) in Htuned by (unfold a; field; lra).
    assert (Hpositive : 0 < n / (2 * a)) by (apply Rdiv_lt_0_compat; lra).
    assert (Hundo : n / (2 * a) * (2 * a) = n) by (field; lra).
    pose proof (sqrt_lt_R0 _ Hpositive) as HP.
    pose proof (sqrt_sqrt _ (Rlt_le _ _ Hpositive)) as HPP.
    pose proof (sqrt_sqrt (n * a) ltac:(nra)) as HYY.
    pose proof (sqrt_le_1_alt (n / (2 * a)) n ltac:(nra)) as HPsmall.
    pose proof (sqrt_le_1_alt n (n * a) ltac:(nra)) as HYlarge.
    set (P := sqrt (n / _)) in *. set (Y := sqrt (n * a)) in *.
    assert (HPY : n <= P * (2 * Y)).
    { apply Rsqr_incr_0_var; [|apply Rmult_le_pos; lra]. unfold Rsqr.
      replace (P * (2 * Y) * (P * (2 * Y))) with (4 * (P * P) * (Y * Y)) by ring.
      rewrite HPP, HYY. field_simplify; [pose proof (pow2_ge_0 n)|]; lra. }
    assert (HPa : P * a <= Y).
    { apply Rsqr_incr_0_var; [|lra]. unfold Rsqr.
      replace (P * a * (P * a)) with (P * P * a * a) by ring. rewrite HPP.
      replace (n / (2 * a) * a * a) with (n * a / 2) by (field; lra). rewrite <- HYY.
      pose proof (pow2_ge_0 Y). lra. }
    destruct (tuned_small _ (2 * Y) h Htuned HP) as [Hh Hshare]; [|assumption|].
    { eapply Rle_trans; [apply pow_incr | exact Hcube]. lra. }
    pose proof (powers_of_logs Y ltac:(lra)) as Hpowers.
    pose proof (skeleton_small (2 * Y) ltac:(lra) Hshare). pose proof closest_small.
    pose proof (Rmult_le_compat_l (L ^ 3) _ _ (pow_le L 3 ltac:(lra)) HYlarge).
    unfold approx_apsp_cost. rewrite !plus_INR.
    enough (min (search_for n h W ε) (n - 1) <= 7 * (L * Y)) by lra.
    apply search_small. unfold search_for. apply Nat.max_case; [lra|].
    destruct (Rle_lt_dec a Y) as [Hfine | Hall].
    - eapply Rle_trans; [apply le_INR, Nat.le_min_r|].
      replace (2 * h * W / ε) with (2 * (h * a)) by (unfold a; field; lra).
      pose proof (Rmult_le_pos h a (pos_INR h) ltac:(lra)).
      pose proof (proj2 (ceiling_spec (2 * (h * a))) ltac:(lra)).
      apply (Rmult_le_compat_r a) in Hh; [|lra]. apply (Rmult_le_compat_l L) in Hfine; lra.
    - eapply Rle_trans; [apply le_INR, Nat.le_min_l|]. enough (n <= Y) by lra.
      apply (Rmult_le_reg_r a); [lra|]. rewrite <- HYY. apply Rmult_le_compat_l; lra.
  Qed.
End ClosedForms.

(** * The chance of failure *)

Lemma few_holders_small C : few_holders C <= 5e-9.
Proof.
  unfold few_holders. enough (Rpower 54 (- Rmax 4 (zeta_ln C / 4)) <= / 54 ^ 4) by lra.
  rewrite <- Rpower_pow, <- Rpower_Ropp by lra. apply Rle_Rpower; [lra|].
  pose proof (Rmax_l 4 (zeta_ln C / 4)). simpl. lra.
Qed.

Lemma one_percent n C P x h (T : nat) : tuned n C P x h ->
  delta C = 0.01 -> tail_risk C = 1e-9 -> overflow C = 1e-12 -> Nat.log2 n <= 1000 -> T <= 9e8 ->
  apsp_failure n C x h 2 T <= 0.01.
Proof.
  intros (_ & _ & _ & Hmiss & _) Hδ Hrisk Hoverflow Hn HT. pose proof (few_holders_small C).
  unfold apsp_failure, token_failure. rewrite Hδ, Hrisk, Hoverflow in *. simpl (INR 2). lra.
Qed.

Lemma enough_capacity (n : nat) C Λ : (2 <= n)%nat -> (1 <= pace C)%nat -> ln n <= Λ ->
  3 * pace C + 1 + 4 * Λ <= gamma C -> (forall c : nat, lambda C = c -> 4 * Λ <= c) ->
  8 <= zeta_ln C -> 0 < delta C <= 1 -> 0 < tail_risk C <= 1 -> exp (- Λ) <= overflow C ->
  suitable n C.
Proof.
  intros Hn Hσ HΛ Hγ Hλ Hz Hδ Hrisk Hoverflow. set (σ := pace C) in *.
  pose proof (le_INR _ _ Hn) as Htwo. change (INR 2) with 2 in Htwo. pose proof (INR_ge_1 _ Hσ).
  pose proof (ln_mono 2 n ltac:(lra) Htwo). pose proof ln_lt_2.
  assert (Hroom : (σ + (σ + 1) <= gamma C)%nat) by (apply INR_le; rewrite !plus_INR; simpl; lra).
  assert (Hall : forall q, q <= exp (- (2 * Λ)) -> n * q <= overflow C).
  { intros q Hq. apply Rle_trans with (n * exp (- (2 * Λ))); [nra|].
    rewrite <- (exp_ln n), <- exp_plus by lra. eapply Rle_trans; [apply exp_mono | eassumption].
    lra. }
  assert (Htail : forall (N : nat) p, 0 <= p <= 1 -> N * p <= σ ->
                  n * binomial_tail N p (gamma C - (σ + 1)) <= overflow C).
  { intros N p Hp Hmean. apply Hall, (tail_chernoff p Hp); [lra|].
    rewrite minus_INR, plus_INR by lia. simpl. lra. }
  assert (1 <= (n - 1)%nat) by (apply INR_ge_1; lia). pose proof (inverse_range n ltac:(lra)).
  unfold suitable. fold σ. do 5 (split; [assumption || lia|]). split; [|split].
  - apply Htail; [lra|]. rewrite mult_INR. right. field. lra.
  - assert ((n - 1)%nat * (σ / (n - 1)%nat) = σ) by (field; lra).
    apply Htail; unfold Rmin; destruct Rle_dec; nra.
  - intros c Hc%Hλ. split; [lra | apply Hall, exp_mono; lra].
Qed.

Lemma high_probability (n σ γ : nat) λ c : (2 <= n)%nat -> (1 <= σ)%nat -> 1 <= c ->
  3 * σ + 1 + 4 * (c * ln n) <= γ -> (forall b : nat, λ = Fin b -> 4 * (c * ln n) <= b) ->
  let q := Rpower n (- c) in let C := Build_constants σ γ λ (8 + 2 * (c * ln n)) q q q in
  suitable n C /\ (forall k, logs n C k <= 18 + 6 * (c * ln n) + ln k) /\
  token_failure n C <= (Nat.log2 n + 3) * q.
Proof.
  intros Hn Hσ Hc Hγ Hλ q C. pose proof (ln_nat_nonneg n). assert (ln n <= c * ln n) by nra.
  assert (Hq : q = exp (- (c * ln n))) by (unfold q, Rpower; f_equal; lra).
  assert (0 < q <= 1) by (rewrite Hq, <- exp_0; split; [apply exp_pos | apply exp_mono; lra]).
  split; [|split].
  - apply (enough_capacity n C (c * ln n)); auto; cbn [C zeta_ln overflow]; lra.
  - intros k. unfold logs, Rdiv. cbn [C zeta_ln delta tail_risk].
    rewrite ln_mult, ln_Rinv, Hq, ln_exp by lra. enough (ln 1000 <= 10) by lra.
    apply Rle_trans with (ln (2 ^ 10)); [apply ln_mono; lra|]. rewrite ln_pow by lra.
    pose proof (ln_mono 2 (exp 1) ltac:(lra) (exp_ineq1_le 1)). rewrite ln_exp in *. simpl. lra.
  - unfold token_failure, few_holders. cbn [C zeta_ln delta tail_risk].
    enough (Rpower 54 (- Rmax 4 ((8 + 2 * (c * ln n)) / 4)) <= q) by lra. rewrite Hq.
    apply exp_mono.
    pose proof (Rmax_r 4 ((8 + 2 * (c * ln n)) / 4)). pose proof ln_8. pose proof (ln_mono 8 54).
    assert (2 <= ln 54) by lra. nra.
Qed.
