"""What every kind of argument must provide. docs/architecture.md has the recipe for a new one.

All kinds make one form of claim: that no allocation within the rules meets some *limits*. For
`max` and `sum` there is one limit, on the value. For leximin there is one for each place, worst-off
first, and the last is the lowest.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from typing import Any, TypeVar, cast

import numpy as np

from fairposet.common.errors import InputError
from fairposet.native.arrays import Ints
from fairposet.native.compiled import work_slice
from fairposet.question.problem import Problem
from fairposet.question.record import Argument

_QUANTUM = 250_000
Answer = TypeVar("Answer")

# The steps that one check may take: some five seconds of machine code. This is part of the file
# format, since a lower limit would leave stored certificates unconfirmed.
WORK_LIMIT = 2_000_000_000
# For the sets of items that searches list, and for the stack of each.
MOST_BYTES = 200_000_000


class PastLimitError(Exception):
    """Recounting would take more than is allowed, so the argument is neither shown nor refuted."""


class Meter:
    """Counts work against a limit."""

    def __init__(self, limit: int = WORK_LIMIT) -> None:
        self.limit, self.spent = limit, 0
        # What earlier arguments have worked out, and paid for.
        self.covers: dict[Any, Any] = {}
        self.counts: dict[frozenset[int], int] = {}

    def charge(self, work: int) -> None:
        self.spent += int(work)
        if self.spent > self.limit:
            raise PastLimitError

    def run(self, task: Generator[int, None, Answer]) -> Answer:
        """Drive a task that yields its work."""
        while True:
            try:
                self.charge(next(task))
            except StopIteration as finished:
                return cast(Answer, finished.value)


class Kind(Argument, ABC):
    """A dataclass, whose annotations also say how it is stored."""

    @abstractmethod
    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        """Raise `InputError` with the flaw, unless this shows that nothing meets the limits."""

    def refutes(self, problem: Problem) -> list[list[int]]:
        """All the limits that `recount` rules out. It is given the first."""
        return [limits_of(problem, self)]


def limits_of(problem: Problem, argument: Argument) -> list[int]:
    """In whole units, the limits that the argument says cannot be met."""
    figures = [*argument.earlier, argument.bound]
    units = [problem.unit.units(figure) for figure in figures]
    places = problem.agent_count if problem.objective == "leximin" else 1
    if len(units) > places:
        raise InputError("the certificate has an argument about a place that does not exist")
    if list(map(problem.unit.figure, map(abs, units))) != figures or units[-1] < 1:
        raise InputError("the certificate has a bound that is no positive multiple of the unit")
    limits = units[:-1] + [units[-1] - 1] * (places - len(argument.earlier))
    if limits != sorted(limits, reverse=True):
        raise InputError("the certificate lists places that are not in order, worst-off first")
    return limits


def stated(problem: Problem, earlier: Sequence[int], limit: int) -> dict[str, Any]:
    """The shared fields of an argument that no allocation keeps the next place within `limit`."""
    figure = problem.unit.figure
    return {"bound": figure(limit + 1), "earlier": tuple(map(figure, earlier))}


def allowance(problem: Problem, limits: list[int], seats: int) -> int:
    """The most that this many seats can miss together within the limits."""
    return limits[0] * seats if problem.objective == "max" else sum(limits[:seats])


def item_ids(problem: Problem, items: Iterable[Hashable]) -> Ints:
    ids = [problem.names.require(item, "the certificate") for item in items]
    if len(set(ids)) < len(ids):
        raise InputError("the certificate lists an item twice")
    return np.array(ids, np.int32)


def person_ids(problem: Problem, people: Iterable[Hashable]) -> list[int]:
    return [problem.roster.require(person, "the certificate") for person in people]


def in_slices(
    function: Callable[..., tuple[int, bool]], *arguments: Any, most_work: int = _QUANTUM
) -> Generator[int, None, tuple[int, bool]]:
    """Do one quantum of work, and return how much it was and whether the function has finished.

    The function takes a limit on its work last, and resumes where it stopped. Between slices this
    yields 0, so that the caller can look at the clock, and at the end it yields all the work.
    """
    goal, spent = min(most_work, _QUANTUM), 0
    while True:
        work, is_finished = function(*arguments, min(goal - spent, work_slice(function)))
        spent += int(work)
        if is_finished or spent >= goal:
            yield spent
            return spent, bool(is_finished)
        yield 0
