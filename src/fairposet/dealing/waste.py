"""The no-waste pass: an item that its owner covers anyway goes to someone who gains from it."""

import numpy as np

from fairposet.dealing.handout import Handout
from fairposet.dealing.permits import permits_of
from fairposet.dealing.sweep import sweep_order
from fairposet.model.problem import NOBODY, Problem
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.rules.constraints import Constraints


def without_waste(problem: Problem, owner: Ints, missed: Longs) -> tuple[Ints, Flags]:
    """The new owners, and for a common graph the items that not everyone covers.

    Nobody loses, and no maximum, promise, ban or link that held is broken. Spare items, which
    nobody who may hold them gains from, are left to NOBODY. A group is released when all of it is
    spare, and never handed on. `missed` may be an estimate; it only decides who is served first.
    Enough items are held back for the minimums by count, but other rules can still defeat that.

    A sweep takes O((n + m) · k / 32) steps for a common graph.
    """
    constraints = problem.constraints
    if problem.order is not None and not constraints.limits_sizes and not constraints.has_links:
        owner, short = _sweep(problem, owner, missed, constraints.max_items)
        return _without_idle(problem, owner), short
    # An item or a place that is freed late in one sweep can be used in the next.
    owner, short = _settled(problem, without_spares(problem, owner), missed, lightest=0)
    thrifty = _without_idle(problem, owner)
    if thrifty is not owner:
        owner, short = _settled(problem, thrifty, missed, lightest=1)
    return _without_idle(problem, owner), short


def without_spares(problem: Problem, owner: Ints) -> Ints:
    """Each bundle cut down to the items that gain it some weight, and those that a rule needs."""
    missed, most = np.zeros(problem.agent_count, np.int64), np.zeros(len(problem.people), np.int64)
    return _without_idle(problem, _sweep(problem, owner, missed, most)[0])


def _settled(problem: Problem, owner: Ints, missed: Longs, lightest: int) -> tuple[Ints, Flags]:
    while True:
        swept, short = _sweep(problem, owner, missed, problem.constraints.max_items, lightest)
        # Handing out only uses up room, so another sweep needs something to have been released.
        if not ((swept != owner) & (owner != NOBODY)).any():
            return swept, short
        owner = swept


def _sweep(
    problem: Problem, owner: Ints, missed: Longs, most: Longs, lightest: int = 0
) -> tuple[Ints, Flags]:
    """Release spare items, and hand those of weight `lightest` or more to people below `most`."""
    constraints = problem.constraints
    size = np.bincount(problem.holders(owner) + 1, minlength=len(most) + 1)[1:]
    handout = Handout(
        owner=owner.copy(),
        missed=missed.copy(),
        weights=problem.weights,
        size=size,
        least=constraints.min_items,
        most=most,
        surplus=np.array([problem.size - np.maximum(size, constraints.min_items).sum()]),
        is_spare=np.zeros(problem.size, np.bool_),
        lightest=lightest,
    )
    permits = permits_of(problem.constraints, problem.person)
    if problem.order is not None:
        short = sweep_order(problem.view(0), handout, permits, range(problem.agent_count))
    else:
        short = np.zeros(problem.size, np.bool_)
        _release_foreign(problem, handout, permits.is_fixed)
        for seat in np.argsort(-missed, kind="stable").tolist():
            sweep_order(problem.views[seat], handout, permits, range(seat, seat + 1))
    _release_groups(constraints, handout.owner, handout.is_spare)
    return handout.owner, short


def _release_foreign(problem: Problem, handout: Handout, is_fixed: Flags) -> None:
    """What a seat holds outside its own graph is spare."""
    owner, least = handout.owner, handout.least
    is_foreign = owner != NOBODY
    for seat, (_, items) in enumerate(problem.views):
        is_foreign[items[owner[items] == seat]] = False
    handout.is_spare[is_foreign] = True
    is_foreign &= ~is_fixed
    handout.size[:] -= np.bincount(problem.person[owner[is_foreign]], minlength=len(least))
    handout.surplus[0] = problem.size - np.maximum(handout.size, least).sum()
    owner[is_foreign] = NOBODY


def _release_groups(constraints: Constraints, owner: Ints, is_spare: Flags) -> None:
    if constraints.groups:
        start, items = constraints.group_arrays
        may_go = is_spare[items] & (constraints.promised_to[items] == NOBODY)
        owner[items[np.logical_and.reduceat(may_go, start[:-1]).repeat(np.diff(start))]] = NOBODY


def _without_idle(problem: Problem, owner: Ints) -> Ints:
    """Release the items of weight 0 that gain their holders nothing; `owner` itself if none."""
    if problem.weights.all():
        return owner
    constraints = problem.constraints
    start, grouped = constraints.group_arrays
    may_go = (problem.weights == 0) & (owner != NOBODY) & (constraints.promised_to == NOBODY)
    if len(grouped):
        may_go[grouped] = np.logical_and.reduceat(may_go[grouped], start[:-1]).repeat(
            np.diff(start)
        )
    if not may_go.any():
        return owner
    from fairposet.dealing.weightless import idle_items

    is_idle = may_go.copy()
    for seat, (order, items) in enumerate(problem.views or [problem.view(0)]):
        held = owner[items]
        if problem.views:
            held = np.where(held == seat, held, np.int32(NOBODY))
        idle = idle_items(order, held, may_go[items], problem.weights[items])
        is_idle[items[(held != NOBODY) & ~idle]] = False
    thrifty = np.where(is_idle, np.int32(NOBODY), owner)
    thrifty[grouped] = owner[grouped]
    _release_groups(constraints, thrifty, is_idle)
    return owner if np.array_equal(thrifty, owner) else thrifty
