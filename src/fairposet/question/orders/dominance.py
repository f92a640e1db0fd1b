"""Dominance among points, answered from a small index without listing every relation."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, IntGrid, Ints, LongGrid, Longs
from fairposet.native.bits import FULL_WORD, WORD_BITS, WORD_SHIFT, lowest_bit
from fairposet.native.compiled import compiled, helper

# Work on points is quadratic, so the interpreter gets only a few.
FEW_POINTS = 400
_INDEXED_CRITERIA = 24
_BUCKETS = 64
_HASH_FACTOR = 0x2545F4914F6CDD1D


class Points(NamedTuple):
    """Rows of ranks, higher is better, by descending total so that ids are topological."""

    ranks: IntGrid
    # Equal rows are one point: point v stands for the items from `start[v]` to `start[v + 1]`.
    start: Ints
    # Only the points before this one have a higher total, so only they can be better.
    rivals: Ints
    # Row `bucket[v, c]` of `at_least` is a bit set that holds every point no worse than v on
    # criterion c, and a few that are just below it.
    bucket: IntGrid
    at_least: LongGrid


def index_points(ranks: IntGrid) -> tuple[Points, Ints]:
    """The distinct points in topological order, and each item's row in `ranks`."""
    first = _first_equal_rows(ranks)
    position = np.lexsort((first, -ranks.sum(axis=1, dtype=np.int64))).astype(np.int32)
    start = np.flatnonzero(np.append(first[position] == position, True)).astype(np.int32)
    return _index_sorted(ranks[position[start[:-1]]], start), position


def _first_equal_rows(ranks: IntGrid) -> Longs:
    """Rows are grouped by a hash, which may wrap. One that it misplaces stays on its own."""
    factors = np.cumprod(np.full(ranks.shape[1], _HASH_FACTOR, np.int64))
    hashes = np.einsum("ij,j->i", ranks, factors)
    _, firsts, group = np.unique(hashes, return_index=True, return_inverse=True)
    first = firsts[group]
    return np.where((ranks[first] == ranks).all(axis=1), first, np.arange(len(ranks)))


def select_points(points: Points, items: Ints) -> Points:
    """The points of ascending `items`, each standing for those of its items that are listed."""
    start = np.searchsorted(items, points.start).astype(np.int32)
    kept = np.flatnonzero(np.diff(start))
    return _index_sorted(points.ranks[kept], np.append(start[kept], start[-1]))


def _index_sorted(ranks: IntGrid, start: Ints) -> Points:
    size, criteria = len(ranks), min(ranks.shape[1], _INDEXED_CRITERIA)
    negated_totals = -ranks.sum(axis=1, dtype=np.int64)
    rivals = np.searchsorted(negated_totals, negated_totals).astype(np.int32)
    buckets = max(1, min(_BUCKETS, size // 16))
    bucket = np.empty((size, criteria), np.int32)
    at_least = np.zeros((criteria, buckets, size // WORD_BITS + 1), np.int64)
    ids = np.arange(size)
    for criterion in range(criteria):
        column = ranks[:, criterion]
        own = np.searchsorted(np.sort(column), column) * buckets // max(size, 1)
        np.bitwise_or.at(at_least[criterion], (own, ids >> WORD_SHIFT), 1 << (ids % WORD_BITS))
        at_least[criterion] = np.bitwise_or.accumulate(at_least[criterion, ::-1])[::-1]
        bucket[:, criterion] = criterion * buckets + own
    sets = at_least.reshape(criteria * buckets, at_least.shape[2])
    return Points(np.ascontiguousarray(ranks), start, rivals, bucket, sets)


@helper
def is_no_worse(ranks: IntGrid, item: int, other: int) -> bool:
    criterion = 0
    while criterion < ranks.shape[1] and ranks[item, criterion] >= ranks[other, criterion]:
        criterion += 1
    return bool(criterion == ranks.shape[1])


@helper
def mark_candidates(points: Points, item: int, candidates: Longs) -> int:
    """Fill a bit set with a superset of the better items, and return its length in words."""
    rivals = int(points.rivals[item])
    words = (rivals >> WORD_SHIFT) + 1
    for word in range(words):
        candidates[word] = FULL_WORD
    candidates[words - 1] = (1 << (rivals % WORD_BITS)) - 1
    for criterion in range(points.bucket.shape[1]):
        bucket = points.bucket[item, criterion]
        for word in range(words):
            candidates[word] &= points.at_least[bucket, word]
    return words


@helper
def next_better(ranks: IntGrid, item: int, candidates: Longs, words: int, after: int) -> int:
    """Take candidates out until one is better than `item`; -1 at the end. Start after 0."""
    for word in range(after >> WORD_SHIFT, words):
        while candidates[word]:
            bits = int(candidates[word])
            candidates[word] = bits & (bits - 1)
            other = (word << WORD_SHIFT) + lowest_bit(bits)
            if is_no_worse(ranks, other, item):
                return other
    return -1


@compiled(small=FEW_POINTS)
def count_predecessors(points: Points, cap: int) -> Ints:
    """|pred[v]| for the items of each point, counted until it reaches `cap`."""
    counts = np.ones(len(points.ranks), np.int32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    for item in range(len(counts)):
        words = mark_candidates(points, item, candidates)
        better = next_better(points.ranks, item, candidates, words, 0)
        while better >= 0 and counts[item] < cap:
            counts[item] += points.start[better + 1] - points.start[better]
            better = next_better(points.ranks, item, candidates, words, better)
    return counts


@compiled(small=FEW_POINTS)
def points_above(points: Points, marked: Flags) -> Flags:
    """Which points are better than a marked one."""
    candidates = np.empty(points.at_least.shape[1], np.int64)
    reached = np.zeros(len(marked), np.bool_)
    for item in range(len(marked) - 1, -1, -1):
        if marked[item] and not reached[item]:
            words = mark_candidates(points, item, candidates)
            better = next_better(points.ranks, item, candidates, words, 0)
            while better >= 0:
                reached[better] = True
                better = next_better(points.ranks, item, candidates, words, better)
    return reached


@compiled(small=FEW_POINTS)
def points_below(points: Points, marked: Flags) -> Flags:
    """Which points are worse than a marked one."""
    reached = np.zeros(len(marked), np.bool_)
    tops = np.empty(len(marked), np.int32)
    top_count = 0
    for item in range(len(marked)):
        index = 0
        while index < top_count and not (
            tops[index] < points.rivals[item] and is_no_worse(points.ranks, tops[index], item)
        ):
            index += 1
        if index < top_count:
            reached[item] = True
        elif marked[item]:
            tops[top_count] = item
            top_count += 1
    return reached


@compiled(small=FEW_POINTS)
def list_parents(points: Points, remembered: int, most_arcs: int) -> tuple[Ints, Ints]:
    """Each point's parents, descending; the last start is -1 if they exceed `most_arcs`.

    The ancestors of the first `remembered` points are kept as bit sets to drop implied arcs.
    """
    size = len(points.ranks)
    start = np.zeros(size + 1, np.int32)
    # Pages that are never written cost no memory.
    parents = np.empty(min(most_arcs, size * size // 2) + size, np.int32)
    offset = np.zeros(size + 1, np.int64)
    for item in range(size):
        offset[item + 1] = offset[item] + (item < remembered) * ((item >> WORD_SHIFT) + 1)
    ancestors = np.zeros(offset[size], np.uint32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    filled = 0
    for item in range(size):
        for word in range(mark_candidates(points, item, candidates) - 1, -1, -1):
            bit = WORD_BITS
            while candidates[word]:
                bit -= 1
                if not (candidates[word] >> bit) & 1:
                    continue
                candidates[word] ^= 1 << bit
                other = (word << WORD_SHIFT) + bit
                if not is_no_worse(points.ranks, other, item):
                    continue
                parents[filled] = other
                filled += 1
                above = ancestors[offset[other] : offset[other + 1]]
                for lower in range(len(above)):
                    candidates[lower] &= ~np.int64(above[lower])
                if item < remembered:
                    own = ancestors[offset[item] : offset[item + 1]]
                    own[word] |= 1 << bit
                    for lower in range(len(above)):
                        own[lower] |= above[lower]
        start[item + 1] = filled
        if filled > most_arcs:
            start[size] = -1
            break
    return start, parents[:filled]
