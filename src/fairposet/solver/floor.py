"""The lower bounds of a run: those with a certificate, and those that rest on a method's word."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

from fairposet.checking.certificates.kind import stated
from fairposet.checking.certificates.kinds import as_kind
from fairposet.checking.certificates.set_aside import SetAside
from fairposet.question.problem import Problem
from fairposet.question.record import Argument, Certificate, Proof
from fairposet.solver.bounds.set_aside import Ladder

# Bounding a leximin place costs a pass over the ladder; this caps all passes together.
_LADDER_STEPS = 20_000_000

_log = logging.getLogger("fairposet")


class _Claim(NamedTuple):
    """No outcome is below `known`, which may leave out later places."""

    known: list[int]
    method: str
    proof: Proof


class Bounds:
    """No outcome is below `floor`. A certificate shows that none is below `certified`."""

    def __init__(self, problem: Problem, ladder: Ladder | None) -> None:
        self._problem, self.ladder = problem, ladder
        self._places = problem.agent_count if problem.objective == "leximin" else 1
        self._counted_places = _LADDER_STEPS // len(ladder.totals) if ladder else 0
        self._arguments: list[tuple[list[int], Argument]] = []
        self._claims: list[_Claim] = []
        # An assignment speaks of every place, even where the objective does not.
        self._whole: list[Argument] = []
        self._assigned: list[int] = []
        self._counted = self.certified = self.floor = self._walk([])

    @property
    def proof(self) -> Proof:
        return "certificate" if self.floor == self.certified else self._claims[-1].proof

    def add_arguments(self, arguments: Sequence[Argument]) -> None:
        added = [
            (limits, one) for one in arguments for limits in as_kind(one).refutes(self._problem)
        ]
        # Lower limits need no argument of their own any more.
        kept = [
            one
            for one in self._arguments
            if not any(all(map(int.__le__, one[0], limits)) for limits, _ in added)
        ]
        self._arguments = kept + added
        self.certified = self._walk([])
        if whole := [one for one in arguments if one.kind == "assignment"]:
            self._whole, self._assigned = whole, self.certified
        self.floor = self._walk(self._claims) if self._claims else self.certified

    def add_claim(self, known: list[int], method: str, proof: Proof) -> None:
        self._claims.append(_Claim(known, method, proof))
        self.floor = self._walk(self._claims)

    def withdraw_above(self, reached: list[int]) -> None:
        """Drop, with a warning, each claim that an allocation with this outcome belies."""
        if reached >= self.floor:
            return
        if reached < self.certified:
            raise AssertionError("an allocation beats the certified bound")
        for method in dict.fromkeys(c.method for c in self._claims if reached < c.known):
            _log.warning(
                "A division beats a bound that the method %s reported. That bound was wrong, so "
                "it is dropped.",
                method,
            )
        self._claims = [claim for claim in self._claims if reached >= claim.known]
        self.floor = self._walk(self._claims)

    def certificate(self, reached: list[int]) -> Certificate | None:
        """All that is certified, as far as it bears on an allocation with this outcome."""
        sets, arguments = self._counted_sets(reached), []
        for place, bound in enumerate(self.certified):
            if place and reached[place] != bound:
                break
            if bound and (place >= len(sets) or self._counted[place] < bound):
                arguments.append(self._argument_for(place))
            if reached[place] != bound or (
                self.ladder is None and self.certified == self._assigned
            ):
                break
        arguments += self._whole
        if not sets and not arguments:
            return None if any(self.floor) else Certificate((), 0)
        named = [tuple(self._problem.names.of(self._set_aside(count))) for count in sets] or [()]
        counted = self._problem.unit.figure(self._counted[0])
        distinct = {id(argument): argument for argument in arguments}
        return Certificate(named[0], counted, tuple(named[1:]), tuple(distinct.values()))

    def _counted_sets(self, reached: list[int]) -> list[int]:
        """How many items to set aside for the value, and for each place that counting settles."""
        sets, missed_before = [], 0
        for place, bound in enumerate(self._counted[: self._counted_places]):
            if place == 0 or reached[place] == bound:
                sets.append(self._count(place, missed_before)[0])
            if reached[place] != bound:
                break
            missed_before += bound
        return sets

    def _argument_for(self, place: int) -> Argument:
        """The count if it is enough, and otherwise the argument that reaches the most places."""
        before, bound = self.certified[:place], self.certified[place]
        count, counted = self._count(place, sum(before))
        if counted == bound:
            items = tuple(self._problem.names.of(self._set_aside(count)))
            return SetAside(items=items, **stated(self._problem, before, bound - 1))
        fitting = (
            argument
            for limits, argument in self._arguments
            if limits[-1] + 1 == bound and all(map(int.__le__, before, limits))
        )
        return max(fitting, key=lambda argument: len(argument.earlier))

    def _set_aside(self, count: int) -> list[int]:
        return [] if self.ladder is None else self.ladder.items[:count].tolist()

    def _count(self, place: int, missed_before: int) -> tuple[int, int]:
        """How many items to set aside for a place, and the bound that follows."""
        if self.ladder is None or place >= self._counted_places:
            return 0, 0
        if self._problem.objective == "sum":
            return 0, int(self.ladder.totals[0])
        return self.ladder.best_step(place, missed_before)

    def _walk(self, claims: list[_Claim]) -> list[int]:
        """Each place's best bound, given that the places before it meet theirs."""
        floor, missed_before = [], 0
        refuted, known = [limits for limits, _ in self._arguments], [c.known for c in claims]
        for place in range(self._places):
            bound = self._count(place, missed_before)[1]
            if refuted or known:
                argued = (limits[-1] + 1 for limits in refuted)
                bound = max([bound, *argued, *(figures[place] for figures in known)])
                refuted = [limits for limits in refuted if bound <= limits[place]]
                known = [one for one in known if one[place] == bound and len(one) > place + 1]
            floor.append(bound)
            missed_before += bound
        return floor
