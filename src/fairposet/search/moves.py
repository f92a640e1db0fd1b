"""What breakout remembers, and how it prices and picks a move."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import helper
from fairposet.reduction.rows import Rows
from fairposet.search.flaws import Flaws
from fairposet.search.gain_table import (
    COUNT_MASK,
    WORK,
    GainTable,
    Goals,
)
from fairposet.search.legal import may_move, may_swap, rival
from fairposet.search.penalties import PENALTY_UNIT
from fairposet.tuning.search import settings

# Places in `Memory.counters`.
STEP, RAISES, RAISED, LIFT, FRESH, BURST_END, FEWEST = range(7)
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
    before = table.missed[agent] - goals.goal[agent] - memory.counters[LIFT]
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
        is_free = memory.tabu_until[other] <= memory.counters[STEP]
        if cost < best and is_free and may_swap(limits, table, item, other):
            best, best_other = cost, other
    return best, best_other


@helper
def best_for_row(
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
        if (needed and not sideways) or memory.tabu_until[item] > memory.counters[STEP]:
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
def best_for_agent(
    goals: Goals, table: GainTable, flaws: Flaws, memory: Memory, agent: int
) -> tuple[float, int, int, int]:
    """The cheapest of a sample of items that the agent would gain from."""
    best, best_item, best_other = _NO_MOVE, -1, -1
    for _ in range(memory.tuning.sampled_items):
        item = random_below(memory.random, len(table.owner))
        if table.gain[item, agent] and memory.tabu_until[item] <= memory.counters[STEP]:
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
