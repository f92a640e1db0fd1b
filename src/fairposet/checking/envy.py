"""Bundles compared with each other: beaten, envied, and swaps that suit both sides.

Each function counts by the definition, and gives up with None past a limit on its work.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairposet.native.arrays import FlagGrid, Flags, Ints, LongGrid, Longs
from fairposet.question.problem import Problem
from fairposet.question.relation import Relation, bit_set, flag_rows
from fairposet.question.rules.constraints import NOBODY, bundle_sizes
from fairposet.question.rules.rule import Shortcut
from fairposet.question.scoring import obeys

# These decide what `check` can recount, so they are limits and not tuning.
MOST_COMPARED_ITEMS = 5_000
_MOST_CELLS = 20_000_000


def bundle_sums(amounts: NDArray[Any], owner: Ints, count: int) -> NDArray[Any]:
    sums = np.zeros(count + 1, amounts.dtype)
    np.add.at(sums, owner, amounts)
    return sums[:count]


def can_compare(problem: Problem) -> bool:
    """Whether every person's own preferences can be spelled out pair by pair."""
    return problem.size <= MOST_COMPARED_ITEMS and problem.size * problem.agent_count <= 250_000


def is_anyone_beaten(relation: Relation, owner: Ints, seats: int) -> bool | None:
    """Whether some bundle has a different, better item for each item of another.

    An empty bundle is beaten by any that is not.
    """
    sizes = bundle_sizes(owner, seats)
    if not sizes.all():
        return bool(sizes.any())
    # A better item scores at least 1 more.
    totals = bundle_sums(relation.tier_scores, owner, seats)
    suspects = (totals + sizes <= totals.max()).nonzero()[0]
    if not len(suspects):
        return False
    if seats * int(sizes.max()) > _MOST_CELLS:
        return None
    sorted_scores, work = _sorted_scores(relation.tier_scores, owner, seats), 0
    for seat in suspects[totals[suspects].argsort(kind="stable")].tolist():
        size = int(sizes[seat])
        if (work := work + seats * size) > _MOST_CELLS:
            return None
        ahead = (sorted_scores[:, :size] > sorted_scores[seat, :size]).all(axis=1)
        for rival in np.flatnonzero(ahead).tolist():
            if relation.is_strict_ranking:
                return True
            if len(owner) > MOST_COMPARED_ITEMS:
                return None
            if _matched(_covers(relation, owner == rival), bit_set(owner == seat)) == size:
                return True
    return False


def is_envy_free_up_to_one(problem: Problem, own: Sequence[Relation], owner: Ints) -> bool | None:
    """Whether nobody prefers another's bundle less one item, for all values that fit their view.

    This is known as necessary EF1, or SD-EF1. Here the items of a tier are worth the same, and
    those that a person did not list nothing.
    """
    seats, person = problem.agent_count, problem.person
    longest = int(bundle_sizes(owner, seats).max())
    if longest < 2:
        return True
    if seats * max(seats * longest, problem.size) > 10 * _MOST_CELLS:
        return None
    for seat in range(seats):
        relation = own[person[seat]]
        scores = _sorted_scores(relation.tier_scores, owner, seats)
        others = person != person[seat]
        if (scores[others, 1:] > scores[seat, :-1]).any():
            return False
        if relation.is_strict_ranking:
            continue
        if not can_compare(problem):
            return None
        for other in () if relation.is_ranking else np.flatnonzero(others).tolist():
            theirs = bit_set((owner == other) & (relation.tier_scores > 0))
            if _matched(_covers(relation, owner == seat), theirs) < theirs.bit_count() - 1:
                return False
    return True


def holds_whatever_is_uncompared(problem: Problem, own: Sequence[Relation], owner: Ints) -> bool:
    """Whether no envy beyond one item remains if people prize what they left uncompared."""
    if bundle_sizes(owner, 1).max() < 2:
        return True
    for seat, person in enumerate(problem.person.tolist()):
        if (relation := own[person]).compares_everything:
            continue
        if not can_compare(problem):
            return False
        mine = [relation.preferred_to[item] for item in np.flatnonzero(owner == seat).tolist()]
        for other in np.flatnonzero(problem.person != person).tolist():
            theirs = bit_set(owner == other)
            if _matched(mine, theirs) < theirs.bit_count() - 1:
                return False
    return True


def wanted_swaps(
    problem: Problem, own: Sequence[Relation | None], holder: Ints
) -> Iterator[tuple[int, int]]:
    """Pairs of items that their holders would both gladly swap, and may. Needs `can_compare`."""
    rules = problem.constraints
    is_free = rules.promised_to == NOBODY
    is_free[rules.group_arrays[1]] = False
    # Bit x of entry y: the holder of x would give it up for y.
    offered = [0] * problem.size
    for person, relation in enumerate(own):
        if relation is not None and (held := bit_set(is_free & (holder == person))):
            banned = set(rules.forbid[rules.forbid[:, 0] == person, 1].tolist())
            for item, worse in enumerate(relation.preferred_to):
                if item not in banned:
                    offered[item] |= worse & held
    gladly: FlagGrid = flag_rows(offered, problem.size)
    mutual = gladly & gladly.T
    is_judged_singly = Shortcut.COMPILED in problem.shortcuts
    for item in np.flatnonzero(mutual.any(axis=1)).tolist():
        for other in (item + np.flatnonzero(mutual[item, item:])).tolist():
            if is_judged_singly and not rules.linked[[item, other]].any():
                yield item, other
                continue
            # A person's number is also that of their first seat.
            swapped = holder.copy()
            swapped[[item, other]] = holder[[other, item]]
            if obeys(problem, swapped) or not obeys(problem, holder):
                yield item, other


def _sorted_scores(scores: Longs, owner: Ints, seats: int) -> LongGrid:
    """A row for each bundle with its scores from the highest down, and then zeros."""
    held = np.flatnonzero(owner != NOBODY)
    held = held[np.lexsort((-scores[held], owner[held]))]
    sizes = np.bincount(owner[held], minlength=seats)
    grid = np.zeros((seats, int(sizes.max())), np.int64)
    grid[owner[held], np.arange(len(held)) - (sizes.cumsum() - sizes).repeat(sizes)] = scores[held]
    return grid


def _covers(relation: Relation, held: Flags) -> list[int]:
    return [relation.below[item] for item in np.flatnonzero(held).tolist()]


def _matched(below: list[int], worse: int) -> int:
    """How many items of the bit set `worse` can each be in a different one of the sets `below`."""
    reach = [bits & worse for bits in reversed(below)]
    taker: dict[int, int] = {}
    taken = [0] * len(reach)
    free, unseen = worse, worse
    for start in range(len(reach)):
        # Breadth first along alternating paths. What a failed search saw stays closed.
        queue, reached_from = [start], dict[int, int]()
        for index in queue:
            if bits := reach[index] & free:
                bit = bits & -bits
                free ^= bit
                while index >= 0:
                    taker[bit], taken[index], bit = index, bit, taken[index]
                    index = reached_from.get(index, -1)
                unseen = worse
                break
            bits = reach[index] & unseen
            unseen ^= bits
            while bits:
                bit = bits & -bits
                bits ^= bit
                reached_from[taker[bit]] = index
                queue.append(taker[bit])
    return len(taker)
