"""After the worst-off, the others should miss no more than they must: the search, on leximin."""

from dataclasses import replace

from fairposet.model.clock import Clock
from fairposet.model.problem import Problem
from fairposet.model.scoring import score
from fairposet.native.arrays import Ints
from fairposet.pipeline.active_core import ActiveCore
from fairposet.pipeline.general import GeneralMethod
from fairposet.pipeline.options import Options
from fairposet.pipeline.state import RunState
from fairposet.reduction.core import shallow_core, whole_core
from fairposet.search.goals import outcome
from fairposet.tuning.choosing import settings


def with_least_misses(state: RunState, options: Options, clock: Clock) -> tuple[Ints, bool]:
    """An allocation no worse than the incumbent, and whether it meets the bound under leximin."""
    problem, traits, ladder = state.problem, state.traits, state.ladder
    if problem.objective == "leximin" or ladder is None or not traits.compiled:
        return state.owner, problem.objective == "leximin"
    missed = score(problem, state.owner)
    if _meets_ladder(outcome("leximin", missed), ladder.totals.tolist()):
        return state.owner, True
    if clock.expired():
        return state.owner, False
    with clock.phase("fewest misses"):
        problem = replace(problem, objective="leximin")
        finer = RunState(
            problem, traits._replace(classic=False), state.owner, ladder, None, clock, None
        )
        finer.offer(state.owner, missed, state.method)
        finer.raise_floor(finer.best[:1] if state.problem.objective == "max" else [], state.method)
        if not finer.is_optimal:
            core = shallow_core(problem) if traits.shallow else whole_core(problem)
            method = GeneralMethod(ActiveCore(finer, core, clock), options.seed, options.threads)
            method.improve(_effort(problem))
    if state.problem.objective == "sum" and sum(finer.best) > state.best[0]:
        return state.owner, False
    return finer.owner, finer.is_optimal


def _effort(problem: Problem) -> int:
    """More people leave more room for gains, and a small problem must not wait for the compiler."""
    is_small = problem.size <= settings.few_leximin_items
    most = settings.little_leximin_work if is_small else settings.most_leximin_work
    return min(most, settings.leximin_work * problem.size * problem.agent_count**3)


def _meets_ladder(figures: list[int], totals: list[int]) -> bool:
    """Whether each place after the first is at its set-aside bound, given those before it.

    With t items set aside, k - t seats miss `totals[t]` together. This is `Ladder.best_step`
    without its arrays, as every run passes here.
    """
    seats, before, step = len(figures), figures[0], 0
    for place in range(1, seats):
        steps = range(min(len(totals), seats - place))
        # The step that served the last place mostly serves this one too.
        for step in (step, *steps) if step in steps else steps:  # noqa: B020
            if totals[step] - before > (figures[place] - 1) * (seats - step - place):
                break
        else:
            return figures[place] == 0
        before += figures[place]
    return True
