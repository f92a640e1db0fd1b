"""The breakout method (Morris, 1993): mend one violation at a time, and penalise those that last.

A violation is a row that more counted agents could cover, or an agent above its goal. A *leaf* is
an item that covers one row only. It can always go to someone who misses that row, so moves are
priced by the row's other, *firm* members, as if the leaf had followed. It needs a common graph.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Floats, Ints, LongGrid, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper
from fairposet.solver.reduction.rows import Rows
from fairposet.solver.search.gain_table import (
    COUNT_MASK,
    DONE,
    ID_SHIFT,
    TOTAL,
    WORK,
    GainTable,
    Goals,
    add_to_members,
    keep_if_best,
    may_move,
    may_swap,
    move,
    rival,
)
from fairposet.solver.search.penalties import (
    PENALTY_UNIT,
    RAISED,
    RETAINED,
    SHORT,
    SIDEWAYS_STEPS,
    Penalties,
    count_raise,
    fade,
    faded,
    make_penalties,
    mark_short,
    raise_penalty,
)

# Places in `Memory.counters`.
_STEP, _LIFT, _FRESH, _BURST_END, LEAST_LACK = range(5)
_NO_LEAF = -1
_NO_MOVE = 1e300
# Out of 100 steps, how many help an agent. They get fewer once short rows outnumber them this much.
_AGENT_STEPS, _ROWS_PER_AGENT = 40, 8
# How many items are sampled to help an agent, and to go the other way where a rule asks for that.
_ITEMS_SAMPLED, _RETURNS_SAMPLED = 32, 6
# From this many short rows on, the search takes them in bursts of neighbours.
_MANY_SHORT, _BURST = 2000, 16
# The most steps for which an item stays put after a move that helped a row.
_ROW_TENURE = 5
# The multiplier on each unit of weight by which an agent is above its goal, and a raise of it.
_BASE_MULTIPLIER, _MULTIPLIER_STEP = 0.3, 0.2


class Violations(NamedTuple):
    penalties: Penalties
    # The penalty that an agent would relieve with an item, and that its owner would take on.
    gain: LongGrid
    loss: Longs
    leaf: Ints
    # How many counted agents hold no firm member of each row.
    gaps: Ints
    # How many more counted agents could cover each row, and in one cell the weight of all that.
    lack: Ints
    total_lack: Longs
    # Scratch space: the rows that a move prices afresh.
    repriced: Ints


def make_violations(rows: Rows, goals: Goals, table: GainTable, typical_weight: int) -> Violations:
    row_count, reach = len(rows.weight), np.diff(rows.reach_start)
    leaf = np.full(row_count, _NO_LEAF, np.int32)
    if not goals.limits.is_sized:
        free = np.flatnonzero((reach == 1) & (np.diff(goals.limits.set_start) == 0))
        free = free[~goals.limits.barred[free].any(axis=1)]
        leaf[rows.reach[rows.reach_start[free]]] = free
    violations = Violations(
        penalties=make_penalties(rows, typical_weight),
        gain=np.zeros(table.gain.shape, np.int64),
        loss=np.zeros(len(table.owner), np.int64),
        leaf=leaf,
        gaps=np.zeros(row_count, np.int32),
        lack=np.zeros(row_count, np.int32),
        total_lack=np.zeros(1, np.int64),
        repriced=np.empty(reach.max(initial=0), np.int32),
    )
    _fill(rows, goals, table, violations)
    return violations


@compiled
def _fill(rows: Rows, goals: Goals, table: GainTable, violations: Violations) -> None:
    agents = len(table.ranking)
    for row in range(len(rows.weight)):
        free = counted = covering = 0
        for entry in range(rows.member_start[row], rows.member_start[row + 1]):
            item = rows.members[entry]
            free += int(goals.counted[table.owner[item]] or not goals.limits.barred[item, agents])
        for agent in range(agents):
            if goals.counted[agent]:
                counted += 1
                covering += int(table.holders[row, agent] != 0)
                violations.gaps[row] += int(_firm(table, violations, row, agent) == 0)
        _add_lack(rows, violations, row, min(free, counted) - covering)
        _charge(rows, goals, table, violations, row, violations.penalties.now[row])


@helper
def _firm(table: GainTable, violations: Violations, row: int, agent: int) -> int:
    """The agent's cell of `holders`, less the row's leaf."""
    leaf, cell = int(violations.leaf[row]), int(table.holders[row, agent])
    if leaf != _NO_LEAF and table.owner[leaf] == agent:
        return cell - (leaf << ID_SHIFT) - 1
    return cell


@helper
def _add_lack(rows: Rows, violations: Violations, row: int, amount: int) -> None:
    was_short = violations.lack[row] > 0
    violations.lack[row] += amount
    violations.total_lack[0] += amount * rows.weight[row]
    if was_short != (violations.lack[row] > 0):
        mark_short(violations.penalties, row, not was_short)


@helper
def _charge_gap(
    rows: Rows, table: GainTable, violations: Violations, row: int, agent: int, amount: int
) -> None:
    table.counters[WORK] += add_to_members(rows, violations.gain, row, agent, amount)
    leaf = violations.leaf[row]
    if leaf != _NO_LEAF and table.owner[leaf] == agent:
        violations.loss[leaf] += amount


@helper
def _charge(
    rows: Rows, goals: Goals, table: GainTable, violations: Violations, row: int, amount: int
) -> None:
    """Add to the row's part in `gain` and `loss`."""
    agents, leaf, last_gap = len(table.ranking), violations.leaf[row], -1
    table.counters[WORK] += agents
    if leaf != _NO_LEAF and violations.gaps[row] <= 1:
        if not violations.gaps[row]:
            return
        # The leaf fills the last gap, so a firm member can only shift the gap or open another.
        last_gap = 0
        while not goals.counted[last_gap] or _firm(table, violations, row, last_gap):
            last_gap += 1
        violations.gain[leaf, last_gap] += amount
        violations.loss[leaf] += amount * (table.owner[leaf] == last_gap)
    for agent in range(agents):
        cell = _firm(table, violations, row, agent)
        if goals.counted[agent] and cell & COUNT_MASK == 1:
            violations.loss[cell >> ID_SHIFT] += amount
            if last_gap >= 0:
                violations.gain[cell >> ID_SHIFT, last_gap] += amount
        elif goals.counted[agent] and cell == 0 and last_gap < 0:
            _charge_gap(rows, table, violations, row, agent, amount)


@helper
def _shift(
    rows: Rows, goals: Goals, table: GainTable, violations: Violations, item: int, receiver: int
) -> None:
    """Move an item, in the table and here."""
    giver, token, repriced = int(table.owner[item]), (item << ID_SHIFT) + 1, 0
    gives, receives = goals.counted[giver], goals.counted[receiver]
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = int(rows.reach[entry])
        uncovers = gives and table.holders[row, giver] == token
        covers = receives and table.holders[row, receiver] == 0
        if uncovers != covers:
            _add_lack(rows, violations, row, int(uncovers) - int(covers))
        penalty, leaf = violations.penalties.now[row], violations.leaf[row]
        # The two agents' other firm members. An uncounted agent is as if it had plenty.
        joined = _firm(table, violations, row, receiver) if receives else COUNT_MASK
        if item == leaf:
            violations.loss[item] = penalty * (joined == 0)
            continue
        left = _firm(table, violations, row, giver) - token if gives else COUNT_MASK
        if left & COUNT_MASK > 1 and joined & COUNT_MASK > 1:
            continue
        gaps = violations.gaps[row] + int(left == 0) - int(joined == 0)
        if leaf == _NO_LEAF or min(gaps, violations.gaps[row]) > 1:
            for side in range(2):
                agent, others = (receiver, joined) if side else (giver, left)
                amount = penalty if side else -penalty
                if others == 0:
                    _charge_gap(rows, table, violations, row, agent, -amount)
                    violations.loss[item] += amount
                elif others & COUNT_MASK == 1:
                    violations.loss[others >> ID_SHIFT] -= amount
        elif gaps or violations.gaps[row]:
            _charge(rows, goals, table, violations, row, -penalty)
            violations.repriced[repriced] = row
            repriced += 1
        violations.gaps[row] = gaps
    move(rows, goals.limits, table, item, receiver)
    for index in range(repriced):
        row = int(violations.repriced[index])
        _charge(rows, goals, table, violations, row, violations.penalties.now[row])


@helper
def _pass_leaves(
    rows: Rows, goals: Goals, table: GainTable, violations: Violations, item: int
) -> None:
    """In the item's rows, give each idle leaf to the agent in most need who misses its row."""
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = int(rows.reach[entry])
        leaf = int(violations.leaf[row])
        if violations.lack[row] <= 0 or leaf == _NO_LEAF or table.loss[leaf]:
            continue
        neediest = most = -1
        for agent in range(len(table.ranking)):
            need = table.missed[agent] - goals.goal[agent]
            misses = goals.counted[agent] and not table.holders[row, agent]
            if misses and (neediest < 0 or need > most):
                neediest, most = agent, need
        _shift(rows, goals, table, violations, leaf, neediest)


@compiled
def follow(rows: Rows, goals: Goals, table: GainTable, violations: Violations, owner: Ints) -> None:
    """Make the moves that lead to another allocation."""
    for item in range(len(owner)):
        if owner[item] != table.owner[item]:
            _shift(rows, goals, table, violations, item, int(owner[item]))
    keep_if_best(goals, table)


class Memory(NamedTuple):
    violations: Violations
    tabu_until: Longs
    # Each agent's multiplier on its excess over its goal, beyond the base one.
    multiplier: Floats
    # Scratch space: the agents among whom a step chooses.
    agents: Ints
    counters: Longs
    random: Longs
    # The penalty of one unit of weight.
    scale: float
    retention: float
    # A factor on the multipliers, and the tenure after a move that helped an agent.
    insistence: float = 1.0
    agent_tenure: int = 28


def make_memory(
    rows: Rows, goals: Goals, table: GainTable, typical_weight: int, retention: float, random: Longs
) -> Memory:
    return Memory(
        violations=make_violations(rows, goals, table, typical_weight),
        tabu_until=np.zeros(len(table.owner), np.int64),
        multiplier=np.zeros(len(table.missed)),
        agents=np.empty(len(table.missed), np.int32),
        counters=np.array([0] * LEAST_LACK + [1 << 62], np.int64),
        random=random,
        scale=PENALTY_UNIT / typical_weight,
        retention=retention,
    )


@helper
def _cost(goals: Goals, table: GainTable, memory: Memory, item: int, agent: int) -> float:
    """What it costs the agent to part with its own item, or to receive another's."""
    if agent == table.owner[item]:
        change, penalty = table.loss[item], memory.violations.loss[item]
    else:
        change, penalty = -table.gain[item, agent], -memory.violations.gain[item, agent]
    before = table.missed[agent] - goals.goal[agent] - memory.counters[_LIFT]
    multiplier = _BASE_MULTIPLIER * memory.insistence + memory.multiplier[agent]
    excess = multiplier * (max(0, before + change) - max(0, before))
    return float(goals.urgency[agent] * excess * memory.scale + penalty)


@helper
def _in_return(
    goals: Goals, table: GainTable, memory: Memory, item: int, agent: int
) -> tuple[float, int]:
    """An item that could go the other way, so that the rules allow a move, and about its cost."""
    limits, best, best_other = goals.limits, _NO_MOVE, -1
    if limits.barred[item, agent]:
        return best, best_other
    other = rival(limits, table, item, agent)
    is_open = other < 0 and limits.is_sized and table.size[agent] > 0
    for _ in range(_RETURNS_SAMPLED if is_open else int(other >= 0)):
        if is_open:
            other = int(table.bundle[agent, random_below(memory.random, table.size[agent])])
        table.counters[WORK] += 6
        cost = _cost(goals, table, memory, other, int(table.owner[other]))
        cost += _cost(goals, table, memory, other, int(table.owner[item]))
        is_free = memory.tabu_until[other] <= memory.counters[_STEP]
        if cost < best and is_free and may_swap(limits, table, item, other):
            best, best_other = cost, other
    return best, best_other


@helper
def _best_for_row(
    rows: Rows, goals: Goals, table: GainTable, memory: Memory, row: int
) -> tuple[float, int, int, int]:
    """The cheapest move of one of the row's members to an agent who misses the row."""
    missing = 0
    for agent in range(len(table.ranking)):
        if table.holders[row, agent] == 0 and goals.counted[agent]:
            memory.agents[missing] = agent
            missing += 1
    best, best_item, best_agent, best_other, ties = _NO_MOVE, -1, -1, -1, 0
    sideways = random_below(memory.random, 100) < SIDEWAYS_STEPS
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        item = int(rows.members[entry])
        giver = int(table.owner[item])
        needed = goals.counted[giver] and table.holders[row, giver] & COUNT_MASK == 1
        if (needed and not sideways) or memory.tabu_until[item] > memory.counters[_STEP]:
            continue
        table.counters[WORK] += 2 * missing
        giving = _cost(goals, table, memory, item, giver)
        for index in range(missing):
            agent = int(memory.agents[index])
            cost, other = giving + _cost(goals, table, memory, item, agent), -1
            if cost <= best and not may_move(goals.limits, table, item, agent):
                extra, other = _in_return(goals, table, memory, item, agent)
                cost += extra
            if cost <= best and cost < _NO_MOVE:
                ties = 1 if cost < best else ties + 1
                if ties == 1 or random_below(memory.random, ties) == 0:
                    best, best_item, best_agent, best_other = cost, item, agent, other
    return best, best_item, best_agent, best_other


@helper
def _best_for_agent(
    goals: Goals, table: GainTable, memory: Memory, agent: int
) -> tuple[float, int, int, int]:
    """The cheapest of a sample of items that the agent would gain from."""
    best, best_item, best_other = _NO_MOVE, -1, -1
    for _ in range(_ITEMS_SAMPLED):
        item = random_below(memory.random, len(table.owner))
        if table.gain[item, agent] and memory.tabu_until[item] <= memory.counters[_STEP]:
            cost = _cost(goals, table, memory, item, int(table.owner[item]))
            cost, other = cost + _cost(goals, table, memory, item, agent), -1
            if cost < best and not may_move(goals.limits, table, item, agent):
                extra, other = _in_return(goals, table, memory, item, agent)
                cost += extra
            if cost < best:
                best, best_item, best_other = cost, item, other
    table.counters[WORK] += 3 * _ITEMS_SAMPLED
    return best, best_item, agent, best_other


@helper
def _list_agents_over_goal(goals: Goals, table: GainTable, memory: Memory) -> int:
    """While the total is too high for the goals, they are lifted so that all stay level."""
    excess = counted = over = 0
    for agent in range(len(table.ranking)):
        if goals.counted[agent]:
            excess += table.missed[agent] - goals.goal[agent]
            counted += 1
    memory.counters[_LIFT] = max(0, (excess + counted - 1) // max(1, counted))
    for agent in range(0 if goals.objective == TOTAL else len(table.ranking)):
        if table.missed[agent] > goals.goal[agent] + memory.counters[_LIFT]:
            memory.agents[over] = agent
            over += 1
    return over


@helper
def _pick_short_row(memory: Memory, over: int) -> int:
    """A short row, or -1 if it is the turn of one of the agents who are `over` their goals.

    Helping agents uncovers rows, so it waits while short rows far outnumber them. Among many short
    rows, the newest are picked for a while, as their tables are in the cache.
    """
    penalties, counters, random = memory.violations.penalties, memory.counters, memory.random
    short, first = int(penalties.counts[SHORT]), 0
    if not short or (
        over
        and random_below(random, 100) < _AGENT_STEPS
        and random_below(random, short) < _ROWS_PER_AGENT * over
    ):
        return -1
    if short < _MANY_SHORT or counters[_STEP] >= counters[_BURST_END]:
        counters[_FRESH], counters[_BURST_END] = short - 1, counters[_STEP] + _BURST
    elif counters[_FRESH] < short:
        first = int(counters[_FRESH])
    else:
        counters[_FRESH] = short - 1
    return int(penalties.short[first + random_below(random, short - first)])


@compiled
def break_out(
    rows: Rows, goals: Goals, table: GainTable, memory: Memory, low_lack: int, work_limit: int
) -> None:
    """Search until the table's work reaches the limit, its best is enough, or no violation is left.

    It also stops after a move that leaves a total lack of `low_lack` or less.
    """
    violations, counters, random = memory.violations, memory.counters, memory.random
    penalties = violations.penalties
    while table.counters[WORK] < work_limit and not table.counters[DONE]:
        counters[_STEP] += 1
        table.counters[WORK] += 10 + 2 * len(table.ranking)
        over = _list_agents_over_goal(goals, table, memory)
        row = _pick_short_row(memory, over)
        if row >= 0:
            cost, item, agent, other = _best_for_row(rows, goals, table, memory, row)
        elif over:
            agent = int(memory.agents[random_below(random, over)])
            cost, item, agent, other = _best_for_agent(goals, table, memory, agent)
        else:
            return
        if cost <= 0:
            tenure = memory.agent_tenure if row < 0 else _ROW_TENURE
            giver = int(table.owner[item])
            for side in range(1 + int(other >= 0)):
                moved = other if side else item
                _shift(rows, goals, table, violations, moved, giver if side else agent)
                _pass_leaves(rows, goals, table, violations, moved)
                memory.tabu_until[moved] = counters[_STEP] + 2 + random_below(random, tenure)
            keep_if_best(goals, table)
            counters[LEAST_LACK] = min(counters[LEAST_LACK], violations.total_lack[0])
            if violations.total_lack[0] <= low_lack:
                return
            continue
        if row < 0:
            memory.multiplier[agent] += _MULTIPLIER_STEP * memory.insistence
        else:
            raise_penalty(penalties, row, PENALTY_UNIT)
            _charge(rows, goals, table, violations, row, PENALTY_UNIT)
            # Picking the same row again would raise its penalty far faster than the others'.
            counters[_BURST_END] = 0
        if count_raise(penalties) > memory.retention:
            for index in range(penalties.counts[RAISED]):
                row = int(penalties.raised[index])
                drop = penalties.now[row] - faded(penalties, row)
                _charge(rows, goals, table, violations, row, -drop)
            fade(penalties)
            for agent in range(len(memory.multiplier)):
                memory.multiplier[agent] *= RETAINED
