"""The breakout method (Morris, 1993): mend one flaw at a time, and penalise those that persist.

A flaw is a row that fewer counted agents cover than could, or an agent above its goal. When the
bound is tight an optimum has almost no flaws, and the penalties learn which ones are hard to mend.
Where a rule stops a move, an item goes back in exchange. It needs a common graph.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows
from fairposet.search.flaws import Flaws, charge, pass_leaves, shift
from fairposet.search.gain_table import (
    COUNT_MASK,
    DONE,
    TOTAL,
    WORK,
    GainTable,
    Goals,
    keep_if_best,
    may_move,
    may_swap,
    rival,
)
from fairposet.search.penalties import PENALTY_UNIT, faded
from fairposet.tuning.search import settings

# Places in `Memory.counters`.
_STEP, _RAISES, _RAISED, _LIFT, _FRESH, _BURST_END, FEWEST = range(7)
_NO_MOVE = 1e300
_RETURNS_SAMPLED = 6


class Tuning(NamedTuple):
    """As in `tuning.search`."""

    retention: float
    penalty_step: float
    retained: float
    agent_steps: int
    sideways_steps: int
    sampled_items: int
    rows_per_agent: int
    many_flaws: int
    burst: int
    row_tenure: int
    agent_tenure: int
    base_multiplier: float
    multiplier_step: float


def make_tuning(retention: float) -> Tuning:
    return Tuning(float(retention), *(getattr(settings, name) for name in Tuning._fields[1:]))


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
    tuning: Tuning


def make_memory(table: GainTable, typical_weight: int, random: Longs) -> Memory:
    return Memory(
        tabu_until=np.zeros(len(table.owner), np.int64),
        multiplier=np.zeros(len(table.missed)),
        raised=np.empty(len(table.holders), np.int32),
        scale=PENALTY_UNIT / typical_weight,
        agents=np.empty(len(table.missed), np.int32),
        counters=np.array([0] * FEWEST + [1 << 62], np.int64),
        random=random,
        tuning=make_tuning(settings.retentions[0]),
    )


@helper
def _agent_cost(goals: Goals, table: GainTable, memory: Memory, agent: int, change: int) -> float:
    before = table.missed[agent] - goals.goal[agent] - memory.counters[_LIFT]
    after = before + change
    cost = (memory.tuning.base_multiplier + memory.multiplier[agent]) * (
        max(0, after) - max(0, before)
    )
    return float(goals.urgency[agent] * cost * memory.scale)


@helper
def _giving_cost(goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, item: int) -> float:
    giver = int(table.owner[item])
    return float(_agent_cost(goals, table, memory, giver, table.loss[item]) + flaws.loss[item])


@helper
def _receiving_cost(
    goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, item: int, agent: int
) -> float:
    own = _agent_cost(goals, table, memory, agent, -table.gain[item, agent])
    return float(own - flaws.gain[item, agent])


@helper
def _in_return(
    goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, item: int, agent: int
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
        cost = _giving_cost(goals, table, flaws, memory, other)
        cost += _receiving_cost(goals, table, flaws, memory, other, int(table.owner[item]))
        is_free = memory.tabu_until[other] <= memory.counters[_STEP]
        if cost < best and is_free and may_swap(limits, table, item, other):
            best, best_other = cost, other
    return best, best_other


@helper
def _best_for_row(
    rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, row: int
) -> tuple[float, int, int, int]:
    """The cheapest move of one of the row's members to an agent who misses the row."""
    missing = 0
    for agent in range(len(table.ranking)):
        if table.holders[row, agent] == 0 and goals.counted[agent]:
            memory.agents[missing] = agent
            missing += 1
    best, best_item, best_agent, best_other, ties = _NO_MOVE, -1, -1, -1, 0
    sideways = random_below(memory.random, 100) < memory.tuning.sideways_steps
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        item = int(rows.members[entry])
        giver = table.owner[item]
        needed = goals.counted[giver] and table.holders[row, giver] & COUNT_MASK == 1
        if (needed and not sideways) or memory.tabu_until[item] > memory.counters[_STEP]:
            continue
        table.counters[WORK] += 2 * missing
        giving = _giving_cost(goals, table, flaws, memory, item)
        for index in range(missing):
            agent = int(memory.agents[index])
            cost = giving + _receiving_cost(goals, table, flaws, memory, item, agent)
            other = -1
            if cost <= best and not may_move(goals.limits, table, item, agent):
                extra, other = _in_return(goals, table, flaws, memory, item, agent)
                cost += extra
            if cost <= best and cost < _NO_MOVE:
                ties = 1 if cost < best else ties + 1
                if ties == 1 or random_below(memory.random, ties) == 0:
                    best, best_item, best_agent, best_other = cost, item, agent, other
    return best, best_item, best_agent, best_other


@helper
def _best_for_agent(
    goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, agent: int
) -> tuple[float, int, int, int]:
    """The cheapest of a sample of items that the agent would gain from."""
    best, best_item, best_other = _NO_MOVE, -1, -1
    for _ in range(memory.tuning.sampled_items):
        item = random_below(memory.random, len(table.owner))
        if table.gain[item, agent] and memory.tabu_until[item] <= memory.counters[_STEP]:
            cost = _giving_cost(goals, table, flaws, memory, item)
            cost += _receiving_cost(goals, table, flaws, memory, item, agent)
            other = -1
            if cost < best and not may_move(goals.limits, table, item, agent):
                extra, other = _in_return(goals, table, flaws, memory, item, agent)
                cost += extra
            if cost < best:
                best, best_item, best_other = cost, item, other
    table.counters[WORK] += 3 * memory.tuning.sampled_items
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
def _is_agents_turn(memory: Memory, over: int, short: int) -> bool:
    """Helping agents uncovers rows, so it waits while flawed rows far outnumber them."""
    return bool(
        random_below(memory.random, 100) < memory.tuning.agent_steps
        and random_below(memory.random, short) < memory.tuning.rows_per_agent * over
    )


@helper
def _pick_short_row(flaws: Flaws, memory: Memory, short: int) -> int:
    """Among many flaws, it stays a while with the newest, whose tables are in the CPU's cache."""
    if short < memory.tuning.many_flaws or memory.counters[_STEP] >= memory.counters[_BURST_END]:
        memory.counters[_FRESH] = short - 1
        memory.counters[_BURST_END] = memory.counters[_STEP] + memory.tuning.burst
        return int(flaws.short_rows[random_below(memory.random, short)])
    first = min(int(memory.counters[_FRESH]), short)
    if first == short:
        first = 0
        memory.counters[_FRESH] = short - 1
    return int(flaws.short_rows[first + random_below(memory.random, short - first)])


@helper
def _add_penalty(
    rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, row: int, amount: int
) -> None:
    flaws.penalty[row] += amount
    charge(rows, goals, table, flaws, row, amount)


@helper
def _forget(rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, memory: Memory) -> None:
    kept = 0
    for index in range(memory.counters[_RAISED]):
        row = int(memory.raised[index])
        extra = int(flaws.penalty[row] - flaws.base_penalty[row])
        _add_penalty(rows, goals, table, flaws, row, faded(extra, memory.tuning.retained) - extra)
        if flaws.penalty[row] > flaws.base_penalty[row]:
            memory.raised[kept] = row
            kept += 1
    memory.counters[_RAISED], memory.counters[_RAISES] = kept, 0
    for agent in range(len(memory.multiplier)):
        memory.multiplier[agent] *= memory.tuning.retained


@compiled
def break_out(
    rows: Rows,
    goals: Goals,
    table: GainTable,
    flaws: Flaws,
    memory: Memory,
    few_flaws: int,
    work_limit: int,
) -> None:
    """Search until the table's work reaches the limit, its best is enough, or no flaw is left.

    It also stops after a move that leaves flawed rows of weight `few_flaws` or less.

    After `retention` raises for each open flaw, all raises shrink to their `retained` part.
    """
    counters, random = memory.counters, memory.random
    while table.counters[WORK] < work_limit and not table.counters[DONE]:
        counters[_STEP] += 1
        table.counters[WORK] += 10 + 2 * len(table.ranking)
        over, short = _list_agents_over_goal(goals, table, memory), int(flaws.short_count[0])
        if short and not (over and _is_agents_turn(memory, over, short)):
            row, rest = _pick_short_row(flaws, memory, short), memory.tuning.row_tenure
            cost, item, agent, other = _best_for_row(rows, goals, table, flaws, memory, row)
        elif over:
            row, rest, agent = (
                -1,
                memory.tuning.agent_tenure,
                int(memory.agents[random_below(random, over)]),
            )
            cost, item, agent, other = _best_for_agent(goals, table, flaws, memory, agent)
        else:
            return
        if cost <= 0:
            giver = int(table.owner[item])
            for side in range(1 + int(other >= 0)):
                moved = other if side else item
                shift(rows, goals, table, flaws, moved, giver if side else agent)
                pass_leaves(rows, goals, table, flaws, moved)
                memory.tabu_until[moved] = counters[_STEP] + 2 + random_below(random, rest)
            keep_if_best(goals, table)
            counters[FEWEST] = min(counters[FEWEST], flaws.short_count[1])
            if flaws.short_count[1] <= few_flaws:
                return
            continue
        if row < 0:
            memory.multiplier[agent] += memory.tuning.multiplier_step
        else:
            if flaws.penalty[row] == flaws.base_penalty[row]:
                memory.raised[counters[_RAISED]] = row
                counters[_RAISED] += 1
            _add_penalty(
                rows, goals, table, flaws, row, int(memory.tuning.penalty_step * PENALTY_UNIT)
            )
            # Picking the same row again would raise its penalty far faster than the others'.
            counters[_BURST_END] = 0
        counters[_RAISES] += 1
        if counters[_RAISES] > memory.tuning.retention * (short + 5):
            _forget(rows, goals, table, flaws, memory)
