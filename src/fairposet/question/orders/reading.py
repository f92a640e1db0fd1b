"""What a reader found in its source beside the order itself."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fairposet.common.figures import Amounts


class SourceFile(NamedTuple):
    """A file's name without its folder, and its bytes or, if it is large, where they are."""

    name: str
    content: bytes | Path


@dataclass(frozen=True)
class Reading:
    # One line for users: how many items and comparisons were read, and as what.
    summary: str = ""
    values: Amounts | None = None
    # Beside the order that named people's rankings agree on, each person's `PreferenceGraph`.
    rankings: Mapping[Hashable, Any] | None = None
    # For a saved question. Empty for a graph that came from no file.
    files: tuple[SourceFile, ...] = ()


_NOTHING = Reading()


def reading_of(preferences: object) -> Reading:
    found: Reading = getattr(preferences, "_reading", _NOTHING)
    return found
