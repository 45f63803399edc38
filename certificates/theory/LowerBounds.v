(** Theorems 4.13 and 2.5: the hard paths and brooms, and the arithmetic of their bounds. *)
From Coq Require Import Permutation.
From Hybrid Require Export Cone.

(** * Both families: a node hangs at the node of the spine 0, ..., F - 1 that is one hop nearer *)

Section Layered.
  Variables (n F L : nat) (hop : nat -> nat).
  Let hangs u v := (u <? n) && (v <? n) && (u <? F) && (hop v =? hop u + 1).
  Definition layered :=
    {| size := n; weight u v := if hangs u v || hangs v u then Fin 1 else ∞ |}.

  Record well_layered : Prop := {
    room : L < F <= n;
    first_hops : forall v, v <= L -> hop v = v;
    later_hops : forall v, L < v < n -> L < hop v;
    spine_covers : forall v, 0 < v < n -> exists u, u < F /\ hop v = hop u + 1 }.

  Lemma layered_edge u v (w : nat) : weight layered u v = w <-> w = 1 /\ u < n /\ v < n /\
    (u < F /\ hop v = hop u + 1 \/ v < F /\ hop u = hop v + 1).
  Proof.
    transitivity (w = 1 /\ hangs u v || hangs v u = true).
    - simpl. destruct (_ || _); intuition congruence.
    - unfold hangs. rewrite orb_true_iff, !andb_true_iff, !Nat.ltb_lt, !Nat.eqb_eq. lia.
  Qed.

  Lemma layered_undirected : undirected layered.
  Proof. intros u v w. rewrite !layered_edge. simpl. lia. Qed.

  Hypothesis Hlayers : well_layered.

  Lemma layered_walk v : v < n -> exists p, walk layered 0 p v (hop v).
  Proof.
    destruct Hlayers as [Hroom Hfirst _ Hcovers]. remember (hop v) as k eqn:Hk. revert v Hk.
    induction k as [k IH] using lt_wf_ind. intros v -> Hv. destruct (Nat.eq_dec v 0) as [-> |].
    - rewrite Hfirst by lia. exists []. now constructor.
    - destruct (Hcovers v) as (u & Hu & Hhop); [lia|].
      destruct (IH (hop u) ltac:(lia) u) as (p & Hp); [lia..|]. exists (p ++ [v]). rewrite Hhop.
      apply (walk_join Hp), walk_edge; [simpl; lia.. | apply layered_edge; lia].
  Qed.

  Lemma layered_distance v : v < n -> d layered 0 v = hop v.
  Proof.
    intros (p & Hp)%layered_walk.
    destruct (ext_le_finite _ _ (d_le_walk Hp)) as (c & Hd & Hle). destruct (d_walk Hd) as (q & Hq).
    assert (Hslow : forall u q v c, walk layered u q v c -> hop v <= hop u + c).
    { induction 1 as [|? ? ? ? ? ? _ Hedge%layered_edge]; lia. }
    apply Hslow in Hq. rewrite (first_hops Hlayers 0) in Hq by lia. rewrite Hd. f_equal. lia.
  Qed.

  Lemma layered_path : ends_in_path L layered (fun _ => 0).
  Proof.
    destruct Hlayers as [Hroom Hfirst Hlater _]. intros v Hv. split; [reflexivity|].
    intros u Hu. simpl in Hu. pose proof (Hfirst v). pose proof (Hfirst u). specialize (Hlater u).
    destruct (Nat.eqb_spec u (v + 1)), (Nat.eqb_spec v (u + 1)); try (apply layered_edge; lia).
    destruct (weight layered v u) eqn:Hedge; [apply layered_edge in Hedge; lia | reflexivity].
  Qed.

  Lemma layered_answer D success γ B r α : solves_apsp D success n γ B r α ->
    Rle success (Pr D (fun A => can_answer A γ B r layered (fun _ => 0)
                                  (fun out => ∀ v < n, (hop v <= out v <= α * hop v)%R))).
  Proof.
    intros [HD Hsolves]. eapply Rle_trans; [apply (Hsolves layered eq_refl layered_undirected)|].
    - intros u v (p & Hp)%layered_walk (q & Hq)%layered_walk.
      destruct (walk_reverse layered_undirected Hp) as (p' & Hp' & _). eauto using walk_join.
    - now intros u v w ?%layered_edge.
    - apply (Pr_mono HD). intros A (mail & ? & Hout).
      exists mail. split; [assumption|]. intros v Hv. specialize (Hout v Hv).
      now rewrite layered_distance in Hout.
  Qed.
End Layered.

(** A member is the list of the hops of the nodes after the first [fixed] ones. *)
Definition hop_in fixed (member : list nat) v := if v <? fixed then v else nth (v - fixed) member 0.

Lemma hop_in_later fixed member i : hop_in fixed member (fixed + i) = nth i member 0.
Proof. unfold hop_in. destruct (Nat.ltb_spec (fixed + i) fixed); [|f_equal]; lia. Qed.

Lemma hop_in_cases fixed member v : v < fixed + length member ->
  v < fixed /\ hop_in fixed member v = v \/ fixed <= v /\ In (hop_in fixed member v) member.
Proof.
  intros Hv. unfold hop_in. destruct (Nat.ltb_spec v fixed); [auto | right].
  split; [assumption | apply nth_In; lia].
Qed.

(** A family is hard if b's answers tell apart any two hops that a node may have. *)
Lemma hard_family D p n γ B r α F L fixed (members : list (list nat)) (hops : nat -> Prop) :
  solves_apsp D p n γ B r α -> r < L -> NoDup members ->
  (forall x, In x members -> fixed + length x = n /\ Forall hops x /\
                             well_layered n F L (hop_in fixed x)) ->
  (forall a b, hops a -> hops b -> (b <= α * a)%R -> b <= a) ->
  (p * length members <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof.
  intros Hsolves Hr Hdistinct Hmembers Hgap.
  apply (few_members_random D p n γ B L r members (fun x => layered n F (hop_in fixed x))
           (fun _ _ => 0)
           (fun x out => ∀ v < n, (hop_in fixed x v <= out v <= α * hop_in fixed x v)%R)
           (proj1 Hsolves) Hr Hdistinct).
  - intros x (_ & _ & Hlayers)%Hmembers. eauto using layered_path, layered_answer.
  - intros x y out (Hx & Hhx & _)%Hmembers (Hy & Hhy & _)%Hmembers Houtx Houty.
    apply (nth_ext _ _ 0 0); [lia|]. intros i Hi.
    specialize (Houtx (fixed + i) ltac:(lia)). specialize (Houty (fixed + i) ltac:(lia)).
    rewrite hop_in_later in Houtx, Houty. rewrite Forall_nth in Hhx, Hhy.
    apply Nat.le_antisymm; apply Hgap; try apply Hhx; try apply Hhy; lia || lra.
Qed.

(** * Paths: the nodes after L come in any order *)

Fixpoint orders k (l : list nat) := match k with
  | 0 => [[]] | S j => prefixed l (fun a => orders j (remove Nat.eq_dec a l)) end.

Lemma orders_spec k : forall l, NoDup l -> length l = k ->
  length (orders k l) = fact k /\ NoDup (orders k l) /\
  forall x, In x (orders k l) -> Permutation l x.
Proof.
  induction k as [|k IH]; intros l Hl Hlen.
  - destruct l; [|easy]. repeat split; [now repeat constructor|]. now intros x [<- | []].
  - assert (Hrest : forall a, In a l -> Permutation l (a :: remove Nat.eq_dec a l)).
    { intros a (l1 & l2 & ->)%in_split. apply NoDup_remove_2 in Hl.
      rewrite remove_app, remove_cons, <- remove_app, notin_remove by assumption.
      symmetry. apply Permutation_middle. }
    assert (Hsub := fun a Ha => IH (remove Nat.eq_dec a l)
      (proj2 (proj1 (NoDup_cons_iff _ _) (Permutation_NoDup (Hrest a Ha) Hl)))
      (eq_add_S _ _ (eq_trans (eq_sym (Permutation_length (Hrest a Ha))) Hlen))).
    cbn [orders]. repeat split.
    + rewrite (prefixed_length _ _ (fact k)), Hlen; [reflexivity | apply Hsub].
    + apply prefixed_NoDup; [assumption | apply Hsub].
    + intros x (a & x' & -> & Ha & Hx')%in_prefixed. rewrite (Hrest a Ha).
      now apply perm_skip, (Hsub a Ha).
Qed.

Theorem hard_paths D p n γ B r L : solves_apsp D p n γ B r 1 -> r < L < n ->
  (p * fact (n - L - 1) <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof.
  intros Hsolves HL. set (m := n - L - 1).
  destruct (orders_spec m (seq (S L) m) (seq_NoDup _ _) (length_seq _ _))
    as (<- & Hdistinct & Hall).
  apply (hard_family D p n γ B r 1 n L (S L) _ (fun _ => True)); try easy;
    [|intros a b _ _ Hle; apply INR_le; lra].
  intros x Hx%Hall. assert (Hlen : S L + length x = n).
  { rewrite <- (Permutation_length Hx), length_seq. lia. }
  assert (Hrange : forall a, In a x <-> L < a < n) by (intros a; rewrite <- Hx, in_seq; lia).
  assert (Hcases := hop_in_cases (S L) x). setoid_rewrite Hrange in Hcases.
  split; [assumption|]. split; [now apply Forall_forall|].
  split; [lia | intros v Hv; specialize (Hcases v); lia.. |].
  intros v Hv. pose proof (Hcases v) as Hhop. set (a := hop_in (S L) x v) in *.
  destruct (le_lt_dec (a - 1) L).
  - exists (a - 1). specialize (Hcases (a - 1)). lia.
  - destruct (In_nth x (a - 1) 0) as (i & Hi & Hnth); [apply Hrange; lia|].
    exists (S L + i). rewrite hop_in_later. lia.
Qed.

(** * Brooms: each node from F on is a leaf at hop L + 1 or at hop F *)

Theorem hard_brooms D p n γ B r α L F : solves_apsp D p n γ B r α -> r < L -> L + 1 < F <= n ->
  (α * (L + 1)%nat < F)%R -> (p * (2 ^ (n - F))%nat <= (inboxes n γ B ^ (r * (r + 1) / 2))%nat)%R.
Proof.
  intros Hsolves Hr HF Hgap. set (two := [L + 1; F]).
  assert (Hwords : forall k, NoDup (words two k) /\
                     forall x, In x (words two k) -> length x = k /\ incl x two).
  { induction k as [|k [Hdistinct Hall]]; split; cbn [words].
    - now repeat constructor.
    - now intros x [<- | []].
    - apply prefixed_NoDup; [repeat constructor; simpl; lia | auto].
    - intros x (a & x' & -> & Ha & [<- ?]%Hall)%in_prefixed. auto using incl_cons. }
  destruct (Hwords (n - F)) as [Hdistinct Hall]. rewrite <- (words_length two).
  apply (hard_family D p n γ B r α F L F _ (fun a => In a two)); try easy.
  - intros x [Hlen Htwo]%Hall. split; [lia|]. split; [now apply incl_Forall_in_iff|].
    assert (Hcases : forall v, v < n -> let a := hop_in F x v in
                       v < F /\ a = v \/ F <= v /\ (a = L + 1 \/ a = F)).
    { intros v Hv. destruct (hop_in_cases F x v) as [|[? Hin%Htwo]]; simpl in *; lia. }
    cbv zeta in Hcases. split; [lia | intros v Hv; specialize (Hcases v); lia.. |].
    intros v Hv. exists (hop_in F x v - 1).
    pose proof (Hcases v). pose proof (Hcases (hop_in F x v - 1)). lia.
  - intros a b [<- | [<- | []]] [<- | [<- | []]] Hle; lia || lra.
Qed.

(** * With c·log n messages of b·log n bits *)

Lemma cone_bits n c b r : let lg := Nat.log2_up n in 2 <= n ->
  inboxes n (c * lg) (2 ^ (b * lg)) ^ (r * (r + 1) / 2) <= 2 ^ (c * (b + 2) * lg * lg * (r * r)).
Proof.
  intros lg Hn. assert (1 <= lg) by now apply Nat.log2_up_pos.
  assert (n <= 2 ^ lg) by now apply Nat.log2_up_spec.
  assert (2 ^ 1 <= 2 ^ lg) by now apply Nat.pow_le_mono_r.
  assert (Hone : 2 * (n * 2 ^ (b * lg)) <= 2 ^ ((b + 2) * lg)).
  { replace ((b + 2) * lg) with (lg + lg + b * lg) by lia. rewrite !Nat.pow_add_r, Nat.mul_assoc.
    now apply Nat.mul_le_mono_r, Nat.mul_le_mono. }
  assert (Hinbox : forall γ, inboxes n γ (2 ^ (b * lg)) <= (2 ^ ((b + 2) * lg)) ^ γ).
  { induction γ as [|γ IH]; [reflexivity|]. cbn [inboxes Nat.pow].
    etransitivity; [|exact (Nat.mul_le_mono _ _ _ _ Hone IH)].
    pose proof (inboxes_positive n γ (2 ^ (b * lg))). pose proof (Nat.pow_nonzero 2 (b * lg)). nia.
    }
  etransitivity; [apply Nat.pow_le_mono_l, Hinbox|]. rewrite <- !Nat.pow_mul_r.
  assert (Hcone : r * (r + 1) / 2 <= r * r) by (pose proof (Nat.div_mod (r * (r + 1)) 2); nia).
  apply Nat.pow_le_mono_r; [easy|]. apply (Nat.mul_le_mono_l _ _ (c * (b + 2) * lg * lg)) in Hcone.
  lia.
Qed.

(** So a family on which b is right half of the time has at most this many bits. *)
Lemma family_bits n c b r (members bits : nat) : let lg := Nat.log2_up n in
  2 <= n -> 2 ^ bits <= members ->
  (/ 2 * members <= (inboxes n (c * lg) (2 ^ (b * lg)) ^ (r * (r + 1) / 2))%nat)%R ->
  bits <= S (c * (b + 2) * lg * lg * (r * r)).
Proof.
  intros lg Hcone%(cone_bits n c b r)%le_INR Hmembers%le_INR Hcount. fold lg in Hcone.
  apply (Nat.pow_le_mono_r_iff 2); [lia|]. apply INR_le.
  rewrite Nat.pow_succ_r', mult_INR. change (INR 2) with 2%R. lra.
Qed.

Lemma factorial_large q k : S q ^ k <= fact (q + k).
Proof.
  induction k as [|k IH]; [apply lt_O_fact|]. rewrite Nat.add_succ_r.
  change (S q * S q ^ k <= S (q + k) * fact (q + k)). apply Nat.mul_le_mono; lia.
Qed.

Theorem exact_apsp_rounds D n c b r : let lg := Nat.log2_up n in
  64 <= n -> 1 <= c -> solves_apsp D (/ 2) n (c * lg) (2 ^ (b * lg)) r 1 ->
  n <= 11 * c * (b + 2) * lg * (r * r).
Proof.
  intros lg Hn Hc Hsolves. assert (Hlg : 6 <= lg) by exact (Nat.log2_up_le_mono 64 n Hn).
  pose proof (Nat.div_mod n 4) as Hq. pose proof (Nat.mod_upper_bound n 4). set (q := n / 4) in *.
  assert (Hconstant : 1 <= c * (b + 2) * lg) by nia.
  destruct (le_lt_dec (n - 2 * q - 1) r) as [Hslow | Hfast].
  { assert (n <= 10 * (r * r)) by nia. nia. }
  (* The last 2q nodes have (2q)! ≥ (q + 1)^q ≥ 2^(q (lg - 3)) orders. *)
  pose proof (hard_paths _ _ _ _ _ _ (n - 2 * q - 1) Hsolves ltac:(lia)) as Hcount.
  replace (n - (n - 2 * q - 1) - 1) with (q + q) in Hcount by lia.
  assert (Hbase : 2 ^ (lg - 3) <= S q).
  { destruct (Nat.log2_up_spec n) as [Hlow _]; [lia|]. fold lg in Hlow.
    replace (pred lg) with (2 + (lg - 3)) in Hlow by lia. rewrite Nat.pow_add_r in Hlow.
    change (2 ^ 2) with 4 in Hlow. lia. }
  assert (Hbits : (lg - 3) * q <= S (c * (b + 2) * lg * lg * (r * r))).
  { apply (family_bits n c b r (fact (q + q))); [lia| |exact Hcount].
    rewrite Nat.pow_mul_r, (Nat.pow_le_mono_l _ _ q Hbase). apply factorial_large. }
  assert (3 * 16 <= (lg - 3) * q) by (apply Nat.mul_le_mono; lia).
  apply (Nat.mul_le_mono_pos_l _ _ lg); [lia|].
  assert (lg * n <= 2 * (lg - 3) * (5 * q)) by (apply Nat.mul_le_mono; lia). lia.
Qed.

Theorem approximate_apsp_rounds D (n c b r : nat) α : let lg := Nat.log2_up n in
  2 <= n -> (1 <= α <= sqrt (n * c) * lg / 2)%R ->
  solves_apsp D (/ 2) n (c * lg) (2 ^ (b * lg)) r α -> n <= 2 * c * (b + 3) * (lg * (r + 2)) ^ 2.
Proof.
  intros lg Hn [Hlow Hhigh] Hsolves. rewrite Nat.pow_2_r.
  pose proof (Nat.div_mod n 2) as Hhalf. pose proof (Nat.mod_upper_bound n 2).
  set (F := n / 2 + 1). pose proof (pos_INR (r + 2)) as Hr.
  assert (Hsquare : (sqrt (n * c) * sqrt (n * c) = n * c)%R)
    by (apply sqrt_sqrt, Rmult_le_pos; apply pos_INR).
  assert (Hpositive : 1 <= lg /\ 1 <= c).
  { split; [now apply Nat.log2_up_pos|]. destruct c; [|lia].
    simpl in Hhigh. rewrite Rmult_0_r, sqrt_0 in Hhigh. lra. }
  destruct (Rlt_le_dec (α * (r + 2)%nat) F) as [Hgap | Hslow].
  - (* The broom with L = r + 1 is hard. *)
    assert (r + 2 < F) by (apply INR_lt; nra).
    assert (Hbits : n - F <= S (c * (b + 2) * lg * lg * (r * r))).
    { apply (family_bits n c b r _ _ Hn (le_n _)).
      apply (hard_brooms D _ n _ _ r α (r + 1) F Hsolves); [lia..|]. now rewrite <- Nat.add_assoc. }
    assert (1 <= c * lg * lg) by nia. lia.
  - (* Otherwise r is large already. *)
    assert (HF : (n <= 2 * F)%R) by (rewrite <- (mult_INR 2); apply le_INR; lia).
    assert (Hroot : (n <= sqrt (n * c) * (lg * (r + 2))%nat)%R) by (rewrite mult_INR; nra).
    assert (Hn2 : n * n <= n * (c * (lg * (r + 2) * (lg * (r + 2))))).
    { set (x := lg * (r + 2)) in *. apply INR_le. rewrite !mult_INR, <- Rmult_assoc, <- Hsquare.
      pose proof (pos_INR n). nra. }
    apply Nat.mul_le_mono_pos_l in Hn2; lia.
Qed.
