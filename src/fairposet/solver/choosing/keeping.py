"""Staying close to an earlier division, by the solver's own searches and CP-SAT.

Annealing pays for each item away from home, and less as it cools, so it strays only where the
objective demands it. If that is not enough the portfolio finishes, and annealing brings items back.
"""

import logging
from collections import Counter
from collections.abc import Iterator

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.bits import random_state
from fairposet.question.aims import GONE
from fairposet.question.orders.network import HUB
from fairposet.question.problem import Problem, all_weights
from fairposet.question.rules.constraints import NOBODY, bundle_sizes
from fairposet.question.rules.feasibility import Placing
from fairposet.question.scoring import obeys, outcome, score, score_order
from fairposet.question.traits import traits_of
from fairposet.solver.choosing.aims.misses import OBJECTIVE
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.choosing.search import Judge
from fairposet.solver.choosing.spares import over_seats
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.dealing.waste import without_waste
from fairposet.solver.reduction.core import not_covered_by_all, shallow_core, whole_core
from fairposet.solver.reduction.rows import missed_in_rows
from fairposet.solver.search.annealing import Schedule, anneal
from fairposet.solver.search.gain_table import DONE, WORK
from fairposet.solver.search.goals import Found, Target
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.portfolio import Portfolio
from fairposet.solver.search.subproblem import whole_subproblem
from fairposet.solver.search.tasks import run_until

_MODEL = "fairposet.solver.exact.model"

_log = logging.getLogger("fairposet")
_WIDENINGS, _STEPS = 4, 100
_NEVER = 1 << 62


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
    mended = without_waste(problem, kept, score(problem, kept))[0]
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
        moves += int(score_order(order, holder, 1, problem.weights_for(person)[items])[0]) > value
    return moves


def least_moves(brief: Brief, home: Ints, judge: Judge, clock: Clock) -> int:
    """Let CP-SAT look for fewer moves than the judge's best. Returns a proved bound on them."""
    from fairposet.solver.exact.child import Child, ChildFailedError, has_cp_sat

    if not has_cp_sat():
        return 0
    problem = brief.problem
    views = map(problem.view, range(problem.agent_count))
    query = (
        [(order.network.dag, order.network.on_nodes(items, HUB)) for order, items in views],
        *(all_weights(problem), problem.person, problem.conditions, problem.objective),
        judge.figure(OBJECTIVE),
        *(home, judge.best, brief.settings.keep_effort),
    )
    try:
        with Child(_MODEL) as child:
            [(owner, bound)] = child.stream(f"{_MODEL}.fewest_moves", query, clock)
    except ChildFailedError as error:
        _log.warning("CP-SAT failed (%s), so fewer moves may be possible.", error)
        return 0
    except OutOfTimeError:
        return 0
    if owner is not None:
        judge.consider(owner)
    return int(bound)


def mend(brief: Brief, home: Ints, start: Ints, judge: Judge, clock: Clock) -> None:
    """Show the judge what becomes of `start`, on a core that widens."""
    problem, order = brief.problem, brief.problem.order
    if order is None or not traits_of(problem).shallow:
        core = whole_core(problem, brief.tuning)
    else:
        # The kernel keeps the optimum only if deep items may move freely.
        near_top = np.zeros(problem.size, np.bool_)
        near_top[order.top(problem.agent_count + brief.settings.mending_depth)] = True
        core = shallow_core(problem, brief.tuning, near_top)
    reached = judge.figure(OBJECTIVE)
    for _ in range(_WIDENINGS):
        start = _mended(Kits(core), start, home, reached, brief.seed, clock)
        judge.consider(start, missed := score(problem, start))
        on_core, on_all = (outcome(problem.objective, one) for one in (core.missed(start), missed))
        if not on_core <= reached < on_all:
            break
        if core is (core := core.widened(not_covered_by_all(problem, start))):
            break


def _mended(
    kits: Kits, start: Ints, home: Ints, reached: list[int], seed: int, clock: Clock
) -> Ints:
    """The division closest to home that reached the outcome on the core, or else the last one."""
    core, problem, settings = kits.core, kits.core.problem, kits.core.tuning.choosing
    whole, random = whole_subproblem(kits), random_state(seed)
    at_home = np.zeros((kits.count, len(problem.people) + 1), np.int32)
    was_held = (home >= 0) & (kits.kit_of_any >= 0)
    np.add.at(at_home, (kits.kit_of_any[was_held], home[was_held]), 1)
    work = min(
        settings.mending_work_per_cell * kits.count * core.agent_count, settings.most_mending_work
    )

    def cooled(owner: Ints, prices: tuple[float, float]) -> Found:
        missed = missed_in_rows(kits.rows, owner, kits.unserved)
        goal = np.full(core.agent_count, 0 if problem.objective == "sum" else reached[0], np.int64)
        if problem.objective == "leximin":
            goal[(-missed).argsort(kind="stable")] = reached
        goals = whole.goals(goal, reached, owner[:0], owner)
        table = whole.table(goals, owner)
        moves = np.array([0, 0 if table.counters[DONE] else _NEVER], np.int64)
        counters = table.counters
        counters[DONE] = 0
        steps = (np.geomspace(*ends, _STEPS).tolist() for ends in (prices, settings.mending_heat))
        for price, heat in zip(*steps, strict=True):
            price, end = price * whole.typical_weight, counters[WORK] + work // _STEPS
            schedule = Schedule(heat * price, heat * price, 1, 0.0, random, at_home, price, moves)
            run_until(int(end), counters, clock.expired, anneal, kits.rows, goals, table, schedule)
        owner = whole.owners(table.owner if moves[1] == _NEVER else table.best_owner)
        return Found(owner[kits.kit_of], missed_in_rows(kits.rows, owner, kits.unserved))

    found = cooled(start[core.items[kits.leader]], settings.move_prices)
    if outcome(problem.objective, found.missed) > reached and not clock.expired():
        portfolio, spent = Portfolio(kits, traits_of(problem), found, seed, 1), 0
        target, most = Target(reached, reached, start[:0]), settings.finishing_share * work
        while (
            spent < most
            and outcome(problem.objective, portfolio.best.missed) > reached
            and not clock.expired()
        ):
            spent += portfolio.advance(target, clock)
        found = cooled(portfolio.best.owner[kits.leader], (settings.return_price,) * 2)
    return np.where(kits.kit_of_any >= 0, found.owner[kits.leader][kits.kit_of_any], start)
