(** The notions that the statements mention. Nothing is proved here. *)
From Coq Require Export List Arith Bool Lia.
Export ListNotations.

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
    [distances_are_least] shows that they are the least weights of walks of at most h hops, and of all. *)
Definition d_h G (h u v : nat) : ext := nth u (bellman_ford G h v) ∞.
Definition d G (u v : nat) : ext := d_h G (size G) u v.

Definition shortest G u p v := exists c : nat, walk G u p v c /\ d G u v = c.
