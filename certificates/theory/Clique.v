(** Theorem 2.7 and Lemma 5.10: the simulated broadcast clique, from the coins to its rounds. *)
From Hybrid Require Export DefinitionsClique Apsp ApspCosts.

Lemma distinct_speakers n round : NoDup round -> incl round (seq 0 n) ->
  placed n (length round) 1 (fun t => nth t round 0).
Proof.
  intros Hdistinct Hnodes. split; [intros t ?%(nth_In _ 0)%Hnodes%in_seq; lia|]. intros v _.
  apply (INR_le _ 1). unfold count_below. rewrite count_filter.
  apply Rle_trans with (#{ t < length round | t < length round /\ nth t round 0 = v })%nat.
  - apply count_mono. now intros t Ht ?%Nat.eqb_eq.
  - apply count_unique. intros i j [? ?] [? ?]. apply (NoDup_nth round 0); congruence.
Qed.

Local Open Scope R_scope.

Section Simulation.
  Variables (G : graph) (C : constants) (m : nat).
  Local Notation n := (size G).
  Hypotheses (HG : connected G) (HC : suitable n C).
  Let Htokens k := token_coins_proper n C k HC.

  Lemma simulation_proper rounds : proper (simulation G C rounds).
  Proof.
    induction rounds as [|round later IH]; [split; simpl; auto|]. cbn [simulation]. split.
    - intros f g Hle. apply Htokens. intros ω. apply IH. intros []. apply Hle.
    - intros c f g. rewrite <- (expect_linear _ (Htokens _)). apply (expect_ext (Htokens _)).
      intros ω. rewrite <- (expect_linear _ IH). apply (expect_ext IH). now intros [].
    - etransitivity; [apply (expect_ext (Htokens _)) | apply Htokens]. intros ω.
      etransitivity; [apply (expect_ext IH) | apply IH]. now intros [].
  Qed.

  Let spoken (rounds : list (list nat)) := length (filter (fun round => 0 <? length round) rounds).
  Let silent (rounds : list (list nat)) := length (filter (fun round => length round =? 0) rounds).
  Let cost rounds :=
    (spoken rounds * cost_up_to n C m 1 + silent rounds * barrier_cost n (pace C + 1))%nat.
  Let failure rounds := spoken rounds * token_failure n C + cost rounds * overflow C.

  Lemma failure_nonneg rounds : 0 <= failure rounds.
  Proof.
    pose proof (token_failure_nonneg n C HC). pose proof (overflows_nonneg n C HC (cost rounds)).
    pose proof (pos_INR (spoken rounds)). unfold failure. nra.
  Qed.

  Lemma round_works round : NoDup round -> incl round (nodes G) -> (length round <= m)%nat ->
    let k := length round in likely (token_coins n C k) (failure [round]) (fun ω =>
      delivers G C k ω /\ runs_within C (cost [round]) (token_run n C k (fun t => nth t round O)
        ω)).
  Proof.
    intros Hdistinct Hnodes Hfew k. destruct round as [|v rest].
    - apply (likely_sure (Htokens _)); [apply failure_nonneg|]. intros [place [samples delay]].
      split.
      + intros v _. split; [easy|]. intros λ _ i _. pose proof (pos_INR λ). unfold load. simpl. lra.
      + replace (cost [[]]) with (barrier_cost n (pace C + 1) + 0)%nat by (unfold cost; simpl; lia).
        apply (followed_by_within n C HC); [now apply counting_within|].
        split; [apply local_rounds_keep | reflexivity].
    - pose proof (cost_up_to_covers n C HC k m 1 Hfew) as Hcost. unfold failure.
      replace (cost [v :: rest]) with (cost_up_to n C m 1) by (unfold cost; cbn -[cost_up_to]; lia).
      apply (likely_weaken (Htokens _) _ _ _ _
               (dissemination_works G C _ _ _ HG HC (distinct_speakers n _ Hdistinct Hnodes))).
      + pose proof (overflows_mono n C HC _ _ Hcost). change (INR (spoken _)) with 1. fold k. lra.
      + intros ω (Hheard & Hkeeps & Hrounds). split; [assumption|]. split; [assumption|].
        now rewrite <- Hcost.
  Qed.

  Lemma simulation_works rounds :
    (forall round, In round rounds -> NoDup round /\ incl round (nodes G) /\
      length round <= m)%nat ->
    likely (simulation G C rounds) (failure rounds)
      (fun '(heard, run) => heard /\ runs_within C (cost rounds) run).
  Proof.
    induction rounds as [|round later IH]; intros Hrounds.
    { pose proof (failure_nonneg []). unfold likely, Pr. cbn [simulation].
      rewrite indicator_true; [lra|]. repeat split; [easy | cbn; lia..]. }
    assert (Hspoken : (spoken (round :: later) = spoken [round] + spoken later)%nat)
      by now destruct round.
    assert (Hcost : (cost (round :: later) = cost [round] + cost later)%nat).
    { unfold cost. rewrite Hspoken.
      replace (silent (round :: later)) with (silent [round] + silent later)%nat
        by now destruct round.
      lia. }
    destruct (Hrounds round (in_eq _ _)) as (Hdistinct & Hnodes & Hfew).
    replace (failure (round :: later)) with (failure [round] + failure later)
      by (unfold failure; rewrite Hcost, Hspoken, !plus_INR; lra).
    set (k := length round). eapply Rle_trans.
    - apply (likely_both _ _ _ _ _ (fun '(ω, (heard, rest)) => (delivers G C k ω /\ heard) /\
        runs_within C (cost (round :: later)) (token_run n C k (fun t => nth t round O) ω ▷ rest))
        (Htokens k) (simulation_proper later) (failure_nonneg later)
        (round_works round Hdistinct Hnodes Hfew)).
      intros ω [Hheard Hruns]. eapply (likely_implies (simulation_proper later));
        [apply IH; auto with datatypes|].
      intros [heard rest] [? ?]. split; [auto|]. rewrite Hcost.
      now apply (followed_by_within n C HC).
    - apply (Htokens k). intros ω. apply simulation_proper. intros []. apply Rle_refl.
  Qed.

  Lemma simulation_within rounds (R Z : nat) :
    (forall round, In round rounds -> NoDup round /\ incl round (nodes G) /\
      length round <= m)%nat ->
    (spoken rounds <= R)%nat -> (silent rounds <= Z)%nat ->
    let T := (R * cost_up_to n C m 1 + Z * barrier_cost n (pace C + 1))%nat in
    likely (simulation G C rounds) (R * token_failure n C + T * overflow C)
      (fun '(heard, run) => heard /\ runs_within C T run).
  Proof.
    intros Hrounds HR HZ T.
    assert (HT : (cost rounds <= T)%nat) by (apply Nat.add_le_mono; now apply Nat.mul_le_mono_r).
    apply (likely_weaken (simulation_proper _) _ _ _ _ (simulation_works rounds Hrounds)).
    - pose proof (overflows_mono n C HC _ _ HT). pose proof (token_failure_nonneg n C HC).
      apply le_INR in HR. unfold failure. nra.
    - intros [heard run] (? & ? & ?). split; [assumption|]. split; [assumption | lia].
  Qed.
End Simulation.

(** * The marks *)

Lemma source_premise_is_likely G x h s : undirected G -> 1 <= x -> (s < size G)%nat ->
  likely (marking G (fun _ => 1 / x)) (source_miss (size G) x h) (fun M => premise_towards G h M s).
Proof.
  intros HG Hx Hs. pose proof (mark_range x Hx). pose proof (pow_le (1 - 1 / x) h ltac:(lra)).
  assert (HD : proper (marking G (fun _ => 1 / x))) by now apply marking_proper.
  assert (Hfar := le_INR _ _ (few_far_nodes G h s Hs)).
  unfold count_below in Hfar. rewrite count_filter in Hfar. eapply likely_more.
  - apply (likely_sum HD _ (fun u =>
      (1 - 1 / x) ^ h * indicator (negb (ext_eqb (d_h G h s u) (d G s u)) = true))).
    intros u _. rewrite (d_h_sym HG h s u), (d_sym HG s u).
    destruct (ext_eqb_spec (d_h G h u s) (d G u s)) as [Hsame | Hdiffer].
    + apply (likely_sure HD); [indicators; lra | auto].
    + rewrite indicator_true, Rmult_1_r by easy.
      apply (likely_implies HD _ _ _ (far_pair_is_hit G x h Hx u s Hdiffer)). auto.
  - rewrite sum_scale. unfold source_miss. nra.
Qed.

Lemma members_with_source G s (drawn : nat -> bool) :
  (length (marked G (fun v => (v =? s) || drawn v)) <= min (size G) (count_below (size G)
    drawn + 1))%nat.
Proof.
  apply Nat.min_glb; [apply count_below_le|]. change (length _)
    with (count_below (size G) (fun v => (v =? s) || drawn v)).
  rewrite (count_below_split _ _ drawn). apply Nat.add_le_mono.
  - apply count_below_mono. intros v _. now tests.
  - apply (selected_window _ _ _ s). intros v _.
    destruct (Nat.eqb_spec v s), (drawn v); easy || lia.
Qed.

Theorem clique_sssp G C s x h ε A R Z : sssp_setting G C s x ε -> sssp_succeeds G C s x h ε A R Z.
Proof.
  intros (HG & Hconnected & Hs & HC & [Hx Hε] & Hλ). set (n := size G) in *.
  pose proof (mark_range x Hx) as Hrange. pose proof (simulation_proper G C HC) as Hrun.
  assert (HD : proper (marking G (fun _ => 1 / x))) by now apply marking_proper.
  set (m := most_members n C x) in *.
  set (T := ((R + 2) * cost_up_to n C m 1 + Z * barrier_cost n (pace C + 1))%nat).
  assert (Hq : 0 <= (R + 2)%nat * token_failure n C + T * overflow C).
  { pose proof (token_failure_nonneg n C HC). pose proof (overflows_nonneg n C HC T).
    pose proof (pos_INR (R + 2)). nra. }
  eapply likely_more; [eapply (likely_and_then _ _ _ _ _ _ HD (fun _ => Hrun _) Hq)|].
  - exact (likely_and HD _ _ _ _ (source_premise_is_likely G x h s HG Hx Hs)
                                 (binomial_likely _ Hrange n (most_marks n C x))).
  - intros drawn [Hpremise Hfew]. cbv beta zeta. set (M := fun v => (v =? s) || drawn v).
    assert (Hm : (length (marked G M) <= m)%nat)
      by (pose proof (members_with_source G s drawn); unfold m, most_members, M; fold n in H; lia).
    assert (Ms : In s (marked G M)) by (apply in_marked; unfold M; now rewrite Nat.eqb_refl).
    destruct (classic (certifies G h s ε A R Z M)) as [(Hstretch & Hrounds & HR & HZ) | Hnot];
      [|apply (likely_sure (Hrun _) _ _ Hq); now intros []].
    eapply (likely_implies (Hrun _)); [apply (simulation_within G C m Hconnected HC _ (R + 2) Z)|].
    + intros round Hin. assert (NoDup round /\ incl round (marked G M)) as [Hdistinct Hmarked].
      { cbn [In] in Hin. rewrite in_app_iff in Hin.
        pose proof (NoDup_filter M (seq_NoDup n 0)).
        destruct Hin as [<- | [? | [<- | []]]]; auto using incl_refl. }
      split; [assumption|]. split; [exact (incl_tran Hmarked (incl_filter _ _))|].
      now rewrite (NoDup_incl_length Hdistinct Hmarked).
    + destruct (marked G M); [easy|]. simpl filter. cbn [length]. rewrite selected_app. simpl. lia.
    + destruct (marked G M); [easy|]. simpl filter. rewrite selected_app. simpl. lia.
    + intros [heard run] [Hheard Hruns] _. split; [|split; [|split; [assumption|]]].
      * apply equation_4_stretch; try assumption. intros u Hu.
        destruct (Hpremise u Hu) as [? | (w & [? Mw]%in_marked & ?)]; [now left | right].
        exists w. split; [|assumption]. apply in_marked. unfold M. now rewrite Mw, orb_true_r.
      * intros r u. refine (ext_le_trans _ _ _ _ Hλ). pose proof (labels_le G (marked G M) r u).
        cbn [ext_le]. lia.
      * unfold clique_cost. rewrite <- Nat.add_assoc.
        apply (followed_by_within n C HC); [|exact Hruns].
        split; [apply local_rounds_keep | reflexivity].
  - pose proof (most_suffices _ Hrange n 1 _ (Rlt_le _ _ (risk_positive n C HC))) as Hmarks.
    simpl (INR 1) in Hmarks. unfold sssp_failure, most_marks. fold n.
    pose proof (overflows_mono n C HC T (clique_cost n C x h R Z)
                  ltac:(unfold clique_cost, T, m; lia)). lra.
Qed.

(** * The closed forms *)

Section ClosedForms.
  Variables (n : nat) (C : constants) (x : R) (h R Z : nat).
  Hypotheses (HC : suitable n C) (Hx : 1 <= x) (Hλ : (2 * most_members n C x)%nat ≼ lambda C).
  Let L := logs n C (n * n).
  Let P := Rpower n (1 / 3).
  Let Hn := INR_ge_1 n (some_node n C HC).
  Let Hlogs := logs_cover n C (n * n) L HC (Rle_refl _).

  Lemma members_small : most_members n C x <= 2 * (n / x) + 2 * L + 1.
  Proof.
    eapply Rle_trans; [apply le_INR, Nat.le_min_r|]. rewrite plus_INR. pose proof Hlogs.
    enough (most_marks n C x <= 2 * (n * (1 / x)) + 2 * L) by (simpl; lra).
    apply most_closed_form; [now apply mark_range | apply HC | lra | simpl; rewrite ln_1; lra].
  Qed.

  (** With at most 2LY² marks on average, a clique round takes Õ(Y) rounds. *)
  Lemma clique_cost_small Y : 1 <= Y -> n / x <= 2 * (L * (Y * Y)) ->
    clique_cost n C x h R Z <= h + (R + Z + 2)%nat * (25 * (L ^ 3 * Y)).
  Proof.
    intros HY Hshare. pose proof (powers_of_logs n C HC Y HY) as Hpowers. fold L in Hpowers.
    set (m := most_members n C x) in *. assert (Hmn : (m <= n)%nat) by apply Nat.le_min_l.
    assert (Hround : cost_up_to n C m 1 <= 25 * (L ^ 3 * Y)).
    { eapply Rle_trans; [apply (cost_small n C 1 L (L * Y) HC); [lra | apply logs_mono;
        nia | | lia]|].
      - pose proof members_small as Hfew. fold m in Hfew. assert (8 <= L <= L * (Y * Y)) by nra.
        assert (8 * (L * (Y * Y)) <= L * (L * (Y * Y))) by nra. lra.
      - replace (delay_window C m) with 1%nat.
        + assert (L * L <= L * L * Y) by nra. simpl INR. lra.
        + unfold delay_window. destruct (lambda C) as [λ|]; [|reflexivity].
          now rewrite (proj2 (Nat.ltb_ge _ _) Hλ). }
    assert (Hsilent : barrier_cost n (pace C + 1) <= 25 * (L ^ 3 * Y))
      by (pose proof (barrier_small n C (n * n) L HC (Rle_refl _)); lra).
    unfold clique_cost. fold m. pose proof (le_INR _ _ (Nat.le_min_l h (n - 1))).
    replace (R + Z + 2)%nat with (R + 2 + Z)%nat by lia. pose proof (pos_INR Z).
    generalize (R + 2)%nat. intros R'. pose proof (pos_INR R'). rewrite !plus_INR, !mult_INR.
    generalize dependent (25 * (L ^ 3 * Y)). intros. nra.
  Qed.

  Lemma cube_root : 1 <= P /\ P * P * P = n.
  Proof.
    split; [rewrite <- (Rpower_O n) at 1 by lra; apply Rle_Rpower; lra|].
    unfold P. rewrite <- !Rpower_plus. rewrite <- (Rpower_1 n) at 2 by lra. f_equal. lra.
  Qed.

  Lemma source_needs_few_hops y (hops : nat) :
    1 <= y -> 0.9 * delta C < source_miss n y hops -> hops <= y * L.
  Proof.
    intros Hy Hmiss. apply (missing_needs_few_hops n C n HC (le_n _)); [assumption|].
    pose proof HC as (_ & _ & _ & Hδ & _). unfold miss_bound. rewrite Rmult_assoc.
    fold (source_miss n y hops). nra.
  Qed.

  Lemma at_the_defaults : tuned_for_source n C x h ->
    clique_cost n C x h R Z <= (R + Z + 2)%nat * (26 * (L ^ 3 * P)).
  Proof.
    unfold tuned_for_source. fold P. intros (Hfrom & Hleast & Htwo & _ & Hlargest).
    destruct cube_root as [HP Hcube].
    pose proof (powers_of_logs n C HC P HP) as Hpowers. fold L in Hpowers.
    assert (Hh : h <= P + 3 * L).
    { destruct Hleast as [|Hmiss%source_needs_few_hops]; [lra | | lra].
      pose proof (le_INR h (S (h - 1)) ltac:(lia)). rewrite S_INR in *. lra. }
    assert (Hrare : P <= 2 * L * x).
    { destruct Hlargest as [Hwhole | Hmiss%source_needs_few_hops]; [|nra | lra].
      pose proof (le_INR n (S h) ltac:(lia)) as Hsmall. rewrite S_INR in Hsmall.
      apply Rle_trans with (4 * L); [|nra]. apply Rnot_lt_le. intros Hlarge.
      assert (32 <= P * P) by nra. nra. }
    eapply Rle_trans; [apply (clique_cost_small P HP)|].
    - apply (Rmult_le_reg_r x); [lra|]. replace (n / x * x) with (P * (P * P)) by (field_simplify;
        lra).
      assert (0 <= P * P) by nra. nra.
    - pose proof (INR_ge_1 (R + Z + 2) ltac:(lia)). assert (1 <= h <= L ^ 3 * P) by lra.
      generalize dependent (L ^ 3 * P). intros. nra.
  Qed.

  Lemma at_the_papers_choice ε ρ : as_in_the_paper n C x h ε ρ R Z ->
    clique_cost n C x h R Z <= (25 * ρ + 1) * (L ^ 3 * (P / ε ^ 6)) /\
    (2 * most_members n C x)%nat <= 4 * (P * P * ε ^ 6) + 5 * L.
  Proof.
    unfold as_in_the_paper. fold P L. intros (Hε & Hchoice & Hmost & Hh & Hrounds).
    destruct cube_root as [HP Hcube]. set (Y := P * ε ^ 3).
    assert (Hshare : n / x = Y * Y) by (rewrite Hchoice, <- Hcube; unfold Y; field; lra).
    assert (HY : 1 <= Y).
    { assert (0 < Y) by (apply Rmult_lt_0_compat; [lra | now apply pow_lt]).
      assert (Y * Y * x = n) by (rewrite <- Hshare; field; lra). assert (1 <= Y * Y) by nra. nra. }
    pose proof (powers_of_logs n C HC Y HY) as HpowersY.
    pose proof (powers_of_logs n C HC x Hx) as Hpowers. fold L in Hpowers, HpowersY. split.
    - eapply Rle_trans; [apply (clique_cost_small Y HY); rewrite Hshare; nra|].
      apply (Rmult_le_compat_r (25 * (L ^ 3 * Y))) in Hrounds; [|lra].
      replace (ρ / ε ^ 9 * (25 * (L ^ 3 * Y))) with (25 * ρ * (L ^ 3 * x)) in Hrounds
        by (rewrite Hchoice; unfold Y; field; lra).
      rewrite <- Hchoice. lra.
    - pose proof members_small as Hfew. rewrite Hshare in Hfew. rewrite mult_INR. unfold Y in Hfew.
      simpl (INR 2). lra.
  Qed.
End ClosedForms.

Theorem approximate_sssp G C s x h ε A R Z : sssp_setting G C s x ε ->
  let n := size G in let T := clique_cost n C x h R Z in
  sssp_succeeds G C s x h ε A R Z /\
  (tuned_for_source n C x h -> T <= (R + Z + 2)%nat * (26 * (polylog n C * Rpower n (1 / 3)))) /\
  forall ρ, as_in_the_paper n C x h ε ρ R Z ->
    T <= (25 * ρ + 1) * (polylog n C * (Rpower n (1 / 3) / ε ^ 6)).
Proof.
  intros Hsetting n T. split; [now apply clique_sssp|].
  destruct Hsetting as (_ & _ & _ & HC & [Hx _] & Hλ). split; [now apply at_the_defaults|].
  intros ρ. now apply at_the_papers_choice.
Qed.

Theorem sssp_within_lambda G C s x h ε ρ A R Z (λ : nat) : let n := size G in
  sssp_setting G C s x ε -> lambda C = λ -> as_in_the_paper n C x h ε ρ R Z ->
  sssp_succeeds G C s x h ε A R Z /\
  clique_cost n C x h R Z <= (25 * ρ + 1) * (polylog n C * (Rpower n (1 / 3) / ε ^ 6)) /\
  (2 * most_members n C x)%nat <= 4 * (Rpower n (2 / 3) * ε ^ 6) + 5 * logs n C (n * n).
Proof.
  intros n Hsetting _ Hchoice. split; [now apply clique_sssp|].
  destruct Hsetting as (_ & _ & _ & HC & [Hx _] & Hλ).
  replace (2 / 3) with (1 / 3 + 1 / 3) by lra. rewrite Rpower_plus. now apply at_the_papers_choice.
Qed.
