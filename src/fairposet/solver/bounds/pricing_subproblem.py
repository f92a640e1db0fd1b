"""The pricing subproblem: cheap good bundles at the given duals, entered as columns.

Tabu search with a penalty that swings (Glover) looks near known bundles before the exact search.
"""

from collections.abc import Generator

import numpy as np

from fairposet.checking.certificates.cheapest import Goods
from fairposet.checking.certificates.kind import WORK_LIMIT
from fairposet.checking.certificates.menus import Offer
from fairposet.checking.certificates.prices import Duals
from fairposet.native.arrays import Bytes, FlagGrid, Flags, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.solver.bounds.columns import Pool, trimmed
from fairposet.solver.bounds.master import Master

_TENURE = 4
_SWING = 1.4
_COLUMN_WORK = 4_000
_TRIM_WORK = 20_000


@compiled(small=20_000)
def improve_by_swaps(
    kits: Goods, uncovered: Bytes, bundles: FlagGrid, ceiling: int, most_work: int
) -> tuple[Longs, int]:
    """Replace each row of `bundles` by the cheapest good bundle that is seen from it.

    Returns each one's cost, or `ceiling` if none was cheaper, and the work done.
    """
    count, width = kits.cover.shape
    costs = np.empty(len(bundles), np.int64)
    # The kits that are held, and then -1, which stands for giving up none.
    held = np.empty(count + 2, np.int32)
    frozen_until = np.empty(count, np.int64)
    left, live = np.empty(width, np.uint8), np.empty(width, np.int32)
    work = 0
    for row in range(len(bundles)):
        size, costs[row], penalty, step = 0, ceiling, 0.0, 0
        for kit in range(count):
            frozen_until[kit] = 0
            if bundles[row, kit]:
                held[size], frozen_until[kit] = kit, 1 << 62
                size += 1
        held[size], first_free = -1, 0
        while work < most_work * (row + 1) // len(bundles):
            step += 1
            least, leaving, entering, is_good = np.inf, -1, -1, False
            for out in range(first_free, size + 1):
                missed, cost, room, lives = _without(kits, uncovered, held, size, out, left, live)
                if penalty == 0:
                    penalty = (ceiling + 1) / (
                        1 + missed - min(missed, kits.limit) + kits.limit / 2
                    )
                work += 10 + size * width // 2 + count * (4 + lives) // 2
                for kit in range(-1 if out < size else 0, count):
                    gain, total = 0, cost
                    if kit >= 0:
                        if frozen_until[kit] > step or kits.size[kit] > room:
                            continue
                        total += kits.cost[kit]
                        if total >= least or _clashes(kits, held, size, out, kit):
                            continue
                        for at in range(lives):
                            bits = kits.cover[kit, live[at]] & left[live[at]]
                            gain += kits.table[kits.page[live[at]], bits]
                        if not gain:
                            continue
                    total += kits.rate * (missed - gain)
                    excess = 0 if kits.rate else max(0, missed - gain - kits.limit)
                    if not excess and total < costs[row]:
                        costs[row] = total
                        for other in range(count):
                            bundles[row, other] = other == kit
                        for index in range(size):
                            bundles[row, held[index]] = index != out
                    if total + penalty * excess < least:
                        least, leaving, entering = total + penalty * excess, out, kit
                        is_good = not excess
            if leaving < 0:
                break
            penalty = penalty / _SWING if is_good else penalty * _SWING
            if leaving < size:
                frozen_until[held[leaving]] = step + _TENURE
                size -= 1
                held[leaving] = held[size]
            # The newest kit goes first, where the next step passes it over.
            first_free = 0
            if entering >= 0:
                held[size], frozen_until[entering] = held[0], 1 << 62
                held[0], size, first_free = entering, size + 1, 1
            held[size] = -1
    return costs, work


@helper
def _without(
    kits: Goods, uncovered: Bytes, held: Ints, size: int, out: int, left: Bytes, live: Ints
) -> tuple[int, int, int, int]:
    """What the bundle misses, costs and has room for without one kit. Fills `left` and `live`."""
    missed = cost = lives = 0
    room = kits.room
    for byte in range(len(left)):
        left[byte] = uncovered[byte]
    for index in range(size):
        if index != out:
            cost, room = cost + kits.cost[held[index]], room - kits.size[held[index]]
            for byte in range(len(left)):
                left[byte] &= ~kits.cover[held[index], byte]
    for byte in range(len(left)):
        if left[byte]:
            missed += kits.table[kits.page[byte], left[byte]]
            live[lives] = byte
            lives += 1
    return missed, cost, room, lives


@helper
def _clashes(kits: Goods, held: Ints, size: int, out: int, kit: int) -> bool:
    for index in range(size if len(kits.clash) else 0):
        if index != out and kits.clash[kit, held[index]]:
            return True
    return False


class Pricer:
    """The search for columns that improve the master's LP, by tasks that yield their work."""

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
                20
                + self._pool.settings.recalled_bundles
                * len(menu.seats)
                // self._master.problem.agent_count
            )
            fitting = list(self._pool.fitting(menu, self._master.limits[0]))[-share:]
            for bundle in fitting:
                self._master.add(index, bundle)
            yield _TRIM_WORK + 50 * self._pool.size(menu) + _COLUMN_WORK * len(fitting)

    def glance(self, duals: Duals, effort: int) -> Generator[int, None, None]:
        """Look briefly for bundles that are cheaper than the known ones."""
        master, self.was_exact = self._master, True
        if not duals.fits(master.problem):
            return
        dearest, levels = (
            duals.budget(master.case, master.limits) + 1,
            duals.levels(master.limits),
        )
        for index, known in enumerate(master.known_costs(duals)):
            for limit, fee in levels.items():
                ceiling = (dearest if known is None else known) - fee
                offer = yield from duals.offer(self._menus[index], limit, ceiling)
                if offer is None:
                    continue
                found = yield from offer.cheapest(effort * self._pool.settings.glance_work)
                if found.kits is not None:
                    yield from self._enter(index, duals, offer, found.kits)
                self.was_exact &= found.is_complete
                if not found.is_complete:
                    yield from self._swap(
                        index, duals, offer, effort * self._pool.settings.swap_work // len(levels)
                    )

    def search(
        self, index: int, duals: Duals, limit: int, ceiling: int, needed: int
    ) -> Generator[int, None, tuple[int, int]]:
        """The least cost up to the ceiling, or some cost below `needed`, and the work it took."""
        offer = yield from duals.offer(self._menus[index], limit, ceiling)
        if offer is None:
            return ceiling, 0
        found = yield from offer.cheapest(WORK_LIMIT // 4, needed)
        if found.kits is None:
            return ceiling, found.work + offer.work
        yield from self._enter(index, duals, offer, found.kits)
        return found.cost, found.work + offer.work

    def _swap(
        self, index: int, duals: Duals, offer: Offer, work: int
    ) -> Generator[int, None, None]:
        """Search around the bundles that the LP uses, a few in each turn."""

        master, menu = self._master, self._menus[index]
        used = [master.columns[column] for column in master.lp.solution()]
        starts = [column.bundle.items for column in used if column.menu == index] or [frozenset()]
        count = min(len(starts), self._pool.settings.swap_starts, 2 * len(menu.seats))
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
                yield from self._enter(index, duals, offer, one[0])

    def _enter(
        self, index: int, duals: Duals, offer: Offer, taken: Flags
    ) -> Generator[int, None, None]:
        menu, kits = self._menus[index], np.concatenate((offer.listed[taken], offer.gifts))
        leeway = -1 if self._master.is_sum else offer.kits.limit
        bundle = trimmed(menu, kits, duals.prices, self.demand, leeway, self._pool.settings)
        self._pool.add(menu, bundle)
        self.has_improved |= self._master.add(index, bundle)
        yield _TRIM_WORK + 2 * len(kits) * menu.covers.width
