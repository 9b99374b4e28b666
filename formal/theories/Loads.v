(** Loads: a greedy solution to the dual of the decoding LP (encodings/tree.md).

    A state is the loads and the room, which is the slack plus 1. Every move keeps the deficit of the letters still to
    come below the room, so no room closes the node. *)

From Qsolve Require Export Nodes.

(** The letters whose load is at least 1, and at least 2. A load above 2 counts as 2, and is a debt to relieve. *)
Record loads := { once : N; twice : N }.

Definition charge (l : loads) (set : N) : loads :=
  {| once := N.lor (once l) set; twice := N.lor (twice l) (N.land (once l) set) |}.

Definition lack (l : loads) (v : N) : nat := (if has (once l) v then 0 else 1) + (if has (twice l) v then 0 else 1).

Fixpoint deficit (l : loads) (R : list N) : nat := match R with [] => 0 | v :: rest => lack l v + deficit l rest end.

Definition fits (state : loads * nat) (R : list N) : Prop := deficit (fst state) R < snd state.

Lemma charge_deficit l set R : deficit (charge l set) R + hits set R <= deficit l R + hits (N.land set (twice l)) R.
Proof.
  unfold hits. induction R as [|v R IH]; [easy|]. cbn [deficit count]. unfold lack. cbn [charge once twice].
  autorewrite with bits. destruct (has (once l) v), (has (twice l) v), (has set v); simpl; lia.
Qed.

Lemma deficit_perm l a b : Permutation a b -> deficit l a = deficit l b.
Proof. induction 1; cbn [deficit]; lia. Qed.

Lemma hits_none set R : zero set = true -> hits set R = 0.
Proof. intros ->%zero_spec. now induction R. Qed.

Lemma hits_one v R : NoDup R -> hits (bit v) R = if in_dec N.eq_dec v R then 1 else 0.
Proof.
  unfold hits. induction 1 as [|u R new _ IH]; [easy|]. cbn [count]. rewrite has_bit, IH.
  destruct (N.eqb_spec v u) as [->|], (in_dec _ _ R), (in_dec _ _ (u :: R)); simpl in *; intuition congruence.
Qed.

Section Loads.
  Variables (t : tables) (odd F : N).

  (** An even check of a letter: its number, its other free letters, and the blockers among them. *)
  Definition outlets (l : loads) (v : N) : list (N * (N * N)) :=
    map (fun c => let others := free_in t F c ⊕ single t v in (c, (others, N.land others (twice l))))
        (filter (fun c => negb (has odd c) && has (syndrome_of t v) c) (checks_at (posed t) v)).

  Fixpoint past_blocker (relieve : loads -> N -> option loads) (l : loads) (ways : list (N * (N * N))) : option loads :=
    match ways with
    | [] => None
    | (c, (others, blockers)) :: rest =>
      match match find (has blockers) (letters_in t c) with
            | Some u => if N.eqb blockers (single t u) then relieve (charge l others) u else None
            | None => None
            end with
      | None => past_blocker relieve l rest
      | relieved => relieved
      end
    end.

  Fixpoint relieve (depth : nat) (l : loads) (v : N) : option loads :=
    match depth with
    | 0 => None
    | S deeper =>
      let ways := outlets l v in
      match find (fun way => zero (snd (snd way))) ways with
      | Some (_, (others, _)) => Some (charge l others)
      | None => if deeper =? 0 then None else past_blocker (relieve deeper) l ways
      end
    end.

  Fixpoint relieve_all (depth : nat) (full : N) (letters : list N) (l : loads) : option loads :=
    match letters with
    | [] => Some l
    | v :: rest =>
      if has full v then match relieve depth l v with Some l => relieve_all depth full rest l | None => None end
      else relieve_all depth full rest l
    end.

  Definition raise (depth : nat) (l : loads) (c : N) : option loads :=
    if has odd c then
      let set := free_in t F c in
      let full := N.land set (twice l) in
      if zero full then Some (charge l set)
      else if depth =? 0 then None
      else relieve_all depth full (letters_in t c) (charge l set)
    else None.

  Definition raise_plainly (state : loads * nat) (c : N) : loads * nat :=
    match raise 0 (fst state) c with Some l => (l, pred (snd state)) | None => state end.

  (** The first check of the queue that can be raised goes to its end, and those before it leave. *)
  Fixpoint raise_next (depth : nat) (l : loads) (queue : list N) : option (loads * list N) :=
    match queue with
    | [] => None
    | c :: rest => match raise depth l c with Some l => Some (l, rest ++ [c]) | None => raise_next depth l rest end
    end.

  Fixpoint raise_queue (depth : nat) (queue : list N) (l : loads) (room : nat) : loads * nat :=
    match room with
    | 0 => (l, 0)
    | S less =>
      match raise_next depth l queue with Some (l, queue) => raise_queue depth queue l less | None => (l, room) end
    end.

  Definition load_node (depth : nat) (checks : list N) (left : nat) : loads * nat :=
    let state := fold_left raise_plainly (checks ++ checks) ({| once := 0; twice := 0 |}, S (2 * left)) in
    raise_queue depth (rev' checks) (fst state) (snd state).

  Definition load_child (depth : nat) (parent : loads * nat) (v : N) : loads * nat :=
    fold_left (fun state c => raise_queue depth [c] (fst state) (snd state)) (checks_at (posed t) v)
              (fst parent, snd parent - lack (fst parent) v).

  (** * Soundness *)

  Variable R : list N.
  Hypothesis tables_true : true_tables t.
  Hypothesis rest : remainder t odd F R.

  (** Relieving v pays back one unit at v. *)
  Definition pays (relieve : loads -> N -> option loads) : Prop :=
    forall l v l', relieve l v = Some l' -> deficit l' R + hits (bit v) R <= deficit l R.

  Lemma outlet_sound l v c others blockers : In (c, (others, blockers)) (outlets l v) ->
    deficit (charge l others) R + hits (bit v) R <= deficit l R + hits blockers R.
  Proof.
    intros (? & [= -> E <-] & [_ [even%negb_true_iff flipped]%andb_prop]%filter_In)%in_map_iff. rewrite E.
    pose proof (charge_deficit l others R). enough (hits (bit v) R <= hits others R) by lia.
    rewrite hits_one by apply rest. destruct (in_dec _ v R) as [Hv|]; [|lia].
    destruct (even_check _ _ _ _ rest v c Hv flipped even) as (u & Hu & other%not_eq_sym%N.eqb_neq & listed).
    apply count_pos. exists u. now rewrite <- E, N.lxor_spec, listed, (single_is _ tables_true), has_bit, other.
  Qed.

  Lemma past_blocker_sound deeper l v l' ways : pays deeper -> incl ways (outlets l v) ->
    past_blocker deeper l ways = Some l' -> deficit l' R + hits (bit v) R <= deficit l R.
  Proof.
    intro paid. induction ways as [|[c [others blockers]] ways IH]; [easy|].
    intros [way%outlet_sound sub]%incl_cons_inv. cbn [past_blocker]. destruct (find _ _) as [u|]; [|auto].
    destruct (N.eqb_spec blockers (single t u)) as [->|_]; [|auto]. destruct (deeper _ u) eqn:E; [|auto].
    intros [= ->]. apply paid in E. rewrite (single_is _ tables_true) in way. lia.
  Qed.

  Lemma relieve_sound depth : pays (relieve depth).
  Proof.
    induction depth as [|deeper IH]; intros l v l'; [easy|]. cbn [relieve].
    destruct (find _ _) as [[c [others blockers]]|] eqn:E.
    - apply find_some in E as [way%outlet_sound none%(hits_none _ R)]. intros [= <-]. simpl in none. lia.
    - destruct (_ =? _); [easy|]. now apply past_blocker_sound.
  Qed.

  Lemma relieve_all_sound depth full letters : forall l l', relieve_all depth full letters l = Some l' ->
    deficit l' R + hits (N.land full (set_of letters)) R <= deficit l R.
  Proof.
    induction letters as [|v letters IH]; intros l l'; cbn [relieve_all set_of].
    - intros [= ->]. rewrite N.land_0_r, hits_none by easy. lia.
    - assert (parts : hits (N.land full (N.lor (bit v) (set_of letters))) R
                      <= (if has full v then hits (bit v) R else 0) + hits (N.land full (set_of letters)) R).
      { unfold hits. clear. induction R as [|u R' IH]; [apply Nat.le_0_l|]. cbn [count]. autorewrite with bits.
        destruct (N.eqb_spec v u) as [->|]; repeat destruct (has _ _); cbn [andb orb]; lia. }
      destruct (has full v); [destruct (relieve _ _ _) eqn:E; [apply relieve_sound in E | easy]|]; intros ?%IH; lia.
  Qed.

  Lemma raise_sound depth l c l' : raise depth l c = Some l' -> deficit l' R < deficit l R.
  Proof.
    unfold raise. destruct (has odd c) eqn:E; [|easy]. apply (odd_check _ _ _ _ rest), count_pos in E.
    pose proof (charge_deficit l (free_in t F c) R). destruct (zero _) eqn:none.
    - intros [= <-]. apply (hits_none _ R) in none. unfold hits in *. lia.
    - destruct (_ =? _); [easy|]. intros paid%relieve_all_sound.
      replace (N.land _ (set_of _)) with (N.land (free_in t F c) (twice l)) in paid; [unfold hits in *; lia|].
      unfold free_in. rewrite (letter_set_is _ tables_true). bitwise.
  Qed.

  Lemma raise_queue_sound depth room : forall queue l, fits (l, room) R -> fits (raise_queue depth queue l room) R.
  Proof.
    induction room as [|room IH]; intros queue l H; [easy|]. cbn [raise_queue].
    induction queue as [|c queue next]; [easy|]. cbn [raise_next]. destruct (raise depth l c) eqn:E; [|easy].
    apply raise_sound in E. apply IH. unfold fits in *. simpl in *. lia.
  Qed.

  Lemma fold_fits (step : loads * nat -> N -> loads * nat) checks :
    (forall state c, fits state R -> fits (step state c) R) ->
    forall state, fits state R -> fits (fold_left step checks state) R.
  Proof. intro. induction checks; simpl; auto. Qed.

  Lemma load_node_sound depth checks left : length R <= left -> fits (load_node depth checks left) R.
  Proof.
    intro light. apply raise_queue_sound. rewrite <- surjective_pairing. apply fold_fits; unfold fits.
    - intros state c H. unfold raise_plainly. destruct (raise _ _ _) eqn:E; [|easy]. apply raise_sound in E. simpl. lia.
    - cbn [fst snd]. enough (deficit {| once := 0; twice := 0 |} R = 2 * length R) by lia.
      clear. induction R; simpl in *; lia.
  Qed.

  Lemma load_child_sound depth parent v before :
    fits parent before -> Permutation before (v :: R) -> fits (load_child depth parent v) R.
  Proof.
    intros H P. apply fold_fits; [intros; now apply raise_queue_sound|].
    unfold fits in *. rewrite (deficit_perm _ _ _ P) in H. cbn [deficit fst snd] in *. lia.
  Qed.
End Loads.
