"""Branch and bound for a tiny core, where starting CP-SAT would take far longer than the proof."""

from typing import NamedTuple

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import FlagGrid, Ints, LongGrid, Longs
from fairposet.native.bits import lowest_bit
from fairposet.native.compiled import compiled, helper, work_slice
from fairposet.reduction.core import Core
from fairposet.search.arena import whole_arena
from fairposet.search.tally import TOTAL, WORST, Aim, compare, sort_ranking

_MOST_ITEMS = 24
_WORK_LIMIT = 20_000_000
# Places in `Tree.counters`.
_DEPTH, _WORK, _IMPROVED = range(3)


class Tree(NamedTuple):
    """Items are decided in order. Sets of items are bit masks."""

    # What each agent covers with each item, and could still cover with the items from each on.
    covers: LongGrid
    within_reach: LongGrid
    # How many of the items from each on would cover each item, for one agent or another.
    supply: LongGrid
    weight: LongGrid
    may_hold: FlagGrid
    interchangeable: bool
    choice: Ints
    covered: LongGrid
    size: Ints
    missed: Longs
    ranking: Ints
    best_sorted: Longs
    best_owner: Ints
    counters: Longs


class Exhausted(NamedTuple):
    """An optimal allocation of the core, or None if nothing beats the outcome that was given."""

    owner: Ints | None


def exhaust(core: Core, best: list[int], interchangeable: bool, clock: Clock) -> Exhausted | None:
    """Try every allocation that could beat `best`. None if there are too many."""
    size, agents = core.size, core.agent_count
    if size > _MOST_ITEMS or agents > _MOST_ITEMS or core.is_cut:
        return None
    nothing = np.zeros(0, np.int32)
    aim = whole_arena(core).aim(np.zeros(agents, np.int64), best, nothing, nothing)
    may_hold = ~aim.barred
    promised = np.flatnonzero(core.promised_to != NOBODY)
    may_hold[promised, core.promised_to[promised]] = True
    # Leaving an item out never helps, unless bundles are capped or nobody may hold it.
    if core.problem.max_items == core.problem.size:
        may_hold[:, agents] = ~may_hold[:, :agents].any(axis=1)
    covers, weight = _cover_table(core)
    covers &= may_hold[:, :agents, None]
    masks = (covers << np.arange(size)).sum(axis=2)
    supply = np.cumsum(covers[::-1].any(axis=1), axis=0)[::-1]
    tree = Tree(
        covers=masks,
        within_reach=np.pad(np.bitwise_or.accumulate(masks[::-1])[::-1], ((0, 1), (0, 0))),
        supply=np.pad(supply, ((0, 1), (0, 0))),
        weight=weight,
        may_hold=may_hold,
        interchangeable=interchangeable,
        choice=np.full(size + 1, -1, np.int32),
        covered=np.zeros((size + 1, agents), np.int64),
        size=np.zeros(agents + 1, np.int32),
        missed=np.zeros(agents, np.int64),
        ranking=np.arange(agents, dtype=np.int32),
        best_sorted=aim.enough,
        best_owner=np.zeros(size, np.int32),
        counters=np.zeros(3, np.int64),
    )
    while tree.counters[_DEPTH] >= 0:
        if tree.counters[_WORK] >= _WORK_LIMIT or clock.expired():
            return None
        _descend(aim, tree, min(_WORK_LIMIT, int(tree.counters[_WORK]) + work_slice()))
    if not tree.counters[_IMPROVED]:
        return Exhausted(None)
    return Exhausted(np.where(tree.best_owner < agents, tree.best_owner, NOBODY).astype(np.int32))


def _cover_table(core: Core) -> tuple[FlagGrid, LongGrid]:
    """Whether item u covers item v for agent a, as [u, a, v]; and what v weighs for a."""
    rows, views = core.rows, len(core.rows.view_start) - 1
    row_item = rows.members[rows.member_start[1:] - 1]
    row_view = np.repeat(np.arange(views), np.diff(rows.view_start))
    entry_row = np.repeat(np.arange(len(row_item)), np.diff(rows.member_start))
    covers = np.zeros((core.size, views, core.size), np.bool_)
    covers[rows.members, row_view[entry_row], row_item[entry_row]] = True
    weight = np.zeros((views, core.size), np.int64)
    weight[row_view, row_item] = rows.weight
    copies = core.agent_count // views
    return np.repeat(covers, copies, axis=1), np.repeat(weight, copies, axis=0)


@helper
def _can_improve(aim: Aim, tree: Tree, depth: int) -> bool:
    """Whether the items from `depth` on could still complete a better allocation."""
    agents, items = len(tree.missed), len(tree.best_owner)
    lacking = 0
    for agent in range(agents):
        lacking += max(0, aim.min_items[agent] - tree.size[agent])
        hope = int(tree.covered[depth, agent])
        if tree.size[agent] < aim.max_items[agent]:
            hope |= int(tree.within_reach[depth, agent])
        lost = hope ^ ((1 << items) - 1)
        tree.missed[agent] = 0
        while lost:
            tree.missed[agent] += tree.weight[agent, lowest_bit(lost)]
            lost &= lost - 1
    sort_ranking(tree.ranking, tree.missed)
    if (
        lacking > items - depth
        or compare(tree.ranking, tree.missed, aim.objective, tree.best_sorted) >= 0
    ):
        return False
    total = 0
    for item in range(items):
        wanting = weight = 0
        for agent in range(agents):
            if tree.weight[agent, item] and not (tree.covered[depth, agent] >> item) & 1:
                wanting, weight = wanting + 1, tree.weight[agent, item]
        total += weight * max(0, wanting - tree.supply[depth, item])
    if aim.objective == TOTAL:
        for place in range(agents):
            total -= tree.best_sorted[place]
        return total < 0
    return bool(total <= agents * (tree.best_sorted[0] - (aim.objective == WORST)))


@compiled
def _descend(aim: Aim, tree: Tree, work_limit: int) -> None:
    agents, items = len(tree.missed), len(tree.best_owner)
    depth = int(tree.counters[_DEPTH])
    while depth >= 0 and tree.counters[_WORK] < work_limit:
        agent = int(tree.choice[depth])
        if agent >= 0:
            tree.size[agent] -= 1
        agent += 1
        while agent <= agents and not (
            tree.may_hold[depth, agent]
            and tree.size[agent] < aim.max_items[agent]
            and not (tree.interchangeable and 0 < agent < agents and tree.size[agent - 1] == 0)
        ):
            agent += 1
        if agent > agents:
            tree.choice[depth] = -1
            depth -= 1
            continue
        tree.choice[depth] = agent
        tree.size[agent] += 1
        for other in range(agents):
            gained = tree.covers[depth, other] if other == agent else 0
            tree.covered[depth + 1, other] = tree.covered[depth, other] | gained
        tree.counters[_WORK] += agents * items
        if not _can_improve(aim, tree, depth + 1):
            continue
        if depth + 1 < items:
            depth += 1
            continue
        tree.counters[_IMPROVED] = 1
        for place in range(agents):
            tree.best_sorted[place] = tree.missed[tree.ranking[place]]
        for item in range(items):
            tree.best_owner[item] = tree.choice[item]
    tree.counters[_DEPTH] = depth
