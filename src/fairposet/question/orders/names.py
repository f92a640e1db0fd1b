"""The link between items as users name them and the integer ids that algorithms use."""

import dataclasses
import re
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from fairposet.native.arrays import Bytes, Ints, Longs
from fairposet.native.compiled import compiled, helper, is_loaded
from fairposet.question.matching import Matcher, fold_all, fold_joined

_FEW_NAMES = 50_000
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
# So many bytes of each text fit one integer, which settles most comparisons.
_PREFIX = 7


@compiled
def sorted_texts(joined: Bytes, count: int) -> tuple[Ints, Ints]:
    """A merge sort of texts that each end in a zero byte, and the places that repeat the last.

    Both are empty unless there are `count` texts.
    """
    start, found = np.zeros(count + 1, np.int32), 0
    for index in range(len(joined)):
        if not joined[index]:
            found += 1
            start[min(found, count)] = index + 1
    order, merged = np.empty(count, np.int32), np.empty(count, np.int32)
    if found != count:
        return order[:0], merged[:0]
    shared = start[1] - 1
    for text in range(1, count):
        length = 0
        while length < shared and joined[start[text] + length] == joined[length]:
            length += 1
        shared = length
    prefix = np.zeros(count, np.int64)
    for text in range(count):
        order[text], first = text, start[text] + shared
        for index in range(first, first + _PREFIX):
            prefix[text] = prefix[text] * 256 + (joined[index] if index < start[text + 1] else 0)
        start[text] = first + _PREFIX
    width = 1
    while width < count:
        for first in range(0, count, 2 * width):
            left, middle, end = first, min(first + width, count), min(first + 2 * width, count)
            right = middle
            for place in range(first, end):
                takes_left = right == end
                if left < middle and right < end:
                    takes_left = _compare(joined, start, prefix, order[left], order[right]) <= 0
                merged[place] = order[left if takes_left else right]
                left, right = left + takes_left, right + (not takes_left)
        order, merged, width = merged, order, 2 * width
    repeats = 0
    for place in range(1, count):
        if not _compare(joined, start, prefix, order[place - 1], order[place]):
            merged[repeats] = place
            repeats += 1
    return order, merged[:repeats]


@helper
def _compare(joined: Bytes, rest: Ints, prefix: Longs, one: int, other: int) -> int:
    """Two texts by their prefixes and then, if they go on, by what starts at `rest`."""
    if prefix[one] != prefix[other] or not prefix[one] & 255:
        return int(prefix[one] - prefix[other])
    left, right = rest[one], rest[other]
    while joined[left] and joined[left] == joined[right]:
        left, right = left + 1, right + 1
    return int(np.int64(joined[left]) - np.int64(joined[right]))


class Names(Matcher):
    """`labels` is in order of first mention; the item with id v is `labels[position[v]]`."""

    def __init__(self, labels: Sequence[Hashable], position: Ints) -> None:
        super().__init__(labels)
        self.position = position

    def __getitem__(self, item_id: int) -> Hashable:
        return self.labels[int(self.position[item_id])]

    def of(self, item_ids: Ints | Sequence[int]) -> list[Hashable]:
        indexes = self.position.take(np.asarray(item_ids, np.intp))
        if len(self.labels) <= min(_FEW_NAMES, 4 * len(indexes)):
            named: list[Hashable] = (
                np.fromiter(self.labels, object, len(self)).take(indexes).tolist()
            )
            return named
        # A view yields one integer at a time, where a list of them would outweigh the answer.
        return list(map(self.labels.__getitem__, indexes.data))

    @cached_property
    def ids(self) -> dict[Hashable, int]:
        ids = np.empty(len(self), np.int32)
        ids[self.position] = np.arange(len(self), dtype=np.int32)
        return dict(zip(self.labels, ids.tolist(), strict=True))


def name_order(labels: Sequence[Hashable]) -> Ints:
    """The indexes of the labels in alphabetical order, which is the same in every process.

    Letter case and spacing count last, since a reader keeps whichever spelling came first. Objects
    that print alike, such as those with no `repr` of their own, stay in the order given.
    """
    if labels and is_loaded(sorted_texts) and len(order := _sorted_if_plain(labels)):
        return order
    if set(map(type, labels)) <= {str, int}:
        texts = list(map(str, labels))
    else:
        texts = [label if isinstance(label, str) else _stable_repr(label) for label in labels]
    keys = fold_all(texts)
    indexes = list(range(len(labels)))
    if len(set(keys)) < len(keys):
        indexes.sort(key=lambda index: (texts[index], type(labels[index]).__qualname__))
    indexes.sort(key=keys.__getitem__)
    return np.fromiter(indexes, np.int32, len(indexes))


def _sorted_if_plain(labels: Sequence[Any]) -> Ints:
    """The order of the labels, or nothing unless all are texts with no zero character."""
    try:
        folded = fold_joined("\0".join(labels)) + "\0"
    except TypeError:
        return np.zeros(0, np.int32)
    # UTF-8 sorts as the characters do.
    joined = bytearray(folded, "utf-8", "surrogatepass")
    order, repeats = sorted_texts(np.frombuffer(joined, np.uint8), len(labels))
    for _, run in groupby(enumerate(repeats.tolist()), lambda pair: pair[1] - pair[0]):
        places = [place for _, place in run]
        alike = order[places[0] - 1 : places[-1] + 1]
        alike[:] = sorted(alike.tolist(), key=labels.__getitem__)
    return order


def _stable_repr(label: object) -> str:
    """Like `repr`, but with sets sorted and with no address in memory."""
    if isinstance(label, np.generic):
        return repr(label.item())
    if isinstance(label, frozenset):
        return "{" + ", ".join(sorted(map(_stable_repr, label))) + "}"
    if isinstance(label, tuple):
        return "(" + ", ".join(map(_stable_repr, label)) + ")"
    if dataclasses.is_dataclass(label) and not isinstance(label, type):
        fields = (field.name for field in dataclasses.fields(label) if field.compare)
        return type(label).__name__ + _stable_repr(tuple(getattr(label, name) for name in fields))
    if isinstance(label, str):
        return repr(str(label))
    has_only_str = type(label).__repr__ is object.__repr__
    return _ADDRESS.sub("", str(label) if has_only_str else repr(label))
