"""Which certificate to look for next. Attempts are tasks that yield their work, so any can pause.

For the first open place the order is whole and fractional cliques, prices for the incumbent's own
figure, prices for lower figures by bisection, bids, and then branching.
An attempt that outruns its allowance waits for the others, and then the allowance doubles.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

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
from fairposet.solver.bounds.column_generation import Pool, Pricing
from fairposet.solver.state import RunState

Task = Generator[int, None, None]
Places = tuple[int, ...]
# A task's method and its arguments.
Attempt = tuple[Callable[..., Task], *tuple[object, ...]]

_FIRST_ALLOWANCE = 400_000_000
# Up to this many items prices come before cliques, as they are easier to follow.
_CLIQUES_FIRST_ABOVE = 40
# Bids are tried from the first size on. From the second they come before prices, and get this many
# times the allowance, as they converge slowly but surely.
_BIDS_ABOVE, _BIDS_FIRST_ABOVE, _BIDS_PRIORITY = 100, 1000, 8
# With no rules, prices are not tried if the count finds more scarce items than this.
_MOST_SCARCE_ITEMS = 250
_MOST_BRANCHING_ITEMS = 700
# On a larger problem that was settled without a certificate, only cliques are tried.
_MOST_ITEMS_AFTERWARDS = 500


class _Goal(NamedTuple):
    """After `earlier`, the next place is at least `low`, and showing it above `high` settles it."""

    earlier: Places
    low: int
    high: int
    # How many later places of the incumbent have the same figure.
    ties: int


@dataclass
class _Progress:
    # None once it has ended.
    task: Task | None
    spent: int = 0


class Strengthening:
    """A task is about the place after `earlier`, and tries to show that it is above `limit`."""

    def __init__(self, state: RunState) -> None:
        self._state, self._problem, self._settings = state, state.problem, state.tuning.bounds
        self._root, self._pool = Case(state.problem), Pool()
        self._attempts: dict[Attempt, _Progress] = {}
        self._allowance, self._is_afterwards = _FIRST_ALLOWANCE, False
        # Allocations that were rounded from fractions.
        self._suggested: list[Ints] = []
        # After these places, the least limit at which prices alone are known to fail.
        self._fails_at: dict[Places, int] = {}
        # Whether an LP has been solved to its end, and whether one has led to a better allocation.
        self._can_solve_lp = self._has_found = False
        # What checking the latest argument for each place takes.
        self._checking: dict[int, int] = {}

    def advance(self, work: int, name: str) -> list[Ints]:
        """Go on from where the last call stopped. Returns what the duals suggest to try."""
        state, self._suggested, self._is_afterwards = self._state, [], self._state.is_settled
        with state.clock.phase(name) as phase:
            while phase.work < work and not state.clock.expired() and (attempt := self._next()):
                phase.work += self._go_on(attempt, work - phase.work)
        return self._suggested

    def _go_on(self, attempt: Attempt, work: int) -> int:
        """Until the work or the allowance is spent, or the goal moves. Returns the work done."""
        state, progress, spent = self._state, self._attempts[attempt], 0
        best, floor = state.best, state.floor
        is_favoured = attempt[0] == self._bids and self._problem.size > _BIDS_FIRST_ABOVE
        try:
            while progress.task and spent < work and progress.spent < self._allowance:
                spent += (step := int(next(progress.task)))
                progress.spent += step // _BIDS_PRIORITY if is_favoured else step
                if state.clock.expired() or state.best is not best or state.floor is not floor:
                    break
        except (StopIteration, PastLimitError, InputError):
            # An order can refuse to spell out a part that is too large.
            progress.task = None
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

    def _next(self) -> Attempt | None:
        if (goal := self._goal()) is None:
            return None
        self._attempts = {
            key: self._attempts.get(key) or _Progress(key[0](*key[1:])) for key in self._plan(goal)
        }
        spent = {key: progress.spent for key, progress in self._attempts.items() if progress.task}
        while min(spent.values(), default=0) >= self._allowance:
            self._allowance *= 2
        return next((key for key in spent if spent[key] < self._allowance), None)

    def _plan(self, goal: _Goal) -> Iterator[Attempt]:
        earlier, low, high, ties = goal
        state, size = self._state, self._problem.size
        if state.traits.shallow and size > _CLIQUES_FIRST_ABOVE:
            yield self._cliques, "cliques", earlier
            yield self._cliques, "crowds", earlier
        if self._is_afterwards and size > _MOST_ITEMS_AFTERWARDS:
            return
        cells = len(self._root.seats_by_terms) * size
        can_price = cells <= self._settings.most_price_cells and self._has_few_scarce
        # With no rules, the relaxation sees no more than the count.
        is_apt = size > _BIDS_ABOVE and not (earlier or state.traits.unconstrained)
        has_bids = is_apt and cells <= self._settings.most_bid_cells
        if has_bids and (size > _BIDS_FIRST_ABOVE or not can_price):
            yield (self._bids,)
        if not can_price:
            return
        fails_at = self._fails_at.get(earlier, high + 1)
        if ties and high < fails_at:
            yield self._prices, earlier + (high + 1,) * ties, high
        # After one better allocation, the next may be well below the incumbent.
        if self._has_found and (bolder := high - (high - low) // 4) < fails_at:
            yield self._prices, earlier, bolder
        if high < fails_at:
            yield self._prices, earlier, high
        if state.traits.shallow:
            yield self._cliques, "cliques", earlier
        # Prices show all that bids can, if their LP can be solved.
        bids: list[Attempt] = [(self._bids,)] if has_bids and not self._can_solve_lp else []
        limit = min(high, fails_at)
        while limit > low and state.at_most is None and not self._is_afterwards:
            limit = (low + limit - 1) // 2
            yield self._prices, earlier, limit
            yield from bids
        yield from bids
        for limit in (high,) if self._is_afterwards else (high, (low + high) // 2):
            if limit >= fails_at and size <= _MOST_BRANCHING_ITEMS:
                yield self._branching, earlier, limit

    @cached_property
    def _has_few_scarce(self) -> bool:
        """With no rules, each scarce item needs a row of the LP."""
        problem, state = self._problem, self._state
        if not state.traits.unconstrained or problem.size <= _MOST_SCARCE_ITEMS:
            return True
        assert state.ladder is not None
        core, aside = state.ladder.core, state.set_aside()
        supply = core.supply(core.ids_of(aside))
        return int((supply < problem.agent_count - len(aside)).sum()) <= _MOST_SCARCE_ITEMS

    def _cliques(self, kind: str, earlier: Places) -> Task:
        """Tried once for each place, with the goal as it stands when its turn comes."""
        from fairposet.solver.bounds.raising import raised_counts

        goal, ladder = self._goal(), self._state.ladder
        if goal is None or ladder is None:
            return
        for step in raised_counts(kind, ladder, list(earlier), goal.low, goal.high + 1):
            if isinstance(step, Kind):
                step.recount(self._problem, limits_of(self._problem, step), meter := Meter())
                self._enter(step, meter.spent)
            else:
                yield step

    def _prices(self, earlier: Places, limit: int) -> Task:
        pricing = self._pricing(earlier, limit, self._root)
        refutation = yield from pricing.refute()
        self._can_solve_lp |= refutation is None or bool(refutation.duals.prices.any())
        if refutation is None:
            self._fails_at[earlier] = min(limit, self._fails_at.get(earlier, limit))
            owner, served = pricing.master.rounded()
            self._suggested.append(owner)
            if served == self._problem.agent_count:
                self._offer(owner)
            return
        listed = named_list(self._problem, refutation.duals, refutation.costs)
        self._enter(Prices(**listed, **stated(self._problem, earlier, limit)), refutation.work)

    def _bids(self) -> Task:
        from fairposet.solver.bounds.relaxation import Relaxation

        relaxation = Relaxation(self._root)
        yield relaxation.listing_work
        for step in relaxation.bounds():
            if isinstance(step, int):
                yield step
            elif step[0] > self._state.bounds.certified[0]:
                self._enter(relaxation.argument(*step), relaxation.checking_work)
                if not self._state.traits.common:
                    self._suggested = [relaxation.rounded()]

    def _branching(self, earlier: Places, limit: int) -> Task:
        from fairposet.checking.certificates.branching import Branching
        from fairposet.solver.bounds.branch_and_price import branch_and_price

        price, most_cases = partial(self._pricing, earlier, limit), self._settings.most_cases
        steps, work = yield from branch_and_price(self._root, price, most_cases, self._offer)
        self._enter(Branching(steps=steps, **stated(self._problem, earlier, limit)), work)

    def _pricing(self, earlier: Places, limit: int, case: Case) -> Pricing:
        limits = [*earlier, *[limit] * (len(self._state.floor) - len(earlier))]
        return Pricing(case, limits, self._pool, self._settings)

    def _enter(self, argument: Argument, checking: int) -> None:
        """Half the limit is kept in hand, as the checker starts with nothing worked out."""
        by_place = self._checking | {len(argument.earlier): checking}
        if sum(by_place.values()) <= WORK_LIMIT // 2:
            self._checking = by_place
            self._state.add_arguments(argument)

    def _offer(self, owner: Ints) -> None:
        before = self._state.best
        self._state.offer(owner, score(self._problem, owner), "search")
        self._has_found |= self._state.best < before and self._state.at_most is None
