#!/usr/bin/env python3
"""Checks a qsolve distance certificate whose proofs are trees, with the standard library alone.

    python check_tree.py FOLDER        prints "valid: ..." and exits 0, or "invalid: ..." and exits 1

It starts from the code in claim.json and shares nothing with qsolve. encodings/tree.md explains why the rules are
sound. A vector over GF(2), and a set of letters, is an int with one bit for each entry.

A problem is (H, A, sites, bits): a word is logical if every row of H is even on it and some row of A is odd.
"""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

Rows = list[int]
Problem = tuple[Rows, Rows, int, int]


def require(condition: object, reason: str) -> None:
    if not condition:
        raise ValueError(reason)


def whole(value: Any, least: int, most: int) -> int:
    require(type(value) is int and least <= value <= most, f"{value!r:.20} is not a number from {least} to {most}")
    return int(value)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")  # a reader could see one code, and we another
    return dict(pairs)


def vector(indices: list[Any], size: int) -> int:
    require(len(set(indices)) == len(indices), "an index is repeated")
    return sum(1 << whole(index, 0, size - 1) for index in indices)


def ones(word: int) -> list[int]:
    found = []
    while word:
        found.append((word & -word).bit_length() - 1)
        word &= word - 1
    return found


def odd(row: int, word: int) -> int:
    return (row & word).bit_count() % 2


def rank(rows: Iterable[int]) -> int:
    basis: dict[int, int] = {}
    for row in rows:
        while row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if row:
            basis[row.bit_length()] = row
    return len(basis)


def same_span(first: Rows, second: Rows) -> bool:
    return rank(first) == rank(second) == rank(first + second)


def kernel(rows: Rows, width: int) -> Rows:
    basis = [1 << j for j in range(width)]
    for row in rows:
        hit = [word for word in basis if odd(row, word)]
        basis = [word for word in basis if not odd(row, word)] + [word ^ hit[0] for word in hit[1:]]
    return basis


def whole_problem(code: dict[str, Any]) -> Problem:
    n = whole(code["n"], 1, 100_000)
    if code["kind"] in ("classical", "faults"):
        checks = [vector(row, n) for row in code["checks"]]
        watched = kernel([], n) if code["kind"] == "classical" else [vector(row, n) for row in code["observables"]]
        return checks, watched, n, 1

    def swap(pauli: int) -> int:  # [x|z] to [z|x]: this row is odd on what anticommutes with the Pauli
        return pauli >> n | pauli % (1 << n) << n

    group = [vector(row, 2 * n) for row in code["generators"]]
    outside = kernel(group, 2 * n)  # a Pauli is in the group when all of these are even on it
    centre = kernel(outside + [swap(row) for row in group], 2 * n)
    no_logical_qubit = rank(group) + len(centre) == 2 * n  # then every Pauli but the identity counts
    require(code["kind"] in ("stabilizer", "subsystem"), "an unknown kind of code")
    require(same_span(centre, group) or (code["kind"] == "subsystem" and not no_logical_qubit), "not a code")
    return [swap(row) for row in centre], kernel([], 2 * n) if no_logical_qubit else outside, n, 2


def css_sectors(problem: Problem) -> dict[str, Problem]:
    checks, watched, n, bits = problem
    x = [row % (1 << n) for row in checks], [row % (1 << n) for row in watched], n, 1
    z = [row >> n for row in checks], [row >> n for row in watched], n, 1
    require(bits == 2 and rank(x[0]) + rank(z[0]) == rank(checks), "the code is not CSS")
    require(rank(x[0] + x[1]) + rank(z[0] + z[1]) == rank(checks + watched), "the code is not CSS")
    return {name: part for name, part in (("X", x), ("Z", z)) if rank(part[0] + part[1]) > rank(part[0])}


def relaxed(problem: Problem, kept: dict[str, Any]) -> Problem:
    """Keep some rows, drop zero columns, and merge equal ones in the order of their first appearance."""
    checks, watched = [problem[0][i] for i in kept["checks"]], [problem[1][i] for i in kept["logicals"]]
    columns = (tuple(row >> j & 1 for row in checks + watched) for j in range(problem[2]))
    merged = [column for column in dict.fromkeys(columns) if any(column)]
    rows = [sum(column[i] << j for j, column in enumerate(merged)) for i in range(len(checks + watched))]
    return rows[: len(checks)], rows[len(checks) :], len(merged), 1


def on_letters(row: int, n: int, bits: int) -> int:
    """The letters on which a row is odd. Letters j, n + j and 2n + j are X, Z and Y on qubit j."""
    return row if bits == 1 else row | (row ^ row >> n) % (1 << n) << 2 * n


def letters_of(word: int, n: int) -> int:
    x, z = word % (1 << n), word >> n
    return x & ~z | (z & ~x) << n | (x & z) << 2 * n


def require_map(source: Problem, target: Problem, images: list[int]) -> None:
    """Sending letter l to images[l] must keep sites together, and take the source's logical words to the target's."""
    n, bits = source[2:]
    count = n if bits == 1 else 3 * n
    require(vector(images, count) == (1 << count) - 1, "a symmetry is no permutation")
    require(all(image % n == images[letter % n] % n for letter, image in enumerate(images)), "a symmetry splits a site")
    checks, watched = (
        [sum((on_letters(row, n, bits) >> images[j] & 1) << j for j in range(n * bits)) for row in rows]
        for rows in target[:2]
    )
    require(same_span(checks, source[0]) and same_span(checks + watched, source[0] + source[1]), "a symmetry is false")


def number(stream: BinaryIO) -> int:
    value = 0
    for shift in range(0, 35, 7):
        require(byte := stream.read(1), "the tree ends too early")
        value |= (byte[0] & 127) << shift
        if byte[0] < 128:
            return value
    raise ValueError("a number is too large")


class Tree:
    """Shows that no logical word has at most `weight` letters, by supposing that a lightest one has."""

    def __init__(
        self, problem: Problem, trivial: Rows, weight: int, file: BinaryIO, reached: Rows | None = None
    ) -> None:
        checks, watched, n, bits = problem
        self.reached = reached  # if it is a list, the letters of logical words go there and are no fault
        self.n, self.weight, self.file, self.count = n, weight, file, n if bits == 1 else 3 * n
        self.checks = [on_letters(row, n, bits) for row in checks]
        self.logicals = [on_letters(row, n, bits) for row in watched]
        self.checks_at = [[c for c, row in enumerate(self.checks) if row >> v & 1] for v in range(self.count)]
        trivial = [letters_of(word, n) for word in trivial]
        self.trivial_at = [[word for word in trivial if word >> v & 1] for v in range(self.count)]
        self.refuted_at: list[Rows] = [[] for _ in range(self.count)]  # sets that no lightest word contains
        self.records: dict[tuple[int, ...], tuple[int, int]] = {}
        end = file.seek(0, io.SEEK_END)
        file.seek(0)
        while file.tell() < end:
            path, size = tuple(number(file) for _ in range(number(file))), number(file)
            require(path not in self.records and file.tell() + size <= end, "a record is repeated or cut short")
            self.records[path] = file.tell(), size
            file.seek(size, io.SEEK_CUR)

    def check(self, lemmas: list[list[int]], symmetries: list[list[int]]) -> None:
        allowed = (1 << self.count) - 1
        for index, lemma in enumerate(lemmas):
            require(1 <= len(lemma) <= 3, "a lemma has one to three letters")
            self.pattern = vector(lemma, self.count)
            node: tuple[int, int, Rows] = 0, allowed, []
            for letter in lemma:
                node = self.choose(*node, letter)
            self.open((index,), *node)
            images, waiting = {self.pattern}, [self.pattern]
            for image in waiting:
                allowed &= ~image if len(lemma) == 1 else -1
                for letter in ones(image):
                    self.refuted_at[letter].append(image)
                new = {sum(1 << symmetry[v] for v in ones(image)) for symmetry in symmetries} - images
                images |= new
                waiting += new
        require(not self.records, "a record belongs to no subtree")
        require(not any(row & allowed for row in self.logicals), "the lemmas leave out an orbit")

    def choose(self, chosen: int, free: int, odd_checks: Rows, letter: int) -> tuple[int, int, Rows]:
        chosen |= 1 << letter
        free &= ~sum(1 << same for same in range(letter % self.n, self.count, self.n))
        for refuted in self.refuted_at[letter]:
            if (refuted & ~chosen).bit_count() == 1:
                free &= ~(refuted & ~chosen)
        for word in self.trivial_at[letter]:
            key, with_another = word & -word, 2 * ((word & chosen).bit_count() + 1)
            if with_another > word.bit_count():  # adding the trivial word would give a lighter one
                free &= ~word
            elif with_another == word.bit_count() and not word & self.pattern and not key & chosen:  # or an earlier one
                free &= ~word | key
        flipped = self.checks_at[letter]
        return chosen, free, [c for c in odd_checks if c not in flipped] + [c for c in flipped if c not in odd_checks]

    def open(self, path: tuple[int, ...], chosen: int, free: int, odd_checks: Rows) -> None:
        require(path in self.records, "a subtree has no record")
        start, size = self.records.pop(path)  # so a record cannot defer to itself
        self.file.seek(start)
        symbols = io.BytesIO(self.file.read(size))
        self.follow(symbols, path, chosen, free, odd_checks)
        require(symbols.tell() == size, "a record has symbols left over")

    def pack(self, checks: Rows, free: int, taken: int) -> tuple[Rows, int]:
        """Greedily, checks that share no free letter with each other or with `taken`. Each needs its own letter."""
        packing = []
        for c in checks:
            if not self.checks[c] & free & taken:
                packing.append(c)
                taken |= self.checks[c] & free
        return packing, taken

    def follow(self, symbols: BinaryIO, path: tuple[int, ...], chosen: int, free: int, odd_checks: Rows) -> None:
        left = self.weight - chosen.bit_count()
        if left < 0 or (left == 0 and odd_checks):
            return None
        if not odd_checks:
            if any(odd(row, chosen) for row in self.logicals):
                if self.reached is None:
                    raise ValueError("a lighter logical word exists")
                self.reached.append(chosen)
            return None
        if left == 1:
            for letter in ones(self.checks[odd_checks[0]] & free):
                if self.checks_at[letter] == sorted(odd_checks):
                    self.follow(symbols, path, chosen | 1 << letter, free, [])
            return None
        symbol = number(symbols)
        if symbol == 1:
            return self.open(path, chosen, free, odd_checks)
        packing, taken = self.pack(odd_checks, free, 0)
        if symbol == 0:
            return require(len(packing) > left, "a leaf is not closed by its packing")
        check = odd_checks[symbol - 2]
        for letter in ones(self.checks[check] & free):
            free &= ~(1 << letter)
            kept, still_taken = len(packing), taken
            for c in self.checks_at[letter]:
                if c in packing:
                    kept, still_taken = kept - 1, still_taken & ~self.checks[c]
            added, _ = self.pack([c for c in self.checks_at[letter] if c not in odd_checks], free, still_taken)
            if kept + len(added) < left:
                self.follow(symbols, (*path, check, letter), *self.choose(chosen, free, odd_checks, letter))
        return None


def check_proof(folder: Path, proof: dict[str, Any], base: Problem) -> float:
    """Returns the lower bound that the proof gives on the weight of the base problem's logical words."""
    n, bits = base[2:]
    checks, watched, trivial = ([vector(row, n * bits) for row in proof[k]] for k in ("checks", "logicals", "trivial"))
    problem = checks, watched, n, bits
    require(
        same_span(checks, base[0]) and same_span(checks + watched, base[0] + base[1]), "the rows are not the code's"
    )
    require(not any(odd(row, word) for word in trivial for row in checks + watched), "a trivial word is not trivial")
    require(not proof["even"] or (bits == 1 and same_span(checks, [*checks, (1 << n) - 1])), "weights are not all even")
    for symmetry in proof["symmetries"]:
        require_map(problem, problem, symmetry)
    if weight := whole(proof["weight"], 0, min(n, 1000)):
        require(proof["kind"] == "tree", "this script reads tree proofs only: use --proof tree")
        path = folder / f"{proof['name']}.tree"
        require(path.parent == folder and path.is_file(), "a tree is missing")
        with path.open("rb") as file:
            Tree(problem, trivial, weight, file).check(proof["details"]["lemmas"], proof["symmetries"])
    return float("inf") if weight == n else weight + 1 + bool(proof["even"] and weight % 2 == 0)


def check(folder: Path) -> str:
    claim = json.loads((folder / "claim.json").read_bytes(), object_pairs_hook=without_repeats)
    require(claim["format"] == 1 and claim["claim"] == "distance", "not a distance certificate of format 1")
    checks, watched, n, bits = problem = whole_problem(claim["code"])
    require(rank(checks + watched) > rank(checks), "the code has no logical word")
    upper = None
    if (witness := claim["witness"]) is not None:
        if bits == 2:
            require(len(witness) == n and set(witness) <= set("IXYZ"), "the witness is no Pauli string")
            witness = [j + n * b for j, p in enumerate(witness) for b in (0, 1) if p in ("XY", "ZY")[b]]
        word = vector(witness, n * bits)
        require(not any(odd(r, word) for r in checks) and any(odd(r, word) for r in watched), "the witness is false")
        upper = letters_of(word, n).bit_count()
    require(claim["upper"] == upper, "the upper bound is not the weight of the witness")

    sectors = css_sectors(problem) if any(p["sector"] != "all" for p in claim["proofs"]) else {"all": problem}
    bounds = {name: [1.0] * len(sector[1]) for name, sector in sectors.items()}  # for the words odd on each row of A
    for proof in claim["proofs"]:
        base, kept = sectors[proof["sector"]], proof.get("relaxation")
        require(not kept or claim["code"]["kind"] == "faults", "only a fault model may be relaxed")
        bound = check_proof(folder, proof, relaxed(base, kept) if kept else base)
        for row in kept["logicals"] if kept else range(len(base[1])):
            bounds[proof["sector"]][row] = max(bounds[proof["sector"]][row], bound)
    each = [min(rows) for rows in bounds.values()]
    if claim["duality"] is not None:
        require_map(sectors["X"], sectors["Z"], claim["duality"])
    lower = whole(claim["lower"], 1, n)
    require(lower <= (min(each) if claim["duality"] is None else max(each)), "the proofs do not reach the lower bound")
    return f"n = {n}, d >= {lower}" + (f", d <= {upper}" if upper else "")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.setrecursionlimit(5000)
    try:
        print("valid:", check(Path(sys.argv[1])))
    except Exception as error:  # whatever cannot be read is no proof
        print("invalid:", error if type(error) is ValueError else repr(error))
        sys.exit(1)
