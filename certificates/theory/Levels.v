(** From the coins: each level meets the shortest paths regularly, which gives Lemmas 5.16 and 5.17.
    The paths to one target form a tree, so there are only n windows for each target and level. *)
From Hybrid Require Export Hierarchy Marking.

(** * A tree of shortest paths to v, each with the fewest hops *)

Section Routes.
  Variables (G : graph) (v : nat).

  Fixpoint route h u := match h with
    | 0 => []
    | S j => if ext_eqb (d_h G j u v) (d_h G h u v) then route j u else
        match find (fun x => ext_eqb (weight G u x ⊕ d_h G j x v) (d_h G h u v)) (nodes G) with
        | Some x => x :: route j x
        | None => []
        end
    end.

  Lemma route_step {j u} {c : nat} : d_h G (S j) u v = c ->
    d_h G j u v = c /\ route (S j) u = route j u \/
    exists x (a b : nat), weight G u x = a /\ d_h G j x v = b /\ c = a + b /\
      route (S j) u = x :: route j x.
  Proof.
    intros Hc. cbn [route]. rewrite Hc.
    destruct (ext_eqb_spec (d_h G j u v) c) as [|Hnew]; [now left | right].
    destruct (find _ _) as [x|] eqn:Hfound.
    - apply find_some, proj2, (reflect_iff _ _ (ext_eqb_spec _ _)) in Hfound.
      apply ext_add_finite in Hfound as (a & b & Ha & Hb & Hsum). now exists x, a, b.
    - destruct (d_h_walk Hc) as (p & Hu%walk_start & _). rewrite d_h_succ in Hc by assumption.
      assert (Hbest : min_over (nodes G) (fun x => weight G u x ⊕ d_h G j x v) = c).
      { destruct (d_h G j u v), (min_over _ _); simpl in Hc; rewrite ?Fin_eq_iff in *; easy || lia.
        }
      apply min_over_attained in Hbest as (x & Hx%(find_none _ _ Hfound) & Hvia).
      rewrite Hvia in Hx. simpl in Hx. now rewrite Nat.eqb_refl in Hx.
  Qed.

  Lemma route_walk {h u} {c : nat} :
    d_h G h u v = c -> walk G u (route h u) v c /\ length (route h u) <= h.
  Proof.
    revert u c. induction h as [|j IH]; intros u c Hc; destruct (d_h_walk Hc) as (p & Hp & Hlen).
    - destruct p; [auto | simpl in Hlen; lia].
    - destruct (route_step Hc) as [[[? ?]%IH ->] | (x & a & b & Ha & [? ?]%IH & -> & ->)]; [auto|].
      split; [constructor; eauto using walk_start | simpl; lia].
  Qed.

  Lemma route_stable j h u : d_h G j u v = d G u v -> j <= h -> route h u = route j u.
  Proof.
    intros Hexact. assert (Hlater : forall i, j <= i -> d_h G i u v = d G u v).
    { intros i Hi. apply ext_le_antisym; [rewrite <- Hexact; now apply d_h_mono | apply d_le_d_h]. }
    induction 1 as [|h Hh IH]; [reflexivity|]. cbn [route]. rewrite !Hlater by lia.
    now destruct (ext_eqb_spec (d G u v) (d G u v)).
  Qed.

  Definition way := route (size G).

  Lemma way_route h u : d_h G h u v = d G u v -> way u = route h u.
  Proof.
    intros Hexact. destruct (le_lt_dec h (size G)); [now apply route_stable|].
    symmetry. apply route_stable; [reflexivity | lia].
  Qed.

  Lemma way_walk {q u w} : shortest_within G q u v w -> walk G u (way u) v w /\ length (way u) <= q.
  Proof. intros [Hd Hq]. rewrite (way_route q) by congruence. now apply route_walk. Qed.

  Lemma way_tail {u x rest} : d G u v <> ∞ -> way u = x :: rest -> d G x v <> ∞ /\ way x = rest.
  Proof.
    destruct (d G u v) as [c|] eqn:Hd; [intros _ | easy].
    enough (forall h, d_h G h u v = c -> route h u = x :: rest -> d G x v <> ∞ /\ way x = rest)
      as Hany by exact (Hany _ Hd).
    induction h as [|j IH]; [easy|]. intros Hc.
    destruct (route_step Hc) as [[? ->] | (y & a & b & Ha & Hb & -> & ->)]; [auto|].
    intros [= -> <-]. destruct (route_walk Hb) as [Hrest _]. destruct (d_walk Hd) as (p & Hp).
    destruct (shortest_parts (walk_edge u x a (walk_start Hp) (walk_start Hrest) Ha) Hrest Hd)
      as [_ Hx].
    split; [|apply way_route]; congruence.
  Qed.

  Lemma way_suffix {before u x rest} :
    d G u v <> ∞ -> way u = before ++ x :: rest -> d G x v <> ∞ /\ way x = rest.
  Proof.
    revert u. induction before as [|y before IH]; intros u Hu [Hy Hway]%(way_tail Hu); eauto.
  Qed.

  Lemma way_simple u : d G u v <> ∞ -> NoDup (u :: way u) /\ incl (u :: way u) (nodes G).
  Proof.
    intros Hu. split.
    - remember (way u) as p eqn:Hp. symmetry in Hp. revert u Hu Hp.
      induction p as [|x p IH]; intros u Hu Hp; constructor; [easy | constructor | |].
      + intros (before & after & Hsplit)%in_split. rewrite Hsplit in Hp.
        destruct (way_suffix Hu Hp) as [_ Hagain]. rewrite Hagain in Hp.
        apply (f_equal (@length _)) in Hp. rewrite length_app in Hp. simpl in Hp. lia.
      + destruct (way_tail Hu Hp). auto.
    - destruct (d G u v) as [c|] eqn:Hc; [|easy]. exact (walk_nodes (proj1 (route_walk Hc))).
  Qed.

  (** M has one of the first [gap] nodes from x on, if there are so many. *)
  Definition soon_meets (M : nat -> bool) gap x := let piece := firstn gap (x :: way x) in
    d G x v <> ∞ -> length piece = gap -> exists y, In y piece /\ M y = true.

  Lemma ways_meet M gap u : 1 <= gap -> (∀ x < size G, soon_meets M gap x) -> d G u v <> ∞ ->
    meets M gap (way u).
  Proof.
    intros Hgap Hall Hu before [|x piece] after Hsplit Hlen; [simpl in Hlen; lia|].
    destruct (way_suffix Hu Hsplit) as [Hx Hway].
    assert (Hpiece : firstn gap (x :: way x) = x :: piece).
    { rewrite Hway, <- Hlen. simpl. rewrite firstn_app, firstn_all, Nat.sub_diag.
      now rewrite app_nil_r. }
    rewrite <- Hpiece in Hlen |- *. apply Hall; [|assumption..].
    apply in_nodes, (way_simple x Hx), in_eq.
  Qed.
End Routes.

(** * The levels of one node *)

Local Open Scope R_scope.

Section Levels.
  Variables (n α : nat).
  Hypothesis Hα : (1 <= α)%nat.
  Let q := level_chance n α.

  Lemma rarity_ge_1 i : 1 <= (α ^ i)%nat.
  Proof. rewrite pow_INR. now apply pow_R1_Rle, INR_ge_1. Qed.

  Lemma level_chance_range i : 0 <= q i <= 1.
  Proof.
    unfold q, level_chance. destruct (i <=? 1); [lra|]. pose proof (rarity_ge_1 (i - 1)).
    split; [apply Rmin_glb; [lra|] | apply Rmin_l].
    apply Rmult_le_pos; [apply ln_nat_nonneg | apply Rlt_le, Rinv_0_lt_compat; lra].
  Qed.

  Lemma level_chance_falls i : q (S i) <= q i.
  Proof.
    destruct i as [|[|i]]; [apply level_chance_range..|]. unfold q, level_chance. cbn [Nat.leb].
    apply Rle_min_compat_l, Rmult_le_compat_l; [apply ln_nat_nonneg|].
    pose proof (rarity_ge_1 (S (S i) - 1)).
    apply Rinv_le_contravar; [lra | apply le_INR, Nat.pow_le_mono_r; lia].
  Qed.

  Lemma highest_level_succ T f :
    highest_level n α (S T) f = highest_level n α T f + q (S T) * (f (S T) - f T).
  Proof. unfold highest_level, q. cbn [sum_below]. lra. Qed.

  Lemma highest_level_proper T : proper (highest_level n α T).
  Proof.
    split.
    - intros f g Hle. apply Rplus_le_compat; [apply sum_mono; intros i _|];
        apply Rmult_le_compat_l; auto; [pose proof (level_chance_falls i); unfold q in *; lra|].
      apply level_chance_range.
    - intros c f g. induction T as [|T IH]; [unfold highest_level; simpl; lra|].
      rewrite !highest_level_succ, IH. lra.
    - induction T as [|T IH]; [unfold highest_level, level_chance; simpl; lra|].
      rewrite highest_level_succ, IH. lra.
  Qed.

  Lemma Pr_level T i :
    Pr (highest_level n α T) (fun top => (i <= top)%nat) = if i <=? T then q i else 0.
  Proof.
    unfold Pr. induction T as [|T IH].
    - unfold highest_level, q. destruct i; cbn; indicators; lra || lia.
    - rewrite highest_level_succ, IH.
      destruct (Nat.leb_spec i T), (Nat.leb_spec i (S T)); indicators; try lia; try lra.
      replace i with (S T) by lia. lra.
  Qed.

  (** Among g·α^(i - 1) nodes, level i has one but for a chance of n^-g. *)
  Lemma level_meets_piece T (g i : nat) piece : (1 <= g)%nat -> (2 <= i <= T)%nat ->
    NoDup piece -> incl piece (seq 0 n) -> length piece = (g * α ^ (i - 1))%nat ->
    likely (repeated n (highest_level n α T)) (exp (- (g * ln n)))
      (fun top => exists y, In y piece /\ in_level top i y = true).
  Proof.
    intros Hg%INR_ge_1 Hi Hsimple Hnodes Hlen%(f_equal INR). rewrite mult_INR in Hlen.
    pose proof (highest_level_proper T) as HD. pose proof (rarity_ge_1 (i - 1)) as Hrare.
    assert (Hbelow : forall y, In y piece -> (y < n)%nat) by (intros y ?%Hnodes%in_seq; lia).
    assert (Hq : Pr (highest_level n α T) (fun top => (i <= top)%nat)
                 = Rmin 1 (ln n / (α ^ (i - 1))%nat)).
    { rewrite Pr_level. unfold q, level_chance.
      now destruct (Nat.leb_spec i T), (Nat.leb_spec i 1); try lia. }
    apply (likely_implies (repeated_proper n _ HD) _
             (fun top => exists y, In y piece /\ (i <= top y)%nat)).
    2: { intros top (y & Hy & Htop%Nat.leb_le). eauto. }
    destruct (Rle_dec 1 (ln n / (α ^ (i - 1))%nat)) as [Hsure | Hsparse].
    - destruct piece as [|y piece]; [simpl in Hlen; nra|].
      apply (likely_implies (repeated_proper n _ HD) _ (fun top => (i <= top y)%nat));
        [|eauto with datatypes].
      apply (likely_marginal n _ y _ (fun top => (i <= top)%nat)); auto with datatypes.
      unfold likely. rewrite Hq, Rmin_left by assumption. pose proof (exp_pos (- (g * ln n))). lra.
    - rewrite Rmin_right in Hq by lra.
      apply (sample_hits n _ (fun _ top => (i <= top)%nat) piece (ln n / (α ^ (i - 1))%nat)); auto.
      + rewrite Hlen. right. field. lra.
      + intros y Hy. rewrite Hq. split; [auto | lra].
  Qed.
End Levels.

(** * The union bound over the targets, the levels and the windows *)

Section Whole.
  Variables (G1 : graph) (h T g α : nat) (σ c : R) (targets : list nat).
  Let n := size G1.
  Let D := repeated n (highest_level n α T).
  Hypotheses (Hσ : 1 <= σ) (Hg : (2 <= g)%nat) (Hα : (1 <= α)%nat) (Hh : (2 * g * α <= h)%nat).
  Hypothesis Hc : (c + 1) * ln n + ln (length targets) + ln T <= g * ln n.

  Let HD : proper D := repeated_proper n _ (highest_level_proper n α Hα T).

  Lemma levels_meet_ways : whp n c D (fun top => forall u v, In v targets -> d G1 u v <> ∞ ->
    forall i, (2 <= i <= T)%nat -> meets (in_level top i) (g * α ^ (i - 1)) (way G1 v u)).
  Proof.
    apply whp_likely.
    apply (likely_implies HD _ (fun top => ∀ j < length targets, ∀ e < T, ∀ x < n, (1 <= e)%nat ->
      soon_meets G1 (nth j targets O) (in_level top (S e)) (g * α ^ (S e - 1)) x)).
    - apply (likely_all_exp HD). intros j _. apply (likely_all_exp HD). intros e He.
      apply (likely_all_exp HD). intros x _. apply (likely_exp_weaken HD _ (g * ln n)); [|lra].
      set (v := nth j targets O). set (gap := (g * _)%nat).
      set (piece := firstn gap (x :: way G1 v x)).
      destruct (classic ((1 <= e)%nat /\ d G1 x v <> ∞ /\ length piece = gap))
        as [(Hlevel & [Hsimple Hnodes]%way_simple & Hlen) | Hnothing].
      + eapply (likely_implies HD); [apply (level_meets_piece n α Hα T g (S e) piece) |];
          [lia | lia | | | assumption | intros top Hmet _ _ _; exact Hmet].
        * rewrite <- (firstn_skipn gap (x :: _)) in Hsimple. exact (NoDup_middle [] _ _ Hsimple).
        * exact (incl_tran (firstn_incl _ _) Hnodes).
      + apply (likely_sure HD); [apply Rlt_le, exp_pos|]. intros top ? ? ?. now destruct Hnothing.
    - intros top Hall u v (j & Hj & <-)%(In_nth _ _ O) Hu [|e] Hi; [lia|].
      apply ways_meet; [|intros x Hx; apply Hall; lia || assumption | assumption].
      pose proof (Nat.pow_nonzero α (S e - 1)). lia.
  Qed.

  Theorem likely_short_paths : whp n c D (fun top =>
    forall G i u v w, G 1%nat = G1 -> hierarchy G (in_level top) h σ T -> (2 <= i <= T)%nat ->
    In v targets -> in_level top i u = true -> in_level top i v = true ->
    shortest_within G1 (2 * g * α ^ (i - 1)) u v w ->
    d_h (G (i - 1)%nat) h u v ⊑ σ ^ (i - 2) * w /\ d_h (G i) 2 u v ⊑ σ ^ (i - 1) * w).
  Proof.
    apply (likely_implies HD _ _ _ levels_meet_ways).
    intros top Hmeets G i u v w HG1 Hlevels Hi Hv Mu Mv Hshort.
    destruct (way_walk G1 v Hshort) as [Hwalk Hlen]. rewrite <- HG1 in Hwalk at 1.
    apply (short_paths G _ h σ T g α Hlevels Hσ Hg Hα Hh i u _ v w Hi Hwalk); auto.
    apply Hmeets; [assumption | now rewrite (proj1 Hshort)].
  Qed.

  Theorem likely_union_paths : whp n c D (fun top =>
    forall G ξ u v w, G 1%nat = G1 -> hierarchy G (in_level top) h σ T -> (1 <= ξ <= T)%nat ->
    In v targets -> shortest_within G1 (2 * g * α ^ ξ) u v w ->
    d_h (union_of G T) ((2 * ξ - 1) * h) u v ⊑ σ ^ (ξ - 1) * w).
  Proof.
    apply (likely_implies HD _ _ _ levels_meet_ways).
    intros top Hmeets G ξ u v w HG1 Hlevels Hξ Hv Hshort.
    destruct (way_walk G1 v Hshort) as [Hwalk Hlen]. rewrite <- HG1 in Hwalk at 1.
    apply (union_paths G _ h σ T g α Hlevels Hσ Hg Hα Hh ξ u _ v w Hξ Hwalk); auto.
    apply Hmeets; [assumption | now rewrite (proj1 Hshort)].
  Qed.
End Whole.
