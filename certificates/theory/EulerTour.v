(** The Euler tour of a tree visits every arc once, and its prefix sums are the distances. *)
From Coq Require Import Classical_Prop.
From Hybrid Require Export Trees.

Lemma first_change (P : nat -> Prop) i j : i <= j -> ~ P i -> P j ->
  exists l, i <= l < j /\ ~ P l /\ P (S l).
Proof.
  intros Hij Hi. induction Hij as [|j Hij IH]; intros Hj; [easy|].
  destruct (classic (P j)) as [(l & ? & ?)%IH|]; [exists l | exists j]; (split; [lia | auto]).
Qed.

Lemma same_arc_spec a b : same_arc a b = true <-> a = b.
Proof. destruct a, b. unfold same_arc. now rewrite andb_true_iff, !Nat.eqb_eq, pair_equal_spec. Qed.

Section Tour.
  Variables (G : graph) (T : tree).
  Hypotheses (HG : undirected G) (HT : is_tree T) (Hsub : subtree_of G T).
  Hypothesis Hedges : forall u v (w : nat), weight G u v = w -> is_parent T u v \/ is_parent T v u.
  Let s := tree_root T.
  Let arc u v := In (u, v) (arcs G).

  Lemma arc_iff u v : arc u v <-> weight G u v = arc_weight G (u, v).
  Proof.
    unfold arc, arcs. rewrite filter_In, in_prod_iff, !in_nodes, Nat.ltb_lt. unfold arc_weight.
    simpl.
    destruct (weight G u v) as [w|] eqn:Hedge; [|split; [lia | easy]].
    pose proof (edge_nodes HG Hedge). apply HG in Hedge. tauto.
  Qed.

  Lemma edge_arc {u v} {w : nat} : weight G u v = w -> arc u v /\ arc_weight G (u, v) = w.
  Proof. intros Hedge. rewrite arc_iff. unfold arc_weight. simpl. now rewrite Hedge. Qed.

  Lemma arc_back {u v} : arc u v -> arc v u /\ arc_weight G (v, u) = arc_weight G (u, v).
  Proof. intros Hedge%arc_iff. rewrite (weight_sym HG) in Hedge. exact (edge_arc Hedge). Qed.

  Lemma arc_bounds {u v} : arc u v -> u < size G /\ v < size G.
  Proof. intros Hedge%arc_iff. exact (edge_nodes HG Hedge). Qed.

  Lemma arc_parent {u v} : arc u v -> is_parent T u v \/ is_parent T v u.
  Proof. intros Hedge%arc_iff. eauto. Qed.

  Lemma parent_dist {p c} : is_parent T p c -> tree_dist T c = tree_dist T p + arc_weight G (p, c).
  Proof.
    intros [(q & w & Hq & -> & Hlen)%(tree_walk HT Hsub) Hdepth].
    destruct Hq as [|? ? ? ? ? ? _ Hedge Hrest]; [|destruct Hrest]; simpl in Hlen; try lia.
    destruct (edge_arc Hedge). lia.
  Qed.

  Lemma arc_reached {u v} : arc u v -> exists q, walk G s q v (tree_dist T v).
  Proof.
    intros Harc. assert (Hv : In v (tree_nodes T))
      by (destruct (arc_parent Harc) as [[H _] | [H _]]; apply (ancestor_nodes HT H)).
    destruct (tree_walk HT Hsub (ancestor_root HT Hv)) as (q & c & Hq & -> & _).
    rewrite (proj2 (root_costs_nothing HT)). eauto.
  Qed.

  Lemma tree_distance {u v} : arc u v -> d G s v = tree_dist T v.
  Proof.
    intros (p & Hp)%arc_reached.
    destruct (ext_le_finite _ _ (d_le_walk Hp)) as (c & Hd & Hle). destruct (d_walk Hd) as (q & Hq).
    assert (Hslow : forall x q y c, walk G x q y c -> tree_dist T y <= tree_dist T x + c).
    { induction 1 as [|? ? ? ? ? ? _ [Harc ?]%edge_arc]; [lia|].
      destruct (arc_parent Harc) as [?%parent_dist | ?%parent_dist]; lia. }
    apply Hslow in Hq. pose proof (root_costs_nothing HT). rewrite Hd. unfold s in Hq. f_equal. lia.
  Qed.

  (** The only way into the subtree of c is from its parent. *)
  Lemma only_entrance {p c x y} : is_parent T p c -> arc x y -> ~ anc T c x -> anc T c y ->
    x = p /\ y = c.
  Proof.
    intros [Hpc Hdepth] [[Hxy Hdown] | [Hyx _]]%arc_parent Hout Hin;
      [|destruct (Hout (ancestor_trans HT Hin Hyx))].
    destruct (ancestor_chain HT Hin Hxy) as [|Hxc]; [easy|].
    destruct (ancestor_depth HT Hxc) as [-> |]; [easy|].
    destruct (ancestor_depth HT Hin) as [<- |]; [|lia].
    destruct (ancestor_chain HT Hpc Hxy) as [?%(ancestor_depth HT) | ?%(ancestor_depth HT)]; lia.
  Qed.

  Lemma root_outside {p c} : is_parent T p c -> ~ anc T c s.
  Proof.
    pose proof (root_costs_nothing HT). intros [_ Hdepth] [-> |]%(ancestor_depth HT); subst s; lia.
  Qed.

  (** * The successor of an arc *)

  Lemma next_arc_spec u {v y} : arc v y -> exists x, next_arc G (u, v) = (v, x) /\ arc v x /\
    forall z, arc v z -> (u < z -> u < x <= z) /\ (x <= u -> x <= z).
  Proof.
    intros Hy. unfold next_arc. set (key := fun a => [_; snd a]). set (out := filter _ _).
    assert (Hout : forall a b, In (a, b) out <-> arc a b /\ a = v)
      by (intros; unfold out; now rewrite filter_In, Nat.eqb_eq).
    destruct (least_by_exists key out (v, y)) as ([a x] & -> & [Hx ->]%Hout & Hleast);
      [now apply Hout|].
    exists x. do 2 (split; [easy|]). intros z Hz.
    specialize (Hleast (v, z) (proj2 (Hout v z) (conj Hz eq_refl))). cbn [key snd lex_le] in Hleast.
    destruct (Nat.ltb_spec u x), (Nat.ltb_spec u z); lia.
  Qed.

  Lemma next_arc_injective a b : In a (arcs G) -> In b (arcs G) ->
    next_arc G a = next_arc G b -> a = b.
  Proof.
    destruct a as [u v], b as [u' v']. intros [Hu _]%arc_back [Hu' _]%arc_back.
    destruct (next_arc_spec u Hu) as (x & -> & _ & Hx).
    destruct (next_arc_spec u' Hu') as (x' & -> & _ & Hx').
    intros [= <- <-]. pose proof (Hx _ Hu). pose proof (Hx _ Hu').
    pose proof (Hx' _ Hu). pose proof (Hx' _ Hu'). f_equal. lia.
  Qed.

  (** * The tour: a 0, a 1, ..., which returns to its first arc after m steps *)

  Variable neighbour : nat.
  Hypothesis Hneighbour : arc s neighbour.
  Let a i := Nat.iter i (next_arc G) (next_arc G (size G, s)).

  Lemma tour_start : fst (a 0) = s.
  Proof. destruct (next_arc_spec (size G) Hneighbour) as (x & Hx & _). exact (f_equal fst Hx). Qed.

  Lemma tour_step i : In (a i) (arcs G) -> In (a (S i)) (arcs G) /\ fst (a (S i)) = snd (a i).
  Proof.
    change (a (S i)) with (next_arc G (a i)). destruct (a i) as [u v]. intros [Hback _]%arc_back.
    now destruct (next_arc_spec u Hback) as (x & -> & Hx & _).
  Qed.

  Lemma tour_arcs i : In (a i) (arcs G).
  Proof.
    induction i as [|i IH]; [|now apply tour_step].
    destruct (next_arc_spec (size G) Hneighbour) as (x & Hfirst & Hx & _).
    change (a 0) with (next_arc G (size G, s)). now rewrite Hfirst.
  Qed.

  Lemma tour_nodes i : a i = (fst (a i), fst (a (S i))).
  Proof. rewrite (proj2 (tour_step i (tour_arcs i))). apply surjective_pairing. Qed.

  Lemma tour_repeats i j : a i = a (i + j) -> a j = a 0.
  Proof. induction i as [|i IH]; [easy|]. intros ?%next_arc_injective; auto using tour_arcs. Qed.

  Lemma tour_period : exists m, 0 < m <= length (arcs G) /\ a m = a 0 /\
    forall i j, i < m -> j < m -> a i = a j -> i = j.
  Proof.
    assert (Hdistinct : forall m, (forall l, 0 < l /\ a l = a 0 -> m <= l) ->
              forall i j, i < m -> j < m -> a i = a j -> i = j).
    { intros m Hm. enough (Hle : forall i j, j < m -> a i = a j -> j <= i)
        by (intros; apply Nat.le_antisymm; auto).
      intros i j Hj Hsame. destruct (le_lt_dec j i); [assumption|].
      replace j with (i + (j - i)) in Hsame by lia. apply tour_repeats in Hsame.
      enough (m <= j - i) by lia. apply Hm. split; [lia | assumption]. }
    assert (Hshort : forall m, (forall l, 0 < l /\ a l = a 0 -> m <= l) -> m <= length (arcs G)).
    { intros m Hm. rewrite <- (length_seq m 0), <- (length_map a). apply NoDup_incl_length.
      - apply (NoDup_nth _ (a 0)). rewrite length_map, length_seq. intros i j Hi Hj.
        rewrite !map_nth, !seq_nth by assumption. now apply (Hdistinct m).
      - intros b (i & <- & _)%in_map_iff. apply tour_arcs. }
    destruct (classic (exists l, 0 < l /\ a l = a 0)) as [[l Hl] | Hnever].
    - destruct (least_number (fun l => 0 < l /\ a l = a 0) l Hl) as (m & [? ?] & Hm).
      exists m. repeat split; eauto.
    - specialize (Hshort (S (length (arcs G)))). exfalso. firstorder lia.
  Qed.

  Variable m : nat.
  Hypotheses (Hm : 0 < m <= length (arcs G)) (Hreturn : a m = a 0).
  Hypothesis Honce : forall i j, i < m -> j < m -> a i = a j -> i = j.
  Let toured b := exists i, i < m /\ a i = b.

  Lemma down_before_up {p c i} : is_parent T p c -> a i = (c, p) -> exists l, l < i /\ a l = (p, c).
  Proof.
    intros Hpc Hi.
    destruct (first_change (fun l => anc T c (fst (a l))) 0 i) as (l & Hl & Hout & Hin).
    - lia.
    - rewrite tour_start. exact (root_outside Hpc).
    - rewrite Hi. apply ancestor_refl, (ancestor_nodes HT (proj1 Hpc)).
    - exists l. split; [lia|]. pose proof (tour_arcs l) as Harc. rewrite tour_nodes in Harc |- *.
      now destruct (only_entrance Hpc Harc Hout Hin) as [-> ->].
  Qed.

  Lemma toured_back u v : toured (u, v) -> toured (v, u).
  Proof.
    intros (i & Hi & Hai). pose proof (tour_arcs i) as Harc. rewrite Hai in Harc.
    destruct (arc_parent Harc) as [Hpc | Hpc].
    - destruct (first_change (fun l => ~ anc T v (fst (a l))) (S i) m Hi)
        as (l & Hl & Hin%NNPP & Hout).
      + rewrite (proj2 (tour_step i (tour_arcs i))), Hai. intros [].
        apply ancestor_refl, (ancestor_nodes HT (proj1 Hpc)).
      + rewrite Hreturn, tour_start. exact (root_outside Hpc).
      + exists l. split; [lia|]. pose proof (tour_arcs l) as Hleave.
        rewrite tour_nodes in Hleave |- *.
        now destruct (only_entrance Hpc (proj1 (arc_back Hleave)) Hout Hin) as [-> ->].
    - destruct (down_before_up Hpc Hai) as (l & Hl & Hal). exists l. split; [lia | assumption].
  Qed.

  (** Whatever leaves v comes back, and goes on to the next neighbour; so all neighbours follow. *)
  Lemma toured_around v y : arc v y -> forall x, toured (v, x) -> toured (v, y).
  Proof.
    intros Hy. set (way x := if x <=? y then y - x else y + size G - x).
    induction x as [x IH] using (induction_ltof1 _ way). intros Hx.
    destruct (Nat.eq_dec x y) as [<- | Hne]; [assumption|].
    destruct (toured_back _ _ Hx) as (i & Hi & Hai).
    destruct (next_arc_spec x Hy) as (z & Hnext & Hz & Hleast).
    apply (IH z).
    - pose proof (tour_arcs i) as Harc. rewrite Hai in Harc. apply arc_bounds in Harc, Hz.
      specialize (Hleast y Hy). unfold ltof, way.
      destruct (Nat.leb_spec z y), (Nat.leb_spec x y); lia.
    - rewrite <- Hnext, <- Hai. change (toured (a (S i))).
      destruct (Nat.eq_dec (S i) m) as [-> |]; [exists 0 | exists (S i)]; (split; [lia | auto]).
  Qed.

  Lemma all_toured u v : arc u v -> toured (u, v).
  Proof.
    intros Harc. destruct (arc_reached (proj1 (arc_back Harc))) as (q & Hq).
    assert (Hstart : exists x, toured (s, x)).
    { exists (snd (a 0)), 0. rewrite <- tour_start. split; [lia | apply surjective_pairing]. }
    assert (Hspreads : forall x q y c, walk G x q y c ->
              (exists z, toured (x, z)) -> exists z, toured (y, z)).
    { induction 1 as [|? ? ? ? ? ? _ [? _]%edge_arc _ IH]; intros [z Hz];
        eauto using toured_back, toured_around. }
    destruct (Hspreads _ _ _ _ Hq Hstart). eauto using toured_around.
  Qed.

  (** * Pointer jumping *)

  Lemma previous_spec i : i < m ->
    previous_arc G s (a i) = if i <? 1 then None else Some (a (i - 1)).
  Proof.
    intros Hi. unfold previous_arc. change (next_arc G (size G, s)) with (a 0).
    destruct (same_arc (a i) (a 0)) eqn:Hfirst.
    - apply same_arc_spec, Honce in Hfirst; [now subst | lia..].
    - destruct i as [|i]; [now rewrite (proj2 (same_arc_spec _ _)) in Hfirst|].
      replace (S i - 1) with i by lia. destruct (find _ _) as [b|] eqn:Hfind.
      + apply find_some in Hfind as [Hb Hnext%same_arc_spec].
        now rewrite (next_arc_injective b (a i) Hb (tour_arcs i) Hnext).
      + apply find_none with (x := a i) in Hfind; [|apply tour_arcs].
        now rewrite (proj2 (same_arc_spec _ _)) in Hfind.
  Qed.

  (** The sum of f over the first i arcs. *)
  Let Fixpoint prefix (f : nat * nat -> nat) i :=
    match i with 0 => 0 | S j => prefix f j + f (a j) end.

  (** After k rounds a pointer spans 2^k arcs, and a sum covers the last 2^k. *)
  Lemma jump_spec f k : forall i, i < m -> exists x,
    jump G s f k (a i) = (if i <? 2 ^ k then None else Some (a (i - 2 ^ k)), x) /\
    prefix f (S i - 2 ^ k) + x = prefix f (S i).
  Proof.
    induction k as [|k IH]; intros i Hi; cbn [jump].
    - exists (f (a i)). rewrite previous_spec by assumption. simpl. now rewrite Nat.sub_0_r.
    - destruct (IH i Hi) as (x & -> & Hx). rewrite Nat.pow_succ_r'. set (span := 2 ^ k) in *.
      destruct (Nat.ltb_spec i span).
      + exists x. destruct (Nat.ltb_spec i (2 * span)); [|lia].
        now replace (S i - 2 * span) with (S i - span) by lia.
      + destruct (IH (i - span)) as (y & -> & Hy); [lia|]. exists (y + x). split.
        * destruct (Nat.ltb_spec (i - span) span), (Nat.ltb_spec i (2 * span)); try easy; try lia.
          do 3 f_equal. lia.
        * replace (S (i - span)) with (S i - span) in Hy by lia.
          replace (S i - 2 * span) with (S i - span - span) by lia. lia.
  Qed.

  Lemma tour_sum_spec f i : i < m -> tour_sum G s f (a i) = prefix f (S i).
  Proof.
    intros Hi. unfold tour_sum.
    destruct (jump_spec f (Nat.log2_up (length (arcs G))) i Hi) as (x & -> & <-).
    pose proof (proj2 (Nat.log2_up_le_pow2 (length (arcs G)) _ ltac:(lia)) (le_n _)).
    now replace (S i - _) with 0 by lia.
  Qed.

  (** The earlier of an edge's two arcs points away from s. *)
  Lemma downward_spec {p c} : arc c p -> is_parent T p c ->
    downward G s (p, c) = true /\ downward G s (c, p) = false.
  Proof.
    intros (i & Hi & Hup)%all_toured Hpc. destruct (down_before_up Hpc Hup) as (l & Hl & Hdown).
    assert (Hposition : forall j, prefix (fun _ => 1) j = j) by (induction j; simpl; lia).
    unfold downward. cbn [fst snd]. rewrite <- Hup, <- Hdown, !tour_sum_spec, !Hposition by lia.
    rewrite Nat.ltb_lt, Nat.ltb_ge. lia.
  Qed.

  Lemma tour_distance_spec u v : arc u v -> tour_distance G s (u, v) = tree_dist T v.
  Proof.
    intros (i & Hi & Hai)%all_toured. unfold tour_distance.
    set (down := fun b => if downward G s b then arc_weight G b else 0).
    set (up := fun b => if downward G s b then 0 else arc_weight G b).
    assert (Hbalance : forall j, prefix down j = prefix up j + tree_dist T (fst (a j))).
    { induction j as [|j IH].
      - rewrite tour_start. symmetry. apply (root_costs_nothing HT).
      - cbn [prefix]. pose proof (tour_arcs j) as Harc. rewrite (proj2 (tour_step j Harc)), IH.
        destruct (a j) as [x y]. destruct (arc_back Harc) as [Hback Hweight].
        unfold down at 1, up at 3. cbn [fst snd]. destruct (arc_parent Harc) as [Hpc | Hpc].
        + rewrite (proj1 (downward_spec Hback Hpc)), (parent_dist Hpc). lia.
        + rewrite (proj2 (downward_spec Harc Hpc)), (parent_dist Hpc). lia. }
    rewrite <- Hai, !tour_sum_spec, Hbalance by assumption.
    rewrite (proj2 (tour_step i (tour_arcs i))), Hai. cbn [snd]. lia.
  Qed.
End Tour.

Theorem euler_tour_distances G T : undirected G -> is_tree T -> subtree_of G T ->
  (forall u v (w : nat), weight G u v = w -> is_parent T u v \/ is_parent T v u) ->
  forall u v, In (u, v) (arcs G) ->
    d G (tree_root T) v = tour_distance G (tree_root T) (u, v) /\
    (is_parent T u v -> downward G (tree_root T) (u, v) = true).
Proof.
  intros HG HT Hsub Hedges u v Harc.
  assert (Hback : In (v, u) (arcs G)) by (eapply arc_back; eauto).
  assert (exists x, In (tree_root T, x) (arcs G)) as [x Hx].
  { destruct (arc_reached G T HG HT Hsub Hedges Harc) as (q & Hq).
    inversion Hq as [|? x ? ? ? ? _ Hedge]; [now exists u; subst|].
    exists x. eapply edge_arc; eauto. }
  edestruct (tour_period G T) as (m & Hm & Hreturn & Honce); eauto. split.
  - erewrite tour_distance_spec; eauto using tree_distance.
  - intros Hparent. eapply proj1, downward_spec; eauto.
Qed.
