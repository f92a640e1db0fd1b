"""Items that turned up after the file was written."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from fairposet.errors import InputError, quoted
from fairposet.formats.matching import NameMatcher
from fairposet.model.graph import AgentGraphs, PreferenceGraph, graph_from_arcs
from fairposet.model.reading import reading_of
from fairposet.text.words import item_list

_NAMED = 8


def with_added(
    preferences: PreferenceGraph | AgentGraphs, added: Mapping[str, str | None]
) -> PreferenceGraph | AgentGraphs:
    """The preferences with more items, each tied with a known item or, for None, last of all.

    It takes time in proportion to the comparisons, with ties spelled out.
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
    tied: dict[Hashable, list[Hashable]] = {item: [item] for item in graph.items}
    for name, like in likes.items():
        # Someone with no opinion of an item has none of its like.
        if like in tied:
            tied[like].append(name)
    stated = list(graph.pairs())
    pairs = [(one, other) for top, low in stated for one in tied[top] for other in tied[low]]
    above_another = {better for better, _ in stated}
    worst = [item for first, tie in tied.items() if first not in above_another for item in tie]
    pairs += [(item, name) for name, like in likes.items() if like is None for item in worst]
    new = [name for name, like in likes.items() if like is None or like in tied]
    labels = [*graph.items, *new]
    number = {item: index for index, item in enumerate(labels)}
    ends = np.array([(number[top], number[low]) for top, low in pairs], np.int32).reshape(-1, 2)
    return graph_from_arcs(labels, ends[:, 0], ends[:, 1])
