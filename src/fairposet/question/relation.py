"""One graph in a problem's ids: what each item covers, rank scores, and "is better than"."""

from collections import defaultdict
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fairposet.common.errors import InputError
from fairposet.native.arrays import FlagGrid, Flags, Ints, Longs
from fairposet.question.orders.canonical import MOST_CANONICAL_ITEMS, canonical_form
from fairposet.question.orders.dag import dag_from_sorted_arcs
from fairposet.question.orders.editing import Arcs, graph_of_arrays, with_items
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.limits import MAX_ARCS
from fairposet.question.orders.names import Names
from fairposet.question.orders.order import ArcOrder, Order, class_sizes
from fairposet.question.stock import Stock

# Beyond this, what each item covers alone is worked out only for rankings.
_MOST_SPELLED_OUT = 3_000


class View(NamedTuple):
    """One agent's own order; its id v is the problem's id `items[v]`."""

    order: Order
    items: Ints


class Relation:
    """All is worked out when it is first needed. An item outside the graph covers nothing.

    Scores and comparisons come from the order as it was stated, in which a thing's places are tied.
    The solvers see `view`, where items that cover each other form a chain, the last of which has
    the weight of them all. So holding any one of them has the same effect.
    """

    def __init__(self, graph: PreferenceGraph, stock: Stock, is_own: bool = True) -> None:
        self._graph, self._stock, self._is_own = graph, stock, is_own
        self.item_count = len(stock.weights)

    @cached_property
    def ranks(self) -> Ints | None:
        """If this is a person's list, its rank for each of the stock's things."""
        graph, stock = self._graph, self._stock
        if graph._list is None or not self._is_own or len(graph) < len(stock.things):
            return None
        return graph._list[stock.positions_in(graph._labels)]

    @cached_property
    def _stated(self) -> View:
        if self.ranks is not None:
            falling = -self.ranks[self._stock.column]
            sizes = np.unique(falling, return_counts=True)[1].astype(np.int32)
            tiers = np.arange(len(sizes), dtype=np.int32)
            dag = dag_from_sorted_arcs(len(sizes), tiers[:-1].copy(), tiers[1:].copy())
            order = ArcOrder(dag, sizes if len(sizes) < len(falling) else None)
            return View(order, falling.argsort(kind="stable").astype(np.int32))
        graph = with_items(self._graph, {place: place.thing for place in self._stock.extra})
        return self._in_ids(*graph._stated)

    def _in_ids(self, order: Order, own: Names) -> View:
        if own is self._stock.numbered:
            return View(order, np.arange(len(own), dtype=np.int32))
        ids = np.fromiter(map(self._stock.numbered.ids.__getitem__, own.labels), np.int32, len(own))
        return View(order, ids[own.position])

    @cached_property
    def _tied(self) -> View:
        if self.ranks is not None:
            return self._stated
        if self._stock.extra:
            return _canonical(self._stated)
        solved = self._in_ids(*self._graph._solved)
        is_redrawn = self._stock.is_drawn and not _is_chain(solved.order)
        return _canonical(solved) if is_redrawn else solved

    @cached_property
    def _groups(self) -> Ints | None:
        """For each item, a number that it shares with those that cover it and that it covers."""
        stock = self._stock
        if not stock.either:
            return stock.column if stock.extra else None
        sizes, groups = class_sizes(self._stated.order), -1 - stock.column
        groups[self._stated.items] = np.arange(len(sizes)).repeat(sizes)
        return groups if sizes.max(initial=0) > 1 else None

    @cached_property
    def view(self) -> View:
        if self._groups is None or not len(self._graph):
            return self._tied
        return _canonical(_chained(self._stated, self._groups))

    @cached_property
    def weights(self) -> Longs:
        """Each item's weight in `view`."""
        if self._groups is None or not self._stock.either:
            return self._stock.weights
        items = self.view.items[::-1]
        _, last, group = np.unique(self._groups[items], return_index=True, return_inverse=True)
        weights = np.zeros(self.item_count, np.int64)
        np.add.at(weights, items[last][group], self._stock.weights[items])
        return weights

    @property
    def order(self) -> Order:
        return self._tied.order

    @property
    def items(self) -> Ints:
        return self._tied.items

    def covered(self, held: Flags) -> Flags:
        """Which of `items` a bundle covers."""
        if self._groups is not None:
            held = np.isin(self._groups, self._groups[held])
        return self.order.covered_by(np.flatnonzero(held[self.items]).astype(np.int32))

    def missed_with_each(self, is_alone: bool) -> Longs | None:
        """What is missed with each thing, and last with none. None if that has no quick answer.

        Unless it `is_alone`, this is the least that a bundle misses if the thing is its best.
        """
        stock = self._stock
        if self.ranks is not None:
            falling, is_even = -self.ranks, is_alone and not stock.either
            order = falling.argsort(kind="stable")
            above = np.zeros(len(order) + 1, np.int64)
            stock.thing_weights[order].cumsum(out=above[1:])
            above[:-1] = above[falling[order].searchsorted(falling, "right" if is_even else "left")]
            above[:-1] -= stock.thing_weights if is_even else 0
            return above
        weights = self.weights[self.view.items]
        missed = np.full(self.item_count + 1, weights.sum(), np.int64)
        if _is_chain(self.view.order):
            missed[self.view.items] = weights.cumsum() - weights
        elif is_alone and self.item_count <= _MOST_SPELLED_OUT:
            missed[:-1] -= flag_rows(self.covers, self.item_count) @ self.weights
        else:
            return None
        return np.asarray(missed[np.append(stock.things, -1)])

    @cached_property
    def wanted_things(self) -> Flags:
        """Which of the stock's things are listed, and are no debts."""
        stock = self._stock
        if self.ranks is not None:
            wanted = self.ranks > 0
        else:
            wanted = np.zeros(len(stock.things), np.bool_)
            wanted[stock.column[self.items]] = True
        if stock.debts:
            wanted[stock.column[stock.debt_ids]] = False
        return wanted

    def _if_wanted(self, scores: Longs) -> Longs:
        return scores * self.wanted_things[self._stock.column] if self._is_own else scores

    @cached_property
    def tier_scores(self) -> Longs:
        """One more than the things on deeper levels: the rank score in a ranking, or a bound."""
        stock = self._stock
        if self.ranks is not None:
            return self.thing_scores()[stock.column]
        depth = _depths(self.order)
        counted = depth[stock.is_thing[self.items]] if stock.extra else depth
        reached = np.bincount(counted, minlength=depth.max(initial=0) + 1).cumsum(dtype=np.int64)
        scores = np.zeros(self.item_count, np.int64)
        scores[self.items] = (len(counted) + 1 - reached).take(depth)
        return self._if_wanted(scores)

    def thing_scores(self) -> Longs:
        """`tier_scores` for the stock's things, of which a list keeps no copy."""
        if self.ranks is None:
            return self.tier_scores[self._stock.things]
        lower = np.sort(self.ranks).searchsorted(self.ranks).astype(np.int64)
        return np.asarray((lower + 1) * self.wanted_things)

    @cached_property
    def is_strict_ranking(self) -> bool:
        """Whether of any two items that it has, one is better."""
        return _is_chain(self.order)

    @cached_property
    def is_ranking(self) -> bool:
        """Whether it falls into tiers, each of which is above all the later ones."""
        is_plain = self.ranks is not None or self.is_strict_ranking
        return is_plain or np.array_equal(self.scores, self.tier_scores)

    @cached_property
    def compares_everything(self) -> bool:
        """Whether any two items of the problem are ranked, or were said to tie."""
        if self.ranks is not None:
            return True
        classes = np.count_nonzero(class_sizes(self._graph._stated.order))
        is_whole = len(self.items) == self.item_count and self.is_ranking
        return is_whole and classes == len(np.unique(_depths(self.order)))

    @cached_property
    def scores(self) -> Longs:
        """For each item, the number of things that it is, or is better than. Unwanted is 0."""
        if self.ranks is not None or self.is_strict_ranking:
            return self.tier_scores
        below = self.below
        if self._stock.extra:
            things = bit_set(self._stock.is_thing)
            below = [bits & (things | 1 << item) for item, bits in enumerate(below)]
        return self._if_wanted(np.fromiter(map(int.bit_count, below), np.int64, self.item_count))

    @cached_property
    def below(self) -> list[int]:
        """For each item, the bit set of itself and all that is worse."""
        if self.ranks is None:
            return down_sets(self._tied, self.item_count)
        ranks = self.ranks[self._stock.column]
        lower = {rank: bit_set(ranks < rank) for rank in set(self.ranks.tolist())}
        return [lower[rank] | 1 << item for item, rank in enumerate(ranks.tolist())]

    @cached_property
    def covers(self) -> list[int]:
        """For each item, the bit set of all that its holder does not miss."""
        if self._groups is None:
            return self.below
        groups, covers = self._groups.tolist(), defaultdict[int, int](int)
        for group, bits in zip(groups, self.below, strict=True):
            covers[group] |= bits
        return [covers[group] for group in groups]

    @cached_property
    def preferred_to(self) -> list[int]:
        """For each item, the bit set of all that one would give up for it, unwanted items too."""
        unwanted, scores = bit_set(self.tier_scores == 0), self.tier_scores.tolist()
        return [scores[at] and bits ^ 1 << at | unwanted for at, bits in enumerate(self.below)]


def down_sets(view: View, item_count: int) -> list[int]:
    network = view.order.network
    start, children = network.dag.child_start.tolist(), network.dag.children.tolist()
    items = network.on_nodes(view.items, -1).tolist()
    below, by_item = [0] * len(items), [0] * item_count
    for node in range(len(items) - 1, -1, -1):
        bits = 0
        for child in children[start[node] : start[node + 1]]:
            bits |= below[child]
        if (item := items[node]) >= 0:
            by_item[item] = bits = bits | 1 << item
        below[node] = bits
    return by_item


def _is_chain(order: Order) -> bool:
    if isinstance(order, ArcOrder):
        return not order.size or int(order.levels.max()) == order.size
    ranks = order.points.ranks
    return len(ranks) == order.size and bool((ranks[:-1] >= ranks[1:]).all())


def _canonical(view: View) -> View:
    """The same order with ids by level and then as the problem has them, if it is small enough."""
    order, items = view
    if not 0 < order.size <= MOST_CANONICAL_ITEMS:
        return view
    form = canonical_form(order, items.argsort().argsort().astype(np.int32))
    return View(form[0], items[form[1]]) if form else view


def _chained(view: View, groups: Ints) -> View:
    """The order with each group of tied items as a chain. Each class gets a hub on either side."""
    order, items = view
    if (classes := order.classes(MAX_ARCS)) is None:
        raise InputError("there are too many comparisons for places or ties; use fewer rows")
    (quotient, sizes), ids = classes, np.arange(order.size, dtype=np.int32)
    into = order.size + np.arange(len(sizes), dtype=np.int32)
    out, (better, worse) = into + len(sizes), quotient.arcs()
    turn = np.lexsort((items, groups[items]))
    goes_on = np.diff(groups[items][turn]) == 0
    firsts, lasts = turn[np.append(True, ~goes_on)], turn[np.append(~goes_on, True)]
    arcs: list[tuple[Any, Any]] = [
        (turn[:-1][goes_on], turn[1:][goes_on]),
        (into.repeat(sizes)[firsts], firsts),
        (lasts, out.repeat(sizes)[lasts]),
        (out[better], into[worse]),
        (into[sizes == 0], out[sizes == 0]),
    ]
    tails, heads = (np.concatenate(ends, dtype=np.int32) for ends in zip(*arcs, strict=True))
    chained, names = graph_of_arrays(range(order.size), Arcs(ids, tails, heads))._stated
    return View(chained, items[names.position])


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
