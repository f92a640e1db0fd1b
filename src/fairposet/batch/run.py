"""Handing cases to workers, and collecting their outcomes."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from fairposet.batch.cases import Case
from fairposet.batch.rows import Key, Row
from fairposet.batch.work import BestSoFar, Outcome


class Workers(Protocol):
    def capacity(self) -> int:
        """How many cases may be under way at once."""

    def submit(self, case: Case) -> None: ...

    def next_outcome(self) -> Outcome:
        """Wait for whichever case finishes first."""

    def best_so_far(self) -> dict[Key, BestSoFar]:
        """For the cases that have no outcome yet, as far as is known."""


def solve_all(cases: Iterable[Case | Row], workers: Workers) -> Iterator[Outcome]:
    """Each outcome as it finishes. Cases are drawn one by one, so few files are in memory."""
    under_way = 0
    for case in cases:
        if isinstance(case, Row):
            yield Outcome(case)
            continue
        workers.submit(case)
        under_way += 1
        while under_way >= workers.capacity():
            yield workers.next_outcome()
            under_way -= 1
    for _ in range(under_way):
        yield workers.next_outcome()
