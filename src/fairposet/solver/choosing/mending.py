"""Mending an earlier division with few moves, by the solver's own searches.

Annealing pays for each item away from home, and less as it cools, so it strays only where the
objective demands it. If that is not enough the portfolio finishes, and annealing brings items back.
"""

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.bits import random_state
from fairposet.native.compiled import work_slice
from fairposet.question.scoring import outcome, score
from fairposet.question.traits import traits_of
from fairposet.solver.choosing.aims.misses import OBJECTIVE
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.choosing.judge import Judge
from fairposet.solver.clock import Clock
from fairposet.solver.reduction.core import not_covered_by_all, shallow_core, whole_core
from fairposet.solver.reduction.rows import missed_in_rows
from fairposet.solver.search.annealing import Schedule, anneal
from fairposet.solver.search.gain_table import DONE, WORK
from fairposet.solver.search.goals import Found, Target
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.portfolio import Portfolio
from fairposet.solver.search.subproblem import whole_subproblem

_WIDENINGS, _STEPS = 4, 100
_NEVER = 1 << 62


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
    reached = judge.figure(judge.verdict, OBJECTIVE)
    for _ in range(_WIDENINGS):
        start = _mended(Kits(core), start, home, reached, brief.seed, clock)
        judge.consider(start, missed := score(problem, start))
        on_core, on_all = (outcome(problem.objective, one) for one in (core.missed(start), missed))
        if not on_core <= reached < on_all or core is (
            core := core.widened(not_covered_by_all(problem, start))
        ):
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
        goal = np.full(core.agent_count, 0 if problem.objective == "sum" else reached[0])
        if problem.objective == "leximin":
            goal[(-missed).argsort(kind="stable")] = reached
        goals = whole.goals(goal, reached, owner[:0], owner)
        table = whole.table(goals, owner)
        moves, counters = np.array([0, 0 if table.counters[DONE] else _NEVER]), table.counters
        counters[DONE] = 0
        steps = (np.geomspace(*ends, _STEPS).tolist() for ends in (prices, settings.mending_heat))
        for price, heat in zip(*steps, strict=True):
            price, end = price * whole.typical_weight, counters[WORK] + work // _STEPS
            schedule = Schedule(
                heat * price,
                heat * price,
                1,
                0.0,
                kits.settings.swap_share,
                random,
                at_home,
                price,
                moves,
            )
            while counters[WORK] < end and not clock.expired():
                anneal(
                    kits.rows,
                    goals,
                    table,
                    schedule,
                    int(min(end, counters[WORK] + work_slice(anneal))),
                )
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
