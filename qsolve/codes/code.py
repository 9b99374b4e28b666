"""The four kinds of thing that have a distance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from qsolve.codes import pauli, tanner
from qsolve.errors import InputError
from qsolve.gf2 import Matrix, support
from qsolve.sparse import Sparse


@dataclass(frozen=True)
class Hints:
    """What a family or a file says about its code. Each hint is tested before use, and dropped if it is false."""

    permutations: tuple[tuple[int, ...], ...] = ()  # likely symmetries: qubit j goes to permutation[j]
    words: tuple[int, ...] = ()  # likely logical operators, [x | z] for a quantum code
    distance: int | None = None  # only ever compared with the result, to warn


@dataclass(frozen=True)
class _PauliGroup:
    generators: Matrix  # rows [x | z]; they may be redundant
    hints: Hints = field(default=Hints(), compare=False, repr=False)

    @property
    def n(self) -> int:
        return self.generators.width // 2

    @cached_property
    def css(self) -> tuple[Matrix, Matrix] | None:
        return pauli.css_parts(self.generators)

    def paulis(self) -> list[str]:
        """The generators as strings over IXYZ."""
        return [pauli.to_string(row, self.n) for row in self.generators]

    def tanner_graph(self) -> Any:
        """A networkx graph of the qubits and the generators, which `qsolve.load` reads back."""
        return tanner.quantum_graph(self.generators, gauge=isinstance(self, SubsystemCode))


@dataclass(frozen=True)
class StabilizerCode(_PauliGroup):
    """The code fixed by commuting Pauli operators. Build one with `qsolve.load`."""

    def __post_init__(self) -> None:
        _check_width(self.generators)
        if pair := pauli.anticommuting_pair(self.generators):
            raise InputError(
                f"generators {pair[0] + 1} and {pair[1] + 1} (counting from 1) do not commute; "
                "if they generate the gauge group of a subsystem code, pass --gauge"
            )

    @staticmethod
    def from_css(hx: Matrix, hz: Matrix, hints: Hints | None = None) -> StabilizerCode:
        if hx.width != hz.width:
            raise InputError(f"Hx has {hx.width} columns but Hz has {hz.width}")
        return StabilizerCode(pauli.css_generators(hx, hz), hints or Hints())

    @property
    def stabilizers(self) -> Matrix:
        return self.generators

    @property
    def k(self) -> int:
        return self.n - (self.css[0].rank + self.css[1].rank if self.css else self.generators.rank)


@dataclass(frozen=True)
class SubsystemCode(_PauliGroup):
    """A code given by generators of its gauge group. Its distance is the dressed distance."""

    def __post_init__(self) -> None:
        _check_width(self.generators)

    @cached_property
    def stabilizers(self) -> Matrix:
        """Generators of the centre of the gauge group."""
        return (pauli.commutators(self.generators).kernel() @ self.generators).distinct()

    @property
    def k(self) -> int:
        return self.n - (self.generators.rank + self.stabilizers.rank) // 2


@dataclass(frozen=True)
class ClassicalCode:
    """The binary linear code with these parity checks."""

    checks: Matrix
    hints: Hints = field(default=Hints(), compare=False, repr=False)

    @property
    def n(self) -> int:
        return self.checks.width

    @property
    def k(self) -> int:
        return self.n - self.checks.rank

    def tanner_graph(self) -> Any:
        """A networkx graph of the bits and the checks, which `qsolve.load` reads back."""
        return tanner.classical_graph(self.checks)


@dataclass(frozen=True)
class Layout:
    """What a circuit's text says about its detectors. It guides the choice of reductions, and needs no trust."""

    coordinates: Sequence[Sequence[float]] = ()  # for each detector; empty where there are none
    periods: tuple[int, ...] = ()  # the number of detectors in one pass of each repeat block


@dataclass(frozen=True)
class FaultModel:
    """Faults (columns) that flip detectors and observables (rows): a circuit's error model, or checks with logicals.

    Its distance is the least number of faults that flip an observable and no detector. Equal columns may occur.
    """

    columns: Sparse  # the detectors are its first rows, and the observables the rest
    detectors: int
    hints: Hints = field(default=Hints(), compare=False, repr=False)
    circuit: str | None = field(default=None, compare=False, repr=False)  # stim text, to say where a fault happens
    layout: Callable[[], Layout] = field(default=Layout, compare=False, repr=False)  # it must pickle
    # Column j lists the channels that have fault j, if their cases exclude each other and no other noise has it.
    exclusive: Sparse | None = field(default=None, compare=False, repr=False)
    # Whether an empty column only keeps a number, as that of a fault which cannot happen, or not undetected.
    placeholders: bool = field(default=False, compare=False, repr=False)

    @staticmethod
    def of(checks: Matrix, observables: Matrix) -> FaultModel:
        if checks.width != observables.width:
            raise InputError(f"the checks have {checks.width} columns but the logicals have {observables.width}")
        return FaultModel(Sparse.from_dense(checks.stack(observables)), len(checks))

    @property
    def n(self) -> int:
        return self.columns.width

    @cached_property
    def k(self) -> int:
        """How many independent observables undetected faults can flip."""
        return sum(row >= self.detectors for row in self.columns.pivots)

    @property
    def observable_count(self) -> int:
        return self.columns.height - self.detectors

    @cached_property
    def checks(self) -> Matrix:
        """The detectors as dense rows, for a small model only; likewise `observables`."""
        return self.columns.dense(0, self.detectors)

    @cached_property
    def observables(self) -> Matrix:
        return self.columns.dense(self.detectors, self.columns.height)

    def is_logical(self, word: int) -> bool:
        """Whether these faults flip an observable and no detector."""
        if not 0 < word < 1 << self.n:
            return False
        flipped = self.columns.sum(support(word))
        return bool(flipped) and min(flipped) >= self.detectors


QuantumCode = StabilizerCode | SubsystemCode
Code = StabilizerCode | SubsystemCode | ClassicalCode | FaultModel


def _check_width(generators: Matrix) -> None:
    if generators.width == 0 or generators.width % 2:
        raise InputError(f"a matrix of Paulis needs 2n columns with n at least 1, not {generators.width}")
