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
        network = order.network
        held, worth = network.on_nodes(owner, NOBODY), network.on_nodes(weights, 0)
        covered = _covered_along_arcs(network.dag, held, agent_count, worth)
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
    """For each point, look through its betters until every agent who could cover it is found."""
    start = points.start
    covered = np.zeros(agent_count, np.int64)
    last_covered = np.full(agent_count, -1, np.int32)
    # The distinct agents who hold a point's items, kept in those items' places.
    holders = np.empty(len(owner), np.int32)
    holder_count = np.zeros(len(points.ranks), np.int32)
    last_held = np.full(agent_count, -1, np.int32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    holders_so_far = 0
    for point in range(len(holder_count)):
        total = 0
        for item in range(start[point], start[point + 1]):
            total += weights[item]
        words = mark_candidates(points, point, candidates)
        found, better = 0, next_better(points.ranks, point, candidates, words, 0)
        while better >= 0 and found < holders_so_far:
            for index in range(start[better], start[better] + holder_count[better]):
                if last_covered[holders[index]] != point:
                    last_covered[holders[index]] = point
                    covered[holders[index]] += total
                    found += 1
            better = next_better(points.ranks, point, candidates, words, better)
        for item in range(start[point], start[point + 1]):
            agent = owner[item]
            if agent == NOBODY or last_covered[agent] == point:
                continue
            covered[agent] += weights[item]
            if last_held[agent] != point:
                holders_so_far += last_held[agent] < 0
                last_held[agent], holders[start[point] + holder_count[point]] = point, agent
                holder_count[point] += 1
    return covered
