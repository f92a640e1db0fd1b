"""The search, as rounds of tasks whose work is counted and not timed."""

from functools import partial

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.model.record import Objective
from fairposet.model.traits import Traits
from fairposet.native.arrays import Ints
from fairposet.reduction.rows import missed_in_rows
from fairposet.search.goals import Found, Target, outcome
from fairposet.search.lots import Lots
from fairposet.search.subproblem import Subproblem, team_subproblem, whole_subproblem
from fairposet.search.tasks import Halted, run_tasks
from fairposet.search.workers import AnnealingWorker, BreakoutWorker, Worker
from fairposet.tuning.search import settings


class Portfolio:
    def __init__(self, lots: Lots, traits: Traits, start: Found, seed: int, threads: int) -> None:
        self._lots, core = lots, lots.core
        self._best = Found(start.owner[lots.leader], start.missed)
        if lots.count < core.size and core.problem.has_shares:
            missed = missed_in_rows(lots.rows, self._best.owner, core.unserved)
            self._best = self._best._replace(missed=missed)
        self.core, self._traits, self._seed, self._threads = core, traits, seed, threads
        self._cells = core.size * core.agent_count
        self._rounds = 0
        self._workers: list[Worker] = []
        self._workers_made_for: object = None

    @property
    def best(self) -> Found:
        return Found(self._best.owner[self._lots.lot_of], self._best.missed)

    def advance(self, target: Target, clock: Clock, most_work: int = 1 << 62) -> int:
        """Run one round, and return the work that it stands for."""
        is_huge = self._cells > settings.most_cells and len(self.core.problem.people) > 3
        target = target._replace(set_aside=self._lots.lot_of[target.set_aside])
        if is_huge:
            work = self._group_round(target, clock)
        else:
            work = self._worker_round(target, clock, most_work)
        self._rounds += 1
        return work

    def _adopt(self, found: Found) -> None:
        """Go on from this allocation, unless it is worse than the best."""
        finely: Objective = "sum" if self.core.problem.objective == "sum" else "leximin"
        if outcome(finely, found.missed) <= outcome(finely, self._best.missed):
            self._best = found

    def _worker(self, subproblem: Subproblem, number: int, anneals: bool) -> Worker:
        seed = (self._seed << 16) + 4 * self._rounds + number
        if anneals or not self._traits.roomy:
            return AnnealingWorker(subproblem, seed)
        return BreakoutWorker(subproblem, seed, number)

    def _worker_round(self, target: Target, clock: Clock, most_work: int) -> int:
        """Several searches of the whole core. One starts alone, as it is usually enough."""
        core, objective = self.core, self.core.problem.objective
        made_for = target.set_aside.tolist(), target.wanted[1:]
        if made_for != self._workers_made_for:
            subproblem, count = (
                whole_subproblem(self._lots),
                4 if self._cells <= settings.few_cells else 2,
            )
            is_plain = self._traits.unconstrained and subproblem.typical_weight == 1
            anneals = [number == 3 or (number == 1 and not is_plain) for number in range(count)]
            self._workers = [
                self._worker(subproblem, number, anneals[number]) for number in range(count)
            ]
            self._workers_made_for = made_for
        first_work = settings.first_work_per_cell * (len(core.rows.members) + self._cells)
        workers = (
            self._workers[:1]
            if self._rounds * settings.longest_round < first_work
            else self._workers
        )
        work = min(settings.longest_round, first_work << min(self._rounds, 20), most_work)
        for found in run_tasks(
            [partial(worker.advance, self._best, target, work) for worker in workers],
            self._threads if work >= settings.worth_a_thread else 1,
            clock,
            lambda found: outcome(objective, found.missed) <= target.enough,
        ):
            self._adopt(found)
        return work * len(workers)

    def _group_round(self, target: Target, clock: Clock) -> int:
        """Random groups of agents trade among themselves; no group's result affects another's."""
        core, start = self.core, self._best
        rng = np.random.default_rng([self._seed, self._rounds])
        count = max(2, -(-core.agent_count // settings.team_size))
        group_of = (rng.permutation(len(core.problem.people)) % count)[core.problem.person]
        anywhere = rng.integers(count, size=self._lots.count)
        item_group = np.where(start.owner == NOBODY, anywhere, group_of[start.owner])
        merged = Found(start.owner.copy(), start.missed.copy())
        never_enough = target._replace(enough=[-1])

        def improve(group: int, halted: Halted) -> int:
            if halted():
                return 0
            agents: Ints = np.flatnonzero(group_of == group).astype(np.int32)
            items: Ints = np.flatnonzero(item_group == group).astype(np.int32)
            if not len(items) or not len(agents):
                return len(agents)
            subproblem = team_subproblem(self._lots, agents, items)
            work = settings.team_work_per_member * len(subproblem.rows.members)
            worker = self._worker(subproblem, group, anneals=False)
            merged.owner[items], merged.missed[agents] = worker.advance(
                start, never_enough, work, halted
            )
            return work

        tasks = [partial(improve, group) for group in range(count)]
        work = sum(run_tasks(tasks, self._threads, clock))
        self._best = merged
        return work
