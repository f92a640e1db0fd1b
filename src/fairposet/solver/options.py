"""What is asked of a run, beside the problem itself."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from fairposet.common.figures import Figure
from fairposet.question.orders.graph import PreferenceGraph


@dataclass(frozen=True)
class Options:
    method: str
    at_most: Figure | None
    minimal: bool
    seed: int
    threads: int
    # These choose among the optimal divisions. `within` is a percentage, or None for the default.
    values: Mapping[Hashable, Figure]
    within: Figure | None
    rankings: Mapping[Hashable, PreferenceGraph] | None
    kept: Mapping[Hashable, list[Hashable]] | None
    # These are only recorded.
    input: Mapping[str, Any] | None
    currency: str
    title: str
    note: str
