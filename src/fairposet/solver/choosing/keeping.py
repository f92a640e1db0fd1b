"""Staying close to an earlier division."""

import logging
from collections import Counter
from collections.abc import Iterator

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.question.aims import GONE
from fairposet.question.orders.network import HUB
from fairposet.question.problem import Problem
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.feasibility import Placing
from fairposet.question.scoring import obeys, score, score_order
from fairposet.solver.choosing.aims.misses import OBJECTIVE
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.choosing.judge import Judge
from fairposet.solver.choosing.spares import over_seats
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.dealing.deal import bundle_sizes
from fairposet.solver.dealing.waste import without_waste

_MODEL = "fairposet.solver.exact.fewest_moves"

_log = logging.getLogger("fairposet")


def near_home(brief: Brief, home: Ints) -> Iterator[Ints]:
    """Divisions to start from, with spare new items still unheld.

    The first is the earlier one, which may break a rule or be worse than the incumbent.
    The last is as good as the incumbent and within the rules.
    """
    problem, thrifty, rules = brief.problem, brief.thrifty, brief.problem.constraints
    kept = np.where(rules.promised_to == NOBODY, np.maximum(home, NOBODY), rules.promised_to)
    kept[rules.forbid[kept[rules.forbid[:, 1]] == rules.forbid[:, 0], 1]] = NOBODY
    for group in rules.groups:
        kept[list(group)] = Counter(kept[list(group)].tolist()).most_common(1)[0][0]
    kept = over_seats(problem, kept, np.arange(problem.size, dtype=np.int32))
    mended = without_waste(problem, kept, score(problem, kept), brief.tuning)[0]
    yield np.where(kept == NOBODY, mended, kept)
    yield _with_spares_home(problem, mended, kept)
    if problem.order is not None and obeys(problem, reseated := _reseated(problem, thrifty, kept)):
        thrifty = reseated
    yield _with_spares_home(problem, thrifty, kept)


def _reseated(problem: Problem, owner: Ints, kept: Ints) -> Ints:
    """Each bundle with the seat that held most of it, the largest overlaps first."""
    seats, both = problem.agent_count, (owner != NOBODY) & (kept != NOBODY)
    pairs, counts = np.unique(owner[both].astype(np.int64) * seats + kept[both], return_counts=True)
    new_seat, unfilled = np.full(seats + 1, NOBODY, np.int32), dict.fromkeys(range(seats))
    for pair in pairs[(-counts).argsort(kind="stable")].tolist():
        bundle, seat = divmod(pair, seats)
        if new_seat[bundle] == NOBODY and seat in unfilled:
            new_seat[bundle] = seat
            del unfilled[seat]
    new_seat[np.flatnonzero(new_seat[:seats] == NOBODY)] = list(unfilled)
    return new_seat[owner]


def _with_spares_home(problem: Problem, owner: Ints, kept: Ints) -> Ints:
    """Each unheld item back with its earlier holder, as far as they have room."""
    rules, owner = problem.constraints, owner.copy()
    items = np.flatnonzero((owner == NOBODY) & (kept != NOBODY) & ~rules.linked)
    items = items[problem.person[kept[items]].argsort(kind="stable")]
    people = problem.person[kept[items]]
    room = rules.max_items - bundle_sizes(problem.holders(owner), rules.person_count)
    items = items[np.arange(len(items)) - np.searchsorted(people, people) < room[people]]
    owner[items] = kept[items]
    placing = Placing(rules, problem.holders(owner).copy())
    for kit in placing.free_kits():
        if (seat := kept[kit[0]]) != NOBODY and placing.takers(kit)[problem.person[seat]]:
            placing.place(kit, problem.person[seat])
            owner[list(kit)] = kept[list(kit)]
    return owner


def needed_moves(problem: Problem, home: Ints, value: int) -> int:
    """A bound: one move to each person whom all the new and freed items would not satisfy."""
    moves = int(np.count_nonzero(home == GONE))
    for person in range(len(problem.people)):
        order, items = problem.view(person)
        is_lacking = (home[items] >= 0) & (home[items] != person)
        holder = np.where(is_lacking, NOBODY, 0).astype(np.int32)
        moves += int(score_order(order, holder, 1, problem.weights[items])[0]) > value
    return moves


def least_moves(brief: Brief, home: Ints, judge: Judge, clock: Clock) -> int:
    """Let CP-SAT look for fewer moves than the judge's best. Returns a proved bound on them."""
    from fairposet.solver.exact.child import Child, ChildFailedError

    problem = brief.problem
    views = map(problem.view, range(problem.agent_count))
    query = (
        [(order.network.dag, order.network.on_nodes(items, HUB)) for order, items in views],
        *(problem.weights, problem.person, problem.conditions, problem.objective),
        judge.figure(judge.verdict, OBJECTIVE),
        *(home, judge.best, brief.settings.keep_effort),
    )
    try:
        with Child(_MODEL) as child:
            [(owner, bound)] = child.stream(f"{_MODEL}.solve", query, clock)
    except ChildFailedError as error:
        _log.warning("CP-SAT failed (%s), so fewer moves may be possible.", error)
        return 0
    except OutOfTimeError:
        return 0
    if owner is not None:
        judge.consider(owner)
    return int(bound)
