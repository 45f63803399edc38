(** Whole runs of exact-sssp and multi-source: Theorems 2.6 and 5.5, with their cost formulas. *)
From Hybrid Require Export PhaseRounds ExactSssp.

Lemma same_label_spec a b : same_label a b = true <-> a = b.
Proof.
  destruct a as [[]|], b as [[]|]; simpl; try easy. tests.
  split; [now intros [-> ->] | now intros [=]].
Qed.

Lemma long_enough G h u v : size G <= h -> d_h G h u v = d G u v.
Proof. intros Hh. apply ext_le_antisym; [now apply d_h_mono | apply d_le_d_h]. Qed.

Lemma learned_enough G λ i : 2 * i <= fst (learned G λ i).
Proof.
  unfold learned. destruct (has_delays G λ); [|reflexivity]. destruct i as [|i]; [reflexivity|].
  destruct (learning_doubles (flood_window G λ - 1) (S i)) as (? & ? & -> & ? & _); simpl fst; lia.
Qed.

Lemma learning_adds_up G λ k :
  sum_up_to k (fun i => snd (learned G λ i) - snd (learned G λ (i - 1))) = snd (learned G λ k).
Proof.
  induction k as [|k IH]; [unfold learned; now destruct (has_delays G λ)|].
  rewrite sum_up_to_succ, IH. replace (S k - 1) with k by lia. unfold learned.
  destruct (has_delays G λ); [|cbn [snd]; lia]. cbn [learning]. destruct (learning _ k).
  destruct (_ <=? _); cbn [snd]; lia.
Qed.

Lemma sharing_of_keeps n w K : 1 <= n -> 1 <= w -> keeps_to w (sharing_of n w K).
Proof.
  intros Hn Hw.
  pose proof (parent_spec _ _ Hn Hw) as Hparent. pose proof (level_parent _ _ Hn Hw) as Hlevel.
  split; cbn [sharing_of messages duration].
  - intros m (i & ?%in_seq & (c & <- & ?%in_seq)%in_map_iff)%in_flat_map. cbn [sent_in].
    specialize (Hlevel c). pose proof (level_le_height _ _ Hn Hw c). lia.
  - intros r v. split.
    + apply (selected_from_one _ _ (r - level_of w v)); [apply seq_NoDup | |].
      * intros i m _ (c & <- & ?%in_seq)%in_map_iff. cbn [sent_in sender]. tests. intros [<- <-].
        specialize (Hlevel c). lia.
      * rewrite selected_map. apply (selected_window _ _ _ (w * v + 1)). intros c Hc.
        cbn [sent_in sender]. tests. intros [_ <-]. specialize (Hparent c). lia.
    + apply (selected_from_one _ _ (r - (level_of w v - 1))); [apply seq_NoDup | |].
      * intros i m _ (c & <- & _)%in_map_iff. cbn [sent_in receiver]. tests. intros [<- <-]. lia.
      * rewrite selected_map. apply (selected_window _ _ _ v). intros c _.
        cbn [sent_in receiver]. tests. lia.
Qed.

Section Runs.
  Context {G : graph} {γ f w p : nat} (Hfits : butterfly_fits (size G) γ f w p) (λ : ext).
  Let n := size G.
  Let HD := hash_proper Hfits.

  Lemma set_up_keeps : keeps_to γ (set_up G λ f).
  Proof.
    apply followed_by_keeps; [apply (keeps_to_mono f), sharing_of_keeps;
      unfold butterfly_fits in Hfits; lia|].
    destruct λ; [exact (agreement_keeps Hfits) | apply local_rounds_keep].
  Qed.

  Lemma set_up_duration : duration (set_up G λ f) = set_up_cost G λ f.
  Proof. unfold set_up_cost. rewrite <- (agreement_duration Hfits). now destruct λ. Qed.

  (** * Algorithm 13 *)

  Section OneSource.
    Variable s : nat.
    Hypothesis Hs : s < n.

    Definition phase_schedule hash i :=
      local_rounds (snd (learned G λ i) - snd (learned G λ (i - 1))) ▷
      fst (run_phase G f w hash i (sssp_labels G s (i - 1))) ▷ agreement G f.

    Lemma phases_until hash more : forall fuel i, more < fuel -> quiet_phase G s (S i + more) ->
      (forall j, S i <= j < S i + more -> ~ quiet_phase G s j) ->
      phases_from G λ f w hash fuel (S i) (sssp_labels G s i) =
      (map (phase_schedule hash) (seq (S i) (S more)), sssp_labels G s (S i + more)).
    Proof.
      assert (Hstep : forall fuel i, phases_from G λ f w hash (S fuel) (S i) (sssp_labels G s i) =
        let later :=
          if forallb (fun v => same_label (sssp_labels G s (S i) v) (sssp_labels G s i v)) (nodes G)
          then ([], sssp_labels G s (S i))
          else phases_from G λ f w hash fuel (S (S i)) (sssp_labels G s (S i)) in
        (phase_schedule hash (S i) :: fst later, snd later)).
      { intros fuel i. unfold phase_schedule. cbn [phases_from]. replace (S i - 1) with i by lia.
        pose proof (run_phase_labels Hfits (S i) (sssp_labels G s i) hash) as Hnew.
        destruct (run_phase _ _ _ _ _ _) as [rounds new]. cbn [snd] in Hnew. now rewrite Hnew. }
      assert (Htest : forall i, quiet_phase G s (S i) <->
        forallb (fun v => same_label (sssp_labels G s (S i) v) (sssp_labels G s i v)) (nodes G) =
          true).
      { intros i. unfold quiet_phase. replace (S i - 1) with i by lia. rewrite forallb_forall.
        setoid_rewrite same_label_spec. now setoid_rewrite in_nodes. }
      induction more as [|more IH]; intros [|fuel] i Hfuel Hquiet Hbusy; try lia; rewrite Hstep.
      - rewrite Nat.add_0_r in *. now rewrite (proj1 (Htest i) Hquiet).
      - destruct (forallb _ _) eqn:Hsame; [apply Htest, Hbusy in Hsame; lia|].
        rewrite <- Nat.add_succ_comm in *. rewrite IH; [reflexivity | lia | assumption |].
        intros j Hj. apply Hbusy. lia.
    Qed.

    Variable reach : nat.
    Hypothesis Hreach : ∀ v < n, d_h G (reach * (reach + 1) / 2) s v = d G s v.

    Lemma run_shape : exists last, 1 <= last <= min reach n + 1 /\ forall hash,
      fst (sssp_phases G λ f w hash s) = map (phase_schedule hash) (seq 1 last) /\
      ∀ v < n, sssp_output G λ f w hash s v = d G s v.
    Proof.
      assert (Hsome : 1 <= min reach n + 1 /\ quiet_phase G s (min reach n + 1)).
      { split; [lia|]. apply (quiet_iff_exact G s Hs); [lia|]. intros v Hv. rewrite Nat.add_sub.
        apply (phase_invariant G s Hs). apply Nat.min_case; [auto|].
        apply long_enough, Nat.div_le_lower_bound; fold n; nia. }
      destruct (least_number (fun i => 1 <= i /\ quiet_phase G s i) _ Hsome)
        as ([|more] & [Hpositive Hlast] & Hfirst); [lia|].
      pose proof (Hfirst _ Hsome). exists (S more). split; [lia|]. intros hash.
      unfold sssp_output, sssp_phases.
      rewrite (phases_until hash more); [|fold n; lia | assumption |].
      - split; [reflexivity|]. intros v Hv. cbn [snd Nat.add]. rewrite (Hlast v Hv).
        now apply (quiet_iff_exact G s Hs (S more) Hpositive).
      - intros j Hj Hearly. specialize (Hfirst j (conj (proj1 Hj) Hearly)). lia.
    Qed.

    Lemma sssp_is_right hash :
      (∀ v < n, sssp_output G λ f w hash s v = d G s v) /\
      keeps_to γ (sssp_schedule G λ f w hash s).
    Proof.
      destruct run_shape as (last & _ & Hshape). destruct (Hshape hash) as [Hphases Hexact].
      split; [assumption|]. apply followed_by_keeps, in_turn_keeps; [exact set_up_keeps|].
      rewrite Hphases. intros ? (i & <- & _)%in_map_iff.
      apply followed_by_keeps, followed_by_keeps, (agreement_keeps Hfits);
        [apply local_rounds_keep | apply (run_phase_keeps Hfits)].
    Qed.

    Definition phases_are_quick e count hash := ∀ i < count,
      duration (phase_schedule hash (S i)) <= snd (learned G λ (S i)) - snd (learned G λ i) +
        (phase_cost G f w e (S i) + barrier_cost n f).

    Lemma quick_phases e (count : nat) :
      likely (repeated n (uniform p)) (count * log_n n / 4 ^ e) (phases_are_quick e count).
    Proof.
      unfold Rdiv. rewrite Rmult_assoc. apply (likely_all HD). intros i _.
      apply (likely_implies HD _ _ _ (run_phase_is_quick Hfits (S i) (sssp_labels G s i) e)).
      intros hash Hquick. unfold phase_schedule. replace (S i - 1) with i by lia.
      cbn [duration followed_by local_rounds]. rewrite (agreement_duration Hfits). fold n. lia.
    Qed.

    Lemma quick_run e count hash : min reach n < count -> phases_are_quick e count hash ->
      duration (sssp_schedule G λ f w hash s) <= sssp_cost G λ f w e count.
    Proof.
      intros Hcount Hquick. destruct run_shape as (last & Hlast & Hshape).
      unfold sssp_schedule, sssp_cost. cbn [duration followed_by].
      rewrite set_up_duration, (proj1 (Hshape hash)), in_turn_duration, map_map, <- Nat.add_assoc.
      apply Nat.add_le_mono_l. rewrite <- learning_adds_up.
      assert (Hadd :
        forall k g g', sum_up_to k g + sum_up_to k g' = sum_up_to k (fun i => g i + g' i)).
      { intros k g g'. induction k; [reflexivity | rewrite !sum_up_to_succ; lia]. }
      rewrite Hadd. apply sum_up_to_mono; [lia|]. intros j Hj. replace (S j - 1) with j by lia.
      apply Hquick. lia.
    Qed.
  End OneSource.

  (** * Theorem 5.5 *)

  Lemma source_run_spec hash r s count : let run := source_run G f w hash r s count in
    snd run = labels_after G s (fun _ => r) count /\ keeps_to γ (fst run) /\
    duration (fst run) = barrier_cost n f + sum_up_to count (fun i =>
      duration (fst (run_phase G f w hash r (labels_after G s (fun _ => r) (i - 1))))).
  Proof.
    induction count as [|count IH]; cbn [source_run].
    - split; [reflexivity|]. split; [exact (agreement_keeps Hfits)|].
      rewrite Nat.add_0_r. exact (agreement_duration Hfits).
    - destruct (source_run _ _ _ _ _ _ count) as [before old]. cbn [fst snd] in IH.
      destruct IH as (-> & Hkeeps & Hrounds). rewrite sum_up_to_succ.
      replace (S count - 1) with count by lia. set (old := labels_after G s _ count).
      pose proof (run_phase_labels Hfits r old hash). pose proof (run_phase_keeps Hfits r old hash).
      destruct (run_phase G f w hash r old). cbn [fst snd duration followed_by] in *.
      split; [assumption|]. split; [now apply followed_by_keeps | lia].
  Qed.

  Lemma ssp_phases_spec h k : 1 <= h -> 1 <= k ->
    k * (ssp_phases h k - 1) * (ssp_phases h k - 1) < h <= k * ssp_phases h k * ssp_phases h k.
  Proof.
    intros Hh Hk. pose proof (div_up_spec h k Hk). unfold ssp_phases. rewrite Nat.sub_1_r.
    destruct (Nat.sqrt_up_spec (div_up h k)) as [Hbelow Habove]; [destruct (div_up h k); lia|].
    apply (Nat.mul_le_mono_l _ _ k) in Hbelow, Habove. lia.
  Qed.

  Lemma ssp_is_right h sources hash : 1 <= h -> incl sources (nodes G) ->
    keeps_to γ (ssp_schedule G λ f w hash h sources) /\
    forall s v, In s sources -> let output := ssp_output G f w hash h (length sources) s v in
      d G s v ≼ output /\ (d_h G h s v = d G s v -> output = d G s v).
  Proof.
    intros Hh Hsources. split.
    - apply followed_by_keeps, followed_by_keeps, followed_by_keeps, in_turn_keeps;
        [exact set_up_keeps | exact (agreement_keeps Hfits) | apply local_rounds_keep |].
      intros ? (s & <- & _)%in_map_iff. apply source_run_spec.
    - intros s v Hs. unfold ssp_output. rewrite (proj1 (source_run_spec _ _ _ _)).
      apply multi_source; [now apply in_nodes, Hsources | assumption |].
      apply ssp_phases_spec; [assumption|]. destruct sources; [easy | simpl; lia].
  Qed.

  Lemma ssp_is_quick e h sources : let k := length sources in
    likely (repeated n (uniform p)) (k * ssp_phases h k * log_n n / 4 ^ e)
      (fun hash => duration (ssp_schedule G λ f w hash h sources) <= ssp_cost G λ f w e h k).
  Proof.
    intros k. set (r := ssp_radius G h k). unfold Rdiv. rewrite !Rmult_assoc.
    eapply (likely_implies HD).
    - apply (likely_all HD). intros j _. apply (likely_all HD). intros i _.
      exact (run_phase_is_quick Hfits r (labels_after G (nth j sources 0) (fun _ => r) i) e).
    - intros hash Hquick. unfold ssp_schedule, ssp_cost. cbn [duration followed_by local_rounds].
      rewrite set_up_duration, (agreement_duration Hfits), in_turn_duration, map_map,
        !Nat.add_assoc.
      apply Nat.add_le_mono_l, sum_at_most. intros s (j & Hj & <-)%(In_nth _ _ 0).
      rewrite (proj2 (proj2 (source_run_spec _ _ _ _))). apply Nat.add_le_mono_l, sum_up_to_bound.
      intros i Hi. replace (S i - 1) with i by lia. now apply Hquick.
  Qed.

  Lemma ssp_is_slow hash h sources :
    length sources <= duration (ssp_schedule G λ f w hash h sources).
  Proof.
    assert (Hbarrier : 1 <= barrier_cost n f).
    { pose proof Hfits as (Hn & Hf & _). pose proof (height_positive n f Hn). unfold barrier_cost.
      destruct (Nat.eqb_spec n 1); fold n in Hn; lia. }
    unfold ssp_schedule. cbn [duration followed_by]. set (run := fun s => fst _).
    enough (forall l, length l <= duration (in_turn (map run l))) as Hall
      by (specialize (Hall sources); lia).
    induction l as [|s l IH]; [reflexivity|]. apply (Nat.add_le_mono 1); [unfold run | assumption].
    rewrite (proj2 (proj2 (source_run_spec _ _ _ _))). lia.
  Qed.
End Runs.

Lemma sssp_works G s λ γ f w p e reach : let n := size G in
  undirected G -> s < n -> butterfly_fits n γ f w p ->
  (∀ v < n, d_h G (reach * (reach + 1) / 2) s v = d G s v) ->
  (forall i, trees_are_known G (fst (learned G λ i)) i) /\
  (1 - (reach + 1)%nat * log_n n / 4 ^ e <=
   Pr (repeated n (uniform p)) (solves_sssp G λ f w γ s (sssp_cost G λ f w e (reach + 1))))%R.
Proof.
  intros n HG Hs Hfits Hreach. split; [auto using known_trees, learned_enough|].
  apply (likely_implies (hash_proper Hfits) _ _ _ (quick_phases Hfits λ s Hs e (reach + 1))).
  intros hash Hquick. destruct (sssp_is_right Hfits λ s Hs reach Hreach hash).
  split; [|split]; auto. apply (quick_run Hfits λ s Hs reach Hreach); [lia | assumption].
Qed.

Lemma ssp_works G sources h λ γ f w p e : let n := size G in let k := length sources in
  undirected G -> incl sources (nodes G) -> 1 <= h -> butterfly_fits n γ f w p ->
  trees_are_known G (2 * ssp_radius G h k) (ssp_radius G h k) /\
  (1 - k * ssp_phases h k * log_n n / 4 ^ e <=
   Pr (repeated n (uniform p)) (solves_ssp G λ f w γ h sources (ssp_cost G λ f w e h k)))%R.
Proof.
  intros n k HG Hsources Hh Hfits. split; [now apply known_trees|].
  apply (likely_implies (hash_proper Hfits) _ _ _ (ssp_is_quick Hfits λ e h sources)).
  intros hash Hquick. destruct (ssp_is_right Hfits λ h sources hash Hh Hsources).
  now split; [|split].
Qed.
