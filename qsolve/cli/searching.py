"""The options and the wording that the three searches share."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import NoReturn

import click

from qsolve.cli.common import finish, options, solving_options
from qsolve.cli.solving import bounds
from qsolve.errors import InputError, Interrupted
from qsolve.tasks.load import save
from qsolve.tasks.searching import ENGINES, R, SearchResult

_MOST_LISTED = 32  # qubits; larger codes are for -o and --json

distance_option = click.option("--distance", type=int, metavar="D", help="The least distance wanted.")
best_option = click.option("--best", is_flag=True, help="Find the greatest distance that there is.")
search_options = options(
    click.option("--engine", type=click.Choice(ENGINES), default="sat", help="What proposes codes.  [default: sat]"),
    click.option("-o", "--output", metavar="FILE", help="Save the code; the suffix picks the format."),
    solving_options,
)


def finish_search(
    task: Callable[[], R], names: Callable[[R], list[str]], output: str | None, as_json: bool
) -> NoReturn:
    """Run a search and print its result; then save its code, so that a failed write loses nothing."""
    if output is not None:
        _check_output(output)
    results: list[R] = []

    def run() -> R:
        try:
            results.append(task())
        except Interrupted as interrupt:
            results.append(interrupt.result)
            raise
        return results[0]

    try:
        finish(run, lambda result: _describe(result, names), as_json)
    finally:
        if output is not None and results and (paulis := results[0].stabilizers) is not None:
            save(list(paulis) or ["I" * results[0].n], output)


def _check_output(path: str) -> None:
    if path == "-":
        raise InputError("-o needs a file, since the result goes to standard output; --json holds the stabilizers")
    if os.path.isdir(path) or not os.access(path if os.path.exists(path) else os.path.dirname(path) or ".", os.W_OK):
        raise InputError(f"{path}: cannot be written")


def _describe(result: R, names: Callable[[R], list[str]]) -> str:
    lines = [f"{result.status}: {_code(result) if result.status == 'found' else result.reason}"]
    if result.stabilizers is not None:
        if result.status != "found":
            lines.append(f"so far: {_code(result)}")
        elif result.reason:
            lines.append(result.reason)
        if result.components:
            sizes = " + ".join(str(len(part)) for part in result.components)
            lines.append(f"it is a direct sum of codes on {sizes} qubits")
        lines += names(result)
        if result.n <= _MOST_LISTED:
            lines += ["stabilizers:", *(f"  {pauli}" for pauli in result.stabilizers)]
    if result.evidence:
        lines.append(f"evidence: {result.evidence}" + (f", in {result.certificate}" if result.certificate else ""))
    return "\n".join(lines)


def _code(result: SearchResult) -> str:
    if result.lower == result.upper:
        return f"[[{result.n},{result.k},{result.lower}]]"
    return f"[[{result.n},{result.k}]] with {bounds(result.lower, result.upper)}"
