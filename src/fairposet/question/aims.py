"""What chooses among optimal divisions, put in ids and whole units. See docs/choosing.md."""

import math
from collections.abc import Hashable, Iterable, Mapping
from itertools import product
from typing import Any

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


class Aims:
    """All arguments are by exact name. `within` is a percentage of an even share of the values."""

    def __init__(
        self,
        problem: Problem,
        values: Mapping[Hashable, Figure] | None = None,
        within: Figure | None = None,
        lists: Mapping[Hashable, PreferenceGraph] | None = None,
        kept: Mapping[Hashable, Iterable[Hashable]] | None = None,
        entitled: Mapping[Hashable, int] | None = None,
        advance: Mapping[Hashable, Figure] | None = None,
    ) -> None:
        people, stock = problem.people, problem.stock
        # None with a graph for each person.
        self.common = problem.common
        # Each person's own preferences, or None where unknown. Empty if nobody's are known.
        self.own: tuple[Relation | None, ...] = problem.own
        if lists and not self.own:
            graphs = map(lists.get, people)
            self.own = tuple(None if one is None else Relation(one, stock) for one in graphs)
        # Whether entitlements differ, so that rank scores are scaled too.
        self.is_unequal = bool(entitled)
        # Each person's shares or entitlement. Totals times `scales` compare as those per share do.
        shares = problem.constraints.shares
        self.dues: list[int] = [entitled[who] for who in people] if entitled else shares.tolist()
        multiple = math.lcm(*self.dues)
        self.scales = [multiple // due for due in self.dues]
        # Each item's value and each person's advance in `unit`s. Without values, `worth` is None.
        self.worth: NDArray[Any] | None = None
        self.unit, self.advances = Unit(), [0] * len(people)
        # Scaled totals that differ by no more than this count as even.
        self.tolerance = 0
        if values:
            had = [(advance or {}).get(person, 0) for person in people]
            self._enter_values(problem, values, had, DEFAULT_WITHIN if within is None else within)
        # With an earlier division: the person who held each item, NOBODY or GONE, and their name.
        self.home: Ints | None = None
        self.earlier_holder: dict[int, Hashable] = {}
        # For a thing with places, everyone who had one: the person or GONE, and their name.
        self.earlier_holders: dict[int, list[tuple[int, Hashable]]] = {}
        if kept is not None:
            self._enter_homes(problem, kept)
        # Whether anything but the rules tells people apart.
        self.is_personal = bool(self.own or kept is not None or entitled or any(self.advances))
        self.knows_everyone = bool(self.own) and None not in self.own

    def _enter_values(
        self, problem: Problem, values: Mapping[Any, Figure], had: list[Figure], within: Figure
    ) -> None:
        ids = [problem.names.require(item, option("values")) for item in values]
        scaled, places = without_decimals([*values.values(), *had])
        self.unit, multiple = Unit(math.gcd(*scaled) or 1, places), self.scales[0] * self.dues[0]
        units = [one // self.unit.multiple for one in scaled]
        # Python's integers take over where sums could overflow.
        most = max(map(len, problem.stock.places.values()), default=1)
        fits = (sum(map(abs, units)) + 1) * most * multiple * problem.agent_count < 2**61
        self.worth = worth = np.zeros(problem.size, np.int64 if fits else object)
        worth[ids], self.advances = units[: len(ids)], units[len(ids) :]
        for last, each in problem.stock.places.items():
            worth[each] = worth[last]
        if self.own:
            above, below = within.as_integer_ratio()
            out = {at for rule in problem.conditions if rule.key == "unwanted" for at in rule.items}
            whole = max(0, int(worth.sum()) - sum(worth[list(out)].tolist()) + sum(self.advances))
            self.tolerance = whole * multiple * above // (100 * below * sum(self.dues))

    def _enter_homes(self, problem: Problem, kept: Mapping[Hashable, Iterable[Hashable]]) -> None:
        self.home = home = np.full(problem.size, NOBODY, np.int32)
        holder, several = self.earlier_holder, self.earlier_holders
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
