(** All the definitions that Theorems.v uses, other than the checkers and their certificates. *)

From Coq Require Import List NArith PeanoNat.
Import ListNotations.

Fixpoint count {A} (test : A -> bool) (items : list A) : nat :=
  match items with
  | [] => 0
  | item :: rest => if test item then S (count test rest) else count test rest
  end.

(** * Quantum codes. Phases play no part in the distance, so they are left out. *)

Inductive pauli := I | X | Y | Z.
Definition operator := list pauli.

Definition times (a b : pauli) : pauli :=
  match a, b with
  | I, c | c, I => c
  | X, X | Y, Y | Z, Z => I
  | Y, Z | Z, Y => X
  | X, Z | Z, X => Y
  | X, Y | Y, X => Z
  end.

Definition anticommute (a b : pauli) : bool :=
  match a, b with
  | I, _ | _, I | X, X | Y, Y | Z, Z => false
  | _, _ => true
  end.

Definition weight (p : operator) : nat := count (fun a => match a with I => false | _ => true end) p.

Definition product (p q : operator) : operator := map (fun '(a, b) => times a b) (combine p q).

(** Two operators commute if they anticommute on an even number of qubits. *)
Definition commute (p q : operator) : Prop := Nat.Even (count (fun '(a, b) => anticommute a b) (combine p q)).

(** The checkers refuse generators of unequal lengths. A code with no generator is given one identity. *)
Definition qubits (generators : list operator) : nat := length (hd [] generators).

Inductive span (generators : list operator) : operator -> Prop :=
| span_identity : span generators (repeat I (qubits generators))
| span_product g p : In g generators -> span generators p -> span generators (product g p).

Definition commutes_with_all (generators : list operator) (p : operator) : Prop :=
  length p = qubits generators /\ forall g, In g generators -> commute p g.

Definition logical (generators : list operator) (p : operator) : Prop :=
  commutes_with_all generators p /\ ~ span generators p.

(** With k = 0 nothing is logical, and the distance is by convention the least weight of these. *)
Definition nontrivial_stabilizer (generators : list operator) (p : operator) : Prop :=
  commutes_with_all generators p /\ p <> repeat I (qubits generators).

(** A subsystem code's stabilizers are the members of its gauge group that commute with all of it. *)
Definition dressed_logical (gauges : list operator) (p : operator) : Prop :=
  length p = qubits gauges /\
  (forall s, span gauges s -> commutes_with_all gauges s -> commute p s) /\
  ~ span gauges p.

(** * Classical codes. A check and a word are lists of the positions of their ones; [N] is the binary naturals. *)

Definition codeword (n : N) (checks : list (list N)) (word : list N) : Prop :=
  word <> [] /\ NoDup word /\ (forall j, In j word -> (j < n)%N) /\
  forall check, In check checks -> Nat.Even (count (fun j => existsb (N.eqb j) check) word).

(** * Fault models. A fault lists the detectors and the observables that it flips. *)

Record fault := { detectors : list N; observables : list N }.

Definition logical_error (model faults : list fault) : Prop :=
  incl faults model /\
  (forall d, Nat.Even (count (N.eqb d) (flat_map detectors faults))) /\
  exists o, Nat.Odd (count (N.eqb o) (flat_map observables faults)).
