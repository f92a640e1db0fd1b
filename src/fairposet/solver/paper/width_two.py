"""Theorem 6: width at most two, by a bottleneck matching with an edge for each agent.

A bundle is one item, or one from each chain; these are the edges, weighted by what the holder
misses. The matching graph is never listed, because the edges within a threshold have a simple
form. The items that suffice alone are the top of each chain, and each is best matched alone.
Of the rest, places x and y make an edge when x + y is within the threshold, so the best of one
chain pair off in reverse with the best of the other. That takes linear time.
"""

from bisect import bisect_left

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.paper.shape import Shape


def require(shape: Shape, agent_count: int) -> None:
    _ = shape.on_second_chain


def allocate(shape: Shape, agent_count: int) -> Ints:
    chains = np.flatnonzero(~shape.on_second_chain), np.flatnonzero(shape.on_second_chain)
    alone = _missed_with_one_item(shape, *chains), _missed_with_one_item(shape, *chains[::-1])
    shape.clock.check()

    def matching_size(threshold: int) -> tuple[int, int, int]:
        """How many items of each chain suffice alone, and how many pairs the rest can form."""
        first, second = (int(np.searchsorted(missed, threshold, "right")) for missed in alone)
        left = min(len(chains[0]) - first, len(chains[1]) - second)
        return first, second, max(0, min(left, threshold - first - second + 1))

    bottleneck = bisect_left(range(shape.size), agent_count, key=lambda t: sum(matching_size(t)))
    first, second, _ = matching_size(bottleneck)
    singles = np.concatenate([chains[0][:first], chains[1][:second]])[:agent_count]
    paired = np.arange(len(singles), agent_count)
    owner = np.full(shape.size, NOBODY, np.int32)
    owner[singles] = np.arange(len(singles))
    owner[chains[0][first : first + len(paired)]] = paired
    owner[chains[1][second : second + len(paired)]] = paired[::-1]
    return owner


def _missed_with_one_item(shape: Shape, chain: Longs, other: Longs) -> Longs:
    """For each item of `chain`: those above it, and those of `other` before the first it covers."""
    place_on_other = np.full(shape.size, len(other))
    place_on_other[other] = np.arange(len(other))
    tails, heads = shape.dag.arcs()
    first_covered = np.full(shape.size, len(other))
    np.minimum.at(first_covered, tails, place_on_other[heads])
    return np.arange(len(chain)) + np.minimum.accumulate(first_covered[chain][::-1])[::-1]
