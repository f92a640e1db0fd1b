"""Classes of tied items. Members have the same betters and worses, and no arc between them."""

from collections.abc import Hashable, Sequence

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import group_by_key
from fairposet.question.orders.graph import PreferenceGraph, graph_from_arcs


@compiled
def strong_components(start: Ints, children: Ints) -> Ints:
    """For each item, one chosen member of its strongly connected component (Tarjan, 1972)."""
    size = len(start) - 1
    component = np.full(size, -1, np.int32)
    # An item's place on `open_items`, from 1, and the lowest such place that it reaches.
    place = np.zeros(size, np.int32)
    lowest = np.zeros(size, np.int32)
    open_items = np.empty(size, np.int32)
    path = np.empty(size, np.int32)
    next_arc = np.copy(start)
    opened = 0
    for root in range(size):
        depth = 0 if place[root] == 0 else -1
        path[0] = root
        while depth >= 0:
            item = path[depth]
            if place[item] == 0:
                open_items[opened] = item
                opened += 1
                place[item] = lowest[item] = opened
            if next_arc[item] < start[item + 1]:
                child = children[next_arc[item]]
                if place[child] == 0:
                    depth += 1
                    path[depth] = child
                    continue
                if component[child] < 0:
                    lowest[item] = min(lowest[item], lowest[child])
                next_arc[item] += 1
                continue
            while lowest[item] == place[item] and opened >= place[item]:
                opened -= 1
                component[open_items[opened]] = item
            depth -= 1
    return component


def tied_graph(
    labels: Sequence[Hashable],
    tails: Ints,
    heads: Ints,
    ties: tuple[Ints, Ints],
    *,
    tie_cycles: bool = False,
) -> PreferenceGraph:
    """The graph of the arcs, in which `ties[0][i]` is tied with `ties[1][i]`, in linear time.

    A negative number is a hub: each item with an arc into it is better than each that it leads to.
    A `CycleError` lists its arcs from one that leaves an item, and its items without the hubs.
    """
    size = len(labels) - int(heads.min(initial=0))
    is_tied = tie_cycles or len(ties[0]) > 0
    if size == len(labels) and not is_tied:
        return graph_from_arcs(labels, tails, heads)
    tails, heads = tails % size, heads % size
    classes = np.arange(size, dtype=np.int32)
    if is_tied:
        forward, backward = [*ties], [*ties[::-1]]
        if tie_cycles:
            forward, backward = [*forward, tails], [*backward, heads]
        # Items that reach each other are one class.
        links = group_by_key(np.concatenate(forward), np.concatenate(backward), size)
        member = strong_components(*links)
        classes = (np.cumsum(member == classes, dtype=np.int32) - 1)[member]
    if tie_cycles:
        between = classes[tails] != classes[heads]
        tails, heads = tails[between], heads[between]
    return graph_from_arcs(labels, tails, heads, classes)
