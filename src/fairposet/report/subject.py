"""A record together with the problem that it answers."""

from dataclasses import dataclass

from fairposet.model.graph import Preferences
from fairposet.model.problem import Problem
from fairposet.model.record import Record
from fairposet.model.reopening import reopen
from fairposet.model.scoring import owner_array
from fairposet.native.arrays import Ints
from fairposet.text.words import item_name, joined, number


@dataclass(frozen=True, eq=False)
class Subject:
    record: Record
    problem: Problem
    owner: Ints

    def figure(self, units: int) -> str:
        return number(self.problem.unit.figure(units))

    def listed(self, item_ids: Ints, most: int, last: str = "and") -> str:
        names = self.problem.names.of(item_ids[:most])
        return joined([item_name(item) for item in names], len(item_ids), last)


def make_subject(record: Record, preferences: Preferences) -> Subject:
    problem = reopen(preferences, record)
    return Subject(record, problem, owner_array(problem, record.allocation, record.bundles))
