(** Section 3: Algorithms 1 to 5 as reference/blocks/dissemination.py runs them, from the coins to
    every global message, and the formulas of their cost. *)
From Hybrid Require Export DefinitionsReals DefinitionsSchedule.

(** * Binomial tails, and two more distributions *)

(** Pr[Bin(N, p) > b], and the least b at which it is at most risk / cases. *)
Definition binomial_tail N p b := Pr (repeated N (coin p)) (fun ω => b < count_below N ω).
Definition most N p (cases : nat) risk := hd N (filter (fun b =>
  if Rle_dec (cases * binomial_tail N p b) risk then true else false) (seq 0 N)).
Definition ceiling (a : R) := Z.to_nat (1 - up (- a)).

(** A draw from D, and then one whose distribution depends on it. *)
Definition and_then {A B} (D : distribution A) (D' : A -> distribution B) : distribution (A * B) :=
  fun f => D (fun a => D' a (fun b => f (a, b))).
(** A uniformly random order of 0, ..., m - 1, by the shuffle of Fisher and Yates. *)
Fixpoint shuffled m : distribution (nat -> nat) := fun f => match m with
  | 0 => f (fun j => j)
  | S l => shuffled l (fun order => uniform m (fun i =>
      f (fun j => if j =? l then i else if order j =? i then l else order j)))
  end.

(** * The constants *)

(** In the code, z = max(8, 2 ln n), δ is `failure`, risk = 10⁻⁹ and overflow = 10⁻¹². *)
Record constants := { pace : nat; gamma : nat; lambda : ext; zeta_ln : R; delta : R;
                      tail_risk : R; overflow : R }.

(** The pace σ leaves room in γ for a barrier's σ + 1 messages, beside those to random targets or
    the seeds: a round exceeds γ, or λ, with probability [overflow] at most. *)
Definition suitable (n : nat) C := let σ := pace C in let ρ := gamma C - (σ + 1) in
  2 <= n /\ 1 <= σ <= ρ /\ (8 <= zeta_ln C /\ 0 < delta C <= 1 /\ 0 < tail_risk C <= 1 /\
  n * binomial_tail (n * σ) (/ n) ρ <= overflow C /\
  n * binomial_tail (n - 1) (Rmin 1 (σ / (n - 1)%nat)) ρ <= overflow C /\
  forall λ : nat, lambda C = λ -> 1 <= λ /\ n * exp (- (λ / 2)) <= overflow C)%R.

(** Each of the things 0, ..., k - 1 lies at one of n nodes, and at most ℓ at each. *)
Definition placed n k ℓ (at_node : nat -> nat) :=
  (∀ i < k, at_node i < n) /\ ∀ v < n, count_below k (fun i => at_node i =? v) <= ℓ.

Section Dissemination.
  (** There are n nodes, and the tokens are 0, ..., k - 1. *)
  Variables (n : nat) (C : constants) (k : nat).
  Local Notation σ := (pace C).
  Local Notation z := (zeta_ln C).

  (** * What the nodes derive from k *)

  Definition doublings := Nat.log2 (n / k).
  Local Notation φ := doublings.
  Definition reach := Rmin n (2 * z * k).
  Definition seeding_rate x := (reach / n / x)%R.
  Definition default_x := Rmax 2 (sqrt (Rmax k reach / σ) / 2).
  Definition default_radius :=
    min (n - 1) (ceiling (ln (n * k / (delta C / 1000)) / - ln (1 - 1 / default_x))).
  (** If λ < 2k, the tokens start their floods within a window of Δ rounds. *)
  Definition delay_window :=
    match lambda C with Fin λ => if λ <? 2 * k then div_up (16 * k) λ else 1 | ∞ => 1 end.

  (** * The coins *)

  (** Phase 0 is the balancing. In phase p, copy i, of token i / 2^p, goes to [place p i]. *)
  Definition placing := independent (S φ) (fun p => repeated (k * 2 ^ p) (uniform n)).
  (** For token t, a node takes the others in the order [order t], and the j-th if [picks t j]. *)
  Definition sampling x := both (repeated k (repeated (n - 1) (coin (seeding_rate x))))
                                (repeated k (shuffled (n - 1))).
  Definition token_coins :=
    both placing (both (repeated n (sampling default_x)) (repeated k (uniform delay_window))).

  (** * The steps. Token t starts at the node [owner t]. *)

  Variables (owner : nat -> nat) (place : nat -> nat -> nat).
  (** The paper's ℓ. *)
  Definition most_owned :=
    list_max (map (fun v => count_below k (fun t => owner t =? v)) (seq 0 n)).

  (** Messages 0, ..., N - 1 wait in their senders' queues, each of which sends σ a round. *)
  Definition queued N (from to token : nat -> nat) := map (fun i => Build_message
    (count_below i (fun j => from j =? from i) / σ) (from i) (to i) (token i)) (seq 0 N).

  (** Algorithm 2. *)
  Definition balancing :=
    {| duration := div_up most_owned σ; messages := queued k owner (place 0) (fun t => t) |}.

  (** The first p phases of Algorithm 3. In each, every copy is sent on twice. *)
  Fixpoint multiplying p := match p with
    | 0 => local_rounds 0
    | S q => multiplying q ▷ until_barrier n (σ + 1)
        (queued (k * 2 ^ p) (fun i => place q (i / 2)) (place p) (fun i => i / 2 ^ p))
    end.
  Definition holds t v :=
    existsb (fun i => (i / 2 ^ φ =? t) && (place φ i =? v)) (seq 0 (k * 2 ^ φ)).
  (** Token t has a holder, and n/kz of them if the seeding rate is reduced. *)
  Definition well_held t := (∃ v < n, holds t v = true) /\
    (2 * z * k < n -> n / (k * z) <= count_below n (holds t))%R.

  (** Algorithm 4: node v seeds the tokens that it holds one after another, σ seeds a round. *)
  Definition other_than v i := if i <? v then i else i + 1.
  Fixpoint seeding_start v (picks : nat -> nat -> bool) t := match t with
    | 0 => 0
    | S s => seeding_start v picks s +
             if holds s v then div_up (count_below (n - 1) (picks s)) σ else 0
    end.
  Definition seeds_of v picks (order : nat -> nat -> nat) t := map (fun j => Build_message
      (seeding_start v picks t + count_below j (picks t) / σ) v (other_than v (order t j)) t)
    (filter (fun j => holds t v && picks t j) (seq 0 (n - 1))).
  Definition seeds samples := flat_map (fun v =>
    flat_map (seeds_of v (fst (samples v)) (snd (samples v))) (seq 0 k)) (seq 0 n).
  Definition seeded samples t u := holds t u = true \/
    exists m, In m (seeds samples) /\ content m = t /\ receiver m = u.

  (** Before a flood with delays, node 0 sends a hash function down the tree, a piece a round. *)
  Definition sharing := let pieces := max 2 (Nat.log2_up n) in
    if delay_window =? 1 then local_rounds 0 else
    {| duration := pieces - 1 + tree_height n (σ + 1); messages := flat_map (fun c =>
         map (fun i => Build_message (i + level_of (σ + 1) c - 1) (parent_of (σ + 1) c) c 0)
             (seq 0 pieces)) (seq 1 (n - 1)) |}.
  Definition flooding_rounds := default_radius + delay_window - 1.

  (** Algorithm 1. Its first barrier tells all nodes k and ℓ. *)
  Definition dissemination samples := until_barrier n (σ + 1) [] ▷
    if k =? 0 then local_rounds 0 else balancing ▷ multiplying φ ▷
    until_barrier n (σ + 1) (seeds samples) ▷ sharing ▷ local_rounds flooding_rounds.

  (** * The cost formula, for at most ℓ tokens a node *)

  Definition most_copies p := most (k * 2 ^ p) (/ n) n (tail_risk C).
  Definition most_seeds x := most (n - 1) (seeding_rate x) (k * 2 ^ φ) (tail_risk C).
  (** A phase that starts with N copies. The barrier is called in the last round of sending. *)
  Definition phase_of N := div_up (2 * most N (/ n) n (tail_risk C)) σ - 1 + barrier_cost n (σ + 1).
  Definition multiplying_cost p := list_sum (map (fun q => phase_of (k * 2 ^ q)) (seq 0 p)).
  (** A node holds at most B tokens. *)
  Definition seeding_cost B x := B * div_up (most_seeds x) σ - 1 + barrier_cost n (σ + 1).
  Definition dissemination_cost ℓ := barrier_cost n (σ + 1) + if k =? 0 then 0 else
    div_up ℓ σ + multiplying_cost φ + seeding_cost (most_copies φ) default_x +
    duration sharing + flooding_rounds.
End Dissemination.

(** A bound on that cost for any number of tokens up to K. Fewer can take more rounds, so it has
    all possible phases, and the worst seeding over the ranges top/2 < k ≤ top. *)
Definition seeding_up_to n C top :=
  let rate := seeding_rate n C top (default_x n C (top / 2 + 1)) in
  most (max n top) (/ n) n (tail_risk C) *
  div_up (most (n - 1) rate (max n top) (tail_risk C)) (pace C).
Definition cost_up_to n C K ℓ := let barrier := barrier_cost n (pace C + 1) in
  barrier + if K =? 0 then 0 else div_up ℓ (pace C) +
  list_sum (map (fun j => phase_of n C (n / 2 ^ j)) (seq 1 (Nat.log2 n))) +
  (list_max (map (fun j => seeding_up_to n C (K / 2 ^ j)) (seq 0 (Nat.log2 K + 1))) - 1 + barrier) +
  duration (sharing n C K) + flooding_rounds n C K.
(** * Success and failure *)

(** With the coins ω, Algorithm 1 sends this schedule. It delivers if every node then knows every
    token, and neither end of an edge has sent more than λ/2 tokens in a round of the flood. *)
Definition token_run n C k owner (ω : _ * (_ * (nat -> nat))) :=
  let '(place, (samples, _)) := ω in dissemination n C k owner place samples.
Definition delivers G C k '(place, (samples, delay)) :=
  let start := seeded (size G) C k place samples in let r := flooding_rounds (size G) C k in
  ∀ v < size G, (∀ t < k, knows G (start t) (r - delay t) v) /\
    forall λ : nat, lambda C = λ -> ∀ i < r,
      (load k (fun t j => sends G (start t) j v) delay i <= λ / 2)%R.
Definition runs_within C T S := keeps_to (gamma C) S /\ duration S <= T.

Local Open Scope R_scope.

(** The chance that a token gets too few holders, which is below 5·10⁻⁹; and that a dissemination
    misses a node, has too few holders or exceeds one of its bounds [most]. *)
Definition few_holders C := Rpower 54 (- Rmax 4 (zeta_ln C / 4)) / 24.
Definition token_failure n C := delta C / 1000 + few_holders C + (Nat.log2 n + 2) * tail_risk C.

(** Λ, the logarithm in the closed forms. The code's defaults make it O(log n + log k). *)
Definition logs (n : nat) C (k : nat) :=
  zeta_ln C + 2 * ln n + ln k - ln (delta C / 1000) - ln (tail_risk C).
