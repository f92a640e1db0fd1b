"""The common order as comparisons that can be typed, and added to."""

from collections.abc import Hashable
from itertools import islice

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.fields import texts
from fairposet.native.arrays import Ints
from fairposet.page import limits
from fairposet.question.matching import Matcher
from fairposet.question.orders.editing import Arcs, arrays_of
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.ties import tied_graph
from fairposet.reading.typed.quoting import typed_names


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
