"""From the incumbent to the result: choose among its equals, check it, and record it."""

from dataclasses import replace

import numpy as np

from fairposet.dealing.deal import deal
from fairposet.model.aims import make_aims
from fairposet.model.clock import Clock
from fairposet.model.fairness import assess
from fairposet.model.problem import NOBODY, Problem
from fairposet.model.record import Answer, Record
from fairposet.model.scoring import broken_rules, score
from fairposet.native.arrays import Ints
from fairposet.pipeline.options import Options
from fairposet.pipeline.recording import allocation_fields, question_record
from fairposet.pipeline.standing import Standing
from fairposet.search.goals import outcome


def finished_record(
    problem: Problem, seated: Ints, standing: Standing, options: Options, clock: Clock
) -> Record:
    """`standing` is about the problem after the draw, and `seated` leads back from its seats."""
    owner = standing.owner if options.minimal else deal(standing.problem, standing.owner)
    owner = np.append(seated, np.int32(NOBODY))[owner]
    missed = score(problem, owner)
    reached, floor = outcome(problem.objective, missed), standing.floor
    if broken := broken_rules(problem, owner, repr, repr):
        raise AssertionError(f"the solver broke a rule: {broken[0]}")
    if reached < floor:
        raise AssertionError("an allocation beats the proved bound")
    aims = make_aims(problem, options.values, options.within, options.rankings, options.kept)
    return replace(
        question_record(problem, options),
        **allocation_fields(problem, owner, missed),
        **assess(problem, aims, owner).fields(),
        status="optimal" if reached == floor else "feasible",
        lower_bound=problem.unit.figure(floor[0]),
        proof=standing.proof,
        certificate=standing.certificate(reached),
        method=standing.method,
        answer=_answer(reached[0], floor[0], standing.at_most),
        drawn=standing.traits.interchangeable,
    )


def _answer(value: int, lower_bound: int, at_most: int | None) -> Answer | None:
    if at_most is None:
        return None
    if value <= at_most:
        return "yes"
    return "no" if lower_bound > at_most else "unknown"
