"""The preference graph that users build, and the constructors that readers use."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from fairposet.errors import CycleError, InputError, quoted
from fairposet.model.dag import sort_by_level
from fairposet.model.dominance import index_points
from fairposet.model.limits import MAX_ARCS, MAX_ITEMS, require_within
from fairposet.model.names import Names
from fairposet.model.order import ArcOrder, Order, PointOrder
from fairposet.model.reading import Reading
from fairposet.native.arrays import IntGrid, Ints


class PreferenceGraph:
    """Items, and which are better than which. It cannot be changed once built.

    `pairs` holds (better, worse) tuples of hashable items. `items` adds those in no pair, and may
    repeat the others. A cycle raises `CycleError`.

    >>> len(PreferenceGraph([("piano", "sofa"), ("car", "bike")], items=["lamp"]))
    5
    """

    # How the source was read, as results record it, and what the reader had to say about it.
    input: Mapping[str, Any] | None = None
    notices: tuple[str, ...] = ()
    # For the package only.
    _order: Order
    _names: Names
    _reading = Reading()

    def __init__(
        self, pairs: Iterable[tuple[Hashable, Hashable]] = (), items: Iterable[Hashable] = ()
    ) -> None:
        self._order, self._names = _sort(*_number(pairs, items))

    @property
    def items(self) -> tuple[Hashable, ...]:
        """Every item, in order of first mention."""
        return tuple(self._names.labels)

    def pairs(self) -> Iterator[tuple[Hashable, Hashable]]:
        """(better, worse) pairs that imply the whole order."""
        tails, heads = self._order.dag.arcs()
        return zip(self._names.of(tails), self._names.of(heads), strict=True)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<PreferenceGraph of {len(self):,} items>"


class AgentGraphs(dict[Hashable, PreferenceGraph]):
    """A graph for each agent, as read from one file."""

    input: Mapping[str, Any] | None = None
    notices: tuple[str, ...] = ()
    _reading = Reading()


Preferences = PreferenceGraph | Mapping[Any, PreferenceGraph]


def graph_from_arcs(labels: Sequence[Hashable], tails: Ints, heads: Ints) -> PreferenceGraph:
    """The graph in which `labels[tails[i]]` is better than `labels[heads[i]]`."""
    return _assemble(*_sort(labels, tails, heads))


def graph_from_ranks(labels: Sequence[Hashable], ranks: IntGrid) -> PreferenceGraph:
    """The graph in which a row beats another if no rank of it is lower and one is higher."""
    require_within(len(labels), MAX_ITEMS, "items")
    points, position = index_points(np.asarray(ranks, np.int32))
    return _assemble(PointOrder(points), Names(labels, position))


def _assemble(order: Order, names: Names) -> PreferenceGraph:
    graph = PreferenceGraph.__new__(PreferenceGraph)
    graph._order, graph._names = order, names
    return graph


def _sort(labels: Sequence[Hashable], tails: Ints, heads: Ints) -> tuple[Order, Names]:
    require_within(len(labels), MAX_ITEMS, "items")
    require_within(len(tails), MAX_ARCS, "comparisons")
    tails, heads = (np.require(ends, np.int32, ["C", "W"]) for ends in (tails, heads))
    outcome = sort_by_level(len(labels), tails, heads)
    if isinstance(outcome, list):
        raise CycleError([labels[tails[arc]] for arc in outcome], outcome)
    dag, position = outcome
    return ArcOrder(dag), Names(labels, position)


def _number(pairs: Iterable[Any], items: Iterable[Hashable]) -> tuple[list[Hashable], Ints, Ints]:
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise InputError(f"items must be a list of items, not {quoted(items)}")
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(
            f"pairs must be a list of (better, worse) tuples, not {quoted(pairs)}; "
            "fairposet.read opens a file"
        )
    listed = pairs if isinstance(pairs, list) else list(pairs)
    if not (set(map(type, listed)) <= {tuple, list} and set(map(len, listed)) <= {2}):
        listed = [_as_pair(pair, number) for number, pair in enumerate(listed, 1)]
    numbers: defaultdict[Hashable, int] = defaultdict(count().__next__)
    try:
        mentions = map(numbers.__getitem__, chain.from_iterable(listed))
        ends = np.fromiter(mentions, np.int32, 2 * len(listed))
        np.fromiter(map(numbers.__getitem__, items), np.int32)
    except TypeError as error:
        raise InputError(f"items must be hashable, as text and tuples are: {error}") from None
    return list(numbers), ends[0::2], ends[1::2]


def _as_pair(pair: Any, number: int) -> tuple[Any, ...]:
    unordered_or_text = (str, bytes, set, frozenset, Mapping)
    is_row = isinstance(pair, Iterable) and not isinstance(pair, unordered_or_text)
    if not is_row or len(ends := tuple(pair)) != 2:
        raise InputError(f"pair {number} is {quoted(pair)}; write each as (better, worse)")
    return ends
