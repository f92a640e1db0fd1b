"""`check`: what a result claims, held against the preferences."""

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from fairposet.checking.checker import verify
from fairposet.checking.verdict import CheckReport, refuted
from fairposet.common.errors import InputError, quoted
from fairposet.native.arrays import Ints
from fairposet.question.orders.graph import Preferences
from fairposet.question.problem import Problem
from fairposet.question.record import Record
from fairposet.question.reopening import judged_by
from fairposet.question.scoring import owner_array
from fairposet.result import Result
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.traits import traits_of
from fairposet.solver.tuning.bounds import settings
from fairposet.stored.result_file import RepeatedAgentError


def check(
    graph: Preferences, result: Result | Mapping[str, Any] | str | os.PathLike[str]
) -> CheckReport:
    """Re-score a result, its JSON object or its file, and recount its certificate.

    Optimality is confirmed only by a certificate. Where a claim has none, a brief search looks for
    a better division, which refutes it. The lot is not checked.
    """
    try:
        if isinstance(result, str | os.PathLike):
            result = Result.load(result)
        elif not isinstance(result, Result):
            result = Result.from_dict(result)
    except RepeatedAgentError as error:
        return refuted(str(error))
    if result.format_version == 1:
        from fairposet.reading.recorded import as_recorded

        graph = as_recorded(graph, result.input, result.format_version)
    return verify(graph, result, partial(_challenge, judged_by(graph, result)))


def _challenge(preferences: Preferences, problem: Problem, record: Record) -> Ints | None:
    from fairposet.api import solve

    if record.proof == "theorem":
        with suppress(OutOfTimeError):
            return _by_theorem(problem, record.method)
    # Stop at the first division that is below the claimed bound.
    below = problem.unit.units(record.lower_bound or 0) - 1
    is_about_value = below >= 0 and (problem.objective != "leximin" or record.status != "optimal")
    try:
        rival = solve(
            preferences,
            problem.people,
            objective=problem.objective,
            **vars(problem.rules),
            at_most=problem.unit.figure(below) if is_about_value else None,
            values={},
            minimal=True,
            method="search",
            time_limit=settings.challenge_seconds,
        )
    except InputError:
        # What is too large to search can still be right.
        return None
    return None if rival.value is None else owner_array(problem, rival.allocation, rival.bundles)


def _by_theorem(problem: Problem, method: str) -> Ints:
    from fairposet.solver.paper import registry as paper

    opening = f"the proof is said to be the theorem {quoted(method)}, but"
    if method not in paper.METHODS:
        raise InputError(f"{opening} there is no such theorem")
    if not traits_of(problem).classic:
        raise InputError(
            f"{opening} that holds only for one common graph and the objective max, with no rules "
            "or weights"
        )
    try:
        return paper.solve_with(method, problem, Clock(5 * settings.challenge_seconds))
    except InputError as error:
        raise InputError(f"{opening} {str(error).removesuffix('; use --method auto')}") from None
