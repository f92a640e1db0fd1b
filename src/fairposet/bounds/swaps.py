"""Cheap good bundles near known ones, by tabu search with a penalty that swings (Glover)."""

import numpy as np

from fairposet.native.arrays import Bytes, FlagGrid, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.proofs.cheapest import Kits

_TENURE = 4
_SWING = 1.4


@compiled(small=20_000)
def improve_by_swaps(
    kits: Kits, uncovered: Bytes, bundles: FlagGrid, ceiling: int, most_work: int
) -> tuple[Longs, int]:
    """Replace each row of `bundles` by the cheapest good bundle that is seen from it.

    Returns each one's cost, or `ceiling` if none was cheaper, and the work done.
    """
    count, width = kits.cover.shape
    costs = np.empty(len(bundles), np.int64)
    # The kits that are held, and then -1, which stands for giving up none.
    held = np.empty(count + 2, np.int32)
    frozen_until = np.empty(count, np.int64)
    left, live = np.empty(width, np.uint8), np.empty(width, np.int32)
    work = 0
    for row in range(len(bundles)):
        size, costs[row], penalty, step = 0, ceiling, 0.0, 0
        for kit in range(count):
            frozen_until[kit] = 0
            if bundles[row, kit]:
                held[size], frozen_until[kit] = kit, 1 << 62
                size += 1
        held[size], first_free = -1, 0
        while work < most_work * (row + 1) // len(bundles):
            step += 1
            least, leaving, entering, is_good = np.inf, -1, -1, False
            for out in range(first_free, size + 1):
                missed, cost, room, lives = _without(kits, uncovered, held, size, out, left, live)
                if penalty == 0:
                    penalty = (ceiling + 1) / (
                        1 + missed - min(missed, kits.limit) + kits.limit / 2
                    )
                work += 10 + size * width // 2 + count * (4 + lives) // 2
                for kit in range(-1 if out < size else 0, count):
                    gain, total = 0, cost
                    if kit >= 0:
                        if frozen_until[kit] > step or kits.size[kit] > room:
                            continue
                        total += kits.cost[kit]
                        if total >= least or _clashes(kits, held, size, out, kit):
                            continue
                        for at in range(lives):
                            bits = kits.cover[kit, live[at]] & left[live[at]]
                            gain += kits.table[kits.page[live[at]], bits]
                        if not gain:
                            continue
                    total += kits.rate * (missed - gain)
                    excess = 0 if kits.rate else max(0, missed - gain - kits.limit)
                    if not excess and total < costs[row]:
                        costs[row] = total
                        for other in range(count):
                            bundles[row, other] = other == kit
                        for index in range(size):
                            bundles[row, held[index]] = index != out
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
            first_free = 0
            if entering >= 0:
                held[size], frozen_until[entering] = held[0], 1 << 62
                held[0], size, first_free = entering, size + 1, 1
            held[size] = -1
    return costs, work


@helper
def _without(
    kits: Kits, uncovered: Bytes, held: Ints, size: int, out: int, left: Bytes, live: Ints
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
def _clashes(kits: Kits, held: Ints, size: int, out: int, kit: int) -> bool:
    for index in range(size if len(kits.clash) else 0):
        if index != out and kits.clash[kit, held[index]]:
            return True
    return False
