"""Lanes: local searches that advance by counted work, so that they repeat on any thread."""

from collections.abc import Callable
from typing import Protocol

from fairposet.native.bits import random_state
from fairposet.native.compiled import work_slice
from fairposet.search.annealing import Schedule, anneal
from fairposet.search.arena import Arena
from fairposet.search.breakout import break_out, make_memory
from fairposet.search.exchange import exchange, pick_pair
from fairposet.search.flaws import follow, make_flaws
from fairposet.search.goals import Found, Target, pinned_goals, staged_goals
from fairposet.search.tally import DONE, WORK, Tally
from fairposet.search.tasks import Halted

_EXCHANGES_IN_A_ROW = 4
# Breakout's work between exchanges, as a multiple of theirs.
_BREAKOUT_SHARE = 7
# How long breakout keeps its prices. Briefly suits sparse orders with many agents, and long suits
# dense ones. A lane takes the next whenever a round brings it nothing better.
_RETENTIONS = (7, 2, 30)
# In typical weights. Coolings take their starting temperatures in turn.
_STARTING_TEMPERATURES = (0.25, 0.6, 0.15, 1.5)
_FINAL_TEMPERATURE = 0.06
_CURVATURE = 0.004


class Lane(Protocol):
    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        """Go on for about `work` steps, and return the lane's best. `best` is the search's."""


def _run_until(end: int, step: Callable[[int], None], tally: Tally, halted: Halted) -> None:
    counters = tally.counters
    while counters[WORK] < end and not counters[DONE] and not halted():
        limit = min(end, int(counters[WORK]) + work_slice())
        step(limit)
        # A search with nothing left to try has used its turn all the same.
        if counters[WORK] < limit:
            counters[WORK] = end


def _found(arena: Arena, tally: Tally) -> Found:
    return Found(arena.owners(tally.best_owner), tally.best_missed.copy())


class BreakoutLane:
    """One long breakout search, shaken now and then by two-agent exchanges."""

    def __init__(self, arena: Arena, seed: int, number: int) -> None:
        self._arena, self._turn = arena, number
        self._random = random_state(seed)
        self._tally: Tally | None = None
        self._exchange_cost = 3 * (arena.core.size + len(arena.rows.members) // 4) + 2000
        self._next_exchange = _BREAKOUT_SHARE * _EXCHANGES_IN_A_ROW * self._exchange_cost

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        arena, objective = self._arena, self._arena.core.problem.objective
        goal = pinned_goals(objective, best, target)
        if self._tally is None:
            self._aim = arena.aim(goal, target.enough, target.set_aside, best.owner)
            self._aim.urgency[:] *= objective != "sum"
            self._tally = arena.tally(self._aim, best.owner)
            self._flaws = make_flaws(arena.rows, self._aim, self._tally)
            self._memory = make_memory(self._tally, arena.typical_weight, self._random)
        elif objective != "leximin":
            self._aim.goal[:-1], self._aim.enough[0] = goal[0], target.enough[0]
        tally = self._tally
        before = tally.best_sorted.tolist()
        end = int(tally.counters[WORK]) + work
        while tally.counters[WORK] < end and not tally.counters[DONE] and not halted():
            if tally.counters[WORK] >= self._next_exchange:
                self._exchange(tally, target)
            _run_until(min(end, self._next_exchange), self._step, tally, halted)
        self._turn += tally.best_sorted.tolist() == before
        return _found(arena, tally)

    def _step(self, limit: int) -> None:
        assert self._tally is not None
        rows, retention = self._arena.rows, _RETENTIONS[self._turn % len(_RETENTIONS)]
        break_out(rows, self._aim, self._tally, self._flaws, self._memory, retention, limit)

    def _exchange(self, tally: Tally, target: Target) -> None:
        arena, core = self._arena, self._arena.core
        # Exchanges need whole rows, and take no account of bundle sizes.
        if arena.rows is core.rows and not core.is_cut and not core.problem.limits_sizes:
            locked = core.ruled.copy()
            locked[target.set_aside] = True
            owner, missed = tally.owner.copy(), tally.missed[:-1].copy()
            for _ in range(_EXCHANGES_IN_A_ROW):
                pair = pick_pair(missed - self._aim.goal[:-1], self._aim.counted, self._random)
                exchange(core.dag, core.rows.weight, owner, missed, pair, locked, self._random)
            follow(arena.rows, self._aim, tally, self._flaws, owner)
            tally.counters[WORK] += _EXCHANGES_IN_A_ROW * self._exchange_cost
        pause = _BREAKOUT_SHARE * _EXCHANGES_IN_A_ROW * self._exchange_cost
        self._next_exchange = int(tally.counters[WORK]) + pause


class AnnealingLane:
    """Ever longer coolings, each from the search's best allocation."""

    _schedule: Schedule

    def __init__(self, arena: Arena, seed: int) -> None:
        self._arena, self._seed = arena, seed
        self._random = random_state(seed)
        self._coolings = 0
        self._tally: Tally | None = None

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        if self._tally is None or self._tally.counters[WORK] >= self._schedule.length:
            self._tally = self._reheat(best, target, work)
        tally = self._tally

        def step(limit: int) -> None:
            anneal(self._arena.rows, self._aim, tally, self._schedule, limit)

        _run_until(int(tally.counters[WORK]) + work, step, tally, halted)
        return _found(self._arena, tally)

    def _reheat(self, best: Found, target: Target, work: int) -> Tally:
        arena, objective = self._arena, self._arena.core.problem.objective
        turn, unit = self._seed + self._coolings, arena.typical_weight
        goal, urgency = staged_goals(objective, best, target, turn)
        self._aim = arena.aim(goal, target.enough, target.set_aside[:0], best.owner)
        self._aim.urgency[:-1] = urgency[arena.agents]
        tally = arena.tally(self._aim, best.owner)
        tally.counters[WORK] = 0
        self._schedule = Schedule(
            hot=unit * _STARTING_TEMPERATURES[turn % len(_STARTING_TEMPERATURES)],
            cold=unit * _FINAL_TEMPERATURE,
            length=work << (self._coolings // 2),
            curvature=0.0 if objective == "sum" else _CURVATURE / unit,
            random=self._random,
        )
        self._coolings += 1
        return tally
