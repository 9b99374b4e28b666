"""One entry of "proofs", as the record `proof` of Lemmas.v."""

import re
from pathlib import Path

from hints.fields import Json, indices, listed, lists, numbers, only_fields, optional, require, rows
from hints.lifts import NO_LISTING, Parent, listing
from hints.linear import Lists, dense, solve, transposed
from hints.problem import Problem, cover, inverse

FIELDS = {"sector", "kind", "name", "weight", "checks", "logicals", "trivial", "symmetries", "even", "details"}
MOST_RELIEF = 4
MOST_IMAGES = 1 << 22  # of all patterns together, as in encodings/tree.md


class Entry:
    """`base` is the problem that the entry must restate. `sites` is its number of qubits, or else of letters.

    `parent` is given for a proof by lifts.
    """

    def __init__(self, fields: Json, base: Problem, sites: int, parent: Parent | None = None) -> None:
        if fields["kind"] not in ("tree", "none"):
            raise NotImplementedError(f"proofs of the kind {fields['kind']!r}; write the certificate with --proof tree")
        only_fields(fields, {*FIELDS, "lifts"}, "a proof")
        self.fields, self.sites, self.size = fields, sites, len(base)
        self.width = sites if self.size == sites else 2 * sites
        self.checks_at, self.logicals_at = self._columns("checks"), self._columns("logicals")
        self.problem = Problem(list(map(dense, self.checks_at)), list(map(dense, self.logicals_at)))
        require(self.problem.same_words(base), "the rows of a proof are not those of the code")
        [self.weight] = indices([fields["weight"]], sites + 1, "weight")
        require((self.weight == 0) == (fields["kind"] == "none"), '"weight" does not fit the kind of proof')
        require(type(fields["even"]) is bool, '"even" must be true or false')
        require(type(fields.get("lifts")) in (bool, type(None)), '"lifts" must be true or false')
        require(not fields.get("lifts") or (parent and self.weight), '"lifts" needs a tree and a fold')
        self.parent = parent

    def reaches(self, bound: int) -> bool:
        if self.parent:
            return bool(self.weight + 1 >= bound)
        rounded = self.fields["even"] and self.weight % 2 == 0
        return self.weight >= self.size or self.weight + 1 + rounded >= bound

    def text(self, folder: Path) -> str:
        trivial, checks = self._trivial(), transposed(self.checks_at, len(self.fields["checks"]))
        symmetries = rows(self.fields, "symmetries", self.size)
        parts = [
            f"{self.size:x} {lists(self.checks_at)} {lists(self.logicals_at)}",
            f"{len(checks):x} {lists(checks)}",
            f"{len(trivial):x} {lists(trivial)} {lists(transposed(trivial, self.size))}",
            listed(map(self._symmetry, symmetries)),
            optional(self._evenness()),
            f"{self.weight:x}",
            optional(self._relief()),
            listed(self._lemmas(symmetries)),
            optional(self._tree(folder)),
        ]
        proof = "\n".join(parts)
        return f"{proof}\n{listing(folder, proof, self.parent, trivial, symmetries) if self.parent else NO_LISTING}"

    def _columns(self, name: str) -> Lists:
        columns = transposed(rows(self.fields, name, self.width), self.width)
        if self.size > self.width:  # Y is the sum of X and Z
            columns += [sorted(set(columns[j]) ^ set(columns[self.sites + j])) for j in range(self.sites)]
        return columns

    def _trivial(self) -> Lists:
        words = [sorted(word) for word in rows(self.fields, "trivial", self.width) if word]
        if self.size == self.sites:
            return words
        n = self.sites
        spelt = [{2 * n + j % n if (j + n) % (2 * n) in word else j for j in word} for word in map(set, words)]
        # The site rule is the overlap rule for the trivial word {X, Z, Y} of each qubit.
        return [sorted(word) for word in spelt] + [[j, n + j, 2 * n + j] for j in range(n)]

    def _symmetry(self, forth: list[int]) -> str:
        reason = '"symmetries" holds a permutation that is no symmetry'
        require(len(forth) == self.size, reason)
        require(all(image % self.sites == forth[v % self.sites] % self.sites for v, image in enumerate(forth)), reason)
        back = inverse(forth)
        rest, [(checks, effect)] = cover(self.problem, [self.problem.pulled_back(back)], reason)
        return " ".join(map(numbers, (forth, back, checks, effect, rest)))

    def _evenness(self) -> str | None:
        if not self.fields["even"]:
            return None
        return numbers(solve(((syndrome, 1) for syndrome in self.problem.syndromes), '"even" is not true of this code'))

    def _relief(self) -> str | None:
        depth = self.fields["details"].get("relief") if self.weight else None
        return None if depth is None else f"{indices([depth], MOST_RELIEF + 1, 'relief')[0]:x}"

    def _lemmas(self, symmetries: Lists) -> list[str]:
        """Each pattern, and for each of its other images an earlier image and the symmetry that leads from there."""
        if not self.weight:
            return []
        only_fields(self.fields["details"], {"lemmas", "relief"}, "a tree's details")
        lemmas, count = [], 0
        for pattern in rows(self.fields["details"], "lemmas", self.size):
            require(1 <= len(pattern) <= 3, "a lemma must have one to three letters")
            images, steps = [frozenset(pattern)], []
            met = set(images)
            for earlier, image in enumerate(images):
                require((count := count + 1) <= MOST_IMAGES, "the lemmas have too many images")
                for number, symmetry in enumerate(symmetries):
                    if (moved := frozenset(symmetry[v] for v in image)) not in met:
                        met.add(moved)
                        images.append(moved)
                        steps.append(f"{earlier:x} {number:x}")
            lemmas.append(f"{numbers(pattern)} {listed(steps)}")
        return lemmas

    def _tree(self, folder: Path) -> str | None:
        if not self.weight:
            return None
        require(re.fullmatch(r"[A-Za-z0-9][\w.-]*", self.fields["name"], re.ASCII), '"name" must be a plain file name')
        name = f"{self.fields['name']}.tree"
        require((folder / name).is_file(), f"{name} is missing")
        return name
