From Hybrid Require Import StatementsB ExampleGraphs.
Local Open Scope nat_scope.

(** * Section 4.3. The far end of a path of three edges knows a fair bit, and mails it to b. *)

Lemma bit_reaches_b x : x < 2 -> let input v := if v =? 3 then x else 0 in
  size (chain 4 ∞) = 4 /\ ends_in_path 3 (chain 4 ∞) input /\
  can_answer listening 1 2 1 (chain 4 ∞) input (fun out => out 0 = x).
Proof.
  intros Hx input. split; [reflexivity|]. split.
  - intros [|[|[|v]]] Hv; try lia; (split; [reflexivity|]); intros [|[|[|[|u]]]] Hu;
      simpl in Hu; easy || lia.
  - exists (fun _ _ => [(3, x)]). repeat split; [reflexivity|]. intros message [<- | []].
    apply in_prod; apply in_seq; simpl; lia.
Qed.

Theorem lemma_4_12_count_instance : (/ 2 * 2%nat <= (inboxes 4 1 2 ^ 1)%nat)%R.
Proof.
  apply (lemma_4_12_count (always listening) _ 4 1 2 3 1 2 (fun _ => chain 4 ∞)
           (fun x v => if v =? 3 then x else 0)); [apply always_proper | lia|].
  intros x (? & ? & ?)%bit_reaches_b. auto using always_likely.
Qed.

Theorem lemma_4_12_instance : (entropy 2 (fun _ => / 2) <= 1%nat * ln (inboxes 4 1 2))%R.
Proof.
  destruct (lemma_4_12 listening 4 1 2 3 1 2 (fun _ => / 2)%R (fun _ => chain 4 ∞)
              (fun x v => if v =? 3 then x else 0));
    [intros; lra | simpl; lra | exact bit_reaches_b | lia | assumption].
Qed.

Theorem theorem_4_13_count_instance :
  (/ 2 * fact (9 - 3 - 1) <= (inboxes 9 9 (9 + 1) ^ (1 * (1 + 1) / 2))%nat)%R.
Proof. apply (theorem_4_13_count (always listening)); [apply listening_solves|]; lia. Qed.

Theorem theorem_4_13_instance : 64 <= 11 * 1 * (1 + 2) * Nat.log2_up 64 * (64 * 64).
Proof. apply (theorem_4_13 (always relaxing)); [lia.. | apply relaxing_solves; lia || lra]. Qed.

Theorem theorem_2_5_instance : 16 <= 2 * 1 * (1 + 3) * (4 * (16 + 2)) ^ 2.
Proof.
  apply (theorem_2_5 (always relaxing) 16 1 1 16 8); [lia | | apply relaxing_solves; lia || lra].
  change (Nat.log2_up 16) with 4. replace (16%nat * 1%nat)%R with (4 * 4)%R by (simpl; lra).
  rewrite sqrt_square; simpl; lra.
Qed.

(** * Section 5.1. On a path with chords of weight 3, the fewest hops are not the shortest way. *)

Theorem lemma_5_4_halving_instance : 2 ^ 1 * part_size (part_of fork_tree 4 1) <= 5.
Proof.
  refine (proj1 (proj2 (lemma_5_4_halving fork_tree fork_is_tree 4 1 _))). vm_compute. auto.
Qed.

(** Node 1 splits the whole fork, and leaves the subtree of the nodes 3 and 4. *)
Theorem lemma_5_1_instance :
  2 * part_size (part_of fork_tree 4 1) <= part_size (part_of fork_tree 4 0).
Proof.
  assert (Hparts : forall j, j <= 1 -> is_part fork_tree (part_of fork_tree 4 j)).
  { intros [|[|j]] Hj; [| |lia];
      refine (proj1 (lemma_5_4_halving _ fork_is_tree _ _ _)); vm_compute; auto. }
  refine (proj2 (lemma_5_1 _ fork_is_tree _ (Hparts 0 (le_S _ _ (le_n _)))) _ (Hparts 1 (le_n _))
            (next_part_incl _ _) _).
  vm_compute. lia.
Qed.

Theorem lemma_5_2_instance : exact_label (chain 7 3) 0 3 (sssp_labels (chain 7 3) 0 2 3).
Proof. apply lemma_5_2; [simpl; lia | reflexivity]. Qed.

Theorem lemma_5_3_instance : quiet_phase (chain 7 3) 0 4 /\ ~ quiet_phase (chain 7 3) 0 2.
Proof.
  split; rewrite lemma_5_3 by (simpl; lia).
  - intros v Hv. apply lemma_5_2; [simpl; lia|]. simpl in Hv.
    do 7 (destruct v as [|v]; [now vm_compute|]). lia.
  - intros Hexact. destruct (Hexact 6) as [Hvalue _]; [simpl; lia | now vm_compute in Hvalue].
Qed.

Lemma chain_spd : spd_at_most (chain 7 3) 6.
Proof.
  intros u v Hu Hv. simpl in Hu, Hv.
  do 7 (destruct u as [|u]; [do 7 (destruct v as [|v]; [now vm_compute|]); lia|]). lia.
Qed.

Theorem theorem_2_6_exact_instance : exists last, last <= 5 /\
  value (sssp_labels (chain 7 3) 0 last 6) = d (chain 7 3) 0 6.
Proof.
  destruct (theorem_2_6_exact (chain 7 3) 0 ltac:(simpl; lia) 6 chain_spd)
    as (last & [_ Hlast] & _ & _ & Hexact).
  exists last. split; [exact Hlast | exact (Hexact 6 (le_n _))].
Qed.

(** The bound is attained. *)
Theorem lemma_5_4_load_instance :
  length (offers_at 0 (map fst (held 7 (path_trees (chain 7 3) 1) (fun v => Some (v, v)) 1))) = 2.
Proof. apply Nat.le_antisymm; [apply (lemma_5_4_load 7 _ _ 1) | vm_compute; lia]. Qed.

Theorem theorem_5_5_instance :
  value (labels_after (chain 7 3) 0 (fun _ => 4) 2 6) = d (chain 7 3) 0 6.
Proof.
  destruct (theorem_5_5 (chain 7 3) 0 ltac:(simpl; lia) 6 2 2) as [_ Houtputs]; [lia..|].
  apply (proj2 (Houtputs 6)), chain_spd; simpl; lia.
Qed.

Theorem lemma_5_6_learning_instance :
  let (radius, rounds) := learning 11 5 in 10 <= radius /\ rounds <= 152.
Proof. apply (lemma_5_6_learning 7 11 17 3 5); lia. Qed.

Theorem lemma_5_6_recursion_instance : let T := path_trees (chain 7 3) 2 in
  let R := held 7 T (sssp_labels (chain 7 3) 0 1) 0 in
  length (offers_at 3 (flat_map (recurse T 0) (offers_at 2 (results 7 T R)))) = 1.
Proof. apply Nat.le_antisymm; [apply (lemma_5_6_recursion (chain 7 3)) | vm_compute; lia]. Qed.

(** * Section 5.3. The even nodes are marked; phase 0 samples node 2, and phase 1 everyone. *)

Definition two_phases j r := (j =? 1) || (r =? 2).

Theorem lemma_5_12_instance : let E := stage_edges (chain 7 3) Nat.even 2 2 4 two_phases 2 in
  exists r a b, In (4, r, a) E /\ In (6, r, b) E /\ a ⊕ b ⊑ 2 * 2%nat * 4.
Proof.
  apply lemma_5_12; [now apply chain_undirected | reflexivity | reflexivity | | lia |].
  - apply (at_most_walk (chain_walk 7 3 2 4 (le_n _))); simpl; [lia | lra].
  - apply all_deactivated; simpl; auto with arith.
Qed.

(** The bound is about 440 centres, and all 1000 nodes are marked. *)
Theorem lemma_5_13_instance : let G := chain 1000 3 in let M _ := true in
  whp (size G) 1 (stage_coins G M 5) (fun ω => ∀ j < 5, ∀ v < size G,
    Rle (length (centres_of G M 300 5 300 ω j v))
        (4 * Rpower (length (marked G M)) (1 / 5%nat) * ((1 + 3) * ln (size G)))).
Proof.
  intros G M. apply lemma_5_13; [|split|lra]; apply Nat.leb_le; now vm_compute.
Qed.

Theorem lemma_5_14_stretch_instance : skeleton_spanner (chain 7 3) Nat.even 2 (2 * 2 * 2%nat)
  (graph_with 7 (spanner_edges (chain 7 3) Nat.even 2 2 2 3 (fun _ => two_phases))).
Proof.
  apply (lemma_5_14_stretch (chain 7 3) _ 2 2 2 3 _ 3); auto; try (simpl; lra).
  - now apply chain_undirected.
  - intros u v w [_ [-> | [= <-]]]%chain_edge; lia.
Qed.

Theorem lemma_5_14_size_instance :
  Rle (length (spanner_edges (chain 7 3) Nat.even 2 2 2 3 (fun _ => two_phases)))
      (3%nat * (2%nat * 4%nat * 4%nat)).
Proof.
  apply (lemma_5_14_size (chain 7 3) Nat.even). intros i j v _ _ _.
  apply le_INR, (NoDup_incl_length (l' := marked (chain 7 3) Nat.even)).
  - apply NoDup_filter, seq_NoDup.
  - intros r Hr%in_reaching. apply filter_In. now rewrite in_nodes.
Qed.

Theorem lemma_5_16_sampling_instance :
  whp 100 1 (repeated 100 (coin (Rmin 1 (ln 100%nat / 10%nat))))
    (fun M => meets M (2 * 10) (seq 0 100)).
Proof.
  apply lemma_5_16_sampling; [apply seq_NoDup | apply incl_refl | lia | lia | lra | simpl; lra].
Qed.

(** Algorithm 16 builds two levels above a path of 16 edges. *)
Lemma three_levels : exists G, G 1 = chain 17 ∞ /\ hierarchy G multiples 8 (2 * 2 * 2%nat) 3.
Proof.
  assert (Hnext : forall G M, undirected G -> exists H, skeleton_spanner G M 8 (2 * 2 * 2%nat) H).
  { intros G M HG. destruct (enough_stages G 8 HG) as (heaviest & stages & ? & ? & ?). eexists.
    apply (lemma_5_14_stretch G M 8 2 2 stages (fun _ => two_phases) heaviest); auto. lra. }
  destruct (Hnext (chain 17 ∞) (multiples 2)) as [G2 H2]; [now apply chain_undirected|].
  destruct (Hnext G2 (multiples 3) (proj1 (proj2 H2))) as [G3 H3].
  exists (fun i => match i with 2 => G2 | 3 => G3 | _ => chain 17 ∞ end). split; [reflexivity|].
  intros i Hi. split; [|auto using multiples_nested].
  now assert (i = 2 \/ i = 3) as [-> | ->] by lia.
Qed.

Theorem lemma_5_16_instance : exists G, G 1 = chain 17 ∞ /\
  d_h (G 3) 2 0 16 ⊑ (2 * 2 * 2%nat) ^ 2 * 16%nat.
Proof.
  destruct three_levels as (G & Hfirst & Hlevels). exists G. split; [assumption|].
  apply (lemma_5_16 G multiples 8 _ 3 2 2 Hlevels) with (i := 3) (p := seq 1 16);
    auto using multiples_meet; [simpl; lra|].
  rewrite Hfirst. apply (chain_walk 17 ∞ 16 0), le_n.
Qed.

Theorem lemma_5_17_instance : exists G, G 1 = chain 17 ∞ /\
  d_h (union_of G 3) 24 0 16 ⊑ (2 * 2 * 2%nat) ^ 1 * 16%nat.
Proof.
  destruct three_levels as (G & Hfirst & Hlevels). exists G. split; [assumption|].
  apply (lemma_5_17 G multiples 8 _ 3 2 2 Hlevels) with (ξ := 2) (p := seq 1 16);
    auto using multiples_meet; [simpl; lra|].
  rewrite Hfirst. apply (chain_walk 17 ∞ 16 0), le_n.
Qed.

Theorem tree_sssp_instance : d fork 2 4 = tour_distance fork 2 (3, 4).
Proof.
  apply (tree_sssp fork fork_tree);
    [intros u v w ?%fork_edges; tauto | exact fork_is_tree | repeat constructor
    | intros u v w ?%fork_edges; tauto | vm_compute; tauto].
Qed.
