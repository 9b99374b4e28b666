"""Printed matrices: bare digits, CSV, `[x|z]` rows, and the brackets of numpy, MATLAB, GAP, Magma and their like."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from qsolve.errors import InputError
from qsolve.formats import gf4
from qsolve.formats.record import Options, Record
from qsolve.formats.source import Line, quoted, stray
from qsolve.gf2 import Matrix
from qsolve.limits import check_qubits, check_shape

_DIGITS = re.compile("[01]+")
_ENTRIES = re.compile("[0-3]+|[wW]")
_ONLY_BITS = re.compile("[01|]*")
_VALUE = re.compile(r"\+?([0-3])(?:\.0*)?(?:e[+-]?0+)?|-(0)(?:\.0*)?(?:e[+-]?0+)?|(true)|false|[.⋅·]", re.IGNORECASE)
_DECIMAL_COMMAS = re.compile(r"[01],0+(?:[eE]\+0+)?(?:[;\s]+[01],0+(?:[eE]\+0+)?)+;*")
_ROW_START = re.compile(
    r"[\s\"'\[({+,;-]*+(?:[\w.]+\([^\[\"']{0,60}\[[\s\[\"']*)?(?:[0-9]|(?i:true|false)|[.⋅·]\s|Z\(|z\^|[$F]\.1|[wωaαo]\b)"
)
# What may stand before and after the brackets. A function of another name, such as transpose, may change the matrix.
_FUNCTION = r"(?![\w.]*transpos)(?=[\w.]*(?:array|mat|tensor|gf|field|sparse|logical|int|bool|double|frame))[\w.]++"
_BEFORE = re.compile(
    rf"(?:\s*{_FUNCTION}(?:\([24]\))?\((?![0-9]))++\s*"
    rf"(?:(?:GF\([0-9^]+\)|[A-Za-z]\w*), *)?(?:([0-9]{{1,9}}), *([0-9]{{1,9}}),\s*)?",
    re.IGNORECASE,
)
_AFTER = re.compile(
    r"(?:[\s,;)]|(?:dtype|order|ndmin|copy|shape) ?= ?(?:\([0-9, ]*\)|[\w.'\"^]+)|(?:np\.)?(?:u?int|float|bool)\w*"
    r"|\.astype\([\w.'\"]+\)|\* ?(?:Z\(2\)(?:\^0)?|One\((?:GF\(2\)|\w+)\)))*+"
)
_BRACKET = re.compile(r"([][])")
_QUOTED_ROW = re.compile(r"[\"']([01| ]{2,})[\"']")
_EMPTY_CELL = re.compile(r"[,;] *[,;]|\t\t")
_SPACED = re.compile(r"[01.][ \t]+[01]")
_WIDE_CELL = re.compile("[01]{2}")
_SQUARE = str.maketrans("(){}", "[][]")
_SPACES = str.maketrans(",;\t\"'", "     ")


def starts_row(line: str) -> bool:
    """Whether a line begins with an entry of a matrix, as opposed to a Pauli string."""
    return bool(_ROW_START.match(line))


def read(lines: Iterable[Line], where: str, options: Options, indexed: bool = False) -> Record:
    """`indexed` says that the first cell of each line labels the row, as pandas and R write it."""
    xs: list[int] = []
    zs: list[int] = []
    numbers: list[int] = []
    width, bar = 0, -1
    digit: InputError | None = None  # for the first 2 or 3, should it prove to be no element of GF(4)
    quaternary = options.layout in gf4.LAYOUTS
    try:
        for number, text in _rows(_without_labels(lines) if indexed else lines, where):
            position = text.find("|")
            entries = text.replace("|", "", 1)
            if "|" in entries:
                raise InputError(f"{where}, line {number}: more than one '|' in a row")
            if not entries:
                raise InputError(f"{where}, line {number}: a row with no entries")
            if not xs:
                width, bar = len(entries), position
            elif len(entries) != width:
                raise InputError(f"{where}, line {number}: {len(entries)} columns, but line {numbers[0]} has {width}")
            elif position != bar:
                raise InputError(f"{where}, line {number}: the '|' is not where line {numbers[0]} has it")
            check_shape(len(xs) + 1, width, where)
            x, z = (int(entries[::-1], 2), 0) if _DIGITS.fullmatch(entries) else gf4.parts(entries)
            if z and not digit and (found := re.search("[23]" if bar < 0 else "[23wW]", entries)):
                expected = "0 or 1 (for a matrix over GF(4), pass --layout gf4)"
                digit = stray(found[0], f"{where}, line {number}", expected, found.start() + 1 + indexed)
            xs.append(x)
            zs.append(z)
            numbers.append(number)
    except InputError:
        if digit and not quaternary and not any(zs[:-1]):
            raise digit from None
        raise
    own_lines = numbers if len(set(numbers)) == len(numbers) else ()
    if not any(zs):
        layout = None if bar < 0 else "xz" if 2 * bar == width else "uneven"
        return Record(where, Matrix.of(xs, width), layout=layout, lines=own_lines)
    check_qubits(width, where)
    matrix = Matrix.of(xs, width).beside(Matrix.of(zs, width))
    notes: tuple[str, ...] = ()
    if digit and (bar >= 0 or not quaternary):
        if bar >= 0 or options.plain or options.layout or not gf4.is_no_accident(matrix):
            raise digit
        notes = (f"{where}: digits read over GF(4), with 1 = X, 2 = Z and 3 = Y (--layout gf4 settles it)",)
    return Record(where, matrix, "paulis", quaternary=True, lines=own_lines, notes=notes)


def write(matrix: Matrix, separator: str = "", bar: bool = False) -> Iterator[str]:
    half = matrix.width // 2
    for row in matrix.rows or (0,):  # a zero row keeps the width when there are no rows
        digits = format(row, f"0{matrix.width}b")[::-1]
        yield separator.join(f"{digits[:half]}|{digits[half:]}" if bar else digits)


def _without_labels(lines: Iterable[Line]) -> Iterator[Line]:
    for number, line in lines:
        yield number, re.split("[,;\t]", line, maxsplit=1)[-1]


def _rows(lines: Iterable[Line], where: str) -> Iterator[Line]:
    """Each row as a string of its entries and |. Outside brackets it ends with its line."""
    brackets = _Brackets(where)
    margin = None
    tuples = False  # whether ( and { open the rows, as in Python's tuples and Mathematica's lists
    for number, line in lines:
        if not brackets.depth and _DIGITS.fullmatch(line):
            yield number, line
            continue
        tuples = tuples or (not brackets.groups and line.lstrip().startswith(("(", "{")))
        if tuples:
            line = line.translate(_SQUARE)
        if brackets.depth or "[" in line or brackets.surrounds(line, number):
            yield from brackets.rows(line, number)
            continue
        place = f"{where}, line {number}"
        empty = _leading_cells(line)
        if margin not in (None, empty):
            raise InputError(f"{place}: an empty cell here or above; write 0 in it")
        margin = empty
        yield number, _entries(line, place)
    brackets.finish()


class _Brackets:
    """Rows in inner brackets may run over several lines. So may those in single ones, if there are several."""

    def __init__(self, where: str) -> None:
        self.where = where
        self.depth = self.groups = 0  # of the brackets that are open, and of the outer ones so far
        self._opened = 0  # the line of the last outer bracket
        self._whole = False  # whether some outer bracket holds a matrix rather than a row
        self._pieces: list[Line] = []  # of the innermost open bracket
        self._parted = False  # whether semicolons stand between the pieces
        self._shape: tuple[int, int] | None = None  # for Magma's and Sage's flat lists
        self._ragged: InputError | None = None  # if the only bracket holds lines that differ in length

    def surrounds(self, text: str, number: int) -> bool:
        """Whether this is part of a call around the brackets, such as `np.array(` or `dtype=int)`."""
        if self.groups and _AFTER.fullmatch(text):
            gf4.field_order(text, f"{self.where}, line {number}")
            return True
        if found := _BEFORE.fullmatch(text):
            gf4.field_order(text, f"{self.where}, line {number}")
            self._shape = (int(found[1]), int(found[2])) if found[1] else self._shape
        return bool(found)

    def rows(self, line: str, number: int) -> Iterator[Line]:
        place = f"{self.where}, line {number}"
        for piece in _BRACKET.split(_QUOTED_ROW.sub(r"[\1]", line)):
            if piece == "[":
                self._open(number, place)
            elif piece == "]":
                yield from self._close(place)
            elif not piece.strip(" \t,;"):
                continue
            elif self.depth == 2:
                self._pieces.append((number, _entries(piece, place)))
            elif self.depth == 1:
                parts = piece.split(";") if re.search(r"[^\s,;][ ,\t]+[^\s,;]", piece) else [piece]
                self._parted |= len(parts) > 1
                self._pieces += [(number, _entries(part, place)) for part in parts if part.strip()]
            elif not self.surrounds(piece, number):
                raise stray(piece.strip(), place, "nothing outside the brackets")

    def finish(self) -> None:
        if self.depth:
            raise InputError(f"{self.where}, line {self._opened}: this '[' is never closed; is the file cut short?")
        if self._ragged and self.groups == 1:
            raise self._ragged

    def _open(self, number: int, place: str) -> None:
        self.depth += 1
        if self.depth == 1:
            self.groups, self._opened, self._parted = self.groups + 1, number, False
        self._whole |= self.depth == 2
        if self.depth > 2:
            raise InputError(f"{place}: brackets nest more than two deep; a matrix has two dimensions")
        if self._whole and self.groups > 1:
            raise InputError(f"{place}: a second matrix begins; keep one in a file, or name two Hx and Hz")
        if self._pieces:
            raise InputError(f"{place}: entries stand between the brackets of the rows")

    def _close(self, place: str) -> Iterator[Line]:
        if not self.depth:
            raise InputError(f"{place}: a ']' without its '['")
        self.depth -= 1
        pieces, self._pieces = self._pieces, []
        if not pieces:
            return
        if not self.depth and self._whole:
            raise InputError(f"{place}: entries stand between the brackets of the rows")
        start, joined = pieces[0][0], "".join(entries for _, entries in pieces)
        odd = next((piece for piece in pieces if len(piece[1]) != len(pieces[0][1])), None)
        if self.depth or (len(pieces) == 1 and not self._shape):
            yield start, joined
        elif self._shape:
            height, width = self._shape
            if len(joined) != height * width:
                raise InputError(f"{place}: {len(joined)} entries for a {height} x {width} matrix")
            self._whole = True
            yield from ((start, joined[i : i + width]) for i in range(0, len(joined), width))
        elif not self._parted and (odd or self.groups > 1):  # Magma wraps a long row
            if odd:
                self._ragged = InputError(
                    f"{self.where}, line {odd[0]}: {len(odd[1])} columns, but line {start} has {len(pieces[0][1])}"
                )
            yield start, joined
        elif self.groups > 1:
            raise InputError(f"{place}: a second matrix; keep one in a file, or name two Hx and Hz")
        else:
            self._whole = True
            yield from pieces


def _leading_cells(line: str) -> int:
    cells = line.lstrip(" \t,;")
    margin = line[: len(line) - len(cells)]
    return sum(margin.count(separator) for separator in ",;\t" if separator in cells.rstrip())


def _entries(text: str, place: str) -> str:
    """The entries in part of a row, one character each, without their separators."""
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
    if "Z(" in spaced:
        gf4.field_order(spaced, place)
    words = gf4.plain_entries(spaced).replace("|", " | ").split()
    if "." in words and not {"2", "3"}.isdisjoint(words):
        raise InputError(f"{place}: GAP prints '.' beside 2 or 3 only over GF(3) and larger fields")
    values = {word: _value(word, cells) for word in dict.fromkeys(words)}
    for word, value in values.items():
        if not value:
            raise _unexpected(word, place, words.index(word) + 1 if len(words) > 1 else None)
    return "".join(map(values.__getitem__, words))


def _value(word: str, one_entry: bool) -> str:
    """The entries of a word, or "" if it has no meaning."""
    if word == "|" or (_ENTRIES.fullmatch(word) and (len(word) == 1 or not one_entry)):
        return word
    if found := _VALUE.fullmatch(word):
        return found[1] or ("1" if found[3] else "0")
    return ""


def _unexpected(word: str, place: str, column: int | None) -> InputError:
    if _DIGITS.fullmatch(word):
        return InputError(
            f"{place}: the cell {quoted(word)} holds more than one bit; give each its own, or drop the commas"
        )
    return stray(word if len(word) < 8 or "." in word[:3] else word.lstrip("01")[:3] or word, place, "0 or 1", column)
