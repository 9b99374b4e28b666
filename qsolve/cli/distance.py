"""`qsolve distance`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from qsolve.cli import solving
from qsolve.cli.common import finish
from qsolve.cli.inputs import deferred_code_options
from qsolve.codes.code import Code
from qsolve.tasks.distance import DEFAULT_LIMIT, DistanceResult, distance
from qsolve.tasks.solving import Source

_LISTINGS = {"complete": "{}", "limit": "more than {} (raise --limit)", "unfinished": "at least {} (unfinished)"}


@click.command("distance")
@solving.engine_options
@click.option("--upper-only", is_flag=True, help="Spend all of --timeout on lighter witnesses.")
@click.option("--both-sectors", is_flag=True, help="Make dX and dZ both exact, however long the larger takes.")
@click.option("--all", is_flag=True, help="List every lightest logical operator, one a line.")
@click.option("--count", is_flag=True, help="Count them without listing.")
@click.option(
    "--limit", type=int, default=DEFAULT_LIMIT, show_default=True, metavar="N", help="List or count at most N."
)
@deferred_code_options
def command(
    code: Callable[[], Code], scheduler: str | None, as_json: bool, all: bool, count: bool, **options: Any
) -> None:
    """Find the exact distance and a lightest logical operator.

    CODE is a file, - for standard input, or a family such as bb:144.

    \b
    Examples:
      qsolve distance bb:144
      qsolve distance --hx hx.mtx --hz hz.mtx --timeout 60 --certificate proof
      qsolve distance memory.stim
    """
    streaming = all and not count and not as_json
    if count:
        options["each"] = lambda witness: None
    elif streaming:
        options["each"] = lambda witness: click.echo(solving.operator(witness))

    source, deadline = Source(code), solving.deadline(options["timeout"])

    def task() -> DistanceResult:
        with solving.surroundings(scheduler, quiet=streaming) as arguments:
            return distance(source, all=all or count, **options, **arguments)

    finish(task, lambda result: _describe(source.code, result, deadline), as_json)


def _describe(code: Code | None, result: DistanceResult, deadline: float) -> str:
    if code is None or result.n is None:
        return f"d >= 1, not exact: {result.reason}"
    head = f"{solving.parameters(code, result.d)}: {solving.bounds(result.lower, result.upper)}"
    head += solving.counting(result.observables)
    if result.sectors:
        each = (solving.bounds(bounds["lower"], bounds["upper"], f"d{name}") for name, bounds in result.sectors.items())
        head += f" ({', '.join(each)})"
    lines = [head if result.d else f"{head}, not exact", *solving.evidence_lines(code, result, deadline)]
    if result.listing:
        lines.append("lightest operators: " + _LISTINGS[result.listing].format(result.count))
    return "\n".join(lines)
