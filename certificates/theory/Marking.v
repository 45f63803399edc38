(** From the coins: few nodes are marked (Facts 4.1, 5.8), and long paths are hit (Lemma 4.2). *)
From Hybrid Require Export Chernoff Stretch.

Lemma NoDup_middle {A} (before Q after : list A) : NoDup (before ++ Q ++ after) -> NoDup Q.
Proof.
  induction before as [|x before IH]; [|inversion 1; auto].
  induction Q as [|x Q IH]; [constructor|]. inversion 1. constructor; auto with datatypes.
Qed.

(** The h nodes from position i on. *)
Definition window (h i : nat) (path : list nat) := firstn h (skipn i path).

Lemma window_inside h i path : exists before after, path = before ++ window h i path ++ after.
Proof.
  exists (firstn i path), (skipn h (skipn i path)). unfold window. now rewrite !firstn_skipn.
Qed.

Lemma window_of_part h before Q after :
  h <= length Q -> window h (length before) (before ++ Q ++ after) = firstn h Q.
Proof.
  intros Hlong. unfold window. rewrite skipn_app, skipn_all, Nat.sub_diag. simpl.
  rewrite firstn_app. replace (h - length Q) with 0 by lia. apply app_nil_r.
Qed.

Lemma firstn_incl {A} h (l : list A) : incl (firstn h l) l.
Proof. rewrite <- (firstn_skipn h l) at 2. auto with datatypes. Qed.

(** The first h nodes after u on the path of Lemma 4.2 hold the marked node that is asked for. *)
Lemma hit_paths_give_premise G h M : paths_are_hit G h M -> undirected G -> skeleton_premise G h M.
Proof.
  intros Hhit HG v _ u Hu. destruct (d G u v) as [c|] eqn:Hc.
  2: { left. pose proof (@d_le_d_h G h u v). ext_lia. }
  destruct (Hhit u v) as (p & (c' & Hp & Hc') & Hwindows); [congruence|].
  replace c' with c in * by congruence.
  destruct (le_lt_dec (length p) h) as [Hshort | Hlong]; [left; exact (d_h_exact Hp Hc Hshort)|].
  assert (Hlen : length (firstn h p) = h) by (apply firstn_length_le; lia).
  destruct (Hwindows [u] (firstn h p) (skipn h p)) as (w & Hin & Mw);
    [now rewrite firstn_skipn | lia |].
  destruct (in_split _ _ Hin) as (before & after & Hsplit).
  rewrite <- (firstn_skipn h p), Hsplit, <- app_assoc in Hp.
  destruct (walk_cut_at Hp) as (a & b & Hfirst & Hrest & ->).
  destruct (shortest_parts Hfirst Hrest Hc) as [Ha Hb].
  assert (Hhops : 1 <= length (before ++ [w]) <= h).
  { rewrite <- Hlen, Hsplit, !length_app. simpl. lia. }
  right. exists w. repeat split.
  - apply in_marked. split; [exact (walk_end Hfirst) | assumption].
  - intros ->. rewrite (d_self u Hu) in Ha. pose proof (walk_hops_le_weight HG Hfirst). ext_lia.
  - now rewrite (d_h_exact Hfirst Ha (proj2 Hhops)), Hb.
Qed.

Local Open Scope R_scope.

Lemma inverse_range x : 1 <= x -> 0 < 1 / x <= 1.
Proof.
  intros Hx. unfold Rdiv. rewrite Rmult_1_l. split; [apply Rinv_0_lt_compat; lra|].
  rewrite <- Rinv_1. apply Rinv_le_contravar; lra.
Qed.

Lemma le_times_inverse x a b : 1 <= x -> x * a <= b -> a <= b * (1 / x).
Proof. intros Hx Hle. apply (Rmult_le_reg_l x); [lra|]. now field_simplify; [|lra]. Qed.

Section Marking.
  Variables (G : graph) (p : nat -> R).
  Hypothesis Hp : forall v, 0 <= p v <= 1.
  Let n := size G.

  Lemma marking_proper : proper (marking G p).
  Proof. unfold marking. auto with proper. Qed.

  Lemma few_marked c μ : 0 <= c -> sum_below n p <= μ ->
    whp n c (marking G p) (fun M => length (marked G M) <= 2 * μ + 2 * (c * ln n)).
  Proof.
    intros Hc Hmean. apply whp_likely. eapply (likely_implies marking_proper).
    - apply (few_happen _ (fun _ b => b = true)) with (μ := μ); [auto with proper | |].
      + rewrite (sum_ext _ _ p); [assumption | intros; apply Pr_coin].
      + pose proof (ln_nat_nonneg n). nra.
    - intros M. unfold marked, nodes. now rewrite count_filter.
  Qed.

  Variables (x : R) (h : nat).
  Hypotheses (Hx : 1 <= x) (Hrate : forall v, 1 / x <= p v).

  Lemma window_is_hit L path i : NoDup path -> incl path (nodes G) -> x * L <= h ->
    likely (marking G p) (exp (- L)) (fun M =>
      length (window h i path) = h -> exists w, In w (window h i path) /\ M w = true).
  Proof.
    intros Hsimple Hnodes Hh. destruct (Nat.eq_dec (length (window h i path)) h) as [Hfull |].
    2: { apply (likely_sure marking_proper); [apply Rlt_le, exp_pos | easy]. }
    destruct (window_inside h i path) as (before & after & Hpath).
    rewrite Hpath in Hsimple, Hnodes. eapply (likely_implies marking_proper).
    - apply (sample_hits _ _ (fun _ b => b = true) (window h i path) (1 / x)).
      + auto with proper.
      + exact (NoDup_middle _ _ _ Hsimple).
      + rewrite Hfull. now apply le_times_inverse.
      + intros w Hw. rewrite Pr_coin, <- in_nodes. split; [apply Hnodes | apply Hrate].
        auto with datatypes.
    - auto.
  Qed.

  (** The union bound runs over n starts, n ends, and n windows of one shortest path. *)
  Lemma paths_are_likely_hit c : (1 <= h)%nat -> (c + 3) * x * ln n <= h ->
    whp n c (marking G p) (paths_are_hit G h).
  Proof.
    intros Hpositive Hh. pose proof marking_proper as HD. apply whp_likely.
    apply (likely_implies HD _ (fun M => ∀ u < n, ∀ v < n, d G u v <> ∞ ->
      exists path, shortest G u path v /\ forall before Q after, u :: path = before ++ Q ++ after ->
      (h <= length Q)%nat -> exists w, In w Q /\ M w = true)).
    2: { intros M Hpairs u v Hfinite. destruct (d G u v) as [a|] eqn:Ha in |- ; [|easy].
         destruct (d_walk Ha) as (path & Hwalk).
         exact (Hpairs u (walk_start Hwalk) v (walk_end Hwalk) Hfinite). }
    apply (likely_all_exp HD). intros u _. apply (likely_all_exp HD). intros v _.
    destruct (d G u v) as [a|] eqn:Ha; [|apply (likely_sure HD); [apply Rlt_le, exp_pos | easy]].
    destruct (shortest_path_exists Ha) as (path & Hwalk & Hsimple).
    eapply (likely_implies HD).
    - apply (likely_all_exp HD n). intros i _.
      apply (window_is_hit _ (u :: path) i Hsimple (walk_nodes Hwalk)). lra.
    - intros M Hwindows _. exists path. split; [now exists a|]. intros before Q after Hsplit Hlong.
      specialize (Hwindows (length before)). cbv beta in Hwindows.
      rewrite Hsplit, window_of_part in Hwindows by assumption.
      destruct Hwindows as (w & Hw%firstn_incl & Mw); [|now apply firstn_length_le | eauto].
      pose proof (simple_walk_short Hwalk Hsimple). apply (f_equal (@length _)) in Hsplit.
      rewrite !length_app in Hsplit. simpl in Hsplit. unfold n. lia.
  Qed.
End Marking.

Lemma long_paths_hit G (p : nat -> R) x c (h : nat) :
  undirected G -> 1 <= x -> (forall v, 1 / x <= p v <= 1) ->
  (1 <= h)%nat -> (c + 3) * x * ln (size G) <= h ->
  whp (size G) c (marking G p) (fun M => paths_are_hit G h M /\ skeleton_premise G h M).
Proof.
  intros HG Hx Hp Hpositive Hh. pose proof (inverse_range x Hx).
  assert (Hrange : forall v, 0 <= p v <= 1) by (intros v; specialize (Hp v); lra).
  eapply (likely_implies (marking_proper G p Hrange)).
  - apply (paths_are_likely_hit G p Hrange x h Hx); [apply Hp | assumption..].
  - auto using hit_paths_give_premise.
Qed.

Lemma skeleton_size G x c : 1 <= x -> 0 <= c -> let n := size G in
  whp n c (marking G (fun _ => 1 / x)) (fun M => length (marked G M) <= 2 * (n / x + c * ln n)).
Proof.
  intros Hx Hc n. pose proof (inverse_range x Hx).
  eapply likely_implies; [apply marking_proper | apply (few_marked G) with (μ := n / x) |];
    try (intros; cbv beta in *; subst n; lra).
  rewrite sum_const. subst n. lra.
Qed.

Lemma skeleton_size_with_source G s x c : (s < size G)%nat -> 1 <= x -> 0 <= c ->
  let n := size G in
  whp n c (marking G (fun v => if v =? s then 1 else 1 / x))
    (fun M => M s = true /\ length (marked G M) <= 2 * (1 + n / x + c * ln n)).
Proof.
  intros Hs Hx Hc n. pose proof (inverse_range x Hx). set (p := fun v => _).
  assert (Hrange : forall v, 0 <= p v <= 1) by (intros v; unfold p; destruct (v =? s); lra).
  pose proof (marking_proper G p Hrange) as HD.
  eapply (likely_weaken HD); [apply (likely_and HD 0) | |].
  - apply (likely_marginal _ _ s _ (fun b => b = true)); [auto with proper | assumption |].
    unfold likely, p. rewrite Pr_coin, Nat.eqb_refl. lra.
  - apply (few_marked G p Hrange c (1 + n / x) Hc).
    apply Rle_trans with (∑ v < n, (indicator (v = s) + 1 / x)).
    + apply sum_mono. intros v _. unfold p. destruct (Nat.eqb_spec v s); indicators; lra || tauto.
    + rewrite sum_add, sum_const. enough (#{ v < n | v = s } <= 1) by lra.
      apply count_unique. congruence.
  - fold n. lra.
  - intros M [Ms Hsize]. fold n in Hsize. split; [assumption | lra].
Qed.
