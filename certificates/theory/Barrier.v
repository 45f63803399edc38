(** The barrier: its exact rounds, its load and its result. *)
From Coq Require Import Permutation.
From Hybrid Require Export Schedules.

Section Tree.
  Variables n w : nat.
  Hypotheses (Hn : 1 <= n) (Hw : 1 <= w).
  Local Notation parent := (parent_of w).
  Local Notation children := (children_of n w).
  Local Notation level := (level_of w).
  Local Notation height := (tree_height n w).

  Lemma parent_spec c : 1 <= c -> w * parent c < c <= w * parent c + w.
  Proof. intros Hc. pose proof (div_spec (c - 1) w Hw). unfold parent_of. lia. Qed.

  Lemma parent_smaller c : 1 <= c -> parent c < c.
  Proof.
    intros Hc%parent_spec. pose proof (Nat.mul_le_mono_r 1 w (parent c) Hw). lia.
  Qed.

  Lemma in_children_of c v : In c (children v) <-> 1 <= c < n /\ parent c = v.
  Proof. unfold children_of. rewrite filter_In, in_seq. tests. lia. Qed.

  Lemma hops_to_root_fuel f : forall f' v, v <= f -> v <= f' ->
    hops_to_root w f v = hops_to_root w f' v.
  Proof.
    induction f as [|f IH]; intros [|f'] [|v] Hf Hf'; try lia; try reflexivity.
    pose proof (parent_smaller (S v)). cbn [hops_to_root]. rewrite (IH f'); lia.
  Qed.

  Lemma level_parent c : 1 <= c -> level c = level (parent c) + 1.
  Proof.
    intros Hc. pose proof (parent_smaller c Hc). destruct c; [lia|]. unfold level_of.
    cbn [hops_to_root]. f_equal. apply hops_to_root_fuel; lia.
  Qed.

  Lemma level_mono v : forall u, u <= v -> level u <= level v.
  Proof.
    induction v as [v IH] using lt_wf_ind. intros u Hu.
    destruct (Nat.eq_dec u 0) as [-> | Hpositive]; [apply Nat.le_0_l|].
    rewrite (level_parent u), (level_parent v) by lia.
    apply Nat.add_le_mono_r, IH; [apply parent_smaller; lia|].
    pose proof (parent_spec u). pose proof (parent_spec v).
    apply Nat.lt_succ_r, (Nat.mul_lt_mono_pos_l w); lia.
  Qed.

  Lemma level_le_height v : v < n -> level v <= height.
  Proof. intros. apply level_mono. lia. Qed.

  Lemma level_is_logarithmic v : 1 <= v -> w ^ (level v - 1) <= v.
  Proof.
    induction v as [v IH] using lt_wf_ind. intros Hv. rewrite level_parent, Nat.add_sub by easy.
    destruct (Nat.eq_dec (parent v) 0) as [-> | Hinner]; [assumption|].
    specialize (IH _ (parent_smaller v Hv) ltac:(lia)). pose proof (parent_spec v Hv).
    rewrite level_parent, Nat.add_sub in IH by lia.
    rewrite level_parent, Nat.add_1_r, Nat.pow_succ_r' by lia.
    apply (Nat.mul_le_mono_l _ _ w) in IH. lia.
  Qed.

  Lemma height_is_logarithmic : w ^ (height - 1) <= n.
  Proof.
    unfold tree_height. destruct (Nat.eq_dec (n - 1) 0) as [-> | Hmore]; [assumption|].
    rewrite level_is_logarithmic; lia.
  Qed.

  Lemma height_positive : 2 <= n -> 1 <= height.
  Proof. intros. unfold tree_height. rewrite level_parent; lia. Qed.

  Lemma from_the_leaves (P : nat -> Prop) :
    (forall v, (forall c, In c (children v) -> P c) -> P v) -> forall v, P v.
  Proof.
    intros Hstep v. remember (n - v) as rest eqn:Hrest. revert v Hrest.
    induction rest as [rest IH] using lt_wf_ind. intros v ->. apply Hstep.
    intros c [Hc <-]%in_children_of. pose proof (parent_smaller c). apply (IH (n - c)); lia.
  Qed.

  Lemma upwards_fuel {A} (rule : nat -> list A -> A) f : forall v, n <= f + v ->
    upwards n w rule (S f) v = upwards n w rule f v.
  Proof.
    induction f as [|f IH]; intros v Hv.
    - simpl. destruct (children v) as [|c rest] eqn:Hchildren; [reflexivity|].
      assert (In c (children v)) as ?%in_children_of by (rewrite Hchildren; now left).
      pose proof (parent_smaller c). lia.
    - apply (f_equal (rule v)), map_ext_in. intros c ?%in_children_of.
      pose proof (parent_smaller c). apply IH. lia.
  Qed.

  Lemma upwards_rule {A} (rule : nat -> list A -> A) v :
    upwards n w rule n v = rule v (map (upwards n w rule n) (children v)).
  Proof. now rewrite <- upwards_fuel by lia. Qed.

  (** * The result *)

  Let subtree := upwards n w (fun v below => v :: concat below) n.

  Lemma subtree_rule v : subtree v = v :: flat_map subtree (children v).
  Proof. unfold subtree. now rewrite upwards_rule, flat_map_concat_map. Qed.

  Lemma subtrees_below k : Permutation (flat_map subtree (seq 0 k))
    (seq 0 k ++ flat_map subtree (filter (fun c => parent c <? k) (seq 1 (n - 1)))).
  Proof.
    induction k as [|k IH]; [now induction (seq 1 (n - 1))|].
    rewrite seq_S, flat_map_app, IH, <- !app_assoc. apply Permutation_app_head. simpl.
    rewrite app_nil_r, subtree_rule, <- Permutation_middle, <- flat_map_app.
    apply perm_skip, Permutation_flat_map. unfold children_of. clear IH.
    induction (seq 1 (n - 1)) as [|c rest IH]; [constructor|]. simpl.
    destruct (Nat.ltb_spec (parent c) k), (Nat.eqb_spec (parent c) k),
      (Nat.ltb_spec (parent c) (S k)); try lia; simpl; rewrite <- ?Permutation_middle; auto.
  Qed.

  (** Every subtree but that of node 0 occurs on both sides of the last lemma. *)
  Lemma subtree_of_root : Permutation (flat_map subtree (children 0)) (seq 1 (n - 1)).
  Proof.
    pose proof (subtrees_below n) as Hall.
    replace (seq 0 n) with (0 :: seq 1 (n - 1)) in Hall
      by (now replace n with (S (n - 1)) at 2 by lia).
    replace (filter _ _) with (seq 1 (n - 1)) in Hall.
    - apply Permutation_app_inv_r in Hall. rewrite subtree_rule in Hall.
      now apply Permutation_cons_inv in Hall.
    - rewrite (filter_ext_in _ (fun _ => true)).
      + clear Hall. induction (seq 1 (n - 1)); simpl; congruence.
      + intros c ?%in_seq. pose proof (parent_smaller c). tests. lia.
  Qed.

  Lemma aggregated_all op input :
    (forall a b, op a b = op b a) -> (forall a b c, op a (op b c) = op (op a b) c) ->
    aggregated n w op input = fold_right op (input 0) (map input (seq 1 (n - 1))).
  Proof.
    intros Hcomm Hassoc. unfold aggregated. set (value := upwards _ _ _ _).
    assert (Hvalue : forall v,
      value v = fold_right op (input v) (map input (flat_map subtree (children v)))).
    { apply from_the_leaves. intros v IH. unfold value. rewrite upwards_rule. fold value.
      induction (children v) as [|c rest IHrest]; [reflexivity|]. simpl in *.
      rewrite IHrest, IH, map_app, fold_right_app, subtree_rule by auto. simpl.
      generalize (fold_right op (input v) (map input (flat_map subtree rest))). intros others.
      induction (flat_map subtree (children c)) as [|u below IHbelow]; [reflexivity|]. simpl.
      now rewrite <- Hassoc, IHbelow, !Hassoc, (Hcomm (input u)). }
    rewrite Hvalue. clear Hvalue. induction subtree_of_root; simpl; try congruence.
  Qed.

  (** * The rounds *)

  Section Calls.
    Variable call : nat -> nat.
    Local Notation reports := (reports n w call).
    Local Notation informed := (informed n w call).

    Lemma reports_le v T :
      reports v <= T <-> call v <= T /\ forall c, In c (children v) -> reports c < T.
    Proof.
      unfold DefinitionsSchedule.reports. rewrite upwards_rule, map_map.
      change (list_max (?a :: ?l)) with (max a (list_max l)).
      now rewrite Nat.max_lub_iff, list_max_map_le.
    Qed.

    Lemma reports_parent c : 1 <= c < n -> reports c < reports (parent c).
    Proof. intros Hc. now apply (proj1 (reports_le (parent c) _) (le_n _)), in_children_of. Qed.

    Lemma reports_early v : v < n -> call v <= reports v /\ reports v + level v <= reports 0.
    Proof.
      intros Hv. split; [apply (proj1 (reports_le v _) (le_n _))|].
      induction v as [v IH] using lt_wf_ind.
      destruct (Nat.eq_dec v 0) as [-> | Hinner]; [change (level 0) with 0; lia|].
      pose proof (parent_smaller v). pose proof (reports_parent v). specialize (IH (parent v)).
      rewrite level_parent; lia.
    Qed.

    Lemma root_reports : reports 0 = list_max (map (fun v => call v + level v) (seq 0 n)).
    Proof.
      apply Nat.le_antisymm.
      - set (T := list_max _). enough (Hall : ∀ v < n, reports v + level v <= T).
        { specialize (Hall 0). lia. }
        apply (from_the_leaves (fun v => v < n -> reports v + level v <= T)). intros v IH Hv.
        assert (call v + level v <= T)
          by (apply (le_list_max_map (fun v => call v + level v)), in_seq; lia).
        enough (reports v <= T - level v) by lia. apply reports_le. split; [lia|].
        intros c Hc. specialize (IH c Hc). apply in_children_of in Hc as [Hc <-].
        rewrite level_parent in IH; lia.
      - apply list_max_map_le. intros v ?%in_seq. pose proof (reports_early v). lia.
    Qed.

    Lemma all_go_on v : v < n -> goes_on n w call v = reports 0 + max 1 height.
    Proof.
      intros Hv. pose proof (level_le_height v Hv). pose proof height_positive.
      unfold goes_on, DefinitionsSchedule.informed. destruct (Nat.eqb_spec n 1) as [Hone|]; [|lia].
      assert (height = 0) by (now rewrite Hone). lia.
    Qed.

    Lemma barrier_keeps : keeps_to w (barrier n w call).
    Proof.
      assert (Hfacts : forall c, 1 <= c < 1 + (n - 1) ->
        w * parent c < c <= w * parent c + w /\ reports c < reports (parent c) /\
        reports (parent c) <= reports 0 /\ level (parent c) < level c <= height).
      { intros c Hc. pose proof (parent_spec c). pose proof (parent_smaller c).
        pose proof (reports_parent c). pose proof (reports_early (parent c)).
        pose proof (level_parent c). pose proof (level_le_height c). lia. }
      split; cbn [barrier messages duration]; unfold DefinitionsSchedule.informed.
      - rewrite all_go_on by lia.
        intros m [(c & <- & Hc%in_seq%Hfacts)%in_map_iff
                 | (c & <- & Hc%in_seq%Hfacts)%in_map_iff]%in_app_or; cbn [sent_in]; lia.
      - intros r v. rewrite !traffic_app. unfold traffic. rewrite !selected_map.
        cbn [sent_in sender receiver].
        (* Reports go before round [reports 0], and the result from then on. *)
        destruct (le_lt_dec (reports 0) r); split.
        + rewrite selected_none; [apply (selected_window _ _ _ (w * v + 1))|];
            [intros c ?%Hfacts; tests; intros [_ <-] | intros c ?%in_seq%Hfacts; tests]; lia.
        + rewrite selected_none; [apply (selected_window _ _ _ v)|];
            [intros c _ | intros c ?%in_seq%Hfacts]; tests; lia.
        + rewrite Nat.add_comm, selected_none; [apply (selected_window _ _ _ v)|];
            intros c _; tests; lia.
        + rewrite Nat.add_comm, selected_none; [apply (selected_window _ _ _ (w * v + 1))|];
            [intros c ?%Hfacts; tests; intros [_ <-] | intros c _; tests]; lia.
    Qed.

    Lemma barrier_duration T : (∀ v < n, call v <= T) ->
      duration (barrier n w call) <= T + barrier_cost n w.
    Proof.
      intros Hcalls. cbn [barrier duration]. rewrite all_go_on by lia. unfold barrier_cost.
      assert (reports 0 <= T + height).
      { rewrite root_reports. apply list_max_map_le. intros v ?%in_seq.
        specialize (Hcalls v). pose proof (level_le_height v). lia. }
      pose proof height_positive. destruct (Nat.eqb_spec n 1) as [Hone|]; [|lia].
      assert (height = 0) by (now rewrite Hone). lia.
    Qed.
  End Calls.

  Lemma barrier_at_once : duration (barrier n w (fun _ => 0)) = barrier_cost n w.
  Proof.
    apply Nat.le_antisymm; [now apply (barrier_duration _ 0)|].
    cbn [barrier duration]. rewrite all_go_on by lia. unfold barrier_cost.
    pose proof (reports_early (fun _ => 0) (n - 1)). unfold tree_height. destruct (n =? 1); lia.
  Qed.

  Lemma until_barrier_duration mail T : (forall m, In m mail -> sent_in m <= T) ->
    duration (until_barrier n w mail) <= T + barrier_cost n w.
  Proof.
    intros Hearly. apply barrier_duration. intros v _. apply list_max_map_le.
    intros m [Hm _]%filter_In. auto.
  Qed.

  Lemma until_barrier_keeps mail γ : (forall m, In m mail -> sender m < n) ->
    (forall r v, traffic sender mail r v + w <= γ /\ traffic receiver mail r v + w <= γ) ->
    keeps_to γ (until_barrier n w mail).
  Proof.
    intros Hsenders Hloads. unfold until_barrier. set (call := fun v => list_max _).
    destruct (barrier_keeps call) as [Hearly Hbarrier]. split; cbn [messages duration].
    - intros m [Hm | Hm]%in_app_or; [|auto]. cbn [barrier duration]. rewrite all_go_on by lia.
      pose proof (reports_early call _ (Hsenders m Hm)).
      enough (sent_in m <= call (sender m)) by lia.
      apply le_list_max_map, filter_In. now tests.
    - intros r v. rewrite !traffic_app. specialize (Hloads r v). specialize (Hbarrier r v). lia.
  Qed.
End Tree.

Lemma barrier_exact n w call : 1 <= n -> 1 <= w ->
  let last := list_max (map (fun v => call v + level_of w v) (seq 0 n)) in
  (∀ v < n, goes_on n w call v = last + max 1 (tree_height n w)) /\
  w ^ (tree_height n w - 1) <= n /\ keeps_to w (barrier n w call) /\
  forall op input, (forall a b, op a b = op b a) -> (forall a b c, op a (op b c) = op (op a b) c) ->
    aggregated n w op input = fold_right op (input 0) (map input (seq 1 (n - 1))).
Proof.
  intros Hn Hw last. unfold last. rewrite <- root_reports by assumption.
  auto 6 using all_go_on, height_is_logarithmic, barrier_keeps, aggregated_all.
Qed.
