"""Handing out what the objective does not need, in near-linear time and within the rules."""

from random import Random
from typing import NamedTuple

import numpy as np

from fairposet.checking.assessment import MOST_SCORED_ITEMS, totals_of
from fairposet.checking.envy import bundle_sums
from fairposet.native.arrays import Flags, Floats, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.question.aims import Aims, unlisted
from fairposet.question.problem import Problem
from fairposet.question.rules.constraints import NOBODY, bundle_sizes
from fairposet.question.rules.rule import Shortcut
from fairposet.question.scoring import obeys
from fairposet.solver.dealing.deal import deal

_FULL = 1e300
# Sums of whole numbers below this are exact in floating point, and so alike on every machine.
EXACT_BITS = 50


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


class Money(NamedTuple):
    """The amounts of `Aims` as floats that add up exactly, for which they may lose some bits."""

    worth: Floats
    advances: Floats
    scales: Floats
    tolerance: float


def rounded_money(aims: Aims) -> Money:
    assert aims.worth is not None
    shrink = max(1, max(aims.scales) >> EXACT_BITS // 2)
    whole = int(abs(aims.worth).sum()) + sum(aims.advances)
    dropped = max(0, (whole * max(aims.scales) // shrink).bit_length() - EXACT_BITS)
    return Money(
        (aims.worth >> dropped).astype(np.float64),
        np.array([advance >> dropped for advance in aims.advances], np.float64),
        np.array([scale / shrink for scale in aims.scales]),
        (aims.tolerance >> dropped) / shrink,
    )


def score_scales(problem: Problem, aims: Aims) -> Floats:
    """What each seat's rank score is multiplied by, so that entitlements compare."""
    if not aims.is_unequal:
        return np.ones(problem.agent_count)
    whole = sum(aims.dues)
    return np.array([whole / (due * len(aims.dues)) for due in aims.dues])


def evenly(problem: Problem, aims: Aims, owner: Ints) -> Ints:
    """Sizes as even as the held items allow, and then the rank scores.

    With everyone's list, it is the items that nobody listed that are spread evenly.
    """
    owner, free, room = _opening(problem, owner)
    items = free.nonzero()[0].astype(np.int32)
    if aims.knows_everyone and len(items) and not problem.constraints.limits_sizes:
        alike = unlisted(problem, aims) & (aims.worth is None or aims.worth == 0)
        sizes = bundle_sizes(owner[alike], problem.agent_count).tolist()
        room = _filling(sizes, sum(sizes) + len(items))
    if aims.common is None:
        scores = np.zeros(problem.size)
    elif problem.size <= MOST_SCORED_ITEMS:
        scores = aims.common.scores.astype(np.float64)
        items = items[(-scores[items]).argsort(kind="stable")]
    else:
        scores = aims.common.tier_scores.astype(np.float64)
    if aims.is_unequal and not aims.knows_everyone:
        return _by_due(problem, aims, owner, items, scores, np.zeros(len(room)))
    # From the best item down, to whoever lacks the most score for each place left to fill.
    items, totals = items[: room.sum()], bundle_sums(scores, owner, len(room))
    totals -= (totals[room > 0].sum() + scores[items].sum()) / max(1, np.count_nonzero(room))
    _deal_to_neediest(owner, items, scores, totals, np.zeros(0), room)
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
    owner, free, _ = _opening(problem, with_debts(problem, aims, owner))
    worth, advances, *_ = rounded_money(aims)
    return _by_due(problem, aims, owner, (free & (worth > 0)).nonzero()[0], worth, advances)


def _by_due(
    problem: Problem, aims: Aims, owner: Ints, items: Ints | Longs, worth: Floats, had: Floats
) -> Ints:
    """Each item, from the dearest down, to whoever has least per share: Graham's LPT rule."""
    rules, holder = problem.constraints, problem.holders(owner)
    room = np.maximum(rules.max_items - bundle_sizes(holder, rules.person_count), 0)
    dealt = items[(-worth[items]).argsort(kind="stable")][: room.sum()].astype(np.int32)
    totals = bundle_sums(worth, holder, len(room)) + had
    _deal_to_neediest(holder, dealt, worth, totals, np.array(aims.dues, np.float64), room)
    owner[dealt] = holder[dealt]
    return over_seats(problem, owner, dealt)


def with_debts(problem: Problem, aims: Aims, owner: Ints) -> Ints:
    """Each unheld debt, the largest first, with whoever has most per share and may take it."""
    if aims.worth is None or not problem.stock.debts:
        return owner
    owner, totals = owner.copy(), totals_of(problem, aims, owner)
    for debt in sorted(problem.stock.debt_ids, key=aims.worth.__getitem__):
        richest = sorted(range(len(totals)), key=lambda who: -totals[who] * aims.scales[who])
        if owner[debt] == NOBODY and _handed(problem, owner, debt, richest):
            totals[owner[debt]] += int(aims.worth[debt])
    return owner


def with_gifts(problem: Problem, aims: Aims, owner: Ints, gifts: Flags) -> Ints:
    """Each of the `gifts` with the worst-off of those who listed it and may take it."""
    owner, scales = owner.copy(), score_scales(problem, aims)[: len(aims.own)]
    scores = np.array([relation.tier_scores for relation in aims.own if relation])
    for item in np.flatnonzero(gifts).tolist():
        held = problem.holders(owner) == np.arange(len(scores))[:, None]
        neediest = ((scores * held).sum(axis=1) * scales).argsort(kind="stable")
        _handed(problem, owner, item, neediest[scores[neediest, item] > 0].tolist())
    return owner


def _handed(problem: Problem, owner: Ints, item: int, people: list[int]) -> bool:
    """Give the item's kit to the first of the people with whom it breaks no rule, if any."""
    kit, before = list(problem.constraints.kit_of(item)), owner[item]
    for person in people:
        owner[kit] = person
        if obeys(problem, owner):
            return True
    owner[kit] = before
    return False


def by_turns(problem: Problem, aims: Aims, owner: Ints, rng: Random) -> Ints:
    """The division with the items dealt that someone lists, and those that a rule names.

    Seats pick the best free items that they want, the worst-off first, then by lot. A seat's turns
    come more often the more it is entitled to.
    """
    owner, free, room = _opening(problem, owner)
    seats, scales = problem.agent_count, score_scales(problem, aims)
    if not problem.constraints.limits_sizes:
        room = np.full(seats, problem.size)
    own = [relation for person in problem.person.tolist() if (relation := aims.own[person])]
    wishes, gains, totals = [], [], np.array(rng.sample(range(seats), seats)) / seats
    for seat, relation in enumerate(own):
        scores = relation.tier_scores
        listed = relation.items[(free & (scores > 0))[relation.items]]
        wishes.append(listed[(-scores[listed]).argsort(kind="stable")])
        gains.append(scores[wishes[-1]])
        totals[seat] += scores[owner == seat].sum()
    start = np.cumsum([0, *map(len, wishes)])
    # The size is the whole part of a seat's need, and its score the fraction.
    unit = 1 / (len(owner) ** 2 + 2)
    need = (bundle_sizes(owner, seats) + totals * unit) * scales
    steps = (1 + np.concatenate(gains) * unit) * scales.repeat(np.diff(start))
    _pick(owner, np.concatenate(wishes), steps, start, need, room)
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
