"""The breakout method (Morris, 1993): mend one flaw at a time, and penalise those that persist.

A flaw is a row that fewer counted agents cover than could, or an agent above its goal. When the
bound is tight an optimum has almost no flaws, and the penalties learn which ones are hard to mend.
Where a rule stops a move, an item goes back in exchange. It needs a common graph.
"""

from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows
from fairposet.search.flaws import Flaws, charge, pass_leaves, shift
from fairposet.search.gain_table import (
    DONE,
    TOTAL,
    WORK,
    GainTable,
    Goals,
    keep_if_best,
)
from fairposet.search.moves import (
    BURST_END,
    FEWEST,
    FRESH,
    LIFT,
    RAISED,
    RAISES,
    STEP,
    Memory,
    best_for_agent,
    best_for_row,
)
from fairposet.search.penalties import PENALTY_UNIT, faded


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
    """Helping agents uncovers rows, so it waits while flawed rows far outnumber them."""
    return bool(
        random_below(memory.random, 100) < memory.tuning.agent_steps
        and random_below(memory.random, short) < memory.tuning.rows_per_agent * over
    )


@helper
def _pick_short_row(flaws: Flaws, memory: Memory, short: int) -> int:
    """Among many flaws, it stays a while with the newest, whose tables are in the CPU's cache."""
    if short < memory.tuning.many_flaws or memory.counters[STEP] >= memory.counters[BURST_END]:
        memory.counters[FRESH] = short - 1
        memory.counters[BURST_END] = memory.counters[STEP] + memory.tuning.burst
        return int(flaws.short_rows[random_below(memory.random, short)])
    first = min(int(memory.counters[FRESH]), short)
    if first == short:
        first = 0
        memory.counters[FRESH] = short - 1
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
    for index in range(memory.counters[RAISED]):
        row = int(memory.raised[index])
        extra = int(flaws.penalty[row] - flaws.base_penalty[row])
        _add_penalty(rows, goals, table, flaws, row, faded(extra, memory.tuning.retained) - extra)
        if flaws.penalty[row] > flaws.base_penalty[row]:
            memory.raised[kept] = row
            kept += 1
    memory.counters[RAISED], memory.counters[RAISES] = kept, 0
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
        counters[STEP] += 1
        table.counters[WORK] += 10 + 2 * len(table.ranking)
        over, short = _list_agents_over_goal(goals, table, memory), int(flaws.short_count[0])
        if short and not (over and _is_agents_turn(memory, over, short)):
            row, rest = _pick_short_row(flaws, memory, short), memory.tuning.row_tenure
            cost, item, agent, other = best_for_row(rows, goals, table, flaws, memory, row)
        elif over:
            row, rest, agent = (
                -1,
                memory.tuning.agent_tenure,
                int(memory.agents[random_below(random, over)]),
            )
            cost, item, agent, other = best_for_agent(goals, table, flaws, memory, agent)
        else:
            return
        if cost <= 0:
            giver = int(table.owner[item])
            for side in range(1 + int(other >= 0)):
                moved = other if side else item
                shift(rows, goals, table, flaws, moved, giver if side else agent)
                pass_leaves(rows, goals, table, flaws, moved)
                memory.tabu_until[moved] = counters[STEP] + 2 + random_below(random, rest)
            keep_if_best(goals, table)
            counters[FEWEST] = min(counters[FEWEST], flaws.short_count[1])
            if flaws.short_count[1] <= few_flaws:
                return
            continue
        if row < 0:
            memory.multiplier[agent] += memory.tuning.multiplier_step
        else:
            if flaws.penalty[row] == flaws.base_penalty[row]:
                memory.raised[counters[RAISED]] = row
                counters[RAISED] += 1
            _add_penalty(
                rows, goals, table, flaws, row, int(memory.tuning.penalty_step * PENALTY_UNIT)
            )
            # Picking the same row again would raise its penalty far faster than the others'.
            counters[BURST_END] = 0
        counters[RAISES] += 1
        if counters[RAISES] > memory.tuning.retention * (short + 5):
            _forget(rows, goals, table, flaws, memory)
