(** The notions that the statements mention. Nothing is proved here. *)
From Coq Require Export List Arith Bool Lia.
Export ListNotations.

Notation "∀ i < k , P" := (forall i : nat, (i < k)%nat -> P) (at level 200, i name).
Notation "∃ i < k , P" := (exists i : nat, (i < k)%nat /\ P) (at level 200, i name).

(** * Weights and distances: the natural numbers with ∞ *)

Inductive ext := Fin (c : nat) | Inf.
Coercion Fin : nat >-> ext.
Notation "∞" := Inf.

Definition ext_add a b := match a, b with Fin x, Fin y => Fin (x + y) | _, _ => ∞ end.
Definition ext_min a b := match a, b with Fin x, Fin y => Fin (min x y) | ∞, _ => b | _, ∞ => a end.
Definition ext_le a b := match a, b with Fin x, Fin y => x <= y | _, ∞ => True | ∞, _ => False end.
Definition ext_eqb a b := match a, b with Fin x, Fin y => x =? y | ∞, ∞ => true | _, _ => false end.
Infix "⊕" := ext_add (at level 50, left associativity).
Infix "≼" := ext_le (at level 70).

Definition min_over {A} (l : list A) (f : A -> ext) := fold_right ext_min ∞ (map f l).

(** * Graphs *)

(** The nodes are 0, ..., size - 1. The weight of a missing edge is ∞. *)
Record graph := { size : nat; weight : nat -> nat -> ext }.
Definition nodes G := seq 0 (size G).

(** The paper's graphs: undirected, with positive integer weights. *)
Definition undirected G := forall u v (c : nat), weight G u v = c ->
  u < size G /\ 1 <= c /\ weight G v u = c.

(** [walk G u p v c]: from u, the nodes p lead to v, in [length p] hops of total weight c. *)
Inductive walk (G : graph) : nat -> list nat -> nat -> nat -> Prop :=
| walk_stop u : u < size G -> walk G u [] u 0
| walk_step u x p v (a c : nat) :
    u < size G -> weight G u x = a -> walk G x p v c -> walk G u (x :: p) v (a + c).

Definition connected G := forall u v, u < size G -> v < size G -> exists p c, walk G u p v c.

(** Every node's estimate of its distance to s after h rounds of Bellman-Ford. *)
Fixpoint bellman_ford G (h s : nat) : list ext :=
  match h with
  | 0 => map (fun u => if u =? s then Fin 0 else ∞) (nodes G)
  | S k => let old := bellman_ford G k s in
      map (fun u => ext_min (nth u old ∞)
                      (min_over (nodes G) (fun x => weight G u x ⊕ nth x old ∞))) (nodes G)
  end.

(** The h-limited distance and the distance. They are programs, so that tests can run them;
    [distances_are_least] shows that they are the least weights of walks. *)
Definition d_h G (h u v : nat) : ext := nth u (bellman_ford G h v) ∞.
Definition d G (u v : nat) : ext := d_h G (size G) u v.

Definition shortest G u p v := exists c : nat, walk G u p v c /\ d G u v = c.
Definition least (P : nat -> Prop) (a : ext) :=
  (forall c : nat, a = c -> P c) /\ (forall c, P c -> a ≼ c).

(** * What crosses the local edges *)

(** In round r of Bellman-Ford, u tells its neighbours d_r(u, s) if that is new; ∞ is silence. *)
Definition label G r s u : ext :=
  if (0 <? r) && ext_eqb (d_h G r u s) (d_h G (r - 1) u s) then ∞ else d_h G r u s.
Definition labels_sent G sources r u :=
  length (filter (fun s => negb (ext_eqb (label G r s u) ∞)) sources).

(** Flooding one token: in round r, a node sends it to all neighbours if it has just learned it. *)
Fixpoint knows G (holders : nat -> Prop) r u : Prop := match r with
  | 0 => holders u
  | S j => knows G holders j u \/ exists x, weight G u x <> ∞ /\ sends G holders j x end
with sends G (holders : nat -> Prop) r u : Prop := match r with
  | 0 => holders u
  | S j => ~ knows G holders j u /\ exists x, weight G u x <> ∞ /\ sends G holders j x end.

(** H is G, but for edges of which u has not heard after their ends have flooded them m rounds. *)
Definition view G m u H := size H = size G /\ forall x y,
  weight H x y = weight G x y \/ weight H x y = ∞ /\ ~ knows G (fun z => z = x \/ z = y) m u.

(** * The skeleton, for the hop limit h and the marking M *)

Section Skeleton.
  Variables (G : graph) (h : nat) (M : nat -> bool).
  Definition marked := filter M (nodes G).
  Definition unmarked := filter (fun v => negb (M v)) (nodes G).

  Definition skeleton := {| size := size G;
    weight u v := if M u && M v && negb (u =? v) then d_h G h u v else ∞ |}.
  Definition d_S := d skeleton.

  (** The event of Lemma 4.2. *)
  Definition paths_are_hit := forall u v, d G u v <> ∞ -> exists p, shortest G u p v /\
    forall before Q after, u :: p = before ++ Q ++ after -> h <= length Q ->
    exists w, In w Q /\ M w = true.

  (** What the check skeleton-premise audits, for one end v or for all. *)
  Definition premise_towards v := ∀ u < size G, d_h G h u v = d G u v \/
    exists w, In w marked /\ w <> u /\ d_h G h u w ⊕ d G w v = d G u v.
  Definition skeleton_premise := ∀ v < size G, premise_towards v.

  (** v′ of Algorithm 12; a tie goes to the smaller node. *)
  Definition closest v :=
    hd v (filter (fun w => ext_eqb (d_h G h v w) (min_over marked (d_h G h v))) marked).

  (** As printed, D′ is 0 between all marked nodes; repaired, only from one to itself (E8). *)
  Definition D' (as_printed : bool) u u' : ext :=
    if M u then if as_printed || (u =? u') then 0 else ∞ else d_h G h u u'.
  Definition equation_1 as_printed u v := ext_min (d_h G h u v) (min_over marked (fun u' =>
    min_over marked (fun v' => D' as_printed u u' ⊕ d_S u' v' ⊕ D' as_printed v v'))).

  Definition via_skeleton u v' := min_over marked (fun u' => d_h G h u u' ⊕ d_S u' v').
  Definition equation_2 m u v :=
    ext_min (d_h G m u v) (via_skeleton u (closest v) ⊕ d_h G h v (closest v)).
  (** w(R): the way from u to v over v′. *)
  Definition detour u v := d G u (closest v) ⊕ d G (closest v) v.

  Definition equation_4 s (estimate : nat -> ext) v :=
    ext_min (d_h G h s v) (min_over marked (fun u => estimate u ⊕ d_h G h u v)).

  (** For our variant: the largest finite f u v over the pairs, and the estimate of the diameter. *)
  Definition largest (us vs : list nat) (f : nat -> nat -> ext) :=
    list_max (map (fun '(u, v) => match f u v with Fin c => c | ∞ => 0 end) (list_prod us vs)).
  Definition diameter_estimate m :=
    let seen := largest (nodes G) (nodes G) (d_h G (m + 1)) in
    let r := largest (nodes G) [0] (fun u _ => min_over marked (d_h G h u)) in
    if seen <=? m then seen else largest marked marked d_S + 2 * r.
End Skeleton.
