"""What rankings agree on: one item beats another if nobody ranks it lower and somebody higher."""

from collections import Counter, UserDict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count, groupby, islice, pairwise
from operator import itemgetter
from typing import Any

import numpy as np

from fairposet.common.notices import listing, option, quoted
from fairposet.common.words import counted
from fairposet.native.arrays import IntGrid
from fairposet.question.matching import fold
from fairposet.question.orders.editing import listed_tiers, with_lone_items
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph, graph_from_ranks
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ARCS, MAX_ITEMS
from fairposet.reading.comparisons import NO_LINE, Links, build_graph, ranked_graph
from fairposet.reading.errors import MAX_CELLS
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct, numbering, unify

_UNRANKED = 0


class Ranking:
    """One person's order of items, given as indexes into a list of labels."""

    def __init__(self, person: Hashable | None = None, voters: int = 1) -> None:
        self.person, self.voters = person, voters
        self.items: list[int] = []
        self.places: list[int] = []
        # The items that this person must not get.
        self.barred: list[int] = []

    def add(self, tied: Iterable[int]) -> None:
        """Put items in the next place down."""
        place = self.places[-1] + 1 if self.places else 0
        self.items += tied
        self.places += [place] * (len(self.items) - len(self.places))

    def fill(self, marked: Iterable[tuple[int, int]]) -> None:
        """Rank items by the marks beside them, the lowest first."""
        entries = sorted(marked, key=itemgetter(0))
        marks, self.items = (list(map(itemgetter(at), entries)) for at in (0, 1))
        self.places = list(map(dict(zip(dict.fromkeys(marks), count())).__getitem__, marks))

    def steps_down(self, size: int) -> int:
        """The comparisons between one place and the next. The rest of `size` items come last."""
        tiers = [*Counter(self.places).values(), max(0, size - len(self.items))]
        return sum(upper * lower for upper, lower in pairwise(tiers))


class Poll:
    """Rankings of items that are still spellings, from one file or several."""

    def __init__(self) -> None:
        self.rankings: list[Ranking] = []
        self._numbers = numbering()
        self.item = self._numbers.__getitem__

    def add(self, person: str | None, places: Iterable[Iterable[str]] = ()) -> Ranking:
        self.rankings.append(ranking := Ranking(person))
        for tied in places:
            ranking.add(map(self.item, tied))
        return ranking

    def preferences(self, source: Source) -> PreferenceGraph | OwnGraphs:
        labels, index = unify(source, list(map(str, self._numbers)))
        number = index.tolist().__getitem__
        for ranking in self.rankings:
            ranking.items = list(map(number, ranking.items))
            ranking.barred = list(map(number, ranking.barred))
        if (values := source.found.values) is not None:
            source.found.values = values.under(lambda name: labels[index[self._numbers[name]]])
        if any(ranking.person for ranking in self.rankings):
            people = [str(r.person or number) for number, r in enumerate(self.rankings, 1)]
            people = made_distinct(source, people, exact=False, kind="person")
            for ranking, person in zip(self.rankings, people, strict=True):
                ranking.person = person
        graphs = consensus(source, labels, self.rankings)
        _note_likely_blanks(source, labels, self.rankings)
        return graphs


def note_silent(source: Source, people: Sequence[str]) -> None:
    if people:
        verbs = "rank nothing, and are" if people[1:] else "ranks nothing, and is"
        source.notice(f"{listing(people, 5)} {verbs} left out", "empty list", people)


def _note_likely_blanks(source: Source, labels: list[str], rankings: list[Ranking]) -> None:
    """Name a word that says that there is no answer, or that is one person's only and own one."""
    times = source.found.times_ranked
    if times is None or source.options.layout not in ("choices", "long"):
        return
    from fairposet.reading.vocabulary import MAYBE_NO_CHOICE

    singles = [ranking.items[0] for ranking in rankings if len(ranking.items) == 1]
    lone = {item for item in singles if times[item] == 1 and 2 * len(singles) < len(rankings)}
    words = [w for at, w in enumerate(labels) if at in lone or MAYBE_NO_CHOICE.fullmatch(fold(w))]
    if words:
        advice = f"give {option('blank', words[0])} if it means no answer"
        source.notice(f"{listing(words, 5)} counts as an item; {advice}", "maybe blank", words)


def _keep_best_places(source: Source, labels: Sequence[Hashable], rankings: list[Ranking]) -> None:
    """An item that is listed twice counts at its best place, with one notice for all."""
    slips = {}
    for number, ranking in enumerate(rankings, 1):
        if len(set(ranking.items)) < len(ranking.items):
            [(item, _)] = Counter(ranking.items).most_common(1)
            slips[number if ranking.person is None else ranking.person] = labels[item]
            best = dict(zip(ranking.items[::-1], ranking.places[::-1], strict=True))
            ranking.fill((place, item) for item, place in best.items())
    if slips:
        shown = [f"{quoted(who)} lists {quoted(slips[who])} twice" for who in islice(slips, 5)]
        more = f", and {len(slips) - 5:,} more do so" * (len(slips) > 5)
        message = f"{', '.join(shown)}{more}; each item counts at its best place"
        source.notice(message, "listed twice", slips)


def levels_of(graph: PreferenceGraph) -> list[list[Hashable]]:
    """What a person listed, best first and with ties together. Any other graph goes by levels."""
    if graph._list is not None:
        return listed_tiers(graph)
    level = dict.fromkeys(graph.items, 0)
    # The pairs come with their better items in topological order.
    for better, worse in graph.pairs():
        level[worse] = max(level[worse], level[better] + 1)
    return [list(tier) for _, tier in groupby(sorted(level, key=level.__getitem__), level.get)]


def list_text(tiers: Sequence[Sequence[Hashable]], most: int) -> str:
    """The start of a list, as in `piano > sofa = lamp`."""
    names = [(" = " if at else " > ") + str(item) for tier in tiers for at, item in enumerate(tier)]
    return "".join(names[:most])[3:] + " …" * (len(names) > most)


class _Lists(UserDict[Hashable, Any]):
    """Each person's ranking as a graph over all the items, built when first asked for.

    What is stored for a person is their column of the ranks. People with no name are numbered.
    """

    def __init__(
        self, labels: Sequence[Hashable], ranks: IntGrid, rankings: list[Ranking], lone: bool
    ) -> None:
        self._labels, self._ranks, self._unranked_are_lone = labels, ranks, lone
        self._built: dict[int, PreferenceGraph] = {}
        voters = ((at, each.person) for at, each in enumerate(rankings) for _ in range(each.voters))
        self.data = {str(n) if who is None else who: at for n, (at, who) in enumerate(voters, 1)}

    def __getitem__(self, person: Hashable) -> PreferenceGraph:
        if (column := self.data[person]) not in self._built:
            ranks = self._ranks[:, [column]]
            if self._unranked_are_lone:
                ranks = with_lone_items(ranks, ranks[:, 0] == _UNRANKED)
            self._built[column] = graph_from_ranks(self._labels, ranks, not self._unranked_are_lone)
        return self._built[column]


def consensus(
    source: Source, labels: Sequence[Hashable], rankings: list[Ranking]
) -> PreferenceGraph | OwnGraphs:
    """The order that all agree on, or with --own a graph for each person."""
    if not labels or not rankings:
        raise source.error("there are no items in any ranking; list some, best first")
    source.require_within(len(labels), MAX_ITEMS, "items")
    source.require_within(len(labels) * len(rankings), MAX_CELLS, "items times rankings")
    ranks = np.full((len(labels), len(rankings)), _UNRANKED, np.int32)
    _keep_best_places(source, labels, rankings)
    for column, ranking in enumerate(rankings):
        ranks[ranking.items, column] = len(labels) - np.array(ranking.places, np.int32)
    incomplete = sum(len(ranking.items) < len(labels) for ranking in rankings)
    ignores = source.options.unranked == "ignore"
    if incomplete and not ignores:
        some = f"items are left out of {incomplete:,} of the {len(rankings):,} rankings"
        advice = f"with {option('unranked', 'ignore')}, a ranking says nothing about them"
        source.notice(f"{some}, and tie at the bottom there; {advice}")
    found = source.found
    found.description, found.ranking_count = _described(source, rankings), len(rankings)
    found.forbidden = {
        ranking.person or str(number): [labels[item] for item in ranking.barred]
        for number, ranking in enumerate(rankings, 1)
        if ranking.barred
    }
    found.times_ranked = np.count_nonzero(ranks, axis=1) if len(rankings) > 1 else None
    if source.options.own:
        source.require_within(sum(ranking.voters for ranking in rankings), MAX_AGENTS, "people")
        found.comparisons = sum(each.steps_down(len(labels) * (not ignores)) for each in rankings)
        return OwnGraphs(_Lists(labels, ranks, rankings, ignores))
    if all(ranking.person is not None for ranking in rankings):
        found.rankings = _Lists(labels, ranks, rankings, ignores)
    if ignores and incomplete:
        return build_graph(source, labels, *_agreed_where_ranked(source, ranks))
    return ranked_graph(source, labels, ranks, not ignores)


def _described(source: Source, rankings: list[Ranking]) -> str:
    people = [ranking.person for ranking in rankings if ranking.person is not None]
    count = sum(ranking.voters for ranking in rankings)
    if count == 1:
        return f"the ranking of {quoted(people[0])}" if people else "one ranking"
    whose = f"the rankings of {listing(people, 5)}" if people else counted(count, "ranking")
    return f"{whose}, each on its own" if source.options.own else whose


def _agreed_where_ranked(source: Source, every: IntGrid) -> tuple[Links, Links]:
    """The arcs and the ties, with each pair judged by those who rank both.

    That is not transitive, so pairs are listed, but only for one of the items ranked alike.
    """
    ranks, chosen, alike = np.unique(every, axis=0, return_index=True, return_inverse=True)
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
    arcs = Links(tails, np.concatenate(worses), np.full(total, NO_LINE, np.int32))
    firsts = chosen.astype(np.int32)[alike.reshape(-1)]
    later = np.flatnonzero(firsts != np.arange(len(every))).astype(np.int32)
    ties = Links(later, firsts[later], np.full(len(later), NO_LINE, np.int32))
    return arcs.renumbered(chosen.astype(np.int32)), ties
