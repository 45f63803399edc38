(** What a phase costs: the recursion messages at a node (Lemma 5.4) and on an edge (Lemma 5.6). *)
From Hybrid Require Export Phase.

Lemma offers_at_app v l l' : offers_at v (l ++ l') = offers_at v l ++ offers_at v l'.
Proof. apply filter_app. Qed.

(** Offers that are made one to a node. *)
Lemma one_per_node (f : nat -> list offer) v l : NoDup l ->
  (forall u, f u = [] \/ exists o, f u = [o] /\ place o = u) ->
  length (offers_at v (flat_map f l)) <= 1.
Proof.
  intros Hl Hf. apply (NoDup_count_occ Nat.eq_dec) with (x := v) in Hl.
  etransitivity; [clear Hl | exact Hl]. induction l as [|u l IH]; [reflexivity|]. simpl.
  destruct (Hf u) as [-> | (o & -> & <-)]; simpl; [destruct (Nat.eq_dec u v); lia|].
  destruct (Nat.eqb_spec (place o) v), (Nat.eq_dec (place o) v); simpl; lia.
Qed.

Lemma keep_least_single n offers v : length (offers_at v (keep_least n offers)) <= 1.
Proof.
  apply one_per_node; [apply seq_NoDup|]. intros u. pose proof (least_at_spec offers u) as Hspec.
  destruct (least_at offers u) as [o|]; [right; now exists o | now left].
Qed.

Lemma kept_fewer T R v :
  length (offers_at v (map fst (kept T R))) <= length (offers_at v (map fst R)).
Proof.
  unfold kept. induction R as [|[o P] R IH]; [reflexivity|]. simpl.
  destruct (1 <? part_size P); simpl; [destruct (splitting_node _ _ =? _); simpl|];
    destruct (place o =? v); simpl; lia.
Qed.

(** A node takes on at most one new message in each step. *)
Theorem recursion_load n T old j v : length (offers_at v (map fst (held n T old j))) <= j + 1.
Proof.
  induction j as [|j IH]; cbn [held]; rewrite ?map_app, map_map; cbn [fst]; rewrite map_id.
  - apply one_per_node; [apply seq_NoDup|]. intros u. destruct (old u); eauto.
  - rewrite offers_at_app, length_app. pose proof (kept_fewer T (held n T old j) v).
    pose proof (keep_least_single n (flat_map (recurse T j) (results n T (held n T old j))) v).
    unfold taken. lia.
Qed.

(** x has at most one result, and tells each child once. *)
Theorem edge_load G i old j x c : let T := path_trees G i in
  let sent := flat_map (recurse T j) (offers_at x (results (size G) T (held (size G) T old j))) in
  length (offers_at c sent) <= 1.
Proof.
  intros T. set (mine := offers_at x _).
  assert (Hone : length mine <= 1) by apply keep_least_single.
  assert (Hpart : forall o, In o mine -> NoDup (members (part_of (T (origin o)) (place o) j))).
  { intros o [Ho _]%filter_In. exact (result_part_NoDup _ _ _ _ _ Ho). }
  destruct mine as [|o [|]]; simpl in *; [lia| |lia]. rewrite app_nil_r. unfold recurse.
  replace (map _ _) with (flat_map (fun u => [carry T o u])
    (children (T (origin o)) (part_of (T (origin o)) (place o) j) (place o)))
    by (induction (children _ _ _); simpl; congruence).
  apply one_per_node; [apply NoDup_filter|]; eauto.
Qed.

(** The radius is a power of two between 2i and 4i, so there are few floods. *)
Lemma learning_doubles delay i : 1 <= i -> exists floods rounds,
  learning delay i = (2 ^ floods, rounds) /\ 2 * i <= 2 ^ floods < 4 * i /\
  rounds <= 2 * 2 ^ floods + floods * delay.
Proof.
  induction 1 as [|i Hi (floods & rounds & Heq & Hradius & Hrounds)].
  - exists 1, (2 + delay). simpl. repeat split; lia.
  - cbn [learning]. rewrite Heq. destruct (Nat.leb_spec (2 * S i) (2 ^ floods)).
    + exists floods, rounds. repeat split; lia.
    + rewrite Nat.max_r by lia. eexists (S floods), _. split; [reflexivity|].
      rewrite Nat.pow_succ_r'. lia.
Qed.
