"""What all results share."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

_EXIT_STATUS = {
    **dict.fromkeys(("exact", "proved", "found", "valid"), 0),
    **dict.fromkeys(("refuted", "none", "invalid"), 1),
    **dict.fromkeys(("bounds", "unknown"), 3),
}


@dataclass(frozen=True, kw_only=True)
class Result:
    """The frozen answer of a task. Its fields are the fields that `--json` prints."""

    status: str

    @property
    def exit_status(self) -> int:
        """0 for yes, 1 for no, 3 for undecided."""
        return _EXIT_STATUS[self.status]

    def to_json(self) -> dict[str, Any]:
        """The fields as dicts, lists, strings and numbers."""
        fields: dict[str, Any] = _plain(asdict(self))
        return fields


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value
