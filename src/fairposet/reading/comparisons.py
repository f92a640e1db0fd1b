"""Comparisons as a reader finds them, and the graph that they make."""

from array import array
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairposet.common.errors import CycleError, describe_cycle
from fairposet.common.notices import Notice, Option, listing, option, quoted
from fairposet.native.arrays import IntGrid, Ints
from fairposet.question.orders.graph import PreferenceGraph, graph_from_ranks
from fairposet.question.orders.limits import MAX_ARCS, MAX_ITEMS
from fairposet.reading.errors import ReadCycleError
from fairposet.reading.source import Source
from fairposet.reading.spelling import EXACT_NAMES, numbering, unify
from fairposet.reading.ties import tied_graph

NO_LINE = 0
_LISTED_LINES = 12
_MOST_SPELLED_OUT = 16
# Counting comparisons takes a pass over all pairs of rows for each column.
_MOST_COUNTED_ROWS, _MOST_COUNTED_STEPS = 500, 20_000_000


class Links(NamedTuple):
    """Pairs of indexes into a list of labels, negative for hubs, and the line of each pair."""

    tails: Ints
    heads: Ints
    lines: Ints

    @classmethod
    def of(cls, triples: Sequence[int]) -> "Links":
        return cls(*np.array(triples, np.int32).reshape(-1, 3).T)

    def renumbered(self, index: Ints) -> "Links":
        tails, heads = (np.where(e < 0, e, index[np.maximum(e, 0)]) for e in self[:2])
        return Links(tails, heads, self.lines)


_NO_LINKS = Links.of([])


class Collector:
    """Gathers items and comparisons one at a time, and stops at the limits."""

    def __init__(self, source: Source) -> None:
        self._source, self._numbers = source, numbering()
        self._arcs, self._ties, self._hubs = array("i"), array("i"), 0

    def item(self, name: Hashable) -> int:
        number = self._numbers[name]
        if number >= MAX_ITEMS:
            self._source.require_within(number + 1, MAX_ITEMS, "items")
        return number

    def prefer(self, betters: Sequence[int], worses: Sequence[int], line: int = NO_LINE) -> None:
        """Two long lists meet in a hub, which is no item, so that they cost their lengths."""
        if len(betters) * len(worses) > max(len(betters) + len(worses), _MOST_SPELLED_OUT):
            self._hubs += 1
            self.prefer(betters, [-self._hubs], line)
            betters = [-self._hubs]
        for better in betters:
            for worse in worses:
                self._arcs.extend((better, worse, line))
        self._source.require_within(len(self._arcs) // 3, MAX_ARCS, "comparisons")

    def pair(self, better: Hashable, worse: Hashable, line: int = NO_LINE) -> None:
        self.prefer([self.item(better)], [self.item(worse)], line)

    def tie(self, items: Sequence[int], line: int = NO_LINE) -> None:
        for one, other in pairwise(items):
            self._ties.extend((one, other, line))

    def graph(self, labels: Sequence[Hashable] = ()) -> PreferenceGraph:
        """The graph with names kept exact, or replaced in order by `labels`."""
        arcs, ties = Links.of(self._arcs), Links.of(self._ties)
        return build_graph(self._source, labels or list(self._numbers), arcs, ties)

    def graph_of_spellings(self) -> PreferenceGraph:
        """The graph in which the spellings of a name are one item."""
        names, index = unify(self._source, list(map(str, self._numbers)))
        arcs, ties = (Links.of(found).renumbered(index) for found in (self._arcs, self._ties))
        return build_graph(self._source, names, arcs, ties)


def build_graph(
    source: Source, labels: Sequence[Hashable], arcs: Links, ties: Links = _NO_LINKS
) -> PreferenceGraph:
    """The graph, with cycles tied or refused as the options say."""
    if not labels:
        raise source.no_items()
    source.require_within(len(labels), MAX_ITEMS, "items")
    source.require_within(len(arcs.tails), MAX_ARCS, "comparisons")
    source.found.comparisons = (source.found.comparisons or 0) + _stated_count(arcs)
    try:
        return tied_graph(labels, arcs.tails, arcs.heads, ties[:2])
    except CycleError as cycle:
        if source.options.cycles != "tie":
            raise _cycle_error(source, labels, arcs, list(cycle.arcs)) from None
        source.notice(f"the items of each cycle are tied, such as {listing(cycle.items)}")
    return tied_graph(labels, arcs.tails, arcs.heads, ties[:2], tie_cycles=True)


def _stated_count(arcs: Links) -> int:
    """A hub stands for a comparison of each item above it with each below."""
    above, below = (np.bincount(-ends[ends < 0]) for ends in (arcs.heads, arcs.tails))
    return int(len(arcs.tails) - above.sum() - below.sum() + above @ below)


def ranked_graph(
    source: Source, labels: Sequence[Hashable], ranks: IntGrid, is_poll: bool = False
) -> PreferenceGraph:
    source.found.comparisons = direct_comparisons(ranks)
    return graph_from_ranks(labels, ranks, is_poll)


def _cycle_error(
    source: Source, labels: Sequence[Hashable], arcs: Links, cycle: list[int]
) -> ReadCycleError:
    tails, heads = arcs.tails[cycle], arcs.heads[cycle]
    tails, heads = tails[tails >= 0], heads[heads >= 0]
    items = [labels[tail] for tail in tails.tolist()]
    described = describe_cycle(items)
    following = np.roll(tails, -1)
    for step in np.flatnonzero(heads != following)[:_LISTED_LINES].tolist():
        described += f", with {quoted(labels[heads[step]])} = {quoted(labels[following[step]])}"
    lines = [line for line in dict.fromkeys(arcs.lines[cycle].tolist()) if line != NO_LINE]
    if lines:
        shown = ", ".join(map(str, lines[:_LISTED_LINES])) + ", …" * (len(lines) > _LISTED_LINES)
        described += f" ({source.unit}{'s' * (len(lines) > 1)} {shown})"
    advice = f"remove one of these comparisons, or tie the items with {option('cycles', 'tie')}"
    advice += source.found.cycle_advice
    if any(Option("exact_names", True) in notice.ways_out for notice in source.notices):
        advice += f"; if spellings such as a and A are different items, give {EXACT_NAMES}"
    message = f"{source.label}: the preferences form a cycle: {described}; {advice}"
    closing = source.line_of(max(lines, default=None))
    return ReadCycleError(items, cycle, Notice(message, line=closing))


def direct_comparisons(ranks: IntGrid) -> int | None:
    """How many pairs of rows have one beat the other with none between; None if slow to count."""
    size, width = ranks.shape
    if width == 1:
        tiers = np.unique(ranks, return_counts=True)[1]
        return int(tiers[1:] @ tiers[:-1])
    if size > _MOST_COUNTED_ROWS or size * size * width > _MOST_COUNTED_STEPS:
        return None
    no_worse = np.ones((size, size), np.bool_)
    for column in ranks.T:
        no_worse &= column[:, None] >= column
    beats = no_worse & ~no_worse.T
    return sum(int(np.count_nonzero(row & ~beats[row].any(axis=0))) for row in beats)
