"""What rankings agree on: one item beats another if nobody ranks it lower and somebody higher."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from fairposet.errors import quoted
from fairposet.formats.comparisons import NO_LINE, Links, build_graph
from fairposet.formats.limits import MAX_CELLS
from fairposet.formats.source import Source
from fairposet.model.graph import PreferenceGraph, graph_from_ranks
from fairposet.model.limits import MAX_ARCS, MAX_ITEMS
from fairposet.native.arrays import IntGrid

_UNRANKED = 0


class Ranking:
    """One person's order of items, given as indexes into a list of labels."""

    def __init__(self, who: str) -> None:
        self.who = who
        self.items: list[int] = []
        self.places: list[int] = []
        self.lines: list[int] = []

    def add(self, tied: Iterable[int], line: int = NO_LINE) -> None:
        """Put items in the next place down."""
        place = self.places[-1] + 1 if self.places else 0
        for item in tied:
            self.items.append(item)
            self.places.append(place)
            self.lines.append(line)


def consensus(
    source: Source, labels: Sequence[Hashable], rankings: Sequence[Ranking]
) -> PreferenceGraph:
    if not labels or not rankings:
        raise source.error("there are no items in any ranking; list some, best first")
    source.require_within(len(labels), MAX_ITEMS, "items")
    source.require_within(len(labels) * len(rankings), MAX_CELLS, "items times rankings")
    ranks = np.full((len(labels), len(rankings)), _UNRANKED, np.int32)
    for column, ranking in enumerate(rankings):
        _require_each_once(source, labels, ranking)
        ranks[ranking.items, column] = len(labels) - np.array(ranking.places, np.int32)
    incomplete = sum(len(ranking.items) < len(labels) for ranking in rankings)
    if incomplete and source.options.unranked == "ignore":
        return build_graph(source, labels, _agreed_where_ranked(source, ranks))
    if incomplete:
        source.notice(
            f"items are left out of {incomplete:,} of the {len(rankings):,} rankings, and tie at "
            "the bottom there; with --unranked ignore, a ranking says nothing about them"
        )
    return graph_from_ranks(labels, ranks)


def _require_each_once(source: Source, labels: Sequence[Hashable], ranking: Ranking) -> None:
    seen = set()
    for item, line in zip(ranking.items, ranking.lines, strict=True):
        if item in seen:
            raise source.error(f"{ranking.who} lists {quoted(labels[item])} twice; keep one", line)
        seen.add(item)


def _agreed_where_ranked(source: Source, ranks: IntGrid) -> Links:
    """Each pair is judged by those who rank both. That is not transitive, so pairs are listed."""
    listed = [np.flatnonzero(column) for column in ranks.T]
    worses, total = [], 0
    for own in ranks:
        people = np.flatnonzero(own)
        others = np.unique(np.concatenate([people[:0], *(listed[person] for person in people)]))
        theirs = ranks[np.ix_(others, people)]
        somebody_higher = ((theirs < own[people]) & (theirs != _UNRANKED)).any(axis=1)
        nobody_lower = (theirs <= own[people]).all(axis=1)
        worses.append(others[somebody_higher & nobody_lower].astype(np.int32))
        total += len(worses[-1])
        source.require_within(total, MAX_ARCS, "comparisons")
    tails = np.repeat(np.arange(len(ranks), dtype=np.int32), [len(worse) for worse in worses])
    return Links(tails, np.concatenate(worses), np.full(total, NO_LINE, np.int32))
