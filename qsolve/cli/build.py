"""qsolve build"""

from __future__ import annotations

import click

from qsolve.cli.common import finish, json_option
from qsolve.codes import classical
from qsolve.codes.families import FAMILIES
from qsolve.formats.write import FORMATS
from qsolve.tasks.build import BuildResult, build


@click.command()
@click.argument("family", required=False)
@click.option("-o", "--output", metavar="FILE", help="Write the code here.  [default: standard output]")
@click.option("--format", type=click.Choice(FORMATS), help="The format.  [default: by the suffix, else paulis]")
@click.option("--list", "listing", is_flag=True, help="List the families.")
@json_option
def command(family: str | None, output: str | None, format: str | None, listing: bool, as_json: bool) -> None:
    """Write the code of a family, or of one of the paper's constructions.

    \b
    Example:
      qsolve build bb:144 -o gross.npz
      qsolve build enlarge:extended-bch-5-5,extended-hamming-5
      qsolve build --list
    """
    if listing and family is None and output is None and not as_json:
        click.echo(_listing())
    elif listing or family is None:
        raise click.UsageError("give a FAMILY, or --list alone")
    elif output == "-" and as_json:
        raise click.UsageError("--json and -o - would both write to standard output")
    elif output in (None, "-") and not as_json:
        build(family, "-", format=format)
    else:
        finish(lambda: build(family, output, format=format), _describe, as_json)


def _describe(result: BuildResult) -> str:
    return f"wrote {result.path}: n = {result.n}, k = {result.k}"


def _listing() -> str:
    width = max(len(family.usage) for family in FAMILIES)
    return "\n".join(
        [
            *(f"{family.usage:{width}}  {family.summary}" for family in FAMILIES),
            "",
            "C is a file of parity checks, or one of",
            f"  {classical.NAMES}",
            "PERM is t, tq, gottesman, or numbers joined by dots: 2.0.1 takes columns 2, 0 and 1 in that order",
        ]
    )
