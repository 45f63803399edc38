(** What nodes learn over local edges: Bellman-Ford (Lemma B.3) and flooding (Fact 4.6). *)
From Coq Require Import Classical_Prop.
From Hybrid Require Export Distances.

Lemma least_distances G h u v :
  least (fun c => exists p, walk G u p v c /\ length p <= h) (d_h G h u v) /\
  least (fun c => exists p, walk G u p v c) (d G u v).
Proof.
  repeat split.
  - exact (@d_h_walk G h u v).
  - intros c (p & Hp & Hlen). exact (d_h_le_walk Hp Hlen).
  - exact (@d_walk G u v).
  - intros c (p & Hp). exact (d_le_walk Hp).
Qed.

Lemma filter_length_le {A} (P : A -> bool) l : length (filter P l) <= length l.
Proof. induction l as [|x l IH]; simpl; [|destruct (P x); simpl]; lia. Qed.

(** * Bellman-Ford *)

Lemma labels_le G sources r u : labels_sent G sources r u <= length sources.
Proof. apply filter_length_le. Qed.

(** A label that did not change was taken into account a round earlier. *)
Lemma labels_suffice G r s u : u < size G -> d_h G (S r) u s =
  ext_min (d_h G r u s) (min_over (nodes G) (fun x => weight G u x ⊕ label G r s x)).
Proof.
  intros Hu. rewrite d_h_succ by assumption.
  apply ext_le_antisym; (apply ext_min_glb; [apply ext_min_l|]);
    apply min_over_glb; intros x Hx.
  - eapply ext_le_trans; [apply ext_min_r|]. eapply ext_le_trans; [apply min_over_le, Hx|].
    apply ext_add_mono; [apply ext_le_refl|].
    unfold label. destruct (_ && _); auto using ext_le_Inf, ext_le_refl.
  - destruct ((0 <? r) && ext_eqb (d_h G r x s) (d_h G (r - 1) x s)) eqn:Hsilent.
    + destruct r as [|r]; [easy|]. replace (S r - 1) with r in Hsilent by lia.
      destruct (ext_eqb_spec (d_h G (S r) x s) (d_h G r x s)) as [-> |]; [|easy].
      eapply ext_le_trans; [apply ext_min_l|]. rewrite d_h_succ by assumption.
      eapply ext_le_trans; [apply ext_min_r|]. now apply (min_over_le _ (fun x => _ ⊕ d_h G r x s)).
    + eapply ext_le_trans; [apply ext_min_r|]. eapply ext_le_trans; [apply min_over_le, Hx|].
      unfold label. rewrite Hsilent. apply ext_le_refl.
Qed.

Lemma bellman_ford_capacity G sources r u : u < size G ->
  (forall s, d_h G (r + 1) u s =
     ext_min (d_h G r u s) (min_over (nodes G) (fun x => weight G u x ⊕ label G r s x))) /\
  forall x, labels_sent G sources r u + labels_sent G sources r x <= 2 * length sources.
Proof.
  intros Hu. split.
  - intros s. rewrite Nat.add_1_r. now apply labels_suffice.
  - intros x. pose proof (labels_le G sources r u). pose proof (labels_le G sources r x). lia.
Qed.

(** * Flooding *)

Section Flooding.
  Context {G : graph} {holders : nat -> Prop}.

  Lemma sends_knows r u : sends G holders r u -> knows G holders r u.
  Proof. destruct r; simpl; tauto. Qed.

  Lemma knows_mono r r' u : r <= r' -> knows G holders r u -> knows G holders r' u.
  Proof. induction 1; simpl; auto. Qed.

  Lemma knows_sent r u : knows G holders r u -> exists j, j <= r /\ sends G holders j u.
  Proof.
    induction r as [|r IH]; intros Hknows; [now exists 0|].
    destruct (classic (knows G holders r u)) as [Hold | Hnew].
    - destruct (IH Hold) as (j & Hj & Hsends). eauto.
    - exists (S r). simpl in *. split; [lia | tauto].
  Qed.

  Lemma sends_once i j u : sends G holders i u -> sends G holders j u -> i = j.
  Proof.
    assert (Hlater : forall a b, sends G holders a u -> sends G holders b u -> ~ a < b).
    { intros a [|b] Ha Hb Hlt; [lia|]. apply Hb, (knows_mono a), sends_knows, Ha. lia. }
    intros Hi Hj. pose proof (Hlater i j Hi Hj). pose proof (Hlater j i Hj Hi). lia.
  Qed.

  (** Although only news is passed on, a token travels along every walk. *)
  Lemma knows_along {u p w c} r :
    walk G u p w c -> holders w -> length p <= r -> knows G holders r u.
  Proof.
    intros Hwalk Hholds Hlen. apply (knows_mono _ _ _ Hlen). clear Hlen.
    induction Hwalk as [|u x p w a c _ Hedge _ IH]; [assumption|].
    destruct (knows_sent _ _ (IH Hholds)) as (j & Hj & Hsends).
    apply (knows_mono (S j)); [simpl; lia|]. right. exists x. split; [congruence | assumption].
  Qed.

  Lemma knows_iff r u : undirected G -> u < size G ->
    knows G holders r u <-> exists w, holders w /\ d_h G r u w <> ∞.
  Proof.
    intros HG Hu. split.
    - intros Hknows.
      enough (exists w p c, holders w /\ walk G u p w c /\ length p <= r)
        as (w & p & c & Hw & Hp & Hlen).
      { exists w. split; [assumption|]. pose proof (d_h_le_walk Hp Hlen). ext_lia. }
      revert u Hu Hknows. induction r as [|r IH]; intros u Hu Hknows.
      + exists u, [], 0. auto using walk.
      + destruct Hknows as [Hold | (x & Hedge & Hsends)].
        * destruct (IH u Hu Hold) as (w & p & c & Hw & Hp & Hlen). exists w, p, c. auto.
        * destruct (weight G u x) as [a|] eqn:Ha; [|easy].
          destruct (IH x (proj2 (edge_nodes HG Ha)) (sends_knows _ _ Hsends))
            as (w & p & c & Hw & Hp & Hlen).
          exists w, (x :: p), (a + c). simpl. auto using walk with arith.
    - intros (w & Hw & Hnear). destruct (d_h G r u w) as [c|] eqn:Hc; [|easy].
      destruct (d_h_walk Hc) as (p & Hp & Hlen). exact (knows_along r Hp Hw Hlen).
  Qed.
End Flooding.

Lemma view_has_short_walks G m u H : view G m u H ->
  forall x q v b, walk G x q v b ->
  forall p a, walk G u p x a -> length p + length q <= m -> walk H x q v b.
Proof.
  intros [Hsize Hedges]. induction 1 as [x Hx|x y q v e b Hx Hedge Hrest IH]; intros p a Hp Hlen.
  - constructor. now rewrite Hsize.
  - simpl in Hlen. constructor; [now rewrite Hsize | |].
    + destruct (Hedges x y) as [-> | [_ Hunheard]]; [assumption|].
      destruct Hunheard. apply (knows_along m Hp); [now left | lia].
    + apply (IH (p ++ [y]) (a + e)); [eauto using walk_join, walk_edge, walk_start|].
      rewrite length_app. simpl. lia.
Qed.

Lemma view_has_true_walks G m u H x p v c : view G m u H -> walk H x p v c -> walk G x p v c.
Proof.
  intros [Hsize Hedges]. induction 1 as [|x y]; constructor; try congruence.
  destruct (Hedges x y) as [? | [? _]]; congruence.
Qed.

Lemma local_search G m u H : undirected G -> u < size G -> view G m u H -> forall v,
  (knows G (eq v) m u <-> d_h G m u v <> ∞) /\ forall h, h <= m -> d_h H h u v = d_h G h u v.
Proof.
  intros HG Hu Hview v. split.
  - rewrite (knows_iff m u HG Hu). split; [now intros (w & -> & ?) | eauto].
  - intros h Hh. apply ext_le_antisym; apply ext_le_by_cases; intros c Hc;
      destruct (d_h_walk Hc) as (p & Hp & Hlen); refine (d_h_le_walk _ Hlen).
    + apply (view_has_short_walks G m u H Hview _ _ _ _ Hp [] 0); [now constructor | simpl; lia].
    + exact (view_has_true_walks _ _ _ _ _ _ _ _ Hview Hp).
Qed.
