"""`qsolve export`."""

from __future__ import annotations

from typing import Any

import click

from qsolve.cli import solving
from qsolve.cli.common import finish, json_option, threads_option
from qsolve.cli.inputs import code_options
from qsolve.codes.code import Code
from qsolve.tasks.export import DEFAULT_TIMEOUT, ExportResult, export


@click.command("export")
@click.option("-o", "--output", metavar="FILE", required=True, help="The JSON file to write.")
@click.option(
    "--author", "authors", metavar="NAME", multiple=True, required=True, help="A name or @handle; repeatable."
)
@click.option("--construction", metavar="TEXT", required=True, help="How the code was built.")
@click.option("--name", metavar="TEXT", help="The entry's name.  [default: [[n,k,d]]]")
@click.option("--family", metavar="TAG", help="The board's tag for the construction, such as bivariate-bicycle.")
@click.option("--date", metavar="YYYY[-MM-DD]", help="The date of publication or submission.")
@click.option("--model", metavar="NAME", help="The AI model that found the code, with its version, or 'human'.")
@click.option("--reference", "references", metavar="TEXT", multiple=True, help="A paper or address; repeatable.")
@click.option("--notes", metavar="TEXT", help="Anything else.")
@click.option(
    "--timeout", type=float, default=DEFAULT_TIMEOUT, show_default=True, metavar="SECONDS", help="Time for the search."
)
@threads_option
@click.option("--seed", type=int, default=0, metavar="N", help="Seed of the random choices.")
@json_option
@code_options
def command(code: Code, output: str, as_json: bool, **options: Any) -> None:
    """Write a CSS code as an entry for the qldpc-challenge board.

    The entry holds the lightest X and Z witnesses found, and says of each whether it is exact.

    \b
    Example:
      qsolve export bb:72 -o 72-12-6.json --author @you --construction "bivariate bicycle, l = m = 6"
    """
    if output == "-":
        raise click.UsageError("-o needs a file, since the result goes to standard output")

    def task() -> ExportResult:
        with solving.surroundings(None) as arguments:
            return export(code, output, **options, **arguments)

    finish(task, _describe, as_json)


def _describe(result: ExportResult) -> str:
    if not result.path or not result.sectors:
        return "nothing written: the search was stopped too early"
    sides = (solving.bounds(each["lower"], each["upper"], f"d{name}") for name, each in result.sectors.items())
    return f"wrote {result.path}: [[{result.n},{result.k}]], {', '.join(sides)}"
