(** Theorem 2.8: the levels of spanners from the coins, their stretch, and their rounds. *)
From Hybrid Require Export DefinitionsRecursion Centres Levels Binomial.
From Coq Require Import Morphisms.

(** These allow rewriting with ≤ inside sums and products. *)
#[local] Instance add_mono : Proper (le ==> le ==> le) Nat.add.
Proof. intros ? ? ? ? ? ?. now apply Nat.add_le_mono. Qed.
#[local] Instance mul_mono : Proper (le ==> le ==> le) Nat.mul.
Proof. intros ? ? ? ? ? ?. now apply Nat.mul_le_mono. Qed.

Lemma le_heaviest G u v (w : nat) : undirected G -> weight G u v = w -> w <= heaviest_edge G.
Proof.
  intros HG Hedge. apply Nat.max_le_iff. right.
  etransitivity; [|apply (le_list_max_map _ _ (u, v))].
  - cbv beta iota. now rewrite Hedge.
  - rewrite in_prod_iff, !in_nodes. exact (edge_nodes HG Hedge).
Qed.

Lemma stages_suffice G h : h * heaviest_edge G <= 2 ^ stages_for G h.
Proof.
  destruct (Nat.eq_0_gt_0_cases (h * heaviest_edge G)) as [-> | Hsome]; [lia|].
  apply Nat.log2_up_le_pow2; [assumption | apply Nat.le_max_r].
Qed.

Lemma list_sum_le {A} (f : A -> nat) l b :
  (forall a, In a l -> f a <= b) -> list_sum (map f l) <= length l * b.
Proof.
  induction l as [|a l IH]; intros Hall; simpl; [lia|].
  apply Nat.add_le_mono; auto with datatypes.
Qed.

(** An edge of the spanner weighs at most k·2^stages, so the next level has few more stages. *)
Lemma next_stages G M h k stages ω n : 1 <= k -> 1 <= stages ->
  stages_for (graph_with n (spanner_edges G M h k 2 stages ω)) h <= stages + Nat.log2_up (h * k).
Proof.
  intros Hk Hstages. set (H := graph_with _ _).
  assert (Hlight : heaviest_edge H <= k * 2 ^ stages).
  { apply Nat.max_lub; [pose proof (Nat.pow_nonzero 2 stages); rewrite <- Hk; lia|].
    apply list_max_map_le. intros [u v] _. destruct (weight H u v) as [c|] eqn:Hc; [|lia].
    simpl in Hc. destruct (u =? v); [easy|].
    apply min_over_attained in Hc as ([[a b] w] & (i & Hi%in_seq & Hin)%in_flat_map & Hw).
    destruct (_ || _); [subst w | easy].
    apply in_stage_edges in Hin as (j & _ & _ & _ & (_ & _ & _ & Hball & _)%in_reaching & Hw).
    rewrite <- Hw in Hball. apply at_most_iff in Hball as (c' & [= <-] & Hc).
    change 2%R with (INR 2) in Hc. rewrite <- pow_INR, <- mult_INR in Hc. rewrite (INR_le _ _ Hc).
    apply Nat.mul_le_mono; [|apply Nat.pow_le_mono_r]; lia. }
  apply Nat.max_lub; [lia|]. rewrite (Nat.log2_up_le_mono _ (h * k * 2 ^ stages))
    by (rewrite <- Nat.mul_assoc; now apply Nat.mul_le_mono_l).
  rewrite Nat.log2_up_mul_above, Nat.log2_up_pow2; lia.
Qed.

Lemma no_marks_no_edges G M h k η stages ω σ : undirected G -> marked G M = [] ->
  skeleton_spanner G M h σ (graph_with (size G) (spanner_edges G M h k η stages ω)) /\
  forall L ω' j v, centres_of G M h k L ω' j v = [].
Proof.
  intros HG Hnone. assert (Hunmarked : forall v, v < size G -> M v <> true).
  { intros v Hv Mv. apply (in_nil (a := v)). rewrite <- Hnone. now apply in_marked. }
  assert (Hreal : forall u v w, In (u, v, w) (spanner_edges G M h k η stages ω) ->
                                exists p (c : nat), w = c /\ walk G v p u c).
  { intros u v w (i & _ & (j & _ & Hu & Mu & _)%in_stage_edges)%in_flat_map.
    now destruct (Hunmarked u). }
  split.
  - split; [reflexivity|]. split; [now apply graph_with_undirected|].
    split; [now apply graph_with_no_shorter|].
    intros u v c Mu _ (p & Hu%walk_start & _)%d_h_walk. now destruct (Hunmarked u).
  - intros L ω' j v. destruct (centres_of G M h k L ω' j v) as [|r rest] eqn:Hcentres; [easy|].
    assert (Hr : In r (centres_of G M h k L ω' j v)) by (rewrite Hcentres; now left).
    apply in_reaching in Hr as (? & _ & ? & _). now destruct (Hunmarked r).
Qed.

Lemma any_stage_coins_proper G M k : 1 <= k -> proper (stage_coins G M k).
Proof.
  intros Hk. destruct (length (marked G M)) eqn:Hm; [|apply stage_coins_proper; lia].
  apply independent_proper. intros j. apply repeated_proper, coin_proper. rewrite Hm.
  unfold Rpower, ln. simpl INR at 2 3. destruct (Rlt_dec 0 _) as [Hno|]; [exfalso; simpl in Hno;
    lra|].
  rewrite Rmult_0_r, exp_0. lra.
Qed.

Local Open Scope R_scope.

(** One level is a skeleton spanner, and few centres reach each node. *)
Lemma likely_level G M (h k α Λ : nat) L : let n := size G in let stages := stages_for G h in
  undirected G -> (2 <= k)%nat -> (n <= α ^ k)%nat -> 0 <= L ->
  L + ln (S stages) + ln (2 * k * n) <= Λ ->
  likely (repeated (S stages) (stage_coins G M k)) (exp (- L)) (fun ω =>
    skeleton_spanner G M h (2 * 2 * k) (graph_with n (spanner_edges G M h k 2 stages ω)) /\
    forall s j v, (1 <= s <= stages -> j < k -> v < n ->
      length (centres_of G M h k (2 ^ s) (ω s) j v) <= 4 * α * Λ)%nat).
Proof.
  intros n stages HG Hk Hα HL HΛ. pose proof (any_stage_coins_proper G M k ltac:(lia)) as Hstage.
  destruct (Nat.eq_0_gt_0_cases (length (marked G M))) as [Hnone%length_zero_iff_nil | Hm].
  { apply likely_sure; [auto with proper | apply Rlt_le, exp_pos|]. intros ω.
    destruct (no_marks_no_edges G M h k 2 stages ω (2 * 2 * k) HG Hnone) as [? Hempty].
    split; [assumption|]. intros. rewrite Hempty. apply Nat.le_0_l. }
  set (m := length (marked G M)) in *. assert (Hroot : Rpower m (1 / k) <= α).
  { assert (Hfew : (m <= α ^ k)%nat)
      by (rewrite <- Hα; apply count_below_le).
    assert (0 < α) by (apply lt_0_INR; destruct α; [rewrite Nat.pow_0_l in Hfew|]; lia).
    apply le_INR in Hfew. rewrite pow_INR, <- Rpower_pow in Hfew by assumption.
    pose proof (inverse_range k (INR_ge_1 k ltac:(lia))). pose proof (INR_ge_1 k ltac:(lia)).
    eapply Rle_trans; [apply Rle_Rpower_l; [lra | split; [now apply lt_0_INR | exact Hfew]]|].
    rewrite Rpower_mult. replace (k * (1 / k)) with 1 by (field; lra). rewrite Rpower_1; lra. }
  eapply likely_implies; [auto with proper | |].
  - eapply likely_each; [auto|]. intros s _. rewrite <- (Rplus_0_l (exp _)).
    apply (likely_and Hstage); [apply last_phase_samples_all; [assumption | lia]|].
    apply (likely_few_centres G M h k (2 ^ s)); [assumption..|].
    pose proof (ln_nat_nonneg (S stages)). lra.
  - intros ω Hall. split.
    + apply (spanner_stretch G M h k 2 stages ω (heaviest_edge G));
        [assumption | lia | lra | apply Nat.le_max_l | eauto using le_heaviest | |].
      * change 2 with (INR 2). rewrite <- mult_INR, <- pow_INR. apply le_INR, stages_suffice.
      * intros s r Hs. apply Hall. lia.
    + intros s j v Hs Hj Hv. apply INR_le. eapply Rle_trans; [apply Hall; lia|]. fold m n.
      rewrite !mult_INR. replace (INR 4) with 4 by (simpl; lra).
      pose proof (exp_pos (1 / k * ln m)) as Hpositive. fold (Rpower m (1 / k)) in Hpositive.
      pose proof (pos_INR Λ). nra.
Qed.

Local Close Scope R_scope.

Lemma building_proper Q G1 δ1 h k M i : 1 <= k -> proper (building Q G1 δ1 h k M i).
Proof.
  intros Hk. induction i as [|i IH]; [split; simpl; auto|].
  assert (Hboth := and_then_proper _ (fun below => let G := level below (S i) in
    repeated (S (stages_for G h)) (stage_coins G (M (S (S i))) k)) IH
    (fun _ => repeated_proper _ _ (any_stage_coins_proper _ _ k Hk))).
  set (next := fun p : _ * _ => add_level Q G1 h k M (fst p) (S i) (snd p)).
  split; [intros f g ? | intros c f g |].
  - now apply (expect_mono _ Hboth (fun p => f (next p)) (fun p => g (next p))).
  - exact (expect_linear _ Hboth c (fun p => f (next p)) (fun p => g (next p))).
  - exact (expect_one _ Hboth).
Qed.

Section Tower.
  Variables (Q : nat -> nat -> nat) (G1 : graph) (δ1 h k α Λ T : nat) (M : nat -> nat -> bool).
  Variable L : R.
  Let n := size G1.
  Let σ := (2 * 2 * k)%R.
  Let δ := 4 * α * Λ ^ 3.
  Hypotheses (HG1 : undirected G1) (Hk : 2 <= k <= Λ) (Hα : n <= α ^ k) (Hδ1 : δ1 <= δ).
  Hypotheses (Hα1 : 1 <= α) (Hh : h <= α * Λ).
  Hypothesis Hstages : stages_for G1 h + T * Nat.log2_up (h * k) <= Λ.
  Hypotheses (HL : (0 <= L)%R) (HΛ : (L + ln (S Λ) + ln (2 * k * n) <= Λ)%R).
  Hypothesis Hnested : forall i v, M (i + 1) v = true -> M i v = true.
  (** A bound on each step, and one on the steps of a level. *)
  Variable q : nat.
  Hypothesis HQ : forall δ' b, δ' <= δ -> 1 <= b <= 4 * α * Λ -> Q δ' b <= q.
  Let steps := 2 + Λ * (Λ * (α * Λ * Λ + 2)).

  Let sound i built := level built 1 = G1 /\ hierarchy (level built) M h σ (S i) /\
    undirected (level built (S i)) /\ size (level built (S i)) = n /\
    stages_for (level built (S i)) h <= stages_for G1 h + i * Nat.log2_up (h * k) /\
    (forall l, responsibility built l <= δ) /\ spent built <= k + 2 * q + i * (steps * q).

  Lemma level_is_sound i below ω : i < T -> sound i below ->
    let G := level below (S i) in let stages := stages_for G h in
    skeleton_spanner G (M (S (S i))) h σ
      (graph_with (size G) (spanner_edges G (M (S (S i))) h k 2 stages ω)) ->
    (forall s j v, 1 <= s <= stages -> j < k -> v < size G ->
       length (centres_of G (M (S (S i))) h k (2 ^ s) (ω s) j v) <= 4 * α * Λ) ->
    sound (S i) (add_level Q G1 h k M below (S i) ω).
  Proof.
    intros Hi (Hfirst & Hlevels & _ & Hsize & Hfew & Hδ & Hspent) G stages Hspanner Hcentres.
    fold G in Hsize, Hfew. fold stages in Hfew. rewrite Hsize in Hspanner.
    assert (HS : stages <= Λ)
      by (pose proof (Nat.mul_le_mono_r i T (Nat.log2_up (h * k)) ltac:(lia)); lia).
    assert (Hone : 1 <= 4 * α * Λ) by (change 1 with (1 * 1); apply Nat.mul_le_mono; lia).
    unfold sound, add_level. cbn [level responsibility spent]. fold G stages n.
    rewrite (leb_correct_conv (S i) (S (S i))) by lia.
    split; [assumption|]. split; [|split; [apply Hspanner | split; [reflexivity | repeat split]]].
    - intros l Hl. split; [|auto]. rewrite (leb_correct (l - 1)) by lia.
      destruct (Nat.leb_spec l (S i)); [apply Hlevels; lia|]. now replace l with (S (S i)) by lia.
    - rewrite next_stages; [lia | lia | apply Nat.le_max_l].
    - intros l. destruct (l <=? S i); [apply Hδ|]. apply list_max_map_le. intros v Hv%in_nodes.
      rewrite (list_sum_le _ _ (4 * α * Λ)).
      + rewrite length_prod, !seq_size. transitivity (Λ * Λ * (4 * α * Λ)); [|unfold δ; simpl; lia].
        apply Nat.mul_le_mono_r, Nat.mul_le_mono; lia.
      + intros [s j] [?%in_seq ?%in_seq]%in_prod_iff. apply Hcentres; lia.
    - match goal with |- _ + ?more <= _ => enough (more <= steps * q) by lia end.
      apply Nat.mul_le_mono.
      + apply Nat.add_le_mono_l, Nat.mul_le_mono; [assumption|].
        rewrite (list_sum_le _ _ (α * Λ * Λ + 2)), seq_size; [apply Nat.mul_le_mono_r; lia|].
        intros j _. apply Nat.add_le_mono_r, Nat.mul_le_mono; lia.
      + apply HQ; [apply Hδ|]. split; [apply Nat.le_max_l|]. apply Nat.max_lub; [assumption|].
        apply list_max_le, Forall_forall.
        intros c (v & Hv%in_nodes & Hc)%in_flat_map.
        apply in_map_iff in Hc as ([s j] & <- & [?%in_seq ?%in_seq]%in_prod_iff).
        apply Hcentres; lia.
  Qed.

  Lemma tower_is_sound i : i <= T -> likely (building Q G1 δ1 h k M i) (i * exp (- L)) (sound i).
  Proof.
    induction i as [|i IH]; intros Hi.
    - unfold likely, Pr. cbn [building]. rewrite indicator_true; [simpl; lra|].
      split; [reflexivity|]. split; [intros l ?; lia|]. cbn [level responsibility spent].
      assert (Q δ1 1 <= q).
      { apply HQ; [assumption|]. split; [lia|]. change 1 with (1 * 1). apply Nat.mul_le_mono; lia. }
      split; [assumption|]. repeat split; auto; lia.
    - rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l.
      assert (Hcoins : forall G, proper (repeated (S (stages_for G h)) (stage_coins G (M (S (S i)))
        k)))
        by (intros; apply repeated_proper, any_stage_coins_proper; lia).
      apply (likely_and_then _ _ _ _ (sound i)
               (fun '(below, ω) => sound (S i) (add_level Q G1 h k M below (S i) ω))
               (building_proper Q G1 δ1 h k M i ltac:(lia))
                 (fun below => Hcoins (level below (S i))));
        [apply Rlt_le, exp_pos | apply IH; lia |].
      intros below Hsound. pose proof Hsound as (_ & _ & HG & Hsize & Hfew & _).
      eapply (likely_implies (Hcoins _)).
      + apply (likely_level _ _ h k α Λ); rewrite ?Hsize; try easy.
        enough (ln (S (stages_for (level below (S i)) h)) <= ln (S Λ))%R by lra.
        pose proof (Nat.mul_le_mono_r i T (Nat.log2_up (h * k)) ltac:(lia)).
        apply ln_mono; [apply lt_0_INR | apply le_INR]; lia.
      + intros ω [? ?]. now apply level_is_sound.
  Qed.
End Tower.

(** * The union never undercuts G_1 *)

Lemma union_no_shorter G M h σ T hops u v : hierarchy G M h σ T ->
  d (G 1) u v ≼ d_h (union_of G T) hops u v.
Proof.
  intros Hlevels. assert (Hlevel : forall i, 1 <= i <= T ->
    size (G i) = size (G 1) /\ forall x y, d (G 1) x y ≼ d (G i) x y).
  { intros i [Hi HT]. induction Hi as [|i Hi IH]; [split; auto using ext_le_refl|].
    destruct (Hlevels (S i)) as [(Hsize & _ & Hlonger & _) _]; [lia|].
    replace (S i - 1) with i in * by lia. destruct IH as [<- IH]; [lia|].
    split; [assumption|]. intros x y. exact (ext_le_trans _ _ _ (IH x y) (Hlonger x y)). }
  apply ext_le_by_cases. intros c (p & Hp & _)%d_h_walk.
  induction Hp as [u Hu|u x p v a c Hu Hedge Hrest IH]; [rewrite d_self;
    [apply ext_le_refl | easy]|].
  apply min_over_attained in Hedge as (i & Hi%in_seq & Hedge).
  destruct (Hlevel i) as [Hsize Hlonger]; [lia|].
  apply (ext_le_trans _ _ _ (d_triangle u x v)). change (Fin (a + c)) with (a ⊕ c).
  apply ext_add_mono; [|assumption].
  apply (ext_le_trans _ _ _ (Hlonger u x)), (d_le_walk (p := [x])), walk_edge; rewrite ?Hsize; auto.
  exact (walk_start Hrest).
Qed.

Lemma union_approximates G G1 H (k : nat) hops v s σ : connected G -> is_spanner G k G1 ->
  v < size G -> s < size G -> (0 <= σ)%R -> d G1 v s ≼ d_h H hops v s ->
  (forall w : nat, d G1 v s = w -> d_h H hops v s ⊑ σ * w) ->
  approximates (k * σ) (d_h H hops v s) (d G v s).
Proof.
  intros Hconnected (_ & _ & Hstretch) Hv Hs Hσ Hlow Hhigh. specialize (Hstretch v Hv s Hs).
  destruct (d_finite v s Hconnected Hv Hs) as [c Hc]. rewrite Hc in *.
  destruct (d G1 v s) as [w|]; [|easy].
  destruct (proj1 (at_most_iff _ _) (Hhigh w eq_refl)) as (e & He & Hle). rewrite He in *.
  apply le_INR in Hlow. cbn [approximates] in *. nra.
Qed.

(** * The rounds in closed form *)

Lemma rounds_add_up κ α Λ k T hops : 1 <= κ -> 1 <= α -> 2 <= k <= Λ -> T <= Λ ->
  hops <= 2 * α * Λ ^ 2 -> let q := κ * (20 * α ^ 2 * Λ ^ 4) in
  k + 2 * q + T * ((2 + Λ * (Λ * (α * Λ * Λ + 2))) * q) + (hops + 2) * (κ * (5 * α * Λ ^ 4))
  <= 40 * κ * (α ^ 3 * Λ ^ 9).
Proof.
  intros Hκ Hα [Hk HΛ] HT Hhops q. subst q.
  assert (Hfirst : k <= κ * Λ) by (rewrite <- Hκ; lia). rewrite Hfirst, HT, Hhops.
  assert (Hterm : forall i j, i <= 3 -> j <= 9 ->
                  κ * (2 ^ (9 - j) * (α ^ i * Λ ^ j)) <= κ * (α ^ 3 * Λ ^ 9)).
  { intros i j Hi Hj. apply Nat.mul_le_mono_l. replace 9 with (9 - j + j) at 2 by lia.
    rewrite Nat.pow_add_r, (Nat.pow_le_mono_l 2 Λ), (Nat.pow_le_mono_r α i 3); lia. }
  pose proof (Hterm 0 1). pose proof (Hterm 2 4). pose proof (Hterm 2 5). pose proof (Hterm 2 7).
  pose proof (Hterm 2 6). pose proof (Hterm 1 4). clear Hterm Hfirst HT Hhops.
  pose proof (Nat.le_0_l (κ * (α ^ 3 * Λ ^ 9))). cbn [Nat.sub Nat.pow] in *. lia.
Qed.

Lemma hop_is_short κ α Λ L δ b : 1 <= α -> 1 <= Λ -> L <= Λ ->
  (δ <= 4 * α * Λ ^ 3 -> b <= 4 * α * Λ -> κ * (δ + L) * b <= κ * (20 * α ^ 2 * Λ ^ 4)) /\
  (δ <= Λ * (4 * α * Λ ^ 3) -> κ * (δ + L) * 1 <= κ * (5 * α * Λ ^ 4)).
Proof.
  intros Hα HΛ HL. assert (Hterm : forall j, L <= α * Λ ^ S j).
  { intros j. rewrite <- Hα, <- (Nat.pow_le_mono_r Λ 1); simpl; lia. }
  split; [intros -> ->; rewrite (Hterm 2) | intros ->; rewrite (Hterm 3)];
    cbn [Nat.pow]; lia.
Qed.

(** * The theorem *)

Lemma top_level_is_empty (n α T : nat) c : 1 <= α -> 2 <= T ->
  (Rpower n (c + 1) * ln n <= (α ^ (T - 1))%nat)%R -> 1 <= n ->
  whp n c (repeated n (highest_level n α T)) (fun highest => ∀ v < n, highest v < T).
Proof.
  intros Hα HT Hrare Hn%INR_ge_1. pose proof (highest_level_proper n α Hα T) as HD.
  apply whp_likely, (likely_each n _ _ (fun _ top => top < T)); [auto|]. intros v _.
  apply (likely_unless HD _ _ (fun top => T <= top)); [|lia].
  rewrite (Pr_level n α Hα), Nat.leb_refl. unfold level_chance. rewrite leb_correct_conv by lia.
  apply (Rle_trans _ _ _ (Rmin_r _ _)). pose proof (rarity_ge_1 α Hα (T - 1)).
  replace (c * ln n + ln n)%R with ((c + 1) * ln n)%R by lra. rewrite exp_Ropp.
  unfold Rpower in Hrare. pose proof (exp_pos ((c + 1) * ln n)).
  apply (Rmult_le_reg_l (exp ((c + 1) * ln n) * (α ^ (T - 1))%nat)); [nra|].
  field_simplify; lra.
Qed.

Theorem recursive_sssp G G1 (κ s δ1 g α k T Λ : nat) c :
  let n := size G in let h := 2 * g * α in let hops := (2 * T - 1) * h in
  let Q δ b := κ * (δ + Nat.log2_up n) * b in
  connected G -> s < n -> is_spanner G (2 * k - 1)%nat G1 -> δ1 <= 4 * α * Λ ^ 3 ->
  1 <= κ -> recursion_parameters G1 c g α k T Λ ->
  (1 - 3 * Rpower n (- c) <=
   Pr (and_then (repeated n (highest_level n α T))
                (fun highest => building Q G1 δ1 h k (in_level highest) (T - 1)))
      (fun '(highest, built) => ∀ v < n, (highest v < T)%nat /\
         approximates ((2 * k - 1)%nat * (2 * 2 * k) ^ (T - 1))
                      (d_h (union_of (level built) T) hops v s) (d G v s) /\
         (spent built + search_rounds Q built T hops <= 40 * κ * (α ^ 3 * Λ ^ 9))%nat))%R.
Proof.
  intros n h hops Q Hconnected Hs Hspanner Hδ1 Hκ. pose proof Hspanner as (Hsize & HG1 & _).
  unfold recursion_parameters. rewrite Hsize. fold n h.
  intros (Hg & Hα & Hk & HT & Hroot & Htall & Hlogs & Hc & Hgaps & Hrare & HΛ).
  apply list_max_le in Hlogs. repeat (apply Forall_cons_iff in Hlogs as [? Hlogs]). clear Hlogs.
  assert (Hh : h <= α * Λ) by (unfold h; rewrite (Nat.mul_comm α); now apply Nat.mul_le_mono_r).
  assert (Hσ : (1 <= 2 * 2 * k)%R) by (pose proof (INR_ge_1 k ltac:(lia)); lra).
  pose proof (repeated_proper n _ (highest_level_proper n α Hα T)) as Hmarks.
  assert (Htower := fun highest =>
    building_proper Q G1 δ1 h k (in_level highest) (T - 1) ltac:(lia)).
  pose proof (likely_union_paths G1 h T g α _ c [s] Hσ Hg Hα (le_n _)) as Hpaths.
  rewrite Hsize in Hpaths. fold n in Hpaths. change (INR (length [s])) with 1%R in Hpaths.
  rewrite ln_1 in Hpaths. specialize (Hpaths ltac:(lra)).
  eapply likely_more; [eapply (likely_and_then _ _ _ (Rpower n (- c)) _ _ Hmarks Htower)|].
  - apply Rlt_le, exp_pos.
  - exact (likely_and Hmarks _ _ _ _ Hpaths (top_level_is_empty n α T c Hα HT Hrare ltac:(lia))).
  - intros highest [Hshort Hempty]. pose proof (ln_nat_nonneg n). pose proof (ln_nat_nonneg T).
    eapply (likely_weaken (Htower highest)).
    + apply (tower_is_sound Q G1 δ1 h k α Λ T _ (c * ln n + ln T)) with (q :=
        κ * (20 * α ^ 2 * Λ ^ 4));
        rewrite ?Hsize; fold n; try easy; [nra | | | lia].
      * unfold in_level. intros i v. rewrite !Nat.leb_le. lia.
      * intros δ b Hδ [Hb Hb']. apply hop_is_short; lia.
    + pose proof (INR_ge_1 T ltac:(lia)). pose proof (le_INR (T - 1) T ltac:(lia)).
      rewrite Ropp_plus_distr, exp_plus, (exp_Ropp (ln T)), exp_ln, Ropp_mult_distr_l by lra.
      fold (Rpower n (- c)). assert (0 < Rpower n (- c))%R by apply exp_pos.
      apply (Rmult_le_reg_l T); [lra|]. field_simplify; nra.
    + intros built (Hfirst & Hlevels & _ & _ & _ & Hδ & Hspent) v Hv.
      replace (S (T - 1)) with T in Hlevels by lia. split; [auto|]. split.
      * apply (union_approximates G G1); auto; [apply pow_le; lra | |].
        { rewrite <- Hfirst at 1. exact (union_no_shorter _ _ _ _ _ _ _ _ Hlevels). }
        intros w Hw. apply Hshort; auto with datatypes; [lia|]. split; [assumption|]. rewrite <- Hw.
        apply ext_le_antisym; [apply d_h_mono; lia | apply d_le_d_h].
      * etransitivity; [|apply (rounds_add_up κ α Λ k (T - 1) hops); try lia].
        { apply Nat.add_le_mono; [assumption|]. apply Nat.mul_le_mono_l.
          apply (hop_is_short κ α Λ _ _ 1); try lia.
          rewrite (list_sum_le _ _ _ (fun l _ => Hδ l)), seq_size.
          now apply Nat.mul_le_mono_r. }
        transitivity (2 * Λ * (α * Λ)); [apply Nat.mul_le_mono | cbn [Nat.pow]]; lia.
  - lra.
Qed.
