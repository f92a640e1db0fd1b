"""Sorting texts as machine code, which spares a Python comparison for each pair."""

import numpy as np
from numpy.typing import NDArray

from fairposet.native.arrays import Ints
from fairposet.native.compiled import compiled, helper

Bytes = NDArray[np.uint8]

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
        order[text] = text
        for index in range(start[text] + shared, start[text] + shared + _PREFIX):
            prefix[text] = prefix[text] * 256 + (joined[index] if index < start[text + 1] else 0)
    width = 1
    while width < count:
        for first in range(0, count, 2 * width):
            left, middle, end = first, min(first + width, count), min(first + 2 * width, count)
            right = middle
            for place in range(first, end):
                takes_left = right == end
                if left < middle and right < end:
                    one, other = order[left], order[right]
                    sign = prefix[one] - prefix[other]
                    if not sign:
                        sign = _compare(joined, start[one] + shared, start[other] + shared)
                    takes_left = sign <= 0
                merged[place] = order[left if takes_left else right]
                left, right = left + takes_left, right + (not takes_left)
        order, merged, width = merged, order, 2 * width
    repeats = 0
    for place in range(1, count):
        one, other = order[place - 1], order[place]
        if prefix[one] == prefix[other] and not _compare(joined, start[one], start[other]):
            merged[repeats] = place
            repeats += 1
    return order, merged[:repeats]


@helper
def _compare(joined: Bytes, one: int, other: int) -> int:
    while joined[one] and joined[one] == joined[other]:
        one, other = one + 1, other + 1
    return int(np.int64(joined[one]) - np.int64(joined[other]))
