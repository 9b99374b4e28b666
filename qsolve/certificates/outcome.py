"""The answer of a native checker."""

from qsolve.errors import InvalidCertificate, OutOfTime


def require_accepted(answer: str, name: str) -> None:
    if answer == "out of time":
        raise OutOfTime
    if answer != "accepted":
        raise InvalidCertificate(f"{name}: {answer}")
