"""Workers: local searches that advance by counted work, so that they repeat on any thread."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from itertools import count, cycle, islice

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.native.bits import random_state
from fairposet.native.compiled import work_slice
from fairposet.question.scoring import outcome
from fairposet.solver.reduction.rows import Rows, missed_in_rows
from fairposet.solver.search.annealing import Schedule, anneal
from fairposet.solver.search.breakout import LEAST_LACK, break_out, follow, make_memory
from fairposet.solver.search.colouring import (
    LEAST_LOSS,
    LOSS,
    Colouring,
    Cooling,
    make_colouring,
    recolour,
)
from fairposet.solver.search.exchange import Market, Warmth, even_out, open_market
from fairposet.solver.search.gain_table import DONE, WORK, GainTable, Goals
from fairposet.solver.search.goals import Found, Target, is_no_worse
from fairposet.solver.search.peeling import peel, unpeel
from fairposet.solver.search.penalties import PENALTY_UNIT
from fairposet.solver.search.subproblem import Subproblem
from fairposet.solver.search.tasks import Halted, run_until

# Items times agents up to which a core is small, and the members from which it is huge.
FEW_CELLS, MANY_MEMBERS = 30_000, 100_000
# What a descent by exchanges costs beside its steps.
_DESCENT_WORK = 10_000

# Each step yields the work that it has done.
Steps = Iterator[int]


class Worker(ABC):
    """A search of a subproblem. Workers of one kind differ by their `number` in the portfolio."""

    # An allocation to start again from. Only annealing does, as penalties are worth more.
    suggested: Found | None = None

    def __init__(self, subproblem: Subproblem, seed: int, number: int) -> None:
        self._subproblem, self._seed, self._number = subproblem, seed, number
        self._rows, self._unit = subproblem.rows, subproblem.typical_weight
        self._objective, self._settings = subproblem.kits.objective, subproblem.kits.settings
        self._random = random_state(seed)

    @abstractmethod
    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        """Go on for about `work` steps, and return the worker's best. `best` is the portfolio's."""

    def evened(self, found: Found, target: Target, halted: Halted) -> tuple[Found, int]:
        """An allocation of the whole core after a descent by exchanges, and the work."""
        owner, missed = self._subproblem.local_agent[found.owner], np.append(found.missed, 0)
        market = self._exchanged(self._pinned_goals(found, target), owner, missed, halted)
        return self._found(market.owner, market.missed), int(market.counters[WORK]) + _DESCENT_WORK

    def slack(self, found: Found, target: Target) -> int:
        """How much more the counted agents could miss in all, and still meet their goals."""
        goals = self._pinned_goals(found, target)
        slack = int((goals.goal[:-1] - found.missed)[goals.counted[:-1]].sum())
        return slack + target.wanted[0] if self._objective == "sum" else slack

    def _pinned_goals(self, start: Found, target: Target) -> Goals:
        """Set-aside items stay put, and their holders need only keep out of the worst places."""
        agents = len(start.missed)
        goal = np.full(agents, 0 if self._objective == "sum" else target.wanted[0], np.int64)
        if self._objective == "leximin":
            is_rich = np.zeros(agents + 1, np.bool_)
            is_rich[start.owner[target.set_aside]] = True
            last_poor = target.wanted[agents - len(target.set_aside) - 1]
            goal[np.lexsort((-start.missed, is_rich[:-1]))] = np.maximum(target.wanted, last_poor)
        return self._subproblem.goals(goal, target.enough, target.set_aside, start.owner)

    def _exchanged(self, goals: Goals, owner: Ints, missed: Longs, halted: Halted) -> Market:
        most_work = self._settings.descent_work_per_member * (len(self._rows.members) + 100_000)
        market = open_market(self._rows, goals, owner, missed)
        arguments = self._rows, goals, market, Warmth(), self._random
        run_until(most_work, market.counters, halted, even_out, *arguments)
        return market

    def _found(self, owner: Ints, missed: Longs) -> Found:
        return Found(self._subproblem.owners(owner), missed[: len(self._subproblem.agents)].copy())


class BreakoutWorker(Worker):
    """One long breakout search, shaken now and then by two-agent exchanges."""

    # It takes the next after each descent. A brief one suits sparse orders with many agents, and a
    # long one dense orders.
    _RETENTIONS = (7.0, 2.0, 7.0, 2.0, 30.0)
    # Its work between descents, as a multiple of theirs.
    _PAUSE = 4

    _table: GainTable | None = None

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        table = self._table = self._table or self._begin(best, target)
        if self._objective != "leximin":
            self._goals.goal[:-1] = 0 if self._objective == "sum" else target.wanted[0]
            self._goals.enough[0] = target.enough[0]
        counters = table.counters
        end = int(counters[WORK]) + work
        while counters[WORK] < end and not counters[DONE] and not halted():
            # A descent starts from a state as good as the best since the last, if one comes soon.
            is_due, memory = counters[WORK] >= self._next_descent, self._memory
            low_lack = int(memory.counters[LEAST_LACK]) if is_due else -1
            turn_end = self._next_descent + is_due * self._pause
            limit = min(end, turn_end, int(counters[WORK]) + work_slice(break_out))
            break_out(self._rows, self._goals, table, memory, low_lack, limit)
            has_stopped = counters[WORK] < limit or memory.violations.total_lack[0] <= low_lack
            if not counters[DONE] and (has_stopped or (is_due and limit == turn_end)):
                self._descend(table, halted)
        return self._found(table.best_owner, table.best_missed)

    def _begin(self, start: Found, target: Target) -> GainTable:
        self._goals = goals = self._pinned_goals(start, target)
        goals.urgency[:] *= self._objective != "sum"
        table, retention = self._subproblem.table(goals, start.owner), self._RETENTIONS[0]
        self._memory = make_memory(self._rows, goals, table, self._unit, retention, self._random)
        # With no weights, breakout balances well by itself.
        delay = 10 if self._unit == 1 else 1
        self._pause = self._next_descent = delay * (20 * len(self._rows.members) + 5000)
        self._retentions = islice(cycle(self._RETENTIONS), self._number + 1, None)
        return table

    def _descend(self, table: GainTable, halted: Halted) -> None:
        started, memory = int(table.counters[WORK]), self._memory
        market = self._exchanged(self._goals, table.owner, table.missed, halted)
        follow(self._rows, self._goals, table, memory.violations, market.owner)
        table.counters[WORK] += market.counters[WORK] + _DESCENT_WORK
        self._pause = self._PAUSE * (int(table.counters[WORK]) - started)
        self._next_descent = int(table.counters[WORK]) + self._pause
        memory.counters[LEAST_LACK] = 1 << 62
        self._memory = memory._replace(retention=next(self._retentions))
        if self._number % 4 == 2:
            # One worker in four cares more for the balance.
            self._memory = self._memory._replace(insistence=2.2, agent_tenure=100)


class AnnealingWorker(Worker):
    """Ever longer coolings, each from the search's best allocation."""

    # In typical weights, taken in turn. The mild ones are for a suggested start or a large core,
    # where a hot cooling would lose more than it finds.
    _TEMPERATURES, _MILD_TEMPERATURES = (0.25, 0.6, 0.15, 1.5), (0.15, 0.3)
    _FINAL_TEMPERATURE = 0.06
    # Also taken in turn. Figures beyond this many typical weights get proportionally less.
    _CURVATURES, _STEEP_BELOW = (0.1, 0.3, 0.03), 200

    _table: GainTable | None = None
    _schedule: Schedule
    _coolings = 0

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        table = self._table = self._table or self._reheat(self.suggested or best, target, work)
        counters, goals = table.counters, self._goals
        end = int(counters[WORK]) + work
        run_until(end, counters, halted, anneal, self._rows, goals, table, self._schedule)
        found = self._found(table.best_owner, table.best_missed)
        if counters[DONE] or counters[WORK] >= self._schedule.length:
            self._table = None
        if self._table or counters[DONE] or len(self._rows.view_start) > 2:
            return found
        market = self._exchanged(goals, table.owner, table.missed, halted)
        evened = self._found(market.owner, market.missed)
        return evened if is_no_worse(self._objective, evened, found) else found

    def _reheat(self, start: Found, target: Target, work: int) -> GainTable:
        subproblem, objective, unit = self._subproblem, self._objective, self._unit
        turn, worst = self._seed + self._coolings, int(start.missed.max())
        self._goals = self._staged_goals(start, target, turn)
        table = subproblem.table(self._goals, start.owner)
        table.counters[WORK] = 0
        # Where weights differ, the gap to the bound may be far below a typical one.
        fine = min(unit, max(1.0, (worst - target.wanted[0]) * 0.1)) if objective == "max" else unit
        scale = max(fine, fine * worst / unit / self._STEEP_BELOW)
        is_mild = self.suggested or len(subproblem.items) * len(subproblem.agents) > FEW_CELLS
        temperatures = self._MILD_TEMPERATURES if is_mild else self._TEMPERATURES
        self._schedule = Schedule(
            hot=unit * temperatures[turn % len(temperatures)],
            cold=float(min(fine, unit * self._FINAL_TEMPERATURE)),
            length=work << (self._coolings // 2),
            curvature=0.0 if objective == "sum" else self._CURVATURES[turn % 3] / scale,
            random=self._random,
        )
        self._coolings, self.suggested = self._coolings + 1, None
        return table

    def _staged_goals(self, start: Found, target: Target, turn: int) -> Goals:
        """Under leximin, `turn` picks a place to work on; those before must hold their ground."""
        unpinned, agents = target.set_aside[:0], self._subproblem.agents
        if self._objective != "leximin":
            return self._pinned_goals(start, target._replace(set_aside=unpinned))
        ranking, goal = np.argsort(-start.missed, kind="stable"), start.missed.copy()
        first_open = int((goal[ranking] > target.wanted).argmax())
        place = first_open + (turn % 2) * (turn // 2) % (len(goal) - first_open)
        goal[ranking[place:]] = min(target.wanted[place], goal[ranking[place]] - 1)
        goals = self._subproblem.goals(goal, target.enough, unpinned, start.owner)
        goals.urgency[:-1][ranking.argsort()[agents] < place] = 4
        return goals


class ExchangeWorker(Worker):
    """Ever longer warm descents by exchanges, each from the search's best allocation."""

    # In typical weights, taken in turn. A descent ends at a share of the gap to the bound.
    _TEMPERATURES, _GAP_SHARE, _COLDEST = (0.01, 0.05, 0.2), 0.02, 0.5

    _market: Market | None = None
    _descents = 0

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        market = self._market = self._market or self._warm_up(best, target, work)
        arguments = self._rows, self._goals, market, self._warmth, self._random
        end = int(market.counters[WORK]) + work
        if run_until(end, market.counters, halted, even_out, *arguments):
            self._market = None
        return self._found(market.owner, market.missed)

    def _warm_up(self, start: Found, target: Target, work: int) -> Market:
        self._goals = self._pinned_goals(start, target._replace(set_aside=target.set_aside[:0]))
        hot = max(1.0, self._unit * self._TEMPERATURES[(self._number + self._descents) % 3])
        gap = outcome(self._objective, start.missed)[0] - target.wanted[0]
        cold = min(hot, max(self._COLDEST, gap * self._GAP_SHARE))
        # A tenth of the last round is left for the cold end.
        self._warmth = Warmth(hot, cold, (work << min(self._descents // 2, 20)) - work // 10)
        self._descents += 1
        owner = self._subproblem.local_agent[start.owner]
        return open_market(self._rows, self._goals, owner, np.append(start.missed, 0))


class ColouringWorker(Worker):
    """The total first, by colouring; then the balance, by exchanges and a little breakout.

    It needs the whole core of a common graph, where all may hold any kit.
    """

    # Taken in turn. The first suits rows that can all be mended, and a huge core gets no other.
    _COOLINGS = (
        Cooling(4.0, 2.0, PENALTY_UNIT, 100),
        Cooling(6.0, 0.8, PENALTY_UNIT // 2, 40),
        Cooling(12.0, 0.8, PENALTY_UNIT // 2, 100),
    )
    # The first one's work for each member, and how much longer the next and the longest are.
    _FIRST_LENGTH, _GROWTH, _MOST_GROWTH = 40, 1.5, 200
    # Its steps are quicker than the others', so it takes more, and threads end a round together.
    _PACE = 1.5
    # Breakout's work after a promising cooling, as a share of that. Trees need it for the balance.
    _POLISH_SHARE = 0.3

    _steps: Steps | None = None
    _credit = 0

    def advance(self, best: Found, target: Target, work: int, halted: Halted) -> Found:
        self._best, self._target, self._halted = best, target, halted
        self._steps = self._steps or self._run(best)
        self._credit += int(work * self._PACE)
        while self._credit > 0 and not halted() and not target.is_met(self._objective, self._best):
            self._credit -= next(self._steps)
        return self._best

    def _run(self, start: Found) -> Steps:
        rows, goals = self._rows, self._pinned_goals(start, self._target)
        if self.slack(start, self._target) >= 0:
            yield from self._even_out(start)
        agents = np.flatnonzero(goals.counted).astype(np.int32)
        peeled = peel(rows, ~goals.limits.barred[:, -1], len(agents))
        first = np.searchsorted(agents, start.owner[peeled.kept]).astype(np.int32) % len(agents)
        state = make_colouring(
            peeled.rows, peeled.demand, first, len(agents), self._unit, self._random
        )
        unavoidable = int(rows.weight @ np.maximum(0, len(agents) - peeled.usable).astype(np.int64))
        avoidable = int(start.missed[agents].sum()) - unavoidable
        yield 4 * len(rows.members)
        for turn in count():
            yield 1000
            # The loss that the goals allow. They rise with the bound.
            spare = self.slack(start, self._target) + avoidable
            before = int(state.counters[LEAST_LOSS])
            enough = min(spare, before - 1) if turn else spare
            length = yield from self._cool(peeled.rows, state, turn, enough)
            # Would the loss beat the best, if it were spread evenly?
            gap = outcome(self._objective, self._best.missed)[0] - self._target.wanted[0]
            sharers = 1 if self._objective == "sum" else len(agents)
            is_promising = state.counters[LEAST_LOSS] <= spare + max(0, gap - 1) * sharers
            if is_promising or not turn or state.counters[LEAST_LOSS] < before:
                unserved = self._subproblem.kits.unserved
                colour = unpeel(rows, peeled, state.best_colour, missed := unserved[agents])
                owner = np.where(colour < 0, start.owner, agents[colour])
                if len(agents) < len(unserved):
                    missed = missed_in_rows(rows, owner, unserved)
                yield 4 * len(rows.members)
                found = yield from self._even_out(Found(owner, missed))
                if is_promising and self._objective != "sum":
                    yield from self._polish(found, int(length * self._POLISH_SHARE))

    def _cool(
        self, rows: Rows, state: Colouring, turn: int, enough: int
    ) -> Generator[int, None, int]:
        """One cooling, which ends early at a loss of `enough`. Returns its full length."""
        counters, members = state.counters, len(rows.members)
        growth = min(self._GROWTH ** min(turn, 50), self._MOST_GROWTH)
        start, length = int(counters[WORK]), int(self._FIRST_LENGTH * growth * (members + 500))
        choice = 0 if members > MANY_MEMBERS else (turn + self._number) % len(self._COOLINGS)
        cooling = self._COOLINGS[choice]._replace(start=start, end=start + length)
        while (before := int(counters[WORK])) < cooling.end and counters[LOSS] > max(0, enough):
            # The worker's turn ends with a step, so steps must not depend on the slices.
            end = min(cooling.end, before + self._credit)
            run_until(end, counters, self._halted, recolour, rows, state, cooling, enough)
            yield int(counters[WORK]) - before
        return length

    def _even_out(self, found: Found) -> Generator[int, None, Found]:
        evened, work = self.evened(found, self._target, self._halted)
        self._keep_if_best(evened)
        yield work
        return evened

    def _polish(self, found: Found, left: int) -> Steps:
        if found.owner.size * found.missed.size > self._settings.most_cells:
            return
        self._seed += 1 << 8
        worker = BreakoutWorker(self._subproblem, self._seed, 1)
        while (work := min(left, self._credit)) > 0:
            self._keep_if_best(worker.advance(found, self._target, work, self._halted))
            left -= work
            yield work

    def _keep_if_best(self, found: Found) -> None:
        if is_no_worse(self._objective, found, self._best):
            self._best = found
