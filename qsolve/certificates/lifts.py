"""Checks a tree that lists a fold's lightest words, and that none of them lifts (encodings/reductions.md)."""

from pathlib import Path

from qsolve.budget import Budget
from qsolve.certificates.fields import Fields
from qsolve.certificates.tree import reached_words
from qsolve.errors import InvalidCertificate
from qsolve.problems.words.reductions import lifts
from qsolve.problems.words.reductions.fold import Fold
from qsolve.problems.words.word import WordProblem


def check(fold: Fold, problem: WordProblem, weight: int, details: Fields, stem: Path, budget: Budget) -> None:
    if weight > lifts.MOST_WEIGHT:
        raise InvalidCertificate(f"{stem.name}: lifts may refute weights up to {lifts.MOST_WEIGHT} only")
    words = reached_words(problem, weight, details, stem, budget, lifts.MOST_WORDS)
    if any(word.bit_count() != weight for word in words):
        raise InvalidCertificate(f"{stem.name}: the tree reaches a logical word that is lighter than its weight")
    try:
        if lifts.lifted_word(fold, problem, words, budget) is not None:
            raise InvalidCertificate(f"{stem.name}: a lightest word of the fold lifts to undetected faults")
    except lifts.TooManyWords:
        raise InvalidCertificate(f"{stem.name}: the fold has over {lifts.MOST_WORDS:,} lightest words") from None
