"""Checks a tree proof: the branchings of a cluster search (encodings/tree.md)."""

from pathlib import Path

from qsolve.budget import Budget
from qsolve.certificates.fields import Fields
from qsolve.certificates.folder import open_part
from qsolve.certificates.outcome import require_accepted
from qsolve.errors import InvalidCertificate
from qsolve.limits import MAX_TREE_WEIGHT
from qsolve.native.check import kernels
from qsolve.problems.words.word import WordProblem

MAX_RELIEF = 4


def check(problem: WordProblem, weight: int, details: Fields, stem: Path, budget: Budget) -> None:
    reached_words(problem, weight, details, stem, budget, most=0)


def reached_words(
    problem: WordProblem, weight: int, details: Fields, stem: Path, budget: Budget, most: int
) -> list[int]:
    """Check a tree that may reach logical words, up to `most` times, and return them, each once."""
    path = stem.with_name(f"{stem.name}.tree")
    if weight > MAX_TREE_WEIGHT:
        raise InvalidCertificate(f"{path.name}: a tree may refute weights up to {MAX_TREE_WEIGHT} only")
    with open_part(path) as file:
        answer, reached = kernels.check_tree(
            file.read,
            weight,
            details.integer("relief", 0, MAX_RELIEF) if details.has("relief") else -1,
            problem.sites,
            problem.by_letter(problem.checks).supports(),
            problem.by_letter(problem.logicals).T.packed,
            [problem.letters_of(word) for word in problem.trivial],
            problem.symmetries,
            details.lists("lemmas", 0, problem.letters - 1),
            most,
            budget.threads,
            budget.left,
        )
    require_accepted(answer, path.name)
    return sorted(set(map(problem.word_of, reached)))
