(** The cost formula of a dissemination is Õ(√k + ℓ). *)
From Hybrid Require Export Seeding.
Local Open Scope R_scope.

Lemma div_up_real (a b : nat) : (1 <= b)%nat -> div_up a b <= a / b + 1.
Proof.
  intros Hb. destruct (div_up_spec a b Hb) as [_ Hless%lt_INR]. apply INR_ge_1 in Hb.
  rewrite mult_INR, plus_INR in Hless. apply (Rmult_le_reg_l b); [lra|]. field_simplify; lra.
Qed.

Lemma div_up_le a b : (1 <= b -> div_up a b <= a)%nat.
Proof. intros Hb. pose proof (div_up_spec a b Hb). nia. Qed.

Lemma log2_le_ln (n : nat) : (1 <= n)%nat -> Nat.log2 n <= 2 * ln n.
Proof.
  intros Hn. destruct (Nat.log2_spec n Hn) as [Hpower%le_INR _]. rewrite pow_INR in Hpower.
  change (INR 2) with 2 in Hpower. apply ln_mono in Hpower; [|apply pow_lt; lra].
  rewrite ln_pow in Hpower by lra. pose proof ln_lt_2. pose proof (pos_INR (Nat.log2 n)). nra.
Qed.

Lemma ln_nat_mono (a b : nat) : (a <= b)%nat -> ln a <= ln b.
Proof.
  intros Hab. destruct a; [|apply ln_mono; [apply lt_0_INR; lia | now apply le_INR]].
  eapply Rle_trans; [|apply ln_nat_nonneg]. unfold ln.
  destruct Rlt_dec; [exfalso; simpl in *|]; lra.
Qed.

Lemma list_max_real {A} (f : A -> nat) l (b : R) :
  0 <= b -> (forall a, In a l -> f a <= b) -> list_max (map f l) <= b.
Proof.
  intros Hb. induction l as [|a l IH]; intros Hall; [assumption|]. simpl.
  apply Nat.max_case; auto with datatypes.
Qed.

Lemma logs_mono n C (k k' : nat) : (k <= k')%nat -> logs n C k <= logs n C k'.
Proof. intros Hk%ln_nat_mono. unfold logs. lra. Qed.

(** * The bound for up to K tokens holds for each k ≤ K *)

Section UpTo.
  Variables (n : nat) (C : constants).
  Hypothesis HC : suitable n C.
  Local Notation σ := (pace C).
  Let Hσ := some_pace n C HC.
  Let Hn := some_node n C HC.
  Let Hrisk := Rlt_le _ _ (risk_positive n C HC).

  Lemma reach_mono (k K : nat) : (k <= K)%nat -> reach n C k <= reach n C K.
  Proof. intros Hk%le_INR. pose proof (z_large n C HC). apply Rle_min_compat_l. nra. Qed.

  Lemma default_x_mono (k K : nat) : (k <= K)%nat -> 2 <= default_x n C k <= default_x n C K.
  Proof.
    intros Hk. split; [apply Rmax_l|]. pose proof (INR_ge_1 σ Hσ).
    apply Rle_max_compat_l, Rmult_le_compat_r, sqrt_le_1_alt, Rmult_le_compat_r;
      [lra | apply Rlt_le, Rinv_0_lt_compat; lra |].
    eapply Rle_trans; [apply Rle_max_compat_l, reach_mono, Hk | now apply Rle_max_compat_r, le_INR].
  Qed.

  Lemma radius_formula k : (1 <= k)%nat -> let x := default_x n C k in
    0 < 1 / x < 1 /\ 1 / x <= - ln (1 - 1 / x) /\ 0 <= ln n + ln k - ln (delta C / 1000) /\
    ln (n * k / (delta C / 1000)) = ln n + ln k - ln (delta C / 1000).
  Proof.
    intros Hk%INR_ge_1 x. pose proof HC as (_ & _ & _ & Hδ & _). pose proof (INR_ge_1 n Hn).
    assert (2 <= x) by apply Rmax_l. assert (1 / x * x = 1) by (field; lra).
    assert (0 < 1 / x < 1) by nra. split; [assumption|]. repeat split.
    - enough (ln (1 - 1 / x) <= - (1 / x)) by lra.
      rewrite <- (ln_exp (- (1 / x))). apply ln_mono; [lra | apply exp_ineq1_le].
    - pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg k).
      pose proof (ln_mono (delta C / 1000) 1). rewrite ln_1 in *. lra.
    - unfold Rdiv at 1. rewrite !ln_mult, ln_Rinv; try apply Rinv_0_lt_compat; nra.
  Qed.

  Lemma radius_mono k K : (1 <= k <= K -> default_radius n C k <= default_radius n C K)%nat.
  Proof.
    intros [Hk HK]. apply Nat.min_le_compat_l, ceiling_mono.
    destruct (radius_formula k Hk) as (? & ? & ? & ->), (radius_formula K) as (? & ? & ? & ->);
      [lia|].
    pose proof (ln_nat_mono k K HK). destruct (default_x_mono k K HK).
    apply Rmult_le_compat; [assumption | apply Rlt_le, Rinv_0_lt_compat; lra | lra |].
    assert (/ default_x n C K <= / default_x n C k) by (apply Rinv_le_contravar; lra).
    apply Rinv_le_contravar, Ropp_le_contravar, ln_mono; lra.
  Qed.

  Lemma window_mono k K : (k <= K -> delay_window C k <= delay_window C K)%nat.
  Proof.
    intros HK. pose proof (window_positive n C K HC).
    pose proof HC as (_ & _ & _ & _ & _ & _ & _ & Hλ).
    unfold delay_window in *. destruct (lambda C) as [λ|]; [|easy].
    destruct (Nat.ltb_spec λ (2 * k)), (Nat.ltb_spec λ (2 * K)); try lia.
    apply div_up_mono; [now apply INR_le, Hλ | lia].
  Qed.

  Lemma copies_mono N N' : (N <= N')%nat ->
    (most N (/ n) n (tail_risk C) <= most N' (/ n) n (tail_risk C))%nat.
  Proof. intros. pose proof (one_in_n n C HC). apply most_mono; auto; lra. Qed.

  Lemma multiplying_covered k : (1 <= k -> multiplying_cost n C k (doublings n k) <=
    list_sum (map (fun j => phase_of n C (n / 2 ^ j)) (seq 1 (Nat.log2 n))))%nat.
  Proof.
    intros Hk. destruct (doublings_range n k Hn Hk) as (Hphases & Hfew & _).
    set (φ := doublings n k) in *. replace (Nat.log2 n) with (φ + (Nat.log2 n - φ))%nat by lia.
    rewrite seq_app, map_app, list_sum_app, <- Nat.le_add_r.
    enough (Hfirst : forall p j, (p + j = φ + 1 -> 1 <= j -> multiplying_cost n C k p <=
      list_sum (map (fun j => phase_of n C (n / 2 ^ j)) (seq j p)))%nat) by (apply Hfirst; lia).
    induction p as [|p IH]; intros j Hj Hpositive; [reflexivity|].
    unfold multiplying_cost. rewrite seq_S at 1. rewrite map_app, list_sum_app, Nat.add_comm.
    apply Nat.add_le_mono; [|apply IH; lia]. cbn [map list_sum fold_right Nat.add].
    rewrite Nat.add_0_r. apply Nat.add_le_mono_r, Nat.sub_le_mono_r, (div_up_mono _ _ _ Hσ).
    apply Nat.mul_le_mono_l, copies_mono. replace φ with (p + j)%nat in Hfew by lia.
    assert (2 ^ 1 <= 2 ^ (p + j))%nat as Htwo%(Nat.mul_le_mono_l _ _ k)
      by (apply Nat.pow_le_mono_r; lia).
    rewrite Nat.pow_add_r, Nat.pow_1_r in *. pose proof (power_positive j).
    pose proof (div_spec n (2 ^ j) (power_positive j)).
    apply Nat.lt_succ_r, (Nat.mul_lt_mono_pos_l (2 ^ j)); lia.
  Qed.

  Lemma range_of k K : (1 <= k <= K -> exists j, j <= Nat.log2 K /\ K / 2 ^ j / 2 < k
    <= K / 2 ^ j)%nat.
  Proof.
    intros [Hk HK]. exists (doublings K k).
    destruct (doublings_range K k) as (Hj & Hfew & _); [lia..|].
    split; [assumption|]. unfold doublings in *. pose proof (div_spec K k Hk).
    destruct (Nat.log2_spec (K / k) ltac:(nia)) as [_ Hhigh%(Nat.mul_le_mono_l _ _ k)].
    rewrite Nat.pow_succ_r' in Hhigh. pose proof (power_positive (Nat.log2 (K / k))) as Hpower.
    set (P := (2 ^ _)%nat) in *. pose proof (div_spec K P Hpower). pose proof (div_spec (K / P) 2).
    enough (k < S (K / P) /\ K / P < 2 * k)%nat by lia. split; apply (Nat.mul_lt_mono_pos_l P); lia.
  Qed.

  Lemma seeding_covered k top : (1 <= k -> top / 2 < k <= top ->
    most_copies n C k (doublings n k) * div_up (most_seeds n C k (default_x n C k)) σ
    <= seeding_up_to n C top)%nat.
  Proof.
    intros Hk [Hlow Hhigh]. destruct (doublings_range n k Hn Hk) as (_ & Hfew & _).
    apply Nat.mul_le_mono; [apply copies_mono; lia | apply (div_up_mono _ _ _ Hσ)].
    destruct (default_x_mono (top / 2 + 1) k) as [Htwo Hx]; [lia|].
    apply most_mono; [lia | lia | split | now apply seeding_rate_range | assumption].
    - apply seeding_rate_range; [assumption | lra].
    - pose proof (reach_range n C k HC). assert (0 < / n) by (apply Rinv_0_lt_compat; lra).
      pose proof (reach_mono k top Hhigh).
      apply Rmult_le_compat; [nra | apply Rlt_le, Rinv_0_lt_compat; lra | nra |].
      apply Rinv_le_contravar; lra.
  Qed.

  Lemma cost_up_to_covers k K ℓ : (k <= K -> dissemination_cost n C k ℓ <= cost_up_to n C K ℓ)%nat.
  Proof.
    intros HK. apply Nat.add_le_mono_l. destruct (Nat.eqb_spec k 0); [lia|].
    destruct (Nat.eqb_spec K 0); [lia|]. pose proof (window_mono k K HK).
    apply Nat.add_le_mono; [|pose proof (radius_mono k K); unfold flooding_rounds; lia].
    apply Nat.add_le_mono; [apply Nat.add_le_mono|].
    - apply Nat.add_le_mono_l, multiplying_covered. lia.
    - apply Nat.add_le_mono_r, Nat.sub_le_mono_r.
      destruct (range_of k K) as (j & Hj & Hrange); [lia|].
      etransitivity; [apply (seeding_covered k (K / 2 ^ j)); lia|].
      apply (le_list_max_map (fun j => seeding_up_to n C (K / 2 ^ j))), in_seq. lia.
    - pose proof (window_positive n C k HC). unfold sharing.
      destruct (Nat.eqb_spec (delay_window C k) 1), (Nat.eqb_spec (delay_window C K) 1);
        cbn [duration local_rounds]; lia.
  Qed.
End UpTo.

(** * Closed forms *)

Section Costs.
  Variables (n : nat) (C : constants) (k : nat) (L : R).
  Hypotheses (HC : suitable n C) (HL : logs n C k <= L).
  Local Notation σ := (pace C).
  Local Notation z := (zeta_ln C).
  Local Notation φ := (doublings n k).
  Let Hσ := some_pace n C HC.
  Let Hn := some_node n C HC.

  Lemma logs_cover : 8 <= z <= L /\ 8 + 2 * ln n <= L /\ 2 * ln n + ln k - ln (tail_risk C) <= L /\
    2 * ln n + ln k - ln (delta C / 1000) <= L /\ 0 <= ln n /\ 0 <= ln k.
  Proof.
    pose proof HC as (_ & _ & Hz & Hδ & Hrisk & _). unfold logs in HL.
    pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg k).
    pose proof (ln_mono (delta C / 1000) 1). pose proof (ln_mono (tail_risk C) 1).
    rewrite ln_1 in *. lra.
  Qed.

  Lemma log2_small : Nat.log2 n + 8 <= L.
  Proof. pose proof logs_cover. pose proof (log2_le_ln n Hn). lra. Qed.

  Lemma height_small : tree_height n (σ + 1) <= L.
  Proof.
    pose proof log2_small. enough (tree_height n (σ + 1) <= S (Nat.log2 n))%nat as Hle%le_INR
      by (rewrite S_INR in Hle; lra).
    enough (tree_height n (σ + 1) - 1 <= Nat.log2 n)%nat by lia. apply Nat.log2_le_pow2; [lia|].
    rewrite <- (height_is_logarithmic n (σ + 1)) at 2 by lia. apply Nat.pow_le_mono_l. lia.
  Qed.

  Lemma barrier_small : barrier_cost n (σ + 1) <= 2 * L.
  Proof.
    pose proof height_small. pose proof logs_cover. unfold barrier_cost.
    destruct (n =? 1); rewrite ?mult_INR; simpl; lra.
  Qed.

  Lemma sharing_small : duration (sharing n C k) <= 2 * L.
  Proof.
    pose proof height_small. pose proof log2_small. pose proof logs_cover. unfold sharing.
    destruct (_ =? 1); cbn [duration local_rounds]; [simpl; lra|]. rewrite plus_INR.
    enough (max 2 (Nat.log2_up n) - 1 <= S (Nat.log2 n))%nat as Hle%le_INR
      by (rewrite S_INR in Hle; lra).
    pose proof (Nat.le_log2_up_succ_log2 n). lia.
  Qed.

  Lemma copies_small (N : nat) μ : N <= n * μ -> most N (/ n) n (tail_risk C) <= 2 * μ + 2 * L.
  Proof.
    intros Hμ. pose proof logs_cover. pose proof (INR_ge_1 n Hn).
    eapply Rle_trans; [apply (most_closed_form _ _ _ _ L (one_in_n n C HC) (risk_positive n C HC));
      lra|].
    apply (Rmult_le_reg_l n); [lra|]. field_simplify; lra.
  Qed.

  Lemma phases_small (copies : nat -> nat) l : (forall j, In j l -> copies j <= n)%nat ->
    list_sum (map (fun j => phase_of n C (copies j)) l) <= length l * (7 * L).
  Proof.
    induction l as [|j l IH]; intros Hfew; [simpl; lra|].
    specialize (IH ltac:(auto with datatypes)).
    cbn [map length]. change (list_sum (?a :: ?l)) with (a + list_sum l)%nat. unfold phase_of at 1.
    rewrite S_INR, !plus_INR. pose proof barrier_small. pose proof logs_cover.
    set (B := most _ _ _ _).
    assert (B <= 2 * 1 + 2 * L)
      by (apply copies_small; rewrite Rmult_1_r; apply le_INR, Hfew; now left).
    assert (div_up (2 * B) σ - 1 <= B + B)%nat as Hqueue%le_INR
      by (pose proof (div_up_le (2 * B) σ Hσ); lia).
    rewrite plus_INR in Hqueue. lra.
  Qed.

  Hypothesis Hk : (1 <= k)%nat.

  Lemma multiplying_small : multiplying_cost n C k φ <= φ * (7 * L).
  Proof.
    rewrite <- (seq_size 0 φ) at 2. apply (phases_small (fun q => k * 2 ^ q)%nat).
    intros p [_ Hp]%in_seq.
    destruct (doublings_range n k Hn Hk) as (_ & Hfew & _).
    pose proof (Nat.mul_le_mono_l _ _ k (Nat.pow_le_mono_r 2 _ _ ltac:(lia) Hp)) as Hmore.
    pose proof (Nat.mul_le_mono_l _ _ k (power_positive p)). simpl in Hmore. lia.
  Qed.

  Lemma seeds_small (cases : nat) x : 2 <= x -> (cases <= max n k)%nat ->
    div_up (most (n - 1) (seeding_rate n C k x) cases (tail_risk C)) σ
    <= 2 * (reach n C k / x / σ) + 3 * L.
  Proof.
    intros Hx Hcases. pose proof logs_cover. pose proof (INR_ge_1 σ Hσ).
    pose proof (INR_ge_1 n Hn). pose proof (INR_ge_1 k Hk).
    pose proof (seeding_rate_range n C k x HC Hx) as Hrate. set (seeds := most _ _ _ _).
    assert (Hseeds : seeds <= 2 * (reach n C k / x) + 2 * L).
    { eapply Rle_trans; [apply (most_closed_form _ _ _ _ L Hrate (risk_positive n C HC)); [lra|]|].
      - pose proof (ln_nat_mono cases (n * k) ltac:(nia)) as Hlog.
        rewrite mult_INR, ln_mult in Hlog; lra.
      - replace (reach n C k / x) with (n * seeding_rate n C k x)
          by (unfold seeding_rate; field; lra).
        pose proof (le_INR (n - 1) n ltac:(lia)). nra. }
    eapply Rle_trans; [apply (div_up_real _ _ Hσ)|].
    set (each := reach n C k / x) in *. apply (Rmult_le_reg_l σ); [lra|]. field_simplify; nra.
  Qed.

  Lemma seeding_small (B : nat) x : 2 <= x ->
    seeding_cost n C k B x <= B * (2 * (reach n C k / x / σ) + 3 * L) + 2 * L.
  Proof.
    intros Hx. unfold seeding_cost. rewrite plus_INR. apply Rplus_le_compat; [|apply barrier_small].
    eapply Rle_trans; [apply le_INR, Nat.le_sub_l|]. rewrite mult_INR.
    apply Rmult_le_compat_l; [apply pos_INR|]. now apply seeds_small, doublings_range.
  Qed.

  Local Notation x := (default_x n C k).
  Let Hx : 2 <= x := Rmax_l _ _.

  Lemma radius_small : default_radius n C k <= x * L + 1.
  Proof.
    pose proof logs_cover. eapply Rle_trans; [apply le_INR, Nat.le_min_r|].
    destruct (radius_formula n C HC k Hk) as (? & ? & ? & ->). set (needed := _ / - _).
    assert (needed * - ln (1 - 1 / x) = ln n + ln k - ln (delta C / 1000))
      by (unfold needed; field; lra).
    assert (Hneeded : 0 <= needed) by nra. pose proof (proj2 (ceiling_spec needed) Hneeded).
    assert (needed * (1 / x) <= L) by nra. enough (needed <= x * L) by lra.
    replace needed with (x * (needed * (1 / x))) by (field; lra). nra.
  Qed.

  (** x balances seeding against flooding. *)
  Lemma x_is_balanced root : 1 <= root -> k <= root * root ->
    x <= L * root / 4 /\ Rmax k (reach n C k) / x / σ <= 4 * x.
  Proof.
    intros Hroot Hsquare. pose proof logs_cover. pose proof (INR_ge_1 σ Hσ).
    pose proof (INR_ge_1 k Hk).
    pose proof (Rmax_r 2 (sqrt (Rmax k (reach n C k) / σ) / 2)) as Hhalf. fold x in Hhalf.
    assert (Hs : k <= Rmax k (reach n C k) <= 2 * L * k).
    { split; [apply Rmax_l|]. pose proof (Rmin_r n (2 * z * k)). apply Rmax_lub; unfold reach; nra.
      }
    unfold default_x at 1. set (s := Rmax k _) in *.
    assert (s / σ * σ = s) by (field; lra). assert (Hshare : 0 <= s / σ) by nra.
    pose proof (sqrt_sqrt _ Hshare). pose proof (sqrt_pos (s / σ)). split.
    - assert (8 <= L * root) by nra. apply Rmax_lub; [lra|].
      assert (s / σ <= s) by nra. assert (2 * L * k <= 2 * L * (root * root)) by nra.
      assert (8 * root * (L * root) <= L * root * (L * root)) by (apply Rmult_le_compat_r; nra).
      apply Rsqr_incr_0_var; unfold Rsqr; lra.
    - replace (s / x / σ) with (s / σ / x) by (field; lra). set (share := s / σ) in *.
      apply (Rmult_le_reg_r x); [lra|]. field_simplify; nra.
  Qed.
End Costs.

Section Total.
  Variables (n : nat) (C : constants) (ℓ : nat) (L root : R).
  Hypotheses (HC : suitable n C) (Hroot : 1 <= root).
  Local Notation σ := (pace C).
  Let Hσ := some_pace n C HC.
  Let Hn := some_node n C HC.

  Lemma seeding_up_to_small (k : nat) : (1 <= k <= n * ℓ)%nat -> logs n C k <= L -> k
    <= root * root ->
    seeding_up_to n C k <= 8 * (L * root) + 8 * (L * L * root) + 6 * (L * ℓ) + 6 * (L * L).
  Proof.
    intros [Hk Hℓ] HL Hsquare. pose proof (logs_cover n C k L HC HL) as ((Hz & HzL) & _).
    pose proof (INR_ge_1 σ Hσ). pose proof (INR_ge_1 n Hn). pose proof (INR_ge_1 ℓ ltac:(nia)).
    pose proof (reach_range n C k HC) as [Hreach _]. pose proof (div_spec k 2).
    unfold seeding_up_to.
    assert (k / 2 + 1 <= k <= 2 * (k / 2 + 1))%nat as [Hhalf Htwice%le_INR] by lia.
    assert (Hlow : (1 <= k / 2 + 1)%nat) by lia. set (low := (k / 2 + 1)%nat) in *.
    rewrite mult_INR in Htwice. change (INR 2) with 2 in Htwice.
    pose proof (logs_mono n C _ _ Hhalf). apply le_INR in Hhalf.
    destruct (x_is_balanced n C low L HC ltac:(lra) Hlow root Hroot ltac:(lra))
      as [Hxsmall Hbalance].
    set (x := default_x n C low) in *. assert (Hx : 2 <= x) by apply Rmax_l.
    (* A node holds μ copies on average, and seeds each for a rounds. *)
    set (a := reach n C k / x / σ).
    assert (exists μ, 1 <= μ <= ℓ /\ max n k <= n * μ /\ μ * reach n C k
      <= 2 * Rmax low (reach n C low))
      as (μ & Hμ & Hcopies%(copies_small n C k L HC HL) & Hload).
    { pose proof (Rmax_l low (reach n C low)). pose proof (Rmax_r low (reach n C low)).
      destruct (le_lt_dec k n) as [Hsmall | Hlarge].
      - exists 1. rewrite Nat.max_l by assumption. enough (reach n C k <= 2 * reach n C low) by lra.
        unfold reach, Rmin. do 2 destruct Rle_dec; nra.
      - exists (k / n). assert (n * (k / n) = k) by (field; lra). rewrite Nat.max_r by lia.
        apply le_INR in Hℓ. apply lt_INR in Hlarge. rewrite mult_INR in Hℓ.
        assert (1 <= k / n) by nra. repeat split; nra. }
    assert (Hinverse : 0 < / x * / σ) by (apply Rmult_lt_0_compat; apply Rinv_0_lt_compat; lra).
    assert (Ha : 0 <= a) by (unfold a, Rdiv; rewrite Rmult_assoc; apply Rmult_le_pos; lra).
    assert (Hμa : μ * a <= 2 * (L * root)).
    { apply (Rmult_le_compat_r _ _ _ (Rlt_le _ _ Hinverse)) in Hload. unfold a. lra. }
    rewrite mult_INR. eapply Rle_trans.
    { apply Rmult_le_compat; [apply pos_INR.. | exact Hcopies | now apply (seeds_small n C k L)]. }
    fold a. assert (Hax : a <= 2 * (L * root)) by (clear - Ha Hμa Hμ; nra).
    apply (Rmult_le_compat_l L) in Hax; [|lra].
    pose proof (Rmult_le_compat_l L _ _ ltac:(lra) (proj2 Hμ)). lra.
  Qed.

  Lemma cost_small (K : nat) : logs n C K <= L -> K <= root * root -> (K <= n * ℓ)%nat ->
    cost_up_to n C K ℓ <= 24 * (L * L * root) + L * L * ℓ + (delay_window C K - 1).
  Proof.
    intros HL Hsquare Hℓ. pose proof (logs_cover n C K L HC HL) as (Hz & _).
    assert (8 * L <= L * L /\ L * L <= L * L * root /\ 8 * (L * root) <= L * L * root /\
            0 <= 8 * ℓ <= L * ℓ /\ 8 * (L * ℓ) <= L * L * ℓ).
    { pose proof (pos_INR ℓ). clear Hsquare HL. assert (8 * L <= L * L) by nra. repeat split; nra. }
    pose proof (window_positive n C K HC) as Hwindow. pose proof (barrier_small n C K L HC HL).
    unfold cost_up_to, flooding_rounds. destruct (Nat.eqb_spec K 0) as [|Hsome].
    { apply INR_ge_1 in Hwindow. rewrite Nat.add_0_r. lra. }
    assert (HK : (1 <= K)%nat) by lia.
    assert (Hpart : forall a j, (a / 2 ^ j <= a)%nat).
    { intros a j. pose proof (power_positive j) as Hj. pose proof (div_spec a _ Hj). nia. }
    pose proof (phases_small n C K L HC HL (fun j => n / 2 ^ j)%nat (seq 1 (Nat.log2 n))
                  ltac:(intros; apply Hpart)) as Hphases. rewrite seq_size in Hphases.
    pose proof (log2_small n C K L HC HL).
    pose proof (Rmult_le_compat_l L (Nat.log2 n) L ltac:(lra) ltac:(lra)).
    set (seeding := list_max _).
    assert (seeding <= 8 * (L * root) + 8 * (L * L * root) + 6 * (L * ℓ) + 6 * (L * L)).
    { apply list_max_real; [assert (0 <= L * root) by nra; lra|]. intros j Hj%in_seq.
      pose proof (logs_mono n C _ _ (Hpart K j)). pose proof (le_INR _ _ (Hpart K j)).
      apply seeding_up_to_small; [split; [|now rewrite Hpart] | lra..].
      apply Nat.div_str_pos. split; [apply power_positive | apply Nat.log2_le_pow2; lia]. }
    pose proof (le_INR _ _ (Nat.le_sub_l seeding 1)). pose proof (le_INR _ _ (div_up_le ℓ σ Hσ)).
    pose proof (sharing_small n C K L HC HL). pose proof (radius_small n C K L HC HL HK).
    destruct (x_is_balanced n C K L HC HL HK root Hroot Hsquare) as [Hx%(Rmult_le_compat_l L) _];
      [|lra].
    rewrite <- (Nat.add_sub_assoc _ _ _ Hwindow), !plus_INR, (minus_INR _ _ Hwindow).
    change (INR 1) with 1. lra.
  Qed.
End Total.

Lemma dissemination_closed_form n C (k ℓ : nat) : suitable n C ->
  lambda C = ∞ -> (k <= n * ℓ)%nat ->
  (dissemination_cost n C k ℓ <= cost_up_to n C k ℓ)%nat /\
  cost_up_to n C k ℓ <= 24 * logs n C k ^ 2 * (sqrt k + ℓ + 1).
Proof.
  intros HC Hλ Hℓ. split; [now apply cost_up_to_covers|].
  pose proof (sqrt_pos k). pose proof (sqrt_sqrt k (pos_INR k)).
  eapply Rle_trans; [apply (cost_small n C ℓ (logs n C k) (sqrt k + 1)); auto; nra|].
  unfold delay_window. rewrite Hλ. pose proof (pos_INR ℓ). pose proof (Rle_0_sqr (logs n C k)).
  unfold Rsqr in *. simpl. nra.
Qed.

(** * Lemmas 3.2 to 3.4, with their closed forms *)

Lemma balancing_works n C k ℓ owner : suitable n C -> placed n k ℓ owner ->
  let T := div_up ℓ (pace C) in let B := most_copies n C k 0 in
  likely (placing n k) (tail_risk C + T * overflow C) (fun place =>
    placed n k B (place O) /\ runs_within C T (balancing n C k owner place)) /\
  B <= 2 * (k / n) + 2 * logs n C k.
Proof.
  intros HC Howner T B. pose proof (some_node n C HC) as Hn. split.
  - apply (likely_and (placing_proper n C HC k)); [|now apply balancing_fits].
    apply likely_marginal; [auto with proper | lia |].
    pose proof (likely_placed n C HC k 0) as Hplaced. now rewrite Nat.mul_1_r in Hplaced at 2.
  - apply (copies_small n C k); [assumption | lra |]. rewrite Nat.mul_1_r.
    apply INR_ge_1 in Hn. right. field. lra.
Qed.

Lemma multiplying_works n C k : suitable n C -> (1 <= k <= n)%nat -> let φ := doublings n k in
  let T := multiplying_cost n C k φ in let B := most_copies n C k φ in
  likely (placing n k) (few_holders C + (φ + 1) * tail_risk C + T * overflow C) (fun place =>
    (∀ t < k, well_held n C k place t) /\ placed n (k * 2 ^ φ) B (place φ) /\
    runs_within C T (multiplying n C k place φ)) /\
  B <= 2 * 1 + 2 * logs n C k /\ T <= φ * (7 * logs n C k).
Proof.
  intros HC [Hk Hfew] φ T B. pose proof (placing_proper n C HC k) as HD. repeat split.
  - eapply (likely_weaken HD); [apply (likely_and HD);
      [exact (enough_holders n C HC k Hk) | exact (multiplying_fits n C HC k φ (le_n _))] | fold T;
        lra |].
    intros place (Hholders & Hplaced & Hruns). specialize (Hplaced φ (le_n _)). split; [|easy].
    intros t Ht. split; [eapply some_holder; eassumption | auto].
  - apply (copies_small n C k); [assumption | lra |]. rewrite Rmult_1_r. apply le_INR.
    pose proof (doublings_range n k ltac:(lia) Hk) as (_ & Hcopies & _). unfold φ. lia.
  - apply multiplying_small; auto with real.
Qed.

Lemma seeding_works n C k x place (B : nat) : suitable n C -> (1 <= k)%nat -> 2 <= x ->
  placed n (k * 2 ^ doublings n k) B (place (doublings n k)) ->
  let coins := repeated n (sampling n C k x) in let T := seeding_cost n C k B x in
  (∀ t < k, well_held n C k place t -> forall Q, NoDup Q -> (forall u, In u Q -> u < n)%nat ->
     likely coins ((1 - 1 / x) ^ length Q) (fun ω => exists u, In u Q /\
       seeded n C k place ω t u)) /\
  likely coins (tail_risk C + T * overflow C)
    (fun ω => runs_within C T (until_barrier n (pace C + 1) (seeds n C k place ω))) /\
  T <= B * (2 * (reach n C k / x / pace C) + 3 * logs n C k) + 2 * logs n C k.
Proof.
  intros HC Hk Hx Hplaced coins T. repeat split.
  - intros. now apply seeds_reach.
  - now apply seeding_fits.
  - apply seeding_small; auto with real.
Qed.
