"""Lanes: local searches that advance by counted work, so that they repeat on any thread."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.native.bits import random_state
from fairposet.native.kernel import runs_compiled
from fairposet.search.annealing import Schedule, anneal
from fairposet.search.arena import Arena
from fairposet.search.breakout import Memory, break_out
from fairposet.search.exchange import exchange
from fairposet.search.goals import Target, goals, next_better, outcome
from fairposet.search.tally import DONE, WORK, Tally

# The work between two looks at the clock: some 10 ms, compiled or interpreted.
_COMPILED_SLICE = 2_000_000
_INTERPRETED_SLICE = 10_000
_NO_ITEMS = np.zeros(0, np.int32)

Halted = Callable[[], bool]


class Found(NamedTuple):
    """An allocation of an arena or the core, and what each of its agents misses."""

    owner: Ints
    missed: Longs


class Lane(Protocol):
    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        """Go on for about `work` steps, and return the lane's best. `best` is the search's."""


def _run_in_slices(step: Callable[[int], None], tally: Tally, work: int, halted: Halted) -> None:
    counters = tally.counters
    end = int(counters[WORK]) + work
    while counters[WORK] < end and not counters[DONE] and not halted():
        limit = min(
            end, counters[WORK] + (_COMPILED_SLICE if runs_compiled() else _INTERPRETED_SLICE)
        )
        step(int(limit))
        if counters[WORK] < limit:
            return


def _found(arena: Arena, tally: Tally) -> Found:
    return Found(arena.owners(tally.best_owner), tally.best_missed.copy())


class BreakoutLane:
    """One long breakout search. A `modest` one aims a step below the best, not at the floor."""

    def __init__(self, arena: Arena, pinned: Ints, seed: int, modest: bool) -> None:
        self._arena, self._pinned, self._seed, self._modest = arena, pinned, seed, modest
        self._tally: Tally | None = None
        self._turn = 0

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        arena, objective = self._arena, self._arena.core.problem.objective
        wanted = max(target.floor, target.enough)
        if self._modest:
            wanted = next_better(outcome(objective, best.missed), target.floor, 0)
        goal = goals(objective, best.missed, wanted)
        if self._tally is None:
            self._aim = arena.aim(goal, target.enough, self._pinned, best.owner)
            self._tally = arena.tally(self._aim, best.owner, arena.rows.weight.copy())
            self._memory = Memory(
                np.zeros(len(arena.items), np.int64),
                np.full(len(arena.agents) + 1, 0.2),
                np.zeros(len(arena.agents), np.int32),
                random_state(self._seed),
                arena.typical_weight,
                np.array([0, 30, 20, 5, 0.1, 1.0, 0.5, 0.2, 0, 1e9]),
            )
        aim, tally = self._aim, self._tally
        if objective != "leximin":
            aim.goal[:-1] = goal[arena.agents]
        aim.enough[: len(target.enough)] = target.enough
        _run_in_slices(
            lambda limit: break_out(arena.rows, aim, tally, self._memory, limit),
            tally,
            work,
            halted,
        )
        return _found(arena, tally)


class AnnealingLane:
    """Coolings of doubling length, each from the search's best allocation."""

    _schedule: Schedule

    def __init__(self, arena: Arena, seed: int) -> None:
        self._arena = arena
        self._random = random_state(seed)
        self._coolings = 0
        self._tally: Tally | None = None

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        arena = self._arena
        if self._tally is None or self._tally.counters[WORK] >= self._schedule.length:
            objective = arena.core.problem.objective
            goal = goals(objective, best.missed, target.floor)
            self._aim = arena.aim(goal, target.enough, _NO_ITEMS, best.owner)
            self._tally = arena.tally(self._aim, best.owner, arena.rows.weight)
            unit = arena.typical_weight
            length = work << (self._coolings // 2)
            curvature = 0.0 if objective == "sum" else 0.02 / unit
            self._schedule = Schedule(0.3 * unit, 0.1 * unit, length, curvature, self._random, 10)
            self._coolings += 1
        aim, tally = self._aim, self._tally
        _run_in_slices(
            lambda limit: anneal(arena.rows, aim, tally, self._schedule, limit), tally, work, halted
        )
        return _found(arena, tally)


class ExchangeLane:
    """Two-agent exchanges on the whole core, half of them with the worst-off agent."""

    def __init__(self, arena: Arena, seed: int) -> None:
        self._core = arena.core
        self._random = random_state(seed)
        self._pairs = np.random.default_rng(seed)

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        core, objective = self._core, self._core.problem.objective
        owner, missed = best.owner.copy(), best.missed.copy()
        cost = 3 * (core.size + len(core.dag.parents)) + 2000
        for turn in range(work // cost + 1):
            if halted() or outcome(objective, missed) <= target.enough:
                break
            first, offset = self._pairs.integers([0, 1], len(missed))
            first = first if turn % 2 else missed.argmax()
            pair = np.array([first, (first + offset) % len(missed)], np.int32)
            exchange(core.dag, core.rows.weight, owner, missed, pair, core.ruled, self._random)
        return Found(owner, missed)
