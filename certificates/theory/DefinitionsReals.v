(** The notions of the statements that need real numbers: stretch and probability. *)
From Coq Require Export Reals Lra.
From Hybrid Require Export Definitions.
Local Open Scope R_scope.
Coercion INR : nat >-> R.

Definition approximates (α : R) (estimate distance : ext) :=
  match estimate, distance with
  | Fin e, Fin c => c <= e <= α * c
  | _, _ => estimate = distance
  end.

(** * Sums and counts *)

Fixpoint sum_below k (f : nat -> R) := match k with O => 0 | S j => sum_below j f + f j end.
(** 1 if P holds, else 0. The case distinction is an axiom of the standard library's reals. *)
Definition indicator (P : Prop) := if ClassicalDedekindReals.sig_not_dec P then 1 else 0.

Notation "∑ i < k , x" := (sum_below k (fun i => x)) (at level 45, i name, x at level 45).
Notation "#{ i < k | P }" := (∑ i < k, indicator P) (i name).

(** * Probability *)

(** A distribution is given by the expectation D f of each random variable f. *)
Definition distribution A := (A -> R) -> R.
Record proper {A} (D : distribution A) := {
  expect_mono : forall f g, (forall a, f a <= g a) -> D f <= D g;
  expect_linear : forall c f g, D (fun a => c * f a + g a) = c * D f + D g;
  expect_one : D (fun _ => 1) = 1 }.

Definition Pr {A} (D : distribution A) (E : A -> Prop) := D (fun a => indicator (E a)).
(** With high probability: at least 1 - n^-c. *)
Definition whp {A} (n : nat) (c : R) (D : distribution A) E := 1 - Rpower n (- c) <= Pr D E.

Definition coin (p : R) : distribution bool := fun f => p * f true + (1 - p) * f false.
Definition uniform (n : nat) : distribution nat := fun f => (∑ i < n, f i) / n.
Definition both {A B} (D : distribution A) (D' : distribution B) : distribution (A * B) :=
  fun f => D (fun a => D' (fun b => f (a, b))).
(** Independent draws ω 0, ..., ω (k - 1), from D 0, ..., D (k - 1). The rest of ω is padding. *)
Fixpoint independent {A} k (D : nat -> distribution A) : distribution (nat -> A) := fun f =>
  match k with
  | O => D O (fun a => f (fun _ => a))
  | S j => independent j D (fun ω => D j (fun a => f (fun i => if i =? j then a else ω i)))
  end.
Definition repeated {A} k (D : distribution A) := independent k (fun _ => D).

(** Node v is marked with probability p v. *)
Definition marking G (p : nat -> R) := independent (size G) (fun v => coin (p v)).

(** * Random delays *)

(** How many of k algorithms use a channel in round t. Algorithm i uses it in its own round j if
    [uses i j], and starts [delay i] rounds late. *)
Definition load k (uses : nat -> nat -> Prop) (delay : nat -> nat) (t : nat) :=
  #{ i < k | exists j, uses i j /\ t = (delay i + j)%nat }.

(** k floods of r rounds, delayed by less than Δ, keep to λ: each end of an edge sends λ/2. *)
Definition floods_fit G c k (holders : nat -> nat -> Prop) r Δ (λ : R) :=
  whp (size G) c (repeated k (uniform Δ)) (fun delay => ∀ u < size G, ∀ t < Δ + r,
    load k (fun i j => (j < r)%nat /\ sends G (holders i) j u) delay t <= λ / 2).

(** * Token dissemination (Algorithms 1 to 5) of k tokens among n nodes; z is (ζ/2) ln n *)

Section Dissemination.
  Variables n k : nat.
  Definition φ := Nat.log2 (n / k).

  (** Phase 0 is the balancing. In phase p ≤ φ, copy j of token t goes to [place p (t 2^p + j)]. *)
  Definition placement := independent (S φ) (fun p => repeated (k * 2 ^ p) (uniform n)).
  Definition copies (place : nat -> nat -> nat) p v := #{ i < k * 2 ^ p | place p i = v }.
  Definition holder (place : nat -> nat -> nat) t v := ∃ j < 2 ^ φ, place φ (t * 2 ^ φ + j)%nat = v.

  (** If v holds token t, it seeds it to u if [pick t u v]. *)
  Definition rate z x := Rmin 1 (4 * z * k / n) / x.
  Definition seeding z x := repeated k (repeated n (repeated n (coin (rate z x)))).
End Dissemination.

(** Algorithm 1 succeeds in Õ(√k + ℓ) rounds: after x L rounds of flooding each node knows each
    token, and it has had few copies to pass on in each phase, and few seeds to send. *)
Definition disseminates G c (k ℓ : nat) :=
  let n := size G in let x := Rmax 2 (sqrt k) in
  let L := (c + 4) * ln n + ln k in let z := 2 + 2 * L in
  forall r : nat, x * L <= r ->
  whp n c (both (placement n k) (seeding n k z x)) (fun '(place, pick) =>
    let seeds t u v := holder n k place t v /\ pick t u v = true in ∀ v < n,
    (∀ t < k, knows G (fun u => holder n k place t u \/ ∃ w < n, seeds t u w) r v) /\
    (∀ p < S (φ n k), copies k place p v <= z * Rmax 1 (k / n)) /\
    ∑ t < k, #{ u < n | seeds t u v } <= z * z * (8 * sqrt k + ℓ)).
