"""Handing out what the objective does not need, in near-linear time and within the rules."""

from random import Random

import numpy as np

from fairposet.checking.assessment import MOST_SCORED_ITEMS
from fairposet.checking.envy import bundle_sums
from fairposet.native.arrays import Flags, Floats, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.question.aims import Aims
from fairposet.question.problem import Problem
from fairposet.question.relation import Relation
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.rule import Shortcut
from fairposet.question.scoring import obeys
from fairposet.solver.dealing.deal import bundle_sizes, deal

_FULL = 1e300
# Sums of whole numbers below this are exact in floating point, and so alike on every machine.
_EXACT_BITS = 50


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
    heap, cursor = np.empty(len(room), np.int64), np.copy(start)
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


def rounded_worth(aims: Aims) -> tuple[Floats, int]:
    """Values that add up exactly as floats, and how many of their last bits that took away."""
    assert aims.worth is not None
    dropped = max(0, (int(aims.worth.sum()) * max(aims.scales)).bit_length() - _EXACT_BITS)
    return (aims.worth >> dropped).astype(np.float64), dropped


def evenly(problem: Problem, aims: Aims, owner: Ints) -> Ints:
    """Sizes as even as the held items allow, and then the rank scores."""
    owner, free, room = _opening(problem, owner)
    items = free.nonzero()[0].astype(np.int32)
    if aims.common is None:
        scores = np.zeros(problem.size)
    elif problem.size <= MOST_SCORED_ITEMS:
        scores = aims.common.scores.astype(np.float64)
        items = items[(-scores[items]).argsort(kind="stable")]
    else:
        scores = aims.common.tier_scores.astype(np.float64)
    deal_by_score(owner, items[: room.sum()], scores, room)
    return owner


def by_ranking(problem: Problem, aims: Aims) -> Ints | None:
    """The best division in every default aim, if there is one ranking and rounds come out even."""
    rounds, over = divmod(problem.size, problem.agent_count)
    if over or rounds < 2 or aims.common is None or not aims.common.is_strict_ranking:
        return None
    owner = deal_one_ranking(problem.agent_count, rounds)
    return owner if obeys(problem, owner) else None


def by_value(problem: Problem, aims: Aims, owner: Ints) -> Ints:
    """The division with the items dealt that have a value, and those that a rule names."""
    owner, free, _ = _opening(problem, owner)
    rules, worth, holder = problem.constraints, rounded_worth(aims)[0], problem.holders(owner)
    room = np.maximum(rules.max_items - bundle_sizes(holder, rules.person_count), 0)
    items = (free & (worth > 0)).nonzero()[0].astype(np.int32)
    items = items[(-worth[items]).argsort(kind="stable")][: room.sum()]
    deal_by_value(holder, items, worth, rules.shares, room)
    owner[items] = holder[items]
    return over_seats(problem, owner, items)


def by_turns(problem: Problem, aims: Aims, owner: Ints, rng: Random) -> Ints:
    """The division with the items dealt that someone lists, and those that a rule names."""
    owner, free, room = _opening(problem, owner)
    if not problem.constraints.limits_sizes:
        room = np.full(len(room), problem.size)
    own = [relation for person in problem.person.tolist() if (relation := aims.own[person])]
    take_turns(owner, free, own, room, np.array(rng.sample(range(len(own)), len(own))))
    return owner


def over_seats(problem: Problem, owner: Ints, items: Ints) -> Ints:
    """Spread `items`, which are in their holders' first seats, over all of their seats."""
    for person in np.flatnonzero(problem.constraints.shares > 1).tolist():
        own = items[owner[items] == person]
        owner[own] = np.resize(np.flatnonzero(problem.person == person), len(own))
    return owner


def _opening(problem: Problem, owner: Ints) -> tuple[Ints, Flags, Longs]:
    """A copy with the items that rules name dealt, the other unheld items, and each seat's due."""
    free, seats = owner == NOBODY, problem.agent_count
    if Shortcut.FREE_HAND in problem.shortcuts:
        return owner.copy(), free, _filling(bundle_sizes(owner, seats).tolist(), problem.size)
    dealt = deal(problem, owner)
    free &= ~problem.constraints.linked
    free[problem.constraints.forbid[:, 1]] = False
    return np.where(free, np.int32(NOBODY), dealt), free, bundle_sizes(dealt[free], seats)


def _filling(sizes: list[int], total: int) -> Longs:
    """What each size lacks, if the smallest are raised until all add up to `total`."""
    order = sorted(range(len(sizes)), key=sizes.__getitem__)
    while sizes[order[-1]] * len(order) > total:
        total -= sizes[order.pop()]
    level, over = divmod(total, len(order))
    room = [0] * len(sizes)
    for place, seat in enumerate(order):
        room[seat] = level + (place < over) - sizes[seat]
    return np.array(room)
