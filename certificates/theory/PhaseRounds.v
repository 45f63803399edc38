(** A phase of Algorithm 13 on the butterfly: its labels, its loads and its rounds. *)
From Coq Require Import FunctionalExtensionality.
From Hybrid Require Export Congestion PhaseLoads LocalSearch.

Lemma sum_up_to_succ k g : sum_up_to (S k) g = sum_up_to k g + g (S k).
Proof. unfold sum_up_to. rewrite seq_S, map_app, list_sum_app. simpl. lia. Qed.

Lemma sum_up_to_mono k k' g g' : k <= k' -> (∀ j < k, g (S j) <= g' (S j)) ->
  sum_up_to k g <= sum_up_to k' g'.
Proof.
  intros Hk Hle. induction Hk; [|rewrite sum_up_to_succ; lia].
  induction k as [|k IH]; [reflexivity|]. rewrite !sum_up_to_succ. apply Nat.add_le_mono; auto.
Qed.

Lemma sum_up_to_bound k g b : (∀ j < k, g (S j) <= b) -> sum_up_to k g <= k * b.
Proof.
  intros Hle. induction k as [|k IH]; [reflexivity|]. rewrite sum_up_to_succ, Nat.mul_succ_l.
  apply Nat.add_le_mono; auto.
Qed.

Lemma joined_size {A} (l l' : list A) : length (l ++ l') = length l + length l'.
Proof. induction l; simpl; auto. Qed.

Lemma mapped_size {A B} (g : A -> B) l : length (map g l) = length l.
Proof. induction l; simpl; auto. Qed.

Lemma pairs_size {A B} (l : list A) (l' : list B) : length (list_prod l l') = length l * length l'.
Proof. induction l; simpl; rewrite ?joined_size, ?mapped_size; auto. Qed.

Lemma flat_map_nil {A B} (g : A -> list B) l : (forall a, In a l -> g a = []) -> flat_map g l = [].
Proof. induction l as [|a l IH]; simpl; intros Hnil; [|rewrite Hnil, IH]; auto. Qed.

Lemma steps_for_mono a b : a <= b -> steps_for a <= steps_for b.
Proof. intros Hab%Nat.log2_le_mono. unfold steps_for. lia. Qed.

Lemma largest_ball_le G i : largest_ball G i <= size G.
Proof.
  apply list_max_map_le. intros u _. rewrite <- nodes_length. apply LocalSearch.filter_length_le.
Qed.

Lemma few_steps G i : steps_for (largest_ball G i) <= log_n (size G).
Proof.
  rewrite (steps_for_mono _ _ (largest_ball_le G i)). pose proof (Nat.le_log2_log2_up (size G)).
  unfold steps_for, log_n. lia.
Qed.

(** * What a node must know *)

Lemma in_within_hops G i u v :
  In v (within_hops G i u) <-> exists p c, walk G u p v c /\ length p <= i.
Proof.
  split.
  - intros [_ Hnear]%filter_In. destruct (d_h G i u v) eqn:Hd; [|easy].
    destruct (d_h_walk Hd) as (p & ? & ?). eauto.
  - intros (p & c & Hp & Hlen). pose proof (d_h_le_walk Hp Hlen). apply filter_In.
    split; [apply in_nodes, (walk_end Hp) | now destruct (d_h G i u v)].
Qed.

Lemma tree_in_ball G i u : u < size G -> incl (tree_nodes (path_tree G i u)) (within_hops G i u).
Proof.
  intros Hu. destruct (@grown (induced G (within_hops G i u)) u (size G) Hu)
    as (_ & Hsub & _ & Hroot & _).
  fold (path_tree G i u) in *. induction (path_tree G i u) as [r|T IH p v c]; cbn [tree_nodes].
  - simpl in Hroot. subst r. intros v [<- | []]. apply in_within_hops. exists [], 0.
    split; [now constructor | apply Nat.le_0_l].
  - destruct Hsub as (Hsub & _ & (_ & Hv & _)%induced_edge). apply incl_cons; auto.
Qed.

Lemma known_trees G r i : undirected G -> 2 * i <= r -> trees_are_known G r i.
Proof.
  intros HG Hr v u H Hview Hu (p' & c & Hp' & Hlen)%(tree_in_ball G i u Hu)%in_within_hops.
  destruct (walk_reverse HG Hp') as (p & Hp & Hsame & _). rewrite <- Hsame in Hlen.
  assert (Hball : within_hops H i u = within_hops G i u).
  { unfold within_hops, nodes. rewrite (proj1 Hview). apply filter_ext. intros x.
    replace (d_h H i u x) with (d_h G i u x); [reflexivity|].
    apply ext_le_antisym; apply ext_le_by_cases; intros b Hb;
      destruct (d_h_walk Hb) as (q & Hq & Hshort); refine (d_h_le_walk _ Hshort).
    - exact (view_has_true_walks _ _ _ _ _ _ _ _ Hview Hq).
    - apply (view_has_short_walks G r v H Hview _ _ _ _ Hq _ _ Hp). lia. }
  unfold path_tree, induced. rewrite Hball, (proj1 Hview). do 3 f_equal.
  extensionality x. extensionality y.
  destruct (is_in_spec x (within_hops G i u)) as [(q & b & Hq & Hshort)%in_within_hops|]; [|easy].
  destruct (proj2 Hview x y) as [-> | [_ []]]; [reflexivity|].
  apply (knows_along r (walk_join Hp Hq)); [now left | rewrite joined_size; lia].
Qed.

Lemma agreement_keeps {G γ f w p} : butterfly_fits (size G) γ f w p -> keeps_to γ (agreement G f).
Proof. intros (? & ? & ? & ? & _). apply (keeps_to_mono f); [|apply barrier_keeps]; lia. Qed.

Lemma agreement_duration {G γ f w p} :
  butterfly_fits (size G) γ f w p -> duration (agreement G f) = barrier_cost (size G) f.
Proof. intros (? & ? & _). apply barrier_at_once; lia. Qed.

Lemma hash_proper {n γ f w p} : butterfly_fits n γ f w p -> proper (repeated n (uniform p)).
Proof.
  intros (_ & _ & _ & _ & Hp). apply repeated_proper, uniform_proper. rewrite <- Hp.
  apply Nat.neq_0_lt_0, Nat.pow_nonzero. lia.
Qed.

Lemma aggregation_works n γ f w p (P : list packet) : butterfly_fits n γ f w p ->
  (forall u o, In (u, o) P -> u < n /\ place o < n) ->
  (forall hash, snd (aggregation n f w hash P) = keep_least n (map snd P) /\
                keeps_to γ (fst (aggregation n f w hash P))) /\
  forall e ℓ, (forall u, length (filter (fun q => fst q =? u) P) <= ℓ) ->
    (1 - / 4 ^ e <= Pr (repeated n (uniform p))
       (fun hash => duration (fst (aggregation n f w hash P)) <= aggregation_cost n f w e ℓ)%nat)%R.
Proof.
  intros (Hn & Hf & Hw & Hγ & Hp) HP. split; [split|].
  - apply result_is_least with (band := fun _ => 0); auto; lia.
  - apply passes_keep; lia.
  - intros e ℓ Hℓ. apply aggregation_is_quick; auto; lia.
Qed.

Section Phase.
  Context {G : graph} {γ f w p : nat} (Hfits : butterfly_fits (size G) γ f w p).
  Variables (i : nat) (old : nat -> sssp_label).
  Let n := size G.
  Let T := path_trees G i.
  Let R := held n T old.
  Let largest := list_max (map (fun o => length (tree_nodes (T (origin o)))) (own_offers n old)).
  Let packets j : list packet :=
    map (fun '(o, P) => (place o, carry T o (splitting_node (T (origin o)) P))) (to_split (R j)).
  Let routed hash j := fst (aggregation n f w hash (packets j)).
  Let heard j := results n T (R j) ++ taken n T j (R j).

  Lemma held_spec j o P : In (o, P) (R j) ->
    place o < n /\ splitting_node (T (origin o)) P < n /\ 2 ^ j * part_size P <= largest.
  Proof.
    intros (u & v & [Hu Hlive] & -> & Hv & -> & _)%(all_in_order G i old j). cbn [place origin].
    destruct (path_trees_good G i u Hu) as [HT Hsub _ _].
    destruct (part_of_spec HT Hv) as (HP & _ & Hsize).
    assert (Hnodes : forall x, In x (members (part_of (T u) v j)) -> x < n).
    { intros x Hx. apply (subtree_nodes Hsub), (ancestor_nodes HT (top_ancestor HP Hx)). }
    split; [|split]; [auto | apply Hnodes, (splitting_in_part HT HP) |]. rewrite Hsize.
    destruct (old u) as [l|] eqn:Hold; [|easy].
    apply (le_list_max_map (fun o => length (tree_nodes (T (origin o)))) _ (Build_offer u l 0 u)).
    apply in_flat_map. exists u. rewrite in_seq, Hold. simpl. auto with arith.
  Qed.

  Lemma largest_in_ball : largest <= largest_ball G i.
  Proof.
    apply list_max_map_le. intros o (u & [Hu _] & ->)%(in_own_offers G i). cbn [origin].
    etransitivity; [|apply (le_list_max_map _ _ u), in_nodes, Hu].
    apply NoDup_incl_length; [apply tree_nodes_NoDup, (path_trees_good G i u Hu)|].
    unfold T, path_trees. rewrite nth_map_nodes by assumption. now apply tree_in_ball.
  Qed.

  Lemma packets_in_range j u o : In (u, o) (packets j) -> u < n /\ place o < n.
  Proof. now intros ([m P] & [= <- <-] & [?%held_spec _]%filter_In)%in_map_iff. Qed.

  Lemma few_packets j u : length (filter (fun q => fst q =? u) (packets j)) <= S j.
  Proof.
    rewrite <- Nat.add_1_r, <- (recursion_load n T old j u). unfold packets, to_split. fold R.
    induction (R j) as [|[o P] rest IH]; [reflexivity|]. cbn [filter].
    destruct (1 <? part_size P); simpl; destruct (place o =? u); simpl; lia.
  Qed.

  Let step_works j := aggregation_works n γ f w p (packets j) Hfits (packets_in_range j).

  Lemma recursion_spec hash count : forall j, let run := recursion G f w hash T count j (R j) in
    snd run = flat_map heard (seq j count) /\ keeps_to γ (fst run) /\
    duration (fst run) =
      list_sum (map (fun k => duration (routed hash (k - 1)) + 1) (seq (S j) count)).
  Proof.
    induction count as [|count IH]; intros j; [cbn; auto using local_rounds_keep|].
    cbn [recursion seq map]. replace (S j - 1) with j by lia. unfold routed at 1.
    destruct (proj1 (step_works j) hash) as [Hgot Hkeeps].
    change (aggregation (size G) f w hash _) with (aggregation n f w hash (packets j)).
    destruct (aggregation n f w hash (packets j)) as [rounds got]. cbn [fst snd] in *.
    replace got with (results n T (R j))
      by (rewrite Hgot; unfold results, packets; rewrite map_map; f_equal; apply map_ext;
        now intros []).
    change (kept T (R j) ++ _) with (R (S j)). destruct (IH (S j)) as (-> & Hlater & Hrounds).
    split; [reflexivity|]. split; [auto using followed_by_keeps, local_rounds_keep|].
    cbn [duration followed_by local_rounds]. rewrite Hrounds. simpl list_sum. lia.
  Qed.

  (** After ⌊log largest⌋ steps all parts are single nodes. *)
  Lemma later_steps_are_idle j : steps_for largest <= j -> heard j = [].
  Proof.
    intros Hj. assert (Hnone : to_split (R j) = []).
    { apply length_zero_iff_nil, selected_none. intros [o P] (_ & _ & Hsize)%held_spec ?%Nat.ltb_lt.
      assert (Hbig : 2 ^ S j <= largest) by (rewrite Nat.pow_succ_r'; nia).
      pose proof (power_positive (S j)).
      apply Nat.log2_le_pow2 in Hbig; unfold steps_for in Hj; lia. }
    assert (Hnil : keep_least n [] = []) by now apply flat_map_nil.
    unfold heard, taken, results. rewrite Hnone. cbn [map]. now rewrite Hnil.
  Qed.

  Lemma run_phase_labels hash : snd (run_phase G f w hash i old) = phase G i old.
  Proof.
    unfold run_phase, phase, candidates. cbv zeta. cbn [snd]. fold n T R largest heard.
    rewrite (proj1 (recursion_spec hash _ 0)).
    pose proof (steps_for_mono _ _ largest_in_ball). pose proof (few_steps G i).
    replace (Nat.log2_up n + 1) with (steps_for largest + (Nat.log2_up n + 1 - steps_for largest))
      by (unfold log_n, n in *; lia).
    rewrite seq_app, flat_map_app, (flat_map_nil _ (seq (0 + _) _)), app_nil_r; [reflexivity|].
    intros j ?%in_seq. apply later_steps_are_idle. lia.
  Qed.

  Lemma run_phase_keeps hash : keeps_to γ (fst (run_phase G f w hash i old)).
  Proof.
    apply followed_by_keeps; [exact (agreement_keeps Hfits) | apply (recursion_spec hash _ 0)].
  Qed.

  Lemma run_phase_is_quick e : likely (repeated n (uniform p)) (log_n n / 4 ^ e)
    (fun hash => duration (fst (run_phase G f w hash i old)) <= phase_cost G f w e i).
  Proof.
    pose proof (hash_proper Hfits) as HD. eapply (likely_implies HD).
    - apply (likely_all HD). intros j _. exact (proj2 (step_works j) e _ (few_packets j)).
    - intros hash Hquick. apply Nat.add_le_mono; [now rewrite (agreement_duration Hfits)|].
      fold n T R largest. rewrite (proj2 (proj2 (recursion_spec hash _ 0))).
      pose proof (steps_for_mono _ _ largest_in_ball). pose proof (few_steps G i).
      apply sum_up_to_mono; [assumption|]. intros j Hj. replace (S j - 1) with j by lia.
      apply Nat.add_le_mono_r, Hquick. unfold n. lia.
  Qed.
End Phase.
