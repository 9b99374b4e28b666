"""Values from claim.json, and values in the form that driver/tokens.ml reads."""

from collections.abc import Collection, Iterable
from typing import Any

from hints.linear import Lists

Json = dict[str, Any]


def require(condition: object, reason: str) -> None:
    if not condition:
        raise ValueError(reason)


def only_fields(fields: Json, known: Collection[str], where: str) -> None:
    for name, value in fields.items():
        if name not in known and value is not None:
            raise NotImplementedError(f'the field "{name}" of {where}')


def indices(values: Any, size: int, name: str) -> list[int]:
    in_range = type(values) is list and all(type(value) is int and 0 <= value < size for value in values)
    require(in_range and len(set(values)) == len(values), f'"{name}" must hold distinct numbers below {size}')
    return list(values)


def rows(fields: Json, name: str, width: int) -> Lists:
    require(type(fields[name]) is list, f'"{name}" must be a list')
    return [indices(row, width, name) for row in fields[name]]


def listed(items: Iterable[str]) -> str:
    items = list(items)
    return " ".join([f"{len(items):x}", *items])


def numbers(values: Iterable[int]) -> str:
    return listed(f"{value:x}" for value in values)


def lists(values: Iterable[Iterable[int]]) -> str:
    return listed(map(numbers, values))


def optional(item: str | None) -> str:
    return "0" if item is None else f"1 {item}"
