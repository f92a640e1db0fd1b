"""The kernel: the items that can affect the optimum.

Once nothing is wasted, an item at level L is covered by min(L, k) agents or more. So from level k
on everyone covers everything, and only the levels above matter.
"""

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.question.orders.order import ArcOrder, Order


def kernel_depth(agent_count: int) -> int:
    return max(1, agent_count - 1)


def kernel_items(order: Order, agent_count: int) -> Ints:
    depth = kernel_depth(agent_count)
    if isinstance(order, ArcOrder):
        level = order.levels
    else:
        level = np.repeat(_capped_levels(order.points, depth), order.sizes)
    return np.flatnonzero(level <= depth).astype(np.int32)


@compiled(small=FEW_POINTS)
def _capped_levels(points: Points, depth: int) -> Ints:
    level = np.ones(len(points.ranks), np.int32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    for item in range(len(level)):
        words = mark_candidates(points, item, candidates)
        better = next_better(points.ranks, item, candidates, words, 0)
        while better >= 0 and level[item] <= depth:
            level[item] = max(level[item], level[better] + 1)
            better = next_better(points.ranks, item, candidates, words, better)
    return level
