"""Workers: local searches that advance by counted work, so that they repeat on any thread."""

from collections.abc import Callable
from typing import Any, Protocol

from fairposet.native.bits import random_state
from fairposet.native.compiled import work_slice
from fairposet.search.annealing import Schedule, anneal
from fairposet.search.breakout import break_out, make_memory
from fairposet.search.exchange import exchange, pick_pair
from fairposet.search.flaws import follow, make_flaws
from fairposet.search.gain_table import DONE, WORK, GainTable
from fairposet.search.goals import Found, Target, pinned_goals, staged_goals
from fairposet.search.subproblem import Subproblem
from fairposet.search.tasks import Halted

_EXCHANGES_IN_A_ROW = 4
# Breakout's work between exchanges, as a multiple of theirs.
_BREAKOUT_SHARE = 7
# How long breakout keeps its prices. Briefly suits sparse orders with many agents, and long suits
# dense ones. A worker takes the next whenever a round brings it nothing better.
_RETENTIONS = (7, 2, 30)
# In typical weights. Coolings take their starting temperatures in turn.
_STARTING_TEMPERATURES = (0.25, 0.6, 0.15, 1.5)
_FINAL_TEMPERATURE = 0.06
_CURVATURE = 0.004


class Worker(Protocol):
    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        """Go on for about `work` steps, and return the worker's best. `best` is the search's."""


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
        self._subproblem, self._turn = subproblem, number
        self._random = random_state(seed)
        self._table: GainTable | None = None
        self._exchange_cost = 3 * (subproblem.core.size + len(subproblem.rows.members) // 4) + 2000
        self._next_exchange = _BREAKOUT_SHARE * _EXCHANGES_IN_A_ROW * self._exchange_cost

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        subproblem, objective = self._subproblem, self._subproblem.core.problem.objective
        goal = pinned_goals(objective, best, target)
        if self._table is None:
            self._goals = subproblem.goals(goal, target.enough, target.set_aside, best.owner)
            self._goals.urgency[:] *= objective != "sum"
            self._table = subproblem.table(self._goals, best.owner)
            self._flaws = make_flaws(subproblem.rows, self._goals, self._table)
            self._memory = make_memory(self._table, subproblem.typical_weight, self._random)
        elif objective != "leximin":
            self._goals.goal[:-1], self._goals.enough[0] = goal[0], target.enough[0]
        table = self._table
        before = table.best_sorted.tolist()
        end = int(table.counters[WORK]) + work
        while table.counters[WORK] < end and not table.counters[DONE] and not halted():
            if table.counters[WORK] >= self._next_exchange:
                self._exchange(table, target)
            _run_until(min(end, self._next_exchange), self._step, break_out, table, halted)
        self._turn += table.best_sorted.tolist() == before
        return _found(subproblem, table)

    def _step(self, limit: int) -> None:
        assert self._table is not None
        rows, retention = self._subproblem.rows, _RETENTIONS[self._turn % len(_RETENTIONS)]
        break_out(rows, self._goals, self._table, self._flaws, self._memory, retention, limit)

    def _exchange(self, table: GainTable, target: Target) -> None:
        subproblem, core = self._subproblem, self._subproblem.core
        # Exchanges need whole rows, and take no account of bundle sizes.
        if subproblem.rows is core.rows and not core.is_cut and not subproblem.limits.is_sized:
            locked = subproblem.lots.ruled.copy()
            locked[target.set_aside] = True
            owner, missed = table.owner.copy(), table.missed[:-1].copy()
            for _ in range(_EXCHANGES_IN_A_ROW):
                pair = pick_pair(missed - self._goals.goal[:-1], self._goals.counted, self._random)
                exchange(core.dag, core.rows.weight, owner, missed, pair, locked, self._random)
            follow(subproblem.rows, self._goals, table, self._flaws, owner)
            table.counters[WORK] += _EXCHANGES_IN_A_ROW * self._exchange_cost
        pause = _BREAKOUT_SHARE * _EXCHANGES_IN_A_ROW * self._exchange_cost
        self._next_exchange = int(table.counters[WORK]) + pause


class AnnealingWorker:
    """Ever longer coolings, each from the search's best allocation."""

    _schedule: Schedule

    def __init__(self, subproblem: Subproblem, seed: int) -> None:
        self._subproblem, self._seed = subproblem, seed
        self._random = random_state(seed)
        self._coolings = 0
        self._table: GainTable | None = None

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        if self._table is None or self._table.counters[WORK] >= self._schedule.length:
            self._table = self._reheat(best, target, work)
        table = self._table

        def step(limit: int) -> None:
            anneal(self._subproblem.rows, self._goals, table, self._schedule, limit)

        _run_until(int(table.counters[WORK]) + work, step, anneal, table, halted)
        return _found(self._subproblem, table)

    def _reheat(self, best: Found, target: Target, work: int) -> GainTable:
        subproblem, objective = self._subproblem, self._subproblem.core.problem.objective
        turn, unit = self._seed + self._coolings, subproblem.typical_weight
        goal, urgency = staged_goals(objective, best, target, turn)
        self._goals = subproblem.goals(goal, target.enough, target.set_aside[:0], best.owner)
        self._goals.urgency[:-1] = urgency[subproblem.agents]
        table = subproblem.table(self._goals, best.owner)
        table.counters[WORK] = 0
        self._schedule = Schedule(
            hot=unit * _STARTING_TEMPERATURES[turn % len(_STARTING_TEMPERATURES)],
            cold=unit * _FINAL_TEMPERATURE,
            length=work << (self._coolings // 2),
            curvature=0.0 if objective == "sum" else _CURVATURE / unit,
            random=self._random,
        )
        self._coolings += 1
        return table
