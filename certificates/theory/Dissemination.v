(** Seeding and flooding (Lemmas 3.4 and 3.5), and the whole of Algorithm 1 (Theorem 2.1). *)
From Hybrid Require Export Targets Marking LocalSearch.
Local Open Scope R_scope.

(** * Seeding *)

Section Seeding.
  Variables (n k : nat) (z x : R).
  Hypotheses (Hn : (1 <= n)%nat) (Hk : (1 <= k)%nat) (Hz : 0 < z) (Hx : 2 <= x).

  Lemma rate_range : 0 <= rate n k z x <= 1.
  Proof.
    pose proof (INR_ge_1 n Hn). pose proof (INR_ge_1 k Hk). pose proof (inverse_range x ltac:(lra)).
    assert (0 <= Rmin 1 (4 * z * k / n) <= 1).
    { split; [|apply Rmin_l]. apply Rmin_glb; [lra|]. apply Rlt_le, Rdiv_lt_0_compat; nra. }
    unfold rate. nra.
  Qed.

  Lemma seeding_proper : proper (seeding n k z x).
  Proof. pose proof rate_range. unfold seeding. auto with proper. Qed.

  (** At the full rate one holder is enough. At the reduced rate 2/x seeds are expected. *)
  Lemma seeded_often (holds : nat -> Prop) : n / (2 * k * z) <= #{ v < n | holds v } ->
    1 / x <= Pr (repeated n (coin (rate n k z x))) (fun pick => ∃ v < n, holds v /\ pick v = true).
  Proof.
    intros Hholders. pose proof rate_range as Hrate.
    pose proof (INR_ge_1 n Hn). pose proof (INR_ge_1 k Hk).
    assert (0 < n / (2 * k * z)) by (apply Rdiv_lt_0_compat; nra).
    destruct (Rle_lt_dec 1 (4 * z * k / n)) as [Hfull | Hreduced].
    - destruct (count_positive n holds) as (v & Hv & Hholds); [lra|].
      apply Rle_trans with (Pr (repeated n (coin (rate n k z x))) (fun pick => pick v = true)).
      + unfold repeated. rewrite (Pr_marginal _ _ v (fun b => b = true)), Pr_coin; auto with proper.
        unfold rate. rewrite Rmin_left; lra.
      + apply Pr_mono; eauto with proper.
    - eapply Rle_trans;
        [|apply (some_happens _ (fun v b => holds v /\ b = true)) with (L := 2 / x);
          [auto with proper|]].
      + assert (Hhalf : 0 < 1 / (x / 2) <= 1) by (apply inverse_range; lra).
        replace (1 / (x / 2)) with (2 / x) in Hhalf by (field; lra).
        pose proof (exp_opp_quadratic (2 / x) ltac:(lra)). nra.
      + rewrite (sum_ext _ _ (fun v => rate n k z x * indicator (holds v))), sum_scale.
        * apply Rle_trans with (rate n k z x * (n / (2 * k * z))); [|nra].
          unfold rate. rewrite Rmin_right by lra. right. field. lra.
        * intros v _. unfold Pr, coin. indicators; lra || intuition discriminate.
  Qed.

  Lemma few_seeds c : 0 <= c ->
    whp n c (seeding n k z x) (fun pick => ∀ t < k, ∀ v < n,
      #{ u < n | pick t u v = true } <= 2 * (n * rate n k z x + (c + 1) * ln n + ln k)).
  Proof.
    intros Hc. pose proof rate_range. pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg k).
    apply whp_likely. eapply (likely_implies seeding_proper).
    - apply (likely_each k _ _ (fun _ pick => ∀ v < n, #{ u < n | pick u v = true } <=
               2 * (n * rate n k z x) + 2 * (c * ln n + ln k + ln n))); [auto with proper|].
      intros t _. apply likely_all_exp; [auto with proper|].
      intros v Hv. apply (few_happen _ (fun _ pick => pick v = true)); [auto with proper | | nra].
      apply sum_le_const. intros _ _. unfold repeated.
      rewrite (Pr_marginal _ _ v (fun b => b = true)), Pr_coin; auto with proper real.
    - intros pick Hfew t Ht v Hv. specialize (Hfew t Ht v Hv). cbv beta in Hfew. lra.
  Qed.

  Lemma seeding_works c : 0 <= c ->
    (forall holds, n / (2 * k * z) <= #{ v < n | holds v } -> ∀ t < k, ∀ u < n,
       1 / x <= Pr (seeding n k z x) (fun pick => ∃ v < n, holds v /\ pick t u v = true)) /\
    whp n c (seeding n k z x) (fun pick => ∀ t < k, ∀ v < n,
      #{ u < n | pick t u v = true } <= 2 * (Rmin n (4 * z * k) / x + (c + 1) * ln n + ln k)).
  Proof.
    intros Hc. pose proof rate_range. split.
    - intros holds Hholders t Ht u Hu. unfold seeding, repeated.
      rewrite (Pr_marginal _ _ t (fun pick => ∃ v < n, holds v /\ pick u v = true)),
        (Pr_marginal _ _ u (fun pick => ∃ v < n, holds v /\ pick v = true)); auto with proper.
      now apply seeded_often.
    - replace (Rmin n (4 * z * k) / x) with (n * rate n k z x); [now apply few_seeds|].
      pose proof (INR_ge_1 n Hn). assert (n * (4 * z * k / n) = 4 * z * k) by (field; lra).
      unfold rate. unfold Rdiv at 1 3. rewrite <- Rmult_assoc. f_equal.
      unfold Rmin. do 2 destruct Rle_dec; nra.
  Qed.
End Seeding.

(** * Flooding *)

(** Either a given node is within r hops, or the way to it shows r distinct nodes that are. *)
Lemma near_or_many G u o r : connected G -> (u < size G)%nat -> (o < size G)%nat ->
  (forall holders : nat -> Prop, holders o -> knows G holders r u) \/
  exists Q, NoDup Q /\ length Q = r /\ incl Q (nodes G) /\
    forall (holders : nat -> Prop) w, In w Q -> holders w -> knows G holders r u.
Proof.
  intros Hconnected Hu Ho. destruct (d_finite u o Hconnected Hu Ho) as (c & Hc).
  destruct (shortest_path_exists Hc) as (p & Hp & Hsimple).
  destruct (le_lt_dec (length p) r) as [Hnear | Hfar]; [left; eauto using knows_along | right].
  assert (Hlen : length (firstn r p) = r) by (apply firstn_length_le; lia).
  exists (firstn r p). repeat split; [|assumption | |].
  - apply (NoDup_middle [u] _ (skipn r p)). now rewrite firstn_skipn.
  - intros w Hw%firstn_incl. apply (walk_nodes Hp). now right.
  - intros holders w (before & after & Hsplit)%in_split Hholds.
    rewrite <- (firstn_skipn r p), Hsplit, <- app_assoc in Hp.
    destruct (walk_cut_at Hp) as (a & b & Hfirst & _). apply (knows_along r Hfirst Hholds).
    rewrite <- Hlen, Hsplit, !app_length. simpl. lia.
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
  destruct (near_or_many G v o r Hconnected Hv Ho) as [Hnear | (Q & HQ & Hlen & Hincl & Hnear)].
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

(** * The steps together *)

Lemma tokens_held_le_copies n k place v :
  #{ t < k | holder n k place t v } <= copies k place (φ n k) v.
Proof.
  unfold copies. rewrite sum_blocks. apply sum_mono. intros t _.
  indicators; [now apply count_some | apply count_nonneg].
Qed.

Lemma seeds_per_node n k place (pick : nat -> nat -> nat -> bool) v B S : 0 <= S ->
  copies k place (φ n k) v <= B -> (∀ t < k, #{ u < n | pick t u v = true } <= S) ->
  ∑ t < k, #{ u < n | holder n k place t v /\ pick t u v = true } <= S * B.
Proof.
  intros HS Hcopies Hseeds. pose proof (tokens_held_le_copies n k place v).
  apply Rle_trans with (S * #{ t < k | holder n k place t v }); [|nra].
  rewrite <- sum_scale. apply sum_mono. intros t Ht. indicators.
  - rewrite Rmult_1_r. eapply Rle_trans; [|apply (Hseeds t Ht)]. apply count_mono. tauto.
  - rewrite count_none; [lra | tauto].
Qed.

(** A node holds many tokens only if k > n, and then each token has fewer than k seeds. *)
Lemma seeding_cost n k ℓ z : 1 <= n -> 1 <= k <= n * ℓ -> 1 <= ℓ -> 2 <= z ->
  (2 * (Rmin n (4 * z * k) / Rmax 2 (sqrt k)) + z) * (z * Rmax 1 (k / n))
  <= z * z * (8 * sqrt k + ℓ).
Proof.
  intros Hn Hk Hℓ Hz. assert (Hratio : k / n * n = k) by (field; lra).
  pose proof (Rmax_l 2 (sqrt k)). pose proof (Rmax_r 2 (sqrt k)).
  pose proof (Rmin_l n (4 * z * k)). pose proof (Rmin_r n (4 * z * k)).
  set (x := Rmax 2 _) in *. set (targets := Rmin _ _) in *. set (share := Rmax 1 _).
  assert (Hshare : share <= ℓ) by (apply Rmax_lub; nra).
  assert (Hall : targets * share <= 4 * z * k).
  { unfold share, Rmax. destruct Rle_dec; [|lra]. assert (targets * (k / n) <= k); nra. }
  assert (Hroot : k <= sqrt k * x).
  { pose proof (sqrt_pos k). pose proof (sqrt_sqrt k ltac:(lra)). nra. }
  assert (targets / x * share <= 4 * z * sqrt k).
  { apply (Rmult_le_reg_r x); [lra|].
    replace (targets / x * share * x) with (targets * share) by (field; lra). nra. }
  assert (z * share <= z * ℓ) by nra. nra.
Qed.

Lemma three_events (n : nat) c : (2 <= n)%nat -> 3 * Rpower n (- (c + 2)) <= Rpower n (- c).
Proof.
  intros Hn%le_INR. simpl in Hn. replace (- c) with (1 + 1 + - (c + 2)) by lra.
  rewrite !Rpower_plus, Rpower_1 by lra. apply Rmult_le_compat_r; [apply Rlt_le, exp_pos | nra].
Qed.

Lemma no_tokens G c ℓ : (2 <= size G)%nat -> 0 <= c -> disseminates G c 0 ℓ.
Proof.
  intros Hn Hc r _. pose proof (ln_nat_nonneg (size G)). pose proof (ln_nat_nonneg 0).
  set (z := 2 + _). assert (0 <= z) by (unfold z; nra).
  apply likely_sure; [|apply Rlt_le, exp_pos|].
  - apply both_proper; [apply placement_proper; lia|]. do 2 apply repeated_proper.
    apply repeated_proper, coin_proper. unfold rate. simpl INR.
    rewrite Rmult_0_r. unfold Rdiv. rewrite Rmult_0_l, Rmin_right; lra.
  - intros [place pick] seeds v _. repeat split; [easy | intros p _ |].
    + pose proof (Rmax_l 1 (0%nat / size G)). unfold copies. simpl sum_below. nra.
    + pose proof (sqrt_pos 0%nat). pose proof (pos_INR ℓ). simpl sum_below. apply Rmult_le_pos; nra.
Qed.

Lemma dissemination G c k ℓ :
  connected G -> (2 <= size G)%nat -> 0 <= c -> (k <= size G * ℓ)%nat -> disseminates G c k ℓ.
Proof.
  intros Hconnected Htwo Hc Hℓ. destruct (Nat.eq_dec k 0) as [-> | Hsome]; [now apply no_tokens|].
  intros r. set (n := size G) in *. set (x := Rmax 2 _). set (z := 2 + _). intros Hr.
  assert (Hn : (1 <= n)%nat) by lia. assert (Hk : (1 <= k)%nat) by lia.
  pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg k).
  pose proof (INR_ge_1 n Hn). pose proof (INR_ge_1 k Hk).
  assert (Hx : 2 <= x) by apply Rmax_l. assert (Hz2 : 2 <= z) by (unfold z; nra).
  assert (Hz : 0 < z) by lra. pose proof (rate_range n k z x Hn Hk Hz Hx).
  pose proof (placement_proper n k Hn) as Hplace.
  pose proof (seeding_proper n k z x Hn Hk Hz Hx) as Hpick.
  (* Three events may fail, each with probability q: too many copies, a flood that finds no seed,
     and too many seeds. *)
  pose proof (three_events n c Htwo). set (q := Rpower n (- (c + 2))) in *.
  assert (0 < q) by apply exp_pos.
  eapply (likely_weaken (both_proper _ _ Hplace Hpick) (q + (q + q)));
    [|lra | intros ? Ha; exact Ha].
  eapply (likely_both _ _ _ _ _ _ Hplace Hpick); [lra | |].
  { apply (multiplication n k (c + 2) z Hn Hk); unfold z; lra. }
  intros place [Hcopies Hholders]. eapply (likely_implies Hpick); [apply (likely_and Hpick)|].
  - apply (flooding_completes G k r x (c + 2) (repeated n (coin (rate n k z x)))
             (fun t pick => ∃ w < n, holder n k place t w /\ pick w = true) (holder n k place));
      [assumption | auto with proper | lra | fold n; nra |].
    intros t Ht. specialize (Hholders t Ht). split; [|now apply seeded_often].
    apply count_positive. eapply Rlt_le_trans; [|exact Hholders]. apply Rdiv_lt_0_compat; nra.
  - apply (seeding_works n k z x Hn Hk Hz Hx (c + 2)). lra.
  - intros pick [Hknows Hseeds] seeds v Hv.
    repeat split; [intros t Ht; now apply Hknows | auto |].
    eapply Rle_trans; [|apply (seeding_cost n k ℓ z); auto].
    + apply seeds_per_node; [|auto|]; fold x.
      * enough (0 < Rmin n (4 * z * k) / x) by lra.
        apply Rdiv_lt_0_compat; [apply Rmin_glb_lt; nra | lra].
      * intros t Ht. apply (Rle_trans _ _ _ (Hseeds t Ht v Hv)). unfold z at 3. lra.
    + rewrite <- mult_INR. auto using le_INR.
    + apply INR_ge_1. nia.
Qed.

(** * The tokens of the APSP algorithms *)

Lemma marked_le G M : (length (marked G M) <= size G /\ length (unmarked G M) <= size G)%nat.
Proof. rewrite <- nodes_length. split; apply filter_length_le. Qed.

Lemma transmit_distances G h M c : connected G -> (2 <= size G)%nat -> 0 <= c ->
  let tokens := distance_tokens G h M in let ℓ := length (marked G M) in
  (forall v u (a : nat), In (v, u, Fin a) tokens <->
     In v (unmarked G M) /\ In u (marked G M) /\ d_h G h v u = a) /\
  (length tokens <= size G * ℓ)%nat /\ disseminates G c (length tokens) ℓ.
Proof.
  intros Hconnected Hn Hc tokens ℓ.
  assert (Hcount : (length tokens <= size G * ℓ)%nat).
  { eapply Nat.le_trans; [apply filter_length_le|]. rewrite map_length, prod_length.
    apply Nat.mul_le_mono_r, marked_le. }
  split; [|auto using dissemination].
  intros v u a. unfold tokens, distance_tokens. rewrite filter_In, in_map_iff. split.
  - now intros [([v' u'] & [= -> -> Ha] & [Hv Hu]%in_prod_iff) _].
  - intros (Hv & Hu & Ha). split; [|reflexivity]. exists (v, u). rewrite Ha. auto using in_prod.
Qed.

Lemma transmit_closest G h M c :
  connected G -> (2 <= size G)%nat -> 0 <= c -> skeleton_premise G h M ->
  (forall w, In w (marked G M) -> ∀ v < size G, let v' := closest G h M v in
     In v' (marked G M) /\ d_h G h v v' = d G v v' /\ d G v v' ≼ d G v w) /\
  disseminates G c (length (unmarked G M)) 1.
Proof.
  intros Hconnected Hn Hc Hpremise. split.
  - intros w Mw v Hv v'. destruct (closest_is_closest Hpremise v w Hv Mw) as [Mv' Hclose].
    repeat split; [assumption | | exact (ext_le_trans _ _ _ (d_le_d_h _ _ _) Hclose)].
    apply ext_le_antisym; [now apply closest_is_closest | apply d_le_d_h].
  - apply dissemination; auto. rewrite Nat.mul_1_r. apply marked_le.
Qed.
