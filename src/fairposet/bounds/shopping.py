"""Finding cheap good bundles at given prices, and entering them as columns."""

from collections.abc import Generator

import numpy as np

from fairposet.bounds.columns import Pool, trimmed
from fairposet.bounds.master import Master
from fairposet.native.arrays import Flags
from fairposet.proofs.kind import WORK_LIMIT
from fairposet.proofs.menus import Offer
from fairposet.proofs.prices import Tariff
from fairposet.tuning.bounds import settings

_COLUMN_WORK = 4_000
_TRIM_WORK = 20_000


class Shopper:
    """Its methods yield their work."""

    def __init__(self, master: Master, pool: Pool) -> None:
        self._master, self._menus, self._pool = master, master.menus, pool
        # Items in higher demand are the first to be trimmed from a bundle.
        self.demand = np.zeros(master.problem.size, np.int64)
        # Whether a new column can raise the LP's value, and whether the last glance saw all.
        self.has_improved = self.was_exact = False
        self._turn = 0

    def recall(self) -> Generator[int, None, None]:
        """Enter the latest bundles of earlier programs that are good in this one."""
        for index, menu in enumerate(self._menus):
            share = (
                20 + settings.recalled_bundles * len(menu.seats) // self._master.problem.agent_count
            )
            fitting = list(self._pool.fitting(menu, self._master.limits[0]))[-share:]
            for bundle in fitting:
                self._master.add(index, bundle)
            yield _TRIM_WORK + 50 * self._pool.size(menu) + _COLUMN_WORK * len(fitting)

    def glance(self, tariff: Tariff, effort: int) -> Generator[int, None, None]:
        """Look briefly for bundles that are cheaper than the known ones."""
        master, self.was_exact = self._master, True
        if not tariff.fits(master.problem):
            return
        dearest, levels = (
            tariff.budget(master.case, master.limits) + 1,
            tariff.levels(master.limits),
        )
        for index, known in enumerate(master.known_costs(tariff)):
            for limit, fee in levels.items():
                ceiling = (dearest if known is None else known) - fee
                offer = yield from tariff.offer(self._menus[index], limit, ceiling)
                if offer is None:
                    continue
                found = yield from offer.cheapest(effort * settings.glance_work)
                if found.kits is not None:
                    yield from self._enter(index, tariff, offer, found.kits)
                self.was_exact &= found.is_complete
                if not found.is_complete:
                    yield from self._swap(
                        index, tariff, offer, effort * settings.swap_work // len(levels)
                    )

    def search(
        self, index: int, tariff: Tariff, limit: int, ceiling: int, needed: int
    ) -> Generator[int, None, tuple[int, int]]:
        """The least cost up to the ceiling, or some cost below `needed`, and the work it took."""
        offer = yield from tariff.offer(self._menus[index], limit, ceiling)
        if offer is None:
            return ceiling, 0
        found = yield from offer.cheapest(WORK_LIMIT // 4, needed)
        if found.kits is None:
            return ceiling, found.work + offer.work
        yield from self._enter(index, tariff, offer, found.kits)
        return found.cost, found.work + offer.work

    def _swap(
        self, index: int, tariff: Tariff, offer: Offer, work: int
    ) -> Generator[int, None, None]:
        """Search around the bundles that the LP uses, a few in each turn."""
        from fairposet.bounds.swaps import improve_by_swaps

        master, menu = self._master, self._menus[index]
        used = [master.columns[column] for column in master.lp.solution()]
        starts = [column.bundle.items for column in used if column.menu == index] or [frozenset()]
        count = min(len(starts), settings.swap_starts, 2 * len(menu.seats))
        bundles = np.zeros((count, len(offer.listed)), np.bool_)
        for start in bundles:
            self._turn += 1
            is_held = np.zeros(len(self.demand), np.bool_)
            is_held[list(starts[self._turn % len(starts)])] = True
            start[:] = is_held[offer.listed]
        # Slightly dearer bundles are worth having too, as the duals are not these prices.
        ceiling = offer.ceiling + offer.ceiling // 32
        for row in range(count):
            one = bundles[row : row + 1]
            [cost], spent = improve_by_swaps(offer.kits, offer.uncovered, one, ceiling, work)
            yield spent + _COLUMN_WORK
            if cost < ceiling:
                yield from self._enter(index, tariff, offer, one[0])

    def _enter(
        self, index: int, tariff: Tariff, offer: Offer, taken: Flags
    ) -> Generator[int, None, None]:
        menu, kits = self._menus[index], np.concatenate((offer.listed[taken], offer.gifts))
        leeway = -1 if self._master.is_sum else offer.kits.limit
        bundle = trimmed(menu, kits, tariff.prices, self.demand, leeway)
        self._pool.add(menu, bundle)
        self.has_improved |= self._master.add(index, bundle)
        yield _TRIM_WORK + 2 * len(kits) * menu.covers.width
