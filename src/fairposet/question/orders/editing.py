"""A graph as plain arrays by item, and the graphs that result when items come, go or are renamed.

No tie is spelled out, so each edit takes time in proportion to the graph as it was read.
"""

from collections.abc import Container, Hashable, Mapping, Sequence
from enum import Enum, auto
from itertools import compress, groupby
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from fairposet.native.arrays import Flags, IntGrid, Ints
from fairposet.question.matching import Matcher
from fairposet.question.orders.dag import group_by_key
from fairposet.question.orders.graph import PreferenceGraph, graph_from_arcs, graph_from_ranks
from fairposet.question.orders.names import Names
from fairposet.question.orders.network import ranges
from fairposet.question.orders.order import PointOrder


class Arcs(NamedTuple):
    """Each item's class of tied items, and the arcs between classes. An empty class is a hub."""

    classes: Ints
    tails: Ints
    heads: Ints


class New(Enum):
    """Where a new item stands, if it is not tied with a known one."""

    # Below all the others.
    LAST = auto()
    # In people's lists, with what they left out. Elsewhere it is compared with nothing.
    UNLISTED = auto()


def arrays_of(graph: PreferenceGraph) -> Arcs | IntGrid:
    """The graph's arcs, or else its row of ranks for each of `graph.items`."""
    if graph._list is not None:
        return graph._list[:, None]
    order, names = graph._stated
    if isinstance(order, PointOrder):
        return _by_label(np.repeat(order.points.ranks, order.sizes, axis=0), names)
    quotient, sizes = order.classes()
    classes = np.repeat(np.arange(quotient.size, dtype=np.int32), sizes)
    return Arcs(_by_label(classes, names), *quotient.arcs())


def _by_label(by_id: NDArray[np.int32], names: Names) -> NDArray[np.int32]:
    by_label = np.empty_like(by_id)
    by_label[names.position] = by_id
    return by_label


def graph_of_arrays(
    labels: Sequence[Hashable], arrays: Arcs | IntGrid, is_poll: bool = False
) -> PreferenceGraph:
    """The reverse of `arrays_of`. Hubs may have lost their items, but must form no cycle."""
    if not labels:
        return PreferenceGraph()
    if not isinstance(arrays, Arcs):
        return graph_from_ranks(labels, arrays, is_poll)
    classes, tails, heads = arrays
    count = 1 + max(int(numbers.max(initial=0)) for numbers in arrays)
    is_hub = np.bincount(classes, minlength=count) == 0
    while (joined := is_hub[tails] & is_hub[heads]).any():
        start, parents = group_by_key(heads, tails, count)
        spans = np.diff(start)[tails[joined]]
        tails = np.append(tails[~joined], parents[ranges(start[tails[joined]], spans)])
        heads = np.append(heads[~joined], heads[joined].repeat(spans))
        ends = np.divmod(np.unique(tails.astype(np.int64) * count + heads), count)
        tails, heads = (end.astype(np.int32) for end in ends)
    is_between = np.minimum(np.bincount(tails, None, count), np.bincount(heads, None, count)) > 0
    is_used = is_between | ~is_hub
    kept = is_used[tails] & is_used[heads]
    members: NDArray[Any] = np.append(classes, np.flatnonzero(is_between & is_hub))
    node = np.empty(count, np.int32)
    node[members] = np.arange(len(members))
    is_plain = np.count_nonzero(~is_hub) == len(members)
    renumbered = None if is_plain else (np.cumsum(is_used, dtype=np.int32) - 1)[members]
    return graph_from_arcs(labels, node[tails[kept]], node[heads[kept]], renumbered)


def with_items(graph: PreferenceGraph, added: Mapping[Hashable, Hashable]) -> PreferenceGraph:
    """The graph with new items, each at a `New` place or tied with one of its own.

    A graph that lacks the item to tie with does not get the new one either.
    """
    if not added:
        return graph
    names, arrays = Matcher(graph._labels), arrays_of(graph)
    added = {new: at for new, at in added.items() if isinstance(at, New) or names.find(at) >= 0}
    places = added.values()
    like = np.array([0 if isinstance(at, New) else names.find(at) for at in places], np.intp)
    last, alone = (np.array([at is new for at in places], bool) for new in (New.LAST, New.UNLISTED))
    labels = [*names.labels, *added]
    if isinstance(arrays, Arcs):
        classes, tails, heads = arrays
        count = 1 + max(int(numbers.max(initial=-1)) for numbers in arrays)
        new: Ints = count + np.arange(len(added), dtype=np.int32)
        tied = np.flatnonzero(~(last | alone))
        new[tied] = classes[like[tied]]
        worst = np.setdiff1d(classes, tails)
        tails = np.append(tails, worst.repeat(last.sum()))
        heads = np.append(heads, np.tile(new[np.flatnonzero(last)], len(worst)))
        return graph_of_arrays(labels, Arcs(np.append(classes, new), tails, heads))
    rows = arrays[like]
    rows[last], rows[alone] = np.minimum(arrays.min(axis=0), 1) - 1, 0
    ranks = np.vstack([arrays, rows])
    if not graph._is_poll:
        ranks = with_lone_items(ranks, np.append(np.zeros(len(names), np.bool_), alone))
    return graph_from_ranks(labels, ranks, graph._is_poll)


def without_items(graph: PreferenceGraph, gone: Container[Hashable]) -> PreferenceGraph:
    """The graph in which what was above an item that has gone stays above what was below it."""
    labels, arrays = graph._labels, arrays_of(graph)
    stays = np.fromiter((label not in gone for label in labels), np.bool_, len(labels))
    rest = Arcs(arrays.classes[stays], *arrays[1:]) if isinstance(arrays, Arcs) else arrays[stays]
    return graph_of_arrays(list(compress(labels, stays)), rest, graph._is_poll)


def renamed(graph: PreferenceGraph, spellings: Mapping[Hashable, Hashable]) -> PreferenceGraph:
    if not spellings:
        return graph
    labels = [spellings.get(label, label) for label in graph._labels]
    if graph._list is not None:
        return graph_from_ranks(labels, graph._list[:, None], is_poll=True)
    order, names = graph._stated
    return PreferenceGraph._of(order, Names(labels, names.position), graph._is_poll)


def with_lone_items(ranks: IntGrid, lone: Flags) -> IntGrid:
    """Ranks with the same order and one more column, in which `lone` rows compare with nothing.

    They go on a falling line, above all others in the first column and below in the new one.
    """
    count = int(np.count_nonzero(lone))
    if not count:
        return ranks
    spread = np.column_stack([ranks, ranks[:, 0] - ranks[:, 0].min() + count]).astype(np.int32)
    steps = np.arange(count)
    spread[lone, 0], spread[lone, -1] = ranks.max() + 1 + steps, count - 1 - steps
    return spread


def unlisted_in(graph: PreferenceGraph) -> Flags:
    """Which of `graph.items` a person's list leaves out."""
    ranks = arrays_of(graph) if graph._is_poll else None
    return ranks[:, 0] <= 0 if isinstance(ranks, np.ndarray) else np.zeros(len(graph), np.bool_)


def tiers_of(graph: PreferenceGraph) -> list[list[Hashable]]:
    """What one person listed, best first and with ties together. Empty for any other graph."""
    return [] if graph._list is None or graph._list.min() < 0 else listed_tiers(graph)


def listed_tiers(graph: PreferenceGraph) -> list[list[Hashable]]:
    """As `tiers_of`, for a list below whose unlisted things there may be further ones."""
    labels, column = graph._labels, cast(Ints, graph._list)
    listed = sorted(np.flatnonzero(column > 0).tolist(), key=lambda at: -column[at])
    return [[labels[at] for at in tier] for _, tier in groupby(listed, column.__getitem__)]


def has_ties(graph: PreferenceGraph) -> bool:
    """Whether a person's list gives two things one place."""
    listed = [] if graph._list is None else graph._list[graph._list > 0].tolist()
    return len(set(listed)) < len(listed)
