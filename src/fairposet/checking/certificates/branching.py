"""Branching: split the allocations by who holds an item, until prices rule out each case."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import Kind, Meter, item_ids, person_ids
from fairposet.checking.certificates.prices import PriceList
from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.question.problem import Problem

_STEP_WORK = 100_000


class Seat(NamedTuple):
    """A person, and the number of one of their shares, from 1."""

    agent: Hashable
    share: int


@dataclass(frozen=True)
class Split:
    """Either the first seat holds the item, or none of them does."""

    item: Hashable
    seats: tuple[Seat, ...]

    def seat_ids(self, problem: Problem) -> list[int]:
        ids, people = [], person_ids(problem, (person for person, _ in self.seats))
        for person, (name, share) in zip(people, self.seats, strict=True):
            seats = np.flatnonzero(problem.person == person)
            if not 1 <= share <= len(seats):
                raise InputError(f"the certificate: {quoted(name)} has no share {share}")
            ids.append(int(seats[share - 1]))
        return ids


@dataclass(frozen=True, kw_only=True)
class Branching(Kind):
    """`steps` is the tree in preorder: after a split comes the case in which the item is held."""

    kind = "branching"

    steps: tuple[Split | PriceList, ...]

    @property
    def case_count(self) -> int:
        return sum(isinstance(step, PriceList) for step in self.steps)

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        meter.charge(_STEP_WORK * len(self.steps))
        pending = [Case(problem, covers=meter.covers)]
        for step in self.steps:
            if not pending:
                raise InputError("the certificate has more steps than cases")
            case = pending.pop()
            if isinstance(step, PriceList):
                step.recount_in(case, limits, meter)
                continue
            meter.charge(case.work)
            seats, item = step.seat_ids(problem), int(item_ids(problem, [step.item])[0])
            alike = [one for one, group in case.seats_by_terms.items() if {*seats} <= {*group}]
            if not seats or not alike or not case.menu(alike[0]).allowed[item]:
                raise InputError(
                    f"the certificate branches on {quoted(step.item)} among people who are not "
                    "alike, or who have no choice about it"
                )
            pending += reversed(case.split(seats, item))
        if pending:
            raise InputError("the certificate leaves a case open")


def named_split(problem: Problem, seats: list[int], item: int) -> Split:
    person = problem.person
    shares = (int(np.count_nonzero(person[: seat + 1] == person[seat])) for seat in seats)
    named = map(Seat, (problem.agents[seat] for seat in seats), shares)
    return Split(problem.names[item], tuple(named))
