(** Section 5.1: trees, their splitting, and Algorithm 13 with E1 and E2 repaired. These are
    programs; tests compare them with reference/blocks/trees.py and recursion.py. *)
From Hybrid Require Export Definitions.

Fixpoint lex_leb (a b : list nat) : bool :=
  match a, b with
  | [], _ => true
  | _, [] => false
  | x :: a', y :: b' => (x <? y) || (x =? y) && lex_leb a' b'
  end.

(** An element with the lexicographically least key. *)
Fixpoint least_by {A} (key : A -> list nat) (l : list A) : option A :=
  match l with
  | [] => None
  | a :: rest => match least_by key rest with
                 | Some b => Some (if lex_leb (key a) (key b) then a else b)
                 | None => Some a
                 end
  end.

Definition is_in v (l : list nat) := existsb (Nat.eqb v) l.

(** G[U]: only the edges between nodes of U remain. *)
Definition induced G (U : list nat) :=
  {| size := size G; weight u v := if is_in u U && is_in v U then weight G u v else ∞ |}.

(** * Rooted trees *)

(** A tree grows from its root: [Attach T p v w] hangs a new leaf v below p, at weight w. *)
Inductive tree := Root (r : nat) | Attach (T : tree) (p v w : nat).

Fixpoint tree_root T := match T with Root r => r | Attach T _ _ _ => tree_root T end.
Fixpoint tree_nodes T := match T with Root r => [r] | Attach T _ v _ => v :: tree_nodes T end.
Fixpoint is_tree T := match T with
  | Root _ => True
  | Attach T p v _ => is_tree T /\ In p (tree_nodes T) /\ ~ In v (tree_nodes T) end.

(** The hops and the weight from the root to x, and whether that way contains a. *)
Fixpoint depth T x := match T with
  | Root _ => 0 | Attach T p v _ => if x =? v then depth T p + 1 else depth T x end.
Fixpoint tree_dist T x := match T with
  | Root _ => 0 | Attach T p v w => if x =? v then tree_dist T p + w else tree_dist T x end.
Fixpoint ancestor T a x := match T with
  | Root r => (a =? r) && (x =? r)
  | Attach T p v _ => if x =? v then (a =? v) || ancestor T a p else ancestor T a x end.

(** T(u, i), by Dijkstra's algorithm on G(u, i): least (distance, hops), then least parent. *)
Definition frontier G T := flat_map (fun '(p, v) =>
    match weight G p v with Fin w => if is_in v (tree_nodes T) then [] else [(p, v, w)] | ∞ => []
    end) (list_prod (tree_nodes T) (nodes G)).
Definition grow G T :=
  match least_by (fun '(p, v, w) => [tree_dist T p + w; depth T p + 1; p; v]) (frontier G T) with
  | Some (p, v, w) => Attach T p v w | None => T end.
Definition within_hops G i u :=
  filter (fun v => match d_h G i u v with Fin _ => true | ∞ => false end) (nodes G).
Definition path_tree G i u := Nat.iter (size G) (grow (induced G (within_hops G i u))) (Root u).

(** * Parts and their splitting nodes *)

(** The paper's S: a connected set of nodes of T, of which [top] is the highest. *)
Record part := { top : nat; members : list nat }.
Definition is_part T P := NoDup (members P) /\ In (top P) (members P) /\
  forall v, In v (members P) -> ancestor T (top P) v = true /\
    forall a, ancestor T (top P) a = true -> ancestor T a v = true -> In a (members P).

Definition part_size P := length (members P).
Definition part_below T P x := {| top := x; members := filter (ancestor T x) (members P) |}.
Definition part_above T P x :=
  {| top := top P; members := filter (fun v => negb (ancestor T x v)) (members P) |}.
Definition children T P u :=
  filter (fun c => ancestor T u c && (depth T c =? depth T u + 1)) (members P).

(** The search in the proof of Lemma 5.1, with its p(w) = |S| - s(w). *)
Fixpoint descend T P (fuel u : nat) :=
  let p w := part_size P - part_size (part_below T P w) in
  match fuel, least_by (fun w => [p w; w]) (children T P u) with
  | S fuel, Some w => if 2 * p w <? part_size P then descend T P fuel w else u
  | _, _ => u
  end.
Definition splitting_node T P := descend T P (part_size P) (top P).

(** The part that contains v after j splits (E2); it is empty once v was the splitting node. *)
Definition next_part T v P := let x := splitting_node T P in
  if ancestor T x v then
    match find (fun c => ancestor T c v) (children T P x) with
    | Some c => part_below T P c | None => {| top := v; members := [] |} end
  else part_above T P x.
Definition part_of T v j :=
  Nat.iter j (next_part T v) {| top := tree_root T; members := tree_nodes T |}.

(** * A phase *)

(** A label is the weight and the hops of a walk from the source. An offer is a label for the
    node [place], which has come [travelled] hops from the root [origin] (E1). *)
Definition sssp_label := option (nat * nat).
Record offer := { place : nat; offered : nat * nat; travelled : nat; origin : nat }.
Definition rank o := [fst (offered o); snd (offered o); travelled o; origin o].
Definition offers_at v := filter (fun o => place o =? v).
Definition least_at offers v := least_by rank (offers_at v offers).

Section Phase.
  Variables (n : nat) (tree_of : nat -> tree) (old : nat -> sssp_label).
  Let T o := tree_of (origin o).

  (** Offers compete: each node keeps only the least that it gets. *)
  Definition keep_least offers :=
    flat_map (fun v => match least_at offers v with Some o => [o] | None => [] end) (seq 0 n).

  (** The offer o, taken down its tree to v. *)
  Definition carry o v :=
    let w := tree_dist (T o) v - tree_dist (T o) (place o) in
    let k := depth (T o) v - depth (T o) (place o) in
    {| place := v; offered := (fst (offered o) + w, snd (offered o) + k);
       travelled := travelled o + k; origin := origin o |}.

  Definition own_offers := flat_map (fun u =>
    match old u with Some l => [Build_offer u l 0 u] | None => [] end) (seq 0 n).

  (** Step j (from 0), in which the nodes hold the recursion messages R: the results of the
      aggregation, what such a result makes its node send, and what the children take on. *)
  Definition to_split (R : list (offer * part)) := filter (fun '(_, P) => 1 <? part_size P) R.
  Definition results R :=
    keep_least (map (fun '(o, P) => carry o (splitting_node (T o) P)) (to_split R)).
  Definition recurse j o := map (carry o) (children (T o) (part_of (T o) (place o) j) (place o)).
  Definition taken j R := keep_least (flat_map (recurse j) (results R)).
  Definition kept R := flat_map (fun '(o, P) => let x := splitting_node (T o) P in
    if x =? place o then [] else [(o, part_above (T o) P x)]) (to_split R).

  Fixpoint held j : list (offer * part) :=
    let start := map (fun o => (o, part_of (T o) (place o) j)) in
    match j with 0 => start own_offers | S i => let R := held i in kept R ++ start (taken i R) end.

  Definition candidates := own_offers ++
    flat_map (fun j => results (held j) ++ taken j (held j)) (seq 0 (Nat.log2_up n + 1)).
End Phase.

Definition path_trees G i :=
  let trees := map (path_tree G i) (nodes G) in fun u => nth u trees (Root u).
Definition phase G i (old : nat -> sssp_label) : nat -> sssp_label :=
  let all := candidates (size G) (path_trees G i) old in
  fun v => option_map offered (least_at all v).

(** The labels after i phases from the source s, of which the j-th has the trees T(u, radius j).
    Algorithm 13 has the radius j, and Theorem 5.5 a constant one. *)
Fixpoint labels_after G s (radius : nat -> nat) i : nat -> sssp_label :=
  match i with
  | 0 => fun v => if v =? s then Some (0, 0) else None
  | S k => phase G (radius i) (labels_after G s radius k)
  end.
Definition value (l : sssp_label) : ext := match l with Some (c, _) => c | None => ∞ end.
Definition sssp_labels G s := labels_after G s (fun j => j).
Definition quiet_phase G s i := forall v, v < size G ->
  sssp_labels G s i v = sssp_labels G s (i - 1) v.

(** l holds the distance from s to v, and the fewest hops of a shortest path. *)
Definition exact_label G s v (l : sssp_label) := value l = d G s v /\
  forall c k, l = Some (c, k) ->
    (exists p, walk G s p v c /\ length p = k) /\ forall p, walk G s p v c -> k <= length p.

Definition spd_at_most G SPD := forall u v, u < size G -> v < size G -> d_h G SPD u v = d G u v.

(** Lemma 5.6: the radius learned and the rounds spent on that in i phases. SPD is unknown, so a
    phase that needs more floods afresh to twice the radius, in that many rounds plus [delay]. *)
Fixpoint learning (delay i : nat) : nat * nat :=
  match i with
  | 0 => (0, 0)
  | S k => let (r, rounds) := learning delay k in let r' := max (2 * i) (2 * r) in
      if 2 * i <=? r then (r, rounds) else (r', rounds + r' + delay)
  end.

(** * Our variant tree-sssp: prefix sums along the Euler tour of a tree, by pointer jumping *)

Definition is_parent T p c := ancestor T p c = true /\ depth T c = depth T p + 1.
Fixpoint subtree_of G T := match T with
  | Root r => r < size G
  | Attach T p v w => subtree_of G T /\ v < size G /\ weight G p v = w end.

Section EulerTour.
  Variables (G : graph) (s : nat).
  Definition arc_weight a := match weight G (fst a) (snd a) with Fin w => w | ∞ => 0 end.
  Definition arcs := filter (fun a => 0 <? arc_weight a) (list_prod (nodes G) (nodes G)).

  (** After u → v comes the arc to v's next neighbour, in cyclic order. The first arc leaves s. *)
  Definition next_arc '(u, v) :=
    match least_by (fun a => [if u <? snd a then 0 else 1; snd a])
                   (filter (fun a => fst a =? v) arcs) with Some a => a | None => (v, u) end.
  Definition same_arc a b := (fst a =? fst b) && (snd a =? snd b).
  Definition previous_arc a := if same_arc a (next_arc (size G, s)) then None
    else find (fun b => same_arc (next_arc b) a) arcs.

  (** An arc's pointer and its sum of the values f after k rounds. *)
  Fixpoint jump (f : nat * nat -> nat) k a := match k with
    | 0 => (previous_arc a, f a)
    | S j => match jump f j a with
             | (Some b, x) => let (c, y) := jump f j b in (c, y + x) | done => done end
    end.
  Definition tour_sum f a := snd (jump f (Nat.log2_up (length arcs)) a).
  Definition downward a := tour_sum (fun _ => 1) a <? tour_sum (fun _ => 1) (snd a, fst a).
  Definition tour_distance a := tour_sum (fun b => if downward b then arc_weight b else 0) a -
                                tour_sum (fun b => if downward b then 0 else arc_weight b) a.
End EulerTour.
