"""The choice among optimal divisions: which method serves which problem."""

from contextlib import suppress
from random import Random

import numpy as np

from fairposet.checking.assessment import MOST_SCORED_ITEMS
from fairposet.checking.envy import can_compare, is_anyone_beaten
from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.rule import Shortcut
from fairposet.question.scoring import obeys
from fairposet.solver.choosing import spares
from fairposet.solver.choosing.brief import Brief, Choice
from fairposet.solver.clock import Clock, OutOfTimeError, Phase

_DRAWS = 20


def choose(brief: Brief, clock: Clock) -> Choice:
    """A division within the rules, no worse than the incumbent, and good in the further aims.

    It is the best in every aim up to 8 items. Up to 5,000 a search runs for counted steps, and
    beyond that there is one near-linear pass, which is also all that an expired clock allows.
    """
    problem, aims = brief.problem, brief.aims
    if Shortcut.COMPILED not in problem.shortcuts:
        return Choice(brief.thrifty)
    is_plain = aims.worth is None and not aims.is_personal
    with clock.phase("choosing") as phase:
        choice = _choice(brief, is_plain, phase, clock)
    if is_plain and problem.has_shares:
        return Choice(_redrawn(problem, choice.owner, brief.seed))
    return choice


def _choice(brief: Brief, is_plain: bool, phase: Phase, clock: Clock) -> Choice:
    problem, aims, known = brief.problem, brief.aims, None
    if _is_one_each(brief):
        owner = np.arange(problem.size, dtype=np.int32)
        return Choice(owner, has_least_gap=True)
    if is_plain and not brief.minimal:
        if (ranked := spares.by_ranking(problem, aims)) is not None:
            return Choice(ranked)
        if problem.size > MOST_SCORED_ITEMS:
            assert aims.common is not None
            known = spares.evenly(problem, aims, brief.thrifty)
            may_search = can_compare(problem) and not clock.expired()
            if not (may_search and is_anyone_beaten(aims.common, known, problem.agent_count)):
                return Choice(known)
    elif is_plain and problem.size > MOST_SCORED_ITEMS:
        return Choice(brief.thrifty)
    if most_work := _exact_work(brief, is_plain):
        from fairposet.solver.choosing.exact import ExactChoice

        exact, found = ExactChoice(brief), None
        with suppress(OutOfTimeError):
            found = exact.run(most_work, clock)
        phase.work += exact.work
        if found is not None and exact.is_complete:
            return Choice(found, has_fewest_moves=True, has_least_gap=exact.has_least_gap)
        known = found
    from fairposet.solver.choosing.stages import Stages

    stages = Stages(brief, clock)
    choice = stages.run(known)
    phase.work += stages.search.work
    return choice


def _is_one_each(brief: Brief) -> bool:
    """With no more items than seats, two items in one bundle only leave another one empty."""
    problem, aims = brief.problem, brief.aims
    return (
        problem.size <= problem.agent_count
        and Shortcut.FREE_HAND in problem.shortcuts
        and not (aims.is_personal or brief.minimal or problem.stock.debts)
        and (aims.worth is None or not problem.has_shares)
    )


def _exact_work(brief: Brief, is_plain: bool) -> int:
    """The branches that the exact method may take, or 0 if it should not start."""
    settings = brief.settings
    problem = brief.problem
    if problem.size <= settings.exact_items:
        return settings.most_exact_branches
    if is_plain or problem.size > settings.most_exact_items or problem.has_shares:
        return 0
    is_roomy = not brief.minimal and Shortcut.FREE_HAND in problem.shortcuts
    tables = (len(problem.people) - 1 - is_roomy) * 3**problem.size
    return settings.exact_branches if tables <= settings.exact_table_work else 0


def _redrawn(problem: Problem, owner: Ints, seed: int) -> Ints:
    """The bundles by lot, if the rules allow. The draw seats people, and extra shares come last."""
    rng, seats = Random(seed), problem.agent_count
    named = problem.constraints.give[:, 0]
    free = np.flatnonzero(~np.isin(problem.person, named)).tolist()
    new_seat = np.append(np.arange(seats, dtype=np.int32), np.int32(NOBODY))
    for _ in range(_DRAWS):
        new_seat[free] = rng.sample(free, len(free))
        if obeys(problem, drawn := new_seat[owner]):
            return drawn
    return owner
