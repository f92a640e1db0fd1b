"""Each way to look for a certificate, as a task that yields its work and enters what it finds."""

from collections.abc import Generator
from typing import TYPE_CHECKING

from fairposet.bounds.columns import Pool
from fairposet.bounds.pricing import Pricing
from fairposet.model.certificate import Argument
from fairposet.model.scoring import score
from fairposet.native.arrays import Ints
from fairposet.proofs.cases import Case
from fairposet.proofs.kind import WORK_LIMIT, Kind, Meter, limits_of, stated
from fairposet.proofs.prices import Prices, named_list

if TYPE_CHECKING:
    from fairposet.pipeline.state import RunState

Task = Generator[int, None, None]
Places = tuple[int, ...]


class Finders:
    """A task is about the place after `earlier`, and tries to show that it is above `limit`."""

    def __init__(self, state: "RunState") -> None:
        self._state, self._problem = state, state.problem
        self.root, self._pool = Case(state.problem), Pool()
        # Allocations that were rounded from fractions.
        self.suggested: list[Ints] = []
        # After these places, the least limit at which prices alone are known to fail.
        self.fails_at: dict[Places, int] = {}
        # Whether an LP has been solved to its end, and whether one has led to a better allocation.
        self.can_solve_lp = self.has_found = False
        # What checking the latest argument for each place takes.
        self._checking: dict[int, int] = {}

    def raise_count(self, kind: str, earlier: Places, low: int, high: int) -> Task:
        from fairposet.bounds.raising import raised_counts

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
        self.can_solve_lp |= refutation is None or bool(refutation.tariff.prices.any())
        if refutation is None:
            self.fails_at[earlier] = min(limit, self.fails_at.get(earlier, limit))
            owner, served = pricing.master.rounded()
            self.suggested.append(owner)
            if served == self._problem.agent_count:
                self._offer(owner)
            return
        listed = named_list(self._problem, refutation.tariff, refutation.costs)
        self._enter(Prices(**listed, **stated(self._problem, earlier, limit)), refutation.work)

    def dive(self, earlier: Places, limit: int) -> Task:
        from fairposet.bounds.diving import dive

        yield from dive(self.root, self._limits(earlier, limit), self._pool, self._offer)

    def bids(self) -> Task:
        from fairposet.bounds.relaxation import Relaxation

        relaxation = Relaxation(self.root)
        yield relaxation.listing_work
        for step in relaxation.bounds():
            if isinstance(step, int):
                yield step
            elif step[0] > self._state.bounds.certified[0]:
                self._enter(relaxation.argument(*step), relaxation.checking_work)
                if not self._state.traits.common:
                    self.suggested = [relaxation.rounded()]

    def branching(self, earlier: Places, limit: int) -> Task:
        from fairposet.bounds.tree import branch_and_price
        from fairposet.proofs.branching import Branching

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
