"""The parts of a question that a file or an object gives: preferences, values, and their origin."""

import re
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fairposet.common.errors import InputError, nearest_hint
from fairposet.common.figures import Amounts
from fairposet.common.notices import Notice, listing, option, quoted
from fairposet.common.words import counted, item_list
from fairposet.question.matching import Matcher
from fairposet.question.orders import editing
from fairposet.question.orders.canonical import MOST_CANONICAL_ITEMS
from fairposet.question.orders.editing import Arcs, New, arrays_of
from fairposet.question.orders.graph import Graphs, OwnGraphs, PreferenceGraph, graph_from_ranks
from fairposet.question.orders.limits import MAX_ITEMS, require_within
from fairposet.question.orders.names import Names, name_order

_COPY = re.compile(r"(.+) \(\d+\)")
_NAMED = 5
# The options of a list of things that only stands in for the file that a result was solved from.
STAND_IN = {"as_recorded": True}
Edit = Callable[[PreferenceGraph], PreferenceGraph]


@dataclass(frozen=True, eq=False, repr=False)
class Preferences:
    """The things to divide and how they compare. The `common` order judges, if there is one."""

    common: PreferenceGraph | None
    # The list or graph of each who gave one, whether or not they take part.
    own: Mapping[Hashable, PreferenceGraph] = field(default_factory=dict)
    # With no common order, things that are to be divided even if they are in nobody's graph.
    others: Sequence[Hashable] = ()

    @cached_property
    def things(self) -> Sequence[Hashable]:
        """Every thing, in order of first mention."""
        if self.common is not None:
            return self.common._labels
        shared = {id(graph._labels): graph._labels for graph in self.own.values()}
        labels = list(dict.fromkeys(chain(*shared.values(), self.others)))
        require_within(len(labels), MAX_ITEMS, "items")
        return labels

    @cached_property
    def names(self) -> Names:
        """The things under the ids that a problem has for them."""
        if self.common is not None:
            return self.common._names
        if len(self.things) <= MOST_CANONICAL_ITEMS:
            return Names(self.things, name_order(self.things))
        return Names(self.things, np.arange(len(self.things), dtype=np.int32))

    def by_own(self) -> "Preferences":
        """The same, with each person judged by their own."""
        return self if self.common is None else Preferences(None, self.own, self.things)

    def edited(self, edit: Edit, others: Iterable[Hashable]) -> "Preferences":
        own = {person: edit(graph) for person, graph in self.own.items()}
        return Preferences(None if self.common is None else edit(self.common), own, list(others))


class SourceFile(NamedTuple):
    """A file's name without its folder, and its bytes or, if it is large, where they are."""

    name: str
    content: bytes | Path


@dataclass(frozen=True)
class Origin:
    """Where a question came from. No division depends on it."""

    # The options that it was read with, as a result records them.
    input: Mapping[str, Any] | None = None
    # One line on how many items and comparisons were read, and as what.
    summary: str = ""
    notices: tuple[Notice, ...] = ()
    files: tuple[SourceFile, ...] = ()
    # The rows of a table of values that name nothing that is divided.
    left_out: tuple[str, ...] = ()

    def noting(self, summary: str = "", *notices: Notice, **options: Any) -> "Origin":
        stated = {**(self.input or {}), **options} if options else self.input
        summary = f"{self.summary} {summary}".strip()
        return replace(self, input=stated, summary=summary, notices=(*self.notices, *notices))


@dataclass(frozen=True, eq=False, repr=False)
class Parts:
    preferences: Preferences
    values: Amounts = field(default_factory=Amounts)
    origin: Origin = Origin()
    # How many people can have a thing, where that is stated.
    places: Mapping[Hashable, int] = field(default_factory=dict)
    # "either" if whoever has one of two tied things does not miss the other.
    ties: str = "both"
    # The things that each who ranked said that they must not get.
    forbidden: Mapping[Hashable, Sequence[Hashable]] = field(default_factory=dict)

    def edited(
        self,
        items: "Parts | None" = None,
        add: Mapping[str, str | None] | None = None,
        remove: Iterable[Hashable] = (),
    ) -> "Parts":
        """The parts that divide just the things of `items`, with some added and some removed."""
        parts = self if items is None else self.including(items)
        parts = parts._with_added(add) if add else parts
        parts = parts._without(remove) if remove else parts
        if items is not None:
            parts._require_among(items.preferences.things, add or ())
        return parts

    def by_own(self) -> "Parts":
        """The parts with each person judged by their own list, and not by the agreed order."""
        if (preferences := self.preferences).common is None:
            return self
        items, lists = counted(len(preferences.things), "item"), len(preferences.own)
        summary = f"Read {items} in {counted(lists, 'ranking')}, each of which counts on its own."
        if added := (self.origin.input or {}).get("add"):
            summary += f" Added {item_list(list(added), 8)}."
        origin = replace(self.origin.noting(own=True), summary=summary)
        return replace(self, preferences=preferences.by_own(), origin=origin)

    def including(self, items: "Parts") -> "Parts":
        """The parts with every thing of `items`, under its spelling and with its value there."""
        things, listed = items.preferences.things, self.preferences.things
        spellings = Matcher(things).paired(listed)
        known, new = set(spellings.values()), dict[Hashable, Hashable]()
        for thing in things:
            if thing not in known:
                # A copy such as `chair (2)` is as good as the chair that people ranked.
                copied = _COPY.fullmatch(str(thing))
                new[thing] = copied[1] if copied and copied[1] in known else New.UNLISTED
        copies = {thing: like for thing, like in new.items() if like is not New.UNLISTED}
        respelled = {old: name for old, name in spellings.items() if old != name}

        # Thousands of lists may share their labels, and go on doing so.
        extended: dict[int, list[Hashable]] = {}

        def edit(graph: PreferenceGraph) -> PreferenceGraph:
            if graph._list is not None and not copies:
                if id(labels := graph._labels) not in extended:
                    extended[id(labels)] = [*map(respelled.get, labels, labels), *new]
                ranks = np.concatenate((graph._list, np.zeros(len(new), np.int32)))
                return graph_from_ranks(extended[id(labels)], ranks[:, None], is_poll=True)
            # A graph of one person's own comparisons has only what they mention.
            is_whole = graph is self.preferences.common or not isinstance(arrays_of(graph), Arcs)
            graph = editing.renamed(graph, respelled)
            return editing.with_items(graph, new if is_whole else copies)

        unlisted, notices = [thing for thing in new if thing not in copies], items.origin.notices
        if unlisted and items.origin.input != STAND_IN:
            count, names = counted(len(unlisted), "item"), listing(unlisted, _NAMED)
            message = f"nobody ranks {count} on the list of items: {names}"
            notices += (Notice(message, "unlisted", unlisted),)
        summary = f"With the list of items, there are {len(listed) + len(new):,}." * bool(new)
        origin = self.origin.noting(summary, *notices, items=items.origin.input or {})
        parts = self._carried(self.preferences.edited(edit, things), origin, spellings, ())
        values, places = items.values or parts.values, items.places or parts.places
        return replace(parts, values=values, places=places)

    def _carried(
        self, edited: Preferences, origin: Origin, names: dict[Any, Any], gone: Container[Any]
    ) -> "Parts":
        """What is said about each thing, under its new name, unless it has gone."""

        def name(thing: Hashable) -> Any:
            return names.get(thing, thing)

        places = {name(thing): count for thing, count in self.places.items() if thing not in gone}
        forbidden = {
            who: [name(thing) for thing in barred if thing not in gone]
            for who, barred in self.forbidden.items()
        }
        return Parts(edited, self.values.under(name, gone), origin, places, self.ties, forbidden)

    def _require_among(self, listed: Sequence[Hashable], added: Iterable[Hashable]) -> None:
        allowed, own = {*listed, *added}, self.preferences.own
        if unknown := [thing for thing in self.preferences.things if thing not in allowed]:
            first, *rest = unknown
            listers = (f"{quoted(who)} lists" for who in own if first in listed_items(own[who]))
            also = f" (nor {'are' if rest[1:] else 'is'} {listing(rest, _NAMED)})" * bool(rest)
            message = (
                f"{next(listers, 'the preferences have')} {quoted(first)}, which is not among the "
                f"items to divide{also}{nearest_hint(first, listed)}; correct it, put it in the "
                f"list of items, or take it out with {option('remove', str(first))}"
            )
            raise InputError(Notice(message, "unknown item", unknown))

    def _with_added(self, added: Mapping[str, str | None]) -> "Parts":
        known, flag = Matcher(self.preferences.things), option("add")
        for name in added:
            if found := known.candidates(name):
                twin = quoted(found[0])
                raise InputError(f"{flag}: {twin} is among the items already; leave it out")
        places: dict[Hashable, Hashable] = {
            name: known.match(like, flag) if like else New.LAST for name, like in added.items()
        }
        others = [*self.preferences.others, *added]
        preferences = self.preferences.edited(partial(editing.with_items, added=places), others)
        recorded = {**(self.origin.input or {}).get("add", {}), **added}
        origin = self.origin.noting(f"Added {item_list(list(added), 8)}.", add=recorded)
        return replace(self, preferences=preferences, origin=origin)

    def _without(self, removed: Iterable[Hashable]) -> "Parts":
        known = Matcher(self.preferences.things)
        gone = dict.fromkeys(known.match(name, option("remove")) for name in removed)
        others = (thing for thing in self.preferences.others if thing not in gone)
        preferences = self.preferences.edited(partial(editing.without_items, gone=gone), others)
        recorded = [*(self.origin.input or {}).get("remove", ()), *map(str, gone)]
        return self._carried(preferences, self.origin.noting(remove=recorded), {}, gone)


def listed_items(graph: PreferenceGraph) -> set[Hashable]:
    return set(compress(graph.items, ~editing.unlisted_in(graph)))


def just_things(things: Iterable[Hashable]) -> Parts:
    return Parts(Preferences(None, {}, list(things)))


def as_graphs(parts: Parts) -> PreferenceGraph | OwnGraphs:
    """The parts as the public readers return them. `parts_of` gets them back."""
    common = parts.preferences.common
    graphs = OwnGraphs(parts.preferences.own) if common is None else copy(common)
    vars(graphs).update(input=parts.origin.input, notices=parts.origin.notices, _parts=parts)
    return graphs


def parts_of(graphs: Graphs) -> Parts:
    """The parts behind whatever the public calls take as a graph."""
    read: Parts | None = getattr(graphs, "_parts", None)
    if isinstance(graphs, PreferenceGraph):
        return read or Parts(Preferences(graphs))
    own = graphs.values() if isinstance(graphs, Mapping) else [None]
    if not all(isinstance(graph, PreferenceGraph) for graph in own):
        raise InputError(
            "the preferences must be a PreferenceGraph, or a mapping from each person to one; "
            "see fairposet.read and fairposet.from_networkx"
        )
    # The caller may have changed the mapping since it was read.
    preferences = Preferences(None, dict(graphs), read.preferences.others if read else ())
    return replace(read, preferences=preferences) if read else Parts(preferences)
