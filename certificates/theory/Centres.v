(** What the coins of Section 5.3 achieve: few centres reach a node (Lemma 5.13), and each level
    meets every stretch of a path (the premise of Lemmas 5.16 and 5.17). *)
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

Theorem few_centres G M h (k : nat) L c : let m := length (marked G M) in
  (1 <= m)%nat -> (2 <= k <= size G)%nat -> 0 <= c ->
  whp (size G) c (stage_coins G M k) (fun ω => ∀ j < k, ∀ v < size G,
    length (centres_of G M h k L ω j v) <= 4 * Rpower m (1 / k) * ((c + 3) * ln (size G))).
Proof.
  intros m Hm Hk Hc. set (n := size G) in *.
  assert (Hrange : 2 <= k <= n) by (split; [apply (le_INR 2) | apply le_INR]; lia).
  assert (/ 2 < ln n) by (apply (Rlt_le_trans _ _ _ ln_lt_2), ln_mono; lra).
  apply whp_likely. eapply likely_weaken.
  - apply independent_proper. intros j. apply repeated_proper, coin_proper, p_range; [easy | lia].
  - apply (phases_fine G M h k L ((c + 3) * ln n)); [assumption | lia | nra].
  - (* There are 2kn ≤ n³ bad events. *)
    replace (- (c * ln n)) with (ln n + ln n + ln n + - ((c + 3) * ln n)) by lra.
    rewrite !exp_plus, exp_ln by lra. fold n. rewrite <- !Rmult_assoc.
    apply Rmult_le_compat_r; [apply Rlt_le, exp_pos|]. apply Rmult_le_compat; nra.
  - intros ω [Hfew _]. exact Hfew.
Qed.

(** * A level meets a path *)

Theorem level_meets_path (n g rarity : nat) (path : list nat) c :
  NoDup path -> incl path (seq 0 n) -> (1 <= n)%nat -> (1 <= rarity)%nat -> 0 <= c -> c + 1 <= g ->
  whp n c (repeated n (coin (Rmin 1 (ln n / rarity)))) (fun M => meets M (g * rarity) path).
Proof.
  intros Hsimple Hnodes Hn Hrarity%INR_ge_1 Hc Hg. pose proof (ln_nat_nonneg n) as Hln.
  set (q := Rmin _ _). set (gap := (g * rarity)%nat).
  assert (Hcoin : proper (coin q)).
  { apply coin_proper. split; [apply Rmin_glb; [lra|] | apply Rmin_l].
    apply Rmult_le_pos; [assumption | apply Rlt_le, Rinv_0_lt_compat; lra]. }
  pose proof (repeated_proper n _ Hcoin) as HD.
  assert (Hgap : 1 <= gap) by (unfold gap; rewrite mult_INR; nra).
  assert (Hbelow : forall x, In x path -> (x < n)%nat) by (intros x ?%Hnodes%in_seq; lia).
  apply whp_likely. eapply (likely_implies HD).
  - apply (likely_all_exp HD n _ (fun i M => length (window gap i path) = gap ->
             exists x, In x (window gap i path) /\ M x = true)). intros i _.
    destruct (Nat.eq_dec (length (window gap i path)) gap) as [Hlen|];
      [|apply (likely_sure HD); [apply Rlt_le, exp_pos | easy]].
    destruct (window_inside gap i path) as (before & after & Hpath).
    assert (Hwindow : forall x, In x (window gap i path) -> (x < n)%nat).
    { intros x Hx. apply Hbelow. rewrite Hpath. auto with datatypes. }
    destruct (Rle_dec 1 (ln n / rarity)) as [Hsure | Hrare].
    + (* Everyone is marked. *)
      destruct (window gap i path) as [|x rest];
        [rewrite <- Hlen in Hgap; simpl in Hgap; lra|].
      eapply (likely_implies HD).
      * apply (likely_marginal n _ x _ (fun b => b = true)); auto with datatypes.
        unfold likely. rewrite Pr_coin. unfold q. rewrite Rmin_left by assumption.
        pose proof (exp_pos (- (c * ln n + ln n))). lra.
      * intros M HM _. exists x. auto with datatypes.
    + eapply (likely_implies HD).
      * apply (sample_hits n _ (fun _ b => b = true) (window gap i path) q); auto.
        -- rewrite Hpath in Hsimple. exact (NoDup_middle _ _ _ Hsimple).
        -- rewrite Hlen. unfold gap, q. rewrite mult_INR, Rmin_right by lra.
           replace (g * rarity * (ln n / rarity)) with (g * ln n) by (field; lra). nra.
        -- intros x Hx. rewrite Pr_coin. split; [auto | lra].
      * auto.
  - intros M Hall before piece after Hpath Hlen.
    assert (Hpiece : window gap (length before) path = piece).
    { rewrite Hpath, <- Hlen, window_of_part by reflexivity. apply firstn_all. }
    rewrite <- Hpiece in Hlen |- *. apply Hall; [|assumption].
    pose proof (NoDup_incl_length Hsimple Hnodes) as Hshort. apply (INR_le 1) in Hgap.
    rewrite Hpath, <- Hpiece, !app_length, seq_length in Hshort. lia.
Qed.
