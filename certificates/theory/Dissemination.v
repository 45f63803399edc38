(** Flooding (Lemma 3.5), and the whole of Algorithm 1 (Theorem 2.1). *)
From Hybrid Require Export Seeding Delays.
Local Open Scope R_scope.

(** * Lemma 3.5 *)

(** Either a given node is within r hops, or the way to it shows r distinct nodes that are. *)
Lemma near_or_many G u o r : connected G -> (u < size G)%nat -> (o < size G)%nat ->
  (forall holders : nat -> Prop, holders o -> knows G holders r u) \/
  exists Q, NoDup Q /\ length Q = r /\ (r < size G - 1)%nat /\ incl Q (nodes G) /\
    forall (holders : nat -> Prop) w, In w Q -> holders w -> knows G holders r u.
Proof.
  intros Hconnected Hu Ho. destruct (d_finite u o Hconnected Hu Ho) as (c & Hc).
  destruct (shortest_path_exists Hc) as (p & Hp & Hsimple).
  destruct (le_lt_dec (length p) r) as [Hnear | Hfar]; [left; eauto using knows_along | right].
  assert (Hlen : length (firstn r p) = r) by (apply firstn_length_le; lia).
  exists (firstn r p). repeat split; [|assumption | | |].
  - apply (NoDup_middle [u] _ (skipn r p)). now rewrite firstn_skipn.
  - pose proof (simple_walk_short Hp Hsimple). lia.
  - intros w Hw%firstn_incl. apply (walk_nodes Hp). now right.
  - intros holders w (before & after & Hsplit)%in_split Hholds.
    rewrite <- (firstn_skipn r p), Hsplit, <- app_assoc in Hp.
    destruct (walk_cut_at Hp) as (a & b & Hfirst & _). apply (knows_along r Hfirst Hholds).
    rewrite <- Hlen, Hsplit, !length_app. simpl. lia.
Qed.

Lemma flooding_completes {A} G (k r : nat) x c (D : distribution A) (seed : nat -> A -> Prop)
    (own : nat -> nat -> Prop) :
  let n := size G in connected G -> proper D -> 1 <= x -> x * ((c + 1) * ln n + ln k) <= r ->
  (∀ t < k, (∃ u < n, own t u) /\ 1 / x <= Pr D (seed t)) ->
  whp n c (repeated k (repeated n D)) (fun ω =>
    ∀ t < k, ∀ v < n, knows G (fun u => own t u \/ seed t (ω t u)) r v).
Proof.
  intros n Hconnected HD Hx Hr Htokens. apply whp_likely.
  apply (likely_each k _ _ (fun t ω => ∀ v < n, knows G (fun u => own t u \/ seed t (ω u)) r v));
    [auto with proper|].
  intros t Ht. destruct (Htokens t Ht) as [(o & Ho & Hown) Hseed].
  assert (Hnodes : proper (repeated n D)) by auto with proper.
  apply (likely_all_exp Hnodes). intros v Hv.
  destruct (near_or_many G v o r Hconnected Hv Ho)
    as [Hnear | (Q & HQ & Hlen & _ & Hincl & Hnear)].
  - apply (likely_sure Hnodes); [apply Rlt_le, exp_pos | auto].
  - eapply (likely_implies Hnodes).
    + apply (sample_hits n _ (fun _ => seed t) Q (1 / x)); auto.
      * rewrite Hlen. apply le_times_inverse; lra.
      * intros w Hw%Hincl%in_nodes. auto.
    + intros ω (w & Hw & Hseeded). apply (Hnear _ w); auto.
Qed.

(** Without independence the lemma fails: let one coin seed all nodes or none. *)
Lemma flooding_needs_independence G o v r p : undirected G -> (v < size G)%nat -> d_h G r v o = ∞ ->
  Pr (coin p) (fun seeded => knows G (fun u => u = o \/ seeded = true) r v) = p.
Proof.
  intros HG Hv Hfar. unfold Pr, coin. rewrite indicator_true, indicator_false; [lra | |].
  - now intros (w & [-> | ?] & Hnear)%(knows_iff r v HG Hv).
  - apply (knows_mono 0); [lia | now right].
Qed.

(** * The flood *)

Section Flood.
  Variables (G : graph) (C : constants) (k : nat).
  Local Notation n := (size G).
  Hypotheses (HG : connected G) (HC : suitable n C) (Hk : (1 <= k)%nat).
  Local Notation σ := (pace C).
  Local Notation x := (default_x n C k).
  Local Notation radius := (default_radius n C k).
  Local Notation Δ := (delay_window C k).
  Let Hn := two_nodes n C HC.
  Let Hx : 2 <= x := Rmax_l _ _.
  Let Hsamples := repeated_proper n _ (sampling_proper n C k x HC Hx).

  Lemma radius_suffices : (radius < n - 1)%nat -> n * k * (1 - 1 / x) ^ radius <= delta C / 1000.
  Proof.
    intros Hshort. pose proof HC as (_ & _ & _ & Hδ & _).
    pose proof (INR_ge_1 k Hk). pose proof (INR_ge_1 n ltac:(lia)).
    assert (1 / x * x = 1) by (field; lra). assert (Hmiss : 0 < 1 - 1 / x < 1) by nra.
    assert (Hlog : ln (1 - 1 / x) < 0) by (rewrite <- ln_1; apply ln_increasing; lra).
    set (ratio := n * k / (delta C / 1000)).
    assert (Hratio : 0 < ratio) by (apply Rdiv_lt_0_compat; nra).
    assert (Hradius : ln ratio / - ln (1 - 1 / x) <= radius).
    { unfold default_radius in *. rewrite Nat.min_r by lia. apply ceiling_spec. }
    replace (delta C / 1000) with (n * k * exp (- ln ratio))
      by (rewrite exp_Ropp, exp_ln by easy; unfold ratio; field; lra).
    apply Rmult_le_compat_l; [nra|]. rewrite <- Rpower_pow by lra. apply exp_mono.
    assert (ln ratio / - ln (1 - 1 / x) * - ln (1 - 1 / x) = ln ratio) by (field; lra). nra.
  Qed.

  Lemma flood_completes place : (∀ t < k, well_held n C k place t) ->
    likely (repeated n (sampling n C k x)) (delta C / 1000)
      (fun samples => ∀ v < n, ∀ t < k, knows G (seeded n C k place samples t) radius v).
  Proof.
    intros Hheld. pose proof HC as (_ & _ & _ & Hδ & _).
    pose proof (INR_ge_1 k Hk). pose proof (INR_ge_1 n ltac:(lia)).
    set (q := delta C / 1000 / (n * k)). assert (0 < q) by (apply Rdiv_lt_0_compat; nra).
    assert (Hq : n * (k * q) = delta C / 1000) by (unfold q; field; lra). rewrite <- Hq.
    apply (likely_all Hsamples). intros v Hv. apply (likely_all Hsamples). intros t Ht.
    destruct (proj1 (Hheld t Ht)) as (o & Ho & Hholds).
    destruct (near_or_many G v o radius HG Hv Ho)
      as [Hnear | (Q & HQ & Hlen & Hshort & Hincl & Hnear)].
    - apply (likely_sure Hsamples); [lra|]. intros samples. apply Hnear. now left.
    - eapply (likely_weaken Hsamples); [apply (seeds_reach n C k x place HC Hk Hx t Q)| |]; auto.
      + now intros u ?%Hincl%in_nodes.
      + rewrite Hlen. pose proof (radius_suffices Hshort). apply (Rmult_le_reg_l (n * k)); nra.
      + intros samples (u & Hu & Hseeded). now apply (Hnear _ u).
  Qed.

  (** A node sends each token once, so on average k/Δ ≤ λ/16 of them in a round. *)
  Lemma flood_fits start (r : nat) : likely (repeated k (uniform Δ)) (r * overflow C) (fun delay =>
    forall λ : nat, lambda C = λ -> ∀ i < r, ∀ v < n,
      load k (fun t j => sends G (start t) j v) delay i <= λ / 2).
  Proof.
    pose proof (window_positive n C k HC) as HΔ. pose proof (overflows_nonneg n C HC r).
    assert (HD : proper (repeated k (uniform Δ))) by auto with proper.
    pose proof HC as (_ & _ & _ & _ & _ & _ & _ & Hλ).
    destruct (lambda C) as [λ|] eqn:Hlambda; [|now apply (likely_sure HD)].
    destruct (Hλ λ eq_refl) as [Hpositive Hoverflow].
    apply (likely_implies HD _ (fun delay => ∀ i < r, ∀ v < n,
      load k (fun t j => sends G (start t) j v) delay i <= λ / 2)); [|now intros delay ? ? [= <-]].
    destruct (le_lt_dec (2 * k) λ) as [Hroomy%le_INR | Htight].
    { apply (likely_sure HD); [assumption|]. intros delay i _ v _. rewrite mult_INR in Hroomy.
      eapply Rle_trans; [apply count_le | simpl in Hroomy; lra]. }
    assert (16 * k <= λ * Δ)%nat as Hwindow%le_INR.
    { unfold delay_window. rewrite Hlambda, (proj2 (Nat.ltb_lt _ _) Htight).
      now apply div_up_spec, (INR_le 1). }
    rewrite !mult_INR in Hwindow. replace (INR 16) with 16 in Hwindow by (simpl; lra).
    apply (likely_all HD). intros i _. eapply likely_more; [|exact Hoverflow].
    apply (likely_all HD). intros v _. pose proof ln_8.
    apply (likely_exp_weaken HD _ ((ln 8 - 1) * (λ / 2))); [|nra].
    apply (far_fewer_happen _ (fun t delay => exists j, sends G (start t) j v /\
      i = delay + j)%nat);
      [auto with proper | lra |].
    apply INR_ge_1 in HΔ. apply Rle_trans with (8 * (k * (1 * / Δ))).
    - apply Rmult_le_compat_l, sum_le_const; [lra|]. intros t _.
      apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra|]. apply count_unique.
      intros a b (j & Hj & ?) (j' & Hj' & ?). pose proof (sends_once _ _ _ Hj Hj'). lia.
    - apply (Rmult_le_reg_r Δ); [lra|]. field_simplify; lra.
  Qed.

  Lemma sharing_keeps : keeps_to (gamma C) (sharing n C k).
  Proof.
    unfold sharing. destruct (Δ =? 1); [apply local_rounds_keep|].
    apply (keeps_to_mono (σ + 1)); [pose proof HC as (_ & ? & _); lia|].
    assert (Hlevel : forall c, (1 <= c < n -> 1 <= level_of (σ + 1) c
      <= tree_height n (σ + 1))%nat).
    { intros c Hc. split; [rewrite (level_parent n) | apply level_le_height]; lia. }
    split; cbn [messages duration].
    - intros m (c & Hc%in_seq & (i & <- & Hi%in_seq)%in_map_iff)%in_flat_map.
      specialize (Hlevel c). cbn [sent_in]. lia.
    - intros r v. rewrite <- seq_shift, flat_map_concat_map, map_map, <- flat_map_concat_map.
      split; (etransitivity; [apply traffic_of_parts with (b := 1%nat)|]).
      1: instantiate (1 := fun c => parent_of (σ + 1) (S c) =? v).
      3: instantiate (1 := fun c => S c =? v).
      1, 3: intros c Hc; specialize (Hlevel (S c)); unfold traffic; rewrite selected_map;
        apply (selected_window _ _ _ (r + 1 - level_of (σ + 1) (S c))); intros i _;
        cbn [sent_in sender receiver]; rewrite andb_true_iff; intros [?%Nat.eqb_eq ->]; lia.
      + rewrite Nat.mul_1_r. apply (selected_window _ _ _ ((σ + 1) * v)). intros c _. tests.
        intros <-. pose proof (parent_spec n (σ + 1) ltac:(lia) ltac:(lia) (S c)). lia.
      + rewrite Nat.mul_1_r. apply (selected_window _ _ _ (v - 1)). intros c _. tests. lia.
  Qed.
End Flood.

(** * The steps together *)

Lemma token_coins_proper n C k : suitable n C -> proper (token_coins n C k).
Proof.
  intros HC. pose proof (window_positive n C k HC). pose proof (placing_proper n C HC k).
  pose proof (sampling_proper n C k _ HC (Rmax_l 2 (sqrt (Rmax k (reach n C k) / pace C) / 2))).
  unfold token_coins. auto with proper.
Qed.

Lemma token_failure_nonneg n C : suitable n C -> 0 <= token_failure n C.
Proof.
  intros (_ & _ & _ & Hδ & Hrisk & _). pose proof (few_holders_positive C).
  pose proof (pos_INR (Nat.log2 n)). unfold token_failure. nra.
Qed.

Lemma counting_within n C : suitable n C ->
  runs_within C (barrier_cost n (pace C + 1)) (until_barrier n (pace C + 1) []).
Proof.
  intros HC. apply (until_barrier_within n C HC [] 0); [|easy].
  destruct HC as (_ & ? & _). intros r v. cbn. lia.
Qed.

Lemma dissemination_works G C k ℓ owner : let n := size G in
  connected G -> suitable n C -> placed n k ℓ owner -> let T := dissemination_cost n C k ℓ in
  likely (token_coins n C k) (token_failure n C + T * overflow C)
    (fun ω => delivers G C k ω /\ runs_within C T (token_run n C k owner ω)).
Proof.
  intros n HG HC Howner T. pose proof (token_coins_proper n C k HC) as HD.
  destruct (Nat.eq_dec k 0) as [-> | Hsome].
  { pose proof (token_failure_nonneg n C HC). pose proof (overflows_nonneg n C HC T).
    apply (likely_sure HD); [lra|]. intros [place [samples delay]]. split.
    - intros v _. split; [easy|]. intros λ _ i _. pose proof (pos_INR λ). unfold load. simpl. lra.
    - apply (followed_by_within n C HC); [now apply counting_within|].
      split; [apply local_rounds_keep | reflexivity]. }
  assert (Hk : (1 <= k)%nat) by lia. set (φ := doublings n k). set (x := default_x n C k).
  assert (Hx : 2 <= x) by apply Rmax_l. pose proof (window_positive n C k HC) as HΔ.
  pose proof (placing_proper n C HC k) as Hplacing.
  pose proof (repeated_proper n _ (sampling_proper n C k x HC Hx)) as Hsamples.
  assert (Hdelays : proper (repeated k (uniform (delay_window C k)))) by auto with proper.
  set (Tseed := seeding_cost n C k (most_copies n C k φ) x). set (Tflood := flooding_rounds n C k).
  pose proof HC as (_ & _ & _ & Hδ & Hrisk & _). pose proof (overflows_nonneg n C HC) as Hrounds.
  eapply likely_more; [eapply (likely_both _ _ _
    (delta C / 1000 + (tail_risk C + Tseed * overflow C) + (0 + Tflood * overflow C)))|].
  - assumption.
  - auto with proper.
  - pose proof (Hrounds Tseed). pose proof (Hrounds Tflood). lra.
  - apply (likely_and Hplacing); [exact (balancing_fits n C HC k owner ℓ Howner)|].
    apply (likely_and Hplacing);
      [exact (multiplying_fits n C HC k φ (le_n _)) | exact (enough_holders n C HC k Hk)].
  - intros place (Hbalancing & [Hplaced Hmultiplying] & Hholders). specialize (Hplaced φ (le_n _)).
    eapply (likely_both _ _ _ _ _ _ Hsamples Hdelays); [pose proof (Hrounds Tflood); lra | |].
    { apply (likely_and Hsamples); [apply (flood_completes G C k HG HC Hk place)
                                   | exact (seeding_fits n C k x place HC Hk Hx _ Hplaced)].
      intros t Ht. split; [eapply some_holder; eassumption | auto]. }
    intros samples [Hknows Hseeding]. eapply (likely_implies Hdelays).
    { apply (likely_and Hdelays).
      - exact (likely_every k _ _ (uniform_proper _ HΔ) (uniform_in_range _ HΔ)).
      - exact (flood_fits G C k HC Hk (seeded n C k place samples) Tflood). }
    intros delay [Hearly Hloads]. split.
    + intros v Hv. split; [|intros; now apply Hloads]. intros t Ht. specialize (Hearly t Ht).
      apply (knows_mono (default_radius n C k)); [unfold flooding_rounds; fold n; lia | auto].
    + apply (followed_by_within n C HC); [now apply counting_within|].
      destruct (Nat.eqb_spec k 0); [easy|]. rewrite <- !Nat.add_assoc.
      do 3 (apply (followed_by_within n C HC); [assumption|]).
      apply (followed_by_within n C HC); (split; [|reflexivity]);
        [now apply sharing_keeps | apply local_rounds_keep].
  - assert (Hphases : φ <= Nat.log2 n)
      by (apply le_INR, doublings_range; [apply (some_node n C)|]; easy).
    pose proof (overflows_mono n C HC
      (div_up ℓ (pace C) + multiplying_cost n C k φ + Tseed + Tflood) T) as Hsum.
    rewrite !plus_INR in Hsum. lapply Hsum; [unfold token_failure; nra|].
    unfold T, dissemination_cost. destruct (Nat.eqb_spec k 0); [easy|]. fold φ x Tseed Tflood. lia.
Qed.
