(** Paths of few hops through the levels of spanners: Lemmas 5.16 and 5.17. *)
From Hybrid Require Export Spanner.

(** Any [gap] consecutive nodes of p include one of M. *)
Definition meets (M : nat -> bool) gap (p : list nat) := forall before piece after,
  p = before ++ piece ++ after -> length piece = gap -> exists x, In x piece /\ M x = true.

Lemma meets_parts {M gap p q} : meets M gap (p ++ q) -> meets M gap p /\ meets M gap q.
Proof.
  intros Hmeets. split; intros before piece after ->.
  - apply (Hmeets before piece (after ++ q)). now rewrite <- !app_assoc.
  - apply (Hmeets (p ++ before) piece after). now rewrite <- app_assoc.
Qed.

(** A walk can be cut at a node of M within any window of positions. *)
Lemma cut_in_window {G M gap u p v c} skip : walk G u p v c -> meets M gap p ->
  skip + gap <= length p -> exists x p1 p2 a b,
  M x = true /\ walk G u p1 x a /\ walk G x p2 v b /\ p = p1 ++ p2 /\ c = a + b /\
  skip < length p1 <= skip + gap.
Proof.
  intros Hwalk Hmeets Hlong. set (rest := skipn skip p).
  assert (Hp : p = firstn skip p ++ firstn gap rest ++ skipn gap rest)
    by (unfold rest; now rewrite !firstn_skipn).
  assert (Hpiece : length (firstn gap rest) = gap)
    by (unfold rest; rewrite length_firstn, length_skipn; lia).
  destruct (Hmeets _ _ _ Hp Hpiece) as (x & (q1 & q2 & Hsplit)%in_split & HM).
  rewrite Hsplit, <- app_assoc, app_assoc in Hp. rewrite Hsplit, length_app in Hpiece.
  rewrite Hp in Hwalk. destruct (walk_cut_at Hwalk) as (a & b & H1 & H2 & ->).
  eexists x, _, _, a, b. do 3 (split; [eassumption|]). split; [now rewrite <- app_assoc|].
  rewrite !length_app, length_firstn. simpl in *. lia.
Qed.

Section Levels.
  Variables (G : nat -> graph) (M : nat -> nat -> bool) (h : nat) (σ : R) (T g α : nat).
  Hypotheses (Hlevels : hierarchy G M h σ T) (Hσ : (1 <= σ)%R).
  Hypotheses (Hg : 2 <= g) (Hα : 1 <= α) (Hh : 2 * g * α <= h).

  Let sampled p := forall i, 2 <= i <= T -> meets (M i) (g * α ^ (i - 1)) p.

  Lemma sampled_parts {p q} : sampled (p ++ q) -> sampled p /\ sampled q.
  Proof. intros Hsampled. split; intros i Hi; apply (meets_parts (Hsampled i Hi)). Qed.

  Lemma level_size i : 1 <= i <= T -> size (G i) = size (G 1).
  Proof.
    intros [Hi HT]. induction Hi as [|i Hi IH]; [reflexivity|].
    destruct (Hlevels (S i)) as [[-> _] _]; [lia|]. replace (S i - 1) with i by lia. apply IH. lia.
  Qed.

  (** Below, the level is e + 2, and its nodes are at most g·α^(e + 1) hops apart on p. *)
  Let gap e := g * α ^ S e.

  Lemma gap_succ e : gap (S e) = α * gap e.
  Proof. unfold gap. rewrite (Nat.pow_succ_r' α (S e)). lia. Qed.

  Lemma sampled_level {e p} : e + 2 <= T -> sampled p -> meets (M (e + 2)) (gap e) p.
  Proof. intros He Hp. unfold gap. replace (S e) with (e + 2 - 1) by lia. apply Hp. lia. Qed.

  Lemma nested {e v} : S e + 2 <= T -> M (S e + 2) v = true -> M (e + 2) v = true.
  Proof. intros He. replace (S e + 2) with (e + 2 + 1) by lia. apply Hlevels; lia. Qed.

  Lemma level_up {e u v b} : e + 2 <= T -> M (e + 2) u = true -> M (e + 2) v = true ->
    d_h (G (e + 1)) h u v ⊑ b -> d_h (G (e + 2)) 2 u v ⊑ σ * b.
  Proof.
    intros He Hu Hv (c & Hc & Hb)%at_most_iff.
    destruct (Hlevels (e + 2)) as [(_ & _ & _ & Hstretch) _]; [lia|].
    replace (e + 2 - 1) with (e + 1) in Hstretch by lia.
    apply (at_most_relax (Hstretch u v c Hu Hv Hc)); [reflexivity | nra].
  Qed.

  (** Nodes of level e + 2 that are [hops] apart on p have h hops in the graph of this level. *)
  Let joined e hops level := forall u p v c, walk (G 1) u p v c -> sampled p -> length p <= hops ->
    M (e + 2) u = true -> M (e + 2) v = true -> d_h (G level) h u v ⊑ σ ^ (level - 1) * c.

  (** Cross a long stretch by at most 2α jumps of two edges, each over one or two gaps. *)
  Lemma crossing e : e + 2 <= T -> joined e (2 * gap e) (e + 1) ->
    joined e (2 * gap (S e)) (e + 2).
  Proof.
    intros He Hshort. unfold joined in *. replace (e + 2 - 1) with (S e) by lia.
    rewrite Nat.add_sub in Hshort.
    assert (Hjumps : forall t u p v c, walk (G 1) u p v c -> sampled p -> length p <= S t * gap e ->
      M (e + 2) u = true -> M (e + 2) v = true -> d_h (G (e + 2)) (2 * S t) u v ⊑ σ ^ S e * c).
    { induction t as [|t IH]; intros u p v c Hp Hsampled Hlen Hu Hv;
        (destruct (le_lt_dec (length p) (2 * gap e)) as [Hnear | Hfar];
         [apply (at_most_relax (level_up He Hu Hv (Hshort _ _ _ _ Hp Hsampled Hnear Hu Hv)));
          [lia | simpl; lra]|]); [lia|].
      destruct (cut_in_window (gap e) Hp (sampled_level He Hsampled))
        as (x & p1 & p2 & a & b & Hx & H1 & H2 & -> & -> & Hcut); [lia|].
      destruct (sampled_parts Hsampled) as [Hs1 Hs2]. rewrite length_app in Hlen.
      assert (Hfirst := level_up He Hu Hx (Hshort _ _ _ _ H1 Hs1 ltac:(lia) Hu Hx)).
      assert (Hrest := IH _ _ _ _ H2 Hs2 ltac:(lia) Hx Hv).
      apply (at_most_relax (at_most_join Hfirst Hrest)); [lia | rewrite plus_INR; simpl; lra]. }
    intros u p v c Hp Hsampled Hlen Hu Hv. rewrite gap_succ in Hlen.
    apply (at_most_relax (Hjumps (2 * α - 1) _ _ _ _ Hp Hsampled ltac:(nia) Hu Hv)); [nia | lra].
  Qed.

  Lemma joined_below e : e + 2 <= T -> joined e (2 * gap e) (e + 1).
  Proof.
    induction e as [|e IH]; intros He u p v c Hp Hsampled Hlen Hu Hv.
    - apply (at_most_walk Hp); [unfold gap in Hlen; rewrite Nat.pow_1_r in Hlen; lia | simpl; lra].
    - replace (S e + 1) with (e + 2) by lia.
      apply (crossing e ltac:(lia) (IH ltac:(lia)) u p); auto using nested.
  Qed.

  Theorem short_paths i u p v c : 2 <= i <= T -> walk (G 1) u p v c -> sampled p ->
    M i u = true -> M i v = true -> length p <= 2 * g * α ^ (i - 1) ->
    d_h (G (i - 1)) h u v ⊑ σ ^ (i - 2) * c /\ d_h (G i) 2 u v ⊑ σ ^ (i - 1) * c.
  Proof.
    intros Hi. assert (exists e, i = e + 2) as [e ->] by (exists (i - 2); lia).
    replace (e + 2 - 1) with (S e) by lia. rewrite Nat.add_sub. intros Hp Hsampled Hu Hv Hlen.
    assert (Hbelow := joined_below e (proj2 Hi) _ _ _ _ Hp Hsampled ltac:(unfold gap; lia) Hu Hv).
    rewrite Nat.add_sub in Hbelow. split; [now rewrite <- (Nat.add_1_r e)|].
    apply (at_most_relax (level_up (proj2 Hi) Hu Hv Hbelow)); [reflexivity | simpl; lra].
  Qed.

  (** * The union of the levels *)

  Let H := union_of G T.

  Lemma into_union {i hops u v b} : 1 <= i <= T -> d_h (G i) hops u v ⊑ b -> d_h H hops u v ⊑ b.
  Proof.
    intros Hi (c & (p & Hp & Hlen)%d_h_walk & Hb)%at_most_iff.
    enough (exists c', walk H u p v c' /\ c' <= c) as (c' & Hp' & Hle%le_INR)
      by (apply (at_most_walk Hp' Hlen); lra).
    clear Hlen Hb. induction Hp as [u Hu|u x p v a c Hu Hedge _ (c' & Hrest & Hle)];
      rewrite (level_size i Hi) in Hu; [exists 0; split; now constructor|].
    assert (Hlighter : weight H u x ≼ a).
    { rewrite <- Hedge. apply (min_over_le _ (fun i => weight (G i) u x)), in_seq. lia. }
    apply ext_le_finite in Hlighter as (a' & Hedge' & Ha).
    exists (a' + c'). split; [now constructor | lia].
  Qed.

  (** Climb to the first node of the next level, cross on that level, and descend. An end that is
      in the level already needs no climb; [up] and [down] are 0 for such an end, and else 1. *)
  Lemma climbing e : e + 1 <= T -> forall up down u p v c,
    walk (G 1) u p v c -> sampled p -> length p <= 2 * gap e ->
    up = 1 \/ up = 0 /\ (e = 0 \/ M (e + 1) u = true) ->
    down = 1 \/ down = 0 /\ (e = 0 \/ M (e + 1) v = true) ->
    d_h H ((1 + (up + down) * e) * h) u v ⊑ σ ^ e * c.
  Proof.
    induction e as [|e IH]; intros He up down u p v c Hp Hsampled Hlen Hup Hdown.
    { apply (@into_union 1); [lia|]. unfold gap in Hlen. rewrite Nat.pow_1_r in Hlen.
      apply (at_most_walk Hp); [lia | simpl; lra]. }
    replace (S e + 1) with (e + 2) in * by lia. specialize (IH ltac:(lia)).
    assert (Hlower : forall x, M (e + 2) x = true -> e = 0 \/ M (e + 1) x = true).
    { intros x Hx. destruct e as [|e']; [now left | right].
      replace (S e' + 1) with (e' + 2) by lia. now apply nested. }
    assert (Hmore : forall a : nat, (σ ^ e * a <= σ ^ S e * a)%R).
    { intros a. apply Rmult_le_compat_r; [apply pos_INR | apply Rle_pow; auto]. }
    destruct (le_lt_dec (length p) (2 * gap e)) as [Hnear | Hfar].
    { refine (at_most_relax (IH up down _ _ _ _ Hp Hsampled Hnear _ _) _ (Hmore c)); [..|nia].
      - destruct Hup as [|[? [|]]]; auto; easy.
      - destruct Hdown as [|[? [|]]]; auto; easy. }
    assert (Hstay : forall x, x < size (G 1) -> forall hops, d_h H hops x x ⊑ σ ^ S e * 0%nat).
    { intros x Hx hops. apply (at_most_walk (walk_stop H x Hx)); simpl; [lia | lra]. }
    assert (exists x p1 q a b, M (e + 2) x = true /\ walk (G 1) x q v b /\ p = p1 ++ q /\
              c = a + b /\ length p1 <= gap e /\ d_h H (up * S e * h) u x ⊑ σ ^ S e * a)
      as (x & p1 & q & a & b & Hx & Hq & -> & -> & Hlen1 & Hclimb).
    { destruct Hup as [-> | [-> [| Hu]]]; [|easy|].
      - destruct (cut_in_window 0 Hp (sampled_level He Hsampled))
          as (x & p1 & q & a & b & Hx & H1 & H2 & -> & -> & Hcut); [lia|].
        exists x, p1, q, a, b. repeat split; auto; [lia|].
        destruct (sampled_parts Hsampled) as [Hfirst _].
        refine (at_most_relax (IH 1 0 _ _ _ _ H1 Hfirst _ _ _) _ (Hmore a)); auto; lia.
      - exists u, [], p, 0, c. pose proof (walk_start Hp). repeat split; auto with arith. }
    apply sampled_parts, proj2 in Hsampled. rewrite length_app in Hlen, Hfar.
    assert (exists y p2 p3 b1 b2, M (e + 2) y = true /\ walk (G 1) x p2 y b1 /\ q = p2 ++ p3 /\
              b = b1 + b2 /\ d_h H (down * S e * h) y v ⊑ σ ^ S e * b2)
      as (y & p2 & p3 & b1 & b2 & Hy & H2 & -> & -> & Hdescent).
    { destruct Hdown as [-> | [-> [| Hv]]]; [|easy|].
      - destruct (cut_in_window (length q - gap e) Hq (sampled_level He Hsampled))
          as (y & p2 & p3 & b1 & b2 & Hy & H2 & H3 & -> & -> & Hcut); [lia|].
        exists y, p2, p3, b1, b2. repeat split; auto. rewrite length_app in Hcut.
        destruct (sampled_parts Hsampled) as [_ Hlast].
        refine (at_most_relax (IH 0 1 _ _ _ _ H3 Hlast _ _ _) _ (Hmore b2)); auto; lia.
      - exists v, q, [], b, 0. pose proof (walk_end Hq). rewrite app_nil_r. auto 6. }
    apply sampled_parts, proj1 in Hsampled. rewrite length_app in Hlen.
    assert (Hcross := crossing e He (joined_below e He) _ _ _ _ H2 Hsampled ltac:(lia) Hx Hy).
    apply into_union in Hcross; [|lia]. replace (e + 2 - 1) with (S e) in Hcross by lia.
    apply (at_most_relax (at_most_join Hclimb (at_most_join Hcross Hdescent)));
      [lia | rewrite !plus_INR; lra].
  Qed.

  Theorem union_paths ξ u p v c : 1 <= ξ <= T -> walk (G 1) u p v c -> sampled p ->
    length p <= 2 * g * α ^ ξ -> d_h H ((2 * ξ - 1) * h) u v ⊑ σ ^ (ξ - 1) * c.
  Proof.
    destruct ξ as [|e]; [lia|]. intros Hξ Hp Hsampled Hlen. replace (S e - 1) with e by lia.
    replace (2 * S e - 1) with (1 + (1 + 1) * e) by lia.
    apply (climbing e ltac:(lia) 1 1 u p); auto. unfold gap. lia.
  Qed.
End Levels.
