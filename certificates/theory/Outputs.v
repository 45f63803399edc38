(** What a node computes from the tokens is as good as Equations 1 and 2. *)
From Coq Require Import FunctionalExtensionality.
From Hybrid Require Export DefinitionsApsp Schedules Stretch.

Lemma in_tokens_by G h rule v u a : In (v, u, a) (tokens_by G h rule) <->
  v < size G /\ u < size G /\ rule v u = true /\ a = d_h G h v u.
Proof.
  unfold tokens_by. rewrite in_flat_map. split.
  - now intros (v' & ?%in_nodes & (u' & [= <- <- <-] & [?%in_nodes ?]%filter_In)%in_map_iff).
  - intros (Hv%in_nodes & Hu%in_nodes & Hrule & ->). exists v. split; [assumption|].
    now apply (in_map (fun u => (v, u, d_h G h v u))), filter_In.
Qed.

Lemma nearby_iff G h v u : nearby G h v u = true <-> u <> v /\ d_h G h v u <> ∞.
Proof. unfold nearby. tests. destruct (ext_eqb_spec (d_h G h v u) ∞); intuition. Qed.

Lemma told_by G h rule v u : told (tokens_by G h rule) v u =
  if (v <? size G) && (u <? size G) && rule v u then d_h G h v u else ∞.
Proof.
  apply ext_le_antisym.
  - destruct (_ && _) eqn:Hmade; [|apply ext_le_Inf].
    eapply ext_le_trans; [apply (min_over_le _ _ (v, u, d_h G h v u)), in_tokens_by; tests; tauto|].
    rewrite !Nat.eqb_refl. apply ext_le_refl.
  - apply min_over_glb. intros [[v' u'] a]
      (Hv%Nat.ltb_lt & Hu%Nat.ltb_lt & Hrule & ->)%in_tokens_by.
    destruct (Nat.eqb_spec v' v) as [<- |], (Nat.eqb_spec u' u) as [<- |]; try apply ext_le_Inf.
    rewrite Hv, Hu, Hrule. apply ext_le_refl.
Qed.

Section Output.
  Variables (G : graph) (h : nat) (M : nat -> bool).
  Definition output m rule :=
    apsp_output G h M m (tokens_by G h (skeleton_rule G h M)) (tokens_by G h (rule G h M)).
  Hypothesis HG : undirected G.

  Lemma output_unfolded m rule u v : output m rule u v = ext_min (d_h G m u v)
    (ext_min (via_skeleton G h M u v) (min_over (nodes G) (fun w =>
       via_skeleton G h M u w ⊕ told (tokens_by G h (rule G h M)) v w))).
  Proof.
    unfold output, apsp_output. replace (Build_graph _ _) with (skeleton G h M); [reflexivity|].
    unfold skeleton. f_equal. extensionality a. extensionality b. rewrite !told_by.
    unfold skeleton_rule, nearby. pose proof (@d_h_outside G h a b) as Ha.
    pose proof (@d_h_outside G h b a) as Hb. rewrite (d_h_sym HG h b a), (Nat.eqb_sym b a) in *.
    destruct (M a), (M b); rewrite ?andb_false_r; try reflexivity.
    destruct (Nat.ltb_spec a (size G)); [|rewrite Ha, !andb_false_r by easy; now destruct (a =? b)].
    destruct (Nat.ltb_spec b (size G)); [|rewrite Hb by easy; now destruct (a =? b)].
    destruct (Nat.ltb_spec a b), (Nat.ltb_spec b a), (Nat.eqb_spec a b); try lia;
      now destruct (d_h G h a b).
  Qed.

  Lemma output_lower m rule u v : d G u v ≼ output m rule u v.
  Proof.
    assert (Hvia : forall w, d G u w ≼ via_skeleton G h M u w).
    { intros w. apply min_over_glb. intros u' _. apply (ext_le_trans _ _ _ (d_triangle u u' w)).
      apply ext_add_mono; [apply d_le_d_h | now apply d_le_d_S]. }
    rewrite output_unfolded. repeat apply ext_min_glb; [apply d_le_d_h | apply Hvia |].
    apply min_over_glb. intros w _. apply (ext_le_trans _ _ _ (d_triangle u w v)).
    apply (ext_add_mono _ _ _ _ (Hvia w)). rewrite told_by, (d_sym HG).
    destruct (_ && _); [apply d_le_d_h | apply ext_le_Inf].
  Qed.

  Hypothesis Hpremise : skeleton_premise G h M.

  (** The way over a mark w is found if v is marked itself, or has made a token for w. *)
  Lemma output_over m rule u v w : u < size G -> v < size G -> In w (marked G M) ->
    (distance_rule G h M v w = true -> rule G h M v w = true) ->
    output m rule u v ≼ d G u w ⊕ d_h G h v w.
  Proof.
    intros Hu Hv Mw Hrule. rewrite output_unfolded. apply (ext_le_trans _ _ _ (ext_min_r _ _)).
    pose proof (proj1 (in_marked _ _ _) Mw) as [Hw Hmarked]. destruct (M v) eqn:Mv.
    - apply (ext_le_trans _ _ _ (ext_min_l _ _)).
      rewrite via_skeleton_exact by (auto; now apply in_marked).
      apply (ext_le_trans _ _ _ (d_triangle u w v)), ext_add_mono; [apply ext_le_refl|].
      rewrite (d_sym HG). apply d_le_d_h.
    - apply (ext_le_trans _ _ _ (ext_min_r _ _)).
      eapply ext_le_trans; [apply (min_over_le _ _ w); now apply in_nodes|].
      rewrite via_skeleton_exact, told_by by auto. apply ext_add_mono; [apply ext_le_refl|].
      destruct (ext_eqb_spec (d_h G h v w) ∞) as [-> | Hnear]; [apply ext_le_Inf|].
      replace (_ && _) with true; [apply ext_le_refl|]. symmetry. tests. split; [easy|].
      apply Hrule. unfold distance_rule. tests. rewrite nearby_iff. intuition congruence.
  Qed.

  Lemma output_exact u v : u < size G -> v < size G -> output h distance_rule u v = d G u v.
  Proof.
    intros Hu Hv. apply ext_le_antisym; [|apply output_lower].
    destruct (last_marked (h := h) (M := M) HG u v) as [<- | (w & Mw & <-)]; auto.
    - apply ext_min_l.
    - rewrite (d_h_sym HG). now apply output_over.
  Qed.

  Lemma output_approximates α m u v : u < size G -> v < size G ->
    approximates α (equation_2 G h M m u v) (d G u v) ->
    approximates α (output m closest_rule u v) (d G u v).
  Proof.
    intros Hu Hv Hstretch. pose proof (output_lower m closest_rule u v) as Hlower.
    assert (Hupper : output m closest_rule u v ≼ equation_2 G h M m u v).
    { apply ext_min_glb; [apply ext_min_l|]. destruct (marked G M) eqn:Hmarks.
      { unfold via_skeleton. rewrite Hmarks. apply ext_le_Inf. }
      destruct (closest_spec G h M v) as [Mw _]; [congruence|]. pose proof (marked_node Mw).
      rewrite via_skeleton_exact by auto. apply output_over; try assumption.
      unfold closest_rule. intros ->. apply Nat.eqb_refl. }
    destruct (d G u v) as [c|]; [|now apply approximates_Inf].
    destruct (equation_2 G h M m u v) as [e|]; [|easy].
    apply approximates_finite; [assumption|]. exists e. split; [assumption | apply Hstretch].
  Qed.
End Output.
