"""Rank scores, and "is better than" spelled out for every pair of items."""

from functools import cached_property

import numpy as np

from fairposet.native.arrays import FlagGrid, Flags, Ints, Longs
from fairposet.question.orders.order import ArcOrder, Order
from fairposet.question.problem import View


class Relation:
    """One view in the problem's ids. An item that the view leaves out scores 0 and covers nothing.

    `tier_scores` takes linear time. All else takes a bit for each pair of items.
    """

    def __init__(self, view: View, item_count: int, stated: Order | None = None) -> None:
        """`stated` is the order as it was given, which tells tied items from uncompared ones."""
        self.order, self.items = view
        self._stated = stated or self.order
        self.item_count = item_count

    @cached_property
    def tier_scores(self) -> Longs:
        """One more than the items on deeper levels: the rank score in a ranking, else its bound."""
        depth = _depths(self.order)
        scores = np.zeros(self.item_count, np.int64)
        scores[self.items] = (len(depth) + 1 - np.bincount(depth).cumsum())[depth]
        return scores

    @cached_property
    def is_strict_ranking(self) -> bool:
        """Whether of any two items that it lists, one is better."""
        order = self.order
        if isinstance(order, ArcOrder):
            return not order.size or int(order.levels.max()) == order.size
        ranks = order.points.ranks
        return len(ranks) == order.size and bool((ranks[:-1] >= ranks[1:]).all())

    @cached_property
    def is_ranking(self) -> bool:
        """Whether it falls into tiers, each of which is above all the later ones."""
        return self.is_strict_ranking or np.array_equal(self.scores, self.tier_scores)

    @cached_property
    def compares_everything(self) -> bool:
        """Whether any two items of the problem are ranked, or were said to tie."""
        stated = self._stated
        sizes = stated.classes()[1] if isinstance(stated, ArcOrder) else stated.sizes
        is_whole = len(self.items) == self.item_count and self.is_ranking
        return is_whole and np.count_nonzero(sizes) == len(np.unique(self.tier_scores))

    @cached_property
    def scores(self) -> Longs:
        """For each item, the number of items that it is, or is better than."""
        if self.is_strict_ranking:
            return self.tier_scores
        return np.fromiter(map(int.bit_count, self.covers), np.int64, self.item_count)

    @cached_property
    def covers(self) -> list[int]:
        """For each item, the bit set of itself and all that is worse."""
        network = self.order.network
        start, children = network.dag.child_start.tolist(), network.dag.children.tolist()
        items = network.on_nodes(self.items, -1).tolist()
        below, covers = [0] * len(items), [0] * self.item_count
        for node in range(len(items) - 1, -1, -1):
            bits = 0
            for child in children[start[node] : start[node + 1]]:
                bits |= below[child]
            if (item := items[node]) >= 0:
                covers[item] = bits = bits | 1 << item
            below[node] = bits
        return covers

    @cached_property
    def preferred_to(self) -> list[int]:
        """For each item, the bit set of all that one would give up for it, unlisted items too."""
        unlisted = bit_set(self.tier_scores == 0)
        return [bits and bits ^ 1 << item | unlisted for item, bits in enumerate(self.covers)]


def _depths(order: Order) -> Ints | Longs:
    """A number for each item that rises along every arc."""
    if isinstance(order, ArcOrder):
        return order.levels
    return np.repeat(order.points.rivals, order.sizes)


def bit_set(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def flag_rows(bit_sets: list[int], width: int) -> FlagGrid:
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join([bits.to_bytes(size, "little") for bits in bit_sets]), np.uint8)
    rows = np.unpackbits(packed.reshape(len(bit_sets), size), 1, width, "little")
    return rows.view(np.bool_)
