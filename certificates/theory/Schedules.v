(** Counting messages, and putting schedules together. *)
From Hybrid Require Export DefinitionsSchedule.

(** Turns the Boolean tests in the hypotheses and in the goal into propositions. *)
Ltac tests :=
  repeat (rewrite ?andb_true_iff, ?negb_true_iff, ?Nat.eqb_eq, ?Nat.eqb_neq, ?Nat.ltb_lt,
            ?Nat.leb_le in * |-; rewrite ?andb_true_iff, ?negb_true_iff, ?Nat.eqb_eq, ?Nat.eqb_neq,
            ?Nat.ltb_lt, ?Nat.leb_le).

Section Filters.
  Context {A : Type}.
  Implicit Types (P Q : A -> bool) (l : list A).

  Lemma selected_app P l l' :
    length (filter P (l ++ l')) = length (filter P l) + length (filter P l').
  Proof. induction l as [|a l IH]; simpl; [|destruct (P a); simpl]; lia. Qed.

  Lemma selected_map {B} P (f : B -> A) (l : list B) :
    length (filter P (map f l)) = length (filter (fun b => P (f b)) l).
  Proof. induction l as [|b l IH]; simpl; [|destruct (P (f b)); simpl]; lia. Qed.

  Lemma selected_mono P Q l : (forall a, In a l -> P a = true -> Q a = true) ->
    length (filter P l) <= length (filter Q l).
  Proof.
    induction l as [|a l IH]; intros Himplies; simpl in *; [lia|].
    specialize (IH ltac:(auto)). specialize (Himplies a ltac:(auto)).
    destruct (P a); [rewrite Himplies by easy | destruct (Q a)]; simpl; lia.
  Qed.

  Lemma selected_none P l : (forall a, In a l -> P a <> true) -> length (filter P l) = 0.
  Proof.
    intros Hnone. destruct (filter P l) as [|a rest] eqn:Hfilter; [reflexivity|].
    assert (In a (filter P l)) as [Hin HP]%filter_In by (rewrite Hfilter; now left).
    now destruct (Hnone a).
  Qed.
End Filters.

Lemma seq_size a k : length (seq a k) = k.
Proof. revert a. induction k; simpl; auto. Qed.

Lemma selected_window P a k first w :
  (forall i, a <= i < a + k -> P i = true -> first <= i < first + w) ->
  length (filter P (seq a k)) <= w.
Proof.
  intros Hwindow. rewrite <- (seq_size first w).
  apply NoDup_incl_length; [apply NoDup_filter, seq_NoDup|].
  intros i [Hi%in_seq HP]%filter_In. apply in_seq. auto.
Qed.

Lemma list_max_map_le {A} (f : A -> nat) l b :
  list_max (map f l) <= b <-> forall a, In a l -> f a <= b.
Proof. now rewrite list_max_le, Forall_map, Forall_forall. Qed.

Lemma le_list_max_map {A} (f : A -> nat) l a : In a l -> f a <= list_max (map f l).
Proof. now apply list_max_map_le. Qed.

Lemma div_spec a b : 1 <= b -> b * (a / b) <= a < b * (a / b) + b.
Proof.
  intros Hb. pose proof (Nat.div_mod a b ltac:(lia)).
  pose proof (Nat.mod_upper_bound a b ltac:(lia)). lia.
Qed.

Lemma div_up_spec a b : 1 <= b -> a <= b * div_up a b < a + b.
Proof. intros Hb. pose proof (div_spec (a + b - 1) b Hb). unfold div_up. lia. Qed.

Lemma div_lt_div_up a a' b : 1 <= b -> a < a' -> a / b < div_up a' b.
Proof.
  intros Hb Ha. pose proof (div_spec a b Hb). pose proof (div_up_spec a' b Hb).
  apply (Nat.mul_lt_mono_pos_l b); lia.
Qed.

Lemma div_up_mono a a' b : 1 <= b -> a <= a' -> div_up a b <= div_up a' b.
Proof.
  intros Hb Ha. pose proof (div_up_spec a b Hb). pose proof (div_up_spec a' b Hb).
  apply Nat.lt_succ_r, (Nat.mul_lt_mono_pos_l b); lia.
Qed.

(** * Schedules *)

Lemma traffic_app side mail mail' r v :
  traffic side (mail ++ mail') r v = traffic side mail r v + traffic side mail' r v.
Proof. apply selected_app. Qed.

Lemma traffic_after side mail T r v :
  (forall m, In m mail -> sent_in m < T) -> T <= r -> traffic side mail r v = 0.
Proof. intros Hearly Hr. apply selected_none. intros m Hm%Hearly. tests. lia. Qed.

Lemma local_rounds_keep γ r : keeps_to γ (local_rounds r).
Proof. split; [easy | cbn; lia]. Qed.

Lemma keeps_to_mono γ γ' S : γ <= γ' -> keeps_to γ S -> keeps_to γ' S.
Proof. intros Hγ [Hearly Hloads]. split; [assumption|]. intros r v. destruct (Hloads r v). lia. Qed.

Lemma followed_by_keeps γ S S' : keeps_to γ S -> keeps_to γ S' -> keeps_to γ (S ▷ S').
Proof.
  intros [Hearly Hloads] [Hearly' Hloads']. split; simpl.
  - intros m [Hm%Hearly | (m' & <- & Hm%Hearly')%in_map_iff]%in_app_or; simpl; lia.
  - intros r v. rewrite !traffic_app. destruct (le_lt_dec (duration S) r) as [Hlate | Hfirst].
    + rewrite !(traffic_after _ _ _ r v Hearly Hlate). unfold traffic. rewrite !selected_map.
      destruct (Hloads' (r - duration S) v) as [Hsent Hreceived].
      split; [rewrite <- Hsent | rewrite <- Hreceived]; apply selected_mono; intros m _;
        simpl; tests; lia.
    + unfold traffic at 2 4. rewrite !selected_map, !selected_none, !Nat.add_0_r; [apply Hloads|..];
        intros m _; simpl; tests; lia.
Qed.
