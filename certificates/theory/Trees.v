(** The ancestor relation of a rooted tree. Each fact is an induction on the attached leaves. *)
From Hybrid Require Export Least.

(** [anc T a v]: a lies on the way from the root to v. *)
Notation anc T a v := (ancestor T a v = true).

Lemma ancestor_root_only r a v : anc (Root r) a v <-> a = r /\ v = r.
Proof. simpl. now rewrite andb_true_iff, !Nat.eqb_eq. Qed.

Lemma ancestor_nodes {T} : is_tree T ->
  forall {a v}, anc T a v -> In a (tree_nodes T) /\ In v (tree_nodes T).
Proof.
  induction T as [r|T IH p z w]; intros HT a v.
  - rewrite ancestor_root_only. simpl. intuition.
  - destruct HT as (HT & _). simpl. destruct (Nat.eqb_spec v z) as [-> |].
    + intros [->%Nat.eqb_eq | []%(IH HT)]%orb_true_iff; auto.
    + intros []%(IH HT). auto.
Qed.

Section Leaf.
  Context {T : tree} {p z w : nat}.
  Hypothesis HT : is_tree (Attach T p z w).

  Lemma leaf_is_new {a v} : anc T a v -> a <> z /\ v <> z.
  Proof. destruct HT as (Hold & _ & Hnew). intros []%(ancestor_nodes Hold). split; congruence. Qed.

  Lemma ancestor_attach a v :
    anc (Attach T p z w) a v <-> anc T a v \/ v = z /\ (a = z \/ anc T a p).
  Proof.
    pose proof (@leaf_is_new a v). simpl.
    destruct (Nat.eqb_spec v z); rewrite ?orb_true_iff, ?Nat.eqb_eq; tauto.
  Qed.

  Lemma attach_old {v} : v <> z ->
    depth (Attach T p z w) v = depth T v /\ tree_dist (Attach T p z w) v = tree_dist T v.
  Proof. simpl. now intros ->%Nat.eqb_neq. Qed.

  Lemma attach_new :
    depth (Attach T p z w) z = depth T p + 1 /\ tree_dist (Attach T p z w) z = tree_dist T p + w.
  Proof. simpl. now rewrite Nat.eqb_refl. Qed.
End Leaf.

Lemma tree_nodes_NoDup {T} : is_tree T -> NoDup (tree_nodes T).
Proof. induction T; simpl; constructor; try tauto. constructor. Qed.

Lemma root_in_tree T : In (tree_root T) (tree_nodes T).
Proof. induction T; simpl; auto. Qed.

Lemma root_costs_nothing {T} :
  is_tree T -> depth T (tree_root T) = 0 /\ tree_dist T (tree_root T) = 0.
Proof.
  induction T as [r|T IH p z w]; [easy|]. intros (HT & _ & Hnew). simpl.
  destruct (Nat.eqb_spec (tree_root T) z) as [<- |]; [|auto]. destruct (Hnew (root_in_tree T)).
Qed.

Lemma ancestor_refl {T v} : In v (tree_nodes T) -> anc T v v.
Proof.
  induction T as [r|T IH p z w]; simpl.
  - intros [-> | []]. now rewrite Nat.eqb_refl.
  - destruct (Nat.eqb_spec v z); intuition congruence.
Qed.

Lemma ancestor_root {T} : is_tree T -> forall {v}, In v (tree_nodes T) -> anc T (tree_root T) v.
Proof.
  induction T as [r|T IH p z w]; intros HT v.
  - rewrite ancestor_root_only. simpl. intuition.
  - rewrite (ancestor_attach HT). destruct HT as (HT & Hp & _). simpl. intros [-> | Hv]; auto.
Qed.

Lemma ancestor_trans {T} : is_tree T -> forall {a b v}, anc T a b -> anc T b v -> anc T a v.
Proof.
  induction T as [r|T IH p z w]; intros HT a b v.
  - rewrite !ancestor_root_only. tauto.
  - rewrite !(ancestor_attach HT). specialize (IH (proj1 HT)).
    intros [Hab | [-> Hap]] [Hbv | [-> [Hb | Hbp]]]; eauto.
    now destruct (leaf_is_new HT Hbv).
Qed.

(** Two ancestors of one node are comparable. *)
Lemma ancestor_chain {T} : is_tree T ->
  forall {a b v}, anc T a v -> anc T b v -> anc T a b \/ anc T b a.
Proof.
  induction T as [r|T IH p z w]; intros HT a b v.
  - rewrite !ancestor_root_only. tauto.
  - rewrite !(ancestor_attach HT). specialize (IH (proj1 HT) a b).
    intros [Ha | [Hv Ha]] [Hb | [Hv' Hb]].
    + destruct (IH v Ha Hb); auto.
    + now destruct (leaf_is_new HT Ha).
    + now destruct (leaf_is_new HT Hb).
    + destruct Ha as [| Ha], Hb as [| Hb]; auto. destruct (IH p Ha Hb); auto.
Qed.

Lemma ancestor_depth {T} : is_tree T -> forall {a v}, anc T a v -> a = v \/ depth T a < depth T v.
Proof.
  induction T as [r|T IH p z w]; intros HT a v.
  - rewrite ancestor_root_only. lia.
  - rewrite (ancestor_attach HT). intros [H | [-> [-> | H]]]; [|now left|];
      destruct (leaf_is_new HT H) as [Ha Hv]; apply (IH (proj1 HT)) in H;
      rewrite (proj1 (attach_old Ha)).
    + now rewrite (proj1 (attach_old Hv)).
    + rewrite (proj1 attach_new). destruct H as [-> |]; lia.
Qed.

(** The way from a to a proper descendant begins with a child of a. *)
Lemma ancestor_child {T} : is_tree T -> forall {a v}, anc T a v -> a <> v ->
  exists c, anc T a c /\ anc T c v /\ depth T c = depth T a + 1.
Proof.
  induction T as [r|T IH p z w]; intros HT a v.
  - rewrite ancestor_root_only. lia.
  - setoid_rewrite (ancestor_attach HT). specialize (IH (proj1 HT)).
    assert (Hsame : forall c, anc T a c -> depth T c = depth T a + 1 ->
                      depth (Attach T p z w) c = depth (Attach T p z w) a + 1).
    { intros c [Ha Hc]%(leaf_is_new HT).
      now rewrite (proj1 (attach_old Ha)), (proj1 (attach_old Hc)). }
    intros [H | [-> [-> | H]]] Hne; [|easy|].
    + destruct (IH _ _ H Hne) as (c & ? & ? & ?). exists c. auto.
    + destruct (Nat.eq_dec a p) as [-> | Hap].
      * exists z. rewrite (proj1 attach_new), (proj1 (attach_old Hne)). auto 7.
      * destruct (IH _ _ H Hap) as (c & ? & ? & ?). exists c. auto 7.
Qed.

(** * Trees within a graph *)

Lemma subtree_nodes {G T v} : subtree_of G T -> In v (tree_nodes T) -> v < size G.
Proof. induction T; simpl; intuition (subst; auto). Qed.

Lemma subtree_size {G T} : is_tree T -> subtree_of G T -> length (tree_nodes T) <= size G.
Proof.
  intros HT Hsub. rewrite <- nodes_length. apply NoDup_incl_length; [now apply tree_nodes_NoDup|].
  intros v Hv. apply in_nodes, (subtree_nodes Hsub Hv).
Qed.

Lemma tree_walk {G T} : is_tree T -> subtree_of G T -> forall {a v}, anc T a v ->
  exists q c, walk G a q v c /\ tree_dist T v = tree_dist T a + c /\
              depth T v = depth T a + length q.
Proof.
  induction T as [r|T IH p z w]; intros HT Hsub a v.
  - intros [-> ->]%ancestor_root_only. exists [], 0. auto using walk.
  - destruct Hsub as (Hsub & Hz & Hedge). rewrite (ancestor_attach HT).
    intros [H | [-> [-> | H]]]; [|exists [], 0; auto using walk|];
      destruct (leaf_is_new HT H) as [Ha Hv], (IH (proj1 HT) Hsub _ _ H) as (q & c & Hq & ? & ?),
        (@attach_old T p z w _ Ha) as [-> ->].
    + destruct (@attach_old T p z w _ Hv) as [-> ->]. eauto.
    + destruct (@attach_new T p z w) as [-> ->]. exists (q ++ [z]), (c + w).
      rewrite length_app. split; [|simpl; lia].
      apply (walk_join Hq), walk_edge; eauto using walk_end.
Qed.
