(** Bellman-Ford computes the least weights of walks; the laws of d_h and d that follow. *)
From Hybrid Require Export Walks.

Lemma nth_map_nodes {A} G (f : nat -> A) u default :
  u < size G -> nth u (map f (nodes G)) default = f u.
Proof.
  intros Hu. rewrite (nth_indep _ default (f 0)) by now rewrite length_map, nodes_length.
  rewrite map_nth. unfold nodes. now rewrite seq_nth.
Qed.

Section Distances.
  Context {G : graph}.

  Lemma d_h_outside h u v : size G <= u -> d_h G h u v = ∞.
  Proof.
    intros Hu. apply nth_overflow. destruct h; simpl; now rewrite length_map, nodes_length.
  Qed.

  Lemma d_h_zero u v : u < size G -> d_h G 0 u v = if u =? v then Fin 0 else ∞.
  Proof. intros Hu. unfold d_h. simpl. now rewrite nth_map_nodes. Qed.

  Lemma d_h_succ h u v : u < size G -> d_h G (S h) u v =
    ext_min (d_h G h u v) (min_over (nodes G) (fun x => weight G u x ⊕ d_h G h x v)).
  Proof. intros Hu. unfold d_h. simpl. now rewrite nth_map_nodes. Qed.

  (** * The two halves of "d_h is the least weight of a walk of at most h hops" *)

  Lemma d_h_walk {h u v} {c : nat} : d_h G h u v = c -> exists p, walk G u p v c /\ length p <= h.
  Proof.
    revert u c. induction h as [|h IH]; intros u c;
      (destruct (le_lt_dec (size G) u) as [Hu | Hu]; [now rewrite d_h_outside|]).
    - rewrite d_h_zero by assumption. destruct (Nat.eqb_spec u v) as [<- |]; [|easy].
      intros [= <-]. exists []. auto using walk.
    - rewrite d_h_succ by assumption.
      edestruct ext_min_cases as [-> | ->]; intros Hc.
      + destruct (IH _ _ Hc) as (p & Hp & Hlen). eauto.
      + apply min_over_attained in Hc as (x & _ & Hc).
        apply ext_add_finite in Hc as (a & b & Hedge & Hb & ->).
        destruct (IH _ _ Hb) as (p & Hp & Hlen). exists (x :: p). simpl. auto using walk with arith.
  Qed.

  Lemma d_h_le_walk {h u p v c} : walk G u p v c -> length p <= h -> d_h G h u v ≼ c.
  Proof.
    revert u p c. induction h as [|h IH]; intros u p c Hwalk Hlen.
    - destruct Hwalk; [|easy]. now rewrite d_h_zero, Nat.eqb_refl.
    - rewrite d_h_succ by exact (walk_start Hwalk).
      destruct Hwalk as [u Hu|u x p v a c Hu Hedge Hrest].
      + eapply ext_le_trans; [apply ext_min_l|]. apply (IH u []); auto using walk with arith.
      + eapply ext_le_trans; [apply ext_min_r|].
        eapply ext_le_trans; [apply min_over_le, in_nodes, (walk_start Hrest)|].
        cbv beta. rewrite Hedge. apply (ext_add_mono a _ a c (ext_le_refl a)).
        apply (IH _ _ _ Hrest). simpl in Hlen. lia.
  Qed.

  (** * The same for d, with walks of any length *)

  Lemma d_walk {u v} {c : nat} : d G u v = c -> exists p, walk G u p v c.
  Proof. intros Hc. destruct (d_h_walk Hc) as (p & Hp & _). eauto. Qed.

  Lemma d_le_walk {u p v c} : walk G u p v c -> d G u v ≼ c.
  Proof.
    intros Hwalk. destruct (walk_simple Hwalk) as (q & b & Hq & Hsimple & Hb & _).
    apply (ext_le_trans _ b); [|exact Hb].
    apply (d_h_le_walk Hq), Nat.lt_le_incl, (simple_walk_short Hq Hsimple).
  Qed.

  (** * Consequences *)

  Lemma d_le_d_h h u v : d G u v ≼ d_h G h u v.
  Proof.
    apply ext_le_by_cases. intros c Hc. destruct (d_h_walk Hc) as (p & Hp & _).
    exact (d_le_walk Hp).
  Qed.

  Lemma d_h_mono h k u v : h <= k -> d_h G k u v ≼ d_h G h u v.
  Proof.
    intros Hle. apply ext_le_by_cases. intros c Hc. destruct (d_h_walk Hc) as (p & Hp & Hlen).
    apply (d_h_le_walk Hp). lia.
  Qed.

  Lemma d_h_self h u : u < size G -> d_h G h u u = 0.
  Proof.
    intros Hu. pose proof (d_h_le_walk (walk_stop G u Hu) (Nat.le_0_l h)). ext_lia.
  Qed.

  Lemma d_self u : u < size G -> d G u u = 0.
  Proof. apply d_h_self. Qed.

  Lemma d_h_triangle h k u x v : d_h G (h + k) u v ≼ d_h G h u x ⊕ d_h G k x v.
  Proof.
    apply ext_le_by_cases. intros c Hc. apply ext_add_finite in Hc as (a & b & Ha & Hb & ->).
    destruct (d_h_walk Ha) as (p & Hp & Hlp), (d_h_walk Hb) as (q & Hq & Hlq).
    apply (d_h_le_walk (walk_join Hp Hq)). rewrite length_app. lia.
  Qed.

  Lemma d_triangle u x v : d G u v ≼ d G u x ⊕ d G x v.
  Proof. eapply ext_le_trans; [apply d_le_d_h | apply d_h_triangle]. Qed.

  Lemma d_finite u v : connected G -> u < size G -> v < size G -> exists c : nat, d G u v = c.
  Proof.
    intros Hconnected Hu Hv. destruct (Hconnected u v Hu Hv) as (p & c & Hp).
    destruct (ext_le_finite _ _ (d_le_walk Hp)) as (b & Hb & _). eauto.
  Qed.

  (** Both parts of a shortest walk are shortest. *)
  Lemma shortest_parts {u p x a q v b} : walk G u p x a -> walk G x q v b ->
    d G u v = a + b -> d G u x = a /\ d G x v = b.
  Proof.
    intros Hp Hq Hd. pose proof (d_le_walk Hp). pose proof (d_le_walk Hq).
    pose proof (d_triangle u x v). split; ext_lia.
  Qed.

  (** A shortest walk of at most h hops makes d_h exact. *)
  Lemma d_h_exact {h u p v c} : walk G u p v c -> d G u v = c -> length p <= h -> d_h G h u v = c.
  Proof.
    intros Hp Hd Hlen. apply ext_le_antisym; [exact (d_h_le_walk Hp Hlen)|].
    rewrite <- Hd. apply d_le_d_h.
  Qed.

  Lemma shortest_path_exists {u v} {c : nat} :
    d G u v = c -> exists p, walk G u p v c /\ NoDup (u :: p).
  Proof.
    intros Hd. destruct (d_walk Hd) as (p & Hp).
    destruct (walk_simple Hp) as (q & b & Hq & Hsimple & Hb & _).
    pose proof (d_le_walk Hq). replace c with b by ext_lia. eauto.
  Qed.

  Hypothesis HG : undirected G.

  Lemma d_h_sym h u v : d_h G h u v = d_h G h v u.
  Proof.
    apply ext_le_antisym; apply ext_le_by_cases; intros c Hc;
      destruct (d_h_walk Hc) as (p & Hp & Hlen), (walk_reverse HG Hp) as (q & Hq & Hsame & _);
      apply (d_h_le_walk Hq); lia.
  Qed.

  Lemma d_sym u v : d G u v = d G v u.
  Proof. apply d_h_sym. Qed.
End Distances.
