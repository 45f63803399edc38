(** Section 5.1, round by round: the aggregation of reference/blocks/butterfly.py, and the runs of
    exact-sssp and multi-source. These are programs; tests compare them with real runs. *)
From Hybrid Require Export DefinitionsTrees DefinitionsSchedule.

Definition log_n n := max 1 (Nat.log2_up n).
Definition in_turn := fold_right followed_by (local_rounds 0).
Definition sum_up_to k (f : nat -> nat) := list_sum (map f (seq 1 k)).

(** * The butterfly *)

(** A packet is an offer for its target [place o], together with the node at which it waits. *)
Definition packet := (nat * offer)%type.

Section Butterfly.
  (** Barriers have the fan-out f, and a link carries w packets a round. The low bits of a
      target's hash are its root column, and the others its priority. *)
  Variables (n f w : nat) (hash : nat -> nat).
  Let levels := Nat.log2 n.

  (** Turn 0 hands a packet to a column, turn i + 1 corrects bit i, and the last one delivers. *)
  Definition turn_at v h := if 2 ^ levels <=? v then 0 else
    match find (fun i => xorb (Nat.testbit v i) (Nat.testbit h i)) (seq 0 levels) with
    | Some i => S i | None => S levels end.
  Definition turn_of (p : packet) := turn_at (fst p) (hash (place (snd p))).
  Definition partner k v := Nat.lxor v (2 ^ match k with 0 => levels | S i => i end).

  (** The least offers for the first [count] targets of a queue. *)
  Fixpoint foremost count (queue : list offer) :=
    match count, least_by (fun o => hash (place o) / 2 ^ levels :: place o :: rank o) queue with
    | S c, Some o => o :: foremost c (filter (fun m => negb (place m =? place o)) queue)
    | _, _ => []
    end.
  Definition queue_at (P : list packet) k v :=
    map snd (filter (fun p => (fst p =? v) && (turn_of p =? k)) P).
  (** What the nodes send in turn k, and what stays: packets merge into one that is sent. *)
  Definition leaving P k : list packet :=
    flat_map (fun v => map (pair v) (foremost w (queue_at P k v))) (seq 0 n).
  Definition staying P k := filter (fun p => negb ((turn_of p =? k) &&
    is_in (place (snd p)) (map place (foremost w (queue_at P k (fst p)))))) P.
  Fixpoint before_turn k P := match k with
    | 0 => P
    | S j => let Q := before_turn j P in
        staying Q j ++ map (fun p => (partner j (fst p), snd p)) (leaving Q j)
    end.

  (** The last result that v was told counts, and its root drops what is no better. *)
  Definition last_told (told : list offer) v := find (fun o => place o =? v) told.
  Definition is_news told (p : packet) := match last_told told (place (snd p)) with
    | Some o => negb ((turn_of p =? S levels) && lex_leb (rank o) (rank (snd p)))
    | None => true end.

  (** A pass has a round for each turn, but none for turn 0 if all nodes have a column. *)
  Definition mail_to (to : packet -> nat) := map (fun p => Build_message 0 (fst p) (to p) 0).
  Definition routing_turns := if n =? 2 ^ levels then seq 1 levels else seq 0 (S levels).
  Definition routing P := in_turn (map (fun k => {| duration := 1; messages :=
    mail_to (fun p => partner k (fst p)) (leaving (before_turn k P) k) |}) routing_turns).

  (** The barrier that ends a pass tells whether a packet is left. *)
  Fixpoint passes fuel P told : schedule * list offer := match fuel with
    | 0 => (local_rounds 0, told)
    | S fuel =>
        let Q := filter (is_news told) (before_turn (S levels) P) in
        let sent := leaving Q (S levels) in
        let later := match staying Q (S levels) with
                     | [] => (local_rounds 0, map snd sent ++ told)
                     | rest => passes fuel rest (map snd sent ++ told) end in
        (routing P ▷ until_barrier n f (mail_to (fun p => place (snd p)) sent) ▷ fst later,
         snd later)
    end.

  (** Its schedule, and the result of each target. *)
  Definition aggregation P : schedule * list offer := let run := passes n P [] in
    (fst run, flat_map (fun v => match last_told (snd run) v with Some o => [o] | None => [] end)
                       (seq 0 n)).

  (** The bound for ℓ packets a node that fails with probability 4^-e. *)
  Definition aggregation_cost e ℓ :=
    div_up (5 * max 2 ℓ + 2 * (levels + 1) + e) w * (length routing_turns + barrier_cost n f).
End Butterfly.

(** * The runs *)

(** The fan-out and the width fit γ; the code has w = min(3 log n, γ - f), which is at least log n
    at the default γ. The hash has p values, and the code's p is a prime above n² and 2^16. *)
Definition butterfly_fits n γ f w p :=
  1 <= n /\ 2 <= f /\ 1 <= w /\ f + w <= γ /\ max n 256 ^ 2 <= p.

Definition edge_list G := filter (fun '(u, v) => (u <? v) && negb (ext_eqb (weight G u v) ∞))
                                 (list_prod (nodes G) (nodes G)).
Definition largest_ball G i := list_max (map (fun u => length (within_hops G i u)) (nodes G)).

(** After a flood of radius r, a node can build each tree T(u, i) in which it lies. *)
Definition trees_are_known G r i := forall v u H, view G r v H -> u < size G ->
  In v (tree_nodes (path_tree G i u)) -> path_tree H i u = path_tree G i u.

Section Runs.
  Variables (G : graph) (λ : ext) (f w : nat) (hash : nat -> nat).
  Let n := size G.

  (** A sum, minimum or maximum over all nodes. *)
  Definition agreement := barrier n f (fun _ => 0).

  (** Node 0 pipelines the hash down the tree, and for a finite λ the nodes count the edges. *)
  Definition coefficients := max 2 (log_n n).
  Definition hash_sharing := sharing_of n f coefficients.
  Definition set_up := hash_sharing ▷ if λ then agreement else local_rounds 0.

  (** If all edges at once would exceed λ, each is flooded after a delay below the window. *)
  Definition has_delays := match λ with Fin c => c <? 2 * length (edge_list G) | ∞ => false end.
  Definition flood_window := match λ, has_delays with
    | Fin c, true => div_up (16 * length (edge_list G)) c | _, _ => 1 end.
  (** The radius that is known in phase i, and the rounds that the phases up to i spend on it. *)
  Definition learned i := if has_delays then learning (flood_window - 1) i else (2 * i, 2 * i).

  (** [count] steps from step j on: their schedule, and the offers that the nodes get in them. *)
  Fixpoint recursion T count j (R : list (offer * part)) : schedule * list offer :=
    match count with
    | 0 => (local_rounds 0, [])
    | S count =>
        let towards '(o, P) := (place o, carry T o (splitting_node (T (origin o)) P)) in
        let (rounds, got) := aggregation n f w hash (map towards (to_split R)) in
        let new := keep_least n (flat_map (recurse T j) got) in
        let begin o := (o, part_of (T (origin o)) (place o) (S j)) in
        let later := recursion T count (S j) (kept T R ++ map begin new) in
        (rounds ▷ local_rounds 1 ▷ fst later, (got ++ new) ++ snd later)
    end.

  (** The nodes agree on the size of the largest tree, and take the steps that it needs. *)
  Definition steps_for largest := max 1 (Nat.log2 largest).
  Definition run_phase i old : schedule * (nat -> sssp_label) :=
    let T := path_trees G i in let own := own_offers n old in
    let largest := list_max (map (fun o => length (tree_nodes (T (origin o)))) own) in
    let run := recursion T (steps_for largest) 0 (held n T old 0) in
    (agreement ▷ fst run, fun v => option_map offered (least_at (own ++ snd run) v)).

  Definition same_label (a b : sssp_label) := match a, b with
    | Some (c, k), Some (c', k') => (c =? c') && (k =? k') | None, None => true | _, _ => false end.

  (** Algorithm 13 from phase i on: the schedule of each phase, and the last labels. *)
  Fixpoint phases_from fuel i old : list schedule * (nat -> sssp_label) := match fuel with
    | 0 => ([], old)
    | S fuel =>
        let (rounds, new) := run_phase i old in
        let later := if forallb (fun v => same_label (new v) (old v)) (nodes G) then ([], new)
                     else phases_from fuel (S i) new in
        let flood := local_rounds (snd (learned i) - snd (learned (i - 1))) in
        ((flood ▷ rounds ▷ agreement) :: fst later, snd later)
    end.
  Definition sssp_phases s := phases_from (n + 1) 1 (sssp_labels G s 0).
  Definition sssp_schedule s := set_up ▷ in_turn (fst (sssp_phases s)).
  Definition sssp_output s v := value (snd (sssp_phases s) v).

  (** Theorem 5.5: one flood, and then for each of the k sources ⌈√(h/k)⌉ phases of one radius. *)
  Definition ssp_radius h k := min n (Nat.sqrt_up (k * h)).
  Definition ssp_phases h k := Nat.sqrt_up (div_up h k).
  Fixpoint source_run r s count : schedule * (nat -> sssp_label) := match count with
    | 0 => (agreement, sssp_labels G s 0)
    | S count => let (before, old) := source_run r s count in
                 let (rounds, new) := run_phase r old in (before ▷ rounds, new)
    end.
  Definition ssp_schedule h sources := let k := length sources in let r := ssp_radius h k in
    set_up ▷ agreement ▷ local_rounds (2 * r + flood_window - 1) ▷
    in_turn (map (fun s => fst (source_run r s (ssp_phases h k))) sources).
  Definition ssp_output h k s v := value (snd (source_run (ssp_radius h k) s (ssp_phases h k)) v).

  (** The cost formulas, in which the code has e = 15 + ⌈log n/2⌉. In step j a node has at most j
      packets. *)
  Let barrier_rounds := barrier_cost n f.
  Definition set_up_cost := coefficients + tree_height n f - 1 + if λ then barrier_rounds else 0.
  Definition phase_cost e i := barrier_rounds +
    sum_up_to (steps_for (largest_ball G i)) (fun j => aggregation_cost n f w e j + 1).
  Definition sssp_cost e phases := set_up_cost + snd (learned phases) +
    sum_up_to phases (fun i => phase_cost e i + barrier_rounds).
  Definition ssp_cost e h k := let r := ssp_radius h k in
    set_up_cost + barrier_rounds + (2 * r + flood_window - 1) +
    k * (barrier_rounds + ssp_phases h k * phase_cost e r).
End Runs.

(** With this hash the outputs are right, the loads keep to γ, and the run ends in time. *)
Definition solves_sssp G λ f w γ s rounds hash := let run := sssp_schedule G λ f w hash s in
  (∀ v < size G, sssp_output G λ f w hash s v = d G s v) /\
  keeps_to γ run /\ duration run <= rounds.

(** Less than the paper's (h, k)-SSP, which asks for d_h (E4): no output is below the distance, and
    it is the distance if a shortest path has at most h hops. *)
Definition solves_ssp G λ f w γ h sources rounds hash :=
  let run := ssp_schedule G λ f w hash h sources in
  (forall s v, In s sources -> let output := ssp_output G f w hash h (length sources) s v in
     d G s v ≼ output /\ (d_h G h s v = d G s v -> output = d G s v)) /\
  keeps_to γ run /\ duration run <= rounds.

(** Whether u passes on edge number e, j rounds after its ends began to flood it. *)
Definition relays_edge G u e j :=
  sends G (fun z => let (x, y) := nth e (edge_list G) (0, 0) in z = x \/ z = y) j u.
(** How many messages u sends to v in step j of phase i. *)
Definition recursion_messages G i old j u v := let T := path_trees G i in
  let got := results (size G) T (held (size G) T old j) in
  length (offers_at v (flat_map (recurse T j) (offers_at u got))).
