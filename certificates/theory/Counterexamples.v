(** Lemma 4.8 as printed fails (erratum E9). *)
From Hybrid Require Export Examples.

(** A triangle 0, 1, 2 with a tail from 1 to 3. From 3 to 2 it is two edges, but R leads over 0. *)
Definition kite := of_edges 4 [(0, 1, 1); (0, 2, 1); (1, 2, 1); (1, 3, 1)].

Lemma estimate_beats_detour : exists G h M u v, undirected G /\ skeleton_premise G h M /\
  d_h G h u v <> d G u v /\ equation_2 G h M (max h (size G / h)) u v <> detour G h M u v.
Proof.
  exists kite, 1, (fun v => v <? 2), 3, 2.
  split; [apply symmetric_undirected|]. split; [now apply decide_premise | now vm_compute].
Qed.
