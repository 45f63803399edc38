(** The cost formulas of Section 5.1 in closed form, and the local capacity of Lemma 5.6. *)
From Coq Require Import Morphisms.
From Hybrid Require Export SsspRounds Delays.

(** So that [rewrite] can replace a summand or a factor by a bound on it. *)
#[local] Instance add_monotone : Proper (le ==> le ==> le) Nat.add.
Proof. repeat intro. now apply Nat.add_le_mono. Qed.
#[local] Instance mul_monotone : Proper (le ==> le ==> le) Nat.mul.
Proof. repeat intro. now apply Nat.mul_le_mono. Qed.

Lemma log_n_spec n : 1 <= n -> 1 <= log_n n /\ Nat.log2 n <= log_n n /\ n <= 2 ^ log_n n.
Proof.
  intros Hn. pose proof (Nat.le_log2_log2_up n). unfold log_n. repeat split; try lia.
  apply Nat.log2_up_le_pow2; lia.
Qed.

(** Up to 2n² phases fail with probability n^-c, if an aggregation does with 4^-e. *)
Lemma rarely_slow (n c count : nat) : 1 <= n -> count <= 2 * (n * n) ->
  (count * log_n n / 4 ^ ((c + 2) * log_n n) <= exp (- (c * ln n)))%R.
Proof.
  intros Hn Hcount. destruct (log_n_spec n Hn) as (HL & _ & Hpower). set (L := log_n n) in *.
  assert (Hnat : count * L * n ^ c <= 4 ^ ((c + 2) * L)).
  { rewrite (Nat.mul_comm (c + 2)), Nat.pow_mul_r, Nat.pow_add_r, Nat.mul_comm.
    change 4 with (2 * 2). rewrite (Nat.pow_mul_l 2 2 L), Nat.pow_2_r.
    pose proof (Nat.pow_gt_lin_r 2 L (le_n _)). set (N := 2 ^ L) in *.
    apply Nat.mul_le_mono; [apply Nat.pow_le_mono_l; nia|].
    transitivity (N * (N * N) * N); [|lia]. apply Nat.mul_le_mono; [rewrite Hcount | lia].
    repeat apply Nat.mul_le_mono; lia. }
  apply le_INR in Hnat. rewrite !mult_INR, !pow_INR in Hnat.
  replace (INR 4) with 4%R in Hnat by (simpl; lra). apply INR_ge_1 in Hn.
  rewrite exp_Ropp. fold (Rpower n c). rewrite Rpower_pow by lra.
  pose proof (pow_lt n c ltac:(lra)). pose proof (pow_lt 4 ((c + 2) * L) ltac:(lra)).
  apply (Rmult_le_reg_r (n ^ c * 4 ^ ((c + 2) * L))); [now apply Rmult_lt_0_compat|].
  field_simplify; lra.
Qed.

Section Bounds.
  Context {G : graph} {γ f w p : nat} (Hfits : butterfly_fits (size G) γ f w p).
  Local Notation n := (size G).
  Local Notation L := (log_n n).
  Hypothesis Hwide : L <= w.
  Variable c : nat.
  Let e := (c + 2) * L.
  Let HD := hash_proper Hfits.
  Let Hn : 1 <= n := proj1 Hfits.

  Lemma short_barriers : 1 <= L <= L * L /\ barrier_cost n f <= 4 * L /\
    coefficients G + tree_height n f - 1 <= 3 * L.
  Proof.
    destruct (log_n_spec n Hn) as (HL & _ & Hpower). pose proof Hfits as (_ & Hf & _).
    assert (tree_height n f - 1 <= L).
    { apply (Nat.pow_le_mono_r_iff 2); [lia|].
      rewrite <- Hpower, (Nat.pow_le_mono_l 2 f) by assumption.
      apply height_is_logarithmic; lia. }
    unfold barrier_cost, coefficients. destruct (n =? 1); nia.
  Qed.

  Lemma short_phases i : phase_cost G f w e i <= (6 * c + 101) * (L * L).
  Proof.
    destruct short_barriers as (HL & Hbarrier & _). destruct (log_n_spec n Hn) as (_ & Hlevels & _).
    pose proof (few_steps G i) as Hsteps. unfold phase_cost.
    rewrite (sum_up_to_bound _ _ ((c + 16) * (6 * L) + 1)), Hsteps; [lia|].
    intros j Hj. apply Nat.add_le_mono_r, Nat.mul_le_mono.
    - set (targets := 5 * _ + _ + e). pose proof (div_up_spec targets w ltac:(lia)).
      apply Nat.lt_succ_r, (Nat.mul_lt_mono_pos_l w); [lia|].
      pose proof (Nat.mul_le_mono_l _ _ (c + 16) Hwide). unfold e in *. lia.
    - unfold routing_turns. destruct (n =? _); rewrite seq_size; lia.
  Qed.

  Lemma short_run λ count : 1 <= count ->
    sssp_cost G λ f w e count <= snd (learned G λ count) + (6 * c + 112) * count * (L * L).
  Proof.
    intros Hcount. destruct short_barriers as (HL & Hbarrier & Hsharing).
    unfold sssp_cost, set_up_cost.
    rewrite (sum_up_to_bound _ _ ((6 * c + 105) * (L * L)));
      [|intros j _; pose proof (short_phases (S j)); lia].
    pose proof (Nat.mul_le_mono_r _ _ (L * L) Hcount). destruct λ; lia.
  Qed.

  Section OneSource.
    Variables s SPD reach : nat.
    Hypotheses (Hs : s < n) (Hspd : spd_at_most G SPD) (Hreach : 2 * SPD <= reach * (reach + 1)).

    Lemma reach_suffices : ∀ v < n, d_h G (reach * (reach + 1) / 2) s v = d G s v.
    Proof.
      intros v Hv. apply ext_le_antisym; [|apply d_le_d_h]. rewrite <- (Hspd s v Hs Hv).
      now apply d_h_mono, Nat.div_le_lower_bound.
    Qed.

    Let count := min reach n + 1.

    Lemma likely_quick λ : likely (repeated n (uniform p)) (exp (- (c * ln n)))
      (@phases_are_quick G f w λ s e count).
    Proof.
      apply (likely_weaken HD _ _ _ _ (quick_phases Hfits λ s Hs e count)); [|auto].
      apply rarely_slow; [assumption | unfold count; pose proof Hn; nia].
    Qed.

    Lemma likely_solved λ per_phase : (forall i, 1 <= i <= reach + 1 -> snd (learned G λ i) <=
        per_phase * (reach + 1) * (L * L)) ->
      likely (repeated n (uniform p)) (exp (- (c * ln n)))
        (solves_sssp G λ f w γ s ((6 * c + 112 + per_phase) * (reach + 1) * (L * L))).
    Proof.
      intros Hlearning. apply (likely_implies HD _ _ _ (likely_quick λ)). intros hash Hquick.
      destruct (sssp_is_right Hfits λ s Hs reach reach_suffices hash). split; [|split]; auto.
      assert (Hcount : 1 <= count <= reach + 1) by (unfold count; lia).
      rewrite (quick_run Hfits λ s Hs reach reach_suffices e count hash), short_run, Hlearning;
        try easy; [|unfold count; lia].
      rewrite (proj2 Hcount). lia.
    Qed.

    Lemma likely_short_phases : whp n c (repeated n (uniform p)) (fun hash =>
      let phases := fst (sssp_phases G ∞ f w hash s) in length phases <= reach + 1 /\
      forall phase, In phase phases -> duration phase <= 6 * (c + 18) * (L * L)).
    Proof.
      apply whp_likely, (likely_implies HD _ _ _ (likely_quick ∞)). intros hash Hquick.
      destruct (run_shape Hfits ∞ s Hs reach reach_suffices) as (last & Hlast & Hshape).
      rewrite (proj1 (Hshape hash)). split; [rewrite mapped_size, seq_size; lia|].
      intros ? ([|i] & <- & Hi%in_seq)%in_map_iff; [lia|]. rewrite Hquick by (unfold count; lia).
      destruct short_barriers as (HL & Hbarrier & _). pose proof (short_phases (S i)).
      cbn [learned has_delays snd]. lia.
    Qed.
  End OneSource.

  Lemma likely_ssp sources h : let k := length sources in
    incl sources (nodes G) -> 1 <= k <= n -> 1 <= h <= n -> whp n c (repeated n (uniform p))
      (solves_ssp G ∞ f w γ h sources (6 * (c + 20) * (Nat.sqrt_up (k * h) + k) * (L * L))).
  Proof.
    intros k Hsources Hk Hh. pose proof (@ssp_phases_spec G h k (proj1 Hh) (proj1 Hk)) as Hphases.
    destruct (multi_source G 0 Hn h k _ (proj1 Hh) Hphases) as [Hall _].
    set (root := Nat.sqrt_up (k * h)) in *.
    assert (root <= n) by (apply Nat.sqrt_up_le_square; [..|apply Nat.mul_le_mono]; lia).
    apply whp_likely, (likely_weaken HD _ _ _ _ (ssp_is_quick Hfits ∞ e h sources)); fold k.
    - rewrite <- mult_INR. apply rarely_slow; [assumption|]. rewrite Hall. nia.
    - intros hash Hquick. destruct (ssp_is_right Hfits ∞ h sources hash (proj1 Hh) Hsources).
      split; [|split]; auto. rewrite Hquick. unfold ssp_cost, set_up_cost. cbn [flood_window].
      destruct short_barriers as (HL & Hbarrier & Hsharing).
      assert (ssp_radius G h k <= root) by apply Nat.le_min_r.
      pose proof (Nat.mul_le_mono _ _ _ _ Hall (short_phases (ssp_radius G h k))).
      pose proof (Nat.mul_le_mono_l (barrier_cost n f) (4 * (L * L)) k ltac:(lia)).
      pose proof (Nat.mul_le_mono_l 1 (L * L) root ltac:(lia)).
      pose proof (Nat.mul_le_mono_r 1 k (L * L) ltac:(lia)). lia.
  Qed.
End Bounds.

Lemma twice_the_root SPD : 2 * SPD <= Nat.sqrt (4 * SPD) * (Nat.sqrt (4 * SPD) + 1).
Proof. pose proof (Nat.sqrt_spec' (4 * SPD)). nia. Qed.

Lemma sssp_bound G s SPD γ f w p (c : nat) : let n := size G in let L := log_n n in
  s < n -> spd_at_most G SPD -> butterfly_fits n γ f w p -> L <= w ->
  whp n c (repeated n (uniform p))
    (solves_sssp G ∞ f w γ s (6 * (c + 19) * (Nat.sqrt (4 * SPD) + 1) * (L * L))).
Proof.
  intros n L Hs Hspd Hfits Hwide. apply whp_likely.
  replace (6 * (c + 19)) with (6 * c + 112 + 2) by lia.
  apply (likely_solved Hfits Hwide c s SPD _ Hs Hspd (twice_the_root SPD)). intros i Hi.
  destruct (short_barriers Hfits Hwide c) as [HL _]. cbn [learned has_delays snd].
  rewrite <- (Nat.mul_1_r (2 * i)). apply Nat.mul_le_mono; lia.
Qed.

Lemma phase_bound G s SPD γ f w p (c : nat) : let n := size G in let L := log_n n in
  s < n -> spd_at_most G SPD -> butterfly_fits n γ f w p -> L <= w ->
  whp n c (repeated n (uniform p)) (fun hash => let phases := fst (sssp_phases G ∞ f w hash s) in
    length phases <= Nat.sqrt (4 * SPD) + 1 /\
    forall phase, In phase phases -> duration phase <= 6 * (c + 18) * (L * L)).
Proof.
  intros n L Hs Hspd Hfits Hwide.
  exact (likely_short_phases Hfits Hwide c s SPD _ Hs Hspd (twice_the_root SPD)).
Qed.

Lemma ssp_bound G sources h γ f w p (c : nat) :
  let n := size G in let L := log_n n in let k := length sources in
  undirected G -> incl sources (nodes G) -> 1 <= k <= n -> 1 <= h <= n ->
  butterfly_fits n γ f w p -> L <= w ->
  whp n c (repeated n (uniform p))
    (solves_ssp G ∞ f w γ h sources (6 * (c + 20) * (Nat.sqrt_up (k * h) + k) * (L * L))) /\
  (forall hash, k <= duration (ssp_schedule G ∞ f w hash h sources)) /\
  (h < k -> ∀ v < n, forall H s, view G (2 * ssp_radius G h k) v H -> d_h H h v s = d_h G h v s).
Proof.
  intros n L k HG Hsources Hk Hh Hfits Hwide. split; [now apply likely_ssp|].
  split; [intros hash; apply (ssp_is_slow Hfits)|].
  intros Hmany v Hv H s Hview. apply (local_search G _ v H HG Hv Hview).
  enough (h <= Nat.sqrt_up (k * h)) by (unfold ssp_radius; fold n; lia).
  rewrite <- (Nat.sqrt_up_square h) at 1 by lia. apply Nat.sqrt_up_le_mono, Nat.mul_le_mono_r. lia.
Qed.

(** * Lemma 5.6 *)

Section Capacity.
  Variables (G : graph) (λ root : nat).
  Local Notation n := (size G).
  Local Notation L := (log_n n).
  Local Notation edges := (length (edge_list G)).
  Local Notation Δ := (flood_window G λ).
  Hypotheses (Hroot : 1 <= root <= n) (Hλ : n * n <= λ * root).

  Lemma window_spec : 1 <= Δ <= 16 * root /\ (16 * edges <= λ * Δ \/ 2 * edges <= λ).
  Proof.
    assert (Hedges : edges <= n * n).
    { unfold edge_list. now rewrite LocalSearch.filter_length_le, pairs_size, nodes_length. }
    assert (Hpositive : 1 <= λ) by (destruct λ; nia). unfold flood_window, has_delays.
    destruct (Nat.ltb_spec λ (2 * edges)); [|lia].
    pose proof (div_up_spec (16 * edges) λ Hpositive).
    repeat split; [destruct (div_up _ _); lia | | lia].
    apply Nat.lt_succ_r, (Nat.mul_lt_mono_pos_l λ); lia.
  Qed.

  Lemma short_floods i : 1 <= i <= 2 * root + 1 ->
    fst (learned G λ i) <= 8 * root + 4 /\ snd (learned G λ i) <= 50 * (2 * root + 1) * (L * L).
  Proof.
    intros Hi. destruct (log_n_spec n ltac:(lia)) as (HL & _ & Hpower).
    destruct window_spec as [HΔ _].
    assert (HLL : L <= L * L) by nia. pose proof (Nat.mul_le_mono_l 1 (L * L) root ltac:(lia)).
    unfold learned. destruct (has_delays G λ); [|cbn [fst snd]; lia].
    destruct (learning_doubles (Δ - 1) i) as (floods & rounds & -> & Hradius & Hrounds); [lia|].
    assert (floods <= 4 + L).
    { apply (Nat.pow_le_mono_r_iff 2); [lia|]. rewrite Nat.pow_add_r. simpl (2 ^ 4). lia. }
    pose proof (Nat.mul_le_mono floods (5 * (L * L)) (Δ - 1) (16 * root) ltac:(lia) ltac:(lia)).
    cbn [fst snd]. lia.
  Qed.

  Lemma light_floods c : (2 * ((c + 1) * ln n + ln (40 * root + 4)%nat) <= λ)%R ->
    likely (repeated edges (uniform Δ)) (exp (- (c * ln n))) (fun delay =>
      ∀ u < n, ∀ t < 24 * root + 4, (load edges (relays_edge G u) delay t <= λ / 2)%R).
  Proof.
    intros Hlog. destruct window_spec as [HΔ Hcases].
    assert (HD : proper (repeated edges (uniform Δ))) by now apply repeated_proper, uniform_proper.
    destruct Hcases as [Hwindow%le_INR | Hroom%le_INR]; rewrite !mult_INR in *.
    - eapply (likely_implies HD).
      + apply whp_likely, (delayed_floods G c edges
          (fun e z => let (x, y) :=
            nth e (edge_list G) (0, 0) in z = x \/ z = y) (24 * root + 4) Δ λ);
          [lia | simpl (INR 16) in Hwindow; lra |].
        enough (ln (Δ + (24 * root + 4))%nat <= ln (40 * root + 4)%nat)%R by lra.
        apply ln_mono; [apply lt_0_INR | apply le_INR]; lia.
      + intros delay Hfit u Hu t Ht. eapply Rle_trans; [|apply (Hfit u Hu t); lia].
        apply count_mono. intros e _ (j & Hj & ->). exists j. repeat split; [lia | assumption].
    - apply (likely_sure HD); [apply Rlt_le, exp_pos|]. intros delay u _ t _.
      eapply Rle_trans; [apply count_le | simpl (INR 2) in Hroom; lra].
  Qed.
End Capacity.

Lemma sssp_capacity G s (root λ : nat) γ f w p (c : nat) :
  let n := size G in let L := log_n n in let edges := length (edge_list G) in
  s < n -> spd_at_most G (root * root) -> 1 <= root <= n -> butterfly_fits n γ f w p -> L <= w ->
  n * n <= λ * root -> (2 * ((c + 1) * ln n + ln (40 * root + 4)%nat) <= λ)%R ->
  (1 - 2 * Rpower n (- c) <=
   Pr (both (repeated n (uniform p)) (repeated edges (uniform (flood_window G λ))))
     (fun '(hash, delay) =>
        solves_sssp G λ f w γ s (6 * (c + 27) * (2 * root + 1) * (L * L)) hash /\
        ∀ i < length (fst (sssp_phases G λ f w hash s)), ∀ u < n,
          (∀ t < fst (learned G λ (S i)) + flood_window G λ,
             load edges (relays_edge G u) delay t <= λ / 2) /\
          forall old j v, (recursion_messages G (S i) old j u v <= 1)%nat))%R.
Proof.
  intros n L edges Hs Hspd Hroot Hfits Hwide Hλ Hlog.
  destruct (window_spec G λ root Hroot Hλ) as [HΔ _].
  assert (HD : proper (repeated edges (uniform (flood_window G λ))))
    by now apply repeated_proper, uniform_proper.
  assert (Hreach : 2 * (root * root) <= 2 * root * (2 * root + 1)) by lia.
  unfold Rpower. rewrite Ropp_mult_distr_l_reverse.
  replace (2 * exp (- (c * ln n)))%R with (exp (- (c * ln n)) + exp (- (c * ln n)))%R by lra.
  eapply (likely_both _ _ _ _ _ _ (hash_proper Hfits) HD); [apply Rlt_le, exp_pos | |].
  - apply (likely_solved Hfits Hwide c s _ _ Hs Hspd Hreach λ 50). now apply short_floods.
  - intros hash Hsolves. apply (likely_implies HD _ _ _ (light_floods G λ root Hroot Hλ c Hlog)).
    intros delay Hlight. split; [now replace (6 * (c + 27)) with (6 * c + 112 + 50) by lia|].
    destruct (run_shape Hfits λ s Hs _ (reach_suffices s _ _ Hs Hspd Hreach))
      as (last & Hlast & Hshape).
    rewrite (proj1 (Hshape hash)), mapped_size, seq_size. intros i Hi u Hu.
    split; [|intros; apply edge_load]. intros t Ht. apply (Hlight u Hu).
    destruct (short_floods G λ root Hroot Hλ (S i)); lia.
Qed.
