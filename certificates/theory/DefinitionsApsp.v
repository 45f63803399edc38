(** Sections 4.1 and 4.2: Algorithms 6 to 12 from the coins, and the formulas of their cost. *)
From Hybrid Require Export DefinitionsTokens.

Section Tokens.
  Variables (G : graph) (h : nat).
  Definition nearby v u := negb (u =? v) && negb (ext_eqb (d_h G h v u) ∞).
  Definition widest_ball := list_max (map (fun v => count_below (size G) (nearby v)) (nodes G)).

  (** For which u the node v makes the token ⟨v, u, d_h(v, u)⟩, in Algorithms 8, 9 and 12. *)
  Definition skeleton_rule M v u := M v && (v <? u) && (M u && nearby v u).
  Definition distance_rule M v u := negb (M v) && (M u && nearby v u).
  Definition closest_rule M v u := distance_rule M v u && (u =? closest G h M v).
  Definition tokens_by (rule : nat -> nat -> bool) :=
    flat_map (fun v => map (fun u => (v, u, d_h G h v u)) (filter (rule v) (nodes G))) (nodes G).

  (** Equations 1 and 2 as node u computes them: from its local search of m hops, the skeleton's
      tokens [edges], and the tokens [legs] of Algorithm 9 or 12. *)
  Definition told (tokens : list (nat * nat * ext)) v u :=
    min_over tokens (fun '(v', u', length) => if (v' =? v) && (u' =? u) then length else ∞).
  Definition apsp_output M m edges legs u v :=
    let S := {| size := size G; weight a b := ext_min (told edges a b) (told edges b a) |} in
    let to_mark w := min_over (marked G M) (fun u' => d_h G h u u' ⊕ d S u' w) in
    ext_min (d_h G m u v)
      (ext_min (to_mark v) (min_over (nodes G) (fun w => to_mark w ⊕ told legs v w))).
End Tokens.

(** The dissemination of a list of such tokens, each of which starts at its v. *)
Section Transmission.
  Variables (G : graph) (C : constants) (tokens : list (nat * nat * ext)).
  Definition transmission_coins := token_coins (size G) C (length tokens).
  Definition transmission :=
    token_run (size G) C (length tokens) (fun t => fst (fst (nth t tokens (0, 0, ∞)))).
  Definition all_learn := delivers G C (length tokens).
End Transmission.

(** * The cost formulas, if no node has more than [ball] others within h hops *)

Section Costs.
  Variables (n : nat) (C : constants) (x : R) (ball : nat).
  Definition most_marks := most n (1 / x) 1 (tail_risk C).
  Definition most_near := most ball (1 / x) n (tail_risk C).
  Definition skeleton_cost := cost_up_to n C (most_marks * most_near / 2) most_near.
  Definition distances_cost := cost_up_to n C (n * most_near) most_near.
  Definition closest_cost := cost_up_to n C n 1.
  (** With a local search of m hops. *)
  Definition exact_apsp_cost m := min m (n - 1) + skeleton_cost + distances_cost.
  Definition approx_apsp_cost m := min m (n - 1) + skeleton_cost + closest_cost.
End Costs.

(** * Success and failure *)

(** Any connected graph and any x and h, at the local capacity λ. *)
Definition apsp_setting G C λ x h ball := undirected G /\ connected G /\ suitable (size G) C /\
  lambda C = λ /\ (1 <= x)%R /\ widest_ball G h <= ball <= size G.

Local Open Scope R_scope.

(** A bound on the chance that the marks miss a shortest path. *)
Definition miss_bound (n : nat) x h := n * (n - 1 - h)%nat * (1 - 1 / x) ^ h.
(** The failure of a run with so many disseminations and T rounds. *)
Definition apsp_failure n C x h (disseminations T : nat) :=
  miss_bound n x h + 2 * tail_risk C + disseminations * token_failure n C + T * overflow C.

(** The nodes draw their marks M, and disseminate the tokens of [rule M]. But for that chance of
    failure, M is [right], all nodes learn all tokens, and that keeps to γ, λ and T rounds. *)
Definition transmits G C x h rule (right : (nat -> bool) -> Prop) T :=
  let tokens M := tokens_by G h (rule G h M) in
  1 - apsp_failure (size G) C x h 1 T <=
  Pr (and_then (marking G (fun _ => 1 / x)) (fun M => transmission_coins G C (tokens M)))
     (fun '(M, ω) => right M /\ all_learn G C (tokens M) ω /\
                     runs_within C T (transmission G C (tokens M) ω)).

(** The same for Algorithms 6 and 10: marks, a local search of m hops, the skeleton's tokens, and
    those of [rule M]. The outputs have stretch α. *)
Definition apsp_succeeds G C x h m rule α T :=
  let first M := tokens_by G h (skeleton_rule G h M) in
  let second M := tokens_by G h (rule G h M) in
  1 - apsp_failure (size G) C x h 2 T <=
  Pr (and_then (marking G (fun _ => 1 / x))
        (fun M => both (transmission_coins G C (first M)) (transmission_coins G C (second M))))
     (fun '(M, (ω, ω')) =>
        (∀ u < size G, ∀ v < size G,
           approximates α (apsp_output G h M m (first M) (second M) u v) (d G u v)) /\
        all_learn G C (first M) ω /\ all_learn G C (second M) ω' /\
        runs_within C T (local_rounds (min m (size G - 1)) ▷
                         transmission G C (first M) ω ▷ transmission G C (second M) ω')).

(** The defaults of reference/constants.py: h is the least from P on at which x = 2 misses with at
    most 0.9δ, and x the largest multiple of 0.01 that does. (If h ≥ n - 1, nothing is missed.) *)
Definition tuned n C P x (h : nat) := let risk := 0.9 * delta C in
  P <= h /\ (h < P + 1 \/ risk < miss_bound n 2 (h - 1)) /\
  2 <= x /\ miss_bound n x h <= risk /\ ((n - 1 <= h)%nat \/ risk < miss_bound n (x + 0.01) h).

(** The logarithms of the closed forms, cubed. *)
Definition polylog n C := logs n C (n * n) ^ 3.

(** The search of Theorem 4.10, for W = Wmax/Wmin. *)
Definition search_for n (h : nat) W ε := max h (min n (ceiling (2 * h * W / ε))).
