"""From the paths of a batch to a stream of instances. A file that cannot be read is an instance that has failed."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from qsolve.batch import instance_file, pairs
from qsolve.batch.export import COLUMNS
from qsolve.batch.instance import Instance
from qsolve.batch.job import failure, noting_warnings
from qsolve.batch.log import OPENING
from qsolve.batch.schema import make_instance
from qsolve.codes.families import is_family
from qsolve.errors import InputError, InputWarning
from qsolve.formats import files
from qsolve.formats.record import Options
from qsolve.tasks.load import load, load_all

_TEXT_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".paulis", ".stab", ".bits")
_SUFFIXES = (*instance_file.SUFFIXES, *_TEXT_SUFFIXES, *pairs.MATRIX_SUFFIXES, ".json", ".graphml", ".stim", ".dem")
_PAPERWORK = ("readme", "license", "licence", "copying", "notice", "__macosx", "__pycache__")
TABLE = ",".join(COLUMNS[:4]).encode()  # how an exported table starts


class Source(NamedTuple):
    """A family, a file, or the two files of a CSS code. Plain strings, as there may be very many."""

    name: str
    hx: str | None = None
    hz: str | None = None


def find_sources(paths: Iterable[str | os.PathLike[str]], log: Path) -> list[Source]:
    """Everything that the paths hold, once each, in a fixed order."""
    names: dict[str, None] = {}
    passed_over: list[str] = []
    for given in (os.fspath(path) for path in paths):
        if os.path.isdir(given):
            found = _walk(Path(given), passed_over)
            names.update(dict.fromkeys(name for name in found if not _same_file(name, log)))
        elif _same_file(given, log):
            raise InputError(f"{given}: the results log cannot also be an input")
        elif os.path.exists(given):
            names[str(Path(given))] = None
        elif given == "-" or is_family(given):
            names[given] = None
        else:
            raise InputError(f"{given}: no such file, folder or family")
    if passed_over:
        more = f" and {len(passed_over) - 1} more" * (len(passed_over) > 1)
        message = f"passed over {passed_over[0]}{more}, going by the suffix; name a file to have it read"
        warnings.warn(message, InputWarning, stacklevel=1)
    if not names:
        raise InputError("nothing to do: no instance file or code was found")
    paired = {name: pair for name in names if (pair := pairs.partner(name, names))}
    halves = {hz for hz, _ in paired.values()}
    return [
        Source(paired[name][1], name, paired[name][0]) if name in paired else Source(name)
        for name in names
        if name not in halves
    ]


def _same_file(name: str, log: Path) -> bool:
    try:
        return os.path.samefile(name, log)
    except (OSError, ValueError):
        return False


def _walk(folder: Path, passed_over: list[str], above: tuple[str, ...] = ()) -> Iterator[str]:
    real = os.path.realpath(folder)
    if real in above or os.path.exists(folder / "claim.json"):  # a loop of links, or a certificate
        return
    try:
        entries = sorted(os.listdir(folder))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from error
    for entry in entries:
        stem, suffix = os.path.splitext(entry.lower())
        name = entry if folder == Path() else os.path.join(folder, entry)
        if entry.startswith((".", "~$")) or stem in _PAPERWORK:
            continue
        if os.path.isdir(name):
            yield from _walk(Path(name), passed_over, (*above, real))
        elif suffix not in _SUFFIXES or (os.path.exists(name) and not os.path.isfile(name)):
            passed_over.append(name)
        elif suffix not in (".jsonl", ".ndjson", ".csv") or not is_our_output(name, OPENING, TABLE):
            yield name


def is_our_output(name: str, *openings: bytes) -> bool:
    """Whether a file starts like a results log or an exported table."""
    with suppress(OSError), open(name, "rb") as file:
        return file.read(40).removeprefix(b"\xef\xbb\xbf").startswith(openings)
    return False


def _is_instance_file(source: Source) -> bool:
    return source.name.lower().endswith(instance_file.SUFFIXES)


def estimate_count(sources: list[Source]) -> int:
    """About how many instances there are, for a progress bar. A small file of codes counts as one."""
    total = 0
    for source in sources:
        count = 1
        with suppress(InputError, OSError), noting_warnings():
            size = os.path.getsize(source.name) if os.path.isfile(source.name) else 0  # a pipe reads only once
            if size and _is_instance_file(source):
                count = sum(1 for _ in instance_file.read_tables(Path(source.name)))
            elif size > (2000 if len(sources) > 100 else 0) and source.name.lower().endswith(_TEXT_SUFFIXES):
                count = sum(1 for _ in files.read(source.name, Options()))
        total += count
    return total


def read_sources(sources: list[Source], options: dict[str, Any]) -> Iterator[Instance]:
    """Load the instances one at a time. The options are those of `load`, for bare codes."""
    for source in sources:
        stream = _tables(Path(source.name)) if _is_instance_file(source) else _codes(source, options)
        while True:
            with noting_warnings() as noted:
                try:
                    instance = next(stream, None)
                except Exception as error:  # the stream ends with it
                    instance = Instance(source.name, failure=failure(error))
            if instance is None:
                break
            yield replace(instance, warnings=tuple(noted)) if noted else instance


def _codes(source: Source, options: dict[str, Any]) -> Iterator[Instance]:
    name = source.name
    quantum = not options["classical"] and not options.get("generator")
    if source.hx and quantum:
        yield Instance(name, arguments={"code": load(hx=source.hx, hz=source.hz, **options)})
    elif source.hx and source.hz:
        for half in source.hx, source.hz:
            yield from _codes(Source(half), options)
    elif is_family(name) and not os.path.exists(name):
        yield Instance(name, arguments={"code": load(name, **options)})
    elif pairs.names_a_half(name) and quantum:
        raise InputError(f"{name}: named like half of a CSS code, but the other half is not in the batch")
    else:
        for label, code in load_all(name, **options):
            if isinstance(code, InputError):
                yield Instance(label, failure=failure(code))
            else:
                yield Instance(label, arguments={"code": code})


def _tables(path: Path) -> Iterator[Instance]:
    for place, table in instance_file.read_tables(path):
        where = f"{path}, {place}"
        name = table.get("name") if isinstance(table, dict) else None
        name = name if isinstance(name, str) and name else where
        try:
            if isinstance(table, InputError):
                raise table
            instance = make_instance(name, table, path.parent)
            instance.id  # noqa: B018 (it reads the files of a certificate, which may fail)
        except Exception as error:
            outcome = failure(error)
            instance = Instance(name, failure={**outcome, "error": f"{where}: {outcome['error']}"})
        yield instance
