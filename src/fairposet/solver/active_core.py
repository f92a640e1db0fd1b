"""The link between the core, where allocations are found, and the state, where they count."""

from typing import TYPE_CHECKING

from fairposet.native.arrays import Ints, Longs
from fairposet.solver.clock import Clock
from fairposet.solver.reduction.core import Core, not_covered_by_all
from fairposet.solver.search.goals import Found, Target
from fairposet.solver.state import RunState

if TYPE_CHECKING:
    from fairposet.solver.search.kits import Kits


class ActiveCore:
    """Holds the current core, and widens it when it turns out to leave out too much."""

    def __init__(self, state: RunState, core: Core, clock: Clock) -> None:
        self.state, self.core, self.clock = state, core, clock
        self._kits: Kits | None = None
        # With personal graphs the core has every row, and the searches start without long ones.
        self._longest = (
            None if state.traits.common else 2 * core.agent_count + state.tuning.search.row_margin
        )

    @property
    def kits(self) -> "Kits":
        from fairposet.solver.search.kits import Kits

        if self._kits is None or self._kits.core is not self.core:
            self._kits = Kits(self.core, longest=self._longest)
        return self._kits

    def is_over(self) -> bool:
        return self.state.is_settled or self.clock.expired()

    def found(self, whole_owner: Ints) -> Found:
        """An allocation of the problem, as the core sees it."""
        return Found(whole_owner[self.core.items], self.core.missed(whole_owner))

    def lift(self, owner: Ints) -> Ints:
        """An allocation of the core as one of the problem."""
        has_groups = self.state.problem.constraints.groups
        return self.kits.whole_owner(owner) if has_groups else self.core.lift(owner)

    def set_aside(self) -> Ints:
        """The core's items behind the bound for the first place that is still open."""
        return self.core.ids_of(self.state.set_aside())

    def target(self) -> Target:
        floor, at_most = self.state.floor, self.state.at_most
        enough = floor if at_most is None else [at_most] * len(floor)
        return Target(max(floor, enough), enough, self.set_aside())

    def offer(self, found: Found, method: str) -> None:
        self._offer(self.lift(found.owner), found.missed, method)

    def offer_whole(self, whole_owner: Ints, method: str) -> None:
        self._offer(whole_owner, self.found(whole_owner).missed, method)

    def _offer(self, whole_owner: Ints, estimate: Longs, method: str) -> None:
        short = self.state.offer(whole_owner, estimate, method)
        if short is None or self.is_over():
            return
        if self._longest is not None and self._kits is not None and self._kits.is_trimmed:
            self._longest, self._kits = 2 * self._longest, None
            return
        widened = self.core.widened(short)
        if widened is self.core and self.core.size < self.state.problem.size:
            # The waste pass can cover an item at the cost of another's place within the rules.
            widened = self.core.widened(not_covered_by_all(self.state.problem, whole_owner))
        self.core = widened
