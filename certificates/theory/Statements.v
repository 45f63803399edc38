(** What is proved, for all graphs and all n. Each notion is defined in Definitions.v or
    RealDefinitions.v. Instances.v applies each theorem to an example that meets its premises. *)
From Hybrid Require Import Definitions RealDefinitions.
From Hybrid Require LocalSearch Skeleton Stretch Variants Counterexamples.
From Hybrid Require Probability Chernoff Marking Targets Dissemination Delays.

(** * Local search *)

(** Helper: d_h is the least weight of a walk of at most h hops, and d that of any walk. *)
Theorem distances_are_least : forall G h u v,
  least (fun c => exists p, walk G u p v c /\ length p <= h) (d_h G h u v) /\
  least (fun c => exists p, walk G u p v c) (d G u v).
Proof. exact LocalSearch.least_distances. Qed.

(** Lemma B.3: the neighbours' new labels give the next d_r, and an edge carries at most 2k. *)
Theorem lemma_B_3 : forall G sources r, ∀ u < size G,
  (forall s, d_h G (r + 1) u s =
     ext_min (d_h G r u s) (min_over (nodes G) (fun x => weight G u x ⊕ label G r s x))) /\
  forall x, labels_sent G sources r u + labels_sent G sources r x <= 2 * length sources.
Proof. exact LocalSearch.bellman_ford_capacity. Qed.

(** Fact 4.6; Fact 4.1; Fact 5.8: m rounds tell u the marks within m hops, and d_h for h ≤ m.
    Premise: for m rounds, each node passes on the edges that are new to it [check local-search] *)
Theorem fact_4_6 : forall G m u H, undirected G -> u < size G -> view G m u H -> forall v,
  (knows G (eq v) m u <-> d_h G m u v <> ∞) /\ forall h, h <= m -> d_h H h u v = d_h G h u v.
Proof. exact LocalSearch.local_search. Qed.

(** * Distances from the skeleton *)

(** Lemma 4.3: distances in the skeleton are those of the graph.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: the rounds to disseminate the skeleton, which Theorem 2.1 gives. *)
Theorem lemma_4_3 : forall G h M, undirected G -> forall v, premise_towards G h M v ->
  forall u, In u (marked G M) -> In v (marked G M) -> d_S G h M u v = d G u v.
Proof. exact @Skeleton.skeleton_distances. Qed.

(** Theorem 2.2: Equation 1, as erratum E8 repairs it, is the exact distance.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: the round count Õ(n^(2/3)). *)
Theorem theorem_2_2_exact : forall G h M, undirected G -> skeleton_premise G h M ->
  ∀ u < size G, ∀ v < size G, equation_1 G h M false u v = d G u v.
Proof. exact @Skeleton.equation_1_exact. Qed.

(** Helper: as printed, Equation 1 puts all marked nodes at distance 0 (erratum E8). *)
Theorem equation_1_as_printed_fails : forall G h M u v,
  In u (marked G M) -> In v (marked G M) -> equation_1 G h M true u v = 0.
Proof. exact Skeleton.equation_1_as_printed. Qed.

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

(** Theorem 2.3: Equation 2 has stretch 3.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: the round count Õ(√n). *)
Theorem theorem_2_3_stretch : forall G h M, undirected G -> skeleton_premise G h M ->
  forall m, h <= m -> ∀ u < size G, ∀ v < size G, approximates 3 (equation_2 G h M m u v) (d G u v).
Proof. exact @Stretch.stretch_3. Qed.

(** Theorem 4.10: Equation 2 has stretch 1 + ε once m ≥ 2hW/ε, for W = Wmax/Wmin.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: the round count Õ(√(nW/ε)). *)
Theorem theorem_4_10_stretch : forall G h M, undirected G -> skeleton_premise G h M ->
  forall (m Wmin Wmax : nat) ε, (forall u v (c : nat), weight G u v = c -> Wmin <= c <= Wmax) ->
  h <= m -> (0 < ε)%R -> (2 * h * Wmax <= ε * m * Wmin)%R ->
  ∀ u < size G, ∀ v < size G, approximates (1 + ε) (equation_2 G h M m u v) (d G u v).
Proof. exact @Stretch.stretch_bounded_weights. Qed.

(** Theorem 2.4: without weights, Equation 2 has stretch 1 + ε once m ≥ 2h/ε.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: the round count Õ(√(n/ε)). *)
Theorem theorem_2_4_stretch : forall G h M, undirected G -> skeleton_premise G h M ->
  forall (m : nat) ε, (forall u v (c : nat), weight G u v = c -> c = 1) ->
  h <= m -> (0 < ε)%R -> (2 * h <= ε * m)%R ->
  ∀ u < size G, ∀ v < size G, approximates (1 + ε) (equation_2 G h M m u v) (d G u v).
Proof. exact @Stretch.stretch_unweighted. Qed.

(** Theorem 2.7: Equation 4 carries stretch 1 + ε from the skeleton to the graph.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Premise: the marked nodes' estimates are within 1 + ε in the skeleton [check skeleton-stretch]
    Omits: the broadcast-clique algorithm of Lemma 5.9, and the round count that rests on it. *)
Theorem theorem_2_7_stretch : forall G h M s ε (estimate : nat -> ext),
  undirected G -> In s (marked G M) -> (0 <= ε)%R -> premise_towards G h M s ->
  (forall u, In u (marked G M) -> approximates (1 + ε) (estimate u) (d_S G h M s u)) ->
  ∀ v < size G, approximates (1 + ε) (equation_4 G h M s estimate v) (d G s v).
Proof. exact Stretch.equation_4_stretch. Qed.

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

(** Variant diameter: without weights, the estimate has stretch 1 + ε once m ≥ 2h/ε.
    Premise: a shortest path of over h hops meets a marked node within h [theorem lemma_4_2]
    Omits: the round count. *)
Theorem diameter_stretch : forall G h M m, undirected G -> connected G ->
  (forall u v (c : nat), weight G u v = c -> c = 1) -> skeleton_premise G h M -> h <= m ->
  forall ε, (0 < ε)%R -> (2 * h <= ε * m)%R ->
  approximates (1 + ε) (diameter_estimate G h M m) (largest (nodes G) (nodes G) (d G)).
Proof. exact Variants.diameter_stretch. Qed.

(** * Probability. From here on, arithmetic is in the reals unless it says %nat. *)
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

(** Fact 4.1: Õ(n/x) nodes are marked. *)
Theorem fact_4_1 : forall G x c, 1 <= x -> 0 <= c -> let n := size G in
  whp n c (marking G (fun _ => 1 / x)) (fun M => length (marked G M) <= 2 * (n / x + c * ln n)).
Proof. exact Marking.skeleton_size. Qed.

(** Fact 5.8: the source is marked, among Õ(n/x) nodes. *)
Theorem fact_5_8 : forall G s x c, (s < size G)%nat -> 1 <= x -> 0 <= c -> let n := size G in
  whp n c (marking G (fun v => if v =? s then 1 else 1 / x))
    (fun M => M s = true /\ length (marked G M) <= 2 * (1 + n / x + c * ln n)).
Proof. exact Marking.skeleton_size_with_source. Qed.

(** Lemma 4.2: with ξ = c + 3, each pair has a shortest path with a mark in every h nodes. *)
Theorem lemma_4_2 : forall G p x c (h : nat), undirected G -> 1 <= x ->
  (forall v, 1 / x <= p v <= 1) -> (1 <= h)%nat -> (c + 3) * x * ln (size G) <= h ->
  whp (size G) c (marking G p) (fun M => paths_are_hit G h M /\ skeleton_premise G h M).
Proof. exact Marking.long_paths_hit. Qed.

(** Theorem 2.2; Theorem 2.3: from the coins, Equation 1 is exact and Equation 2 has stretch 3.
    Omits: the round counts. *)
Theorem apsp_end_to_end : forall G x c (h m : nat),
  undirected G -> 1 <= x -> (1 <= h <= m)%nat -> (c + 3) * x * ln (size G) <= h ->
  whp (size G) c (marking G (fun _ => 1 / x)) (fun M => ∀ u < size G, ∀ v < size G,
    equation_1 G h M false u v = d G u v /\ approximates 3 (equation_2 G h M m u v) (d G u v)).
Proof. exact Marking.apsp_end_to_end. Qed.

(** * Token dissemination *)

(** Lemma 3.1: in T rounds of σ messages a node to random targets, the load is O(σ + log nT). *)
Theorem lemma_3_1 : forall (n σ T : nat) c, (1 <= n)%nat -> 0 <= c ->
  whp n c (repeated T (repeated (n * σ) (uniform n))) (fun target => ∀ t < T, ∀ v < n,
    #{ i < n * σ | target t i = v } <= 2 * (σ + (c + 1) * ln n + ln T)).
Proof. exact Targets.receive_load. Qed.

(** Lemma 3.2: after balancing, each node holds O(k/n + log n) tokens.
    Omits: that sending ℓ tokens, σ a round, takes ⌈ℓ/σ⌉ rounds. *)
Theorem lemma_3_2 : forall (n k : nat) c, (1 <= n)%nat -> 0 <= c ->
  whp n c (repeated k (uniform n)) (fun target =>
    ∀ v < n, #{ t < k | target t = v } <= 2 * (k / n + (c + 1) * ln n)).
Proof. exact Targets.balanced_load. Qed.

(** Lemma 3.3: for k ≤ n no node has over z copies in any phase, and a token gets n/2kz holders.
    Omits: the rounds of the barriers that end the phases, which rest on the butterfly. *)
Theorem lemma_3_3 : forall (n k : nat) c z, (1 <= n)%nat -> (1 <= k)%nat -> 0 <= c ->
  2 + 2 * (c + 2) * ln n <= z -> whp n c (placement n k) (fun place =>
    (∀ p < S (φ n k), ∀ v < n, copies k place p v <= z * Rmax 1 (k / n)) /\
    ∀ t < k, n / (2 * k * z) <= #{ v < n | holder n k place t v }).
Proof. exact Targets.multiplication. Qed.

(** Lemma 3.4: a token is seeded to a node with probability 1/x, by Õ(min(k, n)/x) seeds a holder.
    Premise: each token has at least n/2kz holders [theorem lemma_3_3]
    Omits: how many seeds a node receives in one round. *)
Theorem lemma_3_4 : forall (n k : nat) z x, (1 <= n)%nat -> (1 <= k)%nat -> 0 < z -> 2 <= x ->
  forall c, 0 <= c ->
  (forall holds, n / (2 * k * z) <= #{ v < n | holds v } -> ∀ t < k, ∀ u < n,
     1 / x <= Pr (seeding n k z x) (fun pick => ∃ v < n, holds v /\ pick t u v = true)) /\
  whp n c (seeding n k z x) (fun pick => ∀ t < k, ∀ v < n,
    #{ u < n | pick t u v = true } <= 2 * (Rmin n (4 * z * k) / x + (c + 1) * ln n + ln k)).
Proof. exact Dissemination.seeding_works. Qed.

(** Lemma 3.5: after O(x log nk) rounds of flooding, every node knows every token.
    Premise: some node has each token before the seeding [theorem lemma_3_3]
    Premise: the nodes are seeded independently, each with probability 1/x [theorem lemma_3_4] *)
Theorem lemma_3_5 : forall A G (k r : nat) x c (D : distribution A) seed own, let n := size G in
  connected G -> proper D -> 1 <= x -> x * ((c + 1) * ln n + ln k) <= r ->
  (∀ t < k, (∃ u < n, own t u) /\ 1 / x <= Pr D (seed t)) ->
  whp n c (repeated k (repeated n D)) (fun ω =>
    ∀ t < k, ∀ v < n, knows G (fun u => own t u \/ seed t (ω t u)) r v).
Proof. exact @Dissemination.flooding_completes. Qed.

(** Helper: Lemma 3.5 needs independence, since one coin for all nodes succeeds only with p. *)
Theorem lemma_3_5_as_printed_fails : forall G o v r p, undirected G -> (v < size G)%nat ->
  d_h G r v o = ∞ -> Pr (coin p) (fun seeded => knows G (fun u => u = o \/ seeded = true) r v) = p.
Proof. exact Dissemination.flooding_needs_independence. Qed.

(** Theorem 2.1: from the coins, all learn all tokens, by Õ(√k + ℓ) sends a node and local rounds.
    Omits: counting k and ℓ and the barriers, which rest on the butterfly.
    Omits: how many seeds a node receives in one round. *)
Theorem theorem_2_1 : forall G c k ℓ,
  connected G -> (2 <= size G)%nat -> 0 <= c -> (k <= size G * ℓ)%nat -> disseminates G c k ℓ.
Proof. exact Dissemination.dissemination. Qed.

(** Fact 4.4: at most n|M| tokens hold every finite d_h to a marked node, and are disseminated.
    Omits: what Theorem 2.1 omits. *)
Theorem fact_4_4 : forall G h M c, connected G -> (2 <= size G)%nat -> 0 <= c ->
  let tokens := distance_tokens G h M in let ℓ := length (marked G M) in
  (forall v u (a : nat), In (v, u, Fin a) tokens <->
     In v (unmarked G M) /\ In u (marked G M) /\ d_h G h v u = a) /\
  (length tokens <= size G * ℓ)%nat /\ disseminates G c (length tokens) ℓ.
Proof. exact Dissemination.transmit_distances. Qed.

(** Fact 4.7: v′ is the closest marked node, at its true distance, and one token a node tells all.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: what Theorem 2.1 omits. *)
Theorem fact_4_7 : forall G h M c,
  connected G -> (2 <= size G)%nat -> 0 <= c -> skeleton_premise G h M ->
  (forall w, In w (marked G M) -> ∀ v < size G, let v' := closest G h M v in
     In v' (marked G M) /\ d_h G h v v' = d G v v' /\ d G v v' ≼ d G v w) /\
  disseminates G c (length (unmarked G M)) 1.
Proof. exact Dissemination.transmit_closest. Qed.

(** * Local capacity *)

(** Lemma B.1: delays below Δ = αC/λ keep k algorithms of T rounds to λ on each of m channels.
    Omits: sharing the randomness; the delays here are fully independent, not Θ(log n)-wise. *)
Theorem lemma_B_1 : forall (n k m T Δ : nat) (uses : nat -> nat -> nat -> Prop) α C λ c,
  (forall e i j, uses e i j -> (j < T)%nat) -> (∀ e < m, ∑ i < k, #{ j < T | uses e i j } <= C) ->
  1 <= α -> (1 <= Δ)%nat -> α * C <= λ * Δ -> c * ln n + ln m + ln (Δ + T)%nat <= (ln α - 1) * λ ->
  whp n c (repeated k (uniform Δ)) (fun delay =>
    ∀ e < m, ∀ t < Δ + T, load k (uses e) delay t <= λ).
Proof. exact Delays.random_delays. Qed.

(** Lemma 3.6: λ = √k is enough to flood k tokens, at 16√k more rounds, if also λ = Ω(log n).
    Omits: what Lemma B.1 omits. *)
Theorem lemma_3_6 : forall G c (k : nat) holders (r Δ : nat) λ,
  (1 <= Δ)%nat -> 16 * sqrt k <= Δ -> sqrt k <= λ ->
  2 * ((c + 1) * ln (size G) + ln (Δ + r)%nat) <= λ -> floods_fit G c k holders r Δ λ.
Proof. exact Delays.capacity_for_tokens. Qed.

(** Lemma B.2: λ = |E|/h is enough to flood each edge h hops in 17h rounds, if also λ = Ω(log n).
    Omits: what Lemma B.1 omits. *)
Theorem lemma_B_2 : forall G c (edges : list (nat * nat)) (h : nat) λ, (1 <= h)%nat ->
  length edges / h <= λ -> 2 * ((c + 1) * ln (size G) + ln (16 * h + h)%nat) <= λ ->
  let ends i z := let (x, y) := nth i edges (O, O) in z = x \/ z = y in
  floods_fit G c (length edges) ends h (16 * h) λ.
Proof. exact Delays.capacity_to_learn. Qed.

(** Lemma 4.5; Lemma 4.11: λ = 2n fits Bellman-Ford, and n|M| floods at 8|M| more rounds.
    Premise: a dissemination has at most n|M| tokens [theorem fact_4_4]
    Omits: what Lemma B.1 omits, and the sum of the rounds. *)
Theorem lemma_4_5 : forall G M c (k : nat) holders (r : nat),
  let n := size G in let Δ := (8 * length (marked G M))%nat in
  marked G M <> [] -> (k <= n * length (marked G M))%nat -> (c + 1) * ln n + ln (Δ + r)%nat <= n ->
  (forall t u, (labels_sent G (nodes G) t u <= n)%nat) /\ floods_fit G c k holders r Δ (2 * n).
Proof. exact Delays.capacity_for_apsp. Qed.

(** Lemma 5.10: Equation 4 needs d_h only to M, so an edge carries |M| messages a round each way.
    Premise: a clique round has at most one token for each marked node [check clique-broadcasts]
    Omits: the round count, which rests on Lemma 5.9. *)
Theorem lemma_5_10 : forall G h M,
  (forall H s estimate v, size H = size G -> In s (marked G M) ->
     (forall w, In w (marked G M) -> d_h H h w v = d_h G h w v) ->
     equation_4 H h M s estimate v = equation_4 G h M s estimate v) /\
  forall (k : nat) holders delay t u, (k <= length (marked G M))%nat ->
    (labels_sent G (marked G M) t u <= length (marked G M))%nat /\
    load k (fun i j => sends G (holders i) j u) delay t <= length (marked G M).
Proof. exact Delays.capacity_for_sssp. Qed.
