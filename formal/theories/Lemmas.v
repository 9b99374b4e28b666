(** One proof entry: its tables, symmetries, lemmas and evenness, and the bound that they give on its problem. *)

From Qsolve Require Export Walk.

(** [back] must undo [forth] wherever it is used, and take logical words to logical words. *)
Record symmetry := { forth : N -> N; back : N -> N; back_checks : N -> N; back_effect : N -> N; back_rest : N -> N }.

(** Which symmetry gives each image of a pattern from an earlier image. *)
Inductive orbit := Stop | Step (by_symmetry : nat) (from_image beside : orbit).

Record proof := {
  stated : problem;
  check_count : N;
  check_letters : N -> list N;
  trivial_count : N;
  trivial_letters : N -> list N;
  trivial_numbers : N -> list N;  (* the trivial words that hold a letter *)
  symmetries : list symmetry;
  evenness : option (N -> N);     (* the coefficients of the checks whose sum is odd on every letter *)
  limit : nat;
  relief : option nat;
  lemmas : list (list N * orbit);
  tree : file }.

Fixpoint ascending (letters : list N) : bool :=
  match letters with
  | [] => false
  | [_] => true
  | a :: (b :: _) as rest => N.ltb a b && ascending rest
  end.

Lemma ascending_spec rest : forall a,
  ascending (a :: rest) = true -> NoDup (a :: rest) /\ forall u, In u rest -> (a < u)%N.
Proof.
  induction rest as [|b rest IH]; intros a H; [now repeat constructor|].
  apply andb_prop in H as [less%N.ltb_lt [distinct later]%IH].
  assert (all : forall u, In u (b :: rest) -> (a < u)%N) by (intros u [<-|?%later]; lia).
  split; [constructor|]; try easy. intros ?%all. lia.
Qed.

Section Proof.
  Variable pr : proof.
  Notation p := (stated pr).
  Notation all_letters := (below (size p)).

  (** * Tables *)

  Definition make_tables : tables :=
    let prepared := cached (trivial_count pr) (fun i => prepare (trivial_letters pr i)) in
    {| posed := p;
       single := cached (size p) bit;
       syndrome_of := cached (size p) (syndrome p);
       letters_in := check_letters pr;
       letter_set := cached (check_count pr) (fun c => set_of (check_letters pr c));
       trivial_at := cached (size p) (fun v =>
         map prepared (filter (fun i => N.ltb i (trivial_count pr)) (trivial_numbers pr v))) |}.

  Definition test_trivial (t : tables) (word : list N) : bool :=
    ascending word && forallb (fun v => N.ltb v (size p)) word &&
    zero (sum (syndrome_of t) word) && zero (sum (flips p) word).

  Definition test_tables (t : tables) : bool :=
    forallb (fun v => forallb (fun c => has (letter_set t c) v) (checks_at p v)) all_letters &&
    forallb (fun i => test_trivial t (trivial_letters pr i)) (below (trivial_count pr)).

  Lemma tables_sound : test_tables make_tables = true -> true_tables make_tables.
  Proof.
    intros [rows trivial]%andb_prop. rewrite forallb_forall in rows, trivial. split; try easy.
    - intros v c Hv%in_below%rows Hc. rewrite forallb_forall in Hv. now apply has_set_of, Hv.
    - intros v w (i & <- & [_ H%N.ltb_lt%in_below%trivial]%filter_In)%in_map_iff.
      unfold cached, test_trivial in *. tests. destruct (trivial_letters pr i) as [|a rest]; [easy|].
      exists a, rest. destruct (ascending_spec rest a); [easy|]. repeat split; try easy; try now apply zero_spec.
      intros u Hu. rewrite forallb_forall in *. apply in_below, N.ltb_lt. auto.
  Qed.

  (** * Symmetries *)

  Definition test_symmetry (s : symmetry) : bool :=
    covers (as_source p) (back_rest s)
      [(p, {| send := fun v => Some (back s v); checks_matrix := back_checks s; effect_matrix := back_effect s |})].

  Definition image (number : nat) (set : list N) : list N :=
    match nth_error (symmetries pr) number with
    | Some s => if forallb (fun v => N.eqb (back s (forth s v)) v) set then map (forth s) set else set
    | None => set
    end.

  Fixpoint images (o : orbit) (set : list N) (found : list (list N)) : list (list N) :=
    match o with
    | Stop => found
    | Step number from_image beside =>
      let next := image number set in images beside set (images from_image next (next :: found))
    end.

  Notation excluded := (refuted make_tables (limit pr)).

  Lemma image_sound number set :
    forallb test_symmetry (symmetries pr) = true -> excluded set -> excluded (image number set).
  Proof.
    rewrite forallb_forall. intros tested H. unfold image.
    destruct (nth_error _ _) as [s|] eqn:E; [|easy]. apply nth_error_In, tested in E.
    destruct (forallb _ set) eqn:undone; [|easy]. rewrite forallb_forall in undone.
    intros e [He least] light holds. apply harmful_as_source in He.
    destruct (covers_sound _ _ _ _ E He) as (? & f & [[= <- <-]|[]] & moved).
    replace (flat_map _ e) with (map (back s) e) in moved by (clear; induction e; simpl; congruence).
    apply (H (map (back s) e)); [split|..]; rewrite ?map_length; try easy.
    intros v Hv. rewrite <- (proj1 (N.eqb_eq _ _) (undone v Hv)). now apply in_map, holds, in_map.
  Qed.

  Lemma images_sound o : forallb test_symmetry (symmetries pr) = true ->
    forall set found, excluded set -> Forall excluded found -> Forall excluded (images o set found).
  Proof. intro. induction o; intros; simpl; auto 7 using image_sound. Qed.

  (** * Lemmas *)

  Fixpoint allow (sets : list (list N)) (allowed : N) : N :=
    match sets with
    | [] => allowed
    | [v] :: rest => allow rest (without allowed (bit v))
    | _ :: rest => allow rest allowed
    end.

  Definition bans_from (v : N) (set : list N) : list (N * N) :=
    match filter (fun u => negb (N.eqb u v)) set with
    | [u] => [(v, u)]
    | [w; u] => [(w, u); (u, w)]
    | _ => []
    end.

  Definition ban (sets : list (list N)) (bans : N -> list (N * N)) : N -> list (N * N) :=
    cached (size p) (fun v => flat_map (bans_from v) (filter (existsb (N.eqb v)) sets) ++ bans v).

  Fixpoint test_lemmas (t : tables) (todo : list (N * (list N * orbit))) (allowed : N) (bans : N -> list (N * N)) :=
    match todo with
    | [] => forallb (fun v => negb (has allowed v) || zero (flips p v)) all_letters
    | (index, (pattern, o)) :: rest =>
      refutes t bans pattern (tree pr) (relief pr) (limit pr) allowed index &&
      let sets := images o pattern [pattern] in
      if length pattern =? 1 then test_lemmas t rest (allow sets allowed) bans
      else test_lemmas t rest allowed (ban sets bans)
    end.

  Definition allows (allowed : N) : Prop := forall e, lightest p e -> length e <= limit pr -> within allowed e.
  Definition true_bans (bans : N -> list (N * N)) : Prop := forall v w u, In (w, u) (bans v) -> excluded [v; w; u].

  Lemma allow_sound sets : Forall excluded sets -> forall allowed, allows allowed -> allows (allow sets allowed).
  Proof.
    induction 1 as [|[|v [|]] sets H _ IH]; intros allowed A; simpl; auto.
    apply IH. intros e He light x Hx. rewrite has_without, has_bit, (A e) by easy.
    destruct (N.eqb_spec v x) as [->|]; [|easy]. destruct (H e He light). now intros y [<-|[]].
  Qed.

  Lemma ban_sound sets bans : Forall excluded sets -> true_bans bans -> true_bans (ban sets bans).
  Proof.
    rewrite Forall_forall. intros H old v w u [(set & [Hs%H _]%filter_In & new)%in_flat_map|?]%in_app_iff; [|auto].
    intros e He light holds. apply (Hs e He light). intros x Hx. apply holds.
    destruct (N.eqb_spec x v) as [->|other%N.eqb_neq]; [now left|].
    assert (listed : In x (filter (fun u => negb (N.eqb u v)) set)) by (apply filter_In; now rewrite other).
    unfold bans_from in new. destruct (filter _ set) as [|a [|b [|]]]; simpl in *; intuition congruence.
  Qed.

  Lemma lemmas_sound todo : true_tables make_tables -> forallb test_symmetry (symmetries pr) = true ->
    forall allowed bans, allows allowed -> true_bans bans -> test_lemmas make_tables todo allowed bans = true ->
    forall e, lightest p e -> length e <= limit pr -> False.
  Proof.
    intros T S. induction todo as [|[index [pattern o]] todo IH]; intros allowed bans A B H; cbn [test_lemmas] in H.
    - rewrite forallb_forall in H. intros e He light. apply He, sum_zero. intros v Hv. apply zero_spec.
      specialize (H v (proj1 (proj1 He) v Hv)). now rewrite (A e) in H.
    - apply andb_prop in H as [proved H]. apply refutes_sound in proved; try easy.
      assert (Forall excluded (images o pattern [pattern])) by (apply images_sound; auto).
      destruct (_ =? 1); refine (IH _ _ _ _ H); auto using allow_sound, ban_sound.
  Qed.

  (** * The bound *)

  Definition test_evenness : bool :=
    match evenness pr with
    | Some coefficients => forallb (fun v => N.eqb (sum coefficients (checks_at p v)) (bit 0)) all_letters
    | None => true
    end.

  Definition test_proof : bool :=
    let t := make_tables in
    test_tables t && forallb test_symmetry (symmetries pr) && test_evenness &&
    ((limit pr =? 0) || test_lemmas t (numbered 0 (lemmas pr)) (set_of all_letters) (fun _ => [])).

  Definition reaches (d : nat) : bool :=
    let even := match evenness pr with Some _ => Nat.even (limit pr) | None => false end in
    (d <=? S (limit pr)) || (even && (d <=? S (S (limit pr)))) || (N.to_nat (size p) <=? limit pr).

  Lemma evenness_sound m e : evenness pr = Some m -> test_evenness = true -> is_logical p e -> Nat.Even (length e).
  Proof.
    unfold test_evenness. intros ->. rewrite forallb_forall. intros each (inside & silent & _).
    unfold syndrome in silent. rewrite <- sum_flat_map in silent. apply (cancels m) in silent.
    rewrite sum_flat_map, (sum_ext _ (fun _ => bit 0)) in silent by (intros; apply N.eqb_eq; auto).
    replace (length e) with (count (fun _ => has (bit 0) 0) e) by (clear; induction e; simpl in *; congruence).
    apply parity_false. now rewrite <- has_sum, silent.
  Qed.

  Theorem proof_sound d : test_proof = true -> reaches d = true -> forall e, is_logical p e -> d <= length e.
  Proof.
    intros [[[T%tables_sound S]%andb_prop E]%andb_prop H]%andb_prop reach e He.
    assert (none : forall e, lightest p e -> length e <= limit pr -> False).
    { apply orb_prop in H as [->%Nat.eqb_eq|H].
      - intros [|] [(_ & _ & harm) _]; easy.
      - refine (lemmas_sound _ T S _ _ _ _ H); [|easy]. intros w Hw _ v Hv. now apply has_set_of, Hw. }
    pose proof (suppose_lightest _ _ none e He) as heavy.
    apply orb_prop in reach as [[?%Nat.leb_le|[even ?%Nat.leb_le]%andb_prop]%orb_prop|all%Nat.leb_le]; [lia|..].
    - destruct (evenness pr) as [m|] eqn:Em; [|easy]. apply Nat.even_spec in even as [? ?].
      destruct (evenness_sound m e Em E He). lia.
    - enough (length e < length e) by lia. apply (suppose_lightest p); [|easy]. intros w Hw _. apply (none w Hw).
      rewrite <- all, <- below_length. apply NoDup_incl_length; [now apply (lightest_NoDup p) | apply Hw].
  Qed.
End Proof.

(** * A certificate: proofs, and projections of the source onto their problems *)

Record cover := { proofs : list (proof * list projection); rest_matrix : N -> N }.

Definition test_cover {L} (s : source L) (d : nat) (c : cover) : bool :=
  let enough := filter (fun entry => reaches (fst entry) d) (proofs c) in
  ((d <=? 1) || covers s (rest_matrix c) (flat_map (fun '(pr, fs) => map (pair (stated pr)) fs) enough)) &&
  forallb (fun entry => test_proof (fst entry)) (proofs c).

Theorem cover_sound {L} (s : source L) d c word : test_cover s d c = true -> harmful s word -> d <= length word.
Proof.
  intros [[small%Nat.leb_le|covered]%orb_prop tested]%andb_prop H.
  - destruct word; [now destruct H as (_ & _ & []) | simpl; lia].
  - destruct (covers_sound _ _ _ _ covered H) as (p & f & ([pr fs] & entry & target)%in_flat_map & logical).
    apply in_map_iff in target as (? & [= <- _] & _). apply filter_In in entry as [entry reach].
    rewrite forallb_forall in tested. rewrite <- (sent_length s f). exact (proof_sound _ _ (tested _ entry) reach _ logical).
Qed.
