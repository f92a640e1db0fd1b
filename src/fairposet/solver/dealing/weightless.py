"""Items of weight 0 count only for what they cover. This finds those that add nothing.

It is the reverse-delete step of set covering: no item that stays could go as well.
"""

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.question.orders.dag import Dag, group_by_key
from fairposet.question.orders.dominance import FEW_POINTS, Points, is_no_worse
from fairposet.question.orders.order import ArcOrder, Order
from fairposet.question.rules.constraints import NOBODY


def idle_items(order: Order, owner: Ints, may_go: Flags, weights: Longs) -> Flags:
    """Which of the items that `may_go` can all be taken away with no loss to their holders."""
    holders = np.unique(owner[may_go & (owner != NOBODY)])
    if not len(holders):
        return np.zeros(order.size, np.bool_)
    held = np.flatnonzero(np.isin(owner, holders)).astype(np.int32)
    # Each holder has two lists in turn: what stays in any case, and what may go.
    keys = (2 * np.searchsorted(holders, owner[held]) + may_go[held]).astype(np.int32)
    start, held = group_by_key(keys, held, 2 * len(holders))
    is_idle = np.zeros(order.size, np.bool_)
    if isinstance(order, ArcOrder):
        network = order.network
        counts = network.on_nodes(weights > 0, False)
        is_idle[held] = _idle_along_arcs(network.dag, counts, start, network.node[held])
    else:
        points = order.points
        weighty = np.add.reduceat(weights > 0, points.start[:-1], dtype=np.int32)
        point_of = (np.searchsorted(points.start, held, "right") - 1).astype(np.int32)
        is_idle[held] = _idle_among_points(points, weighty, start, point_of, weights[held] > 0)
    return is_idle


@helper
def _walk_down(dag: Dag, node: int, mark: int, marks: Ints, reached: Ints, count: int) -> int:
    """Mark the node and all below it, append those newly marked to `reached`, and count them in."""
    if marks[node] == mark:
        return count
    marks[node], reached[count] = mark, node
    done, count = count, count + 1
    while done < count:
        for index in range(dag.child_start[reached[done]], dag.child_start[reached[done] + 1]):
            if marks[dag.children[index]] != mark:
                marks[dag.children[index]], reached[count] = mark, dag.children[index]
                count += 1
        done += 1
    return count


@compiled
def _idle_along_arcs(dag: Dag, counts: Flags, start: Ints, held: Ints) -> Flags:
    """An item stays if it is the first to cover some weight that no later one that stays covers."""
    is_idle = np.zeros(len(held), np.bool_)
    marks = np.full(len(counts), -1, np.int32)
    reached, again = np.empty(len(counts), np.int32), np.empty(len(counts), np.int32)
    first_reached = np.empty(len(held) + 1, np.int32)
    for mark in range(0, len(start) - 1, 2):
        first_reached[start[mark]] = 0
        for index in range(start[mark], start[mark + 2]):
            count = _walk_down(dag, held[index], mark, marks, reached, first_reached[index])
            first_reached[index + 1] = count
        for index in range(start[mark + 2] - 1, start[mark + 1] - 1, -1):
            is_idle[index] = True
            for entry in range(first_reached[index], first_reached[index + 1]):
                if counts[reached[entry]] and marks[reached[entry]] == mark:
                    is_idle[index] = False
            if not is_idle[index]:
                _walk_down(dag, held[index], mark + 1, marks, again, 0)
    return is_idle


@helper
def _beats(points: Points, point: int, other: int) -> bool:
    return bool(point < points.rivals[other] and is_no_worse(points.ranks, point, other))


@compiled(small=FEW_POINTS)
def _idle_among_points(
    points: Points, weighty: Ints, start: Ints, held: Ints, has_weight: Flags
) -> Flags:
    """An item stays if it is the last one left to cover some weight."""
    is_idle = np.zeros(len(held), np.bool_)
    coverers = np.empty(len(weighty), np.int32)
    lacked = weighty.copy()
    for holder in range(0, len(start) - 1, 2):
        for point in range(len(weighty)):
            coverers[point], lacked[point] = 0, weighty[point]
        for index in range(start[holder], start[holder + 2]):
            lacked[held[index]] -= has_weight[index]
            for point in range(held[index], len(weighty)):
                coverers[point] += _beats(points, held[index], point)
        for index in range(start[holder + 2] - 1, start[holder + 1] - 1, -1):
            is_idle[index] = True
            for point in range(held[index], len(weighty)):
                if lacked[point] and coverers[point] == 1 and _beats(points, held[index], point):
                    is_idle[index] = False
            for point in range(held[index], len(weighty) if is_idle[index] else 0):
                coverers[point] -= _beats(points, held[index], point)
    return is_idle
