"""Workers: local searches that advance by counted work, so that they repeat on any thread."""

from collections.abc import Callable
from typing import Any, Protocol

from fairposet.native.bits import random_state
from fairposet.native.compiled import work_slice
from fairposet.solver.search.annealing import Schedule, anneal
from fairposet.solver.search.breakout import (
    FEWEST,
    break_out,
    follow,
    make_memory,
    make_steering,
    make_violations,
)
from fairposet.solver.search.exchange import SPENT, descend, make_market
from fairposet.solver.search.gain_table import DONE, WORK, GainTable
from fairposet.solver.search.goals import Found, Target, is_no_worse, pinned_goals, staged_goals
from fairposet.solver.search.subproblem import Subproblem
from fairposet.solver.search.tasks import Halted


class Worker(Protocol):
    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        """Go on for about `work` steps, and return the worker's best. `best` is the portfolio's."""

    def start_from(self, start: Found) -> None:
        """Take up another allocation, if restarts suit the search."""


def _run_until(
    end: int, step: Callable[[int], None], code: Any, table: GainTable, halted: Halted
) -> None:
    counters = table.counters
    while counters[WORK] < end and not counters[DONE] and not halted():
        limit = min(end, int(counters[WORK]) + work_slice(code))
        step(limit)
        # A search with nothing left to try has used its turn all the same.
        if counters[WORK] < limit:
            counters[WORK] = end


def _found(subproblem: Subproblem, table: GainTable) -> Found:
    return Found(subproblem.owners(table.best_owner), table.best_missed.copy())


class BreakoutWorker:
    """One long breakout search, shaken now and then by two-agent exchanges."""

    def __init__(self, subproblem: Subproblem, seed: int, number: int) -> None:
        self._settings = subproblem.kits.settings
        self._subproblem, self._turn = subproblem, number
        self._is_insistent = number % 4 == 2
        self._random = random_state(seed)
        self._table: GainTable | None = None
        delay = self._settings.unweighted_delay if subproblem.typical_weight == 1 else 1
        self._pause = self._next_descent = delay * (20 * len(subproblem.rows.members) + 5000)

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        subproblem, objective = self._subproblem, self._subproblem.kits.objective
        goal = pinned_goals(objective, best, target)
        if self._table is None:
            self._goals = subproblem.goals(goal, target.enough, target.set_aside, best.owner)
            self._goals.urgency[:] *= objective != "sum"
            self._table = subproblem.table(self._goals, best.owner)
            self._violations = make_violations(
                subproblem.rows, self._goals, self._table, subproblem.typical_weight
            )
            self._memory = make_memory(
                self._table, subproblem.typical_weight, self._random, self._settings
            )
        elif objective != "leximin":
            self._goals.goal[:-1], self._goals.enough[0] = goal[0], target.enough[0]
        table = self._table
        counters = table.counters
        end = int(counters[WORK]) + work
        while counters[WORK] < end and not counters[DONE] and not halted():
            # A descent starts from a state as good as the best since the last, if one comes soon.
            is_due = counters[WORK] >= self._next_descent
            few_violations = int(self._memory.counters[FEWEST]) if is_due else -1
            turn_end = self._next_descent + is_due * self._pause
            limit = min(end, turn_end, int(counters[WORK]) + work_slice(break_out))
            break_out(
                subproblem.rows,
                self._goals,
                table,
                self._violations,
                self._memory,
                few_violations,
                limit,
            )
            is_low = self._violations.short_count[1] <= few_violations
            is_stuck = counters[WORK] < limit
            if not counters[DONE] and (is_stuck or is_low or (is_due and limit == turn_end)):
                self._descend(table, halted)
        return _found(subproblem, table)

    def start_from(self, start: Found) -> None:
        """Do nothing, as the penalties are worth more than a new start."""

    def _descend(self, table: GainTable, halted: Halted) -> None:
        settings = self._settings
        rows, goals, started = self._subproblem.rows, self._goals, int(table.counters[WORK])
        market = make_market(rows, goals.limits, table.owner, table.missed, self._settings)
        descend(rows, goals, market, self._random, halted, self._settings)
        follow(rows, goals, table, self._violations, market.owner)
        table.counters[WORK] += market.counters[SPENT] + 10_000
        self._pause = int(settings.breakout_share * (table.counters[WORK] - started))
        self._next_descent = int(table.counters[WORK]) + self._pause
        self._memory.counters[FEWEST] = 1 << 62
        self._turn += 1
        retention = settings.retentions[self._turn % len(settings.retentions)]
        steering = make_steering(retention, self._settings)
        if self._is_insistent:
            steering = steering._replace(
                base_multiplier=steering.base_multiplier * settings.insistence,
                multiplier_step=steering.multiplier_step * settings.insistence,
                agent_tenure=settings.insistent_tenure,
            )
        self._memory = self._memory._replace(steering=steering)


class AnnealingWorker:
    """Ever longer coolings, each from the search's best allocation."""

    _schedule: Schedule

    def __init__(self, subproblem: Subproblem, seed: int) -> None:
        self._settings = subproblem.kits.settings
        self._subproblem, self._seed = subproblem, seed
        self._random = random_state(seed)
        self._is_common = len(subproblem.rows.view_start) == 2
        self._coolings = 0
        self._start: Found | None = None
        self._table: GainTable | None = None

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        if self._table is None or self._table.counters[WORK] >= self._schedule.length:
            self._table = self._reheat(self._start or best, target, work)
            self._start = None
        table = self._table

        def step(limit: int) -> None:
            anneal(self._subproblem.rows, self._goals, table, self._schedule, limit)

        _run_until(int(table.counters[WORK]) + work, step, anneal, table, halted)
        found = _found(self._subproblem, table)
        is_cold = table.counters[WORK] >= self._schedule.length and not table.counters[DONE]
        return self._evened(found, table, halted) if is_cold and self._is_common else found

    def _evened(self, found: Found, table: GainTable, halted: Halted) -> Found:
        """The cooling's last allocation after exchanges, unless `found` is better."""
        subproblem, goals = self._subproblem, self._goals
        market = make_market(
            subproblem.rows, goals.limits, table.owner, table.missed, self._settings
        )
        descend(subproblem.rows, goals, market, self._random, halted, self._settings)
        evened = Found(subproblem.owners(market.owner), market.missed[:-1])
        return evened if is_no_worse(subproblem.kits.objective, evened, found) else found

    def start_from(self, start: Found) -> None:
        self._start = start

    def _reheat(self, best: Found, target: Target, work: int) -> GainTable:
        settings = self._settings
        subproblem, objective = self._subproblem, self._subproblem.kits.objective
        turn, unit = self._seed + self._coolings, subproblem.typical_weight
        goal, urgency = staged_goals(objective, best, target, turn)
        self._goals = subproblem.goals(goal, target.enough, target.set_aside[:0], best.owner)
        self._goals.urgency[:-1] = urgency[subproblem.agents]
        table = subproblem.table(self._goals, best.owner)
        table.counters[WORK] = 0
        gap = int(best.missed.max()) - target.wanted[0]
        fine = min(unit, max(1.0, gap * settings.gap_share)) if objective == "max" else unit
        scale = max(fine, fine * int(best.missed.max()) / unit / settings.steep_below)
        curvature = settings.curvatures[turn % len(settings.curvatures)] / scale
        is_large = len(subproblem.items) * len(subproblem.agents) > settings.few_cells
        temperatures = settings.starting_temperatures
        if is_large or self._start is not None:
            temperatures = settings.mild_temperatures
        self._schedule = Schedule(
            hot=float(unit) * temperatures[turn % len(temperatures)],
            cold=float(min(fine, unit * settings.final_temperature)),
            length=work << (self._coolings // 2),
            curvature=0.0 if objective == "sum" else curvature,
            swap_share=settings.swap_share,
            random=self._random,
        )
        self._coolings += 1
        return table
