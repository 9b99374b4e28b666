(** The nodes of one lemma's tree: what choosing a letter bars, what closes a node, and the walk (encodings/tree.md). *)

From Qsolve Require Export Lightest.

Record trivial_word := { least : N; members : N; but_least : N; half : nat; is_even : bool }.

(** [prepare] expects the letters in ascending order. *)
Definition prepare (t : list N) : trivial_word :=
  {| least := hd 0%N t; members := set_of t; but_least := set_of (tl t);
     half := Nat.div2 (length t); is_even := Nat.even (length t) |}.

Record tables := {
  posed : problem;
  single : N -> N;
  syndrome_of : N -> N;
  letters_in : N -> list N;
  letter_set : N -> N;
  trivial_at : N -> list trivial_word }.

Record true_tables (t : tables) : Prop := {
  single_is : forall v, single t v = bit v;
  syndrome_is : forall v, syndrome_of t v = syndrome (posed t) v;
  letter_set_is : forall c, letter_set t c = set_of (letters_in t c);
  letters_complete : forall v c, (v < size (posed t))%N -> In c (checks_at (posed t) v) -> In v (letters_in t c);
  trivial_true : forall v w, In w (trivial_at t v) -> exists first rest,
    w = prepare (first :: rest) /\ is_trivial (posed t) (first :: rest) /\ forall u, In u rest -> (first < u)%N }.

(** The tree file is a hint: whatever it holds, the walk accepts only what it has shown. *)
Inductive symbol := Leaf | Deferred | Branch (place : N).
Record file := {
  read : N -> option (symbol * N);       (* the symbol at an offset, and the next offset *)
  record : list N -> option (N * N) }.   (* where the symbols of a reversed path start and stop *)

Record node := { chosen : list N; chosen_set : N; free : N; odd_set : N; odd_list : list N }.

(** [packed] checks need a letter each, from the disjoint sets [parts], whose union is [taken]. *)
Record packing := { packed : nat; taken : N; parts : list N }.
Definition no_packing := {| packed := 0; taken := 0; parts := [] |}.

Fixpoint pick (checks : list N) (place : N) : option N :=
  match checks with [] => None | c :: rest => if zero place then Some c else pick rest (N.pred place) end.

Section Walk.
  Variable t : tables.
  Variable bans : N -> list (N * N).  (* for v, the pairs (w, u) such that no lightest word has v, w and u *)
  Variable pattern : list N.
  Variable tree : file.
  Notation p := (posed t).

  (** * Choosing a letter *)

  Fixpoint bar_by_lemmas (pairs : list (N * N)) (C F : N) : N :=
    match pairs with
    | [] => F
    | (w, u) :: rest => bar_by_lemmas rest C (if has C w && has F u then F ⊕ single t u else F)
    end.

  Fixpoint bar_by_trivial (words : list trivial_word) (letters : list N) (C F : N) : N :=
    match words with
    | [] => F
    | w :: rest =>
      let shared := hits (members w) letters in
      bar_by_trivial rest letters C
        (if half w <=? shared then without F (members w)
         else if (half w =? S shared) && is_even w && negb (has C (least w)) && (hits (members w) pattern =? 0)
              then without F (but_least w) else F)
    end.

  (** [F] is the parent's free set without the earlier siblings. *)
  Definition choose (nd : node) (F : N) (v : N) : node :=
    let letters := v :: chosen nd in
    let C := N.lor (single t v) (chosen_set nd) in
    let odd := syndrome_of t v ⊕ odd_set nd in
    {| chosen := letters; chosen_set := C;
       free := bar_by_trivial (trivial_at t v) letters C (bar_by_lemmas (bans v) C F);
       odd_set := odd; odd_list := filter (has odd) (odd_list nd ++ checks_at p v) |}.

  (** * Closing a node *)

  Definition harmless (letters : list N) : bool :=
    match letters with [] => false | _ => zero (sum (flips p) letters) end.

  (** No logical word is these letters and at most one more. [checks] holds an odd check, if there is any. *)
  Definition last_letter (letters : list N) (odd : N) (checks : list N) : bool :=
    if zero odd then harmless letters
    else match find (has odd) checks with
         | Some c => forallb (fun u => negb (N.eqb (syndrome_of t u) odd) || harmless (u :: letters)) (letters_in t c)
         | None => false
         end.

  Fixpoint pack (checks : list N) (odd F : N) (k : packing) : packing :=
    match checks with
    | [] => k
    | c :: rest =>
      pack rest odd F
        (if has odd c then
           let part := N.land (letter_set t c) F in
           if zero (N.land part (taken k))
           then {| packed := S (packed k); taken := N.lor (taken k) part; parts := part :: parts k |} else k
         else k)
    end.

  (** What is left of a packing once [v] is chosen. *)
  Definition inherit (k : packing) (v : N) : packing :=
    if has (taken k) v then
      match find (fun part => has part v) (parts k) with
      | Some part => {| packed := pred (packed k); taken := without (taken k) part; parts := [] |}
      | None => no_packing
      end
    else {| packed := packed k; taken := taken k; parts := [] |}.

  (** * The walk. Each function returns the offset after the symbols that it has read, or [None] to reject. *)

  Definition only_if (test : bool) (offset : N) : option N := if test then Some offset else None.

  Fixpoint children (child : N -> N -> N -> option N) (letters : list N) (F offset : N) : option N :=
    match letters with
    | [] => Some offset
    | v :: rest =>
      if has F v then
        let F := F ⊕ single t v in
        match child F v offset with Some offset => children child rest F offset | None => None end
      else children child rest F offset
    end.

  Definition whole_record (path : list N) (walk : N -> option N) : bool :=
    match record tree path with
    | Some (start, stop) => match walk start with Some offset => N.eqb offset stop | None => false end
    | None => false
    end.

  (** [below] walks a child, which has [r] letters left. *)
  Definition child (below : node -> list N -> N -> option N) (r : nat) (nd : node) (k : packing) (path : list N)
      (F v offset : N) : option N :=
    let odd := syndrome_of t v ⊕ odd_set nd in
    if r =? 1 then only_if (last_letter (v :: chosen nd) odd (odd_list nd ++ checks_at p v)) offset
    else if r <? packed (pack (checks_at p v) odd F (inherit k v)) then Some offset
    else below (choose nd F v) (v :: path) offset.

  Definition obey (below : node -> list N -> N -> option N) (r : nat) (nd : node) (path : list N)
      (next : option (symbol * N)) : option N :=
    let k := pack (odd_list nd) (odd_set nd) (free nd) no_packing in
    match next with
    | Some (Leaf, offset) => only_if (S r <? packed k) offset
    | Some (Branch place, offset) =>
      match pick (odd_list nd) place with
      | Some c => if has (odd_set nd) c then children (child below r nd k (c :: path)) (letters_in t c) (free nd) offset
                  else None
      | None => None
      end
    | _ => None
    end.

  Fixpoint follow (left : nat) (nd : node) (path : list N) (offset : N) : option N :=
    if zero (odd_set nd) then only_if (harmless (chosen nd)) offset
    else match left with
         | 0 => Some offset
         | S r =>
           if r =? 0 then only_if (last_letter (chosen nd) (odd_set nd) (odd_list nd)) offset
           else match read tree offset with
                | Some (Deferred, offset) =>
                  only_if (whole_record path (fun start => obey (follow r) r nd path (read tree start))) offset
                | next => obey (follow r) r nd path next
                end
         end.

  (** Chooses the pattern's letters, free or not, and then walks. *)
  Fixpoint enter (letters : list N) (left : nat) (nd : node) (path : list N) (offset : N) : option N :=
    match letters, left with
    | [], _ => follow left nd path offset
    | v :: rest, 0 => only_if (negb (has (chosen_set nd) v)) offset
    | v :: rest, S r =>
      if has (chosen_set nd) v then None else enter rest r (choose nd (without (free nd) (single t v)) v) path offset
    end.

  Definition refutes (limit : nat) (allowed index : N) : bool :=
    whole_record [index]
      (enter pattern limit {| chosen := []; chosen_set := 0; free := allowed; odd_set := 0; odd_list := [] |} [index]).

  (** * Soundness *)

  Variable limit : nat.
  Definition refuted (set : list N) : Prop := forall e, lightest p e -> length e <= limit -> ~ incl set e.

  Hypothesis tables_true : true_tables t.
  Hypothesis bans_true : forall v w u, In (w, u) (bans v) -> refuted [v; w; u].

  Definition supposed (e : list N) : Prop := first_with p pattern e /\ length e <= limit.
  Definition within (F : N) (R : list N) : Prop := forall v, In v R -> has F v = true.

  (** The supposed word is the chosen letters and [R]. *)
  Definition completes (letters : list N) (odd : N) (R : list N) : Prop :=
    supposed (R ++ letters) /\ odd = sum (syndrome p) letters.
  Definition stands (nd : node) (R : list N) : Prop :=
    completes (chosen nd) (odd_set nd) R /\ chosen_set nd = set_of (chosen nd) /\ within (free nd) R.

  Lemma move letters odd R v R' :
    completes letters odd R -> Permutation R (v :: R') ->
    completes (v :: letters) (syndrome_of t v ⊕ odd) R' /\ ~ In v R'.
  Proof.
    intros [[first light] ->] H. assert (P : Permutation (R ++ letters) (R' ++ v :: letters)).
    { rewrite H. apply Permutation_middle. }
    apply (first_perm _ _ _ _ P) in first. rewrite (Permutation_length P) in light.
    split; [now rewrite (syndrome_is _ tables_true)|].
    intro. apply (NoDup_remove_2 _ _ _ (lightest_NoDup _ _ (proj1 first))), in_app_iff. now left.
  Qed.

  Lemma take_out (v : N) R : In v R -> exists R', Permutation R (v :: R').
  Proof. intros (a & b & ->)%in_split. exists (a ++ b). symmetry. apply Permutation_middle. Qed.

  Lemma bar_by_lemmas_sound v letters R pairs : supposed (R ++ v :: letters) -> incl pairs (bans v) ->
    forall F, within F R -> within (bar_by_lemmas pairs (set_of (v :: letters)) F) R.
  Proof.
    intros [[He _] light]. induction pairs as [|[w u] pairs IH]; intros sub F HF; [easy|].
    apply incl_cons_inv in sub as [ban sub]. cbn [bar_by_lemmas]. apply IH; [easy|].
    destruct (_ && _) eqn:E; [|easy]. tests. intros x Hx.
    rewrite (single_is _ tables_true), N.lxor_spec, has_bit, HF by easy.
    destruct (N.eqb_spec u x) as [->|]; [|easy]. destruct (bans_true _ _ _ ban _ He light).
    intros y [<-|[<-|[<-|[]]]]; apply in_app_iff; [right; now left | right; now apply has_set_of | now left].
  Qed.

  Lemma bar_by_trivial_sound v letters R words : supposed (R ++ letters) -> incl words (trivial_at t v) ->
    forall F, within F R -> within (bar_by_trivial words letters (set_of letters) F) R.
  Proof.
    intros [first _]. induction words as [|w words IH]; intros sub F HF; [easy|].
    apply incl_cons_inv in sub as [Hw sub]. cbn [bar_by_trivial]. apply IH; [easy|]. clear IH sub.
    apply (trivial_true _ tables_true) in Hw as (a & rest & -> & trivial & ascending).
    pose proof (overlap_rule _ _ _ (proj1 first) trivial) as overlap.
    pose proof (tie_rule _ _ _ _ _ first trivial ascending) as tie.
    pose proof (Nat.div2_odd (length (a :: rest))) as halves. rewrite <- Nat.negb_even in halves.
    unfold prepare, hits in *. cbn [least members but_least half is_even hd tl]. rewrite count_app in *.
    set (T := set_of (a :: rest)) in *. set (n := length (a :: rest)) in *. clearbody n.
    assert (one : forall x, In x R -> has T x = true -> 0 < count (has T) R) by (intros; apply count_pos; eauto).
    destruct (Nat.leb_spec (Nat.div2 n) (count (has T) letters)).
    - intros x Hx. rewrite has_without, HF by easy. destruct (has T x) eqn:E; [|easy].
      specialize (one x Hx E). destruct (Nat.even n); simpl in halves; lia.
    - destruct (_ && _) eqn:E; [|easy]. tests. intros x Hx. rewrite has_without, HF by easy.
      destruct (has (set_of rest) x) eqn:Ex; [exfalso | easy]. apply has_set_of in Ex.
      assert (Tx : has T x = true) by (apply has_set_of; now right).
      rewrite Nat.eqb_eq, negb_true_iff in *. replace (Nat.even n) with true in halves. simpl in halves.
      specialize (one x Hx Tx). assert (In a (R ++ letters)) as [Ha|Ha%has_set_of]%in_app_iff by (apply tie; lia).
      2: congruence.
      assert (0 < count (N.eqb x) R) by (apply count_pos; exists x; now rewrite N.eqb_refl).
      enough (count (N.eqb x) R < count (has T) R) by lia.
      apply (count_more _ _ _ a); [now intros y <-%N.eqb_eq | easy | | apply has_set_of; now left].
      apply N.eqb_neq. specialize (ascending x Ex). lia.
  Qed.

  Lemma choose_sound nd F v R :
    completes (v :: chosen nd) (syndrome_of t v ⊕ odd_set nd) R -> chosen_set nd = set_of (chosen nd) -> within F R ->
    stands (choose nd F v) R.
  Proof.
    intros H E HF. unfold stands, choose. cbn [chosen chosen_set free odd_set]. rewrite E, (single_is _ tables_true).
    do 2 (split; [easy|]). apply (bar_by_trivial_sound v (v :: chosen nd)); [apply H | easy |].
    apply bar_by_lemmas_sound; [apply H | easy | easy].
  Qed.

  Lemma rest_has_syndrome letters odd R : completes letters odd R -> sum (syndrome p) R = odd.
  Proof. intros [[[[(_ & silent & _) _] _] _] ->]. apply N.lxor_eq. now rewrite <- sum_app. Qed.

  Lemma odd_needs_letter letters odd R c :
    completes letters odd R -> has odd c = true -> exists v, In v R /\ In v (letters_in t c).
  Proof.
    intro H. rewrite <- (rest_has_syndrome _ _ _ H), has_sum. intros (v & Hv & E)%parity_true.
    unfold syndrome in E. rewrite has_sum_bit in E. apply parity_true in E as (? & ? & <-%N.eqb_eq).
    exists v. split; [easy|]. apply (letters_complete _ tables_true); [|easy].
    apply in_below, H, in_app_iff. now left.
  Qed.

  Lemma harmless_sound letters R : completes letters 0 R -> harmless letters = true -> False.
  Proof.
    intros [[[He _] _] silent] H. destruct letters as [|v letters]; [easy|]. apply zero_spec in H.
    now apply no_trivial_part in He.
  Qed.

  Lemma last_letter_sound letters odd checks R :
    completes letters odd R -> length R <= 1 -> last_letter letters odd checks = true -> False.
  Proof.
    intros H light. unfold last_letter, zero. destruct (N.eqb_spec odd 0) as [->|_]; [now apply (harmless_sound _ R)|].
    destruct (find _ _) as [c|] eqn:E; [|easy]. apply find_some in E as [_ E].
    destruct (odd_needs_letter _ _ _ _ H E) as (v & Hv & in_check). rewrite forallb_forall.
    intro each. specialize (each v in_check).
    destruct R as [|u [|]]; [easy | destruct Hv as [->|[]] | simpl in light; lia].
    pose proof (rest_has_syndrome _ _ _ H) as same. cbn [sum] in same.
    rewrite N.lxor_0_r, <- (syndrome_is _ tables_true) in same. rewrite same, N.eqb_refl in each.
    apply (harmless_sound (v :: letters) []); [|easy].
    rewrite <- (N.lxor_nilpotent odd), <- same at 1. now apply (move _ _ [v]).
  Qed.

  Definition bounds (k : packing) (R : list N) : Prop :=
    packed k <= hits (taken k) R /\
    forall part, In part (parts k) ->
      (forall v, has part v = true -> has (taken k) v = true) /\ packed k <= S (hits (without (taken k) part) R).

  Lemma no_packing_bounds R : bounds no_packing R.
  Proof. split; [apply Nat.le_0_l | easy]. Qed.

  Lemma bounds_length k R : bounds k R -> packed k <= length R.
  Proof. intros [H _]. etransitivity; [apply H | apply count_le]. Qed.

  Lemma pack_sound letters odd F R checks : completes letters odd R -> within F R ->
    forall k, bounds k R -> bounds (pack checks odd F k) R.
  Proof.
    intros H HF. induction checks as [|c checks IH]; intros k Hk; [easy|]. cbn [pack]. apply IH. clear IH.
    destruct (has odd c) eqn:E; [|easy]. destruct (odd_needs_letter _ _ _ _ H E) as (v & Hv & in_check).
    set (new := N.land _ F). destruct (zero _) eqn:Z; [|easy].
    assert (apart : forall x, has new x && has (taken k) x = false).
    { intro. apply zero_spec in Z. now rewrite <- N.land_spec, Z. }
    assert (hit : has new v = true).
    { unfold new. rewrite N.land_spec, HF, (letter_set_is _ tables_true), andb_true_r by easy. now apply has_set_of. }
    clearbody new. pose proof (apart v) as fresh. rewrite hit in fresh. simpl in fresh.
    destruct Hk as [all each]. unfold bounds, hits in *. cbn [packed taken parts]. split; [|intros part [<-|[sub ?]%each]].
    - eapply Nat.le_lt_trans; [apply all|].
      apply (count_more _ _ _ v); try easy; [intros y E'|]; rewrite N.lor_spec, ?E', ?hit; btauto.
    - split; [intros x E'; rewrite N.lor_spec, E'; btauto|]. rewrite (count_ext _ (has (taken k))); [lia|].
      intros x _. autorewrite with bits. specialize (apart x). now destruct (has new x), (has (taken k) x).
    - split; [intros x E'%sub; now rewrite N.lor_spec, E'|]. apply le_n_S. etransitivity; [eassumption|].
      apply (count_more _ _ _ v); try easy; [intro y|..]; autorewrite with bits.
      + now destruct (has (taken k) y).
      + now rewrite fresh.
      + specialize (sub v). rewrite hit, fresh in *. destruct (has part v); auto.
  Qed.

  Lemma inherit_sound k v R R' : bounds k R -> Permutation R (v :: R') -> bounds (inherit k v) R'.
  Proof.
    intros [all each] P. unfold inherit, hits in *. destruct (has (taken k) v) eqn:E.
    - destruct (find _ _) as [part|] eqn:found; [|apply no_packing_bounds].
      apply find_some in found as [[_ H]%each in_part]. rewrite (count_perm _ _ _ P) in H. cbn [count] in H.
      rewrite has_without, in_part, andb_false_r in H. split; [unfold hits; simpl; lia | easy].
    - rewrite (count_perm _ _ _ P) in all. cbn [count] in all. now rewrite E in all.
  Qed.

  (** Some child is that of the first letter of [R] in the check. *)
  Lemma children_sound walk R letters : forall F offset stop,
    children walk letters F offset = Some stop -> within F R -> (exists v, In v R /\ In v letters) ->
    exists v F start stop, In v R /\ (forall x, In x R -> x <> v -> has F x = true) /\ walk F v start = Some stop.
  Proof.
    induction letters as [|v letters IH]; intros F offset stop H HF (u & Hu & in_check); [easy|].
    cbn [children] in H.
    assert (others : forall x, In x R -> x <> v -> has (F ⊕ single t v) x = true).
    { intros x Hx ne%not_eq_sym%N.eqb_neq. now rewrite (single_is _ tables_true), N.lxor_spec, has_bit, ne, HF. }
    destruct (in_dec N.eq_dec v R) as [Hv|Hv].
    - rewrite (HF v Hv) in H. destruct (walk _ v offset) eqn:E; [|easy]. eauto 7.
    - assert (exists u, In u R /\ In u letters) by (destruct in_check as [->|]; [easy | eauto]).
      destruct (has F v); [|eauto]. destruct (walk _ v offset); [|easy].
      eapply IH; eauto. intros x Hx. apply others; congruence.
  Qed.

  Lemma only_if_some test offset stop : only_if test offset = Some stop -> test = true.
  Proof. now destruct test. Qed.

  Definition closes (walk : node -> list N -> N -> option N) (left : nat) : Prop :=
    forall nd path offset stop R, walk nd path offset = Some stop -> stands nd R -> length R <= left -> False.

  Lemma obey_sound walk r nd path next stop R :
    closes walk r -> obey walk r nd path next = Some stop -> stands nd R -> length R <= S r -> False.
  Proof.
    intros IH H (complete & sets & HF) light. unfold obey in H.
    pose proof (pack_sound _ _ _ _ (odd_list nd) complete HF _ (no_packing_bounds R)) as Hk.
    destruct next as [[[| |place] offset]|]; try easy.
    - apply only_if_some, Nat.ltb_lt in H. apply bounds_length in Hk. lia.
    - destruct (pick _ _) as [c|]; [|easy]. destruct (has _ c) eqn:E; [|easy].
      destruct (children_sound _ _ _ _ _ _ H HF (odd_needs_letter _ _ _ _ complete E))
        as (v & F & start & stop' & [R' P]%take_out & others & walked).
      destruct (move _ _ _ _ _ complete P) as [complete' once].
      assert (HF' : within F R') by (intros x Hx; apply others; [rewrite P; now right | congruence]).
      rewrite (Permutation_length P) in light. apply le_S_n in light. unfold child in walked.
      destruct (Nat.eqb_spec r 1) as [->|_]; [eapply last_letter_sound, only_if_some, walked; eassumption|].
      destruct (_ <? _) eqn:skipped.
      + apply Nat.ltb_lt, Nat.lt_nge in skipped. apply skipped. etransitivity; [apply bounds_length | apply light].
        eapply pack_sound, inherit_sound; eassumption.
      + eapply IH; eauto using choose_sound.
  Qed.

  Lemma whole_record_some path walk : whole_record path walk = true -> exists start stop, walk start = Some stop.
  Proof. unfold whole_record. destruct (record _ _) as [[start ?]|]; [destruct (walk start) eqn:E|]; eauto; easy. Qed.

  Lemma follow_sound left : closes (follow left) left.
  Proof.
    induction left as [|r IH]; intros nd path offset stop R H Hn light; cbn [follow] in H; unfold zero in H;
      pose proof (proj1 Hn) as complete; destruct (N.eqb_spec (odd_set nd) 0) as [E|E].
    1, 3: rewrite E in complete; eapply harmless_sound, only_if_some, H; eassumption.
    - apply rest_has_syndrome in complete. destruct R; [now apply E | easy].
    - destruct (Nat.eqb_spec r 0) as [->|_]; [eapply last_letter_sound, only_if_some, H; eassumption|].
      destruct (read tree offset) as [[[] ?]|]; try (eapply obey_sound; eassumption).
      apply only_if_some, whole_record_some in H as (? & ? & H). eapply obey_sound; eassumption.
  Qed.

  Lemma enter_sound letters : incl letters pattern -> forall left, closes (enter letters left) left.
  Proof.
    induction letters as [|v letters IH]; intros sub left; [apply follow_sound|].
    apply incl_cons_inv in sub as [Hv sub]. intros nd path offset stop R H (complete & sets & HF) light.
    assert (new : has (chosen_set nd) v = false) by (destruct left; simpl in H; now destruct (has _ v)).
    apply complete, in_app_iff in Hv as [[R' P]%take_out|Hv%has_set_of]; [|congruence].
    rewrite (Permutation_length P) in light. destruct left as [|r]; [easy|]. cbn [enter] in H. rewrite new in H.
    destruct (move _ _ _ _ _ complete P) as [complete' once].
    apply (IH sub _ _ _ _ _ R' H); [|now apply le_S_n]. apply choose_sound; try easy. intros x Hx.
    rewrite has_without, (single_is _ tables_true), has_bit, HF by (rewrite P; now right).
    now destruct (N.eqb_spec v x) as [->|].
  Qed.

  Theorem refutes_sound allowed index :
    (forall e, lightest p e -> length e <= limit -> within allowed e) -> refutes limit allowed index = true ->
    refuted pattern.
  Proof.
    intros HF (start & stop & H)%whole_record_some. unfold refuted. apply suppose_first. intros e first light.
    apply (enter_sound _ (incl_refl _) _ _ _ _ _ e H); [|easy].
    unfold stands, completes. cbn. rewrite app_nil_r. repeat (split; try easy). apply HF; [apply first | easy].
  Qed.
End Walk.
