(** Packings: odd checks that share no free letter need a letter each. *)

From Qsolve Require Export Nodes.

(** [packed] checks need a letter each, from the disjoint sets [parts], whose union is [taken]. *)
Record packing := { packed : nat; taken : N; parts : list N }.
Definition no_packing := {| packed := 0; taken := 0; parts := [] |}.

Section Packing.
  Variable t : tables.

  Fixpoint pack (checks : list N) (odd F : N) (k : packing) : packing :=
    match checks with
    | [] => k
    | c :: rest =>
      pack rest odd F
        (if has odd c then
           let part := free_in t F c in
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

  Definition bounds (k : packing) (R : list N) : Prop :=
    packed k <= hits (taken k) R /\
    forall part, In part (parts k) ->
      (forall v, has part v = true -> has (taken k) v = true) /\ packed k <= S (hits (without (taken k) part) R).

  Lemma no_packing_bounds R : bounds no_packing R.
  Proof. split; [apply Nat.le_0_l | easy]. Qed.

  Lemma bounds_length k R : bounds k R -> packed k <= length R.
  Proof. intros [H _]. etransitivity; [apply H | apply count_le]. Qed.

  Lemma pack_sound odd F R checks : remainder t odd F R -> forall k, bounds k R -> bounds (pack checks odd F k) R.
  Proof.
    intro H. induction checks as [|c checks IH]; intros k Hk; [easy|]. cbn [pack]. apply IH. clear IH.
    destruct (has odd c) eqn:E; [|easy]. destruct (odd_check _ _ _ _ H _ E) as (v & Hv & hit).
    set (new := free_in t F c) in *. destruct (zero _) eqn:Z; [|easy].
    assert (apart : forall x, has new x && has (taken k) x = false).
    { intro. apply zero_spec in Z. now rewrite <- N.land_spec, Z. }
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
End Packing.
