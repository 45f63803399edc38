From Hybrid Require Export DefinitionsTrees DefinitionsSpanner DefinitionsBounds.
From Hybrid Require LowerBounds ExactSssp PhaseLoads Hierarchy Centres EulerTour.
Local Open Scope nat_scope.

(** * Section 4.3: lower bounds *)

(** Lemma 4.12: if b names each of N values with probability p, r(r + 1)/2 inboxes tell pN apart.
    Premise: a node gets at most γ global messages of bounded size in a round [check capacity] *)
Theorem lemma_4_12_count : forall D (p : R) n γ B L r (N : nat) G input, proper D -> r < L ->
  (∀ x < N, size (G x) = n /\ ends_in_path L (G x) (input x) /\
     Rle p (Pr D (fun A => can_answer A γ B r (G x) (input x) (fun out => out 0 = x)))) ->
  (p * N <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof. exact Cone.few_values. Qed.

(** Lemma 4.12: if b always learns X, then r ≥ L or H(X) fits into r(r + 1)/2 ≤ rL inboxes.
    Premise: a node gets at most γ global messages of bounded size in a round [check capacity]
    Omits: protocols that may err, when X is not uniform. *)
Theorem lemma_4_12 : forall A n γ B L r N p G input,
  (∀ x < N, 0 < p x)%R -> sum_below N p = 1%R ->
  (∀ x < N, size (G x) = n /\ ends_in_path L (G x) (input x) /\
            can_answer A γ B r (G x) (input x) (fun out => out 0 = x)) ->
  L <= r \/ (entropy N p <= (r * (r + 1) / 2)%nat * ln (inboxes n γ B))%R.
Proof. exact Cone.entropy_bottleneck. Qed.

(** Theorem 4.13: exact APSP in r < L rounds tells b the order of a path's last n - L - 1 nodes.
    Premise: a node gets at most γ global messages of bounded size in a round [check capacity] *)
Theorem theorem_4_13_count : forall D p n γ B r L, solves_apsp D p n γ B r 1 -> r < L < n ->
  (p * fact (n - L - 1) <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof. exact LowerBounds.hard_paths. Qed.

(** Theorem 4.13: with c log n messages of b log n bits, exact APSP takes Ω(√(n / log n)) rounds.
    Premise: a node gets at most γ global messages of bounded size in a round [check capacity] *)
Theorem theorem_4_13 : forall D n c b r, let lg := Nat.log2_up n in
  64 <= n -> 1 <= c -> solves_apsp D (/ 2) n (c * lg) (2 ^ (b * lg)) r 1 ->
  n <= 11 * c * (b + 2) * lg * (r * r).
Proof. exact LowerBounds.exact_apsp_rounds. Qed.

(** Theorem 2.5: α-approximate APSP takes Ω(√n / log n) rounds for the printed α, despite E7.
    Premise: a node gets at most γ global messages of bounded size in a round [check capacity] *)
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

(** Lemma 5.4: as E2 repairs the recursion, v's part halves in each step until v splits it.
    Omits: the O(log n) rounds of a step, which rest on the butterfly. *)
Theorem lemma_5_4_halving : forall T, is_tree T -> forall v j, In v (members (part_of T v j)) ->
  is_part T (part_of T v j) /\ 2 ^ j * part_size (part_of T v j) <= length (tree_nodes T) /\
  (v <> splitting_node T (part_of T v j) -> In v (members (part_of T v (S j)))).
Proof. exact @Splitting.recursion_halves. Qed.

(** Lemma 5.2: as E1 to E3 repair it, labels are never too low, and exact within t(i) hops.
    Premise: in phase i each node knows G(v, 2i), and so the trees [check neighbourhood]
    Premise: an aggregation delivers the least packet [check aggregation]
    Premise: the nodes send and keep what the model of a phase prescribes [check recursion] *)
Theorem lemma_5_2 : forall G s, s < size G -> forall i v,
  d G s v ≼ value (sssp_labels G s i v) /\
  (d_h G (i * (i + 1) / 2) s v = d G s v -> exact_label G s v (sssp_labels G s i v)).
Proof. exact ExactSssp.phase_invariant. Qed.

(** Lemma 5.3: as E5 repairs it, a phase changes no label exactly if all were exact before it.
    Premise: the nodes send and keep what the model of a phase prescribes [check recursion] *)
Theorem lemma_5_3 : forall G s, s < size G -> forall i, 1 <= i ->
  quiet_phase G s i <-> forall v, v < size G -> exact_label G s v (sssp_labels G s (i - 1) v).
Proof. exact ExactSssp.quiet_iff_exact. Qed.

(** Theorem 2.6; Lemma 5.4: the run stops within ⌊2√SPD⌋ + 1 phases, with the exact distances.
    Premise: in phase i each node knows G(v, 2i), and so the trees [check neighbourhood]
    Premise: an aggregation delivers the least packet [check aggregation]
    Premise: the nodes send and keep what the model of a phase prescribes [check recursion]
    Omits: the O(log² n) rounds of a phase, which rest on the butterfly. *)
Theorem theorem_2_6_exact : forall G s, s < size G -> forall SPD, spd_at_most G SPD -> exists last,
  1 <= last <= Nat.sqrt (4 * SPD) + 1 /\
  quiet_phase G s last /\ (forall i, 1 <= i < last -> ~ quiet_phase G s i) /\
  forall v, v < size G -> value (sssp_labels G s last v) = d G s v.
Proof. exact ExactSssp.exact_sssp. Qed.

(** Lemma 5.4: in step j ≤ ⌈log n⌉ a node holds, and aggregates for, at most j + 1 messages.
    Premise: the nodes send and keep what the model of a phase prescribes [check recursion]
    Omits: the O(log n) rounds of a step, which rest on the butterfly. *)
Theorem lemma_5_4_load : forall n trees old j v,
  length (offers_at v (map fst (held n trees old j))) <= j + 1.
Proof. exact PhaseLoads.recursion_load. Qed.

(** Theorem 5.5: as E4 repairs it, ⌈√(h/k)⌉ phases for each source are exact within h hops.
    Premise: each node knows G(v, 2r), and so the trees [check neighbourhood]
    Premise: an aggregation delivers the least packet [check aggregation]
    Premise: the nodes send and keep what the model of a phase prescribes [check recursion]
    Omits: the rounds of a phase, which rest on the butterfly.
    Omits: the time for k > h, where the first flood already gives the answer. *)
Theorem theorem_5_5 : forall G s, s < size G -> forall h k phases, 1 <= h ->
  k * (phases - 1) * (phases - 1) < h <= k * phases * phases ->
  let r := Nat.sqrt_up (k * h) in
  k * phases <= r + k /\
  forall v, let output := value (labels_after G s (fun _ => min (size G) r) phases v) in
    d G s v ≼ output /\ (d_h G h s v = d G s v -> output = d G s v).
Proof. exact ExactSssp.multi_source. Qed.

(** Lemma 5.6: with root = ⌈√SPD⌉ and λ ≥ n²/root, all learning takes O(root log root) rounds.
    Premise: there are at most 2√SPD + 1 phases [theorem theorem_2_6_exact]
    Premise: the floods of Lemma B.2 keep to λ [check capacity]
    Premise: a flood of radius r takes r + ⌈16|E|/λ⌉ rounds [check phase-rounds] *)
Theorem lemma_5_6_learning : forall n edges λ root i,
  2 * edges <= n * n <= λ * root -> 1 <= λ -> 1 <= i <= 2 * root + 1 ->
  let (radius, rounds) := learning ((16 * edges + λ - 1) / λ) i in
  2 * i <= radius /\ rounds <= 8 * (2 * root + 1) + 8 * root * Nat.log2 (8 * root + 4).
Proof. exact PhaseLoads.learning_rounds. Qed.

(** Lemma 5.6: in a step, a node x sends at most one recursion message to a node c.
    Premise: the nodes send and keep what the model of a phase prescribes [check recursion] *)
Theorem lemma_5_6_recursion : forall G i old j x c, let T := path_trees G i in
  let sent := flat_map (recurse T j) (offers_at x (results (size G) T (held (size G) T old j))) in
  length (offers_at c sent) <= 1.
Proof. exact PhaseLoads.edge_load. Qed.

(** * Section 5.3: spanners *)

(** Lemma 5.12: once u is deactivated, two edges within 2kL join it to each marked v within L.
    Premise: the nodes add and deactivate as Algorithm 16 prescribes [check phases] *)
Theorem lemma_5_12 : forall G M h (k : nat) L ω, undirected G -> forall u v j,
  M u = true -> M v = true -> d_h G h u v ⊑ L -> j <= k -> ~ In u (active G M h k L ω j) ->
  let E := stage_edges G M h k L ω j in
  exists r a b, In (u, r, a) E /\ In (v, r, b) E /\ a ⊕ b ⊑ 2 * k * L.
Proof. exact Spanner.stage_stretch. Qed.

(** Lemma 5.13: w.h.p., O(|M|^(1/k) log n) centres reach each node in each phase of a stage.
    Premise: the nodes sample and deactivate as Algorithm 16 prescribes [check phases]
    Omits: more phases than nodes. *)
Theorem lemma_5_13 : forall G M h (k : nat) L c, let m := length (marked G M) in
  1 <= m -> 2 <= k <= size G -> (0 <= c)%R ->
  whp (size G) c (stage_coins G M k) (fun ω => ∀ j < k, ∀ v < size G,
    length (centres_of G M h k L ω j v) <= 4 * Rpower m (1 / k) * ((c + 3) * ln (size G)))%R.
Proof. exact Centres.few_centres. Qed.

(** Lemma 5.14: as E6 repairs it, the stages give a skeleton spanner of stretch 2ηk in two edges.
    Premise: the nodes follow Algorithm 16, whose last phase samples everyone [check phases] *)
Theorem lemma_5_14_stretch : forall G M (h k : nat) η stages ω (heaviest : nat),
  undirected G -> 1 <= k -> (1 < η)%R -> 1 <= stages ->
  (forall u v (w : nat), weight G u v = w -> w <= heaviest) -> (h * heaviest <= η ^ stages)%R ->
  (forall i r, r < size G -> ω i (k - 1) r = true) ->
  skeleton_spanner G M h (2 * η * k) (graph_with (size G) (spanner_edges G M h k η stages ω)).
Proof. exact Spanner.spanner_stretch. Qed.

(** Lemma 5.14: the spanner has at most stages · k · |M| · b edges.
    Premise: at most b centres reach a node in a phase [theorem lemma_5_13] *)
Theorem lemma_5_14_size : forall G M h k η stages ω (b : R),
  (forall i j v, 1 <= i <= stages -> j < k -> v < size G ->
     (length (centres_of G M h k (η ^ i) (ω i) j v) <= b)%R) ->
  (length (spanner_edges G M h k η stages ω) <= stages * (k * length (marked G M) * b))%R.
Proof. exact Spanner.spanner_size. Qed.

(** Lemma 5.16: w.h.p., level i, of rarity α^(i - 1), meets any g · rarity nodes in a row. *)
Theorem lemma_5_16_sampling : forall (n g rarity : nat) (p : list nat) c,
  NoDup p -> incl p (seq 0 n) -> 1 <= n -> 1 <= rarity -> (0 <= c)%R -> (c + 1 <= g)%R ->
  whp n c (repeated n (coin (Rmin 1 (ln n / rarity)))) (fun M => meets M (g * rarity) p).
Proof. exact Centres.level_meets_path. Qed.

(** Lemma 5.16: with σ = 2ηk and γ = 2g, near nodes of M_i have h hops in G_(i - 1), two in G_i.
    Premise: each level is a skeleton spanner of the one before [theorem lemma_5_14_stretch]
    Premise: the levels are nested [check nested-levels]
    Premise: each level meets the path regularly [theorem lemma_5_16_sampling] *)
Theorem lemma_5_16 : forall G M h σ T g α, hierarchy G M h σ T -> (1 <= σ)%R ->
  2 <= g -> 1 <= α -> 2 * g * α <= h -> forall i u p v c, 2 <= i <= T -> walk (G 1) u p v c ->
  (forall l, 2 <= l <= T -> meets (M l) (g * α ^ (l - 1)) p) ->
  M i u = true -> M i v = true -> length p <= 2 * g * α ^ (i - 1) ->
  d_h (G (i - 1)) h u v ⊑ σ ^ (i - 2) * c /\ d_h (G i) 2 u v ⊑ σ ^ (i - 1) * c.
Proof. exact Hierarchy.short_paths. Qed.

(** Lemma 5.17: the union shortens γα^ξ hops of G_1 to (2ξ - 1)h, at a stretch of σ^(ξ - 1).
    Premise: each level is a skeleton spanner of the one before [theorem lemma_5_14_stretch]
    Premise: the levels are nested [check nested-levels]
    Premise: each level meets the path regularly [theorem lemma_5_16_sampling] *)
Theorem lemma_5_17 : forall G M h σ T g α, hierarchy G M h σ T -> (1 <= σ)%R ->
  2 <= g -> 1 <= α -> 2 * g * α <= h -> forall ξ u p v c, 1 <= ξ <= T -> walk (G 1) u p v c ->
  (forall l, 2 <= l <= T -> meets (M l) (g * α ^ (l - 1)) p) -> length p <= 2 * g * α ^ ξ ->
  d_h (union_of G T) ((2 * ξ - 1) * h) u v ⊑ σ ^ (ξ - 1) * c.
Proof. exact Hierarchy.union_paths. Qed.

(** Variant tree-sssp: pointer jumping on the Euler tour gives each arc the distance of its head.
    Omits: the hosts of the arcs, and the capacity that they need. *)
Theorem tree_sssp : forall G T, undirected G -> is_tree T -> subtree_of G T ->
  (forall u v (w : nat), weight G u v = w -> is_parent T u v \/ is_parent T v u) ->
  forall u v, In (u, v) (arcs G) ->
    d G (tree_root T) v = tour_distance G (tree_root T) (u, v) /\
    (is_parent T u v -> downward G (tree_root T) (u, v) = true).
Proof. exact EulerTour.euler_tour_distances. Qed.
