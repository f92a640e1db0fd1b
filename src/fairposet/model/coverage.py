"""What each agent misses of one order: the counting behind the scorer."""

import numpy as np

from fairposet.model.dag import Dag
from fairposet.model.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.model.order import ArcOrder, Order
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints, Longs
from fairposet.native.bits import WORD_BITS, count_bits, lowest_bit
from fairposet.native.compiled import compiled


def score_order(order: Order, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    if isinstance(order, ArcOrder):
        covered = _covered_along_arcs(order.dag, owner, agent_count, weights)
    else:
        covered = _covered_among_points(order.points, owner, agent_count, weights)
    return np.asarray(weights.sum() - covered)


@compiled
def _covered_along_arcs(dag: Dag, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """Push one bit per agent down the arcs, a word of agents at a time."""
    covered = np.zeros(agent_count, np.int64)
    coverers = np.zeros(len(owner), np.int64)
    for first in range(0, agent_count, WORD_BITS):
        width = min(WORD_BITS, agent_count - first)
        everyone = (1 << width) - 1
        shared = 0
        for item in range(len(owner)):
            word = int(coverers[item])
            if first <= owner[item] < first + width:
                word |= 1 << (int(owner[item]) - first)
            if not word:
                continue
            coverers[item] = 0
            for index in range(dag.child_start[item], dag.child_start[item + 1]):
                coverers[dag.children[index]] |= word
            # Visit whichever are fewer: the agents who cover the item, or those who do not.
            amount = weights[item]
            if 2 * count_bits(word) > width:
                shared += amount
                word, amount = everyone ^ word, -amount
            while word:
                covered[first + lowest_bit(word)] += amount
                word &= word - 1
        for agent in range(first, first + width):
            covered[agent] += shared
    return covered


@compiled(small=FEW_POINTS)
def _covered_among_points(points: Points, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """For each item, look through its betters until every agent who could cover it is found."""
    covered = np.zeros(agent_count, np.int64)
    last_covered = np.full(agent_count, -1, np.int32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    holders_so_far = 0
    for item in range(len(owner)):
        if owner[item] != NOBODY and last_covered[owner[item]] < 0:
            holders_so_far += 1
        words = mark_candidates(points, item, candidates)
        found, held, after = 0, item, 0
        while held >= 0 and found < holders_so_far:
            agent = owner[held]
            if agent != NOBODY and last_covered[agent] != item:
                last_covered[agent] = item
                covered[agent] += weights[item]
                found += 1
            held = after = next_better(points.ranks, item, candidates, words, after)
    return covered
