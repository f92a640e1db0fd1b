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
from fairposet.solver.parameters import SearchSettings
from fairposet.solver.reduction.rows import Rows
from fairposet.solver.search.gain_table import (
    COUNT_MASK,
    DONE,
    ID_SHIFT,
    PENALTY_UNIT,
    TOTAL,
    WORK,
    GainTable,
    Goals,
    base_penalties,
    faded,
    keep_if_best,
    may_move,
    may_swap,
    move,
    rival,
)

_NO_LEAF = -1
# Places in `Memory.counters`.
STEP, RAISES, RAISED, LIFT, FRESH, BURST_END, FEWEST = range(7)
_NO_MOVE = 1e300
_RETURNS_SAMPLED = 6


class Violations(NamedTuple):
    # What a row counts for, at first and now.
    base_penalty: Longs
    penalty: Longs
    # The penalty that an agent would relieve with an item, and that its owner would take on.
    gain: LongGrid
    loss: Longs
    leaf: Ints
    # How many counted agents hold no firm member of each row.
    gaps: Ints
    # How many more counted agents could cover each row, and a list of the rows where some could.
    lack: Ints
    short_rows: Ints
    short_place: Ints
    # How many such rows there are, and the weight that they lack in all.
    short_count: Longs
    # Scratch space: the rows that a move prices afresh.
    repriced: Ints


def make_violations(rows: Rows, goals: Goals, table: GainTable, typical_weight: int) -> Violations:
    row_count, reach = len(rows.weight), np.diff(rows.reach_start)
    leaf = np.full(row_count, _NO_LEAF, np.int32)
    if not table.bundle.shape[1]:
        free = np.flatnonzero(reach == 1)
        free = free[~goals.limits.barred[free].any(axis=1)]
        free = free[np.diff(goals.limits.set_start)[free] == 0]
        leaf[rows.reach[rows.reach_start[free]]] = free
    base = base_penalties(rows, typical_weight)
    violations = Violations(
        base_penalty=base,
        penalty=base.copy(),
        gain=np.zeros(table.gain.shape, np.int64),
        loss=np.zeros(len(table.owner), np.int64),
        leaf=leaf,
        gaps=np.zeros(row_count, np.int32),
        lack=np.zeros(row_count, np.int32),
        short_rows=np.empty(row_count, np.int32),
        short_place=np.empty(row_count, np.int32),
        short_count=np.zeros(2, np.int64),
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
        charge(rows, goals, table, violations, row, violations.penalty[row])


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
    violations.short_count[1] += amount * rows.weight[row]
    if violations.lack[row] > 0 and not was_short:
        violations.short_place[row] = violations.short_count[0]
        violations.short_rows[violations.short_count[0]] = row
        violations.short_count[0] += 1
    elif was_short and violations.lack[row] <= 0:
        violations.short_count[0] -= 1
        last = violations.short_rows[violations.short_count[0]]
        violations.short_rows[violations.short_place[row]] = last
        violations.short_place[last] = violations.short_place[row]


@helper
def _charge_gap(
    rows: Rows, table: GainTable, violations: Violations, row: int, agent: int, amount: int
) -> None:
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        violations.gain[rows.members[entry], agent] += amount
    leaf = violations.leaf[row]
    if leaf != _NO_LEAF and table.owner[leaf] == agent:
        violations.loss[leaf] += amount
    table.counters[WORK] += rows.member_start[row + 1] - rows.member_start[row]


@helper
def charge(
    rows: Rows, goals: Goals, table: GainTable, violations: Violations, row: int, amount: int
) -> None:
    """Add to the row's part in `gain` and `loss`."""
    agents, leaf = len(table.ranking), violations.leaf[row]
    table.counters[WORK] += agents
    if leaf == _NO_LEAF or violations.gaps[row] > 1:
        for agent in range(agents):
            cell = _firm(table, violations, row, agent)
            if goals.counted[agent] and cell == 0:
                _charge_gap(rows, table, violations, row, agent, amount)
            elif goals.counted[agent] and cell & COUNT_MASK == 1:
                violations.loss[cell >> ID_SHIFT] += amount
    elif violations.gaps[row] == 1:
        # The leaf fills the last gap, so a firm member can only shift the gap or open another.
        gap = 0
        while not goals.counted[gap] or _firm(table, violations, row, gap):
            gap += 1
        violations.gain[leaf, gap] += amount
        violations.loss[leaf] += amount * (table.owner[leaf] == gap)
        for agent in range(agents):
            cell = _firm(table, violations, row, agent)
            if goals.counted[agent] and cell & COUNT_MASK == 1:
                violations.gain[cell >> ID_SHIFT, gap] += amount
                violations.loss[cell >> ID_SHIFT] += amount


@helper
def shift(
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
        penalty, leaf = violations.penalty[row], violations.leaf[row]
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
            charge(rows, goals, table, violations, row, -penalty)
            violations.repriced[repriced] = row
            repriced += 1
        violations.gaps[row] = gaps
    move(rows, goals.limits, table, item, receiver)
    for index in range(repriced):
        row = int(violations.repriced[index])
        charge(rows, goals, table, violations, row, violations.penalty[row])


@helper
def pass_leaves(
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
        shift(rows, goals, table, violations, leaf, neediest)


@compiled
def follow(rows: Rows, goals: Goals, table: GainTable, violations: Violations, owner: Ints) -> None:
    """Make the moves that lead to another allocation."""
    for item in range(len(owner)):
        if owner[item] != table.owner[item]:
            shift(rows, goals, table, violations, item, int(owner[item]))
    keep_if_best(goals, table)


class Steering(NamedTuple):
    """The constants of `SearchSettings` with these names, as compiled code takes them."""

    retention: float
    penalty_step: float
    retained: float
    agent_steps: int
    sideways_steps: int
    sampled_items: int
    rows_per_agent: int
    many_violations: int
    burst: int
    row_tenure: int
    agent_tenure: int
    base_multiplier: float
    multiplier_step: float


def make_steering(retention: float, settings: SearchSettings) -> Steering:
    return Steering(float(retention), *(getattr(settings, name) for name in Steering._fields[1:]))


class Memory(NamedTuple):
    tabu_until: Longs
    # Each agent's multiplier on its excess over its goal, beyond the base one.
    multiplier: Floats
    # The rows whose penalty is raised.
    raised: Ints
    # The penalty of one unit of weight.
    scale: float
    agents: Ints
    counters: Longs
    random: Longs
    steering: Steering


def make_memory(
    table: GainTable, typical_weight: int, random: Longs, settings: SearchSettings
) -> Memory:
    return Memory(
        tabu_until=np.zeros(len(table.owner), np.int64),
        multiplier=np.zeros(len(table.missed)),
        raised=np.empty(len(table.holders), np.int32),
        scale=PENALTY_UNIT / typical_weight,
        agents=np.empty(len(table.missed), np.int32),
        counters=np.array([0] * FEWEST + [1 << 62], np.int64),
        random=random,
        steering=make_steering(settings.retentions[0], settings),
    )


@helper
def _agent_cost(goals: Goals, table: GainTable, memory: Memory, agent: int, change: int) -> float:
    before = table.missed[agent] - goals.goal[agent] - memory.counters[LIFT]
    after = before + change
    cost = (memory.steering.base_multiplier + memory.multiplier[agent]) * (
        max(0, after) - max(0, before)
    )
    return float(goals.urgency[agent] * cost * memory.scale)


@helper
def _giving_cost(
    goals: Goals, table: GainTable, violations: Violations, memory: Memory, item: int
) -> float:
    giver = int(table.owner[item])
    return float(_agent_cost(goals, table, memory, giver, table.loss[item]) + violations.loss[item])


@helper
def _receiving_cost(
    goals: Goals, table: GainTable, violations: Violations, memory: Memory, item: int, agent: int
) -> float:
    own = _agent_cost(goals, table, memory, agent, -table.gain[item, agent])
    return float(own - violations.gain[item, agent])


@helper
def _in_return(
    goals: Goals, table: GainTable, violations: Violations, memory: Memory, item: int, agent: int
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
        cost = _giving_cost(goals, table, violations, memory, other)
        cost += _receiving_cost(goals, table, violations, memory, other, int(table.owner[item]))
        is_free = memory.tabu_until[other] <= memory.counters[STEP]
        if cost < best and is_free and may_swap(limits, table, item, other):
            best, best_other = cost, other
    return best, best_other


@helper
def best_for_row(
    rows: Rows, goals: Goals, table: GainTable, violations: Violations, memory: Memory, row: int
) -> tuple[float, int, int, int]:
    """The cheapest move of one of the row's members to an agent who misses the row."""
    missing = 0
    for agent in range(len(table.ranking)):
        if table.holders[row, agent] == 0 and goals.counted[agent]:
            memory.agents[missing] = agent
            missing += 1
    best, best_item, best_agent, best_other, ties = _NO_MOVE, -1, -1, -1, 0
    sideways = random_below(memory.random, 100) < memory.steering.sideways_steps
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        item = int(rows.members[entry])
        giver = table.owner[item]
        needed = goals.counted[giver] and table.holders[row, giver] & COUNT_MASK == 1
        if (needed and not sideways) or memory.tabu_until[item] > memory.counters[STEP]:
            continue
        table.counters[WORK] += 2 * missing
        giving = _giving_cost(goals, table, violations, memory, item)
        for index in range(missing):
            agent = int(memory.agents[index])
            cost = giving + _receiving_cost(goals, table, violations, memory, item, agent)
            other = -1
            if cost <= best and not may_move(goals.limits, table, item, agent):
                extra, other = _in_return(goals, table, violations, memory, item, agent)
                cost += extra
            if cost <= best and cost < _NO_MOVE:
                ties = 1 if cost < best else ties + 1
                if ties == 1 or random_below(memory.random, ties) == 0:
                    best, best_item, best_agent, best_other = cost, item, agent, other
    return best, best_item, best_agent, best_other


@helper
def best_for_agent(
    goals: Goals, table: GainTable, violations: Violations, memory: Memory, agent: int
) -> tuple[float, int, int, int]:
    """The cheapest of a sample of items that the agent would gain from."""
    best, best_item, best_other = _NO_MOVE, -1, -1
    for _ in range(memory.steering.sampled_items):
        item = random_below(memory.random, len(table.owner))
        if table.gain[item, agent] and memory.tabu_until[item] <= memory.counters[STEP]:
            cost = _giving_cost(goals, table, violations, memory, item)
            cost += _receiving_cost(goals, table, violations, memory, item, agent)
            other = -1
            if cost < best and not may_move(goals.limits, table, item, agent):
                extra, other = _in_return(goals, table, violations, memory, item, agent)
                cost += extra
            if cost < best:
                best, best_item, best_other = cost, item, other
    table.counters[WORK] += 3 * memory.steering.sampled_items
    return best, best_item, agent, best_other


@helper
def _list_agents_over_goal(goals: Goals, table: GainTable, memory: Memory) -> int:
    """While the total is too high for the goals, they are lifted so that all stay level."""
    excess = counted = over = 0
    for agent in range(len(table.ranking)):
        if goals.counted[agent]:
            excess += table.missed[agent] - goals.goal[agent]
            counted += 1
    memory.counters[LIFT] = max(0, (excess + counted - 1) // max(1, counted))
    for agent in range(0 if goals.objective == TOTAL else len(table.ranking)):
        if table.missed[agent] > goals.goal[agent] + memory.counters[LIFT]:
            memory.agents[over] = agent
            over += 1
    return over


@helper
def _is_agents_turn(memory: Memory, over: int, short: int) -> bool:
    """Helping agents uncovers rows, so it waits while violated rows far outnumber them."""
    return bool(
        random_below(memory.random, 100) < memory.steering.agent_steps
        and random_below(memory.random, short) < memory.steering.rows_per_agent * over
    )


@helper
def _pick_short_row(violations: Violations, memory: Memory, short: int) -> int:
    """Among many violations, the newest is picked for a while, as its tables are in the cache."""
    if (
        short < memory.steering.many_violations
        or memory.counters[STEP] >= memory.counters[BURST_END]
    ):
        memory.counters[FRESH] = short - 1
        memory.counters[BURST_END] = memory.counters[STEP] + memory.steering.burst
        return int(violations.short_rows[random_below(memory.random, short)])
    first = min(int(memory.counters[FRESH]), short)
    if first == short:
        first = 0
        memory.counters[FRESH] = short - 1
    return int(violations.short_rows[first + random_below(memory.random, short - first)])


@helper
def _add_penalty(
    rows: Rows, goals: Goals, table: GainTable, violations: Violations, row: int, amount: int
) -> None:
    violations.penalty[row] += amount
    charge(rows, goals, table, violations, row, amount)


@helper
def _forget(
    rows: Rows, goals: Goals, table: GainTable, violations: Violations, memory: Memory
) -> None:
    kept = 0
    for index in range(memory.counters[RAISED]):
        row = int(memory.raised[index])
        extra = int(violations.penalty[row] - violations.base_penalty[row])
        _add_penalty(
            rows, goals, table, violations, row, faded(extra, memory.steering.retained) - extra
        )
        if violations.penalty[row] > violations.base_penalty[row]:
            memory.raised[kept] = row
            kept += 1
    memory.counters[RAISED], memory.counters[RAISES] = kept, 0
    for agent in range(len(memory.multiplier)):
        memory.multiplier[agent] *= memory.steering.retained


@compiled
def break_out(
    rows: Rows,
    goals: Goals,
    table: GainTable,
    violations: Violations,
    memory: Memory,
    few_violations: int,
    work_limit: int,
) -> None:
    """Search until the table's work reaches the limit, its best is enough, or no violation is left.

    It also stops after a move that leaves violated rows of weight `few_violations` or less.

    After `retention` raises for each open violation, all raises shrink to their `retained` part.
    """
    counters, random = memory.counters, memory.random
    while table.counters[WORK] < work_limit and not table.counters[DONE]:
        counters[STEP] += 1
        table.counters[WORK] += 10 + 2 * len(table.ranking)
        over, short = _list_agents_over_goal(goals, table, memory), int(violations.short_count[0])
        if short and not (over and _is_agents_turn(memory, over, short)):
            row, rest = _pick_short_row(violations, memory, short), memory.steering.row_tenure
            cost, item, agent, other = best_for_row(rows, goals, table, violations, memory, row)
        elif over:
            row, rest, agent = (
                -1,
                memory.steering.agent_tenure,
                int(memory.agents[random_below(random, over)]),
            )
            cost, item, agent, other = best_for_agent(goals, table, violations, memory, agent)
        else:
            return
        if cost <= 0:
            giver = int(table.owner[item])
            for side in range(1 + int(other >= 0)):
                moved = other if side else item
                shift(rows, goals, table, violations, moved, giver if side else agent)
                pass_leaves(rows, goals, table, violations, moved)
                memory.tabu_until[moved] = counters[STEP] + 2 + random_below(random, rest)
            keep_if_best(goals, table)
            counters[FEWEST] = min(counters[FEWEST], violations.short_count[1])
            if violations.short_count[1] <= few_violations:
                return
            continue
        if row < 0:
            memory.multiplier[agent] += memory.steering.multiplier_step
        else:
            if violations.penalty[row] == violations.base_penalty[row]:
                memory.raised[counters[RAISED]] = row
                counters[RAISED] += 1
            _add_penalty(
                rows,
                goals,
                table,
                violations,
                row,
                int(memory.steering.penalty_step * PENALTY_UNIT),
            )
            # Picking the same row again would raise its penalty far faster than the others'.
            counters[BURST_END] = 0
        counters[RAISES] += 1
        if counters[RAISES] > memory.steering.retention * (short + 5):
            _forget(rows, goals, table, violations, memory)
