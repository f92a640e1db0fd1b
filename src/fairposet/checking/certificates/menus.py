"""The bundles that one seat may hold, as far as the rules can judge a bundle by itself."""

from collections.abc import Generator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cheapest import NO_CLASHES, Cheapest, Goods, cheapest
from fairposet.checking.certificates.covers import Covers
from fairposet.checking.certificates.kind import MOST_BYTES, PastLimitError, in_slices
from fairposet.native.arrays import Bytes, FlagGrid, Flags, Ints, Longs
from fairposet.native.compiled import compiled
from fairposet.question.orders.network import Network
from fairposet.question.orders.order import ArcOrder
from fairposet.question.rules.constraints import Constraints

_CALL_WORK = 40_000
_MANY = 500


@compiled(small=1000)
def _walk_down(
    network: Network,
    weights: Longs,
    competes: Flags,
    reach: Longs,
    best: Longs,
    visitor: Ints,
    progress: Longs,
    most_work: int,
) -> tuple[int, bool]:
    """An item covers no more than a better one, so those under a failure are never looked at."""
    dag, work = network.dag, 0
    stack = np.empty(len(reach), np.int32)
    while progress[0] < len(reach) and work < most_work:
        node, height = progress[0], 1
        progress[0] += 1
        for index in range(dag.parent_start[node], dag.parent_start[node + 1]):
            if reach[dag.parents[index]] <= best[-1]:
                height = 0
        stack[0] = node
        while height:
            height -= 1
            current = stack[height]
            reach[node] += weights[current]
            for index in range(dag.child_start[current], dag.child_start[current + 1]):
                work += 1
                if visitor[dag.children[index]] != node:
                    visitor[dag.children[index]], stack[height] = node, dag.children[index]
                    height += 1
        at = len(best) - 1
        while competes[node] and at >= 0 and best[at] < reach[node]:
            best[at] = min(reach[node], best[at - 1]) if at else reach[node]
            at -= 1
        work += 1
    return work, progress[0] == len(reach)


class Terms(NamedTuple):
    """Seats with equal terms can swap bundles. Only items that are not promised count for size."""

    # The person whose graph it is, or 0 for a common one.
    view: int
    # The person, if rules tie this seat to others of theirs, and otherwise -1.
    sharer: int
    held: frozenset[int]
    # Promised to the person, and so open to this seat and to their others.
    owed: frozenset[int]
    banned: frozenset[int]
    room: int
    fewest: int


class Offer(NamedTuple):
    """A menu at some prices: the `listed` kits to choose from, and the `gifts` that come free.

    The items that the seat must hold cost `paid`, which leaves `ceiling` for the rest.
    """

    kits: Goods
    uncovered: Bytes
    listed: Ints
    gifts: Ints
    paid: int
    ceiling: int
    work: int

    def cheapest(self, most_work: int, enough: int = 0) -> Generator[int, None, Cheapest]:
        task = cheapest(self.kits, self.uncovered, self.ceiling, most_work, enough - self.paid)
        found = yield from task
        return found._replace(cost=found.cost + self.paid)


class Menu:
    """The bundles that are open to all the `seats` with the same terms."""

    def __init__(
        self, terms: Terms, seats: list[int], free: Flags, covers: Covers, rules: Constraints
    ) -> None:
        self.terms, self.seats, self.covers, self._rules = terms, seats, covers, rules
        self.held = np.array(sorted(terms.held), np.int32)
        self.counted = free.copy()
        self.counted[list(terms.banned)] = False
        self.allowed = self.counted.copy()
        self.allowed[list(terms.owed - terms.banned)] = True
        self.size = self.counted.astype(np.int64)
        self._leader = np.arange(len(free), dtype=np.int32)
        stands_alone = np.ones(len(free), np.bool_)
        for leader, group in covers.groups.items():
            self._leader[list(group)], stands_alone[list(group)] = leader, False
            self.size[leader] = len(group)
        # The items that can be taken alone, and cover something.
        self.singles = self.counted & (covers.position >= 0) & stands_alone
        self._exclusive = np.zeros(len(free), np.bool_)
        self._exclusive[self._leader[rules.exclusive_arrays[1]]] = True
        self._plain = self.singles & ~self._exclusive
        leaders = np.array([*covers.groups], np.int32)
        kits = np.append(leaders, covers.items[stands_alone[covers.items]])
        self._kits = kits[self.allowed[kits] & (self.size[kits] <= terms.room)]
        self.is_roomy = terms.room >= np.count_nonzero(self.counted)

    @cached_property
    def uncovered(self) -> Bytes:
        return ~self.covers.of(self.held)

    def offer(
        self, prices: Longs, rent: int, limit: int, rate: int, ceiling: int
    ) -> Generator[int, None, Offer | None]:
        """The bundles that miss at most `limit`; None if it is plain that none is below `ceiling`.

        One pays its items' prices, `rent` for each that counts, and `rate` for each unit missed.
        """
        paid = int(prices[self.held].sum())
        if paid >= ceiling or self.terms.room < self.terms.fewest:
            return None
        item_cost = prices + rent * self.counted if rent else prices
        cost = item_cost
        if self.covers.groups:
            cost = np.zeros_like(item_cost)
            np.add.at(cost, self._leader, item_cost)
        affordable = self._kits[cost[self._kits] < ceiling - paid]
        if self.terms.room == 1 and not (rate or self.terms.owed):
            need = self.covers.weigh(self.uncovered) - limit
            affordable = yield from self.far_reaching(affordable, need, 0)
        listed = yield from self.covers.shortlist(affordable, cost, self.singles, self._plain)
        # A free kit that needs no room and excludes nothing can only help.
        is_gift = (cost[listed] == 0) & ~self._exclusive[listed]
        if not self.is_roomy:
            is_gift &= self.size[listed] == 0
        gifts, listed = listed[is_gift], listed[~is_gift]
        uncovered = self.uncovered & ~np.bitwise_or.reduce(self.covers.rows(gifts), axis=0)
        live = np.flatnonzero(uncovered)
        table, page = self.covers.table
        fillers = self.fillers(item_cost)
        index = np.full(len(prices), -1, np.int32)
        index[listed] = np.arange(len(listed))
        cover = np.ascontiguousarray(self.covers.rows(listed)[:, live])
        each_kit = cost[listed], self.size[listed], self._clashes(listed, index)
        minimum = item_cost[fillers], index[self._leader[fillers]], self.terms.fewest
        kits = Goods(cover, table, page[live], *each_kit, *minimum, self.terms.room, limit, rate)
        work = _CALL_WORK + 5 * len(prices) + len(listed) * len(live) // 2 + kits.clash.size // 8
        yield work
        work += self.covers.filling_work(listed, gifts)
        return Offer(kits, uncovered[live], listed, gifts, paid, ceiling - paid, work)

    def far_reaching(self, kits: Ints, least: int, count: int) -> Generator[int, None, Ints]:
        """Single kits that include all that add `least` alone, or the `count` that add most."""
        covers = self.covers
        if len(kits) < _MANY or not isinstance(covers.order, ArcOrder) or least < 1:
            return kits
        if len(covers.order.top(1)) < _MANY:
            return kits
        network, usable = covers.order.network, np.zeros(len(covers.items), np.bool_)
        usable[covers.position[kits]] = True
        open_weights = covers.weights * covers.flags(self.uncovered)
        reach = np.zeros(len(network.item), np.int64)
        # The largest reaches so far, descending, and how far the walk is.
        best, progress = np.full(max(1, count), least - 1, np.int64), np.zeros(1, np.int64)
        state = reach, best, np.full(len(reach), -1, np.int32), progress
        on_nodes = network.on_nodes(open_weights, 0), network.on_nodes(usable & (count > 0), False)
        while not (yield from in_slices(_walk_down, network, *on_nodes, *state))[1]:
            pass
        reach = np.where(usable, network.on_items(reach), -1)
        if count:
            reach[np.argsort(-reach, kind="stable")[count:]] = -1
        return covers.items[reach >= least]

    def fillers(self, cost: Longs) -> Ints:
        """Enough of the cheapest items to make up a minimum."""
        if self.terms.fewest <= 0:
            return self.held[:0]
        items = np.flatnonzero(self.counted)[::-1].astype(np.int32)
        return items[np.argsort(cost[items], kind="stable")[: self.terms.fewest]]

    def _clashes(self, listed: Ints, index: Ints) -> FlagGrid:
        if np.count_nonzero(self._exclusive[listed]) < 2:
            return NO_CLASHES
        if len(listed) ** 2 > MOST_BYTES:
            raise PastLimitError
        start, items = self._rules.exclusive_arrays
        members, clash = index[self._leader[items]], np.zeros((len(listed),) * 2, np.bool_)
        for first in np.flatnonzero(np.add.reduceat(members >= 0, start[:-1], dtype=int) > 1):
            within = members[start[first] : start[first + 1]]
            clash[np.ix_(within[within >= 0], within[within >= 0])] = True
        return clash
