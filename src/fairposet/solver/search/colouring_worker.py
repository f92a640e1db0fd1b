"""The total first, by colouring; then the balance, by exchanges and a little breakout."""

from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.bits import random_state
from fairposet.native.compiled import work_slice
from fairposet.question.scoring import outcome
from fairposet.solver.reduction.rows import missed_in_rows
from fairposet.solver.search import colouring
from fairposet.solver.search.colouring import LEAST_LOSS, LOSS, WORK, Colouring, Cooling, recolour
from fairposet.solver.search.exchange import SPENT, descend, make_market
from fairposet.solver.search.gain_table import PENALTY_UNIT, Goals
from fairposet.solver.search.goals import Found, Target, is_no_worse, pinned_goals
from fairposet.solver.search.peeling import Peeled, peel, unpeel
from fairposet.solver.search.subproblem import Subproblem
from fairposet.solver.search.tasks import Halted

# Each step yields the work that it has done.
Steps = Iterator[int]


class ColouringWorker:
    """Coolings of a colouring, on the whole core of a common graph where all may hold any kit."""

    _best: Found
    _target: Target
    _halted: Halted

    def __init__(self, subproblem: Subproblem, seed: int, number: int) -> None:
        self._settings = subproblem.kits.settings
        self._subproblem, self._seed, self._number = subproblem, seed, number
        self._objective = subproblem.kits.objective
        self._random = random_state(seed)
        self._steps, self._credit = self._run(), 0

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        self._best, self._target, self._halted = best, target, halted
        self._credit += int(work * self._settings.colouring_pace)
        while self._credit > 0 and not halted() and not self._is_done():
            self._credit -= next(self._steps)
        return self._best

    def start_from(self, start: Found) -> None:
        """Do nothing, as the penalties are worth more than a new start."""

    def _is_done(self) -> bool:
        return outcome(self._objective, self._best.missed) <= self._target.enough

    def _goals(self, found: Found) -> Goals:
        target = self._target
        goal = pinned_goals(self._objective, found, target)
        return self._subproblem.goals(goal, target.enough, target.set_aside, found.owner)

    def _slack(self, found: Found, goals: Goals) -> int:
        """How much more the counted agents could miss in all, and still meet their goals."""
        counted = goals.counted[:-1]
        allowed = (
            self._target.wanted[0] if self._objective == "sum" else goals.goal[:-1][counted].sum()
        )
        return int(allowed - found.missed[counted].sum())

    def _run(self) -> Steps:
        start, rows = self._best, self._subproblem.rows
        goals = self._goals(start)
        if self._slack(start, goals) >= 0:
            yield from self._even_out(start, goals)
        agents = np.flatnonzero(goals.counted).astype(np.int32)
        takes_part = ~goals.limits.barred[:, -1]
        peeled = peel(rows, takes_part, len(agents))
        first = np.searchsorted(agents, start.owner[peeled.kept]).astype(np.int32) % len(agents)
        unit = self._subproblem.typical_weight
        state = colouring.make_colouring(
            peeled.rows, peeled.demand, first, len(agents), unit, self._random
        )
        unavoidable = int(rows.weight @ np.maximum(0, len(agents) - peeled.usable).astype(np.int64))
        avoidable = int(start.missed[agents].sum()) - unavoidable
        yield 4 * len(rows.members)
        for turn in count():
            yield 1000
            # The loss that the goals allow. They rise with the bound.
            spare = self._slack(start, self._goals(start)) + avoidable
            before = int(state.counters[LEAST_LOSS])
            cooling = self._cooling(state, peeled, turn)
            yield from self._cool(peeled, state, cooling, min(spare, before - 1) if turn else spare)
            # Would the loss beat the best, if it were spread evenly?
            gap = outcome(self._objective, self._best.missed)[0] - self._target.wanted[0]
            sharers = 1 if self._objective == "sum" else len(agents)
            is_promising = state.counters[LEAST_LOSS] <= spare + max(0, gap - 1) * sharers
            is_new = not turn or state.counters[LEAST_LOSS] < before
            if is_promising or is_new:
                found = self._completed(start, peeled, state, agents)
                yield 4 * len(rows.members)
                found = yield from self._even_out(found, self._goals(found))
                if is_promising and self._objective != "sum":
                    yield from self._polish(found, cooling.end - cooling.start)

    def _cooling(self, state: Colouring, peeled: Peeled, turn: int) -> Cooling:
        settings = self._settings
        growth = min(settings.cooling_growth ** min(turn, 50), settings.longest_cooling)
        length = int(settings.first_cooling * growth * (len(peeled.rows.members) + 500))
        is_large = len(peeled.rows.members) > settings.many_members
        choice = 0 if is_large else (turn + self._number) % len(settings.coolings)
        step, hot, cold, plateau_steps = settings.coolings[choice]
        start = int(state.counters[WORK])
        return Cooling(
            float(hot),
            float(cold),
            start,
            start + length,
            settings.retained,
            int(step * PENALTY_UNIT),
            settings.sideways_steps,
            plateau_steps,
            settings.colouring_tenure,
        )

    def _cool(self, peeled: Peeled, state: Colouring, cooling: Cooling, enough: int) -> Steps:
        counters = state.counters
        while counters[WORK] < cooling.end and counters[LOSS] > max(0, enough):
            # The worker's turn ends with a step, so steps must not depend on the slices.
            before = int(counters[WORK])
            end = min(cooling.end, before + max(self._credit, 1))
            while counters[WORK] < end and counters[LOSS] > max(0, enough) and not self._halted():
                limit = min(end, int(counters[WORK]) + work_slice(recolour))
                recolour(peeled.rows, state, cooling, enough, limit)
            yield int(counters[WORK]) - before

    def _completed(self, start: Found, peeled: Peeled, state: Colouring, agents: Ints) -> Found:
        subproblem = self._subproblem
        missed = subproblem.kits.unserved[agents]
        colour = unpeel(subproblem.rows, peeled, state.best_colour, missed)
        owner = np.where(colour < 0, start.owner, agents[colour])
        if len(agents) < len(start.missed):
            missed = missed_in_rows(subproblem.rows, owner, subproblem.kits.unserved)
        return Found(owner, missed)

    def _even_out(self, found: Found, goals: Goals) -> Generator[int, None, Found]:
        subproblem = self._subproblem
        owner, missed = subproblem.local_owners(found.owner), np.append(found.missed, 0)
        market = make_market(subproblem.rows, goals.limits, owner, missed, self._settings)
        descend(subproblem.rows, goals, market, self._random, self._halted, self._settings)
        found = Found(subproblem.owners(market.owner), market.missed[:-1])
        self._keep_if_best(found)
        yield int(market.counters[SPENT]) + 10_000
        return found

    def _polish(self, found: Found, cooled: int) -> Steps:
        from fairposet.solver.search.workers import BreakoutWorker

        if found.owner.size * found.missed.size > self._settings.most_cells:
            return
        self._seed += 1 << 8
        worker = BreakoutWorker(self._subproblem, self._seed, 1)
        left = int(cooled * self._settings.polish_share)
        while left > 0:
            work = min(left, self._credit)
            self._keep_if_best(worker.advance(found, self._target, work, self._halted))
            left -= work
            yield work

    def _keep_if_best(self, found: Found) -> None:
        if is_no_worse(self._objective, found, self._best):
            self._best = found
