(** From one phase to the whole run: Lemmas 5.2 and 5.3, and the outputs of Theorem 5.5. *)
From Hybrid Require Export Phase.

Section Run.
  Variables (G : graph) (s : nat).
  Hypothesis Hs : s < size G.

  (** A walk from s of least weight, and then of fewest hops. *)
  Let best p v c := walk G s p v c /\
    forall q b, walk G s q v b -> lex_le [c; length p] [b; length q].

  Lemma best_exists {q v b} : walk G s q v b -> exists p c, best p v c.
  Proof.
    intros Hq. destruct (ext_le_finite _ _ (d_le_walk Hq)) as (c & Hd & _).
    destruct (d_walk Hd) as (p0 & Hp0).
    destruct (least_number (fun k => exists p, walk G s p v c /\ length p = k) (length p0))
      as (k & (p & Hp & <-) & Hfewest); [eauto|].
    exists p, c. split; [assumption|]. intros q' b' Hq'.
    pose proof (d_le_walk Hq') as Hle. rewrite Hd in Hle. simpl in *.
    destruct (Nat.eq_dec c b') as [<-|]; [|lia].
    assert (length p <= length q') by eauto. lia.
  Qed.

  Lemma best_distance {p v c} : best p v c -> d G s v = c.
  Proof.
    intros [Hp Hleast]. destruct (ext_le_finite _ _ (d_le_walk Hp)) as (b & Hd & Hle).
    destruct (d_walk Hd) as (q & Hq%Hleast). rewrite Hd. simpl in Hq. f_equal. lia.
  Qed.

  Lemma best_prefix {p q v c} : best (p ++ q) v c ->
    exists x a b, best p x a /\ walk G x q v b /\ c = a + b.
  Proof.
    intros [Hwalk Hleast]. destruct (walk_cut Hwalk) as (x & a & b & Hp & Hq & ->).
    exists x, a, b. repeat split; auto. intros p' a' Hp'.
    specialize (Hleast _ _ (walk_join Hp' Hq)). rewrite !length_app in Hleast. simpl in *. lia.
  Qed.

  Lemma best_hops {p v c h} : best p v c -> d_h G h s v = d G s v -> length p <= h.
  Proof.
    intros Hbest Hh. rewrite (best_distance Hbest) in Hh.
    destruct (d_h_walk Hh) as (q & Hq%Hbest & Hlen). simpl in Hq. lia.
  Qed.

  Section AnyRadius.
    Variable radius : nat -> nat.
    Let L := labels_after G s radius.

    Lemma labels_sound i : forall v c k, L i v = Some (c, k) ->
      exists p, walk G s p v c /\ length p = k.
    Proof.
      induction i as [|i IH]; intros v c k; cbn [L labels_after].
      - destruct (Nat.eqb_spec v s) as [-> |]; [|easy]. intros [= <- <-]. eauto using walk.
      - intros (u & a & j & q & b & (p & Hp & <-)%IH & Hq & -> & ->)%phase_sound.
        exists (p ++ q). eauto using walk_join, length_app.
    Qed.

    (** A phase extends a best walk by up to its radius. *)
    Lemma labels_advance i p q v c : best (p ++ q) v c -> length q <= radius (S i) ->
      (forall x a, best p x a -> L i x = Some (a, length p)) ->
      L (S i) v = Some (c, length (p ++ q)).
    Proof.
      intros Hbest Hlen Hknown. destruct (best_prefix Hbest) as (x & a & b & Hp & Hq & ->).
      rewrite length_app. apply (phase_complete _ _ _ x); auto.
      intros y a' j q' b' (p' & Hp' & <-)%labels_sound Hq'. rewrite <- !length_app.
      apply Hbest, (walk_join Hp' Hq').
    Qed.

    Lemma labels_start {i v c} : best [] v c -> L i v = Some (c, 0).
    Proof.
      revert v c. induction i as [|i IH]; intros v c Hbest.
      - destruct (walk_nil (proj1 Hbest)) as [<- ->]. cbn [L labels_after].
        now rewrite Nat.eqb_refl.
      - apply (labels_advance i [] []); auto with arith.
    Qed.

    Let reach i := list_sum (map radius (seq 1 i)).

    Lemma labels_complete i : forall p v c, best p v c -> length p <= reach i ->
      L i v = Some (c, length p).
    Proof.
      induction i as [|i IH]; intros p v c Hbest Hlen.
      - destruct p; [now apply labels_start | easy].
      - unfold reach in Hlen. rewrite seq_S, map_app, list_sum_app in Hlen. fold (reach i) in Hlen.
        rewrite <- (firstn_skipn (reach i) p) in Hbest |- *. apply labels_advance; [assumption|..].
        + rewrite length_skipn. simpl in Hlen. lia.
        + intros x a Hx. apply IH; auto using firstn_le_length.
    Qed.

    Lemma exact_iff i v : exact_label G s v (L i v) <->
      forall p c, best p v c -> L i v = Some (c, length p).
    Proof.
      split.
      - intros [Hvalue Hhops] p c Hbest. rewrite (best_distance Hbest) in Hvalue.
        destruct (L i v) as [[c' k]|]; [|easy]. injection Hvalue as ->.
        destruct (Hhops c k eq_refl) as [(q & Hq%Hbest & <-) Hfewest].
        specialize (Hfewest p (proj1 Hbest)). simpl in Hq. do 2 f_equal. lia.
      - intros Hknown. destruct (d G s v) as [b|] eqn:Hd.
        + destruct (d_walk Hd) as (q & (p & c & Hbest)%best_exists).
          rewrite (Hknown _ _ Hbest). split; [now rewrite (best_distance Hbest)|].
          intros ? ? [= <- <-]. destruct Hbest as [Hp Hleast]. split; [eauto|].
          intros q' Hq'%Hleast. simpl in Hq'. lia.
        + destruct (L i v) as [[c k]|] eqn:HL; [|now split].
          destruct (labels_sound _ _ _ _ HL) as (p & Hp%d_le_walk & _). now rewrite Hd in Hp.
    Qed.

    Theorem labels_invariant i h v : h <= reach i ->
      d G s v ≼ value (L i v) /\ (d_h G h s v = d G s v -> exact_label G s v (L i v)).
    Proof.
      intros Hreach. split.
      - destruct (L i v) as [[c k]|] eqn:HL; [|apply ext_le_Inf].
        destruct (labels_sound _ _ _ _ HL) as (p & Hp & _). exact (d_le_walk Hp).
      - intros Hh. apply exact_iff. intros p c Hbest. apply (labels_complete _ _ _ _ Hbest).
        pose proof (best_hops Hbest Hh). lia.
    Qed.
  End AnyRadius.

  (** * Algorithm 13 *)

  Lemma triangular_sum i : 2 * list_sum (map (fun j => j) (seq 1 i)) = i * (i + 1).
  Proof.
    induction i as [|i IH]; [easy|]. rewrite seq_S, map_app, list_sum_app. simpl in *. lia.
  Qed.

  Theorem phase_invariant i v :
    d G s v ≼ value (sssp_labels G s i v) /\
    (d_h G (i * (i + 1) / 2) s v = d G s v -> exact_label G s v (sssp_labels G s i v)).
  Proof.
    apply labels_invariant. rewrite <- triangular_sum, Nat.mul_comm, Nat.div_mul; lia.
  Qed.

  Theorem quiet_iff_exact i : 1 <= i ->
    quiet_phase G s i <-> forall v, v < size G -> exact_label G s v (sssp_labels G s (i - 1) v).
  Proof.
    destruct i as [|i]; [easy|]. intros _. unfold quiet_phase, sssp_labels.
    replace (S i - 1) with i by lia. setoid_rewrite exact_iff. split.
    - (* Along a best walk, each node would have got its label from the one before. *)
      intros Hquiet v _ p. revert v.
      induction p as [|y p IH] using rev_ind; intros v c Hbest; [now apply labels_start|].
      rewrite <- Hquiet by exact (walk_end (proj1 Hbest)).
      apply labels_advance; [assumption | simpl; lia|].
      intros x a Hx. exact (IH x a Hx).
    - intros Hexact v Hv.
      assert (Hsame : forall q b, walk G s q v b ->
                labels_after G s (fun j => j) (S i) v = labels_after G s (fun j => j) i v).
      { intros q b (p & c & Hbest)%best_exists. rewrite (Hexact v Hv _ _ Hbest).
        rewrite <- (app_nil_r p) in Hbest |- *. apply labels_advance; auto with arith.
        intros x a Hx. exact (Hexact x (walk_end (proj1 Hx)) _ _ Hx). }
      destruct (labels_after G s _ (S i) v) as [[c k]|] eqn:Hnew.
      + destruct (labels_sound _ _ _ _ _ Hnew) as (p & Hp & _). eauto.
      + destruct (labels_after G s _ i v) as [[c k]|] eqn:Hold; [|reflexivity].
        destruct (labels_sound _ _ _ _ _ Hold) as (p & Hp & _). eauto.
  Qed.

  (** * Theorem 5.5 *)

  Lemma constant_sum r i : list_sum (map (fun _ => r) (seq 1 i)) = i * r.
  Proof. generalize 1. induction i as [|i IH]; intros a; simpl; now rewrite ?IH. Qed.

  Theorem multi_source h k phases : 1 <= h ->
    k * (phases - 1) * (phases - 1) < h <= k * phases * phases ->
    let r := Nat.sqrt_up (k * h) in
    k * phases <= r + k /\
    forall v, let output := value (labels_after G s (fun _ => min (size G) r) phases v) in
      d G s v ≼ output /\ (d_h G h s v = d G s v -> output = d G s v).
  Proof.
    intros Hh Hphases r. assert (Hr : k * h <= r * r) by (apply Nat.sqrt_sqrt_up_spec; lia).
    assert (1 <= phases) by (destruct phases; lia). split.
    - enough (k * (phases - 1) <= r) by nia. apply Nat.square_le_simpl_nonneg; nia.
    - assert (h <= phases * r) by (apply Nat.square_le_simpl_nonneg; nia). intros v.
      destruct (labels_invariant (fun _ => min (size G) r) phases (min (size G) h) v)
        as [Hlow Hexact]; [rewrite constant_sum; nia|].
      split; [assumption|]. intros Hd. apply Hexact. now apply Nat.min_case.
  Qed.
End Run.
