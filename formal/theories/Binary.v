(** From classical codes and fault models to sources of words, and their witnesses. *)

From Qsolve Require Export Cover.

(** * Classical codes *)

Definition classical_source (n : N) (checks : list (list N)) : source N :=
  let rows := numbered 0 (map set_of checks) in
  {| letters := below n; key := fun j => j; detected_by := fun j => column (fun row => has row j) rows; effect := bit |}.

Definition check_classical (n : N) (checks : list (list N)) (d : nat) (c : cover) : bool :=
  test_cover (classical_source n checks) d c.

Lemma classical_bound n checks d c :
  check_classical n checks d c = true -> forall word, codeword n checks word -> d <= length word.
Proof.
  intros H word (some & distinct & inside & even). apply (cover_sound _ _ _ _ H). repeat split.
  - intros j Hj. now apply in_below, inside.
  - apply (columns_cancel (fun j row => has row j)). rewrite numbered_snd. intros ? (row & <- & Hr)%in_map_iff.
    rewrite (parity_ext _ _ _ (fun j _ => set_of_existsb row j)). now apply parity_false, even.
  - destruct distinct as [|j word once _]; [easy|]. intros E%N.lxor_eq. apply once.
    assert (again : parity (N.eqb j) word = true).
    { now rewrite <- has_sum_bit, <- (E : bit j = sum bit word), has_bit, N.eqb_refl. }
    now apply parity_true in again as (? & ? & <-%N.eqb_eq).
Qed.

Definition check_classical_witness (n : N) (checks : list (list N)) (d : nat) (word : list N) : bool :=
  (length word =? d) && ascending word && forallb (fun j => N.ltb j n) word &&
  forallb (fun row => negb (parity (has (set_of row)) word)) checks.

Lemma classical_witness n checks d word :
  check_classical_witness n checks d word = true -> codeword n checks word /\ length word = d.
Proof.
  intros [[[L%Nat.eqb_eq sorted]%andb_prop inside]%andb_prop even]%andb_prop. rewrite forallb_forall in inside, even.
  destruct word as [|j word]; [easy|]. apply ascending_spec in sorted as [? _]. repeat split; try easy.
  - intros. now apply N.ltb_lt, inside.
  - intros row E%even%negb_true_iff. apply parity_false. now rewrite <- (parity_ext _ _ _ (fun j _ => set_of_existsb row j)).
Qed.

(** * Fault models *)

Definition fault_source (model : list fault) : source (N * fault) :=
  {| letters := numbered 0 model; key := fst;
     detected_by := fun l => detectors (snd l); effect := fun l => sum bit (observables (snd l)) |}.

Definition check_faults (model : list fault) (d : nat) (c : cover) : bool := test_cover (fault_source model) d c.

Lemma all_even l : sum bit l = 0%N <-> forall i, Nat.Even (count (N.eqb i) l).
Proof.
  split; intro H; [intro i; apply parity_false; now rewrite <- has_sum_bit, H|].
  apply N.bits_inj_0. intro i. rewrite has_sum_bit. apply parity_false, H.
Qed.

Lemma some_odd l : sum bit l <> 0%N <-> exists i, Nat.Odd (count (N.eqb i) l).
Proof.
  split; [|intros [i odd] even; rewrite all_even in even; now apply (Nat.Even_Odd_False _ (even i))].
  intros H%N.bit_log2. rewrite has_sum_bit in H. eexists. apply Nat.odd_spec, H.
Qed.

Lemma fault_bound model d c :
  check_faults model d c = true -> forall faults, logical_error model faults -> d <= length faults.
Proof.
  intros H faults (inside & even%all_even & odd%some_odd).
  assert (exists word, incl word (numbered 0 model) /\ map snd word = faults) as (word & ? & <-).
  { rewrite <- (numbered_snd model 0) in inside. clear - inside. induction faults as [|f faults IH]; [now exists []|].
    apply incl_cons_inv in inside as [(l & <- & ?)%in_map_iff (word & ? & <-)%IH].
    exists (l :: word). auto using incl_cons. }
  rewrite map_length. apply (cover_sound _ _ _ _ H). rewrite sum_flat_map, sum_map in even, odd.
  unfold harmful. now rewrite sum_flat_map.
Qed.

(** The faults at some places of the model. *)
Definition faults_at (model : list fault) (places : list N) : list fault :=
  let set := set_of places in map snd (filter (fun l => has set (fst l)) (numbered 0 model)).

Definition check_fault_witness (model : list fault) (d : nat) (places : list N) : bool :=
  let faults := faults_at model places in
  (length faults =? d) && zero (sum bit (flat_map detectors faults)) &&
  negb (zero (sum bit (flat_map observables faults))).

Lemma fault_witness model d places : check_fault_witness model d places = true ->
  logical_error model (faults_at model places) /\ length (faults_at model places) = d.
Proof.
  intros [[L%Nat.eqb_eq even%zero_spec]%andb_prop odd%negb_true_iff%N.eqb_neq]%andb_prop.
  repeat split; [|now apply all_even | now apply some_odd | easy].
  rewrite <- (numbered_snd model 0) at 2. apply incl_map, incl_filter.
Qed.
