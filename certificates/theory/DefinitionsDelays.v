(** Appendix B: random delays that the nodes take from a shared hash function. *)
From Hybrid Require Export DefinitionsReals DefinitionsSchedule.

Definition is_prime p := 2 <= p /\ forall q, 1 <= q < p -> Nat.gcd p q = 1.

(** A polynomial with K coefficients, each drawn below p. Algorithm i starts after its value at i,
    modulo p and then modulo Δ. These delays are only K-wise independent. *)
Fixpoint random_polynomial K p : distribution (nat -> nat) := fun f => match K with
  | 0 => f (fun _ => 0)
  | S j => random_polynomial j p (fun g => uniform p (fun a => f (fun x => g x * x + a)))
  end.
Definition shared_delays K p Δ : distribution (nat -> nat) := fun f =>
  random_polynomial K p (fun g => f (fun i => (g i mod p) mod Δ)).

(** Token i starts at [holders i] after [delay i] rounds. By round Δ + r each node knows all that r
    rounds without delays would tell it, and neither end of an edge has sent over λ/2 in a round. *)
Definition floods_succeed G k (holders : nat -> nat -> Prop) r Δ (λ : R) (delay : nat -> nat) :=
  ∀ u < size G,
  (∀ i < k, knows G (holders i) r u -> knows G (holders i) (Δ + r - delay i) u) /\
  ∀ t < Δ + r, (load k (fun i j => sends G (holders i) j u) delay t <= λ / 2)%R.

(** For T rounds on n nodes, K = Θ(log n) coefficients are enough, and λ is at least 4K. *)
Definition enough_coefficients (n K T : nat) c (λ : R) :=
  (1 <= K)%nat /\ ((c + 1) * ln n + ln T <= K * ln 2 /\ 4 * K <= λ)%R.
