"""The part of an order that a diagram shows, reduced to its Hasse diagram."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from fairposet.native.arrays import FlagGrid, Ints
from fairposet.orders.dag import Dag, upper_part
from fairposet.orders.order import Order

_ITEMS_SHOWN_WHOLE = 120
_ARCS_SHOWN_WHOLE = 400
_ITEMS_IN_A_TOP_PART = 48
_DEPTH_OF_A_TOP_PART = 8
_STARTING_POINTS = 4
_CHILDREN_TRIED = 6
_MOST_ADDED_FOR_ONE_CHILD = 4


@dataclass(frozen=True, eq=False)
class Excerpt:
    """Some items in ascending order, and how they compare. Indices are into `items`."""

    items: Ints
    # (better, worse) pairs with nothing between them.
    arcs: list[tuple[int, int]]
    # `at_least[v, u]` says that u is v or better than v.
    at_least: FlagGrid


def take_excerpt(order: Order) -> Excerpt:
    """The whole order if it is small enough to read, and otherwise an upper set of it."""
    if order.size <= _ITEMS_SHOWN_WHOLE:
        everything = np.arange(order.size, dtype=np.int32)
        whole = _reduce(everything, order.part(everything))
        if len(whole.arcs) <= _ARCS_SHOWN_WHOLE:
            return whole
    top = order.top(_DEPTH_OF_A_TOP_PART)
    dag = order.part(top)
    chosen = _related_items(dag)
    return _reduce(top[chosen], upper_part(dag, chosen))


def excerpt_among(items: Ints, covers: list[int]) -> Excerpt:
    """Any few items, given for each item the bit set of itself and all that is worse."""
    ids = items.tolist()
    bits = [[covers[other] >> item & 1 for other in ids] for item in ids]
    at_least = np.array(bits, np.bool_).reshape(len(ids), len(ids))
    better = at_least & ~np.eye(len(ids), dtype=np.bool_)
    arcs = [(tail, head) for head, tail in np.argwhere(better & ~(better @ better)).tolist()]
    return Excerpt(items, arcs, at_least)


def _parents(dag: Dag, item: int) -> Ints:
    return dag.parents[dag.parent_start[item] : dag.parent_start[item + 1]]


def _reduce(items: Ints, dag: Dag) -> Excerpt:
    better = np.zeros((dag.size, dag.size), np.bool_)
    arcs = []
    for item in range(dag.size):
        parents = _parents(dag, item)
        better[item] = better[parents].any(axis=0)
        arcs += [(parent, item) for parent in parents[~better[item, parents]].tolist()]
        better[item, parents] = True
    return Excerpt(items, arcs, better | np.eye(dag.size, dtype=np.bool_))


def _related_items(dag: Dag) -> Ints:
    """Grow down from a few best items, since the top level alone would show no comparisons."""
    sources = np.flatnonzero(np.diff(dag.parent_start) == 0)
    busiest = np.argsort(-np.diff(dag.child_start)[sources], kind="stable")[:_ITEMS_IN_A_TOP_PART]
    starts = deque(sources[busiest].tolist())
    chosen: set[int] = set()
    queue: deque[int] = deque()
    while (queue or starts) and len(chosen) < _ITEMS_IN_A_TOP_PART:
        if queue:
            item = queue.popleft()
            children = dag.children[dag.child_start[item] : dag.child_start[item + 1]]
            wanted = children[:_CHILDREN_TRIED].tolist()
        else:
            wanted = [starts.popleft() for _ in range(min(_STARTING_POINTS, len(starts)))]
        for candidate in wanted:
            added = _with_missing_betters(dag, candidate, chosen)
            if len(chosen) + len(added) <= _ITEMS_IN_A_TOP_PART:
                chosen.update(added)
                queue.extend(added)
    return np.array(sorted(chosen), np.int32)


def _with_missing_betters(dag: Dag, item: int, chosen: set[int]) -> list[int]:
    """What showing the item would add, or nothing if that is too much."""
    added = [] if item in chosen else [item]
    for current in added:
        parents = _parents(dag, current)[: len(chosen) + _MOST_ADDED_FOR_ONE_CHILD].tolist()
        added += [parent for parent in parents if parent not in chosen and parent not in added]
        if len(added) > _MOST_ADDED_FOR_ONE_CHILD:
            return []
    return added
