"""The cluster engine's goals and rules, against brute force and both checkers."""

import brute
import differential
import pytest
import samples

from qsolve.budget import Budget
from qsolve.certificates import tree
from qsolve.certificates.fields import Fields
from qsolve.errors import InvalidCertificate
from qsolve.gf2 import support
from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import sectors
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.registry import make_engine


def closure(problem, words):
    """The words under the symmetries, and under adding trivial words that keep the weight."""
    found = set(words)
    for word in (waiting := list(found)):
        images = {problem.word_of(s[letter] for letter in problem.letters_of(word)) for s in problem.symmetries}
        images |= {word ^ t for t in problem.trivial if problem.weight(word ^ t) == problem.weight(word)}
        waiting += images - found
        found |= images
    return found


def test_a_collecting_tree_reaches_every_lightest_word_up_to_symmetry_and_ties(tmp_path):
    for seed in range(90):
        problem = symmetry.reduce(next(iter(sectors(samples.sample(seed)).values())))
        least, stem = brute.least_weight(problem), tmp_path / str(seed)
        lister = make_engine("cluster", problem.plain(), Settings(every=True))
        expected = set(differential.words_found(lister, lister.plan(least, Budget())))
        engine = make_engine("cluster", problem, Settings(collect=True))
        plan = differential.deep_plan(engine, least)
        assert closure(problem, differential.words_found(engine, plan, stem, seconds=0)) == expected

        details = Fields(plan.details)
        assert closure(problem, tree.reached_words(problem, least, details, stem, Budget(), 10**6)) == expected
        with pytest.raises(InvalidCertificate, match="lighter"):
            tree.check(problem, least, details, stem, Budget())
        reached = []
        differential.standalone_tree(problem, plan, stem, reached)
        assert closure(problem, (problem.word_of(support(letters)) for letters in reached)) == expected
