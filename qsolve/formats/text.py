"""The frame around Pauli strings and 0/1 rows: comments, titles, column names, and `n,k,d` headers between records."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby

from qsolve.errors import InputError
from qsolve.formats import bits, paulis
from qsolve.formats.record import Claim, Entry, Options, Record, marked_kind
from qsolve.formats.source import Line, quoted, stray
from qsolve.gf2 import Matrix
from qsolve.limits import check_qubits

# A spreadsheet's #REF! or ### is a damaged cell, which must not hide its row.
_COMMENT = re.compile(r"(?<!#)#(?!(?:REF|VALUE|DIV/0|NUM|NULL)!|NAME\?|N/A|#+[,;\t][01])|%|//")
_NUMBER = '"?(0|[1-9][0-9]{0,17})"?'
_HEADER = re.compile(
    rf'\s*"?(\[{{0,2}}) *{_NUMBER}( *[,;\t] *| +){_NUMBER}(?: *[,;\t] *| +){_NUMBER} *(\]\].*|\]?[\s,;]*)'
)
_ASSIGNMENT = re.compile(r"\s*(?![gsmGSM]_?[0-9])[A-Za-z]\w* *:?= *(?=[\[(]|[\w.]+\(|S\"|$)")
_SHORT_TITLE = re.compile(r"(?:H_?[XZ]?|[GS]|n\W+k\W+d|sep=.?)\W*", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{3,}")
_ROW_START = re.compile(
    r"[\s\"'\[(+,;-]*(?:(?:[01.|]+|[IXYZ_]+|(?:[XYZ][0-9]+)+|true|false|nan)(?:[\s,;*\"'\]]|$)"
    r"|[\w.]+\([\[\"']|[gsm]_?[0-9]+ *[:=])",
    re.IGNORECASE,
)
_ROW_INSIDE = re.compile(
    r"(?<![^\s,;\[])[01](?:[\s,;|]+[01]){2}(?![^\s,;|\]])|\b(?:[01]{4,}|[IXYZ]{2,}|(?:[XYZ][0-9]+)+)\W*$"
)
_BIT_CELLS = re.compile(r"[,;\t] *[01] *[,;\t]")
_BITS_START = re.compile(r"[\s\"'\[({+,;-]*(?:[\w.]+\(\[[\s\[]*)?(?:[0-9]|true|false)", re.IGNORECASE)
_NAME = re.compile(r"([^\W\d]+) ?([0-9]{1,9})")
_OPENING = re.compile(r"\s*+(?:[\w.]+\()?[\[\]\s]+")


def read(lines: Iterable[Line], where: str, options: Options) -> Iterator[Entry]:
    """The records of a file, one at a time. A bad one does not stop the rest."""
    frame = _Frame()
    count = 0
    failure = None
    for header, group in groupby(frame.content(lines), lambda _: frame.header):
        try:
            record = _record((line for line in group if line[1]), header, frame, where, options)
        except _OnlyTitles as error:
            failure = error
            continue
        except InputError as error:
            yield _label(header), error
        else:
            yield _label(header), record
        count += 1
    if not count:
        raise InputError(str(failure or f"{where}: the file is empty: it holds no generators or matrix rows"))


def is_title(line: str) -> bool:
    """Whether a line is words rather than a row, even a mistyped one."""
    line = line.strip().strip('"')
    if _SHORT_TITLE.fullmatch(line):
        return True
    if _ROW_START.match(line) or _ROW_INSIDE.search(line[-200:]):
        return False
    foreign = sum(len(re.sub("[IXYZixyz]", "", word)) for word in _WORD.findall(line[:200]))
    return foreign >= 3 and foreign > len(re.findall("[IXYZ]|[01]{4}", line[:200]))


class _OnlyTitles(InputError):
    """Text with no rows under it: harmless before the first header, and an error otherwise."""


class _Frame:
    """What has been seen between the rows so far."""

    def __init__(self) -> None:
        self.header: Claim | None = None
        self.remark: Claim | None = None
        self.kind: str | None = None

    def content(self, lines: Iterable[Line]) -> Iterator[Line]:
        """The lines without comments and blanks. A header becomes an empty line, so that it begins a group."""
        fresh = True
        for number, line in lines:
            if ("#" in line or "%" in line or "//" in line) and (mark := _COMMENT.search(line)):
                line, comment = line[: mark.start()], line[mark.start() :]
                self.kind = marked_kind(comment) or self.kind
                self.remark = self.remark or Claim.within(comment, f"the comment on line {number}")
            if not line.strip().strip(" \t,;\"'"):
                fresh = True
                continue
            if header := _header(line, number, fresh):
                self.header, line = header, ""
            fresh = False
            yield number, line


def _header(line: str, number: int, fresh: bool) -> Claim | None:
    found = _HEADER.fullmatch(line.strip()[:300].rstrip(" ,;\t"))
    if not found or int(found[2]) < 2:
        return None
    if found[3].isspace() and not found[1] and not (fresh and re.search("[2-9]|\t", line)):
        return None  # `110 101 10` is a row in groups
    quantum = {"[[": True, "[": False}.get(found[1])
    return Claim(f"the header on line {number}", int(found[2]), int(found[4]), int(found[5]), quantum)


def _label(header: Claim | None) -> str:
    return f"{header.n},{header.k},{header.d}" if header else ""


def _record(lines: Iterator[Line], header: Claim | None, frame: _Frame, where: str, options: Options) -> Record:
    kind, remark = frame.kind, frame.remark
    titles: list[Line] = []
    head: list[Line] = []  # lines of opening brackets, and the first two with more in them
    telling: list[str] = []
    for number, line in lines:
        if not head:
            if found := _ASSIGNMENT.match(line):
                if not (line := line[found.end() :]):
                    continue
            elif len(titles) < 20 and not _ROW_START.match(line) and is_title(line) and not _column_names(line):
                titles.append((number, line))
                continue
        head.append((number, line))
        if not _OPENING.fullmatch(line):
            telling.append(line)
        if len(telling) == 2 or len(head) > 20:
            break
    if not head:
        if header:
            return _without_rows(header, where)
        place, line = (f"{where}, line {titles[0][0]}", titles[0][1]) if titles else (where, "=")
        raise _OnlyTitles(str(stray(line.strip(), place, "Pauli strings or rows of 0 and 1")))

    claim = header or remark
    for number, line in titles:
        claim = claim or Claim.within(line, f"the title on line {number}")
    names = _column_names(telling[0]) if len(telling) == 2 and _is_bits(telling[1]) else None
    if names:
        record = _under_names(names, chain(head[1:], lines), where, head[0][0])
    elif not telling or _is_bits(telling[0]):
        record = bits.read(chain(head, lines), where)
    else:
        record = paulis.read(chain(head, lines), where, options, header.n if header else None)
        if claim and record.qubit_base == 0 and options.qubit_base is None and not options.qubits:
            record = paulis.fitted(record, claim.n)

    notes = [
        f"{where}, line {number}: {quoted(line.strip())} is taken for a title and skipped"
        for number, line in titles
        if not _SHORT_TITLE.fullmatch(line.strip())
    ]
    return replace(
        record,
        kind=kind,
        layout=record.layout or ("xz" if header and 2 * (header.n or 0) == record.matrix.width else None),
        claims=(claim,) if claim else (),
        notes=(*notes, *record.notes),
    )


def _is_bits(line: str) -> bool:
    return bool(_BITS_START.match(line) or _BIT_CELLS.search(line))


def _without_rows(header: Claim, where: str) -> Record:
    n = header.n or 0
    check_qubits(n, f"{where}, {header.place}")
    if header.k != n:
        raise InputError(f"{where}: {header.place} has no rows under it, and its k is not n")
    return Record(where, Matrix((), 2 * n), "paulis", claims=(header,))


def _column_names(line: str) -> list[str] | None:
    """The cells of `x0,x1,z0,z1` or `0,1,2,3`. The first is empty above a column of row labels."""
    if _BITS_START.match(line) and "2" not in line[:24]:
        return None
    cells = [
        cell.strip(' "') for cell in re.split("[,;\t]" if re.search("[,;\t]", line) else " +", line.rstrip(" ,;\t"))
    ]
    names = cells if cells[0] else cells[1:]
    numbered = len(names) > 2 and names == [str(j) for j in range(len(names))]
    return cells if numbered or (len(names) > 1 and all(map(_NAME.fullmatch, names))) else None


def _under_names(cells: list[str], lines: Iterable[Line], where: str, number: int) -> Record:
    record = bits.read(lines, where, indexed=not cells[0])
    names = cells if cells[0] else cells[1:]
    if len(names) != record.matrix.width:
        raise InputError(f"{where}, line {number}: {len(names)} column names above {record.matrix.width} columns")
    parts = [(found[1].lower().rstrip("_"), int(found[2])) for found in map(_NAME.fullmatch, names) if found]
    if {letter for letter, _ in parts} != {"x", "z"}:
        return record
    qubits = sorted({qubit for _, qubit in parts})
    if sorted(parts) != [(letter, qubit) for letter in "xz" for qubit in qubits]:
        raise InputError(f"{where}, line {number}: the column names do not give each qubit one x and one z")
    order = sorted(range(len(parts)), key=parts.__getitem__)
    return replace(record, form="paulis", matrix=record.matrix.take_columns(order))
