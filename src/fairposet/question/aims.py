"""What chooses among optimal divisions, put in ids and whole units. See docs/choosing.md."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.common.figures import Figure
from fairposet.native.arrays import Ints
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.problem import Problem, Unit, View, without_decimals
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
    rankings: Mapping[Hashable, PreferenceGraph] | None = None,
    kept: Mapping[Hashable, Iterable[Hashable]] | None = None,
) -> Aims:
    """All arguments are by name. `within` is a percentage of an even share of the values."""
    common = None if problem.order is None else Relation(problem.view(0), problem.size)
    own = _own_preferences(problem, rankings or {})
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
    problem: Problem, rankings: Mapping[Hashable, PreferenceGraph]
) -> tuple[Relation | None, ...]:
    if problem.own_views or not rankings:
        return tuple(Relation(view, problem.size) for view in problem.own_views)
    own: list[Relation | None] = [None] * len(problem.people)
    for graph, person in zip(rankings.values(), _people_named(problem, rankings), strict=True):
        if person >= 0:
            names = graph._names
            ids = np.fromiter(map(problem.names.find, names.labels), np.int32, len(names))
            if (ids >= 0).all():
                own[person] = Relation(View(graph._order, ids[names.position]), problem.size)
    return tuple(own) if any(own) else ()


def _in_units(
    problem: Problem, values: Mapping[Hashable, Figure], headroom: int
) -> tuple[NDArray[Any], Unit]:
    ids = [problem.names.require(item, "--values") for item in values]
    scaled, places = without_decimals(values.values())
    multiple = math.gcd(*scaled) or 1
    fits = (sum(scaled) // multiple + 1) * headroom < 2**61
    worth = np.zeros(problem.size, np.int64 if fits else object)
    worth[ids] = [value // multiple for value in scaled]
    return worth, Unit(multiple, places)


def _homes(
    problem: Problem, kept: Mapping[Hashable, Iterable[Hashable]]
) -> tuple[Ints, dict[int, Hashable]]:
    earlier = [
        (item, name, GONE if person < 0 else person)
        for (name, items), person in zip(kept.items(), _people_named(problem, kept), strict=True)
        for item in items
    ]
    names = problem.names
    ids = _matched([item for item, _, _ in earlier], names.find, names.ids.items)
    home, holder = np.full(problem.size, NOBODY, np.int32), {}
    for item, (_, name, person) in zip(ids, earlier, strict=True):
        if item >= 0:
            home[item], holder[item] = person, name if person == GONE else problem.people[person]
    return home, holder


def _people_named(problem: Problem, names: Iterable[Hashable]) -> list[int]:
    number: dict[Hashable, int] = {str(name): at for at, name in enumerate(problem.people)}
    return _matched(list(names), lambda name: number.get(str(name), -1), number.items)


def _matched(
    names: Sequence[Hashable],
    find: Callable[[Hashable], int],
    known: Callable[[], Iterable[tuple[Hashable, int]]],
) -> list[int]:
    """Each name's id, or -1. Case and spacing may differ where that leaves just one pairing."""
    ids = list(map(find, names))
    if min(ids, default=0) >= 0:
        return ids
    taken = set(ids)
    spare = [(_plain(name), number) for name, number in known() if number not in taken]
    lost = {at: _plain(names[at]) for at, number in enumerate(ids) if number < 0}
    mentions, by_text = Counter([*(text for text, _ in spare), *lost.values()]), dict(spare)
    for at, text in lost.items():
        if mentions[text] == 2:
            ids[at] = by_text.get(text, -1)
    return ids


def _plain(name: Hashable) -> str:
    return " ".join(str(name).casefold().split())
