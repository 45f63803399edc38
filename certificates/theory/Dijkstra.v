(** T(u, i) is a tree of G whose ways are at least as good as every walk of at most i hops. *)
From Hybrid Require Export Trees.

Section Growing.
  Context {G : graph}.

  Lemma in_frontier T p v w : In (p, v, w) (frontier G T) <->
    In p (tree_nodes T) /\ v < size G /\ ~ In v (tree_nodes T) /\ weight G p v = w.
  Proof.
    unfold frontier. rewrite in_flat_map. split.
    - intros ([p' v'] & [Hp Hv%in_nodes]%in_prod_iff & Hin).
      destruct (weight G p' v') eqn:Hedge; [|easy].
      destruct (is_in_spec v' (tree_nodes T)); [easy|]. now destruct Hin as [[= <- <- <-] | []].
    - intros (Hp & Hv & Hnew & Hedge). exists (p, v). rewrite in_prod_iff, in_nodes, Hedge.
      destruct (is_in_spec v (tree_nodes T)); simpl; tauto.
  Qed.

  (** Dijkstra's invariant: an edge from p to v improves neither v, if that is in the tree, nor
      otherwise any node of the tree. *)
  Definition settled T := forall p v (w : nat) x,
    In p (tree_nodes T) -> v < size G -> weight G p v = w -> In x (tree_nodes T) ->
    x = v \/ ~ In v (tree_nodes T) ->
    lex_le [tree_dist T x; depth T x] [tree_dist T p + w; depth T p + 1].

  Lemma grow_settled T : is_tree T -> subtree_of G T -> settled T ->
    is_tree (grow G T) /\ subtree_of G (grow G T) /\ settled (grow G T) /\
    tree_root (grow G T) = tree_root T /\
    (frontier G (grow G T) = [] \/
     frontier G T <> [] /\ length (tree_nodes (grow G T)) = S (length (tree_nodes T))).
  Proof.
    intros HT Hsub Hsettled. unfold grow. set (key := fun '(p, v, w) => _).
    pose proof (least_by_spec key (frontier G T)) as Hbest.
    destruct (least_by key _) as [[[q z] a]|]; [|tauto]. destruct Hbest as [Hin Hbest].
    destruct (proj1 (in_frontier _ _ _ _) Hin) as (Hq & Hz & Hnew & Hqz).
    repeat split; auto; [|right; split; [now destruct (frontier G T) | reflexivity]].
    (* The new leaf z is no better than any old node, and no worse than any other way out. *)
    assert (Hlast := fun x Hx => Hsettled q z a x Hq Hz Hqz Hx (or_intror Hnew)).
    intros p v w x Hp Hv Hedge Hx Hcase. cbn [tree_dist depth tree_nodes In] in *.
    destruct (Nat.eqb_spec p z) as [-> | Hpz], (Nat.eqb_spec x z) as [-> | Hxz].
    - simpl. lia.
    - destruct Hx as [| Hx%Hlast]; [congruence|]. simpl in *. lia.
    - assert (Hout : In (p, v, w) (frontier G T)) by (apply in_frontier; intuition congruence).
      apply Hbest in Hout. simpl in *. lia.
    - apply (Hsettled p v); intuition congruence.
  Qed.

  Lemma grown u k : u < size G -> let T := Nat.iter k (grow G) (Root u) in
    is_tree T /\ subtree_of G T /\ settled T /\ tree_root T = u /\
    (frontier G T = [] \/ k < length (tree_nodes T)).
  Proof.
    intros Hu. induction k as [|k (HT & Hsub & Hsettled & Hroot & Hsize)]; simpl.
    - repeat split; auto. intros p v w x _ _ _ _ _. simpl. lia.
    - destruct (grow_settled _ HT Hsub Hsettled) as (? & ? & ? & -> & Hmore).
      repeat split; auto. destruct Hmore as [|[? ->]]; intuition lia.
  Qed.

  Lemma settled_walk {T x p v c} : settled T -> frontier G T = [] ->
    walk G x p v c -> In x (tree_nodes T) ->
    In v (tree_nodes T) /\
    lex_le [tree_dist T v; depth T v] [tree_dist T x + c; depth T x + length p].
  Proof.
    intros Hsettled Hclosed. induction 1 as [|x y p v a c _ Hedge Hrest IH]; intros Hx.
    - split; [assumption | simpl; lia].
    - pose proof (walk_start Hrest) as Hy. destruct (is_in_spec y (tree_nodes T)) as [Hin | Hout].
      + destruct (IH Hin) as [Hv Hle]. split; [assumption|].
        specialize (Hsettled x y a y Hx Hy Hedge Hin (or_introl eq_refl)). simpl in *. lia.
      + assert (Hedge_out : In (x, y, a) (frontier G T)) by now apply in_frontier.
        now rewrite Hclosed in Hedge_out.
  Qed.
End Growing.

(** All that a phase needs to know about T(u, i). *)
Record good_tree G i u T : Prop := {
  good_is_tree : is_tree T;
  good_subtree : subtree_of G T;
  good_root : tree_root T = u;
  good_ways : forall p v c, walk G u p v c -> length p <= i ->
    In v (tree_nodes T) /\ lex_le [tree_dist T v; depth T v] [c; length p] }.

Lemma short_walk_within {G i u p v c} :
  walk G u p v c -> length p <= i -> incl (u :: p) (within_hops G i u).
Proof.
  intros Hwalk Hlen x Hx. apply filter_In. split; [exact (walk_nodes Hwalk x Hx)|].
  destruct (walk_through Hwalk Hx) as (p1 & p2 & a & b & H1 & _ & -> & _).
  rewrite length_app in Hlen. assert (Hnear : d_h G i u x ≼ a) by (apply (d_h_le_walk H1); lia).
  now destruct (d_h G i u x).
Qed.

Lemma subtree_of_induced G U T : subtree_of (induced G U) T -> subtree_of G T.
Proof. induction T; cbn [subtree_of]; rewrite ?induced_edge; simpl; tauto. Qed.

Theorem path_trees_good G i u : u < size G -> good_tree G i u (path_trees G i u).
Proof.
  intros Hu. unfold path_trees. rewrite nth_map_nodes by assumption.
  destruct (@grown (induced G (within_hops G i u)) u (size G) Hu)
    as (HT & Hsub & Hsettled & Hroot & Hsize).
  fold (path_tree G i u) in *. set (T := path_tree G i u) in *.
  split; eauto using subtree_of_induced. intros p v c Hwalk Hlen.
  destruct Hsize as [Hclosed|]; [|pose proof (subtree_size HT Hsub); simpl in *; lia].
  pose proof (walk_induced Hwalk (short_walk_within Hwalk Hlen)) as Hinside.
  rewrite <- Hroot in Hinside at 2.
  pose proof (settled_walk Hsettled Hclosed Hinside (root_in_tree T)) as Hways.
  now destruct (root_costs_nothing HT) as [Hdepth Hdist]; rewrite Hdepth, Hdist in Hways.
Qed.
