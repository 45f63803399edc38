(** The stretch of Equation 2 (Lemmas 4.8, 4.9, Theorems 2.3, 4.10) and of Equation 4 (2.7). *)
From Hybrid Require Export Skeleton DefinitionsReals.

Lemma approximates_finite α (e : ext) (c : nat) :
  c ≼ e -> (exists b : nat, e ≼ b /\ (b <= α * c)%R) -> approximates α e c.
Proof.
  intros Hlower (b & Hupper & Hb). destruct e as [e|]; [|easy].
  simpl in *. apply le_INR in Hlower, Hupper. lra.
Qed.

Lemma approximates_Inf α e : ∞ ≼ e -> approximates α e ∞.
Proof. now destruct e. Qed.

Lemma approximates_refl α a : (1 <= α)%R -> approximates α a a.
Proof. destruct a as [c|]; [|easy]. simpl. pose proof (pos_INR c). nra. Qed.

Lemma approximates_lower α e a : approximates α e a -> a ≼ e.
Proof. destruct e, a; simpl; try easy. intros [Hle _]. now apply INR_le. Qed.

Lemma closest_spec G h M v : marked G M <> [] -> In (closest G h M v) (marked G M) /\
  forall w, In w (marked G M) -> d_h G h v (closest G h M v) ≼ d_h G h v w.
Proof.
  intros Hsome. unfold closest. set (best := min_over _ _). set (ties := filter _ _).
  assert (exists w, In w (marked G M) /\ d_h G h v w = best) as (w & Mw & Hbest).
  { destruct best as [c|] eqn:Hbest; [exact (min_over_attained _ _ _ Hbest)|].
    destruct (marked G M) as [|w others]; [easy|]. exists w. split; [now left|].
    subst best. rewrite min_over_cons in Hbest. ext_lia. }
  assert (Htie : In w ties) by (apply filter_In; now destruct (ext_eqb_spec (d_h G h v w) best)).
  assert (In (hd v ties) ties) as [Mfirst Hfirst]%filter_In by (destruct ties; [easy | now left]).
  split; [assumption|]. destruct (ext_eqb_spec (d_h G h v (hd v ties)) best) as [-> |]; [|easy].
  apply min_over_le.
Qed.

Section Equation2.
  Context {G : graph} {h : nat} {M : nat -> bool}.
  Hypotheses (HG : undirected G) (Hpremise : skeleton_premise G h M).
  Local Notation is_marked u := (In u (marked G M)).

  (** The marked node that is closest within h hops is closest of all, at its true distance. *)
  Lemma closest_is_closest v w : v < size G -> is_marked w ->
    is_marked (closest G h M v) /\ d_h G h v (closest G h M v) ≼ d G v w.
  Proof.
    intros Hv Mw. destruct (closest_spec G h M v) as [Mv' Hleast]; [now destruct (marked G M)|].
    split; [assumption|].
    destruct (Hpremise w (marked_node Mw) v Hv) as [<- | (x & Mx & _ & <-)]; [auto|].
    specialize (Hleast x Mx). ext_lia.
  Qed.

  Lemma equation_2_value m u v : marked G M <> [] -> u < size G -> v < size G ->
    equation_2 G h M m u v = ext_min (d_h G m u v) (detour G h M u v).
  Proof.
    intros Hsome Hu Hv. destruct (closest_spec G h M v Hsome) as [Mv' _].
    unfold equation_2, detour.
    rewrite (via_skeleton_exact HG u _ (Hpremise _ (marked_node Mv')) Hu Mv'), (d_sym HG _ v).
    do 2 f_equal. apply ext_le_antisym; [now apply closest_is_closest | apply d_le_d_h].
  Qed.

  Lemma detour_bound u v w : v < size G -> is_marked w ->
    detour G h M u v ≼ d G u v ⊕ d G w v ⊕ d G w v.
  Proof.
    intros Hv Mw. unfold detour. set (v' := closest G h M v).
    assert (Hclose : d G v v' ≼ d G w v).
    { rewrite (d_sym HG w v).
      eapply ext_le_trans; [apply d_le_d_h | now apply closest_is_closest]. }
    rewrite (d_sym HG v' v). pose proof (@d_triangle G u v v'). ext_lia.
  Qed.

  Lemma equation_2_lower m u v : d G u v ≼ equation_2 G h M m u v.
  Proof.
    apply ext_min_glb; [apply d_le_d_h|]. set (v' := closest G h M v).
    eapply ext_le_trans; [apply (d_triangle u v' v) | apply ext_add_mono].
    - apply min_over_glb. intros w _. eapply ext_le_trans; [apply (d_triangle u w v')|].
      apply ext_add_mono; [apply d_le_d_h | apply d_le_d_S].
    - rewrite (d_sym HG). apply d_le_d_h.
  Qed.

  (** Either the local search is exact, or the error is at most twice the weight q of the last
      piece Q of a shortest path, which has at most h hops. *)
  Lemma equation_2_stretch α m u v : (1 <= α)%R -> h <= m -> u < size G -> v < size G ->
    (forall w (c q : nat), d G u v = c -> d_h G m u v <> c -> d_h G h w v = q -> q <= c ->
       (c + 2 * q <= α * c)%R) ->
    approximates α (equation_2 G h M m u v) (d G u v).
  Proof.
    intros Hα Hm Hu Hv Herror. pose proof (equation_2_lower m u v) as Hlower.
    destruct (ext_eqb_spec (d_h G m u v) (d G u v)) as [Hexact | Hfar].
    { replace (equation_2 G h M m u v) with (d G u v); [now apply approximates_refl|].
      apply ext_le_antisym; [assumption|]. rewrite <- Hexact. apply ext_min_l. }
    destruct (last_marked HG u v (Hpremise u Hu) Hv) as [Hnear | (w & Mw & Hvia)].
    { pose proof (@d_h_mono G h m u v Hm). pose proof (@d_le_d_h G m u v). clear Hlower. ext_lia. }
    pose proof (detour_bound u v w Hv Mw) as Hdetour.
    destruct (d G u v) as [c|]; [|now apply approximates_Inf].
    apply ext_add_finite in Hvia as (a & q & _ & Hq & Hsum).
    apply approximates_finite; [assumption|]. exists (c + 2 * q). split.
    - rewrite equation_2_value by (assumption || now destruct (marked G M)).
      eapply ext_le_trans; [apply ext_min_r|].
      pose proof (@d_le_d_h G h w v). clear Hlower Hfar. ext_lia.
    - rewrite plus_INR, mult_INR. apply (Herror w c q); auto. lia.
  Qed.

  Lemma stretch_3 m : h <= m ->
    ∀ u < size G, ∀ v < size G, approximates 3 (equation_2 G h M m u v) (d G u v).
  Proof.
    intros Hm u Hu v Hv. apply equation_2_stretch; [lra | assumption.. |].
    intros w c q _ _ _ Hq%le_INR. lra.
  Qed.

  (** A pair that the local search misses is far apart, while Q is light. *)
  Lemma stretch_bounded_weights (m Wmin Wmax : nat) ε :
    (forall u v (c : nat), weight G u v = c -> Wmin <= c <= Wmax) ->
    h <= m -> (0 < ε)%R -> (2 * h * Wmax <= ε * m * Wmin)%R ->
    ∀ u < size G, ∀ v < size G, approximates (1 + ε) (equation_2 G h M m u v) (d G u v).
  Proof.
    intros Hweights Hm Hε Hradius u Hu v Hv. apply equation_2_stretch; [lra | assumption.. |].
    intros w c q Hc Hfar Hq _.
    assert (Hlight : q <= h * Wmax).
    { destruct (d_h_walk Hq) as (Q & HQ & Hlen).
      pose proof (walk_weight_bounds _ _ Hweights HQ). nia. }
    assert (Hheavy : m * Wmin <= c).
    { destruct (d_walk Hc) as (P & HP). pose proof (walk_weight_bounds _ _ Hweights HP).
      destruct (le_lt_dec (length P) m) as [Hshort | Hlong]; [|nia].
      destruct (Hfar (d_h_exact HP Hc Hshort)). }
    apply le_INR in Hlight, Hheavy. rewrite mult_INR in Hlight, Hheavy. nra.
  Qed.
End Equation2.

Lemma equation_4_stretch G h M s ε (estimate : nat -> ext) :
  undirected G -> In s (marked G M) -> (0 <= ε)%R -> premise_towards G h M s ->
  (forall u, In u (marked G M) -> approximates (1 + ε) (estimate u) (d_S G h M s u)) ->
  ∀ v < size G, approximates (1 + ε) (equation_4 G h M s estimate v) (d G s v).
Proof.
  intros HG Ms Hε Hpremise Hskeleton v Hv.
  assert (Hgraph : forall u, In u (marked G M) -> approximates (1 + ε) (estimate u) (d G s u)).
  { intros u Mu. rewrite (d_sym HG), <- (skeleton_distances HG s Hpremise u Mu Ms), (d_S_sym HG).
    auto. }
  assert (Hlower : d G s v ≼ equation_4 G h M s estimate v).
  { apply ext_min_glb; [apply d_le_d_h|]. apply min_over_glb. intros u Mu.
    eapply ext_le_trans; [apply (d_triangle s u v)|].
    apply ext_add_mono; [eapply approximates_lower, Hgraph, Mu | apply d_le_d_h]. }
  pose proof (last_marked HG s v Hpremise Hv) as Hlast.
  destruct (d G s v) as [c|]; [|now apply approximates_Inf].
  apply approximates_finite; [assumption|]. destruct Hlast as [Hnear | (u & Mu & Hvia)].
  - exists c. split; [rewrite <- Hnear; apply ext_min_l | pose proof (pos_INR c); nra].
  - apply ext_add_finite in Hvia as (a & q & Ha & Hq & ->).
    specialize (Hgraph u Mu). rewrite Ha in Hgraph. destruct (estimate u) as [e|] eqn:He; [|easy].
    exists (e + q). split.
    + eapply ext_le_trans; [apply ext_min_r|]. eapply ext_le_trans; [apply min_over_le, Mu|].
      cbv beta. rewrite He, Hq. apply ext_le_refl.
    + simpl in Hgraph. rewrite !plus_INR. pose proof (pos_INR q). nra.
Qed.
