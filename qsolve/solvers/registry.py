"""The engines by name. Those that need a solver library are imported when they are first used."""

from importlib import import_module

from qsolve.problems.word import WordProblem
from qsolve.solvers import cluster, infoset, paths  # noqa: F401
from qsolve.solvers.engine import Engine, Settings

# name: (class, the kind of proof that it writes)
_ENGINES = {
    "sat": ("SatEngine", "lrat"),
    "cpsat": ("CpSatEngine", None),
    "cluster": ("ClusterEngine", "tree"),
    "infoset": ("InfosetEngine", "infoset"),
    "paths": ("PathsEngine", "paths"),
}

ENGINES = ("auto", *_ENGINES)
ENGINE_OF_PROOF = {proof: name for name, (_, proof) in _ENGINES.items() if proof}


def make_engine(name: str, problem: WordProblem, settings: Settings) -> Engine:
    engine: Engine = getattr(import_module(f"qsolve.solvers.{name}"), _ENGINES[name][0])(problem, settings)
    return engine
