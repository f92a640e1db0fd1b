"""The cheapest good bundle, by branch and bound in exact integers.

A node has taken some lots and may still take those of its pool. Lots cover no more together than
the sum of what each adds alone, so for any multiplier m ≥ 0, those that fit a budget b add at most
m·b + Σ max(0, gain − m·cost), over as many lots as there is room for. A node ends when that is less
than it needs, or when the items that its pool cannot cover are too many already.
"""

from collections.abc import Generator
from typing import Annotated, NamedTuple

import numpy as np

from fairposet.native.arrays import Bytes, FlagGrid, Flags, IntGrid, Ints, LongGrid, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.proofs.kind import MOST_BYTES, PastLimitError
from fairposet.proofs.slices import in_slices

ByteGrid = Annotated[Bytes, "grid"]

# No weight times the rate, and no sum of prices, may be larger. Then nothing below overflows.
LARGEST = 1 << 60
_MULTIPLIER_STEPS = 5
_DEPTH, _WORK, _CEILING = range(3)
_NOT_BEGUN = -2


class Lots(NamedTuple):
    """What a seat may take. A bundle is good if it misses at most `limit` and fits its `room`."""

    # One bit for each item that a lot covers. Byte b with the value x weighs table[page[b], x].
    cover: ByteGrid
    table: LongGrid
    page: Ints
    cost: Longs
    size: Longs
    # Which lots exclude each other; empty if none do.
    clash: FlagGrid
    # What may make up the `fewest` items, cheapest first: each one's cost, and its lot or -1.
    filler_cost: Longs
    filler_lot: Ints
    fewest: int
    room: int
    limit: int
    # If positive, a bundle also pays this for each unit that it misses, and `limit` is ignored.
    rate: int


class _Stack(NamedTuple):
    """For each depth: the node, the lot that it took last, and its pool with each lot's gain."""

    uncovered: ByteGrid
    missed: Longs
    spent: Longs
    held: Longs
    took: Ints
    pool: IntGrid
    gain: LongGrid
    pooled: Ints
    registers: Longs
    best: Flags
    scratch: LongGrid


class Cheapest(NamedTuple):
    """`lots` is None if none was found below the ceiling, which `cost` then is."""

    cost: int
    lots: Flags | None
    is_complete: bool
    work: int


def cheapest(
    lots: Lots, uncovered: Bytes, ceiling: int, most_work: int, enough: int
) -> Generator[int, None, Cheapest]:
    """The cheapest good bundle below `ceiling`, or any below `enough`. It yields its work."""
    count, width = lots.cover.shape
    depths = min(count, lots.room + count - np.count_nonzero(lots.size)) + 2
    if depths * (12 * count + width) > MOST_BYTES:
        raise PastLimitError
    yield depths * (count + width) // 8
    stack = _Stack(
        np.empty((depths, width), np.uint8),
        *np.zeros((3, depths), np.int64),  # type: ignore[call-arg]
        np.empty(depths, np.int32),
        np.empty((depths, count), np.int32),
        np.empty((depths, count), np.int64),
        np.empty(depths, np.int32),
        np.array([_NOT_BEGUN, 0, ceiling], np.int64),
        np.zeros(count, np.bool_),
        np.empty((2, max(count, width) + 1), np.int64),
    )
    stack.uncovered[0] = uncovered
    registers, spent, is_complete = stack.registers, 0, False
    while not is_complete and spent < most_work and registers[_CEILING] >= min(enough, ceiling):
        work, is_complete = yield from in_slices(_search, lots, stack, most_work=most_work - spent)
        spent += work
    cost = int(registers[_CEILING])
    return Cheapest(cost, stack.best if cost < ceiling else None, is_complete, spent)


@compiled(small=20_000)
def _search(lots: Lots, stack: _Stack, most_work: int) -> tuple[int, bool]:
    """Depth first: take the most promising lot, and afterwards do without it."""
    registers, depth = stack.registers, int(stack.registers[_DEPTH])
    registers[_WORK] = 0
    if depth == _NOT_BEGUN:
        for byte in range(len(lots.page)):
            stack.missed[0] += lots.table[lots.page[byte], stack.uncovered[0, byte]]
        for lot in range(len(lots.cost)):
            stack.pool[0, lot] = lot
        stack.pooled[0] = len(lots.cost)
        depth = 0 if _enter(lots, stack, 0) else -1
    while depth >= 0 and registers[_WORK] < most_work:
        choice = _narrow(lots, stack, depth)
        if choice < 0:
            depth -= 1
            continue
        lot, last, child = stack.pool[depth, choice], stack.pooled[depth] - 1, depth + 1
        stack.took[depth] = lot
        stack.missed[child] = stack.missed[depth] - stack.gain[depth, choice]
        stack.spent[child] = stack.spent[depth] + lots.cost[lot]
        stack.held[child] = stack.held[depth] + lots.size[lot]
        for byte in range(len(lots.page)):
            stack.uncovered[child, byte] = stack.uncovered[depth, byte] & ~lots.cover[lot, byte]
        stack.pool[depth, choice] = stack.pool[depth, last]
        stack.gain[depth, choice] = stack.gain[depth, last]
        stack.pooled[depth], stack.pooled[child] = last, 0
        for index in range(last):
            if not (len(lots.clash) and lots.clash[lot, stack.pool[depth, index]]):
                stack.pool[child, stack.pooled[child]] = stack.pool[depth, index]
                stack.pooled[child] += 1
        if _enter(lots, stack, child):
            depth = child
    registers[_DEPTH] = depth
    return registers[_WORK], depth < 0


@helper
def _enter(lots: Lots, stack: _Stack, depth: int) -> bool:
    """Note the node's bundle if it is the best yet, and weigh its pool. False if it is a leaf."""
    if lots.rate or stack.missed[depth] <= lots.limit:
        cost = stack.spent[depth] + lots.rate * stack.missed[depth]
        lacking = lots.fewest - stack.held[depth]
        for filler in range(len(lots.filler_cost) if lacking > 0 else 0):
            is_held = False
            for above in range(depth):
                is_held = is_held or stack.took[above] == lots.filler_lot[filler]
            if lacking > 0 and not is_held:
                cost, lacking = cost + lots.filler_cost[filler], lacking - 1
        stack.registers[_WORK] += 10 + len(lots.filler_cost) * depth
        if lacking <= 0 and cost < stack.registers[_CEILING]:
            stack.registers[_CEILING] = cost
            for lot in range(len(stack.best)):
                stack.best[lot] = False
            for above in range(depth):
                stack.best[stack.took[above]] = True
        if not lots.rate:
            return False
    live, width, kept = stack.scratch[0], 0, 0
    for byte in range(len(lots.page)):
        if stack.uncovered[depth, byte]:
            live[width] = byte
            width += 1
    budget = stack.registers[_CEILING] - 1 - stack.spent[depth]
    for index in range(stack.pooled[depth]):
        lot, gain = stack.pool[depth, index], 0
        if lots.cost[lot] <= budget and stack.held[depth] + lots.size[lot] <= lots.room:
            for at in range(width):
                byte = live[at]
                bits = lots.cover[lot, byte] & stack.uncovered[depth, byte]
                gain += lots.table[lots.page[byte], bits]
            stack.registers[_WORK] += width // 2
        if gain:
            stack.pool[depth, kept], stack.gain[depth, kept] = lot, gain
            kept += 1
    stack.registers[_WORK] += 10 + stack.pooled[depth] + len(lots.page)
    stack.pooled[depth] = kept
    return kept > 0


@helper
def _narrow(lots: Lots, stack: _Stack, depth: int) -> int:
    """Drop the lots that cannot be in a cheaper good bundle, and pick one of the rest, or -1."""
    budget = stack.registers[_CEILING] - 1 - stack.spent[depth]
    if budget < 0 or not stack.pooled[depth]:
        return -1
    need = stack.missed[depth] - (0 if lots.rate else lots.limit)
    scale = lots.rate if lots.rate else max(1, (1 << 40) // need)
    multiplier = 1 if lots.rate else 0
    # Two sets of lots, over and within the budget. The next multiplier makes them equally good.
    over_gain = over_cost = within_gain = within_cost = surplus = cutoff = 0
    for step in range(_MULTIPLIER_STEPS):
        worth, cost, cutoff = _most_worth(lots, stack, depth, need, scale, multiplier)
        surplus = multiplier * budget + worth - need * scale
        if surplus < 0:
            return -1
        if lots.rate or (step == 0 and cost <= budget) or step == _MULTIPLIER_STEPS - 1:
            break
        if (step and cost in (over_cost, within_cost)) or cost > LARGEST // (multiplier + 1):
            break
        if cost > budget:
            over_gain, over_cost = worth + multiplier * cost, cost
        else:
            within_gain, within_cost = worth + multiplier * cost, cost
        tie = (over_gain - within_gain) // (over_cost - within_cost)
        multiplier = max(0, min(tie, need * scale // (budget + 1)))
    kept, choice, most = 0, -1, 0
    for index in range(stack.pooled[depth]):
        lot, gain = stack.pool[depth, index], stack.gain[depth, index]
        if lots.cost[lot] <= budget:
            worth = min(gain, need) * scale - multiplier * lots.cost[lot]
            if lots.rate and worth <= 0 and lots.fewest <= 0:
                continue
            if surplus + worth >= (cutoff if lots.size[lot] else 0):
                stack.pool[depth, kept], stack.gain[depth, kept] = lot, gain
                if choice < 0 or worth > most:
                    choice, most = kept, worth
                kept += 1
    stack.pooled[depth] = kept
    return choice if lots.rate or _out_of_reach(lots, stack, depth) <= lots.limit else -1


@helper
def _most_worth(
    lots: Lots, stack: _Stack, depth: int, need: int, scale: int, multiplier: int
) -> tuple[int, int, int]:
    """The total worth and cost of the best lots that fit, and the worth that keeps others out."""
    budget = stack.registers[_CEILING] - 1 - stack.spent[depth]
    room, top_worth, top_cost = lots.room - stack.held[depth], stack.scratch[0], stack.scratch[1]
    total = spent = ranked = 0
    for index in range(stack.pooled[depth]):
        lot = stack.pool[depth, index]
        if lots.cost[lot] > budget:
            continue
        worth = min(stack.gain[depth, index], need) * scale - multiplier * lots.cost[lot]
        if worth <= 0:
            continue
        if room >= stack.pooled[depth] or not lots.size[lot]:
            total, spent = min(total + worth, 4 * LARGEST), spent + lots.cost[lot]
            continue
        at = ranked
        while at and top_worth[at - 1] < worth:
            top_worth[at], top_cost[at] = top_worth[at - 1], top_cost[at - 1]
            at -= 1
        top_worth[at], top_cost[at] = worth, lots.cost[lot]
        stack.registers[_WORK] += ranked - at
        ranked = min(ranked + 1, room)
    for at in range(ranked):
        total, spent = min(total + top_worth[at], 4 * LARGEST), spent + top_cost[at]
    stack.registers[_WORK] += 5 + stack.pooled[depth]
    return total, spent, top_worth[ranked - 1] if ranked and ranked == room else 0


@helper
def _out_of_reach(lots: Lots, stack: _Stack, depth: int) -> int:
    """The weight of the uncovered items that no lot of the pool covers."""
    weight = 0
    for byte in range(len(lots.page)):
        bits, index = stack.uncovered[depth, byte], 0
        while bits and index < stack.pooled[depth]:
            bits &= ~lots.cover[stack.pool[depth, index], byte]
            index += 1
        weight += lots.table[lots.page[byte], bits]
        stack.registers[_WORK] += 1 + index // 2
    return weight
