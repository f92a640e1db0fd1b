"""Handing out what the objective does not need, in near-linear time and within the rules."""

from random import Random

import numpy as np

from fairposet.choosing.passes import deal_by_score, deal_by_value, deal_one_ranking, take_turns
from fairposet.dealing.deal import bundle_sizes, deal
from fairposet.fairness.aims import Aims
from fairposet.fairness.assessment import MOST_SCORED_ITEMS
from fairposet.model.problem import NOBODY, Problem
from fairposet.model.scoring import obeys
from fairposet.native.arrays import Flags, Floats, Ints, Longs
from fairposet.rules.rule import Shortcut

# Sums of whole numbers below this are exact in floating point, and so alike on every machine.
_EXACT_BITS = 50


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
    """Only the items that have a value, and those that a rule names."""
    owner, free, _ = _opening(problem, owner)
    rules, worth, holder = problem.constraints, rounded_worth(aims)[0], problem.holders(owner)
    room = np.maximum(rules.max_items - bundle_sizes(holder, rules.person_count), 0)
    items = (free & (worth > 0)).nonzero()[0].astype(np.int32)
    items = items[(-worth[items]).argsort(kind="stable")][: room.sum()]
    deal_by_value(holder, items, worth, rules.shares, room)
    owner[items] = holder[items]
    return over_seats(problem, owner, items)


def by_turns(problem: Problem, aims: Aims, owner: Ints, rng: Random) -> Ints:
    """Only the items that someone lists, and those that a rule names."""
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
