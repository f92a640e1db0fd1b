"""Near-linear ways to deal the spare items: by rank score, by value, or by taking turns."""

import numpy as np

from fairposet.fairness.envy import bundle_sums
from fairposet.fairness.relation import Relation
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Flags, Floats, Ints, Longs
from fairposet.native.compiled import compiled, helper

_FULL = 1e300


def deal_one_ranking(seats: int, rounds: int) -> Ints:
    """Seats for a ranking of `seats` · `rounds` items, with rank scores at most 1 apart.

    Each pair of rounds goes there and back. If one is over, the first three form a magic rectangle.
    """
    forth = np.arange(seats, dtype=np.int32)
    turns: list[Ints | Longs] = [forth]
    if rounds % 2:
        second = (forth + (seats + 1) // 2) % seats
        turns += [second.argsort(), (-forth - second).argsort(kind="stable")]
    else:
        turns.append(forth[::-1])
    pairs = np.tile(np.concatenate((forth, forth[::-1])), (rounds - len(turns)) // 2)
    return np.concatenate((*turns, pairs), dtype=np.int32)


def deal_by_value(holder: Ints, items: Ints, worth: Floats, shares: Longs, room: Longs) -> None:
    """Each item, from the dearest down, to whoever has least per share: Graham's LPT rule."""
    totals = bundle_sums(worth, holder, len(room))
    _deal_to_neediest(holder, items, worth, totals, shares.astype(np.float64), room.copy())


def deal_by_score(owner: Ints, items: Ints, scores: Floats, room: Longs) -> None:
    """From the best item down, to whoever lacks the most score for each place left to fill."""
    totals = bundle_sums(scores, owner, len(room))
    totals -= (totals[room > 0].sum() + scores[items].sum()) / max(1, np.count_nonzero(room))
    _deal_to_neediest(owner, items, scores, totals, np.zeros(0), room.copy())


def take_turns(owner: Ints, free: Flags, own: list[Relation], room: Longs, kit: Longs) -> None:
    """Each seat picks its best free item once in each round, the worst-off first, then by lot."""
    wishes, gains, totals = [], [], np.zeros(len(own))
    for seat, relation in enumerate(own):
        scores = relation.tier_scores
        listed = relation.items[free[relation.items]]
        wishes.append(listed[(-scores[listed]).argsort(kind="stable")])
        gains.append(scores[wishes[-1]])
        totals[seat] = scores[owner == seat].sum()
    start = np.cumsum([0, *map(len, wishes)])
    # The size is the whole part of a seat's need, and its score the fraction.
    unit = 1 / (len(owner) ** 2 + 2)
    need = (
        bundle_sums(np.ones(len(owner), np.int64), owner, len(own))
        + (totals + kit / len(kit)) * unit
    )
    steps = 1 + np.concatenate(gains) * unit
    _pick(owner, np.concatenate(wishes), steps, start, need, room.copy())


@helper
def _sink(heap: Longs, keys: Floats, place: int) -> None:
    seat = heap[place]
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        if child + 1 < len(heap) and keys[heap[child + 1]] < keys[heap[child]]:
            child += 1
        if keys[heap[child]] >= keys[seat]:
            break
        heap[place], place = heap[child], child
    heap[place] = seat


@helper
def _fill_heap(heap: Longs, keys: Floats) -> None:
    for place in range(len(heap) - 1, -1, -1):
        heap[place] = place
        _sink(heap, keys, place)


@compiled
def _deal_to_neediest(
    owner: Ints, items: Ints, amounts: Floats, totals: Floats, shares: Floats, room: Longs
) -> None:
    """Totals are divided by the shares, or if there are none by the room left."""
    keys, heap = np.full(len(room), _FULL), np.empty(len(room), np.int64)
    for seat in range(len(room)):
        if room[seat] > 0:
            keys[seat] = totals[seat] / (shares[seat] if len(shares) else room[seat])
    _fill_heap(heap, keys)
    for item in items:
        seat = heap[0]
        owner[item] = seat
        totals[seat] += amounts[item]
        room[seat] -= 1
        keys[seat] = _FULL
        if room[seat] > 0:
            keys[seat] = totals[seat] / (shares[seat] if len(shares) else room[seat])
        _sink(heap, keys, 0)


@compiled
def _pick(
    owner: Ints, wishes: Ints, steps: Floats, start: Longs, need: Floats, room: Longs
) -> None:
    heap, cursor = np.empty(len(room), np.int64), start.copy()
    _fill_heap(heap, need)
    while need[heap[0]] < _FULL:
        seat = heap[0]
        while cursor[seat] < start[seat + 1] and owner[wishes[cursor[seat]]] != NOBODY:
            cursor[seat] += 1
        if cursor[seat] < start[seat + 1] and room[seat] > 0:
            owner[wishes[cursor[seat]]] = seat
            need[seat] += steps[cursor[seat]]
            room[seat] -= 1
        else:
            need[seat] = _FULL
        _sink(heap, need, 0)
