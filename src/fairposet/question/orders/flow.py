"""The largest flow from suppliers to takers, by Dinitz's method of blocking flows."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairposet.native.arrays import Ints
from fairposet.native.compiled import compiled


def largest_flow(
    supplies: ArrayLike, links: tuple[ArrayLike, ...], needs: ArrayLike
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The supplier, taker and amount of each link in use. `links` has both ends of each."""
    supplies, needs = np.asarray(supplies, np.int32), np.asarray(needs, np.int32)
    suppliers, takers = (np.asarray(ends, np.int32) for ends in links)
    first_taker, source = len(supplies), len(supplies) + len(needs)
    sink = source + 1
    tails: list[Any] = [suppliers, np.full(first_taker, source), np.arange(first_taker, source)]
    heads: list[Any] = [first_taker + takers, np.arange(first_taker), np.full(len(needs), sink)]
    tail = np.column_stack([np.concatenate(ends, dtype=np.int32) for ends in (tails, heads)])
    room = np.zeros(tail.size, np.int32)
    room[::2] = np.concatenate([supplies[suppliers], supplies, needs])
    start = np.append(0, np.bincount(tail.ravel(), minlength=source + 2).cumsum()).astype(np.int32)
    arcs = tail.ravel().argsort(kind="stable").astype(np.int32)
    _saturate(start, arcs, tail[:, ::-1].flatten(), room)
    amounts = room[1 : 2 * len(suppliers) : 2]
    return suppliers[amounts > 0], takers[amounts > 0], amounts[amounts > 0]


@compiled
def _saturate(start: Ints, arcs: Ints, head: Ints, room: Ints) -> None:
    """Arc a goes to `head[a]`, and a ^ 1 is its reverse. The source and the sink come last."""
    source, sink = len(start) - 3, len(start) - 2
    queue, path = np.empty(sink + 1, np.int32), np.empty(sink + 1, np.int32)
    while True:
        level = np.full(sink + 1, -1, np.int32)
        level[source], queue[0], done, queued = 0, source, 0, 1
        while done < queued and level[sink] < 0:
            node, done = int(queue[done]), done + 1
            for arc in arcs[start[node] : start[node + 1]]:
                if room[arc] and level[head[arc]] < 0:
                    level[head[arc]], queue[queued], queued = level[node] + 1, head[arc], queued + 1
        if level[sink] < 0:
            return
        at, node = np.copy(start), source
        while at[source] < start[sink]:
            if node == sink:
                amount = room[path[0]]
                for arc in path[: level[sink]]:
                    amount = min(amount, room[arc])
                for arc in path[: level[sink]]:
                    room[arc] -= amount
                    room[arc ^ 1] += amount
                node = source
            elif at[node] == start[node + 1]:
                node = int(head[path[level[node] - 1] ^ 1])
                at[node] += 1
            elif room[arcs[at[node]]] and level[head[arcs[at[node]]]] == level[node] + 1:
                path[level[node]] = arcs[at[node]]
                node = int(head[arcs[at[node]]])
            else:
                at[node] += 1
