(** Exact binomial tails, and more ways to combine likely events. *)
From Hybrid Require Export DefinitionsTokens Schedules Chernoff.

(** * Counting *)

Lemma count_below_S k P : count_below (S k) P = count_below k P + if P k then 1 else 0.
Proof. unfold count_below. rewrite seq_S, selected_app. simpl. now destruct (P k). Qed.

Lemma count_below_mono k P Q :
  (∀ i < k, P i = true -> Q i = true) -> count_below k P <= count_below k Q.
Proof. intros Himplies. apply selected_mono. intros i ?%in_seq. apply Himplies. lia. Qed.

Lemma count_below_ext k P Q : (∀ i < k, P i = Q i) -> count_below k P = count_below k Q.
Proof.
  intros Hsame. apply Nat.le_antisymm; apply count_below_mono; intros i Hi; now rewrite Hsame.
Qed.

Lemma count_below_le k P : count_below k P <= k.
Proof. apply (selected_window _ _ _ 0). lia. Qed.

Lemma count_below_rank k P i : i < k -> P i = true -> count_below i P < count_below k P.
Proof. intros Hi HP. induction Hi; rewrite count_below_S, ?HP; lia. Qed.

Lemma count_below_split k P Q : count_below k P =
  count_below k (fun i => P i && Q i) + count_below k (fun i => P i && negb (Q i)).
Proof.
  induction k as [|k IH]; [reflexivity|]. rewrite !count_below_S. destruct (P k), (Q k); simpl; lia.
Qed.

(** Things that fall into n classes of at most b each. *)
Lemma count_below_classes k (class : nat -> nat) b n : forall P,
  (∀ i < k, P i = true -> class i < n) ->
  (∀ v < n, count_below k (fun i => P i && (class i =? v)) <= b) -> count_below k P <= n * b.
Proof.
  induction n as [|n IH]; intros P Hrange Hclasses.
  - apply (selected_window _ _ _ 0). intros i ? HP. apply Hrange in HP; lia.
  - rewrite (count_below_split k P (fun i => class i =? n)). apply Nat.add_le_mono; [auto|].
    apply IH.
    + intros i Hi. tests. intros [HP%Hrange ?]; lia.
    + intros v Hv. rewrite <- (Hclasses v) by lia. apply count_below_mono. intros i _. now tests.
Qed.

Lemma count_below_list k P l :
  NoDup l -> (forall i, In i l -> i < k /\ P i = true) -> length l <= count_below k P.
Proof.
  intros Hdistinct Hl. apply (NoDup_incl_length Hdistinct). intros i [? ?]%Hl.
  apply filter_In. now rewrite in_seq; auto with arith.
Qed.

Local Open Scope R_scope.

Lemma power_shrinks a i j : 0 <= a <= 1 -> (i <= j)%nat -> a ^ j <= a ^ i.
Proof.
  intros Ha Hij. induction Hij as [|j _ IH]; [lra|]. pose proof (pow_le a j (proj1 Ha)). simpl. nra.
Qed.

Lemma power_le_exp p (k : nat) : p <= 1 -> (1 - p) ^ k <= exp (- (p * k)).
Proof.
  intros Hp. replace (- (p * k)) with (k * ln (exp (- p))) by (rewrite ln_exp; lra).
  fold (Rpower (exp (- p)) k). rewrite Rpower_pow by apply exp_pos. apply pow_incr.
  pose proof (exp_ineq1_le (- p)). lra.
Qed.

(** * Likely events *)

Lemma likely_sum {A} {D : distribution A} (HD : proper D) k q (E : nat -> A -> Prop) :
  (∀ i < k, likely D (q i) (E i)) -> likely D (sum_below k q) (fun a => ∀ i < k, E i a).
Proof.
  induction k as [|k IH]; intros Heach; [apply (likely_sure HD); [simpl; lra | easy]|].
  eapply (likely_implies HD); [apply (likely_and HD); [apply IH | apply (Heach k)]; auto|].
  intros a [Hbelow Hlast] i Hi. destruct (Nat.eq_dec i k) as [-> |]; [easy | apply Hbelow; lia].
Qed.

Lemma likely_more {A} {D : distribution A} q q' E : likely D q E -> q <= q' -> likely D q' E.
Proof. unfold likely. lra. Qed.

Lemma likely_if {A} {D : distribution A} (HD : proper D) q (P : Prop) E :
  0 <= q -> (P -> likely D q E) -> likely D q (fun a => P -> E a).
Proof.
  intros Hq HE. destruct (classic P) as [HP | HP].
  - apply (likely_implies HD _ _ _ (HE HP)). auto.
  - now apply (likely_sure HD).
Qed.

Lemma likely_every {A} (k : nat) (D : distribution A) (E : A -> Prop) : proper D -> likely D 0 E ->
  likely (repeated k D) 0 (fun ω => ∀ i < k, E (ω i)).
Proof.
  intros HD HE. rewrite <- (Rmult_0_r k). apply likely_all; [auto with proper|].
  intros i Hi. now apply likely_marginal.
Qed.

Lemma and_then_proper {A B} (D : distribution A) (D' : A -> distribution B) :
  proper D -> (forall a, proper (D' a)) -> proper (and_then D D').
Proof.
  intros HD HD'. unfold and_then. split.
  - intros f g Hle. apply HD. intros a. now apply HD'.
  - intros c f g. rewrite <- (expect_linear D HD). apply (expect_ext HD). intros a. apply HD'.
  - rewrite (expect_ext HD _ (fun _ => 1)); [apply HD | intros; apply HD'].
Qed.

Lemma likely_and_then {A B} D D' q q' (E : A -> Prop) (F : A * B -> Prop) :
  proper D -> (forall a, proper (D' a)) -> 0 <= q' -> likely D q E ->
  (forall a, E a -> likely (D' a) q' (fun b => F (a, b))) -> likely (and_then D D') (q + q') F.
Proof.
  unfold likely. intros HD HD' Hq' Hfirst Hsecond.
  enough (Pr D E + - q' <= Pr (and_then D D') F) by lra.
  unfold Pr at 1. rewrite <- (expect_const HD (- q')), <- (expect_add HD). apply HD. intros a.
  change (indicator (E a) + - q' <= Pr (D' a) (fun b => F (a, b))).
  pose proof (Pr_range (HD' a) (fun b => F (a, b))).
  indicators; [specialize (Hsecond a Hcase)|]; lra.
Qed.

(** An event on two draws in a row, which is likely whatever the first is. *)
Lemma likely_next {A} k (D : nat -> distribution A) i q (E : A -> A -> Prop) :
  (forall j, proper (D j)) -> (S i < k)%nat -> (forall a, likely (D (S i)) q (E a)) ->
  likely (independent k D) q (fun ω => E (ω i) (ω (S i))).
Proof.
  intros HD Hi HE. unfold likely, Pr in *. induction k as [|k IH]; [lia|]. cbn [independent].
  pose proof (independent_proper k D HD) as Hfirst. destruct (Nat.eqb_spec i k); [lia|].
  destruct (Nat.eqb_spec (S i) k) as [<- | Hother].
  - rewrite <- (expect_const Hfirst (1 - q)). apply Hfirst. intros ω. apply HE.
  - eapply Rle_trans; [apply IH; lia|]. apply Hfirst. intros ω. rewrite (expect_const (HD k)). lra.
Qed.

(** Fubini's theorem for coins. *)
Definition commutes {A} (D : distribution A) := forall B (D' : distribution B) f, proper D' ->
  D (fun a => D' (f a)) = D' (fun b => D (fun a => f a b)).

Lemma coin_commutes p : commutes (coin p).
Proof. intros B D' f HD'. unfold coin. now rewrite (expect_add HD'), !(expect_scale HD'). Qed.

Lemma repeated_commutes {A} k (D : distribution A) :
  proper D -> commutes D -> commutes (repeated k D).
Proof.
  intros HD Hcommutes. induction k as [|k IH]; intros B D' f HD'; [exact (Hcommutes _ _ _ HD')|].
  unfold repeated in *. cbn [independent]. rewrite <- IH by assumption.
  apply expect_ext; [auto with proper|]. intros ω. exact (Hcommutes _ _ _ HD').
Qed.

Lemma likely_swapped {A B} (D : distribution A) (D' : distribution B) q E : commutes D ->
  proper D' -> likely (both D' D) q (fun ba => E (snd ba, fst ba)) -> likely (both D D') q E.
Proof. intros HD HD'. unfold likely, Pr, both. now rewrite HD. Qed.

(** * How many of some independent events happen *)

Section Events.
  Context {A : Type} (D : nat -> distribution A) (HD : forall i, proper (D i)).
  Let Hdraws k := independent_proper k D HD.

  Lemma some_succeeds (E : nat -> A -> Prop) tried q k : 0 <= q ->
    (∀ i < k, tried i = true -> likely (D i) q (E i)) ->
    likely (independent k D) (q ^ count_below k tried) (fun ω => ∃ i < k, E i (ω i)).
  Proof.
    intros Hq. induction k as [|k IH]; intros Heach.
    { unfold likely. pose proof (Pr_range (Hdraws 0) (fun ω => ∃ i < 0, E i (ω i))). simpl in *.
      lra. }
    specialize (IH ltac:(auto)). rewrite count_below_S, pow_add.
    set (q' := q ^ if tried k then 1%nat else O).
    assert (Hq' : 0 <= q') by now apply pow_le.
    assert (Hlast : likely (D k) q' (E k)).
    { specialize (Heach k (le_n _)). pose proof (Pr_range (HD k) (E k)). unfold q', likely in *.
      destruct (tried k); [specialize (Heach eq_refl)|]; simpl; lra. }
    unfold likely in *.
    apply Rle_trans with (q' * Pr (independent k D) (fun ω => ∃ i < k, E i (ω i)) + (1 - q'));
      [nra|].
    unfold Pr at 1. rewrite <- (expect_const (Hdraws k) (1 - q')), <- (expect_linear _ (Hdraws k)).
    unfold Pr. cbn [independent]. apply Hdraws. intros ω.
    destruct (classic (∃ i < k, E i (ω i))) as [Hsome | Hnone].
    - rewrite indicator_true, (expect_ext (HD k) _ (fun _ => 1)), (expect_const (HD k));
        [lra | |easy].
      intros a. apply indicator_true. destruct Hsome as (i & Hi & HE). exists i.
      destruct (Nat.eqb_spec i k); [lia | auto].
    - rewrite indicator_false, Rmult_0_r, Rplus_0_l by easy. apply (Rle_trans _ _ _ Hlast), HD.
      intros a. apply indicator_mono. exists k. rewrite Nat.eqb_refl. auto.
  Qed.

  Variable E : nat -> A -> bool.
  Definition at_least k b :=
    Pr (independent k D) (fun ω => (b <= count_below k (fun i => E i (ω i)))%nat).

  Lemma at_least_0 k : at_least k 0 = 1.
  Proof.
    rewrite <- (expect_const (Hdraws k) 1). apply (expect_ext (Hdraws k)).
    intros. apply indicator_true. lia.
  Qed.

  Lemma at_least_beyond k b : (k < b)%nat -> at_least k b = 0.
  Proof.
    intros Hb. rewrite <- (expect_const (Hdraws k) 0). apply (expect_ext (Hdraws k)). intros ω.
    apply indicator_false. pose proof (count_below_le k (fun i => E i (ω i))). lia.
  Qed.

  Lemma at_least_S k b : let p := Pr (D k) (fun a => E k a = true) in
    at_least (S k) (S b) = p * at_least k b + (1 - p) * at_least k (S b).
  Proof.
    intros p. unfold at_least, Pr. cbn [independent].
    rewrite <- !(expect_scale (Hdraws k)), <- (expect_add (Hdraws k)).
    apply (expect_ext (Hdraws k)). intros ω. set (c := count_below k (fun i => E i (ω i))).
    rewrite (expect_ext (HD k) _ (fun a => (indicator (b <= c)%nat - indicator (S b <= c)%nat) *
                                           indicator (E k a = true) + indicator (S b <= c)%nat)).
    - rewrite (expect_linear _ (HD k)), (expect_const (HD k)). unfold p, Pr. lra.
    - intros a. rewrite count_below_S, Nat.eqb_refl, (count_below_ext _ _ (fun i => E i (ω i))).
      + fold c. destruct (E k a); indicators; lra || easy || lia.
      + intros i Hi. destruct (Nat.eqb_spec i k); [lia | reflexivity].
  Qed.
End Events.

Section Tails.
  Variables (p : R) (Hp : 0 <= p <= 1).
  Let Hcoins (i : nat) := coin_proper p Hp.
  Let heads := at_least (fun _ => coin p) (fun _ b => b).

  Lemma tail_nonneg N b : 0 <= binomial_tail N p b.
  Proof. apply Pr_range. auto with proper. Qed.

  (** At most N of the events can happen, each with probability p at most. *)
  Lemma binomial_dominates {A} (D : nat -> distribution A) E possible k N b :
    (forall i, proper (D i)) -> (count_below k possible <= N)%nat ->
    (∀ i < k, Pr (D i) (fun a => E i a = true) <= if possible i then p else 0) ->
    likely (independent k D) (binomial_tail N p b)
      (fun ω => (count_below k (fun i => E i (ω i)) <= b)%nat).
  Proof.
    intros HD HN Heach. enough (Hall : forall b, at_least D E k b <= heads N b).
    { apply (likely_unless (independent_proper k D HD) _ _ _ (Hall (S b))). intros; lia. }
    clear b. revert N HN. induction k as [|k IH]; intros N HN [|b];
      try (unfold heads; rewrite !at_least_0 by assumption; lra).
    { rewrite at_least_beyond by (assumption || lia). apply tail_nonneg. }
    specialize (IH ltac:(auto)). specialize (Heach k (le_n _)). rewrite count_below_S in HN.
    rewrite at_least_S by assumption. pose proof (Pr_range (HD k) (fun a => E k a = true)).
    set (q := Pr (D k) _) in *. destruct (possible k).
    - destruct N as [|N]; [lia|]. unfold heads at 1. rewrite at_least_S, Pr_coin by assumption.
      fold heads. pose proof (IH N ltac:(lia) b). pose proof (IH N ltac:(lia) (S b)).
      assert (heads N (S b) <= heads N b) by (apply Pr_mono; [auto with proper | intros; lia]).
      apply Rle_trans with (q * heads N b + (1 - q) * heads N (S b)); nra.
    - specialize (IH N ltac:(lia) (S b)). replace q with 0; lra.
  Qed.

  Lemma binomial_likely N b :
    likely (repeated N (coin p)) (binomial_tail N p b) (fun ω => (count_below N ω <= b)%nat).
  Proof. eapply likely_unless; [auto with proper | apply Rle_refl | intros; simpl in *; lia]. Qed.

  Lemma tail_chernoff (N b : nat) L : 0 <= L -> 2 * (N * p) + 2 * L < b + 1 ->
    binomial_tail N p b <= exp (- L).
  Proof.
    intros HL Hb. assert (HD : proper (repeated N (coin p))) by auto with proper.
    enough (likely (repeated N (coin p)) (exp (- L)) (fun ω => ~ (b < count_below N ω)%nat))
      by (unfold likely, binomial_tail in *; rewrite (Pr_not HD) in *; lra).
    eapply (likely_implies HD).
    - apply (few_happen _ (fun _ b => b = true) Hcoins N (N * p) L); [|assumption].
      apply sum_le_const. intros. rewrite Pr_coin. lra.
    - intros ω Hfew Hmany%le_INR. unfold count_below in Hmany.
      rewrite S_INR, count_filter in Hmany. cbv beta in Hfew. lra.
  Qed.

  Variables (N cases : nat) (risk : R).

  Lemma most_suffices : 0 <= risk -> cases * binomial_tail N p (most N p cases risk) <= risk.
  Proof.
    intros Hrisk. unfold most. induction (seq 0 N) as [|b rest IH]; simpl.
    - change (cases * heads N (S N) <= risk). unfold heads. rewrite at_least_beyond; auto. lra.
    - now destruct Rle_dec.
  Qed.

  Lemma most_is_least b : cases * binomial_tail N p b <= risk \/ (N <= b)%nat ->
    (most N p cases risk <= b)%nat.
  Proof.
    intros Hb. unfold most. set (test := fun b => _).
    enough (Hfrom : forall l a, (a + l = N -> a <= b -> hd N (filter test (seq a l)) <= b)%nat)
      by (apply Hfrom; lia).
    induction l as [|l IH]; intros a Ha Hle; simpl.
    - destruct (le_lt_dec N b); lia.
    - unfold test at 1. destruct Rle_dec; [assumption|]. apply IH; [lia|].
      destruct (Nat.eq_dec a b) as [-> |]; [destruct Hb; [easy|]|]; lia.
  Qed.
End Tails.

Lemma most_mono (N N' cases cases' : nat) p p' risk : (N <= N')%nat -> (cases <= cases')%nat ->
  0 <= p <= p' -> p' <= 1 -> 0 <= risk -> (most N p cases risk <= most N' p' cases' risk)%nat.
Proof.
  intros HN Hcases%le_INR Hp Hp' Hrisk. apply most_is_least. left.
  eapply Rle_trans; [|apply (most_suffices p' ltac:(lra) N' cases' risk Hrisk)].
  apply Rmult_le_compat; [apply pos_INR | apply tail_nonneg; lra | assumption |].
  set (b := most _ _ _ _). assert (Hcoin : proper (coin p)) by (apply coin_proper; lra).
  assert (HD : proper (repeated N (coin p))) by auto with proper.
  enough (likely (repeated N (coin p)) (binomial_tail N' p' b)
    (fun ω => ~ (b < count_below N ω)%nat))
    as Hfew by (unfold likely in Hfew; rewrite (Pr_not HD) in Hfew; unfold binomial_tail at 1; lra).
  eapply (likely_implies HD); [|intros ω; apply Nat.le_ngt].
  apply (binomial_dominates p' ltac:(lra) _ (fun _ b => b) (fun _ => true)); auto.
  - now rewrite count_below_le.
  - intros. now rewrite Pr_coin.
Qed.

Lemma ceiling_mono a b : a <= b -> (ceiling a <= ceiling b)%nat.
Proof.
  intros Hab. unfold ceiling. destruct (archimed (- a)), (archimed (- b)).
  enough (up (- b) - 1 < up (- a))%Z by lia. apply lt_IZR. rewrite minus_IZR. lra.
Qed.

Lemma ceiling_spec a : a <= ceiling a /\ (0 <= a -> ceiling a < a + 1).
Proof.
  unfold ceiling. destruct (archimed (- a)) as [Habove Hnear]. rewrite INR_IZR_INZ.
  destruct (Z_le_gt_dec 0 (1 - up (- a))) as [Hpositive | Hnegative].
  - rewrite Z2Nat.id, minus_IZR by assumption. lra.
  - replace (Z.of_nat _) with 0%Z by lia. assert (1 < IZR (up (- a))) by (apply IZR_lt; lia). lra.
Qed.

(** Chernoff's bound on [most]. *)
Lemma most_closed_form (N cases : nat) p risk L : 0 <= p <= 1 -> 0 < risk -> 0 <= L ->
  ln cases - ln risk <= L -> most N p cases risk <= 2 * (N * p) + 2 * L.
Proof.
  intros Hp Hrisk HL Hlogs. destruct (most N p cases risk) as [|b] eqn:Hmost.
  { pose proof (pos_INR N). simpl. nra. }
  rewrite S_INR. apply Rnot_lt_le. intros Hb.
  enough (most N p cases risk <= b)%nat by lia. apply most_is_least. left.
  destruct (Nat.eq_dec cases 0) as [-> | Hcases]; [simpl; lra|].
  apply Rle_trans with (cases * exp (- L)).
  - apply Rmult_le_compat_l; [apply pos_INR | now apply tail_chernoff].
  - rewrite <- (exp_ln cases), <- (exp_ln risk), <- exp_plus by (try apply lt_0_INR; lra || lia).
    apply exp_mono. lra.
Qed.

(** * Shuffling *)

Definition permutes m (order : nat -> nat) := (∀ j < m, order j < m)%nat /\
  (∀ j < m, ∀ j' < m, order j = order j' -> j = j') /\ ∀ i < m, ∃ j < m, order j = i.

Lemma shuffled_proper m : proper (shuffled m).
Proof.
  induction m as [|m IH]; [split; simpl; auto|].
  apply (combined_proper _ _ _ IH (uniform_proper (S m) ltac:(lia))).
Qed.
#[export] Hint Resolve shuffled_proper and_then_proper : proper.

Lemma shuffled_permutes m : likely (shuffled m) 0 (permutes m).
Proof.
  induction m as [|m IH]; [apply (likely_sure (shuffled_proper 0)); [lra | easy]|].
  assert (HD : proper (uniform (S m))) by (apply uniform_proper; lia).
  rewrite <- (Rplus_0_r 0).
  apply (likely_both _ _ _ _ (permutes m) (fun '(order, i) => permutes (S m) (fun j =>
    if j =? m then i else if order j =? i then m else order j)) (shuffled_proper m) HD);
    [lra | assumption |].
  intros order (Hrange & Hinjective & Honto).
  apply (likely_implies HD _ _ _ (uniform_in_range (S m) ltac:(lia))). intros i Hi. repeat split.
  - intros j Hj. specialize (Hrange j).
    destruct (Nat.eqb_spec j m), (Nat.eqb_spec (order j) i); lia.
  - intros j Hj j' Hj'. pose proof (Hrange j). pose proof (Hrange j').
    pose proof (fun H => Hinjective j H j').
    destruct (Nat.eqb_spec j m), (Nat.eqb_spec (order j) i), (Nat.eqb_spec j' m),
      (Nat.eqb_spec (order j') i); lia.
  - intros u Hu. destruct (Nat.eq_dec u i); [exists m; rewrite Nat.eqb_refl; lia|].
    destruct (Honto (if u =? m then i else u)) as (j & Hj & Hat);
      [|exists j; destruct (Nat.eqb_spec j m), (Nat.eqb_spec (order j) i)];
      destruct (Nat.eqb_spec u m); lia.
Qed.

Lemma shuffled_uniform m : forall j f, (j < m)%nat ->
  shuffled m (fun order => f (order j)) = uniform m f.
Proof.
  induction m as [|m IH]; intros j f Hj; [lia|]. cbn [shuffled].
  destruct (Nat.eqb_spec j m); [apply (expect_const (shuffled_proper m))|].
  rewrite (IH j (fun a => uniform (S m) (fun i => f (if a =? i then m else a)))) by lia.
  assert (1 <= m) by (apply INR_ge_1; lia). unfold uniform.
  rewrite (sum_ext _ _ (fun a => / (m + 1) * (m * f a + f m))).
  - rewrite sum_scale, sum_add, sum_scale, sum_const, S_INR. simpl.
    change (fun i => f i) with f. field. lra.
  - intros a Ha. rewrite (sum_ext _ _ (fun i => (f m - f a) * indicator (i = a) + f a)).
    + rewrite sum_add, sum_scale, sum_const, S_INR.
      replace (#{ i < S m | i = a }) with 1; [field; lra|].
      apply Rle_antisym; [apply count_some; eauto | apply count_unique; congruence].
    + intros i _. destruct (Nat.eqb_spec a i); indicators; lra || congruence.
Qed.
