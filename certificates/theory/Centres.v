(** What the coins of Algorithm 16 achieve: few centres reach a node (Lemma 5.13), and so the
    spanner is sparse (Lemma 5.14). *)
From Hybrid Require Export Spanner Marking.
Local Open Scope R_scope.

Section Centres.
  Variables (G : graph) (M : nat -> bool) (h k : nat) (L Λ : R).
  Let n := size G.
  Let m := length (marked G M).
  Hypotheses (Hm : (1 <= m)%nat) (Hk : (1 <= k)%nat) (HΛ : 1 <= Λ).

  Let ρ := Rpower m (1 / k).
  Let p j := Rpower m (- (k - (j + 1))%nat / k).
  Let coins j := repeated n (coin (p j)).
  Let reach := reaching G M h L.
  Let V := active G M h k L.
  Let survivors U sampled x := filter (fun v => length (reach U sampled x v) =? 0) U.

  (** The nodes that would reach v if they were sampled: the paper's R_(v,j). *)
  Let possible U x v := reach U (fun _ => true) x v.

  Lemma inverse_k : 0 < / k.
  Proof. apply Rinv_0_lt_compat, lt_0_INR, Hk. Qed.

  Lemma ρ_ge_1 : 1 <= ρ.
  Proof.
    pose proof inverse_k. apply INR_ge_1 in Hm.
    rewrite <- (Rpower_O m) by lra. apply Rle_Rpower; lra.
  Qed.

  Lemma p_range j : 0 <= p j <= 1.
  Proof.
    pose proof inverse_k. pose proof (pos_INR (k - (j + 1))). apply INR_ge_1 in Hm.
    split; [apply Rlt_le, exp_pos|]. rewrite <- (Rpower_O m) by lra. apply Rle_Rpower; nra.
  Qed.

  Lemma p_grows j : p (S j) <= ρ * p j.
  Proof.
    pose proof inverse_k. unfold p, ρ. rewrite <- Rpower_plus.
    assert (Hstep : (k - (j + 1) <= S (k - (S j + 1)))%nat) by lia.
    apply le_INR in Hstep. rewrite S_INR in Hstep. apply Rle_Rpower; [now apply INR_ge_1 | nra].
  Qed.

  Lemma p_first : p 0%nat * m = ρ.
  Proof.
    apply INR_ge_1 in Hm. rewrite <- (Rpower_1 m) by lra. unfold p, ρ.
    rewrite <- Rpower_plus, minus_INR by assumption. f_equal. apply INR_ge_1 in Hk. simpl. field.
    lra.
  Qed.

  Let coin_ok j := coin_proper _ (p_range j).
  Let coins_ok j : proper (coins j) := repeated_proper n _ (coin_ok j).

  (** * One phase, on given active nodes U *)

  Lemma reach_count U sampled x v :
    INR (length (reach U sampled x v)) = #{ r < n | In r (possible U x v) /\ sampled r = true }.
  Proof.
    unfold reach, reaching at 1, nodes. rewrite count_filter.
    apply Rle_antisym; apply count_mono; intros r Hr;
      unfold possible, reach, reaching; rewrite filter_In, in_nodes, !andb_true_iff;
      tauto.
  Qed.

  Lemma reach_mean j U x v :
    ∑ r < n, Pr (coin (p j)) (fun b => In r (possible U x v) /\ b = true) =
    p j * length (possible U x v).
  Proof.
    unfold possible at 2. rewrite reach_count, <- sum_scale. apply sum_ext. intros r _.
    unfold Pr, coin. indicators; lra || easy.
  Qed.

  Lemma few_reach j U x v : p j * length (possible U x v) <= ρ * Λ ->
    likely (coins j) (exp (- Λ)) (fun s => length (reach U s x v) <= 4 * ρ * Λ).
  Proof.
    rewrite <- reach_mean. intros Hmean. eapply (likely_implies (coins_ok j)).
    - apply (few_happen _ (fun r b => In r (possible U x v) /\ b = true) (fun _ => coin_ok j));
        [exact Hmean | lra].
    - intros s Hfew. rewrite reach_count. pose proof ρ_ge_1. cbv beta in Hfew. nra.
  Qed.

  (** Whatever can reach v among fewer nodes could before, and only if v is among them. *)
  Lemma possible_fewer U U' x v r : incl U' U -> In r (possible U' x v) ->
    In v U' /\ In r (possible U x v).
  Proof.
    unfold possible, reach. rewrite !in_reaching. intros Hsub (Hr & HU & HM & Hball & _).
    apply at_most_iff in Hball as (c & (q & Hq & Hlen)%d_h_walk & Hc).
    assert (Hinside : incl (r :: q) U' /\ In v U').
    { clear -Hq HU. induction Hq as [|u y q v a c _ (_ & Hy & _)%induced_edge _ IH];
        [|destruct (IH Hy)]; auto using incl_cons, incl_nil_l. }
    destruct Hinside as [Hinside Hv]. repeat split; auto.
    apply (at_most_walk (walk_induced (walk_of_induced Hq) (incl_tran Hinside Hsub))); assumption.
  Qed.

  (** A node with many possible centres is deactivated, and then has none. *)
  Lemma few_remain j U x v : likely (coins j) (exp (- Λ))
    (fun s => p (S j) * length (possible (survivors U s x) x v) <= ρ * Λ).
  Proof.
    pose proof ρ_ge_1. pose proof (p_range j). pose proof (p_range (S j)). pose proof (p_grows j).
    assert (Hfewer := fun s r => possible_fewer U (survivors U s x) x v r (incl_filter _ _)).
    destruct (Rle_lt_dec Λ (p j * length (possible U x v))) as [Hmany | Hfew].
    - rewrite <- reach_mean in Hmany. eapply (likely_implies (coins_ok j)).
      + exact (some_happens _ (fun r b => In r (possible U x v) /\ b = true)
                 (fun _ => coin_ok j) _ _ Hmany).
      + intros s Hsome%count_some. rewrite <- reach_count in Hsome. specialize (Hfewer s).
        destruct (possible (survivors U s x) x v) as [|r ?]; [simpl; nra|].
        destruct (Hfewer r (in_eq _ _)) as [[_ Hnone%Nat.eqb_eq]%filter_In _].
        rewrite Hnone in Hsome. simpl in Hsome. lra.
    - apply (likely_sure (coins_ok j)); [apply Rlt_le, exp_pos|]. intros s.
      assert (Hle : length (possible (survivors U s x) x v) <= length (possible U x v)).
      { apply le_INR, NoDup_incl_length; [apply NoDup_filter, seq_NoDup|].
        intros r Hr. apply (Hfewer s r Hr). }
      pose proof (pos_INR (length (possible (survivors U s x) x v))).
      apply Rle_trans with (ρ * p j * length (possible U x v)); [now apply Rmult_le_compat | nra].
  Qed.

  (** * Phase by phase *)

  Lemma active_by_earlier_coins ω ω' j : (∀ i < j, ω i = ω' i) -> V ω j = V ω' j.
  Proof.
    unfold V. induction j as [|j IH]; intros Hsame; [reflexivity|].
    cbn [active]. rewrite IH, Hsame; auto.
  Qed.

  Let fine J ω :=
    (∀ j < J, ∀ v < n, length (centres_of G M h k L ω j v) <= 4 * ρ * Λ) /\
    ∀ v < n, p J * length (possible (V ω J) (k - J) v) <= ρ * Λ.

  Lemma phases_fine (J : nat) : likely (independent J coins) (J * (n * (2 * exp (- Λ)))) (fine J).
  Proof.
    induction J as [|J IH].
    - apply likely_sure; [now apply independent_proper | simpl; lra|]. intros ω. split; [easy|].
      intros v _. assert (length (possible (V ω 0%nat) (k - 0) v) <= m).
      { apply le_INR, NoDup_incl_length; [apply NoDup_filter, seq_NoDup|].
        intros r Hr%in_reaching. apply filter_In. now rewrite in_nodes. }
      pose proof p_first. pose proof ρ_ge_1. pose proof (p_range 0). nra.
    - rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l.
      apply (likely_both (independent J coins) (coins J) _ _ (fine J)
               (fun '(ω, s) => fine (S J) (fun i => if i =? J then s else ω i)));
        [now apply independent_proper | easy | | exact IH |].
      { pose proof (pos_INR n). pose proof (exp_pos (- Λ)). nra. }
      intros ω [Hpast Hnow]. eapply (likely_implies (coins_ok J)).
      + apply (likely_all (coins_ok J)). intros v Hv. rewrite double.
        apply (likely_and (coins_ok J)).
        * exact (few_reach J _ _ v (Hnow v Hv)).
        * exact (few_remain J (V ω J) (k - S J) v).
      + intros s Hphase. set (ω' := fun i => if i =? J then s else ω i).
        assert (Hearlier : ∀ i < J, ω' i = ω i).
        { intros i Hi. unfold ω'. destruct (Nat.eqb_spec i J); [lia | reflexivity]. }
        assert (Hlast : ω' J = s) by (unfold ω'; now rewrite Nat.eqb_refl).
        assert (Hactive : ∀ j < S J, V ω' j = V ω j).
        { intros j Hj. apply active_by_earlier_coins. intros i Hi. apply Hearlier. lia. }
        split.
        * intros j Hj v Hv. unfold centres_of. fold V. rewrite (Hactive j Hj).
          destruct (Nat.eq_dec j J) as [-> |]; [rewrite Hlast; now apply Hphase|].
          rewrite Hearlier by lia. apply Hpast; lia.
        * intros v Hv. unfold V. cbn [active]. fold V. rewrite Hactive, Hlast by lia.
          now apply Hphase.
  Qed.
End Centres.

Lemma stage_coins_proper G M k :
  (1 <= length (marked G M))%nat -> (1 <= k)%nat -> proper (stage_coins G M k).
Proof. intros. apply independent_proper. intros j. now apply repeated_proper, coin_proper, p_range.
Qed.

(** There are 2kn bad events. *)
Lemma likely_few_centres G M h (k : nat) L Λ : let m := length (marked G M) in
  (1 <= m)%nat -> (2 <= k)%nat -> 0 <= Λ ->
  likely (stage_coins G M k) (exp (- Λ)) (fun ω => ∀ j < k, ∀ v < size G,
    length (centres_of G M h k L ω j v) <= 4 * Rpower m (1 / k) * (Λ + ln (2 * k * size G))).
Proof.
  intros m Hm Hk HΛ. set (n := size G).
  assert (Hn : 1 <= n).
  { apply INR_ge_1. unfold m, marked, nodes in Hm. fold n in Hm. now destruct n; [|lia]. }
  assert (2 <= k) by apply (le_INR 2), Hk.
  assert (1 <= ln (2 * k * n)).
  { apply Rle_trans with (ln (2 * 2)); [|apply ln_mono; nra].
    pose proof ln_lt_2. rewrite ln_mult; lra. }
  eapply likely_weaken.
  - apply stage_coins_proper; [assumption | lia].
  - apply (phases_fine G M h k L (Λ + ln (2 * k * n))); [assumption | lia | lra].
  - fold n. rewrite Ropp_plus_distr, exp_plus, (exp_Ropp (ln _)), exp_ln by nra. right. field. lra.
  - intros ω [Hfew _]. exact Hfew.
Qed.

Theorem few_centres G M h (k : nat) L c : let n := size G in let m := length (marked G M) in
  (1 <= m)%nat -> (2 <= k)%nat -> 0 <= c ->
  whp n c (stage_coins G M k) (fun ω => ∀ j < k, ∀ v < n,
    length (centres_of G M h k L ω j v) <= 4 * Rpower m (1 / k) * (c * ln n + ln (2 * k * n))).
Proof.
  intros n m Hm Hk Hc. apply whp_likely, likely_few_centres; [assumption..|].
  pose proof (ln_nat_nonneg n). nra.
Qed.

(** * All stages *)

Lemma last_phase_samples_all G M k : (1 <= length (marked G M))%nat -> (1 <= k)%nat ->
  likely (stage_coins G M k) 0 (fun ω => ∀ r < size G, ω (k - 1)%nat r = true).
Proof.
  intros Hm Hk. assert (Hcoin := fun j => coin_proper _ (p_range G M k Hm Hk j)).
  apply (likely_marginal k _ (k - 1) 0 (fun s => ∀ r < size G, s r = true));
    [auto with proper | lia |].
  rewrite <- (Rmult_0_r (size G)) at 1. apply likely_all; [auto with proper|]. intros r Hr.
  apply (likely_marginal _ _ r 0 (fun b => b = true)); [auto | assumption |].
  unfold likely. rewrite Pr_coin. replace (k - (k - 1 + 1))%nat with O by lia.
  replace (- 0%nat / k) with 0 by (simpl; lra). rewrite Rpower_O; [lra | now apply lt_0_INR].
Qed.

Theorem sparse_spanner G M (h k stages heaviest : nat) η c :
  let n := size G in let m := length (marked G M) in
  undirected G -> (1 <= m)%nat -> (2 <= k)%nat -> 1 < η -> 0 <= c -> (1 <= stages)%nat ->
  (forall u v (w : nat), weight G u v = w -> (w <= heaviest)%nat) -> h * heaviest <= η ^ stages ->
  whp n c (repeated (S stages) (stage_coins G M k)) (fun ω =>
    let E := spanner_edges G M h k η stages ω in
    skeleton_spanner G M h (2 * η * k) (graph_with n E) /\
    length E <= stages * (k * m * (4 * Rpower m (1 / k) *
                                    (c * ln n + ln (S stages) + ln (2 * k * n))))).
Proof.
  intros n m HG Hm Hk Hη Hc Hstages Hweights HW.
  assert (Hstage : proper (stage_coins G M k)) by (apply stage_coins_proper; [assumption | lia]).
  apply whp_likely. eapply likely_implies; [auto with proper | |].
  - eapply likely_each; [auto|]. intros i _. rewrite <- (Rplus_0_l (exp _)).
    apply (likely_and Hstage); [apply last_phase_samples_all; [assumption | lia]|].
    apply (likely_few_centres G M h k (η ^ i)); [assumption..|].
    pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg (S stages)). nra.
  - intros ω Hall. split.
    + apply (spanner_stretch G M h k η stages ω heaviest); auto; [lia|].
      intros i r Hi. apply Hall. lia.
    + apply spanner_size. intros i j v Hi Hj Hv. apply Hall; lia.
Qed.
