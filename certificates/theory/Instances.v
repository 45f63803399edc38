(** No theorem is empty: [t_instance] applies [t] to an example that meets all its premises. *)
From Hybrid Require Import ExampleRuns.
From Hybrid Require Import Statements Examples ExampleGraphs LocalSearch Stretch Delays Levels.
From Hybrid Require Import Clique.

(** * Sections 4.1, 4.2 and 5.2. On the road, with h = 2 and the even nodes marked

    Nodes 1 and 11 are 10 hops apart, so no local search below finds their distance, 15. *)

Lemma road_premise : skeleton_premise road 2 Nat.even.
Proof. apply decide_premise. vm_compute. reflexivity. Qed.

Lemma road_needs_skeleton :
  d road 11 1 = 15 /\ d_h road 8 11 1 = ∞ /\ equation_2 road 2 Nat.even 8 11 1 = 16.
Proof. vm_compute. auto. Qed.

(** Proves a comparison of numerals, or one of the facts above. *)
Ltac small :=
  lazymatch goal with
  | |- undirected _ => apply symmetric_undirected
  | |- connected road => exact road_connected
  | |- connected (line _) => apply line_connected
  | |- skeleton_premise road _ _ => exact road_premise
  | |- premise_towards road _ _ _ => apply road_premise; small
  | |- forall u v c, weight road u v = _ -> _ => exact road_weights
  | |- forall u v c, weight (line _) u v = _ -> _ => apply line_unweighted
  | |- In _ (marked _ _) => apply in_marked; split; [small | reflexivity]
  | |- marked _ _ <> [] => vm_compute; discriminate
  | |- _ <= _ => apply Nat.leb_le; vm_compute; reflexivity
  | |- _ < _ => apply Nat.ltb_lt; vm_compute; reflexivity
  end.

Lemma ln_small (k : nat) : 1 <= k -> k <= 2 ^ 11 -> (0 <= ln k <= 11)%R.
Proof.
  intros Hlow%INR_ge_1 Hhigh%le_INR. split; [apply ln_nat_nonneg|].
  eapply Rle_trans; [apply ln_mono, Hhigh; lra|]. rewrite pow_INR, ln_pow by (simpl; lra).
  enough (ln 2%nat <= 1)%R by (replace (INR 11) with 11%R by (simpl; lra); lra).
  rewrite <- (ln_exp 1). apply ln_mono; [simpl; lra | apply exp_ineq1_le].
Qed.

(** Proves an inequality between numerals and their logarithms. *)
Ltac numbers :=
  repeat match goal with |- context [ln (INR ?k)] =>
    generalize (ln_small k ltac:(small) ltac:(small)); generalize (ln (INR k)); intros ? ?
  end;
  repeat match goal with |- context [INR ?k] =>
    let z := eval vm_compute in (Z.of_nat k) in
    replace (INR k) with (IZR z) by (rewrite INR_IZR_INZ; apply f_equal; vm_compute; reflexivity)
  end; lra.

Ltac premises :=
  try first [small | intros; lazymatch goal with |- context [IZR _] => numbers end].

Theorem distances_are_least_instance : least (fun c => exists p, walk road 11 p 1 c) 15.
Proof. rewrite <- (proj1 road_needs_skeleton). apply (distances_are_least road 0). Qed.

Theorem lemma_B_3_instance : d_h road 2 4 2 =
  ext_min (d_h road 1 4 2) (min_over (nodes road) (fun x => weight road 4 x ⊕ label road 1 2 x)).
Proof. apply (lemma_B_3 road [0; 2] 1). small. Qed.

(** After two rounds, node 0 of a line of 9 has heard of no edge beyond node 4. *)
Definition cut_line :=
  {| size := 9; weight x y := if min x y <? 4 then weight (line 9) x y else ∞ |}.

Theorem fact_4_6_instance : d_h cut_line 2 0 2 = d_h (line 9) 2 0 2.
Proof.
  apply (fact_4_6 (line 9) 2 0 cut_line); premises. split; [reflexivity|]. intros x y.
  cbn [weight cut_line]. destruct (Nat.ltb_spec (min x y) 4); [now left | right].
  split; [reflexivity|]. rewrite knows_iff by small.
  intros (z & Hz & Hnear). apply Hnear, line_far. lia.
Qed.

Theorem equation_1_as_printed_fails_instance :
  equation_1 road 2 Nat.even true 0 10 = 0 /\ d road 0 10 = 14.
Proof. split; [apply equation_1_as_printed_fails; small | now vm_compute]. Qed.

Theorem lemma_4_8_instance :
  equation_2 road 2 Nat.even 8 11 1 = ext_min (d_h road 8 11 1) (detour road 2 Nat.even 11 1).
Proof. apply lemma_4_8; small. Qed.

(** A counterexample is its own instance. *)
Definition lemma_4_8_as_printed_fails_instance := lemma_4_8_as_printed_fails.

Theorem lemma_4_9_instance : detour road 2 Nat.even 11 1 ≼ d road 11 1 ⊕ d road 2 1 ⊕ d road 2 1.
Proof. apply lemma_4_9; small. Qed.

Lemma line_premise : skeleton_premise (line 8) 2 Nat.even.
Proof. apply decide_premise. vm_compute. reflexivity. Qed.

Theorem routing_apsp_exact_instance : ext_min (d_h road 2 11 1) (min_over (marked road Nat.even)
  (fun s => d_h road 2 11 s ⊕ via_skeleton road 2 Nat.even 1 s)) = d road 11 1.
Proof. apply routing_apsp_exact; small. Qed.

Theorem oracle_sssp_exact_instance : via_skeleton road 2 Nat.even 11 0 = d road 11 0.
Proof. apply oracle_sssp_exact; small. Qed.

Theorem diameter_stretch_instance : approximates (1 + 1) 8 7.
Proof.
  replace 8 with (diameter_estimate (line 8) 2 Nat.even 4) at 1 by now vm_compute.
  replace 7 with (largest (nodes (line 8)) (nodes (line 8)) (d (line 8))) at 2 by now vm_compute.
  apply diameter_stretch; premises. exact line_premise.
Qed.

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

Theorem parts_halve_instance : 2 ^ 1 * part_size (part_of fork_tree 4 1) <= 5.
Proof.
  refine (proj1 (proj2 (parts_halve fork_tree fork_is_tree 4 1 _))). vm_compute. auto.
Qed.

(** Node 1 splits the whole fork, and leaves the subtree of the nodes 3 and 4. *)
Theorem lemma_5_1_instance :
  2 * part_size (part_of fork_tree 4 1) <= part_size (part_of fork_tree 4 0).
Proof.
  assert (Hparts : forall j, j <= 1 -> is_part fork_tree (part_of fork_tree 4 j)).
  { intros [|[|j]] Hj; [| |lia];
      refine (proj1 (parts_halve _ fork_is_tree _ _ _)); vm_compute; auto. }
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

(** * Section 5.3. The even nodes are marked; phase 0 samples node 2, and phase 1 everyone. *)

Definition two_phases j r := (j =? 1) || (r =? 2).

Theorem lemma_5_12_instance : let E := stage_edges (chain 7 3) Nat.even 2 2 4 two_phases 2 in
  exists r a b, In (4, r, a) E /\ In (6, r, b) E /\ a ⊕ b ⊑ 2 * 2%nat * 4.
Proof.
  apply lemma_5_12; [now apply chain_undirected | reflexivity | reflexivity | | lia |].
  - apply (at_most_walk (chain_walk 7 3 2 4 (le_n _))); simpl; [lia | lra].
  - apply all_deactivated; simpl; auto with arith.
Qed.

(** The bound is about 260 centres, and all 1000 nodes are marked. *)
Theorem lemma_5_13_instance : let G := chain 1000 3 in let M _ := true in let n := size G in
  whp n 1 (stage_coins G M 5) (fun ω => ∀ j < 5, ∀ v < n,
    Rle (length (centres_of G M 300 5 300 ω j v))
        (4 * Rpower (length (marked G M)) (1 / 5%nat) * (1 * ln n + ln (2 * 5%nat * n)))).
Proof. intros G M. apply lemma_5_13; [small.. | lra]. Qed.

Theorem lemma_5_14_stretch_instance : skeleton_spanner (chain 7 3) Nat.even 2 (2 * 2 * 2%nat)
  (graph_with 7 (spanner_edges (chain 7 3) Nat.even 2 2 2 3 (fun _ => two_phases))).
Proof.
  apply (lemma_5_14_stretch (chain 7 3) _ 2 2 2 3 _ 3); auto; try (simpl; lra).
  - now apply chain_undirected.
  - intros u v w [_ [-> | [= <-]]]%chain_edge; lia.
Qed.

Definition lemma_5_14_instance := lemma_5_14 (line 1000) Nat.even 8 5 3 1 2 1
  ltac:(small) ltac:(small) ltac:(small) ltac:(lra) ltac:(lra) ltac:(small)
  (fun u v w edge => Nat.eq_le_incl _ _ (line_unweighted _ u v w edge)) ltac:(simpl; lra).

(** Algorithm 16 builds any number of levels, whatever the nodes draw. *)
Lemma levels_exist G1 highest T : undirected G1 -> exists G,
  G 1 = G1 /\ undirected (G (S T)) /\ hierarchy G (in_level highest) 8 (2 * 2 * 2%nat) (S T).
Proof.
  intros HG1. assert (Hnested : forall i v, in_level highest (i + 1) v = true ->
    in_level highest i v = true).
  { unfold in_level. intros i v. rewrite !Nat.leb_le. lia. }
  induction T as [|T (G & Hfirst & HG & Hlevels)].
  { exists (fun _ => G1). do 2 (split; [easy|]). intros i Hi. lia. }
  destruct (enough_stages _ 8 HG) as (heaviest & stages & ? & ? & ?).
  assert (exists H, skeleton_spanner (G (S T)) (in_level highest (S (S T))) 8 (2 * 2 * 2%nat) H)
    as [H' Hnext].
  { eexists. apply (lemma_5_14_stretch _ _ 8 2 2 stages (fun _ => two_phases) heaviest); auto. lra.
    }
  exists (fun i => if i <=? S T then G i else H'). split; [assumption|]. split.
  - rewrite leb_correct_conv by lia. apply Hnext.
  - intros i Hi. split; [|auto]. rewrite (leb_correct (i - 1)) by lia.
    destruct (Nat.leb_spec i (S T)); [apply Hlevels; lia|]. now replace i with (S (S T)) by lia.
Qed.

(** Nine levels above a line of 1024 nodes, with the default h = 4α, one target and c = 1/2. *)
Lemma nine_levels :
  ((/ 2 + 1) * ln (size (line 1024)) + ln (length [O]) + ln 9%nat
    <= 2%nat * ln (size (line 1024)))%R.
Proof.
  assert (Hsquare : (ln (9%nat * 9%nat) <= ln 1024%nat)%R) by (apply ln_mono; numbers).
  rewrite ln_mult in Hsquare by numbers. change (size (line 1024)) with 1024.
  change (INR (length [O])) with 1%R. change (INR 2) with (1 + 1)%R. rewrite ln_1. lra.
Qed.

Lemma line_within q u : 1024 <= q -> u < 1024 -> exists w, shortest_within (line 1024) q u 0 w.
Proof.
  intros Hq Hu. destruct (@d_finite _ u 0 (line_connected 1024) Hu) as [w Hw]; [small|].
  exists w. split; [assumption|]. rewrite <- Hw.
  apply ext_le_antisym; [now apply d_h_mono | apply d_le_d_h].
Qed.

Theorem lemma_5_16_instance :
  whp 1024 (/ 2) (repeated 1024 (highest_level 1024 2 9)) (fun highest =>
  exists G, G 1 = line 1024 /\ ∀ u < 1024,
    in_level highest 9 u = true -> in_level highest 9 0 = true ->
    exists w : nat, d (line 1024) u 0 = w /\ d_h (G 9) 2 u 0 ⊑ (2 * 2 * 2%nat) ^ (9 - 1) * w).
Proof.
  eapply likely_implies; [apply repeated_proper, highest_level_proper; lia | |].
  - apply (lemma_5_16 (line 1024) 8 9 2 2 (2 * 2 * 2%nat) (/ 2) [0]); premises. exact nine_levels.
  - intros highest Hall. destruct (levels_exist (line 1024) highest 8) as (G & ? & _ & ?); [small|].
    exists G. split; [assumption|]. intros u Hu Mu Mv.
    destruct (line_within (2 * 2 * 2 ^ (9 - 1)) u) as [w Hw]; [small | assumption |].
    exists w. split; [apply Hw|]. apply (Hall G 9 u 0 w); auto with datatypes arith.
Qed.

(** 120 hops of the union cross the whole line. *)
Theorem lemma_5_17_instance :
  whp 1024 (/ 2) (repeated 1024 (highest_level 1024 2 9)) (fun highest =>
  exists G, G 1 = line 1024 /\ ∀ u < 1024, exists w : nat, d (line 1024) u 0 = w /\
    d_h (union_of G 9) ((2 * 8 - 1) * 8) u 0 ⊑ (2 * 2 * 2%nat) ^ (8 - 1) * w).
Proof.
  eapply likely_implies; [apply repeated_proper, highest_level_proper; lia | |].
  - apply (lemma_5_17 (line 1024) 8 9 2 2 (2 * 2 * 2%nat) (/ 2) [0]); premises. exact nine_levels.
  - intros highest Hall. destruct (levels_exist (line 1024) highest 8) as (G & ? & _ & ?); [small|].
    exists G. split; [assumption|]. intros u Hu.
    destruct (line_within (2 * 2 * 2 ^ 8) u) as [w Hw]; [small | assumption |].
    exists w. split; [apply Hw|]. apply (Hall G 8 u 0 w); auto with datatypes. lia.
Qed.

Theorem tree_sssp_instance : d fork 2 4 = tour_distance fork 2 (3, 4).
Proof.
  apply (tree_sssp fork fork_tree);
    [intros u v w ?%fork_edges; tauto | exact fork_is_tree | repeat constructor
    | intros u v w ?%fork_edges; tauto | vm_compute; tauto].
Qed.

(** * Probability. A line of 1024 nodes is far longer than any search or flood below; c = 1. *)

Local Open Scope R_scope.
Local Notation n := 1024%nat.
Local Notation long := (line 1024).

Lemma fair : proper (coin (1 / 2)).
Proof. apply coin_proper. lra. Qed.

Theorem lemma_A_1_instance : let heads ω := #{ i < 100 | ω i = true } in
  Pr (repeated 100 (coin (1 / 4))) (fun ω => heads ω > (1 + 1) * 25) <= exp (- (1 * 25 / 3)) /\
  Pr (repeated 100 (coin (1 / 4))) (fun ω => heads ω < (1 - 0.5) * 25)
  <= exp (- (0.5 * 0.5 * 25 / 2)).
Proof.
  assert (Hcoin : proper (coin (1 / 4))) by (apply coin_proper; lra).
  pose proof (lemma_A_1 _ _ (fun _ b => b = true) (fun _ => Hcoin) 100 25) as Htails.
  split; [apply (proj1 (Htails 1)) | apply (proj2 (Htails 0.5))];
    rewrite ?sum_const, ?Pr_coin; numbers.
Qed.

(** Each of four coins shows heads but for a chance of 1/16. *)
Theorem lemma_A_2_instance : whp 4 1 (repeated 4 (coin (15 / 16))) (fun ω => ∀ i < 4, ω i = true).
Proof.
  assert (Hcoin : proper (coin (15 / 16))) by (apply coin_proper; lra).
  apply (lemma_A_2 _ _ 4 4 1); [auto with proper | rewrite Rpower_1; simpl; lra |].
  intros i Hi. apply (likely_marginal _ _ i _ (fun b => b = true)); auto.
  unfold likely. rewrite Pr_coin, Rpower_Ropp, Rpower_plus, Rpower_1; simpl; [|lra].
  replace ((1 + 1 + 1 + 1) * (1 + 1 + 1 + 1)) with 16; lra.
Qed.

Theorem fact_4_1_instance : whp n 1 (marking long (fun _ => 1 / 32))
  (fun M => length (marked long M) <= 2 * (n / 32 + 1 * ln n)).
Proof. apply (fact_4_1 long); lra. Qed.

Theorem fact_5_8_instance : whp n 1 (marking long (fun v => if v =? 0 then 1 else 1 / 32))
  (fun M => M O = true /\ length (marked long M) <= 2 * (1 + n / 32 + 1 * ln n)).
Proof. apply (fact_5_8 long); premises. Qed.

Lemma long_needs_skeleton : d_h long 88 0 1023 = ∞.
Proof. apply line_far. small. Qed.

Theorem lemma_4_2_instance : whp n 1 (marking long (fun _ => 1 / 2))
  (fun M => paths_are_hit long 88 M /\ skeleton_premise long 88 M).
Proof. apply (lemma_4_2 long _ 2); premises. Qed.

Theorem lemma_3_1_instance : whp n 1 (repeated 100 (repeated (n * 10) (uniform n))) (fun target =>
  ∀ t < 100, ∀ v < n,
  #{ i < n * 10 | target t i = v } <= 2 * (10%nat + (1 + 1) * ln n + ln 100%nat)).
Proof. apply lemma_3_1; premises. Qed.

Theorem lemma_3_5_instance : whp n 1 (repeated 16 (repeated n (coin (1 / 2)))) (fun ω =>
  ∀ t < 16, ∀ v < n, knows long (fun u => u = O \/ ω t u = true) 66 v).
Proof.
  apply (lemma_3_5 _ long 16 66 2 1 _ (fun _ b => b = true) (fun _ u => u = O)); premises.
  - exact fair.
  - intros t _. split; [exists O; split; [small | reflexivity] | rewrite Pr_coin; lra].
Qed.

Theorem lemma_3_5_as_printed_fails_instance :
  Pr (coin (1 / 2)) (fun seeded => knows long (fun u => u = 1023%nat \/ seeded = true) 88 0)
  = 1 / 2.
Proof. apply lemma_3_5_as_printed_fails; [small.. | exact long_needs_skeleton]. Qed.

Lemma decide_prime p : (2 <=? p) && forallb (fun q => Nat.gcd p q =? 1) (seq 1 (p - 1)) = true ->
  is_prime p.
Proof.
  rewrite andb_true_iff, Nat.leb_le, forallb_forall. intros [Hp Hall]. split; [assumption|].
  intros q Hq. apply Nat.eqb_eq, Hall, in_seq. lia.
Qed.

Lemma prime_503 : is_prime 503.
Proof. apply decide_prime. vm_compute. reflexivity. Qed.

(** 500 algorithms all use channel e in their round e. *)
Theorem lemma_B_1_instance : whp n 1 (shared_delays 17 503 200) (fun delay => ∀ e < 50,
  let uses (_ j : nat) := (j < 50)%nat /\ j = e in
  (∀ t < 200 + 50, load 500 uses delay t <= 57) /\
  forall t, (200 + 50 <= t)%nat -> load 500 uses delay t = 0).
Proof.
  apply (lemma_B_1 n 500 50 50 200 17 503 (fun e _ j => (j < 50)%nat /\ j = e) 8 (500%nat * 1));
    premises.
  - tauto.
  - intros e _. apply sum_le_const. intros i _. apply count_unique. lia.
  - exact prime_503.
  - pose proof ln_8. numbers.
Qed.

Definition lemma_B_1_sharing_instance := lemma_B_1_sharing 64 7 17 ltac:(lia) ltac:(lia).

Lemma sixty_six_coefficients (T : nat) : (1 <= T <= 2 ^ 11)%nat ->
  enough_coefficients 64 66 T 1 264.
Proof.
  intros [Hlow Hhigh]. pose proof (ln_small T Hlow Hhigh) as HT. pose proof ln_lt_2.
  split; [lia|]. generalize dependent (ln T). intros. split; numbers.
Qed.

(** 400 tokens start at node 0, so an edge carries 800 in all. *)
Lemma all_at_node_0 : placed 64 400 400 (fun _ => O).
Proof. split; intros; [lia | apply count_below_le]. Qed.

Lemma root_of_400 : sqrt 400%nat <= 264.
Proof. rewrite <- (sqrt_square 264) by lra. apply sqrt_le_1_alt. numbers. Qed.

Lemma few_flooding_rounds : (1 <= 16 * Nat.sqrt_up 400 + flooding_rounds 64 (usual ∞)
  400 <= 2 ^ 11)%nat.
Proof.
  assert (Hradius : (default_radius 64 (usual ∞) 400 <= 63)%nat) by apply Nat.le_min_l.
  unfold flooding_rounds. change (delay_window _ _) with 1%nat.
  change (Nat.sqrt_up 400) with 20%nat. change (2 ^ 11)%nat with (32 * 64)%nat. lia.
Qed.

Definition lemma_3_6_instance := lemma_3_6 (line 64) (usual ∞) 400 400 66 503 _ 1 264
  (line_connected 64) (usual_suitable ∞ I) eq_refl all_at_node_0 prime_503 ltac:(small)
  ltac:(split; small) root_of_400 (sixty_six_coefficients _ few_flooding_rounds).

(** 25 nodes of the 64 are joined by all their 300 edges. *)
Definition cluster := symmetric 64 (fun u v => if (u <? v) && (v <? 25) then 1 else 0)%nat.

Lemma share_of_an_edge : length (edge_list cluster) / 2%nat <= 264.
Proof. numbers. Qed.

Definition lemma_B_2_instance := lemma_B_2 cluster 1 2 66 503 264 ltac:(small)
  prime_503 ltac:(small)
  ltac:(split; small) share_of_an_edge (sixty_six_coefficients (16 * 2 + 2) ltac:(split; small)).

Definition sparse v := v mod 32 =? 0.

(** The code's defaults: γ = 55, a fan-out of 11, a width of 30, and a prime above n². *)
Lemma default_butterfly : butterfly_fits n 55 11 30 (n ^ 2 + 7).
Proof. repeat split; try lia. change (max n 256) with n. apply Nat.le_add_r. Qed.

Lemma long_spd : spd_at_most long (32 * 32).
Proof. intros u v _ _. apply SsspRounds.long_enough. small. Qed.

(** Each node has a packet for the next one. The bound is two passes, and fails with 4^-15. *)
Theorem butterfly_aggregation_instance :
  let P := map (fun u => (u, Build_offer (S u) (u, O) 0 u)) (seq 0 1023) in
  1 - / 4 ^ 15 <= Pr (repeated n (uniform (n ^ 2 + 7)))
    (fun hash => duration (fst (aggregation n 11 30 hash P)) <= aggregation_cost n 11 30 15 1)%nat.
Proof.
  apply (butterfly_aggregation _ _ _ _ _ _ default_butterfly).
  - intros u o (v & [= <- <-] & ?%in_seq)%in_map_iff. cbn [place]. lia.
  - intros u. rewrite Schedules.selected_map. apply (Schedules.selected_window _ _ _ u).
    cbn [fst]. intros v _ ->%Nat.eqb_eq. lia.
Qed.

Definition lemma_5_4_instance :=
  lemma_5_4 long 0 _ _ _ _ _ 1 ltac:(small) long_spd default_butterfly ltac:(small).

(** 46 phases, which fail with probability 460/4^15. *)
Definition theorem_2_6_instance :=
  theorem_2_6 long 0 ∞ _ _ _ _ 15 45 ltac:(small) ltac:(small) default_butterfly
    (fun v _ => SsspRounds.long_enough long (45 * (45 + 1) / 2) 0 v ltac:(small)).

Definition theorem_2_6_bound_instance :=
  theorem_2_6_bound long 0 _ _ _ _ _ 1 ltac:(small) long_spd default_butterfly ltac:(small).

Lemma two_sources : incl [0; 700]%nat (nodes long).
Proof. intros s [<- | [<- | []]]; apply in_nodes; small. Qed.

Definition theorem_5_5_instance :=
  theorem_5_5 long _ 512 ∞ _ _ _ _ 15 ltac:(small) two_sources ltac:(small) default_butterfly.

Definition theorem_5_5_bound_instance :=
  theorem_5_5_bound long _ 512 _ _ _ _ 1 ltac:(small) two_sources ltac:(simpl; lia)
    ltac:(simpl; lia)
    default_butterfly ltac:(small).

Lemma room_for_edges : 2 * ((1%nat + 1) * ln n + ln (40 * 32 + 4)%nat) <= (n * 32)%nat.
Proof. rewrite (mult_INR n). numbers. Qed.

Definition lemma_5_6_instance :=
  lemma_5_6 long 0 32 (n * 32) _ _ _ _ 1 ltac:(small) long_spd ltac:(simpl; lia) default_butterfly
    ltac:(small) (Nat.eq_le_incl _ _ (Nat.mul_assoc n 32 32)) room_for_edges.

(** The clique algorithm is an oracle with one round, in which all marks speak. With x = 4 and
    h = 32, the marks miss a path with a chance of 0.3%. *)
Definition oracle :=
  {| speakers M := [marked (line 64) M]; estimates M := d_S (line 64) 32 M 0 |}.

Lemma oracle_certifies M : certifies (line 64) 32 0 1 oracle 1 1 M.
Proof.
  split; [intros; apply approximates_refl; lra|]. cbn [speakers oracle]. split.
  - intros round [<- | []]. split; [apply NoDup_filter, seq_NoDup | apply incl_refl].
  - destruct (marked (line 64) M); simpl; lia.
Qed.

Lemma line_setting λ : 128%nat ≼ λ -> sssp_setting (line 64) (usual λ) 0 4 1.
Proof.
  intros Hλ. split; [small|]. split; [small|]. split; [small|].
  split; [now apply usual_suitable|]. split; [lra|]. refine (ext_le_trans _ _ _ _ Hλ).
  apply (Nat.mul_le_mono_l _ 64 2), Nat.le_min_l.
Qed.

Lemma papers_choice λ : 128%nat ≼ λ -> as_in_the_paper 64 (usual λ) 4 32 1 4 1 1.
Proof.
  intros HC%usual_suitable. pose proof (logs_cover 64 _ (64 * 64) _ HC (Rle_refl _)) as [Hlogs _].
  assert (Hroot : Rpower 64%nat (1 / 3) = 4).
  { pose proof power_of_64 as Hsquare. replace (2 / 3) with (1 / 3 + 1 / 3) in Hsquare by lra.
    rewrite Rpower_plus in Hsquare. assert (0 < Rpower 64%nat (1 / 3)) by apply exp_pos. nra. }
  unfold as_in_the_paper. rewrite Hroot. repeat split; numbers.
Qed.

Definition theorem_2_7_instance :=
  let whole := theorem_2_7 (line 64) (usual ∞) 0 4 32 1 oracle 1 1 (line_setting ∞ I) in
  conj (proj1 whole) (proj2 (proj2 whole) 4 (papers_choice ∞ I)).

Definition lemma_5_10_instance := lemma_5_10 (line 64) (usual 128%nat) 0 4 32 1 4 oracle 1 1 128
  (line_setting 128%nat (le_n _)) eq_refl (papers_choice 128%nat (le_n _)).

(** The line is its own spanner, and the search has 336 hops. With h = 4α, the failure is 3/32. *)
Lemma line_is_spanner : is_spanner long (2 * 5 - 1)%nat long.
Proof. split; [reflexivity|]. split; [small|]. intros. apply approximates_refl. numbers. Qed.

Lemma line_parameters : recursion_parameters long (/ 2) 2 4 5 11 81.
Proof.
  assert (Hstages : (stages_for long (2 * 2 * 4) <= 4)%nat).
  { apply Nat.max_lub; [lia|]. apply (Nat.log2_up_le_mono _ (16 * 1)), Nat.mul_le_mono_l.
    apply Nat.max_lub; [lia|].
    apply list_max_map_le. intros [u v] _. destruct (weight _ u v) eqn:Hw; [|lia].
    now rewrite (line_unweighted _ _ _ _ Hw). }
  assert (Hsquare : ln (11%nat * 11%nat) <= ln n) by (apply ln_mono; numbers).
  rewrite ln_mult in Hsquare by numbers. unfold recursion_parameters.
  change (size long) with n. do 5 (split; [small|]).
  split.
  { transitivity (2 * 2 * 4 ^ 4)%nat; [small | apply Nat.mul_le_mono_l, Nat.pow_le_mono_r; lia]. }
  split.
  { revert Hstages. generalize (stages_for long (2 * 2 * 4)). intros stages Hstages.
    change (list_max [10; 5; 11; 4; stages + 77] <= 81)%nat. unfold list_max, fold_right. lia. }
  split; [lra|]. split; [change (INR 2) with (1 + 1); lra|]. split.
  - replace (Rpower n (/ 2 + 1)) with (32 * n).
    + rewrite pow_INR. change (11 - 1)%nat with 10%nat. numbers.
    + rewrite Rpower_plus, Rpower_1, Rpower_sqrt by numbers. f_equal.
      rewrite <- (sqrt_square 32) by lra. f_equal. numbers.
  - replace (2 * 5%nat) with (INR 10) by numbers. rewrite ln_mult by numbers. numbers.
Qed.

Lemma one_edge_each : (1 <= 4 * 4 * 81 ^ 3)%nat.
Proof. apply Nat.neq_0_lt_0, Nat.neq_mul_0. split; [easy | now apply Nat.pow_nonzero]. Qed.

Definition theorem_2_8_instance := theorem_2_8 long long 12 0 1 2 4 5 11 81 (/ 2)
  (line_connected n) ltac:(small) line_is_spanner one_edge_each ltac:(small) line_parameters.

(** * Dissemination and APSP, on 64 nodes in a line with h = 19 and x = 2.05 *)

Theorem barrier_rounds_instance : goes_on 13 3 (fun v => v mod 5) 7 = 8%nat.
Proof. now rewrite (proj1 (barrier_rounds 13 3 _ ltac:(lia) ltac:(lia))) by lia. Qed.

Theorem high_probability_instance : exists C, suitable 64 C /\ token_failure 64 C <= 9 / 64.
Proof.
  pose proof usual_logs. destruct (high_probability 64 6 38 ∞ 1) as (HC & _ & Hfailure);
    [lia | lia | lra | numerals; lra | easy |].
  eexists. split; [exact HC|]. apply (Rle_trans _ _ _ Hfailure).
  rewrite Rpower_Ropp, Rpower_1; numerals; lra.
Qed.

(** Node 0 has all of three tokens, which are doubled four times. *)
Lemma three_tokens : placed 64 3 3 (fun _ => O).
Proof. split; [lia | intros; apply count_below_le]. Qed.

Theorem lemma_3_2_instance : 0.99 <= Pr (placing 64 3) (fun place =>
  placed 64 3 (most_copies 64 (usual ∞) 3 0) (place O) /\
  runs_within (usual ∞) 1 (balancing 64 (usual ∞) 3 (fun _ => O) place)).
Proof.
  eapply Rle_trans; [|apply (lemma_3_2 _ _ _ _ _ (usual_suitable ∞ I) three_tokens)].
  cbn [usual tail_risk overflow]. numerals. lra.
Qed.

Theorem lemma_3_3_instance :
  0.99 <= Pr (placing 64 3) (fun place => ∀ t < 3, well_held 64 (usual ∞) 3 place t).
Proof.
  destruct (lemma_3_3 64 _ 3 (usual_suitable ∞ I)) as (Hlikely & _ & Hrounds); [lia|].
  eapply Rle_trans; [eapply Rle_trans; [|exact Hlikely]|].
  - pose proof (few_holders_small (usual ∞)). pose proof (usual_logs_small ∞ 3 ltac:(lia)).
    revert Hrounds. generalize (INR (multiplying_cost 64 (usual ∞) 3 (doublings 64 3))).
    change (INR (doublings 64 3)) with (1 + 1 + 1 + 1). cbn [usual tail_risk overflow]. intros. lra.
  - apply (Pr_mono (placing_proper _ _ (usual_suitable ∞ I) _)). tauto.
Qed.

Theorem lemma_3_4_instance : 1 - (1 - 1 / 4) ^ 1 <= Pr (repeated 64 (sampling 64 (usual ∞) 3 4))
  (fun ω => exists u, In u [60%nat] /\ seeded 64 (usual ∞) 3 (fun _ i => i) ω 0 u).
Proof.
  destruct (lemma_3_4 64 _ 3 4 (fun _ i => i) 48 (usual_suitable ∞ I)) as [Hreaches _];
    [lia | lra | |].
  { change (3 * 2 ^ _)%nat with 48%nat. split; [lia | intros; apply count_below_le]. }
  apply (Hreaches O ltac:(lia)) with (Q := [60%nat]); [|now repeat constructor | simpl; lia].
  split; [exists O; split; [lia | reflexivity]|]. cbn [usual zeta_ln]. numerals. lra.
Qed.

Theorem theorem_2_1_instance : exists T, 0.99 <= Pr (token_coins 64 (usual ∞) 3) (fun ω =>
  delivers (line 64) (usual ∞) 3 ω /\
  runs_within (usual ∞) T (token_run 64 (usual ∞) 3 (fun _ => O) ω)).
Proof.
  destruct (theorem_2_1 (line 64) _ 3 3 _ (line_connected _)
    (usual_suitable ∞ I) eq_refl three_tokens)
    as (Hlikely & Hcost%le_INR & Hclosed).
  eexists. eapply Rle_trans; [|exact Hlikely]. change (size (line 64)) with 64%nat in *.
  apply usual_token_failure, (Rle_trans _ _ _ Hcost), Hclosed.
Qed.

Local Notation hybrid := (usual_setting ∞ I).
Local Notation narrow := (usual_setting 128%nat (le_n 128)).

Definition lemma_4_3_instance :=
  step_is_likely _ _ _ _ _ (lemma_4_3 _ _ _ _ _ hybrid) few_enough_marks skeleton_bound.
Definition fact_4_4_instance :=
  step_is_likely _ _ _ _ _ (fact_4_4 _ _ _ _ _ hybrid) few_enough_marks distances_bound.
Definition fact_4_7_instance := let (Htransmits, Hclosed) := fact_4_7 _ _ _ _ _ hybrid in
  step_is_likely _ _ True _ _ (conj Htransmits (fun _ => Hclosed)) I closest_bound.

Theorem one_percent_instance : apsp_failure 64 (usual ∞) 2.05 19 2 1000 <= 0.01.
Proof. apply (one_percent _ _ 16); try reflexivity; [apply usual_tuned | numerals..]; lra. Qed.

(** In each of these the closed form applies, and so the failure is below 1%. *)
Definition theorem_2_2_instance := below_one_percent _ _ _ _ (theorem_2_2 _ _ _ _ _ hybrid)
  (tuned_exact ∞) (closed_exact ∞).
Definition lemma_4_5_instance :=
  below_one_percent _ _ _ _ (proj2 (lemma_4_5 _ _ _ _ _ _ narrow (le_n _)))
  (tuned_exact 128%nat) (closed_exact 128%nat).
Definition theorem_2_3_instance := below_one_percent _ _ _ _ (theorem_2_3 _ _ _ _ _ hybrid)
  (tuned_approximate ∞) (closed_approximate ∞).
Definition lemma_4_11_instance :=
  below_one_percent _ _ _ _ (proj1 (proj2 (lemma_4_11 _ _ _ _ _ _ narrow (le_n _))))
  (tuned_approximate 128%nat) (closed_approximate 128%nat).

Theorem theorem_4_10_instance : exists m T, apsp_failure 64 (usual ∞) 2.05 19 2 T <= 0.01 /\
  apsp_succeeds (line 64) (usual ∞) 2.05 19 m closest_rule (1 + 1) T.
Proof.
  destruct (theorem_4_10 _ _ _ _ _ hybrid 1%nat 1%nat 1) as [Hsucceeds Hclosed];
    [lra | lia | intros u v c ?%line_unweighted; lia |].
  do 2 eexists. split; [|exact Hsucceeds]. apply usual_failure.
  change (size (line 64)) with 64%nat in *.
  eapply Rle_trans; [apply Hclosed; [simpl; lra | apply tuned_by_root; numerals; lra]|].
  replace (64%nat * _ / 1) with (INR 64) by (numerals; lra). rewrite root_of_64. lra.
Qed.

Theorem theorem_2_4_instance : exists m T, apsp_failure 64 (usual ∞) 2.05 19 2 T <= 0.01 /\
  apsp_succeeds (line 64) (usual ∞) 2.05 19 m closest_rule (1 + 1) T.
Proof.
  destruct (theorem_2_4 _ _ _ _ _ hybrid 1) as [Hsucceeds Hclosed]; [lra | apply line_unweighted |].
  do 2 eexists. split; [|exact Hsucceeds]. apply usual_failure.
  change (size (line 64)) with 64%nat in *.
  eapply Rle_trans; [apply Hclosed; [lra | apply tuned_by_root; numerals; lra]|].
  replace (64%nat / 1) with (INR 64) by lra. rewrite root_of_64. lra.
Qed.
