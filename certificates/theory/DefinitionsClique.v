(** Section 5.2: Algorithms 14 and 15, for any algorithm in the broadcast clique. *)
From Hybrid Require Export DefinitionsApsp.

(** What such an algorithm does on the skeleton of the marks M, with its own coins fixed: who
    broadcasts in each of its rounds, and the estimates at its end. *)
Record clique_algorithm := { speakers : (nat -> bool) -> list (list nat);
                             estimates : (nat -> bool) -> nat -> ext }.

(** It has stretch 1 + ε, after at most [busy] rounds with speakers, and [idle] without. *)
Definition certifies G h s ε A (busy idle : nat) M :=
  (forall u, In u (marked G M) -> approximates (1 + ε) (estimates A M u) (d_S G h M s u)) /\
  (forall round, In round (speakers A M) -> NoDup round /\ incl round (marked G M)) /\
  length (filter (fun round => 0 <? length round) (speakers A M)) <= busy /\
  length (filter (fun round => length round =? 0) (speakers A M)) <= idle.

(** Each clique round is a dissemination with fresh coins, and a token for each speaker. The outcome
    is whether all nodes have heard everything, and the schedule. *)
Fixpoint simulation G C rounds : distribution (Prop * schedule) := fun f => match rounds with
  | [] => f (True, local_rounds 0)
  | round :: later => let n := size G in let k := length round in
      token_coins n C k (fun ω => simulation G C later (fun '(heard, rest) =>
        f (delivers G C k ω /\ heard, token_run n C k (fun t => nth t round 0) ω ▷ rest)))
  end.

(** The cost formula. Two more clique rounds announce the marked nodes, and their estimates. *)
Definition most_members n C x := min n (most_marks n C x + 1).
Definition clique_cost n C x h busy idle := min h (n - 1) +
  (busy + 2) * cost_up_to n C (most_members n C x) 1 + idle * barrier_cost n (pace C + 1).
(** That of bcc-sssp: the rounds of our spanner, and of a descent with this cap. *)
Definition bcc_cost n C x h cap :=
  let m := most_members n C x in let k := max 1 (Nat.log2_up m) in
  clique_cost n C x h (1 + k * N.to_nat (N.log2_up (1000000 * N.of_nat (k * m))) + cap) (k + cap).

(** Any connected graph and any x, where λ allows each marked node a message in each direction. *)
Definition sssp_setting G C s x ε := let n := size G in undirected G /\ connected G /\ s < n /\
  suitable n C /\ (1 <= x /\ 0 <= ε)%R /\ (2 * most_members n C x)%nat ≼ lambda C.

Local Open Scope R_scope.

Definition source_miss (n : nat) x h := (n - 1 - h)%nat * (1 - 1 / x) ^ h.
Definition sssp_failure n C x h (busy T : nat) :=
  source_miss n x h + tail_risk C + (busy + 2)%nat * token_failure n C + T * overflow C.

(** The nodes draw their marks, search h hops from the marked ones (Lemma B.3), and simulate A. But
    for that chance of failure, if A certifies, then Equation 4 has stretch 1 + ε, all nodes have
    heard what it needs, and the run keeps to γ, λ and the cost formula. *)
Definition sssp_succeeds G C s x h ε A busy idle :=
  let n := size G in let T := clique_cost n C x h busy idle in
  let marks (drawn : nat -> bool) v := (v =? s) || drawn v in
  1 - sssp_failure n C x h busy T <=
  Pr (and_then (marking G (fun _ => 1 / x)) (fun drawn => let M := marks drawn in
        simulation G C (marked G M :: speakers A M ++ [marked G M])))
     (fun '(drawn, (heard, run)) => let M := marks drawn in certifies G h s ε A busy idle M ->
        (∀ v < n, approximates (1 + ε) (equation_4 G h M s (estimates A M) v) (d G s v)) /\
        (forall r u, (2 * labels_sent G (marked G M) r u)%nat ≼ lambda C) /\
        heard /\ runs_within C T (local_rounds (min h (n - 1)) ▷ run)).

(** The defaults are those of [tuned] from P = n^(1/3) on, for the paths from one source only. *)
Definition tuned_for_source (n : nat) C x (h : nat) := let risk := 0.9 * delta C in
  let P := Rpower n (1 / 3) in P <= h /\ (h < P + 1 \/ risk < source_miss n 2 (h - 1)) /\
  2 <= x /\ source_miss n x h <= risk /\ ((n - 1 <= h)%nat \/ risk < source_miss n (x + 0.01) h).

(** The paper's choice, for a clique algorithm of ρ/ε⁹ rounds: x = n^(1/3)/ε⁶ and h = O(x log n). *)
Definition as_in_the_paper (n : nat) C x (h : nat) ε ρ (busy idle : nat) :=
  0 < ε /\ x = Rpower n (1 / 3) / ε ^ 6 /\ x <= n /\ h <= x * logs n C (n * n) /\
  (busy + idle + 2)%nat <= ρ / ε ^ 9.
