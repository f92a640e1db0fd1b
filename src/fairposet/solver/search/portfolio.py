"""A portfolio of local searches, run in rounds whose work is counted and not timed."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import outcome
from fairposet.question.traits import Traits
from fairposet.solver.clock import Clock
from fairposet.solver.reduction.rows import missed_in_rows
from fairposet.solver.search.colouring_worker import ColouringWorker
from fairposet.solver.search.goals import Found, Target, is_no_worse
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.subproblem import Subproblem, team_subproblem, whole_subproblem
from fairposet.solver.search.tasks import Halted, run_tasks
from fairposet.solver.search.workers import AnnealingWorker, BreakoutWorker, Worker

# Given the round's work, it says whether it has settled the question.
Beside = Callable[[int], bool]


class Portfolio:
    """Independent searches of one core, which share only their best allocation.

    Their number grows with the work done, never with the threads, and their results are read in
    a fixed order. So more threads only end a round sooner.
    """

    def __init__(self, kits: Kits, traits: Traits, start: Found, seed: int, threads: int) -> None:
        self.kits, self._core = kits, kits.core
        self._traits, self._seed, self._threads = traits, seed, threads
        self._objective, self._settings = kits.objective, kits.settings
        self._best = self._on_kits(start)
        self._suggested: Found | None = None
        self._cells = kits.count * self._core.agent_count
        self._whole = whole_subproblem(kits)
        rules = self._core.problem.constraints
        self._is_free = traits.common and not (
            len(rules.give) or len(rules.forbid) or rules.exclusive or rules.limits_sizes
        )
        self._rounds = self._spent = 0
        self._workers: list[Worker] = []
        self._workers_made_for: object = None

    @property
    def best(self) -> Found:
        return Found(self._best.owner[self.kits.kit_of], self._best.missed)

    def advance(
        self, target: Target, clock: Clock, most_work: int = 1 << 62, beside: Beside | None = None
    ) -> int:
        """Run one round, with `beside` on this thread, and return the work that it stands for."""
        target = target._replace(set_aside=self.kits.kit_of[target.set_aside])
        if self._cells > self._settings.most_cells and len(self._core.problem.people) > 3:
            work = self._team_round(target, clock, beside)
        else:
            work = self._whole_round(target, clock, most_work, beside)
        self._rounds, self._spent = self._rounds + 1, self._spent + work
        return work

    def adopt(self, found: Found) -> None:
        """Go on from this allocation of the core, unless it is worse than the best."""
        self._adopt(self._on_kits(found))

    def suggest(self, found: Found) -> None:
        """Let one search start again from this allocation of the core, however good it is."""
        self._suggested = self._on_kits(found)
        self._adopt(self._suggested)

    def _on_kits(self, found: Found) -> Found:
        owner, core = found.owner[self.kits.leader], self._core
        if self.kits.rows is core.rows:
            return Found(owner, found.missed)
        return Found(owner, missed_in_rows(self.kits.rows, owner, self.kits.unserved))

    def _adopt(self, found: Found) -> None:
        if is_no_worse(self._objective, found, self._best):
            self._best = found

    def _worker(self, subproblem: Subproblem, number: int, kind: str) -> Worker:
        seed = (self._seed << 16) + 4 * self._rounds + number
        if kind == "annealing" or not self._traits.roomy:
            return AnnealingWorker(subproblem, seed)
        return (ColouringWorker if kind == "colouring" else BreakoutWorker)(
            subproblem, seed, number
        )

    def _kinds(self) -> tuple[str, ...]:
        settings = self._settings
        if not self._is_free:
            return settings.kinds_under_rules
        is_crowded = self._core.agent_count > settings.few_agents
        if not is_crowded or self._cells <= settings.few_cells:
            return (
                settings.kinds if self._whole.typical_weight == 1 else settings.kinds_with_weights
            )
        is_huge = len(self.kits.rows.members) > settings.many_members
        return settings.kinds_when_large[:1] if is_huge else settings.kinds_when_large

    def _hire_workers(self, target: Target, is_alone: bool) -> None:
        settings = self._settings
        made_for = target.set_aside.tolist(), target.wanted[1:]
        if made_for != self._workers_made_for:
            self._workers, self._workers_made_for = [], made_for
        count = 4 if self._cells <= settings.few_cells else 2
        for spent in settings.doubling_after:
            if self._spent >= spent and count * self._cells <= settings.most_cells:
                count *= 2
        kinds, count = self._kinds(), 1 if is_alone else count
        for number in range(len(self._workers), count):
            self._workers.append(self._worker(self._whole, number, kinds[number % len(kinds)]))

    def _whole_round(
        self, target: Target, clock: Clock, most_work: int, beside: Beside | None
    ) -> int:
        """Several searches of the whole core. One starts alone, as it is usually enough."""
        settings = self._settings
        first_work = settings.first_work_per_cell * (len(self.kits.rows.members) + self._cells)
        is_alone = self._spent < min(
            max(first_work, settings.least_work_alone), settings.longest_round
        )
        self._hire_workers(target, is_alone)
        workers = self._workers
        work = min(settings.longest_round, first_work << min(self._rounds, 20))
        work = min(work, -(-most_work // len(workers)))
        if self._suggested is not None:
            workers[-1].start_from(self._suggested)
            self._suggested = None
        for found in run_tasks(
            [partial(worker.advance, self._best, target, work) for worker in workers],
            self._threads if work >= settings.worth_a_thread else 1,
            clock,
            lambda found: outcome(self._objective, found.missed) <= target.enough,
            beside and partial(beside, work * len(workers)),
        ):
            self._adopt(found)
        return work * len(workers)

    def _team_round(self, target: Target, clock: Clock, beside: Beside | None) -> int:
        """Random teams of people trade among themselves; no team's result affects another's."""
        settings = self._settings
        problem, start = self._core.problem, self._best
        rng = np.random.default_rng([self._seed, self._rounds])
        count = max(2, -(-problem.agent_count // settings.team_size))
        team_of = (rng.permutation(len(problem.people)) % count)[problem.person]
        anywhere = rng.integers(count, size=self.kits.count)
        item_team = np.where(start.owner == NOBODY, anywhere, team_of[start.owner])
        merged = Found(start.owner.copy(), start.missed.copy())
        never_enough = target._replace(enough=[-1])

        def improve(team: int, halted: Halted) -> int:
            if halted():
                return 0
            agents: Ints = np.flatnonzero(team_of == team).astype(np.int32)
            items: Ints = np.flatnonzero(item_team == team).astype(np.int32)
            if not len(items) or not len(agents):
                return 1
            subproblem = team_subproblem(self.kits, agents, items)
            work = settings.team_work_per_member * len(subproblem.rows.members)
            found = self._worker(subproblem, team, "breakout").advance(
                start, never_enough, work, halted
            )
            merged.owner[items], merged.missed[agents] = found
            return work + 1

        tasks = [partial(improve, team) for team in range(count)]
        first = beside and partial(beside, settings.longest_round)
        if done := run_tasks(tasks, self._threads, clock, first=first):
            self._best = merged
        return sum(done)
