"""Finding prices by column generation (Gilmore and Gomory), for one case and one set of limits.

Short searches find most bundles, at prices between the duals and the best prices so far (Wentges).
When they find none, the prices are rounded to the smallest whole numbers that might do, and the
checker's own search decides.
"""

from collections.abc import Generator
from itertools import takewhile
from random import Random
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.cheapest import LARGEST, ByteGrid
from fairposet.checking.certificates.covers import Covers
from fairposet.checking.certificates.kind import WORK_LIMIT, PastLimitError
from fairposet.checking.certificates.menus import Offer
from fairposet.checking.certificates.prices import Duals
from fairposet.native.arrays import Bytes, Flags, Ints, LongGrid
from fairposet.native.compiled import compiled
from fairposet.solver.bounds.master import Bundle, Master
from fairposet.solver.parameters import BoundSettings

_FINE = 1 << 20
_SCALES = (*range(1, 13), 15, 20, 30, 50, 100, 300, 1000, 10_000, _FINE, 1 << 36)
_DUALS_WORK, _TRIM_WORK, _COLUMN_WORK = 20_000, 20_000, 4_000
# The linear program has a row for each item that some bundle uses, and a dense inverse.
_MOST_ROWS = 700
# Up to this many columns, it is solved to the end, as that gives the fewest prices.
_PLAIN_COLUMNS = 200
# The share of the best prices so far in those at which bundles are looked for, and how far they
# move toward the duals in a round that does not beat them.
SMOOTHING, _DRIFT = 0.8, 0.02
# For one menu, how many bundles a glance may find, or else rebuild; and a second look's length.
_FINDS_PER_GLANCE, _REBUILDS, _SECOND_LOOK = 8, 4, 8
# How many bundles are remembered for each graph, and how many a new program starts with.
_REMEMBERED, _RECALLED = 1500, 400
# Bundles are filled up to a minimum only in problems of up to this many items.
_MOST_FILLED_ITEMS = 200

# For each graph, the bundles that were found, the latest last.
Pool = dict[Covers, dict[Bundle, None]]


class Refutation(NamedTuple):
    duals: Duals
    # For each seat.
    costs: list[int]
    # What checking it takes.
    work: int


class Pricing:
    """Column generation for one case, by tasks that yield their work or raise `PastLimitError`."""

    def __init__(self, case: Case, limits: list[int], pool: Pool, settings: BoundSettings) -> None:
        self.master = Master(case, limits)
        self._case, self._limits, self._pool, self._settings = case, limits, pool, settings
        self._menus, self._fills = self.master.menus, case.problem.size <= _MOST_FILLED_ITEMS
        self._sizes = [len(menu.seats) for menu in self._menus]
        # Items in higher demand are the first to be trimmed from a bundle.
        self.demand = np.zeros(case.problem.size, np.int64)
        # Whether a column of this round can raise the LP's value.
        self._has_improved, self._random = False, Random(0)

    def refute(self) -> Generator[int, None, Refutation | None]:
        """Duals that refute the limits, or None if fractions of good bundles serve every seat."""
        master, lp = self.master, self.master.lp
        yield from self._recall()
        # Seats that fall short even with all items free need no prices, however large the problem.
        nothing = master.duals(np.zeros(len(lp.rows)), 1)
        for duals in [nothing, nothing._replace(rate=1)][: 1 + master.is_sum]:
            if refutation := (yield from self._prove(duals)):
                return refutation
        # The duals that have come closest to a proof.
        centre = np.zeros(0)
        while len(lp.rows) <= _MOST_ROWS:
            yield from lp.solve(master.enough)
            if lp.value >= master.enough:
                return None
            self._has_improved, latest = False, lp.duals.copy()
            centre = np.append(centre, np.zeros(len(latest) - len(centre)))
            centre += _DRIFT * (latest - centre)
            # Prices ever nearer to the duals, for as long as none finds a column.
            for share in (SMOOTHING, SMOOTHING / 2, 0):
                duals = master.duals(point := share * centre + (1 - share) * latest, _FINE)
                was_exact = yield from self._glance(duals, 1)
                yield 4 * _DUALS_WORK + 2 * lp.entry_count
                margin, central = self._margin(duals), master.duals(centre, _FINE)
                if not centre.any() or margin >= self._margin(central):
                    centre, central = point, duals
                self.demand = central.prices + duals.prices
                # Prices short of the optimum are less plain, so they are only for long runs.
                if not share or (margin > 1 and len(master.columns) > _PLAIN_COLUMNS):
                    if not (self._has_improved or was_exact):
                        yield from self._glance(duals, _SECOND_LOOK)
                    for scale in takewhile(lambda _: not self._has_improved, _SCALES):
                        if refutation := (yield from self._prove(master.duals(point, scale))):
                            return refutation
                if self._has_improved:
                    break
            else:
                return None
        raise PastLimitError

    def _recall(self) -> Generator[int, None, None]:
        """Enter the latest bundles of earlier programs that are good in this one."""
        for index, menu in enumerate(self._menus):
            terms, known = menu.terms, self._pool.setdefault(menu.covers, {})
            usable = terms.held.union(np.flatnonzero(menu.allowed).tolist())
            fewest = terms.fewest if self._fills else 0
            fitting = [
                bundle
                for bundle in known
                if bundle.missed <= self._limits[0]
                and terms.held <= bundle.items <= usable
                and fewest <= len(bundle.items - terms.owed) - len(terms.held) <= terms.room
            ][-20 - _RECALLED * len(menu.seats) // sum(self._sizes) :]
            for bundle in fitting:
                self.master.add(index, bundle)
            yield _TRIM_WORK + 50 * len(known) + _COLUMN_WORK * len(fitting)

    def _glance(self, duals: Duals, effort: int) -> Generator[int, None, bool]:
        """Look briefly for bundles that are cheaper than the known ones. True if it saw all."""
        if not duals.fits(self._case.problem):
            return True
        was_exact, dearest = True, duals.budget(self._case, self._limits) + 1
        work = effort * self._settings.glance_work
        for index, known in enumerate(self.master.known_costs(duals, dearest)):
            for limit, fee in duals.levels(self._limits).items():
                if not (offer := (yield from duals.offer(self._menus[index], limit, known - fee))):
                    continue
                found, cost = (yield from offer.cheapest(work)), offer.kits.cost
                was_exact &= found.is_complete
                if found.kits is None and not found.is_complete:
                    yield from self._rebuild(index, duals, offer, effort)
                for left in reversed(range(min(_FINDS_PER_GLANCE, 2 * self._sizes[index]))):
                    if found.kits is None:
                        break
                    yield from self._enter(index, duals, offer, found.kits)
                    # Making these kits dearer leads the next search to others.
                    cost[found.kits] += cost[found.kits] // 4 + 1
                    if not left or cost.sum() > LARGEST:
                        break
                    found = yield from offer.cheapest(work)
        return was_exact

    def _rebuild(
        self, index: int, duals: Duals, offer: Offer, effort: int
    ) -> Generator[int, None, None]:
        """Search near bundles that the LP uses, with half of their items paid for in advance."""
        used = [self.master.columns[column] for column in self.master.lp.solution()]
        bundles = [sorted(column.bundle.items) for column in used if column.menu == index]
        for _ in range(effort * min(len(bundles), _REBUILDS)):
            kept = [item for item in self._random.choice(bundles) if self._random.random() < 0.5]
            paid = offer.kits.cost * np.isin(offer.listed, kept)
            kits = offer.kits._replace(cost=offer.kits.cost - paid)
            near = offer._replace(kits=kits, ceiling=offer.ceiling - int(paid.sum()))
            yield _TRIM_WORK
            if (taken := (yield from near.cheapest(self._settings.glance_work)).kits) is not None:
                yield from self._enter(index, duals, offer, taken)

    def _enter(
        self, index: int, duals: Duals, offer: Offer, taken: Flags
    ) -> Generator[int, None, None]:
        """Enter the kits as a column, less those that it can spare, and filled to the minimum."""
        menu, kits = self._menus[index], np.concatenate((offer.listed[taken], offer.gifts))
        covers, terms = menu.covers, menu.terms
        kits = kits[np.argsort(-self.demand[kits], kind="stable")]
        if terms.fewest > 0:
            kits = kits[np.argsort(-duals.prices[kits], kind="stable")]
        # Under `sum`, it may miss no more than it does.
        limit = -1 if self.master.is_sum else offer.kits.limit
        kept, missed = _trim(covers.rows(kits), menu.uncovered, *covers.table, limit)
        items = {item for kit in kits[kept].tolist() for item in covers.groups.get(kit, (kit,))}
        if (lacking := terms.fewest - len(items - terms.owed)) > 0 and self._fills:
            fillers = [item for item in menu.fillers(duals.prices).tolist() if item not in items]
            items.update(fillers[:lacking])
            missed = covers.weigh(menu.uncovered & ~covers.of(np.array(sorted(items), np.int32)))
        bundle, known = Bundle(terms.held | items, int(missed)), self._pool[covers]
        known[bundle] = known.pop(bundle, None)
        if len(known) > _REMEMBERED:
            del known[next(iter(known))]
        self._has_improved |= self.master.add(index, bundle)
        yield _TRIM_WORK + 2 * len(kits) * covers.width

    def _margin(self, duals: Duals) -> float:
        """What the known bundles cost over the budget, which is above 1 for a proof."""
        budget = duals.budget(self._case, self._limits)
        return self._total(self.master.known_costs(duals, max(0, budget) + 1)) / max(1, budget)

    def _total(self, costs: list[int]) -> int:
        return sum(cost * size for cost, size in zip(costs, self._sizes, strict=True))

    def _prove(self, duals: Duals) -> Generator[int, None, Refutation | None]:
        """Search exactly, unless the known bundles show already that these prices fall short."""
        yield _DUALS_WORK + self.master.lp.entry_count
        if not duals.fits(self._case.problem):
            return None
        budget, spent = duals.budget(self._case, self._limits), 0
        costs = self.master.known_costs(duals, max(0, budget) + 1)
        for index in sorted(range(len(costs)), key=lambda index: -costs[index]):
            if (spare := self._total(costs) - budget - 1) < 0:
                return None
            # Claiming less than the known cost makes the search shorter.
            if costs[index] <= budget:
                costs[index] -= spare * costs[index] // (budget + 1 + spare) * 3 // 4
            needed = costs[index] - (self._total(costs) - budget - 1) // self._sizes[index]
            for limit, fee in duals.levels(self._limits).items():
                if offer := (yield from duals.offer(self._menus[index], limit, costs[index] - fee)):
                    found = yield from offer.cheapest(WORK_LIMIT // 4, needed - fee)
                    spent += found.work + offer.work
                    if found.kits is not None:
                        costs[index] = min(costs[index], found.cost + fee)
                        yield from self._enter(index, duals, offer, found.kits)
                if spent >= WORK_LIMIT // 4:
                    raise PastLimitError
                if costs[index] < needed:
                    return None
            if costs[index] * self._sizes[index] > budget:
                costs = [cost if other == index else 0 for other, cost in enumerate(costs)]
                break
        by_seat = [0] * self._case.problem.agent_count
        for menu, cost in zip(self._menus, costs, strict=True):
            for seat in menu.seats:
                by_seat[seat] = cost
        spent += self._case.work
        return Refutation(duals, by_seat, spent) if sum(by_seat) > budget else None


@compiled(small=20_000)
def _trim(
    cover: ByteGrid, uncovered: Bytes, table: LongGrid, page: Ints, limit: int
) -> tuple[Flags, int]:
    """Drop each kit in turn that the limit can do without. Returns the rest, and what they miss."""
    count, width = cover.shape
    # What stays uncovered without the kits before each.
    left = np.empty((count + 1, width), np.uint8)
    missed = 0
    for byte in range(width):
        left[count, byte] = uncovered[byte]
        for kit in range(count - 1, -1, -1):
            left[kit, byte] = left[kit + 1, byte] & ~cover[kit, byte]
        missed += table[page[byte], left[0, byte]]
    limit = max(limit, missed)
    kept, by_kept = np.zeros(count, np.bool_), np.zeros(width, np.uint8)
    for kit in range(count):
        without = 0
        for byte in range(width):
            without += table[page[byte], left[kit + 1, byte] & ~by_kept[byte]]
        if without <= limit:
            missed = without
            continue
        kept[kit] = True
        for byte in range(width):
            by_kept[byte] |= cover[kit, byte]
    return kept, missed
