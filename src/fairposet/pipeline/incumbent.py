"""The incumbent: the best allocation so far, within the rules and scored on the whole problem."""

from fairposet.dealing.complete import completed
from fairposet.model.clock import Clock
from fairposet.model.problem import Problem
from fairposet.model.scoring import score
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.search.goals import outcome


class Incumbent:
    def __init__(self, problem: Problem, start: Ints, clock: Clock) -> None:
        self._problem, self._clock = problem, clock
        # Until the first offer, any allocation within the rules, and no outcome.
        self.owner = start
        self.outcome: list[int] = []

    def offer(self, owner: Ints, estimate: Longs) -> Flags | None:
        """Complete an allocation, score it, and keep it if it is strictly better.

        If it scores worse than its `estimate`, returns the items that not everyone covers.
        """
        problem, started = self._problem, self._clock.elapsed()
        within_rules, short = completed(problem, owner, estimate)
        if within_rules is None and self.outcome:
            return None
        owner = self.owner if within_rules is None else within_rules
        scored = outcome(problem.objective, score(problem, owner))
        # The last offer and the finish each take about this long, and must fit in the limit too.
        self._clock.reserve(3 * (self._clock.elapsed() - started))
        if not self.outcome or scored < self.outcome:
            self.owner, self.outcome = owner, scored
        return short if scored > outcome(problem.objective, estimate) else None
