"""From the incumbent to the result: choose among its equals, check it, and record it."""

from dataclasses import replace
from typing import Any

import numpy as np

from fairposet.checking.assessment import Assessment, assess
from fairposet.native.arrays import Ints
from fairposet.question.aims import Aims, make_aims
from fairposet.question.problem import Problem
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import broken_rules, score
from fairposet.solver.choosing.choose import choose
from fairposet.solver.choosing.request import Choice, Request
from fairposet.solver.clock import Clock
from fairposet.solver.misses import with_least_misses
from fairposet.solver.options import Options
from fairposet.solver.recording import allocation_fields, answer_to
from fairposet.solver.search.goals import outcome
from fairposet.solver.state import RunState
from fairposet.solver.tuning.choosing import settings


def finished_fields(
    problem: Problem, seated: Ints, state: RunState, options: Options, clock: Clock
) -> dict[str, Any]:
    """`state` is about the problem after the draw, and `seated` leads back from its seats."""
    drawn = state.problem
    aims = make_aims(drawn, options.values, options.within, options.rankings, options.kept)
    choice = _chosen(state, aims, options, clock)
    owner = np.append(seated, np.int32(NOBODY))[choice.owner]
    missed = score(problem, owner)
    reached = outcome(problem.objective, missed)
    if broken := broken_rules(problem, owner, repr, repr):
        raise AssertionError(f"the solver broke a rule: {broken[0]}")
    if state.best and reached > state.best:
        raise AssertionError("the chosen division is worse than the incumbent")
    state.reconcile(reached)
    floor = state.floor
    return dict(
        **allocation_fields(problem, owner, missed),
        **_as_listed(problem, assess(drawn, aims, choice.owner), choice).fields(),
        status="optimal" if reached == floor else "feasible",
        lower_bound=problem.unit.figure(floor[0]),
        proof=state.proof,
        certificate=state.certificate(reached),
        method=state.method,
        answer=answer_to(reached[0], floor[0], state.at_most),
        drawn=state.traits.interchangeable and not aims.own and aims.home is None,
    )


def _chosen(state: RunState, aims: Aims, options: Options, clock: Clock) -> Choice:
    problem, thrifty, are_misses_least = state.problem, state.owner, False
    if aims.home is None and not aims.knows_everyone and problem.size > settings.exact_items:
        thrifty, are_misses_least = with_least_misses(state, options, clock)
    reached = state.best or outcome(problem.objective, score(problem, thrifty))
    may_use_cp_sat = options.method != "search"
    return choose(
        Request(
            *(problem, aims, thrifty, reached),
            *(are_misses_least, options.minimal, options.seed, may_use_cp_sat),
        ),
        clock,
    )


def _as_listed(problem: Problem, found: Assessment, choice: Choice) -> Assessment:
    """With the people in the listed order, and with what the chooser proved."""
    if found.totals:
        is_smallest = found.guarantees.total_gap_is_smallest or choice.has_least_gap
        found = found._replace(
            totals={person: found.totals[person] for person in problem.people},
            guarantees=replace(found.guarantees, total_gap_is_smallest=is_smallest),
        )
    if found.moved and choice.has_fewest_moves:
        found = found._replace(guarantees=replace(found.guarantees, fewest_moves=True))
    return found
