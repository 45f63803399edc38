(** Balancing and multiplication, from the coins (Lemmas 3.2 and 3.3). *)
From Hybrid Require Export Binomial Barrier.

(** Of the things that meet P, at most σ have their turn in round r. *)
Lemma few_a_round σ N P r : 1 <= σ ->
  count_below N (fun i => P i && (count_below i P / σ =? r)) <= σ.
Proof.
  intros Hσ. apply Nat.le_trans with (min σ (count_below N P - σ * r)); [|lia].
  induction N as [|N IH]; [apply Nat.le_0_l|]. rewrite !count_below_S.
  pose proof (div_spec (count_below N P) σ Hσ).
  destruct (P N); [destruct (Nat.eqb_spec (count_below N P / σ) r) as [<- |]|]; cbn [andb]; lia.
Qed.

Lemma count_twice N P : count_below (2 * N) (fun i => P (i / 2)) = 2 * count_below N P.
Proof.
  induction N as [|N IH]; [reflexivity|]. replace (2 * S N) with (S (S (2 * N))) by lia.
  rewrite !count_below_S, IH. pose proof (div_spec (2 * N) 2). pose proof (div_spec (S (2 * N)) 2).
  replace (2 * N / 2) with N by lia. replace (S (2 * N) / 2) with N by lia. lia.
Qed.

Lemma doublings_range n k : 1 <= n -> 1 <= k -> let φ := doublings n k in
  φ <= Nat.log2 n /\ k * 2 ^ φ <= max n k /\ n <= 2 * k * 2 ^ φ.
Proof.
  intros Hn Hk. unfold doublings. pose proof (div_spec n k Hk).
  split; [apply Nat.log2_le_mono; nia|]. destruct (Nat.eq_dec (n / k) 0) as [Hzero | Hsome].
  { rewrite Hzero in *. change (Nat.log2 0) with O. simpl. lia. }
  destruct (Nat.log2_spec (n / k) ltac:(lia)) as [Hlow Hhigh]. rewrite Nat.pow_succ_r' in Hhigh.
  apply (Nat.mul_le_mono_l _ _ k) in Hlow, Hhigh. lia.
Qed.

Lemma power_positive p : 1 <= 2 ^ p.
Proof. induction p; simpl; lia. Qed.

Local Open Scope R_scope.

(** * How many nodes some random copies reach *)

Section Distinct.
  Variables (n : nat) (chosen : nat -> bool) (τ y : R).
  Hypotheses (Hn : (1 <= n)%nat) (Hτ : 0 <= τ) (Hy : 0 <= y).
  Let hit K (ω : nat -> nat) v := existsb (fun i => chosen i && (ω i =? v)) (seq 0 K).
  Let potential (H : nat) := y ^ H * indicator (H < τ).

  Lemma potential_nonneg H : 0 <= potential H.
  Proof. apply Rmult_le_pos; [now apply pow_le | apply indicator_range]. Qed.

  (** Below τ nodes, a copy lands on an old one with probability τ/n at most. *)
  Lemma one_more_copy old :
    uniform n (fun a => potential (count_below n (fun v => old v || (a =? v))))
    <= (τ / n + y) * potential (count_below n old).
  Proof.
    pose proof (INR_ge_1 n Hn). set (H0 := count_below n old). pose proof (potential_nonneg H0).
    apply Rle_trans with ((∑ a < n,
      (potential H0 * indicator (old a = true) + y * potential H0)) / n).
    - apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra|]. apply sum_mono. intros a Ha.
      assert (Hcount : forall m, count_below m (fun v => old v || (a =? v)) =
                (count_below m old + if (a <? m) && negb (old a) then 1 else 0)%nat).
      { induction m as [|m IH]; [reflexivity|]. rewrite !count_below_S, IH.
        destruct (Nat.ltb_spec a m), (Nat.ltb_spec a (S m)), (Nat.eqb_spec a m) as [<- |]; try lia;
          destruct (old a); try destruct (old m); simpl; lia. }
      rewrite Hcount, (proj2 (Nat.ltb_lt a n) Ha). fold H0. destruct (old a); simpl.
      + rewrite Nat.add_0_r, indicator_true by easy. nra.
      + rewrite indicator_false, Nat.add_1_r by easy. unfold potential. rewrite S_INR.
        pose proof (pow_le y H0 Hy). simpl pow. indicators; nra.
    - rewrite sum_add, sum_scale, sum_const, <- count_filter. fold (count_below n old) H0.
      assert (potential H0 * H0 <= potential H0 * τ).
      { unfold potential. pose proof (pow_le y H0 Hy). indicators; nra. }
      apply (Rmult_le_reg_r n); [lra|]. field_simplify; lra.
  Qed.

  Lemma few_distinct K :
    repeated K (uniform n) (fun ω => potential (count_below n (hit K ω)))
    <= (τ / n + y) ^ count_below K chosen.
  Proof.
    pose proof (uniform_proper n Hn) as HD. pose proof (INR_ge_1 n Hn).
    assert (0 <= τ / n) by (apply Rle_mult_inv_pos; lra). unfold repeated.
    induction K as [|K IH]; cbn [independent].
    - unfold hit. simpl. rewrite (expect_const HD). unfold count_below, potential.
      rewrite selected_none by easy. simpl. indicators; lra.
    - assert (Hdraws : proper (independent K (fun _ => uniform n))) by auto with proper.
      rewrite count_below_S, pow_add, Rmult_comm.
      eapply Rle_trans; [|apply Rmult_le_compat_l; [apply pow_le; lra | exact IH]].
      rewrite <- (expect_scale Hdraws). apply Hdraws. intros ω.
      rewrite (expect_ext HD _ (fun a =>
        potential (count_below n (fun v => hit K ω v || chosen K && (a =? v))))).
      + destruct (chosen K); simpl; [rewrite Rmult_1_r; apply one_more_copy|].
        rewrite (expect_const HD), (count_below_ext _ _ (hit K ω)); [lra|].
        intros. apply orb_false_r.
      + intros a. f_equal. apply count_below_ext. intros v _. unfold hit.
        rewrite seq_S, existsb_app. simpl. rewrite Nat.eqb_refl, orb_false_r. f_equal.
        apply eq_true_iff_eq. rewrite !existsb_exists.
        split; intros (i & Hi & Htest); exists i; (split; [assumption|]); apply in_seq in Hi;
          destruct (Nat.eqb_spec i K); lia || assumption.
  Qed.
End Distinct.

Section Copies.
  Variables (n : nat) (C : constants).
  Hypothesis HC : suitable n C.
  Local Notation σ := (pace C).
  Local Notation z := (zeta_ln C).

  Lemma two_nodes : (2 <= n)%nat. Proof. apply HC. Qed.
  Lemma some_pace : (1 <= σ)%nat. Proof. apply HC. Qed.
  Lemma some_node : (1 <= n)%nat. Proof. pose proof two_nodes. lia. Qed.
  Lemma risk_positive : 0 < tail_risk C. Proof. apply HC. Qed.
  Lemma z_large : 8 <= z. Proof. apply HC. Qed.
  Let Hn := some_node.

  Lemma one_in_n : 0 <= / n <= 1.
  Proof.
    pose proof (INR_ge_1 n Hn). split; [apply Rlt_le, Rinv_0_lt_compat; lra|].
    rewrite <- Rinv_1. apply Rinv_le_contravar; lra.
  Qed.

  Lemma overflow_nonneg : 0 <= overflow C.
  Proof.
    destruct HC as (_ & _ & _ & _ & _ & Htail & _). eapply Rle_trans; [|exact Htail].
    apply Rmult_le_pos; [apply pos_INR | apply tail_nonneg, one_in_n].
  Qed.

  Lemma overflows_nonneg (T : nat) : 0 <= T * overflow C.
  Proof. apply Rmult_le_pos; [apply pos_INR | apply overflow_nonneg]. Qed.

  Lemma overflows_mono (T T' : nat) : (T <= T')%nat -> T * overflow C <= T' * overflow C.
  Proof. intros. apply Rmult_le_compat_r; [apply overflow_nonneg | now apply le_INR]. Qed.

  Lemma barrier_takes_time : (2 <= barrier_cost n (σ + 1))%nat.
  Proof.
    pose proof two_nodes. pose proof (height_positive n (σ + 1)). unfold barrier_cost.
    destruct (Nat.eqb_spec n 1); lia.
  Qed.

  Lemma targets_proper N : proper (repeated N (uniform n)).
  Proof. auto with proper. Qed.

  Variable k : nat.
  Local Notation φ := (doublings n k).

  Lemma placing_proper : proper (placing n k).
  Proof. unfold placing. auto with proper. Qed.

  (** At most K chosen messages go to random targets. *)
  Lemma random_load N chosen K b : (count_below N chosen <= K)%nat ->
    likely (repeated N (uniform n)) (n * binomial_tail K (/ n) b)
      (fun to => ∀ v < n, count_below N (fun i => chosen i && (to i =? v)) <= b)%nat.
  Proof.
    intros HK. apply (likely_all (targets_proper N)). intros v _.
    apply (binomial_dominates _ one_in_n _ (fun i a => chosen i && (a =? v)) chosen);
      [auto with proper | assumption |].
    intros i _. pose proof (uniform_proper n Hn) as HD. destruct (chosen i).
    - eapply Rle_trans; [apply (Pr_mono HD) | apply (Pr_uniform_point n v Hn)].
      intros a. now tests.
    - unfold Pr. cbn [andb]. rewrite (expect_const HD), indicator_false; [lra | easy].
  Qed.

  Lemma likely_placed p :
    likely (repeated (k * 2 ^ p) (uniform n)) (tail_risk C)
      (placed n (k * 2 ^ p) (most_copies n C k p)).
  Proof.
    eapply likely_more; [apply (likely_and (targets_proper _))|].
    - apply (likely_every _ _ _ (uniform_proper n Hn) (uniform_in_range n Hn)).
    - apply (random_load _ (fun _ => true)), count_below_le.
    - rewrite Rplus_0_l. apply (most_suffices _ one_in_n), Rlt_le, risk_positive.
  Qed.

  (** The mail leaves room in γ for a barrier. *)
  Definition leaves_room mail := forall r v, (traffic sender mail r v + (σ + 1) <= gamma C /\
                                              traffic receiver mail r v + (σ + 1) <= gamma C)%nat.

  Lemma queued_early N B from to token m : placed n N B from ->
    In m (queued C N from to token) -> (sender m < n /\ sent_in m < div_up B σ)%nat.
  Proof.
    intros [Hrange Hloads] (i & <- & [_ Hi]%in_seq)%in_map_iff. split; [now apply Hrange|].
    apply (div_lt_div_up _ _ _ some_pace).
    eapply Nat.lt_le_trans; [apply (count_below_rank N) | apply Hloads]; auto. now tests.
  Qed.

  Lemma queued_room N B from token : placed n N B from ->
    likely (repeated N (uniform n)) (div_up B σ * overflow C)
      (fun to => leaves_room (queued C N from to token)).
  Proof.
    intros Hplaced. pose proof (targets_proper N) as HD. set (ρ := (gamma C - (σ + 1))%nat).
    assert (Hρ : (1 <= σ <= ρ)%nat) by apply HC.
    set (due r i := (count_below i (fun j => from j =? from i) / σ =? r)%nat).
    assert (Hsent : forall r v, (count_below N (fun i => due r i && (from i =? v)) <= σ)%nat).
    { intros r v. rewrite <- (few_a_round σ N (fun j => from j =? v) r some_pace) at 1.
      apply count_below_mono. intros i _. unfold due. tests. now intros [? <-]. }
    eapply (likely_weaken HD); [apply (likely_and HD) | |].
    - apply (likely_every _ _ _ (uniform_proper n Hn) (uniform_in_range n Hn)).
    - apply (likely_all HD (div_up B σ) (overflow C)). intros r _.
      eapply likely_more; [apply (random_load N (due r) (n * σ) ρ) | apply HC].
      apply (count_below_classes N from); [intros; now apply Hplaced | auto].
    - lra.
    - intros to [Hrange Hreceived] r v. split.
      + specialize (Hsent r v). unfold traffic, queued. rewrite selected_map.
        apply Nat.le_trans with (σ + (σ + 1))%nat; [now apply Nat.add_le_mono_r | lia].
      + enough (traffic receiver (queued C N from to token) r v <= ρ)%nat by lia.
        destruct (le_lt_dec (div_up B σ) r) as [Hlate | Hr].
        { rewrite (traffic_after _ _ (div_up B σ)); [lia | | assumption].
          intros m. now apply queued_early. }
        unfold traffic, queued. rewrite selected_map.
        destruct (le_lt_dec n v); [|now apply Hreceived].
        rewrite selected_none; [lia|]. intros i [_ Hi%Hrange]%in_seq. simpl. tests. lia.
  Qed.

  Lemma balancing_fits owner ℓ : placed n k ℓ owner ->
    likely (placing n k) (div_up ℓ σ * overflow C)
      (fun place => runs_within C (div_up ℓ σ) (balancing n C k owner place)).
  Proof.
    intros Hplaced. eapply (likely_implies placing_proper).
    - apply (likely_marginal _ _ O _ (fun to => leaves_room (queued C k owner to (fun t => t))));
        [auto with proper | lia |].
      rewrite Nat.mul_1_r. now apply queued_room.
    - intros place Hroom. repeat split; cbn [balancing messages duration].
      + intros m. apply queued_early. split; [apply Hplaced|]. intros v Hv.
        apply (le_list_max_map (fun v => count_below k (fun t => owner t =? v))), in_seq. lia.
      + specialize (Hroom r v). lia.
      + specialize (Hroom r v). lia.
      + apply (div_up_mono _ _ _ some_pace), list_max_map_le. intros v ?%in_seq. apply Hplaced. lia.
  Qed.

  Lemma followed_by_within T T' S S' :
    runs_within C T S -> runs_within C T' S' -> runs_within C (T + T') (S ▷ S').
  Proof. intros [? ?] [? ?]. split; [now apply followed_by_keeps | simpl; lia]. Qed.

  Lemma until_barrier_within mail T : leaves_room mail ->
    (forall m, In m mail -> sender m < n /\ sent_in m < T)%nat ->
    runs_within C (T - 1 + barrier_cost n (σ + 1)) (until_barrier n (σ + 1) mail).
  Proof.
    intros Hroom Hmail. split; [apply until_barrier_keeps | apply until_barrier_duration];
      try lia; try assumption; intros m ?%Hmail; lia.
  Qed.

  Lemma multiplying_fits p : (p <= φ)%nat ->
    likely (placing n k) ((p + 1) * tail_risk C + multiplying_cost n C k p * overflow C)
      (fun place => (forall q, (q <= p)%nat ->
        placed n (k * 2 ^ q) (most_copies n C k q) (place q)) /\
                    runs_within C (multiplying_cost n C k p) (multiplying n C k place p)).
  Proof.
    pose proof placing_proper as HD. assert (Hplaced : forall q, (q <= φ)%nat ->
      likely (placing n k) (tail_risk C)
        (fun place => placed n (k * 2 ^ q) (most_copies n C k q) (place q))).
    { intros q Hq. apply likely_marginal; [auto with proper | lia | apply likely_placed]. }
    induction p as [|p IH]; intros Hp.
    { apply (likely_weaken HD _ _ _ _ (Hplaced O Hp)); [simpl; lra|]. intros place Hfirst.
      split; [now intros q ->%Nat.le_0_r | split; [apply local_rounds_keep | reflexivity]]. }
    set (B := most_copies n C k p). set (T := div_up (2 * B) σ).
    assert (Htwice : forall from, placed n (k * 2 ^ p) B from ->
                     placed n (k * 2 ^ S p) (2 * B) (fun i => from (i / 2)%nat)).
    { replace (k * 2 ^ S p)%nat with (2 * (k * 2 ^ p))%nat by (simpl; lia).
      intros from [Hrange Hloads]. split.
      - intros i Hi. apply Hrange. pose proof (div_spec i 2). lia.
      - intros v Hv%Hloads. rewrite (count_twice _ (fun i => from i =? v)). lia. }
    replace (multiplying_cost n C k (S p))
      with (multiplying_cost n C k p + (T - 1 + barrier_cost n (σ + 1)))%nat
      by (unfold multiplying_cost; rewrite seq_S, map_app, list_sum_app; f_equal; apply plus_n_O).
    specialize (IH ltac:(lia)). eapply (likely_weaken HD);
      [apply (likely_and HD); [exact IH|]; apply (likely_and HD); [exact (Hplaced _ Hp)|] | |].
    - apply (likely_next _ _ p (T * overflow C) (fun from to => placed n (k * 2 ^ p) B from ->
        leaves_room (queued C (k * 2 ^ S p) (fun i => from (i / 2)) to
          (fun i => i / 2 ^ S p))%nat));
        [auto with proper | lia |].
      intros from. apply (likely_if (targets_proper _)); [apply overflows_nonneg|].
      intros. now apply queued_room, Htwice.
    - pose proof barrier_takes_time.
      pose proof (overflows_mono T (T - 1 + barrier_cost n (σ + 1)) ltac:(lia)).
      rewrite (plus_INR (multiplying_cost _ _ _ _)), S_INR. lra.
    - intros place ([Hbefore Hruns] & Hlast & Hroom). split.
      + intros q Hq. destruct (Nat.eq_dec q (S p)) as [-> |]; [assumption | apply Hbefore; lia].
      + apply (followed_by_within _ _ _ _ Hruns), until_barrier_within; [now apply Hroom, Hbefore|].
        intros m. now apply queued_early, Htwice, Hbefore.
  Qed.

  (** * The holders *)

  Hypothesis Hk : (1 <= k)%nat.
  Lemma holds_iff place t v : holds n k place t v = true <->
    ∃ i < k * 2 ^ φ, (i / 2 ^ φ)%nat = t /\ place φ i = v.
  Proof.
    unfold holds. rewrite existsb_exists.
    split; intros (i & Hi & Htest); exists i; rewrite in_seq in *; tests; lia.
  Qed.

  Lemma copy_of t j : (t < k -> j < 2 ^ φ -> 2 ^ φ * t + j < k * 2 ^ φ /\
                       (2 ^ φ * t + j) / 2 ^ φ = t)%nat.
  Proof. intros Ht Hj. split; [nia | symmetry; now apply (Nat.div_unique _ _ _ j)]. Qed.

  Lemma some_holder place B : placed n (k * 2 ^ φ) B (place φ) ->
    ∀ t < k, ∃ v < n, holds n k place t v = true.
  Proof.
    intros [Hrange _] t Ht. destruct (copy_of t 0 Ht (power_positive _)).
    exists (place φ (2 ^ φ * t + 0)%nat). split; [now apply Hrange | apply holds_iff; eauto].
  Qed.

  Lemma few_held place B : placed n (k * 2 ^ φ) B (place φ) ->
    (∀ v < n, count_below k (fun t => holds n k place t v) <= B)%nat.
  Proof.
    intros [_ Hloads] v Hv. rewrite <- (Hloads v Hv). apply INR_le. unfold count_below.
    rewrite !count_filter. apply (count_injection _ _ _ _ (fun t i => i / 2 ^ φ = t)%nat); [|lia].
    intros t _ (i & ? & ? & ?)%holds_iff. exists i. now tests.
  Qed.

  Lemma few_holders_positive : 0 < few_holders C.
  Proof. apply Rdiv_lt_0_compat; [apply exp_pos | lra]. Qed.

  (** At the reduced rate there are 4J copies of a token, and J holders are enough. *)
  Lemma enough_holders : likely (placing n k) (few_holders C) (fun place => 2 * z * k < n ->
    ∀ t < k, n / (k * z) <= count_below n (holds n k place t)).
  Proof.
    pose proof placing_proper as HD. apply (likely_if HD); [apply Rlt_le, few_holders_positive|].
    intros Hreduced. pose proof z_large as Hz. pose proof (INR_ge_1 k Hk) as Hk1.
    destruct (doublings_range n k Hn Hk) as (_ & _ & Hmany%le_INR).
    rewrite !mult_INR in Hmany. simpl (INR 2) in Hmany.
    assert (Hcopies : z < (2 ^ φ)%nat) by nra.
    assert (exists J, 2 ^ φ = 4 * J /\ 4 <= J)%nat as (J & HJ & Hfour%le_INR).
    { destruct φ as [|[|[|[|p]]]]; try (simpl in Hcopies; lra).
      exists (4 * 2 ^ p)%nat. pose proof (power_positive p). rewrite !Nat.pow_succ_r'. lia. }
    rewrite HJ, mult_INR in Hmany, Hcopies. replace (INR 4) with 4 in * by (simpl; lra).
    set (τ := n / (k * z)). set (y := / (24 * k)).
    assert (Hτ : τ * (k * z) = n) by (unfold τ; field; lra).
    assert (Hkz : 8 * k <= k * z) by nra. assert (0 < τ) by nra. assert (τ <= J) by nra.
    assert (Hy : 0 < y) by (apply Rinv_0_lt_compat; lra).
    assert (Hyk : y * (24 * k) = 1) by (unfold y; field; lra).
    assert (Hstep : 0 <= τ / n + y <= 4 * y).
    { assert (τ / n * (k * z) = 1) by (unfold τ; field; nra). assert (0 < τ / n) by nra. nra. }
    apply (likely_more (k * (y * (256 * y ^ 3) ^ J))).
    - apply (likely_all HD). intros t Ht. pose proof (targets_proper (k * 2 ^ φ)) as Hlast.
      apply (likely_marginal _ _ φ _ (fun to => τ <= count_below n (holds n k (fun _ => to) t)));
        [auto with proper | lia |].
      apply (likely_unless Hlast _ _ (fun to => count_below n (holds n k (fun _ => to) t) < τ));
        [|intros; lra].
      apply (Rmult_le_reg_l (y ^ J)); [now apply pow_lt|].
      rewrite <- Rmult_assoc, (Rmult_comm _ y), Rmult_assoc, <- Rpow_mult_distr.
      replace (y * (256 * y ^ 3)) with ((4 * y) ^ 4) by ring. rewrite <- pow_mult, <- HJ.
      pose proof (few_distinct n (fun i => i / 2 ^ φ =? t)%nat τ y Hn ltac:(lra) ltac:(lra)
                    (k * 2 ^ φ)) as Hpotential.
      eapply Rle_trans; [|apply Rmult_le_compat_l; [lra | eapply Rle_trans; [exact Hpotential|]]].
      + unfold Pr. rewrite <- !(expect_scale Hlast). apply Hlast. intros to.
        fold (holds n k (fun _ => to) t). set (H1 := count_below n _). indicators; [|lra].
        rewrite !Rmult_1_r. apply (power_shrinks y (S H1)); [nra | apply INR_lt; lra].
      + eapply Rle_trans; [apply pow_incr, Hstep | apply power_shrinks; [nra|]].
        rewrite <- (seq_size (2 ^ φ * t) (2 ^ φ)) at 1. apply count_below_list; [apply seq_NoDup|].
        intros i Hi%in_seq. replace i with (2 ^ φ * t + (i - 2 ^ φ * t))%nat by lia. tests.
        apply copy_of; lia.
    - rewrite <- Rmult_assoc. replace (k * y) with (/ 24) by lra. unfold few_holders.
      enough ((256 * y ^ 3) ^ J <= Rpower 54 (- Rmax 4 (z / 4))) by lra.
      apply Rle_trans with (Rpower 54 (- J)).
      + rewrite Rpower_Ropp, Rpower_pow, <- pow_inv by lra. apply pow_incr.
        pose proof (pow_lt y 3 Hy). assert (y ^ 3 <= (/ 24) ^ 3) by (apply pow_incr; nra). lra.
      + apply Rle_Rpower; [lra|]. apply Ropp_le_contravar, Rmax_lub; lra.
  Qed.
End Copies.
