(** With a random hash few targets lie on any staircase, so an aggregation needs few passes. *)
From Hybrid Require Export Aggregation Chernoff.

Lemma count_coded k l (P : nat -> Prop) (code : nat -> nat) : (∀ i < k, P i -> code i < l) ->
  (∀ i < k, ∀ j < k, P i -> P j -> code i = code j -> i = j) -> (#{ i < k | P i } <= l)%R.
Proof.
  intros Hrange Hinjective. eapply Rle_trans; [|apply (count_le l (fun _ => True))].
  apply (count_injection _ _ _ _ (fun i j => i < k /\ P i /\ code i = j)); [eauto 7|].
  intros i i' j (? & ? & ?) (? & ? & ?). apply Hinjective; congruence.
Qed.

Lemma count_members {A} (g : A -> nat) k (l : list A) :
  (#{ x < k | In x (map g l) } <= length l)%R.
Proof.
  induction l as [|a l IH]; [rewrite count_none; [simpl; lra | easy]|].
  cbn [length]. rewrite S_INR. pose proof (count_unique k (eq (g a)) ltac:(congruence)) as Hone.
  eapply Rle_trans; [|apply (Rplus_le_compat _ _ _ _ IH Hone)]. rewrite <- sum_add.
  apply sum_mono. intros x _. simpl. indicators; lra || tauto.
Qed.

Lemma quotient_mono a a' b : 1 <= b -> a <= a' -> a / b <= a' / b.
Proof. intros Hb Ha. pose proof (div_spec a b Hb). apply Nat.div_le_lower_bound; lia. Qed.

Lemma four_power k : (4 ^ k = exp (ln 4 * k))%R.
Proof. rewrite <- Rpower_pow by lra. unfold Rpower. now rewrite Rmult_comm. Qed.

Lemma ln_four : (4 / 3 <= ln 4)%R.
Proof.
  rewrite <- (ln_exp (4 / 3)). apply ln_mono; [apply exp_pos|].
  replace (4 / 3)%R with (2 / 3 + 2 / 3)%R by lra. rewrite exp_plus.
  pose proof exp_two_thirds. pose proof (exp_pos (2 / 3)). nra.
Qed.

Section Congestion.
  Variables (n f w p ℓ : nat) (inputs : list packet).
  Hypotheses (Hn : 1 <= n) (Hf : 1 <= f) (Hw : 1 <= w) (Hp : max n 256 ^ 2 <= p).
  Hypothesis Hinputs : forall u o, In (u, o) inputs -> u < n /\ place o < n.
  Hypothesis Hfew : forall u, length (filter (fun q => fst q =? u) inputs) <= ℓ.
  Local Notation levels := (Nat.log2 n).
  Local Notation bit := Nat.testbit.

  (** The priorities fall into levels + 2 bands of s each. *)
  Let s := div_up p ((levels + 2) * 2 ^ levels).
  Let band h := min (h / 2 ^ levels / s) (S levels).
  Let ℓ' := max 2 ℓ.

  Lemma bands_are_even : 1 <= p /\ 1 <= s /\
    p <= (levels + 2) * (2 ^ levels * s) /\ 9 * ((levels + 2) * (2 ^ levels * s)) <= 10 * p.
  Proof.
    pose proof (columns n Hn) as [Hcolumns _]. pose proof (power_positive levels).
    assert (Hlevels : 9 * (levels + 2) <= max n 256).
    { destruct (le_lt_dec levels 8) as [|Hmany]; [lia|].
      enough (9 * (levels + 2) <= 2 ^ levels) by lia.
      clear - Hmany. induction Hmany; [simpl | rewrite Nat.pow_succ_r']; lia. }
    pose proof (Nat.mul_le_mono _ _ (2 ^ levels) (max n 256) Hlevels ltac:(lia)).
    rewrite Nat.pow_2_r in Hp.
    pose proof (div_up_spec p ((levels + 2) * 2 ^ levels) ltac:(lia)) as Hs.
    fold s in Hs. destruct s; lia.
  Qed.

  (** The turn fixes the low bits of the hash, and the band its high ones. *)
  Lemma few_hashes k v b :
    (#{ h < p | band h = b /\ turn_at n v h = k } <= (2 ^ (levels - k) * s)%nat)%R.
  Proof.
    destruct bands_are_even as (_ & Hs & Hall & _). set (m := min k levels).
    set (size := 2 ^ levels * s) in *. pose proof (power_positive m) as Hm.
    assert (Hsize : size = 2 ^ m * (2 ^ (levels - k) * s)).
    { unfold size. rewrite Nat.mul_assoc, <- Nat.pow_add_r. do 2 f_equal. lia. }
    assert (Hband : ∀ h < p, size * band h <= h < size * band h + size).
    { intros h Hh. pose proof (power_positive levels). unfold band.
      pose proof (div_spec h (2 ^ levels) ltac:(lia)).
      destruct (div_spec (h / 2 ^ levels) s Hs) as [Hlow Hhigh].
      apply (Nat.mul_le_mono_l _ _ (2 ^ levels)) in Hlow, Hhigh. unfold size in *.
      rewrite Nat.min_l; [lia|].
      apply Nat.lt_succ_r, (Nat.mul_lt_mono_pos_l (2 ^ levels * s)); lia. }
    apply (count_coded _ _ _ (fun h => h / 2 ^ m - 2 ^ (levels - k) * s * b)).
    - intros h Hh%Hband [<- _]. pose proof (div_spec h _ Hm).
      pose proof (power_positive (levels - k)).
      enough (h / 2 ^ m < 2 ^ (levels - k) * s * S (band h)) by nia.
      apply (Nat.mul_lt_mono_pos_l (2 ^ m)); [lia|]. rewrite Hsize in Hh. lia.
    - assert (Hlow : ∀ h < p, 2 ^ (levels - k) * s * band h <= h / 2 ^ m).
      { intros h Hh%Hband. apply Nat.div_le_lower_bound; [lia|]. rewrite Hsize in Hh. lia. }
      intros h Hh%Hlow h' Hh'%Hlow [Hb Hturn] [Hb' Hturn'] Hcode. rewrite Hb, Hb' in *.
      rewrite (Nat.div_mod h (2 ^ m)), (Nat.div_mod h' (2 ^ m)) by lia. f_equal; [f_equal; lia|].
      apply same_low_bits. intros j Hj.
      pose proof (turn_spec n Hn v h) as Hspec. pose proof (turn_spec n Hn v h') as Hspec'.
      rewrite Hturn in Hspec. rewrite Hturn' in Hspec'. destruct k as [|i]; [easy|].
      destruct Hspec as (_ & _ & Hright & Hwrong), Hspec' as (_ & _ & Hright' & Hwrong').
      destruct (Nat.eq_dec j i) as [-> |]; [rewrite Hwrong, Hwrong' | rewrite <- Hright, Hright'];
        reflexivity || lia.
  Qed.

  Let feeds k v u := exists h, turn_at n v h = k /\ on_way n u h v.

  (** The turn fixes the high bits of the origin. *)
  Lemma few_origins k v : k <= levels -> (#{ u < n | feeds k v u } <= (2 ^ k)%nat)%R.
  Proof.
    intros Hk. destruct k as [|i].
    - apply count_unique.
      enough (forall u, feeds 0 v u -> u = v) as Hself by (now intros ? ? ->%Hself ->%Hself).
      intros u (h & Hturn & Hway). pose proof (turn_spec n Hn v h) as Hspec. rewrite Hturn in Hspec.
      destruct Hway; lia.
    - assert (Hhigh : forall u j, feeds (S i) v u -> i <= j < levels -> bit u j = bit v j).
      { intros u j (h & Hturn & [-> | [_ Hway]]) Hj; [reflexivity|].
        destruct (Hway j) as [|Hall]; [lia | easy |].
        pose proof (turn_spec n Hn v h) as Hspec. rewrite Hturn in Hspec.
        destruct Hspec as (_ & _ & _ & Hwrong). rewrite (Hall i) in Hwrong by lia.
        specialize (Hwrong Hk). now destruct (bit h i). }
      assert (Hmod :
        forall u, u mod 2 ^ i < 2 ^ i) by (intros; now apply Nat.mod_upper_bound, Nat.pow_nonzero).
      apply (count_coded _ _ _ (fun u => u mod 2 ^ i + if bit u levels then 2 ^ i else 0)).
      + intros u _ _. specialize (Hmod u). rewrite Nat.pow_succ_r'. destruct (bit u levels); lia.
      + intros u Hu u' Hu' Hfeeds Hfeeds' Hcode. pose proof (Hmod u). pose proof (Hmod u').
        assert (bit u levels = bit u' levels /\ u mod 2 ^ i = u' mod 2 ^ i) as [Htop Hlow]
          by (destruct (bit u levels), (bit u' levels); split; reflexivity || lia).
        apply Nat.bits_inj. intros j. destruct (le_lt_dec i j); [|now apply (same_low_bits u u' i)].
        pose proof (columns n Hn). destruct (lt_eq_lt_dec j levels) as [[| ->]|]; [|assumption|].
        * rewrite (Hhigh u), (Hhigh u'); auto.
        * rewrite (proj1 (below_power u (S levels))), (proj1 (below_power u' (S levels))); auto;
            lia.
  Qed.

  Let may_come k v x := exists u o, In (u, o) inputs /\ place o = x /\ feeds k v u.

  Lemma few_targets k v : (#{ x < n | may_come k v x } <= (2 ^ min k levels * ℓ')%nat)%R.
  Proof.
    destruct (le_lt_dec k levels) as [Hk | Hk].
    - set (of u := map (fun q : packet => place (snd q)) (filter (fun q => fst q =? u) inputs)).
      apply Rle_trans with (∑ x < n, #{ u < n | feeds k v u /\ In x (of u) })%R.
      { apply sum_mono. intros x _. indicators; [apply count_some | apply count_nonneg].
        destruct Hcase as (u & o & Hin & <- & Hfeeds). exists u. split; [now apply Hinputs in Hin|].
        split; [assumption|]. apply in_map_iff. exists (u, o). rewrite filter_In. now tests. }
      rewrite sum_swap, Nat.min_l, mult_INR, Rmult_comm by assumption.
      eapply Rle_trans; [|apply Rmult_le_compat_l; [apply pos_INR | apply (few_origins k v Hk)]].
      rewrite <- sum_scale. apply sum_mono. intros u _. indicators.
      + eapply Rle_trans; [apply (count_mono _ _ (fun x => In x (of u))); tauto|].
        eapply Rle_trans; [apply count_members|]. rewrite Rmult_1_r. apply le_INR.
        etransitivity; [apply Hfew | apply Nat.le_max_r].
      + rewrite count_none; [lra | tauto].
    - eapply Rle_trans; [apply count_le | apply le_INR]. rewrite Nat.min_r by lia.
      pose proof (columns n Hn) as Hcolumns. rewrite Nat.pow_succ_r' in Hcolumns.
      pose proof (Nat.mul_le_mono_l 2 ℓ' (2 ^ levels) (Nat.le_max_l _ _)). lia.
  Qed.

  Local Notation in_cell := (in_cell n inputs band).
  Local Open Scope R_scope.

  Lemma cell_mean cell :
    ∑ x < n, Pr (uniform p) (fun h => in_cell x h cell) <= ℓ' * (2 ^ levels * s)%nat / p.
  Proof.
    destruct cell as [[k v] b]. destruct bands_are_even as [Hpositive%INR_ge_1 _].
    assert (0 <= / p) by (apply Rlt_le, Rinv_0_lt_compat; lra).
    set (hashes := #{ h < p | band h = b /\ turn_at n v h = k }).
    apply Rle_trans with (∑ x < n, / p * (hashes * indicator (may_come k v x))).
    - apply sum_mono. intros x _. rewrite Rmult_comm. apply Rmult_le_compat_r; [assumption|].
      destruct (classic (may_come k v x)) as [Hcomes | Hnot].
      + rewrite (indicator_true _ Hcomes), Rmult_1_r. apply count_mono. simpl. tauto.
      + rewrite (indicator_false _ Hnot), count_none; [lra|].
        intros h _ (_ & Hturn & u & o & Hin & Hx & Hway). apply Hnot. exists u, o. unfold feeds.
        eauto.
    - rewrite !sum_scale, Rmult_comm. apply Rmult_le_compat_r; [assumption|]. eapply Rle_trans.
      + apply Rmult_le_compat; [apply count_nonneg.. | apply few_hashes | apply few_targets].
      + rewrite <- !mult_INR. apply le_INR.
        replace (2 ^ levels)%nat with (2 ^ (levels - k) * 2 ^ min k levels)%nat; [lia|].
        rewrite <- Nat.pow_add_r. f_equal. lia.
  Qed.

  Lemma cells_mean cells : ∑ x < n, Pr (uniform p) (fun h => Exists (in_cell x h) cells) <=
    length cells * (ℓ' * (2 ^ levels * s)%nat / p).
  Proof.
    pose proof (uniform_proper p (proj1 bands_are_even)) as HD. induction cells as [|cell cells IH].
    - rewrite Rmult_0_l, <- (Rmult_0_r n). apply sum_le_const. intros x _.
      rewrite <- (expect_const HD 0). apply HD. intros h. rewrite indicator_false; [lra | easy].
    - cbn [length]. rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l.
      eapply Rle_trans; [|apply (Rplus_le_compat _ _ _ _ IH (cell_mean cell))]. rewrite <- sum_add.
      apply sum_mono. intros x _. unfold Pr. rewrite <- (expect_add HD). apply HD. intros h.
      pose proof (Exists_cons (in_cell x h) cell cells). indicators; lra || tauto.
  Qed.

  Lemma staircase_tail cells (k : nat) : (length cells <= 2 * (levels + 2))%nat ->
    likely (repeated n (uniform p)) (/ 4 ^ k)
      (fun hash => #{ x < n | Exists (in_cell x (hash x)) cells } <= (5 * ℓ' + k)%nat).
  Proof.
    intros Hlength. destruct bands_are_even as (Hpositive & _ & _ & Heven).
    pose proof (uniform_proper p Hpositive) as HD.
    eapply (likely_unless (repeated_proper n _ HD)); [|intros hash; apply Rnot_gt_le].
    pose proof ln_four. eapply Rle_trans.
    { apply (exponential_tail _ (fun x h => Exists (in_cell x h) cells) (fun _ => HD) n (ln 4)
               (5 * ℓ' + k)%nat). intros hash Hmany. apply Rmult_le_compat_l; lra. }
    rewrite four_power, <- exp_Ropp, exp_ln by lra. apply exp_mono.
    assert (Hmean : length cells * (ℓ' * (2 ^ levels * s)%nat / p) <= 20 / 9 * ℓ').
    { assert (Hnat : (9 * (length cells * (2 ^ levels * s)) <= 20 * p)%nat).
      { apply (Nat.mul_le_mono_r _ _ (2 ^ levels * s)) in Hlength. lia. }
      apply le_INR in Hnat. rewrite 2 mult_INR, (mult_INR 20) in Hnat. simpl (INR 9) in Hnat.
      simpl (INR 20) in Hnat. apply INR_ge_1 in Hpositive. apply (Rmult_le_reg_r p); [lra|].
      apply (Rmult_le_compat_l ℓ' _ _ (pos_INR _)) in Hnat.
      unfold Rdiv. rewrite !Rmult_assoc, Rinv_l; lra. }
    pose proof (cells_mean cells). rewrite plus_INR, mult_INR. simpl (INR 5).
    pose proof (Rmult_le_compat_l ℓ' _ _ (pos_INR _) ln_four). lra.
  Qed.

  Lemma aggregation_is_quick e : likely (repeated n (uniform p)) (/ 4 ^ e)
    (fun hash => (duration (fst (aggregation n f w hash inputs)) <=
      aggregation_cost n f w e ℓ)%nat).
  Proof.
    destruct bands_are_even as (Hpositive & Hs & _).
    assert (HD : proper (repeated n (uniform p))) by auto with proper.
    set (top := S levels). eapply (likely_weaken HD).
    - apply (likely_all HD n). intros v _. apply (likely_all HD (2 ^ (2 * top + top))).
      intros code _.
      apply (staircase_tail (staircase n (top + top) code top v top) (2 * (levels + 1) + e)).
      rewrite staircase_length. lia.
    - assert (Hcases : (n * 2 ^ (2 * top + top) <= 4 ^ (2 * (levels + 1)))%nat).
      { change 4%nat with (2 ^ 2)%nat. rewrite <- Nat.pow_mul_r.
        replace (2 * (2 * (levels + 1)))%nat with (top + (2 * top + top))%nat by lia.
        rewrite (Nat.pow_add_r 2 top). now apply Nat.mul_le_mono_r, Nat.lt_le_incl, columns. }
      apply le_INR in Hcases. rewrite mult_INR, (pow_INR 4) in Hcases.
      replace (INR 4) with 4 in Hcases by (simpl; lra). rewrite <- Rmult_assoc.
      eapply Rle_trans; [apply Rmult_le_compat_r, Hcases; apply Rlt_le, Rinv_0_lt_compat, pow_lt;
        lra|].
      rewrite pow_add. right. field. split; apply pow_nonzero; lra.
    - intros hash Hall.
      apply (aggregation_duration n f w hash Hn Hf Hw inputs band Hinputs) with top.
      + intros h h' Hle. apply Nat.min_le_compat_r, quotient_mono; lia.
      + lia.
      + intros h. apply Nat.le_min_r.
      + intros v Hv W HW Hnodes (code & Hcode & Hcovers). apply INR_le. rewrite <- Nat.add_assoc.
        eapply Rle_trans; [|apply (Hall v Hv code Hcode)]. rewrite <- (Rmult_1_r (length W)).
        apply sum_ge_list; [intros; apply indicator_range | assumption |].
        intros x Hx. rewrite indicator_true by auto. split; [auto | lra].
  Qed.
End Congestion.
