"""A record together with the problem that it answers."""

from dataclasses import dataclass
from functools import cached_property

from fairposet.common.words import item_name, joined, number, person_name
from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.record import Record
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import owner_array
from fairposet.report.choices import Choices, choices_got


@dataclass(frozen=True, eq=False)
class Subject:
    record: Record
    problem: Problem
    # The seat that holds each item.
    owner: Ints

    @cached_property
    def holder(self) -> Ints:
        """The person who holds each item."""
        return self.problem.holders(self.owner)

    @cached_property
    def choices(self) -> Choices:
        return choices_got(self.record)

    def holder_name(self, person: int) -> str:
        return "unallocated" if person == NOBODY else person_name(self.problem.people[person])

    def figure(self, units: int) -> str:
        return number(self.problem.unit.figure(units))

    def listed(self, item_ids: Ints, most: int, last: str = "and") -> str:
        names = self.problem.names.of(item_ids[:most])
        return joined([item_name(item) for item in names], len(item_ids), last)


def make_subject(record: Record) -> Subject:
    problem = record._asked.problem
    owner = owner_array(problem, record.allocation, record.bundles)
    return Subject(record, problem, owner)
