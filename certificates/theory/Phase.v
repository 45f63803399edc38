(** One phase of the repaired Algorithm 13: which offers travel, and which one gets through. *)
From Hybrid Require Export Splitting Dijkstra.

(** * Competition *)

Lemma least_at_spec offers v :
  match least_at offers v with
  | Some o => In o offers /\ place o = v /\
      forall m, In m offers -> place m = v -> lex_le (rank o) (rank m)
  | None => forall m, In m offers -> place m <> v
  end.
Proof.
  unfold least_at. set (here := offers_at v offers).
  assert (Hhere : forall m, In m here <-> In m offers /\ place m = v).
  { intros m. unfold here, offers_at. now rewrite filter_In, Nat.eqb_eq. }
  pose proof (least_by_spec rank here) as Hspec. destruct (least_by rank here) as [o|].
  - destruct Hspec as [[? ?]%Hhere Hleast]. repeat split; auto. intros. now apply Hleast, Hhere.
  - intros m ? ?. rewrite Hspec in Hhere. now apply (Hhere m).
Qed.

Lemma in_keep_least n offers o :
  In o (keep_least n offers) <-> place o < n /\ least_at offers (place o) = Some o.
Proof.
  unfold keep_least. rewrite in_flat_map. split.
  - intros (v & Hv%in_seq & Hin). pose proof (least_at_spec offers v) as Hspec.
    destruct (least_at offers v) eqn:Hleast; [|easy]. destruct Hin as [-> | []].
    destruct Hspec as (_ & -> & _). split; [lia | assumption].
  - intros [Hn Hleast]. exists (place o). rewrite in_seq, Hleast. simpl. auto with arith.
Qed.

Lemma keep_least_incl {n offers o} : In o (keep_least n offers) -> In o offers.
Proof.
  intros [_ Hleast]%in_keep_least. pose proof (least_at_spec offers (place o)) as Hspec.
  now rewrite Hleast in Hspec.
Qed.

Lemma keep_least_wins n offers o : In o offers -> place o < n ->
  (forall m, In m offers -> place m = place o -> lex_le (rank m) (rank o) -> m = o) ->
  In o (keep_least n offers).
Proof.
  intros Hin Hn Hunbeaten. apply in_keep_least. split; [assumption|].
  pose proof (least_at_spec offers (place o)) as Hspec. destruct (least_at _ _) as [m|].
  - destruct Hspec as (? & ? & ?). f_equal. auto.
  - now destruct (Hspec o).
Qed.

Section Phase.
  Variables (G : graph) (i : nat) (old : nat -> sssp_label).
  Let n := size G.
  Let T := path_trees G i.
  Let start u := match old u with Some l => l | None => (0, 0) end.
  Let live u := u < n /\ old u <> None.

  (** What the root u has to offer to a node v of its tree. *)
  Let offer_at u v :=
    {| place := v; travelled := depth (T u) v; origin := u;
       offered := (fst (start u) + tree_dist (T u) v, snd (start u) + depth (T u) v) |}.
  Let genuine o := exists u v, live u /\ In v (tree_nodes (T u)) /\ o = offer_at u v.

  Let good {u} (Hu : live u) : good_tree G i u (T u) := path_trees_good G i u (proj1 Hu).
  Let tree {u} (Hu : live u) : is_tree (T u) := good_is_tree _ _ _ _ (good Hu).

  Lemma live_root {u} : live u ->
    tree_root (T u) = u /\ depth (T u) u = 0 /\ tree_dist (T u) u = 0.
  Proof.
    intros Hu. pose proof (root_costs_nothing (tree Hu)) as Hzero.
    now rewrite (good_root _ _ _ _ (good Hu)) in *.
  Qed.

  Lemma way_down {u a v} : live u -> anc (T u) a v -> exists q c, walk G a q v c /\
    tree_dist (T u) v = tree_dist (T u) a + c /\ depth (T u) v = depth (T u) a + length q.
  Proof. intros Hu. apply (tree_walk (tree Hu)), (good Hu). Qed.

  Lemma way_from_root {u v} : live u -> In v (tree_nodes (T u)) ->
    exists q, walk G u q v (tree_dist (T u) v) /\ length q = depth (T u) v.
  Proof.
    intros Hu Hv%(ancestor_root (tree Hu)). destruct (live_root Hu) as (Hroot & Hdepth & Hdist).
    rewrite Hroot in Hv. destruct (way_down Hu Hv) as (q & c & Hq & -> & ->).
    rewrite Hdepth, Hdist. eauto.
  Qed.

  Lemma carry_down {u a v} : live u -> anc (T u) a v -> carry T (offer_at u a) v = offer_at u v.
  Proof.
    intros Hu Hav. destruct (way_down Hu Hav) as (q & c & _ & ? & ?).
    unfold carry, offer_at. simpl. f_equal; [f_equal|]; lia.
  Qed.

  Lemma waiting_node {u v j} : live u -> waiting (T u) v j -> In v (tree_nodes (T u)).
  Proof.
    intros Hu Hv. apply (ancestor_nodes (tree Hu) (top_ancestor (waiting_part (tree Hu) Hv) Hv)).
  Qed.

  Lemma in_own_offers o : In o (own_offers n old) <-> exists u, live u /\ o = offer_at u u.
  Proof.
    assert (Hown : forall u l, live u -> old u = Some l -> offer_at u u = Build_offer u l 0 u).
    { intros u [c k] Hu Hold. unfold offer_at, start. destruct (live_root Hu) as (_ & -> & ->).
      now rewrite Hold, !Nat.add_0_r. }
    unfold own_offers. rewrite in_flat_map. split.
    - intros (u & Hu%in_seq & Hin). destruct (old u) as [l|] eqn:Hold; [|easy].
      destruct Hin as [<- | []]. assert (live u) by (split; [lia | congruence]).
      exists u. now rewrite (Hown u l).
    - intros (u & Hu & ->). exists u. split; [apply in_seq; destruct Hu; lia|].
      destruct (old u) as [l|] eqn:Hold; [rewrite (Hown u l); simpl; auto | now destruct Hu].
  Qed.

  (** * Every message is the offer of a live root, at the top of one of its parts *)

  Let R := held n T old.
  Let packets j :=
    map (fun '(o, P) => carry T o (splitting_node (T (origin o)) P)) (to_split (R j)).
  Let mail j := flat_map (recurse T j) (results n T (R j)).
  Let in_order j := forall o P, In (o, P) (R j) -> exists u v,
    live u /\ o = offer_at u v /\ waiting (T u) v j /\ P = part_of (T u) v j /\ top P = v.

  Lemma packets_spec {j o} : in_order j -> In o (packets j) -> exists u x,
    live u /\ o = offer_at u x /\ waiting (T u) x j /\
    splitting_node (T u) (part_of (T u) x j) = x.
  Proof.
    intros Horder ([m P] & <- & [Hheld _]%filter_In)%in_map_iff.
    destruct (Horder _ _ Hheld) as (u & v & Hu & -> & Hv & -> & Htop). cbn [origin offer_at].
    pose proof (waiting_part (tree Hu) Hv) as HP.
    pose proof (splitting_in_part (tree Hu) HP) as Hx. set (x := splitting_node _ _) in *.
    exists u, x. unfold waiting. rewrite (same_part (tree Hu) Hv Hx).
    apply (top_ancestor HP) in Hx as Hvx. rewrite Htop in Hvx. auto using carry_down.
  Qed.

  Lemma mail_spec {j o} : in_order j -> In o (mail j) -> exists u c,
    live u /\ o = offer_at u c /\ waiting (T u) c (S j) /\ top (part_of (T u) c (S j)) = c.
  Proof.
    intros Horder (m & Hm%keep_least_incl & (c & <- & Hc)%in_map_iff)%in_flat_map.
    destruct (packets_spec Horder Hm) as (u & x & Hu & -> & Hx & Hsplit).
    cbn [origin place offer_at] in Hc. destruct (proj1 (in_children _ _ _) Hc) as (Hin & Hxc & _).
    assert (Hcc := member_self (tree Hu) (waiting_part (tree Hu) Hx) Hin).
    exists u, c. unfold waiting. rewrite part_of_succ, (same_part (tree Hu) Hx Hin).
    rewrite <- Hsplit in Hc at 2. rewrite (next_part_below (tree Hu) Hc Hcc), in_below.
    auto using carry_down.
  Qed.

  Lemma all_in_order j : in_order j.
  Proof.
    induction j as [|j IH]; intros o P.
    - intros (m & [= -> <-] & (u & Hu & ->)%in_own_offers)%in_map_iff. exists u, u.
      destruct (live_root Hu) as [Hroot _]. pose proof (root_in_tree (T u)) as Hin.
      rewrite Hroot in Hin. auto.
    - intros [([m Q] & [Hheld _]%filter_In & Hkept)%in_flat_map | Htaken]%in_app_iff.
      + destruct (IH _ _ Hheld) as (u & v & Hu & -> & Hv & -> & Htop).
        cbn [origin place offer_at] in Hkept. pose proof (waiting_part (tree Hu) Hv) as HP.
        pose proof (top_ancestor HP (splitting_in_part (tree Hu) HP)) as Hvx. rewrite Htop in Hvx.
        set (x := splitting_node _ _) in *.
        destruct (Nat.eqb_spec x v); [easy|]. destruct Hkept as [[= <- <-] | []].
        assert (Hnot : ~ anc (T u) x v).
        { intros ?%(ancestor_depth (tree Hu)). apply (ancestor_depth (tree Hu)) in Hvx. lia. }
        exists u, v. unfold waiting. rewrite part_of_succ, (next_part_above Hnot), in_above. auto 6.
      + apply in_map_iff in Htaken as (m & [= -> <-] & Hm%keep_least_incl).
        destruct (mail_spec IH Hm) as (u & c & Hu & -> & Hc & Htop). exists u, c. auto.
  Qed.

  Lemma sent_genuine j o : In o (packets j) \/ In o (mail j) -> genuine o.
  Proof.
    intros [(u & v & ? & ? & ? & _)%(packets_spec (all_in_order j))
           | (u & v & ? & ? & ? & _)%(mail_spec (all_in_order j))];
      exists u, v; eauto using waiting_node.
  Qed.

  Lemma result_part_NoDup j o : In o (results n T (R j)) ->
    NoDup (members (part_of (T (origin o)) (place o) j)).
  Proof.
    intros (u & x & Hu & -> & Hx & _)%keep_least_incl%(packets_spec (all_in_order j)).
    apply (waiting_part (tree Hu) Hx).
  Qed.

  (** The candidates of the first j steps. *)
  Let heard j o := In o (own_offers n old) \/
    exists k, k < j /\ (In o (results n T (R k)) \/ In o (taken n T k (R k))).

  Lemma in_candidates o : In o (candidates n T old) <-> heard (S (Nat.log2_up n)) o.
  Proof.
    unfold candidates, heard. rewrite in_app_iff, in_flat_map, Nat.add_1_r.
    setoid_rewrite in_app_iff. setoid_rewrite in_seq. apply or_iff_compat_l.
    split; intros (k & ? & ?); exists k; (split; [lia | assumption]).
  Qed.

  Lemma heard_later j o : heard j o -> heard (S j) o.
  Proof. intros [| (k & ? & ?)]; [now left | right; eauto]. Qed.

  Lemma held_heard j : forall o P, In (o, P) (R j) -> heard j o.
  Proof.
    induction j as [|j IH]; intros o P.
    - intros (m & [= -> _] & Hm)%in_map_iff. now left.
    - intros [([m Q] & [Hheld _]%filter_In & Hkept)%in_flat_map | Htaken]%in_app_iff.
      + cbv zeta in Hkept. destruct (_ =? _); [easy|]. destruct Hkept as [[= <- _] | []].
        eauto using heard_later.
      + apply in_map_iff in Htaken as (m & [= -> _] & Hm). right. eauto.
  Qed.

  Lemma candidate_genuine o : In o (candidates n T old) -> genuine o.
  Proof.
    intros [(u & Hu & ->)%in_own_offers | (k & _ & Hsent)]%in_candidates.
    - exists u, u. rewrite <- (proj1 (live_root Hu)) at 2. auto using root_in_tree.
    - apply (sent_genuine k). destruct Hsent as [?%keep_least_incl | ?%keep_least_incl]; auto.
  Qed.

  (** * An offer that nothing beats on its way to v arrives there *)

  Section Unbeaten.
    Variables u v : nat.
    Hypotheses (Hu : live u) (Hv : In v (tree_nodes (T u))).
    Hypothesis unbeaten : forall y x, live y -> In x (tree_nodes (T y)) -> anc (T u) x v ->
      lex_le (rank (offer_at y x)) (rank (offer_at u x)) -> y = u.

    Lemma survives offers x : (forall o, In o offers -> genuine o) -> anc (T u) x v ->
      In (offer_at u x) offers -> In (offer_at u x) (keep_least n offers).
    Proof.
      intros Hgenuine Hxv Hin. apply keep_least_wins; [assumption|..].
      - destruct (way_down Hu Hxv) as (q & c & Hq & _). exact (walk_start Hq).
      - intros m (y & x' & Hy & Hx & ->)%Hgenuine Hplace Hle. simpl in Hplace. subst x'.
        now rewrite (unbeaten y x).
    Qed.

    Let on_its_way j := let P := part_of (T u) v j in
      waiting (T u) v j /\ In (offer_at u (top P), P) (R j).

    Lemma single_arrives j : on_its_way j -> part_size (part_of (T u) v j) <= 1 ->
      heard j (offer_at u v).
    Proof.
      intros [Hwait Hheld%held_heard] Hsize.
      pose proof (top_in_part (waiting_part (tree Hu) Hwait)) as Htop.
      unfold waiting, part_size in *. destruct (members _) as [|a [|]]; simpl in *; try lia.
      now replace (top _) with v in Hheld by lia.
    Qed.

    Lemma one_step j : on_its_way j -> heard (S j) (offer_at u v) \/ on_its_way (S j).
    Proof.
      intros Hway. destruct (le_lt_dec (part_size (part_of (T u) v j)) 1) as [|Hbig];
        [auto using heard_later, single_arrives|].
      destruct Hway as [Hwait Hheld]. unfold on_its_way, waiting. rewrite part_of_succ.
      pose proof (waiting_part (tree Hu) Hwait) as HP. set (P := part_of (T u) v j) in *.
      pose proof (splitting_in_part (tree Hu) HP) as Hx.
      assert (Hsplit : In (offer_at u (top P), P) (to_split (R j))).
      { apply filter_In. now rewrite Nat.ltb_lt. }
      assert (Hresult : anc (T u) (splitting_node (T u) P) v ->
                        In (offer_at u (splitting_node (T u) P)) (results n T (R j))).
      { intros Hxv. apply survives; eauto using (sent_genuine j).
        rewrite <- (carry_down Hu (top_ancestor HP Hx)). apply in_map_iff.
        now exists (offer_at u (top P), P). }
      destruct (next_part_cases (tree Hu) HP Hwait) as [[Hvx _] | [Hnot | (c & Hc & Hcv)]].
      - (* v is the splitting node: the aggregation brings the offer. *)
        left. right. exists j. rewrite <- Hvx in Hresult. auto using ancestor_refl.
      - (* v is not below it: the holder keeps the message. *)
        right. rewrite (next_part_above Hnot), in_above. split; [auto|].
        apply in_app_iff. left. apply in_flat_map. eexists. split; [exact Hsplit|].
        cbn [origin place offer_at].
        destruct (Nat.eqb_spec (splitting_node (T u) P) (top P)) as [Heq|]; [|now left].
        rewrite Heq in Hnot. destruct (Hnot (top_ancestor HP Hwait)).
      - (* v is below its child c, which takes the offer on. *)
        right. rewrite (next_part_below (tree Hu) Hc Hcv), in_below. split; [auto|].
        destruct (proj1 (in_children _ _ _) Hc) as (Hin & Hxc & _).
        apply in_app_iff. right. apply in_map_iff. exists (offer_at u c). split.
        + cbn [origin place offer_at]. rewrite part_of_succ, (same_part (tree Hu) Hwait Hin).
          fold P. now rewrite (next_part_below (tree Hu) Hc (member_self (tree Hu) HP Hin)).
        + apply survives; eauto using (sent_genuine j). apply in_flat_map. eexists.
          split; [exact (Hresult (ancestor_trans (tree Hu) Hxc Hcv))|].
          rewrite <- (carry_down Hu Hxc). apply in_map. cbn [origin place offer_at].
          now rewrite (same_part (tree Hu) Hwait Hx).
    Qed.

    Lemma arrives : In (offer_at u v) (candidates n T old).
    Proof.
      assert (Hsteps : forall j, heard j (offer_at u v) \/ on_its_way j).
      { induction j as [|j [IH | IH]]; auto using heard_later, one_step.
        right. split; [exact Hv|]. apply in_map_iff. exists (offer_at u u).
        simpl. rewrite (proj1 (live_root Hu)), in_own_offers. eauto. }
      apply in_candidates, heard_later. destruct (Hsteps (Nat.log2_up n)) as [|Hway]; [assumption|].
      apply (single_arrives _ Hway), (parts_end_single (tree Hu)); [|apply Hway].
      apply subtree_size; apply (good Hu).
    Qed.
  End Unbeaten.

  (** * What a phase computes *)

  (** A new label is an old one, extended by a walk. *)
  Theorem phase_sound v c k : phase G i old v = Some (c, k) ->
    exists u a j p b, old u = Some (a, j) /\ walk G u p v b /\ c = a + b /\ k = j + length p.
  Proof.
    unfold phase. pose proof (least_at_spec (candidates n T old) v) as Hspec. fold n T.
    destruct (least_at _ v) as [o|]; [|easy].
    destruct Hspec as ((u & x & Hu & Hx & ->)%candidate_genuine & <- & _). intros [= <- <-].
    destruct (way_from_root Hu Hx) as (q & Hq & <-). unfold start.
    destruct (old u) as [[a j]|] eqn:Hold; [|now destruct Hu]. exists u, a, j, q. eauto.
  Qed.

  (** If the best of all such extensions has at most i hops, then v gets it. *)
  Theorem phase_complete u a j p v b : old u = Some (a, j) -> walk G u p v b -> length p <= i ->
    (forall y a' j' q b', old y = Some (a', j') -> walk G y q v b' ->
       lex_le [a + b; j + length p] [a' + b'; j' + length q]) ->
    phase G i old v = Some (a + b, j + length p).
  Proof.
    intros Hold Hp Hlen Hoptimal.
    assert (Hfloor : forall y q c, live y -> walk G y q v c ->
              lex_le [a + b; j + length p] [fst (start y) + c; snd (start y) + length q]).
    { intros y q c [_ Hy]. unfold start. destruct (old y) as [[a' j']|] eqn:E; [eauto | easy]. }
    assert (Hoffers : forall y, live y -> In v (tree_nodes (T y)) -> lex_le [a + b; j + length p]
              [fst (start y) + tree_dist (T y) v; snd (start y) + depth (T y) v]).
    { intros y Hy (q & Hq & <-)%(way_from_root Hy). auto. }
    (* Let z be the root with the least offer for v. It is optimal and at most i hops away. *)
    set (roots := filter (fun y => if old y then is_in v (tree_nodes (T y)) else false) (nodes G)).
    assert (Hroots : forall y, In y roots <-> live y /\ In v (tree_nodes (T y))).
    { intros y. unfold roots, live. rewrite filter_In, in_nodes.
      destruct (old y), (is_in_spec v (tree_nodes (T y))); intuition discriminate. }
    assert (Hu : live u) by (split; [exact (walk_start Hp) | congruence]).
    destruct (good_ways _ _ _ _ (good Hu) _ _ _ Hp Hlen) as [Hvu Hshort].
    destruct (least_by_exists (fun y => rank (offer_at y v)) roots u)
      as (z & _ & [Hz Hvz]%Hroots & Hleast); [now apply Hroots|].
    assert (Hbest : fst (start z) + tree_dist (T z) v = a + b /\
                    snd (start z) + depth (T z) v = j + length p /\ depth (T z) v <= i).
    { specialize (Hleast u (proj2 (Hroots u) (conj Hu Hvu))). specialize (Hoffers z Hz Hvz).
      assert (Hstart : start u = (a, j)) by (unfold start; now rewrite Hold).
      simpl in Hleast, Hoffers, Hshort. rewrite Hstart in Hleast. simpl in Hleast. lia. }
    clear Hshort. assert (Harrives : In (offer_at z v) (candidates n T old)).
    { (* A root y that beats z at x could go on along z's way, and would beat it at v. *)
      apply arrives; auto. intros y x Hy Hx Hxv Hbeats.
      destruct (way_from_root Hy Hx) as (q1 & Hq1 & Hlen1).
      destruct (way_down Hz Hxv) as (q2 & c & Hq2 & Hdist & Hdepth).
      pose proof (walk_join Hq1 Hq2) as Hq. specialize (Hfloor _ _ _ Hy Hq).
      pose proof (good_ways _ _ _ _ (good Hy) _ _ _ Hq) as Hways.
      rewrite length_app in Hfloor, Hways. simpl in Hfloor, Hbeats.
      destruct Hways as [Hvy Hways]; [lia|].
      specialize (Hleast y (proj2 (Hroots y) (conj Hy Hvy))). simpl in Hleast, Hways. lia. }
    unfold phase. fold n T. pose proof (least_at_spec (candidates n T old) v) as Hspec.
    destruct (least_at _ v) as [o|]; [|now destruct (Hspec _ Harrives)].
    destruct Hspec as ((y & x & Hy & Hx & ->)%candidate_genuine & Hplace & Hwins).
    simpl in Hplace. subst x. specialize (Hwins _ Harrives eq_refl). specialize (Hoffers y Hy Hx).
    simpl in Hwins, Hoffers |- *. do 2 f_equal; lia.
  Qed.
End Phase.
