"""Tables of dissatisfaction profiles. Agents are alike, so each is stored once, ascending."""

from typing import NamedTuple

import numpy as np

from fairposet.model.clock import Clock
from fairposet.native.arrays import IntGrid, Longs

_CELLS_BETWEEN_CLOCK_CHECKS = 1 << 20


class ProfileSum(NamedTuple):
    """Every sum of a `left` profile and some arrangement of a right one, and how each arose."""

    profiles: IntGrid
    left: IntGrid
    arranged: IntGrid
    # For each row of `arranged`, the right profile that it rearranges.
    right_row: Longs
    # For each profile, its left row * len(arranged) + its row of `arranged`.
    origin: Longs

    def split(self, row: int, agents: Longs) -> tuple[tuple[int, Longs], tuple[int, Longs]]:
        """The left and the right row behind a profile, each with the agent of every column."""
        left_row, choice = divmod(int(self.origin[row]), len(self.arranged))
        added = self.arranged[choice]
        left_agents = np.empty_like(agents)
        left_agents[np.argsort(self.left[left_row] + added, kind="stable")] = agents
        right_agents = left_agents[np.argsort(added, kind="stable")]
        return (left_row, left_agents), (int(self.right_row[choice]), right_agents)


def add_profiles(left: IntGrid, right: IntGrid, clock: Clock) -> ProfileSum:
    arranged, right_row = _arrangements(right, clock)
    profiles, origin = left[:0], np.empty(0, np.int64)
    stride = 1 + _CELLS_BETWEEN_CLOCK_CHECKS // arranged.size
    for first in range(0, len(left), stride):
        clock.check()
        sums = (left[first : first + stride, None] + arranged).reshape(-1, left.shape[1])
        sums.sort(axis=1)
        profiles, origin = _distinct(
            np.concatenate([profiles, sums]),
            np.concatenate([origin, first * len(arranged) + np.arange(len(sums))]),
        )
    return ProfileSum(profiles, left, arranged, right_row, origin)


def _arrangements(profiles: IntGrid, clock: Clock) -> tuple[IntGrid, Longs]:
    """The distinct orderings of each profile, and the row that each came from."""
    rows, source = profiles, np.arange(len(profiles))
    for column in range(1, profiles.shape[1]):
        clock.check()
        swapped = np.tile(rows, (column + 1, 1, 1))
        for other in range(column):
            swapped[other, :, other] = rows[:, column]
            swapped[other, :, column] = rows[:, other]
        rows, source = _distinct(np.concatenate(swapped), np.tile(source, column + 1))
    return rows, source


def _distinct(rows: IntGrid, tags: Longs) -> tuple[IntGrid, Longs]:
    """Like `np.unique` over rows, which is many times slower."""
    order = np.lexsort(rows.T)
    ordered = rows[order]
    fresh = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    return ordered[fresh], tags[order[fresh]]
