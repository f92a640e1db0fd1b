"""What each agent misses of one order: the counting behind the scorer."""

import numpy as np

from fairposet.model.dag import Dag
from fairposet.model.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.model.order import ArcOrder, Order
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints, Longs
from fairposet.native.bits import WORD_BITS, WORD_SHIFT, count_bits, lowest_bit
from fairposet.native.compiled import compiled, helper


def score_order(order: Order, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """The weight that each agent misses, exactly. Along arcs it takes O((n + m) · k / 32) steps."""
    if isinstance(order, ArcOrder):
        network = order.network
        held, worth = network.on_nodes(owner, NOBODY), network.on_nodes(weights, 0)
        count = _covered_by_few if agent_count <= WORD_BITS else _covered_by_many
        covered = count(network.dag, held, agent_count, worth)
    else:
        covered = _covered_among_points(order.points, owner, agent_count, weights)
    return np.asarray(weights.sum() - covered)


@helper
def _credit(covered: Longs, first: int, width: int, word: int, weight: int) -> None:
    """Add the weight for the agents of a word. The last cell of `covered` is for all of them."""
    # Visit whichever are fewer: the agents who cover the node, or those who do not.
    if 2 * count_bits(word) > width:
        covered[-1] += weight
        word, weight = ((1 << width) - 1) ^ word, -weight
    while word:
        covered[first + lowest_bit(word)] += weight
        word &= word - 1


@compiled
def _covered_by_few(dag: Dag, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """Push one bit per agent down the arcs, for at most a word of agents."""
    covered = np.zeros(agent_count + 1, np.int64)
    coverers = np.zeros(len(owner), np.int64)
    for node in range(len(owner)):
        word = int(coverers[node])
        if owner[node] != NOBODY:
            word |= 1 << int(owner[node])
        for index in range(dag.child_start[node], dag.child_start[node + 1]):
            coverers[dag.children[index]] |= word
        _credit(covered, 0, agent_count, word, int(weights[node]))
    for agent in range(agent_count):
        covered[agent] += covered[-1]
    return covered[:-1]


@compiled
def _covered_by_many(dag: Dag, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """The same a word of agents at a time, each visiting only the nodes that its agents cover."""
    covered = np.zeros(agent_count + 1, np.int64)
    coverers = np.zeros(len(owner), np.int64)
    is_reached = np.zeros((len(owner) >> WORD_SHIFT) + 1, np.int64)
    # For each word of agents, a linked list of the nodes that they hold.
    first_held = np.full((agent_count >> WORD_SHIFT) + 1, -1, np.int32)
    next_held = np.empty(len(owner), np.int32)
    for node in range(len(owner)):
        if owner[node] != NOBODY:
            next_held[node] = first_held[owner[node] >> WORD_SHIFT]
            first_held[owner[node] >> WORD_SHIFT] = node
    for first in range(0, agent_count, WORD_BITS):
        node = int(first_held[first >> WORD_SHIFT])
        while node >= 0:
            coverers[node] = 1 << (int(owner[node]) - first)
            is_reached[node >> WORD_SHIFT] |= 1 << (node % WORD_BITS)
            node = int(next_held[node])
        width, covered[-1] = min(WORD_BITS, agent_count - first), 0
        for block in range(len(is_reached)):
            while is_reached[block]:
                node = (block << WORD_SHIFT) + lowest_bit(int(is_reached[block]))
                is_reached[block] &= is_reached[block] - 1
                word, coverers[node] = int(coverers[node]), 0
                for index in range(dag.child_start[node], dag.child_start[node + 1]):
                    child = int(dag.children[index])
                    coverers[child] |= word
                    is_reached[child >> WORD_SHIFT] |= 1 << (child % WORD_BITS)
                _credit(covered, first, width, word, int(weights[node]))
        for agent in range(first, first + width):
            covered[agent] += covered[-1]
    return covered[:-1]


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
