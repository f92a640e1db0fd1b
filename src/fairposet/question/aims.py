"""What chooses among optimal divisions, put in ids and whole units. See docs/choosing.md."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.common.figures import Figure
from fairposet.common.notices import option
from fairposet.native.arrays import Ints
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.problem import Problem, Unit, view_of, without_decimals
from fairposet.question.relation import Relation
from fairposet.question.rules.constraints import NOBODY

DEFAULT_WITHIN = 5
# In `Aims.home`, the mark of an item whose earlier holder no longer takes part.
GONE = -2


class Aims(NamedTuple):
    # None with a graph for each person.
    common: Relation | None
    # Each person's own preferences, or None where unknown. Empty if nobody's are known.
    own: tuple[Relation | None, ...]
    # Each item's value in `unit`s, as Python integers if sums could overflow. None without values.
    worth: NDArray[Any] | None
    unit: Unit
    # Each person's total times their scale compares as totals per share do.
    scales: list[int]
    # Scaled totals that differ by no more than this count as even.
    tolerance: int
    # With an earlier division: the person who held each item, NOBODY or GONE, and their name.
    home: Ints | None
    earlier_holder: dict[int, Hashable]

    @property
    def knows_everyone(self) -> bool:
        return bool(self.own) and None not in self.own


def make_aims(
    problem: Problem,
    values: Mapping[Hashable, Figure] | None = None,
    within: Figure | None = None,
    lists: Mapping[Hashable, PreferenceGraph] | None = None,
    kept: Mapping[Hashable, Iterable[Hashable]] | None = None,
) -> Aims:
    """All arguments are by exact name. `within` is a percentage of an even share of the values."""
    common = None if problem.order is None else Relation(problem.view(0), problem.size)
    own = _own_preferences(problem, lists or {})
    worth, unit, scales, tolerance = None, Unit(), [], 0
    if values:
        shares = problem.constraints.shares.tolist()
        multiple = math.lcm(*shares)
        scales = [multiple // share for share in shares]
        worth, unit = _in_units(problem, values, multiple * problem.agent_count)
        if own:
            above, below = (DEFAULT_WITHIN if within is None else within).as_integer_ratio()
            tolerance = int(worth.sum()) * multiple * above // (100 * below * problem.agent_count)
    home, earlier_holder = (None, {}) if kept is None else _homes(problem, kept)
    return Aims(common, own, worth, unit, scales, tolerance, home, earlier_holder)


def _own_preferences(
    problem: Problem, lists: Mapping[Hashable, PreferenceGraph]
) -> tuple[Relation | None, ...]:
    def relation(person: int) -> Relation | None:
        if (graph := lists.get(problem.people[person])) is None:
            return None
        view = problem.own_views[person] if problem.own_views else view_of(graph, problem.names)
        return Relation(view, problem.size, graph._stated.order)

    return tuple(map(relation, range(len(problem.people)))) if lists else ()


def _in_units(
    problem: Problem, values: Mapping[Hashable, Figure], headroom: int
) -> tuple[NDArray[Any], Unit]:
    ids = [problem.names.require(item, option("values")) for item in values]
    scaled, places = without_decimals(values.values())
    multiple = math.gcd(*scaled) or 1
    fits = (sum(scaled) // multiple + 1) * headroom < 2**61
    worth = np.zeros(problem.size, np.int64 if fits else object)
    worth[ids] = [value // multiple for value in scaled]
    return worth, Unit(multiple, places)


def _homes(
    problem: Problem, kept: Mapping[Hashable, Iterable[Hashable]]
) -> tuple[Ints, dict[int, Hashable]]:
    home, holder = np.full(problem.size, NOBODY, np.int32), {}
    for name, items in kept.items():
        person = problem.roster.find(name)
        for item in map(problem.names.find, items):
            if item >= 0:
                home[item], holder[item] = GONE if person < 0 else person, name
    return home, holder
