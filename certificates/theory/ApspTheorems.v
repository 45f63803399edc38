(** The theorems on dissemination and APSP, each with the closed form of its cost. *)
From Hybrid Require Export Apsp ApspCosts.
Local Open Scope R_scope.

Lemma token_dissemination G C k ℓ owner : let n := size G in let T := dissemination_cost n C k ℓ in
  connected G -> suitable n C -> lambda C = ∞ -> placed n k ℓ owner ->
  likely (token_coins n C k) (token_failure n C + T * overflow C)
    (fun ω => delivers G C k ω /\ runs_within C T (token_run n C k owner ω)) /\
  (T <= cost_up_to n C k ℓ)%nat /\ cost_up_to n C k ℓ <= 24 * logs n C k ^ 2 * (sqrt k + ℓ + 1).
Proof.
  intros n T HG HC Hλ Howner. split; [now apply dissemination_works|].
  apply dissemination_closed_form; eauto using placed_total.
Qed.

Section Theorems.
  Variables (G : graph) (C : constants) (λ : ext) (x : R) (h ball : nat).
  Local Notation n := (size G).
  Hypotheses (Hsetting : apsp_setting G C λ x h ball) (Hroomy : (2 * n)%nat ≼ λ).

  Ltac setting := pose proof Hsetting as (HG & Hconnected & HC & Hλ & Hx & Hball & Hn);
    pose proof Hroomy as Hcapacity; rewrite <- Hλ in Hcapacity; unfold polylog.

  Lemma skeleton_theorem : let T := skeleton_cost n C x ball in
    transmits G C x h skeleton_rule (fun M =>
      (∀ u < n, ∀ v < u, forall a : nat, weight (skeleton G h M) v u = a <->
         In (v, u, Fin a) (tokens_by G h (skeleton_rule G h M))) /\
      forall u v, In u (marked G M) -> In v (marked G M) -> d_S G h M u v = d G u v) T /\
    (x <= n -> T <= 156 * (polylog n C * (n / x))).
  Proof. setting. split; [now apply transmit_skeleton | now apply steps_closed_forms]. Qed.

  Lemma distances_theorem : let T := distances_cost n C x ball in
    transmits G C x h distance_rule (fun M =>
      forall v u (a : nat), In v (unmarked G M) -> In u (marked G M) ->
        d_h G h v u = a <-> In (v, u, Fin a) (tokens_by G h (distance_rule G h M))) T /\
    (x <= n -> T <= 36 * (polylog n C * (n / sqrt x))).
  Proof. setting. split; [now apply transmit_distances | now apply steps_closed_forms]. Qed.

  Lemma closest_theorem : let T := closest_cost n C in
    transmits G C x h closest_rule (fun M =>
      forall v w, In v (unmarked G M) -> In w (marked G M) -> let v' := closest G h M v in
        In (v, v', d G v v') (tokens_by G h (closest_rule G h M)) /\
        In v' (marked G M) /\ d G v v' ≼ d G v w) T /\
    T <= 4 * (polylog n C * sqrt n).
  Proof. setting. split; [now apply transmit_closest with ball | now apply closest_small with ball].
  Qed.

  Lemma exact_theorem : let T := exact_apsp_cost n C x ball h in
    apsp_succeeds G C x h h distance_rule 1 T /\
    (tuned n C (Rpower n (2 / 3)) x h -> T <= 200 * (polylog n C * Rpower n (2 / 3))).
  Proof. setting. split; [now apply exact_apsp | now apply exact_apsp_small]. Qed.

  Lemma approximate_theorem : let m := max h (div_up n h) in let T :=
    approx_apsp_cost n C x ball m in
    apsp_succeeds G C x h m closest_rule 3 T /\
    (tuned n C (sqrt n) x h -> T <= 200 * (polylog n C * sqrt n)).
  Proof.
    setting. split; [apply approximate_apsp; auto using Nat.le_max_l | now apply approx_apsp_small].
  Qed.

  Lemma near_exact_theorem (Wmin Wmax : nat) ε : 0 < ε -> (1 <= Wmin)%nat ->
    (forall u v (c : nat), weight G u v = c -> Wmin <= c <= Wmax)%nat -> let W := Wmax / Wmin in
    let m := search_for n h W ε in let T := approx_apsp_cost n C x ball m in
    apsp_succeeds G C x h m closest_rule (1 + ε) T /\
    (ε <= W -> tuned n C (sqrt (n * ε / (2 * W))) x h -> T
      <= 400 * (polylog n C * sqrt (n * W / ε))).
  Proof.
    setting. split; [now apply near_exact_apsp | intros; now apply near_exact_apsp_small].
  Qed.

  Lemma unweighted_theorem ε : 0 < ε -> (forall u v (c : nat), weight G u v = c -> c = 1)%nat ->
    let m := search_for n h 1 ε in let T := approx_apsp_cost n C x ball m in
    apsp_succeeds G C x h m closest_rule (1 + ε) T /\
    (ε <= 1 -> tuned n C (sqrt (n * ε / 2)) x h -> T <= 400 * (polylog n C * sqrt (n / ε))).
  Proof.
    intros Hε Hweights.
    pose proof (near_exact_theorem 1 1 ε Hε (le_n _) ltac:(intros u v c ?%Hweights; lia))
      as Hgeneral.
    replace (1%nat / 1%nat) with 1 in Hgeneral by (simpl; lra). cbv zeta in Hgeneral.
    now rewrite !Rmult_1_r in Hgeneral.
  Qed.
End Theorems.

Lemma search_fits G r u : (labels_sent G (nodes G) r u <= size G)%nat.
Proof. rewrite <- nodes_length. apply labels_le. Qed.

(** An unlimited λ is at least 2n. *)
Lemma unlimited {P : graph -> constants -> R -> nat -> nat -> Prop} :
  (forall G C λ x h ball, apsp_setting G C λ x h ball -> (2 * size G)%nat ≼ λ -> P G C x h ball) ->
  forall G C x h ball, apsp_setting G C ∞ x h ball -> P G C x h ball.
Proof. intros HP G C x h ball Hsetting. exact (HP _ _ _ _ _ _ Hsetting I). Qed.

Definition exact_within_lambda G C (λ : nat) x h ball Hsetting Hλ :=
  conj (search_fits G) (exact_theorem G C λ x h ball Hsetting Hλ).
Definition approximate_within_lambda G C (λ : nat) x h ball Hsetting Hλ :=
  conj (search_fits G) (conj (approximate_theorem G C λ x h ball Hsetting Hλ)
                             (near_exact_theorem G C λ x h ball Hsetting Hλ)).
