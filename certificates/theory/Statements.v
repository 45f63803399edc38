(** What is proved, for all graphs and all n, in the paper's order. The files Definitions*.v define
    each notion, and Instances.v applies each theorem to an example that meets its premises.
    A comment names the statements that its theorem counts for, the check or theorem that vouches
    for each premise, and what is left out. Arithmetic is in ℕ, and under %R or R_scope in ℝ. *)
From Hybrid Require Export DefinitionsReals DefinitionsTrees DefinitionsSpanner DefinitionsBounds.
From Hybrid Require Export DefinitionsPhases.
From Hybrid Require SsspBounds.
From Hybrid Require LocalSearch Skeleton Stretch Variants Counterexamples Probability Chernoff
  Marking Targets Dissemination Delays LowerBounds ExactSssp PhaseLoads Centres Levels EulerTour.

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

(** Theorem 2.1: from the coins, all learn all tokens, by Õ(√k + ℓ) sends a node and local rounds.
    Omits: counting k and ℓ and the barriers, which rest on the butterfly.
    Omits: how many seeds a node receives in one round. *)
Theorem theorem_2_1 : forall G c k ℓ,
  connected G -> (2 <= size G)%nat -> 0 <= c -> (k <= size G * ℓ)%nat -> disseminates G c k ℓ.
Proof. exact Dissemination.dissemination. Qed.

(** Lemma 3.6: λ = √k is enough to flood k tokens, at 16√k more rounds, if also λ = Ω(log n).
    Omits: sharing the randomness, as in Lemma B.1. *)
Theorem lemma_3_6 : forall G c (k : nat) holders (r Δ : nat) λ,
  (1 <= Δ)%nat -> 16 * sqrt k <= Δ -> sqrt k <= λ ->
  2 * ((c + 1) * ln (size G) + ln (Δ + r)%nat) <= λ -> floods_fit G c k holders r Δ λ.
Proof. exact Delays.capacity_for_tokens. Qed.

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

(** Lemma 4.3: distances in the skeleton are those of the graph.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: the rounds to disseminate the skeleton, which Theorem 2.1 gives. *)
Theorem lemma_4_3 : forall G h M, undirected G -> forall v, premise_towards G h M v ->
  forall u, In u (marked G M) -> In v (marked G M) -> d_S G h M u v = d G u v.
Proof. exact @Skeleton.skeleton_distances. Qed.

(** Fact 4.4: at most n|M| tokens hold every finite d_h to a marked node, and are disseminated.
    Omits: the barriers and the receive load of seeding, as in Theorem 2.1. *)
Theorem fact_4_4 : forall G h M c, connected G -> 2 <= size G -> (0 <= c)%R ->
  let tokens := distance_tokens G h M in let ℓ := length (marked G M) in
  (forall v u (a : nat), In (v, u, Fin a) tokens <->
     In v (unmarked G M) /\ In u (marked G M) /\ d_h G h v u = a) /\
  length tokens <= size G * ℓ /\ disseminates G c (length tokens) ℓ.
Proof. exact Dissemination.transmit_distances. Qed.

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

(** Lemma 4.5; Lemma 4.11: λ = 2n fits Bellman-Ford, and n|M| floods at 8|M| more rounds.
    Premise: a dissemination has at most n|M| tokens [theorem fact_4_4]
    Omits: sharing the randomness, as in Lemma B.1.
    Omits: the sum of the rounds. *)
Theorem lemma_4_5 : forall G M c (k : nat) holders (r : nat),
  let n := size G in let Δ := 8 * length (marked G M) in
  marked G M <> [] -> k <= n * length (marked G M) -> ((c + 1) * ln n + ln (Δ + r)%nat <= n)%R ->
  (forall t u, labels_sent G (nodes G) t u <= n) /\ floods_fit G c k holders r Δ (2 * n).
Proof. exact Delays.capacity_for_apsp. Qed.

(** * Section 4.2: approximate APSP *)

(** Fact 4.6; Fact 4.1; Fact 5.8: m rounds tell u the marks within m hops, and d_h for h ≤ m.
    Premise: for m rounds, each node passes on what is new to it [check search-transcript] *)
Theorem fact_4_6 : forall G m u H, undirected G -> u < size G -> view G m u H -> forall v,
  (knows G (eq v) m u <-> d_h G m u v <> ∞) /\ forall h, h <= m -> d_h H h u v = d_h G h u v.
Proof. exact LocalSearch.local_search. Qed.

(** Fact 4.7: v′ is the closest marked node, at its true distance, and one token a node tells all.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Omits: the barriers and the receive load of seeding, as in Theorem 2.1. *)
Theorem fact_4_7 : forall G h M c,
  connected G -> 2 <= size G -> (0 <= c)%R -> skeleton_premise G h M ->
  (forall w, In w (marked G M) -> ∀ v < size G, let v' := closest G h M v in
     In v' (marked G M) /\ d_h G h v v' = d G v v' /\ d G v v' ≼ d G v w) /\
  disseminates G c (length (unmarked G M)) 1.
Proof. exact Dissemination.transmit_closest. Qed.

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

(** Theorem 2.2; Theorem 2.3: from the coins, Equation 1 is exact and Equation 2 has stretch 3.
    Omits: the round counts. *)
Theorem apsp_end_to_end : forall G x c (h m : nat),
  undirected G -> (1 <= x)%R -> 1 <= h <= m -> ((c + 3) * x * ln (size G) <= h)%R ->
  whp (size G) c (marking G (fun _ => 1 / x)%R) (fun M => ∀ u < size G, ∀ v < size G,
    equation_1 G h M false u v = d G u v /\ approximates 3 (equation_2 G h M m u v) (d G u v)).
Proof. exact Marking.apsp_end_to_end. Qed.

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
    Premise: the shared hash delays packets no more than an independent one [check phase-rounds] *)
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

(** Theorem 2.7: Equation 4 carries stretch 1 + ε from the skeleton to the graph.
    Premise: a shortest path of over h hops meets a marked node within h [check skeleton-premise]
    Premise: the marked nodes' estimates are within 1 + ε in the skeleton [check skeleton-stretch]
    Omits: the broadcast-clique algorithm of Lemma 5.9, and the round count that rests on it. *)
Theorem theorem_2_7_stretch : forall G h M s ε (estimate : nat -> ext),
  undirected G -> In s (marked G M) -> (0 <= ε)%R -> premise_towards G h M s ->
  (forall u, In u (marked G M) -> approximates (1 + ε) (estimate u) (d_S G h M s u)) ->
  ∀ v < size G, approximates (1 + ε) (equation_4 G h M s estimate v) (d G s v).
Proof. exact Stretch.equation_4_stretch. Qed.

(** Lemma 5.10: Equation 4 needs d_h only to M; w.h.p. λ = Õ(n/x) fits that search and each flood.
    Premise: a clique round has at most one token for each marked node [check clique-broadcasts]
    Omits: the round count, which rests on Lemma 5.9. *)
Theorem lemma_5_10 : forall G h s x c, let n := size G in s < n -> (1 <= x)%R -> (0 <= c)%R ->
  let λ := (4 * (1 + n / x + c * ln n))%R in
  whp n c (marking G (fun v => if v =? s then 1 else 1 / x)%R) (fun M =>
    (forall H estimate v, size H = n ->
       (forall w, In w (marked G M) -> d_h H h w v = d_h G h w v) ->
       equation_4 H h M s estimate v = equation_4 G h M s estimate v) /\
    forall k holders t u, k <= length (marked G M) -> (labels_sent G (marked G M) t u <= λ / 2 /\
      load k (fun i j => sends G (holders i) j u) (fun _ => O) t <= λ / 2)%R).
Proof. exact Delays.capacity_for_sssp. Qed.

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

(** Lemma B.1: delays below Δ = αC/λ keep k algorithms of T rounds to λ on each of m channels.
    Omits: sharing the randomness; the delays here are fully independent, not Θ(log n)-wise. *)
Theorem lemma_B_1 : forall (n k m T Δ : nat) (uses : nat -> nat -> nat -> Prop) α C λ c,
  (forall e i j, uses e i j -> (j < T)%nat) -> (∀ e < m, ∑ i < k, #{ j < T | uses e i j } <= C) ->
  1 <= α -> (1 <= Δ)%nat -> α * C <= λ * Δ -> c * ln n + ln m + ln (Δ + T)%nat <= (ln α - 1) * λ ->
  whp n c (repeated k (uniform Δ)) (fun delay =>
    ∀ e < m, ∀ t < Δ + T, load k (uses e) delay t <= λ).
Proof. exact Delays.random_delays. Qed.

(** Lemma B.2: λ = |E|/h is enough to flood each edge h hops in 17h rounds, if also λ = Ω(log n).
    Omits: sharing the randomness, as in Lemma B.1. *)
Theorem lemma_B_2 : forall G c (edges : list (nat * nat)) (h : nat) λ, (1 <= h)%nat ->
  length edges / h <= λ -> 2 * ((c + 1) * ln (size G) + ln (16 * h + h)%nat) <= λ ->
  let ends i z := let (x, y) := nth i edges (O, O) in z = x \/ z = y in
  floods_fit G c (length edges) ends h (16 * h) λ.
Proof. exact Delays.capacity_to_learn. Qed.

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
