"""Orders as rows of ranks, in which a row beats another if none of its ranks is lower."""

import numpy as np

from fairposet.native.arrays import Flags, IntGrid

# Counting comparisons takes a pass over all pairs of rows for each column.
_MOST_COUNTED_ROWS = 500
_MOST_COUNTED_STEPS = 20_000_000


def with_lone_items(ranks: IntGrid, lone: Flags) -> IntGrid:
    """Two columns with the order of the one given, but with the `lone` rows compared with nothing.

    They go on a falling line, above all others in the first column and below in the second.
    """
    count = int(np.count_nonzero(lone))
    if not count:
        return ranks
    spread = np.column_stack([ranks[:, 0], ranks[:, 0] + count]).astype(np.int32)
    steps = np.arange(count)
    spread[lone] = np.column_stack([ranks.max() + 1 + steps, count - 1 - steps])
    return spread


def direct_comparisons(ranks: IntGrid) -> int | None:
    """How many pairs of rows have one beat the other with none between; None if slow to count."""
    size, width = ranks.shape
    if width == 1:
        tiers = np.unique(ranks, return_counts=True)[1]
        return int(tiers[1:] @ tiers[:-1])
    if size > _MOST_COUNTED_ROWS or size * size * width > _MOST_COUNTED_STEPS:
        return None
    no_worse = np.ones((size, size), np.bool_)
    for column in ranks.T:
        no_worse &= column[:, None] >= column
    beats = no_worse & ~no_worse.T
    return sum(int(np.count_nonzero(row & ~beats[row].any(axis=0))) for row in beats)
