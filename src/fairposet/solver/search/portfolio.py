"""A portfolio of local searches, run in rounds whose work is counted and not timed."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.traits import Traits
from fairposet.solver.clock import Clock
from fairposet.solver.reduction.rows import missed_in_rows, restrict
from fairposet.solver.search.goals import Found, Target, is_no_worse
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.subproblem import Subproblem, whole_subproblem
from fairposet.solver.search.tasks import Halted, run_tasks
from fairposet.solver.search.workers import (
    FEW_CELLS,
    MANY_MEMBERS,
    AnnealingWorker,
    BreakoutWorker,
    ColouringWorker,
    ExchangeWorker,
    Worker,
)

# Given the round's work, it says whether it has settled the question.
Beside = Callable[[int], bool]

_WORKERS: dict[str, Callable[[Subproblem, int, int], Worker]] = {
    "annealing": AnnealingWorker,
    "breakout": BreakoutWorker,
    "colouring": ColouringWorker,
    "exchanges": ExchangeWorker,
}
_FEW_AGENTS = 10
# A worker's first round, for each cell and member. It doubles up to the longest.
_FIRST_WORK, _LONGEST_ROUND = 20, 25_000_000
# The agents of a team, and its work for each member of its rows.
_TEAM_SIZE, _TEAM_WORK = 32, 30


class Portfolio:
    """Independent searches of one core, which share only their best allocation.

    Their number grows with the work done, never with the threads, and their results are read in
    a fixed order. So more threads only end a round sooner.
    """

    def __init__(self, kits: Kits, traits: Traits, start: Found, seed: int, threads: int) -> None:
        self.kits, self._problem, self._settings = kits, kits.core.problem, kits.settings
        self._traits, self._seed, self._threads = traits, seed, threads
        self._best, self._whole = self._on_kits(start), whole_subproblem(kits)
        self._suggested: Found | None = None
        self._cells = kits.count * kits.core.agent_count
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
        if self._cells > self._settings.most_cells and len(self._problem.people) > 3:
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
        kits, owner = self.kits, found.owner[self.kits.leader]
        if kits.rows is kits.core.rows:
            return Found(owner, found.missed)
        return Found(owner, missed_in_rows(kits.rows, owner, kits.unserved))

    def _adopt(self, found: Found) -> None:
        if is_no_worse(self.kits.objective, found, self._best):
            self._best = found

    def _worker(self, subproblem: Subproblem, number: int, kind: str) -> Worker:
        seed = (self._seed << 16) + 4 * self._rounds + number
        return _WORKERS[kind if self._traits.roomy else "annealing"](subproblem, seed, number)

    def _kinds(self) -> tuple[str, ...]:
        settings = self._settings
        if self.kits.has_bars or self._problem.constraints.limits_sizes:
            return settings.kinds_under_rules
        if self._problem.agent_count > _FEW_AGENTS and self._cells > FEW_CELLS:
            is_huge = len(self.kits.rows.members) > MANY_MEMBERS
            return settings.kinds_when_large[: 1 if is_huge else None]
        return settings.kinds if self._whole.typical_weight == 1 else settings.kinds_with_weights

    def _hire_workers(self, target: Target, is_alone: bool) -> list[Worker]:
        made_for = target.set_aside.tolist(), target.wanted[1:]
        if made_for != self._workers_made_for:
            self._workers, self._workers_made_for = [], made_for
        count, kinds = 4 if self._cells <= FEW_CELLS else 2, self._kinds()
        for spent in self._settings.doubling_after:
            if self._spent >= spent and count * self._cells <= self._settings.most_cells:
                count *= 2
        for number in range(len(self._workers), 1 if is_alone else count):
            self._workers.append(self._worker(self._whole, number, kinds[number % len(kinds)]))
        return self._workers

    def _whole_round(
        self, target: Target, clock: Clock, most_work: int, beside: Beside | None
    ) -> int:
        """Several searches of the whole core. One starts alone, as it is usually enough."""
        first_work = _FIRST_WORK * (len(self.kits.rows.members) + self._cells)
        alone_until = max(first_work, self._settings.least_work_alone)
        workers = self._hire_workers(target, self._spent < alone_until)
        is_plain = self._traits.roomy and self.kits.objective == "max"
        if is_plain and not self._rounds and workers[0].slack(self._best, target) >= 0:
            # Only the balance is off, and exchanges need no table.
            evened, work = workers[0].evened(self._best, target, clock.expired)
            self._adopt(evened)
            return work
        share = -(-most_work // len(workers))
        work = min(first_work << min(self._rounds, 20), _LONGEST_ROUND, share)
        if self._suggested is not None:
            workers[-1].suggested, self._suggested = self._suggested, None
        for found in run_tasks(
            [partial(worker.advance, self._best, target, work) for worker in workers],
            self._threads if work >= self._settings.worth_a_thread else 1,
            clock,
            partial(target.is_met, self.kits.objective),
            beside and partial(beside, work * len(workers)),
        ):
            self._adopt(found)
        return work * len(workers)

    def _team_round(self, target: Target, clock: Clock, beside: Beside | None) -> int:
        """Random teams of people trade among themselves; no team's result affects another's."""
        problem, kits, start = self._problem, self.kits, self._best
        rng = np.random.default_rng([self._seed, self._rounds])
        count = max(2, -(-problem.agent_count // _TEAM_SIZE))
        team_of = (rng.permutation(len(problem.people)) % count)[problem.person]
        anywhere = rng.integers(count, size=kits.count)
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
            rows = restrict(kits.rows, items, agents)
            worker = self._worker(Subproblem(kits, agents, items, rows), team, "breakout")
            work = _TEAM_WORK * len(rows.members)
            merged.owner[items], merged.missed[agents] = worker.advance(
                start, never_enough, work, halted
            )
            return work + 1

        tasks = [partial(improve, team) for team in range(count)]
        first = beside and partial(beside, _LONGEST_ROUND)
        if done := run_tasks(tasks, self._threads, clock, first=first):
            self._best = merged
        return sum(done)
