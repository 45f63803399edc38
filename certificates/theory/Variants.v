(** Our variants on the skeleton: routing-apsp, oracle-sssp, and the (1 + ε) diameter. *)
From Hybrid Require Export Stretch.

Lemma routing_exact G h M : undirected G -> skeleton_premise G h M -> ∀ u < size G, ∀ v < size G,
  ext_min (d_h G h u v) (min_over (marked G M) (fun s => d_h G h u s ⊕ via_skeleton G h M v s))
  = d G u v.
Proof.
  intros HG Hpremise u Hu v Hv. rewrite (min_over_ext _ _ (fun s => d_h G h u s ⊕ d G s v)).
  2: { intros s Ms. now rewrite (via_skeleton_exact HG v s (Hpremise s (marked_node Ms))), d_sym. }
  apply ext_le_antisym.
  - destruct (Hpremise v Hv u Hu) as [<- | (s & Ms & _ & <-)]; [apply ext_min_l|].
    eapply ext_le_trans; [apply ext_min_r|].
    eapply ext_le_trans; [apply min_over_le, Ms | apply ext_le_refl].
  - apply ext_min_glb; [apply d_le_d_h|]. apply min_over_glb. intros s _.
    eapply ext_le_trans; [apply (d_triangle u s v)|].
    apply ext_add_mono; [apply d_le_d_h | apply ext_le_refl].
Qed.

Lemma oracle_exact G h M s : undirected G -> In s (marked G M) -> premise_towards G h M s ->
  ∀ u < size G, via_skeleton G h M u s = d G u s.
Proof. intros HG Ms Hpremise u Hu. now apply via_skeleton_exact. Qed.

(** * The diameter *)

Lemma largest_ge us vs (f : nat -> nat -> ext) u v (c : nat) :
  In u us -> In v vs -> f u v = c -> c <= largest us vs f.
Proof.
  intros Hu Hv Hc. pose proof (le_n (largest us vs f)) as Hall.
  apply list_max_le in Hall. rewrite Forall_forall in Hall. apply Hall, in_map_iff.
  exists (u, v). rewrite Hc. auto using in_prod.
Qed.

Lemma largest_le us vs (f : nat -> nat -> ext) b :
  (forall u v (c : nat), In u us -> In v vs -> f u v = c -> c <= b) -> largest us vs f <= b.
Proof.
  intros Hall. apply list_max_le, Forall_forall.
  intros c ([u v] & <- & [Hu Hv]%in_prod_iff)%in_map_iff.
  destruct (f u v) eqn:Hc; [eauto | lia].
Qed.

Section Diameter.
  Variables (G : graph) (h : nat) (M : nat -> bool) (m : nat).
  Hypotheses (HG : undirected G) (Hconnected : connected G).
  Hypothesis Hunweighted : forall u v (c : nat), weight G u v = c -> c = 1.
  Hypotheses (Hpremise : skeleton_premise G h M) (Hm : h <= m).

  Let D := largest (nodes G) (nodes G) (d G).
  Let seen := largest (nodes G) (nodes G) (d_h G (m + 1)).
  Let r := largest (nodes G) [0] (fun u _ => min_over (marked G M) (d_h G h u)).
  Let D_S := largest (marked G M) (marked G M) (d_S G h M).

  Lemma weight_is_hops {u p v c} : walk G u p v c -> c = length p.
  Proof. induction 1 as [|u x p v a c _ ->%Hunweighted]; simpl; congruence. Qed.

  Lemma d_h_unweighted {k u v} {c : nat} : d_h G k u v = c -> c <= k /\ d G u v = c.
  Proof.
    intros Hc. destruct (d_h_walk Hc) as (p & Hp & Hlen). pose proof (weight_is_hops Hp).
    split; [lia|]. destruct (ext_le_finite _ _ (d_le_walk Hp)) as (b & Hb & Hle).
    destruct (d_walk Hb) as (q & Hq). pose proof (weight_is_hops Hq).
    rewrite Hb, <- Hc. symmetry. apply (d_h_exact Hq Hb). lia.
  Qed.

  Lemma le_diameter {u v} {c : nat} : d G u v = c -> c <= D.
  Proof.
    intros Hc. destruct (d_walk Hc) as (p & Hp).
    apply (largest_ge _ _ _ u v); rewrite ?in_nodes; eauto using walk_start, walk_end.
  Qed.

  Lemma seen_le_diameter : seen <= D.
  Proof. apply largest_le. intros u v c _ _ [_ Hc]%d_h_unweighted. exact (le_diameter Hc). Qed.

  (** The first m + 1 hops of a shortest path are a shortest path, which the search sees. *)
  Lemma search_sees_diameter : seen <= m -> D <= seen.
  Proof.
    intros Hseen. apply largest_le. intros u v c Hu _ Hc. destruct (d_walk Hc) as (p & Hp).
    pose proof (weight_is_hops Hp) as Hhops. rewrite <- (firstn_skipn (m + 1) p) in Hp.
    destruct (walk_cut Hp) as (x & a & b & Hfirst & Hrest & ->).
    destruct (shortest_parts Hfirst Hrest Hc) as [Ha _].
    pose proof (weight_is_hops Hfirst) as Hfirst_hops. rewrite length_firstn in Hfirst_hops.
    enough (a <= seen) by lia. apply (largest_ge _ _ _ u x _ Hu).
    - apply in_nodes, (walk_end Hfirst).
    - apply (d_h_exact Hfirst Ha), firstn_le_length.
  Qed.

  Lemma skeleton_diameter_le : D_S <= D.
  Proof.
    apply largest_le. intros u v c Mu Mv.
    rewrite (skeleton_distances HG v (Hpremise v (marked_node Mv)) u Mu Mv). apply le_diameter.
  Qed.

  Lemma radius_le : r <= h.
  Proof.
    apply largest_le. now intros u _ c _ _ (w & _ & [Hc _]%d_h_unweighted)%min_over_attained.
  Qed.

  Lemma near_marked u w : In w (marked G M) -> u < size G ->
    exists x, In x (marked G M) /\ d G u x ≼ r.
  Proof.
    intros Mw Hu. destruct (closest_is_closest Hpremise u w Hu Mw) as [Mu' Hclose].
    destruct (d_finite u w Hconnected Hu (marked_node Mw)) as (c & Hc). rewrite Hc in Hclose.
    apply (ext_le_trans _ _ _ (min_over_le _ (d_h G h u) _ Mu')) in Hclose.
    apply ext_le_finite in Hclose as (a & Ha & _).
    destruct (min_over_attained _ _ _ Ha) as (x & Mx & [_ Hx]%d_h_unweighted).
    exists x. split; [assumption|]. rewrite Hx.
    apply (largest_ge _ _ _ u 0); [now apply in_nodes | now left | assumption].
  Qed.

  Lemma diameter_le_estimate : m < seen -> D <= D_S + 2 * r.
  Proof.
    intros Hfar. destruct (marked G M) as [|w others] eqn:Hmarked in |- .
    - (* Without marked nodes, the premise makes every distance at most h. *)
      enough (D <= h) by (pose proof seen_le_diameter; lia).
      apply largest_le. intros u v c Hu%in_nodes Hv%in_nodes Hc.
      destruct (Hpremise v Hv u Hu) as [Hnear | (w & Mw & _)]; [|now rewrite Hmarked in Mw].
      rewrite Hc in Hnear. now apply d_h_unweighted in Hnear.
    - assert (Mw : In w (marked G M)) by (rewrite Hmarked; now left).
      apply largest_le. intros u v c Hu%in_nodes Hv%in_nodes Hc.
      destruct (near_marked u w Mw Hu) as (x & Mx & Hx), (near_marked v w Mw Hv) as (y & My & Hy).
      destruct (d_finite x y Hconnected (marked_node Mx) (marked_node My)) as (b & Hb).
      assert (b <= D_S).
      { apply (largest_ge _ _ _ x y _ Mx My).
        now rewrite (skeleton_distances HG y (Hpremise y (marked_node My))). }
      rewrite (d_sym HG) in Hy.
      pose proof (@d_triangle G u x v). pose proof (@d_triangle G x y v). ext_lia.
  Qed.

  Lemma diameter_stretch ε : (0 < ε)%R -> (2 * h <= ε * m)%R ->
    approximates (1 + ε) (diameter_estimate G h M m) D.
  Proof.
    intros Hε Hradius. unfold diameter_estimate. fold seen r D_S. pose proof seen_le_diameter.
    destruct (Nat.leb_spec seen m) as [Hnear | Hfar].
    - pose proof (search_sees_diameter Hnear). replace seen with D by lia.
      apply approximates_refl. lra.
    - apply approximates_finite; [exact (diameter_le_estimate Hfar)|].
      exists (D + 2 * h). split.
      + pose proof skeleton_diameter_le. pose proof radius_le. simpl. lia.
      + rewrite plus_INR, mult_INR. assert (m <= D) as HD%le_INR by lia. simpl. nra.
  Qed.
End Diameter.
