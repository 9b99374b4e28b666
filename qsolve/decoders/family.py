"""From an assignment of a family's model to a stabilizer code, checked without the model."""

from qsolve.codes.code import StabilizerCode
from qsolve.encoders.family import FamilyEncoding
from qsolve.encoders.model import Assignment
from qsolve.errors import InputError, QsolveError
from qsolve.gf2 import vector
from qsolve.problems.searches.family import Family


def decode_point(encoding: FamilyEncoding, assignment: Assignment) -> int:
    return vector(i for i, variable in enumerate(encoding.bits) if variable in assignment)


def family_code(family: Family, point: int) -> StabilizerCode:
    """The code at a point. Raises QsolveError unless it commutes and has the family's n and k."""
    try:
        code = family.code(point)
    except InputError as error:
        raise QsolveError(f"the search proposed no code: {error}") from None
    if (code.n, code.k) != (family.n, family.k):
        raise QsolveError(f"the search proposed a [[{code.n},{code.k}]] code, not [[{family.n},{family.k}]]")
    return code
