"""Where a run stands: its incumbent, its lower bounds, and whether the two settle the question."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fairposet.common.figures import Figure
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.question.problem import Objective, Problem
from fairposet.question.record import Argument, Proof
from fairposet.question.scoring import outcome, score
from fairposet.question.traits import Traits
from fairposet.solver.bounds.set_aside import Ladder
from fairposet.solver.clock import Clock
from fairposet.solver.dealing.deal import completed
from fairposet.solver.floor import Bounds
from fairposet.solver.parameters import Tuning


@dataclass(frozen=True)
class Progress:
    """The best value so far, the proved bound, and the seconds since solving began."""

    value: Figure
    lower_bound: Figure
    seconds: float


class Incumbent:
    """The best allocation so far by an objective, within the rules and scored on the whole."""

    def __init__(self, problem: Problem, objective: Objective, start: Ints, clock: Clock) -> None:
        self._problem, self._objective, self._clock = problem, objective, clock
        # Until the first offer, any allocation within the rules, and no outcome.
        self.owner, self.missed = start, np.zeros(0, np.int64)
        self.outcome: list[int] = []

    def take(self, owner: Ints, missed: Longs) -> None:
        self.owner, self.missed, self.outcome = owner, missed, outcome(self._objective, missed)

    def offer(self, owner: Ints, estimate: Longs) -> Flags | None:
        """Complete an allocation, score it, and keep it if it is strictly better.

        If it scores worse than its `estimate`, returns the items that not everyone covers.
        """
        problem, started = self._problem, self._clock.elapsed()
        within_rules, short = completed(problem, owner, estimate)
        if within_rules is None and self.outcome:
            return None
        owner = self.owner if within_rules is None else within_rules
        scored = outcome(self._objective, missed := score(problem, owner))
        # The last offer and the finish each take about this long, and must fit in the limit too.
        self._clock.reserve(3 * (self._clock.elapsed() - started))
        if not self.outcome or scored < self.outcome:
            self.take(owner, missed)
        return short if scored > outcome(self._objective, estimate) else None


class RunState:
    """`best` and `floor` are outcomes: lists that compare as the objective does.

    An outcome is the value alone, or for leximin every agent's figure, worst-off first.
    """

    def __init__(
        self,
        problem: Problem,
        traits: Traits,
        start: Ints,
        ladder: Ladder | None,
        at_most: int | None,
        clock: Clock,
        tuning: Tuning,
        listener: Callable[[Progress], object] | None,
    ) -> None:
        self.problem, self.traits, self.ladder, self.at_most = problem, traits, ladder, at_most
        self.clock, self.tuning, self._listener = clock, tuning, listener
        self.incumbent = Incumbent(problem, problem.objective, start, clock)
        self.bounds = Bounds(problem, ladder)
        # The method that settled the question, or else found the incumbent.
        self.method = "search"

    @property
    def owner(self) -> Ints:
        return self.incumbent.owner

    @property
    def best(self) -> list[int]:
        return self.incumbent.outcome

    @property
    def floor(self) -> list[int]:
        return self.bounds.floor

    @property
    def proof(self) -> Proof:
        return self.bounds.proof

    @property
    def is_optimal(self) -> bool:
        return bool(self.best) and self.best <= self.floor

    @property
    def is_settled(self) -> bool:
        if self.at_most is None or not self.best:
            return self.is_optimal
        return not self.floor[0] <= self.at_most < self.best[0]

    @property
    def open_place(self) -> int:
        """The first place of the outcome that is not proved yet."""
        return next((at for at, figure in enumerate(self.best) if figure > self.floor[at]), 0)

    def set_aside(self) -> Ints:
        """The items whose setting aside bounds the open place best."""
        if self.ladder is None or self.problem.objective == "sum":
            return np.zeros(0, np.int32)
        place = self.open_place
        return self.ladder.items[: self.ladder.best_step(place, sum(self.floor[:place]))[0]]

    def offer(self, owner: Ints, estimate: Longs, method: str) -> Flags | None:
        """As `Incumbent.offer`. A bound that the allocation contradicts is dropped."""
        before = self.best
        short = self.incumbent.offer(owner, estimate)
        if self.best is not before:
            self.method = method
            self.bounds.withdraw_above(self.best)
            self.announce()
        return short

    def accept_theorem(self, method: str, owner: Ints) -> None:
        """Enter an allocation that one of the paper's methods proves optimal."""
        self.incumbent.outcome = []
        self.offer(owner, score(self.problem, owner), method)
        self.raise_floor(self.best, method, "theorem")

    def raise_floor(self, known: list[int], method: str, proof: Proof = "search") -> None:
        """Take a method's word that no outcome is below `known`, which may be only a start."""
        if known <= self.floor[: len(known)]:
            return
        self.bounds.add_claim(list(known), method, proof)
        if self.best:
            self.bounds.withdraw_above(self.best)
        if self.is_settled:
            self.method = method
        self.announce()

    def add_arguments(self, *arguments: Argument) -> None:
        self.bounds.add_arguments(arguments)
        self.announce()

    def figures(self) -> tuple[Figure | None, Figure]:
        """The best value so far, and the proved bound."""
        figure = self.problem.unit.figure
        return figure(self.best[0]) if self.best else None, figure(self.floor[0])

    def announce(self) -> None:
        if self._listener is not None and self.best:
            value, bound = map(self.problem.unit.figure, (self.best[0], self.floor[0]))
            self._listener(Progress(value, bound, self.clock.elapsed()))
