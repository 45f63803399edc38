(** Graphs, protocols and levels on which the instances of Sections 4.3 and 5 rest. *)
From Hybrid Require Export Cone Centres Splitting.

(** * A path of unit edges, with chords of weight [chord] that skip one node *)

Definition chain n (chord : ext) := {| size := n; weight u v :=
  if max u v <? n then match (u - v) + (v - u) with 1 => Fin 1 | 2 => chord | _ => ∞ end else ∞ |}.

Lemma chain_edge {n chord u v} {w : nat} : weight (chain n chord) u v = w ->
  u < n /\ (w = 1 \/ chord = w).
Proof.
  simpl. destruct (Nat.ltb_spec (max u v) n); [|easy].
  destruct (_ + _) as [|[|[|]]]; try easy; intros Hw; (split; [lia|]); [left|]; auto; congruence.
Qed.

Lemma chain_undirected n (chord : ext) : chord <> 0 -> undirected (chain n chord).
Proof.
  intros Hchord u v w Hedge. destruct (chain_edge Hedge) as [Hu Hw]. split; [assumption|]. split.
  - destruct w; [now destruct Hw | lia].
  - simpl. now rewrite Nat.max_comm, Nat.add_comm.
Qed.

Lemma chain_walk n chord k : forall u, u + k < n -> walk (chain n chord) u (seq (S u) k) (u + k) k.
Proof.
  induction k as [|k IH]; intros u Hu; [rewrite Nat.add_0_r in *; now constructor|].
  rewrite <- Nat.add_succ_comm. apply (walk_step _ _ _ _ _ 1); [simpl; lia| |apply IH; lia].
  cbn [chain weight]. destruct (Nat.ltb_spec (max u (S u)) n); [|lia].
  now replace (_ + _) with 1 by lia.
Qed.

(** * A weighted tree with branches *)

Definition fork_tree := Attach (Attach (Attach (Attach (Root 2) 2 1 4) 1 0 2) 1 3 5) 3 4 1.
Definition fork := {| size := 5; weight u v := match min u v, max u v with
  | 0, 1 => Fin 2 | 1, 2 => Fin 4 | 1, 3 => Fin 5 | 3, 4 => Fin 1 | _, _ => ∞ end |}.

Lemma fork_is_tree : is_tree fork_tree.
Proof. simpl. lia. Qed.

Lemma fork_edges u v (w : nat) : weight fork u v = w ->
  (u < 5 /\ 1 <= w /\ weight fork v u = w) /\ (is_parent fork_tree u v \/ is_parent fork_tree v u).
Proof.
  destruct u as [|[|[|[|[|u]]]]], v as [|[|[|[|[|v]]]]]; try easy; intros [= <-];
    (split; [repeat constructor | solve [now left | now right]]).
Qed.

(** * Two protocols that solve APSP *)

(** A deterministic protocol, as a distribution. *)
Definition always (A : protocol) : distribution protocol := fun f => f A.

Lemma always_proper A : proper (always A).
Proof. now split; unfold always. Qed.

Lemma always_likely A (E : protocol -> Prop) : E A -> (/ 2 <= Pr (always A) E)%R.
Proof. intros HE. unfold Pr, always. rewrite (indicator_true _ HE). lra. Qed.

Lemma approximates_exact α (c : nat) : (1 <= α)%R -> approximates α c c.
Proof. simpl. pose proof (pos_INR c). nra. Qed.

(** Bellman-Ford from all nodes, over local edges alone, in n rounds. *)
Definition relaxing := {|
  start v _ _ := fun s => if v =? s then Fin 0 else ∞;
  react own around _ := fun s =>
    ext_min (own s) (min_over around (fun '(_, w, other) => Fin w ⊕ other s));
  answer table s := match table s with Fin c => c | ∞ => 0 end |}.

Lemma relaxing_state G input mail s t : forall v, v < size G ->
  state_after relaxing G input mail t v s = d_h G t v s.
Proof.
  induction t as [|t IH]; intros v Hv; [now rewrite d_h_zero|].
  rewrite d_h_succ by assumption. cbn [state_after relaxing react]. f_equal; [auto|].
  pose proof (fun u => proj1 (in_nodes G u)) as Hnodes.
  induction (nodes G) as [|u l IHl]; [reflexivity|].
  rewrite min_over_cons, <- IHl, <- IH by auto with datatypes. cbn [flat_map].
  now destruct (weight G v u).
Qed.

Lemma relaxing_solves n γ B α :
  1 <= n -> (1 <= α)%R -> solves_apsp (always relaxing) (/ 2) n γ B n α.
Proof.
  intros Hn Hα. split; [apply always_proper|]. intros G <- _ Hconnected _.
  apply always_likely. exists (fun _ _ => []).
  split; [split; [apply Nat.le_0_l | apply incl_nil_l]|]. intros v Hv.
  cbn [answer relaxing]. rewrite relaxing_state by assumption. fold (d G 0 v).
  destruct (d_finite 0 v Hconnected Hn Hv) as [c ->]. now apply approximates_exact.
Qed.

(** With room for n messages, one inbox can hold all the answers. *)
Definition listening := {|
  start _ _ _ := []; react _ _ (box : inbox) := box; answer box v := snd (nth v box (0, 0)) |}.

Lemma listening_solves n : 1 <= n -> solves_apsp (always listening) (/ 2) n n (n + 1) 1 1.
Proof.
  intros Hn. split; [apply always_proper|]. intros G <- _ Hconnected Hunit. apply always_likely.
  exists (fun _ _ => map (fun v => (v, match d G 0 v with Fin c => c | ∞ => 0 end)) (nodes G)).
  split; [intros _ _; split; [now rewrite length_map, nodes_length|] |].
  - intros message (v & <- & Hv)%in_map_iff. apply in_prod; [assumption|]. apply in_seq.
    destruct (d G 0 v) as [c|] eqn:Hd; [|lia]. destruct (d_h_walk Hd) as (p & Hp & Hlen).
    apply (walk_weight_bounds 1 1) in Hp; [lia|]. intros x y a ->%Hunit. lia.
  - intros v Hv. cbn [state_after listening react answer]. rewrite nth_map_nodes by assumption.
    destruct (d_finite 0 v Hconnected Hn Hv) as [c ->]. apply approximates_exact. lra.
Qed.

(** Every graph has a heaviest edge, and some number of stages reaches W. *)
Lemma enough_stages G (h : nat) : undirected G -> exists (heaviest : nat) stages, 1 <= stages /\
  (forall u v (w : nat), weight G u v = w -> w <= heaviest) /\ (h * heaviest <= 2 ^ stages)%R.
Proof.
  intros HG. set (weights := map (arc_weight G) (list_prod (nodes G) (nodes G))).
  exists (list_max weights), (S (h * list_max weights)). split; [lia|]. split.
  - intros u v w Hedge. apply (proj1 (Forall_forall _ _) (proj1 (list_max_le weights _) (le_n _))).
    apply in_map_iff. exists (u, v). unfold arc_weight. simpl.
    rewrite Hedge, in_prod_iff, !in_nodes.
    auto using (edge_nodes HG Hedge).
  - rewrite <- mult_INR. change 2%R with (INR 2). rewrite <- pow_INR. apply le_INR.
    pose proof (Nat.pow_gt_lin_r 2 (S (h * list_max weights))). lia.
Qed.
