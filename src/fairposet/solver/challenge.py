"""Looking for a division that refutes a claim which has no certificate, on behalf of `check`."""

from contextlib import suppress
from dataclasses import replace

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.question import Question
from fairposet.question.record import Record
from fairposet.question.scoring import owner_array
from fairposet.question.traits import traits_of
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.exact.child import has_cp_sat
from fairposet.solver.paper import registry as paper
from fairposet.solver.parameters import checked_parameters
from fairposet.solver.run import run

_SECONDS = 2


def challenge(question: Question, record: Record) -> Ints | None:
    """The best allocation that a brief run finds. `InputError` refutes the theorem it names."""
    problem = question.problem
    if record.proof == "theorem" and (record.method != "independent-modules" or has_cp_sat()):
        with suppress(OutOfTimeError):
            return _by_theorem(problem, record.method)
    # Stop at the first division that is below the claimed bound.
    below = problem.unit.units(record.lower_bound or 0) - 1
    is_about_value = below >= 0 and (problem.objective != "leximin" or record.status != "optimal")
    at_most = problem.unit.figure(below) if is_about_value else None
    bare = replace(
        question,
        at_most=at_most,
        values=question.debts,
        advance={},
        kept=None,
        minimal=True,
        seed=0,
    )
    try:
        rival = run(bare, checked_parameters("search", _SECONDS))
    except InputError:
        # What is too large to search can still be right.
        return None
    return None if rival.value is None else owner_array(problem, rival.allocation, rival.bundles)


def _by_theorem(problem: Problem, method: str) -> Ints:
    opening = f"the proof is said to be the theorem {quoted(method)}, but"
    if method not in paper.METHODS:
        raise InputError(f"{opening} there is no such theorem")
    if not traits_of(problem).classic:
        raise InputError(
            f"{opening} that holds only for one common graph and the objective max, with no rules "
            "or weights"
        )
    try:
        return paper.solve_with(method, problem, Clock(5 * _SECONDS))
    except InputError as error:
        raise InputError(
            f"{opening} {error.notice.message.rpartition('; use ')[0] or error}"
        ) from None
