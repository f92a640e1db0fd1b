"""The preference graph that users build, and the constructors that readers use."""

import struct
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import chain, count
from operator import iadd, itemgetter
from typing import Any, NamedTuple, Self

import numpy as np

from fairposet.common.errors import CycleError, InputError, is_collection
from fairposet.common.notices import quoted
from fairposet.native.arrays import IntGrid, Ints
from fairposet.question.orders.canonical import MOST_CANONICAL_ITEMS, canonical_form
from fairposet.question.orders.dag import group_by_key, sort_by_level
from fairposet.question.orders.dominance import index_points
from fairposet.question.orders.limits import MAX_ARCS, MAX_ITEMS, require_within
from fairposet.question.orders.names import Names, name_order
from fairposet.question.orders.network import pairs_in_blocks, ranges
from fairposet.question.orders.order import ArcOrder, Order, PointOrder

_PAIRS_AT_ONCE = 4096


class _Form(NamedTuple):
    order: Order
    names: Names


class PreferenceGraph:
    """Items, and which are better than which. It cannot be changed once built.

    `pairs` holds (better, worse) tuples of hashable items. `items` adds those in no pair, and may
    repeat the others. A cycle raises `CycleError`. Building it takes linear time. Up to 10,000
    items, a division depends on the order and the names, and not on how the pairs were listed.

    >>> len(PreferenceGraph([("piano", "sofa"), ("car", "bike")], items=["lamp"]))
    5
    """

    # How the source was read, as results record it, and what the reader had to say about it.
    input: Mapping[str, Any] | None = None
    notices: tuple[str, ...] = ()
    # For the package only.
    _labels: Sequence[Hashable]
    # The ranks of one person's list, whose order is built only if it is needed.
    _list: Ints | None = None
    # Whether its columns of ranks are people's lists, in which 0 or less means not listed.
    _is_poll = False

    def __init__(
        self, pairs: Iterable[tuple[Hashable, Hashable]] = (), items: Iterable[Hashable] = ()
    ) -> None:
        self._stated = _sort(*_number(pairs, items))
        self._labels = self._stated.names.labels

    @classmethod
    def _of(cls, order: Order, names: Names, is_poll: bool = False) -> Self:
        graph = cls.__new__(cls)
        graph._stated, graph._labels, graph._is_poll = _Form(order, names), names.labels, is_poll
        return graph

    @cached_property
    def _stated(self) -> _Form:
        assert self._list is not None
        return _of_points(self._labels, self._list[:, None])

    @cached_property
    def _solved(self) -> _Form:
        """The form that is solved: the canonical one, where the graph is small enough."""
        order, names = self._stated
        if not 0 < order.size <= MOST_CANONICAL_ITEMS:
            return self._stated
        rank = np.empty(order.size, np.int32)
        rank[name_order(names.labels)] = np.arange(order.size)
        form = canonical_form(order, rank.take(names.position))
        if form is None:
            return self._stated
        return _Form(form[0], Names(names.labels, names.position.take(form[1])))

    @property
    def _order(self) -> Order:
        return self._solved.order

    @property
    def _names(self) -> Names:
        return self._solved.names

    @property
    def items(self) -> tuple[Hashable, ...]:
        """Every item, in order of first mention."""
        return tuple(self._labels)

    def pairs(self) -> Iterator[tuple[Hashable, Hashable]]:
        """(better, worse) pairs that imply the whole order. Ties are spelled out as they come."""
        order, names = self._stated
        return chain.from_iterable(
            zip(names.of(tails), names.of(heads), strict=True)
            for tails, heads in pairs_in_blocks(order.network)
        )

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        return f"<PreferenceGraph of {len(self):,} items>"


class OwnGraphs(dict[Hashable, PreferenceGraph]):
    """A graph for each person, as read from one file."""

    input: Mapping[str, Any] | None = None
    notices: tuple[str, ...] = ()


Graphs = PreferenceGraph | Mapping[Any, PreferenceGraph]


def graph_from_arcs(
    labels: Sequence[Hashable], tails: Ints, heads: Ints, classes: Ints | None = None
) -> PreferenceGraph:
    """The graph in which `labels[tails[i]]` is better than `labels[heads[i]]`.

    With `classes`, further numbers are hubs, and whatever has the same class is tied. The classes
    are numbered from 0 with no gap. Each hub lies between items, and no arc joins two hubs.
    """
    return PreferenceGraph._of(*_sort(labels, tails, heads, classes))


def graph_from_ranks(
    labels: Sequence[Hashable], ranks: IntGrid, is_poll: bool = False
) -> PreferenceGraph:
    """The graph in which a row beats another if no rank of it is lower and one is higher."""
    require_within(len(labels), MAX_ITEMS, "items")
    if not is_poll or ranks.shape[1] > 1:
        return PreferenceGraph._of(*_of_points(labels, ranks), is_poll)
    graph = PreferenceGraph.__new__(PreferenceGraph)
    graph._labels, graph._list, graph._is_poll = labels, np.array(ranks[:, 0], np.int32), True
    return graph


def _of_points(labels: Sequence[Hashable], ranks: IntGrid) -> _Form:
    points, position = index_points(np.asarray(ranks, np.int32))
    return _Form(PointOrder(points), Names(labels, position))


def _sort(
    labels: Sequence[Hashable], tails: Ints, heads: Ints, classes: Ints | None = None
) -> _Form:
    size = len(labels)
    require_within(size, MAX_ITEMS, "items")
    require_within(len(tails), MAX_ARCS, "comparisons")
    ends = (tails, heads) if classes is None else (classes[tails], classes[heads])
    count = size if classes is None else int(classes.max()) + 1
    outcome = sort_by_level(count, *map(_plain, ends))
    if isinstance(outcome, list):
        # Start at an item, so that each hub's two arcs stay side by side.
        cycle = outcome if tails[outcome[0]] < size else outcome[-1:] + outcome[:-1]
        raise CycleError([labels[tail] for tail in tails[cycle] if tail < size], cycle)
    dag, position = outcome
    if classes is None:
        return _Form(ArcOrder(dag), Names(labels, position))
    start, members = group_by_key(classes[:size], np.arange(size, dtype=np.int32), count)
    sizes = np.diff(start)[position]
    return _Form(ArcOrder(dag, sizes), Names(labels, members[ranges(start[position], sizes)]))


def _plain(numbers: Ints) -> Ints:
    """The numbers as compiled functions take them: contiguous and writable."""
    numbers = np.ascontiguousarray(numbers, np.int32)
    return numbers if numbers.flags.writeable else numbers.copy()


def _number(pairs: Iterable[Any], items: Iterable[Hashable]) -> tuple[list[Hashable], Ints, Ints]:
    if not is_collection(items):
        raise InputError(f"items must be a list of items, not {quoted(items)}")
    if not is_collection(pairs):
        raise InputError(
            f"pairs must be a list of (better, worse) tuples, not {quoted(pairs)}; "
            "fairposet.read opens a file"
        )
    listed = pairs if isinstance(pairs, list) else list(pairs)
    if not (set(map(type, listed)) <= {tuple, list} and set(map(len, listed)) <= {2}):
        listed = [_as_pair(pair, number) for number, pair in enumerate(listed, 1)]
    numbers: defaultdict[Hashable, int] = defaultdict(count().__next__)
    ends = np.empty(2 * len(listed), np.int32)
    try:
        # Looking up and packing many at once takes a quarter less time than `np.fromiter`.
        for first in range(0, len(listed), _PAIRS_AT_ONCE):
            names: list[Any] = reduce(iadd, listed[first : first + _PAIRS_AT_ONCE], [])
            struct.pack_into(f"{len(names)}i", ends.data, 8 * first, *itemgetter(*names)(numbers))
        np.fromiter(map(numbers.__getitem__, items), np.int32)
    except TypeError as error:
        raise InputError(f"items must be hashable, as text and tuples are: {error}") from None
    return list(numbers), ends[0::2], ends[1::2]


def _as_pair(pair: Any, number: int) -> tuple[Any, ...]:
    is_row = is_collection(pair) and not isinstance(pair, set | frozenset | Mapping)
    if not is_row or len(ends := tuple(pair)) != 2:
        raise InputError(f"pair {number} is {quoted(pair)}; write each as (better, worse)")
    return ends
