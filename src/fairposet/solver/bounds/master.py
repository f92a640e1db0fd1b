"""The configuration LP over the bundles found so far: how many seats can have a good one at once.

Its rows are the kinds of seat, the items, and whatever else bundles compete for: the places of
leximin, the total of `sum`, and the room of a person with several shares.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.prices import Duals
from fairposet.native.arrays import Floats, Ints
from fairposet.solver.bounds.simplex import Packing

_SLACK_OF_SEATS = 1e-6
# One unit of a large total is lost in floats, but a little less than the total has the same duals.
_VISIBLE = 1e-4


class Bundle(NamedTuple):
    """All its items, those that its seat must hold among them, and what it misses."""

    items: frozenset[int]
    missed: int


class Column(NamedTuple):
    menu: int
    bundle: Bundle
    # The limit of the place that it takes.
    limit: int


class Master:
    """An item's row goes by its id."""

    def __init__(self, case: Case, limits: list[int]) -> None:
        self.limits, self.problem = limits, case.problem
        self.menus = [case.menu(terms) for terms in case.seats_by_terms]
        self.lp = lp = Packing()
        self.columns: list[Column] = []
        self._known: set[Column] = set()
        for index, menu in enumerate(self.menus):
            lp.row(("seats", index), len(menu.seats))
        places = Counter(limits)
        # The lowest limit is open to any number of seats.
        self._places = {one: lp.row(("place", one), places[one]) for one in list(places)[:-1]}
        self.is_sum = self.problem.objective == "sum"
        self._per_miss = 1 / max(1, limits[0])
        total = min(limits[0], (limits[0] + 1) * (1 - _VISIBLE)) * self._per_miss
        self._total = lp.row("total", total) if self.is_sum else None
        self._rooms = {
            person: lp.row(("room", person), max(0, case.rooms[person]))
            for person in sorted({menu.terms.sharer for menu in self.menus} - {-1})
        }
        self._first_item = len(lp.rows)
        self.enough = self.problem.agent_count - _SLACK_OF_SEATS

    def add(self, menu: int, bundle: Bundle) -> bool:
        """Returns whether the bundle is new and could raise the value."""
        lowest = [limit for limit in (*self._places, self.limits[-1]) if limit >= bundle.missed]
        improves = False
        for limit in self.limits if self.is_sum else lowest:
            if (column := Column(menu, bundle, limit)) in self._known:
                continue
            entries = self._entries(column)
            gains = self.lp.gain(entries) > 1e-7
            # A bundle enters at its own place, and at a worse one only when that pays.
            if (gains and not improves) or self.is_sum or limit == lowest[-1]:
                self._known.add(column)
                self.columns.append(column)
                self.lp.add(entries)
                improves |= gains
        return improves

    def _entries(self, column: Column) -> dict[int, float]:
        terms = self.menus[column.menu].terms
        chosen = sorted(column.bundle.items - terms.held)
        entries = {column.menu: 1.0} | {self.lp.row(item): 1.0 for item in chosen}
        if column.limit in self._places:
            entries[self._places[column.limit]] = 1.0
        if self._total is not None:
            entries[self._total] = column.bundle.missed * self._per_miss
        if terms.sharer >= 0:
            entries[self._rooms[terms.sharer]] = len(set(chosen) - terms.owed)
        return entries

    def duals(self, duals: Floats, scale: int) -> Duals:
        """Whole prices from duals, at which the largest is `scale`, or else the rate is."""
        duals = np.maximum(duals, 0)
        duals[: len(self.menus)] = 0
        factor, rate = scale / max(duals.max(), 1e-9), 0
        if self._total is not None and duals[self._total] > 1e-9:
            per_miss = duals[self._total] * self._per_miss
            # A fine scale is that of the prices, as far as a whole rate allows.
            rate = scale if scale < 1000 else max(1, round(factor * per_miss))
            factor = rate / per_miss
        whole = np.rint(np.minimum(duals * factor, 2.0**60)).astype(np.int64)
        prices = np.zeros(self.problem.size, np.int64)
        items = list(self.lp.rows)[self._first_item : len(duals)]
        prices[np.array(items, np.int64)] = whole[self._first_item :]
        fees = {limit: int(whole[row]) for limit, row in self._places.items()}
        rents = {person: int(whole[row]) for person, row in self._rooms.items()}
        listed = [fees.get(limit, 0) for limit in self.limits] if fees else []
        return Duals(prices, rents, listed, rate)

    def known_costs(self, duals: Duals, unknown: int) -> list[int]:
        """For each menu, its cheapest column's cost, or `unknown`. Large figures may be rounded."""
        per_row = np.zeros(len(self.lp.rows))
        items = list(self.lp.rows)[self._first_item :]
        per_row[self._first_item :] = duals.prices[np.array(items, np.int64)]
        for limit, row in self._places.items():
            per_row[row] = duals.fees[self.limits.index(limit)]
        for person, row in self._rooms.items():
            per_row[row] = duals.rents[person]
        if self._total is not None:
            per_row[self._total] = duals.rate / self._per_miss
        costs, menus = self.lp.costs(per_row)
        least = np.full(len(self.menus), np.inf)
        np.minimum.at(least, menus, costs)
        return [unknown if cost == np.inf else round(cost) for cost in least.tolist()]

    def rounded(self) -> tuple[Ints, int]:
        """Disjoint bundles, the most used first, and how many seats got one."""
        owner = self.problem.constraints.promised_to.copy()
        waiting = [list(menu.seats) for menu in self.menus]
        for menu in self.menus:
            owner[menu.held] = menu.seats[0]
        taken: set[int] = set()
        used = self.lp.solution()
        for index in sorted(used, key=lambda index: -used[index]):
            kind, bundle, _ = self.columns[index]
            if waiting[kind] and taken.isdisjoint(bundle.items):
                taken |= bundle.items
                owner[sorted(bundle.items)] = waiting[kind].pop()
        return owner, self.problem.agent_count - sum(map(len, waiting))
