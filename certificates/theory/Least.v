(** The lexicographic order, least elements, and induced subgraphs. *)
From Coq Require Import Classical_Prop Wf_nat.
From Hybrid Require Export DefinitionsTrees Distances.

(** [lex_leb] as a proposition. On lists of known length, [simpl] and [lia] decide it. *)
Fixpoint lex_le (a b : list nat) : Prop :=
  match a, b with
  | [], _ => True
  | _, [] => False
  | x :: a', y :: b' => x < y \/ x = y /\ lex_le a' b'
  end.

Lemma lex_leb_le a b : lex_leb a b = true <-> lex_le a b.
Proof.
  revert b. induction a as [|x a IH]; intros [|y b]; cbn [lex_leb lex_le]; try easy.
  now rewrite orb_true_iff, andb_true_iff, Nat.ltb_lt, Nat.eqb_eq, IH.
Qed.

Lemma lex_le_total a b : lex_le a b \/ lex_le b a.
Proof.
  revert b. induction a as [|x a IH]; intros [|y b]; simpl; auto.
  destruct (IH b), (lt_eq_lt_dec x y) as [[|]|]; auto.
Qed.

Lemma lex_le_refl a : lex_le a a.
Proof. now destruct (lex_le_total a a). Qed.

Lemma lex_le_trans a b c : lex_le a b -> lex_le b c -> lex_le a c.
Proof.
  revert b c. induction a as [|x a IH]; intros [|y b] [|z c]; simpl; try tauto.
  intros [|[-> ?]] [|[-> ?]]; eauto with arith.
Qed.

Lemma least_by_spec {A} (key : A -> list nat) l :
  match least_by key l with
  | Some a => In a l /\ forall b, In b l -> lex_le (key a) (key b)
  | None => l = []
  end.
Proof.
  induction l as [|a l IH]; simpl; [reflexivity|]. destruct (least_by key l) as [b|].
  - destruct IH as [Hin Hleast]. pose proof (lex_leb_le (key a) (key b)) as Horder.
    destruct (lex_leb (key a) (key b)); (split; [auto|]); intros c [<- | Hc];
      auto using lex_le_refl.
    + apply (lex_le_trans _ (key b)); [now apply Horder | auto].
    + destruct (lex_le_total (key a) (key b)) as [Hab|]; [now apply Horder in Hab | assumption].
  - subst l. split; [auto|]. intros c [<- | []]. apply lex_le_refl.
Qed.

Lemma least_by_exists {A} (key : A -> list nat) l b : In b l ->
  exists a, least_by key l = Some a /\ In a l /\ forall c, In c l -> lex_le (key a) (key c).
Proof.
  intros Hb. pose proof (least_by_spec key l) as Hspec.
  destruct (least_by key l); [eauto | now subst].
Qed.

Lemma least_number (P : nat -> Prop) k : P k -> exists m, P m /\ forall j, P j -> m <= j.
Proof.
  intros Hk. destruct (dec_inh_nat_subset_has_unique_least_element P) as (m & Hm & _);
    eauto using classic.
Qed.

Lemma is_in_spec v l : reflect (In v l) (is_in v l).
Proof.
  apply iff_reflect. unfold is_in. rewrite existsb_exists. split.
  - intros Hin. exists v. now rewrite Nat.eqb_refl.
  - now intros (x & Hin & ->%Nat.eqb_eq).
Qed.

Lemma filter_split_length {A} (f : A -> bool) l :
  length (filter f l) + length (filter (fun x => negb (f x)) l) = length l.
Proof. induction l as [|a l IH]; simpl; [|destruct (f a)]; simpl; lia. Qed.

(** * Induced subgraphs *)

Lemma induced_edge G U u v (a : nat) :
  weight (induced G U) u v = a <-> In u U /\ In v U /\ weight G u v = a.
Proof. simpl. destruct (is_in_spec u U), (is_in_spec v U); simpl; intuition discriminate. Qed.

Lemma induced_undirected {G} U : undirected G -> undirected (induced G U).
Proof.
  intros HG u v c (Hu & Hv & Hedge%HG)%induced_edge. rewrite induced_edge. simpl. tauto.
Qed.

Lemma walk_induced {G U u p v c} : walk G u p v c -> incl (u :: p) U -> walk (induced G U) u p v c.
Proof.
  induction 1 as [|u x p v a c Hu Hedge _ IH]; intros [Hin Hrest]%incl_cons_inv; constructor; auto.
  apply induced_edge. auto with datatypes.
Qed.

Lemma walk_subgraph {G H u p v c} : size G = size H ->
  (forall x y (a : nat), weight G x y = a -> weight H x y = a) ->
  walk G u p v c -> walk H u p v c.
Proof. intros Hsize Hedges. induction 1; constructor; auto; lia. Qed.

Lemma walk_of_induced {G U u p v c} : walk (induced G U) u p v c -> walk G u p v c.
Proof. apply walk_subgraph; [reflexivity|]. intros x y a. rewrite induced_edge. tauto. Qed.

(** Cutting a walk at any of its nodes. *)
Lemma walk_through {G u p v c x} : walk G u p v c -> In x (u :: p) ->
  exists p1 p2 a b, walk G u p1 x a /\ walk G x p2 v b /\ p = p1 ++ p2 /\ c = a + b.
Proof.
  intros Hwalk [<- | (p1 & p2 & ->)%in_split].
  - exists [], p, 0, c. eauto 6 using walk_stop, walk_start.
  - destruct (walk_cut_at Hwalk) as (a & b & H1 & H2 & ->).
    exists (p1 ++ [x]), p2, a, b. now rewrite <- app_assoc.
Qed.
