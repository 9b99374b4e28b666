"""Pauli strings, dense (`-XZ_Y`) and sparse (`X0*Z3`)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from qsolve.codes import pauli
from qsolve.errors import InputError
from qsolve.formats.record import Options, Record
from qsolve.formats.source import Line, quoted, stray
from qsolve.gf2 import Matrix
from qsolve.limits import check_qubits, check_shape

_PLAIN = re.compile(r"[+-]?[IXYZ_]+")
_LABEL = re.compile(r"[gsm]_?[0-9]+ *[:=]", re.IGNORECASE)
_SPACED_PHASE = re.compile(r"^([+-]i) +(?=[IXYZ_])")  # `-i XZ`
_WRAPPER = re.compile(r"(?:stim\.)?PauliString\(|PauliList\(|Pauli\(|\b[PS](?=\")|[][(){}]")
_SEPARATOR = re.compile(r"[,;\"']")
_JOINER = re.compile(r"[\s*⊗]+")
_TERM = re.compile(r"([IXYZ])_?([0-9]{1,18})")
_NOT_DENSE = re.compile(r"\.\.+|[^IXYZ_ixyz]")
_DIGIT = re.compile("[0-9]")
_UPPER = str.maketrans("ixyz_", "IXYZI")
_EXPECTED = "a Pauli string over I, X, Y, Z and _"


def read(lines: Iterable[Line], where: str, options: Options, n: int | None = None) -> Record:
    """Read the lines of a file. `n` is a header's number of qubits, which sparse strings cannot give."""
    return _collect(_generators(lines, where), where, "line", options, n)


def from_strings(strings: Iterable[str], where: str, options: Options) -> Record:
    """Read one generator from each string."""
    return _collect(enumerate(strings, 1), where, "string", options, None)


def write(generators: Matrix) -> Iterator[str]:
    for row in generators.rows or (0,):  # an identity row keeps n when there is no generator
        yield pauli.to_string(row, generators.width // 2)


def _generators(lines: Iterable[Line], where: str) -> Iterator[Line]:
    """Split lists, and join letters that stand in cells of their own."""
    spaced = 0  # a line such as `XXX ZZZ`: alone it is a list, but among others it may be one generator in blocks
    for count, (number, line) in enumerate(lines):
        if _PLAIN.fullmatch(line):
            parts = [line]
        else:
            line = _SPACED_PHASE.sub(r"\1", line.strip())
            line = _WRAPPER.sub(" ", line[label.end() :] if (label := _LABEL.match(line)) else line)
            parts = [part for cell in _SEPARATOR.split(line) if (part := cell.strip())]
            if parts and all(len(part.lstrip("+- ")) <= 1 for part in parts):
                if re.search("[,;] *[,;]", line.strip(",; ")):
                    raise InputError(f"{where}, line {number}: an empty cell; write I for the identity")
                parts = ["".join(parts)]
            elif not _DIGIT.search(line):
                words = [re.findall(r"(?:[+-]\s*)?[^\s+-]+|[+-]", part) for part in parts]
                if any(len(some) > 1 and any(len(word.strip("+- *⊗")) > 1 for word in some) for some in words):
                    parts, spaced = [word for some in words for word in some], spaced or number
                    for word in parts:
                        _dense(word.lstrip("+- \t"), f"{where}, line {number}")
        if spaced and count:
            raise InputError(
                f"{where}, line {spaced}: spaces may part generators or blocks of qubits; "
                "remove them, or put commas between generators"
            )
        for part in parts:
            yield number, part


def _collect(strings: Iterable[Line], where: str, unit: str, options: Options, n: int | None) -> Record:
    xs: list[int] = []
    zs: list[int] = []
    numbers: list[int] = []
    negative: set[int] = set()
    signed = False
    length = reach = 0  # of the dense strings, and of the sparse ones
    first = 0
    for number, text in strings:
        place = f"{where}, {unit} {number}"
        text = text.strip()
        if text[:1] in ("+", "-"):
            signed = True
            if text[0] == "-":
                negative.add(len(xs))
            text = text[1:].lstrip()
        if text[:1] in ("i", "j") and text[1:] and "i" not in text[1:] and ("_" in text or text != text.lower()):
            raise InputError(f"{place}: a leading 'i' is a phase, and no stabilizer has one; the identity is I or _")
        if _PLAIN.fullmatch(text) is None and _TERM.match(text.upper()):
            x, z, top = _sparse(text, place)
            reach = max(reach, top)
        elif text == "I" and reach:
            x = z = 0
        else:
            letters = _dense(text, place)
            if length and len(letters) != length:
                raise InputError(f"{place}: {len(letters)} qubits, but {unit} {first} has {length}")
            length, first = len(letters), first or number
            check_qubits(length, place)
            row = pauli.from_string(letters[::-1] if options.qubit_order == "right" else letters)
            x, z = row & ((1 << length) - 1), row >> length
        xs.append(x)
        zs.append(z)
        numbers.append(number)
        check_shape(len(xs), 2 * max(length, reach), place)
    if not xs:
        raise InputError(f"{where}: no generators; for a code without any, give one string of I")
    notes: tuple[str, ...] = ()
    if reach and length:
        raise InputError(f"{where}, {unit} {first}: a dense Pauli string among sparse ones; use one form")
    if reach:
        length, notes = _sparse_length(xs, zs, reach, where, options.qubits, n)
    return Record(
        where,
        Matrix.of((x | z << length for x, z in zip(xs, zs, strict=True)), 2 * length),
        "paulis",
        lines=numbers if unit == "line" and len(set(numbers)) == len(numbers) else (),
        negative=frozenset(negative) if signed else None,
        notes=notes,
    )


def _dense(text: str, place: str) -> str:
    if _NOT_DENSE.search(text):
        text = _JOINER.sub("", text)
        if bad := _NOT_DENSE.search(text):
            raise stray(bad[0], place, _EXPECTED)
    if not text:
        raise InputError(f"{place}: empty; expected {_EXPECTED}")
    return text.translate(_UPPER)


def _sparse(text: str, place: str) -> tuple[int, int, int]:
    """The x part, the z part, and one more than the highest qubit named."""
    text = text.upper()
    if rest := _JOINER.sub(" ", _TERM.sub(" ", text)).split():
        raise stray(rest[0], place, "terms such as X0*Z3")
    x = z = seen = 0
    for letter, digits in _TERM.findall(text):
        check_qubits(int(digits) + 1, place)
        bit = 1 << int(digits)
        if seen & bit:
            raise InputError(f"{place}: qubit {int(digits)} occurs twice in {quoted(text)}")
        seen |= bit
        x |= bit if letter in "XY" else 0
        z |= bit if letter in "YZ" else 0
    return x, z, seen.bit_length()


def _sparse_length(
    xs: list[int], zs: list[int], reach: int, where: str, qubits: int | None, header: int | None
) -> tuple[int, tuple[str, ...]]:
    """The number of qubits, and a warning if it is a guess: an idle qubit left out would have made d = 1."""
    if qubits and qubits < reach:
        raise InputError(f"{where}: qubit {reach - 1} is named, but --qubits {qubits} allows only 0 to {qubits - 1}")
    if given := qubits or header:
        check_qubits(given, where)
        check_shape(len(xs), 2 * given, where)
        return max(given, reach), ()
    note = f"{where}: sparse Paulis do not give n; taking n = {reach} from the highest qubit (--qubits sets it)"
    if not any((x | z) & 1 for x, z in zip(xs, zs, strict=True)):
        note += ". Nothing acts on qubit 0: qubits count from 0, not from 1"
    return reach, (note,)
