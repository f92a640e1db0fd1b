"""Theorem 8: out-forests with few agents, by a dynamic program over dissatisfaction profiles.

A profile says how many items of a subtree each agent misses. It lists only the agents who hold
nothing above the subtree, and one of those takes its root. All profiles of a subtree then have the
same total, so none that is dominated ever arises. Where one agent is left there is no choice, so
the program stops at level k - 1.
"""

from math import comb, exp, inf, lgamma, perm

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import IntGrid, Ints, Longs
from fairposet.orders.dag import group_by_key, levels
from fairposet.special.forest import NO_PARENT
from fairposet.special.profiles import ProfileSum, add_profiles
from fairposet.special.shape import Shape

_SECONDS_PER_CELL = 8e-8
_SECONDS_PER_COLUMN = 5e-5
# The first keeps the estimate itself quick; the others bound memory and the gaps between checks.
_MOST_ITEMS = 100_000
_MOST_CELLS_IN_A_TABLE = 1e7
_MOST_CELLS_KEPT = 3e8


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


def allocate(shape: Shape, agent_count: int, clock: Clock) -> Ints:
    tree = _Tree(shape, agent_count)
    # Narrow integers sort several times faster.
    cell = np.min_scalar_type(len(tree.bottom_up))
    below: dict[int, IntGrid] = {}
    sums: dict[int, list[ProfileSum]] = {}
    for item in tree.bottom_up.tolist():
        clock.check()
        subtrees = [_with_root(below.pop(child)) for child in tree.choices_below(item)]
        below[item] = subtrees[0] if subtrees else np.zeros((1, tree.left_below[item]), cell)
        sums[item] = []
        for subtree in subtrees[1:]:
            sums[item].append(add_profiles(below[item], subtree, clock))
            below[item] = sums[item][-1].profiles
    return _trace_back(tree, sums, int(below[tree.top][:, -1].argmin()), agent_count)


def _with_root(below: IntGrid) -> IntGrid:
    """One more agent takes the root and misses nothing; the others miss the root too."""
    return np.insert(below + 1, 0, 0, axis=1)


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
