"""After the worst-off, the others should miss no more than they must."""

from itertools import accumulate, chain

from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.scoring import outcome, score
from fairposet.solver.bounds.set_aside import Ladder
from fairposet.solver.parameters import ChoosingSettings
from fairposet.solver.reduction.core import whole_core
from fairposet.solver.search.goals import Found, Target
from fairposet.solver.state import Incumbent, RunState


def with_least_misses(
    state: RunState, floor: list[int] | None, seed: int, threads: int
) -> tuple[Ints, bool]:
    """An allocation no worse than the incumbent, and whether it meets the bound under leximin.

    `floor` is that bound, if an assignment gave one.
    """
    problem, ladder, settings = state.problem, state.ladder, state.tuning.choosing
    if problem.objective == "leximin" or not state.traits.compiled:
        return state.owner, problem.objective == "leximin"
    if (
        ladder.core.size if ladder else problem.size * problem.agent_count
    ) > settings.most_leximin_items:
        return state.owner, False
    missed = state.incumbent.missed if state.best else score(problem, state.owner)
    figures = outcome("leximin", missed)
    is_least = _meets_ladder(figures, ladder.totals.tolist()) if ladder else figures == floor
    if is_least or state.clock.expired():
        return state.owner, is_least
    best = Incumbent(problem, "leximin", state.owner, state.clock)
    best.take(state.owner, missed)
    first = state.floor[:1] if problem.objective == "max" else []
    floor = floor if floor and floor[: len(first)] == first else first
    for place in range(len(floor), problem.agent_count):
        floor.append(ladder.best_step(place, sum(floor))[1] if ladder else 0)
    with state.clock.phase("search") as phase:
        phase.work = _search(state, ladder, best, floor, seed, threads)
    if problem.objective == "sum" and sum(best.outcome) > sum(figures):
        return state.owner, False
    return best.owner, best.outcome <= floor


def _search(
    state: RunState,
    ladder: Ladder | None,
    best: Incumbent,
    floor: list[int],
    seed: int,
    threads: int,
) -> int:
    """Rounds of the local searches, on a core that widens where it hid a miss. Returns the work."""
    from fairposet.solver.search.kits import Kits
    from fairposet.solver.search.portfolio import Portfolio

    core = (
        ladder.core if ladder and state.traits.shallow else whole_core(state.problem, state.tuning)
    )
    portfolio, spent = None, 0
    for end in accumulate(_turns(state.problem, state.tuning.choosing)):
        while spent < end and best.outcome > floor and not state.clock.expired():
            found = Found(best.owner[core.items], core.missed(best.owner))
            if portfolio is None or portfolio.kits.core is not core:
                portfolio = Portfolio(
                    Kits(core, objective="leximin"), state.traits, found, seed, threads
                )
            elif best.outcome < outcome("leximin", portfolio.best.missed):
                portfolio.adopt(found)
            place = next(at for at, figure in enumerate(best.outcome) if figure > floor[at])
            aside = core.items[:0]
            if ladder is not None:
                aside = ladder.items[: ladder.best_step(place, sum(floor[:place]))[0]]
            target = Target(floor, floor, core.ids_of(aside))
            before = outcome("leximin", portfolio.best.missed)
            spent += portfolio.advance(target, state.clock, end - spent)
            owner, missed = portfolio.best
            if outcome("leximin", missed) < before:
                short = best.offer(portfolio.kits.whole_owner(owner), missed)
                core = core if short is None else core.widened(short)
    return spent


def _turns(problem: Problem, settings: ChoosingSettings) -> list[int]:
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
