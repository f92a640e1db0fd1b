"""The search, as rounds of tasks whose work is counted and not timed."""

from functools import partial

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.model.record import Objective
from fairposet.model.traits import Traits
from fairposet.native.arrays import Ints
from fairposet.reduction.core import Core
from fairposet.search.arena import Arena, group_arena, whole_arena
from fairposet.search.goals import Found, Target, outcome
from fairposet.search.lanes import AnnealingLane, BreakoutLane, Lane
from fairposet.search.tasks import Halted, run_tasks

# Items times agents up to which each lane has tables for all agents, and there are four lanes.
_MOST_CELLS = 12_000_000
_FEW_CELLS = 30_000
_MOST_IN_A_GROUP = 32
_GROUP_WORK_PER_MEMBER = 30
_FIRST_WORK_PER_CELL = 20
_LONGEST_ROUND = 25_000_000
# Below this much work, a round is over before a thread has started.
_WORTH_A_THREAD = 300_000


class Search:
    def __init__(self, core: Core, traits: Traits, start: Found, seed: int, threads: int) -> None:
        self.best = start
        self.core, self._traits, self._seed, self._threads = core, traits, seed, threads
        self._cells = core.size * core.agent_count
        self._rounds = 0
        self._lanes: list[Lane] = []
        self._lanes_made_for: object = None

    def advance(self, target: Target, clock: Clock) -> int:
        """Run one round, and return the work that it stands for."""
        is_huge = self._cells > _MOST_CELLS and self.core.agent_count > 3
        work = (self._group_round if is_huge else self._lane_round)(target, clock)
        self._rounds += 1
        return work

    def adopt(self, found: Found) -> None:
        """Go on from this allocation, unless it is worse than the best."""
        finely: Objective = "sum" if self.core.problem.objective == "sum" else "leximin"
        if outcome(finely, found.missed) <= outcome(finely, self.best.missed):
            self.best = found

    def _lane(self, arena: Arena, number: int, anneals: bool) -> Lane:
        seed = (self._seed << 16) + 4 * self._rounds + number
        if anneals or not self._traits.roomy:
            return AnnealingLane(arena, seed)
        return BreakoutLane(arena, seed, number)

    def _lane_round(self, target: Target, clock: Clock) -> int:
        """Several searches of the whole core. One starts alone, as it is usually enough."""
        core, objective = self.core, self.core.problem.objective
        made_for = target.set_aside.tolist(), target.wanted[1:]
        if made_for != self._lanes_made_for:
            arena, count = whole_arena(core), 4 if self._cells <= _FEW_CELLS else 2
            is_plain = self._traits.unconstrained and arena.typical_weight == 1
            anneals = [number == 3 or (number == 1 and not is_plain) for number in range(count)]
            self._lanes = [self._lane(arena, number, anneals[number]) for number in range(count)]
            self._lanes_made_for = made_for
        first_work = _FIRST_WORK_PER_CELL * (len(core.rows.members) + self._cells)
        lanes = self._lanes[:1] if self._rounds * _LONGEST_ROUND < first_work else self._lanes
        work = min(_LONGEST_ROUND, first_work << min(self._rounds, 20))
        for found in run_tasks(
            [partial(lane.advance, self.best, target, work) for lane in lanes],
            self._threads if work >= _WORTH_A_THREAD else 1,
            clock,
            lambda found: outcome(objective, found.missed) <= target.enough,
        ):
            self.adopt(found)
        return work * len(lanes)

    def _group_round(self, target: Target, clock: Clock) -> int:
        """Random groups of agents trade among themselves; no group's result affects another's."""
        core, start = self.core, self.best
        rng = np.random.default_rng([self._seed, self._rounds])
        count = max(2, -(-core.agent_count // _MOST_IN_A_GROUP))
        group_of = rng.permutation(core.agent_count) % count
        anywhere = rng.integers(count, size=core.size)
        item_group = np.where(start.owner == NOBODY, anywhere, group_of[start.owner])
        merged = Found(start.owner.copy(), start.missed.copy())
        never_enough = target._replace(enough=[-1])

        def improve(group: int, halted: Halted) -> int:
            if halted():
                return 0
            agents: Ints = np.flatnonzero(group_of == group).astype(np.int32)
            items: Ints = np.flatnonzero(item_group == group).astype(np.int32)
            if not len(items):
                return len(agents)
            arena = group_arena(core, agents, items)
            work = _GROUP_WORK_PER_MEMBER * len(arena.rows.members)
            lane = self._lane(arena, group, anneals=False)
            merged.owner[items], merged.missed[agents] = lane.advance(
                start, never_enough, work, halted
            )
            return work

        tasks = [partial(improve, group) for group in range(count)]
        work = sum(run_tasks(tasks, self._threads, clock))
        self.best = merged
        return work
