(** For the instances: 64 nodes in a line, at the code's δ, risks, σ, h and x, and a roomy γ. *)
From Hybrid Require Export ApspTheorems Examples.
Local Open Scope R_scope.

Definition usual λ := Build_constants 6 147 λ 9 0.01 1e-9 1e-12.

Ltac numerals := repeat match goal with |- context [INR ?k] =>
  let z := eval vm_compute in (Z.of_nat k) in
  replace (INR k) with (IZR z) by (rewrite INR_IZR_INZ; apply f_equal; vm_compute; reflexivity) end.

Lemma ln_by_quarters a (k : nat) : 0 < a <= (5 / 4) ^ k -> ln a <= k / 4.
Proof.
  intros [Hpositive Ha]. rewrite <- (ln_exp (k / 4)). apply ln_mono; [assumption|].
  pose proof (power_le_exp (- (1 / 4)) k ltac:(lra)) as Hpower.
  replace (1 - - (1 / 4)) with (5 / 4) in Hpower by lra.
  replace (- (- (1 / 4) * k)) with (k / 4) in Hpower; lra.
Qed.

Lemma usual_logs : ln 64 <= 19 / 4 /\ ln 1e5 <= 52 / 4 /\ ln 1e9 <= 93 / 4 /\ ln 1e12 <= 124 / 4.
Proof.
  repeat split; (eapply Rle_trans; [apply ln_by_quarters|]).
  1: instantiate (1 := 19%nat). 3: instantiate (1 := 52%nat).
  5: instantiate (1 := 93%nat). 7: instantiate (1 := 124%nat). all: numerals; lra.
Qed.

Lemma usual_suitable λ : 128%nat ≼ λ -> suitable 64 (usual λ).
Proof.
  intros Hλ. pose proof usual_logs.
  apply (enough_capacity _ _ 32); cbn [usual pace gamma lambda zeta_ln delta tail_risk overflow];
    numerals; try lia; try lra.
  - intros c ->. apply le_INR in Hλ. revert Hλ. generalize (INR c). numerals. intros. lra.
  - replace 1e-12 with (/ 1e12) by lra. rewrite <- (exp_ln 1e12), <- exp_Ropp by lra.
    apply exp_mono. lra.
Qed.

Lemma usual_setting λ : 128%nat ≼ λ -> apsp_setting (line 64) (usual λ) λ 2.05 19 64.
Proof.
  intros Hλ%usual_suitable. split; [apply symmetric_undirected|]. split; [apply line_connected|].
  split; [assumption|]. repeat split; [lra | | reflexivity].
  apply list_max_map_le. intros. apply count_below_le.
Qed.

Lemma usual_tuned λ P : P <= 19 -> tuned 64 (usual λ) P 2.05 19.
Proof.
  intros HP. unfold tuned, miss_bound. cbn [usual delta]. numerals. change (19 - 1)%nat with 18%nat.
  replace (1 - 1 / 2.05) with (21 / 41) by lra.
  replace (1 - 1 / (2.05 + 0.01)) with (53 / 103) by lra.
  repeat split; [|right | | | right]; lra.
Qed.

Lemma root_of_64 : sqrt 64%nat = 8.
Proof. numerals. replace 64 with (8 * 8) by lra. apply sqrt_square. lra. Qed.

Lemma power_of_64 : Rpower 64%nat (2 / 3) = 16.
Proof.
  numerals. replace 64 with (4 ^ 3) by lra. rewrite <- Rpower_pow, Rpower_mult by lra.
  replace (3%nat * (2 / 3)) with (INR 2) by (simpl; lra). rewrite Rpower_pow; lra.
Qed.

Lemma usual_logs_small λ (k : nat) : (k <= 64 * 64)%nat -> 0 <= logs 64 (usual λ) k <= 65.
Proof.
  intros Hk. split.
  { pose proof (logs_cover 64 (usual ∞) k _ (usual_suitable ∞ I) (Rle_refl _)) as [Hz _].
    change (logs 64 (usual λ) k) with (logs 64 (usual ∞) k). lra. }
  eapply Rle_trans; [apply logs_mono, Hk|]. unfold logs. cbn [usual zeta_ln delta tail_risk].
  rewrite mult_INR. numerals. replace (0.01 / 1000) with (/ 1e5) by lra.
  replace 1e-9 with (/ 1e9) by lra. rewrite ln_mult, !ln_Rinv by lra. pose proof usual_logs. lra.
Qed.

(** Within the closed forms, a run on these nodes fails with less than 1%. *)
Lemma usual_failure λ (T : nat) : T <= 3200 * polylog 64 (usual λ) ->
  apsp_failure 64 (usual λ) 2.05 19 2 T <= 0.01.
Proof.
  intros HT. apply (one_percent _ _ 0); try reflexivity; [apply usual_tuned | numerals |]; try lra.
  pose proof (pow_incr _ _ 3 (usual_logs_small λ _ (le_n _))). unfold polylog in HT. lra.
Qed.

Lemma usual_token_failure (T : nat) (p :=
  1 - (token_failure 64 (usual ∞) + T * overflow (usual ∞))) :
  T <= 24 * logs 64 (usual ∞) 3 ^ 2 * (sqrt 3%nat + 3%nat + 1) -> 0.99 <= p.
Proof.
  pose proof (pow_incr _ _ 2 (usual_logs_small ∞ 3 ltac:(lia))). pose proof (sqrt_pos 3%nat).
  pose proof (sqrt_le_1_alt 3%nat 64%nat ltac:(numerals; lra)) as Hroot.
  rewrite root_of_64 in Hroot.
  pose proof (few_holders_small (usual ∞)). unfold p, token_failure.
  cbn [usual delta tail_risk overflow].
  generalize dependent (sqrt 3%nat). generalize dependent (logs 64 (usual ∞) 3 ^ 2).
  numerals. intros. nra.
Qed.

Lemma below_one_percent λ (T : nat) (Succeeds Tuned : Prop) {bound : R} :
  Succeeds /\ (Tuned -> T <= bound) -> Tuned -> bound <= 3200 * polylog 64 (usual λ) ->
  Succeeds /\ apsp_failure 64 (usual λ) 2.05 19 2 T <= 0.01.
Proof. intros [? Hclosed] ?%Hclosed ?. split; [assumption | apply usual_failure; lra]. Qed.

Lemma tuned_by_root λ a : a <= 64%nat -> tuned 64 (usual λ) (sqrt a) 2.05 19.
Proof. intros Ha%sqrt_le_1_alt. rewrite root_of_64 in Ha. apply usual_tuned. lra. Qed.

Lemma tuned_exact λ : tuned 64 (usual λ) (Rpower 64%nat (2 / 3)) 2.05 19.
Proof. rewrite power_of_64. apply usual_tuned. lra. Qed.

Definition tuned_approximate λ := tuned_by_root λ _ (Rle_refl _).

Lemma closed_exact λ :
  200 * (polylog 64 (usual λ) * Rpower 64%nat (2 / 3)) <= 3200 * polylog 64 (usual λ).
Proof. rewrite power_of_64. lra. Qed.

Lemma closed_approximate λ : 200 * (polylog 64 (usual λ) * sqrt 64%nat)
  <= 3200 * polylog 64 (usual λ).
Proof.
  rewrite root_of_64. pose proof (pow_le _ 3 (proj1 (usual_logs_small λ _ (le_n _)))).
  unfold polylog. lra.
Qed.

(** The same for one of the steps. *)
Lemma step_is_likely (T : nat) (Succeeds Given : Prop) c Y :
  Succeeds /\ (Given -> T <= c * (polylog 64 (usual ∞) * Y)) -> Given -> 0 <= c * Y <= 5000 ->
  Succeeds /\ apsp_failure 64 (usual ∞) 2.05 19 1 T <= 0.02.
Proof.
  intros [? Hclosed] HT%Hclosed Hsmall. split; [assumption|]. pose proof (few_holders_small (usual ∞)).
  pose proof (pow_incr _ _ 3 (usual_logs_small ∞ _ (le_n _))) as Hlogs.
  fold (polylog 64 (usual ∞)) in Hlogs. assert (T <= 5000 * 65 ^ 3) by nra.
  destruct (usual_tuned ∞ 0) as (_ & _ & _ & Hmiss & _); [lra|].
  unfold apsp_failure, token_failure. cbn [usual delta tail_risk overflow] in *.
  generalize dependent (INR T). numerals. intros. lra.
Qed.

Lemma few_enough_marks : 2.05 <= 64%nat.
Proof. numerals. lra. Qed.

Lemma skeleton_bound : 0 <= 156 * (64%nat / 2.05) <= 5000.
Proof. numerals. lra. Qed.

Lemma distances_bound : 0 <= 36 * (64%nat / sqrt 2.05) <= 5000.
Proof.
  pose proof (sqrt_le_1_alt 1 2.05 ltac:(lra)) as Hroot. rewrite sqrt_1 in Hroot.
  pose proof (inverse_range _ Hroot). numerals. lra.
Qed.

Lemma closest_bound : 0 <= 4 * sqrt 64%nat <= 5000.
Proof. rewrite root_of_64. lra. Qed.
