(** Expectation, independence, and the union bound (Lemma A.2). *)
From Hybrid Require Export Sums.
Local Open Scope R_scope.

(** The event fails with probability at most q. *)
Definition likely {A} (D : distribution A) (q : R) (E : A -> Prop) := 1 - q <= Pr D E.

Section Expectation.
  Context {A : Type} {D : distribution A} (HD : proper D).
  Implicit Types (f g : A -> R) (E F : A -> Prop).

  Lemma expect_ext f g : (forall a, f a = g a) -> D f = D g.
  Proof. intros Hsame. apply Rle_antisym; apply HD; intros a; rewrite Hsame; lra. Qed.

  Lemma expect_add f g : D (fun a => f a + g a) = D f + D g.
  Proof.
    rewrite <- (Rmult_1_l (D f)), <- (expect_linear D HD). apply expect_ext. intros; lra.
  Qed.

  Lemma expect_scale c f : D (fun a => c * f a) = c * D f.
  Proof. pose proof (expect_linear D HD c f f) as Hsum. rewrite expect_add in Hsum. lra. Qed.

  Lemma expect_const c : D (fun _ => c) = c.
  Proof.
    rewrite (expect_ext _ (fun _ => c * 1)), expect_scale, (expect_one D HD); intros; lra.
  Qed.

  Lemma Pr_mono E F : (forall a, E a -> F a) -> Pr D E <= Pr D F.
  Proof. intros. apply HD. auto using indicator_mono. Qed.

  Lemma Pr_range E : 0 <= Pr D E <= 1.
  Proof.
    rewrite <- (expect_const 0), <- (expect_const 1).
    split; apply HD; intros; apply indicator_range.
  Qed.

  Lemma Pr_not E : Pr D (fun a => ~ E a) = 1 - Pr D E.
  Proof.
    enough (Pr D (fun a => ~ E a) + Pr D E = 1) by lra.
    unfold Pr. rewrite <- expect_add, <- (expect_const 1).
    apply expect_ext. intros a. indicators; lra || tauto.
  Qed.

  Lemma likely_weaken q q' E F :
    likely D q E -> q <= q' -> (forall a, E a -> F a) -> likely D q' F.
  Proof. unfold likely. intros HE Hq Himplies. apply Pr_mono in Himplies. lra. Qed.

  Lemma likely_implies q E F : likely D q E -> (forall a, E a -> F a) -> likely D q F.
  Proof. intros HE. apply (likely_weaken q); [assumption | lra]. Qed.

  Lemma likely_sure q E : 0 <= q -> (forall a, E a) -> likely D q E.
  Proof.
    intros Hq Hall. unfold likely, Pr.
    rewrite (expect_ext _ (fun _ => 1)), expect_const; [lra | auto using indicator_true].
  Qed.

  Lemma likely_unless q E F : Pr D F <= q -> (forall a, ~ F a -> E a) -> likely D q E.
  Proof. intros HF. apply likely_implies. unfold likely. rewrite Pr_not. lra. Qed.

  Lemma likely_and q q' E F :
    likely D q E -> likely D q' F -> likely D (q + q') (fun a => E a /\ F a).
  Proof.
    unfold likely. enough (Pr D E + Pr D F <= Pr D (fun a => E a /\ F a) + 1) by lra.
    unfold Pr. rewrite <- (expect_const 1), <- !expect_add.
    apply HD. intros a. indicators; lra || tauto.
  Qed.

  (** Boole's inequality. *)
  Lemma likely_all (k : nat) q (E : nat -> A -> Prop) :
    (∀ i < k, likely D q (E i)) -> likely D (k * q) (fun a => ∀ i < k, E i a).
  Proof.
    induction k as [|k IH]; intros Heach.
    - apply likely_sure; [simpl; lra | easy].
    - eapply likely_weaken; [apply likely_and; [apply IH | apply (Heach k)]; auto | |].
      + rewrite S_INR. lra.
      + intros a [Hbelow Hlast] i Hi. destruct (Nat.eq_dec i k) as [-> |]; [easy|].
        apply Hbelow. lia.
  Qed.

  (** The same with exponents: k events cost ln k. *)
  Lemma likely_all_exp (k : nat) L (E : nat -> A -> Prop) :
    (∀ i < k, likely D (exp (- (L + ln k))) (E i)) ->
    likely D (exp (- L)) (fun a => ∀ i < k, E i a).
  Proof.
    intros Heach. eapply likely_weaken; [apply likely_all, Heach | | auto].
    destruct (Nat.eq_dec k 0) as [-> | Hk]; [pose proof (exp_pos (- L)); simpl; lra|].
    rewrite <- (exp_ln k) at 1 by (apply lt_0_INR; lia). rewrite <- exp_plus. apply exp_mono. lra.
  Qed.

  Lemma likely_exp_weaken L L' E : likely D (exp (- L')) E -> L <= L' -> likely D (exp (- L)) E.
  Proof. intros HE HL. eapply likely_weaken; [exact HE | apply exp_mono; lra | auto]. Qed.
End Expectation.

Lemma whp_likely {A} (n : nat) c (D : distribution A) E :
  whp n c D E <-> likely D (exp (- (c * ln n))) E.
Proof. unfold whp, likely, Rpower. now rewrite Ropp_mult_distr_l. Qed.

Lemma union_bound {A} (D : distribution A) (n k : nat) a c (E : nat -> A -> Prop) :
  proper D -> k <= Rpower n a -> (∀ i < k, whp n (c + a) D (E i)) ->
  whp n c D (fun ω => ∀ i < k, E i ω).
Proof.
  intros HD Hk Heach. eapply (likely_weaken HD); [apply (likely_all HD), Heach | | auto].
  replace (- c) with (a + - (c + a)) by lra. rewrite Rpower_plus.
  apply Rmult_le_compat_r; [apply Rlt_le, exp_pos | assumption].
Qed.

(** * The distributions of the definitions are proper *)

Lemma coin_proper p : 0 <= p <= 1 -> proper (coin p).
Proof.
  intros Hp. unfold coin. split; [|intros; lra..].
  intros f g Hle. pose proof (Hle true). pose proof (Hle false). nra.
Qed.

Lemma uniform_proper n : (1 <= n)%nat -> proper (uniform n).
Proof.
  intros Hn. apply INR_ge_1 in Hn. unfold uniform. split.
  - intros f g Hle. apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra|].
    now apply sum_mono.
  - intros c f g. rewrite sum_add, sum_scale. unfold Rdiv.
    now rewrite Rmult_plus_distr_r, Rmult_assoc.
  - rewrite sum_const. field. lra.
Qed.

Lemma combined_proper {A B C} D D' (combine : A -> B -> C) :
  proper D -> proper D' -> proper (fun f => D (fun a => D' (fun b => f (combine a b)))).
Proof.
  intros HD HD'. split.
  - intros f g Hle. apply HD. intros a. now apply HD'.
  - intros c f g. rewrite <- (expect_linear D HD). apply (expect_ext HD). intros a. apply HD'.
  - now rewrite !expect_const.
Qed.

Lemma both_proper {A B} (D : distribution A) (D' : distribution B) :
  proper D -> proper D' -> proper (both D D').
Proof. apply combined_proper. Qed.

Lemma independent_proper {A} k (D : nat -> distribution A) :
  (forall i, proper (D i)) -> proper (independent k D).
Proof.
  intros HD. induction k as [|k IH]; [|now apply combined_proper].
  split; intros; now apply (HD O).
Qed.

Lemma repeated_proper {A} k (D : distribution A) : proper D -> proper (repeated k D).
Proof. intros. now apply independent_proper. Qed.

Create HintDb proper.
#[export] Hint Resolve coin_proper uniform_proper both_proper independent_proper repeated_proper
  : proper.

(** * Single draws *)

Lemma Pr_coin p : Pr (coin p) (fun b => b = true) = p.
Proof. unfold Pr, coin. rewrite indicator_true, indicator_false by easy. lra. Qed.

Lemma Pr_uniform_point (n v : nat) : (1 <= n)%nat -> Pr (uniform n) (fun i => i = v) <= / n.
Proof.
  intros Hn. apply INR_ge_1 in Hn. rewrite <- (Rmult_1_l (/ n)).
  apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra|].
  apply count_unique. congruence.
Qed.

Lemma uniform_in_range n : (1 <= n)%nat -> likely (uniform n) 0 (fun i => (i < n)%nat).
Proof.
  intros Hn. apply INR_ge_1 in Hn. unfold likely, Pr, uniform.
  rewrite (sum_ext _ _ (fun _ => 1)), sum_const by auto using indicator_true.
  right. field. lra.
Qed.

(** One of several independent draws has its own distribution. *)
Lemma Pr_marginal {A} k (D : nat -> distribution A) i (E : A -> Prop) :
  (forall j, proper (D j)) -> (i < k)%nat -> Pr (independent k D) (fun ω => E (ω i)) = Pr (D i) E.
Proof.
  intros HD. unfold Pr. induction k as [|k IH]; intros Hi; [lia|]. simpl.
  pose proof (independent_proper k D HD) as Hfirst.
  destruct (Nat.eqb_spec i k) as [-> | Hother]; [apply (expect_const Hfirst)|].
  rewrite <- IH by lia. apply (expect_ext Hfirst). intros ω. apply expect_const, HD.
Qed.

Lemma likely_marginal {A} k (D : nat -> distribution A) i q (E : A -> Prop) :
  (forall j, proper (D j)) -> (i < k)%nat -> likely (D i) q E ->
  likely (independent k D) q (fun ω => E (ω i)).
Proof. intros HD Hi. unfold likely. now rewrite Pr_marginal. Qed.

(** Each of k independent draws is good, if each is likely to be. *)
Lemma likely_each {A} (k : nat) (D : nat -> distribution A) L (E : nat -> A -> Prop) :
  (forall j, proper (D j)) -> (∀ i < k, likely (D i) (exp (- (L + ln k))) (E i)) ->
  likely (independent k D) (exp (- L)) (fun ω => ∀ i < k, E i (ω i)).
Proof.
  intros HD Heach. apply likely_all_exp; [auto with proper|].
  intros i Hi. apply likely_marginal; auto.
Qed.

(** Two stages: the second need only succeed when the first did. *)
Lemma likely_both {A B} D D' q q' (E : A -> Prop) (F : A * B -> Prop) :
  proper D -> proper D' -> 0 <= q' -> likely D q E ->
  (forall a, E a -> likely D' q' (fun b => F (a, b))) -> likely (both D D') (q + q') F.
Proof.
  unfold likely. intros HD HD' Hq' Hfirst Hsecond.
  enough (Pr D E + - q' <= Pr (both D D') F) by lra.
  unfold Pr at 1. rewrite <- (expect_const HD (- q')), <- (expect_add HD). apply HD. intros a.
  change (indicator (E a) + - q' <= Pr D' (fun b => F (a, b))).
  pose proof (Pr_range HD' (fun b => F (a, b))).
  indicators; [specialize (Hsecond a Hcase)|]; lra.
Qed.
