"""Finding prices by column generation (Gilmore and Gomory), for one case and one set of limits.

Short searches find most bundles, at prices between the duals and the best prices so far (Wentges).
When they find none, the prices are rounded to the smallest whole numbers that might do, and the
checker's own search decides.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import WORK_LIMIT, PastLimitError
from fairposet.checking.certificates.prices import Duals
from fairposet.native.arrays import Floats
from fairposet.solver.bounds.columns import Pool
from fairposet.solver.bounds.master import Master
from fairposet.solver.bounds.pricing_subproblem import Pricer

_FINE = 1 << 20
_SCALES = (*range(1, 13), 15, 20, 30, 50, 100, 300, 1000, 10_000, _FINE, 1 << 36)
_DUALS_WORK = 20_000


class Refutation(NamedTuple):
    duals: Duals
    # For each seat.
    costs: list[int]
    # What checking it takes.
    work: int


class Pricing:
    """Column generation for one case, by tasks that yield their work or raise `PastLimitError`."""

    def __init__(self, case: Case, limits: list[int], pool: Pool) -> None:
        self._settings = pool.settings
        self.master = master = Master(case, limits)
        self.pricer = Pricer(master, pool)
        self._case, self._limits = case, limits
        self._sizes = [len(menu.seats) for menu in master.menus]
        # The duals that have come closest to a proof, and the latest.
        self._centre = self._duals = np.zeros(0)

    def refute(self) -> Generator[int, None, Refutation | None]:
        """Duals that refute the limits, or None if fractions of good bundles serve every seat."""
        yield from self.pricer.recall()
        # Seats that fall short even with all items free need no prices, however large the problem.
        nothing = self.master.duals(np.zeros(len(self.master.lp.rows)), 1)
        for duals in [nothing, nothing._replace(rate=1)][: 1 + self.master.is_sum]:
            if refutation := (yield from self._prove(duals)):
                return refutation
        master, lp, pricer = self.master, self.master.lp, self.pricer
        while True:
            if len(lp.rows) > self._settings.most_rows:
                raise PastLimitError
            yield from lp.solve(master.enough)
            if lp.value >= master.enough:
                return None
            pricer.has_improved = False
            for point in self._points(lp.duals.copy()):
                is_promising = yield from self._glance(point)
                if is_promising and not (pricer.has_improved or pricer.was_exact):
                    yield from pricer.glance(master.duals(point, _FINE), self._settings.second_look)
                if is_promising and (refutation := (yield from self._prove_plainly(point))):
                    return refutation
                if pricer.has_improved:
                    break
            else:
                return None

    def _points(self, duals: Floats) -> Iterator[Floats]:
        """Prices ever nearer to the duals, for as long as none finds a column."""
        settings = self._settings
        self._duals = duals
        self._centre = np.append(self._centre, np.zeros(len(duals) - len(self._centre)))
        self._centre += settings.drift * (duals - self._centre)
        for share in (settings.smoothing, settings.smoothing / 2):
            yield share * self._centre + (1 - share) * duals
        yield duals

    def _glance(self, point: Floats) -> Generator[int, None, bool]:
        """Look for columns at these prices, and say whether a proof is worth trying with them."""
        master = self.master
        duals = master.duals(point, _FINE)
        yield from self.pricer.glance(duals, 1)
        yield 4 * _DUALS_WORK + 2 * master.lp.entry_count
        margin, central = self._margin(duals), master.duals(self._centre, _FINE)
        if not self._centre.any() or margin >= self._margin(central):
            self._centre, central = point.copy(), duals
        self.pricer.demand = central.prices + duals.prices
        # Prices short of the optimum are less plain, so they are only for long runs.
        return point is self._duals or (
            margin > 1 and len(master.columns) > self._settings.plain_columns
        )

    def _prove_plainly(self, duals: Floats) -> Generator[int, None, Refutation | None]:
        for scale in _SCALES:
            if self.pricer.has_improved:
                break
            if refutation := (yield from self._prove(self.master.duals(duals, scale))):
                return refutation
        return None

    def _costs(self, duals: Duals, budget: int) -> list[int]:
        """For each menu, a cost that its cheapest good bundle is not above."""
        known = self.master.known_costs(duals)
        return [max(0, budget) + 1 if cost is None else cost for cost in known]

    def _margin(self, duals: Duals) -> float:
        """What the known bundles cost over the budget, which is above 1 for a proof."""
        budget = duals.budget(self._case, self._limits)
        return self._total(self._costs(duals, budget)) / max(1, budget)

    def _total(self, costs: list[int]) -> int:
        return sum(cost * size for cost, size in zip(costs, self._sizes, strict=True))

    def _prove(self, duals: Duals) -> Generator[int, None, Refutation | None]:
        """Search exactly, unless the known bundles show already that these prices fall short."""
        yield _DUALS_WORK + self.master.lp.entry_count
        if not duals.fits(self._case.problem):
            return None
        budget, spent = duals.budget(self._case, self._limits), 0
        costs = self._costs(duals, budget)
        for index in sorted(range(len(costs)), key=lambda index: -costs[index]):
            if (spare := self._total(costs) - budget - 1) < 0:
                return None
            # Claiming less than the known cost makes the search shorter.
            if costs[index] <= budget:
                costs[index] -= spare * costs[index] // (budget + 1 + spare) * 3 // 4
            needed = costs[index] - (self._total(costs) - budget - 1) // self._sizes[index]
            for limit, fee in duals.levels(self._limits).items():
                search = self.pricer.search(index, duals, limit, costs[index] - fee, needed - fee)
                cost, work = yield from search
                costs[index], spent = min(costs[index], cost + fee), spent + work
                if spent >= WORK_LIMIT // 4:
                    raise PastLimitError
                if costs[index] < needed:
                    return None
            if costs[index] * self._sizes[index] > budget:
                costs = [cost if other == index else 0 for other, cost in enumerate(costs)]
                break
        by_seat = [0] * self._case.problem.agent_count
        for menu, cost in zip(self.master.menus, costs, strict=True):
            for seat in menu.seats:
                by_seat[seat] = cost
        spent += self._case.work
        return Refutation(duals, by_seat, spent) if sum(by_seat) > budget else None
