"""Breakout search: repair one flaw at a time, and raise the price of the flaws that persist.

A flaw is a row that fewer counted agents cover than could, or an agent above its goal. When the
bound is tight an optimum has almost no flaws, and the prices learn which ones are hard to fix.
It needs a common graph. The constants were tuned together, on orders with 5 to 25 agents.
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
)

# Out of 100 steps, how many help an agent, and how many may shift a row's flaw to another agent.
_AGENT_STEPS = 40
_SIDEWAYS_STEPS = 12
_SAMPLED_ITEMS = 32
# Agents get fewer steps once flawed rows outnumber them by more than this.
_ROWS_PER_AGENT = 8
# With this many flawed rows, the search takes them in bursts of neighbours.
_MANY_FLAWS = 2000
_BURST = 16
# The most steps for which an item stays put after a move that helped a row, or an agent.
_ROW_REST = 5
_AGENT_REST = 28
# Prices for each unit of weight by which an agent is above its goal.
_BASE_PRICE = 0.3
_PRICE_STEP = 0.2
_RETAINED = 0.7

# Places in `Memory.counters`.
_STEP, _RAISES, _RAISED, _LIFT, _FRESH, _BURST_END = range(6)
_NO_MOVE = 1e300


class Memory(NamedTuple):
    resting_until: Longs
    # What each agent's excess over its goal costs, beyond the base price.
    surcharge: Floats
    # The rows whose penalty is above their weight.
    raised: Ints
    penalty_step: int
    agents: Ints
    counters: Longs
    random: Longs


def make_memory(table: GainTable, penalty_step: int, random: Longs) -> Memory:
    return Memory(
        resting_until=np.zeros(len(table.owner), np.int64),
        surcharge=np.zeros(len(table.missed)),
        raised=np.empty(len(table.holders), np.int32),
        penalty_step=penalty_step,
        agents=np.empty(len(table.missed), np.int32),
        counters=np.zeros(6, np.int64),
        random=random,
    )


@helper
def _agent_cost(goals: Goals, table: GainTable, memory: Memory, agent: int, change: int) -> float:
    before = table.missed[agent] - goals.goal[agent] - memory.counters[_LIFT]
    after = before + change
    cost = (_BASE_PRICE + memory.surcharge[agent]) * (max(0, after) - max(0, before))
    return float(goals.urgency[agent] * cost)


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
def _best_for_row(
    rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, row: int
) -> tuple[float, int, int]:
    """The cheapest move of one of the row's members to an agent who misses the row."""
    missing = 0
    for agent in range(len(table.ranking)):
        if table.holders[row, agent] == 0 and goals.counted[agent]:
            memory.agents[missing] = agent
            missing += 1
    best, best_item, best_agent, ties = _NO_MOVE, -1, -1, 0
    sideways = random_below(memory.random, 100) < _SIDEWAYS_STEPS
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        item = int(rows.members[entry])
        giver = table.owner[item]
        needed = goals.counted[giver] and table.holders[row, giver] & COUNT_MASK == 1
        if (needed and not sideways) or memory.resting_until[item] > memory.counters[_STEP]:
            continue
        table.counters[WORK] += 2 * missing
        giving = _giving_cost(goals, table, flaws, memory, item)
        for index in range(missing):
            agent = int(memory.agents[index])
            cost = giving + _receiving_cost(goals, table, flaws, memory, item, agent)
            if cost <= best and may_move(goals.limits, table, item, agent):
                ties = 1 if cost < best else ties + 1
                if ties == 1 or random_below(memory.random, ties) == 0:
                    best, best_item, best_agent = cost, item, agent
    return best, best_item, best_agent


@helper
def _best_for_agent(
    goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, agent: int
) -> tuple[float, int, int]:
    """The cheapest of a sample of items that the agent would gain from."""
    best, best_item = _NO_MOVE, -1
    for _ in range(_SAMPLED_ITEMS):
        item = random_below(memory.random, len(table.owner))
        if table.gain[item, agent] and memory.resting_until[item] <= memory.counters[_STEP]:
            cost = _giving_cost(goals, table, flaws, memory, item)
            cost += _receiving_cost(goals, table, flaws, memory, item, agent)
            if cost < best and may_move(goals.limits, table, item, agent):
                best, best_item = cost, item
    table.counters[WORK] += 3 * _SAMPLED_ITEMS
    return best, best_item, agent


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
def _is_agents_turn(random: Longs, over: int, short: int) -> bool:
    """Helping agents uncovers rows, so it waits while flawed rows far outnumber them."""
    return bool(
        random_below(random, 100) < _AGENT_STEPS
        and random_below(random, short) < _ROWS_PER_AGENT * over
    )


@helper
def _pick_short_row(flaws: Flaws, memory: Memory, short: int) -> int:
    """Among many flaws, it stays a while with the newest, whose tables are in the CPU's cache."""
    if short < _MANY_FLAWS or memory.counters[_STEP] >= memory.counters[_BURST_END]:
        memory.counters[_FRESH] = short - 1
        memory.counters[_BURST_END] = memory.counters[_STEP] + _BURST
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
        extra = int(flaws.penalty[row] - rows.weight[row])
        _add_penalty(rows, goals, table, flaws, row, int(extra * _RETAINED) - extra)
        if flaws.penalty[row] > rows.weight[row]:
            memory.raised[kept] = row
            kept += 1
    memory.counters[_RAISED], memory.counters[_RAISES] = kept, 0
    for agent in range(len(memory.surcharge)):
        memory.surcharge[agent] *= _RETAINED


@compiled
def break_out(
    rows: Rows,
    goals: Goals,
    table: GainTable,
    flaws: Flaws,
    memory: Memory,
    retention: int,
    work_limit: int,
) -> None:
    """Search until the table's work reaches the limit, its best is enough, or no flaw is left.

    After `retention` raises for each open flaw, all raises shrink to their `_RETAINED` part.
    """
    counters, random = memory.counters, memory.random
    while table.counters[WORK] < work_limit and not table.counters[DONE]:
        counters[_STEP] += 1
        table.counters[WORK] += 10 + 2 * len(table.ranking)
        over, short = _list_agents_over_goal(goals, table, memory), int(flaws.short_count[0])
        if short and not (over and _is_agents_turn(random, over, short)):
            row, rest = _pick_short_row(flaws, memory, short), _ROW_REST
            cost, item, agent = _best_for_row(rows, goals, table, flaws, memory, row)
        elif over:
            row, rest, agent = -1, _AGENT_REST, int(memory.agents[random_below(random, over)])
            cost, item, agent = _best_for_agent(goals, table, flaws, memory, agent)
        else:
            return
        if cost <= 0:
            shift(rows, goals, table, flaws, item, agent)
            pass_leaves(rows, goals, table, flaws, item)
            memory.resting_until[item] = counters[_STEP] + 2 + random_below(random, rest)
            keep_if_best(goals, table)
            continue
        if row < 0:
            memory.surcharge[agent] += _PRICE_STEP
        else:
            if flaws.penalty[row] == rows.weight[row]:
                memory.raised[counters[_RAISED]] = row
                counters[_RAISED] += 1
            _add_penalty(rows, goals, table, flaws, row, memory.penalty_step)
            # Picking the same row again would raise its price far faster than the others'.
            counters[_BURST_END] = 0
        counters[_RAISES] += 1
        if counters[_RAISES] > retention * (short + 5):
            _forget(rows, goals, table, flaws, memory)
