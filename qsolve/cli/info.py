"""`qsolve info`."""

from __future__ import annotations

from collections import Counter

import click

from qsolve.cli.common import finish, json_option
from qsolve.cli.inputs import code_options
from qsolve.codes.code import Code
from qsolve.tasks.info import InfoResult, info


@click.command("info")
@json_option
@code_options
def command(code: Code, as_json: bool) -> None:
    """Show a code's size, sparsity and symmetry.

    \b
    Example:
      qsolve info bb:144
    """
    finish(lambda: info(code), _describe, as_json)


def _describe(result: InfoResult) -> str:
    kind = "fault model" if result.kind == "faults" else f"{result.kind} code"
    lines = [
        f"{kind}{({True: ', CSS', False: ', not CSS', None: ''})[result.css]}: n = {result.n}, k = {result.k}",
        f"rows: {result.rows} of rank {result.rank}, weight at most {result.max_row_weight}, "
        f"at most {result.max_degree} on one site",
    ]
    if len(result.components) > 1:
        parts = (f"{count} of size {size}" for size, count in Counter(result.components).items())
        lines.append(f"a direct sum of {len(result.components)} parts: {', '.join(parts)}")
    if result.orbits is not None:
        found = "none found" if result.orbits == result.n else f"{result.orbits} orbit{'s' * (result.orbits != 1)}"
        lines.append(f"symmetry: {found}{'; a permutation exchanges X and Z' if result.dual else ''}")
    return "\n".join(lines)
