"""Which single items cover much, in an order with too many best items to list what each covers."""

from collections.abc import Generator

import numpy as np

from fairposet.checking.certificates.slices import in_slices
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.compiled import compiled
from fairposet.question.orders.network import Network


def far_reaching(
    network: Network, weights: Longs, usable: Flags, least: int, count: int
) -> Generator[int, None, Flags]:
    """The usable items that cover a weight of `least` or more, or the `count` that cover most.

    An item covers no more than a better one does, so those under a failure are never looked at.
    """
    size = len(network.item)
    reach, visitor = np.zeros(size, np.int64), np.full(size, -1, np.int32)
    # The largest reaches so far, descending, and how far the walk is.
    best, progress = np.full(max(1, count), least - 1, np.int64), np.zeros(1, np.int64)
    state = reach, best, visitor, progress
    on_nodes = network.on_nodes(weights, 0), network.on_nodes(usable & (count > 0), False)
    while not (yield from in_slices(_walk_down, network, *on_nodes, *state))[1]:
        pass
    reach = np.where(usable, network.on_items(reach), -1)
    if count:
        reach[np.argsort(-reach, kind="stable")[count:]] = -1
    return reach >= least


@compiled(small=1000)
def _walk_down(
    network: Network,
    weights: Longs,
    competes: Flags,
    reach: Longs,
    best: Longs,
    visitor: Ints,
    progress: Longs,
    most_work: int,
) -> tuple[int, bool]:
    dag, work = network.dag, 0
    stack = np.empty(len(reach), np.int32)
    while progress[0] < len(reach) and work < most_work:
        node, height = progress[0], 1
        progress[0] += 1
        for index in range(dag.parent_start[node], dag.parent_start[node + 1]):
            if reach[dag.parents[index]] <= best[-1]:
                height = 0
        stack[0] = node
        while height:
            height -= 1
            current = stack[height]
            reach[node] += weights[current]
            for index in range(dag.child_start[current], dag.child_start[current + 1]):
                work += 1
                if visitor[dag.children[index]] != node:
                    visitor[dag.children[index]], stack[height] = node, dag.children[index]
                    height += 1
        at = len(best) - 1
        while competes[node] and at >= 0 and best[at] < reach[node]:
            best[at] = min(reach[node], best[at - 1]) if at else reach[node]
            at -= 1
        work += 1
    return work, progress[0] == len(reach)
