"""The cheapest good bundle, by branch and bound in exact integers.

A node has taken some kits and may still take those of its pool. Kits cover no more together than
the sum of what each adds alone, so for any multiplier m ≥ 0, those that fit a budget b add at most
m·b + Σ max(0, gain − m·cost), over as many kits as there is room for. A node ends when that is less
than it needs, or when the items that its pool cannot cover are too many already.
"""

from collections.abc import Generator
from typing import Annotated, NamedTuple

import numpy as np

from fairposet.checking.certificates.kind import MOST_BYTES, PastLimitError, in_slices
from fairposet.native.arrays import Bytes, FlagGrid, Flags, IntGrid, Ints, LongGrid, Longs
from fairposet.native.compiled import compiled, helper

ByteGrid = Annotated[Bytes, "grid"]

# No weight times the rate, and no sum of prices, may be larger. Then nothing below overflows.
LARGEST = 1 << 60
_MULTIPLIER_STEPS = 5
_DEPTH, _WORK, _CEILING = range(3)
_NOT_BEGUN = -2
NO_CLASHES = np.zeros((0, 0), np.bool_)


class Goods(NamedTuple):
    """What a seat may take. A bundle is good if it misses at most `limit` and fits its `room`."""

    # One bit for each item that a kit covers. Byte b with the value x weighs table[page[b], x].
    cover: ByteGrid
    table: LongGrid
    page: Ints
    cost: Longs
    size: Longs
    # Which kits exclude each other; empty if none do.
    clash: FlagGrid = NO_CLASHES
    # What may make up the `fewest` items, cheapest first: each one's cost, and its kit or -1.
    filler_cost: Longs = np.zeros(0, np.int64)
    filler_kit: Ints = np.zeros(0, np.int32)
    fewest: int = 0
    room: int = 0
    limit: int = 0
    # If positive, a bundle also pays this for each unit that it misses, and `limit` is ignored.
    rate: int = 0


class _Stack(NamedTuple):
    """For each depth: the node, the kit that it took last, and its pool with each kit's gain."""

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
    scratch: Longs
    top_cost: Longs


class Cheapest(NamedTuple):
    """`kits` is None if none was found below the ceiling, which `cost` then is."""

    cost: int
    kits: Flags | None
    is_complete: bool
    work: int


def cheapest(
    kits: Goods, uncovered: Bytes, ceiling: int, most_work: int, enough: int
) -> Generator[int, None, Cheapest]:
    """The cheapest good bundle below `ceiling`, or any below `enough`. It yields its work."""
    count, width = kits.cover.shape
    depths = min(count, kits.room + count - np.count_nonzero(kits.size)) + 2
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
        *np.empty((2, max(count, width) + 1), np.int64),
    )
    stack.uncovered[0] = uncovered
    registers, spent, is_complete = stack.registers, 0, False
    while not is_complete and spent < most_work and registers[_CEILING] >= min(enough, ceiling):
        work, is_complete = yield from in_slices(_search, kits, stack, most_work=most_work - spent)
        spent += work
    cost = int(registers[_CEILING])
    return Cheapest(cost, stack.best if cost < ceiling else None, is_complete, spent)


@compiled(small=20_000)
def _search(kits: Goods, stack: _Stack, most_work: int) -> tuple[int, bool]:
    """Depth first: take the most promising kit, and afterwards do without it."""
    registers, depth = stack.registers, int(stack.registers[_DEPTH])
    registers[_WORK] = 0
    if depth == _NOT_BEGUN:
        for byte in range(len(kits.page)):
            stack.missed[0] += kits.table[kits.page[byte], stack.uncovered[0, byte]]
        for kit in range(len(kits.cost)):
            stack.pool[0, kit] = kit
        stack.pooled[0] = len(kits.cost)
        depth = 0 if _enter(kits, stack, 0) else -1
    while depth >= 0 and registers[_WORK] < most_work:
        choice = _narrow(kits, stack, depth)
        if choice < 0:
            depth -= 1
            continue
        kit, last, child = stack.pool[depth, choice], stack.pooled[depth] - 1, depth + 1
        stack.took[depth] = kit
        stack.missed[child] = stack.missed[depth] - stack.gain[depth, choice]
        stack.spent[child] = stack.spent[depth] + kits.cost[kit]
        stack.held[child] = stack.held[depth] + kits.size[kit]
        for byte in range(len(kits.page)):
            stack.uncovered[child, byte] = stack.uncovered[depth, byte] & ~kits.cover[kit, byte]
        stack.pool[depth, choice] = stack.pool[depth, last]
        stack.gain[depth, choice] = stack.gain[depth, last]
        stack.pooled[depth], stack.pooled[child] = last, 0
        for index in range(last):
            if not (len(kits.clash) and kits.clash[kit, stack.pool[depth, index]]):
                stack.pool[child, stack.pooled[child]] = stack.pool[depth, index]
                stack.pooled[child] += 1
        if _enter(kits, stack, child):
            depth = child
    registers[_DEPTH] = depth
    return registers[_WORK], depth < 0


@helper
def _enter(kits: Goods, stack: _Stack, depth: int) -> bool:
    """Note the node's bundle if it is the best yet, and weigh its pool. False if it is a leaf."""
    if kits.rate or stack.missed[depth] <= kits.limit:
        cost = stack.spent[depth] + kits.rate * stack.missed[depth]
        lacking = kits.fewest - stack.held[depth]
        for filler in range(len(kits.filler_cost) if lacking > 0 else 0):
            is_held = False
            for above in range(depth):
                is_held = is_held or stack.took[above] == kits.filler_kit[filler]
            if lacking > 0 and not is_held:
                cost, lacking = cost + kits.filler_cost[filler], lacking - 1
        stack.registers[_WORK] += 10 + len(kits.filler_cost) * depth
        if lacking <= 0 and cost < stack.registers[_CEILING]:
            stack.registers[_CEILING] = cost
            for kit in range(len(stack.best)):
                stack.best[kit] = False
            for above in range(depth):
                stack.best[stack.took[above]] = True
        if not kits.rate:
            return False
    live, width, kept = stack.scratch, 0, 0
    for byte in range(len(kits.page)):
        if stack.uncovered[depth, byte]:
            live[width] = byte
            width += 1
    budget = stack.registers[_CEILING] - 1 - stack.spent[depth]
    for index in range(stack.pooled[depth]):
        kit, gain = stack.pool[depth, index], 0
        if kits.cost[kit] <= budget and stack.held[depth] + kits.size[kit] <= kits.room:
            for at in range(width):
                byte = live[at]
                bits = kits.cover[kit, byte] & stack.uncovered[depth, byte]
                gain += kits.table[kits.page[byte], bits]
            stack.registers[_WORK] += width // 2
        if gain:
            stack.pool[depth, kept], stack.gain[depth, kept] = kit, gain
            kept += 1
    stack.registers[_WORK] += 10 + stack.pooled[depth] + len(kits.page)
    stack.pooled[depth] = kept
    return kept > 0


@helper
def _narrow(kits: Goods, stack: _Stack, depth: int) -> int:
    """Drop the kits that cannot be in a cheaper good bundle, and pick one of the rest, or -1."""
    budget = stack.registers[_CEILING] - 1 - stack.spent[depth]
    if budget < 0 or not stack.pooled[depth]:
        return -1
    need = stack.missed[depth] - (0 if kits.rate else kits.limit)
    scale = kits.rate if kits.rate else max(1, (1 << 40) // need)
    multiplier = 1 if kits.rate else 0
    # Two sets of kits, over and within the budget. The next multiplier makes them equally good.
    over_gain = over_cost = within_gain = within_cost = surplus = cutoff = 0
    for step in range(_MULTIPLIER_STEPS):
        worth, cost, cutoff = _most_worth(kits, stack, depth, need, scale, multiplier)
        surplus = multiplier * budget + worth - need * scale
        if surplus < 0:
            return -1
        if kits.rate or (step == 0 and cost <= budget) or step == _MULTIPLIER_STEPS - 1:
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
        kit, gain = stack.pool[depth, index], stack.gain[depth, index]
        if kits.cost[kit] <= budget:
            worth = min(gain, need) * scale - multiplier * kits.cost[kit]
            if kits.rate and worth <= 0 and kits.fewest <= 0:
                continue
            if surplus + worth >= (cutoff if kits.size[kit] else 0):
                stack.pool[depth, kept], stack.gain[depth, kept] = kit, gain
                if choice < 0 or worth > most:
                    choice, most = kept, worth
                kept += 1
    stack.pooled[depth] = kept
    return choice if kits.rate or _out_of_reach(kits, stack, depth) <= kits.limit else -1


@helper
def _most_worth(
    kits: Goods, stack: _Stack, depth: int, need: int, scale: int, multiplier: int
) -> tuple[int, int, int]:
    """The total worth and cost of the best kits that fit, and the worth that keeps others out."""
    budget = stack.registers[_CEILING] - 1 - stack.spent[depth]
    room, top_worth, top_cost = kits.room - stack.held[depth], stack.scratch, stack.top_cost
    total = spent = ranked = 0
    for index in range(stack.pooled[depth]):
        kit = stack.pool[depth, index]
        if kits.cost[kit] > budget:
            continue
        worth = min(stack.gain[depth, index], need) * scale - multiplier * kits.cost[kit]
        if worth <= 0:
            continue
        if room >= stack.pooled[depth] or not kits.size[kit]:
            total, spent = min(total + worth, 4 * LARGEST), spent + kits.cost[kit]
            continue
        at = ranked
        while at and top_worth[at - 1] < worth:
            top_worth[at], top_cost[at] = top_worth[at - 1], top_cost[at - 1]
            at -= 1
        top_worth[at], top_cost[at] = worth, kits.cost[kit]
        stack.registers[_WORK] += ranked - at
        ranked = min(ranked + 1, room)
    for at in range(ranked):
        total, spent = min(total + top_worth[at], 4 * LARGEST), spent + top_cost[at]
    stack.registers[_WORK] += 5 + stack.pooled[depth]
    return total, spent, top_worth[ranked - 1] if ranked and ranked == room else 0


@helper
def _out_of_reach(kits: Goods, stack: _Stack, depth: int) -> int:
    """The weight of the uncovered items that no kit of the pool covers."""
    weight = 0
    for byte in range(len(kits.page)):
        bits, index = stack.uncovered[depth, byte], 0
        while bits and index < stack.pooled[depth]:
            bits &= ~kits.cover[stack.pool[depth, index], byte]
            index += 1
        weight += kits.table[kits.page[byte], bits]
        stack.registers[_WORK] += 1 + index // 2
    return weight
