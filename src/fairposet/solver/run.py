"""The order of the steps: draw, rules, theorem, count, matching, search, certificate, finish."""

from collections.abc import Callable
from contextlib import suppress

from fairposet.common.errors import InputError, quoted
from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.record import Record
from fairposet.solver.active_core import ActiveCore
from fairposet.solver.bounds.set_aside import Ladder
from fairposet.solver.choosing.draw import draw_seats
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.finish import finished_fields
from fairposet.solver.general import GeneralMethod, cp_sat_alone
from fairposet.solver.options import Options
from fairposet.solver.paper import registry as paper
from fairposet.solver.recording import no_allocation_fields, question_fields, statistics
from fairposet.solver.reduction.core import shallow_core, whole_core
from fairposet.solver.state import Progress, RunState
from fairposet.solver.traits import traits_of
from fairposet.solver.tuning.choosing import settings as choosing

METHODS = ("auto", "search", "cp-sat", *paper.METHODS)

Listener = Callable[[Progress], object]


def run(
    listed: Problem, options: Options, clock: Clock, listener: Listener | None = None
) -> Record:
    """The best allocation that the clock allows, within the rules and scored by the one scorer.

    Its status is `optimal` only if it meets a proved bound. A run that ends by itself gives the
    same record on any machine and any number of threads, apart from the statistics.
    """
    _require_method(options.method, listed)
    problem, seated = draw_seats(listed, options.seed)
    start: Ints | None = problem.constraints.promised_to
    clash = None
    if problem.conditions:
        from fairposet.solver.opening import within_rules

        start, clash = within_rules(problem, listed, clock)
    if start is None:
        found = no_allocation_fields(listed, options, clash)
    else:
        with clock.holding_back(choosing.share_of_time, choosing.most_seconds):
            state = _solve(problem, start, options, clock, listener)
        found = finished_fields(listed, seated, state, options, clock)
    return Record(**question_fields(listed, options), **found, statistics=statistics(clock))


def _solve(
    problem: Problem, start: Ints, options: Options, clock: Clock, listener: Listener | None
) -> RunState:
    traits, method, solved = traits_of(problem), options.method, None
    if traits.classic and method not in ("search", "cp-sat"):
        with clock.phase("special cases"), suppress(OutOfTimeError):
            if method == "auto":
                solved = paper.solve_if_quick(problem, clock)
            else:
                solved = method, paper.solve_with(method, problem, clock)

    with clock.phase("reduction"):
        core = shallow_core(problem) if traits.common else None
    at_most = None if options.at_most is None else problem.unit.units(options.at_most)
    with clock.phase("set-aside bound"):
        ladder = Ladder(core) if core else None
        state = RunState(problem, traits, start, ladder, at_most, clock, listener)
        clock.phase.figures = state.figures
    if solved is not None:
        state.accept_theorem(*solved)
    elif method != "cp-sat" and (problem.constraints.limits_sizes or not traits.common):
        from fairposet.solver.first_picks import settle_first_picks

        settle_first_picks(state)
    if not state.is_settled:
        active = ActiveCore(state, core if core and traits.shallow else whole_core(problem), clock)
        if method == "cp-sat" or not traits.compiled:
            cp_sat_alone(active, options.seed)
        else:
            GeneralMethod(active, options.seed, options.threads).run(method == "search")
    state.certify()
    return state


def _require_method(method: str, problem: Problem) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method {quoted(method)}; use one of {', '.join(METHODS)}")
    if method in paper.METHODS and not traits_of(problem).classic:
        raise InputError(
            f"the method {method} holds only for one common graph and the objective max, with no "
            "rules or weights; use --method auto"
        )
