(** Lemma 5.1, and the halving of the repaired recursion. *)
From Hybrid Require Export Trees.

Section Splitting.
  Context {T : tree}.
  Hypothesis HT : is_tree T.

  Lemma in_children P u c : In c (children T P u) <->
    In c (members P) /\ anc T u c /\ depth T c = depth T u + 1.
  Proof. unfold children. now rewrite filter_In, andb_true_iff, Nat.eqb_eq. Qed.

  Lemma in_below P x v : In v (members (part_below T P x)) <-> In v (members P) /\ anc T x v.
  Proof. apply filter_In. Qed.

  Lemma in_above P x v : In v (members (part_above T P x)) <-> In v (members P) /\ ~ anc T x v.
  Proof. simpl. now rewrite filter_In, negb_true_iff, not_true_iff_false. Qed.

  Lemma child_not_ancestor {P u c} : In c (children T P u) -> ~ anc T c u.
  Proof. intros (_ & _ & Hdepth)%in_children [-> |]%(ancestor_depth HT); lia. Qed.

  Lemma child_unique {P u c c' v} : In c (children T P u) -> In c' (children T P u) ->
    anc T c v -> anc T c' v -> c = c'.
  Proof.
    intros (_ & _ & ?)%in_children (_ & _ & ?)%in_children Hc Hc'.
    destruct (ancestor_chain HT Hc Hc') as [?%(ancestor_depth HT) | ?%(ancestor_depth HT)]; lia.
  Qed.

  Section OnePart.
    Context {P : part}.
    Hypothesis HP : is_part T P.
    Let s v := part_size (part_below T P v).

    Lemma top_in_part : In (top P) (members P).
    Proof. apply HP. Qed.

    Lemma top_ancestor {v} : In v (members P) -> anc T (top P) v.
    Proof. apply HP. Qed.

    Lemma member_self {v} : In v (members P) -> anc T v v.
    Proof. intros Hv. apply ancestor_refl, (ancestor_nodes HT (top_ancestor Hv)). Qed.

    Lemma part_convex {u a v} :
      In u (members P) -> In v (members P) -> anc T u a -> anc T a v -> In a (members P).
    Proof.
      intros Hu Hv Hua. apply (proj2 (proj2 HP) v Hv), (ancestor_trans HT (top_ancestor Hu) Hua).
    Qed.

    Lemma child_towards {x v} : In x (members P) -> In v (members P) -> anc T x v -> x <> v ->
      exists c, In c (children T P x) /\ anc T c v.
    Proof.
      intros Hx Hv Hxv Hne. destruct (ancestor_child HT Hxv Hne) as (c & Hxc & Hcv & Hdepth).
      exists c. rewrite in_children. eauto using part_convex.
    Qed.

    Lemma below_is_part {c} : In c (members P) -> is_part T (part_below T P c).
    Proof.
      intros Hc. split; [apply NoDup_filter, HP|]. setoid_rewrite in_below.
      split; [auto using member_self|]. intros v [Hv Hcv]. eauto using part_convex.
    Qed.

    Lemma above_is_part {x} : ~ anc T x (top P) -> is_part T (part_above T P x).
    Proof.
      intros Hx. split; [apply NoDup_filter, HP|]. setoid_rewrite in_above.
      split; [auto using top_in_part|]. intros v [Hv Hxv]. split; [exact (top_ancestor Hv)|].
      intros a Hta Hav. split; [exact (part_convex top_in_part Hv Hta Hav)|].
      intros Hxa. exact (Hxv (ancestor_trans HT Hxa Hav)).
    Qed.

    Lemma child_smaller {u c} : In u (members P) -> In c (children T P u) -> s c < s u.
    Proof.
      intros Hu Hc. apply (NoDup_incl_length (l := u :: members (part_below T P c))).
      - constructor; [|apply NoDup_filter, HP]. rewrite in_below.
        pose proof (child_not_ancestor Hc). tauto.
      - apply in_children in Hc as (_ & Huc & _).
        intros v [<- | [Hv Hcv]%in_below]; apply in_below;
          eauto using member_self, ancestor_trans.
    Qed.

    (** The search keeps at least half of the part below it, and stops where no child has more. *)
    Lemma descend_spec fuel : forall u, In u (members P) -> s u <= fuel -> part_size P <= 2 * s u ->
      let x := descend T P fuel u in
      In x (members P) /\ part_size P <= 2 * s x /\
      forall c, In c (children T P x) -> 2 * s c <= part_size P.
    Proof.
      induction fuel as [|fuel IH]; intros u Hu Hfuel Hhalf; cbn [descend].
      - repeat split; auto. intros c Hc%(child_smaller Hu). lia.
      - pose proof (least_by_spec (fun w => [part_size P - s w; w]) (children T P u)) as Hbest.
        unfold s in Hbest at 1. destruct (least_by _ _) as [w|].
        + destruct Hbest as [Hw Hbest]. fold (s w).
          destruct (Nat.ltb_spec (2 * (part_size P - s w)) (part_size P)).
          * pose proof (child_smaller Hu Hw). apply IH; [now apply in_children in Hw | lia..].
          * repeat split; auto. intros c Hc. specialize (Hbest c Hc). cbn [lex_le] in Hbest.
            assert (0 < part_size P).
            { unfold part_size. destruct (members P); [easy | simpl; lia]. }
            lia.
        + repeat split; auto. now rewrite Hbest.
    Qed.

    Lemma splitting_spec : let x := splitting_node T P in
      In x (members P) /\ part_size P <= 2 * s x /\
      forall c, In c (children T P x) -> 2 * s c <= part_size P.
    Proof.
      assert (part_size P <= s (top P)).
      { apply NoDup_incl_length; [apply HP|]. intros v Hv. apply in_below.
        auto using top_ancestor. }
      pose proof (filter_split_length (ancestor T (top P)) (members P)).
      apply descend_spec; [exact top_in_part | unfold s, part_size; simpl; lia | lia].
    Qed.

    Lemma splitting_in_part : In (splitting_node T P) (members P).
    Proof. apply splitting_spec. Qed.
  End OnePart.

  (** Lemma 5.1. A connected set that avoids x lies below one child of x, or not below x at all. *)
  Theorem splitting_halves P : is_part T P ->
    In (splitting_node T P) (members P) /\
    forall Q, is_part T Q -> incl (members Q) (members P) ->
      ~ In (splitting_node T P) (members Q) -> 2 * part_size Q <= part_size P.
  Proof.
    intros HP. destruct (splitting_spec HP) as (Hx & Hheavy & Hlight).
    set (x := splitting_node T P) in *. split; [assumption|]. intros Q HQ Hsub Havoids.
    pose proof (top_in_part HQ) as Htop. destruct (ancestor T x (top Q)) eqn:Hxt.
    - destruct (child_towards HP Hx (Hsub _ Htop) Hxt) as (c & Hc & Hct); [congruence|].
      specialize (Hlight c Hc). enough (part_size Q <= part_size (part_below T P c)) by lia.
      apply NoDup_incl_length; [apply HQ|]. intros v Hv. apply in_below.
      eauto using ancestor_trans, top_ancestor.
    - assert (part_size Q <= part_size (part_above T P x)).
      { apply NoDup_incl_length; [apply HQ|]. intros v Hv. apply in_above. split; [auto|].
        intros Hxv. destruct (ancestor_chain HT Hxv (top_ancestor HQ Hv)); [congruence|].
        eauto using part_convex. }
      pose proof (filter_split_length (ancestor T x) (members P)).
      unfold part_size in *. simpl in *. lia.
  Qed.

  (** * The parts that contain a node *)

  Lemma next_part_incl v P : incl (members (next_part T v P)) (members P).
  Proof.
    unfold next_part. destruct (ancestor _ _ _); [destruct (find _ _)|];
      simpl; auto using incl_filter, incl_nil_l.
  Qed.

  Lemma next_part_below {P c v} : In c (children T P (splitting_node T P)) -> anc T c v ->
    next_part T v P = part_below T P c.
  Proof.
    intros Hc Hcv. unfold next_part.
    rewrite (ancestor_trans HT (proj1 (proj2 (proj1 (in_children _ _ _) Hc))) Hcv).
    destruct (find _ _) as [c'|] eqn:Hfind.
    - apply find_some in Hfind as [Hc' Hc'v]. now rewrite (child_unique Hc Hc' Hcv Hc'v).
    - apply (find_none _ _ Hfind) in Hc. congruence.
  Qed.

  Lemma next_part_above {P v} : ~ anc T (splitting_node T P) v ->
    next_part T v P = part_above T P (splitting_node T P).
  Proof. unfold next_part. now intros ->%not_true_iff_false. Qed.

  (** What becomes of a member v when P is split. *)
  Lemma next_part_cases {P v} : is_part T P -> In v (members P) ->
    let x := splitting_node T P in
    v = x /\ members (next_part T v P) = [] \/
    ~ anc T x v \/ exists c, In c (children T P x) /\ anc T c v.
  Proof.
    intros HP Hv x. destruct (bool_dec (ancestor T x v) true) as [Hxv|]; [|auto].
    destruct (Nat.eq_dec x v) as [<- | Hne].
    - left. split; [reflexivity|]. unfold next_part. fold x. rewrite Hxv.
      destruct (find _ _) eqn:Hfind; [|reflexivity].
      now apply find_some in Hfind as [?%child_not_ancestor ?].
    - right. right. exact (child_towards HP (splitting_in_part HP) Hv Hxv Hne).
  Qed.

  (** v has not been a splitting node in the first j steps. *)
  Definition waiting v j := In v (members (part_of T v j)).

  Lemma part_of_succ v j : part_of T v (S j) = next_part T v (part_of T v j).
  Proof. reflexivity. Qed.

  Lemma waiting_before {v j} : waiting v (S j) -> waiting v j.
  Proof. apply next_part_incl. Qed.

  (** The parts of a step are disjoint subtrees, and each has at most half of the one before. *)
  Lemma part_of_spec {v j} : waiting v j ->
    is_part T (part_of T v j) /\
    (forall u, In u (members (part_of T v j)) -> part_of T u j = part_of T v j) /\
    2 ^ j * part_size (part_of T v j) <= length (tree_nodes T).
  Proof.
    induction j as [|j IH]; intros Hv.
    - repeat split; simpl; auto using tree_nodes_NoDup, root_in_tree, ancestor_root.
      + intros a _ Ha. apply (ancestor_nodes HT Ha).
      + unfold part_size. simpl. lia.
    - pose proof (waiting_before Hv) as Hbefore. destruct (IH Hbefore) as (HP & Hsame & Hsize).
      unfold waiting in *. setoid_rewrite part_of_succ. rewrite part_of_succ in Hv.
      set (P := part_of T v j) in *. set (Q := next_part T v P) in *.
      assert (HQ : is_part T Q /\ ~ In (splitting_node T P) (members Q) /\
                   forall u, In u (members Q) -> next_part T u P = Q).
      { subst Q. destruct (next_part_cases HP Hbefore) as [[_ Hnil] | [Hnot | (c & Hc & Hcv)]].
        - now rewrite Hnil in Hv.
        - rewrite (next_part_above Hnot). setoid_rewrite in_above. split; [|split].
          + apply (above_is_part HP). eauto using ancestor_trans, top_ancestor.
          + intros [Hx Hself]. exact (Hself (member_self HP Hx)).
          + intros u [_ Hu]. exact (next_part_above Hu).
        - rewrite (next_part_below Hc Hcv). setoid_rewrite in_below. split; [|split].
          + apply (below_is_part HP). now apply in_children in Hc.
          + pose proof (child_not_ancestor Hc). tauto.
          + intros u [_ Hu]. exact (next_part_below Hc Hu). }
      destruct HQ as (HQ & Havoids & Hnext). split; [assumption|]. split.
      + intros u Hu. rewrite (Hsame u (next_part_incl _ _ _ Hu)). auto.
      + pose proof (proj2 (splitting_halves P HP) Q HQ (next_part_incl _ _) Havoids).
        rewrite Nat.pow_succ_r'. nia.
  Qed.

  Lemma waiting_part {v j} : waiting v j -> is_part T (part_of T v j).
  Proof. apply part_of_spec. Qed.

  Lemma same_part {v j u} :
    waiting v j -> In u (members (part_of T v j)) -> part_of T u j = part_of T v j.
  Proof. intros Hv. apply (part_of_spec Hv). Qed.

  Lemma parts_end_single {v n} : length (tree_nodes T) <= n ->
    waiting v (Nat.log2_up n) -> part_size (part_of T v (Nat.log2_up n)) <= 1.
  Proof.
    intros Hn (_ & _ & Hsize)%part_of_spec.
    assert (0 < n) by (destruct T; simpl in Hn; lia).
    assert (n <= 2 ^ Nat.log2_up n) by now apply Nat.log2_up_le_pow2. nia.
  Qed.

  Theorem recursion_halves v j : In v (members (part_of T v j)) ->
    is_part T (part_of T v j) /\ 2 ^ j * part_size (part_of T v j) <= length (tree_nodes T) /\
    (v <> splitting_node T (part_of T v j) -> In v (members (part_of T v (S j)))).
  Proof.
    intros Hv. destruct (part_of_spec Hv) as (HP & _ & Hsize). split; [|split]; auto.
    intros Hne. rewrite part_of_succ.
    destruct (next_part_cases HP Hv) as [[? _] | [Hnot | (c & Hc & Hcv)]]; [easy|..].
    - rewrite (next_part_above Hnot). now apply in_above.
    - rewrite (next_part_below Hc Hcv). now apply in_below.
  Qed.
End Splitting.
Arguments waiting : clear implicits.
