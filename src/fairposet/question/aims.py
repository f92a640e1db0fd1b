"""What chooses among optimal divisions, put in ids and whole units. See docs/choosing.md."""

import math
from collections.abc import Hashable, Iterable, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.common.figures import Figure
from fairposet.common.notices import option
from fairposet.native.arrays import FlagGrid, Flags, Ints
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.problem import Problem, Unit, without_decimals
from fairposet.question.relation import Relation
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import in_places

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
    # Each person's shares or entitlement, and their advance in `unit`s.
    dues: list[int]
    advances: list[int]
    # Each person's total times their scale compares as totals per share do.
    scales: list[int]
    # Whether entitlements differ, so that rank scores are scaled too.
    is_unequal: bool
    # Scaled totals that differ by no more than this count as even.
    tolerance: int
    # With an earlier division: the person who held each item, NOBODY or GONE, and their name.
    home: Ints | None
    earlier_holder: dict[int, Hashable]
    # For a thing with places, everyone who had one: the person or GONE, and their name.
    earlier_holders: dict[int, list[tuple[int, Hashable]]]

    @property
    def is_personal(self) -> bool:
        """Whether anything but the rules tells people apart."""
        return bool(self.own or self.home is not None or self.is_unequal or any(self.advances))

    @property
    def knows_everyone(self) -> bool:
        return bool(self.own) and None not in self.own


def make_aims(
    problem: Problem,
    values: Mapping[Hashable, Figure] | None = None,
    within: Figure | None = None,
    lists: Mapping[Hashable, PreferenceGraph] | None = None,
    kept: Mapping[Hashable, Iterable[Hashable]] | None = None,
    entitled: Mapping[Hashable, int] | None = None,
    advance: Mapping[Hashable, Figure] | None = None,
) -> Aims:
    """All arguments are by exact name. `within` is a percentage of an even share of the values."""
    own: tuple[Relation | None, ...] = problem.own
    if lists and not own:
        graphs = map(lists.get, problem.people)
        own = tuple(None if graph is None else Relation(graph, problem.stock) for graph in graphs)
    shares = problem.constraints.shares
    dues = [entitled[who] for who in problem.people] if entitled else shares.tolist()
    multiple = math.lcm(*dues)
    worth, unit, advances, tolerance = None, Unit(), [0] * len(dues), 0
    if values:
        had = [(advance or {}).get(person, 0) for person in problem.people]
        worth, advances, unit = _in_units(problem, values, had, multiple * problem.agent_count)
        if own:
            above, below = (DEFAULT_WITHIN if within is None else within).as_integer_ratio()
            out = {at for rule in problem.conditions if rule.key == "unwanted" for at in rule.items}
            whole = max(0, int(worth.sum()) - sum(worth[list(out)].tolist()) + sum(advances))
            tolerance = whole * multiple * above // (100 * below * sum(dues))
    scales, homes = [multiple // due for due in dues], _homes(problem, kept)
    return Aims(
        problem.common, own, worth, unit, dues, advances, scales, bool(entitled), tolerance, *homes
    )


def _in_units(
    problem: Problem, values: Mapping[Hashable, Figure], advances: list[Figure], headroom: int
) -> tuple[NDArray[Any], list[int], Unit]:
    ids = [problem.names.require(item, option("values")) for item in values]
    scaled, places = without_decimals([*values.values(), *advances])
    multiple = math.gcd(*scaled) or 1
    most = max(map(len, problem.stock.places.values()), default=1)
    fits = (sum(map(abs, scaled)) // multiple + 1) * most * headroom < 2**61
    worth = np.zeros(problem.size, np.int64 if fits else object)
    units = [one // multiple for one in scaled]
    worth[ids] = units[: len(ids)]
    for last, each in problem.stock.places.items():
        worth[each] = worth[last]
    return worth, units[len(ids) :], Unit(multiple, places)


def _homes(
    problem: Problem, kept: Mapping[Hashable, Iterable[Hashable]] | None
) -> tuple[Ints | None, dict[int, Hashable], dict[int, list[tuple[int, Hashable]]]]:
    if kept is None:
        return None, {}, {}
    home, holder = np.full(problem.size, NOBODY, np.int32), dict[int, Hashable]()
    several: dict[int, list[tuple[int, Hashable]]] = {}
    for name, items in kept.items():
        person = GONE if (found := problem.roster.find(name)) < 0 else found
        for item in dict.fromkeys(map(problem.names.find, items)):
            # A thing may have had more places than it has now.
            if item in holder or item in problem.stock.places:
                first = [(int(home[item]), holder[item])] if item in holder else []
                several.setdefault(item, first).append((person, name))
            elif item >= 0:
                home[item], holder[item] = person, name
    for item, holders in several.items():
        people = sorted((person for person, _ in holders), reverse=True)
        for place, person in in_places(problem, item, people).items():
            home[place] = person
    return home, holder, several


def earlier_pairs(problem: Problem, aims: Aims) -> tuple[Ints, Ints]:
    """People who still take part, and the items that they had. Any place of a thing counts."""
    assert aims.home is not None
    was_held, pairs = aims.home >= 0, list[tuple[int, int]]()
    for item, holders in aims.earlier_holders.items():
        was_held[places := problem.stock.places_of(item)] = False
        pairs += product((who for who, _ in holders if who >= 0), places)
    alone = np.column_stack((aims.home[was_held], np.flatnonzero(was_held)))
    people, items = np.vstack((alone, np.array(pairs, np.int32).reshape(-1, 2)), dtype=np.int32).T
    return people, items


def wanted_things(aims: Aims) -> FlagGrid:
    """For each person who gave a list, which of the stock's things they want."""
    return np.array([relation.wanted_things for relation in aims.own if relation is not None])


def unlisted(problem: Problem, aims: Aims) -> Flags:
    """The items that nobody listed, debts aside."""
    is_unlisted: Flags = np.asarray(~wanted_things(aims).any(axis=0))[problem.stock.column]
    is_unlisted[problem.stock.debt_ids] = False
    return is_unlisted
