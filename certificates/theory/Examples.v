(** Concrete graphs for the instances and counterexamples, and how to decide their premises. *)
From Hybrid Require Export Skeleton.

(** The graph in which u ≤ v are joined at weight w u v, unless that is 0. *)
Definition symmetric n (w : nat -> nat -> nat) := {| size := n;
  weight u v := let c := w (min u v) (max u v) in
    if (0 <? c) && (max u v <? n) then Fin c else ∞ |}.

Definition of_edges n (edges : list (nat * nat * nat)) := symmetric n (fun u v =>
  list_sum (map (fun '(x, y, c) => if (x =? u) && (y =? v) then c else 0) edges)).

Definition line n := symmetric n (fun u v => if v =? S u then 1 else 0).

(** A line of 12 nodes whose weights alternate between 1 and 2, with a shortcut from 0 to 2. *)
Definition road := symmetric 12 (fun u v =>
  if v =? S u then if Nat.even u then 1 else 2 else if (u =? 0) && (v =? 2) then 2 else 0).

Lemma symmetric_weight n w u v (c : nat) :
  weight (symmetric n w) u v = c <-> c = w (min u v) (max u v) /\ 0 < c /\ max u v < n.
Proof.
  cbn [weight symmetric].
  destruct (Nat.ltb_spec 0 (w (min u v) (max u v))), (Nat.ltb_spec (max u v) n); simpl;
    rewrite ?Fin_eq_iff; split; easy || lia.
Qed.

Lemma symmetric_undirected n w : undirected (symmetric n w).
Proof. intros u v c. rewrite !symmetric_weight, (Nat.min_comm v), (Nat.max_comm v). simpl. lia. Qed.

Lemma symmetric_connected n w : (forall u, 0 < w u (S u)) -> connected (symmetric n w).
Proof.
  intros Hnext.
  assert (Hdown : ∀ u < n, exists p c, walk (symmetric n w) u p 0 c).
  { induction u as [|u IH]; intros Hu; [exists [], 0; now constructor|].
    destruct IH as (p & c & Hp); [lia|]. exists (u :: p), (w u (S u) + c). constructor; auto.
    apply symmetric_weight. rewrite Nat.min_r, Nat.max_l by lia. auto. }
  intros u v (p & a & Hp)%Hdown (q & b & Hq)%Hdown.
  destruct (walk_reverse (symmetric_undirected n w) Hq) as (q' & Hq' & _). eauto using walk_join.
Qed.

Lemma line_connected n : connected (line n).
Proof. apply symmetric_connected. intros u. rewrite Nat.eqb_refl. lia. Qed.

Lemma line_edge n u v (c : nat) : weight (line n) u v = c -> c = 1 /\ v <= S u.
Proof. intros Hc%symmetric_weight. destruct (Nat.eqb_spec (max u v) (S (min u v))); lia. Qed.

Lemma line_unweighted n u v (c : nat) : weight (line n) u v = c -> c = 1.
Proof. now intros [? _]%line_edge. Qed.

Lemma line_far n h u v : u + h < v -> d_h (line n) h u v = ∞.
Proof.
  intros Hfar. destruct (d_h (line n) h u v) as [c|] eqn:Hc; [|reflexivity].
  destruct (d_h_walk Hc) as (p & Hp & Hlen). enough (v <= u + length p) by lia.
  clear -Hp. induction Hp as [|u x p v a c _ [_ Hstep]%line_edge]; simpl; lia.
Qed.

Lemma road_connected : connected road.
Proof. apply symmetric_connected. intros u. rewrite Nat.eqb_refl. destruct (Nat.even u); lia. Qed.

Lemma road_weights u v (c : nat) : weight road u v = c -> 1 <= c <= 2.
Proof.
  intros Hc%symmetric_weight. destruct (_ =? _); [destruct (Nat.even _) | destruct (_ && _)]; lia.
Qed.

(** [skeleton_premise] as a program. *)
Definition premise_holds G h M := forallb (fun v =>
  let to_v := bellman_ford G (size G) v in
  forallb (fun u =>
    ext_eqb (d_h G h u v) (nth u to_v ∞) ||
    existsb (fun w => negb (w =? u) && ext_eqb (d_h G h u w ⊕ nth w to_v ∞) (nth u to_v ∞))
      (marked G M)) (nodes G)) (nodes G).

Lemma decide_premise G h M : premise_holds G h M = true -> skeleton_premise G h M.
Proof.
  unfold premise_holds. rewrite forallb_forall. intros Hall v Hv%in_nodes u Hu%in_nodes.
  specialize (Hall v Hv). rewrite forallb_forall in Hall.
  destruct (orb_prop _ _ (Hall u Hu))
    as [Hnear | (w & Mw & [Hother Hvia]%andb_prop)%existsb_exists].
  - left. now apply (reflect_iff _ _ (ext_eqb_spec _ _)).
  - right. exists w. apply negb_true_iff, Nat.eqb_neq in Hother.
    now apply (reflect_iff _ _ (ext_eqb_spec _ _)) in Hvia.
Qed.
