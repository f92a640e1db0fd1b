"""A strict partial order on ids, given by arcs or by points. Ids are in topological order.

Either kind holds tied items once, as a class with consecutive ids. `network` gives the order in
space proportional to that, while `dag` and `part` spell ties out as pairs.
"""

from functools import cached_property

import numpy as np

from fairposet.common.errors import InputError
from fairposet.native.arrays import Flags, Ints
from fairposet.question.orders import dominance
from fairposet.question.orders import network as networks
from fairposet.question.orders.dag import Dag, spread_down, spread_up, transpose
from fairposet.question.orders.limits import MAX_ARCS
from fairposet.question.orders.network import Network, expand_classes, item_levels, spell_out

# Ancestor bit sets for this many points take 225 MB.
_REMEMBERED_POINTS = 60_000


class ArcOrder:
    """The order that a graph's arcs imply.

    Node c of `quotient` stands for `sizes[c]` tied items, by default one. With none it is a hub,
    and no arc joins two of those.
    """

    def __init__(self, quotient: Dag, sizes: Ints | None = None) -> None:
        self._quotient, self._sizes = quotient, sizes
        self.size = quotient.size if sizes is None else int(sizes.sum())

    @cached_property
    def network(self) -> Network:
        if self._sizes is None:
            return networks.without_hubs(self._quotient)
        return expand_classes(self._quotient, self._sizes)

    @cached_property
    def dag(self) -> Dag:
        """The whole graph with its ties spelled out, which can be large: prefer `network`."""
        return spell_out(self.network)

    @cached_property
    def levels(self) -> Ints:
        """For each item, the number of items on the longest chain that ends at it."""
        return self.network.on_items(item_levels(self.network, self.size))

    def classes(self, most_arcs: int = 0) -> tuple[Dag, Ints]:
        """The graph on the classes, and their sizes. Only points may need too many arcs for it."""
        return self._quotient, np.ones(self.size, np.int32) if self._sizes is None else self._sizes

    def subnetwork(self, items: Ints) -> Network:
        """The network on ascending `items`, which must include all that is better than any."""
        return networks.upper_network(self.network, items)

    def part(self, items: Ints) -> Dag:
        """`subnetwork` with its ties spelled out."""
        return spell_out(self.subnetwork(items))

    def top(self, depth: int) -> Ints:
        """An upper set with every item that has at most `depth` predecessors, itself included.

        It leaves out what lies below a wider tie, so `part` gives each item few arcs.
        """
        network = self.network
        level = network.on_items(item_levels(network, depth)) if network.has_hubs else self.levels
        return (level <= depth).nonzero()[0].astype(np.int32)

    def covered_by(self, items: Ints) -> Flags:
        """Which items are among `items` or worse than one of them."""
        marked = self.network.on_nodes(_marks(self.size, items), False)
        spread_down(self.network.dag, marked)
        return self.network.on_items(marked)

    def below(self, items: Ints) -> Flags:
        """Which items are worse than one of `items`."""
        tails, heads = self.network.dag.arcs()
        marked = np.zeros(self.network.dag.size, np.bool_)
        marked[heads[self.network.on_nodes(_marks(self.size, items), False)[tails]]] = True
        spread_down(self.network.dag, marked)
        return self.network.on_items(marked)

    def covering(self, items: Ints) -> Flags:
        """Which items are among `items` or better than one of them."""
        marked = self.network.on_nodes(_marks(self.size, items), False)
        spread_up(self.network.dag, marked)
        return self.network.on_items(marked)


class PointOrder:
    """Dominance among points, with the methods of `ArcOrder`. Arcs are built only on request."""

    def __init__(self, points: dominance.Points) -> None:
        self.points = points
        self.sizes = np.diff(points.start)
        self.size = int(points.start[-1])

    @cached_property
    def network(self) -> Network:
        """All distinct points compared, which can take long: prefer `subnetwork`."""
        return _network_of(self.points)

    @cached_property
    def dag(self) -> Dag:
        return spell_out(self.network)

    def classes(self, most_arcs: int) -> tuple[Dag, Ints] | None:
        quotient = _hasse_of(self.points, most_arcs)
        return None if quotient is None else (quotient, self.sizes)

    def subnetwork(self, items: Ints) -> Network:
        if len(items) == self.size:
            return self.network
        return _network_of(dominance.select_points(self.points, items))

    def part(self, items: Ints) -> Dag:
        return spell_out(self.subnetwork(items))

    def top(self, depth: int) -> Ints:
        counts = dominance.count_predecessors(self.points, depth + 1)
        return np.flatnonzero(np.repeat(counts <= depth, self.sizes)).astype(np.int32)

    def covered_by(self, items: Ints) -> Flags:
        return _marks(self.size, items) | self.below(items)

    def below(self, items: Ints) -> Flags:
        worse = dominance.points_below(self.points, self._points_of(_marks(self.size, items)))
        return np.repeat(worse, self.sizes)

    def covering(self, items: Ints) -> Flags:
        marked = _marks(self.size, items)
        better = dominance.points_above(self.points, self._points_of(marked))
        return marked | np.repeat(better, self.sizes)

    def _points_of(self, marked: Flags) -> Flags:
        return np.logical_or.reduceat(marked, self.points.start[:-1])


Order = ArcOrder | PointOrder


def _marks(size: int, items: Ints) -> Flags:
    marked = np.zeros(size, np.bool_)
    marked[items] = True
    return marked


def _hasse_of(points: dominance.Points, most_arcs: int) -> Dag | None:
    start, parents = dominance.list_parents(points, _REMEMBERED_POINTS, most_arcs)
    if start[-1] < 0:
        return None
    child_start, children = transpose(start, parents, len(start) - 1)
    return Dag(*transpose(child_start, children, len(start) - 1), child_start, children)


def _network_of(points: dominance.Points) -> Network:
    if (quotient := _hasse_of(points, MAX_ARCS)) is None:
        raise InputError(
            f"this request needs more than {MAX_ARCS:,} comparisons between the rows, which "
            "is the limit; use fewer rows or people, the default method, or no rules"
        )
    return expand_classes(quotient, np.diff(points.start))


def class_sizes(order: Order) -> Ints:
    """How many tied items each class has, in the order of their ids. A hub has none."""
    return order.sizes if isinstance(order, PointOrder) else order.classes()[1]
