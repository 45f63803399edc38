(** A random polynomial is K-wise independent, and that is enough for a tail bound. *)
From Hybrid Require Export DefinitionsDelays Probability Schedules.

(** * Polynomials with K coefficients *)

Fixpoint is_polynomial K (q : nat -> nat) : Prop := match K with
  | 0 => forall x, q x = 0
  | S j => exists g a, is_polynomial j g /\ forall x, q x = g x * x + a
  end.

Lemma polynomial_combination K s : forall q q' sum, is_polynomial K q -> is_polynomial K q' ->
  (forall x, sum x = q x + s * q' x) -> is_polynomial K sum.
Proof.
  induction K as [|K IH]; intros q q' sum.
  - intros Hq Hq' Hsum x. rewrite Hsum, Hq, Hq'. lia.
  - intros (g & a & Hg & Hq) (g' & a' & Hg' & Hq') Hsum.
    exists (fun x => g x + s * g' x), (a + s * a'). split; [now apply (IH g g')|].
    intros x. rewrite Hsum, Hq, Hq'. lia.
Qed.

Lemma polynomial_zero K : is_polynomial K (fun _ => 0).
Proof. induction K; [easy | now exists (fun _ => 0), 0]. Qed.

Lemma polynomial_longer K : forall K' q, K <= K' -> is_polynomial K q -> is_polynomial K' q.
Proof.
  induction K as [|K IH]; intros K' q Hle.
  - intros Hq. apply (polynomial_combination K' 0 _ _ q (polynomial_zero _) (polynomial_zero _) Hq).
  - destruct K' as [|K']; [lia|]. intros (g & a & Hg & Hq). exists g, a. auto with arith.
Qed.

Lemma mod_multiple p a t : 1 <= p -> (a + t * p) mod p = a mod p.
Proof.
  intros Hp. symmetry. pose proof (Nat.div_mod a p ltac:(lia)).
  apply (Nat.mod_unique _ _ (a / p + t)); [apply Nat.mod_upper_bound|]; lia.
Qed.

Lemma same_remainder p a b : 1 <= p -> (a + b) mod p = a mod p -> Nat.divide p b.
Proof.
  intros Hp Hsame. exists ((a + b) / p - a / p). rewrite Nat.mul_sub_distr_r.
  pose proof (Nat.div_mod a p ltac:(lia)). pose proof (Nat.div_mod (a + b) p ltac:(lia)). lia.
Qed.

(** The product of x - y over the points y of l vanishes on l, and is a unit elsewhere. *)
Lemma vanishing p x l : is_prime p -> x < p -> (forall y, In y l -> y < p) -> ~ In x l ->
  exists q, is_polynomial (S (length l)) q /\ (forall y, In y l -> Nat.divide p (q y)) /\
    forall t, Nat.divide p (t * q x) -> Nat.divide p t.
Proof.
  intros [Hp Hprime] Hx. induction l as [|y l IH]; intros Hbelow Hnew.
  { exists (fun _ => 1). split; [now exists (fun _ => 0), 1|]. split; [easy|].
    intros t. now rewrite Nat.mul_1_r. }
  destruct IH as (q & Hq & Hzero & Hunit); auto with datatypes.
  assert (Hy : y < p /\ y <> x) by (split; [|intros ->]; auto with datatypes).
  exists (fun z => q z * (z + (p - y))). split; [|split].
  - apply (polynomial_combination _ (p - y) (fun z => q z * z + 0) q);
      [now exists q, 0 | apply (polynomial_longer (S (length l))); auto | intros; lia].
  - intros z [<- | Hz]; [exists (q y); f_equal; lia | auto using Nat.divide_mul_l].
  - intros t Hdivides. apply Hunit, (Nat.gauss _ (x + (p - y)));
      [now replace (_ * (t * q x)) with (t * (q x * (x + (p - y)))) by lia|].
    destruct (le_lt_dec x y); [apply Hprime; lia|].
    replace (x + (p - y)) with (x - y + p) by lia. rewrite Nat.gcd_add_diag_r. apply Hprime. lia.
Qed.

Local Open Scope R_scope.

Lemma expect_sum {A} {D : distribution A} (HD : proper D) k (f : nat -> A -> R) :
  D (fun a => ∑ i < k, f i a) = ∑ i < k, D (f i).
Proof.
  induction k as [|k IH]; simpl; [apply (expect_const HD) | now rewrite (expect_add HD), IH].
Qed.

Lemma sum_periodic p (f : nat -> R) b : (forall a, f (p + a)%nat = f a) ->
  ∑ a < p, f (b + a)%nat = sum_below p f.
Proof.
  intros Hperiod. pose proof (sum_split b p f) as Hfirst. pose proof (sum_split p b f) as Hlast.
  rewrite Nat.add_comm in Hlast. rewrite (sum_ext b _ f) in Hlast by auto. lra.
Qed.

(** * Adding a fixed polynomial to a random one changes nothing modulo p *)

Section Polynomial.
  Variable p : nat.
  Hypothesis Hprime : is_prime p.
  Let Hp : (1 <= p)%nat.
  Proof. destruct Hprime. lia. Qed.

  Lemma random_polynomial_proper K : proper (random_polynomial K p).
  Proof.
    induction K as [|K IH]; [split; simpl; auto|].
    exact (combined_proper _ _ (fun g a x => (g x * x + a)%nat) IH (uniform_proper p Hp)).
  Qed.

  Let modular (F : (nat -> nat) -> R) :=
    forall g g', (forall x, exists t, g' x = g x + t * p)%nat -> F g' = F g.

  Lemma shift_invariant K : forall q F, is_polynomial K q -> modular F ->
    random_polynomial K p (fun g => F (fun x => g x + q x)%nat) = random_polynomial K p F.
  Proof.
    induction K as [|K IH]; intros q F Hq HF; cbn [random_polynomial].
    { apply HF. intros x. exists O. now rewrite Hq. }
    destruct Hq as (g0 & a0 & Hg0 & Hq). symmetry. rewrite <- (IH g0); [|assumption|].
    - apply (expect_ext (random_polynomial_proper K)). intros g. unfold uniform. f_equal.
      rewrite <- (sum_periodic p _ a0).
      + apply sum_ext. intros a _. apply HF. intros x. exists O. rewrite Hq. lia.
      + intros a. apply HF. intros x. exists 1%nat. lia.
    - intros g g' Hsame. apply (expect_ext (uniform_proper p Hp)). intros a. apply HF. intros x.
      destruct (Hsame x) as [t ->]. exists (t * x)%nat. lia.
  Qed.

  (** Whatever is known of fewer than K values, another one is still uniform. *)
  Lemma next_value K (E : nat -> nat -> Prop) x l :
    (x < p)%nat -> (forall y, In y l -> y < p)%nat -> ~ In x l -> (length l < K)%nat ->
    let all l g := forall y, In y l -> E y (g y mod p)%nat in
    Pr (random_polynomial K p) (all (x :: l)) <=
    Pr (uniform p) (E x) * Pr (random_polynomial K p) (all l).
  Proof.
    intros Hx Hbelow Hnew Hshort all. pose proof (random_polynomial_proper K) as HD.
    destruct (vanishing p x l Hprime Hx Hbelow Hnew) as (q & Hq & Hzero & Hunit).
    apply (polynomial_longer _ K) in Hq; [|assumption]. pose proof (INR_ge_1 p Hp).
    apply (Rmult_le_reg_l p); [lra|]. unfold Pr at 2, uniform.
    replace (p * (_ / p * Pr _ (all l))) with (#{ y < p | E x y } * Pr (random_polynomial K p)
      (all l))
      by (field; lra).
    rewrite <- sum_const. unfold Pr.
    rewrite (sum_ext _ _ (fun t => random_polynomial K p (fun g =>
               indicator (all (x :: l) (fun z => g z + t * q z)%nat)))).
    - rewrite <- (expect_sum HD), <- (expect_scale HD). apply HD. intros g.
      destruct (classic (all l g)) as [Hall | Hnot].
      + rewrite (indicator_true _ Hall), Rmult_1_r.
        apply (count_injection _ _ _ _ (fun t y => t < p /\ (g x + t * q x) mod p = y)%nat).
        * intros t Ht Hgood. exists ((g x + t * q x) mod p)%nat.
          split; [apply Nat.mod_upper_bound; lia|]. split; [apply Hgood, in_eq | auto].
        * enough (Hordered : forall t t', (t <= t' < p ->
            (g x + t' * q x) mod p = (g x + t * q x) mod p -> t = t')%nat).
          { intros t t' y [? ?] [? ?]. destruct (le_lt_dec t t'); [|symmetry]; apply Hordered; lia.
            }
          intros t t' Ht. replace t' with (t + (t' - t))%nat at 1 by lia.
          rewrite Nat.mul_add_distr_r, Nat.add_assoc.
          intros [[|m] Hm]%(same_remainder _ _ _ Hp)%Hunit; lia.
      + rewrite (indicator_false _ Hnot), count_none; [lra|]. intros t _ Hgood. apply Hnot.
        intros y Hy. specialize (Hgood y (in_cons _ _ _ Hy)). cbv beta in Hgood.
        destruct (Hzero y Hy) as [m Hm]. now rewrite Hm, Nat.mul_assoc, mod_multiple in Hgood.
    - intros t _. symmetry.
      apply (shift_invariant K (fun z => t * q z)%nat (fun g => indicator (all (x :: l) g))).
      + now apply (polynomial_combination K t _ q _ (polynomial_zero K) Hq).
      + intros g g' Hsame. assert (Hmod : forall y, (g' y mod p = g y mod p)%nat).
        { intros y. destruct (Hsame y) as [m ->]. now apply mod_multiple. }
        apply Rle_antisym; apply indicator_mono; intros Hall y Hy;
          [rewrite <- Hmod | rewrite Hmod]; auto.
  Qed.
End Polynomial.

(** * The tail of K-wise independent events, by their K-th factorial moment *)

Lemma count_members k l : #{ i < k | In i l } <= length l.
Proof.
  induction l as [|x l IH]; [rewrite count_none; [simpl; lra | easy]|].
  cbn [length]. rewrite S_INR. assert (#{ i < k | x = i } <= 1) by (apply count_unique; congruence).
  apply Rle_trans with (∑ i < k, (indicator (In i l) + indicator (x = i))); [|rewrite sum_add; lra].
  apply sum_mono. intros i _. simpl In. indicators; lra || tauto.
Qed.

Section Tail.
  Context {A : Type} (D : distribution A) (E : nat -> A -> Prop).
  Variables (K k : nat) (chance : nat -> R) (b ρ : R).
  Let all l ω := forall i, In i l -> E i ω.
  Let many ω := b < #{ i < k | E i ω }.
  Hypotheses (HD : proper D) (Hchance : forall i, 0 <= chance i) (Hb : K < b) (Hρ : 0 <= ρ).
  Hypothesis Hmean : sum_below k chance <= ρ * (b - K).
  Hypothesis Hlimited : forall i l, (i < k)%nat -> (forall j, In j l -> j < k)%nat -> ~ In i l ->
    (length l < K)%nat -> Pr D (all (i :: l)) <= chance i * Pr D (all l).

  Lemma many_among j : forall l, (forall i, In i l -> i < k)%nat -> (length l + j <= K)%nat ->
    Pr D (fun ω => all l ω /\ many ω) <= ρ ^ j * Pr D (all l).
  Proof.
    induction j as [|j IH]; intros l Hl Hlen; [rewrite pow_O, Rmult_1_l; now apply Pr_mono|].
    pose proof (pow_le ρ j Hρ) as Hpower. pose proof (Pr_range HD (all l)) as Hall.
    apply (Rmult_le_reg_l (b - K)); [lra|].
    apply Rle_trans with (∑ i < k, Pr D (fun ω => ~ In i l /\ all (i :: l) ω /\ many ω)).
    - (* More than b - K events outside l happen. *)
      unfold Pr. rewrite <- (expect_scale HD), <- (expect_sum HD). apply HD. intros ω.
      destruct (classic (all l ω /\ many ω)) as [[Hsofar Hmany] | Hnot].
      2: { rewrite (indicator_false _ Hnot), Rmult_0_r. apply count_nonneg. }
      rewrite indicator_true by auto. pose proof (count_members k l).
      assert (length l <= K) by (apply le_INR; lia).
      enough (#{ i < k | E i ω } <=
              #{ i < k | ~ In i l /\ all (i :: l) ω /\ many ω } + #{ i < k | In i l })
        by (pose proof Hmany as Hcount; unfold many in Hcount; lra).
      rewrite <- sum_add. apply sum_mono. intros i _.
      assert (E i ω -> all (i :: l) ω) by (intros ? i' [<- | ?]; auto). indicators; lra || tauto.
    - apply Rle_trans with (∑ i < k, ρ ^ j * Pr D (all l) * chance i).
      2: { rewrite sum_scale. simpl. assert (0 <= ρ ^ j * Pr D (all l)) by nra. nra. }
      apply sum_mono. intros i Hi. destruct (classic (In i l)) as [Hold | Hnew].
      + unfold Pr at 1. rewrite (expect_ext HD _ (fun _ => 0)), (expect_const HD)
          by (intros; apply indicator_false; tauto).
        apply Rmult_le_pos; [nra | auto].
      + apply Rle_trans with (Pr D (fun ω => all (i :: l) ω /\ many ω)); [now apply Pr_mono|].
        eapply Rle_trans; [apply IH; [intros i' [<- | ?]; auto | simpl; lia]|].
        specialize (Hlimited i l Hi Hl Hnew ltac:(lia)). nra.
  Qed.

  Lemma limited_tail : likely D (ρ ^ K) (fun ω => #{ i < k | E i ω } <= b).
  Proof.
    apply (likely_unless HD _ _ (fun ω => all [] ω /\ many ω)).
    - eapply Rle_trans; [now apply (many_among K [])|].
      pose proof (pow_le ρ K Hρ). pose proof (Pr_range HD (all [])). nra.
    - intros ω Hfew. apply Rnot_lt_le. intros Hmany. now apply Hfew.
  Qed.
End Tail.

(** Reducing modulo Δ favours some delays a little. *)
Lemma Pr_reduced (p Δ : nat) E : (1 <= p)%nat -> (1 <= Δ)%nat ->
  Pr (uniform p) (fun y => E (y mod Δ)%nat) <= (1 + Δ / p) * Pr (uniform Δ) E.
Proof.
  intros Hp%INR_ge_1 HΔ. pose proof (div_spec p Δ HΔ) as Hblocks. set (blocks := S (p / Δ)).
  assert (Hcount : #{ y < p | E (y mod Δ)%nat } <= blocks * #{ y < Δ | E y }).
  { apply Rle_trans with (#{ y < blocks * Δ | E (y mod Δ)%nat }).
    - replace (blocks * Δ)%nat with (p + (blocks * Δ - p))%nat by lia. rewrite sum_split.
      pose proof (count_nonneg (blocks * Δ - p) (fun j => E ((p + j) mod Δ)%nat)). lra.
    - rewrite sum_blocks. apply sum_le_const. intros i _. apply count_mono. intros y Hy.
      now rewrite Nat.add_comm, mod_multiple, Nat.mod_small. }
  assert (Hfew : (blocks * Δ <= p + Δ)%nat) by lia. apply le_INR in Hfew.
  rewrite mult_INR, plus_INR in Hfew. apply INR_ge_1 in HΔ. pose proof (count_nonneg Δ E).
  unfold Pr, uniform. apply (Rmult_le_reg_l (p * Δ)); [nra|]. field_simplify; [nra | lra..].
Qed.
