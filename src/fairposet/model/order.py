"""A strict partial order on ids, given by arcs or by points. Ids are in topological order."""

from functools import cached_property

import numpy as np

from fairposet.errors import InputError
from fairposet.model import dominance
from fairposet.model.dag import Dag, levels, spread_down, spread_up, transpose, upper_part
from fairposet.model.limits import MAX_ARCS
from fairposet.native.arrays import Flags, Ints

# Ancestor bit sets for this many points take 225 MB.
_REMEMBERED_POINTS = 60_000


class ArcOrder:
    """The order that a graph's arcs imply. Ids ascend by level."""

    def __init__(self, dag: Dag) -> None:
        self.dag = dag
        self.size = dag.size

    @cached_property
    def _levels(self) -> Ints:
        return levels(self.dag)

    def part(self, items: Ints) -> Dag:
        """The graph on ascending `items`, which must include all that is better than any."""
        return upper_part(self.dag, items)

    def top(self, depth: int) -> Ints:
        """An upper set with every item that has at most `depth` predecessors, itself included."""
        return np.arange(np.searchsorted(self._levels, depth, "right"), dtype=np.int32)

    def covered_by(self, items: Ints) -> Flags:
        """Which items are among `items` or worse than one of them."""
        marked = _marks(self.size, items)
        spread_down(self.dag, marked)
        return marked

    def covering(self, items: Ints) -> Flags:
        """Which items are among `items` or better than one of them."""
        marked = _marks(self.size, items)
        spread_up(self.dag, marked)
        return marked


class PointOrder:
    """Dominance among points, with the methods of `ArcOrder`. Arcs are built only on request."""

    def __init__(self, points: dominance.Points) -> None:
        self.points = points
        self.size = len(points.ranks)

    @cached_property
    def dag(self) -> Dag:
        """The whole graph, which can be large: prefer `part`."""
        return self.part(np.arange(self.size, dtype=np.int32))

    def part(self, items: Ints) -> Dag:
        points = dominance.select_points(self.points, items)
        start, parents = dominance.list_parents(points, _REMEMBERED_POINTS, MAX_ARCS)
        if start[-1] < 0:
            raise InputError(
                f"this request needs more than {MAX_ARCS:,} comparisons between the rows, which "
                "is the limit; use fewer rows or agents, the default method, or no rules"
            )
        child_start, children = transpose(start, parents, len(items))
        return Dag(*transpose(child_start, children, len(items)), child_start, children)

    def top(self, depth: int) -> Ints:
        counts = dominance.count_predecessors(self.points, depth + 1)
        return np.flatnonzero(counts <= depth).astype(np.int32)

    def covered_by(self, items: Ints) -> Flags:
        marked = _marks(self.size, items)
        dominance.spread_points_down(self.points, marked)
        return marked

    def covering(self, items: Ints) -> Flags:
        marked = _marks(self.size, items)
        dominance.spread_points_up(self.points, marked)
        return marked


Order = ArcOrder | PointOrder


def _marks(size: int, items: Ints) -> Flags:
    marked = np.zeros(size, np.bool_)
    marked[items] = True
    return marked
