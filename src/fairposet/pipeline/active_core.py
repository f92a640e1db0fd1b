"""The link between the core, where allocations are found, and the state, where they count."""

import numpy as np

from fairposet.model.clock import Clock
from fairposet.native.arrays import Ints, Longs
from fairposet.pipeline.state import RunState
from fairposet.reduction.core import Core, shallow_core
from fairposet.reduction.rows import missed_in_rows
from fairposet.search.goals import Found, Target
from fairposet.search.lots import Lots


class ActiveCore:
    """Holds the current core, and widens it when it turns out to leave out too much."""

    def __init__(self, state: RunState, core: Core, clock: Clock) -> None:
        self.state, self.core, self.clock = state, core, clock
        self.lots = Lots(core)

    def is_over(self) -> bool:
        return self.state.is_settled or self.clock.expired()

    def found(self, whole_owner: Ints) -> Found:
        """An allocation of the problem, as the core sees it."""
        owner = whole_owner[self.core.items]
        return Found(owner, missed_in_rows(self.core.rows, owner, self.core.unserved))

    def set_aside(self) -> Ints:
        """The core's items behind the bound for the first place that is still open."""
        return np.searchsorted(self.core.items, self.state.set_aside()).astype(np.int32)

    def target(self) -> Target:
        floor, at_most = self.state.floor, self.state.at_most
        enough = floor if at_most is None else [at_most] * len(floor)
        return Target(max(floor, enough), enough, self.set_aside())

    def offer(self, found: Found, method: str) -> None:
        self._offer(self.lots.whole_owner(found.owner), found.missed, method)

    def offer_whole(self, whole_owner: Ints, method: str) -> None:
        self._offer(whole_owner, self.found(whole_owner).missed, method)

    def _offer(self, whole_owner: Ints, estimate: Longs, method: str) -> None:
        problem, core = self.state.problem, self.core
        short = self.state.offer(whole_owner, estimate, method)
        if short is None or core.size == problem.size or self.is_over():
            return
        assert problem.order is not None
        if problem.constraints.has_links:
            for seat in range(problem.agent_count):
                bundle = np.flatnonzero(whole_owner == seat).astype(np.int32)
                short |= ~problem.order.covered_by(bundle)
        short[core.items] = True
        needed = problem.order.covering(np.flatnonzero(short).astype(np.int32))
        if needed.sum() > core.size:
            self.core = shallow_core(problem, needed)
            self.lots = Lots(self.core)
