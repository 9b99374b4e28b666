"""The engines by name. Each is imported when it is first used, since some need a solver library."""

from importlib import import_module

from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.engine import Engine, Settings

# name: (module, class, the kind of proof that it writes)
_ENGINES = {
    "sat": ("sat.engine", "SatEngine", "lrat"),
    "cpsat": ("cpsat", "CpSatEngine", None),
    "cluster": ("cluster.engine", "ClusterEngine", "tree"),
    "infoset": ("infoset.engine", "InfosetEngine", "infoset"),
    "paths": ("paths", "PathsEngine", "paths"),
    "trellis": ("trellis.engine", "TrellisEngine", "trellis"),
}

ENGINES = ("auto", *_ENGINES)
ENGINE_OF_PROOF = {proof: name for name, (_, _, proof) in _ENGINES.items() if proof}


def make_engine(name: str, problem: WordProblem, settings: Settings) -> Engine:
    module, kind, _ = _ENGINES[name]
    engine: Engine = getattr(import_module(f"qsolve.solvers.engines.{module}"), kind)(problem, settings)
    return engine
