(** Section 4.3: arbitrary protocols, for the lower bounds. The node b is node 0. *)
From Hybrid Require Export DefinitionsReals.

(** The global messages (sender, content) that a node gets in a round. *)
Definition inbox := list (nat * nat).

(** Any protocol, with its random choices fixed. A node starts from its id, input and edges. In each
    round it sees the id, edge weight and whole state of each neighbour, and its global inbox. *)
Record protocol := {
  memory : Type;
  start : nat -> nat -> list ext -> memory;
  react : memory -> list (nat * nat * memory) -> inbox -> memory;
  answer : memory -> nat -> nat }.

Fixpoint state_after A G (input : nat -> nat) (mail : nat -> nat -> inbox) t v : memory A :=
  match t with
  | 0 => start A v (input v) (map (weight G v) (nodes G))
  | S k => let before := state_after A G input mail k in
      react A (before v) (flat_map (fun u =>
        match weight G v u with Fin w => [(u, w, before u)] | ∞ => [] end) (nodes G)) (mail t v)
  end.

(** An inbox has at most γ messages, each one of B contents from one of n senders. Nothing else
    is asked of the mail: it may come from someone who knows everything. *)
Definition within_capacity n γ B (mail : nat -> nat -> inbox) := forall t v,
  length (mail t v) <= γ /\ incl (mail t v) (list_prod (seq 0 n) (seq 0 B)).
Fixpoint inboxes n γ B := match γ with 0 => 1 | S k => 1 + n * B * inboxes n k B end.

(** Some such mail lets b's answer after r rounds satisfy [right]. *)
Definition can_answer A γ B r G input (right : (nat -> nat) -> Prop) := exists mail,
  within_capacity (size G) γ B mail /\ right (answer A (state_after A G input mail r 0)).

(** The nodes 0, ..., L - 1 have no input and no edges but those of the path 0, ..., L. *)
Definition ends_in_path L G (input : nat -> nat) := forall v, v < L -> input v = 0 /\
  forall u, u < size G -> weight G v u = if (u =? v + 1) || (v =? u + 1) then Fin 1 else ∞.

(** A randomised protocol is a distribution D of protocols. On every unweighted connected graph of
    n nodes, it gives b its distances within a factor α with probability p or more. *)
Definition solves_apsp (D : distribution protocol) (p : R) n γ B r (α : R) := proper D /\ forall G,
  size G = n -> undirected G -> connected G -> (forall u v (w : nat), weight G u v = w -> w = 1) ->
  Rle p (Pr D (fun A => can_answer A γ B r G (fun _ => 0)
                          (fun out => ∀ v < n, approximates α (out v) (d G 0 v)))).

(** The Shannon entropy of the probabilities p 0, ..., p (N - 1), in nats. *)
Definition entropy N (p : nat -> R) := (∑ x < N, p x * - ln (p x))%R.
