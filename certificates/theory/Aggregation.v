(** The butterfly's aggregation for any hash: its result, its loads, and what makes it slow.

    A packet that stays behind has let w targets of a higher priority go first, and these had
    waited too. So after t passes, t w distinct targets lie on one staircase. *)
From Hybrid Require Export Routing Phase.

Lemma in_turn_keeps γ l : (forall S, In S l -> keeps_to γ S) -> keeps_to γ (in_turn l).
Proof. induction l; simpl; auto using local_rounds_keep, followed_by_keeps. Qed.

Lemma in_turn_duration l : duration (in_turn l) = list_sum (map duration l).
Proof. induction l; simpl; auto. Qed.

Lemma sum_at_most {A} (g : A -> nat) l b :
  (forall a, In a l -> g a <= b) -> list_sum (map g l) <= length l * b.
Proof. induction l as [|a l IH]; simpl; intros Hall; [|apply Nat.add_le_mono]; auto. Qed.

(** If only one of some lists has selected elements, there are at most as many as it has. *)
Lemma selected_from_one {A} (P : A -> bool) (g : nat -> list A) v0 b l : NoDup l ->
  (forall v a, In v l -> In a (g v) -> P a = true -> v = v0) -> length (filter P (g v0)) <= b ->
  length (filter P (flat_map g l)) <= b.
Proof.
  intros Hl Hone Hb. induction Hl as [|v l Hnew _ IH]; simpl in *; [lia|]. rewrite selected_app.
  destruct (Nat.eq_dec v v0) as [-> | Hother].
  - rewrite (selected_none P (flat_map g l)); [lia|].
    intros a (v & Hv & Ha)%in_flat_map HP. apply Hnew. rewrite <- (Hone v a); auto.
  - rewrite selected_none; eauto.
Qed.

Lemma offer_determined o m : place o = place m ->
  lex_le (rank o) (rank m) -> lex_le (rank m) (rank o) -> o = m.
Proof. destruct o as [? [] ? ?], m as [? [] ? ?]. simpl. intros. repeat f_equal; lia. Qed.

Section Aggregation.
  Variables (n f w : nat) (hash : nat -> nat).
  Hypotheses (Hn : 1 <= n) (Hf : 1 <= f) (Hw : 1 <= w).
  Local Notation levels := (Nat.log2 n).
  Local Notation priority x := (hash x / 2 ^ levels).
  Local Notation key := (fun o => priority (place o) :: place o :: rank o).
  Local Notation turn := (turn_of n hash).
  Local Notation foremost := (foremost n hash).
  Local Notation queue := (queue_at n hash).
  Local Notation leaving := (leaving n w hash).
  Local Notation staying := (staying n w hash).
  Local Notation before_turn := (before_turn n w hash).
  Local Notation passes := (passes n f w hash).

  Lemma foremost_length c : forall q, length (foremost c q) <= c.
  Proof.
    induction c as [|c IH]; intros q; cbn [DefinitionsPhases.foremost]; [reflexivity|].
    destruct (least_by _ q); simpl; auto with arith.
  Qed.

  Lemma foremost_least c : forall q o, In o (foremost c q) ->
    In o q /\ forall m, In m q -> place m = place o -> lex_le (rank o) (rank m).
  Proof.
    induction c as [|c IH]; intros q o; cbn [DefinitionsPhases.foremost]; [easy|].
    pose proof (least_by_spec key q) as Hspec. destruct (least_by _ q) as [first|]; [|easy].
    intros [-> | [[Ho Hother]%filter_In Hleast]%IH]; (split; [easy|]); intros m Hm Hplace.
    - apply Hspec in Hm. rewrite Hplace in Hm. destruct Hm as [|[_ [|[]]]]; [lia | lia | easy].
    - apply Hleast; [apply filter_In; rewrite Hplace|]; auto.
  Qed.

  Lemma in_queue P k v o : In o (queue P k v) <-> In (v, o) P /\ turn (v, o) = k.
  Proof.
    unfold queue_at. rewrite in_map_iff. setoid_rewrite filter_In. split.
    - intros ([u m] & <- & Hin & Htest). tests. now destruct Htest as [<- <-].
    - intros [Hin Hturn]. exists (v, o). now tests.
  Qed.

  Lemma in_leaving P k v o : In (v, o) (leaving P k) <-> v < n /\ In o (foremost w (queue P k v)).
  Proof.
    unfold DefinitionsPhases.leaving. rewrite in_flat_map. setoid_rewrite in_seq.
    setoid_rewrite in_map_iff. split; [now intros (u & Hu & m & [= -> ->] & Hm)|].
    intros [Hv Ho]. exists v. split; [lia | eauto].
  Qed.

  Lemma leaving_waited {P k v o} : In (v, o) (leaving P k) -> In (v, o) P /\ turn (v, o) = k.
  Proof. now intros [_ [?%in_queue _]%foremost_least]%in_leaving. Qed.

  Lemma in_staying P k v o : In (v, o) (staying P k) <->
    In (v, o) P /\ ~ (turn (v, o) = k /\ In (place o) (map place (foremost w (queue P k v)))).
  Proof.
    unfold DefinitionsPhases.staying. rewrite filter_In. cbn [fst snd].
    destruct (Nat.eqb_spec (turn (v, o)) k),
      (is_in_spec (place o) (map place (foremost w (queue P k v))));
      simpl; intuition discriminate.
  Qed.

  (** * The loads *)

  Lemma leaving_load side to P k v0 r v :
    (forall p, In p (leaving P k) -> side (Build_message 0 (fst p) (to p) 0) = v -> fst p = v0) ->
    traffic side (mail_to to (leaving P k)) r v <= w.
  Proof.
    intros Hone. unfold traffic, mail_to. rewrite selected_map.
    apply (selected_from_one _ _ v0); [apply seq_NoDup | |].
    - intros u p Hu%in_seq (o & <- & Ho)%in_map_iff Htest. tests.
      apply (Hone (u, o)); [apply in_leaving|]; easy.
    - rewrite selected_map. set (test := fun _ : offer => _).
      pose proof (filter_split_length test (foremost w (queue P k v0))).
      pose proof (foremost_length w (queue P k v0)). lia.
  Qed.

  Lemma routing_keeps P : keeps_to w (routing n w hash P).
  Proof.
    apply in_turn_keeps. intros S (k & <- & _)%in_map_iff. split; cbn [messages duration].
    - intros m (p & <- & _)%in_map_iff. simpl. lia.
    - intros r v. split; [now apply (leaving_load _ _ _ _ v)|].
      apply (leaving_load _ _ _ _ (partner n k v)). intros p _ <-. symmetry. apply partner_twice.
  Qed.

  Lemma passes_keep γ fuel : f + w <= γ -> forall P told, keeps_to γ (fst (passes fuel P told)).
  Proof.
    intros Hγ. induction fuel as [|fuel IH]; intros P told; [apply local_rounds_keep|].
    cbn [DefinitionsPhases.passes fst]. set (Q := filter _ _). repeat apply followed_by_keeps.
    - apply (keeps_to_mono w); [lia | apply routing_keeps].
    - apply until_barrier_keeps; auto.
      + now intros m ([v o] & <- & ?%in_leaving)%in_map_iff.
      + intros r v. split; (etransitivity; [apply Nat.add_le_mono_r | rewrite Nat.add_comm;
          exact Hγ]).
        * now apply (leaving_load _ _ _ _ v).
        * apply (leaving_load _ _ _ _ (hash v mod 2 ^ levels)).
          intros [u o] [_ Hturn]%leaving_waited <-. now apply root_column.
    - destruct (staying Q _); [apply local_rounds_keep | apply IH].
  Qed.

  (** * What delays a packet *)

  Variables (inputs : list packet) (band : nat -> nat).
  Hypothesis Hinputs : forall u o, In (u, o) inputs -> u < n /\ place o < n.
  Hypothesis Hband : forall h h', h / 2 ^ levels <= h' / 2 ^ levels -> band h <= band h'.

  (** With the hash h, a packet for x may wait in this cell. *)
  Definition in_cell x h '(k, v, b) := band h = b /\ turn_at n v h = k /\
    exists u o, In (u, o) inputs /\ place o = x /\ on_way n u h v.
  Local Notation covers := (covers n (fun x => in_cell x (hash x))).

  Let precedes x y := priority x < priority y \/ priority x = priority y /\ x < y.
  Let genuine v o := v < n /\ exists u, In (u, o) inputs /\ on_way n u (hash (place o)) v.
  Let overtaken c v o := exists W, NoDup W /\ c <= length W /\
    (forall x, In x W -> x < n /\ precedes x (place o)) /\
    covers (turn (v, o)) v (band (hash (place o))) W.
  Let delayed c v o := genuine v o /\ overtaken c v o.

  Lemma delayed_with_itself {c v o} : delayed c v o -> exists W, NoDup W /\ c < length W /\
    (forall x, In x W -> x < n /\ (x = place o \/ precedes x (place o))) /\
    covers (turn (v, o)) v (band (hash (place o))) W.
  Proof.
    intros [(_ & u & Hu & Hway) (W & HW & Hc & Hbefore & Hcovers)]. exists (place o :: W).
    split; [|split; [simpl; lia | split]].
    - constructor; [|assumption]. intros ?%Hbefore. unfold precedes in *. lia.
    - intros x [<- | ?%Hbefore]; [apply Hinputs in Hu|]; tauto.
    - apply covers_cons; [|assumption]. repeat split. eauto.
  Qed.

  Lemma left_behind v k count : forall c q,
    (forall o, In o q -> turn (v, o) = k /\ delayed c v o) ->
    forall o, In o q -> ~ In (place o) (map place (foremost count q)) -> delayed (c + count) v o.
  Proof.
    induction count as [|count IH]; intros c q Hq o Ho; [rewrite Nat.add_0_r; intros _;
      now apply Hq|].
    cbn [DefinitionsPhases.foremost].
    destruct (least_by_exists key q o Ho) as (first & -> & Hfirst & Hleast).
    intros [Hother Hstays]%not_in_cons. rewrite <- Nat.add_succ_comm.
    refine (IH _ _ _ o _ Hstays); [|apply filter_In; now tests].
    intros m [Hm Hplace]%filter_In. tests. destruct (Hq m Hm) as [Hturn [Hgenuine _]].
    destruct (Hq first Hfirst) as [Hturn' (W & HW & Hc & Hbefore & Hcovers)%delayed_with_itself].
    assert (Hprecedes : precedes (place first) (place m)).
    { destruct (Hleast m Hm) as [|[? [|[]]]]; unfold precedes; lia. }
    split; [|split]; auto. exists W. split; [|split; [|split]]; auto; unfold precedes in *.
    - intros x [? [-> |]]%Hbefore; lia.
    - revert Hcovers. apply (covers_mono n Hn); [lia | apply Hband; lia].
  Qed.

  (** Before turn k of a pass, the packets of earlier turns have stayed behind once more. *)
  Let state c k (P : list packet) := forall v o, In (v, o) P ->
    delayed (if turn (v, o) <? k then c + w else c) v o.

  Lemma staying_state c k P : state c k P -> state c (S k) (staying P k).
  Proof.
    intros HP v o [Hin Hstays]%in_staying. pose proof (HP v o Hin) as Hdelayed.
    destruct (Nat.ltb_spec (turn (v, o)) k), (Nat.ltb_spec (turn (v, o)) (S k)); auto; [lia|].
    assert (Hturn : turn (v, o) = k) by lia.
    apply (left_behind v k w c (queue P k v)); [|now apply in_queue | tauto].
    intros m [Hm%HP Hk]%in_queue. now rewrite Hk, Nat.ltb_irrefl in Hm.
  Qed.

  Lemma before_turn_state c P k : k <= S levels -> state c 0 P -> state c k (before_turn k P).
  Proof.
    intros Hk HP. induction k as [|k IH]; [assumption|]. specialize (IH ltac:(lia)).
    intros v' o [Hstays | ([v m] & [= <- ->] & Hleaves)%in_map_iff]%in_app_or;
      [now apply (staying_state c k _ IH)|].
    destruct (leaving_waited Hleaves) as [Hdelayed%IH Hturn].
    rewrite Hturn, Nat.ltb_irrefl in Hdelayed.
    destruct Hdelayed as [(Hv & u & Hu & Hway) (W & HW & Hc & Hbefore & Hcovers)].
    rewrite Hturn in Hcovers. unfold turn_of in *. cbn [fst snd] in *.
    destruct (next_link n Hn _ _ _ Hv Hway) as (Hv' & Hway' & Hlater); [lia|]. rewrite Hturn in *.
    rewrite (proj2 (Nat.ltb_ge _ _) Hlater). split; [split; eauto|]. exists W.
    split; [|split; [|split]]; auto. apply (covers_mono n Hn _ _ _ _ _ _ _ Hlater (le_n _)).
    apply (covers_turn n Hn _ true). now rewrite partner_twice.
  Qed.

  Let arrived told P := filter (is_news n hash told) (before_turn (S levels) P).

  Lemma arrived_state c told P : state c 0 P -> state c (S levels) (arrived told P).
  Proof. intros HP v o [Hin _]%filter_In. now apply (before_turn_state c P (S levels)). Qed.

  Lemma pass_state c told P : state c 0 P -> state (c + w) 0 (staying (arrived told P) (S levels)).
  Proof.
    intros HP%(arrived_state c told)%staying_state v o Hin%HP.
    rewrite (proj2 (Nat.ltb_lt _ _)) in Hin; [assumption|]. now apply le_n_S, turn_le.
  Qed.

  Lemma first_state : state 0 0 inputs.
  Proof.
    intros v o Hin. split; [split; [now apply Hinputs in Hin | exists v; now split; [|left]]|].
    exists []. split; [constructor|]. split; [reflexivity|]. split; [easy | apply covers_nil].
  Qed.

  (** * The rounds *)

  Lemma passes_duration limit fuel : (forall c v o, delayed c v o -> c < limit) ->
    forall t c P told, state c 0 P -> limit <= c + S t * w ->
    duration (fst (passes fuel P told)) <= S t * (length (routing_turns n) + barrier_cost n f).
  Proof.
    intros Hlimit. induction fuel as [|fuel IH]; intros t c P told HP Ht; [apply Nat.le_0_l|].
    cbn [DefinitionsPhases.passes fst followed_by duration]. fold (arrived told P).
    rewrite Nat.mul_succ_l, (Nat.add_comm (t * _)), <- Nat.add_assoc.
    apply (pass_state c told) in HP. repeat apply Nat.add_le_mono.
    - unfold routing. rewrite in_turn_duration, map_map, <- Nat.mul_1_r. now apply sum_at_most.
    - apply (until_barrier_duration n f Hn Hf _ 0). now intros m (p & <- & _)%in_map_iff.
    - destruct (staying _ _) as [|[v o] rest]; [apply Nat.le_0_l|].
      pose proof (Hlimit _ _ _ (HP v o (or_introl eq_refl))) as Hshort. simpl in Hshort.
      destruct t; [lia|]. apply (IH t (c + w)); [assumption | lia].
  Qed.

  Lemma aggregation_duration top limit : 1 <= limit -> (forall h, band h <= top) ->
    (∀ v < n, forall W, NoDup W -> (forall x, In x W -> x < n) -> covers (S levels) v top W ->
       length W <= limit) ->
    duration (fst (aggregation n f w hash inputs)) <=
      div_up limit w * (length (routing_turns n) + barrier_cost n f).
  Proof.
    intros Hpositive Htop Hfew. pose proof (div_up_spec limit w Hw).
    destruct (div_up limit w) as [|t]; [lia|].
    apply (passes_duration limit n) with (c := 0); [|exact first_state | lia].
    intros c v o Hdelayed.
    destruct (delayed_with_itself Hdelayed) as (W & HW & Hc & Hall & Hcovers).
    apply (Nat.lt_le_trans _ _ _ Hc), (Hfew v); [apply Hdelayed | assumption | apply Hall |].
    revert Hcovers. apply (covers_mono n Hn); [now apply turn_le | apply Htop].
  Qed.

  (** * The result *)

  Let beats o m := place o = place m /\ lex_le (rank o) (rank m).
  Let waits (P : list packet) m := exists v o, In (v, o) P /\ beats o m.
  Let was_told told m := exists o, last_told told (place m) = Some o /\ beats o m.

  Lemma beats_trans {a b c} : beats a b -> beats b c -> beats a c.
  Proof. intros [? Hab] [? Hbc]. split; [congruence | exact (lex_le_trans _ _ _ Hab Hbc)]. Qed.

  Lemma stays_or_leaves P k v o : v < n -> In (v, o) P -> In (v, o) (staying P k) \/
    turn (v, o) = k /\ exists m, In (v, m) (leaving P k) /\ beats m o.
  Proof.
    intros Hv Hin. rewrite in_staying. destruct (Nat.eq_dec (turn (v, o)) k); [|tauto].
    destruct (is_in_spec (place o) (map place (foremost w (queue P k v)))) as [Hsent|]; [|tauto].
    apply in_map_iff in Hsent as (m & Hplace & Hm). right. split; [assumption|]. exists m.
    rewrite in_leaving. repeat split; auto.
    apply (foremost_least _ _ _ Hm); [now apply in_queue | easy].
  Qed.

  Lemma still_waits c P m k :
    k <= S levels -> state c 0 P -> waits P m -> waits (before_turn k P) m.
  Proof.
    intros Hk HP Hwaits. induction k as [|k IH]; [assumption|].
    destruct IH as (v & o & Hin & Hbeats); [lia|]. unfold waits.
    cbn [DefinitionsPhases.before_turn].
    assert (Hv : v < n) by (apply (before_turn_state c P k ltac:(lia) HP v o Hin)).
    destruct (stays_or_leaves _ k v o Hv Hin) as [|(_ & o' & Hleaves & Hbetter)];
      [exists v, o; rewrite in_app_iff; auto|].
    exists (partner n k v), o'. split; [|exact (beats_trans Hbetter Hbeats)].
    apply in_or_app. right. apply in_map_iff. now exists (v, o').
  Qed.

  Lemma last_told_app new old v : last_told (new ++ old) v =
    match last_told new v with Some o => Some o | None => last_told old v end.
  Proof. induction new as [|o new IH]; simpl; [|destruct (place o =? v)]; auto. Qed.

  Lemma last_told_spec {told v o} : last_told told v = Some o -> In o told /\ place o = v.
  Proof. intros ?%find_some. now tests. Qed.

  Lemma pass_result c P told m : state c 0 P -> waits P m \/ was_told told m ->
    let Q := arrived told P in
    waits (staying Q (S levels)) m \/ was_told (map snd (leaving Q (S levels)) ++ told) m.
  Proof.
    intros HP Hm Q. set (new := map snd _).
    assert (Hkept : was_told told m -> was_told (new ++ told) m).
    { intros (o & Hlast & Hbeats). unfold was_told. rewrite last_told_app.
      destruct (last_told new _) as [o'|] eqn:Hnew; [|eauto]. exists o'. split; [reflexivity|].
      apply last_told_spec in Hnew as [([v a] & Ha & Hleaves)%in_map_iff Hplace]. simpl in Ha.
      subst a.
      destruct (leaving_waited Hleaves) as [[_ Hnews]%filter_In Hturn]. unfold is_news in Hnews.
      cbn [snd] in Hnews. rewrite Hplace, Hlast, Hturn, Nat.eqb_refl in Hnews.
      refine (beats_trans _ Hbeats). split; [destruct Hbeats; congruence|].
      destruct (lex_le_total (rank o) (rank o')) as [Hle%lex_leb_le|]; [|assumption].
      now rewrite Hle in Hnews. }
    destruct Hm as [(v & o & Hin & Hbeats)%(still_waits c P m (S levels) (le_n _) HP)|]; [|auto].
    destruct (is_news n hash told (v, o)) eqn:Hnews.
    - assert (HQ : In (v, o) Q) by now apply filter_In.
      assert (Hv : v < n) by apply (arrived_state c told P HP v o HQ).
      destruct (stays_or_leaves Q (S levels) v o Hv HQ) as [|(Hturn & sent & Hsent & [Hsame _])];
        [left; now exists v, o | right].
      unfold was_told. rewrite last_told_app, <- (proj1 Hbeats).
      destruct (last_told new _) as [o'|] eqn:Hnew.
      + apply last_told_spec in Hnew as [([v' a] & Ha & Hleaves)%in_map_iff Hplace].
        simpl in Ha. subst a. exists o'. split; [reflexivity|]. refine (beats_trans _ Hbeats).
        assert (v' = v) as ->.
        { rewrite (root_column n Hn _ _ Hturn : v = _).
          rewrite (root_column n Hn _ _ (proj2 (leaving_waited Hleaves)) : v' = _). simpl.
          congruence. }
        apply in_leaving in Hleaves as [_ [_ Hleast]%foremost_least].
        split; [|apply Hleast; [apply in_queue|]]; auto.
      + apply (in_map snd), (find_none _ _ Hnew) in Hsent. now tests.
    - right. apply Hkept. unfold is_news in Hnews. cbn [snd] in Hnews.
      destruct (last_told told (place o)) as [o'|] eqn:Hlast; [|easy].
      apply negb_false_iff, andb_true_iff in Hnews as [_ Hle%lex_leb_le].
      exists o'. split; [now rewrite <- (proj1 Hbeats)|].
      exact (beats_trans (conj (proj2 (last_told_spec Hlast)) Hle) Hbeats).
  Qed.

  Lemma few_delays c v o : delayed c v o -> c < n.
  Proof.
    intros (W & HW & Hc & Hall & _)%delayed_with_itself. apply (Nat.lt_le_trans _ _ _ Hc).
    rewrite <- (seq_size 0 n). apply (NoDup_incl_length HW). intros x ?%Hall. apply in_seq. lia.
  Qed.

  Lemma passes_result fuel : forall c P told, state c 0 P -> n <= c + fuel ->
    incl told (map snd inputs) -> let final := snd (passes fuel P told) in
    incl final (map snd inputs) /\ forall m, waits P m \/ was_told told m -> was_told final m.
  Proof.
    induction fuel as [|fuel IH]; intros c P told HP Hfuel Htold.
    - split; [assumption|]. intros m [(v & o & Hin%HP%few_delays & _)|]; [simpl in Hin; lia | easy].
    - cbn [DefinitionsPhases.passes snd]. fold (arrived told P).
      pose proof (pass_state c told P HP) as Hnext.
      pose proof (fun m => pass_result c P told m HP) as Hpass.
      cbv zeta in Hpass. set (told' := _ ++ told) in *.
      assert (Htold' : incl told' (map snd inputs)).
      { apply incl_app; [|assumption].
        intros o ([v m] & <- & [Hin _]%leaving_waited)%in_map_iff.
        destruct (arrived_state c told P HP _ _ Hin) as [(_ & u & Hu & _) _].
        exact (in_map snd _ _ Hu). }
      destruct (staying _ _) as [|p rest].
      + split; [assumption|]. now intros m [(v & o & [] & _)|]%Hpass.
      + destruct (IH (c + w) _ told' Hnext) as [Hincl Hall]; [lia | assumption | auto].
  Qed.

  Lemma result_is_least : snd (aggregation n f w hash inputs) = keep_least n (map snd inputs).
  Proof.
    apply flat_map_ext. intros x.
    destruct (passes_result n 0 inputs [] first_state (le_n _) (incl_nil_l _)) as [Hincl Hall].
    pose proof (least_at_spec (map snd inputs) x) as Hspec. destruct (least_at _ x) as [m|].
    - destruct Hspec as (([u a] & Ha & Hin)%in_map_iff & <- & Hleast). simpl in Ha. subst a.
      destruct (Hall m) as (o & Hlast & Hplace & Hle).
      { left. exists u, m. repeat split; auto using lex_le_refl. }
      rewrite Hlast. f_equal. apply last_told_spec in Hlast as [Ho%Hincl _].
      apply offer_determined; auto.
    - destruct (last_told _ x) as [o|] eqn:Hlast; [|reflexivity].
      apply last_told_spec in Hlast as [Ho%Hincl Hplace]. now destruct (Hspec o).
  Qed.
End Aggregation.
