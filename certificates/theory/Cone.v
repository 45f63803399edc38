(** Lemma 4.12: in r < L rounds, all that b learns has passed through r(r + 1)/2 global inboxes. *)
From Hybrid Require Export DefinitionsBounds Distances Probability.

(** The inboxes that can affect b by round r: those at hop v in round t, with t + v ≤ r. *)
Fixpoint cone r : list (nat * nat) :=
  match r with 0 => [] | S k => map (fun v => (r - v, v)) (seq 0 r) ++ cone k end.

Lemma in_cone r t v : 1 <= t -> t + v <= r -> In (t, v) (cone r).
Proof.
  intros Ht. induction r as [|r IH]; intros Hr; [lia|]. cbn [cone]. apply in_app_iff.
  destruct (le_lt_dec (t + v) r); [auto | left].
  apply in_map_iff. exists v. rewrite in_seq. split; [f_equal|]; lia.
Qed.

Lemma cone_length r : length (cone r) = r * (r + 1) / 2.
Proof.
  apply Nat.div_unique_exact; [easy|]. induction r as [|r IH]; [reflexivity|].
  cbn [cone]. rewrite length_app, length_map, length_seq. lia.
Qed.

(** Two runs that agree on the cone agree at b. *)
Lemma cone_determines A L r G G' input input' mail mail' :
  r < L -> size G = size G' -> ends_in_path L G input -> ends_in_path L G' input' ->
  (forall t v, In (t, v) (cone r) -> mail t v = mail' t v) ->
  forall t v, t + v <= r -> state_after A G input mail t v = state_after A G' input' mail' t v.
Proof.
  intros Hr Hsize Hpath Hpath' Hmail.
  induction t as [|t IH]; intros v Hv; cbn [state_after];
    destruct (Hpath v) as [Hinput Hedges], (Hpath' v) as [Hinput' Hedges']; try lia.
  - rewrite Hinput, Hinput'. f_equal. unfold nodes. rewrite <- Hsize.
    apply map_ext_in. intros u Hu%in_seq. now rewrite Hedges, Hedges' by lia.
  - rewrite IH, Hmail by (try apply in_cone; lia). f_equal.
    unfold nodes. rewrite <- Hsize, !flat_map_concat_map. f_equal.
    apply map_ext_in. intros u Hu%in_seq. rewrite Hedges, Hedges' by lia.
    destruct (Nat.eqb_spec u (v + 1)), (Nat.eqb_spec v (u + 1)); simpl; now rewrite ?IH by lia.
Qed.

(** * Counting *)

Section Words.
  Context {X : Type}.

  Definition prefixed (letters : list X) (rest : X -> list (list X)) :=
    flat_map (fun a => map (cons a) (rest a)) letters.

  Lemma in_prefixed letters rest w :
    In w (prefixed letters rest) <-> exists a w', w = a :: w' /\ In a letters /\ In w' (rest a).
  Proof.
    unfold prefixed. rewrite in_flat_map. setoid_rewrite in_map_iff. split.
    - intros (a & ? & w' & <- & ?). eauto.
    - intros (a & w' & -> & ? & ?). eauto.
  Qed.

  Lemma prefixed_length letters rest k : (forall a, In a letters -> length (rest a) = k) ->
    length (prefixed letters rest) = length letters * k.
  Proof.
    induction letters as [|a letters IH]; intros Hk; simpl; [reflexivity|].
    rewrite length_app, length_map, IH, Hk; auto with datatypes.
  Qed.

  Lemma prefixed_NoDup letters rest : NoDup letters -> (forall a, In a letters -> NoDup (rest a)) ->
    NoDup (prefixed letters rest).
  Proof.
    induction 1 as [|a letters Hnew _ IH]; intros Hrest; simpl; [constructor|].
    induction (Hrest a (in_eq _ _)) as [|w ws Hw _ IHws]; simpl; [auto with datatypes|].
    constructor; [|assumption].
    now intros [(? & [= ->] & ?)%in_map_iff | (? & ? & [= <- _] & ? & _)%in_prefixed]%in_app_iff.
  Qed.

  (** The words of exactly k letters, and those of at most k. *)
  Fixpoint words (letters : list X) k :=
    match k with 0 => [[]] | S j => prefixed letters (fun _ => words letters j) end.
  Fixpoint short_words (letters : list X) k :=
    match k with 0 => [[]] | S j => [] :: prefixed letters (fun _ => short_words letters j) end.

  Lemma words_length letters k : length (words letters k) = length letters ^ k.
  Proof. induction k; [reflexivity | now apply prefixed_length]. Qed.

  Lemma in_words letters w : incl w letters -> In w (words letters (length w)).
  Proof.
    induction w as [|a w IH]; [now left|]. intros [? ?]%incl_cons_inv. apply in_prefixed. eauto 6.
  Qed.

  Lemma in_short_words letters k : forall w, length w <= k -> incl w letters ->
    In w (short_words letters k).
  Proof.
    induction k as [|k IH]; intros [|a w] Hlen; simpl in *; auto; [lia|].
    intros [? ?]%incl_cons_inv. right. apply in_prefixed. eauto 7 with arith.
  Qed.
End Words.

Lemma pigeonhole {X Y} (fits : X -> Y -> Prop) xs : NoDup xs -> forall ys,
  (forall x, In x xs -> exists y, In y ys /\ fits x y) ->
  (forall x x' y, In x xs -> In x' xs -> fits x y -> fits x' y -> x = x') ->
  length xs <= length ys.
Proof.
  induction 1 as [|x xs Hnew _ IH]; intros ys Hall Hunique; [simpl; lia|].
  destruct (Hall x (in_eq _ _)) as (y & (ys1 & ys2 & ->)%in_split & Hy).
  enough (Hle : length xs <= length (ys1 ++ ys2)) by (rewrite length_app in *; simpl; lia).
  apply IH; [|eauto with datatypes]. intros x' Hx'.
  destruct (Hall x' (in_cons _ _ _ Hx')) as (y' & [<- | Hin]%in_elt_inv & Hy'); [|eauto].
  destruct Hnew. rewrite (Hunique x x' y'); auto with datatypes.
Qed.

(** If no answer is right for two members of a family, then b is right for few of them. *)
Theorem few_members {X} A n γ B L r (members : list X) G input right :
  r < L -> NoDup members ->
  (forall x, In x members -> size (G x) = n /\ ends_in_path L (G x) (input x) /\
                             can_answer A γ B r (G x) (input x) (right x)) ->
  (forall x y out, In x members -> In y members -> right x out -> right y out -> x = y) ->
  length members <= inboxes n γ B ^ (r * (r + 1) / 2).
Proof.
  intros Hr Hdistinct Hmembers Hexclusive.
  set (possible := short_words (list_prod (seq 0 n) (seq 0 B)) γ).
  assert (Hcount : length possible = inboxes n γ B).
  { unfold possible. clear. induction γ as [|γ IH]; [reflexivity|]. simpl.
    now rewrite (prefixed_length _ _ _ (fun _ _ => IH)), length_prod, !length_seq. }
  rewrite <- Hcount, <- cone_length, <- words_length.
  set (seen (mail : nat -> nat -> inbox) := map (fun '(t, v) => mail t v) (cone r)).
  apply (pigeonhole (fun x w => exists mail, w = seen mail /\
           right x (answer A (state_after A (G x) (input x) mail r 0)))); [assumption|..].
  - intros x (Hsize & _ & mail & Hcapacity & Hright)%Hmembers. rewrite Hsize in Hcapacity.
    exists (seen mail). split; [|eauto].
    replace (length (cone r)) with (length (seen mail)) by apply length_map.
    apply in_words. intros box ([t v] & <- & _)%in_map_iff. apply in_short_words; apply Hcapacity.
  - intros x y w Hx Hy (mail & -> & Hright) (mail' & Hsame & Hright').
    refine (Hexclusive x y _ Hx Hy Hright _).
    destruct (Hmembers x Hx) as (? & ? & _), (Hmembers y Hy) as (? & ? & _).
    rewrite (cone_determines A L r _ (G y) _ (input y) _ mail'); auto; try lia.
    intros t v. exact (ext_in_map Hsame (t, v)).
Qed.

(** Random choices do not help: the expected number of members on which b is right is as small. *)
Theorem few_members_random {X} D (p : R) n γ B L r (members : list X) G input right :
  proper D -> r < L -> NoDup members ->
  (forall x, In x members -> size (G x) = n /\ ends_in_path L (G x) (input x) /\
     (p <= Pr D (fun A => can_answer A γ B r (G x) (input x) (right x)))%R) ->
  (forall x y out, In x members -> In y members -> right x out -> right y out -> x = y) ->
  (p * length members <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof.
  intros HD Hr Hdistinct Hmembers Hexclusive.
  set (wins A x := can_answer A γ B r (G x) (input x) (right x)).
  set (score A := fold_right (fun x sum => indicator (wins A x) + sum)%R 0%R).
  apply Rle_trans with (D (fun A => score A members)).
  - clear Hdistinct Hexclusive. induction members as [|x xs IH]; cbn [score fold_right length].
    + rewrite (expect_const HD). simpl. lra.
    + rewrite S_INR, (expect_add HD), Rmult_plus_distr_l, Rmult_1_r, Rplus_comm.
      apply Rplus_le_compat; [apply Hmembers | apply IH]; auto with datatypes.
  - rewrite <- (expect_const HD (INR _)). apply HD. intros A.
    assert (exists won, score A members = length won /\ NoDup won /\
              forall x, In x won -> In x members /\ wins A x) as (won & -> & Hwon & Hall).
    { clear -Hdistinct. induction Hdistinct as [|x xs Hnew _ (won & Hscore & Hwon & Hall)].
      - exists []. now repeat constructor.
      - cbn [score fold_right]. fold (score A). rewrite Hscore.
        indicators; [exists (x :: won) | exists won].
        + cbn [length]. rewrite S_INR, NoDup_cons_iff. split; [lra|].
          split; [split; [now intros [? _]%Hall | assumption]|].
          intros y [<- | [? ?]%Hall]; auto with datatypes.
        + split; [lra|]. split; [assumption|]. intros y [? ?]%Hall. auto with datatypes. }
    apply le_INR, (few_members A n γ B L r won G input right Hr Hwon).
    + intros x [(? & ? & _)%Hmembers ?]%Hall. auto.
    + intros x y out [? _]%Hall [? _]%Hall. now apply Hexclusive.
Qed.

Theorem few_values D (p : R) n γ B L r (N : nat) G input : proper D -> r < L ->
  (∀ x < N, size (G x) = n /\ ends_in_path L (G x) (input x) /\
     Rle p (Pr D (fun A => can_answer A γ B r (G x) (input x) (fun out => out 0 = x)))) ->
  (p * N <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof.
  intros HD Hr Hvalues. rewrite <- (length_seq N 0).
  apply (few_members_random D p n γ B L r _ G input (fun x out => out 0 = x) HD Hr (seq_NoDup _ _)).
  - intros x Hx%in_seq. apply Hvalues. lia.
  - congruence.
Qed.

(** * Entropy *)

Lemma inboxes_positive n γ B : 1 <= inboxes n γ B.
Proof. destruct γ; simpl; lia. Qed.

(** Gibbs' inequality, from ln y ≤ y - 1. *)
Lemma entropy_le_ln (N : nat) p (bound : R) : (∀ x < N, 0 < p x)%R -> sum_below N p = 1%R ->
  (N <= bound)%R -> (0 < bound)%R -> (entropy N p <= ln bound)%R.
Proof.
  intros Hp Hsum HN Hbound. pose proof (Rinv_0_lt_compat _ Hbound) as Hinverse.
  apply Rle_trans with (∑ x < N, ((ln bound - 1) * p x + / bound))%R.
  - apply sum_mono. intros x Hx%Hp. pose proof (exp_ineq1_le (- ln (p x) + - ln bound)) as Hle.
    rewrite exp_plus, !exp_Ropp, !exp_ln in Hle by assumption.
    apply (Rmult_le_compat_l (p x)) in Hle; [|lra].
    rewrite <- Rmult_assoc, Rinv_r in Hle by lra. lra.
  - rewrite sum_add, sum_scale, sum_const, Hsum. pose proof (Rinv_r bound). nra.
Qed.

Theorem entropy_bottleneck A n γ B L r N p G input :
  (∀ x < N, 0 < p x)%R -> sum_below N p = 1%R ->
  (∀ x < N, size (G x) = n /\ ends_in_path L (G x) (input x) /\
            can_answer A γ B r (G x) (input x) (fun out => out 0 = x)) ->
  L <= r \/ (entropy N p <= (r * (r + 1) / 2)%nat * ln (inboxes n γ B))%R.
Proof.
  intros Hp Hsum Hlearns. destruct (le_lt_dec L r) as [|Hr]; [now left | right].
  pose proof (INR_ge_1 _ (inboxes_positive n γ B)). rewrite <- ln_pow by lra.
  apply entropy_le_ln; auto; [|apply pow_lt; lra]. rewrite <- pow_INR, <- (length_seq N 0).
  apply le_INR, (few_members A n γ B L r _ G input (fun x out => out 0 = x) Hr (seq_NoDup _ _)).
  - intros x Hx%in_seq. apply Hlearns. lia.
  - congruence.
Qed.
