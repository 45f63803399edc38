(** What is proved, for all graphs and all n, in the paper's order. The files Definitions*.v define
    each notion, and Instances.v applies each theorem to an example that meets its premises.
    A comment names the statements that its theorem counts for, the check or theorem that vouches
    for each premise, and what is left out. Arithmetic is in ℕ, and under %R or R_scope in ℝ. *)
From Hybrid Require Export DefinitionsReals DefinitionsTrees DefinitionsSpanner DefinitionsBounds.
From Hybrid Require Export DefinitionsPhases DefinitionsApsp DefinitionsClique DefinitionsRecursion
  DefinitionsDelays.
From Hybrid Require LocalSearch Skeleton Stretch Variants Counterexamples Probability Chernoff
  Marking Targets Barrier Dissemination TokenCosts ApspCosts ApspTheorems SharedDelays LowerBounds
  ExactSssp PhaseLoads SsspBounds Clique Centres Levels Recursion EulerTour.

(** * Distances *)

(** Helper: d_h is the least weight of a walk of at most h hops, and d that of any walk. *)
Theorem distances_are_least : forall G h u v,
  least (fun c => exists p, walk G u p v c /\ length p <= h) (d_h G h u v) /\
  least (fun c => exists p, walk G u p v c) (d G u v).
Proof. exact LocalSearch.least_distances. Qed.

(** * Section 3: token dissemination *)
Local Open Scope R_scope.

(** Lemma 3.1: in T rounds of σ messages a node to random targets, the load is O(σ + log nT). *)
Theorem lemma_3_1 : forall (n σ T : nat) c, (1 <= n)%nat -> 0 <= c ->
  whp n c (repeated T (repeated (n * σ) (uniform n))) (fun target => ∀ t < T, ∀ v < n,
    #{ i < n * σ | target t i = v } <= 2 * (σ + (c + 1) * ln n + ln T)).
Proof. exact Targets.receive_load. Qed.

(** Helper: all nodes leave a barrier in the same round, O(log n) after the last call, with the sum,
    minimum or maximum of their inputs; and none sends or receives more than w messages a round. *)
Theorem barrier_rounds : (forall n w call, 1 <= n -> 1 <= w ->
  let last := list_max (map (fun v => call v + level_of w v) (seq 0 n)) in
  (∀ v < n, goes_on n w call v = last + max 1 (tree_height n w)) /\
  w ^ (tree_height n w - 1) <= n /\ keeps_to w (barrier n w call) /\
  forall op input, (forall a b, op a b = op b a) -> (forall a b c, op a (op b c) = op (op a b) c) ->
    aggregated n w op input = fold_right op (input 0) (map input (seq 1 (n - 1))))%nat.
Proof. exact Barrier.barrier_exact. Qed.

(** Helper: the failures below are polynomially small, at γ = O(σ + log n) and logs = O(log nk). *)
Theorem high_probability : forall (n σ γ : nat) λ c, (2 <= n)%nat -> (1 <= σ)%nat -> 1 <= c ->
  3 * σ + 1 + 4 * (c * ln n) <= γ -> (forall b : nat, λ = Fin b -> 4 * (c * ln n) <= b) ->
  let q := Rpower n (- c) in let C := Build_constants σ γ λ (8 + 2 * (c * ln n)) q q q in
  suitable n C /\ (forall k, logs n C k <= 18 + 6 * (c * ln n) + ln k) /\
  token_failure n C <= (Nat.log2 n + 3) * q.
Proof. exact ApspCosts.high_probability. Qed.

(** Lemma 3.2: balancing keeps to γ, takes ⌈ℓ/σ⌉ rounds, and leaves O(k/n + log n) tokens a node. *)
Theorem lemma_3_2 : forall n C k ℓ owner, suitable n C -> placed n k ℓ owner ->
  let T := div_up ℓ (pace C) in let B := most_copies n C k 0 in
  1 - (tail_risk C + T * overflow C) <= Pr (placing n k) (fun place =>
    placed n k B (place O) /\ runs_within C T (balancing n C k owner place)) /\
  B <= 2 * (k / n) + 2 * logs n C k.
Proof. exact TokenCosts.balancing_works. Qed.

(** Lemma 3.3: O(log n · log(n/k)) rounds give each token its holders, at O(log n) copies a node. *)
Theorem lemma_3_3 : forall n C k, suitable n C -> (1 <= k <= n)%nat -> let φ := doublings n k in
  let T := multiplying_cost n C k φ in let B := most_copies n C k φ in
  1 - (few_holders C + (φ + 1) * tail_risk C + T * overflow C) <= Pr (placing n k) (fun place =>
    (∀ t < k, well_held n C k place t) /\ placed n (k * 2 ^ φ) B (place φ) /\
    runs_within C T (multiplying n C k place φ)) /\
  B <= 2 * 1 + 2 * logs n C k /\ T <= φ * (7 * logs n C k).
Proof. exact TokenCosts.multiplying_works. Qed.

(** Lemma 3.4: a token reaches a node with probability 1/x, and a set Q as if independently. With B
    tokens a node, seeding keeps to γ and takes O(B (min(n, zk)/σx + log n)) rounds.
    Premise: each token has its holders, and no node more than B copies [theorem lemma_3_3] *)
Theorem lemma_3_4 : forall n C k x place (B : nat), suitable n C -> (1 <= k)%nat -> 2 <= x ->
  placed n (k * 2 ^ doublings n k) B (place (doublings n k)) ->
  let coins := repeated n (sampling n C k x) in let T := seeding_cost n C k B x in
  (∀ t < k, well_held n C k place t -> forall Q, NoDup Q -> (forall u, In u Q -> u < n)%nat ->
     1 - (1 - 1 / x) ^ length Q <=
     Pr coins (fun ω => exists u, In u Q /\ seeded n C k place ω t u)) /\
  1 - (tail_risk C + T * overflow C) <=
    Pr coins (fun ω => runs_within C T (until_barrier n (pace C + 1) (seeds n C k place ω))) /\
  T <= B * (2 * (reach n C k / x / pace C) + 3 * logs n C k) + 2 * logs n C k.
Proof. exact TokenCosts.seeding_works. Qed.

(** Lemma 3.5: as E10 repairs it, O(x log nk) rounds of flooding tell each node each token.
    Premise: some node has each token before the seeding [theorem lemma_3_3]
    Premise: the nodes are seeded independently, each with probability 1/x [theorem lemma_3_4] *)
Theorem lemma_3_5 : forall A G (k r : nat) x c (D : distribution A) seed own, let n := size G in
  connected G -> proper D -> 1 <= x -> x * ((c + 1) * ln n + ln k) <= r ->
  (∀ t < k, (∃ u < n, own t u) /\ 1 / x <= Pr D (seed t)) ->
  whp n c (repeated k (repeated n D)) (fun ω =>
    ∀ t < k, ∀ v < n, knows G (fun u => own t u \/ seed t (ω t u)) r v).
Proof. exact @Dissemination.flooding_completes. Qed.

(** Helper: Lemma 3.5 needs independence: one coin for all nodes succeeds only with p (E10). *)
Theorem lemma_3_5_as_printed_fails : forall G o v r p, undirected G -> (v < size G)%nat ->
  d_h G r v o = ∞ -> Pr (coin p) (fun seeded => knows G (fun u => u = o \/ seeded = true) r v) = p.
Proof. exact Dissemination.flooding_needs_independence. Qed.

(** Theorem 2.1: wherever the k tokens start, at most ℓ at a node, all nodes learn them all. Each
    round keeps to γ, and the rounds are at most the cost formula, which is Õ(√k + ℓ).
    Bound: at most 24Λ²(√k + ℓ + 1); by default Λ ≤ 4 ln n + ln k + 41. *)
Theorem theorem_2_1 : forall G C k ℓ owner,
  let n := size G in let T := dissemination_cost n C k ℓ in
  connected G -> suitable n C -> lambda C = ∞ -> placed n k ℓ owner ->
  1 - (token_failure n C + T * overflow C) <= Pr (token_coins n C k) (fun ω =>
    delivers G C k ω /\ runs_within C T (token_run n C k owner ω)) /\
  (T <= cost_up_to n C k ℓ)%nat /\ cost_up_to n C k ℓ <= 24 * logs n C k ^ 2 * (sqrt k + ℓ + 1).
Proof. exact ApspTheorems.token_dissemination. Qed.

(** Lemma 3.6: with delays from a shared hash, Theorem 2.1 holds at λ = √k, if also λ = Ω(log n).
    That takes O(√k + log n) more rounds. *)
Theorem lemma_3_6 : forall G C (k ℓ K p : nat) owner c λ,
  let n := size G in let T := dissemination_cost n C k ℓ in
  let r := flooding_rounds n C k in let Δ := (16 * Nat.sqrt_up k)%nat in
  connected G -> suitable n C -> lambda C = ∞ -> placed n k ℓ owner ->
  is_prime p -> (k <= p)%nat -> (1 <= Δ <= p)%nat ->
  sqrt k <= λ -> enough_coefficients n K (Δ + r) c λ ->
  1 - (token_failure n C + T * overflow C + Rpower n (- c)) <=
  Pr (both (token_coins n C k) (shared_delays K p Δ)) (fun '(ω, delay) =>
    let start := seeded n C k (fst ω) (fst (snd ω)) in
    (∀ v < n, ∀ t < k, knows G (start t) r v) /\ floods_succeed G k start r Δ λ delay /\
    runs_within C (K + Nat.log2 n + T + Δ)
      (sharing_of n (pace C + 1) K ▷ token_run n C k owner ω ▷ local_rounds Δ)).
Proof. exact SharedDelays.dissemination_fits. Qed.

Local Close Scope R_scope.

(** * Section 4.1: exact APSP *)

(** Fact 4.1: Õ(n/x) nodes are marked. *)
Theorem fact_4_1 : forall G x c, (1 <= x -> 0 <= c -> let n := size G in
  whp n c (marking G (fun _ => 1 / x)) (fun M => length (marked G M) <= 2 * (n / x + c * ln n)))%R.
Proof. exact Marking.skeleton_size. Qed.

(** Lemma 4.2: with ξ = c + 3, each pair has a shortest path with a mark in every h nodes. *)
Theorem lemma_4_2 : forall G p x c (h : nat), undirected G -> (1 <= x)%R ->
  (forall v, 1 / x <= p v <= 1)%R -> 1 <= h -> ((c + 3) * x * ln (size G) <= h)%R ->
  whp (size G) c (marking G p) (fun M => paths_are_hit G h M /\ skeleton_premise G h M).
Proof. exact Marking.long_paths_hit. Qed.

(** Lemma 4.3: in Õ(n/x) rounds all nodes learn the skeleton, whose distances are those of G. *)
Theorem lemma_4_3 : forall G C x h ball, apsp_setting G C ∞ x h ball ->
  let n := size G in let T := skeleton_cost n C x ball in
  transmits G C x h skeleton_rule (fun M =>
    (∀ u < n, ∀ v < u, forall a : nat, weight (skeleton G h M) v u = a <->
       In (v, u, Fin a) (tokens_by G h (skeleton_rule G h M))) /\
    forall u v, In u (marked G M) -> In v (marked G M) -> d_S G h M u v = d G u v) T /\
  (x <= n -> T <= 156 * (polylog n C * (n / x)))%R.
Proof. exact (ApspTheorems.unlimited ApspTheorems.skeleton_theorem). Qed.

(** Fact 4.4: in Õ(n/√x) rounds all nodes learn each finite d_h from an unmarked node to a mark. *)
Theorem fact_4_4 : forall G C x h ball, apsp_setting G C ∞ x h ball ->
  let n := size G in let T := distances_cost n C x ball in
  transmits G C x h distance_rule (fun M =>
    forall v u (a : nat), In v (unmarked G M) -> In u (marked G M) ->
      d_h G h v u = a <-> In (v, u, Fin a) (tokens_by G h (distance_rule G h M))) T /\
  (x <= n -> T <= 36 * (polylog n C * (n / sqrt x)))%R.
Proof. exact (ApspTheorems.unlimited ApspTheorems.distances_theorem). Qed.

(** Theorem 2.2: Algorithm 6, with Equation 1 as erratum E8 repairs it, is exact, keeps to γ and to
    its cost formula; at the default h and x that is Õ(n^(2/3)).
    Bound: at most 200Λ³n^(2/3); by default Λ ≤ 6 ln n + 41. *)
Theorem theorem_2_2 : forall G C x h ball, apsp_setting G C ∞ x h ball ->
  let n := size G in let T := exact_apsp_cost n C x ball h in
  apsp_succeeds G C x h h distance_rule 1 T /\
  (tuned n C (Rpower n (2 / 3)) x h -> T <= 200 * (polylog n C * Rpower n (2 / 3)))%R.
Proof. exact (ApspTheorems.unlimited ApspTheorems.exact_theorem). Qed.

(** Helper: at the code's defaults, a run of APSP of up to 9·10⁸ rounds fails with 1% at most. *)
Theorem one_percent : (forall n C P x h (T : nat), tuned n C P x h ->
  delta C = 0.01 -> tail_risk C = 1e-9 -> overflow C = 1e-12 -> Nat.log2 n <= 1000 -> T <= 9e8 ->
  apsp_failure n C x h 2 T <= 0.01)%R.
Proof. exact ApspCosts.one_percent. Qed.

(** Helper: as printed, Equation 1 puts all marked nodes at distance 0 (erratum E8). *)
Theorem equation_1_as_printed_fails : forall G h M u v,
  In u (marked G M) -> In v (marked G M) -> equation_1 G h M true u v = 0.
Proof. exact Skeleton.equation_1_as_printed. Qed.

(** Lemma 4.5: Theorem 2.2 holds at λ = 2n too. The local search is then that of Lemma B.3, in which
    each end of an edge sends n labels a round at most, and the floods have random delays.
    Premise: the shared hash spreads the floods as independent delays would [check delays] *)
Theorem lemma_4_5 : forall G C (λ : nat) x h ball, apsp_setting G C λ x h ball ->
  let n := size G in 2 * n <= λ -> let T := exact_apsp_cost n C x ball h in
  (forall r u, labels_sent G (nodes G) r u <= n) /\
  apsp_succeeds G C x h h distance_rule 1 T /\
  (tuned n C (Rpower n (2 / 3)) x h -> T <= 200 * (polylog n C * Rpower n (2 / 3)))%R.
Proof. exact ApspTheorems.exact_within_lambda. Qed.

(** * Section 4.2: approximate APSP *)

(** Fact 4.6; Fact 4.1; Fact 5.8: m rounds tell u the marks within m hops, and d_h for h ≤ m.
    Premise: for m rounds, each node passes on what is new to it [check search-transcript] *)
Theorem fact_4_6 : forall G m u H, undirected G -> u < size G -> view G m u H -> forall v,
  (knows G (eq v) m u <-> d_h G m u v <> ∞) /\ forall h, h <= m -> d_h H h u v = d_h G h u v.
Proof. exact LocalSearch.local_search. Qed.

(** Fact 4.7: in Õ(√n) rounds all nodes learn each unmarked v's closest mark v′, and d(v, v′). *)
Theorem fact_4_7 : forall G C x h ball, apsp_setting G C ∞ x h ball ->
  let n := size G in let T := closest_cost n C in
  transmits G C x h closest_rule (fun M =>
    forall v w, In v (unmarked G M) -> In w (marked G M) -> let v' := closest G h M v in
      In (v, v', d G v v') (tokens_by G h (closest_rule G h M)) /\
      In v' (marked G M) /\ d G v v' ≼ d G v w) T /\
  (T <= 4 * (polylog n C * sqrt n))%R.
Proof. exact (ApspTheorems.unlimited ApspTheorems.closest_theorem). Qed.

(** Lemma 4.8: the estimate is w(R) unless the local search is better (erratum E9).
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise] *)
Theorem lemma_4_8 : forall G h M, undirected G -> skeleton_premise G h M ->
  forall m u v, marked G M <> [] -> u < size G -> v < size G ->
  equation_2 G h M m u v = ext_min (d_h G m u v) (detour G h M u v).
Proof. exact @Stretch.equation_2_value. Qed.

(** Helper: as printed, Lemma 4.8 fails on a pair beyond h hops (erratum E9). *)
Theorem lemma_4_8_as_printed_fails : exists G h M u v, undirected G /\ skeleton_premise G h M /\
  d_h G h u v <> d G u v /\ equation_2 G h M (max h (size G / h)) u v <> detour G h M u v.
Proof. exact Counterexamples.estimate_beats_detour. Qed.

(** Lemma 4.9: w(R) ≤ w(P) + 2w(Q), where Q is a shortest path to v from any marked node w.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise] *)
Theorem lemma_4_9 : forall G h M, undirected G -> skeleton_premise G h M ->
  forall u v w, v < size G -> In w (marked G M) -> detour G h M u v ≼ d G u v ⊕ d G w v ⊕ d G w v.
Proof. exact @Stretch.detour_bound. Qed.

(** Theorem 2.3: Algorithm 10 has stretch 3, keeps to γ and to its cost formula; at the default h
    and x that is Õ(√n).
    Bound: at most 200Λ³√n; by default Λ ≤ 6 ln n + 41. *)
Theorem theorem_2_3 : forall G C x h ball, apsp_setting G C ∞ x h ball -> let n := size G in
  let m := max h (div_up n h) in let T := approx_apsp_cost n C x ball m in
  apsp_succeeds G C x h m closest_rule 3 T /\
  (tuned n C (sqrt n) x h -> T <= 200 * (polylog n C * sqrt n))%R.
Proof. exact (ApspTheorems.unlimited ApspTheorems.approximate_theorem). Qed.

(** Theorem 4.10: with a search of 2hW/ε hops, Algorithm 10 has stretch 1 + ε, keeps to γ and to its
    cost formula; at the default h and x that is Õ(√(nW/ε)), as long as this is not below √n.
    Bound: at most 400Λ³√(nW/ε) for ε ≤ W; by default Λ ≤ 6 ln n + 41. *)
Theorem theorem_4_10 : forall G C x h ball, apsp_setting G C ∞ x h ball -> let n := size G in
  forall (Wmin Wmax : nat) ε, (0 < ε)%R -> 1 <= Wmin ->
  (forall u v (c : nat), weight G u v = c -> Wmin <= c <= Wmax) -> let W := (Wmax / Wmin)%R in
  let m := search_for n h W ε in let T := approx_apsp_cost n C x ball m in
  apsp_succeeds G C x h m closest_rule (1 + ε) T /\
  (ε <= W -> tuned n C (sqrt (n * ε / (2 * W))) x h ->
   T <= 400 * (polylog n C * sqrt (n * W / ε)))%R.
Proof. exact (ApspTheorems.unlimited ApspTheorems.near_exact_theorem). Qed.

(** Theorem 2.4: the same without weights, in Õ(√(n/ε)) rounds.
    Bound: at most 400Λ³√(n/ε) for ε ≤ 1; by default Λ ≤ 6 ln n + 41. *)
Theorem theorem_2_4 : forall G C x h ball, apsp_setting G C ∞ x h ball -> let n := size G in
  forall ε, (0 < ε)%R -> (forall u v (c : nat), weight G u v = c -> c = 1) ->
  let m := search_for n h 1 ε in let T := approx_apsp_cost n C x ball m in
  apsp_succeeds G C x h m closest_rule (1 + ε) T /\
  (ε <= 1 -> tuned n C (sqrt (n * ε / 2)) x h -> T <= 400 * (polylog n C * sqrt (n / ε)))%R.
Proof. exact (ApspTheorems.unlimited ApspTheorems.unweighted_theorem). Qed.

(** Lemma 4.11: Theorems 2.3 and 4.10 hold at λ = 2n too, in the way of Lemma 4.5.
    Premise: the shared hash spreads the floods as independent delays would [check delays] *)
Theorem lemma_4_11 : forall G C (λ : nat) x h ball, apsp_setting G C λ x h ball ->
  let n := size G in 2 * n <= λ -> (forall r u, labels_sent G (nodes G) r u <= n) /\
  (let m := max h (div_up n h) in let T := approx_apsp_cost n C x ball m in
  apsp_succeeds G C x h m closest_rule 3 T /\
  (tuned n C (sqrt n) x h -> T <= 200 * (polylog n C * sqrt n))%R) /\
  forall (Wmin Wmax : nat) ε, (0 < ε)%R -> 1 <= Wmin ->
  (forall u v (c : nat), weight G u v = c -> Wmin <= c <= Wmax) -> let W := (Wmax / Wmin)%R in
  let m := search_for n h W ε in let T := approx_apsp_cost n C x ball m in
  apsp_succeeds G C x h m closest_rule (1 + ε) T /\
  (ε <= W -> tuned n C (sqrt (n * ε / (2 * W))) x h ->
   T <= 400 * (polylog n C * sqrt (n * W / ε)))%R.
Proof. exact ApspTheorems.approximate_within_lambda. Qed.

(** * Section 4.3: lower bounds *)

(** Lemma 4.12: if b names each of N values with probability p, r(r + 1)/2 inboxes tell pN apart. *)
Theorem lemma_4_12_count : forall D (p : R) n γ B L r (N : nat) G input, proper D -> r < L ->
  (∀ x < N, size (G x) = n /\ ends_in_path L (G x) (input x) /\
     Rle p (Pr D (fun A => can_answer A γ B r (G x) (input x) (fun out => out 0 = x)))) ->
  (p * N <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof. exact Cone.few_values. Qed.

(** Lemma 4.12: if b always learns X, then r ≥ L or H(X) fits into r(r + 1)/2 ≤ rL inboxes.
    Omits: protocols that may err, when X is not uniform. *)
Theorem lemma_4_12 : forall A n γ B L r N p G input,
  (∀ x < N, 0 < p x)%R -> sum_below N p = 1%R ->
  (∀ x < N, size (G x) = n /\ ends_in_path L (G x) (input x) /\
            can_answer A γ B r (G x) (input x) (fun out => out 0 = x)) ->
  L <= r \/ (entropy N p <= (r * (r + 1) / 2)%nat * ln (inboxes n γ B))%R.
Proof. exact Cone.entropy_bottleneck. Qed.

(** Theorem 4.13: exact APSP in r < L rounds tells b the order of a path's last n - L - 1 nodes. *)
Theorem theorem_4_13_count : forall D p n γ B r L, solves_apsp D p n γ B r 1 -> r < L < n ->
  (p * fact (n - L - 1) <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof. exact LowerBounds.hard_paths. Qed.

(** Theorem 4.13: with c log n messages of b log n bits, exact APSP takes Ω(√(n / log n)) rounds. *)
Theorem theorem_4_13 : forall D n c b r, let lg := Nat.log2_up n in
  64 <= n -> 1 <= c -> solves_apsp D (/ 2) n (c * lg) (2 ^ (b * lg)) r 1 ->
  n <= 11 * c * (b + 2) * lg * (r * r).
Proof. exact LowerBounds.exact_apsp_rounds. Qed.

(** Theorem 2.5: α-approximate APSP takes Ω(√n / log n) rounds for the printed α, despite E7.
    Bound: at least √(n/(2c(b + 3)))/⌈log n⌉ − 2, for c⌈log n⌉ messages of b⌈log n⌉ bits a round. *)
Theorem theorem_2_5 : forall D (n c b r : nat) α, let lg := Nat.log2_up n in
  2 <= n -> (1 <= α <= sqrt (n * c) * lg / 2)%R ->
  solves_apsp D (/ 2) n (c * lg) (2 ^ (b * lg)) r α -> n <= 2 * c * (b + 3) * (lg * (r + 2)) ^ 2.
Proof. exact LowerBounds.approximate_apsp_rounds. Qed.

(** * Section 5.1: exact SSSP *)

(** Lemma 5.1: the search finds a node of S such that no subtree without it has over half. *)
Theorem lemma_5_1 : forall T, is_tree T -> forall P, is_part T P ->
  In (splitting_node T P) (members P) /\
  forall Q, is_part T Q -> incl (members Q) (members P) ->
    ~ In (splitting_node T P) (members Q) -> 2 * part_size Q <= part_size P.
Proof. exact @Splitting.splitting_halves. Qed.

(** Helper: as E2 repairs the recursion, v's part halves in each step until v splits it. *)
Theorem parts_halve : forall T, is_tree T -> forall v j, In v (members (part_of T v j)) ->
  is_part T (part_of T v j) /\ 2 ^ j * part_size (part_of T v j) <= length (tree_nodes T) /\
  (v <> splitting_node T (part_of T v j) -> In v (members (part_of T v (S j)))).
Proof. exact @Splitting.recursion_halves. Qed.

(** Lemma 5.2: as E1 to E3 repair it, labels are never too low, and exact within t(i) hops.
    Premise: in phase i each node knows G(v, 2i), and so the trees [check neighbourhood]
    Premise: an aggregation delivers the least packet [check aggregation]
    Premise: the nodes send and keep what a phase prescribes [check recursion-steps] *)
Theorem lemma_5_2 : forall G s, s < size G -> forall i v,
  d G s v ≼ value (sssp_labels G s i v) /\
  (d_h G (i * (i + 1) / 2) s v = d G s v -> exact_label G s v (sssp_labels G s i v)).
Proof. exact ExactSssp.phase_invariant. Qed.

(** Lemma 5.3: as E5 repairs it, a phase changes no label exactly if all were exact before it.
    Premise: the nodes send and keep what a phase prescribes [check recursion-steps]
    Omits: the same for distances alone; as in the code, a label also has its hops (E1). *)
Theorem lemma_5_3 : forall G s, s < size G -> forall i, 1 <= i ->
  quiet_phase G s i <-> forall v, v < size G -> exact_label G s v (sssp_labels G s (i - 1) v).
Proof. exact ExactSssp.quiet_iff_exact. Qed.

(** Helper: with any hash the butterfly tells each target its least packet, within γ. With a
    random one and ℓ packets a node, it takes O((ℓ + log n)/w) passes of O(log n) rounds. *)
Theorem butterfly_aggregation : forall n γ f w p (P : list packet), butterfly_fits n γ f w p ->
  (forall u o, In (u, o) P -> u < n /\ place o < n) ->
  (forall hash, snd (aggregation n f w hash P) = keep_least n (map snd P) /\
                keeps_to γ (fst (aggregation n f w hash P))) /\
  forall e ℓ, (forall u, length (filter (fun q => fst q =? u) P) <= ℓ) ->
    (1 - / 4 ^ e <= Pr (repeated n (uniform p)) (fun hash =>
       duration (fst (aggregation n f w hash P)) <= aggregation_cost n f w e ℓ)%nat)%R.
Proof. exact PhaseRounds.aggregation_works. Qed.

(** Lemma 5.4: there are at most 2√SPD + 1 phases, and w.h.p. each takes O(log² n) rounds.
    Premise: the shared hash delays packets no more than an independent one [check phase-rounds] *)
Theorem lemma_5_4 : forall G s SPD γ f w p (c : nat), let n := size G in let L := log_n n in
  s < n -> spd_at_most G SPD -> butterfly_fits n γ f w p -> L <= w ->
  whp n c (repeated n (uniform p)) (fun hash => let phases := fst (sssp_phases G ∞ f w hash s) in
    length phases <= Nat.sqrt (4 * SPD) + 1 /\
    forall phase, In phase phases -> duration phase <= 6 * (c + 18) * (L * L)).
Proof. exact SsspBounds.phase_bound. Qed.

(** Theorem 2.6: if t(i) hops reach all from s, the run is exact, within γ and its cost formula.
    Premise: the shared hash delays packets no more than an independent one [check phase-rounds] *)
Theorem theorem_2_6 : forall G s λ γ f w p e i, let n := size G in
  undirected G -> s < n -> butterfly_fits n γ f w p ->
  (∀ v < n, d_h G (i * (i + 1) / 2) s v = d G s v) ->
  (forall j, trees_are_known G (fst (learned G λ j)) j) /\
  (1 - (i + 1)%nat * log_n n / 4 ^ e <=
   Pr (repeated n (uniform p)) (solves_sssp G λ f w γ s (sssp_cost G λ f w e (i + 1))))%R.
Proof. exact SsspRounds.sssp_works. Qed.

(** Theorem 2.6: w.h.p., exact SSSP takes O(√SPD log² n) rounds, if a link carries log n packets.
    Bound: at most 6(c + 19)(2√SPD + 1)⌈log n⌉², but for a chance of n^−c.
    Premise: the shared hash delays packets no more than an independent one [check phase-rounds] *)
Theorem theorem_2_6_bound : forall G s SPD γ f w p (c : nat), let n := size G in let L := log_n n in
  s < n -> spd_at_most G SPD -> butterfly_fits n γ f w p -> L <= w ->
  whp n c (repeated n (uniform p))
    (solves_sssp G ∞ f w γ s (6 * (c + 19) * (Nat.sqrt (4 * SPD) + 1) * (L * L))).
Proof. exact SsspBounds.sssp_bound. Qed.

(** Theorem 5.5: the run solves (h, k)-SSP as E4 weakens it, within γ and its cost formula.
    Premise: the shared hash delays packets no more than an independent one [check phase-rounds]
    Omits: d_h where every shortest path has over h hops, which the run does not compute (E4). *)
Theorem theorem_5_5 : forall G sources h λ γ f w p e, let n := size G in let k := length sources in
  undirected G -> incl sources (nodes G) -> 1 <= h -> butterfly_fits n γ f w p ->
  trees_are_known G (2 * ssp_radius G h k) (ssp_radius G h k) /\
  (1 - k * ssp_phases h k * log_n n / 4 ^ e <=
   Pr (repeated n (uniform p)) (solves_ssp G λ f w γ h sources (ssp_cost G λ f w e h k)))%R.
Proof. exact SsspRounds.ssp_works. Qed.

(** Theorem 5.5: w.h.p. that takes at most 6(c + 20)(√(kh) + k) log² n rounds, and never under k.
    So for k > h it misses the paper's time, but then its first flood already gives each d_h.
    Premise: the shared hash delays packets no more than an independent one [check phase-rounds] *)
Theorem theorem_5_5_bound : forall G sources h γ f w p (c : nat),
  let n := size G in let L := log_n n in let k := length sources in
  undirected G -> incl sources (nodes G) -> 1 <= k <= n -> 1 <= h <= n ->
  butterfly_fits n γ f w p -> L <= w ->
  whp n c (repeated n (uniform p))
    (solves_ssp G ∞ f w γ h sources (6 * (c + 20) * (Nat.sqrt_up (k * h) + k) * (L * L))) /\
  (forall hash, k <= duration (ssp_schedule G ∞ f w hash h sources)) /\
  (h < k -> ∀ v < n, forall H s, view G (2 * ssp_radius G h k) v H -> d_h H h v s = d_h G h v s).
Proof. exact SsspBounds.ssp_bound. Qed.

(** Lemma 5.6: for root = ⌈√SPD⌉ and λ ≥ n²/root, w.h.p. the run takes O(root log² n) rounds, and
    a node sends at most λ/2 edges over an edge in a round of a flood, and one message in a step.
    Premise: the shared hash delays packets no more than an independent one [check phase-rounds]
    Premise: the shared hash spreads the floods as independent delays do [check local-load] *)
Theorem lemma_5_6 : forall G s (root λ : nat) γ f w p (c : nat),
  let n := size G in let L := log_n n in let edges := length (edge_list G) in
  s < n -> spd_at_most G (root * root) -> 1 <= root <= n -> butterfly_fits n γ f w p -> L <= w ->
  n * n <= λ * root -> (2 * ((c + 1) * ln n + ln (40 * root + 4)%nat) <= λ)%R ->
  (1 - 2 * Rpower n (- c) <=
   Pr (both (repeated n (uniform p)) (repeated edges (uniform (flood_window G λ))))
     (fun '(hash, delay) =>
        solves_sssp G λ f w γ s (6 * (c + 27) * (2 * root + 1) * (L * L)) hash /\
        ∀ i < length (fst (sssp_phases G λ f w hash s)), ∀ u < n,
          (∀ t < fst (learned G λ (S i)) + flood_window G λ,
             load edges (relays_edge G u) delay t <= λ / 2) /\
          forall old j v, (recursion_messages G (S i) old j u v <= 1)%nat))%R.
Proof. exact SsspBounds.sssp_capacity. Qed.

(** * Section 5.2: SSSP with stretch 1 + ε *)

(** Fact 5.8: the source is marked, among Õ(n/x) nodes. *)
Theorem fact_5_8 : forall G s x c, s < size G -> (1 <= x -> 0 <= c -> let n := size G in
  whp n c (marking G (fun v => if v =? s then 1 else 1 / x))
    (fun M => M s = true /\ length (marked G M) <= 2 * (1 + n / x + c * ln n)))%R.
Proof. exact Marking.skeleton_size_with_source. Qed.

(** Theorem 2.7: around a clique algorithm A, Algorithm 14 has stretch 1 + ε, and keeps to γ and to
    its cost formula. That is Õ(n^(1/3)) for each clique round at the default h and x, and the
    paper's bound if A is as fast as the cited algorithm.
    Premise: the descent certifies within its cap [check rounds]
    Premise: the clique's spanner keeps to its clique rounds [check clique-rounds]
    Premise: the marked nodes' estimates are within 1 + ε in the skeleton [check skeleton-stretch]
    Bound: at most 26Λ³n^(1/3) for each of our O(log² n + (log n)/ε) clique rounds; by default
    Λ ≤ 6 ln n + 41.
    Omits: the clique algorithm of Lemma 5.9; nothing ties A's estimates to its messages. *)
Theorem theorem_2_7 : forall G C s x h ε A busy idle, sssp_setting G C s x ε ->
  let n := size G in let T := clique_cost n C x h busy idle in
  sssp_succeeds G C s x h ε A busy idle /\
  (tuned_for_source n C x h ->
   T <= (busy + idle + 2)%nat * (26 * (polylog n C * Rpower n (1 / 3))))%R /\
  forall ρ, as_in_the_paper n C x h ε ρ busy idle ->
    (T <= (25 * ρ + 1) * (polylog n C * (Rpower n (1 / 3) / ε ^ 6)))%R.
Proof. exact Clique.approximate_sssp. Qed.

(** Lemma 5.10: Theorem 2.7 holds in the same time at any λ from twice the most marked nodes on,
    which is O(n^(2/3) ε^6 + log n). The local search is then that of Lemma B.3.
    Premise: the descent certifies within its cap [check rounds]
    Premise: the clique's spanner keeps to its clique rounds [check clique-rounds]
    Premise: the marked nodes' estimates are within 1 + ε in the skeleton [check skeleton-stretch]
    Omits: the clique algorithm of Lemma 5.9, as Theorem 2.7 does. *)
Theorem lemma_5_10 : forall G C s x h ε ρ A busy idle (λ : nat), let n := size G in
  sssp_setting G C s x ε -> lambda C = λ -> as_in_the_paper n C x h ε ρ busy idle ->
  sssp_succeeds G C s x h ε A busy idle /\
  (clique_cost n C x h busy idle <= (25 * ρ + 1) * (polylog n C * (Rpower n (1 / 3) / ε ^ 6)) /\
   (2 * most_members n C x)%nat <= 4 * (Rpower n (2 / 3) * ε ^ 6) + 5 * logs n C (n * n))%R.
Proof. exact Clique.sssp_within_lambda. Qed.

(** * Section 5.3: spanners *)

(** Lemma 5.12: once u is deactivated, two edges within 2kL join it to each marked v within L.
    Premise: the nodes sample, add and deactivate as Algorithm 16 prescribes [check phases] *)
Theorem lemma_5_12 : forall G M h (k : nat) L ω, undirected G -> forall u v j,
  M u = true -> M v = true -> d_h G h u v ⊑ L -> j <= k -> ~ In u (active G M h k L ω j) ->
  let E := stage_edges G M h k L ω j in
  exists r a b, In (u, r, a) E /\ In (v, r, b) E /\ a ⊕ b ⊑ 2 * k * L.
Proof. exact Spanner.stage_stretch. Qed.

(** Lemma 5.13: w.h.p., O(|M|^(1/k) log nk) centres reach each node in each phase of a stage.
    Premise: the nodes sample, add and deactivate as Algorithm 16 prescribes [check phases] *)
Theorem lemma_5_13 : forall G M h (k : nat) L c, let n := size G in let m := length (marked G M) in
  1 <= m -> 2 <= k -> (0 <= c)%R ->
  whp n c (stage_coins G M k) (fun ω => ∀ j < k, ∀ v < n,
    length (centres_of G M h k L ω j v) <= 4 * Rpower m (1 / k) * (c * ln n + ln (2 * k * n)))%R.
Proof. exact Centres.few_centres. Qed.

(** Lemma 5.14: as E6 repairs it, any coins give a skeleton spanner of stretch 2ηk in two edges.
    Premise: the nodes sample, add and deactivate as Algorithm 16 prescribes [check phases] *)
Theorem lemma_5_14_stretch : forall G M (h k : nat) η stages ω (heaviest : nat),
  undirected G -> 1 <= k -> (1 < η)%R -> 1 <= stages ->
  (forall u v (w : nat), weight G u v = w -> w <= heaviest) -> (h * heaviest <= η ^ stages)%R ->
  (forall i r, 1 <= i <= stages -> r < size G -> ω i (k - 1) r = true) ->
  skeleton_spanner G M h (2 * η * k) (graph_with (size G) (spanner_edges G M h k η stages ω)).
Proof. exact Spanner.spanner_stretch. Qed.

(** Lemma 5.14: w.h.p., that spanner has O(k |M|^(1 + 1/k) log n) edges for each of log_η W stages.
    Premise: the nodes sample, add and deactivate as Algorithm 16 prescribes [check phases] *)
Theorem lemma_5_14 : forall G M (h k stages heaviest : nat) η c,
  let n := size G in let m := length (marked G M) in
  undirected G -> 1 <= m -> 2 <= k -> (1 < η)%R -> (0 <= c)%R -> 1 <= stages ->
  (forall u v (w : nat), weight G u v = w -> w <= heaviest) -> (h * heaviest <= η ^ stages)%R ->
  whp n c (repeated (S stages) (stage_coins G M k)) (fun ω =>
    let E := spanner_edges G M h k η stages ω in
    skeleton_spanner G M h (2 * η * k) (graph_with n E) /\
    length E <= stages * (k * m * (4 * Rpower m (1 / k) *
                                    (c * ln n + ln (S stages) + ln (2 * k * n)))))%R.
Proof. exact Centres.sparse_spanner. Qed.

(** Lemma 5.16: w.h.p., nodes of M_i within γα^(i - 1) hops have h hops in G_(i - 1), two in G_i.
    Here σ = 2ηk and γ = 2g. The default h = 4α has g = 2, for one target; g = 3 serves all.
    Premise: each level is a skeleton spanner of the one before [theorem lemma_5_14_stretch] *)
Theorem lemma_5_16 : forall G1 (h T g α : nat) σ c (targets : list nat), let n := size G1 in
  (1 <= σ)%R -> 2 <= g -> 1 <= α -> 2 * g * α <= h ->
  ((c + 1) * ln n + ln (length targets) + ln T <= g * ln n)%R ->
  whp n c (repeated n (highest_level n α T)) (fun highest => let M := in_level highest in
    forall G i u v w, G 1 = G1 -> hierarchy G M h σ T -> 2 <= i <= T -> In v targets ->
    M i u = true -> M i v = true -> shortest_within G1 (2 * g * α ^ (i - 1)) u v w ->
    d_h (G (i - 1)) h u v ⊑ σ ^ (i - 2) * w /\ d_h (G i) 2 u v ⊑ σ ^ (i - 1) * w).
Proof. exact Levels.likely_short_paths. Qed.

(** Lemma 5.17: w.h.p., the union shortens γα^ξ hops of G_1 to (2ξ - 1)h, at a stretch of σ^(ξ - 1).
    Premise: each level is a skeleton spanner of the one before [theorem lemma_5_14_stretch] *)
Theorem lemma_5_17 : forall G1 (h T g α : nat) σ c (targets : list nat), let n := size G1 in
  (1 <= σ)%R -> 2 <= g -> 1 <= α -> 2 * g * α <= h ->
  ((c + 1) * ln n + ln (length targets) + ln T <= g * ln n)%R ->
  whp n c (repeated n (highest_level n α T)) (fun highest =>
    forall G ξ u v w, G 1 = G1 -> hierarchy G (in_level highest) h σ T -> 1 <= ξ <= T ->
    In v targets -> shortest_within G1 (2 * g * α ^ ξ) u v w ->
    d_h (union_of G T) ((2 * ξ - 1) * h) u v ⊑ σ ^ (ξ - 1) * w).
Proof. exact Levels.likely_union_paths. Qed.

(** Theorem 2.8; Theorem 5.18: from the coins, level T is empty, a search of (2T - 1)h hops in the
    union has stretch (2k - 1)(4k)^(T - 1), and all takes Õ(α³) rounds, for k, T = Θ(log_α n).
    Premise: the first level is a spanner of stretch 2k − 1 [check first-stretch]
    Premise: a node adds Õ(α) edges to the first level [check cluster-edges]
    Premise: a multicast hop for δ edges and b centres takes μ(δ + log n)b rounds [check rounds]
    Premise: the nodes sample, add and deactivate as Algorithm 16 prescribes [check phases]
    Bound: at most 40μα³Λ^9, for α = n^(ε/3), the multicast's constant μ and Λ = O(log² n); the runs
    are held to another formula.
    Omits: the first level, and the schedule of Lemma 5.15; the rounds sum up assumed costs. *)
Theorem theorem_2_8 : forall G G1 (μ s δ1 g α k T Λ : nat) c,
  let n := size G in let h := 2 * g * α in let hops := (2 * T - 1) * h in
  let Q δ b := μ * (δ + Nat.log2_up n) * b in
  connected G -> s < n -> is_spanner G (2 * k - 1)%nat G1 -> δ1 <= 4 * α * Λ ^ 3 ->
  1 <= μ -> recursion_parameters G1 c g α k T Λ ->
  (1 - 3 * Rpower n (- c) <=
   Pr (and_then (repeated n (highest_level n α T))
                (fun highest => building Q G1 δ1 h k (in_level highest) (T - 1)))
      (fun '(highest, built) => ∀ v < n, (highest v < T)%nat /\
         approximates ((2 * k - 1)%nat * (2 * 2 * k) ^ (T - 1))
                      (d_h (union_of (level built) T) hops v s) (d G v s) /\
         (spent built + search_rounds Q built T hops <= 40 * μ * (α ^ 3 * Λ ^ 9))%nat))%R.
Proof. exact Recursion.recursive_sssp. Qed.

(** * Appendices: tail bounds and local capacity *)
Local Open Scope R_scope.

(** Lemma A.1: both Chernoff bounds, for independent events of any probabilities. *)
Theorem lemma_A_1 : forall A (D : nat -> distribution A) E, (forall i, proper (D i)) ->
  forall k μ δ, let X ω := #{ i < k | E i (ω i) } in let mean := ∑ i < k, Pr (D i) (E i) in
  (mean <= μ -> 1 <= δ ->
   Pr (independent k D) (fun ω => X ω > (1 + δ) * μ) <= exp (- (δ * μ / 3))) /\
  (μ <= mean -> 0 <= δ <= 1 ->
   Pr (independent k D) (fun ω => X ω < (1 - δ) * μ) <= exp (- (δ * δ * μ / 2))).
Proof. exact @Chernoff.chernoff. Qed.

(** Lemma A.2: up to n^a events of high probability hold together, at the cost of a in c. *)
Theorem lemma_A_2 : forall A (D : distribution A) (n k : nat) a c E, proper D -> k <= Rpower n a ->
  (∀ i < k, whp n (c + a) D (E i)) -> whp n c D (fun ω => ∀ i < k, E i ω).
Proof. exact @Probability.union_bound. Qed.

(** Lemma B.1: delays below Δ = O(C/λ), from a hash of K = Θ(log n) coefficients, keep k algorithms
    of T rounds to λ on each of m channels. All are done after Δ + T rounds. *)
Theorem lemma_B_1 : forall (n k m T Δ K p : nat) (uses : nat -> nat -> nat -> Prop) α C λ c,
  (forall e i j, uses e i j -> (j < T)%nat) -> (∀ e < m, ∑ i < k, #{ j < T | uses e i j } <= C) ->
  is_prime p -> (k <= p)%nat -> (1 <= Δ)%nat -> 0 < α -> K < λ ->
  α * (1 + Δ / p) * C <= (λ - K) * Δ -> c * ln n + ln m + ln (Δ + T)%nat <= K * ln α ->
  whp n c (shared_delays K p Δ) (fun delay => ∀ e < m,
    (∀ t < Δ + T, load k (uses e) delay t <= λ) /\
    forall t, (Δ + T <= t)%nat -> load k (uses e) delay t = 0).
Proof. exact SharedDelays.hashed_delays. Qed.

(** Lemma B.1: sharing those coefficients takes O(log n) rounds of w global messages a node. *)
Theorem lemma_B_1_sharing : (forall n w K, 1 <= n -> 2 <= w ->
  keeps_to w (sharing_of n w K) /\ duration (sharing_of n w K) <= K + Nat.log2 n)%nat.
Proof. exact SharedDelays.sharing_works. Qed.

(** Lemma B.2: at λ = |E|/h, if also λ = Ω(log n), each node learns all edges within h hops in 17h
    rounds, after the hash of Lemma B.1 is shared. *)
Theorem lemma_B_2 : forall G c (h K p : nat) λ, let E := edge_list G in undirected G ->
  is_prime p -> (length E <= p)%nat -> (1 <= 16 * h <= p)%nat -> length E / h <= λ ->
  enough_coefficients (size G) K (16 * h + h) c λ ->
  let ends i z := let (x, y) := nth i E (O, O) in z = x \/ z = y in
  whp (size G) c (shared_delays K p (16 * h)) (fun delay =>
    floods_succeed G (length E) ends h (16 * h) λ delay /\
    ∀ u < size G, ∀ i < length E, forall z, ends i z -> d_h G h u z <> ∞ ->
      knows G (ends i) (16 * h + h - delay i) u).
Proof. exact SharedDelays.learning_fits. Qed.

Local Close Scope R_scope.

(** Lemma B.3: the neighbours' new labels give the next d_r, and an edge carries at most 2k. *)
Theorem lemma_B_3 : forall G sources r, ∀ u < size G,
  (forall s, d_h G (r + 1) u s =
     ext_min (d_h G r u s) (min_over (nodes G) (fun x => weight G u x ⊕ label G r s x))) /\
  forall x, labels_sent G sources r u + labels_sent G sources r x <= 2 * length sources.
Proof. exact LocalSearch.bellman_ford_capacity. Qed.

(** * Beyond the paper: our variants *)

(** Variant routing-apsp: it is exact if each v routes its distance to each marked node s.
    Premise: a shortest path of over h hops meets a marked node within h [theorem lemma_4_2]
    Omits: the token routing and the round count. *)
Theorem routing_apsp_exact : forall G h M, undirected G -> skeleton_premise G h M ->
  ∀ u < size G, ∀ v < size G, ext_min (d_h G h u v)
    (min_over (marked G M) (fun s => d_h G h u s ⊕ via_skeleton G h M v s)) = d G u v.
Proof. exact Variants.routing_exact. Qed.

(** Variant oracle-sssp: it is exact if the oracle tells the marked nodes d_S to the source.
    Premise: a shortest path of over h hops meets a marked node within h [theorem lemma_4_2]
    Omits: the token routing and the round count. *)
Theorem oracle_sssp_exact : forall G h M s, undirected G -> In s (marked G M) ->
  premise_towards G h M s -> ∀ u < size G, via_skeleton G h M u s = d G u s.
Proof. exact Variants.oracle_exact. Qed.

(** Variant tree-sssp: pointer jumping on the Euler tour gives each arc the distance of its head.
    Omits: the hosts of the arcs, and the capacity that they need. *)
Theorem tree_sssp : forall G T, undirected G -> is_tree T -> subtree_of G T ->
  (forall u v (w : nat), weight G u v = w -> is_parent T u v \/ is_parent T v u) ->
  forall u v, In (u, v) (arcs G) ->
    d G (tree_root T) v = tour_distance G (tree_root T) (u, v) /\
    (is_parent T u v -> downward G (tree_root T) (u, v) = true).
Proof. exact EulerTour.euler_tour_distances. Qed.

(** Variant diameter: without weights, the estimate has stretch 1 + ε once m ≥ 2h/ε.
    Premise: a shortest path of over h hops meets a marked node within h [theorem lemma_4_2]
    Omits: the round count. *)
Theorem diameter_stretch : forall G h M m, undirected G -> connected G ->
  (forall u v (c : nat), weight G u v = c -> c = 1) -> skeleton_premise G h M -> h <= m ->
  forall ε, (0 < ε)%R -> (2 * h <= ε * m)%R ->
  approximates (1 + ε) (diameter_estimate G h M m) (largest (nodes G) (nodes G) (d G)).
Proof. exact Variants.diameter_stretch. Qed.
