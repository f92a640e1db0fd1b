"""One item each, or a complete ranking each: a matching gives the value and its proof."""

from contextlib import suppress

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import WORK_LIMIT, PastLimitError, stated
from fairposet.checking.certificates.prices import Duals, Prices, named_list
from fairposet.common.errors import InputError
from fairposet.question.problem import Problem
from fairposet.question.scoring import score
from fairposet.solver.assignment import Assigned
from fairposet.solver.bounds.matching import Shortage, bottleneck_matching
from fairposet.solver.clock import OutOfTimeError
from fairposet.solver.state import RunState

# More than checking one shortage takes for each kind of seat, and for each item of theirs.
_MENU_WORK, _ITEM_WORK = 200_000, 100
_MOST_COUNTED_SEATS = 12


def settle_first_picks(state: RunState) -> None:
    """Enter the best matching and its proof, or do nothing to a problem of another kind."""
    problem, case = state.problem, Case(state.problem)
    if state.traits.common and max(case.rooms) > 1:
        return
    work = case.work + len(case.seats_by_terms) * (_MENU_WORK + _ITEM_WORK * problem.size)
    if work > WORK_LIMIT // 2:
        return
    is_few = problem.agent_count <= state.tuning.bounds.most_argued_places
    every_place = is_few and (
        problem.objective == "sum"
        or (problem.objective == "leximin" and problem.agent_count * work <= WORK_LIMIT // 2)
    )
    with state.clock.phase("matching"), suppress(OutOfTimeError, PastLimitError, InputError):
        if not (
            found := bottleneck_matching(
                case, every_place, state.clock, state.tuning.bounds.matching_work
            )
        ):
            return
        state.offer(found.owner, score(problem, found.owner), "search")
        if problem.objective == "sum":
            arguments = _summed(problem, found.shortages)
        else:
            arguments = [_as_prices(problem, one, every_place) for one in found.shortages]
        state.add_arguments(*arguments)


def enter_assignment(state: RunState, found: Assigned) -> None:
    """Enter an assignment and its proof. Few people also get the plain count."""
    problem = state.problem
    if found.is_whole:
        state.incumbent.take(found.owner, found.missed)
    else:
        state.offer(found.owner, score(problem, found.owner), "search")
    is_few = problem.agent_count <= _MOST_COUNTED_SEATS and problem.objective != "sum"
    shortage = (
        found.shortage if is_few and not (problem.has_shares or problem.stock.extra) else None
    )
    counts = [] if shortage is None else [_as_prices(problem, shortage, False)]
    state.add_arguments(*counts, *filter(None, [found.argument]))


def _summed(problem: Problem, shortages: list[Shortage]) -> list[Prices]:
    """Each shortage counts for every unit from the figure before it up to its own."""
    prices, costs = np.zeros(problem.size, np.int64), np.zeros(problem.agent_count, np.int64)
    below = 0
    for figure, seats, items in shortages:
        prices[items] += figure - below
        costs[seats] += figure - below
        below = figure
    bound, duals = int(costs.sum() - prices.sum()), Duals(prices, {}, [], 1)
    if not bound or not duals.fits(problem):
        return []
    return [Prices(**named_list(problem, duals, costs.tolist()), **stated(problem, (), bound - 1))]


def _as_prices(problem: Problem, shortage: Shortage, every_place: bool) -> Prices:
    """Whoever takes one of the earlier places may miss everything, for a fee of 1."""
    place = len(shortage.seats) - len(shortage.items) - 1 if every_place else 0
    prices = np.zeros(problem.size, np.int64)
    prices[shortage.items] = 1
    costs = np.zeros(problem.agent_count, np.int64)
    costs[shortage.seats] = 1
    fees = [int(one < place) for one in range(problem.agent_count)]
    claim = stated(problem, [int(problem.weights.sum())] * place, shortage.figure - 1)
    return Prices(**named_list(problem, Duals(prices, {}, fees, 0), costs.tolist()), **claim)
