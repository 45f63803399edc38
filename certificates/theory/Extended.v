(** Arithmetic on the natural numbers with ∞, and minima over lists. *)
From Hybrid Require Export Definitions Lengths.

Lemma Fin_eq_iff a b : Fin a = Fin b <-> a = b.
Proof. split; congruence. Qed.

(** [ext_lia] decides linear goals over [ext]: each unknown is ∞ or a number, and [lia] does the
    rest. It takes time exponential in the number of unknowns, so clear what is not needed. *)
Ltac ext_split a :=
  lazymatch a with
  | Fin _ => fail
  | ∞ => fail
  | ?x ⊕ ?y => first [ext_split x | ext_split y]
  | ext_min ?x ?y => first [ext_split x | ext_split y]
  | _ => destruct a
  end.

Ltac ext_lia :=
  repeat match goal with
  | H : _ ≼ _ |- _ => revert H
  | H : @eq ext _ _ |- _ => revert H
  | H : ~ @eq ext _ _ |- _ => revert H
  end;
  repeat match goal with
  | |- context [?a ≼ ?b] => first [ext_split a | ext_split b]
  | |- context [@eq ext ?a ?b] => first [ext_split a | ext_split b]
  end;
  cbn [ext_le ext_add ext_min]; rewrite ?Fin_eq_iff; intros;
  solve [lia | congruence | tauto | exfalso; lia].

Lemma ext_eqb_spec a b : reflect (a = b) (ext_eqb a b).
Proof.
  apply iff_reflect. destruct a, b; simpl; rewrite ?Nat.eqb_eq; split; congruence.
Qed.

Lemma ext_le_refl a : a ≼ a.
Proof. ext_lia. Qed.

Lemma ext_le_trans a b c : a ≼ b -> b ≼ c -> a ≼ c.
Proof. ext_lia. Qed.

Lemma ext_le_antisym a b : a ≼ b -> b ≼ a -> a = b.
Proof. ext_lia. Qed.

Lemma ext_le_Inf a : a ≼ ∞.
Proof. ext_lia. Qed.

Lemma ext_add_mono a b a' b' : a ≼ a' -> b ≼ b' -> a ⊕ b ≼ a' ⊕ b'.
Proof. ext_lia. Qed.

Lemma ext_min_cases a b : ext_min a b = a \/ ext_min a b = b.
Proof. ext_lia. Qed.

Lemma ext_min_l a b : ext_min a b ≼ a.
Proof. ext_lia. Qed.

Lemma ext_min_r a b : ext_min a b ≼ b.
Proof. ext_lia. Qed.

Lemma ext_min_glb a b c : c ≼ a -> c ≼ b -> c ≼ ext_min a b.
Proof. ext_lia. Qed.

Lemma ext_add_finite a b (c : nat) :
  a ⊕ b = c -> exists x y : nat, a = x /\ b = y /\ c = x + y.
Proof. destruct a, b; try discriminate. intros [= <-]. eauto. Qed.

Lemma ext_le_finite a (c : nat) : a ≼ c -> exists x : nat, a = x /\ x <= c.
Proof. destruct a; simpl; [eauto | tauto]. Qed.

(** To bound by b, it is enough to treat a finite b. *)
Lemma ext_le_by_cases (a b : ext) : (forall c : nat, b = c -> a ≼ c) -> a ≼ b.
Proof. destruct b; auto using ext_le_Inf. Qed.

Section Minimum.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> ext).

  Lemma min_over_cons x l f : min_over (x :: l) f = ext_min (f x) (min_over l f).
  Proof. reflexivity. Qed.

  Lemma min_over_le l f x : In x l -> min_over l f ≼ f x.
  Proof.
    induction l as [|y l IH]; [easy|]. rewrite min_over_cons.
    intros [-> | Hin]; eauto using ext_min_l, ext_min_r, ext_le_trans.
  Qed.

  Lemma min_over_glb l f a : (forall x, In x l -> a ≼ f x) -> a ≼ min_over l f.
  Proof.
    induction l as [|y l IH]; intros Hall; [apply ext_le_Inf|].
    rewrite min_over_cons. apply ext_min_glb; auto with datatypes.
  Qed.

  Lemma min_over_attained l f (c : nat) : min_over l f = c -> exists x, In x l /\ f x = c.
  Proof.
    induction l as [|y l IH]; [easy|]. rewrite min_over_cons.
    destruct (ext_min_cases (f y) (min_over l f)) as [-> | ->]; intros Hc.
    - exists y. auto with datatypes.
    - destruct (IH Hc) as (x & Hin & Hx). exists x. auto with datatypes.
  Qed.

  Lemma min_over_ext l f g : (forall x, In x l -> f x = g x) -> min_over l f = min_over l g.
  Proof. intros Hsame. unfold min_over. f_equal. now apply map_ext_in. Qed.
End Minimum.
