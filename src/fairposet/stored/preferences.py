"""Preferences as the data in a saved question. docs/result-file.md defines each form."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from fairposet.common import fields
from fairposet.native.arrays import Ints
from fairposet.question.matching import Matcher
from fairposet.question.orders.editing import Arcs, arrays_of, graph_of_arrays, tiers_of
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Preferences


def preferences_to_json(preferences: Preferences) -> dict[str, Any]:
    things, common = preferences.things, preferences.common
    return {
        "items": fields.texts(things),
        "common": None if common is None else _graph_to_json(common, things),
        "own": {str(who): _graph_to_json(graph, things) for who, graph in preferences.own.items()},
    }


def _graph_to_json(graph: PreferenceGraph, things: Sequence[Hashable]) -> dict[str, Any]:
    labels, arrays = graph._labels, arrays_of(graph)
    data: dict[str, Any] = {} if labels == things else {"items": fields.texts(labels)}
    if isinstance(arrays, Arcs):
        classes, better, worse = (part.tolist() for part in arrays)
        return data | {"classes": classes, "better": better, "worse": worse}
    if tiers := tiers_of(graph):
        return data | {"list": list(map(fields.texts, tiers))}
    return data | {"ranks": arrays.T.tolist(), "are_lists": graph._is_poll}


def preferences_from_json(data: Any) -> Preferences:
    things = _distinct(fields.field(data, "items", list))
    common, own = fields.field(data, "common", Mapping, None), fields.field(data, "own", Mapping)
    known = Matcher(things)
    graphs = {who: _graph_from_json(own[who], known) for who in own}
    if common is None:
        return Preferences(None, graphs, things)
    if "items" in common:
        raise fields.damaged("common")
    return Preferences(_graph_from_json(common, known), graphs)


def _graph_from_json(data: Any, known: Matcher) -> PreferenceGraph:
    if (own := fields.field(data, "items", list, None)) is not None:
        if not known.ids.keys() >= set(_distinct(own)):
            raise fields.damaged("items")
        known = Matcher(own)
    size = len(known)
    if (tiers := fields.field(data, "list", list[list[Hashable]], None)) is not None:
        _distinct(list(chain.from_iterable(tiers)))
        ranks = np.zeros((size, 1), np.int32)
        for place, tier in enumerate(tiers):
            ranks[[known.require(item, "the saved question") for item in tier]] = size - place
        return graph_of_arrays(known.labels, ranks, is_poll=True)
    if (columns := fields.field(data, "ranks", list, None)) is not None:
        columns = [_numbers(one, "ranks", size, -(2**30)) for one in columns or [None]]
        is_poll = fields.field(data, "are_lists", bool)
        return graph_of_arrays(known.labels, np.column_stack(columns), is_poll)
    classes = _numbers(data.get("classes"), "classes", size)
    tails = _numbers(data.get("better"), "better")
    heads = _numbers(data.get("worse"), "worse", len(tails))
    is_hub = ~np.isin(tails, classes) & ~np.isin(heads, classes)
    highest = max(part.max(initial=0) for part in (classes, tails, heads))
    if is_hub.any() or highest > size + len(tails):
        raise fields.damaged("classes")
    return graph_of_arrays(known.labels, Arcs(classes, tails, heads))


def _distinct(items: Any) -> list[Hashable]:
    names: list[Hashable] = fields.read(items, list[Hashable], "items")
    if len(set(names)) < len(names):
        raise fields.damaged("items")
    return names


def _numbers(listed: Any, key: str, count: int | None = None, least: int = 0) -> Ints:
    numbers = fields.read(listed, list[int], key)
    is_in_range = least <= min(numbers, default=0) and max(numbers, default=0) < 2**30
    if count not in (None, len(numbers)) or not is_in_range:
        raise fields.damaged(key)
    return np.array(numbers, np.int32)


def preferences_from_pairs(data: Any) -> Preferences:
    """The form in which version 1 held preferences that came from no file."""

    def graph(stated: Any) -> PreferenceGraph:
        pairs = fields.field(stated, "pairs", list[tuple[Hashable, Hashable]])
        return PreferenceGraph(pairs, fields.field(stated, "items", list[Hashable]))

    common = fields.field(data, "common", Mapping, None)
    own = {who: graph(stated) for who, stated in fields.field(data, "own", Mapping, {}).items()}
    preferences = Preferences(common and graph(common), own)
    if not set(preferences.things).issuperset(chain(*(one.items for one in own.values()))):
        raise fields.damaged("own")
    return preferences
