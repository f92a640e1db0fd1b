"""After the worst-off, the others should miss no more than they must: the search, on leximin."""

from copy import copy
from dataclasses import replace
from itertools import chain

from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.scoring import score
from fairposet.solver.active_core import ActiveCore
from fairposet.solver.clock import Clock
from fairposet.solver.general import GeneralMethod
from fairposet.solver.options import Options
from fairposet.solver.reduction.core import whole_core
from fairposet.solver.search.goals import outcome
from fairposet.solver.state import RunState
from fairposet.solver.tuning.choosing import settings


def with_least_misses(state: RunState, options: Options, clock: Clock) -> tuple[Ints, bool]:
    """An allocation no worse than the incumbent, and whether it meets the bound under leximin."""
    problem, traits, ladder = state.problem, state.traits, state.ladder
    if problem.objective == "leximin" or ladder is None or not traits.compiled:
        return state.owner, problem.objective == "leximin"
    if ladder.core.size > settings.most_leximin_items:
        return state.owner, False
    figures = outcome("leximin", score(problem, state.owner))
    if _meets_ladder(figures, ladder.totals.tolist()):
        return state.owner, True
    if clock.expired():
        return state.owner, False
    problem = replace(problem, objective="leximin")
    finer = RunState(problem, traits, state.owner, ladder, None, clock, None)
    finer.incumbent.outcome = figures
    if state.problem.objective == "max":
        finer.raise_floor(state.floor, state.method)
    core = copy(ladder.core) if traits.shallow else whole_core(problem)
    core.problem = problem
    method = GeneralMethod(ActiveCore(finer, core, clock), options.seed, options.threads)
    for work in _turns(problem):
        method.improve(work)
    if state.problem.objective == "sum" and sum(finer.best) > sum(figures):
        return state.owner, False
    return finer.owner, finer.is_optimal


def _turns(problem: Problem) -> list[int]:
    """Many people leave more room for gains, and a small problem must not wait for the compiler."""
    seats, first = problem.agent_count, settings.first_leximin_work
    if problem.size <= settings.few_items:
        return [first]
    most = first << settings.leximin_doublings
    if seats > settings.few_leximin_seats:
        crowded = settings.crowded_leximin_work * problem.size * seats**3
        # Comparing outcomes takes longer with each seat, which the count of work leaves out.
        limit = settings.most_leximin_work // max(1, seats // settings.many_leximin_seats)
        most = max(most, min(crowded, limit))
    return [first << turn for turn in range((most // first).bit_length())]


def _meets_ladder(figures: list[int], totals: list[int]) -> bool:
    """Whether each place after the first is at its set-aside bound, given those before it.

    With t items set aside, k - t seats miss `totals[t]` together. This is `Ladder.best_step`
    without its arrays, as every run passes here.
    """
    seats, before, served = len(figures), figures[0], 0
    for place in range(1, seats):
        steps = range(min(len(totals), seats - place))
        # The step that served the last place mostly serves this one too.
        for step in chain(steps[served : served + 1], steps):
            if totals[step] - before > (figures[place] - 1) * (seats - step - place):
                break
        else:
            return figures[place] == 0
        before, served = before + figures[place], step
    return True
