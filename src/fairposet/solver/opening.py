"""The first step: any allocation within the rules, or else the rules that clash."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.rules.feasibility import UndecidedError, satisfy
from fairposet.question.rules.rule import Rule, Shortcut, compile_rules, shortcuts_kept
from fairposet.question.rules.table import Rules, rules_of
from fairposet.question.scoring import obeys
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.dealing.clash import smallest_clash
from fairposet.solver.dealing.deal import deal_minimums

if TYPE_CHECKING:
    from fairposet.solver.exact.child import Child

_MODEL = "fairposet.solver.exact.holdings"
# For the branch and bound that fills minimums with linked items.
_STEPS_BEFORE_CP_SAT = 30_000

_log = logging.getLogger("fairposet")


def within_rules(drawn: Problem, listed: Problem, clock: Clock) -> tuple[Ints | None, Rules | None]:
    """An allocation after the draw, or the clash as it was listed, or if time ran out neither."""
    with clock.phase("rules"), Opening(clock) as opening, suppress(OutOfTimeError):
        start = opening.allocation(drawn)
        return start, opening.clash(listed) if start is None else None
    return None, None


class Opening(ExitStack):
    """Owns CP-SAT's process, which starts only if plainer means cannot tell.

    Its methods raise `OutOfTimeError` if nothing could tell in time.
    """

    _child: "Child | None" = None

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self._clock = clock

    def allocation(self, problem: Problem) -> Ints | None:
        """Any allocation within the rules, or None if they clash."""
        if obeys(problem, dealt := deal_minimums(problem, problem.constraints.promised_to)):
            return dealt
        # A person's number is also that of their first seat.
        return self._satisfy(problem, problem.conditions)

    def clash(self, problem: Problem) -> Rules:
        def clashes(rules: Sequence[Rule]) -> bool:
            return self._satisfy(problem, replace(problem, stated=tuple(rules)).conditions) is None

        return rules_of(map(problem.named, smallest_clash(problem.stated, clashes, self._clock)))

    def _satisfy(self, problem: Problem, rules: Sequence[Rule]) -> Ints | None:
        sizes = len(problem.people), problem.size
        constraints = compile_rules(rules, *sizes)
        try:
            holder = satisfy(constraints, _STEPS_BEFORE_CP_SAT)
            if holder is None or Shortcut.COMPILED in shortcuts_kept(rules, problem.size):
                return holder
        except UndecidedError:
            pass
        from fairposet.solver.exact.child import Child, ChildFailedError, has_cp_sat

        if not has_cp_sat() and Shortcut.COMPILED in shortcuts_kept(rules, problem.size):
            return satisfy(constraints, float("inf"), self._clock.check)
        if self._child is None:
            self._child = self.enter_context(Child(_MODEL))
        try:
            replies: list[Ints | None] = list(
                self._child.stream(f"{_MODEL}.satisfy", (rules, *sizes), self._clock)
            )
        except ChildFailedError as error:
            _log.warning(
                "CP-SAT failed (%s), so it is unknown whether the rules can be met.", error
            )
            raise OutOfTimeError from error
        return replies[0]
