(** Section 5.3: Algorithm 16 with E6 repaired, and the hierarchy of its spanners. *)
From Hybrid Require Export DefinitionsTrees DefinitionsReals.

(** a is finite and at most the real number b. *)
Definition at_most (a : ext) (b : R) :=
  match a with Fin c => if Rle_dec c b then true else false | ∞ => false end.
Notation "a ⊑ b" := (at_most a b%R = true) (at level 70).

Section Stage.
  (** M are the marked nodes and L is L_i. In phase j, the coin [ω j r] samples the node r. *)
  Variables (G : graph) (M : nat -> bool) (h k : nat) (L : R).

  (** The sampled centres r with v ∈ B(r, x, L), in the graph on the active nodes U. *)
  Definition reaching U (sampled : nat -> bool) (x v : nat) := filter (fun r =>
    is_in r U && M r && at_most (d_h (induced G U) (h * x) r v) (x * L) && sampled r) (nodes G).

  (** V_j: a phase deactivates the inner balls of all its centres. *)
  Fixpoint active ω j := match j with
    | 0 => nodes G
    | S i => let U := active ω i in filter (fun v => length (reaching U (ω i) (k - j) v) =? 0) U
    end.
  Definition centres_of ω j v := reaching (active ω j) (ω j) (k - j) v.

  (** The edges (v, r, weight) of the first j phases. A centre has a loop of weight 0. *)
  Definition stage_edges ω j := flat_map (fun '(j, v) =>
      map (fun r => (v, r, d_h (induced G (active ω j)) (h * (k - j)) r v)) (centres_of ω j v))
    (list_prod (seq 0 j) (marked G M)).

  (** The coins of a stage: in phase j, the probability is |M|^((j + 1)/k - 1). *)
  Definition stage_coins := independent k (fun j =>
    repeated (size G) (coin (Rpower (length (marked G M)) (- (k - (j + 1))%nat / k)))).
End Stage.

(** E_H: the edges of the stages i = 1, ..., stages, with L_i = η^i and the coins [ω i]. *)
Definition spanner_edges G M h k (η : R) stages ω :=
  flat_map (fun i => stage_edges G M h k (η ^ i) (ω i) k) (seq 1 stages).

(** The undirected graph of these edges: the lightest of parallel ones, and no loops. *)
Definition graph_with n (edges : list (nat * nat * ext)) := {| size := n; weight u v :=
  if u =? v then ∞ else min_over edges (fun '(a, b, w) =>
    if (a =? u) && (b =? v) || (a =? v) && (b =? u) then w else ∞) |}.

(** Definition 5.11 with the lower bound d_G (E6), and with the two edges of Lemma 5.14. *)
Definition skeleton_spanner G (M : nat -> bool) h (stretch : R) H :=
  size H = size G /\ undirected H /\ (forall u v, d G u v ≼ d H u v) /\
  forall u v (c : nat), M u = true -> M v = true -> d_h G h u v = c -> d_h H 2 u v ⊑ stretch * c.

(** G_2, ..., G_T are skeleton spanners, each of the one before, on the nested sets M_2, ... *)
Definition hierarchy (G : nat -> graph) (M : nat -> nat -> bool) h stretch T :=
  forall i, 2 <= i <= T -> skeleton_spanner (G (i - 1)) (M i) h stretch (G i) /\
    (i < T -> forall v, M (i + 1) v = true -> M i v = true).
Definition union_of (G : nat -> graph) T :=
  {| size := size (G 1); weight u v := min_over (seq 1 T) (fun i => weight (G i) u v) |}.

(** A node is in M_i with probability [level_chance i]. The levels are nested, so each node draws
    the highest one that it is in, up to T. *)
Definition level_chance (n α i : nat) : R :=
  if i <=? 1 then 1 else Rmin 1 (ln n / (α ^ (i - 1))%nat).
Definition highest_level n α T : distribution nat := fun f => let q := level_chance n α in
  (∑ i < T, (q i - q (S i)) * f i + q T * f T)%R.
Definition in_level (highest : nat -> nat) i v := i <=? highest v.

(** The distance from u to v is w, and a shortest path has at most q hops. *)
Definition shortest_within G q u v (w : nat) := d G u v = w /\ d_h G q u v = w.
