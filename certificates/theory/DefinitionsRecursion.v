(** Section 5.3: the recursive algorithm with η = 2, from its coins to its outputs and rounds. *)
From Hybrid Require Export DefinitionsSpanner DefinitionsTokens.

Definition heaviest_edge G := max 1 (largest (nodes G) (nodes G) (weight G)).
Definition stages_for G h := max 1 (Nat.log2_up (h * heaviest_edge G)).

(** G_1 is a spanner of G with this stretch. *)
Definition is_spanner G (stretch : R) G1 := size G1 = size G /\ undirected G1 /\
  ∀ u < size G, ∀ v < size G, approximates stretch (d G1 u v) (d G u v).

(** The graphs G_1, ..., G_i; the most edges that a node has added to each of them; the rounds. *)
Record tower := { level : nat -> graph; responsibility : nat -> nat; spent : nat }.

Section Recursion.
  (** A hop of a search takes Q δ b rounds, if a node is responsible for at most δ edges and hears
      of at most b centres. So does a set-up, a multicast or a barrier. δ1 is the δ of G_1. *)
  Variables (Q : nat -> nat -> nat) (G1 : graph) (δ1 h k : nat) (M : nat -> nat -> bool).
  Let n := size G1.

  (** Algorithm 16 builds level i + 1 with the coins ω. Phase j takes h(k - j) + 2 steps. *)
  Definition add_level below i ω := let G := level below i in let stages := stages_for G h in
    let centres v := map (fun '(s, j) => length (centres_of G (M (S i)) h k (2 ^ s) (ω s) j v))
                         (list_prod (seq 1 stages) (seq 0 k)) in
    let b := max 1 (list_max (flat_map centres (nodes G))) in
    let steps := 2 + stages * list_sum (map (fun j => h * (k - j) + 2) (seq 0 k)) in
    {| level l := if l <=? i then level below l
                  else graph_with n (spanner_edges G (M (S i)) h k 2 stages ω);
       responsibility l := if l <=? i then responsibility below l
                           else list_max (map (fun v => list_sum (centres v)) (nodes G));
       spent := spent below + steps * Q (responsibility below i) b |}.

  (** The tower of i + 1 levels. The first takes k rounds, and sharing a hash two steps. *)
  Fixpoint building i : distribution tower := fun f => match i with
    | 0 => f {| level _ := G1; responsibility _ := δ1; spent := k + 2 * Q δ1 1 |}
    | S j => building j (fun below => let G := level below i in
        repeated (S (stages_for G h)) (stage_coins G (M (S i)) k)
                 (fun ω => f (add_level below i ω)))
    end.

  (** The search in the union of T levels, with its set-up. *)
  Definition search_rounds built T hops :=
    (hops + 2) * Q (list_sum (map (responsibility built) (seq 1 T))) 1.
End Recursion.

(** The parameters for h = 2gα and a failure of 3n^-c: k and T are Θ(log_α n), g is a constant above
    c + 1, and Λ covers all logarithms. So Λ is O(log² n) if the weights are polynomial. *)
Definition recursion_parameters G1 c (g α k T Λ : nat) := let n := size G1 in let h := 2 * g * α in
  2 <= g /\ 1 <= α /\ 2 <= k /\ 2 <= T /\ n <= α ^ k /\ n <= 2 * g * α ^ T /\
  list_max [Nat.log2_up n; k; T; 2 * g; stages_for G1 h + T * Nat.log2_up (h * k)] <= Λ /\
  (0 <= c /\ (c + 1) * ln n + ln T <= g * ln n /\ Rpower n (c + 1) * ln n <= (α ^ (T - 1))%nat /\
   c * ln n + ln T + ln (S Λ) + ln (2 * k * n) <= Λ)%R.
