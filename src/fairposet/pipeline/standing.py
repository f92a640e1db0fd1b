"""Where a run stands: the best allocation so far, and what is proved about the optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fairposet.bounds.set_aside import Ladder
from fairposet.dealing.complete import completed
from fairposet.figures import Figure
from fairposet.model.certificate import Certificate
from fairposet.model.clock import Clock
from fairposet.model.problem import Problem
from fairposet.model.record import Proof
from fairposet.model.scoring import score
from fairposet.model.traits import Traits
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.search.goals import outcome

# Bounding a leximin place costs a pass over the ladder; this caps all passes together.
_LADDER_STEPS = 20_000_000


@dataclass(frozen=True)
class Progress:
    """The best value so far, the proved bound, and the seconds since solving began."""

    value: Figure
    lower_bound: Figure
    seconds: float


class Standing:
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
        listener: Callable[[Progress], object] | None,
    ) -> None:
        self.problem, self.traits, self.ladder, self.at_most = problem, traits, ladder, at_most
        self._clock, self._listener = clock, listener
        # Until the first offer, any allocation within the rules.
        self.owner = start
        self.best: list[int] = []
        self.floor = self._ladder_floor([])
        self._certified = self.floor
        self._beyond_certificate: Proof = "search"
        self.method = "search"

    @property
    def is_optimal(self) -> bool:
        return bool(self.best) and self.best <= self.floor

    @property
    def is_settled(self) -> bool:
        if self.at_most is None or not self.best:
            return self.is_optimal
        return not self.floor[0] <= self.at_most < self.best[0]

    @property
    def proof(self) -> Proof:
        certified = self.ladder is not None and self.floor == self._certified
        return "certificate" if certified else self._beyond_certificate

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
        """Complete an allocation, score it, and keep it if it is strictly better.

        If it scores worse than its `estimate`, returns the items that not everyone covers.
        """
        started = self._clock.elapsed()
        within_rules, short = completed(self.problem, owner, estimate)
        if within_rules is None and self.best:
            return None
        owner = self.owner if within_rules is None else within_rules
        scored = outcome(self.problem.objective, score(self.problem, owner))
        # The last offer and the finish each take about this long, and must fit in the limit too.
        self._clock.reserve(3 * (self._clock.elapsed() - started))
        if not self.best or scored < self.best:
            self.owner, self.best, self.method = owner, scored, method
            self.announce()
        return short if scored > outcome(self.problem.objective, estimate) else None

    def accept_theorem(self, method: str, owner: Ints) -> None:
        """Enter an allocation that one of the paper's methods proves optimal."""
        self.best = []
        self.offer(owner, score(self.problem, owner), method)
        self.raise_floor(self.best, method, "theorem")

    def raise_floor(self, known: list[int], method: str, proof: Proof = "search") -> None:
        """Record that no outcome is below `known`, which may leave out later places."""
        if known <= self.floor[: len(known)]:
            return
        self.floor, self._beyond_certificate = self._ladder_floor(known), proof
        if self.is_settled:
            self.method = method
        self.announce()

    def figures(self) -> tuple[Figure | None, Figure]:
        """The best value so far, and the proved bound."""
        figure = self.problem.unit.figure
        return figure(self.best[0]) if self.best else None, figure(self.floor[0])

    def announce(self) -> None:
        if self._listener is not None and self.best:
            figure = self.problem.unit.figure
            self._listener(
                Progress(figure(self.best[0]), figure(self.floor[0]), self._clock.elapsed())
            )

    def certificate(self, reached: list[int]) -> Certificate | None:
        if self.ladder is None:
            return None
        items = tuple(self.problem.names.of(self.ladder.items))
        sets, missed_before = [], 0
        for place, bound in enumerate(self._certified):
            if self.problem.objective == "sum":
                sets.append(items[:0])
            elif place == 0 or (reached[place] == bound and place < self._bounded_places()):
                sets.append(items[: self.ladder.best_step(place, missed_before)[0]])
            if reached[place] != bound:
                break
            missed_before += bound
        return Certificate(sets[0], self.problem.unit.figure(self._certified[0]), tuple(sets[1:]))

    def _bounded_places(self) -> int:
        return 0 if self.ladder is None else _LADDER_STEPS // len(self.ladder.totals)

    def _ladder_floor(self, known: list[int]) -> list[int]:
        """`known`, continued with the set-aside bound of each further place."""
        objective = self.problem.objective
        if objective == "sum":
            return known or [0 if self.ladder is None else int(self.ladder.totals[0])]
        floor, missed_before = list(known), sum(known)
        for place in range(len(known), self.problem.agent_count if objective == "leximin" else 1):
            ladder = self.ladder if place < self._bounded_places() else None
            floor.append(ladder.best_step(place, missed_before)[1] if ladder else 0)
            missed_before += floor[-1]
        return floor
