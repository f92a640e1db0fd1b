"""What a result states: plain data, in the user's own names and units."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

Figure = int | Decimal
Objective = Literal["max", "sum", "leximin"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Proof = Literal["certificate", "theorem", "search"]
Answer = Literal["yes", "no", "unknown"]

OBJECTIVES: tuple[Objective, ...] = ("max", "sum", "leximin")


@dataclass(frozen=True)
class Rules:
    """Side conditions. `give` and `forbid` hold (agent, item) pairs."""

    give: tuple[tuple[Hashable, Hashable], ...] = ()
    forbid: tuple[tuple[Hashable, Hashable], ...] = ()
    max_items: int | None = None
    min_items: int | None = None
    weights: Mapping[Hashable, Figure] = field(default_factory=dict)

    def as_flags(self) -> list[str]:
        """Each condition, weights aside, as the command line spells it."""
        return [
            *(f"--give {agent}={item}" for agent, item in self.give),
            *(f"--forbid {agent}={item}" for agent, item in self.forbid),
            *([f"--max-items {self.max_items}"] if self.max_items is not None else []),
            *([f"--min-items {self.min_items}"] if self.min_items is not None else []),
        ]


@dataclass(frozen=True)
class Certificate:
    """Items whose setting aside shows that the value is at least `bound`.

    For leximin, `ranks[j]` is the set that bounds the agent in place j + 2, given the places
    before it. It stops at the first place that no set settles.
    """

    set_aside: tuple[Hashable, ...]
    bound: Figure
    ranks: tuple[tuple[Hashable, ...], ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class Record:
    """The fields of a result. With no allocation, every bundle is empty and figures are None."""

    status: Status
    objective: Objective
    value: Figure | None
    lower_bound: Figure | None
    proof: Proof | None
    certificate: Certificate | None
    method: str
    item_count: int
    allocation: dict[Hashable, list[Hashable]]
    dissatisfaction: dict[Hashable, Figure]
    unallocated: list[Hashable]
    rules: Rules = Rules()
    conflict: Rules | None = None
    at_most: Figure | None = None
    answer: Answer | None = None
    minimal: bool = False
    seed: int = 0
    # Whether bundles were drawn by lot. Rules and personal graphs can tie them to people.
    drawn: bool = True
    input: Mapping[str, Any] | None = None
    statistics: Mapping[str, float] = field(default_factory=dict, compare=False)
