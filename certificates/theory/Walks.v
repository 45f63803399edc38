(** Walks: joining, cutting, reversing, and removing cycles. *)
From Hybrid Require Export Extended.

Lemma in_nodes G u : In u (nodes G) <-> u < size G.
Proof. unfold nodes. rewrite in_seq. lia. Qed.

Lemma nodes_length G : length (nodes G) = size G.
Proof. apply length_seq. Qed.

Section Walks.
  Context {G : graph}.

  Lemma walk_start {u p v c} : walk G u p v c -> u < size G.
  Proof. now destruct 1. Qed.

  Lemma walk_end {u p v c} : walk G u p v c -> v < size G.
  Proof. now induction 1. Qed.

  Lemma walk_nodes {u p v c} : walk G u p v c -> incl (u :: p) (nodes G).
  Proof. induction 1; apply incl_cons; auto using incl_nil_l; now apply in_nodes. Qed.

  Lemma walk_nil {u v c} : walk G u [] v c -> u = v /\ c = 0.
  Proof. now inversion 1. Qed.

  Lemma walk_edge u v (a : nat) : u < size G -> v < size G -> weight G u v = a -> walk G u [v] v a.
  Proof. intros. rewrite <- (Nat.add_0_r a). auto using walk. Qed.

  Lemma walk_join {u p x a q v b} :
    walk G u p x a -> walk G x q v b -> walk G u (p ++ q) v (a + b).
  Proof. induction 1; intros; simpl; rewrite <- ?Nat.add_assoc; auto using walk. Qed.

  Lemma walk_cut {u p q v c} : walk G u (p ++ q) v c ->
    exists x a b, walk G u p x a /\ walk G x q v b /\ c = a + b.
  Proof.
    revert u c. induction p as [|y p IH]; intros u c Hwalk.
    - exists u, 0, c. eauto using walk_stop, walk_start.
    - inversion Hwalk as [|? ? ? ? first ? Hu Hedge Hrest]; subst.
      destruct (IH _ _ Hrest) as (x & a & b & Hp & Hq & ->).
      exists x, (first + a), b. auto using walk, Nat.add_assoc.
  Qed.

  (** Cutting at a named node. *)
  Lemma walk_cut_at {u p x q v c} : walk G u (p ++ x :: q) v c ->
    exists a b, walk G u (p ++ [x]) x a /\ walk G x q v b /\ c = a + b.
  Proof.
    intros Hwalk. destruct (walk_cut Hwalk) as (y & a & b & Hp & Hq & ->).
    inversion Hq as [|? ? ? ? edge rest Hy Hedge Hrest]; subst.
    exists (a + edge), rest. repeat split; [|assumption|lia].
    eauto using walk_join, walk_edge, walk_start.
  Qed.

  (** Every walk contains a path: one that repeats no node. *)
  Lemma walk_simple {u p v c} : walk G u p v c ->
    exists q b, walk G u q v b /\ NoDup (u :: q) /\ b <= c /\ length q <= length p.
  Proof.
    induction 1 as [u Hu|u x p v a c Hu Hedge _ (q & b & Hq & Hsimple & Hb & Hlen)].
    - exists [], 0. repeat constructor; auto.
    - destruct (in_dec Nat.eq_dec u (x :: q)) as [Hin | Hnew].
      + (* u comes again: start there. *)
        destruct (in_split _ _ Hin) as (cycle & rest & Hsplit).
        pose proof (walk_step G u x q v a b Hu Hedge Hq) as Hwhole.
        assert (Hlength := f_equal (@length _) Hsplit). rewrite length_app in Hlength.
        rewrite Hsplit in Hwhole, Hsimple.
        destruct (walk_cut_at Hwhole) as (b1 & b2 & _ & Hrest & Hsum).
        exists rest, b2. simpl in *. repeat split; [assumption| |lia..].
        clear -Hsimple. induction cycle; [assumption|]. inversion Hsimple; auto.
      + exists (x :: q), (a + b). simpl.
        repeat split; [now constructor | now constructor | lia..].
  Qed.

  Lemma simple_walk_short {u p v c} : walk G u p v c -> NoDup (u :: p) -> length p < size G.
  Proof.
    intros Hwalk Hsimple. rewrite <- nodes_length.
    exact (NoDup_incl_length Hsimple (walk_nodes Hwalk)).
  Qed.

  Lemma walk_weight_bounds low high {u p v c} :
    (forall x y (a : nat), weight G x y = a -> low <= a <= high) ->
    walk G u p v c -> low * length p <= c <= high * length p.
  Proof.
    intros Hbounds. induction 1 as [|u x p v a c _ Hedge]; simpl; [lia|].
    apply Hbounds in Hedge. lia.
  Qed.

  Hypothesis HG : undirected G.

  Lemma weight_sym u v : weight G u v = weight G v u.
  Proof.
    apply ext_le_antisym; apply ext_le_by_cases; intros c Hc;
      destruct (HG _ _ _ Hc) as (_ & _ & ->); apply ext_le_refl.
  Qed.

  Lemma edge_nodes {u v} {a : nat} : weight G u v = a -> u < size G /\ v < size G.
  Proof.
    intros Hedge. destruct (HG _ _ _ Hedge) as (Hu & _ & Hback). now destruct (HG _ _ _ Hback).
  Qed.

  Lemma walk_hops_le_weight {u p v c} : walk G u p v c -> length p <= c.
  Proof. induction 1 as [|u x p v a c _ Hedge]; simpl; [lia|]. apply HG in Hedge. lia. Qed.

  Lemma walk_reverse {u p v c} : walk G u p v c ->
    exists q, walk G v q u c /\ length q = length p /\ v :: q = rev (u :: p).
  Proof.
    induction 1 as [u Hu|u x p v a c Hu Hedge Hrest (q & Hq & Hlen & Hrev)].
    - exists []. auto using walk.
    - exists (q ++ [u]). repeat split.
      + rewrite Nat.add_comm. rewrite weight_sym in Hedge.
        eauto using walk_join, walk_edge, walk_start.
      + rewrite length_app. simpl. lia.
      + now rewrite app_comm_cons, Hrev.
  Qed.
End Walks.
