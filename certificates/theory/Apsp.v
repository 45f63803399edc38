(** Algorithms 6 to 12, from the marks' coins to their rounds. *)
From Hybrid Require Export Outputs Dissemination TokenCosts.

(** * The tokens *)

Lemma count_positions {A} (l : list A) default P :
  count_below (length l) (fun t => P (nth t l default)) = length (filter P l).
Proof.
  unfold count_below. induction l as [|a l IH]; [reflexivity|]. simpl. rewrite <- seq_shift.
  destruct (P a); simpl; now rewrite selected_map, IH.
Qed.

Lemma tokens_placed G h rule ℓ : (∀ v < size G, count_below (size G) (rule v) <= ℓ) ->
  let tokens := tokens_by G h rule in
  placed (size G) (length tokens) ℓ (fun t => fst (fst (nth t tokens (0, 0, ∞)))).
Proof.
  intros Hfew tokens. split.
  - intros t Ht%(nth_In _ (0, 0, ∞)). destruct (nth t _ _) as [[v u] a].
    now apply in_tokens_by in Ht.
  - intros v Hv. rewrite (count_positions tokens _ (fun token => fst (fst token) =? v)).
    rewrite <- (Hfew v Hv). unfold tokens, tokens_by. set (part := fun v => map _ _).
    enough (Hfirst : forall K, length
      (filter (fun token => fst (fst token) =? v) (flat_map part (seq 0 K)))
                      <= if v <? K then count_below (size G) (rule v) else 0).
    { specialize (Hfirst (size G)). now rewrite (proj2 (Nat.ltb_lt _ _) Hv) in Hfirst. }
    induction K as [|K IH]; [reflexivity|]. rewrite seq_S, flat_map_app, selected_app. simpl.
    rewrite app_nil_r. unfold part at 2. rewrite selected_map, selected_filter. cbn [fst].
    destruct (Nat.eqb_spec K v) as [-> |].
    + rewrite Nat.ltb_irrefl in IH. rewrite (proj2 (Nat.ltb_lt _ _) (le_n (S v))).
      apply (Nat.add_le_mono _ 0); [assumption|]. apply selected_mono. intros u _. now tests.
    + rewrite (selected_none _ (nodes G)) by (intros u _; now tests).
      destruct (Nat.ltb_spec v K), (Nat.ltb_spec v (S K)); lia.
Qed.

Lemma placed_total n k ℓ owner : placed n k ℓ owner -> k <= n * ℓ.
Proof.
  intros [Hrange Hfew]. rewrite <- (count_below_classes k owner ℓ n (fun _ => true)); auto.
  rewrite <- (seq_size 0 k) at 1. apply count_below_list; [apply seq_NoDup|].
  intros i ?%in_seq. split; [lia | reflexivity].
Qed.

Local Open Scope R_scope.

Lemma tokens_total G h rule :
  INR (length (tokens_by G h rule)) = ∑ v < size G, #{ u < size G | rule v u = true }.
Proof.
  unfold tokens_by. unfold nodes at 2. generalize (size G) at 1 2. intros K.
  induction K as [|K IH]; [reflexivity|].
  rewrite seq_S, flat_map_app, joined_size, plus_INR, IH. simpl.
  unfold nodes. now rewrite app_nil_r, mapped_size, count_filter.
Qed.

(** * The marks *)

Section Marks.
  Variables (G : graph) (C : constants) (x : R) (h ball : nat).
  Local Notation n := (size G).
  Hypotheses (HG : undirected G) (Hx : 1 <= x).
  Local Notation coins := (marking G (fun _ => 1 / x)).

  Lemma mark_range : 0 <= 1 / x <= 1.
  Proof. pose proof (inverse_range x Hx). lra. Qed.
  Let Hcoin := coin_proper _ mark_range.
  Let Hcoins : proper coins := marking_proper G _ (fun _ => mark_range).

  (** Only the nodes beyond the first h of some shortest path from u can need a mark. *)
  Lemma few_far_nodes u : (u < n)%nat ->
    (count_below n (fun v => negb (ext_eqb (d_h G h u v) (d G u v))) <= n - 1 - h)%nat.
  Proof.
    intros Hu. set (far v := negb _).
    destruct (classic (exists v, far v = true)) as [[v Hv] | Hnone].
    2: { unfold count_below. rewrite selected_none; [lia | eauto]. }
    unfold far in Hv. destruct (ext_eqb_spec (d_h G h u v) (d G u v)) as [|Hdiffer]; [easy|].
    destruct (d G u v) as [c|] eqn:Hc; [|pose proof (@d_le_d_h G h u v); ext_lia].
    destruct (shortest_path_exists Hc) as (p & Hp & Hsimple).
    destruct (le_lt_dec (length p) h) as [Hshort | Hlong];
      [destruct (Hdiffer (d_h_exact Hp Hc Hshort))|].
    assert (Hlen : length (firstn h p) = h) by (apply firstn_length_le; lia).
    pose proof (count_below_split n (fun _ => true) far) as Hsplit. cbn [andb] in Hsplit.
    pose proof (count_below_le n (fun _ => true)). change (fun i => far i) with far in Hsplit.
    enough (length (u :: firstn h p) <= count_below n (fun v => negb (far v)))%nat
      by (simpl in *; lia).
    apply count_below_list.
    { apply (NoDup_middle [] _ (skipn h p)). simpl. now rewrite firstn_skipn. }
    intros w Hw. enough ((w < n)%nat /\ d_h G h u w = d G u w) as [? Hsame].
    { unfold far. now destruct (ext_eqb_spec (d_h G h u w) (d G u w)). }
    destruct Hw as [<- | (before & after & Hparts)%in_split]; [now rewrite d_h_self, d_self|].
    rewrite <- (firstn_skipn h p), Hparts, <- app_assoc in Hp.
    destruct (walk_cut_at Hp) as (a & b & Hfirst & Hrest & ->).
    destruct (shortest_parts Hfirst Hrest Hc) as [Ha _]. split; [exact (walk_end Hfirst)|].
    rewrite Ha. apply (d_h_exact Hfirst Ha). rewrite <- Hlen, Hparts, !joined_size. simpl. lia.
  Qed.

  Lemma far_pair_is_hit u v : d_h G h u v <> d G u v -> likely coins ((1 - 1 / x) ^ h) (fun M =>
    exists w, In w (marked G M) /\ w <> u /\ d_h G h u w ⊕ d G w v = d G u v).
  Proof.
    intros Hdiffer. destruct (d G u v) as [c|] eqn:Hc; [|pose proof (@d_le_d_h G h u v); ext_lia].
    destruct (shortest_path_exists Hc) as (p & Hp & Hsimple).
    destruct (le_lt_dec (length p) h) as [Hshort | Hlong];
      [destruct (Hdiffer (d_h_exact Hp Hc Hshort))|].
    assert (Hlen : length (firstn h p) = h) by (apply firstn_length_le; lia).
    pose proof mark_range. set (tried w :=
      if in_dec Nat.eq_dec w (firstn h p) then true else false).
    eapply (likely_weaken Hcoins).
    - apply (some_succeeds _ (fun _ => Hcoin) (fun w b => b = true /\ In w (firstn h p)) tried
        (1 - 1 / x));
        [lra|].
      intros w _. unfold tried. destruct in_dec; [intros _ | easy]. unfold likely, Pr, coin.
      indicators; lra || intuition discriminate.
    - apply power_shrinks; [lra|]. rewrite <- Hlen at 1. apply count_below_list.
      + apply (NoDup_middle [u] _ (skipn h p)). now rewrite firstn_skipn.
      + intros w Hw. unfold tried. destruct in_dec; [|easy]. split; [|reflexivity].
        apply in_nodes, (walk_nodes Hp). right. now apply (firstn_incl h).
    - intros M (w & Hw & Mw & Hin). exists w. split; [now apply in_marked|]. split.
      { intros ->. apply firstn_incl in Hin. now inversion Hsimple. }
      destruct (in_split _ _ Hin) as (before & after & Hparts).
      rewrite <- (firstn_skipn h p), Hparts, <- app_assoc in Hp.
      destruct (walk_cut_at Hp) as (a & b & Hfirst & Hrest & ->).
      destruct (shortest_parts Hfirst Hrest Hc) as [Ha ->].
      rewrite (d_h_exact Hfirst Ha); [reflexivity|].
      rewrite <- Hlen, Hparts, !joined_size. simpl. lia.
  Qed.

  Lemma premise_is_likely : likely coins (miss_bound n x h) (skeleton_premise G h).
  Proof.
    pose proof mark_range. pose proof (pow_le (1 - 1 / x) h ltac:(lra)).
    apply (likely_implies Hcoins _ (fun M => ∀ u < n, ∀ v < n, d_h G h u v = d G u v \/
      exists w, In w (marked G M) /\ w <> u /\ d_h G h u w ⊕ d G w v = d G u v));
      [|intros M Hall v Hv u Hu; auto].
    unfold miss_bound. rewrite Rmult_assoc. apply (likely_all Hcoins).
    intros u Hu%few_far_nodes%le_INR.
    unfold count_below in Hu. rewrite count_filter in Hu. eapply likely_more.
    - apply (likely_sum Hcoins _ (fun v =>
        (1 - 1 / x) ^ h * indicator (negb (ext_eqb (d_h G h u v) (d G u v)) = true))).
      intros v _. destruct (ext_eqb_spec (d_h G h u v) (d G u v)) as [Hsame | Hdiffer].
      + apply (likely_sure Hcoins); [indicators; lra | auto].
      + rewrite indicator_true, Rmult_1_r by easy.
        apply (likely_implies Hcoins _ _ _ (far_pair_is_hit u v Hdiffer)). auto.
    - rewrite sum_scale. nra.
  Qed.

  Hypotheses (HC : suitable n C) (Hball : (widest_ball G h <= ball)%nat).
  Local Notation marks := (most_marks n C x).
  Local Notation near := (most_near n C x ball).

  Definition good_marks M := skeleton_premise G h M /\ (count_below n M <= marks)%nat /\
    (∀ v < n, count_below n (fun u => M u && nearby G h v u) <= near)%nat.

  Lemma marks_are_good : likely coins (miss_bound n x h + 2 * tail_risk C) good_marks.
  Proof.
    pose proof (Rlt_le _ _ (risk_positive n C HC)) as Hrisk. eapply likely_more.
    - apply (likely_and Hcoins); [exact premise_is_likely|].
      apply (likely_and Hcoins); [apply (binomial_likely _ mark_range)|].
      apply (likely_all Hcoins). intros v Hv.
      apply (binomial_dominates _ mark_range _ (fun u b => b && nearby G h v u)
        (nearby G h v) n ball); auto.
      + rewrite <- Hball. now apply
          (le_list_max_map (fun v => count_below n (nearby G h v))), in_nodes.
      + intros u _. unfold Pr, coin. destruct (nearby G h v u); simpl; indicators; lra || easy.
    - pose proof (most_suffices _ mark_range n 1 _ Hrisk) as Hmarks.
      pose proof (most_suffices _ mark_range ball n _ Hrisk). simpl (INR 1) in Hmarks.
      unfold most_marks, most_near. lra.
  Qed.

  (** * One dissemination, for good marks *)

  Hypothesis Hconnected : connected G.

  Definition takes (rule : nat -> nat -> bool) (T : nat) := let tokens := tokens_by G h rule in
    likely (transmission_coins G C tokens) (token_failure n C + T * overflow C)
      (fun ω => all_learn G C tokens ω /\ runs_within C T (transmission G C tokens ω)).

  Lemma takes_up_to rule K ℓ : (∀ v < n, count_below n (rule v) <= ℓ)%nat ->
    (length (tokens_by G h rule) <= K)%nat -> takes rule (cost_up_to n C K ℓ).
  Proof.
    intros Hfew%(tokens_placed G h) HK.
    pose proof (cost_up_to_covers n C HC _ K ℓ HK) as Hcost.
    apply (likely_weaken (token_coins_proper _ _ _ HC) _ _ _ _
      (dissemination_works G C _ _ _ Hconnected HC Hfew)).
    - pose proof (overflows_mono n C HC _ _ Hcost). lra.
    - intros ω (Hlearn & Hkeeps & Hrounds). split; [assumption|]. split; [assumption|].
      now rewrite <- Hcost.
  Qed.

  Lemma skeleton_takes M : good_marks M -> takes (skeleton_rule G h M) (skeleton_cost n C x ball).
  Proof.
    intros (_ & Hmarks & Hnear). apply takes_up_to.
    { intros v Hv. rewrite <- (Hnear v Hv). apply count_below_mono. unfold skeleton_rule.
      intros u _. now tests. }
    (* Each edge of the skeleton counts at both of its ends. *)
    enough (2 * length (tokens_by G h (skeleton_rule G h M)) <= marks * near)%nat
      by (pose proof (div_spec (marks * near) 2); lia).
    etransitivity; [|apply Nat.mul_le_mono_r, Hmarks]. apply INR_le. unfold count_below.
    rewrite !mult_INR, tokens_total, count_filter. change (INR 2) with 2.
    replace 2 with (1 + 1) by lra. rewrite Rmult_plus_distr_r, Rmult_1_l. rewrite sum_swap at 2.
    rewrite <- sum_add, Rmult_comm, <- sum_scale.
    apply sum_mono. intros v Hv%Hnear%le_INR. unfold count_below in Hv. rewrite count_filter in Hv.
    eapply Rle_trans; [|apply Rmult_le_compat_r; [apply indicator_range | exact Hv]].
    rewrite <- sum_add, Rmult_comm, <- sum_scale. apply sum_mono. intros u _.
    unfold skeleton_rule, nearby. rewrite (d_h_sym HG h u v), (Nat.eqb_sym v u).
    destruct (M v), (M u), (Nat.ltb_spec v u), (Nat.ltb_spec u v), (negb (u =? v) && _); try lia;
      simpl; rewrite ?(indicator_true (true = true)), ?(indicator_false (false = true)) by easy;
        lra.
  Qed.

  Lemma distances_take M : good_marks M -> takes (distance_rule G h M) (distances_cost n C x ball).
  Proof.
    intros (_ & _ & Hnear). assert (∀ v < n, count_below n (distance_rule G h M v) <= near)%nat.
    { intros v Hv. rewrite <- (Hnear v Hv). apply count_below_mono. unfold distance_rule.
      intros u _. now tests. }
    apply takes_up_to; [assumption|]. eapply placed_total. now apply tokens_placed.
  Qed.

  Lemma closest_takes M : takes (closest_rule G h M) (closest_cost n C).
  Proof.
    assert (∀ v < n, count_below n (closest_rule G h M v) <= 1)%nat.
    { intros v _. apply (selected_window _ _ _ (closest G h M v)). unfold closest_rule.
      intros u _. tests. lia. }
    apply takes_up_to; [assumption|]. rewrite <- Nat.mul_1_r. eapply placed_total.
    now apply tokens_placed.
  Qed.

  Let Htokens tokens : proper (transmission_coins G C tokens) := token_coins_proper _ _ _ HC.

  Lemma takes_nonneg (T : nat) : 0 <= token_failure n C + T * overflow C.
  Proof. pose proof (token_failure_nonneg n C HC). pose proof (overflows_nonneg n C HC T). lra. Qed.

  Lemma transmits_if rule (right : (nat -> bool) -> Prop) T :
    (forall M, good_marks M -> right M /\ takes (rule G h M) T) -> transmits G C x h rule right T.
  Proof.
    intros Hgood. eapply likely_more.
    - eapply (likely_and_then _ _ _ _ good_marks);
        [assumption | auto | apply (takes_nonneg T) | exact marks_are_good |].
      intros M [Hright Htakes]%Hgood. apply (likely_implies (Htokens _) _ _ _ Htakes). auto.
    - unfold apsp_failure. simpl (INR 1). lra.
  Qed.

  Lemma apsp_succeeds_if m rule α T :
    (forall M, good_marks M -> takes (rule G h M) T) ->
    (forall M, skeleton_premise G h M ->
      ∀ u < n, ∀ v < n, approximates α (output G h M m rule u v) (d G u v)) ->
    apsp_succeeds G C x h m rule α (min m (n - 1) + skeleton_cost n C x ball + T).
  Proof.
    intros Hsecond Hright. set (T1 := skeleton_cost n C x ball). eapply likely_more.
    - eapply (likely_and_then _ _ _ ((token_failure n C + T1 * overflow C) +
                                    (token_failure n C + T * overflow C)) good_marks);
        [assumption | auto with proper | | exact marks_are_good |].
      { apply Rplus_le_le_0_compat; apply takes_nonneg. }
      intros M Hgood. eapply likely_both;
        [auto | auto | apply takes_nonneg | now apply skeleton_takes |].
      intros ω [Hlearn Hruns]. apply (likely_implies (Htokens _) _ _ _ (Hsecond M Hgood)).
      intros ω' [Hlearn' Hruns']. split; [apply Hright, Hgood|]. do 2 (split; [assumption|]).
      rewrite <- Nat.add_assoc.
      apply (followed_by_within n C HC); [|now apply (followed_by_within n C HC)].
      split; [apply local_rounds_keep | reflexivity].
    - pose proof (overflows_nonneg n C HC (min m (n - 1))). unfold apsp_failure.
      rewrite !plus_INR. simpl (INR 2). lra.
  Qed.

  (** * The statements *)

  Lemma transmit_skeleton : transmits G C x h skeleton_rule (fun M =>
    (∀ u < n, ∀ v < u, forall a : nat, weight (skeleton G h M) v u = a <->
       In (v, u, Fin a) (tokens_by G h (skeleton_rule G h M))) /\
    forall u v, In u (marked G M) -> In v (marked G M) -> d_S G h M u v = d G u v)
    (skeleton_cost n C x ball).
  Proof.
    apply transmits_if. intros M Hgood. split; [split | now apply skeleton_takes].
    - intros u Hu v Hv a. rewrite in_tokens_by. unfold skeleton_rule. tests. rewrite nearby_iff.
      simpl.
      destruct (Nat.eqb_spec v u), (M v), (M u); simpl; intuition (congruence || lia).
    - intros u v Mu Mv. apply (skeleton_distances HG);
        [apply Hgood, (marked_node Mv) | assumption..].
  Qed.

  Lemma transmit_distances : transmits G C x h distance_rule (fun M =>
    forall v u (a : nat), In v (unmarked G M) -> In u (marked G M) ->
      d_h G h v u = a <-> In (v, u, Fin a) (tokens_by G h (distance_rule G h M)))
    (distances_cost n C x ball).
  Proof.
    apply transmits_if. intros M Hgood. split; [|now apply distances_take].
    intros v u a [Hv%in_nodes Mv]%filter_In [Hu Mu]%in_marked. rewrite in_tokens_by.
    unfold distance_rule. tests. rewrite nearby_iff. intuition congruence.
  Qed.

  Lemma transmit_closest : transmits G C x h closest_rule (fun M =>
    forall v w, In v (unmarked G M) -> In w (marked G M) -> let v' := closest G h M v in
      In (v, v', d G v v') (tokens_by G h (closest_rule G h M)) /\
      In v' (marked G M) /\ d G v v' ≼ d G v w)
    (closest_cost n C).
  Proof.
    apply transmits_if. intros M [Hpremise _]. split; [|apply closest_takes].
    intros v w [Hv%in_nodes Mv]%filter_In Mw v'.
    destruct (closest_is_closest Hpremise v w Hv Mw) as [Mv' Hclose]. fold v' in Mv', Hclose.
    assert (Hexact : d G v v' = d_h G h v v').
    { apply ext_le_antisym; [apply d_le_d_h | now apply closest_is_closest]. }
    rewrite Hexact. split; [|easy]. apply in_marked in Mv' as [Hv' Mv'].
    destruct (d_finite v v' Hconnected Hv Hv') as [c Hc]. apply in_tokens_by.
    unfold closest_rule, distance_rule. tests. rewrite nearby_iff. intuition congruence.
  Qed.

  Lemma exact_apsp : apsp_succeeds G C x h h distance_rule 1
    (exact_apsp_cost n C x ball h).
  Proof.
    apply apsp_succeeds_if; [exact distances_take|]. intros M Hpremise u Hu v Hv.
    rewrite output_exact by assumption. apply approximates_refl. lra.
  Qed.

  Lemma approximate_apsp m : (h <= m)%nat ->
    apsp_succeeds G C x h m closest_rule 3
      (approx_apsp_cost n C x ball m).
  Proof.
    intros Hm. apply apsp_succeeds_if; [intros; apply closest_takes|]. intros M Hpremise.
    intros u Hu v Hv. apply output_approximates; try assumption. now apply stretch_3.
  Qed.

  Lemma near_exact_apsp (Wmin Wmax : nat) ε : 0 < ε -> (1 <= Wmin)%nat ->
    (forall u v (c : nat), weight G u v = c -> Wmin <= c <= Wmax)%nat ->
    let m := search_for n h (Wmax / Wmin) ε in
    apsp_succeeds G C x h m closest_rule (1 + ε)
      (approx_apsp_cost n C x ball m).
  Proof.
    intros Hε Hmin%INR_ge_1 Hweights m. apply apsp_succeeds_if; [intros; apply closest_takes|].
    intros M Hpremise u Hu v Hv. apply output_approximates; try assumption.
    assert (Hm : (h <= m)%nat) by apply Nat.le_max_l.
    destruct (le_lt_dec n m) as [Hwhole | Hpart].
    - apply equation_2_stretch; try assumption; [lra|]. intros w c q Hc Hdiffer.
      pose proof (@d_h_mono G n m u v Hwhole) as Hless. fold (d G u v) in Hless.
      pose proof (@d_le_d_h G m u v). exfalso. apply Hdiffer. rewrite <- Hc.
      now apply ext_le_antisym.
    - apply (stretch_bounded_weights HG Hpremise m Wmin Wmax); try assumption.
      set (needed := 2 * h * (Wmax / Wmin) / ε).
      assert (needed <= m).
      { eapply Rle_trans; [apply ceiling_spec | apply le_INR]. unfold m, search_for in *.
        fold needed in Hpart |- *. lia. }
      replace (2 * h * Wmax) with (ε * needed * Wmin) by (unfold needed; field; lra).
      apply Rmult_le_compat_r; nra.
  Qed.
End Marks.
