(** What is true of a lightest logical word, and of the first such word that holds a pattern. *)

From Qsolve Require Export Problems.

Definition hits (set : N) (word : list N) : nat := count (has set) word.

(** Orders the sets of letters below [k]: at the least letter where two differ, the one that has it ranks lower. *)
Fixpoint rank (k : nat) (set : N) : nat :=
  match k with 0 => 0 | S k => 2 * rank k set + (if has set (N.of_nat k) then 0 else 1) end.

Lemma rank_lower a b i :
  (forall j, (j < i)%N -> has a j = has b j) -> has a i = true -> has b i = false ->
  forall k, N.to_nat i < k -> rank k a < rank k b.
Proof.
  intros agree Ha Hb.
  assert (same : forall k, k <= N.to_nat i -> rank k a = rank k b).
  { induction k; intro; cbn [rank]; [easy|]. now rewrite IHk, agree by lia. }
  induction 1; cbn [rank].
  - rewrite N2Nat.id, Ha, Hb, same; lia.
  - destruct (has a (N.of_nat m)); lia.
Qed.

(** The sum of two words without repeats. *)
Definition outside (a b : list N) : list N := filter (fun v => negb (has (set_of b) v)) a.
Definition plus (a b : list N) : list N := outside a b ++ outside b a.

Lemma in_plus a b v : In v (plus a b) <-> xorb (has (set_of a) v) (has (set_of b) v) = true.
Proof.
  unfold plus, outside. rewrite in_app_iff, !filter_In, <- !has_set_of.
  destruct (has (set_of a) v), (has (set_of b) v); simpl; intuition.
Qed.

Lemma has_plus a b v : has (set_of (plus a b)) v = xorb (has (set_of a) v) (has (set_of b) v).
Proof. apply eq_true_iff_eq. rewrite has_set_of. apply in_plus. Qed.

Lemma common_part a b : NoDup a -> NoDup b -> Permutation (filter (has (set_of b)) a) (filter (has (set_of a)) b).
Proof. intros. apply NoDup_Permutation; try now apply NoDup_filter. intro. now rewrite !filter_In, !has_set_of. Qed.

Lemma plus_spec a b : NoDup a -> NoDup b ->
  (forall f, sum f (plus a b) = sum f a ⊕ sum f b) /\ length (plus a b) + 2 * hits (set_of b) a = length a + length b.
Proof.
  intros Ha Hb. pose proof (common_part a b Ha Hb) as common.
  assert (parts : forall a b, Permutation a (filter (has (set_of b)) a ++ outside a b)).
  { clear. intros. induction a as [|v a]; simpl; [easy|].
    destruct (has _ v); simpl; [now constructor | now apply Permutation_cons_app]. }
  unfold plus, hits. split.
  - intro. rewrite (sum_perm f _ _ (parts a b)), (sum_perm f _ _ (parts b a)), !sum_app, (sum_perm f _ _ common). bitwise.
  - rewrite (Permutation_length (parts a b)), (Permutation_length (parts b a)), count_filter, !app_length.
    rewrite (Permutation_length common). lia.
Qed.

Lemma hits_plus a b : NoDup a -> NoDup b -> hits (set_of (plus a b)) b + hits (set_of b) a = length b.
Proof.
  intros Ha Hb. unfold hits. rewrite (count_filter _ a), (Permutation_length (common_part a b Ha Hb)), <- count_filter.
  rewrite (count_ext _ (fun v => negb (has (set_of a) v))).
  - clear. induction b as [|v b]; simpl; [|destruct (has _ v); simpl]; lia.
  - intros v H%has_set_of. rewrite has_plus, H. btauto.
Qed.

Section Lightest.
  Variable p : problem.
  Variable limit : nat.
  Variable listed : N -> bool.  (* words that the tree may reach; there are none unless it is a proof by lifts *)

  Definition sought (e : list N) : Prop := length e <= limit /\ listed (set_of e) = false.

  Definition keeps_listed (t : list N) : Prop :=
    forall set, listed set = true -> has set (hd 0%N t) = true -> 2 * hits set t = length t ->
      listed (set ⊕ set_of t) = true.

  Definition lightest (e : list N) : Prop := is_logical p e /\ forall other, is_logical p other -> length e <= length other.

  Definition is_trivial (t : list N) : Prop :=
    NoDup t /\ incl t (below (size p)) /\ sum (syndrome p) t = 0%N /\ sum (flips p) t = 0%N.

  Definition first_with (pattern e : list N) : Prop :=
    lightest e /\ incl pattern e /\
    forall other, lightest other -> sought other -> incl pattern other ->
      rank (N.to_nat (size p)) (set_of e) <= rank (N.to_nat (size p)) (set_of other).

  (** Both are proofs by descent, so no classical axiom is needed to choose the word. *)
  Lemma suppose_lightest bound :
    (forall e, lightest e -> bound <= length e) -> forall e, is_logical p e -> bound <= length e.
  Proof.
    intros none e. induction e as [e IH] using (Wf_nat.induction_ltof1 _ (@length N)). intro.
    apply Nat.nlt_ge. intro light. refine (proj1 (Nat.lt_nge _ _) light (none e _)). split; [easy|].
    intros other Ho. apply Nat.nlt_ge. intro lighter. specialize (IH _ lighter Ho). lia.
  Qed.

  Lemma suppose_first pattern :
    (forall e, first_with pattern e -> sought e -> False) -> forall e, lightest e -> sought e -> ~ incl pattern e.
  Proof.
    intros none e.
    induction e as [e IH] using (Wf_nat.induction_ltof1 _ (fun e => rank (N.to_nat (size p)) (set_of e))).
    intros He light holds. apply (none e); [|easy]. do 2 (split; [easy|]).
    intros other Ho ? ?. apply Nat.nlt_ge. intro earlier. now apply (IH _ earlier).
  Qed.

  Lemma lightest_perm a b : Permutation a b -> lightest a -> lightest b.
  Proof.
    intros H [(inside & silent & harm) least]. unfold lightest, is_logical.
    rewrite <- !(sum_perm _ _ _ H), <- (Permutation_length H). repeat split; try easy.
    intros v Hv. apply inside. now rewrite H.
  Qed.

  Lemma first_perm pattern a b : Permutation a b -> first_with pattern a -> first_with pattern b.
  Proof.
    intros H (light & holds & first). split; [now apply (lightest_perm a)|].
    rewrite <- (set_of_perm _ _ H). split; [|easy]. intros v Hv%holds. now rewrite <- H.
  Qed.

  Lemma no_trivial_part rest part :
    lightest (rest ++ part) -> sum (syndrome p) part = 0%N -> sum (flips p) part = 0%N -> part = [].
  Proof.
    intros [(inside & silent & harm) least] A B. rewrite sum_app, ?A, ?B, N.lxor_0_r in *.
    apply incl_app_inv in inside as [inside _]. specialize (least rest (conj inside (conj silent harm))).
    rewrite app_length in least. destruct part; [easy | simpl in least; lia].
  Qed.

  Lemma lightest_NoDup e : lightest e -> NoDup e.
  Proof.
    enough (forall before, lightest (before ++ e) -> NoDup e) as H by apply (H []).
    induction e as [|v e IH]; intros before H; constructor.
    - intros (a & b & ->)%in_split. enough ([v; v] = []) by easy.
      apply (no_trivial_part (before ++ a ++ b)); try (cbn [sum]; bitwise).
      revert H. apply lightest_perm. rewrite <- app_assoc. apply Permutation_app_head.
      now rewrite (Permutation_app_comm _ [v; v]), <- Permutation_middle.
    - apply (IH (before ++ [v])). now rewrite <- app_assoc.
  Qed.

  Lemma plus_logical e t : lightest e -> is_trivial t ->
    is_logical p (plus e t) /\ length (plus e t) + 2 * hits (set_of t) e = length e + length t.
  Proof.
    intros He (Ht & within & A & B). destruct (plus_spec e t (lightest_NoDup _ He) Ht) as [sums ?].
    destruct He as [(inside & silent & harm) _]. unfold is_logical. rewrite !sums, A, B, !N.lxor_0_r.
    repeat split; try easy. intros v [[]%filter_In|[]%filter_In]%in_app_iff; auto.
  Qed.

  Theorem overlap_rule e t : lightest e -> is_trivial t -> 2 * hits (set_of t) e <= length t.
  Proof. intros He Ht. destruct (plus_logical e t He Ht) as [H%(proj2 He) ?]. lia. Qed.

  Theorem tie_rule pattern e least t :
    first_with pattern e -> sought e ->
    is_trivial (least :: t) -> keeps_listed (least :: t) -> (forall v, In v t -> (least < v)%N) ->
    hits (set_of (least :: t)) pattern = 0 -> 2 * hits (set_of (least :: t)) e = length (least :: t) -> In least e.
  Proof.
    intros (He & holds & first) [light unlisted] Ht closed ascending apart half.
    apply has_set_of, not_false_is_true. intro absent.
    destruct (plus_logical e _ He Ht) as [logical as_light].
    assert (gains : has (set_of (plus e (least :: t))) least = true).
    { rewrite has_plus, absent, (proj2 (has_set_of _ least)); [easy | now left]. }
    refine (proj1 (Nat.le_ngt _ _) (first (plus e (least :: t)) _ _ _) _).
    - split; [easy|]. intros other H%(proj2 He). lia.
    - split; [lia|]. apply not_true_is_false. intro H. rewrite <- not_true_iff_false in unlisted. apply unlisted.
      pose proof (hits_plus _ _ (lightest_NoDup _ He) (proj1 Ht)). rewrite <- (closed _ H gains) by lia.
      f_equal. apply N.bits_inj. intro. rewrite N.lxor_spec, has_plus. btauto.
    - intros v Hv. apply in_plus. rewrite (proj2 (has_set_of e v)) by auto.
      destruct (has (set_of (least :: t)) v) eqn:E; [|easy].
      enough (0 < hits (set_of (least :: t)) pattern) by lia. apply count_pos. eauto.
    - apply (rank_lower _ _ least); try easy.
      + intros j less. rewrite has_plus. destruct (has (set_of (least :: t)) j) eqn:E; [|btauto].
        apply has_set_of in E as [E|E%ascending]; lia.
      + enough (least < size p)%N by lia. apply in_below, Ht. now left.
  Qed.
End Lightest.
