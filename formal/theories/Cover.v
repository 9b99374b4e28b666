(** A whole certificate: proofs, and projections of the source onto their problems. *)

From Qsolve Require Export Lemmas.

Record cover := { proofs : list (proof * list projection); rest_matrix : N -> N }.

Definition test_cover {L} (s : source L) (d : nat) (c : cover) : bool :=
  let enough := filter (fun entry => reaches (fst entry) d) (proofs c) in
  ((d <=? 1) || covers s (rest_matrix c) (flat_map (fun '(pr, fs) => map (pair (stated pr)) fs) enough)) &&
  forallb (fun '(pr, fs) => forallb (test_lifts (reached pr) s) fs && test_proof pr) (proofs c).

Theorem cover_sound {L} (s : source L) d c word : test_cover s d c = true -> harmful s word -> d <= length word.
Proof.
  intros [[small%Nat.leb_le|covered]%orb_prop tested]%andb_prop H.
  - destruct word; [now destruct H as (_ & _ & []) | simpl; lia].
  - destruct (covers_sound _ _ _ _ covered H) as (p & f & ([pr fs] & entry & target)%in_flat_map & logical).
    apply in_map_iff in target as (? & [= <- ->] & Hf). apply filter_In in entry as [entry reach].
    rewrite forallb_forall in tested. apply tested, andb_prop in entry as [lifts proved].
    rewrite forallb_forall in lifts. pose proof (sent_length s f word). apply Nat.nlt_ge. intro.
    destruct (proof_sound _ _ _ proved reach logical) as (? & distinct & listed); [lia|].
    pose proof (lifts_sound _ _ _ _ (lifts f Hf) H distinct listed). lia.
Qed.
