"""Branch and bound for a tiny core, where starting CP-SAT would take far longer than the proof."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import FlagGrid, IntGrid, Ints, LongGrid, Longs
from fairposet.native.bits import lowest_bit
from fairposet.native.compiled import compiled, helper
from fairposet.solver.clock import Clock
from fairposet.solver.reduction.core import Core
from fairposet.solver.search.gain_table import (
    TOTAL,
    WORK,
    WORST,
    Goals,
    Limits,
    compare,
    sort_ranking,
)
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.subproblem import whole_subproblem
from fairposet.solver.search.tasks import run_until

_MOST_ITEMS = 24
# Places in `Tree.counters`, after WORK.
_DEPTH, _IMPROVED = 1, 2


class Tree(NamedTuple):
    """Kits are decided in order. Sets of rows are bit masks. `Goals.enough` is the best so far."""

    # What each agent covers with each item, and could still cover with the items from each on.
    covers: LongGrid
    within_reach: LongGrid
    # How many of the items from each on would cover each item, for one agent or another.
    supply: LongGrid
    weight: LongGrid
    may_hold: FlagGrid
    follows: Ints
    interchangeable: bool
    choice: Ints
    covered: LongGrid
    # Each agent's kits, each person's items, and each person's kits in each exclusive set.
    size: Ints
    load: Ints
    taken: IntGrid
    # The items in the kits from each on.
    left: Longs
    missed: Longs
    ranking: Ints
    best_owner: Ints
    counters: Longs


class Exhausted(NamedTuple):
    """An optimal allocation of the core, or None if nothing beats the outcome that was given."""

    owner: Ints | None
    work: int


def is_tiny(core: Core) -> bool:
    return max(core.size, core.agent_count) <= _MOST_ITEMS and not core.is_cut


def exhaust(
    core: Core, best: list[int], interchangeable: bool, work: int, clock: Clock
) -> Exhausted | None:
    """Try every allocation that could beat `best`. None if that takes more than `work`."""
    agents, kits = core.agent_count, Kits(core, split=core.problem.has_shares)
    whole, size, nothing = whole_subproblem(kits), kits.count, np.zeros(0, np.int32)
    goals = whole.goals(np.zeros(agents, np.int64), best, nothing, nothing)
    limits, may_hold = goals.limits, ~goals.limits.barred
    # Leaving a kit out never helps, unless it could crowd out another or nobody may hold it.
    if core.problem.constraints.max_items.min() == core.problem.size:
        is_free = ~core.problem.constraints.linked[core.items[kits.leader]]
        is_free &= may_hold[:, :agents].any(axis=1)
        may_hold[is_free, agents] = False
    covers, weight = _cover_table(kits)
    covers &= may_hold[:, :agents, None]
    masks = (covers << np.arange(core.size)).sum(axis=2)
    supply = np.cumsum(covers[::-1].any(axis=1), axis=0)[::-1]
    tree = Tree(
        covers=masks,
        within_reach=np.pad(np.bitwise_or.accumulate(masks[::-1])[::-1], ((0, 1), (0, 0))),
        supply=np.pad(supply, ((0, 1), (0, 0))),
        weight=weight,
        may_hold=may_hold,
        follows=kits.follows,
        interchangeable=interchangeable,
        choice=np.full(size + 1, -1, np.int32),
        covered=np.zeros((size + 1, agents), np.int64),
        size=np.zeros(agents + 1, np.int32),
        load=np.zeros(len(limits.max_items), np.int32),
        taken=np.zeros((limits.set_count, len(limits.max_items)), np.int32),
        left=np.append(np.cumsum(limits.bulk[::-1], dtype=np.int64)[::-1], 0),
        missed=np.zeros(agents, np.int64),
        ranking=np.arange(agents, dtype=np.int32),
        best_owner=np.zeros(size, np.int32),
        counters=np.zeros(3, np.int64),
    )
    run_until(work, tree.counters, clock.expired, _descend, goals, tree)
    spent, depth, is_improved = tree.counters.tolist()
    owner = whole.owners(tree.best_owner)[kits.kit_of] if is_improved else None
    return Exhausted(owner, spent) if depth < 0 else None


def _cover_table(kits: Kits) -> tuple[FlagGrid, LongGrid]:
    """Whether kit u covers item v for agent a, as [u, a, v]; and what v weighs for a."""
    core = kits.core
    rows, views = core.rows, len(core.rows.view_start) - 1
    last_member = rows.members[rows.member_start[1:] - 1]
    row_item = last_member if views > 1 else np.arange(len(last_member))
    row_view = np.repeat(np.arange(views), np.diff(rows.view_start))
    entry_row = np.repeat(np.arange(len(row_item)), np.diff(rows.member_start))
    covers = np.zeros((kits.count, views, core.size), np.bool_)
    covers[kits.kit_of[rows.members], row_view[entry_row], row_item[entry_row]] = True
    weight = np.zeros((views, core.size), np.int64)
    weight[row_view, row_item] = rows.weight
    copies = core.agent_count // views
    return np.repeat(covers, copies, axis=1), np.repeat(weight, copies, axis=0)


@helper
def _can_improve(goals: Goals, tree: Tree, depth: int) -> bool:
    """Whether the items from `depth` on could still complete a better allocation."""
    agents, items, limits = len(tree.missed), tree.weight.shape[1], goals.limits
    lacking = 0
    for person in range(len(tree.load)):
        lacking += max(0, int(limits.min_items[person] - tree.load[person]))
    for agent in range(agents):
        hope = int(tree.covered[depth, agent])
        if tree.load[limits.person[agent]] < limits.max_items[limits.person[agent]]:
            hope |= int(tree.within_reach[depth, agent])
        lost = hope ^ ((1 << items) - 1)
        tree.missed[agent] = 0
        while lost:
            tree.missed[agent] += tree.weight[agent, lowest_bit(lost)]
            lost &= lost - 1
    sort_ranking(tree.ranking, tree.missed)
    is_better = compare(tree.ranking, tree.missed, goals.objective, goals.enough) < 0
    if lacking > tree.left[depth] or not is_better:
        return False
    total = 0
    for item in range(items):
        wanting = weight = 0
        for agent in range(agents):
            if tree.weight[agent, item] and not (tree.covered[depth, agent] >> item) & 1:
                wanting, weight = wanting + 1, tree.weight[agent, item]
        total += weight * max(0, wanting - tree.supply[depth, item])
    if goals.objective == TOTAL:
        for place in range(agents):
            total -= goals.enough[place]
        return total < 0
    return bool(total <= agents * (goals.enough[0] - (goals.objective == WORST)))


@helper
def _count(limits: Limits, tree: Tree, kit: int, agent: int, sign: int) -> None:
    person = limits.person[agent]
    tree.size[agent] += sign
    tree.load[person] += sign * limits.bulk[kit]
    for entry in range(limits.set_start[kit], limits.set_start[kit + 1]):
        tree.taken[limits.sets[entry], person] += sign


@helper
def _may_take(limits: Limits, tree: Tree, kit: int, agent: int) -> bool:
    person, first = limits.person[agent], tree.follows[kit]
    if first < kit and limits.person[tree.choice[first]] != person:
        return False
    if not tree.may_hold[kit, agent] or agent == len(tree.missed):
        return bool(tree.may_hold[kit, agent])
    for entry in range(limits.set_start[kit], limits.set_start[kit + 1]):
        if tree.taken[limits.sets[entry], person]:
            return False
    is_twin = tree.interchangeable and agent > 0 and tree.size[agent - 1] == 0
    return bool(not is_twin and tree.load[person] + limits.bulk[kit] <= limits.max_items[person])


@compiled
def _descend(goals: Goals, tree: Tree, work_limit: int) -> None:
    agents, items = len(tree.missed), len(tree.best_owner)
    depth = int(tree.counters[_DEPTH])
    while depth >= 0 and tree.counters[WORK] < work_limit:
        agent = int(tree.choice[depth])
        if agent >= 0:
            _count(goals.limits, tree, depth, agent, -1)
        agent += 1
        while agent <= agents and not _may_take(goals.limits, tree, depth, agent):
            agent += 1
        if agent > agents:
            tree.choice[depth] = -1
            depth -= 1
            continue
        tree.choice[depth] = agent
        _count(goals.limits, tree, depth, agent, 1)
        for other in range(agents):
            gained = tree.covers[depth, other] if other == agent else 0
            tree.covered[depth + 1, other] = tree.covered[depth, other] | gained
        tree.counters[WORK] += agents * tree.weight.shape[1]
        if not _can_improve(goals, tree, depth + 1):
            continue
        if depth + 1 < items:
            depth += 1
            continue
        tree.counters[_IMPROVED] = 1
        for place in range(agents):
            goals.enough[place] = tree.missed[tree.ranking[place]]
        for item in range(items):
            tree.best_owner[item] = tree.choice[item]
    tree.counters[_DEPTH] = depth
