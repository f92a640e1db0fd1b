"""Finding prices by column generation (Gilmore and Gomory), for one case and one set of limits.

Short searches at smoothed prices find most bundles. When they find none, the prices are rounded to
the smallest whole numbers that might do, and the checker's own search decides.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from fairposet.bounds.columns import Pool, trimmed
from fairposet.bounds.master import Master
from fairposet.proofs.cases import Case
from fairposet.proofs.kind import WORK_LIMIT, PastLimitError
from fairposet.proofs.prices import Tariff
from fairposet.tuning.bounds import settings

_FINE = 1 << 20
_SCALES = (*range(1, 13), 15, 20, 30, 50, 100, 300, 1000, 10_000, _FINE, 1 << 36)
_COLUMN_WORK = 4_000
_TARIFF_WORK = 20_000


class Refutation(NamedTuple):
    tariff: Tariff
    # For each seat.
    costs: list[int]
    # What checking it takes.
    work: int


class Pricing:
    """Its methods yield their work. They raise `PastLimitError` if the case is too large."""

    def __init__(self, case: Case, limits: list[int], pool: Pool) -> None:
        self.master = Master(case, limits)
        self._case, self._limits, self._pool = case, limits, pool
        self._menus = self.master.menus
        # The running mean of the duals, and the prices that go with it.
        self._centre = np.zeros(0)
        self.demand = np.zeros(case.problem.size, np.int64)
        self._improved = False

    def refute(self) -> Generator[int, None, Refutation | None]:
        """None if every seat can have a good bundle, at least in fractions."""
        master, lp = self.master, self.master.lp
        yield from self._recall()
        # Seats that fall short even with all items free need no prices, however large the problem.
        nothing = master.tariff(np.zeros(len(lp.rows)), 1)
        if refutation := (yield from self._prove(nothing)):
            return refutation
        if master.is_sum and (refutation := (yield from self._prove(nothing._replace(rate=1)))):
            return refutation
        while True:
            if len(lp.rows) > settings.most_rows:
                raise PastLimitError
            yield from lp.solve(master.enough)
            if lp.value >= master.enough:
                return None
            duals, self._improved = lp.duals.copy(), False
            centre = np.append(self._centre, np.zeros(len(duals) - len(self._centre)))
            self._centre = settings.smoothing * centre + (1 - settings.smoothing) * duals
            smoothed = master.tariff(self._centre, _FINE)
            self.demand = smoothed.prices
            yield from self._glance(smoothed)
            if not self._improved:
                yield from self._glance(master.tariff(duals, _FINE))
            for scale in _SCALES:
                if self._improved:
                    break
                if refutation := (yield from self._prove(master.tariff(duals, scale))):
                    return refutation
            if not self._improved:
                return None

    def _recall(self) -> Generator[int, None, None]:
        limit = self._limits[0]
        share = max(20, settings.recalled_bundles // len(self._menus))
        for index, menu in enumerate(self._menus):
            fitting = list(self._pool.fitting(menu, limit))[-share:]
            for bundle in fitting:
                self.master.add(index, bundle)
            yield _TARIFF_WORK + 50 * self._pool.size(menu) + _COLUMN_WORK * len(fitting)

    def _glance(self, tariff: Tariff) -> Generator[int, None, None]:
        """Look briefly for bundles that are cheaper than the known ones."""
        if not tariff.fits(self._case.problem):
            return
        dearest = tariff.budget(self._case, self._limits) + 1
        levels = tariff.levels(self._limits)
        yield 2 * _TARIFF_WORK + self.master.lp.entry_count
        for index, known in enumerate(self.master.known_costs(tariff)):
            seats = len(self._menus[index].seats)
            rounds = max(1, min(seats, settings.bundles_per_round) // len(levels))
            for limit, fee in levels.items():
                ceiling, shifted = (dearest if known is None else known) - fee, tariff
                for _ in range(rounds):
                    search = self._buy(index, shifted, limit, ceiling, settings.glance_work)
                    if not (items := (yield from search)[0]):
                        break
                    # The next bundle should share as little as it can with this one.
                    prices = shifted.prices.copy()
                    prices[items] += prices[items] // 2 + 1 + min(ceiling, 4 * _FINE) // 16
                    shifted = shifted._replace(prices=prices)
                    ceiling += ceiling // 8 + 1
                    if not shifted.fits(self._case.problem):
                        break

    def _prove(self, tariff: Tariff) -> Generator[int, None, Refutation | None]:
        """Search exactly, unless the known bundles show already that these prices fall short."""
        yield _TARIFF_WORK + self.master.lp.entry_count
        if not tariff.fits(self._case.problem):
            return None
        budget, spent = tariff.budget(self._case, self._limits), 0
        costs = [
            max(0, budget) + 1 if one is None else one for one in self.master.known_costs(tariff)
        ]
        sizes = [len(menu.seats) for menu in self._menus]
        for index in sorted(range(len(costs)), key=lambda index: -costs[index]):
            if (spare := sum(map(int.__mul__, costs, sizes)) - budget - 1) < 0:
                return None
            # Claiming no more than is needed makes the search shorter.
            if costs[index] <= budget:
                costs[index] -= spare * costs[index] // (budget + 1 + spare) // 2
            for limit, fee in tariff.levels(self._limits).items():
                search = self._buy(index, tariff, limit, costs[index] - fee, WORK_LIMIT // 4)
                _, cost, work = yield from search
                costs[index], spent = min(costs[index], cost + fee), spent + work
                if spent >= WORK_LIMIT // 4:
                    raise PastLimitError
            if costs[index] * sizes[index] > budget:
                costs = [cost if other == index else 0 for other, cost in enumerate(costs)]
                break
        if sum(map(int.__mul__, costs, sizes)) <= budget:
            return None
        by_seat = [0] * self._case.problem.agent_count
        for menu, cost in zip(self._menus, costs, strict=True):
            for seat in menu.seats:
                by_seat[seat] = cost
        return Refutation(tariff, by_seat, spent)

    def _buy(
        self, index: int, tariff: Tariff, limit: int, ceiling: int, most_work: int
    ) -> Generator[int, None, tuple[list[int], int, int]]:
        """The items of a new column, if any, the least cost found, and the work that it took."""
        menu, spent = self._menus[index], 0
        search = tariff.cheapest(menu, limit, min(ceiling, (1 << 61) + 1), most_work)
        try:
            while True:
                spent += (work := next(search))
                yield work
        except StopIteration as finished:
            purchase = finished.value
        if purchase.lots is None:
            return [], ceiling, spent
        leeway = -1 if self.master.is_sum else limit
        bundle = trimmed(menu, purchase.lots, tariff.prices, self.demand, leeway)
        self._pool.add(menu, bundle)
        self._improved |= self.master.add(index, bundle)
        yield 5 * _COLUMN_WORK + 2 * len(purchase.lots) * menu.covers.width
        return sorted(bundle.items - menu.terms.held), purchase.cost, spent
