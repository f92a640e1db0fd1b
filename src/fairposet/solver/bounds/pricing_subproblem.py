"""The pricing subproblem's local steps: cheaper bundles near known ones, and trimming a bundle.

The first is a tabu search with a penalty that swings (Glover).
"""

import numpy as np

from fairposet.checking.certificates.cheapest import ByteGrid, Goods
from fairposet.native.arrays import Bytes, Flags, Ints, LongGrid
from fairposet.native.compiled import compiled, helper

_TENURE = 4
_SWING = 1.4


@compiled(small=20_000)
def improve_by_swaps(
    kits: Goods, uncovered: Bytes, bundle: Flags, ceiling: int, most_work: int
) -> tuple[int, int]:
    """Replace `bundle` by the cheapest good one that is seen from it.

    Returns its cost, or `ceiling` if none was cheaper, and the work done.
    """
    count, width = kits.cover.shape
    # The kits that are held, and then -1, which stands for giving up none.
    held, frozen_until = np.full(count + 2, -1, np.int32), np.zeros(count, np.int64)
    left, live = np.empty(width, np.uint8), np.empty(width, np.int32)
    work = size = step = first_free = 0
    cheapest, penalty = ceiling, 0.0
    for kit in range(count):
        if bundle[kit]:
            held[size], frozen_until[kit] = kit, 1 << 62
            size += 1
    while work < most_work:
        step += 1
        least, leaving, entering, is_good = np.inf, -1, -1, False
        for out in range(first_free, size + 1):
            missed, cost, room, lives = _without(kits, uncovered, held, size, out, left, live)
            if penalty == 0:
                penalty = (ceiling + 1) / (1 + max(0, missed - kits.limit) + kits.limit / 2)
            work += 10 + size * width // 2 + count * (4 + lives) // 2
            for kit in range(-1 if out < size else 0, count):
                gain, total = 0, cost
                if kit >= 0:
                    total += kits.cost[kit]
                    is_shut = frozen_until[kit] > step or kits.size[kit] > room or total >= least
                    if is_shut or _clashes(kits, held, size, out, kit):
                        continue
                    for at in range(lives):
                        byte = live[at]
                        gain += kits.table[kits.page[byte], kits.cover[kit, byte] & left[byte]]
                    if not gain:
                        continue
                total += kits.rate * (missed - gain)
                excess = 0 if kits.rate else max(0, missed - gain - kits.limit)
                if not excess and total < cheapest:
                    cheapest = total
                    for other in range(count):
                        bundle[other] = other == kit
                    for index in range(size):
                        bundle[held[index]] = index != out
                if total + penalty * excess < least:
                    least, leaving, entering = total + penalty * excess, out, kit
                    is_good = not excess
        if leaving < 0:
            break
        penalty = penalty / _SWING if is_good else penalty * _SWING
        if leaving < size:
            frozen_until[held[leaving]] = step + _TENURE
            size -= 1
            held[leaving] = held[size]
        # The newest kit goes first, where the next step passes it over.
        first_free = int(entering >= 0)
        if entering >= 0:
            held[size], frozen_until[entering] = held[0], 1 << 62
            held[0], size = entering, size + 1
        held[size] = -1
    return cheapest, work


@helper
def _without(
    kits: Goods, uncovered: Bytes, held: Ints, size: int, out: int, left: Bytes, live: Ints
) -> tuple[int, int, int, int]:
    """What the bundle misses, costs and has room for without one kit. Fills `left` and `live`."""
    missed = cost = lives = 0
    room = kits.room
    for byte in range(len(left)):
        left[byte] = uncovered[byte]
    for index in range(size):
        if index != out:
            cost, room = cost + kits.cost[held[index]], room - kits.size[held[index]]
            for byte in range(len(left)):
                left[byte] &= ~kits.cover[held[index], byte]
    for byte in range(len(left)):
        if left[byte]:
            missed += kits.table[kits.page[byte], left[byte]]
            live[lives] = byte
            lives += 1
    return missed, cost, room, lives


@helper
def _clashes(kits: Goods, held: Ints, size: int, out: int, kit: int) -> bool:
    for index in range(size if len(kits.clash) else 0):
        if index != out and kits.clash[kit, held[index]]:
            return True
    return False


@compiled(small=20_000)
def trim(
    cover: ByteGrid, uncovered: Bytes, table: LongGrid, page: Ints, limit: int
) -> tuple[Flags, int]:
    """Drop each kit in turn that the limit can do without. Returns the rest, and what they miss."""
    count, width = cover.shape
    # What stays uncovered without the kits before each.
    left = np.empty((count + 1, width), np.uint8)
    missed = 0
    for byte in range(width):
        left[count, byte] = uncovered[byte]
        for kit in range(count - 1, -1, -1):
            left[kit, byte] = left[kit + 1, byte] & ~cover[kit, byte]
        missed += table[page[byte], left[0, byte]]
    limit = max(limit, missed)
    kept, by_kept = np.zeros(count, np.bool_), np.zeros(width, np.uint8)
    for kit in range(count):
        without = 0
        for byte in range(width):
            without += table[page[byte], left[kit + 1, byte] & ~by_kept[byte]]
        if without <= limit:
            missed = without
            continue
        kept[kit] = True
        for byte in range(width):
            by_kept[byte] |= cover[kit, byte]
    return kept, missed
