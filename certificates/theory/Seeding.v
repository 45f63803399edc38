(** Seeding: its rounds, its loads and whom it reaches (Lemma 3.4). *)
From Hybrid Require Export Copies.

Lemma selected_filter {A} (P Q : A -> bool) l :
  length (filter Q (filter P l)) = length (filter (fun a => P a && Q a) l).
Proof. induction l as [|a l IH]; simpl; [|destruct (P a); simpl; [destruct (Q a)|]]; simpl; lia.
Qed.

Lemma mapped_size {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; simpl; auto. Qed.

Lemma joined_size {A} (l l' : list A) : length (l ++ l') = length l + length l'.
Proof. induction l; simpl; auto. Qed.

(** If only some parts of the mail add to a load, and each at most b. *)
Lemma traffic_of_parts side (part : nat -> list message) k r u P b :
  (∀ v < k, traffic side (part v) r u <= if P v : bool then b else 0) ->
  traffic side (flat_map part (seq 0 k)) r u <= count_below k P * b.
Proof.
  induction k as [|k IH]; intros Hparts; [reflexivity|].
  rewrite seq_S, flat_map_app, traffic_app, count_below_S. simpl. rewrite app_nil_r.
  specialize (IH ltac:(auto)). specialize (Hparts k (le_n _)). destruct (P k); lia.
Qed.

Lemma other_than_spec v i : other_than v i <> v /\ i <= other_than v i <= i + 1 /\
  forall j, other_than v i = other_than v j -> i = j.
Proof.
  unfold other_than. destruct (Nat.ltb_spec i v); repeat split; try lia;
    intros j; destruct (Nat.ltb_spec j v); lia.
Qed.

Lemma reach_range n C k : suitable n C -> (0 <= reach n C k <= n /\ 2 <= n)%R.
Proof.
  intros (Hn%le_INR & _ & Hz & _). pose proof (pos_INR k). simpl in Hn.
  repeat split; [apply Rmin_glb; nra | apply Rmin_l | lra].
Qed.

Lemma window_positive n C k : suitable n C -> 1 <= delay_window C k.
Proof.
  intros (_ & _ & _ & _ & _ & _ & _ & Hλ). unfold delay_window.
  destruct (lambda C) as [λ|]; [|easy]. destruct (Nat.ltb_spec λ (2 * k)); [|easy].
  pose proof (div_up_spec (16 * k) λ (INR_le 1 _ (proj1 (Hλ λ eq_refl)))). nia.
Qed.

Section Seeding.
  Variables (n : nat) (C : constants) (k : nat) (x : R) (place : nat -> nat -> nat).
  Hypotheses (HC : suitable n C) (Hk : 1 <= k) (Hx : (2 <= x)%R).
  Local Notation σ := (pace C).
  Local Notation z := (zeta_ln C).
  Local Notation φ := (doublings n k).
  Local Notation holds := (holds n k place).
  Local Notation start := (seeding_start n C k place).
  Local Notation seeds_of := (seeds_of n C k place).
  Local Notation rate := (seeding_rate n C k x).
  Let Hσ := some_pace n C HC.
  Let Hn := two_nodes n C HC.

  (** * One node's queue *)

  Definition seeds_from v sample := flat_map (seeds_of v (fst sample) (snd sample)) (seq 0 k).

  Lemma in_seeds_of v picks order t m : In m (seeds_of v picks order t) ->
    sender m = v /\ receiver m <> v /\ start v picks t <= sent_in m < start v picks (S t).
  Proof.
    intros (j & <- & [[_ Hj]%in_seq [Hholds Hpicked]%andb_true_iff]%filter_In)%in_map_iff. simpl.
    rewrite Hholds. pose proof (div_lt_div_up _ _ σ Hσ (count_below_rank (n - 1) _ j Hj Hpicked)).
    repeat split; [apply other_than_spec | apply Nat.le_add_r | lia].
  Qed.

  Lemma in_first_seeds v picks order t m : In m (flat_map (seeds_of v picks order) (seq 0 t)) ->
    sender m = v /\ receiver m <> v /\ sent_in m < start v picks t.
  Proof.
    intros (s & [_ Hs]%in_seq & Hm%in_seeds_of)%in_flat_map.
    enough (start v picks (S s) <= start v picks t) by lia.
    simpl in Hs. clear Hm. induction Hs; simpl in *; lia.
  Qed.

  (** A round belongs to one token, and to at most σ places in its order. *)
  Lemma one_round v picks r : exists t due, t < k /\ count_below (n - 1) due <= σ /\
    forall order u, let mail := seeds_from v (picks, order) in
      traffic sender mail r u <= count_below (n - 1) due /\ traffic receiver mail r u <=
      count_below (n - 1) (fun j => due j && (other_than v (order t j) =? u)).
  Proof.
    assert (exists t, t <= k - 1 /\ forall side order u,
      traffic side (seeds_from v (picks, order)) r u <= traffic side (seeds_of v picks order t) r u)
      as (t & Ht & Honly).
    { unfold seeds_from. cbn [fst snd]. generalize k at 1 3. intros K.
      induction K as [|K (t & Ht & IH)]; [exists 0; split; intros; apply Nat.le_0_l|].
      destruct (le_lt_dec (start v picks K) r); [exists K | exists t]; (split; [lia|]);
        intros side order u; rewrite seq_S, flat_map_app, traffic_app; simpl; rewrite app_nil_r.
      - rewrite (traffic_after _ _ (start v picks K)); [lia | apply in_first_seeds | assumption].
      - unfold traffic at 2. rewrite selected_none, Nat.add_0_r; [apply IH|].
        intros m ?%in_seeds_of. tests. lia. }
    exists t, (fun j => picks t j && (count_below j (picks t) / σ =? r - start v picks t)).
    split; [lia|]. split; [now apply few_a_round|]. intros order u.
    split; rewrite Honly; unfold traffic, DefinitionsTokens.seeds_of;
      rewrite selected_map, selected_filter; apply selected_mono; intros j _; simpl; tests;
      intuition lia.
  Qed.

  Lemma seeding_start_le v picks S t :
    (∀ s < t, holds s v = true -> count_below (n - 1) (picks s) <= S) ->
    start v picks t <= count_below t (fun s => holds s v) * div_up S σ.
  Proof.
    induction t as [|t IH]; intros Hfew; [reflexivity|]. rewrite count_below_S. simpl.
    specialize (IH ltac:(auto)). specialize (Hfew t (le_n _)). destruct (holds t v); [|lia].
    pose proof (div_up_mono _ _ σ Hσ (Hfew eq_refl)). lia.
  Qed.

  (** * The coins *)

  Local Open Scope R_scope.

  Lemma seeding_rate_range : 0 <= rate <= 1.
  Proof.
    clear Hk. pose proof (reach_range n C k HC).
    assert (rate * (n * x) = reach n C k) by (unfold seeding_rate; field; lra).
    assert (n <= n * x) by nra. nra.
  Qed.

  Let Hcoin := coin_proper _ seeding_rate_range.

  Lemma sampling_proper : proper (sampling n C k x).
  Proof. clear Hk. unfold sampling. auto with proper. Qed.
  Let Hsample := sampling_proper.
  Let Hsamples := repeated_proper n _ Hsample.

  Lemma sampled_orders : likely (sampling n C k x) 0 (fun s => ∀ t < k, permutes (n - 1) (snd s t)).
  Proof.
    rewrite <- (Rplus_0_r 0). apply (likely_both _ _ _ _ (fun _ => True));
      [auto with proper.. | lra | apply likely_sure; auto with proper real |].
    intros picks _. apply (likely_every k _ _ (shuffled_proper _) (shuffled_permutes _)).
  Qed.

  Lemma few_seeds : likely (repeated n (sampling n C k x)) (tail_risk C) (fun samples =>
    ∀ i < k * 2 ^ φ, place φ i < n ->
      count_below (n - 1) (fst (samples (place φ i)) (i / 2 ^ φ)) <= most_seeds n C k x)%nat.
  Proof.
    pose proof (tail_nonneg _ seeding_rate_range (n - 1) (most_seeds n C k x)).
    eapply likely_more;
      [|apply (most_suffices _ seeding_rate_range (n - 1)), Rlt_le, (risk_positive n C HC)].
    apply (likely_all Hsamples). intros i Hi. apply (likely_if Hsamples); [assumption|]. intros Hv.
    set (few picks := (count_below (n - 1) picks <= most_seeds n C k x)%nat).
    apply (likely_marginal _ _ (place φ i) _ (fun s => few (fst s (i / 2 ^ φ)%nat))); auto.
    eapply likely_more.
    - apply (likely_both _ _ (binomial_tail (n - 1) rate (most_seeds n C k x)) 0
               (fun picks => few (picks (i / 2 ^ φ)%nat))); [auto with proper.. | lra | |].
      + apply likely_marginal; [auto with proper | | apply binomial_likely, seeding_rate_range].
        pose proof (div_spec i (2 ^ φ) (power_positive _)). nia.
      + intros picks Hfew. apply likely_sure; auto with proper real.
    - unfold most_seeds. lra.
  Qed.

  (** Each place in an order holds u with probability 1/(n - 1). *)
  Lemma Pr_seed_arrives v r u :
    Pr (sampling n C k x) (fun s => (0 <? traffic receiver (seeds_from v s) r u) = true)
    <= if negb (v =? u) then Rmin 1 (σ / (n - 1)%nat) else 0.
  Proof.
    destruct (Nat.eqb_spec v u) as [-> | Hother]; cbn [negb].
    { rewrite <- (expect_const Hsample 0). apply Hsample. intros s. rewrite indicator_false; [lra|].
      unfold traffic. rewrite selected_none; [easy|]. intros m ?%in_first_seeds. tests. lia. }
    apply Rmin_glb; [apply (Pr_range Hsample)|]. unfold Pr, sampling, both.
    assert (Hpicks : proper (repeated k (repeated (n - 1) (coin rate)))) by auto with proper.
    assert (Horders : proper (repeated k (shuffled (n - 1)))) by auto with proper.
    rewrite <- (expect_const Hpicks (σ / (n - 1)%nat)). apply Hpicks. intros picks.
    destruct (one_round v picks r) as (t & due & Ht & Hdue%le_INR & Hround).
    assert (1 <= (n - 1)%nat) by (apply INR_ge_1; lia).
    assert (Hshare : 0 < / (n - 1)%nat) by (apply Rinv_0_lt_compat; lra).
    assert (Hnone : likely (repeated k (shuffled (n - 1)))
      (∑ j < n - 1, / (n - 1)%nat * indicator (due j = true))
      (fun order => ∀ j < n - 1, due j = true -> other_than v (order t j) <> u)).
    { apply (likely_sum Horders). intros j Hj.
      indicators; [|apply (likely_sure Horders); [lra | easy]].
      apply (likely_if Horders); [lra|]. intros _.
      apply (likely_marginal _ _ t _ (fun order => other_than v (order j) <> u)); auto with proper.
      apply (likely_unless (shuffled_proper _) _ _ (fun order => other_than v (order j) = u));
        [|easy].
      unfold Pr. rewrite (shuffled_uniform _ j
        (fun i => indicator (other_than v i = u)) Hj), Rmult_comm.
      apply Rmult_le_compat_r; [lra|]. apply count_unique. intros i i' <- Hsame.
      now apply (other_than_spec v). }
    rewrite sum_scale, <- count_filter in Hnone. fold (count_below (n - 1) due) in Hnone.
    apply (likely_implies Horders _ _
      (fun order => ~ (0 <? traffic receiver (seeds_from v (picks, order)) r u) = true)) in Hnone.
    - unfold likely in Hnone. rewrite (Pr_not Horders) in Hnone. unfold Pr in Hnone. nra.
    - intros order Hmisses. destruct (Hround order u) as [_ Hreceived].
      unfold count_below in Hreceived.
      rewrite selected_none in Hreceived; [tests; lia|]. intros j [_ Hj]%in_seq. tests.
      intros [? ?]. now apply (Hmisses j).
  Qed.

  Lemma seeding_fits B : placed n (k * 2 ^ φ) B (place φ) ->
    likely (repeated n (sampling n C k x)) (tail_risk C + seeding_cost n C k B x * overflow C)
      (fun samples => runs_within C (seeding_cost n C k B x)
                        (until_barrier n (σ + 1) (seeds n C k place samples))).
  Proof.
    intros Hplaced. set (T := (B * div_up (most_seeds n C k x) σ)%nat).
    set (ρ := (gamma C - (σ + 1))%nat). pose proof HC as (_ & Hρ & _ & _ & _ & _ & Hoverflow & _).
    eapply (likely_weaken Hsamples); [apply (likely_and Hsamples); [exact few_seeds|];
      apply (likely_and Hsamples); [exact (likely_every n _ _ Hsample sampled_orders)|] | |].
    - apply (likely_all Hsamples T (overflow C)). intros r _.
      eapply likely_more; [apply (likely_all Hsamples n) | exact Hoverflow].
      intros u Hu. assert (1 <= (n - 1)%nat) by (apply INR_ge_1; lia).
      refine (binomial_dominates _ _ _ (fun v s => 0 <? traffic receiver (seeds_from v s) r u)
                (fun v => negb (v =? u)) n (n - 1) ρ (fun _ => Hsample) _ _).
      + split; [apply Rmin_glb; [lra | apply Rle_mult_inv_pos; [apply pos_INR | lra]]
          | apply Rmin_l].
      + pose proof (count_below_split n (fun _ => true) (fun v => v =? u)).
        pose proof (count_below_le n (fun _ => true)).
        pose proof (count_below_rank n (fun v => v =? u) u Hu (Nat.eqb_refl u)). cbn [andb] in *.
        lia.
      + intros v _. apply Pr_seed_arrives.
    - pose proof (barrier_takes_time n C HC).
      pose proof (overflows_mono n C HC T (seeding_cost n C k B x)
                    ltac:(unfold seeding_cost; fold T; lia)). lra.
    - intros samples (Hfew & Horders & Hreceived). cbv beta in *.
      change (seeds _ _ _ _ _) with (flat_map (fun v => seeds_from v (samples v)) (seq 0 n)).
      set (mail := flat_map _ _).
      assert (Hmail : forall m, In m mail -> (sender m < n /\ sent_in m < T)%nat).
      { intros m (v & [_ Hv]%in_seq & (-> & _ & Hm)%in_first_seeds)%in_flat_map. split; [easy|].
        apply (Nat.lt_le_trans _ _ _ Hm). rewrite (seeding_start_le _ _ (most_seeds n C k x)).
        - apply Nat.mul_le_mono_r. now apply (few_held n C HC k Hk place).
        - intros t _ (i & Hi & <- & <-)%(holds_iff n C HC); auto. }
      apply (until_barrier_within n C HC); [|assumption]. intros r u. split.
      + enough (traffic sender mail r u <= 1 * σ)%nat by lia.
        etransitivity; [apply (traffic_of_parts _ _ _ _ _ (fun v => v =? u) σ)|].
        * intros v _. destruct (Nat.eqb_spec v u).
          -- destruct (one_round v (fst (samples v)) r) as (t & due & _ & <- & Hround).
             apply Hround.
          -- unfold traffic. rewrite selected_none; [lia|]. intros m ?%in_first_seeds. tests. lia.
        * apply Nat.mul_le_mono_r, (selected_window _ _ _ u). intros v _. tests. lia.
      + enough (traffic receiver mail r u <= ρ * 1)%nat by lia.
        destruct (le_lt_dec T r) as [Hlate | Hr].
        { rewrite (traffic_after _ _ T); [lia | apply Hmail | assumption]. }
        destruct (le_lt_dec n u) as [Houtside | Hu].
        { unfold traffic. rewrite selected_none; [lia|].
          intros m (v & [_ Hv]%in_seq & (t & [_ Ht]%in_seq & (j & <- & [[_ Hj]%in_seq _]%filter_In)
                    %in_map_iff)%in_flat_map)%in_flat_map. simpl. tests.
          pose proof (proj1 (Horders v Hv t Ht) j Hj).
          pose proof (other_than_spec v (snd (samples v) t j)). lia. }
        etransitivity; [|apply Nat.mul_le_mono_r, (Hreceived r Hr u Hu)].
        apply traffic_of_parts. intros v Hv.
        destruct (Nat.ltb_spec 0 (traffic receiver (seeds_from v (samples v)) r u)) as [_ |];
          [|easy].
        destruct (one_round v (fst (samples v)) r) as (t & due & Ht & _ & Hround).
        etransitivity; [apply (Hround (snd (samples v)) u)|]. apply INR_le. unfold count_below.
        rewrite count_filter. eapply Rle_trans; [|apply (count_unique (n - 1) (fun j =>
          (j < n - 1)%nat /\ other_than v (snd (samples v) t j) = u))].
        * apply count_mono. intros j Hj. now tests.
        * intros j j' [Hj <-] [Hj' Hsame]. apply (Horders v Hv t Ht); [assumption..|].
          now apply (other_than_spec v).
  Qed.

  (** * Whom the seeds reach *)

  Lemma one_holder_reaches v t Q : (v < n)%nat -> (t < k)%nat -> NoDup Q ->
    (forall u, In u Q -> u < n /\ u <> v)%nat ->
    likely (sampling n C k x) ((1 - rate) ^ length Q)
      (fun s => ∃ j < n - 1, fst s t j = true /\ In (other_than v (snd s t j)) Q).
  Proof.
    intros Hv Ht Hdistinct HQ. pose proof seeding_rate_range as Hrate.
    apply likely_swapped; [auto using repeated_commutes, coin_commutes with proper..|].
    rewrite <- (Rplus_0_l (_ ^ _)).
    apply (likely_both _ _ _ _ (fun order => permutes (n - 1) (order t)));
      [auto with proper.. | apply pow_le; lra | |].
    { apply likely_marginal; auto using shuffled_permutes with proper. }
    intros order (_ & _ & Honto). cbn [fst snd]. set (target j := other_than v (order t j)).
    set (tried j := if in_dec Nat.eq_dec (target j) Q then true else false).
    apply (likely_marginal _ _ t _ (fun picks => ∃ j < n - 1, picks j = true /\ In (target j) Q));
      [auto with proper | assumption |].
    eapply likely_more;
      [apply (some_succeeds _ (fun _ => Hcoin) (fun j b => b = true /\ In (target j) Q) tried
        (1 - rate))|].
    - lra.
    - intros j _. unfold tried. destruct in_dec; [intros _ | easy]. unfold likely, Pr, coin.
      indicators; lra || intuition discriminate.
    - apply power_shrinks; [lra|]. unfold count_below.
      rewrite <- (mapped_size target (filter _ _)). apply (NoDup_incl_length Hdistinct).
      intros u Hu. destruct (HQ u Hu).
      destruct (Honto (if u <? v then u else u - 1)%nat) as (j & Hj & Hat);
        [destruct (Nat.ltb_spec u v); lia|].
      assert (Htarget : target j = u).
      { unfold target, other_than. rewrite Hat.
        destruct (Nat.ltb_spec u v);
          [destruct (Nat.ltb_spec u v) | destruct (Nat.ltb_spec (u - 1) v)];
          lia. }
      rewrite <- Htarget. apply in_map, filter_In. rewrite in_seq. unfold tried. rewrite Htarget.
      split; [lia | now destruct in_dec].
  Qed.

  Local Notation well_held := (well_held n C k place).

  Lemma all_holders_miss t : well_held t -> (1 - rate) ^ count_below n (holds t) <= 1 - 1 / x.
  Proof.
    intros [(v & Hv & Hholds) Hmany]. pose proof seeding_rate_range as Hrate.
    pose proof (z_large n C HC). pose proof (INR_ge_1 k Hk). pose proof (INR_ge_1 n ltac:(lia)).
    destruct (Rle_lt_dec n (2 * z * k)) as [Hfull | Hreduced].
    - pose proof (count_below_rank n (holds t) v Hv Hholds).
      eapply Rle_trans; [apply (power_shrinks _ 1); [lra | lia]|].
      unfold seeding_rate, reach. rewrite Rmin_left by assumption. right. field. lra.
    - specialize (Hmany Hreduced). eapply Rle_trans; [apply power_le_exp; lra|].
      assert (rate * (n / (k * z)) = 2 / x).
      { unfold seeding_rate, reach. rewrite Rmin_right by lra. field. lra. }
      assert (2 / x * x = 2) by (field; lra). assert (0 <= 2 / x <= 1) by nra.
      apply Rle_trans with (exp (- (2 / x))); [apply exp_mono; nra|].
      pose proof (exp_opp_quadratic (2 / x)). nra.
  Qed.

  (** As if each node were seeded independently, with probability 1/x. *)
  Lemma seeds_reach t Q : (t < k)%nat -> well_held t ->
    NoDup Q -> (forall u, In u Q -> u < n)%nat ->
    likely (repeated n (sampling n C k x)) ((1 - 1 / x) ^ length Q)
      (fun samples => exists u, In u Q /\ seeded n C k place samples t u).
  Proof.
    intros Ht Hheld%all_holders_miss Hdistinct HQ. pose proof seeding_rate_range as Hrate.
    pose proof (pow_le (1 - rate) (count_below n (holds t)) ltac:(lra)).
    destruct (classic (exists u, In u Q /\ holds t u = true)) as [(u & Hu & Hholds) | Hnone].
    { apply (likely_sure Hsamples); [apply pow_le; lra|]. exists u. split; [easy | now left]. }
    eapply (likely_weaken Hsamples).
    - apply (some_succeeds _ (fun _ => Hsample) (fun v s => holds t v = true /\
        ∃ j < n - 1, fst s t j = true /\ In (other_than v (snd s t j)) Q) (holds t)
        ((1 - rate) ^ length Q)); [apply pow_le; lra|].
      intros v Hv Hholds. eapply (likely_implies Hsample); [apply (one_holder_reaches v t Q)|];
        auto.
      intros u Hu. split; [auto | intros ->; eauto].
    - rewrite <- pow_mult, Nat.mul_comm, pow_mult. apply pow_incr. lra.
    - intros samples (v & Hv & Hholds & j & Hj & Hpicked & Hin). eexists. split; [exact Hin|].
      right. eexists. split.
      + apply in_flat_map. exists v. split; [apply in_seq; lia|].
        apply in_flat_map. exists t. split; [apply in_seq; lia|].
        apply in_map, (filter_In _ j). rewrite in_seq, Hholds. split; [lia | assumption].
      + easy.
  Qed.
End Seeding.
