"""The graphs in a draft: stored by the ids of things, written as comparisons, and joined."""

from collections.abc import Hashable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.fields import texts
from fairposet.native.arrays import Ints
from fairposet.page import limits
from fairposet.question.matching import Matcher
from fairposet.question.orders.editing import (
    Arcs,
    arrays_of,
    has_ties,
    tiers_of,
    unlisted_in,
    without_items,
)
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Preferences
from fairposet.reading.ties import tied_graph
from fairposet.reading.typed.grammar import typed_names
from fairposet.stored.preferences import preferences_from_json, preferences_to_json


def packed(graph: PreferenceGraph, ids: Mapping[Any, int]) -> dict[str, Any]:
    stored = preferences_to_json(Preferences(graph))
    return {"ids": [ids[item] for item in graph.items], "common": stored["common"]}


def unpacked(stored: Mapping[str, Any], names: Mapping[int, str]) -> PreferenceGraph:
    """What was above a thing that has gone stays above what was below it."""
    gone = {one: f"\x01gone {one}" for one in stored["ids"] if one not in names}
    labels = [names[one] if one in names else gone[one] for one in stored["ids"]]
    graph = preferences_from_json({"items": labels, "common": stored["common"], "own": {}}).common
    assert graph is not None
    return without_items(graph, set(gone.values())) if gone else graph


def listed_in(graph: PreferenceGraph) -> list[list[Hashable]] | None:
    """A person's tiers, or None if they gave comparisons that are no list."""
    return tiers_of(graph) or ([] if unlisted_in(graph).all() else None)


def _pairs(graph: PreferenceGraph) -> list[tuple[Hashable, Hashable]]:
    pairs = list(islice(graph.pairs(), limits.TYPED_COMPARISONS + 1))
    if len(pairs) > limits.TYPED_COMPARISONS:
        raise InputError(
            f"There are more than {limits.TYPED_COMPARISONS:,} comparisons, too many to change "
            "here. Change their file, and add that again."
        )
    return pairs


def _ties(graph: PreferenceGraph) -> list[tuple[Hashable, Hashable]]:
    """Each item with the first that it is tied with."""
    arrays = arrays_of(graph)
    keys = arrays.classes.tolist() if isinstance(arrays, Arcs) else map(tuple, arrays.tolist())
    first: dict[object, Hashable] = {}
    pairs = ((first.setdefault(key, one), one) for key, one in zip(keys, graph.items, strict=True))
    return [(one, other) for one, other in pairs if one != other]


def typed_order(graph: PreferenceGraph) -> str:
    typed = dict(zip(graph.items, typed_names(texts(graph.items)), strict=True))
    below: dict[str, list[str]] = {}
    for better, worse in _pairs(graph):
        below.setdefault(typed[better], []).append(typed[worse])
    lines = [f"{better} > {', '.join(worse)}" for better, worse in below.items()]
    return "\n".join(lines + [f"{typed[one]} = {typed[other]}" for one, other in _ties(graph)])


def joined_order(one: PreferenceGraph, other: PreferenceGraph) -> PreferenceGraph:
    """All that either says. It raises `CycleError` if they contradict each other."""
    known = Matcher(list(dict.fromkeys(one.items + other.items)))

    def ends(pairs: list[tuple[Hashable, Hashable]]) -> tuple[Ints, Ints]:
        ids = np.array([known.ids[item] for pair in pairs for item in pair], np.int32)
        return ids[0::2].copy(), ids[1::2].copy()

    arcs, ties = ends(_pairs(one) + _pairs(other)), ends(_ties(one) + _ties(other))
    return tied_graph(known.labels, *arcs, ties)


def compares(graph: PreferenceGraph | None) -> bool:
    return graph is not None and (any(graph.pairs()) or has_ties(graph))
