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
