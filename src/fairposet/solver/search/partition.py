"""Number partitioning: signs for some numbers, so that their sum is near zero.

A greedy pass comes close, and meet in the middle (Horowitz and Sahni, 1974) is exact for a sample.
Its work does not depend on how large the numbers are.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, LongGrid, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import helper

_GREEDY_PASSES = 3
# The numbers in each half of the sample.
_HALF = 8


class Halves(NamedTuple):
    """For each half of a sample: its subset sums in order, and their subsets as bit masks.

    Rows 0 and 1 are the halves, and row 2 is for merging.
    """

    sums: LongGrid
    subsets: LongGrid


def make_halves() -> Halves:
    return Halves(*np.zeros((2, 3, 1 << _HALF), np.int64))


@helper
def _list_sums(halves: Halves, half: int, lead: Longs, flipped: Flags, start: int, end: int) -> int:
    """What flipping each subset of `lead[start:end]` would add. Returns how many sums differ."""
    sums, subsets = halves.sums, halves.subsets
    sums[half, 0], subsets[half, 0], count = 0, 0, 1
    for index in range(start, end):
        step = 2 * lead[index] if flipped[index] else -2 * lead[index]
        without = within = merged = 0
        while within < count or without < count:
            if within == count or (
                without < count and sums[half, without] <= sums[half, within] + step
            ):
                total, subset = sums[half, without], subsets[half, without]
                without += 1
            else:
                total, subset = sums[half, within] + step, subsets[half, within] | (1 << index)
                within += 1
            if merged == 0 or total != sums[2, merged - 1]:
                sums[2, merged], subsets[2, merged] = total, subset
                merged += 1
        for place in range(merged):
            sums[half, place], subsets[half, place] = sums[2, place], subsets[2, place]
        count = merged
    return count


@helper
def _settle_sample(halves: Halves, lead: Longs, flipped: Flags, count: int, total: int) -> int:
    """Give the first `count` numbers their best signs. Returns the work."""
    first = _list_sums(halves, 0, lead, flipped, 0, count // 2)
    second = _list_sums(halves, 1, lead, flipped, count // 2, count)
    least, subset = abs(total), 0
    low, high = 0, second - 1
    while low < first and high >= 0:
        reached = total + halves.sums[0, low] + halves.sums[1, high]
        if abs(reached) < least:
            least, subset = abs(reached), halves.subsets[0, low] | halves.subsets[1, high]
        if reached < 0:
            low += 1
        else:
            high -= 1
    for index in range(count):
        flipped[index] ^= bool((subset >> index) & 1)
    return 6 * (first + second)


@helper
def choose_signs(
    halves: Halves, lead: Longs, flipped: Flags, count: int, total: int, random: Longs
) -> int:
    """Flip some of the first `count` numbers, whose sum with a constant is `total`.

    They should be in random order. Half of the calls start from random signs, so that repeated
    calls reach different partitions. Returns the work.
    """
    shaken = random_below(random, 2) == 0
    for index in range(count):
        flipped[index] = shaken and random_below(random, 2) == 0
        if flipped[index]:
            total -= 2 * lead[index]
    for _ in range(_GREEDY_PASSES):
        for index in range(count):
            after = total + 2 * lead[index] if flipped[index] else total - 2 * lead[index]
            if abs(after) < abs(total):
                flipped[index], total = not flipped[index], after
        if abs(total) <= 1:
            return 4 * count
    return 4 * count + _settle_sample(halves, lead, flipped, min(count, 2 * _HALF), total)
