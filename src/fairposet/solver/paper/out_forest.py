"""Theorem 8: out-forests with few agents, by a dynamic program over dissatisfaction profiles.

A profile says how many items of a subtree each agent misses. It lists only the agents who hold
nothing above the subtree, and one of those takes its root. All profiles of a subtree then have the
same total, so none that is dominated ever arises. Where one agent is left there is no choice, so
the program stops at level k - 1.
"""

from math import comb, exp, inf, lgamma, perm
from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import IntGrid, Ints, Longs
from fairposet.question.orders.dag import group_by_key, levels
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.clock import Clock
from fairposet.solver.paper.forest import NO_PARENT
from fairposet.solver.paper.shape import Shape

_CELLS_BETWEEN_CLOCK_CHECKS = 1 << 20
_SECONDS_PER_CELL = 8e-8
_SECONDS_PER_COLUMN = 5e-5
# The first keeps the estimate itself quick; the others bound memory and the gaps between checks.
_MOST_ITEMS = 100_000
_MOST_CELLS_IN_A_TABLE = 1e7
_MOST_CELLS_KEPT = 3e8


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


class _Tree:
    """The forest under one more root, which has the id `top` and which nobody holds."""

    def __init__(self, shape: Shape, agent_count: int) -> None:
        self.top = shape.size
        parent = np.where(shape.forest.parent == NO_PARENT, self.top, shape.forest.parent)
        ids = np.arange(self.top, dtype=np.int32)
        self._start, self._children = group_by_key(parent, ids, self.top + 1)
        # How many agents hold neither an item nor anything above it.
        self.left_below = np.append(agent_count - levels(shape.dag), agent_count)
        self.bottom_up = np.append(np.flatnonzero(self.left_below[:-1] > 0)[::-1], self.top)

    def children(self, item: int) -> Ints:
        return self._children[self._start[item] : self._start[item + 1]]

    def choices_below(self, item: int) -> list[int]:
        return self.children(item).tolist() if self.left_below[item] > 1 else []


def require(shape: Shape, agent_count: int) -> None:
    _ = shape.forest


def allocate(shape: Shape, agent_count: int) -> Ints:
    tree = _Tree(shape, agent_count)
    # Narrow integers sort several times faster.
    cell = np.min_scalar_type(len(tree.bottom_up))
    below: dict[int, IntGrid] = {}
    sums: dict[int, list[ProfileSum]] = {}
    for item in tree.bottom_up.tolist():
        shape.clock.check()
        # One more agent takes a child and misses nothing; the others miss the child too.
        children = tree.choices_below(item)
        subtrees = [np.insert(below.pop(child) + 1, 0, 0, axis=1) for child in children]
        below[item] = subtrees[0] if subtrees else np.zeros((1, tree.left_below[item]), cell)
        sums[item] = []
        for subtree in subtrees[1:]:
            sums[item].append(add_profiles(below[item], subtree, shape.clock))
            below[item] = sums[item][-1].profiles
    return _trace_back(tree, sums, int(below[tree.top][:, -1].argmin()), agent_count)


def _trace_back(
    tree: _Tree, sums: dict[int, list[ProfileSum]], best_row: int, agent_count: int
) -> Ints:
    owner = np.full(tree.top, NOBODY, np.int32)
    pending: list[tuple[int, int, Longs]] = [(tree.top, best_row, np.arange(agent_count))]
    while pending:
        item, row, agents = pending.pop()
        if len(agents) == 1:
            owner[tree.children(item)] = agents[0]
        for child in reversed(tree.choices_below(item)):
            child_row, child_agents = row, agents
            if sums[item]:
                (row, agents), (child_row, child_agents) = sums[item].pop().split(row, agents)
            owner[child] = child_agents[0]
            pending.append((child, child_row, child_agents[1:]))
    return owner


def estimate_seconds(shape: Shape, agent_count: int) -> float:
    """Run the program on the sizes of its tables alone."""
    tree = _Tree(shape, agent_count)
    if len(tree.bottom_up) > _MOST_ITEMS:
        return inf
    seconds = kept_cells = 0.0
    rows: dict[int, float] = {}
    counted: dict[int, int] = {}
    for item in tree.bottom_up.tolist():
        width = int(tree.left_below[item])
        rows[item], counted[item] = 1, 0
        for child in tree.choices_below(item):
            arranged = rows[child]
            if counted[item]:
                arranged = _arrangement_count(rows[child], counted[child], width)
                cells = (rows[item] + width) * arranged * width
                seconds += cells * _SECONDS_PER_CELL + width * _SECONDS_PER_COLUMN
            counted[item] += counted[child] + 1
            rows[item] = min(rows[item] * arranged, _ways_to_share(counted[item], width))
            kept_cells += (rows[item] + arranged) * width
            largest = max(rows[item], arranged * width) * width
            if largest > _MOST_CELLS_IN_A_TABLE and len(tree.children(item)) > 1:
                return inf
    return seconds if kept_cells <= _MOST_CELLS_KEPT else inf


def _arrangement_count(profiles: float, items: int, agents: int) -> float:
    """About how many ways there are to give agents the profiles of a root with `items` below."""
    # Agents who hold nothing of the subtree are alike. Twenty that differ are beyond any limit.
    holders = min(agents, items + 1, 20)
    shares = agents * comb(items + agents - 1, min(items, agents - 1, 20))
    return min(profiles * perm(agents, holders), shares)


def _ways_to_share(items: int, agents: int) -> float:
    """About how many partitions of the number `items` have at most `agents` parts."""
    parts = min(items, agents)
    padded = items + parts * (parts + 3) // 4
    log_ways = lgamma(padded) - lgamma(padded - parts + 1) - lgamma(parts) - lgamma(parts + 1)
    return max(1, exp(min(log_ways, 100)))
