(** The skeleton has the graph's distances (Lemma 4.3), and Equation 1 is exact (Theorem 2.2). *)
From Hybrid Require Export Distances.

#[local] Hint Resolve ext_le_refl : core.

Lemma in_marked G M u : In u (marked G M) <-> u < size G /\ M u = true.
Proof. unfold marked. now rewrite filter_In, in_nodes. Qed.

Lemma marked_node {G M u} : In u (marked G M) -> u < size G.
Proof. now intros [? _]%in_marked. Qed.

Lemma d_le_weight G u v : u < size G -> v < size G -> d G u v ≼ weight G u v.
Proof. intros Hu Hv. apply ext_le_by_cases. intros a Ha. now eapply d_le_walk, walk_edge. Qed.

Lemma d_h_positive {G h u v} {c : nat} : undirected G -> d_h G h u v = c -> u <> v -> 1 <= c.
Proof.
  intros HG Hc Hother. destruct (d_h_walk Hc) as (p & Hp & _).
  pose proof (walk_hops_le_weight HG Hp). destruct Hp; simpl in *; lia.
Qed.

Section Skeleton.
  Context {G : graph} {h : nat} {M : nat -> bool} (HG : undirected G).
  Local Notation is_marked u := (In u (marked G M)).

  Lemma skeleton_undirected : undirected (skeleton G h M).
  Proof.
    intros u v c. simpl. rewrite (andb_comm (M v)), (Nat.eqb_sym v).
    destruct (M u && M v); [|easy]. destruct (Nat.eqb_spec u v) as [| Hother]; [easy|].
    simpl. intros Hc. destruct (d_h_walk Hc) as (p & Hp & _).
    repeat split; [exact (walk_start Hp) | exact (d_h_positive HG Hc Hother) |].
    now rewrite d_h_sym.
  Qed.

  Lemma d_S_sym u v : d_S G h M u v = d_S G h M v u.
  Proof. apply d_sym, skeleton_undirected. Qed.

  Lemma d_S_self u : u < size G -> d_S G h M u u = 0.
  Proof. exact (@d_self (skeleton G h M) u). Qed.

  (** Whatever the marking, the skeleton has no shortcuts. *)
  Lemma d_le_d_S u v : d G u v ≼ d_S G h M u v.
  Proof.
    apply ext_le_by_cases. intros c (p & Hp)%d_walk.
    induction Hp as [u Hu|u x p v a c _ Hedge _ IH]; [rewrite d_self; auto|].
    simpl in Hedge. destruct (_ && _); [|easy].
    pose proof (@d_le_d_h G h u x). pose proof (@d_triangle G u x v). ext_lia.
  Qed.

  Lemma d_S_le_d_h u v : is_marked u -> is_marked v -> d_S G h M u v ≼ d_h G h u v.
  Proof.
    intros [Hu Mu]%in_marked [Hv Mv]%in_marked.
    pose proof (d_le_weight (skeleton G h M) u v Hu Hv) as Hedge.
    simpl in Hedge. rewrite Mu, Mv in Hedge.
    destruct (Nat.eqb_spec u v) as [<- |]; [|exact Hedge]. rewrite d_S_self, d_h_self; auto.
  Qed.

  (** By induction on the distance: the premise names the next marked node on the way to v. *)
  Lemma skeleton_distances v : premise_towards G h M v ->
    forall u, is_marked u -> is_marked v -> d_S G h M u v = d G u v.
  Proof.
    intros Hpremise u Mu Mv. apply ext_le_antisym; [|apply d_le_d_S].
    apply ext_le_by_cases. intros c. revert u Mu.
    induction c as [c IH] using lt_wf_ind. intros u Mu Hc.
    destruct (Hpremise u (marked_node Mu)) as [Hnear | (w & Mw & Hother & Hvia)].
    - rewrite <- Hc, <- Hnear. now apply d_S_le_d_h.
    - rewrite Hc in Hvia. apply ext_add_finite in Hvia as (a & b & Ha & Hb & ->).
      pose proof (d_h_positive HG Ha (not_eq_sym Hother)).
      eapply ext_le_trans; [apply (@d_triangle _ u w v) | apply (ext_add_mono _ _ a b)].
      + rewrite <- Ha. now apply d_S_le_d_h.
      + apply IH; [lia | assumption..].
  Qed.

  Lemma via_skeleton_exact u v :
    premise_towards G h M v -> u < size G -> is_marked v -> via_skeleton G h M u v = d G u v.
  Proof.
    intros Hpremise Hu Mv. apply ext_le_antisym.
    - destruct (Hpremise u Hu) as [<- | (w & Mw & _ & <-)].
      + eapply ext_le_trans; [apply min_over_le, Mv|].
        cbv beta. rewrite (d_S_self v (marked_node Mv)). ext_lia.
      + eapply ext_le_trans; [apply min_over_le, Mw|].
        cbv beta. rewrite skeleton_distances by assumption. apply ext_le_refl.
    - apply min_over_glb. intros w _. eapply ext_le_trans; [apply (d_triangle u w v)|].
      apply ext_add_mono; [apply d_le_d_h | apply d_le_d_S].
  Qed.

  (** The premise, read from the other end. *)
  Lemma last_marked u v : premise_towards G h M u -> v < size G ->
    d_h G h u v = d G u v \/ exists w, is_marked w /\ d G u w ⊕ d_h G h w v = d G u v.
  Proof.
    intros Hpremise Hv. rewrite (d_sym HG u v), (d_h_sym HG h u v).
    destruct (Hpremise v Hv) as [| (w & Mw & _ & <-)]; [now left | right].
    exists w. split; [assumption|]. rewrite (d_sym HG u w), (d_h_sym HG h w v). ext_lia.
  Qed.

  (** * Equation 1 *)

  Lemma d_le_D' u u' : u < size G -> d G u u' ≼ D' G h M false u u'.
  Proof.
    intros Hu. unfold D'. destruct (M u); [|apply d_le_d_h].
    destruct (Nat.eqb_spec u u') as [<- |]; [rewrite d_self; auto | apply ext_le_Inf].
  Qed.

  (** A way from u to a marked node enters the skeleton where D′ is finite. *)
  Lemma enter_skeleton u v : premise_towards G h M v -> u < size G -> is_marked v ->
    exists u', is_marked u' /\ D' G h M false u u' ⊕ d_S G h M u' v = d G u v.
  Proof.
    intros Hpremise Hu Mv. unfold D'. destruct (M u) eqn:Mu.
    - assert (is_marked u) by now apply in_marked.
      exists u. rewrite Nat.eqb_refl, skeleton_distances by assumption.
      split; [assumption | simpl; now destruct (d G u v)].
    - destruct (Hpremise u Hu) as [<- | (w & Mw & _ & <-)].
      + exists v. rewrite (d_S_self v (marked_node Mv)). split; [assumption | ext_lia].
      + exists w. now rewrite skeleton_distances.
  Qed.

  Hypothesis Hpremise : skeleton_premise G h M.

  Lemma leave_skeleton u v : u < size G -> v < size G -> d_h G h u v = d G u v \/
    exists v', is_marked v' /\ d G u v' ⊕ D' G h M false v v' = d G u v.
  Proof.
    intros Hu Hv. unfold D'. destruct (M v) eqn:Mv.
    - right. exists v. rewrite Nat.eqb_refl. split; [now apply in_marked | simpl; ext_lia].
    - destruct (last_marked u v (Hpremise u Hu) Hv) as [| (w & Mw & Hvia)]; [now left | right].
      exists w. now rewrite (d_h_sym HG).
  Qed.

  Lemma equation_1_exact : ∀ u < size G, ∀ v < size G, equation_1 G h M false u v = d G u v.
  Proof.
    intros u Hu v Hv. apply ext_le_antisym.
    - destruct (leave_skeleton u v Hu Hv) as [<- | (v' & Mv' & <-)]; [apply ext_min_l|].
      destruct (enter_skeleton u v' (Hpremise v' (marked_node Mv')) Hu Mv') as (u' & Mu' & <-).
      eapply ext_le_trans; [apply ext_min_r|]. eapply ext_le_trans; [apply min_over_le, Mu'|].
      eapply ext_le_trans; [apply min_over_le, Mv' | apply ext_le_refl].
    - apply ext_min_glb; [apply d_le_d_h|].
      apply min_over_glb. intros u' _. apply min_over_glb. intros v' _.
      eapply ext_le_trans; [apply (d_triangle u v' v) | apply ext_add_mono].
      + eapply ext_le_trans; [apply (d_triangle u u' v')|].
        apply ext_add_mono; [now apply d_le_D' | apply d_le_d_S].
      + rewrite (d_sym HG). now apply d_le_D'.
  Qed.
End Skeleton.

(** As printed, Equation 1 puts any two marked nodes at distance 0. *)
Lemma equation_1_as_printed G h M u v : In u (marked G M) -> In v (marked G M) ->
  equation_1 G h M true u v = 0.
Proof.
  intros Mu Mv. enough (equation_1 G h M true u v ≼ 0) by ext_lia.
  eapply ext_le_trans; [apply ext_min_r|].
  do 2 (eapply ext_le_trans; [apply min_over_le, Mu|]).
  apply in_marked in Mu as [Hu Mu], Mv as [_ Mv]. unfold D'. rewrite Mu, Mv, d_S_self; auto.
Qed.
