(** The stretch and size of the skeleton spanner, whatever the coins say: Lemmas 5.12 and 5.14. *)
From Hybrid Require Export DefinitionsSpanner Least.

Lemma at_most_iff a b : a ⊑ b <-> exists c : nat, a = c /\ (c <= b)%R.
Proof.
  split.
  - destruct a as [c|]; [|easy]. simpl. destruct (Rle_dec c b); [eauto | easy].
  - intros (c & -> & Hle). simpl. now destruct (Rle_dec c b).
Qed.

Lemma at_most_weaken a a' b b' : a' ⊑ b' -> a ≼ a' -> (b' <= b)%R -> a ⊑ b.
Proof.
  intros (c' & -> & Hc')%at_most_iff (c & -> & Hc%le_INR)%ext_le_finite Hb.
  apply at_most_iff. exists c. split; [reflexivity | lra].
Qed.

Lemma at_most_add {a a' b b'} : a ⊑ b -> a' ⊑ b' -> a ⊕ a' ⊑ b + b'.
Proof.
  intros (c & -> & ?)%at_most_iff (c' & -> & ?)%at_most_iff. apply at_most_iff.
  exists (c + c'). rewrite plus_INR. split; [reflexivity | lra].
Qed.

Lemma at_most_walk {G h u p v c b} :
  walk G u p v c -> length p <= h -> (c <= b)%R -> d_h G h u v ⊑ b.
Proof.
  intros Hp Hlen Hb. apply (at_most_weaken _ c _ b); [|exact (d_h_le_walk Hp Hlen) | lra].
  apply at_most_iff. eauto.
Qed.

Lemma at_most_join {G h h' u x v b b'} :
  d_h G h u x ⊑ b -> d_h G h' x v ⊑ b' -> d_h G (h + h') u v ⊑ b + b'.
Proof.
  intros H H'. apply (at_most_weaken _ _ _ _ (at_most_add H H')); [apply d_h_triangle | lra].
Qed.

Lemma at_most_relax {G h h' u v b b'} :
  d_h G h u v ⊑ b -> h <= h' -> (b <= b')%R -> d_h G h' u v ⊑ b'.
Proof. intros H Hh. apply (at_most_weaken _ _ _ _ H). now apply d_h_mono. Qed.

Lemma in_reaching G M h L U sampled x v r : In r (reaching G M h L U sampled x v) <->
  r < size G /\ In r U /\ M r = true /\ d_h (induced G U) (h * x) r v ⊑ x * L /\ sampled r = true.
Proof.
  unfold reaching. rewrite filter_In, in_nodes, !andb_true_iff.
  rewrite (reflect_iff _ _ (is_in_spec r U)). tauto.
Qed.

Section Stage.
  Variables (G : graph) (M : nat -> bool) (h k : nat) (L : R) (ω : nat -> nat -> bool).
  Let V := active G M h k L ω.
  Let E := stage_edges G M h k L ω.

  Lemma in_active_succ j v : In v (V (S j)) <->
    In v (V j) /\ reaching G M h L (V j) (ω j) (k - S j) v = [].
  Proof. unfold V. cbn [active]. now rewrite filter_In, Nat.eqb_eq, length_zero_iff_nil. Qed.

  Lemma in_stage_edges J v r w : In (v, r, w) (E J) <-> exists j, j < J /\
    v < size G /\ M v = true /\ In r (centres_of G M h k L ω j v) /\
    w = d_h (induced G (V j)) (h * (k - j)) r v.
  Proof.
    unfold E, stage_edges, marked. rewrite in_flat_map. split.
    - intros ([j v'] & [Hj%in_seq [Hv%in_nodes HM]%filter_In]%in_prod_iff & Hin).
      apply in_map_iff in Hin as (r' & [= -> -> <-] & Hr). exists j. intuition.
    - intros (j & Hj & Hv & HM & Hr & ->). exists (j, v).
      rewrite in_prod_iff, in_seq, filter_In, in_nodes, in_map_iff. intuition eauto with arith.
  Qed.

  Hypothesis HG : undirected G.

  (** If phase j deactivates a node x that is one step (h hops, weight L) from a marked node v,
      then v adds an edge to the centre that does so. *)
  Lemma edge_to_centre j r x v : j < k -> In r (reaching G M h L (V j) (ω j) (k - S j) x) ->
    v < size G -> M v = true -> d_h (induced G (V j)) h x v ⊑ L ->
    exists w, w ⊑ k * L /\ forall J, j < J -> In (v, r, w) (E J).
  Proof.
    intros Hj (Hr & Hactive & HMr & Hinner & Hsampled)%in_reaching Hv HM Hnear.
    assert (Houter : d_h (induced G (V j)) (h * (k - j)) r v ⊑ (k - j)%nat * L).
    { replace (k - j) with (S (k - S j)) by lia.
      apply (at_most_relax (at_most_join Hinner Hnear)); [lia | rewrite S_INR; lra]. }
    exists (d_h (induced G (V j)) (h * (k - j)) r v). split.
    - apply (at_most_relax Houter); [reflexivity|]. apply at_most_iff in Hnear as (c & _ & Hc).
      pose proof (pos_INR c). apply Rmult_le_compat_r; [lra | apply le_INR; lia].
    - intros J HJ. apply in_stage_edges. exists j. repeat split; auto. now apply in_reaching.
  Qed.

  (** Lemma 5.12. Look at the first phase that deactivates a node of the path. *)
  Theorem stage_stretch u v j : M u = true -> M v = true -> d_h G h u v ⊑ L ->
    j <= k -> ~ In u (V j) ->
    exists r a b, In (u, r, a) (E j) /\ In (v, r, b) (E j) /\ a ⊕ b ⊑ 2 * k * L.
  Proof.
    intros HMu HMv (c & (p & Hp & Hlen)%d_h_walk & Hc)%at_most_iff Hjk Hinactive.
    assert (Hfirst : forall J, incl (u :: p) (V J) \/
      exists i x, i < J /\ incl (u :: p) (V i) /\ In x (u :: p) /\ ~ In x (V (S i))).
    { induction J as [|J [Hall | (i & x & ? & ?)]];
        [left; exact (walk_nodes Hp) | | right; exists i, x; auto].
      destruct (Forall_Exists_dec _ (fun x => in_dec Nat.eq_dec x (V (S J))) (u :: p))
        as [?%incl_Forall_in_iff | (x & ? & ?)%Exists_exists]; [now left|].
      right. exists J, x. auto. }
    destruct (Hfirst j) as [Hall | (i & x & Hi & Hall & Hx & Hgone)];
      [destruct Hinactive; auto with datatypes|].
    rewrite in_active_succ in Hgone.
    destruct (reaching G M h L (V i) (ω i) (k - S i) x) as [|r others] eqn:Hcentres;
      [destruct Hgone; auto|].
    assert (Hr : In r (reaching G M h L (V i) (ω i) (k - S i) x)) by (rewrite Hcentres; now left).
    destruct (walk_through (walk_induced Hp Hall) Hx) as (p1 & p2 & c1 & c2 & H1 & H2 & -> & ->).
    rewrite length_app in Hlen. rewrite plus_INR in Hc.
    pose proof (pos_INR c1). pose proof (pos_INR c2).
    destruct (edge_to_centre i r x u) as (a & Ha & Hu); auto; [lia | exact (walk_start Hp) | |].
    { rewrite (d_h_sym (induced_undirected _ HG)). apply (at_most_walk H1); [lia | lra]. }
    destruct (edge_to_centre i r x v) as (b & Hb & Hv); auto; [lia | exact (walk_end Hp) | |].
    { apply (at_most_walk H2); [lia | lra]. }
    exists r, a, b. repeat split; auto.
    apply (at_most_weaken _ _ _ _ (at_most_add Ha Hb)); [apply ext_le_refl | lra].
  Qed.

  (** The last phase samples everyone, so each marked node deactivates itself. *)
  Lemma all_deactivated u : 1 <= k -> (forall r, r < size G -> ω (k - 1) r = true) ->
    u < size G -> M u = true -> ~ In u (V k).
  Proof.
    intros Hk Hlast Hu HM. replace k with (S (k - 1)) at 1 by lia.
    intros [Hactive Hnone]%in_active_succ. apply (in_nil (a := u)). rewrite <- Hnone.
    apply in_reaching. repeat split; auto. replace (k - S (k - 1)) with 0 by lia.
    apply (at_most_walk (walk_stop (induced G _) u Hu)); simpl; [lia | lra].
  Qed.
End Stage.

(** * The graph of a list of edges, each of which stands for a walk in G *)

Section RealEdges.
  Variables (G : graph) (edges : list (nat * nat * ext)).
  Hypothesis HG : undirected G.
  Hypothesis real : forall u v w, In (u, v, w) edges -> exists p (c : nat), w = c /\ walk G v p u c.
  Let H := graph_with (size G) edges.

  Lemma graph_with_sym u v : weight H u v = weight H v u.
  Proof.
    simpl. rewrite (Nat.eqb_sym v u). destruct (u =? v); [reflexivity|].
    apply min_over_ext. intros [[a b] w] _. now rewrite orb_comm.
  Qed.

  Lemma graph_with_real {u v} {c : nat} : weight H u v = c -> u <> v /\ exists p, walk G u p v c.
  Proof.
    simpl. destruct (Nat.eqb_spec u v); [easy|].
    intros ([[a b] w] & (p & c' & -> & Hp)%real & Hw)%min_over_attained. split; [assumption|].
    destruct (_ || _) eqn:Hends; [injection Hw as -> | easy].
    rewrite orb_true_iff, !andb_true_iff, !Nat.eqb_eq in Hends.
    destruct Hends as [[-> ->] | [-> ->]]; [|eauto].
    destruct (walk_reverse HG Hp) as (q & Hq & _). eauto.
  Qed.

  Lemma graph_with_undirected : undirected H.
  Proof.
    intros u v c Hedge. destruct (graph_with_real Hedge) as (Hne & p & Hp).
    split; [exact (walk_start Hp)|]. split; [|now rewrite graph_with_sym].
    pose proof (walk_hops_le_weight HG Hp). destruct Hp; simpl in *; lia.
  Qed.

  Lemma graph_with_no_shorter u v : d G u v ≼ d H u v.
  Proof.
    apply ext_le_by_cases. intros c (p & Hp)%d_walk.
    enough (exists q, walk G u q v c) as [q Hq] by exact (d_le_walk Hq).
    induction Hp as [u Hu|u x p v a c _ (_ & q1 & H1)%graph_with_real _ (q2 & H2)];
      eauto using walk_stop, walk_join.
  Qed.

  Lemma graph_with_edge {u v w} : In (u, v, w) edges -> d_h H 1 u v ≼ w.
  Proof.
    intros Hin. destruct (real _ _ _ Hin) as (p & c & -> & Hp).
    pose proof (walk_start Hp) as Hv. pose proof (walk_end Hp) as Hu.
    destruct (Nat.eqb_spec u v) as [<- | Hne%Nat.eqb_neq];
      [rewrite d_h_self; simpl; auto with arith|].
    assert (Hle : weight H u v ≼ c).
    { simpl. rewrite Hne. eapply ext_le_trans; [apply min_over_le, Hin|].
      cbv beta iota. rewrite !Nat.eqb_refl. apply ext_le_refl. }
    apply ext_le_finite in Hle as (a & Hedge & Ha). apply (ext_le_trans _ a); [|exact Ha].
    now apply (d_h_le_walk (@walk_edge H u v a Hu Hv Hedge)).
  Qed.
End RealEdges.

(** * All stages together *)

Lemma fitting_stage (η x : R) stages : (1 <= η)%R -> (1 <= x <= η ^ stages)%R -> 1 <= stages ->
  exists i, 1 <= i <= stages /\ (x <= η ^ i <= η * x)%R.
Proof.
  intros Hη [Hx Htop] Hstages. induction Hstages as [|s Hs IH].
  - exists 1. split; [lia | simpl in *; nra].
  - destruct (Rle_dec x (η ^ s)) as [(i & ? & ?)%IH|]; [exists i | exists (S s)];
      (split; [lia | simpl in *; nra]).
Qed.

Theorem spanner_stretch G M (h k : nat) η stages ω (heaviest : nat) :
  undirected G -> 1 <= k -> (1 < η)%R -> 1 <= stages ->
  (forall u v (w : nat), weight G u v = w -> w <= heaviest) -> (h * heaviest <= η ^ stages)%R ->
  (forall i r, 1 <= i <= stages -> r < size G -> ω i (k - 1) r = true) ->
  skeleton_spanner G M h (2 * η * k) (graph_with (size G) (spanner_edges G M h k η stages ω)).
Proof.
  intros HG Hk Hη Hstages Hweights HW Hlast. set (edges := spanner_edges _ _ _ _ _ _ _).
  assert (Hreal : forall u v w, In (u, v, w) edges -> exists p (c : nat), w = c /\ walk G v p u c).
  { intros u v w (i & _ & (j & _ & _ & _ & Hr & ->)%in_stage_edges)%in_flat_map.
    apply in_reaching in Hr as (_ & _ & _ & (c & Hc & _)%at_most_iff & _).
    destruct (d_h_walk Hc) as (p & Hp%walk_of_induced & _). eauto. }
  pose proof (graph_with_undirected G edges HG Hreal) as HH.
  split; [reflexivity|]. split; [assumption|]. split; [now apply graph_with_no_shorter|].
  intros u v c HMu HMv Hc. destruct (d_h_walk Hc) as (p & Hp & Hlen).
  pose proof (walk_start Hp) as Hu. pose proof (pos_INR k).
  destruct (Nat.eq_dec c 0) as [-> | Hpositive].
  { pose proof (walk_hops_le_weight HG Hp). destruct p; [|easy]. destruct (walk_nil Hp) as [<- _].
    apply (at_most_walk (walk_stop (graph_with _ edges) u Hu)); simpl; [lia | lra]. }
  (* The distance lies between 1 and W, so some stage has L_i / η ≤ c ≤ L_i. *)
  assert (Hrange : 1 <= c /\ c <= h * heaviest).
  { apply (walk_weight_bounds 0 heaviest) in Hp; [nia|]. intros x y a ?%Hweights. lia. }
  destruct Hrange as [Hlow%le_INR Hhigh%le_INR]. rewrite mult_INR in Hhigh. simpl in Hlow.
  destruct (fitting_stage η c stages) as (i & Hi & Hfits); [lra | lra | assumption|].
  destruct (stage_stretch G M h k (η ^ i) (ω i) HG u v k) as (r & a & b & Ha & Hb & Hsum);
    auto using all_deactivated; [apply at_most_iff; now exists c|].
  assert (Hstage : incl (stage_edges G M h k (η ^ i) (ω i) k) edges).
  { intros e He. apply in_flat_map. exists i. rewrite in_seq. split; [lia | assumption]. }
  apply (at_most_weaken _ _ _ _ Hsum); [|nra].
  apply (ext_le_trans _ _ _ (d_h_triangle 1 1 u r v)). rewrite (d_h_sym HH 1 r v).
  apply ext_add_mono; apply graph_with_edge; auto.
Qed.

Lemma flat_map_bounded {A B} (f : A -> list B) l (b : R) :
  (forall a, In a l -> (length (f a) <= b)%R) -> (length (flat_map f l) <= length l * b)%R.
Proof.
  induction l as [|a l IH]; intros Hall; [simpl; lra|]. cbn [flat_map length].
  rewrite length_app, plus_INR, S_INR. pose proof (Hall a (in_eq _ _)).
  enough (length (flat_map f l) <= length l * b)%R by lra. auto with datatypes.
Qed.

Theorem spanner_size G M h k η stages ω (b : R) :
  (forall i j v, 1 <= i <= stages -> j < k -> v < size G ->
     (length (centres_of G M h k (η ^ i) (ω i) j v) <= b)%R) ->
  (length (spanner_edges G M h k η stages ω) <= stages * (k * length (marked G M) * b))%R.
Proof.
  intros Hfew. rewrite <- (length_seq stages 1) at 2. apply flat_map_bounded. intros i Hi%in_seq.
  rewrite <- mult_INR. rewrite <- (length_seq k 0) at 3. rewrite <- length_prod.
  apply flat_map_bounded. intros [j v] [Hj%in_seq [Hv%in_nodes _]%filter_In]%in_prod_iff.
  rewrite length_map. apply Hfew; lia.
Qed.
