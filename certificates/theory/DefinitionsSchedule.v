(** Rounds and global messages, and the barrier of reference/blocks/convergecast.py. *)
From Hybrid Require Export Definitions.

Definition count_below k (P : nat -> bool) := length (filter P (seq 0 k)).
Definition div_up a b := (a + b - 1) / b.

(** * Schedules *)

(** Rounds count from 0, and a message can be read in the round after it is sent. [content] is the
    number of the token that it carries, if any. *)
Record message := { sent_in : nat; sender : nat; receiver : nat; content : nat }.
Record schedule := { duration : nat; messages : list message }.

(** How many messages v sends or receives in round r, if [side] is [sender] or [receiver]. *)
Definition traffic (side : message -> nat) (mail : list message) r v :=
  length (filter (fun m => (sent_in m =? r) && (side m =? v)) mail).

(** All messages are sent before the end, and no node sends or receives more than γ in a round. *)
Definition keeps_to γ S := (forall m, In m (messages S) -> sent_in m < duration S) /\
  forall r v, traffic sender (messages S) r v <= γ /\ traffic receiver (messages S) r v <= γ.

(** Rounds without global messages, and one schedule after another. *)
Definition local_rounds r := {| duration := r; messages := [] |}.
Definition postponed r m := Build_message (r + sent_in m) (sender m) (receiver m) (content m).
Definition followed_by S S' := {| duration := duration S + duration S';
  messages := messages S ++ map (postponed (duration S)) (messages S') |}.
Infix "▷" := followed_by (at level 61, right associativity).

(** * The barrier *)

Section Barrier.
  (** The n nodes fill a tree level by level, w to a parent. The code has w = σ + 1. *)
  Variables n w : nat.
  Definition parent_of v := (v - 1) / w.
  Definition children_of v := filter (fun c => parent_of c =? v) (seq 1 (n - 1)).
  Fixpoint hops_to_root fuel v :=
    match fuel, v with S f, S _ => hops_to_root f (parent_of v) + 1 | _, _ => 0 end.
  Definition level_of v := hops_to_root v v.
  Definition tree_height := level_of (n - 1).

  (** What v gets by applying a rule to that which its children got. *)
  Fixpoint upwards {A} (rule : nat -> list A -> A) fuel v :=
    rule v match fuel with 0 => [] | S f => map (upwards rule f) (children_of v) end.

  (** The result, which node 0 sends down: each node combines its input with its children's. *)
  Definition aggregated (op : nat -> nat -> nat) input :=
    upwards (fun v => fold_right op (input v)) n 0.

  (** Node v calls in round [call v], and reports once it has also read its children's reports.
      It passes the result on when it reads it, and waits a round for each level below its own. *)
  Variable call : nat -> nat.
  Definition reports := upwards (fun v children => list_max (call v :: map S children)) n.
  Definition informed v := reports 0 + level_of v.
  Definition goes_on v := informed v + if n =? 1 then 1 else tree_height - level_of v.

  Definition barrier := {| duration := goes_on 0; messages :=
    map (fun c => Build_message (reports c) c (parent_of c) 0) (seq 1 (n - 1)) ++
    map (fun c => Build_message (informed (parent_of c)) (parent_of c) c 0) (seq 1 (n - 1)) |}.
End Barrier.

(** Each node sends its part of the mail, and calls the barrier in the round of its last message. *)
Definition until_barrier n w (mail : list message) :=
  let B := barrier n w (fun v => list_max (map sent_in (filter (fun m => sender m =? v) mail))) in
  {| duration := duration B; messages := mail ++ messages B |}.

(** The rounds of a barrier that all nodes call at once. *)
Definition barrier_cost n w := if n =? 1 then 1 else 2 * tree_height n w.

(** Node 0 sends the K coefficients of a hash function down that tree, one a round. *)
Definition sharing_of n w K := {| duration := K + tree_height n w - 1; messages :=
  flat_map (fun i => map (fun c => Build_message (level_of w c - 1 + i) (parent_of w c) c 0)
                         (seq 1 (n - 1))) (seq 0 K) |}.
