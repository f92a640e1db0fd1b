"""Items that turned up after the file was written."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from fairposet.common.errors import InputError, quoted
from fairposet.common.words import item_list
from fairposet.question.orders.graph import AgentGraphs, PreferenceGraph, graph_from_ranks
from fairposet.question.orders.limits import MAX_ARCS
from fairposet.question.orders.order import PointOrder
from fairposet.question.orders.reading import reading_of
from fairposet.reading.matching import NameMatcher
from fairposet.reading.ties import tied_graph

_NAMED = 8


def with_added(
    preferences: PreferenceGraph | AgentGraphs, added: Mapping[str, str | None]
) -> PreferenceGraph | AgentGraphs:
    """The preferences with more items, each tied with a known item or, for None, last of all.

    It takes time in proportion to the graph as it was read, with no tie spelled out.
    """
    known = NameMatcher.of_items(preferences)
    for name in added:
        if found := known.candidates(name):
            raise InputError(f"--add: {quoted(found[0])} is among the items already; leave it out")
    likes = {name: like and known.match(like, "--add") for name, like in added.items()}
    extended: PreferenceGraph | AgentGraphs
    if isinstance(preferences, PreferenceGraph):
        extended = _extended(preferences, likes)
    else:
        extended = _each_extended(preferences, likes)
    reading = reading_of(preferences)
    extended.input, extended.notices = preferences.input, preferences.notices
    extended._reading = replace(
        reading,
        summary=f"{reading.summary} Added {item_list(list(added), _NAMED)}.",
        rankings=reading.rankings and _each_extended(reading.rankings, likes),
    )
    return extended


def _each_extended(
    graphs: Mapping[Hashable, PreferenceGraph], likes: Mapping[str, Hashable | None]
) -> AgentGraphs:
    return AgentGraphs({person: _extended(graph, likes) for person, graph in graphs.items()})


def _extended(graph: PreferenceGraph, likes: Mapping[str, Hashable | None]) -> PreferenceGraph:
    order, names = graph._stated
    # Each one's like by its id, or -1. Someone with no opinion of an item has none of its like.
    new = {
        name: -1 if like is None else names.find(like)
        for name, like in likes.items()
        if like is None or names.find(like) >= 0
    }
    labels, ids = [*names.labels, *new], np.array(list(new.values()), np.int32)
    if isinstance(order, PointOrder):
        by_id = np.repeat(order.points.ranks, order.sizes, axis=0) + 1
        ranks = np.empty_like(by_id)
        ranks[names.position] = by_id
        last = by_id.min(axis=0) - 1
        return graph_from_ranks(
            labels, np.vstack([ranks, np.where(ids[:, None] < 0, last, by_id[ids])])
        )
    classes = order.classes(MAX_ARCS)
    assert classes is not None
    quotient, sizes = classes
    # The first item of each class stands for it, and a class with no item is a hub.
    firsts = names.position[np.minimum(np.cumsum(sizes) - sizes, order.size - 1)]
    ends = np.where(sizes > 0, firsts, -np.cumsum(sizes == 0)).astype(np.int32)
    added = np.arange(order.size, len(labels), dtype=np.int32)
    worst, lasts = ends[np.diff(quotient.child_start) == 0], added[ids < 0]
    tails, heads = (ends[side] for side in quotient.arcs())
    tails, heads = (
        np.append(tails, np.repeat(worst, len(lasts))),
        np.append(heads, np.tile(lasts, len(worst))),
    )
    ones = np.append(names.position, added[ids >= 0])
    others = np.append(np.repeat(ends, sizes), names.position[ids[ids >= 0]])
    return tied_graph(labels, tails, heads, (ones[ones != others], others[ones != others]))
