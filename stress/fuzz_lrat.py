"""Feeds damaged proofs to the native LRAT checker, and compares each verdict with a plain Python checker's.

    python stress/fuzz_lrat.py --seconds 120

Under AddressSanitizer and UBSan, with a build folder B outside the checkout:

    cmake -S . -B B -DQSOLVE_SANITIZE=ON -DPython_EXECUTABLE=$(which python) && cmake --build B -t _check_portable
    LD_PRELOAD="$(c++ -print-file-name=libasan.so) $(c++ -print-file-name=libstdc++.so)" ASAN_OPTIONS=detect_leaks=0 \\
        python stress/fuzz_lrat.py --seconds 120 --build B
"""

import argparse
import importlib
import random
import re
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from qsolve.budget import Budget
from qsolve.encoders.cnf import Cnf, lower
from qsolve.encoders.model import Model
from qsolve.native.check import kernels
from qsolve.solvers.backends.backend import refute

EXTREMES = (0, 1, -1, 2**31 - 1, 2**31, -(2**31), 2**32 + 1, 2**62 - 1, 2**62, -(2**63), 2**64 + 1, 10**18, 10**30)


def tokens(proof):
    """The markers and numbers of a proof, as "a", id, literals, 0, hints, 0 or "d", ids, 0. Raises on damage."""
    if proof[:1] in (b"a", b"d"):
        data = iter(proof)
        for marker in data:
            yield (kind := {97: "a", 100: "d"}[marker])
            if kind == "a":
                yield varint(data)
            for _ in range(2 if kind == "a" else 1):
                while number := varint(data):
                    yield number
                yield 0
    else:
        words = iter(re.findall(rb"[^ \t\r\n]+", re.sub(rb"(?<=[ \t\r\n])d", b"d ", proof)))
        for first in words:
            ident, word = decimal(first), next(words, b"")
            yield from ("d",) if word == b"d" else ("a", ident, number := decimal(word))
            for _ in range(1 if word == b"d" or number == 0 else 2):
                while number := decimal(next(words, b"")):
                    yield number
                yield 0


def varint(data):
    value = 0
    for shift, byte in zip(range(0, 63, 7), data, strict=False):
        value |= (byte & 127) << shift
        if byte < 128:
            return -(value >> 1) if value & 1 else value >> 1
    raise ValueError


def decimal(word):
    if not re.fullmatch(rb"-?[0-9]{1,18}", word):
        raise ValueError
    return int(word)


def reference(cnf, proof):
    """Whether the proof refutes the formula."""
    live = {ident: set(clause) for ident, clause in enumerate(cnf.clauses, 1)}
    variables = max(abs(literal) for clause in cnf.clauses for literal in clause)
    stream = tokens(proof)
    try:
        for kind in stream:
            if kind == "d":
                for ident in iter(stream.__next__, 0):
                    live.pop(ident, None)
                continue
            ident, clause, hints = next(stream), set(iter(stream.__next__, 0)), list(iter(stream.__next__, 0))
            if ident <= 0 or ident in live or any(abs(literal) > variables for literal in clause):
                return False
            false = set(clause)
            for hint in hints:
                if not (left := live[hint] - false):
                    break
                [unit] = left
                false.add(-unit)
            else:
                return False
            if not clause:
                return True
            live[ident] = clause
    except (KeyError, ValueError):
        pass
    return False


def written(items, binary):
    if not binary:
        return " ".join({"a": "\n", "d": "\n1 d"}.get(item) or str(item) for item in items).lstrip().encode()
    data = bytearray()
    for item in items:
        value = ord(item) if isinstance(item, str) else 2 * abs(item) + (item < 0)
        while value > 127:
            data.append(value & 127 | 128)
            value >>= 7
        data.append(value)
    return bytes(data)


def damaged(rng, items, replacement):
    items = list(items)
    for _ in range(rng.choice((1, 1, 1, 2, 5))):
        at, other = rng.randrange(len(items) + 1), rng.randrange(len(items) + 1)
        match rng.randrange(6):
            case 0:
                del items[at : at + rng.choice((1, 1, 10, len(items)))]
            case 1:
                items[at:at] = items[other : other + rng.choice((1, 30))]
            case 2:
                items.insert(at, replacement())
            case _:
                items[at : at + 1] = [replacement()]
    return items


def samples(rng, folder):
    """Refuted random formulas, each with its proof."""
    while True:
        model = Model()
        variables = model.variables(rng.randint(3, 14))
        for _ in range(len(variables)):
            model.xor(rng.sample(variables, 3), rng.randrange(2))
            model.clause(rng.choice((1, -1)) * v for v in rng.sample(variables, 3))
        model.at_most(variables, len(variables) // 2)
        if refute(cnf := lower(model), folder / "sample", Budget()):
            yield cnf, list(tokens((folder / "sample.lrat").read_bytes()))


def case(rng, cnf, items):
    binary, kind = rng.random() < 0.5, rng.random()
    if kind < 0.1:  # a whole proof of a slightly different formula
        clauses = list(cnf.clauses)
        at = rng.randrange(len(clauses))
        clauses[at] = (-clauses[at][0], *clauses[at][1:])
        return Cnf(cnf.variables, tuple(clauses)), written(items, binary)
    if kind < 0.65:
        pool = (*EXTREMES, cnf.variables + 1, -cnf.variables - 1, "a", "d")
        return cnf, written(damaged(rng, items, lambda: rng.choice(rng.choice((pool, items or pool)))), binary)
    return cnf, bytes(damaged(rng, written(items, binary), lambda: rng.choice((0, 255, 32, 45, rng.randrange(256)))))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--cases", type=int, default=sys.maxsize, help="stop after this many")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--build", help="a folder with another build of _check_portable")
    options = parser.parse_args()
    check = kernels.check_lrat
    if options.build:
        sys.path.insert(0, options.build)
        check = importlib.import_module("_check_portable").check_lrat
    rng, verdicts, deadline = random.Random(options.seed), Counter(), time.monotonic() + options.seconds
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile(buffering=0) as file:
        for sample in samples(rng, Path(folder)):
            for _ in range(200):
                cnf, proof = case(rng, *sample)
                file.seek(0)
                file.truncate(file.write(proof))
                failure = check([(cnf.packed(), file.fileno())], 1)
                if (failure is None) != reference(cnf, proof):
                    sys.exit(f"the checkers disagree; the native one says {failure}\n{cnf.dimacs().decode()}{proof!r}")
                verdicts[re.sub(r"^clause \d+: | -?\d+", "", failure[1]) if failure else "accepted"] += 1
            if time.monotonic() > deadline or verdicts.total() >= options.cases:
                break
    print(f"{verdicts.total():,} cases, no disagreement")
    for verdict, count in verdicts.most_common():
        print(f"{count:9,} {verdict}")


if __name__ == "__main__":
    main()
