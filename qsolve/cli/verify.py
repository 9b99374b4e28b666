"""`qsolve verify`."""

from __future__ import annotations

import click

from qsolve.cli.common import finish, json_option, threads_option
from qsolve.cli.inputs import input_options
from qsolve.cli.solving import counting
from qsolve.codes.code import Code
from qsolve.tasks.verify import VerifyResult, verify


@click.command("verify")
@click.argument("folder", metavar="DIR")
@click.option("--matrix", metavar="MATRIX", help="The matrix that a certificate of find-permutation must be about.")
@threads_option
@json_option
@input_options
def command(folder: str, code: Code | None, matrix: str | None, threads: int | None, as_json: bool) -> None:
    """Check a certificate, trusting nothing in it.

    Without --code it is checked against the code that it holds; give yours to be sure that they are the same.

    \b
    Example:
      qsolve verify proof --code bb:144
    """
    finish(lambda: verify(folder, code, matrix=matrix, threads=threads), _describe, as_json)


def _describe(result: VerifyResult) -> str:
    if result.status == "invalid":
        return f"invalid: {result.reason}"
    claims = [result.statement] if result.statement else []
    if result.lower is not None:
        relation = "=" if result.lower == result.upper else ">="
        ceiling = f" and d <= {result.upper}" if result.upper not in (None, result.lower) else ""
        claims.append(
            f"n = {result.n}, k = {result.k}, d {relation} {result.lower}{ceiling}{counting(result.observables)}"
        )
    basis = f" ({result.proof})" if result.proof else " (theorem)" if result.evidence == "theorem" else ""
    return f"valid: {'; '.join(claims)}{basis}"
