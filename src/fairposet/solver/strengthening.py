"""Which certificate to look for next. Attempts are tasks that yield their work, so any can pause.

For the first open place the order is whole and fractional cliques, prices for the incumbent's own
figure, prices for lower figures by bisection, bids, and then branching.
An attempt that outruns its allowance waits for the others, and then the allowance doubles.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import (
    WORK_LIMIT,
    Kind,
    Meter,
    PastLimitError,
    limits_of,
    stated,
)
from fairposet.checking.certificates.prices import Prices, named_list
from fairposet.common.errors import InputError
from fairposet.native.arrays import Ints
from fairposet.question.record import Argument
from fairposet.question.scoring import score
from fairposet.solver.bounds.column_generation import Pricing
from fairposet.solver.bounds.columns import Pool
from fairposet.solver.state import RunState

Task = Generator[int, None, None]
Places = tuple[int, ...]


class Finders:
    """A task is about the place after `earlier`, and tries to show that it is above `limit`."""

    def __init__(self, state: RunState) -> None:
        self._state, self._problem = state, state.problem
        self.root, self._pool = Case(state.problem), Pool(state.tuning.bounds)
        # Allocations that were rounded from fractions.
        self.suggested: list[Ints] = []
        # After these places, the least limit at which prices alone are known to fail.
        self.fails_at: dict[Places, int] = {}
        # Whether an LP has been solved to its end, and whether one has led to a better allocation.
        self.can_solve_lp = self.has_found = False
        # What checking the latest argument for each place takes.
        self._checking: dict[int, int] = {}

    def raise_count(self, kind: str, earlier: Places, low: int, high: int) -> Task:
        from fairposet.solver.bounds.raising import raised_counts

        ladder = self._state.ladder
        assert ladder is not None
        for step in raised_counts(kind, ladder, list(earlier), low, high + 1):
            if isinstance(step, Kind):
                self._enter(step, self._recount(step))
            else:
                yield step

    def prices(self, earlier: Places, limit: int) -> Task:
        pricing = Pricing(self.root, self._limits(earlier, limit), self._pool)
        refutation = yield from pricing.refute()
        self.can_solve_lp |= refutation is None or bool(refutation.duals.prices.any())
        if refutation is None:
            self.fails_at[earlier] = min(limit, self.fails_at.get(earlier, limit))
            owner, served = pricing.master.rounded()
            self.suggested.append(owner)
            if served == self._problem.agent_count:
                self._offer(owner)
            return
        listed = named_list(self._problem, refutation.duals, refutation.costs)
        self._enter(Prices(**listed, **stated(self._problem, earlier, limit)), refutation.work)

    def bids(self) -> Task:
        from fairposet.solver.bounds.relaxation import Relaxation

        relaxation = Relaxation(self.root, self._pool.settings)
        yield relaxation.listing_work
        for step in relaxation.bounds():
            if isinstance(step, int):
                yield step
            elif step[0] > self._state.bounds.certified[0]:
                self._enter(relaxation.argument(*step), relaxation.checking_work)
                if not self._state.traits.common:
                    self.suggested = [relaxation.rounded()]

    def branching(self, earlier: Places, limit: int) -> Task:
        from fairposet.checking.certificates.branching import Branching
        from fairposet.solver.bounds.branch_and_price import branch_and_price

        limits = self._limits(earlier, limit)
        steps, work = yield from branch_and_price(self.root, limits, self._pool, self._offer)
        self._enter(Branching(steps=steps, **stated(self._problem, earlier, limit)), work)

    def _limits(self, earlier: Places, limit: int) -> list[int]:
        return [*earlier, *[limit] * (len(self._state.floor) - len(earlier))]

    def _recount(self, argument: Kind) -> int:
        meter = Meter()
        argument.recount(self._problem, limits_of(self._problem, argument), meter)
        return meter.spent

    def _enter(self, argument: Argument, checking: int) -> None:
        """Half the limit is kept in hand, as the checker starts with nothing worked out."""
        by_place = self._checking | {len(argument.earlier): checking}
        if sum(by_place.values()) <= WORK_LIMIT // 2:
            self._checking = by_place
            self._state.add_arguments(argument)

    def _offer(self, owner: Ints) -> None:
        before = self._state.best
        self._state.offer(owner, score(self._problem, owner), "search")
        self.has_found |= self._state.best < before and self._state.at_most is None


class _Goal(NamedTuple):
    """After `earlier`, the next place is at least `low`, and showing it above `high` settles it."""

    earlier: Places
    low: int
    high: int
    # How many later places of the incumbent have the same figure.
    ties: int


@dataclass
class _Attempt:
    task: Task
    # Its work is counted against the allowance at this fraction.
    priority: int
    spent: int = 0
    is_done: bool = False


class Strengthening:
    def __init__(self, state: RunState) -> None:
        self._state, self._problem = state, state.problem
        self._finders, self._settings = Finders(state), state.tuning.bounds
        self._attempts: dict[tuple[object, ...], _Attempt] = {}
        self._allowance = self._settings.attempt_work
        self._is_afterwards = False

    def advance(self, work: int, name: str) -> list[Ints]:
        """Go on from where the last call stopped. Returns what the duals suggest to try."""
        with self._state.clock.phase(name) as phase:
            phase.work = self._attempted(work)
        return self._finders.suggested

    def _attempted(self, work: int) -> int:
        state, spent, self._finders.suggested = self._state, 0, []
        self._is_afterwards = state.is_settled
        while spent < work and not state.clock.expired() and (attempt := self._next_attempt()):
            best, floor = state.best, state.floor
            try:
                while spent < work and attempt.spent < self._allowance:
                    step = int(next(attempt.task))
                    spent, attempt.spent = spent + step, attempt.spent + step // attempt.priority
                    if state.clock.expired() or state.best is not best or state.floor is not floor:
                        break
            except (StopIteration, PastLimitError, InputError):
                # An order can refuse to spell out a part that is too large.
                attempt.is_done = True
        return spent

    def _goal(self) -> _Goal | None:
        state = self._state
        if self._is_afterwards:
            proved, wanted = state.bounds.certified, state.floor
        elif state.is_settled:
            return None
        else:
            proved, wanted = state.floor, state.best
        if state.at_most is not None and not (self._is_afterwards and state.is_optimal):
            is_open = proved[0] <= state.at_most < wanted[0]
            return _Goal((), proved[0], state.at_most, 0) if is_open else None
        place = next((at for at, figure in enumerate(wanted) if figure != proved[at]), None)
        if place is None or (place and len(wanted) > self._settings.most_argued_places):
            return None
        ties = wanted[place + 1 :].count(wanted[place]) if place else 0
        return _Goal(tuple(proved[:place]), proved[place], wanted[place] - 1, ties)

    def _next_attempt(self) -> _Attempt | None:
        if (goal := self._goal()) is None:
            return None
        self._attempts = {
            key: self._attempts.get(key) or self._begin(*key) for key in self._plan(goal)
        }
        unfinished = [attempt for attempt in self._attempts.values() if not attempt.is_done]
        while unfinished and min(attempt.spent for attempt in unfinished) >= self._allowance:
            self._allowance *= 2
        return next((one for one in unfinished if one.spent < self._allowance), None)

    def _begin(self, method: Callable[..., Task], *arguments: object) -> _Attempt:
        is_first = (
            method == self._finders.bids and self._problem.size > self._settings.bids_first_above
        )
        return _Attempt(method(*arguments), self._settings.bids_priority if is_first else 1)

    def _plan(self, goal: _Goal) -> Iterator[tuple[Callable[..., Task], *tuple[object, ...]]]:
        settings = self._settings
        earlier, low, high, ties = goal
        finders, size = self._finders, self._problem.size
        is_small = size <= settings.cliques_first_above
        if self._state.traits.shallow and not is_small:
            yield self._raise_count, "cliques", earlier
            yield self._raise_count, "crowds", earlier
        if self._is_afterwards and size > settings.afterwards_items:
            return
        has_bids = self._can_bid and not earlier
        if has_bids and (size > settings.bids_first_above or not self._can_price):
            yield (finders.bids,)
        if not self._can_price:
            return
        if ties and high < finders.fails_at.get(earlier, high + 1):
            yield finders.prices, earlier + (high + 1,) * ties, high
        fails_at = finders.fails_at.get(earlier, high + 1)
        # After one better allocation, the next may be well below the incumbent.
        if finders.has_found and (bolder := high - (high - low) // 4) < fails_at:
            yield finders.prices, earlier, bolder
        if high < fails_at:
            yield finders.prices, earlier, high
        if self._state.traits.shallow and is_small:
            yield self._raise_count, "cliques", earlier
        # Prices show all that bids can, if their LP can be solved.
        needs_bids, limit = has_bids and not finders.can_solve_lp, min(high, fails_at)
        while limit > low and self._state.at_most is None and not self._is_afterwards:
            limit = (low + limit - 1) // 2
            yield finders.prices, earlier, limit
            if needs_bids:
                yield (finders.bids,)
        if needs_bids:
            yield (finders.bids,)
        if size <= settings.most_branching_items:
            for limit in dict.fromkeys((high, (low + high) // 2)):
                if limit >= fails_at and (limit == high or not self._is_afterwards):
                    yield finders.branching, earlier, limit

    def _raise_count(self, kind: str, earlier: Places) -> Task:
        """A task, tried once for each place, with the goal as it stands when its turn comes."""
        if goal := self._goal():
            yield from self._finders.raise_count(kind, earlier, goal.low, goal.high)

    @cached_property
    def _can_price(self) -> bool:
        """Whether the LP is small enough. With no rules, each scarce item needs a row."""
        settings = self._settings
        problem, state = self._problem, self._state
        if self._cells > settings.most_price_cells:
            return False
        if not state.traits.unconstrained or problem.size <= settings.most_scarce_items:
            return True
        assert state.ladder is not None
        core, aside = state.ladder.core, state.set_aside()
        supply = core.supply(core.items.searchsorted(aside).astype(np.int32))
        scarce = np.count_nonzero(supply < problem.agent_count - len(aside))
        return bool(scarce <= settings.most_scarce_items)

    @cached_property
    def _can_bid(self) -> bool:
        """Whether bids may help. With no rules, the relaxation sees no more than the count."""
        is_apt = (
            self._problem.size > self._settings.bids_above and not self._state.traits.unconstrained
        )
        return is_apt and self._cells <= self._settings.most_bid_cells

    @property
    def _cells(self) -> int:
        return len(self._finders.root.seats_by_terms) * self._problem.size
