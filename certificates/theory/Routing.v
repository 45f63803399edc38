(** The way of one packet through the butterfly, and the paths of links that can delay it. *)
From Hybrid Require Export DefinitionsPhases Barrier Least.

Lemma power_positive k : 1 <= 2 ^ k.
Proof. now apply Nat.neq_0_lt_0, Nat.pow_nonzero. Qed.

Lemma below_power v k : v < 2 ^ k <-> forall j, k <= j -> Nat.testbit v j = false.
Proof.
  split.
  - intros Hv j Hj. rewrite <- (Nat.mod_small _ _ Hv). now apply Nat.mod_pow2_bits_high.
  - intros Hbits. replace v with (v mod 2 ^ k); [now apply Nat.mod_upper_bound, Nat.pow_nonzero|].
    apply Nat.bits_inj. intros j. destruct (le_lt_dec k j).
    + now rewrite Hbits, Nat.mod_pow2_bits_high.
    + now apply Nat.mod_pow2_bits_low.
Qed.

Lemma same_low_bits a b k :
  a mod 2 ^ k = b mod 2 ^ k <-> ∀ j < k, Nat.testbit a j = Nat.testbit b j.
Proof.
  split.
  - intros Hsame j Hj. now rewrite <- (Nat.mod_pow2_bits_low a k), Hsame, Nat.mod_pow2_bits_low.
  - intros Hbits. apply Nat.bits_inj. intros j. destruct (le_lt_dec k j).
    + now rewrite !Nat.mod_pow2_bits_high.
    + rewrite !Nat.mod_pow2_bits_low; auto.
Qed.

Lemma flipped_bit v i j :
  Nat.testbit (Nat.lxor v (2 ^ i)) j = if i =? j then negb (Nat.testbit v j) else Nat.testbit v j.
Proof. rewrite Nat.lxor_spec, Nat.pow2_bits_eqb. now destruct (i =? j), (Nat.testbit v j). Qed.

Lemma find_first (P : nat -> bool) k : forall a,
  match find P (seq a k) with
  | Some i => a <= i < a + k /\ P i = true /\ forall j, a <= j < i -> P j = false
  | None => forall j, a <= j < a + k -> P j = false
  end.
Proof.
  induction k as [|k IH]; intros a; simpl; [lia|].
  destruct (P a) eqn:Ha; [repeat split; auto; lia|].
  specialize (IH (S a)).
  destruct (find _ _); [destruct IH as (? & ? & IH); repeat split; auto; try lia|];
    intros j Hj; (destruct (Nat.eq_dec j a) as [-> |]; [assumption | apply IH; lia]).
Qed.

Section Routing.
  Variable n : nat.
  Hypothesis Hn : 1 <= n.
  Local Notation levels := (Nat.log2 n).
  Local Notation bit := Nat.testbit.

  Lemma columns : 2 ^ levels <= n < 2 ^ S levels.
  Proof. now apply Nat.log2_spec. Qed.

  Lemma turn_spec v h : match turn_at n v h with
    | 0 => 2 ^ levels <= v
    | S i => v < 2 ^ levels /\ i <= levels /\ (∀ j < i, bit v j = bit h j) /\
             (i < levels -> bit h i = negb (bit v i))
    end.
  Proof.
    unfold turn_at. destruct (Nat.leb_spec (2 ^ levels) v); [assumption|].
    pose proof (find_first (fun i => xorb (bit v i) (bit h i)) levels 0) as Hfirst.
    destruct (find _ _) as [i|]; [destruct Hfirst as (Hi & Hwrong & Hfirst)|];
      repeat split; try lia; try (intros j Hj; apply xorb_eq, Hfirst; lia).
    now destruct (bit v i), (bit h i).
  Qed.

  Lemma turn_le v h : turn_at n v h <= S levels.
  Proof. pose proof (turn_spec v h). destruct (turn_at n v h); lia. Qed.

  Lemma root_column v h : turn_at n v h = S levels -> v = h mod 2 ^ levels.
  Proof.
    intros Hturn. pose proof (turn_spec v h) as Hspec. rewrite Hturn in Hspec.
    rewrite <- (Nat.mod_small v (2 ^ levels)) at 1 by easy. now apply same_low_bits.
  Qed.

  Lemma partner_twice k v : partner n k (partner n k v) = v.
  Proof. unfold partner. now rewrite Nat.lxor_assoc, Nat.lxor_nilpotent, Nat.lxor_0_r. Qed.

  (** A packet from u with the hash h may be at v: it has the low bits of h, and the rest of u. *)
  Definition on_way u h v := u = v \/
    v < 2 ^ levels /\ ∀ j < levels, bit v j = bit u j \/ forall i, i <= j -> bit v i = bit h i.

  Lemma next_link u h v : v < n -> on_way u h v -> turn_at n v h <= levels ->
    let v' := partner n (turn_at n v h) v in
    v' < n /\ on_way u h v' /\ turn_at n v h < turn_at n v' h.
  Proof.
    intros Hv Hway Hturn v'. pose proof columns as Hcolumns. pose proof (turn_spec v h) as Hspec.
    pose proof (turn_spec v' h) as Hspec'. unfold partner in v'. destruct (turn_at n v h) as [|i].
    - assert (Hcolumn : v' < 2 ^ levels).
      { apply below_power. intros j Hj. unfold v'. rewrite flipped_bit.
        destruct (Nat.eqb_spec levels j) as [<-|]; [|apply (below_power v (S levels)); lia].
        pose proof (power_positive levels).
        rewrite <- (Nat.log2_unique v levels), Nat.bit_log2; [reflexivity | lia..]. }
      repeat split; [lia | | destruct (turn_at n v' h); lia].
      right. split; [assumption|]. intros j Hj. left. destruct Hway as [-> |]; [|lia].
      unfold v'. rewrite flipped_bit. destruct (Nat.eqb_spec levels j); [lia | reflexivity].
    - destruct Hspec as (Hcolumn & _ & Hlow & Hwrong). specialize (Hwrong Hturn).
      assert (Hcolumn' : v' < 2 ^ levels).
      { apply below_power. intros j Hj. unfold v'. rewrite flipped_bit.
        destruct (Nat.eqb_spec i j); [lia | now apply (below_power v levels)]. }
      assert (Hright : forall j, j <= i -> bit v' j = bit h j).
      { intros j Hj. unfold v'. rewrite flipped_bit.
        destruct (Nat.eqb_spec i j) as [<-|]; [easy | apply Hlow; lia]. }
      repeat split; [lia | |].
      + right. split; [assumption|]. intros j Hj.
        destruct (le_lt_dec j i); [right; intros; apply Hright; lia | left].
        unfold v'. rewrite flipped_bit. destruct (Nat.eqb_spec i j); [lia|].
        destruct Hway as [-> | [_ Hway]]; [reflexivity|].
        destruct (Hway j Hj) as [|Hall]; [assumption|].
        rewrite (Hall i) in Hwrong by lia. now destruct (bit h i).
      + destruct (turn_at n v' h) as [|i']; [lia|]. destruct (le_lt_dec i' i) as [Hearly|]; [|lia].
        destruct Hspec' as (_ & _ & _ & Hwrong'). rewrite (Hright i' Hearly) in Hwrong'.
        specialize (Hwrong' ltac:(lia)). now destruct (bit h i').
  Qed.

  (** * Staircases

      A cell is a turn, a node and a band of priorities. A staircase goes back from a cell, to the
      band before or to the turn before, as the bits of [code] say. *)
  Fixpoint staircase fuel code k v b : list (nat * nat * nat) := (k, v, b) ::
    match fuel with
    | 0 => []
    | S fuel =>
        if Nat.odd code then
          let from := if Nat.odd (Nat.div2 code) then partner n (k - 1) v else v in
          staircase fuel (Nat.div2 (Nat.div2 code)) (k - 1) from b
        else staircase fuel (Nat.div2 code) k v (b - 1)
    end.

  Lemma staircase_length fuel : forall code k v b, length (staircase fuel code k v b) = S fuel.
  Proof.
    induction fuel as [|fuel IH]; intros; [reflexivity|]. simpl.
    destruct (Nat.odd code); now rewrite IH.
  Qed.

  Variable inside : nat -> nat * nat * nat -> Prop.

  Definition covers k v b (W : list nat) := ∃ code < 2 ^ (2 * k + b),
    forall x, In x W -> Exists (inside x) (staircase (k + b) code k v b).

  Lemma covers_nil k v b : covers k v b [].
  Proof. exists 0. split; [apply power_positive | easy]. Qed.

  Lemma covers_cons k v b x W : inside x (k, v, b) -> covers k v b W -> covers k v b (x :: W).
  Proof.
    intros Hx (code & Hcode & HW). exists code. split; [assumption|].
    intros y [<- | Hy]; [|auto]. destruct (k + b); now left.
  Qed.

  Lemma last_bit (b : bool) c :
    Nat.odd (Nat.b2n b + 2 * c) = b /\ Nat.div2 (Nat.b2n b + 2 * c) = c.
  Proof.
    rewrite Nat.odd_add_mul_2, Nat.div2_div, Nat.add_b2n_double_div2. now destruct b.
  Qed.

  Lemma covers_turn (crossed : bool) k v b W :
    covers k (if crossed then partner n k v else v) b W -> covers (S k) v b W.
  Proof.
    intros (code & Hcode & HW). exists (Nat.b2n true + 2 * (Nat.b2n crossed + 2 * code)). split.
    - replace (2 * S k + b) with (S (S (2 * k + b))) by lia. rewrite !Nat.pow_succ_r'.
      destruct crossed; cbn [Nat.b2n]; lia.
    - intros x Hx. change (S k + b) with (S (k + b)). cbn [staircase]. right.
      destruct (last_bit true (Nat.b2n crossed + 2 * code)) as [-> ->].
      destruct (last_bit crossed code) as [-> ->]. replace (S k - 1) with k by lia. auto.
  Qed.

  Lemma covers_band k v b W : covers k v b W -> covers k v (S b) W.
  Proof.
    intros (code & Hcode & HW). exists (Nat.b2n false + 2 * code). rewrite !Nat.add_succ_r. split.
    - rewrite Nat.pow_succ_r'. cbn [Nat.b2n]. lia.
    - intros x Hx. cbn [staircase]. right. destruct (last_bit false code) as [-> ->].
      replace (S b - 1) with b by lia. auto.
  Qed.

  Lemma covers_mono k k' v b b' W : k <= k' -> b <= b' -> covers k v b W -> covers k' v b' W.
  Proof.
    intros Hk Hb HW. induction Hk; [induction Hb; auto using covers_band|].
    now apply (covers_turn false).
  Qed.
End Routing.
