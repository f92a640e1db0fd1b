"""Breakout search: repair one flaw at a time, and raise the price of the flaws that persist.

A flaw is a row that fewer counted agents cover than could, or an agent above its goal. When the
bound is tight, an optimum has almost no flaws, and the prices learn which ones are hard to fix.
"""

from typing import NamedTuple

from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.native.bits import random_below
from fairposet.native.kernel import helper, kernel
from fairposet.search.rows import Rows
from fairposet.search.tally import (
    BUMPS,
    COUNT_MASK,
    DONE,
    SHORT,
    STEP,
    WORK,
    Aim,
    Tally,
    add_pressure,
    keep_if_best,
    may_move,
    move,
)


class Memory(NamedTuple):
    # The step before which each item may not move again.
    resting_until: Longs
    # The price of each agent's excess over its goal.
    price: Floats
    scratch: Ints
    random: Longs
    unit: int
    p: Floats


@helper
def _cost(aim: Aim, tally: Tally, memory: Memory, item: int, receiver: int) -> float:
    giver = tally.owner[item]
    cost = 0.0
    if aim.counted[giver]:
        cost += tally.loss[item, 1]
    if aim.counted[receiver]:
        cost -= tally.gain[item, 2 * receiver + 1]
    excess = tally.missed[giver] - aim.goal[giver]
    cost += memory.price[giver] * (max(0, excess + tally.loss[item, 0]) - max(0, excess))
    excess = tally.missed[receiver] - aim.goal[receiver]
    cost -= memory.price[receiver] * min(max(0, excess), tally.gain[item, 2 * receiver])
    return float(cost)


@helper
def _best_for_row(
    aim: Aim, tally: Tally, memory: Memory, rows: Rows, row: int
) -> tuple[float, int, int]:
    missing = 0
    for agent in range(len(tally.ranking)):
        if tally.holders[row, agent] == 0 and aim.counted[agent]:
            memory.scratch[missing] = agent
            missing += 1
    best, best_item, best_agent, ties = 1e300, -1, -1, 0
    everyone = random_below(memory.random, 100) < memory.p[0]
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        item = int(rows.members[entry])
        giver = tally.owner[item]
        if memory.resting_until[item] > tally.counters[STEP]:
            continue
        if not everyone and aim.counted[giver] and tally.holders[row, giver] & COUNT_MASK == 1:
            continue
        tally.counters[WORK] += 2 * missing
        for index in range(missing):
            agent = int(memory.scratch[index])
            cost = _cost(aim, tally, memory, item, agent)
            if cost <= best and may_move(aim, tally, item, agent):
                ties = 1 if cost < best else ties + 1
                if ties == 1 or random_below(memory.random, ties) == 0:
                    best, best_item, best_agent = cost, item, agent
    return best, best_item, best_agent


@helper
def _best_for_agent(aim: Aim, tally: Tally, memory: Memory, agent: int) -> tuple[float, int, int]:
    best, best_item = 1e300, -1
    for _ in range(int(memory.p[1])):
        item = random_below(memory.random, len(tally.owner))
        if tally.gain[item, 2 * agent] and memory.resting_until[item] <= tally.counters[STEP]:
            cost = _cost(aim, tally, memory, item, agent)
            if cost < best and may_move(aim, tally, item, agent):
                best, best_item = cost, item
    tally.counters[WORK] += 3 * int(memory.p[1])
    return best, best_item, agent


@kernel
def break_out(rows: Rows, aim: Aim, tally: Tally, memory: Memory, work_limit: int) -> None:
    counters = tally.counters
    agents = len(tally.ranking)
    p = memory.p
    while counters[WORK] < work_limit and not counters[DONE]:
        counters[STEP] += 1
        counters[WORK] += 10 + agents
        over = 0
        for agent in range(agents):
            if tally.missed[agent] > aim.goal[agent]:
                memory.scratch[over] = agent
                over += 1
        short = int(counters[SHORT])
        if not short and not over:
            return
        row = -1
        if short and (not over or random_below(memory.random, 100) >= p[2]):
            row = int(tally.short_rows[random_below(memory.random, short)])
            cost, item, receiver = _best_for_row(aim, tally, memory, rows, row)
        else:
            receiver = int(memory.scratch[random_below(memory.random, over)])
            cost, item, receiver = _best_for_agent(aim, tally, memory, receiver)
        if cost <= 0:
            move(rows, aim, tally, item, receiver)
            memory.resting_until[item] = counters[STEP] + 2 + random_below(memory.random, int(p[3]))
            keep_if_best(aim, tally)
        if cost < 0 or (cost == 0 and p[8]):
            continue
        if row >= 0:
            add_pressure(rows, tally, row, memory.unit)
        elif not aim.counted[receiver] or short <= p[9]:
            memory.price[receiver] += p[4]
        counters[BUMPS] += 1
        if counters[BUMPS] > p[5] * len(rows.weight):
            counters[BUMPS] = 0
            for row in range(len(rows.weight)):
                extra = tally.pressure[row] - rows.weight[row]
                if extra:
                    add_pressure(rows, tally, row, int(extra * p[6]) - extra)
            for agent in range(agents):
                memory.price[agent] = p[7] + (memory.price[agent] - p[7]) * p[6]
