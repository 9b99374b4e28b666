"""A model and an objective as a MaxSAT problem, in the format of the MaxSAT Evaluations since 2022."""

from collections.abc import Iterable

from qsolve.encoders.cnf import Cnf


def wcnf(cnf: Cnf, objective: Iterable[int]) -> bytes:
    """The clauses are hard, and each true literal of the objective costs 1."""
    hard = [f"h {' '.join(map(str, clause))} 0\n" for clause in cnf.clauses]
    return "".join([*hard, *[f"1 {-literal} 0\n" for literal in objective]]).encode()
