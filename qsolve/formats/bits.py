"""Matrices of 0 and 1 as text: bare digits, CSV, `[x|z]` rows, and what numpy and MATLAB print."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from qsolve.errors import InputError
from qsolve.formats.record import Record
from qsolve.formats.source import Line, quoted, stray
from qsolve.gf2 import Matrix
from qsolve.limits import check_shape

_DIGITS = re.compile("[01]+")
_ONLY_BITS = re.compile("[01|]*")
_VALUE = re.compile(r"\+?([01])(?:\.0*)?(?:e[+-]?0+)?|-(0)(?:\.0*)?(?:e[+-]?0+)?|(true)|false", re.IGNORECASE)
_DECIMAL_COMMAS = re.compile(r"[01],0+(?:[eE]\+0+)?(?:[;\s]+[01],0+(?:[eE]\+0+)?)+;*")
_CALL = re.compile(r"^\s*[A-Za-z][\w.]*\((?=\[)|\b(?:dtype|order)=[\w.']+\)?|\bshape=\([0-9, ]*\)\)?|(?<=\])\)")
_BRACKET = re.compile(r"([][])")
_QUOTED_ROW = re.compile(r"[\"']([01| ]{2,})[\"']")
_EMPTY_CELL = re.compile(r"[,;] *[,;]|\t\t")
_SPACED = re.compile(r"[01.][ \t]+[01]")
_WIDE_CELL = re.compile("[01]{2}")
_SQUARE = str.maketrans("(){}", "[][]")
_SPACES = str.maketrans(",;\t\"'", "     ")


def read(lines: Iterable[Line], where: str, indexed: bool = False) -> Record:
    """`indexed` says that the first cell of each line labels the row, as pandas and R write it."""
    rows: list[int] = []
    numbers: list[int] = []
    width, bar = 0, -1
    for number, text in _rows(_without_labels(lines) if indexed else lines, where):
        position = text.find("|")
        digits = text.replace("|", "", 1)
        if "|" in digits:
            raise InputError(f"{where}, line {number}: more than one '|' in a row")
        if not digits:
            raise InputError(f"{where}, line {number}: a row with no entries")
        if not rows:
            width, bar = len(digits), position
        elif len(digits) != width:
            raise InputError(f"{where}, line {number}: {len(digits)} columns, but line {numbers[0]} has {width}")
        elif position != bar:
            raise InputError(f"{where}, line {number}: the '|' is not where line {numbers[0]} has it")
        check_shape(len(rows) + 1, width, where)
        rows.append(int(digits[::-1], 2))
        numbers.append(number)
    layout = None if bar < 0 else "xz" if 2 * bar == width else "uneven"
    own_lines = len(set(numbers)) == len(numbers)
    return Record(where, Matrix.of(rows, width), layout=layout, lines=numbers if own_lines else ())


def write(matrix: Matrix, separator: str = "", bar: bool = False) -> Iterator[str]:
    half = matrix.width // 2
    for row in matrix.rows or (0,):  # a zero row keeps the width when there are no rows
        digits = format(row, f"0{matrix.width}b")[::-1]
        yield separator.join(f"{digits[:half]}|{digits[half:]}" if bar else digits)


def _without_labels(lines: Iterable[Line]) -> Iterator[Line]:
    for number, line in lines:
        yield number, re.split("[,;\t]", line, maxsplit=1)[-1]


def _rows(lines: Iterable[Line], where: str) -> Iterator[Line]:
    """Each row as a string of 0, 1 and |. It ends with its line, except within two brackets, where numpy wraps it."""
    depth = groups = 0
    whole = False  # whether some outer bracket holds a matrix rather than a row
    pending: list[str] = []
    start = opened = 0
    margin = None
    for number, line in lines:
        if not depth and _DIGITS.fullmatch(line):
            yield number, line
            continue
        place = f"{where}, line {number}"
        if line.lstrip().startswith(("(", "{", ")", "}")):  # Python's tuples, Mathematica's lists
            line = line.translate(_SQUARE)
        if not depth and "[" not in line:
            empty = _leading_cells(line)
            if margin not in (None, empty):
                raise InputError(f"{place}: an empty cell here or above; write 0 in it")
            margin = empty
            yield number, _digits(line, place)
            continue
        line = _QUOTED_ROW.sub(r"[\1]", _CALL.sub("", line) if "(" in line or "=" in line else line)
        for piece in _BRACKET.split(line):
            if piece == "[":
                depth += 1
                if depth == 1:
                    groups, opened = groups + 1, number
                whole |= depth == 2
                if depth > 2:
                    raise InputError(f"{place}: brackets nest more than two deep; a matrix has two dimensions")
                if whole and groups > 1:
                    raise InputError(f"{place}: a second matrix begins; keep one in a file, as for --hx and --hz")
            elif piece == "]":
                if not depth:
                    raise InputError(f"{place}: a ']' without its '['")
                if pending:
                    yield start, "".join(pending)
                    pending = []
                depth -= 1
            elif not piece.strip(" \t,;"):
                continue
            elif depth == 2:
                start = start if pending else number
                pending.append(_digits(piece, place))
            elif depth == 1:
                parts = piece.split(";") if re.search(r"[01.][ ,\t]+[01]", piece) else [piece]
                whole |= len(parts) > 1 or number != opened
                if whole and groups > 1:
                    raise InputError(f"{place}: a row in single brackets must stand on one line")
                yield from ((number, _digits(part, place)) for part in parts if part.strip())
            else:
                raise stray(piece.strip(), place, "nothing outside the brackets")
    if depth:
        raise InputError(f"{where}, line {opened}: this '[' is never closed; is the file cut short?")


def _leading_cells(line: str) -> int:
    cells = line.lstrip(" \t,;")
    margin = line[: len(line) - len(cells)]
    return sum(margin.count(separator) for separator in ",;\t" if separator in cells.rstrip())


def _digits(text: str, place: str) -> str:
    """The entries in part of a row, without their separators."""
    text = text.strip(" \t,;")
    if "," in text and _DECIMAL_COMMAS.fullmatch(text):
        text = text.replace(",", ".")
    if ("," in text) + (";" in text) + bool(_SPACED.search(text)) > 1:
        raise InputError(f"{place}: the separators are mixed; use one kind, and give each row its own line")
    if _EMPTY_CELL.search(text):
        raise InputError(f"{place}: an empty cell; write 0 in it")
    spaced = text.translate(_SPACES)
    digits = spaced.replace(" ", "")
    cells = "," in text or ";" in text
    if _ONLY_BITS.fullmatch(digits) and not (cells and _WIDE_CELL.search(spaced)):
        return digits
    words = spaced.replace("|", " | ").split()
    values = {word: _value(word, place, cells) for word in dict.fromkeys(words)}
    return "".join(map(values.__getitem__, words))


def _value(word: str, place: str, one_bit: bool) -> str:
    if word == "|" or (not one_bit and _DIGITS.fullmatch(word)):
        return word
    if found := _VALUE.fullmatch(word):
        return "1" if found[1] == "1" or found[3] else "0"
    if _DIGITS.fullmatch(word):
        raise InputError(
            f"{place}: the cell {quoted(word)} holds more than one bit; give each its own, or drop the commas"
        )
    raise stray(word if len(word) < 8 or "." in word[:3] else word.lstrip("01")[:3] or word, place, "0 or 1")
