(** Lengths of lists. The standard library renamed these lemmas in Coq 8.20, so that neither of
    its names suits all versions. *)
From Coq Require Import List.

Lemma length_app : forall {A} (l m : list A), length (l ++ m) = length l + length m.
Proof. induction l; simpl; auto. Qed.

Lemma length_map : forall {A B} (f : A -> B) l, length (map f l) = length l.
Proof. induction l; simpl; auto. Qed.

Lemma length_seq : forall n start, length (seq start n) = n.
Proof. induction n; simpl; auto. Qed.

Lemma length_firstn : forall {A} n (l : list A), length (firstn n l) = min n (length l).
Proof. induction n; destruct l; simpl; auto. Qed.

Lemma length_skipn : forall {A} n (l : list A), length (skipn n l) = length l - n.
Proof. induction n; destruct l; simpl; auto. Qed.

Lemma length_prod : forall {A B} (l : list A) (m : list B),
  length (list_prod l m) = length l * length m.
Proof. induction l; intros; simpl; auto. rewrite length_app, length_map. auto. Qed.
