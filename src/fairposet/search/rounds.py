"""The search, as rounds of tasks. Threads only share out the tasks, so they change no result."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints
from fairposet.search.arena import group_arena, whole_arena
from fairposet.search.core import Core
from fairposet.search.goals import Target, outcome
from fairposet.search.lanes import AnnealingLane, BreakoutLane, ExchangeLane, Found, Halted, Lane
from fairposet.search.traits import Traits

# Items times agents up to which one set of tables serves all agents.
_MOST_CELLS = 12_000_000
_GROUP_SIZE = 16


class Search:
    def __init__(
        self, core: Core, traits: Traits, start: Found, set_aside: Ints, seed: int, threads: int
    ) -> None:
        self.best = start
        self.work_done = 0
        self._core, self._traits, self._set_aside = core, traits, set_aside
        self._seed, self._threads = seed, threads
        self._rounds = 0
        self._lanes: list[Lane] = []

    def advance(self, target: Target, clock: Clock) -> None:
        """One round."""
        core = self._core
        if core.size * core.agent_count > _MOST_CELLS:
            self._group_round(target, clock)
        else:
            self._lane_round(target, clock)
        self._rounds += 1

    def adopt(self, found: Found) -> None:
        if self._rank(found) <= self._rank(self.best):
            self.best = found

    def _rank(self, found: Found) -> list[int]:
        return outcome("sum" if self._core.problem.objective == "sum" else "leximin", found.missed)

    def _lane_round(self, target: Target, clock: Clock) -> None:
        core, objective = self._core, self._core.problem.objective
        if not self._lanes:
            arena, seed = whole_arena(core), self._seed * 8
            self._lanes = [AnnealingLane(arena, seed), AnnealingLane(arena, seed + 1)]
            if self._traits.shallow:
                self._lanes = [
                    BreakoutLane(arena, self._set_aside, seed, False),
                    BreakoutLane(arena, self._set_aside, seed + 1, True),
                    AnnealingLane(arena, seed + 2),
                ]
                if core.agent_count > 1 and not core.is_cut:
                    self._lanes.append(ExchangeLane(arena, seed + 3))
        size = len(core.rows.members) + core.size * core.agent_count
        work = min(20_000_000, 20 * size << self._rounds)
        lanes = self._lanes if self._rounds else self._lanes[:1]

        def is_enough(found: Found) -> bool:
            return outcome(objective, found.missed) <= target.enough

        tasks = [partial(lane.advance, self.best, target, work) for lane in lanes]
        threads = self._threads if work > 500_000 else 1
        for found in run_tasks(tasks, threads, clock, is_enough):
            self.adopt(found)
        self.work_done += work * len(lanes)

    def _group_round(self, target: Target, clock: Clock) -> None:
        core = self._core
        rng = np.random.default_rng([self._seed, self._rounds])
        count = max(2, -(-core.agent_count // _GROUP_SIZE))
        group_of = (rng.permutation(core.agent_count) % count).astype(np.int32)
        owner = self.best.owner
        item_group = np.where(owner == NOBODY, rng.integers(count, size=core.size), group_of[owner])

        def improve(group: int, halted: Halted) -> Found:
            agents = np.flatnonzero(group_of == group).astype(np.int32)
            items = np.flatnonzero(item_group == group).astype(np.int32)
            if len(items) and not halted():
                arena = group_arena(core, agents, items)
                seed = (self._seed + self._rounds) * count + group
                lane = (
                    BreakoutLane(arena, self._set_aside, seed, False)
                    if self._traits.shallow
                    else AnnealingLane(arena, seed)
                )
                found = lane.advance(
                    self.best, Target(target.floor, [-1]), 100 * len(arena.rows.members), halted
                )
                merged.owner[items], merged.missed[agents] = found
            return merged

        merged = Found(owner.copy(), self.best.missed.copy())
        run_tasks(
            [partial(improve, g) for g in range(count)], self._threads, clock, lambda _: False
        )
        self.best = merged
        self.work_done += 100 * len(core.rows.members)


def run_tasks(
    tasks: Sequence[Callable[[Halted], Found]],
    threads: int,
    clock: Clock,
    is_enough: Callable[[Found], bool],
) -> list[Found]:
    """The tasks' results, up to the first that is enough; later tasks are then halted."""
    finished = threading.Event()

    def halted() -> bool:
        return finished.is_set() or clock.expired()

    results = []
    with ThreadPoolExecutor(threads) as pool:
        try:
            spread = pool.map if threads > 1 and len(tasks) > 1 else map
            for found in spread(lambda task: task(halted), tasks):
                results.append(found)
                if is_enough(found):
                    break
        finally:
            finished.set()
    return results
